//! Splitting a search node in two.

use super::{EPSILON, NODE_STALLS, Node, Tree};
use crate::solver::Model;
use crate::solver::linear::program::Priority;

/// A child is solved at once if it is within this part of the gap above the lowest bound.
const PLUNGE: f64 = 0.5;

impl Tree {
    /// Records what the branch that made the node has gained.
    pub(super) fn learn(&mut self, node: &mut Node, optimum: f64) {
        if let Some(((column, value), share, before)) = node.branch {
            let gain = self.believable(optimum - before);
            self.pseudocosts.record(column, value, share, gain);
        }
    }

    /// With no solution yet the limit is far off, and would make any dead end look like a triumph.
    fn believable(&self, gain: f64) -> f64 {
        gain.min(0.2 * self.relaxation.objective().abs() + 1.0)
    }

    /// The columns to branch on, with their values.
    pub(super) fn fractional_columns(&self) -> Vec<(usize, f64)> {
        let values = self.relaxation.values.iter().copied().enumerate();
        let is_open = |&(at, value): &(usize, f64)| {
            value > EPSILON && value < 1.0 - EPSILON && self.domains.value(at).is_none()
        };
        let mut open: Vec<_> = values.filter(is_open).collect();
        let contested = self.program.contested_arcs(&self.relaxation.values);
        let priority = |column: usize| {
            if contested[column] { Priority::Contested } else { self.program.priorities[column] }
        };
        let highest = open.iter().map(|&(column, _)| priority(column)).max();
        open.retain(|&(column, _)| Some(priority(column)) == highest);
        open
    }

    /// Puts the node's children on the frontier, except for one that is worth going on with.
    pub(super) fn branch(
        &mut self,
        mut node: Node,
        mut open: Vec<(usize, f64)>,
        model: &Model,
        stop: &dyn Fn() -> bool,
    ) -> Option<Node> {
        let (proof, _) = self.prove(&mut node);
        if node.bound >= self.cutoff {
            return None;
        }
        let fixings = proof.fixings(&self.program.networks, &self.domains, self.cutoff);
        fixings.into_iter().try_for_each(|fixing| self.domains.fix(fixing)).ok()?;
        self.domains.propagate().ok()?;
        if self.is_at_root() {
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
        if optimum + gains[usize::from(better)] - lowest <= PLUNGE * (self.cutoff as f64 - lowest) {
            return Some(child(better, None));
        }
        self.frontier.push(child(better, Some(basis)));
        None
    }
}
