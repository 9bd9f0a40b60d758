//! Parts for the working copy of a graph that a solver makes for itself.
//!
//! A copy has *vertices* and *links*, numbered apart from the nodes and edges of the graph.

use std::ops::{Index, IndexMut, Range};

macro_rules! local_index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) struct $name(u32);

        impl $name {
            pub(super) const FIRST: Self = Self(0);

            #[inline]
            pub(super) fn new(index: usize) -> Self {
                debug_assert!(u32::try_from(index).is_ok());
                Self(index as u32)
            }

            #[inline]
            pub(super) fn index(self) -> usize {
                self.0 as usize
            }

            #[inline]
            pub(super) fn range(indices: Range<usize>) -> impl Iterator<Item = Self> + Clone {
                indices.map(Self::new)
            }
        }

        impl<T> Index<$name> for Vec<T> {
            type Output = T;

            #[inline]
            fn index(&self, at: $name) -> &T {
                &self[at.index()]
            }
        }

        impl<T> IndexMut<$name> for Vec<T> {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut T {
                &mut self[at.index()]
            }
        }
    };
}

local_index! {
    /// A node of a working copy.
    Vertex
}

local_index! {
    /// An edge of a working copy.
    LinkId
}

/// The links at each vertex, each with its other end.
pub(super) struct Rows {
    starts: Vec<u32>,
    entries: Vec<(LinkId, Vertex)>,
}

impl Rows {
    /// Lists each `(near, link, far)` in the row of `near`, keeping their order.
    pub(super) fn new(
        vertex_count: usize,
        items: impl Iterator<Item = (Vertex, LinkId, Vertex)> + Clone,
    ) -> Self {
        // Counting two places ahead leaves each start in its place once the rows are filled.
        let mut starts = vec![0u32; vertex_count + 2];
        items.clone().for_each(|(near, ..)| starts[near.index() + 2] += 1);
        for place in 2..starts.len() {
            starts[place] += starts[place - 1];
        }
        let mut entries = vec![Default::default(); starts[vertex_count + 1] as usize];
        items.for_each(|(near, link, far)| {
            let next = &mut starts[near.index() + 1];
            entries[*next as usize] = (link, far);
            *next += 1;
        });
        Self { starts, entries }
    }

    #[inline]
    pub(super) fn at(&self, vertex: Vertex) -> &[(LinkId, Vertex)] {
        &self.entries[self.starts[vertex] as usize..self.starts[vertex.index() + 1] as usize]
    }
}
