//! Opening one edge.
//!
//! Let the *fork* be the nearest node that dominates both ends, and the *chain* the dominators of
//! the head below the fork. The new edge bypasses the chain. A child of a chain node is *lifted*,
//! to become a child of the fork, if the head reaches it without passing that chain node; nothing
//! else changes its idom. This is the depth-based search of Georgiadis, Italiano, Laura and
//! Santaroni, except that it steps over subtrees by their exits.
//!
//! A two-way edge opens one arc at a time, first the one that lowers no rank. It is never listed as
//! an exit: once both arcs are open, its ends are siblings or parent and child.

use super::scratch::NodeMap;
use super::update::{OverBudget, Repair, Update};
use super::{NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};

/// The lifted nodes are the scratch members; this is the rest.
#[derive(Default)]
pub(super) struct Lifting {
    /// The head, then the chain upwards. The last is a child of the fork.
    chain: Vec<NodeId>,
    /// From a node to one above it, with nothing lifted in between.
    shortcuts: NodeMap<NodeId>,
    path: Vec<NodeId>,
    edges: Vec<(EdgeId, NodeId)>,
}

impl Update<'_> {
    pub(super) fn reopen(&mut self, edge: EdgeId) -> Repair {
        self.meter.visit(1)?;
        let ((mut tail, mut head), is_two_way) = (self.ends(edge), self.graph.is_two_way(edge));
        if is_two_way && self.tree.entry(tail).rank > self.tree.entry(head).rank {
            (tail, head) = (head, tail);
        }
        self.tree.closed.set(edge.index(), false);
        match (self.tree.reaches(tail), self.tree.reaches(head)) {
            (false, _) => Ok(()),
            (true, false) => self.attach(edge, (tail, head)),
            (true, true) => {
                if is_two_way {
                    self.reopen_spare(edge, (head, tail)).or(Err(OverBudget::RANKS_LOST))?;
                }
                self.reopen_spare(edge, (tail, head))
            }
        }
    }

    /// Opens an arc between reached nodes.
    fn reopen_spare(&mut self, edge: EdgeId, (tail, head): (NodeId, NodeId)) -> Repair {
        self.tree.closed.set(edge.index(), false);
        let (fork, below_fork) = self.climb_to_fork(tail, head)?;
        if fork == head {
            return Ok(());
        }
        // The climb was the last use of the old ranks.
        let entry = self.tree.entry(head);
        if entry.rank_through(self.tree.entry(tail).rank) < entry.rank {
            self.settle_ranks(head)?;
        }
        if self.scratch.lifting.chain.len() > 1 {
            let lifted = self.find_lifted().and_then(|()| self.move_lifted(fork, edge));
            lifted.or(Err(OverBudget::RANKS_HOLD))?;
        }
        self.hang(head, fork, NO_EDGE);
        let owner = below_fork.filter(|&owner| owner != tail && !self.graph.is_two_way(edge));
        self.tree.exits.set_owner(edge, owner);
        Ok(())
    }

    /// Lists the chain. Returns the fork and, unless that is `tail`, its child towards `tail`.
    fn climb_to_fork(
        &mut self,
        mut tail: NodeId,
        mut head: NodeId,
    ) -> Repair<(NodeId, Option<NodeId>)> {
        self.scratch.lifting.chain.clear();
        let mut below_fork = None;
        while tail != head {
            self.meter.visit(0)?;
            let (tail_entry, head_entry) = (self.tree.entry(tail), self.tree.entry(head));
            if tail_entry.rank > head_entry.rank {
                below_fork = Some(tail);
                tail = tail_entry.idom;
            } else {
                self.scratch.lifting.chain.push(head);
                head = head_entry.idom;
            }
        }
        Ok((head, below_fork))
    }

    /// Goes up the chain, finding the lifted children of each of its nodes.
    fn find_lifted(&mut self) -> Repair {
        let lifting = &mut self.scratch.lifting;
        lifting.shortcuts.clear();
        self.scratch.members.start(lifting.chain[0]);
        let mut edges = std::mem::take(&mut lifting.edges);
        let mut done = 0;
        for level in 1..lifting.chain.len() {
            let [child, parent] = [level - 1, level].map(|i| self.scratch.lifting.chain[i]);
            if level > 1 {
                // From below `child`, the head gets to this level only by these edges.
                self.list_edges_from_below(child, &mut edges)?;
                for &(edge, tail) in &edges {
                    if self.lifted_above(tail, child)? != child {
                        self.scratch.members.insert(self.graph.other_end(edge, tail));
                    }
                }
            }
            while let Some(node) = self.scratch.members.next(&mut done) {
                self.list_edges_to_siblings(node, parent, &mut edges)?;
                edges.iter().for_each(|&(_, head)| self.scratch.members.insert(head));
            }
        }
        self.scratch.lifting.edges = edges;
        Ok(())
    }

    /// Lists the back edges into `node` and its exits, with their tails.
    fn list_edges_from_below(&mut self, node: NodeId, list: &mut Vec<(EdgeId, NodeId)>) -> Repair {
        list.clear();
        let head = (node, self.tree.entry(node).idom);
        let row = self.edges_into(node)?.iter();
        list.extend(row.filter(|&&(edge, tail)| {
            let entry = self.tree.entry(tail);
            entry.is_reached()
                && self.tree.is_back_edge(edge, (tail, entry.idom), head)
                && self.tree.is_open(edge)
        }));
        for edge in self.tree.exits.of(node) {
            self.meter.visit(1)?;
            list.push((edge, self.graph.ends_along(edge, self.tree.direction).0));
        }
        Ok(())
    }

    /// The first lifted node on the way up from `node` to `top`, or else `top`.
    fn lifted_above(&mut self, mut node: NodeId, top: NodeId) -> Repair<NodeId> {
        let Lifting { shortcuts, path, .. } = &mut self.scratch.lifting;
        path.clear();
        while node != top && !self.scratch.members.contains(node) {
            self.meter.visit(0)?;
            path.push(node);
            node = shortcuts.get(node).unwrap_or_else(|| self.tree.entry(node).idom);
        }
        for &passed in path.iter() {
            shortcuts.insert(passed, node);
        }
        Ok(node)
    }

    /// Makes the lifted nodes children of the fork, and gives new owners to the edges that now run
    /// between them and the other children. The `opened` edge is left to the caller.
    fn move_lifted(&mut self, fork: NodeId, opened: EdgeId) -> Repair {
        let lifting = &mut self.scratch.lifting;
        let top = lifting.chain[lifting.chain.len() - 1];
        let mut edges = std::mem::take(&mut lifting.edges);
        self.list_edges_from_below(top, &mut edges)?;
        for &(edge, tail) in &edges {
            let head = self.graph.other_end(edge, tail);
            if self.reassign(edge, (tail, head), top)? != top && head == top {
                self.hang(top, fork, NO_EDGE);
            }
        }
        self.scratch.lifting.edges = edges;
        let mut done = 0;
        while let Some(node) = self.scratch.members.next(&mut done) {
            self.hang(node, fork, NO_EDGE);
            for &(edge, tail) in self.edges_into(node)? {
                if edge != opened && self.tree.reaches(tail) && self.tree.is_open(edge) {
                    self.reassign(edge, (tail, node), top)?;
                }
            }
        }
        Ok(())
    }

    /// Sets the owner of an edge from the old subtree of `top` to a child of the fork.
    /// Returns the child of the fork whose subtree now holds `tail`.
    fn reassign(
        &mut self,
        edge: EdgeId,
        (tail, head): (NodeId, NodeId),
        top: NodeId,
    ) -> Repair<NodeId> {
        let child = self.lifted_above(tail, top)?;
        let is_exit = child != tail && child != head;
        self.tree.exits.set_owner(edge, is_exit.then_some(child));
        Ok(child)
    }

    /// Adds the nodes that `bridge` makes reachable. They form one subtree, which is solved alone;
    /// then the edges from it to the rest open one by one.
    fn attach(&mut self, bridge: EdgeId, (tail, head): (NodeId, NodeId)) -> Repair {
        let leaving = self.collect_unreached(head, tail)?;
        let (tree, graph, members) = (&*self.tree, self.graph, &self.scratch.members);
        self.scratch.solver.solve(head, |node| {
            tree.open_edges_from(graph, node).filter(|&(_, head)| members.contains(head))
        });
        self.leaving_open(&leaving, |update| {
            for edge in &leaving {
                update.tree.closed.set(edge.index(), true);
            }
            update.tree.reached_count += update.scratch.members.nodes().len();
            update.hang(head, tail, bridge);
            update.adopt_solution(NO_NODE)?;
            update.settle_ranks(head)?;
            leaving.iter().try_for_each(|&edge| update.reopen_spare(edge, update.ends(edge)))
        })
    }

    /// Makes members of the unreached nodes that `start` leads to. Returns the edges from them
    /// to reached nodes, but for those to `idom`, which are back edges and change nothing.
    fn collect_unreached(&mut self, start: NodeId, idom: NodeId) -> Repair<Vec<EdgeId>> {
        let mut leaving = Vec::new();
        self.scratch.members.start(start);
        let mut done = 0;
        while let Some(node) = self.scratch.members.next(&mut done) {
            for &(edge, head) in self.edges_from(node)? {
                if head == idom || !self.tree.is_open(edge) {
                    continue;
                }
                if self.tree.reaches(head) {
                    leaving.push(edge);
                } else {
                    self.scratch.members.insert(head);
                }
            }
        }
        Ok(leaving)
    }
}
