//! What a search measures, and how it is stopped.

use crate::graph::{EdgeId, Graph, NodeId};

/// The length of an edge or a path in a [`Metric`]. Sums saturate at [`FAR`].
pub(crate) type Length = u64;

/// The length of what cannot be travelled, or is too long to measure.
pub(crate) const FAR: Length = Length::MAX;

/// What it costs to move about a graph.
pub(crate) trait Metric {
    fn graph(&self) -> &Graph;

    /// [`FAR`] for a closed edge.
    fn length(&self, edge: EdgeId) -> Length;

    fn is_open(&self, edge: EdgeId) -> bool {
        self.length(edge) != FAR
    }

    /// The length that each edge into `node` has if it is open, in order, if those lie together.
    fn lengths_into(&self, _node: NodeId) -> Option<&[Length]> {
        None
    }

    /// Whether a path may pass through `node`. It may start or end anywhere.
    fn is_passable(&self, _node: NodeId) -> bool {
        true
    }

    /// What entering `node` adds to a path's length. Potentials ignore it.
    fn penalty(&self, _node: NodeId) -> Length {
        0
    }
}

/// Asked now and then whether to give up.
pub(crate) type Interrupt<'a> = &'a mut dyn FnMut() -> bool;

/// The [`Interrupt`] said yes. Whatever was interrupted can still be used.
#[derive(Debug)]
pub(crate) struct Interrupted;

/// How many nodes a search expands between two questions to its [`Interrupt`].
pub(crate) const POLL_INTERVAL: usize = 1024;
