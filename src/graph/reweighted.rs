//! A graph's shape with other weights, for solvers that know nothing but weights.

use super::{EdgeId, Graph, GraphBuilder, Weight};

impl Graph {
    /// The same nodes and edges, without their names and attributes.
    pub(crate) fn with_weights(&self, mut weight: impl FnMut(EdgeId) -> Weight) -> Self {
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
}
