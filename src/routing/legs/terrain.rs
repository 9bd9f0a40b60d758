//! The graph as legs see it: whole-number lengths, nodes that belong to stops, and tolls.

use crate::distances::{FAR, Interrupt, Interrupted, Length, Metric, Snapshot};
use crate::graph::{Cost, EdgeId, Graph, NodeId, Weight};
use crate::routing::gcd;
use crate::routing::problem::Network;

/// The length of the greatest common divisor of the weights. Every route is a multiple of it, so
/// a bound may lose up to this much to rounding and still prove as much.
pub(super) const GRAIN: Length = 1 << 12;

/// Longer routes are beyond the solver.
pub(super) const LONGEST: Length = 1 << 58;

/// How many edges are measured between two questions to the interrupt.
const CHUNK: usize = 1 << 16;

/// An edge whose length changed.
pub(super) struct Change {
    pub(super) edge: EdgeId,
    pub(super) shorter: bool,
}

#[derive(Clone)]
pub(super) struct Terrain {
    snapshot: Snapshot,
    /// The weight that is one [`GRAIN`] long.
    unit: Weight,
    lengths: Vec<Length>,
    /// At least the sum of all weights, in units.
    total: Cost,
    reserved: Vec<bool>,
    tolls: Vec<Length>,
    /// Holds every node that has a toll.
    tolled: Vec<NodeId>,
}

impl Terrain {
    pub(super) fn new(network: &Network, interrupt: Interrupt) -> Result<Self, Interrupted> {
        let graph = network.graph;
        let mut unit = 0;
        for edge in graph.edge_ids() {
            unit = gcd(graph.weight(edge), unit);
            if unit == 1 {
                break;
            }
        }
        let mut terrain = Self {
            snapshot: Snapshot::of(graph, network.closed),
            unit: unit.max(1),
            lengths: Vec::with_capacity(graph.edge_count()),
            total: 0,
            reserved: vec![false; graph.node_count()],
            tolls: vec![0; graph.node_count()],
            tolled: Vec::new(),
        };
        for edge in graph.edge_ids() {
            if (edge.index() + 1).is_multiple_of(CHUNK) && interrupt() {
                return Err(Interrupted);
            }
            let units = graph.weight(edge) / terrain.unit;
            terrain.total += Cost::from(units);
            terrain.lengths.push(units.saturating_mul(GRAIN));
        }
        for edge in network.closed.iter().take_while(|&edge| edge < graph.edge_count()) {
            terrain.lengths[edge] = FAR;
        }
        Ok(terrain)
    }

    /// Catches up with `network` and says what changed, unless it takes a new terrain.
    pub(super) fn update(&mut self, network: &Network) -> Option<Vec<Change>> {
        let (graph, mut changes) = (network.graph, Vec::new());
        let snapshot = Snapshot::of(graph, network.closed);
        let edges = self.snapshot.changes(&snapshot)?;
        if !edges.iter().all(|&edge| graph.weight(edge).is_multiple_of(self.unit)) {
            return None;
        }
        self.snapshot = snapshot;
        self.lengths.resize(graph.edge_count(), FAR);
        self.reserved.resize(graph.node_count(), false);
        self.tolls.resize(graph.node_count(), 0);
        for edge in edges {
            let units = graph.weight(edge) / self.unit;
            let closed = network.closed.contains(edge.index());
            let length = if closed { FAR } else { units.saturating_mul(GRAIN) };
            let old = std::mem::replace(&mut self.lengths[edge.index()], length);
            self.total += Cost::from(units);
            if length != old {
                changes.push(Change { edge, shorter: length < old });
            }
        }
        Some(changes)
    }

    /// The greatest length that costs less than `cutoff` and that some route may have.
    pub(super) fn longest_below(&self, cutoff: Cost) -> Option<Cost> {
        let units = (cutoff.checked_sub(1)? / Cost::from(self.unit)).min(self.total);
        Some(units.saturating_mul(GRAIN.into()))
    }

    /// The least that a route of at least this length costs.
    pub(super) fn cost(&self, length: Length) -> Cost {
        Cost::from(length.div_ceil(GRAIN)) * Cost::from(self.unit)
    }

    pub(super) fn path_length(&self, edges: &[EdgeId]) -> Length {
        edges.iter().map(|&edge| self.length(edge)).fold(0, Length::saturating_add)
    }

    /// Says whether `node` belongs to a stop, so that no leg passes through it.
    pub(super) fn reserve(&mut self, node: NodeId, reserved: bool) {
        self.reserved[node.index()] = reserved;
    }

    /// Returns the toll that the node had.
    pub(super) fn set_toll(&mut self, node: NodeId, toll: Length) -> Length {
        let old = std::mem::replace(&mut self.tolls[node.index()], toll);
        if old == 0 && toll > 0 {
            self.tolled.push(node);
        }
        old
    }

    pub(super) fn clear_tolls(&mut self) {
        for node in self.tolled.drain(..) {
            self.tolls[node.index()] = 0;
        }
    }
}

impl Metric for Terrain {
    #[inline]
    fn graph(&self) -> &Graph {
        &self.snapshot.graph
    }

    #[inline]
    fn length(&self, edge: EdgeId) -> Length {
        self.lengths[edge.index()]
    }

    #[inline]
    fn is_passable(&self, node: NodeId) -> bool {
        !self.reserved[node.index()]
    }

    #[inline]
    fn penalty(&self, node: NodeId) -> Length {
        self.tolls[node.index()]
    }
}
