//! A persistent dominator tree with bridges.

mod semi_nca;

use std::collections::BTreeSet;

use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Paged};

/// A node whose reachability, immediate dominator or bridge an update changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) node: NodeId,
    pub(crate) was_reached: bool,
    pub(crate) old_idom: Option<NodeId>,
}

/// Counters of the work done.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Work {
    pub(crate) nodes_visited: u64,
    pub(crate) repairs: u64,
    pub(crate) rebuilds: u64,
}

#[derive(Clone, Copy, PartialEq)]
struct Entry {
    idom: Option<NodeId>,
    bridge: Option<EdgeId>,
    rank: usize,
}

/// The dominators and bridges of the open edges, seen from one root.
#[derive(Clone)]
pub(crate) struct DominatorTree {
    root: NodeId,
    direction: Direction,
    closed: Bits,
    known_edges: usize,
    entries: Paged<Option<Entry>, 32>,
}

impl DominatorTree {
    pub(crate) fn new(
        graph: &Graph,
        root: NodeId,
        direction: Direction,
        closed: &Bits,
        work: &mut Work,
    ) -> Self {
        let mut tree = Self {
            root,
            direction,
            closed: closed.clone(),
            known_edges: graph.edge_count(),
            entries: Paged::new(None),
        };
        tree.rebuild(graph, work);
        tree
    }

    pub(crate) fn close(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Change> {
        self.update(graph, edges, true, work)
    }

    pub(crate) fn reopen(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Change> {
        self.update(graph, edges, false, work)
    }

    fn update(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        closed: bool,
        work: &mut Work,
    ) -> Vec<Change> {
        for edge in self.known_edges..graph.edge_count() {
            self.closed.set(edge, true);
        }
        self.known_edges = graph.edge_count();
        for edge in edges {
            self.closed.set(edge.index(), closed);
        }
        self.rebuild(graph, work)
    }

    fn rebuild(&mut self, graph: &Graph, work: &mut Work) -> Vec<Change> {
        let old = self.clone();
        self.entries = semi_nca::build(graph, self.root, self.direction, |edge| old.is_open(edge));
        work.rebuilds += 1;
        work.nodes_visited += self.reached().count() as u64;
        let facts = |tree: &Self, node| (tree.reaches(node), tree.idom(node), tree.bridge(node));
        let nodes = self.entries.differences(&old.entries).into_iter().map(NodeId::new);
        nodes
            .filter(|&node| facts(self, node) != facts(&old, node))
            .map(|node| Change { node, was_reached: old.reaches(node), old_idom: old.idom(node) })
            .collect()
    }

    pub(crate) fn is_open(&self, edge: EdgeId) -> bool {
        edge.index() < self.known_edges && !self.closed.contains(edge.index())
    }

    pub(crate) fn reaches(&self, node: NodeId) -> bool {
        self.entries.get(node.index()).is_some()
    }

    pub(crate) fn reached(&self) -> impl Iterator<Item = NodeId> {
        self.entries.written().filter_map(|(index, entry)| entry.map(|_| NodeId::new(index)))
    }

    pub(crate) fn idom(&self, node: NodeId) -> Option<NodeId> {
        self.entries.get(node.index()).as_ref()?.idom
    }

    pub(crate) fn bridge(&self, node: NodeId) -> Option<EdgeId> {
        self.entries.get(node.index()).as_ref()?.bridge
    }

    pub(crate) fn dominates(&self, above: NodeId, below: NodeId) -> bool {
        let rank = |node: NodeId| self.entries.get(node.index()).map(|entry| entry.rank);
        let mut chain = std::iter::successors(Some(below), |&node| self.idom(node));
        self.reaches(above) && chain.find(|&node| rank(node) <= rank(above)) == Some(above)
    }

    /// The nodes that gained (after `close`) or lost (after `reopen`) a node to dominate.
    pub(crate) fn shifted(&self, changes: &[Change]) -> Vec<NodeId> {
        let old: rustc_hash::FxHashMap<_, _> =
            changes.iter().map(|change| (change.node, change.old_idom)).collect();
        let mut found = BTreeSet::new();
        let moved = changes.iter().filter(|change| change.was_reached && self.reaches(change.node));
        let mut stack: Vec<_> =
            moved.flat_map(|change| [change.old_idom, self.idom(change.node)]).flatten().collect();
        while let Some(node) = stack.pop() {
            if found.insert(node) {
                stack.extend(self.idom(node).into_iter().chain(old.get(&node).copied().flatten()));
            }
        }
        found.into_iter().collect()
    }
}
