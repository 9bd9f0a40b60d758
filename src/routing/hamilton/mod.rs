//! A cycle or path through every node, whatever it costs.
//!
//! The problem is first turned into a [`model`]: an undirected graph in which every vertex needs
//! two links, and all of them have to form one cycle. [`paths`] draws the consequences of taking
//! or dropping a link. Then two methods take turns, with twice the effort each round:
//!
//! - [`patching`] covers the vertices with several cycles and merges those. It is quick on large
//!   graphs that have many solutions, but can seldom show that there is none.
//! - [`sweep`] is a complete search that remembers its dead ends. It is quick on small or narrow
//!   graphs, however few solutions they have.
//!
//! The problem is NP-hard, so some graphs defeat both. Memory stays linear in the size of the
//! graph, beside a table of dead ends of limited size.

mod connectivity;
mod cover;
mod model;
mod patching;
mod paths;
mod sweep;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use super::meter::Meter;
use super::problem::{Ending, Monitor, RouteProblem, offer_if_wanted};
use crate::graph::EdgeId;
use model::{Model, Tour};
use paths::{Paths, Verdict};
use sweep::Sweep;

/// How many rounds to try when another solver has to find the cheapest route anyway.
const ROUNDS_BEFORE_DECLINING: u32 = 2;

/// The steps that patching gets in the first round, for each link.
const FIRST_EFFORT: usize = 32;

/// Looks for any solution, and offers it if it is below the cutoff.
///
/// It declines at once if there is an `order`, or if a node that need not be visited has an open
/// edge. If the open edges differ in weight, it also declines after finding a solution, and after
/// a limited effort unless the monitor wants just any.
pub(crate) fn solve(problem: &RouteProblem, monitor: &mut dyn Monitor) -> Ending {
    let Some(tour) = Tour::new(problem) else { return Ending::Declined };
    let least = tour.least_cost();
    monitor.raise_bound(least);
    if least >= monitor.cutoff() {
        return Ending::Exhausted;
    }
    let patient = tour.has_equal_weights() || monitor.wants_any();
    let rounds = if patient { u32::MAX } else { ROUNDS_BEFORE_DECLINING };
    let route = match find_route(&tour, rounds, &mut Meter::new(monitor)) {
        Ok(route) => route,
        Err(ending) => return ending,
    };
    offer_if_wanted(problem.network.graph, &route, monitor);
    if tour.has_equal_weights() { Ending::Exhausted } else { Ending::Declined }
}

fn find_route(tour: &Tour, rounds: u32, meter: &mut Meter) -> Result<Vec<EdgeId>, Ending> {
    meter.poll()?;
    let models = tour.models(meter)?.ok_or(Ending::Exhausted)?;
    let mut attempts: Vec<_> = models.iter().map(|model| (model, None)).collect();
    for round in 0..rounds {
        for (model, attempt) in &mut attempts {
            let attempt = attempt.get_or_insert_with(|| Attempt::new(model));
            match attempt.play_round(round, meter) {
                Ok(()) => {}
                Err(Verdict::Found(links)) => return Ok(model.route(&links)),
                Err(Verdict::Impossible) => return Err(Ending::Exhausted),
                Err(Verdict::Stopped) => return Err(Ending::Stopped),
            }
        }
    }
    Err(Ending::Declined)
}

/// What is kept about a model from round to round.
struct Attempt<'a> {
    /// Between rounds, this holds only what is true of every solution.
    paths: Paths<'a>,
    sweep: Sweep,
    rng: Rng,
}

impl<'a> Attempt<'a> {
    fn new(model: &'a Model) -> Self {
        Self { paths: Paths::new(model), sweep: Sweep::default(), rng: Rng::with_seed(0) }
    }

    /// Gives each method its turn. `Ok` means that neither came to a verdict.
    fn play_round(&mut self, round: u32, meter: &mut Meter) -> Result<(), Verdict> {
        let Self { paths, sweep, rng } = self;
        if round == 0 {
            paths.take_required().map_err(|_| Verdict::Impossible)?;
            paths.check_for_solution()?;
            if !connectivity::allows_a_cycle(paths, meter)? {
                return Err(Verdict::Impossible);
            }
        }
        let size = paths.model().links.len();
        let effort = (FIRST_EFFORT * size).saturating_mul(2usize.saturating_pow(round));
        let trouble = patching::run(paths, effort, rng, meter)?;
        sweep.run(paths, trouble, effort, meter)
    }
}
