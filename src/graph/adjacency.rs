//! Who is next to whom, in one direction.

use std::ops::Range;

use super::{EdgeId, NodeId};

/// The id of a node or an edge, in a graph or in a solver's working copy.
pub(crate) trait Numbered: Copy {
    const FIRST: Self;

    fn number(self) -> usize;
}

impl Numbered for NodeId {
    const FIRST: Self = Self::FIRST;

    #[inline]
    fn number(self) -> usize {
        self.index()
    }
}

impl Numbered for EdgeId {
    const FIRST: Self = Self::FIRST;

    #[inline]
    fn number(self) -> usize {
        self.index()
    }
}

/// Compressed rows: the edges at each node with their other ends, in the order given.
#[derive(Clone)]
pub(crate) struct Adjacency<E = EdgeId, N = NodeId> {
    starts: Vec<u32>,
    entries: Vec<(E, N)>,
}

impl<E: Numbered, N: Numbered> Adjacency<E, N> {
    /// Lists each arc at its `near` end.
    pub(crate) fn new(node_count: usize, arcs: impl Iterator<Item = (E, N, N)> + Clone) -> Self {
        let mut starts = vec![0u32; node_count + 1];
        arcs.clone().for_each(|(_, near, _)| starts[near.number() + 1] += 1);
        for node in 0..node_count {
            starts[node + 1] += starts[node];
        }
        let mut next = starts.clone();
        let mut entries = vec![(E::FIRST, N::FIRST); starts[node_count] as usize];
        arcs.for_each(|(edge, near, far)| {
            entries[next[near.number()] as usize] = (edge, far);
            next[near.number()] += 1;
        });
        Self { starts, entries }
    }

    #[inline]
    pub(crate) fn at(&self, node: N) -> &[(E, N)] {
        &self.entries[self.span(node)]
    }

    /// Where the row of `node` lies among all the [`edges`](Self::edges).
    #[inline]
    pub(super) fn span(&self, node: N) -> Range<usize> {
        match self.starts.get(node.number()..node.number() + 2) {
            Some(&[start, end]) => start as usize..end as usize,
            _ => 0..0,
        }
    }

    /// Row after row.
    pub(super) fn edges(&self) -> impl Iterator<Item = E> {
        self.entries.iter().map(|&(edge, _)| edge)
    }
}
