//! Finds the rows that limit a network's weight. The model does not say which they are.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Graphs;
use super::budget::Budget;
use super::quota::Quota;
use crate::solver::Lit;
use crate::solver::learning::rows::Rows;
use crate::solver::learning::trail::Trail;

impl Graphs {
    pub(in crate::solver::learning) fn is_paired(&self) -> bool {
        self.is_paired
    }

    /// Call this, at level 0, when rows or networks change.
    pub(in crate::solver::learning) fn unpair(&mut self) {
        if std::mem::take(&mut self.is_paired) {
            self.propagators.iter_mut().for_each(|it| (it.budget, it.quota) = (None, None));
            self.quota_graphs.clear();
        }
    }

    /// Pairs each network with its [`Budget`] and its [`Quota`], at level 0.
    pub(in crate::solver::learning) fn pair_with_rows(&mut self, rows: &Rows, trail: &mut Trail) {
        self.is_paired = true;
        for (graph, propagator) in (0..).zip(&mut self.propagators) {
            if !propagator.is_acyclic && propagator.paths.is_none() {
                trail.work += propagator.network.len() as u64;
                propagator.budget = Budget::find(&propagator.network, rows, trail);
                propagator.quota = Quota::find(&propagator.network, rows, trail);
                self.quota_graphs.extend(propagator.quota.as_ref().map(|quota| (quota.row, graph)));
                if (propagator.budget.is_some() || propagator.quota.is_some())
                    && !std::mem::replace(&mut propagator.is_queued, true)
                {
                    self.queue.push_back(graph);
                }
            }
        }
    }
}

/// Of the rows that have a good part of the unassigned `lits`, the one that can spare the least
/// share of them, with its weight for each. A literal that is there again weighs nothing.
pub(super) fn tightest_row<I: Iterator<Item = Lit>>(
    lits: impl Fn() -> I,
    rows: &Rows,
    trail: &Trail,
) -> Option<(u32, Vec<u32>)> {
    let unassigned = || lits().filter(|&lit| trail.is_unassigned(lit));
    let mut shares: FxHashMap<usize, (usize, f64)> = FxHashMap::default();
    for (row, weight) in unassigned().flat_map(|lit| rows.helped_by(lit)) {
        let (count, total) = shares.entry(row).or_default();
        (*count, *total) = (*count + 1, *total + weight as f64);
    }
    let fewest = (unassigned().count() / 3).max(4);
    let (_, row) = (shares.into_iter().filter(|(_, share)| share.0 >= fewest))
        .map(|(row, (_, total))| ((rows.limit(row as u32) as f64 / total).to_bits(), row))
        .min()?;
    let mut counted = FxHashSet::default();
    let weight = |lit| {
        let term = rows.helped_by(lit).find(|term| term.0 == row);
        let term = term.filter(|_| trail.is_unassigned(lit) && counted.insert(lit));
        // A weight that is too low only finds less.
        term.map_or(0, |term| term.1.try_into().unwrap_or(u32::MAX))
    };
    Some((row as u32, lits().map(weight).collect()))
}
