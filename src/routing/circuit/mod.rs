//! Cheapest routes through many mandatory nodes, by branch, cut and price.

mod branching;
mod cuts;
mod flow;
mod frontier;
mod instance;
mod inverse;
mod pricing;
mod relaxation;
mod rows;
mod scope;
mod search;
mod simplex;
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
    let run = |instance| Search::new(&instance, monitor, memory).run();
    Instance::new(problem).and_then(run).err().unwrap_or(Ending::Exhausted)
}

/// Whether the problem is small enough for this solver, and has too many mandatory nodes for one
/// that tries every subset of them.
pub(crate) fn suits(problem: &RouteProblem) -> bool {
    (10..instance::MAX_STOPS).contains(&problem.visit.len())
}
