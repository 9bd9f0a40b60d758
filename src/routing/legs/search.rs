//! Branch and price: one call's search for the best route.

use rustc_hash::FxHashMap;

use super::branch::{Decision, Frontier, Part, Rules};
use super::master::{Master, Prices, TRACE};
use super::scout::{Leg, Scout};
use super::stops::{START, StopId, members};
use super::terrain::{GRAIN, LONGEST};
use super::untangle::{clash, untangle};
use crate::distances::{FAR, Interrupted, Length, Metric};
use crate::graph::{Cost, NodeId};
use crate::routing::problem::{Ending, Monitor};

/// A leg has to beat its reward by this much to join the program. It covers the rounding of dual
/// values, and costs the bound less than a [`GRAIN`] over all legs.
const MARGIN: i128 = 16;

pub(super) struct Search<'a> {
    scout: &'a mut Scout,
    master: &'a mut Master,
    monitor: &'a mut dyn Monitor,
    frontier: Frontier,
    /// What the required edges cost. Lengths and bounds here leave them out.
    fixed_cost: Cost,
    /// The scout's work at which to try untangling again.
    next_attempt: usize,
    attempts: usize,
}

impl<'a> Search<'a> {
    /// `room` is how many decisions the frontier may hold before the search goes depth first.
    pub(super) fn new(
        scout: &'a mut Scout,
        master: &'a mut Master,
        monitor: &'a mut dyn Monitor,
        room: usize,
    ) -> Self {
        let required = scout.stops.list.iter().flat_map(|stop| &stop.edges);
        let fixed_cost = required.map(|&edge| Cost::from(scout.terrain.graph().weight(edge))).sum();
        let head_start = if monitor.wants_any() { 0 } else { 50_000 };
        let (frontier, next_attempt) = (Frontier::new(room), scout.work() + head_start);
        Self { scout, master, monitor, frontier, fixed_cost, next_attempt, attempts: 0 }
    }

    pub(super) fn run(mut self) -> Result<Ending, Interrupted> {
        self.frontier.push(Part::default());
        while let Some(mut part) = self.frontier.pop() {
            if self.is_hopeless(part.bound) {
                continue;
            }
            self.monitor.count_node();
            let rules = Rules::new(&self.scout.stops, &part.decisions);
            self.tighten(&mut part, &rules)?;
            if self.is_hopeless(part.bound) {
                continue;
            }
            let split = match self.split_the_mix(&rules) {
                Some(split) => Some(split),
                None => self.split_exactly(&rules)?,
            };
            for decision in split.into_iter().flatten() {
                let decisions = [&part.decisions[..], &[decision]].concat();
                self.frontier.push(Part { bound: part.bound, decisions });
            }
        }
        let beyond_reach = self.longest_wanted() > Some(LONGEST.into());
        Ok(if beyond_reach { Ending::Declined } else { Ending::Exhausted })
    }

    fn longest_wanted(&self) -> Option<Cost> {
        self.scout.terrain.longest_below(self.monitor.cutoff().saturating_sub(self.fixed_cost))
    }

    fn is_hopeless(&self, bound: Length) -> bool {
        bound > LONGEST || self.longest_wanted() < Some(bound.into())
    }

    /// Raises the bound of `part` by column generation, until it is hopeless or rises no more.
    fn tighten(&mut self, part: &mut Part, rules: &Rules) -> Result<(), Interrupted> {
        self.master.soften();
        self.master.restrict(rules);
        loop {
            self.master.solve(&self.scout.stops, &mut || self.monitor.should_stop())?;
            self.offer_the_mix();
            if self.is_hopeless(part.bound) {
                return Ok(());
            }
            let prices = self.master.prices(&self.scout.stops);
            let (bound, grew) = self.price(&prices, rules)?;
            let bound = (bound.clamp(0, LONGEST as i128 + 1) as Length).next_multiple_of(GRAIN);
            if bound > part.bound {
                part.bound = bound;
                let overall = self.scout.terrain.cost(bound.min(self.frontier.bound()));
                self.monitor.raise_bound((self.fixed_cost + overall).min(self.monitor.cutoff()));
            }
            if self.is_hopeless(part.bound) {
                return Ok(());
            }
            // More legs can only lower the program's value, which limits the bound.
            let peaked = !grew || prices.base <= i128::from(part.bound);
            let done = if self.master.is_strained() {
                let factor = if grew { 2.0 } else { 8.0 };
                !self.master.stiffen(factor) && !grew
            } else {
                peaked
            };
            if self.scout.work() >= self.next_attempt || (done && part.decisions.is_empty()) {
                self.attempt_a_route(&prices, rules)?;
            }
            if done {
                return Ok(());
            }
        }
    }

    /// Adds the legs that beat their reward. Returns the bound that `prices` prove, and whether any
    /// leg was new.
    fn price(&mut self, prices: &Prices, rules: &Rules) -> Result<(i128, bool), Interrupted> {
        let (mut bound, mut grew) = (prices.base, false);
        for from in self.scout.stops.sources() {
            self.set_tolls(&prices.tolls, rules.barred(from));
            let mut least = 0;
            for to in members(rules.followers[from]) {
                let reward = prices.rewards[from][to];
                let limit = (reward - MARGIN).clamp(0, FAR.into()) as Length;
                let interrupt = &mut || self.monitor.should_stop();
                let found = self.scout.search_if_promising((from, to), limit, interrupt)?;
                least = least.min(i128::from(found.length) - reward);
                if let Some(edges) = found.path {
                    grew |= self.master.add_leg(Leg::new(&self.scout.terrain, from, to, edges));
                }
            }
            bound += least;
        }
        Ok((bound, grew))
    }

    fn set_tolls(&mut self, tolls: &[(NodeId, Length)], barred: impl Iterator<Item = NodeId>) {
        self.scout.terrain.clear_tolls();
        for (node, toll) in tolls.iter().copied().chain(barred.map(|node| (node, FAR))) {
            self.scout.terrain.set_toll(node, toll);
        }
    }

    /// The order of stops that follows the program's solution as far as it can.
    fn likeliest_tour(&self) -> Option<Vec<(StopId, StopId)>> {
        let hops = self.master.hops(&self.scout.stops);
        self.scout.stops.tour(|from, ready| {
            members(ready).max_by(|&a, &b| hops.amount(from, a).total_cmp(&hops.amount(from, b)))
        })
    }

    /// Offers the main legs of the program's solution, if they make a route.
    fn offer_the_mix(&mut self) {
        let Some(tour) = self.likeliest_tour() else { return };
        let legs: Option<Vec<_>> = tour.iter().map(|&hop| self.master.favourite(hop)).collect();
        if let Some(legs) = legs {
            offer(self.scout, self.monitor, self.fixed_cost, &legs);
        }
    }

    /// Tries to untangle the program's solution into a route.
    fn attempt_a_route(&mut self, prices: &Prices, rules: &Rules) -> Result<(), Interrupted> {
        let Some(tour) = self.likeliest_tour() else { return Ok(()) };
        let before = self.scout.work();
        self.set_tolls(&prices.tolls, std::iter::empty());
        let interrupt = &mut || self.monitor.should_stop();
        let mut legs = Vec::new();
        for &hop in &tour {
            legs.extend(match self.master.favourite(hop) {
                Some(leg) => Some(leg.clone()),
                None => self.scout.shortest_leg(hop, interrupt)?,
            });
        }
        self.attempts += 1;
        let effort = (self.master.scale(), 8 + self.attempts.min(40));
        if legs.len() == tour.len()
            && untangle(self.scout, &mut legs, &prices.tolls, effort, interrupt)?
        {
            offer(self.scout, self.monitor, self.fixed_cost, &legs.iter().collect::<Vec<_>>());
            for leg in legs.into_iter().filter(|leg| rules.allow(leg)) {
                self.master.add_leg(leg);
            }
        }
        let pause = if self.monitor.cutoff() == Cost::MAX { 2 } else { 8 };
        self.next_attempt = self.scout.work() + pause * (self.scout.work() - before);
        Ok(())
    }

    /// Two decisions that each rule out the program's solution, if it is not a route.
    fn split_the_mix(&self, rules: &Rules) -> Option<[Decision; 2]> {
        let (stops, mix) = (&self.scout.stops, || self.master.mix());
        let hops = self.master.hops(stops);
        let undecided = mix().filter(|(leg, _)| rules.followers[leg.from].count_ones() > 1);
        let doubts = undecided.map(|(leg, _)| {
            let amount = hops.amount(leg.from, leg.to);
            (amount.min(1.0 - amount), leg)
        });
        let doubts = doubts.filter(|&(doubt, _)| doubt > TRACE);
        let weigh = |&(doubt, leg): &(f64, &Leg)| doubt * (leg.length + GRAIN) as f64;
        if let Some((_, leg)) = doubts.max_by(|a, b| weigh(a).total_cmp(&weigh(b))) {
            return Some(Decision::on_hop(leg.from, leg.to));
        }
        let mut shares: FxHashMap<(NodeId, StopId), f64> = FxHashMap::default();
        let mut loads: FxHashMap<NodeId, f64> = FxHashMap::default();
        for (leg, amount) in mix() {
            for &node in &leg.inner {
                *shares.entry((node, leg.from)).or_default() += amount;
                *loads.entry(node).or_default() += amount;
            }
        }
        let tolls: FxHashMap<_, _> = self.master.prices(stops).tolls.into_iter().collect();
        let passes = mix().flat_map(|(leg, _)| leg.inner.iter().map(|&node| (node, leg.from)));
        let contests = passes.filter_map(|(node, from)| {
            let share = shares[&(node, from)];
            let doubt = share.min(loads[&node] - share);
            let toll = tolls.get(&node).map_or(0.0, |&toll| toll as f64);
            (doubt > TRACE / 2.0).then_some((doubt * (toll + GRAIN as f64), node, from))
        });
        let (_, node, from) = contests.max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Decision::on_node(node, from))
    }

    /// Splits or solves a part with no help from the program, for when rounding has left its
    /// solution whole and the bound short. This alone makes the search complete.
    fn split_exactly(&mut self, rules: &Rules) -> Result<Option<[Decision; 2]>, Interrupted> {
        let choices = |from: StopId| members(rules.followers[from]);
        if let Some(from) = self.scout.stops.sources().find(|&from| choices(from).count() > 1) {
            let favoured = choices(from).find(|&to| self.master.favourite((from, to)).is_some());
            return Ok(favoured.or(choices(from).next()).map(|to| Decision::on_hop(from, to)));
        }
        let Some(tour) = self.scout.stops.tour(|from, _| choices(from).next()) else {
            return Ok(None);
        };
        let mut legs = Vec::new();
        for hop in tour {
            self.set_tolls(&[], rules.barred(hop.0));
            match self.scout.shortest_leg(hop, &mut || self.monitor.should_stop())? {
                Some(leg) => legs.push(leg),
                None => return Ok(None),
            }
        }
        offer(self.scout, self.monitor, self.fixed_cost, &legs.iter().collect::<Vec<_>>());
        let length = legs.iter().map(|leg| leg.length).fold(0, Length::saturating_add);
        let clash = clash(&legs).filter(|_| !self.is_hopeless(length));
        Ok(clash.map(|(node, from)| Decision::on_node(node, from)))
    }
}

/// Offers the route that takes `legs` in turn, if it is simple and below the cutoff.
fn offer(scout: &Scout, monitor: &mut dyn Monitor, fixed_cost: Cost, legs: &[&Leg]) {
    let cost = fixed_cost + legs.iter().map(|leg| scout.terrain.cost(leg.length)).sum::<Cost>();
    if cost < monitor.cutoff() && clash(legs.iter().copied()).is_none() {
        let stops = &scout.stops.list;
        let onward = legs.iter().flat_map(|leg| leg.edges.iter().chain(&stops[leg.to].edges));
        let route: Vec<_> = stops[START].edges.iter().chain(onward).copied().collect();
        monitor.offer(&route, cost);
    }
}
