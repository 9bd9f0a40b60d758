//! A copy of the graph whose weights are the lengths that the labelling solver asks about.
//!
//! The length of a step includes the node that it enters, so a two-way edge has two lengths and
//! only one weight. Each node therefore gets a *potential*, half its own length, and a step weighs
//! its length plus the potential behind it less that ahead. That is the same both ways, rounding
//! aside, and along a walk the potentials cancel but for those of its ends.

use super::navigator::Navigator;
use crate::distances::{Length, Snapshot};
use crate::graph::{Cost, EdgeId, Graph, Item, NodeId, Weight};
use crate::routing::labelling::{Lengths, Resource};

/// The copy, and the trees in it.
#[derive(Clone)]
pub(super) struct Reweighted {
    original: Graph,
    /// Of each node; none if every edge is one-way.
    potentials: Vec<Length>,
    pub(super) roads: Snapshot,
    pub(super) navigator: Navigator,
}

fn potential(potentials: &[Length], node: NodeId) -> Length {
    potentials.get(node.index()).copied().unwrap_or(0)
}

fn weight(graph: &Graph, lengths: &Lengths, potentials: &[Length], edge: EdgeId) -> Weight {
    let of_arc = |(tail, head)| {
        let length = lengths.of(edge, graph.weight(edge), head) - potential(potentials, head);
        length.saturating_add(potential(potentials, tail))
    };
    graph.arcs(edge).map(of_arc).fold(Weight::MAX, Weight::min)
}

impl Reweighted {
    pub(super) fn new(roads: &Snapshot, lengths: &Lengths) -> Self {
        let original = roads.graph.clone();
        let mut potentials = Vec::new();
        if original.has_two_way_edges() {
            potentials.extend(original.nodes().map(|node| lengths.of_node(node) / 2));
        }
        let graph = original.with_weights(|edge| weight(&original, lengths, &potentials, edge));
        let roads = Snapshot::of(&graph, &roads.closed);
        Self { original, potentials, roads, navigator: Navigator::default() }
    }

    /// No walk between these nodes that weighs this much in the copy is shorter.
    pub(super) fn length(&self, weight: Cost, from: NodeId, to: NodeId) -> Cost {
        let [behind, ahead] = [from, to].map(|node| Cost::from(potential(&self.potentials, node)));
        weight.saturating_add(ahead).saturating_sub(behind)
    }

    /// Catches up with `roads` at the cost of the change, unless nodes or edges have come or gone.
    pub(super) fn follow(
        mut self,
        roads: &Snapshot,
        lengths: &Lengths,
        resources: &[Resource],
    ) -> Option<Self> {
        let (old, new) = (&self.original, &roads.graph);
        if (old.node_count(), old.edge_count()) != (new.node_count(), new.edge_count()) {
            return None;
        }
        let mut edited = new.edited_edges(old)?;
        for resource in resources {
            for item in resource.values.differences(old)? {
                match item {
                    Item::Edge(edge) => edited.push(edge),
                    Item::Node(node) => {
                        if let Some(potential) = self.potentials.get_mut(node.index()) {
                            *potential = lengths.of_node(node) / 2;
                        }
                        edited.extend(new.incident(node).map(|(edge, _)| edge));
                    }
                }
            }
        }
        for edge in edited {
            old.arcs(edge).eq(new.arcs(edge)).then_some(())?;
            self.roads.graph.set_weight(edge, weight(new, lengths, &self.potentials, edge)).ok()?;
        }
        (self.original, self.roads.closed) = (new.clone(), roads.closed.clone());
        Some(self)
    }
}
