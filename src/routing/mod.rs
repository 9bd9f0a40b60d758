//! Cheapest routes and trees in a plain graph. Nothing here knows about stores.
//!
//! The search hands the part of a store that these solvers understand to them as a problem. That
//! is a relaxation: its optimum bounds the store's, and its solutions are candidates that the
//! store accepts or rejects.

pub(crate) mod circuit;
mod compact;
pub(crate) mod hamilton;
pub(crate) mod labelling;
pub(crate) mod legs;
pub(crate) mod limited;
pub(crate) mod meter;
mod problem;
pub(crate) mod steiner;
#[cfg(test)]
pub(crate) mod testing;

use std::sync::Arc;

pub(crate) use problem::{Ending, Monitor, Network, RouteProblem, TreeProblem};

use crate::distances::{Interrupt, Interrupted};
use crate::graph::{Cost, EdgeId, Weight};

/// With at least this many nodes for each stop, legs are long and seldom meet.
const NODES_PER_STOP_FOR_LEGS: usize = 40;

/// Chooses among the route solvers by the shape of a problem, and keeps what they can use again.
#[derive(Clone, Default)]
pub(crate) struct Router {
    legs: legs::LegSolver,
}

#[derive(Clone, Copy)]
enum Solver {
    Hamilton,
    Circuit,
    Legs,
}

impl Router {
    /// A shortest route between the ends of `problem` and its cost, if that is below `cutoff`.
    pub(crate) fn shortest(
        &mut self,
        problem: &RouteProblem,
        cutoff: Cost,
        interrupt: Interrupt,
    ) -> Result<Option<(Vec<EdgeId>, Cost)>, Interrupted> {
        Arc::make_mut(&mut self.legs.direct).shortest(problem, cutoff, interrupt)
    }

    /// How many nodes the searches for shortest routes have expanded.
    pub(crate) fn work(&self) -> usize {
        self.legs.direct.work()
    }

    /// Offers ever cheaper routes. A solver goes on from the cutoff that the one before it left.
    pub(crate) fn solve(&mut self, problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
        let mut endings = preference(problem).into_iter().map(|solver| match solver {
            Solver::Hamilton => hamilton::solve(problem, monitor),
            Solver::Circuit => circuit::solve(problem, monitor),
            Solver::Legs => self.legs.solve(problem, monitor),
        });
        endings.find(|&ending| ending != Ending::Declined).unwrap_or(Ending::Declined)
    }
}

/// The Hamiltonian solver declines at once if any node is optional.
fn preference(problem: &RouteProblem) -> [Solver; 3] {
    let nodes = problem.network.graph.node_count();
    let is_crowded = problem.visit.len() > nodes / NODES_PER_STOP_FOR_LEGS;
    if is_crowded && circuit::suits(problem) {
        [Solver::Hamilton, Solver::Circuit, Solver::Legs]
    } else {
        [Solver::Hamilton, Solver::Legs, Solver::Circuit]
    }
}

/// The greatest common divisor. Counting weights in it lets the solvers round their bounds up.
pub(crate) fn gcd(mut a: Weight, mut b: Weight) -> Weight {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
