//! A graph's shape with other weights, for solvers that know nothing but weights.

use std::sync::Arc;

use super::names::Names;
use super::{Base, EdgeId, Graph, GraphBuilder, Weight};

impl Graph {
    /// The same nodes and edges, without their names and attributes.
    pub(crate) fn with_weights(&self, mut weight: impl FnMut(EdgeId) -> Weight) -> Self {
        if self.edits.is_none() {
            return self.with_the_same_rows(self.edge_ids().map(weight).collect());
        }
        let fits = "it is a copy of a graph";
        let mut builder = GraphBuilder::numbered(self.node_count()).expect(fits);
        for edge in self.edge_ids() {
            let (tail, head) = self.ends(edge);
            builder.add_edge(tail, head, weight(edge)).expect(fits);
            if self.is_two_way(edge) {
                builder.make_two_way(edge);
            }
        }
        builder.build()
    }

    /// Copying the rows is several times faster than building them.
    fn with_the_same_rows(&self, weights: Vec<Weight>) -> Self {
        let Base { ends, two_way, outgoing, incoming, .. } = &*self.base;
        let base = Arc::new(Base {
            names: Names::numbered(self.node_count()),
            ends: ends.clone(),
            two_way: two_way.clone(),
            outgoing: outgoing.clone(),
            incoming: incoming.clone(),
            incoming_weights: incoming.edges().map(|edge| weights[edge.index()]).collect(),
            weights,
            undirected: Default::default(),
        });
        Self { base, edits: None, attributes: Default::default() }
    }
}
