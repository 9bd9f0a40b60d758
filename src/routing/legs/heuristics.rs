//! Making routes from the master's solution, and sharing out the work between the ways to.

use super::beam::{self, Beam};
use super::node::Restrictions;
use super::polish::Polisher;
use super::pricer::{Leg, Pricer};
use super::relaxation::Relaxation;
use super::rows::Duals;
use super::separation::Support;
use super::stops::{DEPOT, Hop, StopId, Stops};
use super::untangle::untangle;
use crate::distances::Interrupted;
use crate::graph::Cost;
use crate::routing::problem::Ending;

#[derive(Default)]
pub(super) struct Heuristics {
    /// The [`work`] at which they get their next turn.
    next_turn: usize,
    turns: usize,
    polisher: Option<Polisher>,
    /// Made from the root's last duals.
    beam: Option<Beam>,
}

/// That of the pricer or, where legs are single edges, of the simplex method.
fn work(Relaxation { pricer, master, .. }: &Relaxation) -> usize {
    if pricer.direct.is_some() { master.work() } else { pricer.work() }
}

impl Heuristics {
    /// Most masters come to a route by themselves, so they get a head start.
    pub(super) fn new(relaxation @ Relaxation { pricer, monitor, .. }: &Relaxation) -> Self {
        let wait = if pricer.direct.is_some() { 3000 * pricer.stops.len() } else { 50_000 };
        let next_turn = work(relaxation) + if monitor.wants_any() { 0 } else { wait };
        Self { next_turn, ..Self::default() }
    }

    /// Runs those that are due. `root` says whether these are the root's last duals, unless they are
    /// not the root's. It is an error if that ends the search.
    pub(super) fn take_turn(
        &mut self,
        relaxation: &mut Relaxation,
        duals: &Duals,
        restrictions: &Restrictions,
        root: Option<bool>,
    ) -> Result<(), Ending> {
        if root.is_some_and(|is_last| is_last || work(relaxation) >= self.next_turn) {
            self.beam = Beam::new(relaxation.pricer, duals, relaxation.master.duals());
        }
        while work(relaxation) >= self.next_turn {
            if relaxation.pricer.direct.is_none() {
                return Ok(self.negotiate(relaxation, duals, restrictions)?);
            } else if root.is_some() {
                self.polish(relaxation, 1.0)?;
            }
            let (Some(beam), Some(&width)) = (&self.beam, beam::WIDTHS.get(self.turns)) else {
                self.next_turn = usize::MAX;
                break;
            };
            let cutoff = relaxation.cutoff();
            let pass = beam.pass(width, cutoff, &mut || relaxation.monitor.should_stop())?;
            offer_tour(relaxation, &pass.tour)?;
            relaxation.raise_bound(pass.bound);
            if relaxation.gap(pass.bound) == 0 {
                return Err(Ending::Exhausted);
            }
            // The beam gets about as much work as the simplex method has had, since neither can
            // tell beforehand which will finish first.
            (self.turns, self.next_turn) = (self.turns + 1, self.next_turn + pass.work);
        }
        Ok(())
    }

    /// Tries local search, with so many `kicks` for each stop, if legs are single edges.
    pub(super) fn polish(
        &mut self,
        relaxation: &mut Relaxation,
        kicks: f64,
    ) -> Result<(), Interrupted> {
        let Relaxation { pricer, master, monitor, .. } = relaxation;
        let Some(direct) = &pricer.direct else { return Ok(()) };
        let polisher = self.polisher.get_or_insert_with(|| Polisher::new(&pricer.stops, direct));
        let tour = likeliest_tour(pricer, &master.support()).iter().map(|hop| hop.0).collect();
        let kicks = (kicks * pricer.stops.len() as f64) as usize;
        let tour = polisher.improve(tour, kicks, &mut || monitor.should_stop());
        offer_tour(relaxation, &tour)
    }

    /// Tries to untangle the master's solution into a route.
    fn negotiate(
        &mut self,
        relaxation: &mut Relaxation,
        Duals { penalties, .. }: &Duals,
        restrictions: &Restrictions,
    ) -> Result<(), Interrupted> {
        let Relaxation { pricer, master, monitor, .. } = relaxation;
        let (before, support, mut legs) = (pricer.work(), master.support(), Vec::new());
        let interrupt = &mut || monitor.should_stop();
        pricer.restrict(penalties, &[], &[]);
        for hop in likeliest_tour(pricer, &support) {
            legs.extend(match legs_from(&support, hop.0).find(|leg| leg.to == hop.1) {
                Some(leg) => Some(leg.clone()),
                None => pricer.shortest_leg(hop, interrupt)?,
            });
        }
        // Each attempt may negotiate for longer than the last.
        self.turns += 1;
        let (effort, is_whole) =
            ((master.scale(), 8 + self.turns.min(40)), legs.len() == pricer.stops.len());
        if is_whole && untangle(pricer, &mut legs, penalties, effort, interrupt)? {
            relaxation.offer(&legs);
            let allowed = legs.into_iter().filter(|leg| restrictions.allow(leg));
            allowed.for_each(|leg| _ = relaxation.master.add_leg(leg));
        }
        // Untangling gets a fixed share of the work, a larger one until there is a route.
        let pause = if relaxation.monitor.cutoff() == Cost::MAX { 2 } else { 8 };
        self.next_turn = work(relaxation) + pause * (work(relaxation) - before);
        Ok(())
    }
}

/// The largest amount comes first.
fn legs_from<'a>(support: &Support<'a>, from: StopId) -> impl Iterator<Item = &'a Leg> {
    let first = support.partition_point(|(leg, _)| leg.from < from);
    support[first..].iter().map(|&(leg, _)| leg).take_while(move |leg| leg.from == from)
}

/// The main legs of a solution in travel order, if they make a tour.
pub(super) fn rounded_route(stops: &Stops, support: &Support) -> Option<Vec<Leg>> {
    let tour = stops.tour(|at, is_ready| legs_from(support, at).map(|it| it.to).find(is_ready))?;
    tour.into_iter()
        .map(|(at, to)| legs_from(support, at).find(|it| it.to == to).cloned())
        .collect()
}

/// The tour that follows a solution as far as it can, and otherwise goes to the nearest stop.
fn likeliest_tour(pricer: &Pricer, support: &Support) -> Vec<Hop> {
    let tour = pricer.stops.tour(|from, is_ready| {
        let ready = (0..pricer.stops.len()).filter(is_ready);
        let nearest = || ready.min_by_key(|&to| pricer.estimate((from, to)));
        legs_from(support, from).map(|leg| leg.to).find(is_ready).or_else(nearest)
    });
    tour.expect("the order has no cycle, so some stop is always ready")
}

/// Offers the single edges between the stops of `tour`, which begins at the depot.
fn offer_tour(relaxation: &mut Relaxation, tour: &[StopId]) -> Result<(), Interrupted> {
    let hops = tour.iter().zip(tour.iter().skip(1).chain(&[DEPOT]));
    let legs: Result<Vec<_>, _> =
        hops.filter_map(|(&at, &to)| relaxation.shortest_leg((at, to)).transpose()).collect();
    legs.map(|legs| relaxation.offer(&legs))
}
