//! Finding sets of hops that every route uses and a fractional solution neglects.
//!
//! If stop `p` comes before stop `q`, the route leads from `p` to `q` without touching a stop that
//! is earlier than `p` or later than `q`. So every cut between the two among the remaining stops is
//! crossed. With `p` the start these are the usual subtour constraints; in general they are the
//! precedence inequalities of Balas, Fischetti and Pulleyblank (1995). A maximum flow finds them.

use super::stops::{GOAL, START, StopId, StopSet, Stops, holds, members, only};
use crate::flow::FlowNetwork;

/// A cut has to be neglected by this much to be worth a row.
const NEGLECT: f64 = 0.02;

/// Every route hops from a stop in `from` straight to one in `to`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cut {
    pub(super) from: StopSet,
    pub(super) to: StopSet,
}

/// How much of a solution goes from each stop straight to each other.
pub(super) struct Hops {
    stop_count: usize,
    amounts: Vec<f64>,
}

impl Hops {
    pub(super) fn new(stop_count: usize) -> Self {
        Self { stop_count, amounts: vec![0.0; stop_count * stop_count] }
    }

    pub(super) fn amount(&self, from: StopId, to: StopId) -> f64 {
        self.amounts[from * self.stop_count + to]
    }

    pub(super) fn add(&mut self, from: StopId, to: StopId, amount: f64) {
        self.amounts[from * self.stop_count + to] += amount;
    }

    pub(super) fn neglected_cuts(&self, stops: &Stops) -> Vec<Cut> {
        let (mut cuts, mut network) = (Vec::new(), FlowNetwork::new(self.stop_count));
        for (at, &amount) in self.amounts.iter().enumerate().filter(|&(_, &amount)| amount > 0.0) {
            network.add_arc(at / self.stop_count, at % self.stop_count, amount);
        }
        for first in stops.sources() {
            for second in members(stops.later[first]) {
                // Without an order, reaching the goal follows from being reached.
                let implied = second == GOAL && stops.earlier[first] & !only(START) == 0;
                if implied || self.amount(first, second) > 1.0 - NEGLECT {
                    continue;
                }
                let between = stops.all() & !(stops.earlier[first] | stops.later[second]);
                let is_open = |stop| holds(between, stop);
                let side = network.cut_below(1.0 - NEGLECT, first, |stop| stop == second, is_open);
                let from = side.map(|side| side.iter().fold(0, |set, &stop| set | only(stop)));
                let cut = from.map(|from| Cut { from, to: between & !from });
                cuts.extend(cut.filter(|cut| !cuts.contains(cut)));
            }
        }
        cuts
    }
}
