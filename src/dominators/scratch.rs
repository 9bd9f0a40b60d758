//! Working memory. It belongs to the thread, so that versions neither copy nor keep it.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::changes::{Journal, Shifts};
use super::forest::OutlineEdges;
use super::ranks::Rank;
use super::region::Region;
use super::reopen::Lifting;
use super::semi_nca::SemiNca;
use super::separator::Search;
use crate::graph::{EdgeId, NodeId};

/// Each part is cleared by its user before use, so an abandoned repair leaves nothing to tidy.
#[derive(Default)]
pub(super) struct Scratch {
    pub(super) journal: Journal,
    pub(super) shifts: Shifts,
    pub(super) queue: RankQueue,
    pub(super) search: Search,
    pub(super) region: Region,
    pub(super) lifting: Lifting,
    /// The nodes that a repair is about: a region, or those cut off, attached or lifted.
    pub(super) members: NodeSet,
    pub(super) solver: SemiNca,
    /// The ranks that a rebuild finds.
    pub(super) new_ranks: NodeMap<Rank>,
    /// What one search for a pocket has found.
    pub(super) visited: NodeSet,
    pub(super) outline: OutlineEdges,
    /// The edge by which the search for a bypass found each member.
    pub(super) arrivals: NodeMap<EdgeId>,
}

impl Scratch {
    pub(super) fn with<T>(task: impl FnOnce(&mut Self) -> T) -> T {
        thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());
        SCRATCH.with_borrow_mut(task)
    }
}

/// A map from nodes in a flat array, which is cleared in O(1) by moving on to a new epoch.
pub(super) struct NodeMap<T> {
    /// A value counts only if it is stamped with the present epoch.
    slots: Vec<(u32, T)>,
    epoch: u32,
}

impl<T> Default for NodeMap<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), epoch: 1 }
    }
}

impl<T: Copy> NodeMap<T> {
    pub(super) fn clear(&mut self) {
        if self.epoch == u32::MAX {
            *self = Self::default();
        }
        self.epoch += 1;
    }

    #[inline]
    pub(super) fn get(&self, node: NodeId) -> Option<T> {
        self.slots.get(node.index()).filter(|slot| slot.0 == self.epoch).map(|slot| slot.1)
    }

    #[inline]
    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.get(node).is_some()
    }

    #[inline]
    pub(super) fn insert(&mut self, node: NodeId, value: T) {
        if node.index() >= self.slots.len() {
            self.grow(node, value);
        }
        self.slots[node.index()] = (self.epoch, value);
    }

    #[cold]
    fn grow(&mut self, node: NodeId, filler: T) {
        self.slots.resize((node.index() + 1).next_multiple_of(1024), (0, filler));
    }
}

/// A set of nodes in the order of their addition, so that it can also be the queue of a search.
#[derive(Default)]
pub(super) struct NodeSet {
    nodes: Vec<NodeId>,
    marks: NodeMap<()>,
}

impl NodeSet {
    /// Leaves only `node` in the set.
    pub(super) fn start(&mut self, node: NodeId) {
        self.nodes.clear();
        self.marks.clear();
        self.insert(node);
    }

    pub(super) fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// The node at `cursor`, which moves on.
    #[inline]
    pub(super) fn next(&self, cursor: &mut usize) -> Option<NodeId> {
        self.nodes.get(*cursor).copied().inspect(|_| *cursor += 1)
    }

    #[inline]
    pub(super) fn contains(&self, node: NodeId) -> bool {
        self.marks.contains(node)
    }

    #[inline]
    pub(super) fn insert(&mut self, node: NodeId) {
        if !self.contains(node) {
            self.marks.insert(node, ());
            self.nodes.push(node);
        }
    }
}

/// The edges of a small graph for the solver, in a list for each tail.
#[derive(Default)]
pub(super) struct EdgeLists {
    /// Edge, head, and the previous one from the same tail.
    listed: Vec<(EdgeId, NodeId, Option<u32>)>,
    last_from: NodeMap<u32>,
}

impl EdgeLists {
    pub(super) fn clear(&mut self) {
        self.listed.clear();
        self.last_from.clear();
    }

    #[inline]
    pub(super) fn add(&mut self, tail: NodeId, edge: EdgeId, head: NodeId) {
        let previous = self.last_from.get(tail);
        self.last_from.insert(tail, self.listed.len() as u32);
        self.listed.push((edge, head, previous));
    }

    /// The edges from `tail` with their heads, newest first.
    pub(super) fn leaving(&self, tail: NodeId) -> impl Iterator<Item = (EdgeId, NodeId)> {
        let at = |index: Option<u32>| index.map(|index| self.listed[index as usize]);
        let list = std::iter::successors(at(self.last_from.get(tail)), move |step| at(step.2));
        list.map(|(edge, head, _)| (edge, head))
    }
}

/// Nodes, lowest rank first.
#[derive(Default)]
pub(super) struct RankQueue {
    /// The rank above the node in one word, which compares without a branch.
    heap: BinaryHeap<Reverse<u64>>,
}

impl RankQueue {
    pub(super) fn clear(&mut self) {
        self.heap.clear();
    }

    #[inline]
    pub(super) fn push(&mut self, rank: Rank, node: NodeId) {
        self.heap.push(Reverse(u64::from(rank.0) << u32::BITS | u64::from(node.0)));
    }

    /// Takes the lowest pair, with any copies of it.
    #[inline]
    pub(super) fn pop(&mut self) -> Option<(Rank, NodeId)> {
        let Reverse(word) = self.heap.pop()?;
        while self.heap.peek() == Some(&Reverse(word)) {
            self.heap.pop();
        }
        Some((Rank((word >> u32::BITS) as u32), NodeId(word as u32)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_map_forgets_its_values_when_the_epochs_run_out() {
        let mut map = NodeMap::default();
        map.clear();
        map.insert(NodeId(3), 'a');
        map.epoch = u32::MAX;
        map.insert(NodeId(4), 'b');
        map.clear();
        assert_eq!([0, 3, 4].map(|node| map.get(NodeId(node))), [None; 3]);
    }
}
