//! A graph and its closed edges, kept to be compared with a later or earlier version.

use super::metric::{FAR, Length, Metric};
use crate::graph::{EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// As a [`Metric`], an open edge is as long as it weighs. Cloning is O(1).
#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) graph: Graph,
    pub(crate) closed: Bits,
}

impl Snapshot {
    pub(crate) fn of(graph: &Graph, closed: &Bits) -> Self {
        Self { graph: graph.clone(), closed: closed.clone() }
    }

    /// The edges that are closed, present or weighted otherwise in `other`, or `None` if that is
    /// no version of the same graph. The cost follows their number. There may be repeats, and
    /// edges that either graph lacks.
    pub(crate) fn differences(&self, other: &Self) -> Option<Vec<EdgeId>> {
        let mut edges = other.graph.edited_edges(&self.graph)?;
        edges.extend(self.closed.differences(&other.closed).into_iter().map(EdgeId::new));
        Some(edges)
    }

    /// The edges that were closed, reopened, added or reweighted on the way to `later`, or `None`
    /// if it takes more than that to get there.
    pub(crate) fn changes(&self, later: &Self) -> Option<Vec<EdgeId>> {
        let mut edges = self.differences(later)?;
        // After an undo, an added edge may be gone, or its id may name another.
        let survives = |&edge: &EdgeId| !self.has(edge) || self.shares(edge, later);
        if later.graph.node_count() < self.graph.node_count() || !edges.iter().all(survives) {
            return None;
        }
        edges.retain(|&edge| later.has(edge));
        Some(edges)
    }

    /// Whether `edge`, which this graph has, leads the same ways in `other`.
    pub(super) fn shares(&self, edge: EdgeId, other: &Self) -> bool {
        other.has(edge) && self.graph.arcs(edge).eq(other.graph.arcs(edge))
    }

    pub(super) fn has(&self, edge: EdgeId) -> bool {
        edge.index() < self.graph.edge_count()
    }
}

impl Metric for Snapshot {
    #[inline]
    fn graph(&self) -> &Graph {
        &self.graph
    }

    #[inline]
    fn length(&self, edge: EdgeId) -> Length {
        if self.closed.contains(edge.index()) { FAR } else { self.graph.weight(edge) }
    }

    #[inline]
    fn is_open(&self, edge: EdgeId) -> bool {
        !self.closed.contains(edge.index())
    }

    #[inline]
    fn lengths_into(&self, node: NodeId) -> Option<&[Length]> {
        self.graph.weights_into(node)
    }
}
