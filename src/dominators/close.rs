//! Closing one edge.
//!
//! If its head stays reachable, whatever newly dominates anything newly dominates the head, and
//! only the head and its siblings get a new idom. So [`separator`](super::separator) looks for the
//! head's topmost new dominator, and [`region`](super::region) rearranges what lies below that.
//!
//! The ends of an open two-way edge are parent and child, or else siblings. From child to parent it
//! is a back edge, which counts for nothing. Between siblings its two arcs are repaired in turn.
//! The first repair does not miss the second arc, since no search of it leaves the head that way.

use super::ranks::Rank;
use super::separator::Closure;
use super::update::{OverBudget, Repair, Update};
use super::{NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};

impl Update<'_> {
    pub(super) fn close(&mut self, edge: EdgeId) -> Repair {
        self.meter.visit(1)?;
        let (mut tail, mut head) = self.ends(edge);
        if self.graph.is_two_way(edge) && tail != head && self.tree.reaches(tail) {
            let [near, far] = [tail, head].map(|node| self.tree.entry(node));
            if near.rank > far.rank {
                (tail, head) = (head, tail);
            }
            if near.idom == far.idom {
                return self.close_between_siblings(edge, tail, head);
            }
        }
        if self.tree.entry(head).bridge == edge {
            self.cut_off(head)?;
            self.tree.closed.set(edge.index(), true);
            Ok(())
        } else {
            self.close_spare(edge, (tail, head))
        }
    }

    /// Closes a two-way edge whose `lower` end does not rank above the other.
    fn close_between_siblings(&mut self, edge: EdgeId, lower: NodeId, higher: NodeId) -> Repair {
        let idom = self.tree.entry(lower).idom;
        self.tree.closed.set(edge.index(), true);
        self.settle_ranks(higher)?;
        self.repair_dominators(Closure { source: lower, head: higher, idom })
            .and_then(|source| self.repair_dominators(Closure { source, head: lower, idom }))
            .map(drop)
    }

    /// Closes an edge that is no bridge, and counts only from `tail` to `head`.
    fn close_spare(&mut self, edge: EdgeId, (tail, head): (NodeId, NodeId)) -> Repair {
        let head_entry = self.tree.entry(head);
        let idom = head_entry.idom;
        let tail_entry = self.way_in(edge, tail, (head, idom));
        self.tree.closed.set(edge.index(), true);
        let Some(tail_entry) = tail_entry else { return Ok(()) };

        let mut source = tail;
        if tail != idom && tail_entry.idom != idom {
            source = self.tree.exits.owner(edge).unwrap_or(tail);
            self.tree.exits.set_owner(edge, None);
        }
        if tail_entry.rank < head_entry.rank {
            self.settle_ranks(head)?;
        }
        self.repair_dominators(Closure { source, head, idom }).map(drop)
    }

    /// Gives the child of the old idom that now dominates the head. The ranks are right already.
    fn repair_dominators(&mut self, closure: Closure) -> Repair<NodeId> {
        let mut repair = || {
            let mut top = closure.head;
            if let Some(separator) = self.topmost_separator(closure)? {
                self.regroup_below(separator, closure)?;
                top = separator.node;
            }
            self.detect_bridge(top, closure.idom).map(|()| top)
        };
        repair().or(Err(OverBudget::RANKS_HOLD))
    }

    /// A node that has only one way in has a bridge.
    fn detect_bridge(&mut self, node: NodeId, idom: NodeId) -> Repair {
        let row = self.edges_into(node)?;
        // A bridge comes from the idom, which is cheap to look for.
        if row.iter().any(|&(_, tail)| tail == idom) {
            let mut ways =
                row.iter().filter(|&&(edge, tail)| self.way_in(edge, tail, (node, idom)).is_some());
            if let (Some(&(only, _)), None) = (ways.next(), ways.next()) {
                self.hang(node, idom, only);
            }
        }
        Ok(())
    }

    /// Makes the subtree of `top` unreachable. The edges that leave it stop being ways in, so the
    /// rest of the tree is repaired as if they closed one by one. None is two-way, or it would be a
    /// second way in.
    fn cut_off(&mut self, top: NodeId) -> Repair {
        let leaving = self.collect_subtree(top)?;
        let subtree = self.scratch.members.nodes().to_vec();
        self.leaving_open(&leaving, |update| {
            leaving.iter().try_for_each(|&edge| update.close_spare(edge, update.ends(edge)))
        })?;
        self.tree.reached_count -= subtree.len();
        for node in subtree {
            self.tree.exits.disown_all(node);
            let entry = self.tree.entries.get_mut(node.index());
            self.scratch.journal.note(node, entry.idom);
            (entry.idom, entry.bridge, entry.rank) = (NO_NODE, NO_EDGE, Rank::UNREACHED);
        }
        Ok(())
    }

    /// Makes the subtree of `top` the members, and returns the ways into other nodes from it.
    fn collect_subtree(&mut self, top: NodeId) -> Repair<Vec<EdgeId>> {
        let mut leaving = Vec::new();
        self.scratch.members.start(top);
        let mut done = 0;
        while let Some(node) = self.scratch.members.next(&mut done) {
            for &(edge, head) in self.edges_from(node)? {
                if self.scratch.members.contains(head) || !self.tree.is_open(edge) {
                    continue;
                }
                // A search from `top` meets each node of the subtree after its idom.
                let idom = self.tree.entry(head).idom;
                if self.scratch.members.contains(idom) {
                    self.scratch.members.insert(head);
                } else if self.way_in(edge, node, (head, idom)).is_some() {
                    leaving.push(edge);
                }
            }
        }
        Ok(leaving)
    }
}
