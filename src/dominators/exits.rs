//! The exits of each subtree.
//!
//! An exit leads from strictly below its owner to a sibling of its owner. With the exits listed,
//! a repair steps over a subtree, however large, without entering it.

use super::{NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};
use crate::persistent::Paged;

#[derive(Clone, Copy, PartialEq)]
struct Listing {
    owner: NodeId,
    previous: EdgeId,
    next: EdgeId,
}

const UNLISTED: Listing = Listing { owner: NO_NODE, previous: NO_EDGE, next: NO_EDGE };

/// A doubly linked list of edges for each owner. Most edges are in none and take no memory.
#[derive(Clone)]
pub(super) struct Exits {
    first: Paged<EdgeId, 32>,
    listings: Paged<Listing, 8>,
}

impl Default for Exits {
    fn default() -> Self {
        Self { first: Paged::new(NO_EDGE), listings: Paged::new(UNLISTED) }
    }
}

impl Exits {
    #[inline]
    pub(super) fn owner(&self, edge: EdgeId) -> Option<NodeId> {
        Some(self.listings.get(edge.index()).owner).filter(|&owner| owner != NO_NODE)
    }

    pub(super) fn of(&self, owner: NodeId) -> impl Iterator<Item = EdgeId> {
        let listed = |edge: EdgeId| (edge != NO_EDGE).then_some(edge);
        let first = listed(*self.first.get(owner.index()));
        std::iter::successors(first, move |edge| listed(self.listings.get(edge.index()).next))
    }

    /// Every exit, in order.
    pub(super) fn all(&self) -> impl Iterator<Item = EdgeId> {
        let listed = self.listings.written().filter(|(_, listing)| listing.owner != NO_NODE);
        listed.map(|(index, _)| EdgeId::new(index))
    }

    /// Makes `edge` an exit of `owner`, or of nobody. Writes nothing if it is so already.
    pub(super) fn set_owner(&mut self, edge: EdgeId, owner: Option<NodeId>) {
        let old = *self.listings.get(edge.index());
        if old.owner == owner.unwrap_or(NO_NODE) {
            return;
        }
        if old.owner != NO_NODE {
            self.unlist(old);
        }
        let mut listing = UNLISTED;
        if let Some(owner) = owner {
            let next = std::mem::replace(self.first.get_mut(owner.index()), edge);
            if next != NO_EDGE {
                self.listings.get_mut(next.index()).previous = edge;
            }
            listing = Listing { owner, previous: NO_EDGE, next };
        }
        self.listings.set(edge.index(), listing);
    }

    /// Empties the list of `owner`.
    pub(super) fn disown_all(&mut self, owner: NodeId) {
        while let first = *self.first.get(owner.index())
            && first != NO_EDGE
        {
            self.set_owner(first, None);
        }
    }

    fn unlist(&mut self, Listing { owner, previous, next }: Listing) {
        if previous == NO_EDGE {
            self.first.set(owner.index(), next);
        } else {
            self.listings.get_mut(previous.index()).next = next;
        }
        if next != NO_EDGE {
            self.listings.get_mut(next.index()).previous = previous;
        }
    }
}
