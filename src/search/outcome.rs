//! What a search reports.

use std::fmt;
use std::time::Duration;

use super::control::Control;
use super::prices::Aim;
use super::{Solution, as_objective};

/// A value of what a search minimises. It holds any graph's weight and any variable's value.
pub type Objective = i128;

/// How much a search has shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Verdict {
    /// There is a solution, and none is better.
    Optimal,
    /// There is a solution. A better one was not asked for, or a limit came first.
    Feasible,
    /// There is no solution.
    Infeasible,
    /// A limit came before a solution or a proof that there is none.
    Unknown,
}

/// Its name in lower case.
impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Optimal => "optimal",
            Self::Feasible => "feasible",
            Self::Infeasible => "infeasible",
            Self::Unknown => "unknown",
        })
    }
}

/// The result of a search for one solution.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(super) verdict: Verdict,
    pub(super) solution: Option<Solution>,
    value: Option<Objective>,
    pub(super) bound: Option<Objective>,
    pub(super) search_nodes: u64,
}

impl Outcome {
    /// Takes the incumbent. No solution that has not been found is below `lower_bound`.
    pub(super) fn of(control: &Control, lower_bound: Objective, optimises: bool) -> Self {
        let (value, solution) = control.take_incumbent().unzip();
        let verdict = match value {
            Some(value) if value <= lower_bound && optimises => Verdict::Optimal,
            Some(_) => Verdict::Feasible,
            None if lower_bound == Objective::MAX => Verdict::Infeasible,
            None => Verdict::Unknown,
        };
        let bound = value.map_or(lower_bound, |value| value.min(lower_bound));
        let bound = (verdict != Verdict::Infeasible).then_some(bound);
        Self { verdict, solution, value, bound, search_nodes: control.nodes() }
    }

    /// Without what holds only for the weights and the facts of one query.
    pub(super) fn into_sample(self, search_nodes: u64) -> Self {
        let value = self.solution.as_ref().map(|solution| as_objective(solution.cost()));
        Self { value, bound: self.bound.and(Some(0)), search_nodes, ..self }
    }

    /// With sums in the place of prices.
    pub(super) fn signed(self, aim: Aim) -> Self {
        let [value, bound] = [self.value, self.bound].map(|price| price.map(|it| aim.signed(it)));
        Self { value, bound, ..self }
    }

    /// How much the search has shown.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The best solution found.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_ref()
    }

    /// The best solution found, to keep.
    pub fn into_solution(self) -> Option<Solution> {
        self.solution
    }

    /// What the best solution found achieves: the variable's value for
    /// [`minimize`](crate::Search::minimize), the column's sum if the search is
    /// [`minimizing`](crate::Search::minimizing) or [`maximizing`](crate::Search::maximizing) one,
    /// and otherwise the graph's weight.
    pub fn value(&self) -> Option<Objective> {
        self.value
    }

    /// A [`value`](Self::value) that no solution is below, or above when maximizing. `None` if the
    /// verdict is [`Verdict::Infeasible`].
    pub fn bound(&self) -> Option<Objective> {
        self.bound
    }

    /// How many search nodes were visited, those inside the route and tree solvers included.
    pub fn search_nodes(&self) -> u64 {
        self.search_nodes
    }
}

/// The result of [counting](crate::Search::count).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// How many different graphs were found to be part of a solution.
    pub graphs: u64,
    /// Whether those are all.
    pub complete: bool,
    /// How many search nodes were visited.
    pub search_nodes: u64,
}

/// The state of a running search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The time since it began.
    pub elapsed: Duration,
    /// How many search nodes it has visited.
    pub search_nodes: u64,
    /// How many solutions it has found.
    pub solutions: u64,
    /// The value of the best one, unless it is counting or listing them.
    pub best: Option<Objective>,
    /// A value that no solution still to be found is below, or above when maximizing.
    pub bound: Objective,
}
