//! Building a graph in bulk.

#[cfg(feature = "io")]
mod merge;

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::adjacency::Adjacency;
use super::attributes::Attributes;
use super::names::Names;
use super::{Base, Column, EdgeId, Graph, Item, NodeId, Value, Weight, arcs_of, check_room};
use crate::error::Error;

/// Collects nodes and edges, then lays them out compactly as a [`Graph`].
///
/// ```
/// let mut builder = unprune::GraphBuilder::new();
/// let (home, shop) = (builder.node("home")?, builder.node("shop")?);
/// builder.add_edge(home, shop, 5)?;
/// assert_eq!(builder.build().edge_count(), 1);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct GraphBuilder {
    names: Names,
    ends: Vec<(NodeId, NodeId)>,
    weights: Vec<Weight>,
    two_way: FixedBitSet,
    attributes: Attributes,
}

impl GraphBuilder {
    /// A builder with no nodes.
    pub fn new() -> Self {
        Self::default()
    }

    /// A builder with `count` nodes named `1`, `2`, …, whose indices are 0, 1, ….
    pub fn numbered(count: usize) -> Result<Self, Error> {
        check_room("nodes", count)?;
        Ok(Self { names: Names::numbered(count), ..Self::default() })
    }

    /// The node with this name, which is added if it is new.
    pub fn node(&mut self, name: &str) -> Result<NodeId, Error> {
        if let Some(node) = self.names.find(name) {
            return Ok(node);
        }
        check_room("nodes", self.names.len() + 1)?;
        Ok(self.names.push(name))
    }

    /// Adds a one-way edge. Self-loops and parallel edges are allowed.
    pub fn add_edge(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        if tail.max(head).index() >= self.names.len() {
            return Err(Error::UnknownNode(tail.max(head)));
        }
        check_room("edges", self.ends.len() + 1)?;
        self.ends.push((tail, head));
        self.weights.push(weight);
        Ok(EdgeId::new(self.ends.len() - 1))
    }

    /// As [`Graph::add_link`].
    pub fn add_link(
        &mut self,
        one: NodeId,
        other: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.add_edge(one, other, weight).inspect(|&edge| self.make_two_way(edge))
    }

    /// Lets an edge that was added be taken either way.
    pub(crate) fn make_two_way(&mut self, edge: EdgeId) {
        self.two_way.grow_and_insert(edge.index());
    }

    /// As [`Graph::add_attribute`].
    pub fn add_attribute(&mut self, name: &str) -> Column {
        self.attributes.find_or_add(name)
    }

    /// As [`Graph::set_value`].
    pub fn set_value(
        &mut self,
        attribute: Column,
        item: impl Into<Item>,
        value: Value,
    ) -> Result<(), Error> {
        match item.into() {
            Item::Node(node) if node.index() >= self.names.len() => Err(Error::UnknownNode(node)),
            Item::Edge(edge) if edge.index() >= self.ends.len() => Err(Error::UnknownEdge(edge)),
            item => self.attributes.set(attribute, item, value),
        }
    }

    /// The graph of everything added.
    pub fn build(self) -> Graph {
        let Self { names, mut ends, mut weights, two_way, attributes } = self;
        ends.shrink_to_fit();
        weights.shrink_to_fit();
        let arcs = ends.iter().enumerate().flat_map(|(edge, &ends)| {
            let arcs = arcs_of(ends, two_way.contains(edge));
            arcs.map(move |(tail, head)| (EdgeId::new(edge), tail, head))
        });
        let outgoing = Adjacency::new(names.len(), arcs.clone());
        let incoming =
            Adjacency::new(names.len(), arcs.map(|(edge, tail, head)| (edge, head, tail)));
        let incoming_weights = incoming.edges().map(|edge| weights[edge.index()]).collect();
        let base = Arc::new(Base {
            names,
            ends,
            weights,
            two_way,
            outgoing,
            incoming,
            incoming_weights,
            undirected: Default::default(),
        });
        Graph { base, edits: None, attributes: Arc::new(attributes) }
    }
}

/// For the readers, which learn some things about a node or an edge only after adding it.
#[cfg(feature = "io")]
impl GraphBuilder {
    pub(crate) fn find(&self, name: &str) -> Option<NodeId> {
        self.names.find(name)
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = [NodeId; 2]> {
        let edges = self.ends.iter().enumerate();
        edges.flat_map(|(edge, &ends)| arcs_of(ends, self.two_way.contains(edge))).map(Into::into)
    }

    pub(crate) fn weight(&self, edge: EdgeId) -> Weight {
        self.weights[edge.index()]
    }

    pub(crate) fn set_weight(&mut self, edge: EdgeId, weight: Weight) {
        self.weights[edge.index()] = weight;
    }

    /// Gives nodes new names. If two would have the same, it gives that and their old ones.
    pub(crate) fn rename<'a>(
        &mut self,
        new_name: impl Fn(NodeId) -> Option<&'a str>,
    ) -> Result<(), [String; 3]> {
        let old_name = |node| self.names.get(node).unwrap_or_default();
        let mut names = Names::default();
        for node in (0..self.names.len()).map(NodeId::new) {
            let name = new_name(node).map_or_else(|| old_name(node), Into::into);
            if let Some(twin) = names.find(&name) {
                return Err([name, old_name(twin), old_name(node)].map(Into::into));
            }
            names.push(&name);
        }
        self.names = names;
        Ok(())
    }

    /// Makes any use of an attribute an error that gives the first such reason, and drops its
    /// values, later ones too.
    pub(crate) fn mark_unusable(&mut self, attribute: Column, reason: impl FnOnce() -> String) {
        self.attributes.mark_unusable(attribute, reason);
    }
}
