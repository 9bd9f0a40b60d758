//! Telling the caller what an update changed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::scratch::NodeMap;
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

impl DominatorTree {
    /// Given the changes of the latest update: after `close`, the nodes that now strictly dominate
    /// a reachable node that they did not; after `reopen`, those that no longer dominate a node
    /// that they did. Each comes once, and the cost follows the changes and the answer.
    pub(crate) fn shifted(&self, changes: &[Change]) -> Vec<NodeId> {
        // Of a node's old and new idom one dominates the other. The answer is what lies between
        // them in the deeper of the two trees: the new one after `close`, the old after `reopen`.
        let mut old_idoms = FxHashMap::default();
        let mut stretches = Vec::new();
        for change in changes {
            let (Some(old), Some(new)) = (change.old_idom, self.idom(change.node)) else {
                continue;
            };
            let (old_rank, new_rank) = (self.entry(old).rank, self.entry(new).rank);
            if old_rank < new_rank {
                stretches.push((old_rank, old, new));
            } else if new_rank < old_rank {
                stretches.push((new_rank, new, old));
                old_idoms.insert(change.node, old);
            }
        }
        // Those that end highest go first, so that a walk may stop where an earlier one passed.
        stretches.sort_unstable();
        let (mut shifted, mut passed) = (Vec::new(), FxHashSet::default());
        for (_, top, mut node) in stretches {
            while node != top && passed.insert(node) {
                shifted.push(node);
                node = old_idoms.get(&node).copied().or(self.idom(node)).unwrap_or(top);
            }
        }
        shifted
    }
}
