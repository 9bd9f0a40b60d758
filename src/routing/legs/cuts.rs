//! Finding sets of hops that every route uses and a fractional solution neglects.
//!
//! If stop `p` comes before stop `q`, the route leads from `p` to `q` without touching a stop that
//! is earlier than `p` or later than `q`. So every cut between the two among the remaining stops is
//! crossed. With `p` the start these are the usual subtour constraints; in general they are the
//! precedence inequalities of Balas, Fischetti and Pulleyblank (1995). A maximum flow finds them.

use super::stops::{GOAL, START, StopId, StopSet, Stops, holds, members, only};

/// A cut has to be neglected by this much to be worth a row.
const NEGLECT: f64 = 0.02;
/// Less capacity than this is none.
const EMPTY: f64 = 1e-5;

/// Every route hops from a stop in `from` straight to one in `to`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Cut {
    pub(super) from: StopSet,
    pub(super) to: StopSet,
}

/// How much of a solution goes from each stop straight to each other.
#[derive(Clone)]
pub(super) struct Hops {
    stop_count: usize,
    amounts: Vec<f64>,
    /// For each stop, those that it has some amount to.
    used: Vec<StopSet>,
}

impl Hops {
    pub(super) fn new(stop_count: usize) -> Self {
        Self { stop_count, amounts: vec![0.0; stop_count * stop_count], used: vec![0; stop_count] }
    }

    pub(super) fn amount(&self, from: StopId, to: StopId) -> f64 {
        self.amounts[from * self.stop_count + to]
    }

    pub(super) fn add(&mut self, from: StopId, to: StopId, amount: f64) {
        self.amounts[from * self.stop_count + to] += amount;
        self.used[from] &= !only(to);
        if self.amount(from, to) > EMPTY {
            self.used[from] |= only(to);
        }
    }

    pub(super) fn neglected_cuts(&self, stops: &Stops) -> Vec<Cut> {
        let mut cuts = Vec::new();
        for first in stops.sources() {
            for second in members(stops.later[first]) {
                // Without an order, reaching the goal follows from being reached.
                let implied = second == GOAL && stops.earlier[first] & !only(START) == 0;
                if implied || self.amount(first, second) > 1.0 - NEGLECT {
                    continue;
                }
                let between = stops.all() & !(stops.earlier[first] | stops.later[second]);
                let cut = self.clone().thin_cut(first, second, between);
                cuts.extend(cut.filter(|cut| !cuts.contains(cut)));
            }
        }
        cuts
    }

    /// A cut of less than one unit between two stops `within` a set, by Edmonds and Karp.
    fn thin_cut(mut self, source: StopId, sink: StopId, within: StopSet) -> Option<Cut> {
        let (mut flow, mut parents) = (0.0, vec![source; self.stop_count]);
        while flow < 1.0 - NEGLECT {
            let (mut reached, mut frontier) = (only(source), only(source));
            while frontier != 0 && !holds(reached, sink) {
                for stop in members(std::mem::take(&mut frontier)) {
                    let fresh = self.used[stop] & within & !reached;
                    members(fresh).for_each(|next| parents[next] = stop);
                    (reached, frontier) = (reached | fresh, frontier | fresh);
                }
            }
            if !holds(reached, sink) {
                return Some(Cut { from: reached, to: within & !reached });
            }
            let back = std::iter::successors(Some(sink), |&stop| Some(parents[stop]));
            let path = back.take_while(|&stop| stop != source).map(|stop| (parents[stop], stop));
            let amount = path.clone().map(|(from, to)| self.amount(from, to)).fold(1.0, f64::min);
            for (from, to) in path {
                self.add(from, to, -amount);
                self.add(to, from, amount);
            }
            flow += amount;
        }
        None
    }
}
