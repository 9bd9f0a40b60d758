//! A graph with its directions set aside.

use std::sync::Arc;

use super::{Base, EdgeId, Edits, Graph, GraphBuilder};
use crate::persistent::Bits;

impl Graph {
    /// The same nodes and edges, all of them two-way. Only its shape is meant to be read.
    ///
    /// If some built edge is one-way, the first call copies the graph, and all its versions share
    /// that copy. After an edit, a call is O(1).
    pub(crate) fn undirected(&self) -> &Self {
        let built = self.base.undirected.get_or_init(|| self.base.with_two_way_edges()).as_ref();
        let Some(edits) = &self.edits else { return built.unwrap_or(self) };
        let edited = || {
            let edits = Edits {
                two_way: Bits::full(self.edge_count()),
                rows: [edits.incident.clone(), edits.incident.clone()],
                ..Edits::clone(edits)
            };
            let differs = built.is_some() || self.edits.as_ref()?.has_one_way_edges();
            differs.then(|| Self { edits: Some(Arc::new(edits)), ..built.unwrap_or(self).clone() })
        };
        edits.undirected.get_or_init(edited).as_ref().unwrap_or(self)
    }

    /// Whether it has edges, and all are two-way.
    pub(crate) fn is_undirected(&self) -> bool {
        let added = self.base.ends.len()..self.edge_count();
        self.has_two_way_edges()
            && self.base.two_way.count_ones(..) == added.start
            && added.map(EdgeId::new).all(|edge| self.is_two_way(edge))
    }
}

impl Edits {
    fn has_one_way_edges(&self) -> bool {
        self.two_way.len() < self.edge_count
    }
}

impl Base {
    /// `None` if all its edges are two-way already.
    fn with_two_way_edges(&self) -> Option<Graph> {
        (self.two_way.count_ones(..) < self.ends.len()).then(|| {
            let fits = "it is a copy of a graph";
            let mut builder = GraphBuilder::numbered(self.names.len()).expect(fits);
            for (&(tail, head), &weight) in self.ends.iter().zip(&self.weights) {
                builder.add_link(tail, head, weight).expect(fits);
            }
            builder.build()
        })
    }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::graph::{Direction, EdgeId, testing};

    #[test]
    fn its_rows_hold_every_edge_at_a_node_through_any_edits() {
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let mut graph = testing::random_graph(rng, 1..=8);
            for _ in 0..20 {
                let view = graph.undirected();
                for node in graph.nodes() {
                    let at_node =
                        graph.edges().filter(|edge| [edge.tail, edge.head].contains(&node));
                    let row: Vec<(EdgeId, _)> =
                        at_node.map(|edge| (edge.id, graph.other_end(edge.id, node))).collect();
                    assert_eq!(view.row(node, Direction::Forward), row);
                    assert_eq!(view.row(node, Direction::Backward), row);
                }
                assert!(view.edges().all(|edge| edge.is_two_way));
                assert_eq!(view.edge_count(), graph.edge_count());
                testing::change_an_edge(rng, &mut graph, &mut Bits::default());
            }
        }
    }
}
