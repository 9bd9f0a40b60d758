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

/// Conflict learning gets one part in so many of the work: until there is a solution, and after.
const LEARNING_SHARES: [u64; 2] = [4, 12];

/// The least work that is worth a turn of conflict learning.
const SHORTEST_TURN: u64 = 1 << 13;

/// What a tree was made for. It goes on through new clauses and lower limits, and nothing else.
#[derive(Clone, PartialEq)]
struct Question {
    assumptions: Vec<Lit>,
    /// How many rows and graph constraints there were, and how often some had been dropped.
    sizes: [usize; 3],
    objective: Objective,
}

impl Question {
    fn new(model: &Model, assumptions: &[Lit]) -> Self {
        let sizes = [model.rows().len(), model.graphs().len(), model.purge_count()];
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
    /// The work that conflict learning is owed, and how much of it makes a turn.
    credit: u64,
    turn: u64,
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
            return solver.improve(assumptions, below, limits);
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
            let before = tree.work();
            answer =
                tree.step(solver.model(), limits.stop).map_or(Answer::Stopped, Answer::Satisfied);
            self.credit += (tree.work() - before)
                / STEPS_PER_UNIT
                / LEARNING_SHARES[usize::from(below.is_some())];
            if answer == Answer::Stopped && self.credit >= self.turn && tree.bound().is_some() {
                let limits = Limits { work: std::mem::take(&mut self.credit), ..limits };
                answer = learn(
                    tree.hint().filter(|_| below.is_none()),
                    solver,
                    assumptions,
                    below,
                    limits,
                );
                match answer {
                    Answer::Refuted(_) => break,
                    Answer::Stopped => self.turn += self.turn / 2,
                    Answer::Satisfied(_) => {}
                }
            }
        }
        Minimum {
            answer: Answer::Refuted(assumptions.to_vec()),
            lower_bound: below.unwrap_or(i128::MAX),
        }
    }

    /// Has the next step begin a new descent, which may give a solution of the last one again.
    pub(crate) fn start_over(&mut self) {
        self.below = Some(i128::MIN);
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
        let is_stale = |(old, tree): &mut (Question, Tree)| {
            has_risen || *old != question || !tree.program.knows_the_variables_of(model)
        };
        if let Some((_, old)) = self.search.take_if(is_stale) {
            self.earlier_work += old.work();
            self.earlier_nodes += old.nodes;
            self.keep_cuts(&old);
        }
        self.below = below;
        if self.search.is_none() {
            let tree = Tree::new(Program::new(model, assumptions, stop)?, &self.kept, stop)?;
            (self.credit, self.turn) = (0, SHORTEST_TURN.max(tree.work() / STEPS_PER_UNIT / 4));
            self.search = Some((question, tree));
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

    /// In about the units of [`Solver::work`], which counts the turns of conflict learning.
    pub(crate) fn work(&self) -> u64 {
        let current = self.search.as_ref().map_or(0, |(_, tree)| tree.work());
        (self.earlier_work + current) / STEPS_PER_UNIT
    }

    /// How many search nodes have been solved.
    pub(crate) fn nodes(&self) -> u64 {
        self.earlier_nodes + self.search.as_ref().map_or(0, |(_, tree)| tree.nodes)
    }
}

/// Gives conflict learning a turn, starting from `hint`. It finds solutions where rows are tight,
/// and proofs where clauses say more than the relaxation.
fn learn(
    hint: Option<Assignment>,
    solver: &mut Solver,
    assumptions: &[Lit],
    below: Option<i128>,
    limits: Limits<'_>,
) -> Answer {
    if let Some(hint) = hint {
        for var in (1..solver.model().var_count()).map(Var::new) {
            solver.prefer(var.lit(hint.holds(var.lit(true))));
        }
    }
    solver.improve(assumptions, below, limits).answer
}
