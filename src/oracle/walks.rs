//! Plain searches of max(G).

use std::collections::VecDeque;

use super::Pruning;
use crate::graph::{Direction, Edge, EdgeId, Graph, NodeId, Sum};
use crate::kernel::Presence;

/// The edges that are not out, followed from one root in one direction.
pub(super) struct Walk {
    root: NodeId,
    next: Vec<Vec<(EdgeId, NodeId)>>,
    /// The last step of a path to each reached node but the root.
    arrival: Vec<Option<(EdgeId, NodeId)>>,
}

/// What every path to one node has, in travel order.
pub(super) struct Cuts {
    pub(super) nodes: Vec<NodeId>,
    pub(super) edges: Vec<EdgeId>,
}

impl Walk {
    pub(super) fn new(
        graph: &Graph,
        pruning: &Pruning,
        root: NodeId,
        direction: Direction,
    ) -> Self {
        Self::over(graph, pruning, root, |edge| graph.arcs_along(edge.id, direction))
    }

    /// A walk that takes each edge by these `arcs`.
    pub(super) fn over<I: IntoIterator<Item = (NodeId, NodeId)>>(
        graph: &Graph,
        pruning: &Pruning,
        root: NodeId,
        arcs: impl Fn(Edge) -> I,
    ) -> Self {
        let mut next = vec![Vec::new(); graph.node_count()];
        for edge in graph.edges().filter(|edge| pruning.edge(edge.id) != Presence::Out) {
            arcs(edge).into_iter().for_each(|(near, far)| next[near.index()].push((edge.id, far)));
        }
        let mut arrival = vec![None; graph.node_count()];
        let mut queue = VecDeque::from([root]);
        while let Some(node) = queue.pop_front() {
            for &(edge, far) in &next[node.index()] {
                if far != root && arrival[far.index()].is_none() {
                    arrival[far.index()] = Some((edge, node));
                    queue.push_back(far);
                }
            }
        }
        Self { root, next, arrival }
    }

    pub(super) fn reaches(&self, node: NodeId) -> bool {
        node == self.root || self.arrival[node.index()].is_some()
    }

    /// Takes one path and goes along it, noting how far ahead the ways round it have got.
    /// What no way round gets past is on every path.
    pub(super) fn cuts(&self, target: NodeId) -> Option<Cuts> {
        if !self.reaches(target) {
            return None;
        }
        let back = |&(_, node): &(EdgeId, NodeId)| self.arrival[node.index()];
        let mut path: Vec<_> = std::iter::successors(self.arrival[target.index()], back).collect();
        path.reverse();
        let mut place = vec![None; self.next.len()];
        for (at, node) in path.iter().map(|&(_, node)| node).chain([target]).enumerate() {
            place[node.index()] = Some(at);
        }
        let mut cuts = Cuts { nodes: Vec::new(), edges: Vec::new() };
        let (mut explored, mut furthest) = (vec![false; self.next.len()], 0);
        for (at, &(step, node)) in path.iter().enumerate() {
            if furthest <= at {
                cuts.nodes.push(node);
            }
            let mut stack = vec![node];
            while let Some(node) = stack.pop() {
                for &(_, far) in self.next[node.index()].iter().filter(|&&(edge, _)| edge != step) {
                    match place[far.index()] {
                        Some(ahead) => furthest = furthest.max(ahead),
                        None if !std::mem::replace(&mut explored[far.index()], true) => {
                            stack.push(far)
                        }
                        None => {}
                    }
                }
            }
            if furthest <= at {
                cuts.edges.push(step);
            }
        }
        cuts.nodes.push(target);
        Some(cuts)
    }

    /// The edges whose far end is on every path to their near end, with that far end.
    ///
    /// Dominators are the greatest solution of "a node's dominators are itself and those common to
    /// its predecessors", found by iteration as Cooper, Harvey and Kennedy describe.
    pub(super) fn back_edges(&self) -> Vec<(EdgeId, NodeId)> {
        // In breadth-first order a dominator comes before what it dominates.
        let mut order = vec![self.root];
        let mut rank = vec![0; self.next.len()];
        let mut above = vec![0];
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            for &(edge, far) in &self.next[node.index()] {
                if self.arrival[far.index()] == Some((edge, node)) {
                    rank[far.index()] = order.len();
                    order.push(far);
                    above.push(done);
                }
            }
            done += 1;
        }
        let steps = order.iter().flat_map(|near| {
            self.next[near.index()].iter().map(move |&(edge, far)| (edge, near, far))
        });
        let steps: Vec<_> =
            steps.map(|(edge, near, far)| (edge, rank[near.index()], rank[far.index()])).collect();
        let common = |above: &[usize], mut a: usize, mut b: usize| {
            while a != b {
                if a > b { a = above[a] } else { b = above[b] }
            }
            a
        };
        loop {
            let before = above.clone();
            for &(_, near, far) in &steps {
                above[far] = common(&above, above[far], near);
            }
            if above == before {
                break;
            }
        }
        let back = steps.into_iter().filter(|&(_, near, far)| common(&above, near, far) == far);
        back.map(|(edge, _, far)| (edge, order[far])).collect()
    }

    /// Shortest distances, by relaxing edges until none improves anything (Bellman and Ford).
    /// `length` is given each edge with its near end and its far one.
    pub(super) fn distances(
        &self,
        length: impl Fn(EdgeId, NodeId, NodeId) -> Sum,
    ) -> Vec<Option<Sum>> {
        let (mut distances, mut queued) =
            (vec![None; self.next.len()], vec![false; self.next.len()]);
        distances[self.root.index()] = Some(0);
        let mut queue = VecDeque::from([self.root]);
        while let Some(node) = queue.pop_front() {
            queued[node.index()] = false;
            for &(edge, far) in &self.next[node.index()] {
                let through =
                    distances[node.index()].map(|distance| distance + length(edge, node, far));
                if distances[far.index()].is_none() || through < distances[far.index()] {
                    distances[far.index()] = through;
                    if !std::mem::replace(&mut queued[far.index()], true) {
                        queue.push_back(far);
                    }
                }
            }
        }
        distances
    }
}
