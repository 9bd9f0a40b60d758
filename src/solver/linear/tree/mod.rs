//! The search tree. It advances in short steps, so that it can be left and taken up again.

mod bounding;
mod branching;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::ascent::Ascent;
use super::domains::{Conflict, Domains, Fixing};
use super::network::{Cut, Form};
use super::program::Program;
use super::proof::Proof;
use super::relaxation::{Basis, PERTURBATION, Relaxation};
use super::rounding::round;
use super::row::Row;
use crate::frontier::{Frontier, Open};
use crate::pseudocosts::Pseudocosts;
use crate::solver::{Assignment, Model};

/// How many bytes the open nodes may take before the search turns depth first.
const FRONTIER_BYTES: usize = 256 << 20;
/// Values that are this near to zero or one count as whole.
const EPSILON: f64 = 1e-6;
/// How many rounds of cuts may gain next to nothing, at the root and below it.
const ROOT_STALLS: usize = 20;
const NODE_STALLS: usize = 1;
/// See [`Pseudocosts::new`].
const RELIABLE_AFTER: u32 = 1;
const MOST_PROBES: usize = 6;
/// Fixing at the root, and rounding, get one part in so many of the work.
const FIXING_SHARE: u64 = 20;
const ROUNDING_SHARE: u64 = 12;
/// How dearly it charges for budgets, in turn, as multiples of their duals.
const MARKUPS: [f64; 4] = [0.0, 1.0, 0.5, 4.0];

/// The solutions that agree with some fixings.
#[derive(Clone)]
struct Node {
    fixings: FixedBitSet,
    bound: i64,
    estimate: f64,
    /// Its parent's, unless the relaxation is still there.
    basis: Option<Basis>,
    /// The fixing that made it, with that column's value and the optimum in its parent.
    branch: Option<(Fixing, f64, f64)>,
    /// The optimum at the last round of cuts, and how many more rounds may fail to raise it.
    last_optimum: f64,
    stalls_left: usize,
    steps: usize,
}

impl Open for Node {
    fn bound(&self) -> i64 {
        self.bound
    }

    fn estimate(&self) -> f64 {
        self.estimate
    }

    fn bytes(&self) -> usize {
        self.fixings.len() / 8 + self.basis.as_ref().map_or(0, Basis::bytes)
    }
}

#[derive(Clone)]
pub(super) struct Tree {
    pub(super) program: Program,
    domains: Domains,
    /// How many of the fixings hold in the whole tree.
    root_count: usize,
    relaxation: Relaxation,
    pseudocosts: Pseudocosts<usize>,
    frontier: Frontier<Node>,
    /// The node in hand, and whether the domains are its own.
    current: Option<Node>,
    is_entered: bool,
    /// The proofs that hold in the whole tree. They fix more each time that the cutoff falls.
    root_proofs: Vec<Proof>,
    /// The work at which they are next used, though it has not.
    next_fixing: u64,
    /// The cuts that the root ended with, or so far.
    pub(super) root_cuts: Vec<Arc<Row>>,
    /// Solutions are wanted below this many units.
    cutoff: i64,
    candidate: Option<Assignment>,
    roundings: usize,
    next_rounding: u64,
    work: u64,
    pub(super) nodes: u64,
}

impl Tree {
    /// `None` if stopped.
    pub(super) fn new(program: Program, kept: &[Cut], stop: &dyn Fn() -> bool) -> Option<Self> {
        let root = Node {
            fixings: FixedBitSet::new(),
            bound: program.cutoff(Some(i128::MIN)),
            estimate: 0.0,
            basis: None,
            branch: None,
            last_optimum: f64::NEG_INFINITY,
            stalls_left: ROOT_STALLS,
            steps: 0,
        };
        let mut tree = Self {
            domains: Domains::new(program.width()),
            root_count: 0,
            relaxation: Relaxation::new(&program),
            pseudocosts: Pseudocosts::new(RELIABLE_AFTER, MOST_PROBES),
            frontier: Frontier::new(FRONTIER_BYTES),
            current: Some(root),
            is_entered: false,
            root_proofs: Vec::new(),
            next_fixing: 0,
            root_cuts: Vec::new(),
            cutoff: program.cutoff(None),
            candidate: None,
            roundings: 0,
            next_rounding: 0,
            work: 50 * (program.rows.len() + program.width()) as u64,
            nodes: 0,
            program,
        };
        tree.tighten_root(tree.cutoff, stop)?;
        let Ascent { proof, mut cuts, work, .. } = Ascent::run(&tree.program, &tree.domains, stop)?;
        (tree.root_proofs, tree.next_fixing) = (vec![proof], 0);
        tree.work += work;
        for cut in kept.iter().take_while(|_| !stop()) {
            let mut networks =
                tree.program.networks.iter().filter(|network| network.graph == cut.graph);
            cuts.extend(networks.find_map(|network| network.revive(cut)));
        }
        tree.root_cuts = cuts.into_iter().map(Arc::new).collect();
        Some(tree)
    }

    pub(super) fn work(&self) -> u64 {
        self.work + self.relaxation.work() + self.domains.work
    }

    /// No solution below the cutoff costs fewer units. `None` if there is none at all.
    pub(super) fn bound(&self) -> Option<i64> {
        let current = self.current.as_ref().map_or(i64::MAX, |node| node.bound);
        Some(current.min(self.frontier.bound())).filter(|&bound| bound < self.cutoff)
    }

    /// The last solution of the relaxation, rounded, if there has been one.
    pub(super) fn hint(&self) -> Option<Assignment> {
        (self.nodes > 0).then(|| self.program.assignment(&self.relaxation.values))
    }

    #[cfg(test)]
    pub(super) fn cuts(&self) -> impl Iterator<Item = &Arc<Row>> {
        self.root_cuts.iter().chain(self.relaxation.rows())
    }

    fn is_at_root(&self) -> bool {
        self.nodes <= 1
    }

    /// Takes in the program's new rows and a cutoff that is no higher. `None` if stopped.
    pub(super) fn tighten_root(&mut self, cutoff: i64, stop: &dyn Fn() -> bool) -> Option<()> {
        let is_same = cutoff == self.cutoff && self.domains.row_count() == self.program.rows.len();
        if is_same && self.work() < self.next_fixing {
            return Some(());
        }
        let before = self.work();
        self.cutoff = cutoff;
        self.leave();
        let mut outcome = Ok(());
        for index in self.domains.row_count()..self.program.rows.len() {
            self.domains.add_row(self.program.rows[index].clone());
            if index % 1024 == 1023 && stop() {
                break;
            }
        }
        for proof in &self.root_proofs {
            self.work += 20 * self.program.width() as u64 + 200 * self.program.copied_arcs as u64;
            let bound = proof.bound(&self.domains);
            if let Some(node) = &mut self.current {
                node.bound = node.bound.max(bound);
            }
            let fixings = proof.fixings(&self.program.networks, &self.domains, cutoff);
            let fixed = fixings.into_iter().try_for_each(|fixing| self.domains.fix(fixing));
            outcome = outcome.and(if bound < cutoff { fixed } else { Err(Conflict) });
        }
        if outcome.and_then(|()| self.propagate()).is_err() {
            (self.current, self.frontier) = (None, Frontier::new(0));
        }
        self.root_count = self.domains.fixed_count();
        self.next_fixing = if self.is_at_root() {
            self.work() + FIXING_SHARE * (self.work() - before)
        } else {
            u64::MAX
        };
        (self.domains.row_count() == self.program.rows.len()).then_some(())
    }

    /// Takes the domains back to the root's.
    fn leave(&mut self) {
        self.domains.backtrack(self.root_count);
        self.is_entered = false;
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        self.domains.propagate()?;
        for network in self.program.networks.iter().filter(|it| it.form != Form::Flow) {
            self.work += 2 * network.arcs.len() as u64;
            // Turning off a sum of columns is no guess, but turning one on would be.
            let lost = network.cut_off(&self.domains).into_iter();
            let mut sure = lost.filter(|on| !on.is_negated || on.columns().len() <= 1);
            sure.try_for_each(|on| self.domains.satisfy(!on))?;
            self.domains.propagate()?;
        }
        Ok(())
    }

    /// Does a little of the search. It may find a solution of the model below the cutoff.
    pub(super) fn step(&mut self, model: &Model, stop: &dyn Fn() -> bool) -> Option<Assignment> {
        if self.next_rounding == 0 {
            // The ascent's bound and shortest paths often meet, with no linear program at all.
            self.try_rounding(model, &vec![0.0; self.program.width()], stop);
            return self.candidate.take();
        }
        let mut node = self.current.take().or_else(|| self.frontier.pop())?;
        if node.bound < self.cutoff && self.enter(&mut node).is_ok() {
            self.current = self.advance(node, model, stop);
        }
        if self.current.is_none() {
            self.leave();
        }
        self.candidate.take()
    }

    fn enter(&mut self, node: &mut Node) -> Result<(), Conflict> {
        if !self.is_entered {
            let open = self.program.width() - self.root_count;
            if self.relaxation.is_outdated(open) {
                self.relaxation.shrink_to(&self.program.costs, &self.domains);
            }
            if self.nodes == 0 {
                let Program { rows, networks, .. } = &self.program;
                let ties = networks.iter().flat_map(|it| &it.ties).map(|tie| &rows[tie.2]);
                let equations = rows.iter().filter(|row| row.is_equation());
                equations
                    .chain(ties)
                    .chain(&self.root_cuts)
                    .for_each(|row| self.relaxation.add_row(row.clone()));
            }
            self.domains.unpack(&node.fixings)?;
        }
        if node.steps == 0 || !std::mem::replace(&mut self.is_entered, true) {
            self.is_entered = true;
            self.nodes += u64::from(node.steps == 0);
            node.branch.map_or(Ok(()), |(fixing, ..)| self.domains.fix(fixing))?;
            self.propagate()?;
        }
        if let Some(basis) = node.basis.take() {
            self.relaxation.restore(&basis);
        }
        Ok(())
    }

    /// An optimum above this rounds up to the cutoff, with a margin for the simplex's errors.
    fn limit(&self) -> f64 {
        let cutoff = self.cutoff as f64;
        cutoff - 1.0 + 2.0 * PERTURBATION + (cutoff.abs() * 1e-11).min(0.9)
    }

    fn offer(&mut self, model: &Model, values: &[f64]) {
        let assignment = self.program.assignment(values);
        let cutoff = self.program.offset + self.program.unit * i128::from(self.cutoff);
        if model.cost(&assignment) < cutoff && model.is_satisfied_by(&assignment) {
            self.candidate = Some(assignment);
        }
    }

    /// The values of the columns, taking open ones as false.
    fn fixed_values(&self) -> Vec<f64> {
        (0..self.program.width()).map(|at| (self.domains.value(at) == Some(true)).into()).collect()
    }

    fn try_rounding(&mut self, model: &Model, values: &[f64], stop: &dyn Fn() -> bool) {
        let (count, before) = (self.domains.fixed_count(), self.work());
        let budgets = Vec::from_iter(self.program.budgets.iter().map(|&at| &self.program.rows[at]));
        let markup = MARKUPS[self.roundings % MARKUPS.len()];
        let costs = self.relaxation.charged_costs(&self.program.costs, &budgets, markup);
        self.roundings += 1;
        if round(&self.program, &mut self.domains, values, &costs, stop).is_ok() {
            self.offer(model, &self.fixed_values());
        }
        self.domains.backtrack(count);
        self.work += 20 * self.program.width() as u64;
        self.next_rounding = 1 + self.work() + ROUNDING_SHARE * (self.work() - before);
    }
}
