//! A persistent dominator tree with bridges, repaired locally as edges close and reopen.
//!
//! # Terms
//!
//! Paths start at the *root* and use open edges only.
//!
//! - A node *dominates* another if it lies on every path to it. The nearest other node that
//!   dominates a node is its *immediate dominator* (idom) and its parent in the dominator tree.
//!   *Above*, *below*, *subtree* and *sibling* refer to that tree.
//! - A node's *bridge* is an edge into it that lies on every path to it.
//! - A *rank* is a number such that every reached node but the root has an edge from a node of
//!   lower rank. So a node is reached without passing any other of its own rank or more, and a
//!   dominator ranks lower than all that it dominates. See [`ranks`].
//! - An edge between reached nodes comes from its head's idom, from a sibling of its head, from
//!   its head's own subtree (a *back edge*), or from further down in a sibling's subtree. The last
//!   kind is an *exit*, and that sibling is its *owner*. See [`exits`].
//!
//! # Method
//!
//! [`update`] takes a batch one edge at a time, through [`close`] or [`reopen`], and falls back on
//! [`rebuild`] when that has cost too much. A [`forest`] serves many roots, or one that moves, with
//! two such trees. `docs/repair.md` gives the whole argument.

mod changes;
mod close;
mod exits;
mod forest;
mod ranks;
mod rebuild;
mod region;
mod reopen;
mod scratch;
mod semi_nca;
mod separator;
#[cfg(test)]
mod tests;
mod update;

pub(crate) use changes::Change;
use exits::Exits;
pub(crate) use forest::{Effect, Extent, Forest, Root, Trees, View};
use ranks::Rank;
use rebuild::Ranks;
pub(crate) use semi_nca::SemiNca;
use update::{Action, Update};

use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Paged};

/// Counters of the work done, and when to give it up.
#[derive(Debug, Default)]
pub(crate) struct Work {
    /// How often a node was looked at, with its edges.
    pub(crate) nodes_visited: u64,
    /// Calls of `close` and `reopen` that needed no rebuild.
    pub(crate) repairs: u64,
    /// Trees built from nothing, new ones included.
    pub(crate) rebuilds: u64,
    pub(crate) stop: Stop,
}

/// Ends long updates early. From then on the trees updated are empty, and only fit to be dropped.
#[derive(Default)]
pub(crate) struct Stop {
    is_due: Option<Box<dyn Fn() -> bool>>,
    has_come: bool,
}

impl Stop {
    /// How many nodes or edges are handled between two calls of `is_due`.
    const INTERVAL: usize = 1024;

    pub(crate) fn when(is_due: impl Fn() -> bool + 'static) -> Self {
        Self { is_due: Some(Box::new(is_due)), has_come: false }
    }

    pub(crate) fn has_come(&self) -> bool {
        self.has_come
    }

    /// For a loop to call with its count. `None` ends it.
    #[inline]
    fn check(&mut self, count: usize) -> Option<()> {
        if count % Self::INTERVAL == Self::INTERVAL - 1 {
            self.has_come |= self.is_due.as_ref().is_some_and(|is_due| is_due());
            return (!self.has_come).then_some(());
        }
        Some(())
    }
}

impl std::fmt::Debug for Stop {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Stop").field("has_come", &self.has_come).finish_non_exhaustive()
    }
}

// Ids that no graph has. An `Option` would make entries half as large again.
const NO_NODE: NodeId = NodeId::LAST;
const NO_EDGE: EdgeId = EdgeId::LAST;

/// How many entries a write copies.
const PAGE: usize = 16;

/// What the tree keeps for one node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Entry {
    idom: NodeId,
    bridge: EdgeId,
    rank: Rank,
    /// The least rank that the node takes.
    base: Rank,
}

impl Entry {
    const UNREACHED: Self =
        Self { idom: NO_NODE, bridge: NO_EDGE, rank: Rank::UNREACHED, base: Rank::UNREACHED };

    fn is_reached(&self) -> bool {
        self.rank != Rank::UNREACHED
    }
}

/// The dominators and bridges of the open edges, seen from one root.
///
/// Cloning is O(1), and no later change shows in a clone.
#[derive(Clone)]
pub(crate) struct DominatorTree {
    root: NodeId,
    direction: Direction,
    closed: Bits,
    /// Edges from this index on were added to the graph since the last update, and are closed.
    known_edges: usize,
    entries: Paged<Entry, PAGE>,
    exits: Exits,
    reached_count: usize,
}

impl DominatorTree {
    /// The tree over the edges of `graph` that are not in `closed`, followed in `direction`.
    /// The cost follows the part that the root reaches.
    pub(crate) fn new(
        graph: &Graph,
        root: NodeId,
        direction: Direction,
        closed: &Bits,
        work: &mut Work,
    ) -> Self {
        let mut tree = Self {
            root,
            direction,
            closed: closed.clone(),
            known_edges: graph.edge_count(),
            entries: Paged::new(Entry::UNREACHED),
            exits: Exits::default(),
            reached_count: 0,
        };
        Update::run(&mut tree, graph, work, |update| _ = update.rebuild(Ranks::Renew));
        tree
    }

    /// Closes `edges`, of which some may be closed already, and says what that changed.
    pub(crate) fn close(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Change> {
        self.update(graph, Action::Close, edges, work)
    }

    /// Opens `edges`, of which some may be open already, and says what that changed.
    /// An edge that the graph has gained counts as closed until it is passed here.
    pub(crate) fn reopen(
        &mut self,
        graph: &Graph,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Change> {
        self.update(graph, Action::Reopen, edges, work)
    }

    fn update(
        &mut self,
        graph: &Graph,
        action: Action,
        edges: &[EdgeId],
        work: &mut Work,
    ) -> Vec<Change> {
        Update::run(self, graph, work, |update| update.apply(action, edges))
    }

    /// Saves the memory of a second copy, if `closed` is the tree's own set of closed edges.
    pub(crate) fn share_closed(&mut self, closed: &Bits) {
        self.closed.share_with(closed);
    }

    #[inline]
    pub(crate) fn is_open(&self, edge: EdgeId) -> bool {
        edge.index() < self.known_edges && !self.closed.contains(edge.index())
    }

    pub(crate) fn reaches(&self, node: NodeId) -> bool {
        self.entry(node).is_reached()
    }

    /// The nodes that the root reaches, in order.
    pub(crate) fn reached(&self) -> impl Iterator<Item = NodeId> {
        let reached = self.entries.written().filter(|(_, entry)| entry.is_reached());
        reached.map(|(index, _)| NodeId::new(index))
    }

    /// The immediate dominator; `None` for the root and for unreachable nodes.
    pub(crate) fn idom(&self, node: NodeId) -> Option<NodeId> {
        Some(self.entry(node).idom).filter(|&idom| idom != NO_NODE)
    }

    /// The edge into `node` that lies on every path to it. It comes from the immediate dominator.
    pub(crate) fn bridge(&self, node: NodeId) -> Option<EdgeId> {
        Some(self.entry(node).bridge).filter(|&bridge| bridge != NO_EDGE)
    }

    /// Whether both nodes are reached and every path to `below` holds `above`.
    /// The cost follows the number of dominators of `below` that rank higher than `above`.
    pub(crate) fn dominates(&self, above: NodeId, mut below: NodeId) -> bool {
        let (goal, mut entry) = (self.entry(above), self.entry(below));
        if !goal.is_reached() || !entry.is_reached() {
            return false;
        }
        while entry.rank > goal.rank {
            below = entry.idom;
            entry = self.entry(below);
        }
        below == above
    }

    #[inline]
    fn entry(&self, node: NodeId) -> Entry {
        *self.entries.get(node.index())
    }

    #[inline]
    fn open_edges_from(
        &self,
        graph: &Graph,
        node: NodeId,
    ) -> impl Iterator<Item = (EdgeId, NodeId)> {
        graph.row(node, self.direction).iter().copied().filter(|&(edge, _)| self.is_open(edge))
    }

    /// Whether an open edge from a reached `tail` is a back edge. Each end comes with its idom.
    #[inline]
    fn is_back_edge(
        &self,
        edge: EdgeId,
        (tail, tail_idom): (NodeId, NodeId),
        (head, head_idom): (NodeId, NodeId),
    ) -> bool {
        if tail == head || tail_idom == head {
            return true;
        }
        tail != head_idom && tail_idom != head_idom && self.exits.owner(edge).is_none()
    }
}
