//! The shortest route with no regard for waypoints.
//!
//! It is the answer whenever it happens to meet every demand, as it does when the waypoints are
//! only nodes that no route avoids.

use rustc_hash::FxHashMap;

use crate::distances::{GoalTree, Interrupt, Interrupted, PathFinder};
use crate::graph::{Cost, EdgeId};
use crate::routing::problem::{Network, RouteProblem};

/// Finds shortest routes, and keeps the distances to the last goal.
#[derive(Clone, Default)]
pub(in crate::routing) struct Direct {
    tree: Option<GoalTree>,
    finder: PathFinder,
}

impl Direct {
    /// A shortest path or cycle between the ends and its cost, if that is below `cutoff`.
    pub(in crate::routing) fn shortest(
        &mut self,
        problem: &RouteProblem,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<(Vec<EdgeId>, Cost)>, Interrupted> {
        let Network { graph, closed, .. } = problem.network;
        self.tree.take_if(|tree| graph.check_node(tree.goal()).is_err());
        let tree = self.tree.get_or_insert_with(|| GoalTree::new(graph, closed, problem.goal));
        tree.follow(graph, closed);
        tree.route_to(&mut self.finder, (problem.start, problem.goal), cutoff, interrupt)
    }

    pub(in crate::routing) fn work(&self) -> usize {
        self.finder.work()
    }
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
