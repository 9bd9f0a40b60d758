//! The branch and bound that ties the parts together.

use super::branching::{Brancher, Split};
use super::cuts::separate;
use super::frontier::{Frontier, Node};
use super::instance::{HOME, Instance, Leg};
use super::pricing::Pricer;
use super::relaxation::{PERTURBATION, Relaxation, Support};
use super::scope::Scope;
use super::simplex::Outcome;
use crate::routing::problem::{Ending, Monitor};

/// How tightening the relaxation of a node ended.
enum Verdict {
    /// The node holds no tour below the cutoff.
    Closed,
    /// It has to be split.
    Open,
}

pub(super) struct Search<'a> {
    instance: &'a Instance,
    monitor: &'a mut dyn Monitor,
    relaxation: Relaxation,
    pricer: Pricer<'a>,
    brancher: Brancher,
    frontier: Frontier,
    nodes: u64,
    proved: i64,
}

impl<'a> Search<'a> {
    /// A search whose sorted open nodes may take `memory` bytes.
    pub(super) fn new(instance: &'a Instance, monitor: &'a mut dyn Monitor, memory: usize) -> Self {
        Self {
            instance,
            relaxation: Relaxation::new(instance),
            pricer: Pricer::new(instance),
            brancher: Brancher::default(),
            frontier: Frontier::new(if monitor.wants_any() { 0 } else { memory }),
            monitor,
            nodes: 0,
            proved: 0,
        }
    }

    /// Searches the whole tree, unless it has to end early.
    pub(super) fn run(&mut self) -> Result<(), Ending> {
        let mut root = Node { scope: Scope::new(self.instance), bound: 0, estimate: 0.0 };
        // With no duals yet, this finds the legs to the nearest stops.
        self.price(&mut root, (5, f64::INFINITY), 0.0)?;
        let mut next = Some(root);
        while let Some(mut node) = next.take().or_else(|| self.frontier.pop()) {
            if node.bound >= self.cutoff() {
                continue;
            }
            self.nodes += 1;
            self.monitor.count_node();
            self.relaxation.tidy();
            self.relaxation.restrict_to(&node.scope);
            if let Verdict::Open = self.tighten(&mut node)? {
                next = self.split(node)?;
            }
        }
        Ok(())
    }

    fn cutoff(&self) -> i64 {
        self.instance.units_below(self.monitor.cutoff())
    }

    /// An optimum above this rounds up to the cutoff, with a margin for the simplex's errors.
    fn limit(&self) -> f64 {
        let cutoff = self.cutoff() as f64;
        cutoff - 1.0 + 4.0 * PERTURBATION + (cutoff * 1e-11).min(0.9)
    }

    /// Why the search cannot go on: it was told to stop, or else rounding has defeated it.
    fn interruption(&mut self) -> Ending {
        if self.monitor.should_stop() { Ending::Stopped } else { Ending::Declined }
    }

    /// Adds rows and legs to the relaxation for as long as that pays.
    fn tighten(&mut self, node: &mut Node) -> Result<Verdict, Ending> {
        let is_root = self.nodes == 1;
        let (mut stalls, mut highest) = (0, f64::NEG_INFINITY);
        let mut margin = 0.0;
        loop {
            let limit = self.limit() + margin;
            let outcome = self.relaxation.solve(limit, &mut || self.monitor.should_stop());
            if outcome == Outcome::Unfinished {
                return Err(self.interruption());
            }
            let objective = self.relaxation.objective();
            let mut cuts = Vec::new();
            if outcome == Outcome::Optimal {
                let support = self.relaxation.support();
                if let Some(tour) = round(self.instance, &support) {
                    offer(self.instance, self.monitor, &tour);
                }
                let is_whole = support.iter().all(|&(_, share)| share > 0.5 + 0.25);
                if is_whole || stalls < if is_root { 10 } else { 2 } {
                    cuts = separate(self.instance, &support, &mut || self.monitor.should_stop());
                }
                if !cuts.is_empty() {
                    stalls = if objective > highest + 1e-4 * objective { 0 } else { stalls + 1 };
                    highest = objective;
                }
            }
            let mut has_new_legs = false;
            if cuts.is_empty() || is_root {
                has_new_legs = self.price(node, (2, 0.0), limit)?;
            }
            if node.bound >= self.cutoff() {
                return Ok(Verdict::Closed);
            }
            if cuts.is_empty() && !has_new_legs {
                if outcome == Outcome::Optimal {
                    return Ok(Verdict::Open);
                }
                // The exact bound fell short of the simplex's claim, so ask for a clearer one.
                margin = 16.0 * margin + 1.0;
                if margin > 256.0 * self.instance.ceiling as f64 {
                    return Err(self.interruption());
                }
            }
            cuts.into_iter().for_each(|row| self.relaxation.add_row(row));
        }
    }

    /// Raises the node's bound by the present duals. Tells whether that turned up new legs.
    fn price(&mut self, node: &mut Node, wanted: (usize, f64), limit: f64) -> Result<bool, Ending> {
        let duals = self.relaxation.duals(limit);
        let stop = &mut || self.monitor.should_stop();
        let priced = self.pricer.price(&self.relaxation, &duals, &node.scope, wanted, stop);
        let priced = priced.ok_or(Ending::Stopped)?;
        node.bound = node.bound.max(priced.bound);
        let proved = node.bound.min(self.frontier.bound()).min(self.cutoff());
        if proved > self.proved && proved < self.cutoff() {
            self.proved = proved;
            self.monitor.raise_bound(self.instance.cost_of(proved));
        }
        if node.bound >= self.cutoff() {
            return Ok(false);
        }
        let found = !priced.legs.is_empty();
        priced.legs.into_iter().for_each(|leg| self.relaxation.add_leg(leg));
        Ok(found)
    }

    /// Puts the node's children on the frontier, except for one that is worth going on with.
    fn split(&mut self, mut node: Node) -> Result<Option<Node>, Ending> {
        let (cutoff, limit) = (self.cutoff(), self.limit());
        self.pricer.bar_dear_pairs(&mut node.scope, cutoff);
        let stop = &mut || self.monitor.should_stop();
        let split = self.brancher.choose(&mut self.relaxation, &node.scope, limit, stop);
        let Split { question, estimates } = split.ok_or_else(|| self.interruption())?;
        let child = |answer: bool| Node {
            scope: node.scope.narrowed(question, answer),
            bound: node.bound,
            estimate: estimates[usize::from(answer)],
        };
        let first = estimates[1] <= estimates[0];
        self.frontier.push(child(!first));
        let (child, lowest) = (child(first), self.frontier.bound() as f64);
        if child.estimate <= lowest + 0.3 * (cutoff as f64 - lowest) {
            return Ok(Some(child));
        }
        self.frontier.push(child);
        Ok(None)
    }
}

/// The tour made of the leg from each stop that has the largest share, if those make one.
fn round<'a>(instance: &Instance, support: &Support<'a>) -> Option<Vec<&'a Leg>> {
    let mut largest = vec![(None, 0.0); instance.stops];
    for &(leg, share) in support {
        if share > largest[leg.from].1 {
            largest[leg.from] = (Some(leg), share);
        }
    }
    let mut visited = fixedbitset::FixedBitSet::with_capacity(instance.vertices);
    let (mut tour, mut at) = (Vec::new(), HOME);
    while tour.len() < instance.stops {
        let leg = largest[at].0?;
        at = leg.to;
        let is_in_order = instance.order.earlier[at].is_subset(&visited);
        if !is_in_order || leg.via.iter().chain([&at]).any(|&vertex| visited.put(vertex)) {
            return None;
        }
        tour.push(leg);
    }
    (at == HOME).then_some(tour)
}

/// Hands a tour to the monitor if it is below the cutoff.
fn offer(instance: &Instance, monitor: &mut dyn Monitor, tour: &[&Leg]) {
    let cost = instance.cost_of(tour.iter().map(|leg| leg.cost).sum());
    if cost < monitor.cutoff() {
        let edges: Vec<_> = tour.iter().flat_map(|leg| leg.edges.iter().copied()).collect();
        monitor.offer(&edges, cost);
    }
}
