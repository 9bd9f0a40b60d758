//! Conversion to and from the graphs of the `petgraph` crate.

use petgraph::EdgeType;
use petgraph::graph::{DiGraph, IndexType, NodeIndex};
use petgraph::visit::EdgeRef;

use super::{Graph, GraphBuilder, NodeId, Weight};
use crate::error::Error;

impl Graph {
    /// A copy of a petgraph graph. `name` gives each node a name of its own, or else the result is
    /// [`Error::DuplicateName`]; `weight` weighs each edge.
    ///
    /// Nodes keep their indices, and so do the edges of a directed graph. Edge i of an undirected
    /// graph becomes edges 2i and 2i + 1, one each way, even if it is a self-loop.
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
        mut name: impl FnMut(NodeIndex<Ix>, &N) -> String,
        mut weight: impl FnMut(&E) -> Weight,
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
            let weight = weight(edge.weight());
            builder.add_edge(tail, head, weight)?;
            if !graph.is_directed() {
                builder.add_edge(head, tail, weight)?;
            }
        }
        Ok(builder.build())
    }

    /// A copy for petgraph, with names on the nodes, weights on the edges, and the same indices.
    pub fn to_petgraph(&self) -> DiGraph<String, Weight> {
        let mut copy = DiGraph::with_capacity(self.node_count(), self.edge_count());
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
