//! Ranks, which let a search tell that it has found a way to the root without going there.
//!
//! Distances from the root would do, but one closure changes the distance of everything behind
//! it. So each node has a *base*, its distance when the tree was built times a wide gap, and
//!
//! > rank = max(base, 1 + the least rank of a node with an open edge to it).
//!
//! The gap absorbs a detour: a closure raises only the nodes whose way round is longer than the gaps
//! allow, and those behind them keep their bases. Reopening lowers the same nodes again.
//! Ranks depend only on the bases and the open edges, so no history of updates wears them out.

use super::Entry;
use super::update::{Repair, Update};
use crate::graph::NodeId;

/// How far the bases of neighbours are apart: the room for the ranks along a detour.
const GAP: u32 = 256;

/// Bases stop here, which leaves room above for a path through the largest graph.
const TOP_BASE: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank(pub(super) u32);

impl Rank {
    pub(super) const ROOT: Self = Self(0);
    /// Also the base of a node that has not been reached since the last rebuild.
    pub(super) const UNREACHED: Self = Self(u32::MAX);

    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }

    /// Roughly how many edges lead here from a dominator of rank `lower`.
    pub(super) fn edges_from(self, lower: Self) -> u32 {
        (self.0 - lower.0) / GAP
    }

    /// The rank of a node without a base, when it is reached from a node of this rank.
    pub(super) fn first_step(self) -> Self {
        Self(self.0 + GAP).as_base().max(self.next())
    }

    /// The base of a node whose first rank this is.
    pub(super) fn as_base(self) -> Self {
        self.min(Self(TOP_BASE))
    }
}

impl Entry {
    /// The rank that this node gets through an edge from a reached node of rank `tail`.
    #[inline]
    pub(super) fn rank_through(&self, tail: Rank) -> Rank {
        match self.base {
            Rank::UNREACHED => tail.first_step(),
            base => base.max(tail.next()),
        }
    }
}

impl Update<'_> {
    /// Restores the ranks after an edge into `start` closed or opened.
    ///
    /// This is Ramalingam and Reps's DynamicSWSF-FP. Nodes take turns by the lesser of the rank
    /// that they have and the one that is due. A rank that is too high drops to its final value;
    /// one that is too low is withdrawn, and set on a later turn.
    pub(super) fn settle_ranks(&mut self, start: NodeId) -> Repair {
        self.scratch.queue.clear();
        let mut next = Some((Rank::UNREACHED, start));
        while let Some((now, node)) = next {
            let entry = self.tree.entry(node);
            let due = self.due_rank(node, &entry)?;
            if due != entry.rank {
                let turn = due.min(entry.rank);
                if turn > now {
                    self.scratch.queue.push(turn, node);
                } else if due < entry.rank {
                    self.lower_rank(node, due)?;
                } else {
                    self.withdraw_rank(node, due)?;
                }
            }
            next = self.scratch.queue.pop();
        }
        Ok(())
    }

    fn due_rank(&mut self, node: NodeId, entry: &Entry) -> Repair<Rank> {
        let mut due = Rank::UNREACHED;
        for &(edge, tail) in self.edges_into(node)? {
            let tail_rank = self.tree.entry(tail).rank;
            if tail_rank < due && self.tree.is_open(edge) {
                due = due.min(entry.rank_through(tail_rank));
                if due == entry.base {
                    break;
                }
            }
        }
        Ok(due)
    }

    fn lower_rank(&mut self, node: NodeId, rank: Rank) -> Repair {
        let entry = self.tree.entries.get_mut(node.index());
        entry.rank = rank;
        if entry.base == Rank::UNREACHED {
            entry.base = rank.as_base();
        }
        for &(edge, head) in self.edges_from(node)? {
            let entry = self.tree.entry(head);
            let offer = entry.rank_through(rank);
            if offer < entry.rank && self.tree.is_open(edge) {
                self.scratch.queue.push(offer, head);
            }
        }
        Ok(())
    }

    fn withdraw_rank(&mut self, node: NodeId, due: Rank) -> Repair {
        let entry = self.tree.entries.get_mut(node.index());
        let old = std::mem::replace(&mut entry.rank, Rank::UNREACHED);
        if due != Rank::UNREACHED {
            self.scratch.queue.push(due, node);
        }
        for &(_, head) in self.edges_from(node)? {
            let entry = self.tree.entry(head);
            if entry.is_reached() && entry.rank > old {
                self.scratch.queue.push(entry.rank, head);
            }
        }
        Ok(())
    }
}
