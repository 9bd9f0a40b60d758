//! Raising the bound of a search node, by the relaxation, its columns and its cuts.

use super::{EPSILON, Node, Tree};
use crate::simplex::Outcome;
use crate::solver::Model;
use crate::solver::linear::pricing::price;
use crate::solver::linear::proof::Proof;
use crate::solver::linear::row::Row;
use crate::solver::linear::separation::separate;

const PIVOTS_PER_STEP: usize = 1000;
/// A round of cuts has stalled if it closes less than this part of the gap.
const ROOT_PROGRESS: f64 = 0.001;
const NODE_PROGRESS: f64 = 0.05;
/// The most cuts that one terminal gets in a round at the root.
const ROOT_DEPTH: usize = 5;

impl Tree {
    /// Solves the relaxation once, and then adds rows or branches. Returns the node to go on with.
    pub(super) fn advance(
        &mut self,
        mut node: Node,
        model: &Model,
        stop: &dyn Fn() -> bool,
    ) -> Option<Node> {
        node.steps += 1;
        // Tidying ever more rarely cannot drop and find the same rows for ever.
        if node.steps < 200 || node.steps.is_power_of_two() {
            self.relaxation.tidy();
        }
        let mut outcome = self.solve(&mut node, self.limit(), stop);
        if outcome == Outcome::AboveLimit && node.bound < self.cutoff {
            // The exact bound fell short of the simplex's claim, so ask for a clearer one.
            self.relaxation.refine(&self.program.costs);
            outcome = self.solve(&mut node, f64::INFINITY, stop);
        }
        let optimum = self.relaxation.objective();
        if node.bound >= self.cutoff {
            self.learn(&mut node, self.limit());
            return None;
        }
        // Far more steps than any node needs mean that rounding errors have it going in circles.
        let is_stuck = node.steps > 1000 + self.program.width();
        if !self.is_entered || (outcome == Outcome::Unfinished && !is_stuck) {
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
        let is_near = open.is_empty() || optimum > self.limit();
        if self.candidate.is_some()
            || stop()
            || (is_near && self.relaxation.refine(&self.program.costs))
        {
            return Some(node);
        }
        self.learn(&mut node, optimum);
        self.branch(node, open, model, stop)
    }

    fn solve(&mut self, node: &mut Node, limit: f64, stop: &dyn Fn() -> bool) -> Outcome {
        // A limit means nothing while columns are missing.
        let is_priced = self.relaxation.is_priced();
        let limit = if is_priced { f64::INFINITY } else { limit };
        let outcome = self.relaxation.solve(&self.domains, limit, PIVOTS_PER_STEP, stop);
        if outcome == Outcome::Optimal && !self.is_at_root() && !is_priced {
            return outcome;
        }
        let (proof, wanted) = self.prove(node);
        if self.is_at_root() && outcome == Outcome::Optimal {
            self.root_proofs.truncate(1);
            self.root_proofs.push(proof);
        }
        if !is_priced || outcome == Outcome::Unfinished || node.bound >= self.cutoff {
            return outcome;
        }
        if !self.relaxation.wake(wanted) {
            let is_proved = node.bound as f64 + 1.0 >= self.relaxation.objective();
            if outcome == Outcome::Optimal && is_proved && !self.relaxation.ignores(&self.domains) {
                return outcome;
            }
            // Distances cannot account for arcs that pay to be taken, or have to be.
            if !self.relaxation.refine(&self.program.costs) {
                self.relaxation.wake_all();
            }
        }
        self.leave();
        Outcome::Unfinished
    }

    /// Raises the node's bound to what the present duals prove. Gives the arcs that pricing wants.
    pub(super) fn prove(&mut self, node: &mut Node) -> (Proof, Vec<usize>) {
        let (mut proof, mut wanted) =
            (self.relaxation.proof(&self.program.costs, self.limit()), Vec::new());
        if self.relaxation.is_priced() {
            wanted = price(&self.program, &self.domains, &mut proof);
            self.work += 100 * self.program.copied_arcs as u64;
        }
        node.bound = node.bound.max(proof.bound(&self.domains));
        self.work += 10 * (self.program.width() + 4 * self.relaxation.rows().len()) as u64;
        (proof, wanted)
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
        let progress = if self.is_at_root() { ROOT_PROGRESS } else { NODE_PROGRESS };
        let is_stalled = optimum - node.last_optimum < progress * gap;
        node.stalls_left = node.stalls_left.saturating_sub(usize::from(is_stalled));
        node.last_optimum = optimum;
        if node.stalls_left == 0 && !is_whole {
            return false;
        }
        let (mut cuts, depth) = (Vec::new(), if self.is_at_root() { ROOT_DEPTH } else { 1 });
        for network in &self.program.networks {
            // The cuts among a cycle's stops come first, as those on its edges would end the pricing.
            if self.relaxation.is_priced() && network.paths() == 2 && !(is_whole && cuts.is_empty())
            {
                continue;
            }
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
}
