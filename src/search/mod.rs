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
//! Each constraint says what it is ([`outline`]), and the statements together ([`model`]) decide
//! which of two engines run.
//!
//! - The *tree search* ([`tree`]) goes depth first over versions of the store. At each node it
//!   propagates, and asks the routing solver for the store's [`shape`] for the cheapest subgraph
//!   that meets the constraints which that understands ([`relaxation`]). Its cost is a bound, and it
//!   is a [`candidate`] that the store accepts or rejects. What is left open is split in two
//!   ([`branching`]).
//! - The *flat search* ([`flat`]) writes the statements as clauses, rows and graph constraints over
//!   Booleans, and solves those by conflict learning and by branch and cut.
//!
//! Where both may help they take turns ([`turns`]), and share the incumbent ([`job`]). The first to
//! finish ends the search. [`annealing`] then gets turns too, to find solutions for them to beat.
//!
//! # Why it is right
//!
//! The two halves of a split share no solution and lose none, and a routing solver sees fewer
//! constraints than the store has. A solution meets every statement, and each constraint that has
//! not said all accepts it. The solvers' bounds and refutations are trusted: tests hold them
//! against enumeration.
//!
//! # Cost
//!
//! The problems are NP-hard. The tree search holds about one version for each decision on the way
//! to the present node, and versions share what they have in common. An encoding has a size limit.

mod annealing;
mod branching;
mod builder;
mod candidate;
mod check;
pub(crate) mod control;
mod flat;
mod job;
mod memory;
mod model;
mod outcome;
mod outline;
#[cfg(feature = "parallel")]
mod parallel;
mod planner;
mod prices;
mod questions;
mod relaxation;
mod run;
mod shape;
mod shortest;
mod solution;
#[cfg(test)]
mod tests;
mod tree;
mod turns;

pub use builder::Search;
pub use control::Cancellation;
pub use outcome::{Count, Objective, Outcome, Progress, Verdict};
pub use planner::Planner;
pub use questions::{Backbone, Ranking};
pub use run::Solutions;
pub use solution::Solution;

use crate::graph::{Cost, EdgeId, Graph};

fn total_weight(graph: &Graph, edges: impl IntoIterator<Item = EdgeId>) -> Cost {
    edges.into_iter().map(|edge| Cost::from(graph.weight(edge))).sum()
}

/// In order, without repeats.
fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items.dedup();
    items
}

/// The cost of any subgraph fits. Only a limit can be larger, and becomes "no limit".
pub(crate) fn as_objective(cost: Cost) -> Objective {
    cost.try_into().unwrap_or(Objective::MAX)
}
