//! Searches that serve a trip within limits without being that trip.

use super::findings::Incumbent;
use super::navigator::{Navigator, Task};
use crate::graph::{Cost, EdgeId};
use crate::routing::{Ending, Monitor};

/// How many search nodes may go into an order of many visits that only serves as a bound.
const NODES_FOR_A_BOUND: usize = 30;

/// The monitor of a search for a shortest walk, which passes on what holds for the whole question.
pub(super) struct Relaxed<'a> {
    pub(super) outer: &'a mut dyn Monitor,
    pub(super) incumbent: Incumbent,
    /// Whether its bounds hold for the whole question.
    pub(super) bounds_all: bool,
    /// The weight of a walk, if it is within the limits.
    pub(super) judge: &'a dyn Fn(&[EdgeId]) -> Option<Cost>,
    /// How many more search nodes a proof is worth.
    pub(super) patience: usize,
    /// Whether a proof would answer the whole question, and so is worth any number.
    pub(super) is_decisive: bool,
}

impl<'a> Relaxed<'a> {
    /// One that tells `outer` nothing.
    pub(super) fn aside(outer: &'a mut dyn Monitor) -> Self {
        let (incumbent, judge) = (Incumbent::below(Cost::MAX), &|_: &[EdgeId]| None);
        let patience = NODES_FOR_A_BOUND;
        Self { outer, incumbent, bounds_all: false, judge, patience, is_decisive: false }
    }

    /// A short walk, and a bound on the length of any.
    pub(super) fn run(
        mut self,
        navigator: &mut Navigator,
        task: Task,
    ) -> Result<(Vec<EdgeId>, Cost), Ending> {
        let ending = navigator.solve(task, &mut self);
        self.incumbent.end(ending);
        let (bound, is_proved) = (self.incumbent.bound, self.incumbent.is_proved());
        self.raise_bound(bound);
        match self.incumbent.walk {
            None if is_proved => Err(Ending::Exhausted),
            Some(walk) if is_proved => Ok((walk, bound)),
            _ if self.outer.should_stop() => Err(Ending::Stopped),
            None => Err(Ending::Declined),
            Some(walk) => Ok((walk, bound)),
        }
    }
}

impl Monitor for Relaxed<'_> {
    fn cutoff(&self) -> Cost {
        self.incumbent.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], length: Cost) {
        self.incumbent.improve(edges, length);
        let cost = (self.judge)(edges);
        self.is_decisive = self.bounds_all && cost.is_some();
        if let Some(cost) = cost.filter(|&cost| cost < self.outer.cutoff()) {
            self.outer.offer(edges, cost);
        }
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.incumbent.raise(bound);
        if self.bounds_all {
            self.outer.raise_bound(self.incumbent.bound);
        }
    }

    fn count_node(&mut self) {
        self.patience = self.patience.saturating_sub(1);
        self.outer.count_node();
    }

    fn should_stop(&mut self) -> bool {
        let has_walk = self.incumbent.walk.is_some();
        (has_walk && !self.is_decisive && self.patience == 0)
            || self.incumbent.is_proved()
            || self.outer.should_stop()
    }

    fn wants_any(&self) -> bool {
        false
    }
}
