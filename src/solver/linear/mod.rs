//! Branch and cut over a [`Model`]: proofs of optimality under any linear objective and rows.
//!
//! The *relaxation* is a linear program in which each Boolean may take any value from zero to one.
//! A graph constraint is exponentially many rows of it, its *cuts*, which are added only as
//! solutions violate them.
//!
//! | module | job |
//! |---|---|
//! | [`program`], [`hints`], [`shapes`], [`legs`], [`direct`], [`row`] | restate the model as columns, rows and networks |
//! | [`network`], [`separation`] | what a cut is, and finding violated ones by maximum flow |
//! | [`ascent`] | a first bound and first cuts, with no linear program |
//! | [`relaxation`], [`pricing`] | the linear program, its pool of cuts, and which arcs it needs |
//! | [`proof`] | exact bounds from its duals, and the columns that they fix |
//! | [`domains`] | propagation of the rows |
//! | [`rounding`] | solutions from the relaxation's |
//! | [`tree`] | the branch and bound that ties these together |
//!
//! Floating point only guides the search. A search node is closed only by propagation or by a bound
//! that was worked out in integers, and every solution is checked against the model.

mod ascent;
mod direct;
mod domains;
mod hints;
mod legs;
mod network;
mod pricing;
mod program;
mod proof;
mod relaxation;
mod rounding;
mod row;
mod separation;
mod shapes;
#[cfg(test)]
mod tests;
mod tree;

use std::fmt;

use super::{Answer, Assignment, Limits, Lit, Minimum, Model, Objective, Solver, Var};
use network::Cut;
use program::Program;
use tree::Tree;

/// The most that the cuts kept from one search for the next may take.
const KEPT_BYTES: usize = 16 << 20;

/// The simplex method's steps are several times cheaper than those of [`Solver::work`].
const STEPS_PER_UNIT: u64 = 8;

/// Until there is a solution, conflict learning gets one part in so many of the work.
const LEARNING_SHARE: u64 = 8;

/// What a tree was made for. It goes on through new clauses and lower limits, and nothing else.
#[derive(Clone, PartialEq)]
struct Question {
    assumptions: Vec<Lit>,
    /// How many variables, rows and graph constraints there were.
    sizes: [usize; 3],
    objective: Objective,
}

impl Question {
    fn new(model: &Model, assumptions: &[Lit]) -> Self {
        let sizes = [model.var_count(), model.rows().len(), model.graphs().len()];
        Self { assumptions: assumptions.to_vec(), sizes, objective: model.objective().clone() }
    }
}

/// A minimisation in progress, and the cuts that earlier ones found. Every call has to be about
/// one model, which may grow.
#[derive(Clone, Default)]
pub(crate) struct Linear {
    search: Option<(Question, Tree)>,
    below: Option<i128>,
    /// Each belongs to a graph constraint, and is used whenever that one's guard may be true.
    kept: Vec<Cut>,
    /// The tree's work at which conflict learning gets its next turn.
    next_turn: u64,
    earlier_work: u64,
    earlier_nodes: u64,
}

impl fmt::Debug for Linear {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Linear").field("nodes", &self.nodes()).finish_non_exhaustive()
    }
}

impl Linear {
    /// One step of a descent, like [`Solver::improve`]. After a solution the caller has to lower
    /// `below`, or add a clause against it. A refutation blames all the assumptions.
    ///
    /// A model whose numbers are too large is left to `solver`.
    pub(crate) fn improve(
        &mut self,
        solver: &mut Solver,
        assumptions: &[Lit],
        below: Option<i128>,
        limits: Limits<'_>,
    ) -> Minimum {
        if !program::suits(solver.model()) {
            let before = solver.work();
            let minimum = solver.improve(assumptions, below, limits);
            self.earlier_work += STEPS_PER_UNIT * (solver.work() - before);
            return minimum;
        }
        let end = self.work().saturating_add(limits.work);
        if self.prepare(solver.model(), assumptions, below, limits.stop).is_none() {
            return Minimum { answer: Answer::Stopped, lower_bound: i128::MIN };
        }
        let mut answer = Answer::Stopped;
        while let Some((_, tree)) = &mut self.search {
            let Some(bound) = tree.bound() else { break };
            let work = (self.earlier_work + tree.work()) / STEPS_PER_UNIT;
            if answer != Answer::Stopped || work >= end || (limits.stop)() {
                let lower_bound = tree.program.offset + tree.program.unit * i128::from(bound);
                return Minimum {
                    answer,
                    lower_bound: lower_bound.min(below.unwrap_or(i128::MAX)),
                };
            }
            let mut found = tree.step(solver.model(), limits.stop);
            if found.is_none() && below.is_none() && tree.work() >= self.next_turn {
                self.next_turn = 2 * tree.work();
                let work = tree.work() / STEPS_PER_UNIT / LEARNING_SHARE;
                found = tree
                    .hint()
                    .and_then(|hint| near(&hint, solver, assumptions, Limits { work, ..limits }));
            }
            answer = found.map_or(Answer::Stopped, Answer::Satisfied);
        }
        Minimum {
            answer: Answer::Refuted(assumptions.to_vec()),
            lower_bound: below.unwrap_or(i128::MAX),
        }
    }

    /// Brings the tree up to date, or makes a new one. `None` if stopped.
    fn prepare(
        &mut self,
        model: &Model,
        assumptions: &[Lit],
        below: Option<i128>,
        stop: &dyn Fn() -> bool,
    ) -> Option<()> {
        let question = Question::new(model, assumptions);
        let has_risen = below.unwrap_or(i128::MAX) > self.below.unwrap_or(i128::MAX);
        if let Some((_, old)) = self.search.take_if(|(old, _)| has_risen || *old != question) {
            self.earlier_work += old.work();
            self.earlier_nodes += old.nodes;
            self.keep_cuts(&old);
        }
        self.below = below;
        if self.search.is_none() {
            let tree = Tree::new(Program::new(model, assumptions, stop)?, &self.kept, stop)?;
            (self.next_turn, self.search) = (2 * tree.work(), Some((question, tree)));
        }
        let (_, tree) = self.search.as_mut()?;
        tree.program.add_new_clauses(model, stop)?;
        tree.tighten_root(tree.program.cutoff(below), stop)
    }

    /// Takes the cuts of an old tree. Those of constraints that did not bind in it come after.
    fn keep_cuts(&mut self, old: &Tree) {
        self.kept
            .retain(|cut| old.program.networks.iter().all(|network| network.graph != cut.graph));
        self.kept.splice(..0, old.root_cuts.iter().filter_map(|row| row.cut.clone()));
        let mut bytes = 0;
        self.kept.retain(|cut| {
            bytes += cut.bytes();
            bytes <= KEPT_BYTES
        });
    }

    /// In about the units of [`Solver::work`].
    pub(crate) fn work(&self) -> u64 {
        let current = self.search.as_ref().map_or(0, |(_, tree)| tree.work());
        (self.earlier_work + current) / STEPS_PER_UNIT
    }

    /// How many search nodes have been solved.
    pub(crate) fn nodes(&self) -> u64 {
        self.earlier_nodes + self.search.as_ref().map_or(0, |(_, tree)| tree.nodes)
    }
}

/// Has conflict learning look for any solution, starting from `hint`.
fn near(
    hint: &Assignment,
    solver: &mut Solver,
    assumptions: &[Lit],
    limits: Limits<'_>,
) -> Option<Assignment> {
    for var in (1..solver.model().var_count()).map(Var::new) {
        solver.prefer(var.lit(hint.holds(var.lit(true))));
    }
    match solver.solve(assumptions, limits) {
        Answer::Satisfied(assignment) => Some(assignment),
        Answer::Refuted(_) | Answer::Stopped => None,
    }
}
