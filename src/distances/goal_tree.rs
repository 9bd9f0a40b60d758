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
//!
//! D* Lite (Koenig and Likhachev, 2002) corrects every distance that a closure raises, and needs
//! coordinates to keep those few. Correcting only what a search from the start has met is Koenig
//! and Likhachev's Adaptive A* (2005). As in Hernández, Baier and Asín's multipath variant (2014),
//! the search ends where it joins what is left of the last route.

use rustc_hash::FxHashMap;

use super::{
    DistanceTree, FAR, Interrupt, Interrupted, Length, Metric, PathFinder, Potential, Snapshot,
};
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
    /// At least the sum of all weights, once that has been needed.
    total_weight: Option<Cost>,
}

impl GoalTree {
    /// Measures nothing yet.
    pub(crate) fn new(graph: &Graph, closed: &Bits, goal: NodeId) -> Self {
        let roads = Snapshot::of(graph, closed);
        let potential = Potential::new(&roads, goal);
        Self { roads, potential, trunk: Trunk::default(), total_weight: None }
    }

    pub(crate) fn goal(&self) -> NodeId {
        self.potential.target()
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
            self.trunk.cut(old.graph.ends(edge).0, edge);
            if self.potential.may_rest_on(&old, edge) {
                self.potential.mark_outdated();
            }
        }
        for &edge in changed.iter().filter(|&&edge| self.roads.has(edge)) {
            self.potential.shorten(&self.roads, edge);
            self.total_weight.iter_mut().for_each(|total| *total += Cost::from(graph.weight(edge)));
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
    /// the goal itself a simple cycle of at least one edge.
    pub(crate) fn route(
        &mut self,
        finder: &mut PathFinder,
        start: NodeId,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Route>, Interrupted> {
        let (mut edges, length) = match self.known_length(start, interrupt)? {
            Some(length) => (Vec::new(), length),
            None => {
                let limit = Length::try_from(cutoff).unwrap_or(FAR);
                let Self { roads, potential, trunk, .. } = self;
                let joins = |node, estimate| trunk.length_from(node) == Some(estimate);
                let found = finder.find_until(roads, start, potential, limit, joins, interrupt)?;
                if found.length == FAR && self.may_saturate() {
                    return Ok(self.route_of_any_weight(start).filter(|route| route.1 < cutoff));
                }
                finder.teach(&mut self.potential, found.length);
                let Some(edges) = found.path else { return Ok(None) };
                (edges, found.length)
            }
        };
        let join = edges.last().map_or(start, |&edge| self.roads.graph.ends(edge).1);
        let fresh = edges.len();
        edges.extend(self.trunk.edges_from(join));
        // The first edge of a cycle leaves the goal, where the trunk ends.
        let skipped = usize::from(start == self.goal());
        self.trunk.graft(&self.roads, join, &edges[skipped..fresh]);
        Ok(Some((edges, length.into())).filter(|route| route.1 < cutoff))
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

    /// The slower way, for routes that are.
    fn route_of_any_weight(&self, start: NodeId) -> Option<Route> {
        let (Snapshot { graph, closed }, goal) = (&self.roads, self.goal());
        let tree = DistanceTree::new(graph, goal, Direction::Backward, closed);
        if start != goal {
            return Some((tree.path(graph, start).collect(), tree.distance(start)?));
        }
        let open = graph.out_edges(start).filter(|(edge, _)| !closed.contains(edge.index()));
        let through = |(edge, head)| {
            Some((tree.distance(head)? + Cost::from(graph.weight(edge)), edge, head))
        };
        let (cost, first, next) = open.filter_map(through).min()?;
        Some((std::iter::once(first).chain(tree.path(graph, next)).collect(), cost))
    }
}

/// What is left unchanged of the last route, from the goal outwards.
#[derive(Clone, Default)]
struct Trunk {
    edges: Vec<EdgeId>,
    /// The tail of each edge, and how far the trunk leads from there.
    tails: Vec<(NodeId, Length)>,
    places: FxHashMap<NodeId, usize>,
}

impl Trunk {
    fn length_from(&self, node: NodeId) -> Option<Length> {
        self.places.get(&node).map(|&place| self.tails[place].1)
    }

    /// How many edges lead from `node`, which is on the trunk or is the goal.
    fn edge_count_from(&self, node: NodeId) -> usize {
        self.places.get(&node).map_or(0, |place| place + 1)
    }

    fn edges_from(&self, node: NodeId) -> impl Iterator<Item = EdgeId> {
        self.edges[..self.edge_count_from(node)].iter().rev().copied()
    }

    /// Drops `edge`, if the trunk has it, and all that lies before it.
    fn cut(&mut self, tail: NodeId, edge: EdgeId) {
        if let Some(&place) = self.places.get(&tail).filter(|&&place| self.edges[place] == edge) {
            self.truncate(place);
        }
    }

    /// Replaces what lies before `join` with `branch`, which leads to it.
    fn graft(&mut self, roads: &Snapshot, join: NodeId, branch: &[EdgeId]) {
        if !branch.is_empty() {
            self.truncate(self.edge_count_from(join));
        }
        for &edge in branch.iter().rev() {
            let (tail, beyond) = (roads.graph.ends(edge).0, self.tails.last().map_or(0, |t| t.1));
            self.places.insert(tail, self.edges.len());
            self.edges.push(edge);
            self.tails.push((tail, beyond + roads.length(edge)));
        }
    }

    fn truncate(&mut self, len: usize) {
        self.edges.truncate(len);
        self.tails.drain(len..).for_each(|(tail, _)| _ = self.places.remove(&tail));
    }
}
