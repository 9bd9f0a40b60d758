//! Closures and requirements, made straight from the user's own objects.
//!
//! They are what a replanning loop posts, and translating one in Python takes as long as the step
//! does. Whatever is in doubt here goes that way all the same, since it has the error messages.

use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use unprune::{Constraint, EdgeId, Graph, NodeId};

/// What the package's catalog knows of the graph that a store began with.
pub struct Names<'a, 'py> {
    /// The index of each node.
    pub index: &'a Bound<'py, PyDict>,
    /// The key of each edge, in a multigraph.
    pub keys: &'a Bound<'py, PyList>,
}

impl Names<'_, '_> {
    pub fn constraint(&self, original: &Bound<'_, PyAny>, graph: &Graph) -> Option<Constraint> {
        let py = original.py();
        let name = original.getattr(intern!(py, "name")).ok()?.cast_into::<PyString>().ok()?;
        let args = original.getattr(intern!(py, "args")).ok()?.cast_into::<PyTuple>().ok()?;
        let edge = || self.edge(&args.get_item(0).ok()?.cast_into().ok()?, graph);
        let constraint = match name.to_str().ok()? {
            "forbid_edge" => Constraint::forbid_edge(edge()?),
            "require_edge" => Constraint::require_edge(edge()?),
            "forbid_node" => Constraint::forbid_node(self.node(&args, 0)?),
            "require_node" => Constraint::require_node(self.node(&args, 0)?),
            "forbid_link" => Constraint::forbid_link(self.node(&args, 0)?, self.node(&args, 1)?),
            _ => return None,
        };
        Some(constraint.with_data(original.clone().unbind()))
    }

    fn node(&self, nodes: &Bound<'_, PyTuple>, place: usize) -> Option<NodeId> {
        let index = self.index.get_item(nodes.get_borrowed_item(place).ok()?).ok()??;
        index.extract().ok().map(NodeId::new)
    }

    /// The edge, if it has no parallel one.
    fn edge(&self, parts: &Bound<'_, PyTuple>, graph: &Graph) -> Option<EdgeId> {
        let mut between = graph.edges_between(self.node(parts, 0)?, self.node(parts, 1)?);
        let edge = between.next().filter(|_| between.next().is_none())?;
        let has_key = || parts.get_item(2).ok()?.eq(self.keys.get_item(edge.index()).ok()?).ok();
        (parts.len() == 2 || (parts.len() == 3 && has_key()?)).then_some(edge)
    }
}
