//! The bounds of a set variable.

use std::fmt;

use crate::graph::{Direction, NodeId};
use crate::kernel::Presence;
use crate::persistent::Bits;

/// Where the elements of a set come from.
#[derive(Clone)]
pub(crate) enum Universe {
    Fixed(Bits),
    /// The nodes of the graph, later ones too.
    Nodes,
    /// The edges of the graph, later ones too.
    Edges,
    /// The nodes that an edge leads to from this one, by later edges too.
    Neighbours(NodeId, Direction),
}

/// What a set variable must hold and what it may hold.
#[derive(Clone)]
pub struct SetDomain {
    pub(crate) must: Bits,
    pub(crate) may: Bits,
    pub(crate) universe: Universe,
}

impl SetDomain {
    /// Whether the set holds `element`.
    pub fn element(&self, element: u32) -> Presence {
        if self.must.contains(element as usize) {
            Presence::In
        } else if self.may.contains(element as usize) {
            Presence::Open
        } else {
            Presence::Out
        }
    }

    /// The elements that the set holds in every solution, in order.
    pub fn must(&self) -> impl Iterator<Item = u32> {
        self.must.iter().map(|element| element as u32)
    }

    /// The elements that the set can hold, in order. They include those that it must.
    pub fn may(&self) -> impl Iterator<Item = u32> {
        self.may.iter().map(|element| element as u32)
    }

    /// How many elements it must hold.
    pub fn must_len(&self) -> usize {
        self.must.len()
    }

    /// How many elements it may hold.
    pub fn may_len(&self) -> usize {
        self.may.len()
    }

    /// Whether every element is decided.
    pub fn is_determined(&self) -> bool {
        self.must.len() == self.may.len()
    }
}

impl PartialEq for SetDomain {
    fn eq(&self, other: &Self) -> bool {
        self.must.differences(&other.must).is_empty() && self.may.differences(&other.may).is_empty()
    }
}

impl Eq for SetDomain {}

impl fmt::Debug for SetDomain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.must()).finish()?;
        f.write_str("..")?;
        f.debug_set().entries(self.may()).finish()
    }
}
