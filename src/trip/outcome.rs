//! What a search for a trip reports.

use super::{Obstacle, steps_of};
use crate::graph::{Cost, EdgeId, Graph, NodeId};
use crate::search::{Objective, Verdict};

/// A walk. It may pass a node or an edge many times, and pays each time.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trip {
    nodes: Vec<NodeId>,
    edges: Vec<EdgeId>,
    cost: Cost,
}

impl Trip {
    pub(super) fn new(graph: &Graph, start: NodeId, edges: Vec<EdgeId>, cost: Cost) -> Self {
        let heads = steps_of(graph, start, &edges).map(|(_, head)| head);
        let nodes = std::iter::once(start).chain(heads).collect();
        Self { nodes, edges, cost }
    }

    /// What its edges weigh together, each as often as it is passed.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// Its nodes in travel order, with repeats. There is one more than there are edges.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Its edges in travel order, with repeats.
    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }
}

/// The result of a search for a [trip](crate::Search::trip).
#[derive(Clone, Debug)]
pub struct TripOutcome {
    pub(super) verdict: Verdict,
    pub(super) trip: Option<Trip>,
    pub(super) bound: Option<Objective>,
    pub(super) obstacle: Option<Obstacle>,
    pub(super) search_nodes: u64,
}

impl TripOutcome {
    /// How much the search has shown.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }

    /// The cheapest trip found.
    pub fn trip(&self) -> Option<&Trip> {
        self.trip.as_ref()
    }

    /// The cheapest trip found, to keep.
    pub fn into_trip(self) -> Option<Trip> {
        self.trip
    }

    /// No trip costs less than this. `None` if the verdict is [`Verdict::Infeasible`].
    pub fn bound(&self) -> Option<Objective> {
        self.bound
    }

    /// Why there is no trip, if the verdict is [`Verdict::Infeasible`] and time was left to find out.
    pub fn obstacle(&self) -> Option<&Obstacle> {
        self.obstacle.as_ref()
    }

    /// How many search nodes were visited. It is 0 if the rest of the last trip was still the best.
    pub fn search_nodes(&self) -> u64 {
        self.search_nodes
    }
}
