//! Good tours by local search, where legs are single edges.
//!
//! Two moves improve a tour: swapping neighbouring stretches, and reversing one. When neither helps,
//! a random *kick* upsets a few stops, and the result is kept if the moves make it no worse.

use std::ops::Range;

use fastrand::Rng;

use super::metric::GRAIN;
use super::stops::{DEPOT, StopId, Stops};
use crate::distances::{FAR, Interrupt, Length};
use crate::graph::EdgeId;

/// How many of the cheapest hops from a stop the moves try.
const NEIGHBOURS: usize = 8;

/// The longest stretch that a kick moves.
const KICK_LENGTH: usize = 12;

/// A tour that keeps the order, though it may make hops that have no leg.
pub(super) struct Polisher {
    stops: Stops,
    /// Of each hop, in grains. With no leg it is more than any wanted tour costs.
    costs: Vec<i64>,
    /// The best successors of each stop, cheapest first.
    neighbours: Vec<Vec<StopId>>,
    /// It begins at the depot.
    tour: Vec<StopId>,
    places: Vec<usize>,
    /// Stops whose successors have changed since the moves were tried from them.
    unsettled: Vec<StopId>,
    rng: Rng,
}

impl Polisher {
    pub(super) fn new(stops: &Stops, legs: &[(EdgeId, Length)]) -> Self {
        let nearest = |legs: &[(EdgeId, Length)]| {
            let mut nearest: Vec<_> = (0..legs.len()).filter(|&to| legs[to].1 < FAR).collect();
            if nearest.len() > NEIGHBOURS {
                nearest.select_nth_unstable_by_key(NEIGHBOURS, |&to| (legs[to].1, to));
                nearest.truncate(NEIGHBOURS);
            }
            nearest.sort_unstable_by_key(|&to| (legs[to].1, to));
            nearest
        };
        let neighbours = legs.chunks(stops.len()).map(nearest).collect();
        let costs = legs.iter().map(|leg| (leg.1 / GRAIN) as i64).collect();
        let (places, rng) = (vec![0; stops.len()], Rng::with_seed(0));
        Self {
            stops: stops.clone(),
            costs,
            neighbours,
            tour: vec![],
            places,
            unsettled: vec![],
            rng,
        }
    }

    /// The best tour that so many `kicks` find from `tour`.
    pub(super) fn improve(
        &mut self,
        tour: Vec<StopId>,
        kicks: usize,
        interrupt: Interrupt,
    ) -> Vec<StopId> {
        (self.unsettled, self.tour) = (tour.clone(), tour);
        self.renumber(0..self.tour.len());
        self.descend(interrupt);
        let (mut best, mut least) = (self.tour.clone(), self.total());
        for _ in 0..kicks {
            if self.tour.len() < 4 || interrupt() {
                break;
            }
            self.kick();
            self.descend(interrupt);
            let total = self.total();
            if total <= least {
                least = total;
                best.clone_from(&self.tour);
            } else {
                self.tour.clone_from(&best);
                self.renumber(0..best.len());
            }
        }
        best
    }

    fn cost(&self, from: StopId, to: StopId) -> i64 {
        self.costs[self.stops.index((from, to))]
    }

    fn next(&self, stop: StopId) -> StopId {
        self.tour.get(self.places[stop] + 1).copied().unwrap_or(DEPOT)
    }

    fn previous(&self, stop: StopId) -> StopId {
        self.tour[if stop == DEPOT { self.tour.len() } else { self.places[stop] } - 1]
    }

    fn total(&self) -> i64 {
        self.tour.iter().map(|&stop| self.cost(stop, self.next(stop))).sum()
    }

    fn renumber(&mut self, places: Range<usize>) {
        places.for_each(|place| self.places[self.tour[place]] = place);
    }

    fn descend(&mut self, interrupt: Interrupt) {
        while let Some(from) = self.unsettled.pop() {
            if (self.try_swaps(from) || self.try_reversals(from)) && interrupt() {
                break;
            }
        }
    }

    /// Turns `a b … c d … e f` into `a d … e b … c f`, if that pays for some `d` and `f`.
    fn try_swaps(&mut self, a: StopId) -> bool {
        let b = self.next(a);
        let lap = |stop: StopId| (self.places[stop] < self.places[b], self.places[stop]);
        for &d in self.neighbours[a].iter().take_while(|&&d| self.cost(a, d) < self.cost(a, b)) {
            let c = self.previous(d);
            let budget = self.cost(a, b) - self.cost(a, d) + self.cost(c, d);
            for &f in self.neighbours[c].iter().take_while(|&&f| self.cost(c, f) < budget) {
                let e = self.previous(f);
                if lap(f) <= lap(d) || self.cost(c, f) + self.cost(e, b) >= budget + self.cost(e, f)
                {
                    continue;
                }
                let mut ends = [a, c, e].map(|stop| self.places[stop] + 1);
                ends.sort_unstable();
                let [first, middle, last] = ends;
                if !self.any_precedes(first..middle, middle..last) {
                    self.tour[first..last].rotate_left(middle - first);
                    self.renumber(first..last);
                    self.unsettled.extend([a, b, c, d, e, f]);
                    return true;
                }
            }
        }
        false
    }

    /// Turns `a b … c d` into `a c … b d`, if that pays with `from` as `a` or as `c`.
    fn try_reversals(&mut self, from: StopId) -> bool {
        let now = self.cost(from, self.next(from));
        for &other in self.neighbours[from].iter().take_while(|&&to| self.cost(from, to) < now) {
            let (a, c) =
                if self.places[from] < self.places[other] { (from, other) } else { (other, from) };
            let (b, d) = (self.next(a), self.next(c));
            let gain = self.cost(a, b) + self.cost(c, d) - self.cost(a, c) - self.cost(b, d);
            let stretch = self.places[a] + 1..self.places[c] + 1;
            let steps = self.tour[stretch.clone()].windows(2);
            let losses =
                steps.map(|step| self.cost(step[1], step[0]) - self.cost(step[0], step[1]));
            if gain > 0
                && gain > losses.sum()
                && !self.any_precedes(stretch.clone(), stretch.clone())
            {
                self.tour[stretch.clone()].reverse();
                self.renumber(stretch);
                self.unsettled.extend([a, b, c, d]);
                return true;
            }
        }
        false
    }

    /// Whether a stop in one stretch has to come before a stop in another.
    fn any_precedes(&self, first: Range<usize>, second: Range<usize>) -> bool {
        let breaks = |&(a, b): &(StopId, StopId)| {
            first.contains(&self.places[a]) && second.contains(&self.places[b])
        };
        self.stops.precedences.iter().any(breaks)
    }

    /// Puts three neighbouring stretches the other way round, as far as the order allows.
    fn kick(&mut self) {
        let longest = KICK_LENGTH.min((self.tour.len() - 1) / 3);
        let lengths = [(); 3].map(|()| self.rng.usize(1..=longest));
        let length: usize = lengths.iter().sum();
        let first = self.rng.usize(1..=self.tour.len() - length);
        let window = &mut self.tour[first..first + length];
        window.rotate_left(lengths[0]);
        window[..lengths[1] + lengths[2]].rotate_left(lengths[1]);
        let mut waiting = self.stops.set(window.iter().copied());
        for place in 0..length {
            let is_ready = |&stop: &StopId| self.stops.earlier[stop].is_disjoint(&waiting);
            let ready = window[place..].iter().position(is_ready).unwrap_or(0);
            window[place..=place + ready].rotate_right(1);
            waiting.remove(window[place]);
        }
        for place in first - 1..first + length {
            let step = (self.tour[place], self.tour.get(place + 1).copied().unwrap_or(DEPOT));
            if self.places[step.0] + 1 != self.places[step.1] {
                self.unsettled.extend([step.0, step.1]);
            }
        }
        self.renumber(first..first + length);
    }
}
