//! Cheapest simple routes through a few waypoints of a large, sparse graph.
//!
//! # Terms
//!
//! A *stop* is a mandatory node or a chain of required edges; the start and the goal are stops too.
//! A *hop* is a pair of stops of which one comes straight after the other. A *leg* is a path that
//! makes a hop and touches no other stop. A route is one leg out of every stop but the goal, such
//! that the hops form a single chain in an allowed order and no two legs share a node.
//!
//! # Method
//!
//! The search is branch and price, after Lam, Le Bodic, Harabor and Stuckey's for multi-agent path
//! finding (2019).
//!
//! 1. A linear program mixes the legs found so far ([`master`], [`cuts`]). Its dual
//!    values give each hop a *reward* and each contested node a *toll*.
//! 2. A* looks for legs that cost less than their reward, tolls included ([`scout`]). They join the
//!    program, and both steps repeat until there are none.
//! 3. On road networks the mix is then mostly a route, and optimal. Otherwise the problem is split
//!    on a hop or on who may use a node ([`branch`], [`choice`], [`search`]), and routes are made
//!    from mixes by negotiation ([`untangle`]).
//!
//! Legs mostly clash near a waypoint, where one arrives and the next leaves by the same street.
//! Tolls price all those clashes at once, whereas branching alone would multiply them. They
//! are weak where two legs have to cross in a nearly planar graph, as a prescribed order often
//! makes them: halves of legs can cross freely. A proof may then take very many parts.
//!
//! # Why it is right
//!
//! Rewards and tolls give a Lagrangian bound whatever their values, and that bound is computed in
//! integers from exact searches. Routes are checked before they are offered. So floating point can
//! only slow the search: where it leaves a gap, branching goes on until every hop is fixed and the
//! shortest legs are disjoint.
//!
//! # Replanning
//!
//! The solver keeps the potentials that guide A*, the legs, the rows, the basis, and for each hop
//! what its last search proved ([`floors`]). A change to the graph drops only what it makes untrue,
//! so the next call starts from the last tolls and searches again only around the change. If the
//! problem had to be split, it starts from the solved parts ([`proof`]).

mod branch;
mod choice;
mod cuts;
mod dead_end;
mod floors;
mod master;
mod proof;
mod scout;
mod search;
mod stops;
mod terrain;
#[cfg(test)]
mod tests;
mod untangle;

use std::sync::Arc;

use master::Master;
use proof::Leaves;
use scout::Scout;
use search::{Memory, Search};
use stops::{Layout, Stops};
use terrain::Terrain;

use super::problem::{Ending, Monitor, Network, RouteProblem, offer_if_wanted};
use crate::distances::{Interrupt, Interrupted};
use crate::graph::NodeId;

/// The most distance labels to hold, at one for each node and stop.
const MOST_LABELS: usize = 1 << 27;

/// How many bytes the open parts may take before the search turns depth first.
const FRONTIER_BYTES: usize = 64 << 20;

/// An exact solver for routes with up to 62 waypoints, where a chain of required edges counts as
/// one. It gets faster when it is called again on a similar problem. Cloning is O(1).
#[derive(Clone, Default)]
pub(crate) struct LegSolver {
    /// What is left of the last problem.
    kept: Option<Arc<Memory>>,
}

impl LegSolver {
    /// Whether the last problem had one of these waypoints too.
    pub(super) fn knows_any(&self, waypoints: &[NodeId]) -> bool {
        let Some(kept) = &self.kept else { return false };
        waypoints.iter().any(|node| kept.scout.stops.nodes.binary_search(node).is_ok())
    }

    /// Offers ever cheaper routes to `monitor`, until the last is proved cheapest.
    pub(crate) fn solve(&mut self, problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
        self.solve_within(problem, monitor, FRONTIER_BYTES).unwrap_or(Ending::Stopped)
    }

    fn solve_within(
        &mut self,
        problem: &RouteProblem,
        monitor: &mut dyn Monitor,
        room: usize,
    ) -> Result<Ending, Interrupted> {
        let graph = problem.network.graph;
        // A leg has two ends, which a cycle with no waypoint lacks.
        let is_lone = problem.start == problem.goal && problem.visit.is_empty();
        let stops = match Layout::of(problem) {
            Layout::Impossible => return Ok(Ending::Exhausted),
            Layout::Forced(route) => {
                if problem.is_met_by(&route) {
                    offer_if_wanted(graph, &route, monitor);
                }
                return Ok(Ending::Exhausted);
            }
            Layout::Open(stops) if stops.len() * graph.node_count() <= MOST_LABELS && !is_lone => {
                stops
            }
            Layout::Open(_) | Layout::TooManyStops => return Ok(Ending::Declined),
        };
        let ready = self.prepare(&problem.network, stops, &mut || monitor.should_stop())?;
        Search::new(Arc::make_mut(self.kept.insert(Arc::new(ready))), monitor, room).run()
    }

    /// A scout and a master for these stops, made from the kept ones as far as possible.
    fn prepare(
        &mut self,
        network: &Network,
        stops: Stops,
        interrupt: Interrupt,
    ) -> Result<Memory, Interrupted> {
        let kept = self.kept.take().map(Arc::unwrap_or_clone).and_then(|mut kept| {
            let changes = kept.scout.terrain.update(network)?;
            kept.scout.absorb(&changes);
            if !changes.is_empty() {
                kept.leaves.outdate(changes.iter().any(|change| change.shorter));
            }
            kept.master.absorb(&changes, &kept.scout.terrain);
            Some(kept)
        });
        let (mut scout, old) = match kept {
            Some(kept) if kept.scout.stops == stops => return Ok(kept),
            Some(kept) => (kept.scout.with_stops(stops), Some(kept.master)),
            None => (Scout::new(Terrain::new(network, interrupt)?, stops), None),
        };
        let scale = scout.typical_length(interrupt)?;
        let mut master = Master::new(&scout.stops, scale);
        if let Some(old) = old {
            master.inherit(&old, &scout.stops, &scout.terrain);
        }
        Ok(Memory { scout, master, leaves: Leaves::default() })
    }
}
