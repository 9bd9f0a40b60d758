//! Retractable constraints on directed graphs.

mod distances;
mod dominators;
mod error;
mod graph;
#[cfg(feature = "io")]
pub mod io;
mod persistent;
mod routing;

pub use error::Error;
pub use graph::{Cost, Edge, EdgeId, Graph, GraphBuilder, NodeId, Weight};
