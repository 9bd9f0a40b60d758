//! Trips: cheapest walks by way of stops.
//!
//! # Terms
//!
//! A *visit* is one thing that a trip has to do: be at a node, or follow an edge. The
//! [`itinerary`] lists the visits and says which come before which. A *leg* is a shortest path from
//! one visit to the next. Legs may overlap, so each can be found alone, and what is left to choose
//! is the *order* of the visits.
//!
//! # Method
//!
//! 1. [`demands`] reads the constraints that changed since the last question.
//! 2. [`memory`] tries what is left of the last trip, and what is left of its bound.
//! 3. The [`atlas`] keeps the distances towards each visit. They are lower bounds on the [`legs`],
//!    and exact until something closes.
//! 4. The [`navigator`] finds the best order for those bounds: by a [`table`] for a few visits, and
//!    as a [`tour`] for many. It then finds that order's legs. If one is longer than its bound, it
//!    orders again.
//! 5. If that walk breaks a limit, [`limited`] hands the trip to the labelling solver.
//! 6. If there is no trip, [`connections`] or [`diagnosis`] says what is in the way.
//!
//! # Why it is right
//!
//! A walk does its visits in some order, and costs at least that order's legs. So an order that is
//! best for lower bounds, and whose own legs meet their bounds, is best. Only the constraints are
//! read, never the domains, so it does not matter whether the store is consistent.
//!
//! # Cost
//!
//! From nothing, about one run of Dijkstra's algorithm for each visit, and the ordering, which is
//! NP-hard. After a change, the length of the trip and the search for a way round what has closed.

mod atlas;
mod blame;
mod connections;
mod demands;
mod diagnosis;
mod findings;
mod flood;
mod greedy;
mod itinerary;
mod legs;
mod limited;
mod memory;
mod navigator;
mod obstacle;
mod outcome;
mod planner;
mod questions;
mod relaxed;
mod reweighted;
mod simple;
mod table;
#[cfg(test)]
mod tests;
mod tour;

pub(crate) use blame::TripTrials;
pub use obstacle::Obstacle;
pub use outcome::{Trip, TripOutcome};
pub(crate) use planner::TripPlanner;

use crate::graph::{Cost, EdgeId, Graph, NodeId};

/// Each edge of a walk from `start`, with the node that it leads to.
fn steps_of(
    graph: &Graph,
    start: NodeId,
    edges: &[EdgeId],
) -> impl Iterator<Item = (EdgeId, NodeId)> {
    edges.iter().scan(start, |at, &edge| {
        *at = graph.other_end(edge, *at);
        Some((edge, *at))
    })
}

fn weight_of(graph: &Graph, edges: &[EdgeId]) -> Cost {
    edges.iter().map(|&edge| Cost::from(graph.weight(edge))).sum()
}
