//! Branch and price: one call's search for the best route.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::branch::{Decision, Part, Prices, Rules, Split};
use super::choice::choose;
use super::dead_end::is_passed_twice;
use super::master::Master;
use super::proof::Leaves;
use super::scout::{Leg, Scout};
use super::stops::{START, StopId, members};
use super::terrain::{GRAIN, LONGEST};
use super::untangle::{clash, untangle};
use crate::distances::{FAR, Interrupted, Length, Metric};
use crate::frontier::Frontier;
use crate::graph::{Cost, NodeId};
use crate::routing::problem::{Ending, Monitor};

/// A leg has to beat its reward by this much to join the program. It covers the rounding of dual
/// values, and costs the bound less than a [`GRAIN`] over all legs.
const MARGIN: i128 = 16;

/// Most programs come to a route by themselves, so untangling waits for this many expansions.
const HEAD_START: usize = 50_000;

/// What one search leaves to the next.
#[derive(Clone)]
pub(super) struct Memory {
    pub(super) scout: Scout,
    pub(super) master: Master,
    pub(super) leaves: Leaves,
}

pub(super) struct Search<'a> {
    scout: &'a mut Scout,
    master: &'a mut Master,
    leaves: &'a mut Leaves,
    /// How many parts this search has bounded.
    solved: usize,
    monitor: &'a mut dyn Monitor,
    frontier: Frontier<Part>,
    frontier_bytes: usize,
    /// Parts to take before those of the frontier, last first.
    dive: Vec<Part>,
    /// What the required edges cost. Lengths and bounds here leave them out.
    fixed_cost: Cost,
    /// The scout's work at which to try untangling again.
    next_attempt: usize,
    attempts: usize,
    /// Bottlenecks that were found not to close a dead end.
    cleared: FxHashSet<NodeId>,
}

impl<'a> Search<'a> {
    /// The search turns depth first when its frontier takes `frontier_bytes`.
    pub(super) fn new(
        Memory { scout, master, leaves }: &'a mut Memory,
        monitor: &'a mut dyn Monitor,
        frontier_bytes: usize,
    ) -> Self {
        let required = scout.stops.list.iter().flat_map(|stop| &stop.edges);
        let fixed_cost = required.map(|&edge| Cost::from(scout.terrain.graph().weight(edge))).sum();
        let head_start = if monitor.wants_any() { 0 } else { HEAD_START };
        let next_attempt = scout.work() + head_start;
        Self {
            scout,
            master,
            leaves,
            solved: 0,
            monitor,
            frontier: Frontier::new(frontier_bytes),
            frontier_bytes,
            dive: Vec::new(),
            fixed_cost,
            next_attempt,
            attempts: 0,
            cleared: FxHashSet::default(),
        }
    }

    pub(super) fn run(mut self) -> Result<Ending, Interrupted> {
        // The change may have made the problem easy, so a new tree gets a short try first. If that
        // is not enough, it has most likely found a good route to prune the old leaves with.
        let old = std::mem::take(self.leaves).into_vec();
        let budget = if old.len() <= 1 { usize::MAX } else { old.len().isqrt() };
        let mut ended = self.explore(vec![Part::default()], budget);
        if !matches!(ended, Ok(true)) && old.len() > 1 {
            ended = self.explore(old, if ended.is_ok() { usize::MAX } else { 0 }).and(ended);
        }
        ended?;
        let beyond_reach = self.longest_wanted() > Some(LONGEST.into());
        Ok(if beyond_reach { Ending::Declined } else { Ending::Exhausted })
    }

    /// Searches `parts`, which cover every route, and says whether solving `budget` of them and of
    /// their halves was enough. However it ends, it keeps the leaves.
    fn explore(&mut self, parts: Vec<Part>, budget: usize) -> Result<bool, Interrupted> {
        (*self.leaves, self.frontier) = (Leaves::default(), Frontier::new(self.frontier_bytes));
        let (limit, mut outcome) = (self.solved.saturating_add(budget), Ok(true));
        self.dive = parts;
        while let Some(mut part) = self.dive.pop().or_else(|| self.frontier.pop()) {
            let mut halves = Vec::new();
            if !self.is_hopeless(part.bound) && matches!(outcome, Ok(true)) {
                outcome = match self.solved < limit {
                    true => self.visit(&mut part).map(|next| halves = next).map(|()| true),
                    false => Ok(false),
                };
            }
            if halves.is_empty() {
                self.leaves.push(part, self.scout.stops.len());
            }
            for half in halves {
                if self.is_worth_a_dive(half.bound) {
                    self.dive.push(half)
                } else {
                    self.frontier.push(half)
                }
            }
        }
        self.leaves.sort();
        outcome
    }

    /// Raises the bound of `part`. Returns the parts that take its place, unless it is a leaf.
    fn visit(&mut self, part: &mut Part) -> Result<Vec<Part>, Interrupted> {
        let rules = Rules::new(&self.scout.stops, &part.decisions);
        if let Some(prices) = part.prices.clone().filter(|_| part.is_outdated && self.solved > 0) {
            self.price(part, &prices, &rules)?;
            part.is_outdated = false;
            return Ok(vec![part.clone()]);
        }
        self.report(part.bound);
        self.monitor.count_node();
        self.solved += 1;
        self.tighten(part, &rules)?;
        if self.is_hopeless(part.bound) {
            return Ok(Vec::new());
        }
        let gap = self.gap(part.bound);
        let split = match choose(self.master, &self.scout.stops, &rules, gap) {
            None => self.split_exactly(&rules)?,
            split => split,
        };
        Ok(split.into_iter().flatten().map(|decision| part.with(decision)).collect())
    }

    /// How much `bound` has to rise to be hopeless.
    fn gap(&self, bound: Length) -> Length {
        let longest = self.longest_wanted().unwrap_or(0).min(LONGEST.into()) as Length;
        (longest + GRAIN).saturating_sub(bound)
    }

    /// A part costs far less to solve just after its parent or its sibling. That is wasted if a
    /// better route would have made it hopeless, which is unlikely while its bound is low.
    fn is_worth_a_dive(&self, bound: Length) -> bool {
        let least = self.least_bound().min(bound);
        self.monitor.cutoff() != Cost::MAX && bound - least < self.gap(least) / 2
    }

    /// The least bound of the parts that wait.
    fn least_bound(&self) -> Length {
        self.dive.iter().map(|part| part.bound).fold(self.frontier.bound() as Length, Length::min)
    }

    /// Passes on what is proved, given the bound of the one part that does not wait.
    fn report(&mut self, bound: Length) {
        let overall = self.scout.terrain.cost(bound.min(self.least_bound()));
        self.monitor.raise_bound((self.fixed_cost + overall).min(self.monitor.cutoff()));
    }

    /// A large search has too many parts to hold duals for each.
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
        part.is_outdated = false;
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
    ///
    /// Each stop is left once, so the least reduced cost of its legs counts even if it is above
    /// zero, as it may be with outdated duals. It is followed as far as makes the part hopeless.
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
            let looks_ahead = part.is_outdated && self.monitor.cutoff() != Cost::MAX;
            let gap = self.gap(bound.clamp(0, FAR.into()) as Length).min(self.master.scale());
            let mut least = if looks_ahead { i128::from(gap) } else { 0 };
            let mut hops: Vec<_> = members(rules.followers[from]).collect();
            if least > 0 {
                let known = |to| i128::from(self.scout.lower_bound((from, to)));
                hops.sort_by_cached_key(|&to| known(to) - prices.rewards[from][to]);
            }
            for to in hops {
                let reward = prices.rewards[from][to];
                let limit = (reward + least.max(0) - MARGIN).clamp(0, FAR.into()) as Length;
                let interrupt = &mut || self.monitor.should_stop();
                let found = self.scout.search_if_promising((from, to), limit, interrupt)?;
                least = least.min(i128::from(found.length) - reward);
                if let Some(edges) = found.path.filter(|_| !part.is_outdated) {
                    grew |= self.master.add_leg(Leg::new(&self.scout.terrain, from, to, edges));
                }
            }
            bound += least;
        }
        let bound = (bound.clamp(0, LONGEST as i128 + 1) as Length).next_multiple_of(GRAIN);
        if bound >= part.bound {
            part.bound = bound;
            part.prices = self.keeps_proofs().then(|| prices.clone());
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
