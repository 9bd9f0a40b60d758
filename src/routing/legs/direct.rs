//! The shortest route with no regard for waypoints.
//!
//! It is the answer whenever it happens to meet every demand, as it does when the waypoints are
//! only nodes that no route avoids.

use rustc_hash::FxHashMap;

use super::Snapshot;
use crate::distances::{
    DistanceTree, FAR, Interrupt, Interrupted, Length, Metric, PathFinder, Potential,
};
use crate::graph::{Cost, Direction, EdgeId, Graph};
use crate::routing::problem::{Network, RouteProblem};

impl Metric for Network<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    #[inline]
    fn length(&self, edge: EdgeId) -> Length {
        if self.closed.contains(edge.index()) { FAR } else { self.graph.weight(edge) }
    }
}

/// Finds shortest routes, and keeps its estimates of the distance to the last goal.
#[derive(Clone, Default)]
pub(super) struct Direct {
    kept: Option<(Snapshot, Potential)>,
    finder: PathFinder,
}

impl Direct {
    /// A shortest path or cycle between the ends and its cost, if that is below `cutoff`.
    pub(super) fn shortest(
        &mut self,
        problem: &RouteProblem,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<(Vec<EdgeId>, Cost)>, Interrupted> {
        let network = &problem.network;
        let potential = self.updated_potential(problem);
        let potential =
            potential.unwrap_or_else(|| Potential::new(network.graph.node_count(), problem.goal));
        let (_, potential) = self.kept.insert((Snapshot::of(network), potential));
        let limit = Length::try_from(cutoff).unwrap_or(FAR);
        let found = self.finder.find(network, problem.start, potential, limit, interrupt)?;
        Ok(match found.path {
            Some(path) => Some((path, found.length.into())),
            None if cutoff > Cost::from(FAR) && may_saturate(network.graph) => {
                shortest_of_any_cost(problem).filter(|&(_, cost)| cost < cutoff)
            }
            None => None,
        })
    }

    #[cfg(test)]
    pub(super) fn work(&self) -> usize {
        self.finder.work()
    }

    fn updated_potential(&mut self, problem: &RouteProblem) -> Option<Potential> {
        let (snapshot, mut potential) =
            self.kept.take().filter(|(_, potential)| potential.target() == problem.goal)?;
        let changed = snapshot.changes(&problem.network)?;
        potential.extend(problem.network.graph.node_count());
        for edge in changed {
            if !potential.shorten(&problem.network, edge) {
                potential.mark_outdated();
            }
        }
        potential.renew_if_worn();
        Some(potential)
    }
}

fn may_saturate(graph: &Graph) -> bool {
    graph.edge_ids().map(|edge| graph.weight(edge)).fold(0, Length::saturating_add) == FAR
}

/// The slower way, for routes whose cost does not fit a [`Length`].
fn shortest_of_any_cost(problem: &RouteProblem) -> Option<(Vec<EdgeId>, Cost)> {
    let Network { graph, closed, .. } = problem.network;
    let tree = DistanceTree::new(graph, problem.goal, Direction::Backward, closed);
    let (cost, first, next) = graph
        .out_edges(problem.start)
        .filter(|&(_, head)| head != problem.start || head == problem.goal)
        .filter(|(edge, _)| !closed.contains(edge.index()))
        .filter_map(|(edge, head)| {
            Some((tree.distance(head)? + Cost::from(graph.weight(edge)), edge, head))
        })
        .min()?;
    // The tree's own path from the start cannot come back to it; a cycle needs a first step.
    let path = match problem.start == problem.goal {
        true => std::iter::once(first).chain(tree.path(graph, next)).collect(),
        false => tree.path(graph, problem.start).collect(),
    };
    Some((path, cost))
}

/// Whether a simple route between the ends meets the other demands of `problem`.
pub(super) fn meets_demands(problem: &RouteProblem, route: &[EdgeId]) -> bool {
    let Network { graph, required, .. } = problem.network;
    let head = |edge| graph.ends(edge).1;
    let places: FxHashMap<_, _> = route.iter().map(|&edge| head(edge)).zip(0..).collect();
    problem.visit.iter().all(|node| places.contains_key(node))
        && required.iter().all(|&edge| places.get(&head(edge)).is_some_and(|&at| route[at] == edge))
        && problem.order.iter().all(|(first, second)| places.get(first) < places.get(second))
}
