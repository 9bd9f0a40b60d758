//! Shortest routes to one goal, from anywhere, in a graph that changes.
//!
//! Distances *towards* a goal do not depend on the start, so a start that moves costs nothing.
//! They are a [`Potential`], which is grown only as far as some start has needed.
//!
//! | change | work |
//! |---|---|
//! | an edge closes or gets heavier | none, until a route would have used it |
//! | then | A* finds the way round, and raises the distances that it saw to be too low |
//! | an edge opens or gets lighter | the distances that it lowers, no farther out than the start |
//! | the goal moves a little | A* guided by the distances to the old goal, until that has cost as much as new ones |
//!
//! D* Lite (Koenig and Likhachev, 2002) corrects every distance that a closure raises, and needs
//! coordinates to keep those few. Correcting only what a search from the start has met is Koenig
//! and Likhachev's Adaptive A* (2005). As in Hernández, Baier and Asín's multipath variant (2014),
//! the search ends where it joins what is left of the last route.

use rustc_hash::FxHashSet;

use super::finder::PathFinder;
use super::metric::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL};
use super::potential::Potential;
use super::snapshot::Snapshot;
use super::tree::DistanceTree;
use super::trunk::Trunk;
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// The distances are measured afresh once searches have spent this many times what that costs.
const PATIENCE: usize = 2;

/// The edges of a route in travel order, and what they weigh.
pub(crate) type Route = (Vec<EdgeId>, Cost);

/// The distances to one goal. It takes 8 bytes a node; many trees can share one [`PathFinder`].
#[derive(Clone)]
pub(crate) struct GoalTree {
    roads: Snapshot,
    potential: Potential,
    trunk: Trunk,
    moved: Option<MovedGoal>,
    /// At least the sum of all weights, once that has been needed.
    total_weight: Option<Cost>,
}

/// What a search for a path that avoids something found.
pub(super) enum Detour {
    Route(Route),
    /// No such path weighs less than this, which is not below the cutoff.
    AtLeast(Cost),
    None,
}

/// The roads without some nodes and edges.
struct Avoiding<'a> {
    roads: &'a Snapshot,
    nodes: &'a FxHashSet<NodeId>,
    edges: &'a [EdgeId],
}

impl Metric for Avoiding<'_> {
    fn graph(&self) -> &Graph {
        &self.roads.graph
    }

    fn length(&self, edge: EdgeId) -> Length {
        if self.edges.contains(&edge) { FAR } else { self.roads.length(edge) }
    }

    fn is_passable(&self, node: NodeId) -> bool {
        !self.nodes.contains(&node)
    }
}

/// Another goal, near that of the tree.
#[derive(Clone)]
struct MovedGoal {
    goal: NodeId,
    trunk: Trunk,
    /// Whether the trunk was a shortest route, and still is as far as it is left.
    is_shortest: bool,
    /// How many nodes were expanded for all such goals.
    spent: usize,
}

impl GoalTree {
    /// Measures nothing yet.
    pub(crate) fn new(graph: &Graph, closed: &Bits, goal: NodeId) -> Self {
        let roads = Snapshot::of(graph, closed);
        let potential = Potential::new(&roads, goal);
        Self { roads, potential, trunk: Trunk::default(), moved: None, total_weight: None }
    }

    pub(crate) fn goal(&self) -> NodeId {
        self.potential.target()
    }

    pub(super) fn roads(&self) -> &Snapshot {
        &self.roads
    }

    /// Catches up with any graph that has the goal. For another version of the same graph, older
    /// or newer, the cost follows the number of edges that differ.
    pub(crate) fn follow(&mut self, graph: &Graph, closed: &Bits) {
        let old = std::mem::replace(&mut self.roads, Snapshot::of(graph, closed));
        let Some(changed) = old.differences(&self.roads) else {
            return *self = Self::new(graph, closed, self.goal());
        };
        self.potential.extend(graph.node_count());
        for &edge in changed.iter().filter(|&&edge| old.has(edge)) {
            self.trunk.follow(edge, &old, &self.roads);
            if self.potential.may_rest_on(&old, edge) {
                self.potential.mark_outdated();
            }
        }
        for &edge in changed.iter().filter(|&&edge| self.roads.has(edge)) {
            self.potential.shorten(&self.roads, edge);
            self.total_weight.iter_mut().for_each(|total| *total += Cost::from(graph.weight(edge)));
        }
        if let Some(moved) = &mut self.moved {
            let has_only_closed = |&edge: &EdgeId| closed.contains(edge.index());
            moved.is_shortest &= changed.iter().all(has_only_closed);
            for &edge in changed.iter().filter(|&&edge| old.has(edge)) {
                moved.trunk.follow(edge, &old, &self.roads);
            }
        }
        self.potential.renew_if_worn(&self.roads, PATIENCE);
    }

    /// No route from `start` weighs less than this, and there is none if it is `None`.
    ///
    /// It is the true distance unless something has closed or got heavier on the way, and is
    /// again just after [`route`](Self::route) from there, provided that it is below [`FAR`].
    pub(crate) fn lower_bound(
        &mut self,
        start: NodeId,
        interrupt: Interrupt,
    ) -> Result<Option<Cost>, Interrupted> {
        self.potential.grow(&self.roads, start, FAR, interrupt)?;
        let estimate = self.potential.estimate(start);
        Ok((estimate < FAR || self.may_saturate()).then_some(estimate.into()))
    }

    /// The same without growing the tree, so it may be lower.
    #[inline]
    pub(crate) fn estimate(&self, start: NodeId) -> Length {
        self.potential.estimate(start)
    }

    /// A shortest route from `start` if it weighs less than `cutoff`. It is a simple path, or from
    /// the goal itself a simple cycle of at least one edge, which takes no edge twice.
    pub(crate) fn route(
        &mut self,
        finder: &mut PathFinder,
        start: NodeId,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Route>, Interrupted> {
        if start == self.goal() {
            return self.cycle(finder, cutoff, interrupt);
        }
        let (branch, length) = match self.known_length(start, interrupt)? {
            Some(length) => (Vec::new(), length),
            None => {
                let limit = Length::try_from(cutoff).unwrap_or(FAR);
                let Self { roads, potential, trunk, .. } = self;
                let goal = potential.target();
                let joins =
                    |node, estimate| node == goal || trunk.length_from(node) == Some(estimate);
                let found = finder.find_until(roads, start, potential, limit, joins, interrupt)?;
                if found.length == FAR && self.may_saturate() {
                    let route = route_of_any_weight(&self.roads, start, self.goal());
                    return Ok(route.filter(|route| route.1 < cutoff));
                }
                finder.teach(&mut self.potential, found.length);
                let Some(edges) = found.path else { return Ok(None) };
                (edges, found.length)
            }
        };
        let edges = self.trunk.complete(&self.roads, start, branch, length);
        Ok(Some((edges, length.into())).filter(|route| route.1 < cutoff))
    }

    /// A shortest cycle through the goal: the best of a first edge and a way back without it.
    fn cycle(
        &mut self,
        finder: &mut PathFinder,
        mut cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Route>, Interrupted> {
        let (roads, mut best) = (self.roads.clone(), None);
        let mut exits = roads.graph.row(self.goal(), Direction::Forward).to_vec();
        exits.retain(|&(edge, _)| roads.is_open(edge));
        exits.sort_by_key(|&(edge, _)| roads.graph.weight(edge));
        for (first, next) in exits {
            let weight = Cost::from(roads.graph.weight(first));
            let Some(left) = cutoff.checked_sub(weight) else { break };
            let avoided = (&FxHashSet::default(), &[first][..]);
            if let Detour::Route(back) = self.detour(finder, next, avoided, left, interrupt)? {
                cutoff = weight + back.1;
                best = Some(([vec![first], back.0].concat(), cutoff));
            }
        }
        Ok(best)
    }

    /// Looks for a shortest path from `start` that weighs less than `cutoff`, passes none of the
    /// `nodes` and takes none of the `edges`.
    pub(super) fn detour(
        &mut self,
        finder: &mut PathFinder,
        start: NodeId,
        (nodes, edges): (&FxHashSet<NodeId>, &[EdgeId]),
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Detour, Interrupted> {
        let limit = Length::try_from(cutoff).unwrap_or(FAR);
        // The potential is grown first, so that it never sees what is avoided.
        self.potential.grow(&self.roads, start, limit, interrupt)?;
        let metric = Avoiding { roads: &self.roads, nodes, edges };
        let found = finder.find(&metric, start, &mut self.potential, limit, interrupt)?;
        if found.length < FAR {
            let cost = found.length.into();
            return Ok(found
                .path
                .map_or(Detour::AtLeast(cost), |path| Detour::Route((path, cost))));
        } else if !self.may_saturate() {
            return Ok(Detour::None);
        }
        let mut roads = self.roads.clone();
        let passed = nodes.iter().filter(|&&node| node != self.goal());
        let at_nodes = passed.flat_map(|&node| self.roads.graph.in_edges(node).map(|arc| arc.0));
        at_nodes.chain(edges.to_vec()).for_each(|edge| _ = roads.closed.set(edge.index(), true));
        Ok(match route_of_any_weight(&roads, start, self.goal()) {
            Some(route) if route.1 < cutoff => Detour::Route(route),
            Some((_, cost)) => Detour::AtLeast(cost),
            None => Detour::None,
        })
    }

    /// Like [`route`](Self::route), to any goal. If the tree's own is too far from that to be of
    /// use, it becomes the tree's own.
    pub(crate) fn route_to(
        &mut self,
        finder: &mut PathFinder,
        (start, goal): (NodeId, NodeId),
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Route>, Interrupted> {
        if goal != self.goal() {
            if let Some(route) = self.route_to_moved_goal(finder, (start, goal), interrupt) {
                return Ok(Some(route).filter(|route| route.1 < cutoff));
            }
            *self = Self::new(&self.roads.graph, &self.roads.closed, goal);
        }
        self.route(finder, start, cutoff, interrupt)
    }

    /// A potential guides A* rightly to any node, and well to one near its target. `None` if it
    /// finds no route soon.
    fn route_to_moved_goal(
        &mut self,
        finder: &mut PathFinder,
        (start, goal): (NodeId, NodeId),
        interrupt: Interrupt,
    ) -> Option<Route> {
        let Self { roads, potential, moved, .. } = self;
        if start == goal {
            return None;
        }
        let spent = moved.as_ref().map_or(0, |moved| moved.spent);
        moved.take_if(|moved| moved.goal != goal);
        let new = || MovedGoal { goal, trunk: Trunk::default(), is_shortest: false, spent };
        let moved = moved.get_or_insert_with(new);
        let (branch, length) = match moved.trunk.length_from(start).filter(|_| moved.is_shortest) {
            Some(length) => (Vec::new(), length),
            None => {
                let gap = potential.estimate(goal);
                let mut left = potential.settled().checked_sub(spent)?;
                if gap >= potential.estimate(start) / 4 {
                    return None;
                }
                let (before, ends) = (finder.work(), |node, _| node == goal);
                let gives_up = &mut || {
                    left = left.saturating_sub(POLL_INTERVAL);
                    left == 0 || interrupt()
                };
                let found = finder.find_until(roads, start, potential, FAR, ends, gives_up).ok()?;
                moved.spent += finder.work() - before;
                (found.path?, found.length - gap)
            }
        };
        moved.is_shortest = true;
        Some((moved.trunk.complete(roads, start, branch, length), length.into()))
    }

    /// How many nodes the tree has settled since it was last measured afresh.
    #[cfg(test)]
    pub(crate) fn settled(&self) -> usize {
        self.potential.settled()
    }

    /// The distance from `start`, if the trunk leads there and meets the lower bound.
    fn known_length(
        &mut self,
        start: NodeId,
        interrupt: Interrupt,
    ) -> Result<Option<Length>, Interrupted> {
        let Some(length) = self.trunk.length_from(start) else { return Ok(None) };
        self.potential.grow(&self.roads, start, length, interrupt)?;
        Ok((length == self.potential.estimate(start)).then_some(length))
    }

    /// Whether a route can be too long for a [`Length`].
    fn may_saturate(&mut self) -> bool {
        let graph = &self.roads.graph;
        let total = || graph.edge_ids().map(|edge| Cost::from(graph.weight(edge))).sum();
        *self.total_weight.get_or_insert_with(total) >= Cost::from(FAR)
    }
}

/// The slower way to a shortest path, for those that are too long for a [`Length`].
fn route_of_any_weight(roads: &Snapshot, start: NodeId, goal: NodeId) -> Option<Route> {
    let tree = DistanceTree::new(&roads.graph, goal, Direction::Backward, &roads.closed);
    Some((tree.path(&roads.graph, start).collect(), tree.distance(start)?))
}
