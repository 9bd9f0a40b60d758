//! What a fact says about the dominator tree.

use super::Scope;
use crate::dominators::DominatorTree;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::Fact;

#[derive(Clone, Copy)]
pub(super) enum Claim {
    Unreachable(NodeId),
    /// The first node is on every path to the second.
    Dominates(NodeId, NodeId),
    /// The edge is on every path to the node.
    Bridge(EdgeId, NodeId),
}

impl Claim {
    /// The claim behind a fact that `scope`'s propagator told with these premises.
    pub(super) fn behind(
        scope: Scope,
        graph: &Graph,
        fact: Fact,
        premises: &[Fact],
    ) -> Option<Self> {
        Some(match fact {
            Fact::NodeOut(_) | Fact::Lacks(..) => Self::Unreachable(node_of(fact)?),
            Fact::NodeIn(_) | Fact::Contains(..) => {
                Self::Dominates(node_of(fact)?, node_of(*premises.first()?)?)
            }
            Fact::Link(from, to) => {
                let (above, below) = scope.direction.orient(from, to);
                Self::Dominates(above, below)
            }
            Fact::EdgeOut(edge) => {
                let (near, far) = graph.ends_along(edge, scope.direction);
                Self::Dominates(far, near)
            }
            Fact::EdgeIn(edge) => Self::Bridge(edge, graph.ends_along(edge, scope.direction).1),
            Fact::Excludes(..) | Fact::Demand(..) => return None,
        })
    }

    /// Anything is on every path to a node that has none.
    pub(super) fn holds_in(self, tree: &DominatorTree) -> bool {
        match self {
            Self::Unreachable(node) => !tree.reaches(node),
            Self::Dominates(above, below) => !tree.reaches(below) || tree.dominates(above, below),
            Self::Bridge(edge, below) => !tree.reaches(below) || tree.bridge(below) == Some(edge),
        }
    }
}

fn node_of(fact: Fact) -> Option<NodeId> {
    match fact {
        Fact::NodeIn(node) | Fact::NodeOut(node) => Some(node),
        Fact::Contains(_, node) | Fact::Lacks(_, node) => Some(NodeId(node)),
        _ => None,
    }
}
