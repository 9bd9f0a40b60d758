//! Cheapest simple routes within upper limits on resources.

use super::labelling::{self, LimitedRoute, Resource};
use super::problem::{Ending, Monitor, RouteProblem};

pub(crate) fn suits(problem: &RouteProblem) -> bool {
    problem.visit.is_empty() && problem.network.required.is_empty() && problem.start != problem.goal
}

/// Offers ever cheaper routes until one is proved cheapest. It declines only when its labels have
/// filled their memory.
pub(crate) fn solve(
    problem: &RouteProblem,
    resources: &[Resource],
    monitor: &mut dyn Monitor,
) -> Ending {
    let RouteProblem { network, start, goal, .. } = *problem;
    labelling::solve(&LimitedRoute { network, start, goal, resources }, monitor)
}
