//! Conversion to and from the graphs of the `petgraph` crate.

use petgraph::EdgeType;
use petgraph::graph::{DiGraph, IndexType, NodeIndex, UnGraph};
use petgraph::visit::EdgeRef;

use super::{EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::error::Error;

impl Graph {
    /// A copy of a petgraph graph. `name` gives each node a name of its own, or else the result is
    /// [`Error::DuplicateName`]; `weight` weighs each edge.
    ///
    /// Nodes keep their indices, and so do the edges of a directed graph. Edge i of an undirected
    /// graph becomes edges 2i and 2i + 1, one each way, even if it is a self-loop;
    /// [`from_undirected_petgraph`](Self::from_undirected_petgraph) keeps it whole.
    ///
    /// ```
    /// let mut roads = petgraph::Graph::<&str, u32>::new();
    /// let (home, shop) = (roads.add_node("home"), roads.add_node("shop"));
    /// roads.add_edge(home, shop, 5);
    /// let graph = unprune::Graph::from_petgraph(&roads, |_, name| name.to_string(), |&km| km.into())?;
    /// assert_eq!(graph.node("shop")?.index(), shop.index());
    /// assert_eq!(graph.to_petgraph()[shop], "shop");
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn from_petgraph<N, E, Ty: EdgeType, Ix: IndexType>(
        graph: &petgraph::Graph<N, E, Ty, Ix>,
        name: impl FnMut(NodeIndex<Ix>, &N) -> String,
        weight: impl FnMut(&E) -> Weight,
    ) -> Result<Self, Error> {
        Self::copy_of(graph, name, weight, |builder, tail, head, weight| {
            let edge = builder.add_edge(tail, head, weight)?;
            if graph.is_directed() { Ok(edge) } else { builder.add_edge(head, tail, weight) }
        })
    }

    /// As [`from_petgraph`](Self::from_petgraph), but each edge becomes one
    /// [two-way edge](Self::add_link), and keeps its index.
    ///
    /// ```
    /// let lines = petgraph::graph::UnGraph::<(), u64>::from_edges([(0, 1, 5), (1, 2, 7)]);
    /// let graph = unprune::Graph::from_undirected_petgraph(&lines, |at, _| at.index().to_string(), |&km| km)?;
    /// assert!(graph.edge_count() == 2 && graph.edges().all(|edge| edge.is_two_way));
    /// assert_eq!(graph.to_undirected_petgraph().edge_count(), 2);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn from_undirected_petgraph<N, E, Ix: IndexType>(
        graph: &UnGraph<N, E, Ix>,
        name: impl FnMut(NodeIndex<Ix>, &N) -> String,
        weight: impl FnMut(&E) -> Weight,
    ) -> Result<Self, Error> {
        Self::copy_of(graph, name, weight, GraphBuilder::add_link)
    }

    fn copy_of<N, E, Ty: EdgeType, Ix: IndexType>(
        graph: &petgraph::Graph<N, E, Ty, Ix>,
        mut name: impl FnMut(NodeIndex<Ix>, &N) -> String,
        mut weight: impl FnMut(&E) -> Weight,
        add: impl Fn(&mut GraphBuilder, NodeId, NodeId, Weight) -> Result<EdgeId, Error>,
    ) -> Result<Self, Error> {
        let mut builder = GraphBuilder::new();
        for index in graph.node_indices() {
            let name = name(index, &graph[index]);
            if builder.node(&name)?.index() != index.index() {
                return Err(Error::DuplicateName(name));
            }
        }
        for edge in graph.edge_references() {
            let [tail, head] = [edge.source(), edge.target()].map(|end| NodeId::new(end.index()));
            add(&mut builder, tail, head, weight(edge.weight()))?;
        }
        Ok(builder.build())
    }

    /// A copy for petgraph, with names on the nodes, weights on the edges, and the same indices.
    /// After those edges comes the way back of each two-way edge that is no self-loop, in order.
    pub fn to_petgraph(&self) -> DiGraph<String, Weight> {
        let mut copy = self.copy();
        for edge in self.edges().filter(|edge| edge.is_two_way && edge.tail != edge.head) {
            let [tail, head] = [edge.tail, edge.head].map(|end| NodeIndex::new(end.index()));
            copy.add_edge(head, tail, edge.weight);
        }
        copy
    }

    /// As [`to_petgraph`](Self::to_petgraph), directions aside: one edge for each, one-way or not.
    pub fn to_undirected_petgraph(&self) -> UnGraph<String, Weight> {
        self.copy()
    }

    fn copy<Ty: EdgeType>(&self) -> petgraph::Graph<String, Weight, Ty> {
        let mut copy = petgraph::Graph::with_capacity(self.node_count(), self.edge_count());
        for node in self.nodes() {
            copy.add_node(self.name(node).into_owned());
        }
        for edge in self.edges() {
            let [tail, head] = [edge.tail, edge.head].map(|end| NodeIndex::new(end.index()));
            copy.add_edge(tail, head, edge.weight);
        }
        copy
    }
}
