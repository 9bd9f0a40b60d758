//! Rearranging the siblings that a separator has come to dominate: its region.
//!
//! Each of them is reached from the closed edge's head through others of them, so the region is
//! collected by going forwards and testing each sibling met. Semi-NCA then runs on the region
//! alone. The subtrees of the siblings keep their shape, and are stepped over.

use super::ranks::Rank;
use super::scratch::{EdgeLists, NodeMap, Scratch};
use super::separator::{Closure, Separator};
use super::update::{Repair, Update};
use super::{NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};

/// The region's nodes are the scratch members; this is the rest.
#[derive(Default)]
pub(super) struct Region {
    /// Nodes that are reached without the separator.
    outside: NodeMap<()>,
    /// The nodes that the present test has found, each with the node that it was found from.
    tested: Vec<NodeId>,
    leads_to: NodeMap<NodeId>,
    /// The edges from one member to siblings.
    onward: Vec<(EdgeId, NodeId)>,
    /// The edges inside the region.
    inner: EdgeLists,
    /// New owners, which wait until the old ones are no longer needed to tell back edges.
    owners: Vec<(EdgeId, Option<NodeId>)>,
}

impl Update<'_> {
    /// Steps backwards from a node strictly below `top`, calling `visit` with each way in whose
    /// tail is `wanted`, that tail and its rank. Only the children of `top` can get a new idom,
    /// so for any other node one edge from its idom stands for all the ways in.
    #[inline]
    pub(super) fn for_each_way_in(
        &mut self,
        node: NodeId,
        top: NodeId,
        wanted: impl Fn(&Scratch, NodeId) -> bool,
        mut visit: impl FnMut(&mut Scratch, EdgeId, NodeId, Rank),
    ) -> Repair {
        let idom = self.tree.entry(node).idom;
        if idom != top {
            if wanted(self.scratch, idom) {
                visit(self.scratch, NO_EDGE, idom, self.tree.entry(idom).rank);
            }
            return self.meter.visit(1);
        }
        for &(edge, tail) in self.edges_into(node)? {
            if wanted(self.scratch, tail)
                && let Some(entry) = self.way_in(edge, tail, (node, idom))
            {
                visit(self.scratch, edge, tail, entry.rank);
            }
        }
        Ok(())
    }

    /// Gives new idoms, bridges and exits to the region of the topmost separator.
    pub(super) fn regroup_below(&mut self, separator: Separator, closure: Closure) -> Repair {
        self.collect_region(separator, closure)?;
        self.solve_region(separator.node, closure.idom)?;
        self.adopt_solution(closure.idom)?;
        for &(edge, owner) in &self.scratch.region.owners {
            self.tree.exits.set_owner(edge, owner);
        }
        Ok(())
    }

    fn solve_region(&mut self, separator: NodeId, top: NodeId) -> Repair {
        self.scratch.region.inner.clear();
        let mut done = 1;
        while let Some(node) = self.scratch.members.next(&mut done) {
            let list =
                |scratch: &mut Scratch, edge, tail, _| scratch.region.inner.add(tail, edge, node);
            self.for_each_way_in(node, top, |_, _| true, list)?;
        }
        self.scratch.solver.solve(separator, |node| self.scratch.region.inner.leaving(node));
        Ok(())
    }

    /// Copies the solver's result for the members after the first whose idom was `old_idom`.
    pub(super) fn adopt_solution(&mut self, old_idom: NodeId) -> Repair {
        let mut done = 1;
        while let Some(node) = self.scratch.members.next(&mut done) {
            self.meter.visit(2)?;
            if self.tree.entry(node).idom == old_idom
                && let Some((idom, bridge)) = self.scratch.solver.idom_and_bridge(node)
            {
                self.hang(node, idom, bridge);
            }
        }
        self.scratch.solver.for_each_owner(|edge, owner| {
            if edge != NO_EDGE {
                self.tree.exits.set_owner(edge, owner);
            }
        });
        Ok(())
    }

    fn collect_region(&mut self, separator: Separator, closure: Closure) -> Repair {
        let Scratch { members, search, region, .. } = self.scratch;
        members.start(separator.node);
        for &node in &search.found[..separator.dominated] {
            members.insert(node);
        }
        region.owners.clear();
        region.outside.clear();
        region.outside.insert(closure.source, ());
        let mut done = 1;
        while let Some(node) = self.scratch.members.next(&mut done) {
            if self.tree.entry(node).idom != closure.idom {
                continue;
            }
            let mut onward = std::mem::take(&mut self.scratch.region.onward);
            self.list_edges_to_siblings(node, closure.idom, &mut onward)?;
            for &(edge, head) in &onward {
                if head == separator.node {
                    self.scratch.region.owners.push((edge, None));
                } else if !self.joins_region(head, separator.node, closure.idom)? {
                    self.scratch.region.owners.push((edge, Some(separator.node)));
                }
            }
            self.scratch.region.onward = onward;
        }
        Ok(())
    }

    /// Lists the open edges from the subtree of `node` to the children of its `idom`, with their
    /// heads.
    pub(super) fn list_edges_to_siblings(
        &mut self,
        node: NodeId,
        idom: NodeId,
        list: &mut Vec<(EdgeId, NodeId)>,
    ) -> Repair {
        list.clear();
        let row = self.edges_from(node)?.iter();
        list.extend(row.filter(|&&(edge, head)| {
            self.tree.entry(head).idom == idom && self.tree.is_open(edge)
        }));
        for edge in self.tree.exits.of(node) {
            self.meter.visit(1)?;
            list.push((edge, self.graph.ends_along(edge, self.tree.direction).1));
        }
        Ok(())
    }

    /// Whether the separator dominates `start`. A backward search that avoids the region either
    /// finds a way round the separator, or runs dry, and then all that it found joins the region.
    fn joins_region(&mut self, start: NodeId, separator: NodeId, top: NodeId) -> Repair<bool> {
        if self.scratch.members.contains(start) {
            return Ok(true);
        }
        let separator_rank = self.tree.entry(separator).rank;
        let find = |scratch: &mut Scratch, node, rank, leads_to| {
            scratch.region.tested.push(node);
            scratch.region.leads_to.insert(node, leads_to);
            // A node that is known to be outside ends the search, so it goes first.
            let known = scratch.region.outside.contains(node);
            scratch.queue.push(if known { Rank::ROOT } else { rank }, node);
        };
        self.scratch.queue.clear();
        self.scratch.region.tested.clear();
        self.scratch.region.leads_to.clear();
        find(self.scratch, start, self.tree.entry(start).rank, NO_NODE);
        while let Some((rank, node)) = self.scratch.queue.pop() {
            if rank <= separator_rank {
                self.scratch.region.mark_way_round(node);
                return Ok(false);
            }
            let is_new = |scratch: &Scratch, tail| {
                !scratch.members.contains(tail) && !scratch.region.leads_to.contains(tail)
            };
            self.for_each_way_in(node, top, is_new, |scratch, _, tail, rank| {
                find(scratch, tail, rank, node);
            })?;
        }
        for &node in &self.scratch.region.tested {
            self.scratch.members.insert(node);
        }
        Ok(true)
    }
}

impl Region {
    /// Marks the path from `node` to the start of the test, so that later tests can stop at it.
    fn mark_way_round(&mut self, mut node: NodeId) {
        while let Some(next) = self.leads_to.get(node) {
            self.outside.insert(node, ());
            node = next;
        }
    }
}
