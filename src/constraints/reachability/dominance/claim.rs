//! What a fact says about a dominator tree.

use crate::dominators::View;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{Fact, Tracked};

/// Every path from the root to `target` meets the `barrier`.
#[derive(Clone, Copy)]
pub(super) struct Claim {
    pub(super) barrier: Barrier,
    pub(super) target: NodeId,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Barrier {
    /// So there is no path.
    Nothing,
    /// A dominator.
    Node(NodeId),
    /// A bridge.
    Edge(EdgeId),
}

impl Claim {
    /// The claim behind a fact that a dominance propagator told.
    ///
    /// A two-way edge is out of a route by the [same claim in both trees](holds_both_ways). Its
    /// direction then says only which end is the barrier.
    pub(super) fn behind(graph: &Graph, tracked: Tracked<'_>) -> Option<Self> {
        let Tracked { fact, direction, premises, .. } = tracked;
        let (barrier, target) = match fact {
            Fact::NodeOut(_) | Fact::Lacks(..) => (Barrier::Nothing, node_of(fact)?),
            Fact::NodeIn(_) | Fact::Contains(..) | Fact::Demand(..) => {
                (Barrier::Node(node_of(fact)?), node_of(*premises.first()?)?)
            }
            Fact::Link(from, to) => {
                let (above, below) = direction.orient(from, to);
                (Barrier::Node(above), below)
            }
            Fact::EdgeOut(edge) => {
                let (near, far) = graph.ends_along(edge, direction);
                (Barrier::Node(far), near)
            }
            Fact::EdgeIn(edge) => (Barrier::Edge(edge), node_of(*premises.first()?)?),
            Fact::Excludes(..) => return None,
        };
        Some(Self { barrier, target })
    }

    /// Anything is on every path to a node that has none.
    pub(super) fn holds_in(self, tree: View<'_>) -> bool {
        !tree.reaches(self.target)
            || match self.barrier {
                Barrier::Nothing => false,
                Barrier::Node(above) => tree.dominates(above, self.target),
                Barrier::Edge(edge) => tree.bridge(self.target) == Some(edge),
            }
    }

    /// Whether the barrier of a claim that holds in `tree` is on every path to a reached node too.
    pub(super) fn covers(self, node: NodeId, tree: View<'_>) -> bool {
        match self.barrier {
            Barrier::Nothing => false,
            Barrier::Node(above) => tree.dominates(above, node),
            Barrier::Edge(_) => tree.dominates(self.target, node),
        }
    }
}

impl Barrier {
    /// Whether it stops a step by `edge` to `node`.
    pub(super) fn stops(self, edge: EdgeId, node: NodeId) -> bool {
        self == Self::Edge(edge) || self == Self::Node(node)
    }
}

/// Whether the claim behind a fact is about the trees of both directions.
pub(super) fn holds_both_ways(graph: &Graph, fact: Fact) -> bool {
    matches!(fact, Fact::EdgeOut(edge) if graph.arcs(edge).count() == 2)
}

fn node_of(fact: Fact) -> Option<NodeId> {
    match fact {
        Fact::NodeIn(node) | Fact::NodeOut(node) | Fact::Demand(_, node) => Some(node),
        Fact::Contains(_, node) | Fact::Lacks(_, node) => Some(NodeId(node)),
        _ => None,
    }
}
