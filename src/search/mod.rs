//! Search: from domains to solutions.
//!
//! # Terms
//!
//! A *search node* is a version of the store with some decisions added. One that is consistent,
//! and whose graph and declared variables are all decided, is a *solution*. The *incumbent* is the
//! best solution so far. A *candidate* is a whole subgraph that may or may not be a solution.
//!
//! # Method
//!
//! There is one search ([`tree`]), depth first over an explicit stack. At each node it
//!
//! 1. propagates the decision that made the node;
//! 2. drops the node if a lower bound shows that it holds nothing better than the incumbent;
//! 3. asks the solver that suits the constraints ([`model`], [`relaxation`]) for the cheapest
//!    subgraph that meets those which the solver understands. Its cost is a bound, and it is a
//!    [`candidate`] that the store accepts or rejects;
//! 4. if that leaves the node open, splits it in two ([`branching`]).
//!
//! # Why it is right
//!
//! The two halves of a split share no solution and lose none. A solver sees fewer constraints than
//! the store has, so its bound is true. Every solution has been checked against every
//! constraint, by its definition ([`check`]) or by its propagator. So solvers
//! change how soon the answer comes, never what it costs, whatever else is posted.
//!
//! # Cost
//!
//! The problems are NP-hard. The stack holds about one version for each decision on the way to
//! the present node, and versions share what they have in common.

mod branching;
mod builder;
mod candidate;
mod check;
pub(crate) mod control;
mod memory;
mod model;
mod outcome;
mod outline;
#[cfg(feature = "parallel")]
mod parallel;
mod planner;
mod prices;
mod relaxation;
mod run;
mod shortest;
mod solution;
#[cfg(test)]
mod tests;
mod tree;

pub use builder::Search;
pub use control::Cancellation;
pub use outcome::{Count, Objective, Outcome, Progress, Verdict};
pub use planner::Planner;
pub use run::Solutions;
pub use solution::Solution;

use crate::graph::{Cost, EdgeId, Graph};

fn total_weight(graph: &Graph, edges: impl IntoIterator<Item = EdgeId>) -> Cost {
    edges.into_iter().map(|edge| Cost::from(graph.weight(edge))).sum()
}

/// The cost of any subgraph fits. Only a limit can be larger, and becomes "no limit".
pub(crate) fn as_objective(cost: Cost) -> Objective {
    cost.try_into().unwrap_or(Objective::MAX)
}
