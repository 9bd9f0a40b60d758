//! Choosing among the route solvers.

use std::sync::Arc;

use super::arcs::Arcs;
use super::hamilton;
use super::legs::LegSolver;
use super::problem::{Ending, Monitor, Network, RouteProblem};
use crate::distances::{GoalTree, Interrupt, Interrupted, PathFinder, Route};
use crate::graph::Cost;

/// Chooses among the route solvers by the shape of a problem, and keeps what they can use again.
/// Cloning is O(1).
#[derive(Clone, Default)]
pub(crate) struct Router {
    /// The distances to the last goal.
    tree: Option<Arc<(GoalTree, PathFinder)>>,
    /// The last graph that had two-way edges, as the solvers saw it.
    arcs: Option<Arc<Arcs>>,
    pub(super) legs: LegSolver,
}

impl Router {
    /// A shortest route between the ends of `problem` and its cost, if that is below `cutoff`.
    pub(crate) fn shortest(
        &mut self,
        problem: &RouteProblem,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Route>, Interrupted> {
        let Network { graph, closed, .. } = problem.network;
        let new = || GoalTree::new(graph, closed, problem.goal);
        let kept = self.tree.get_or_insert_with(|| Arc::new((new(), PathFinder::default())));
        let (tree, finder) = Arc::make_mut(kept);
        if graph.check_node(tree.goal()).is_err() {
            *tree = new();
        }
        tree.follow(graph, closed);
        tree.route_to(finder, (problem.start, problem.goal), cutoff, interrupt)
    }

    /// How many nodes the searches for shortest routes have expanded.
    pub(crate) fn work(&self) -> usize {
        self.tree.as_ref().map_or(0, |kept| kept.1.work())
    }

    /// Offers ever cheaper routes, until the last is proved cheapest.
    pub(crate) fn solve(&mut self, problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
        if !self.legs.knows_any(problem.visit) {
            match self.is_settled_by_the_shortest(problem, monitor) {
                Ok(false) => {}
                Ok(true) => return Ending::Exhausted,
                Err(Interrupted) => return Ending::Stopped,
            }
        }
        let Self { arcs, legs, .. } = self;
        if !problem.network.graph.has_two_way_edges() {
            return solve_one_way(legs, problem, monitor);
        }
        let arcs = Arc::make_mut(arcs.get_or_insert_with(|| Arc::new(Arcs::new(problem.network))));
        arcs.follow(problem.network);
        arcs.solve(problem, monitor, |problem, _, monitor| solve_one_way(legs, problem, monitor))
    }

    /// The shortest route between the ends is a bound. It is the answer if it happens to meet every
    /// demand, as it does when the waypoints are only nodes that no route avoids.
    fn is_settled_by_the_shortest(
        &mut self,
        problem: &RouteProblem,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Interrupted> {
        let shortest = self.shortest(problem, monitor.cutoff(), &mut || monitor.should_stop())?;
        let Some((route, cost)) = shortest else { return Ok(true) };
        monitor.raise_bound(cost);
        let solves = problem.is_met_by(&route);
        if solves && cost < monitor.cutoff() {
            monitor.offer(&route, cost);
        }
        Ok(solves)
    }
}

/// The Hamiltonian solver declines at once if any node is optional. The leg solver goes on from the
/// cutoff that it left.
fn solve_one_way(
    legs: &mut LegSolver,
    problem: &RouteProblem,
    monitor: &mut dyn Monitor,
) -> Ending {
    match hamilton::solve(problem, monitor) {
        Ending::Declined => legs.solve(problem, monitor),
        ending => ending,
    }
}
