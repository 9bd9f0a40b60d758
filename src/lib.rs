//! Retractable constraints on directed graphs.

mod distances;
mod dominators;
mod error;
mod graph;
mod persistent;
mod routing;

pub use error::Error;
pub use graph::{Cost, Edge, EdgeId, Graph, GraphBuilder, NodeId, Weight};
