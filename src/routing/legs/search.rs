//! Branch and price: one call's search for the best route.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branch::{Decision, Frontier, Part, Rules, Split};
use super::choice::{Gains, candidates};
use super::dead_end::is_passed_twice;
use super::master::{Master, Prices};
use super::proof::{Leaves, Proof};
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

/// Most programs come to a route by themselves, so untangling waits for this many expansions.
const HEAD_START: usize = 50_000;
/// Trying splits out does not pay in a search of fewer parts than this.
const SMALL_SEARCH: usize = 40;
/// How many untried splits are tried out for one part.
const TRIALS: usize = 2;

/// What one search leaves to the next.
#[derive(Clone)]
pub(super) struct Memory {
    pub(super) scout: Scout,
    pub(super) master: Master,
    pub(super) gains: Gains,
    pub(super) leaves: Leaves,
}

pub(super) struct Search<'a> {
    scout: &'a mut Scout,
    master: &'a mut Master,
    gains: &'a mut Gains,
    leaves: &'a mut Leaves,
    /// How many parts this search has bounded.
    solved: usize,
    monitor: &'a mut dyn Monitor,
    frontier: Frontier,
    /// What the required edges cost. Lengths and bounds here leave them out.
    fixed_cost: Cost,
    /// The scout's work at which to try untangling again.
    next_attempt: usize,
    attempts: usize,
    /// Bottlenecks that were found not to close a dead end.
    cleared: FxHashSet<NodeId>,
}

impl<'a> Search<'a> {
    /// `room` is how many decisions the frontier may hold before the search goes depth first.
    pub(super) fn new(
        Memory { scout, master, gains, leaves }: &'a mut Memory,
        monitor: &'a mut dyn Monitor,
        room: usize,
    ) -> Self {
        let required = scout.stops.list.iter().flat_map(|stop| &stop.edges);
        let fixed_cost = required.map(|&edge| Cost::from(scout.terrain.graph().weight(edge))).sum();
        let head_start = if monitor.wants_any() { 0 } else { HEAD_START };
        let (frontier, next_attempt) = (Frontier::new(room), scout.work() + head_start);
        Self {
            scout,
            master,
            gains,
            leaves,
            solved: 0,
            monitor,
            frontier,
            fixed_cost,
            next_attempt,
            attempts: 0,
            cleared: FxHashSet::default(),
        }
    }

    pub(super) fn run(mut self) -> Result<Ending, Interrupted> {
        // An interrupted search leaves no leaves, since its own would not cover every route.
        let mut leaves = std::mem::take(self.leaves);
        for mut part in leaves.take() {
            if part.bound == 0 {
                self.prove_again(&mut part)?;
            }
            self.frontier.push(part);
        }
        while let Some(mut part) = self.frontier.pop() {
            let inherited = part.bound;
            let mut halves = None;
            if !self.is_hopeless(inherited) {
                self.report(inherited);
                let rules = self.solve(&mut part, inherited)?;
                if !self.is_hopeless(part.bound) {
                    self.report(part.bound);
                    halves = self.split(&part, &rules)?;
                }
            }
            match halves {
                Some(halves) => halves.into_iter().for_each(|half| self.frontier.push(half)),
                None => leaves.push(part, self.scout.stops.len()),
            }
        }
        leaves.count_effort(self.solved);
        *self.leaves = leaves;
        let beyond_reach = self.longest_wanted() > Some(LONGEST.into());
        Ok(if beyond_reach { Ending::Declined } else { Ending::Exhausted })
    }

    /// Finds what the old prices of `part` prove on the graph as it is now.
    fn prove_again(&mut self, part: &mut Part) -> Result<(), Interrupted> {
        if let Some(proof) = part.proof.clone() {
            let rules = Rules::new(&self.scout.stops, &part.decisions);
            self.price(part, &proof.prices, &rules)?;
        }
        Ok(())
    }

    /// Passes on what is proved, given the bound of the one part that is not in the frontier.
    fn report(&mut self, bound: Length) {
        let overall = self.scout.terrain.cost(bound.min(self.frontier.bound()));
        self.monitor.raise_bound((self.fixed_cost + overall).min(self.monitor.cutoff()));
    }

    /// A large search has too many parts to hold a proof for each.
    fn keeps_proofs(&self) -> bool {
        Leaves::has_room_for(self.solved, self.scout.stops.len())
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
            if part.decisions.is_empty() && self.finds_a_dead_end()? {
                part.bound = FAR;
                return Ok(());
            }
            let prices = Arc::new(self.master.prices(&self.scout.stops));
            let grew = self.price(part, &prices, rules)?;
            if part.decisions.is_empty() {
                self.report(part.bound);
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
            if self.scout.work() >= self.next_attempt {
                self.attempt_a_route(&prices, rules)?;
            }
            if done {
                return Ok(());
            }
        }
    }

    fn finds_a_dead_end(&mut self) -> Result<bool, Interrupted> {
        let Scout { terrain, stops, .. } = &*self.scout;
        for gate in self.master.bottlenecks() {
            if self.cleared.insert(gate)
                && is_passed_twice(terrain, stops, gate, &mut || self.monitor.should_stop())?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Raises the bound of `part` to what `prices` prove, and adds the legs that beat their reward.
    /// Says whether any was new.
    fn price(
        &mut self,
        part: &mut Part,
        prices: &Arc<Prices>,
        rules: &Rules,
    ) -> Result<bool, Interrupted> {
        let (mut bound, mut grew) = (prices.base, false);
        for from in self.scout.stops.sources() {
            if self.monitor.should_stop() {
                return Err(Interrupted);
            }
            self.set_tolls(&prices.tolls, rules.barred(from));
            let mut least = 0;
            for to in members(rules.followers[from]) {
                let reward = prices.rewards[from][to];
                let limit = (reward - MARGIN).clamp(0, FAR.into()) as Length;
                if let Some(proof) = &part.proof {
                    self.scout.floors.borrow_if_higher(
                        &proof.floors,
                        (from, to),
                        &self.scout.terrain,
                    );
                }
                let interrupt = &mut || self.monitor.should_stop();
                let found = self.scout.search_if_promising((from, to), limit, interrupt)?;
                least = least.min(i128::from(found.length) - reward);
                if let Some(edges) = found.path {
                    grew |= self.master.add_leg(Leg::new(&self.scout.terrain, from, to, edges));
                }
            }
            bound += least;
        }
        let bound = (bound.clamp(0, LONGEST as i128 + 1) as Length).next_multiple_of(GRAIN);
        if bound >= part.bound {
            part.bound = bound;
            let proof = || Proof { prices: prices.clone(), floors: self.scout.floors.clone() };
            part.proof = self.keeps_proofs().then(|| Arc::new(proof()));
        }
        Ok(grew)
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
        // Each attempt may negotiate for longer than the last.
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
        // Untangling gets a fixed share of the work, a larger one until there is a route.
        let pause = if self.monitor.cutoff() == Cost::MAX { 2 } else { 8 };
        self.next_attempt = self.scout.work() + pause * (self.scout.work() - before);
        Ok(())
    }

    /// The halves of the most promising split of `part`, whose program has just been solved.
    fn split(&mut self, part: &Part, rules: &Rules) -> Result<Option<[Part; 2]>, Interrupted> {
        let splits = candidates(self.master, &self.scout.stops, rules);
        let Some(&first) = splits.first() else {
            return Ok(self.split_exactly(rules)?.map(|split| split.map(|half| part.with(half))));
        };
        let mut trials = if self.solved < SMALL_SEARCH { 0 } else { TRIALS };
        let mut best = (0.0, first.map(|decision| part.with(decision)));
        for split in splits {
            let mut halves = None;
            if trials > 0 && self.gains.score(split).is_none() {
                trials -= 1;
                let mut tried = split.map(|decision| part.with(decision));
                for half in &mut tried {
                    self.solve(half, part.bound)?;
                }
                if tried.iter().any(|half| self.is_hopeless(half.bound)) {
                    return Ok(Some(tried));
                }
                halves = Some(tried);
            }
            if let Some(score) = self.gains.score(split).filter(|&score| score > best.0) {
                best = (score, halves.unwrap_or_else(|| split.map(|decision| part.with(decision))));
            }
        }
        Ok(Some(best.1))
    }

    /// Bounds `part`, and records what its last decision gained over the bound of its parent.
    fn solve(&mut self, part: &mut Part, parent_bound: Length) -> Result<Rules, Interrupted> {
        self.monitor.count_node();
        self.solved += 1;
        let rules = Rules::new(&self.scout.stops, &part.decisions);
        self.tighten(part, &rules)?;
        if let Some(&decision) = part.decisions.last().filter(|_| !part.tried) {
            let gain = (part.bound - parent_bound).min(self.master.scale());
            self.gains.record(decision, gain);
        }
        part.tried = true;
        Ok(rules)
    }

    /// Splits or solves a part with no help from the program, for when rounding has left its
    /// solution whole and the bound short. This alone makes the search complete.
    fn split_exactly(&mut self, rules: &Rules) -> Result<Option<Split>, Interrupted> {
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
