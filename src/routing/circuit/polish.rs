//! Good tours by local search, for instances with no optional vertex.
//!
//! A first tour follows the solution of the relaxation as far as it can. Two moves improve it:
//! swapping neighbouring stretches, and reversing one. When neither helps, a random *kick* upsets a
//! few stops, and the result is kept if the moves make it no worse than before.

use std::ops::Range;

use fastrand::Rng;

use super::instance::{HOME, Instance, Stop};
use super::relaxation::Support;
use crate::graph::EdgeId;

/// How many of the cheapest links from a stop the moves try.
const NEIGHBOURS: usize = 8;

/// The longest stretch that a kick moves.
const KICK_LENGTH: usize = 12;

/// A tour that keeps the order, though it may step where there is no link.
pub(super) struct Polisher<'a> {
    instance: &'a Instance,
    /// For each pair of stops, row by row. With no link it is more than any real tour costs.
    costs: Vec<i64>,
    /// The best successors of each stop, cheapest first.
    neighbours: Vec<Vec<Stop>>,
    /// It begins with [`HOME`].
    tour: Vec<Stop>,
    places: Vec<usize>,
    /// Stops whose successors have changed since the moves were tried from them.
    unsettled: Vec<Stop>,
    rng: Rng,
}

impl<'a> Polisher<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let stops = instance.stops;
        let mut costs = vec![instance.ceiling; stops * stops];
        let mut neighbours = Vec::with_capacity(stops);
        for (from, costs) in costs.chunks_mut(stops).enumerate() {
            for link in instance.outgoing.at(from) {
                if instance.order.allows(from, link.far()) {
                    costs[link.far()] = link.cost.min(costs[link.far()]);
                }
            }
            let mut nearest: Vec<Stop> =
                (0..stops).filter(|&to| costs[to] < instance.ceiling).collect();
            if nearest.len() > NEIGHBOURS {
                nearest.select_nth_unstable_by_key(NEIGHBOURS, |&to| (costs[to], to));
                nearest.truncate(NEIGHBOURS);
            }
            nearest.sort_unstable_by_key(|&to| (costs[to], to));
            neighbours.push(nearest);
        }
        let (places, rng) = (vec![0; stops], Rng::with_seed(0));
        Self { instance, costs, neighbours, tour: Vec::new(), places, unsettled: Vec::new(), rng }
    }

    /// A tour like `support` that costs less than `cutoff` units, with that cost, if so many
    /// `kicks` find one.
    pub(super) fn tour_near(
        &mut self,
        support: &Support,
        kicks: usize,
        cutoff: i64,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<(Vec<EdgeId>, i64)> {
        self.follow(support);
        self.descend(stop);
        let (mut best, mut least) = (self.tour.clone(), self.total());
        for _ in 0..kicks {
            if self.tour.len() < 4 || stop() {
                break;
            }
            self.kick();
            self.descend(stop);
            let total = self.total();
            if total <= least {
                least = total;
                best.clone_from(&self.tour);
            } else {
                self.tour.clone_from(&best);
                self.renumber(0..best.len());
            }
        }
        if least >= cutoff {
            return None;
        }
        let edge = |&from: &Stop| {
            let links = self.instance.outgoing.at(from).iter();
            let best =
                links.filter(|link| link.far() == self.next(from)).min_by_key(|link| link.cost);
            best.map(|link| link.edge)
        };
        Some((self.tour.iter().map(edge).collect::<Option<_>>()?, least))
    }

    fn cost(&self, from: Stop, to: Stop) -> i64 {
        self.costs[from * self.instance.stops + to]
    }

    fn next(&self, stop: Stop) -> Stop {
        self.tour.get(self.places[stop] + 1).copied().unwrap_or(HOME)
    }

    fn previous(&self, stop: Stop) -> Stop {
        self.tour[if stop == HOME { self.tour.len() } else { self.places[stop] } - 1]
    }

    fn total(&self) -> i64 {
        self.tour.iter().map(|&stop| self.cost(stop, self.next(stop))).sum()
    }

    fn renumber(&mut self, places: Range<usize>) {
        places.for_each(|place| self.places[self.tour[place]] = place);
    }

    /// Starts a new tour. Each step has the largest share among those that the order allows, or
    /// failing that the least cost.
    fn follow(&mut self, support: &Support) {
        let Instance { stops, ref order, .. } = *self.instance;
        let mut by_share = support.to_vec();
        by_share.sort_by(|a, b| a.0.from.cmp(&b.0.from).then(b.1.total_cmp(&a.1)));
        let mut visited = self.instance.set([]);
        let mut next = Some(HOME);
        self.tour.clear();
        while let Some(at) = next {
            visited.insert(at);
            self.tour.push(at);
            let is_ready =
                |&to: &Stop| !visited.contains(to) && order.earlier[to].is_subset(&visited);
            let legs = by_share[by_share.partition_point(|(leg, _)| leg.from < at)..].iter();
            let mut heads = legs.map_while(|(leg, _)| (leg.from == at).then_some(leg.to));
            let nearest = || visited.zeroes().filter(is_ready).min_by_key(|&to| self.cost(at, to));
            next = heads.find(is_ready).or_else(nearest);
        }
        self.renumber(0..stops);
        self.unsettled.clone_from(&self.tour);
    }

    fn descend(&mut self, stop: &mut dyn FnMut() -> bool) {
        while let Some(from) = self.unsettled.pop() {
            if (self.try_swaps(from) || self.try_reversals(from)) && stop() {
                break;
            }
        }
    }

    /// Turns `a b … c d … e f` into `a d … e b … c f`, if that pays for some `d` and `f`.
    fn try_swaps(&mut self, a: Stop) -> bool {
        let b = self.next(a);
        let lap = |stop: Stop| (self.places[stop] < self.places[b], self.places[stop]);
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
    fn try_reversals(&mut self, from: Stop) -> bool {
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
        let breaks = |&(a, b): &(Stop, Stop)| {
            first.contains(&self.places[a]) && second.contains(&self.places[b])
        };
        self.instance.order.pairs.iter().any(breaks)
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
        let mut waiting = self.instance.set(window.iter().copied());
        for place in 0..length {
            let is_ready = |&stop: &Stop| self.instance.order.earlier[stop].is_disjoint(&waiting);
            let ready = window[place..].iter().position(is_ready).unwrap_or(0);
            window[place..=place + ready].rotate_right(1);
            waiting.remove(window[place]);
        }
        for place in first - 1..first + length {
            let step = (self.tour[place], self.tour.get(place + 1).copied().unwrap_or(HOME));
            if self.places[step.0] + 1 != self.places[step.1] {
                self.unsettled.extend([step.0, step.1]);
            }
        }
        self.renumber(first..first + length);
    }
}
