//! The graph as legs see it: whole-number lengths, nodes that belong to stops, and penalties.

use crate::distances::{FAR, Interrupt, Interrupted, Length, Metric, Snapshot};
use crate::graph::{Cost, EdgeId, Graph, NodeId, Weight};
use crate::routing::problem::{Network, common_unit};

/// The length of the greatest common divisor of the weights. Every route is a multiple of it, so
/// a bound may lose up to this much to rounding and still prove as much.
pub(super) const GRAIN: Length = 1 << 15;

/// Longer routes are beyond the solver. Longer edges do no harm if the best route avoids them.
pub(super) const LONGEST: Length = 1 << 62;

/// How many edges are measured between two questions to the interrupt.
const CHUNK: usize = 1 << 16;

/// An edge whose length changed.
pub(super) struct Change {
    pub(super) edge: EdgeId,
    pub(super) shorter: bool,
}

#[derive(Clone)]
pub(super) struct LegMetric {
    snapshot: Snapshot,
    /// The weight that is one [`GRAIN`] long.
    unit: Weight,
    lengths: Vec<Length>,
    /// No open edge is longer.
    longest_edge: Cost,
    /// Whether each node belongs to a stop, so that no leg passes through it.
    pub(super) reserved: Vec<bool>,
    penalties: Vec<Length>,
    penalised: Vec<NodeId>,
}

impl LegMetric {
    pub(super) fn new(network: &Network, interrupt: Interrupt) -> Result<Self, Interrupted> {
        let graph = network.graph;
        let mut metric = Self {
            snapshot: Snapshot::of(graph, network.closed),
            unit: common_unit(graph.edge_ids().map(|edge| graph.weight(edge))),
            lengths: Vec::with_capacity(graph.edge_count()),
            longest_edge: 0,
            reserved: vec![false; graph.node_count()],
            penalties: vec![0; graph.node_count()],
            penalised: Vec::new(),
        };
        for edge in graph.edge_ids() {
            if (edge.index() + 1).is_multiple_of(CHUNK) && interrupt() {
                return Err(Interrupted);
            }
            let length = metric.measure(graph.weight(edge));
            metric.lengths.push(length);
        }
        for edge in network.closed.iter().take_while(|&edge| edge < graph.edge_count()) {
            metric.lengths[edge] = FAR;
        }
        Ok(metric)
    }

    #[inline]
    fn measure(&mut self, weight: Weight) -> Length {
        let length = Cost::from(weight / self.unit) * Cost::from(GRAIN);
        self.longest_edge = self.longest_edge.max(length);
        length.min(FAR.into()) as Length
    }

    /// Catches up with `network` and says what changed, unless it takes a new metric.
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
        self.penalties.resize(graph.node_count(), 0);
        for edge in edges {
            let closed = network.closed.contains(edge.index());
            let length = if closed { FAR } else { self.measure(graph.weight(edge)) };
            let old = std::mem::replace(&mut self.lengths[edge.index()], length);
            changes.extend((length != old).then_some(Change { edge, shorter: length < old }));
        }
        Some(changes)
    }

    /// The least length that costs `cutoff` or more, or that no route has. It may be beyond
    /// [`LONGEST`].
    pub(super) fn length_of(&self, cutoff: Cost) -> Cost {
        let beyond_all = self.longest_edge * self.reserved.len() as Cost + Cost::from(GRAIN);
        cutoff.div_ceil(self.unit.into()).saturating_mul(GRAIN.into()).min(beyond_all)
    }

    /// The least that a route of at least this length costs.
    pub(super) fn cost(&self, length: Length) -> Cost {
        Cost::from(length.div_ceil(GRAIN)) * Cost::from(self.unit)
    }

    pub(super) fn path_length(&self, edges: &[EdgeId]) -> Length {
        edges.iter().map(|&edge| self.length(edge)).fold(0, Length::saturating_add)
    }

    /// Replaces all penalties. Of two for one node, the later counts.
    pub(super) fn set_penalties(&mut self, penalties: impl IntoIterator<Item = (NodeId, Length)>) {
        self.penalised.drain(..).for_each(|node| self.penalties[node.index()] = 0);
        penalties.into_iter().for_each(|(node, penalty)| {
            self.penalties[node.index()] = penalty;
            self.penalised.push(node);
        });
    }
}

impl Metric for LegMetric {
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
        self.penalties[node.index()]
    }
}
