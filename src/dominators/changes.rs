//! Telling the caller what an update changed.

use super::scratch::{NodeMap, Scratch};
use super::{DominatorTree, NO_NODE};
use crate::graph::NodeId;

/// A node whose reachability, immediate dominator or bridge an update changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Change {
    pub(crate) node: NodeId,
    pub(crate) was_reached: bool,
    pub(crate) old_idom: Option<NodeId>,
}

/// The changes so far. Within one update edges only close or only open, so nothing changes back.
#[derive(Default)]
pub(super) struct Journal {
    noted: NodeMap<()>,
    changes: Vec<Change>,
}

impl Journal {
    pub(super) fn clear(&mut self) {
        self.noted.clear();
        self.changes.clear();
    }

    /// Notes that `node` gets another idom or bridge.
    pub(super) fn note(&mut self, node: NodeId, old_idom: NodeId) {
        if !self.noted.contains(node) {
            self.noted.insert(node, ());
            // The root never changes, and every other reached node has an idom.
            let was_reached = old_idom != NO_NODE;
            let old_idom = was_reached.then_some(old_idom);
            self.changes.push(Change { node, was_reached, old_idom });
        }
    }

    pub(super) fn take(&mut self) -> Vec<Change> {
        std::mem::take(&mut self.changes)
    }
}

/// The working memory of [`DominatorTree::shifted`].
#[derive(Default)]
pub(super) struct Shifts {
    old_idoms: NodeMap<NodeId>,
    passed: NodeMap<()>,
}

impl DominatorTree {
    /// Given the changes of the latest update: after `close`, the nodes that now strictly dominate
    /// a reachable node that they did not; after `reopen`, those that no longer dominate a node
    /// that they did. Each comes once, and the cost follows the changes and the answer.
    pub(crate) fn shifted(&self, changes: &[Change]) -> Vec<NodeId> {
        Scratch::with(|scratch| self.find_shifted(changes, &mut scratch.shifts))
    }

    fn find_shifted(
        &self,
        changes: &[Change],
        Shifts { old_idoms, passed }: &mut Shifts,
    ) -> Vec<NodeId> {
        old_idoms.clear();
        passed.clear();
        // Of a node's old and new idom one dominates the other. The answer is what lies between
        // them in the deeper of the two trees: the new one after `close`, the old after `reopen`.
        let mut stretches = Vec::new();
        for change in changes {
            let (Some(old), Some(new)) = (change.old_idom, self.idom(change.node)) else {
                continue;
            };
            let (old_rank, new_rank) = (self.entry(old).rank, self.entry(new).rank);
            let stretch = if old_rank < new_rank {
                (old_rank, old, new)
            } else {
                old_idoms.insert(change.node, old);
                (new_rank, new, old)
            };
            // Siblings mostly move together.
            if stretches.last() != Some(&stretch) {
                stretches.push(stretch);
            }
        }
        // Those that end highest go first, so that a walk may stop where an earlier one passed.
        stretches.sort_unstable();
        let mut shifted = Vec::new();
        for (_, top, mut node) in stretches {
            while node != top && !passed.contains(node) {
                passed.insert(node, ());
                shifted.push(node);
                node = old_idoms.get(node).or(self.idom(node)).unwrap_or(top);
            }
        }
        shifted
    }
}
