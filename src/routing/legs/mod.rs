//! Cheapest simple routes through waypoints, by branch, cut and price.
//!
//! # Terms
//!
//! A *stop* is a waypoint or a chain of required edges. The start and the goal together are one
//! more, the *depot*. A *hop* is a pair of stops of which one comes straight after the other. A
//! *leg* is a path that makes a hop and touches no other stop. A route is one leg out of every
//! stop, such that the hops form a single *tour* in an allowed order and no two legs share a node.
//! When every node is a stop a leg is an edge, and this is the travelling salesman's problem.
//!
//! # Method
//!
//! The treatment of shared nodes follows Lam, Le Bodic, Harabor and Stuckey's for multi-agent path
//! finding (2019). At each [`node`] of the [`search`]:
//!
//! 1. The [`master`], a linear program, mixes the legs found so far. [`separation`] adds the
//!    [`rows`] that the mix breaks. The size of the program follows the stops, not the graph.
//! 2. Its duals give each hop a value, and each contested node a penalty. The [`pricer`] looks by
//!    A* for legs of negative reduced cost. Both steps repeat until there are none.
//! 3. On road networks the mix is then mostly a route, and optimal. Otherwise [`branching`] splits
//!    the search node on a hop, or on whether a leg passes a node of the graph ([`via`]).
//!
//! [`heuristics`] make routes from mixes: by negotiation ([`untangle`]) or, where legs are edges,
//! by local search ([`polish`]). There a dynamic program ([`beam`]) often finishes first if the
//! stops have an order.
//!
//! Legs mostly clash near a waypoint, where one arrives and the next leaves by the same street.
//! Duals price all those clashes at once, whereas branching alone would multiply them. They are
//! weak where two legs have to cross in a nearly planar graph, as a prescribed order often makes
//! them: halves of legs can cross freely. A proof may then take very many search nodes.
//!
//! # Why it is right
//!
//! Duals give a Lagrangian bound whatever their values, and that bound is computed in integers from
//! exact searches. Routes are checked before they are offered. So floating point can only slow the
//! search: where it leaves a gap, branching goes on until every hop is fixed and the shortest legs
//! are disjoint.
//!
//! # Replanning
//!
//! The solver keeps the potentials that guide A*, the legs, the rows, the basis, and for each hop
//! what its last search proved. A change to the graph drops only what it makes untrue, so the next
//! call starts from the last duals and searches again only around the change. If the problem had
//! to be split, it starts from the leaves of that tree.

mod beam;
mod branching;
mod dead_end;
mod heuristics;
mod master;
mod metric;
mod node;
mod polish;
mod pricer;
mod relaxation;
mod rows;
mod search;
mod separation;
mod stops;
#[cfg(test)]
mod tests;
mod untangle;
mod via;

use std::sync::Arc;

use master::Master;
use metric::LegMetric;
use pricer::Pricer;
use search::Memory;
use stops::{Degenerate, Stops};

use super::problem::{Ending, Monitor, Network, RouteProblem, offer_if_wanted};
use crate::distances::{Interrupt, Interrupted};
use crate::graph::NodeId;

/// The most distance labels to hold, at one for each node and stop.
const MOST_LABELS: usize = 1 << 27;

/// How many bytes the open search nodes may take before the search turns depth first.
const FRONTIER_BYTES: usize = 64 << 20;

/// An exact solver for routes with up to 1,200 stops. It gets faster when it is called again on a
/// similar problem. Cloning is O(1).
#[derive(Clone, Default)]
pub(crate) struct LegSolver {
    /// What is left of the last problem.
    kept: Option<Arc<Memory>>,
}

impl LegSolver {
    /// Whether the last problem had one of these waypoints too.
    pub(super) fn knows_any(&self, waypoints: &[NodeId]) -> bool {
        let Some(kept) = &self.kept else { return false };
        waypoints.iter().any(|node| kept.pricer.stops.nodes.binary_search(node).is_ok())
    }

    /// Offers ever cheaper routes to `monitor`, until the last is proved cheapest.
    pub(crate) fn solve(&mut self, problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
        self.solve_within(problem, monitor, FRONTIER_BYTES)
    }

    fn solve_within(
        &mut self,
        problem: &RouteProblem,
        monitor: &mut dyn Monitor,
        room: usize,
    ) -> Ending {
        let graph = problem.network.graph;
        // A leg has two ends, which a cycle with no waypoint lacks.
        let is_lone = problem.start == problem.goal && problem.visit.is_empty();
        let stops = match Stops::of(problem) {
            Ok(stops) if stops.len() * graph.node_count() <= MOST_LABELS && !is_lone => stops,
            Ok(_) | Err(Degenerate::TooManyStops) => return Ending::Declined,
            Err(Degenerate::Forced(route)) if problem.is_met_by(&route) => {
                offer_if_wanted(graph, &route, monitor);
                return Ending::Exhausted;
            }
            Err(Degenerate::Forced(_) | Degenerate::Impossible) => return Ending::Exhausted,
        };
        match self.prepare(&problem.network, stops, &mut || monitor.should_stop()) {
            Ok(ready) => search::run(Arc::make_mut(self.kept.insert(ready.into())), monitor, room),
            Err(Interrupted) => Ending::Stopped,
        }
    }

    /// A pricer and a master for these stops, made from the kept ones as far as possible.
    fn prepare(
        &mut self,
        network: &Network,
        stops: Stops,
        interrupt: Interrupt,
    ) -> Result<Memory, Interrupted> {
        let kept = self.kept.take().map(Arc::unwrap_or_clone).and_then(|mut kept| {
            let changes = kept.pricer.metric.update(network)?;
            kept.pricer.absorb(&changes);
            if !changes.is_empty() {
                kept.master.absorb(&kept.pricer.metric);
                let any_shorter = changes.iter().any(|change| change.shorter);
                for leaf in &mut kept.leaves {
                    (leaf.is_outdated, leaf.bound) =
                        (true, if any_shorter { 0 } else { leaf.bound });
                }
            }
            Some(kept)
        });
        let (mut pricer, old) = match kept {
            Some(kept) if kept.pricer.stops == stops => return Ok(kept),
            Some(kept) => (kept.pricer.with_stops(stops), Some(kept.master)),
            None => (Pricer::new(LegMetric::new(network, interrupt)?, stops), None),
        };
        let scale = pricer.typical_length(interrupt)?;
        let mut master = Master::new(&pricer.stops, scale);
        old.iter().for_each(|old| master.inherit(old, &pricer.stops, &pricer.metric));
        Ok(Memory { pricer, master, leaves: Vec::new() })
    }
}
