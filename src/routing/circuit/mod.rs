//! Cheapest routes through many mandatory nodes, by branch, cut and price.
//!
//! # Terms
//!
//! The start and goal are merged into one *stop*, and each mandatory node is another. A *leg* is a
//! path from a stop to a stop through optional nodes alone. A route is then a *tour*: one leg from
//! each stop and one to it, in a single cycle that keeps the order, with no node on two legs. When
//! every node is mandatory a leg is an edge, and this is the travelling salesman's problem.
//!
//! # Method
//!
//! The *relaxation* is a linear program that gives each leg a *share* between zero and one. There
//! are far too many legs and constraints to list, so it holds only those that have proved useful.
//! Its size follows the number of stops, not the size of the graph. At each node of the `search`:
//!
//! 1. The simplex method solves the `relaxation`.
//! 2. `cuts` adds `rows` that the solution breaks.
//! 3. `pricing` adds legs that would make it cheaper, by shortest paths. That also yields a `proof`
//!    of a lower bound. If the bound reaches the cutoff, the node is done.
//! 4. When there is nothing more to add, `branching` splits the node's `scope` in two, and the
//!    halves wait on the frontier.
//!
//! When every node is mandatory, two more parts help: `polish` finds good tours early by local
//! search, and `beam` is a dynamic program that often finishes first if there is an order.
//!
//! # Why it is right
//!
//! Floating point only guides the search. Every bound is worked out again in integers, and every
//! tour is checked before it is offered. If rounding leaves the search with neither a proof nor a
//! way to go on, it declines.
//!
//! # Cost
//!
//! The number of search nodes is exponential at worst. With k stops, a round of pricing
//! takes at most k + 1 shortest path searches. Memory is O(k²) beside the graph and the open nodes,
//! which have a budget.

mod beam;
mod branching;
mod cuts;
mod instance;
mod polish;
mod pricing;
mod proof;
mod relaxation;
mod rows;
mod scope;
mod search;
#[cfg(test)]
mod tests;

use super::problem::{Ending, Monitor, RouteProblem};
use instance::Instance;
use search::Search;

/// How many bytes the open nodes may take before the search turns depth first.
const FRONTIER_BYTES: usize = 64 << 20;

/// Offers ever cheaper routes until one is proved cheapest.
pub(crate) fn solve(problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
    solve_within(problem, monitor, FRONTIER_BYTES)
}

fn solve_within(problem: &RouteProblem, monitor: &mut dyn Monitor, memory: usize) -> Ending {
    let run = |instance| {
        if monitor.should_stop() {
            return Err(Ending::Stopped);
        }
        Search::new(&instance, monitor, memory).run()
    };
    Instance::new(problem).and_then(run).err().unwrap_or(Ending::Exhausted)
}

/// Whether the problem is small enough for this solver, and has too many mandatory nodes for one
/// that tries every subset of them.
pub(crate) fn suits(problem: &RouteProblem) -> bool {
    (10..instance::MAX_STOPS).contains(&problem.visit.len())
}
