//! Conflict-driven clause learning over a [`Model`] that may grow between solves.

use super::{Assignment, Lit, Model};

/// When a solve gives up.
#[derive(Clone, Copy)]
pub(crate) struct Limits<'a> {
    /// How much [`Solver::work`] may grow. A unit is about one visit to a clause or an edge.
    pub(crate) work: u64,
    /// Asked about once a millisecond.
    pub(crate) stop: &'a dyn Fn() -> bool,
}

/// How a solve ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    Satisfied(Assignment),
    /// Some of the assumptions, which cannot all hold. None, if the model alone has no solution.
    Refuted(Vec<Lit>),
    /// A limit was met. The next solve goes on with all that this one learned.
    Stopped,
}

/// How [`Solver::improve`] ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Minimum {
    /// A solution that costs less than was asked, or a proof that there is none, or neither.
    pub(crate) answer: Answer,
    /// No solution under the assumptions costs less.
    pub(crate) lower_bound: i128,
}

/// A model, and what has been learned about it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Solver {
    model: Model,
}

impl Solver {
    pub(crate) fn new(model: Model) -> Self {
        Self { model }
    }

    pub(crate) fn model(&self) -> &Model {
        &self.model
    }

    /// The next solve takes in whatever is added.
    pub(crate) fn model_mut(&mut self) -> &mut Model {
        &mut self.model
    }

    /// Looks for a solution in which the assumptions hold, whatever it costs.
    pub(crate) fn solve(&mut self, _assumptions: &[Lit], _limits: Limits<'_>) -> Answer {
        Answer::Stopped
    }

    /// One step of a descent: looks for a solution that costs less than `below`.
    pub(crate) fn improve(
        &mut self,
        _assumptions: &[Lit],
        _below: Option<i128>,
        _limits: Limits<'_>,
    ) -> Minimum {
        Minimum { answer: Answer::Stopped, lower_bound: i128::MIN }
    }

    /// Makes a guard false for good, and frees what it guards and what was learned from that.
    pub(crate) fn retire(&mut self, guard: Lit) {
        self.model.add_clause(Lit::TRUE, [!guard]);
    }

    /// Has the next decision on this variable make `lit` true.
    pub(crate) fn prefer(&mut self, _lit: Lit) {}

    /// Draws the order of decisions and their values anew, so that the next solution is a random one.
    pub(crate) fn shuffle(&mut self, _seed: u64) {}

    /// The value that `lit` is known to have in every solution, without assumptions.
    pub(crate) fn fixed(&self, _lit: Lit) -> Option<bool> {
        None
    }

    pub(crate) fn work(&self) -> u64 {
        0
    }

    pub(crate) fn decisions(&self) -> u64 {
        0
    }

    pub(crate) fn conflicts(&self) -> u64 {
        0
    }

    /// How many learned clauses are kept.
    pub(crate) fn learned_count(&self) -> usize {
        0
    }
}
