//! What a call can be refused for.

use crate::graph::{EdgeId, NodeId};

/// Why a call was refused. The graph or store is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No node has this name.
    #[error("unknown node {0:?}")]
    UnknownName(String),
    /// Another node has this name already.
    #[error("node {0:?} exists already")]
    DuplicateName(String),
    /// The graph has no node with this index.
    #[error("unknown node with index {}", .0.index())]
    UnknownNode(NodeId),
    /// The graph has no edge with this index.
    #[error("unknown edge with index {}", .0.index())]
    UnknownEdge(EdgeId),
    /// The graph is as large as it can be.
    #[error("a graph holds at most {limit} {what}")]
    TooLarge {
        /// `"nodes"` or `"edges"`.
        what: &'static str,
        /// How many there can be.
        limit: usize,
    },
}
