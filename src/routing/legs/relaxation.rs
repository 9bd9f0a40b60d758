//! The master and the pricer at work together, and their dealings with the monitor.

use std::sync::Arc;

use super::master::Master;
use super::metric::{GRAIN, LONGEST};
use super::node::{Restrictions, SearchNode};
use super::pricer::{Leg, Pricer, clash};
use super::rows::{Duals, clamped};
use super::stops::Hop;
use crate::distances::{Interrupted, Length, Metric};
use crate::graph::Cost;
use crate::routing::problem::{Monitor, weigh};

/// A leg's reduced cost has to be this far below zero for it to join the master. That covers the
/// rounding of the duals, and costs the bound less than a [`GRAIN`] over all legs.
const MARGIN: i128 = 16;

/// Once a round has found so many legs from a stop, it takes only better ones.
const LEGS_PER_STOP: usize = 6;

pub(super) struct Relaxation<'a> {
    pub(super) pricer: &'a mut Pricer,
    pub(super) master: &'a mut Master,
    pub(super) monitor: &'a mut dyn Monitor,
    /// What the required edges cost. Lengths leave them out.
    fixed_cost: Cost,
}

impl<'a> Relaxation<'a> {
    pub(super) fn new(
        pricer: &'a mut Pricer,
        master: &'a mut Master,
        monitor: &'a mut dyn Monitor,
    ) -> Self {
        let required = pricer.stops.list.iter().flat_map(|stop| &stop.edges);
        Self { fixed_cost: weigh(pricer.metric.graph(), required), pricer, master, monitor }
    }

    /// The least length that is not wanted, or else one beyond [`LONGEST`].
    pub(super) fn cutoff(&self) -> Length {
        let cost = self.monitor.cutoff().saturating_sub(self.fixed_cost);
        self.pricer.metric.length_of(cost).min((LONGEST + GRAIN).into()) as Length
    }

    /// How much `bound` has to rise to show that no route is wanted.
    pub(super) fn gap(&self, bound: Length) -> Length {
        self.cutoff().saturating_sub(bound)
    }

    /// Passes on a proof that no wanted route is shorter than `bound`.
    pub(super) fn raise_bound(&mut self, bound: Length) {
        let cost = self.fixed_cost + self.pricer.metric.cost(bound);
        self.monitor.raise_bound(cost.min(self.monitor.cutoff()));
    }

    /// Offers the route that takes `legs` in turn, if it has them all, is simple and is wanted.
    pub(super) fn offer(&mut self, legs: &[Leg]) {
        let Pricer { metric, stops, .. } = &*self.pricer;
        let cost = self.fixed_cost + legs.iter().map(|leg| metric.cost(leg.length)).sum::<Cost>();
        if legs.len() == stops.len() && cost < self.monitor.cutoff() && clash(legs).is_none() {
            let edges = legs.iter().flat_map(|it| it.edges.iter().chain(&stops.list[it.to].edges));
            let mut route: Vec<_> = edges.copied().collect();
            route.rotate_right(stops.opening);
            self.monitor.offer(&route, cost);
        }
    }

    /// The shortest leg under the pricer's present penalties, if there is any.
    pub(super) fn shortest_leg(&mut self, hop: Hop) -> Result<Option<Leg>, Interrupted> {
        self.pricer.shortest_leg(hop, &mut || self.monitor.should_stop())
    }

    /// Raises the bound of `node` to what `duals` prove. Unless they are outdated, it adds legs of
    /// negative reduced cost to the master, and says whether any was new.
    ///
    /// Each stop is left once, so the least reduced cost of its legs counts even if it is above
    /// zero, as it may be with outdated duals. It is followed as far as would prune the node.
    pub(super) fn price(
        &mut self,
        node: &mut SearchNode,
        duals: &Arc<Duals>,
        restrictions: &Restrictions,
    ) -> Result<bool, Interrupted> {
        let Restrictions { followers, barred, via, .. } = restrictions;
        let looks_ahead = node.is_outdated && self.monitor.cutoff() != Cost::MAX;
        let (mut bound, mut grew, mut hops) = (duals.objective, false, Vec::new());
        for (from, hop_duals) in duals.hops.iter().enumerate() {
            if self.monitor.should_stop() {
                return Err(Interrupted);
            }
            self.pricer.restrict(&duals.penalties, &barred[from], &via[from]);
            let gap = self.gap(clamped(bound)).min(self.master.scale());
            let mut least = if looks_ahead { i128::from(gap) } else { 0 };
            let hope = |to| (i128::from(self.pricer.estimate((from, to))) - hop_duals[to], to);
            hops.extend(followers[from].ones().map(hope).filter(|it| it.0 < least));
            hops.sort_unstable();
            let mut wanted = if node.is_outdated { 0 } else { LEGS_PER_STOP };
            for (_, to) in hops.drain(..) {
                let limit = clamped(hop_duals[to] + if wanted > 0 { -MARGIN } else { least });
                let interrupt = &mut || self.monitor.should_stop();
                let found = self.pricer.search_below((from, to), limit, interrupt)?;
                least = least.min(i128::from(found.length) - hop_duals[to]);
                if let Some(edges) = found.path.filter(|_| !node.is_outdated) {
                    grew |= self.master.add_leg(Leg::new(&self.pricer.metric, (from, to), edges));
                    wanted = wanted.saturating_sub(1);
                }
            }
            bound += least;
        }
        let bound = clamped(bound).min(LONGEST + 1).next_multiple_of(GRAIN);
        if bound >= node.bound {
            (node.bound, node.duals) = (bound, Some(duals.clone()));
        }
        Ok(grew)
    }
}
