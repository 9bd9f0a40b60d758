//! Reading the dominator tree of one root, however it is kept.

use super::Pocket;
use crate::dominators::{DominatorTree, NO_EDGE, NO_NODE};
use crate::graph::{EdgeId, NodeId};

/// Its methods mean what those of [`DominatorTree`] do.
#[derive(Clone, Copy)]
pub(crate) enum View<'a> {
    Own(&'a DominatorTree),
    /// The hub's tree in the root's direction, and the root's pocket.
    Shared(&'a DominatorTree, &'a Pocket),
}

impl View<'_> {
    pub(crate) fn reaches(self, node: NodeId) -> bool {
        match self {
            Self::Own(tree) => tree.reaches(node),
            Self::Shared(tree, pocket) => {
                pocket.gate().is_some() && tree.reaches(node) || pocket.holds(node)
            }
        }
    }

    /// Whether the root is known to reach nothing but a small pocket.
    pub(crate) fn is_boxed_in(self) -> bool {
        matches!(self, Self::Shared(_, pocket) if pocket.gate().is_none())
    }

    pub(crate) fn idom(self, node: NodeId) -> Option<NodeId> {
        self.idom_and_bridge(node).0
    }

    pub(crate) fn bridge(self, node: NodeId) -> Option<EdgeId> {
        self.idom_and_bridge(node).1
    }

    pub(crate) fn idom_and_bridge(self, node: NodeId) -> (Option<NodeId>, Option<EdgeId>) {
        let (tree, pocket) = match self {
            Self::Own(tree) => return (tree.idom(node), tree.bridge(node)),
            Self::Shared(tree, pocket) => (tree, pocket),
        };
        match (pocket.member(node), pocket.gate()) {
            (Some(member), _) => (
                Some(member.idom).filter(|&idom| idom != NO_NODE),
                Some(member.bridge).filter(|&bridge| bridge != NO_EDGE),
            ),
            (None, None) => (None, None),
            (None, gate) if node == tree.root => (gate, pocket.bridge_to_hub()),
            (None, gate) if tree.idom(node) == Some(tree.root) => (gate, None),
            (None, _) => (tree.idom(node), tree.bridge(node)),
        }
    }

    pub(crate) fn dominates(self, above: NodeId, below: NodeId) -> bool {
        match self {
            Self::Own(tree) => tree.dominates(above, below),
            Self::Shared(_, pocket) if pocket.holds(below) => pocket.dominates(above, below),
            Self::Shared(tree, pocket) => pocket.gate().is_some_and(|gate| {
                if above == tree.root {
                    below == above
                } else {
                    tree.dominates(above, below)
                        || pocket.dominates(above, gate) && tree.reaches(below)
                }
            }),
        }
    }
}
