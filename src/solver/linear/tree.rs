//! The search tree. It advances in short steps, so that it can be left and taken up again.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::ascent::Ascent;
use super::domains::{Conflict, Domains, Fixing};
use super::network::Cut;
use super::program::Program;
use super::proof::Proof;
use super::relaxation::{Basis, PERTURBATION, Relaxation};
use super::rounding::round;
use super::row::Row;
use super::separation::separate;
use crate::frontier::{Frontier, Open};
use crate::pseudocosts::Pseudocosts;
use crate::simplex::Outcome;
use crate::solver::{Assignment, Model};

/// How many bytes the open nodes may take before the search turns depth first.
const FRONTIER_BYTES: usize = 256 << 20;
const PIVOTS_PER_STEP: usize = 1000;
/// Values that are this near to zero or one count as whole.
const EPSILON: f64 = 1e-6;
/// How many rounds of cuts may gain next to nothing, at the root and below it.
const ROOT_STALLS: usize = 20;
const NODE_STALLS: usize = 1;
/// Rounding gets one part in so many of the work.
const ROUNDING_SHARE: u64 = 12;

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
    /// The cuts that the root ended with, or so far.
    pub(super) root_cuts: Vec<Arc<Row>>,
    /// Solutions are wanted below this many units.
    cutoff: i64,
    candidate: Option<Assignment>,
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
            relaxation: Relaxation::default(),
            pseudocosts: Pseudocosts::new(2, 8),
            frontier: Frontier::new(FRONTIER_BYTES),
            current: Some(root),
            is_entered: false,
            root_proofs: Vec::new(),
            root_cuts: Vec::new(),
            cutoff: program.cutoff(None),
            candidate: None,
            next_rounding: 0,
            work: 50 * (program.rows.len() + program.width()) as u64,
            nodes: 0,
            program,
        };
        tree.tighten_root(tree.cutoff, stop)?;
        let Ascent { proof, mut cuts, work, .. } = Ascent::run(&tree.program, &tree.domains, stop)?;
        tree.root_proofs.push(proof);
        tree.work += work;
        for cut in kept.iter().take_while(|_| !stop()) {
            let network = tree.program.networks.iter().find(|network| network.graph == cut.graph);
            cuts.extend(network.and_then(|network| network.revive(cut)));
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
            let bound = proof.bound(&self.domains);
            if let Some(node) = &mut self.current {
                node.bound = node.bound.max(bound);
            }
            let fixings = proof.fixings(&self.domains, cutoff);
            fixings.into_iter().for_each(|fixing| _ = self.domains.fix(fixing));
            outcome = outcome.and(if bound < cutoff { Ok(()) } else { Err(Conflict) });
        }
        if outcome.and_then(|()| self.propagate()).is_err() {
            (self.current, self.frontier) = (None, Frontier::new(0));
        }
        self.root_count = self.domains.fixed_count();
        (self.domains.row_count() == self.program.rows.len()).then_some(())
    }

    /// Takes the domains back to the root's.
    fn leave(&mut self) {
        self.domains.backtrack(self.root_count);
        self.is_entered = false;
    }

    fn propagate(&mut self) -> Result<(), Conflict> {
        self.domains.propagate()?;
        for network in &self.program.networks {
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
            if self.nodes == 0 || 4 * open < 3 * self.relaxation.width() {
                self.relaxation.shrink_to(&self.program.costs, &self.domains);
            }
            if self.nodes == 0 {
                let rows = self
                    .program
                    .rows
                    .iter()
                    .filter(|row| row.least == row.most && row.terms.len() < 256);
                rows.chain(&self.root_cuts).for_each(|row| self.relaxation.add_row(row.clone()));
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

    /// Solves the relaxation once, and then adds rows or branches. Returns the node to go on with.
    fn advance(&mut self, mut node: Node, model: &Model, stop: &dyn Fn() -> bool) -> Option<Node> {
        node.steps += 1;
        // Tidying ever more rarely cannot drop and find the same rows for ever.
        if node.steps < 200 || node.steps.is_power_of_two() {
            self.relaxation.tidy();
        }
        let mut outcome = self.solve(&mut node, self.limit(), stop);
        if outcome == Outcome::AboveLimit && node.bound < self.cutoff {
            // The exact bound fell short of the simplex's claim, so ask for a clearer one.
            outcome = self.solve(&mut node, f64::INFINITY, stop);
        }
        let optimum = self.relaxation.objective();
        if node.bound >= self.cutoff {
            self.learn(&mut node, self.limit());
            return None;
        }
        // Far more steps than any node needs mean that rounding errors have it going in circles.
        let is_stuck = node.steps > 1000 + self.relaxation.width();
        if outcome == Outcome::Unfinished && !is_stuck {
            return Some(node);
        }
        let open = self.fractional_columns();
        if outcome == Outcome::Optimal && !is_stuck {
            if self.add_violated_rows() || self.add_cuts(&mut node, open.is_empty(), stop) {
                if self.is_at_root() && self.work() >= self.next_rounding {
                    self.try_rounding(model, &self.relaxation.values.clone(), stop);
                }
                return Some(node);
            }
            if open.is_empty() {
                self.offer(model, &self.relaxation.values.clone());
            }
        }
        if self.candidate.is_some() || stop() {
            return Some(node);
        }
        self.learn(&mut node, optimum);
        self.branch(node, open, model, stop)
    }

    fn solve(&mut self, node: &mut Node, limit: f64, stop: &dyn Fn() -> bool) -> Outcome {
        let outcome = self.relaxation.solve(&self.domains, limit, PIVOTS_PER_STEP, stop);
        if outcome != Outcome::Optimal || self.is_at_root() {
            self.prove(node);
        }
        outcome
    }

    /// Raises the node's bound to what the present duals prove.
    fn prove(&mut self, node: &mut Node) -> Proof {
        let proof = self.relaxation.proof(&self.program.costs, self.limit());
        node.bound = node.bound.max(proof.bound(&self.domains));
        self.work += 10 * (self.program.width() + 4 * self.relaxation.rows().len()) as u64;
        proof
    }

    /// Records what the branch that made the node has gained.
    fn learn(&mut self, node: &mut Node, optimum: f64) {
        if let Some(((column, value), share, before)) = node.branch {
            let gain = self.believable(optimum - before);
            self.pseudocosts.record(column, value, share, gain);
        }
    }

    /// With no solution yet the limit is far off, and would make any dead end look like a triumph.
    fn believable(&self, gain: f64) -> f64 {
        gain.min(0.2 * self.relaxation.objective().abs() + 1.0)
    }

    /// The columns to branch on, with their values: variables of the model, if any will do.
    fn fractional_columns(&self) -> Vec<(usize, f64)> {
        let values = self.relaxation.values.iter().copied().enumerate();
        let is_open = |&(at, value): &(usize, f64)| {
            value > EPSILON && value < 1.0 - EPSILON && self.domains.value(at).is_none()
        };
        let (variables, others): (Vec<_>, _) =
            values.filter(is_open).partition(|&(column, _)| self.program.is_variable[column]);
        if variables.is_empty() { others } else { variables }
    }

    fn add_violated_rows(&mut self) -> bool {
        let values = &self.relaxation.values;
        let violated =
            self.program.rows.iter().filter(|row| row.violation(values) > 10.0 * EPSILON);
        let violated: Vec<_> = violated.cloned().collect();
        self.work += 10 * self.program.rows.len() as u64;
        violated.iter().for_each(|row| self.relaxation.add_row(row.clone()));
        !violated.is_empty()
    }

    /// Says whether it found any. Unless the solution `is_whole`, it gives up once cuts gain little.
    fn add_cuts(&mut self, node: &mut Node, is_whole: bool, stop: &dyn Fn() -> bool) -> bool {
        let optimum = self.relaxation.objective();
        let gap = (self.limit() - optimum).min(0.05 * optimum.abs() + 1.0);
        let is_stalled =
            optimum - node.last_optimum < gap * if self.is_at_root() { 0.001 } else { 0.05 };
        node.stalls_left = node.stalls_left.saturating_sub(usize::from(is_stalled));
        node.last_optimum = optimum;
        if node.stalls_left == 0 && !is_whole {
            return false;
        }
        let (mut cuts, depth) = (Vec::new(), if self.is_at_root() { 5 } else { 1 });
        for network in &self.program.networks {
            self.work += separate(network, &self.relaxation.values, depth, &mut cuts, stop);
        }
        cuts.retain(|cut| cut.violation(&self.relaxation.values) > 10.0 * EPSILON);
        let (found, is_at_root) = (!cuts.is_empty(), self.is_at_root());
        for cut in cuts {
            self.relaxation.add_cut(if is_at_root { cut } else { Row { cut: None, ..cut } });
        }
        if is_at_root {
            self.root_cuts =
                self.relaxation.rows().filter(|row| row.cut.is_some()).cloned().collect();
        }
        found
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
        if round(&self.program, &mut self.domains, values, stop).is_ok() {
            self.offer(model, &self.fixed_values());
        }
        self.domains.backtrack(count);
        self.work += 20 * self.program.width() as u64;
        self.next_rounding = 1 + self.work() + ROUNDING_SHARE * (self.work() - before);
    }

    /// Puts the node's children on the frontier, except for one that is worth going on with.
    fn branch(
        &mut self,
        mut node: Node,
        mut open: Vec<(usize, f64)>,
        model: &Model,
        stop: &dyn Fn() -> bool,
    ) -> Option<Node> {
        let proof = self.prove(&mut node);
        if node.bound >= self.cutoff {
            return None;
        }
        let fixings = proof.fixings(&self.domains, self.cutoff);
        fixings.into_iter().try_for_each(|fixing| self.domains.fix(fixing)).ok()?;
        self.domains.propagate().ok()?;
        if self.is_at_root() {
            self.root_proofs.truncate(1);
            self.root_proofs.push(proof);
            self.root_count = self.domains.fixed_count();
        }
        if self.is_at_root() || self.work() >= self.next_rounding {
            self.try_rounding(model, &self.relaxation.values.clone(), stop);
        }
        let was_fractional = !open.is_empty();
        open.retain(|&(column, _)| self.domains.value(column).is_none());
        if open.is_empty() {
            if was_fractional {
                return Some(node);
            }
            // Rounding errors have left a whole solution and no proof. Any column will do, and
            // this alone makes the search complete.
            let column = (0..self.program.width()).find(|&at| self.domains.value(at).is_none());
            let Some(column) = column else {
                self.offer(model, &self.fixed_values());
                return self.candidate.is_some().then_some(node);
            };
            open.push((column, 0.5));
        }
        let (optimum, limit, most) =
            (self.relaxation.objective(), self.limit(), self.believable(f64::INFINITY));
        let probe = |column, value| {
            let count = self.domains.fixed_count();
            let outcome = self.domains.fix((column, value)).and_then(|()| self.domains.propagate());
            let estimate = outcome
                .map_or(limit, |()| self.relaxation.probe(self.domains.since(count), limit, stop));
            self.domains.backtrack(count);
            (estimate - optimum).min(most)
        };
        let (column, gains) = self.pseudocosts.choose(open, probe)?;
        let (fixings, basis) = (self.domains.pack(), self.relaxation.basis(self.program.width()));
        let child = |value: bool, basis| Node {
            fixings: fixings.clone(),
            bound: node.bound,
            estimate: optimum + gains[usize::from(value)],
            basis,
            branch: Some(((column, value), self.relaxation.values[column], optimum)),
            last_optimum: f64::NEG_INFINITY,
            stalls_left: NODE_STALLS,
            steps: 0,
        };
        let better = gains[1] <= gains[0];
        self.frontier.push(child(!better, Some(basis.clone())));
        // A child starts from its parent's basis and is nearer to a solution. But far above the
        // lowest bound it is likely to be work that a better solution would have saved.
        let lowest = self.frontier.bound() as f64;
        if optimum + gains[usize::from(better)] - lowest <= 0.5 * (self.cutoff as f64 - lowest) {
            return Some(child(better, None));
        }
        self.frontier.push(child(better, Some(basis)));
        None
    }
}
