//! Who is next to whom, in one direction.

use std::ops::Range;

use super::{EdgeId, NodeId};

/// Compressed rows: the edges at each node with their other ends, in the order of their ids.
pub(super) struct Adjacency {
    starts: Vec<u32>,
    entries: Vec<(EdgeId, NodeId)>,
}

impl Adjacency {
    /// Lists each arc at its `near` end.
    pub(super) fn new(
        node_count: usize,
        arcs: impl Iterator<Item = (EdgeId, NodeId, NodeId)> + Clone,
    ) -> Self {
        let mut starts = vec![0u32; node_count + 1];
        arcs.clone().for_each(|(_, near, _)| starts[near.index() + 1] += 1);
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut next = starts.clone();
        let mut entries = vec![(EdgeId::FIRST, NodeId::FIRST); starts[node_count] as usize];
        arcs.for_each(|(edge, near, far)| {
            entries[next[near.index()] as usize] = (edge, far);
            next[near.index()] += 1;
        });
        Self { starts, entries }
    }

    #[inline]
    pub(super) fn at(&self, node: NodeId) -> &[(EdgeId, NodeId)] {
        &self.entries[self.span(node)]
    }

    /// Where the row of `node` lies among all the [`edges`](Self::edges).
    #[inline]
    pub(super) fn span(&self, node: NodeId) -> Range<usize> {
        match self.starts.get(node.index()..node.index() + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    /// Row after row.
    pub(super) fn edges(&self) -> impl Iterator<Item = EdgeId> {
        self.entries.iter().map(|&(edge, _)| edge)
    }
}
