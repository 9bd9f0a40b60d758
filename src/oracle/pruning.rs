//! The oracle's own record of what is in and out.

use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{Conflict, Presence};

/// What the oracle concludes of each node and edge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pruning {
    nodes: Vec<Presence>,
    edges: Vec<Presence>,
}

impl Pruning {
    /// Whether the node is in, out or open. One that does not exist is out.
    pub fn node(&self, node: NodeId) -> Presence {
        self.nodes.get(node.index()).copied().unwrap_or(Presence::Out)
    }

    /// Whether the edge is in, out or open. One that does not exist is out.
    pub fn edge(&self, edge: EdgeId) -> Presence {
        self.edges.get(edge.index()).copied().unwrap_or(Presence::Out)
    }

    pub(super) fn open(graph: &Graph) -> Self {
        Self {
            nodes: vec![Presence::Open; graph.node_count()],
            edges: vec![Presence::Open; graph.edge_count()],
        }
    }

    pub(super) fn put_node(&mut self, node: NodeId, presence: Presence) -> Result<(), Conflict> {
        put(&mut self.nodes[node.index()], presence)
    }

    pub(super) fn put_edge(&mut self, edge: EdgeId, presence: Presence) -> Result<(), Conflict> {
        put(&mut self.edges[edge.index()], presence)
    }
}

pub(super) fn put(slot: &mut Presence, presence: Presence) -> Result<(), Conflict> {
    let old = std::mem::replace(slot, presence);
    if old == Presence::Open || old == presence { Ok(()) } else { Err(Conflict) }
}
