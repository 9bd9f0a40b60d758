//! Parts for the working copy of a graph that a solver makes for itself.
//!
//! A copy has *vertices*, and *arcs* or *links*, numbered apart from the nodes and edges of the
//! graph.

use std::ops::{Index, IndexMut};

use crate::graph::Numbered;

macro_rules! local_index {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(super) struct $name(u32);

        impl Numbered for $name {
            const FIRST: Self = Self(0);

            #[inline]
            fn number(self) -> usize {
                self.index()
            }
        }

        impl $name {
            #[inline]
            pub(super) const fn new(index: usize) -> Self {
                debug_assert!(index <= u32::MAX as usize);
                Self(index as u32)
            }

            #[inline]
            pub(super) fn index(self) -> usize {
                self.0 as usize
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
    /// A one-way edge of a working copy.
    ArcId
}

local_index! {
    /// A two-way edge of a working copy.
    LinkId
}

/// The places of the bits that are set.
pub(super) fn members(set: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.checked_sub(1)?));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}
