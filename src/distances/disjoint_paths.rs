//! Paths between two nodes that share no edge, or no inner node, and together weigh the least.
//!
//! This is a minimum-cost flow with capacities of one, found by successive shortest paths
//! (Suurballe, 1974). Each new path is a shortest one in the *residual graph*, in which an arc that
//! carries flow can only be taken backward, for a refund. Potentials keep those refunds from making
//! any length negative, so each path takes one run of Dijkstra's algorithm.
//!
//! The residual graph is never built. Where paths may not share a node, that node is two *states*:
//! an entry, and an exit that only one path can reach from it.

use fixedbitset::FixedBitSet;

use super::dijkstra::Dijkstra;
use super::metric::{Interrupt, Interrupted, POLL_INTERVAL};
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId, Weight};

/// In place of an edge, the step between the two states of a node.
const WITHIN_A_NODE: usize = 2 * Graph::MAX_SIZE;

/// The cheapest paths that were found so far.
pub(crate) struct DisjointPaths<'a, W> {
    graph: &'a Graph,
    /// `None` for an edge that may not be used.
    weight: W,
    source: NodeId,
    splits_nodes: bool,
    sink: NodeId,
    cost: Cost,
    /// The arcs that carry flow. Both arcs of a two-way edge may, if it weighs nothing.
    carrying: FixedBitSet,
    /// How many of those enter each node.
    inflow: Vec<u32>,
    /// An arc's reduced cost is its cost, less this at its tail, plus this at its head.
    potentials: Vec<Cost>,
    search: Dijkstra<Cost>,
}

fn arc(edge: EdgeId, tail: NodeId, head: NodeId) -> usize {
    2 * edge.index() + usize::from(tail > head)
}

impl<'a, W: Fn(EdgeId) -> Option<Weight>> DisjointPaths<'a, W> {
    /// No paths yet. They will share no edge, and unless they may `share_nodes`, no node but their
    /// two ends.
    pub(crate) fn new(
        graph: &'a Graph,
        weight: W,
        [source, sink]: [NodeId; 2],
        share_nodes: bool,
    ) -> Self {
        let states = graph.node_count() << usize::from(!share_nodes);
        Self {
            graph,
            weight,
            source,
            splits_nodes: !share_nodes,
            sink,
            cost: 0,
            carrying: FixedBitSet::with_capacity(2 * graph.edge_count()),
            inflow: vec![0; graph.node_count()],
            potentials: vec![0; states],
            search: Dijkstra::new(states),
        }
    }

    /// The edges of so many paths, if their whole weight is below `cutoff`.
    pub(crate) fn solve(
        mut self,
        count: usize,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<Vec<EdgeId>>, Interrupted> {
        for _ in 0..count {
            if !self.find_path(cutoff, interrupt)? {
                return Ok(None);
            }
            self.augment();
        }
        Ok(Some((0..count).flat_map(|_| self.take_path()).collect()))
    }

    fn entry(&self, node: NodeId) -> usize {
        node.index() << usize::from(self.splits_nodes)
    }

    fn exit(&self, node: NodeId) -> usize {
        self.entry(node) + usize::from(self.splits_nodes)
    }

    fn node(&self, state: usize) -> NodeId {
        NodeId::new(state >> usize::from(self.splits_nodes))
    }

    /// Searches the residual graph, and says whether one more path keeps the cost below `cutoff`.
    fn find_path(&mut self, cutoff: Cost, interrupt: Interrupt) -> Result<bool, Interrupted> {
        let (first, last) = (self.exit(self.source), self.entry(self.sink));
        self.search.restart(self.potentials.len());
        self.search.start(first, 0);
        let mut settled = 0usize;
        while let Some((state, distance)) = self.search.settle() {
            let added = (distance + self.potentials[first]).saturating_sub(self.potentials[last]);
            if self.cost + added >= cutoff {
                break;
            } else if state == last {
                self.cost += added;
                return Ok(true);
            } else if settled.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
            settled += 1;
            self.expand(state, distance);
        }
        Ok(false)
    }

    fn expand(&mut self, state: usize, distance: Cost) {
        let (graph, node, own) = (self.graph, self.node(state), self.potentials[state]);
        let step = |paths: &mut Self, to: usize, arc, (cost, refund): (Weight, Weight)| {
            let reduced = Cost::from(cost) + paths.potentials[to] - own - Cost::from(refund);
            paths.search.relax(to, distance + reduced, arc);
        };
        let is_entered = self.inflow[node.index()] > 0;
        // A path passes a free node from its entry to its exit, and undoes a passage the other way.
        if self.splits_nodes
            && is_entered == (state == self.exit(node))
            && node != self.source
            && node != self.sink
        {
            step(self, state ^ 1, WITHIN_A_NODE, (0, 0));
        }
        if state == self.exit(node) {
            for &(edge, head) in graph.row(node, Direction::Forward) {
                let arc = arc(edge, node, head);
                if !self.carrying[arc]
                    && head != node
                    && let Some(weight) = (self.weight)(edge)
                {
                    step(self, self.entry(head), arc, (weight, 0));
                }
            }
        }
        if state == self.entry(node) && is_entered {
            for &(edge, tail) in graph.row(node, Direction::Backward) {
                let arc = arc(edge, tail, node);
                if self.carrying[arc]
                    && let Some(weight) = (self.weight)(edge)
                {
                    step(self, self.exit(tail), arc, (0, weight));
                }
            }
        }
    }

    /// Sends one more unit along the path that the last search found.
    fn augment(&mut self) {
        let mut state = self.entry(self.sink);
        let radius = self.search.distance(state);
        for reached in self.search.reached() {
            self.potentials[reached] += radius.saturating_sub(self.search.distance(reached));
        }
        while let Some(arc) = self.search.last_arc(state) {
            if arc == WITHIN_A_NODE {
                state ^= 1;
                continue;
            }
            let node = self.node(state);
            let before = self.graph.other_end(EdgeId::new(arc / 2), node);
            if self.carrying[arc] {
                self.inflow[before.index()] -= 1;
                state = self.entry(before);
            } else {
                self.inflow[node.index()] += 1;
                state = self.exit(before);
            }
            self.carrying.toggle(arc);
        }
    }

    /// Takes one path out of the flow. It may hold a loop that weighs nothing.
    fn take_path(&mut self) -> Vec<EdgeId> {
        let (mut path, mut node) = (Vec::new(), self.sink);
        while node != self.source {
            let carries = |&(edge, tail): &(EdgeId, NodeId)| {
                let is_cancelled = self.carrying[arc(edge, node, tail)];
                self.carrying[arc(edge, tail, node)] && !is_cancelled
            };
            let (edge, tail) = self.graph.in_edges(node).find(carries).expect("flow is conserved");
            self.carrying.remove(arc(edge, tail, node));
            path.push(edge);
            node = tail;
        }
        path.reverse();
        path
    }
}
