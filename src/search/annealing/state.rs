//! The subgraph that annealing has in hand, and the changes to it that can still be taken back.

use fastrand::Rng;
use fixedbitset::FixedBitSet;

use super::rows::Rows;
use crate::graph::{EdgeId, Graph, Item, NodeId};
use crate::search::shape::Required;

/// Some edges, their ends, and the required nodes.
pub(super) struct State {
    /// With directions set aside, if the shape takes no notice of them.
    pub(super) graph: Graph,
    pub(super) rows: Rows,
    pub(super) required_nodes: Vec<NodeId>,
    required_edges: FixedBitSet,
    edges: Vec<EdgeId>,
    /// For each edge, one more than its place in that list, or 0.
    places: Vec<u32>,
    /// For each node, the ends of edges at it, and [`REQUIRED`] more if it is.
    degrees: Vec<u32>,
    /// The edges that the present move has added or removed.
    changes: Vec<EdgeId>,
    /// What that has added to the objective and the cost of violations.
    pub(super) rise: f64,
}

/// It keeps a required node from counting as absent, or as the inner node of a chain.
const REQUIRED: u32 = 3;

impl State {
    pub(super) fn new(graph: Graph, mut rows: Rows, required: Required) -> Self {
        let mut degrees = vec![0; graph.node_count()];
        for &node in &required.nodes {
            if std::mem::replace(&mut degrees[node.index()], REQUIRED) == 0 {
                rows.count(Item::Node(node), 1.0);
            }
        }
        Self {
            required_edges: required.edges.iter().map(|edge| edge.index()).collect(),
            required_nodes: required.nodes,
            places: vec![0; graph.edge_count()],
            edges: Vec::new(),
            changes: Vec::new(),
            rise: 0.0,
            graph,
            rows,
            degrees,
        }
    }

    pub(super) fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    pub(super) fn has_edge(&self, edge: EdgeId) -> bool {
        self.places[edge.index()] > 0
    }

    pub(super) fn has_node(&self, node: NodeId) -> bool {
        self.degrees[node.index()] > 0
    }

    pub(super) fn can_lose(&self, edge: EdgeId) -> bool {
        self.has_edge(edge) && !self.required_edges.contains(edge.index())
    }

    /// Whether a node is not required, and has just one edge.
    pub(super) fn is_leaf(&self, node: NodeId) -> bool {
        self.degrees[node.index()] == 1
    }

    /// The same with two edges.
    pub(super) fn is_inner(&self, node: NodeId) -> bool {
        self.degrees[node.index()] == 2
    }

    pub(super) fn random_edge(&self, rng: &mut Rng) -> Option<EdgeId> {
        rng.choice(&self.edges).copied()
    }

    /// Makes these the edges, for good.
    pub(super) fn reset(&mut self, edges: &[EdgeId]) {
        self.edges.clone().iter().chain(edges).for_each(|&edge| self.toggle(edge));
        self.commit();
    }

    /// Adds an edge that is absent, and removes one that is present.
    pub(super) fn toggle(&mut self, edge: EdgeId) {
        self.changes.push(edge);
        let place = std::mem::take(&mut self.places[edge.index()]);
        if place == 0 {
            self.edges.push(edge);
            self.places[edge.index()] = self.edges.len() as u32;
        } else {
            self.edges.swap_remove(place as usize - 1);
            let moved = self.edges.get(place as usize - 1);
            moved.into_iter().for_each(|moved| self.places[moved.index()] = place);
        }
        let step = if place == 0 { 1 } else { -1 };
        self.rise += self.rows.count(Item::Edge(edge), step.into());
        for end in <[NodeId; 2]>::from(self.graph.ends(edge)) {
            let had_node = self.has_node(end);
            self.degrees[end.index()] = self.degrees[end.index()].wrapping_add_signed(step);
            if had_node != self.has_node(end) {
                self.rise += self.rows.count(Item::Node(end), step.into());
            }
        }
    }

    /// How many edges the present move has added or removed.
    pub(super) fn changed(&self) -> usize {
        self.changes.len()
    }

    pub(super) fn commit(&mut self) {
        self.changes.clear();
        self.rise = 0.0;
    }

    pub(super) fn roll_back(&mut self) {
        (0..self.changed()).rev().for_each(|change| self.toggle(self.changes[change]));
        self.commit();
    }
}
