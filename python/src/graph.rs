//! Reading one version of a graph.

use pyo3::prelude::*;
use rustc_hash::FxHashSet;
use unprune::{EdgeId, Error, Item, NodeId, Sum, Weight};

use crate::errors::OrRaise;

/// A node or an edge as Python has it: whether it is an edge, and its index.
pub type PyItem = (bool, usize);

pub fn item((is_edge, index): PyItem) -> Item {
    if is_edge { EdgeId::new(index).into() } else { NodeId::new(index).into() }
}

pub fn py_item(item: Item) -> PyItem {
    match item {
        Item::Node(node) => (false, node.index()),
        Item::Edge(edge) => (true, edge.index()),
    }
}

pub fn node_ids(indices: Vec<usize>) -> impl Iterator<Item = NodeId> {
    indices.into_iter().map(NodeId::new)
}

pub fn edge_ids(indices: Vec<usize>) -> impl Iterator<Item = EdgeId> {
    indices.into_iter().map(EdgeId::new)
}

pub fn node_indices(nodes: &[NodeId]) -> Vec<usize> {
    nodes.iter().map(|node| node.index()).collect()
}

pub fn edge_indices(edges: &[EdgeId]) -> Vec<usize> {
    edges.iter().map(|edge| edge.index()).collect()
}

#[pyclass(frozen, module = "unprune._native")]
pub struct Graph(pub unprune::Graph);

#[pymethods]
impl Graph {
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    fn edge_count(&self) -> usize {
        self.0.edge_count()
    }

    fn name(&self, node: usize) -> String {
        self.0.name(NodeId::new(node)).into_owned()
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.0.node(name).ok().map(NodeId::index)
    }

    /// Its tail, its head, its weight and whether it is two-way.
    fn edge(&self, edge: usize) -> PyResult<(usize, usize, Weight, bool)> {
        let edge = self.0.edge(EdgeId::new(edge)).or_raise()?;
        Ok((edge.tail.index(), edge.head.index(), edge.weight, edge.is_two_way))
    }

    fn edges_between(&self, tail: usize, head: usize) -> Vec<usize> {
        self.0.edges_between(NodeId::new(tail), NodeId::new(head)).map(EdgeId::index).collect()
    }

    fn out_edges(&self, node: usize) -> Vec<usize> {
        self.0.out_edges(NodeId::new(node)).map(|(edge, _)| edge.index()).collect()
    }

    fn in_edges(&self, node: usize) -> Vec<usize> {
        self.0.in_edges(NodeId::new(node)).map(|(edge, _)| edge.index()).collect()
    }

    /// The edges that lead from one node to another where an older edge does too.
    fn parallel_edges(&self) -> Vec<usize> {
        let (mut heads, mut parallel) = (FxHashSet::default(), Vec::new());
        for node in self.0.nodes() {
            heads.clear();
            let repeats = self.0.out_edges(node).filter(|&(_, head)| !heads.insert(head));
            parallel.extend(repeats.map(|(edge, _)| edge.index()));
        }
        parallel
    }

    fn two_way_count(&self) -> usize {
        self.0.edges().filter(|edge| edge.is_two_way).count()
    }

    fn columns(&self) -> Vec<String> {
        self.0.columns().map(|column| self.0.column_name(column).into_owned()).collect()
    }

    /// Why a column of a file cannot be used, if there is such a one.
    fn fault(&self, column: &str) -> Option<String> {
        match self.0.column(column) {
            Err(Error::UnusableColumn { reason, .. }) => Some(reason),
            _ => None,
        }
    }

    fn total(&self, column: &str, nodes: Vec<usize>, edges: Vec<usize>) -> PyResult<Sum> {
        let values = self.0.column(column).and_then(|it| self.0.values(it)).or_raise()?;
        Ok(values.sum(node_ids(nodes), edge_ids(edges)))
    }
}
