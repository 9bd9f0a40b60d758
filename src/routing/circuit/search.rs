//! The branch and bound that ties the parts together.

use fixedbitset::FixedBitSet;

use super::beam::{self, Beam};
use super::branching::{Brancher, Split, open_questions};
use super::cuts::separate;
use super::instance::{HOME, Instance, Leg};
use super::polish::Polisher;
use super::pricing::Pricer;
use super::proof::Proof;
use super::relaxation::{EPSILON, PERTURBATION, Relaxation, Support};
use super::rows::Row;
use super::scope::Scope;
use crate::frontier::{Frontier, Open};
use crate::graph::EdgeId;
use crate::routing::problem::{Ending, Monitor};
use crate::simplex::Outcome;

/// The relaxation starts with the legs from each stop to this many of the nearest.
const FIRST_LEGS: usize = 5;

/// How many rounds of cuts may fail to raise the optimum, at the root and below it.
const ROOT_STALLS: usize = 10;
const NODE_STALLS: usize = 2;

/// The simplex work, for each stop, after which the root is not left to do without heuristics.
const HEAD_START: u64 = 3000;

/// A node of the search tree.
struct Node {
    scope: Scope,
    bound: i64,
    estimate: f64,
}

impl Open for Node {
    fn bound(&self) -> i64 {
        self.bound
    }

    fn estimate(&self) -> f64 {
        self.estimate
    }

    fn bytes(&self) -> usize {
        self.scope.bytes()
    }
}

/// How tightening the relaxation of a node ended.
enum Verdict {
    /// The node holds no tour below the cutoff.
    Closed,
    /// It has to be split.
    Open,
}

/// A search in progress. Its steps return an error to end all of it at once.
pub(super) struct Search<'a> {
    instance: &'a Instance,
    monitor: &'a mut dyn Monitor,
    relaxation: Relaxation,
    pricer: Pricer<'a>,
    brancher: Brancher,
    frontier: Frontier<Node>,
    /// Made when first needed.
    polisher: Option<Polisher<'a>>,
    /// The root's last proof and its rows, if the beam applies.
    root_proof: Option<(Proof, Vec<Row>)>,
    beam_width: usize,
    /// The simplex work at which the heuristics get their next turn.
    next_turn: u64,
    nodes: u64,
    /// The highest bound that the monitor has been given.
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
            frontier: Frontier::new(memory),
            polisher: None,
            root_proof: None,
            beam_width: 64,
            next_turn: if monitor.wants_any() { 0 } else { HEAD_START * instance.stops as u64 },
            nodes: 0,
            proved: 0,
            monitor,
        }
    }

    /// Searches the whole tree, unless it has to end early.
    pub(super) fn run(&mut self) -> Result<(), Ending> {
        let mut root = Node { scope: Scope::new(self.instance), bound: 0, estimate: 0.0 };
        // With no duals yet, the legs of least reduced cost are the shortest.
        self.price(&mut root, (FIRST_LEGS, f64::INFINITY), 0.0)?;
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
                let stops = self.instance.stops;
                self.polish(if self.is_at_root() { 3 * stops } else { stops / 2 });
                if node.bound < self.cutoff() {
                    next = self.split(node)?;
                }
            }
        }
        Ok(())
    }

    fn is_at_root(&self) -> bool {
        self.nodes <= 1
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

    fn offer(&mut self, tour: Option<(Vec<EdgeId>, i64)>) {
        if let Some((edges, cost)) = tour.filter(|&(_, cost)| cost < self.cutoff()) {
            self.monitor.offer(&edges, self.instance.cost_of(cost));
        }
    }

    fn raise_bound(&mut self, bound: i64) {
        if self.proved < bound && bound < self.cutoff() {
            self.proved = bound;
            self.monitor.raise_bound(self.instance.cost_of(bound));
        }
    }

    /// Adds rows and legs to the relaxation for as long as that pays.
    fn tighten(&mut self, node: &mut Node) -> Result<Verdict, Ending> {
        let mut patience = if self.is_at_root() { ROOT_STALLS } else { NODE_STALLS };
        let (mut last_cut_at, mut margin, mut rounds) = (0.0, 0.0, 0_u64);
        loop {
            let limit = self.limit() + margin;
            let outcome = self.relaxation.solve(limit, &mut || self.monitor.should_stop());
            if outcome == Outcome::Unfinished {
                return Err(self.interruption());
            }
            let is_optimal = outcome == Outcome::Optimal;
            let cuts = if is_optimal { self.inspect(patience > 0) } else { Vec::new() };
            if !cuts.is_empty() {
                let objective = self.relaxation.objective();
                patience = patience.saturating_sub(usize::from(objective < 1.0001 * last_cut_at));
                last_cut_at = objective;
            }
            // Below the root few legs are lacking, so pricing waits until the cuts are done.
            let must_price = cuts.is_empty() || self.is_at_root();
            let has_new_legs = must_price && self.price(node, (1, 0.0), limit)?;
            if node.bound >= self.cutoff() {
                return Ok(Verdict::Closed);
            }
            self.give_heuristics_a_turn()?;
            if cuts.is_empty() && !has_new_legs {
                if is_optimal {
                    return Ok(Verdict::Open);
                }
                // The exact bound fell short of the simplex's claim, so ask for a clearer one.
                margin = 16.0 * margin + 1.0;
                if margin > 256.0 * self.instance.ceiling as f64 {
                    return Err(self.interruption());
                }
            }
            rounds += 1;
            // Tidying ever more rarely cannot drop and find the same rows for ever.
            if rounds >= 16 && rounds.is_power_of_two() {
                self.relaxation.tidy();
            }
            cuts.into_iter().for_each(|row| self.relaxation.add_row(row));
        }
    }

    /// Offers the solution of the relaxation if it rounds to a tour, and returns rows that cut it
    /// off. Unless `eager`, it leaves to branching what branching can do.
    fn inspect(&mut self, eager: bool) -> Vec<Row> {
        let support = self.relaxation.support();
        let tour = round(self.instance, &support);
        let is_whole = support.iter().all(|&(_, share)| share > 1.0 - EPSILON);
        let mut cuts = Vec::new();
        if eager || is_whole || open_questions(&support).is_empty() {
            cuts = separate(self.instance, &support, &mut || self.monitor.should_stop());
        }
        self.offer(tour);
        cuts
    }

    /// Raises the node's bound by the present duals. Tells whether that turned up new legs.
    fn price(&mut self, node: &mut Node, wanted: (usize, f64), limit: f64) -> Result<bool, Ending> {
        let duals = self.relaxation.duals(limit);
        let stop = &mut || self.monitor.should_stop();
        let legs = self.pricer.price(&self.relaxation, &duals, &node.scope, wanted, stop);
        let legs = legs.ok_or(Ending::Stopped)?;
        let bound = self.pricer.proof().bound_with(0);
        if self.is_at_root() && bound >= node.bound && Beam::applies_to(self.instance) {
            self.root_proof = Some((self.pricer.proof().clone(), self.relaxation.rows().to_vec()));
        }
        node.bound = node.bound.max(bound);
        self.raise_bound(node.bound.min(self.frontier.bound()));
        if legs.is_empty() || node.bound >= self.cutoff() {
            return Ok(false);
        }
        legs.into_iter().for_each(|leg| self.relaxation.add_leg(leg));
        Ok(true)
    }

    /// Finds an early tour if the root is slow, and gives the beam about as much work as the
    /// simplex method has had. Neither can tell beforehand which will finish first.
    fn give_heuristics_a_turn(&mut self) -> Result<(), Ending> {
        while self.relaxation.work() >= self.next_turn {
            if self.is_at_root() {
                self.polish(self.instance.stops);
            }
            let (Some((proof, rows)), ..=beam::MAX_WIDTH) = (&self.root_proof, self.beam_width)
            else {
                self.next_turn = u64::MAX;
                break;
            };
            let (beam, cutoff) = (Beam::new(self.instance, proof, rows), self.cutoff());
            let pass = beam.pass(self.beam_width, cutoff, &mut || self.monitor.should_stop());
            let pass = pass.ok_or(Ending::Stopped)?;
            self.offer(pass.tour);
            if pass.bound >= self.cutoff() {
                return Err(Ending::Exhausted);
            }
            self.raise_bound(pass.bound);
            self.beam_width *= 4;
            self.next_turn += pass.work;
        }
        Ok(())
    }

    fn polish(&mut self, kicks: usize) {
        if self.instance.is_direct() {
            let (cutoff, support) = (self.cutoff(), self.relaxation.support());
            let polisher = self.polisher.get_or_insert_with(|| Polisher::new(self.instance));
            let tour =
                polisher.tour_near(&support, kicks, cutoff, &mut || self.monitor.should_stop());
            self.offer(tour);
        }
    }

    /// Puts the node's children on the frontier, except for one that is worth going on with.
    fn split(&mut self, mut node: Node) -> Result<Option<Node>, Ending> {
        let (cutoff, limit) = (self.cutoff(), self.limit());
        self.pricer.proof().bar_dear_pairs(&mut node.scope, cutoff);
        let stop = &mut || self.monitor.should_stop();
        let split = self.brancher.choose(&mut self.relaxation, &node.scope, limit, stop);
        let Split { question, estimates } = split.ok_or_else(|| self.interruption())?;
        let child = |answer: bool| Node {
            scope: node.scope.narrowed(question, answer),
            bound: node.bound,
            estimate: estimates[usize::from(answer)],
        };
        let better = estimates[1] <= estimates[0];
        self.frontier.push(child(!better));
        // A child starts from its parent's basis and is nearer to a tour. But following children
        // far above the lowest bound can lose the search in a part that has no tour at all.
        let (child, lowest) = (child(better), self.frontier.bound() as f64);
        if child.estimate - lowest <= ((cutoff as f64 - lowest) / 2.0).min(lowest / 100.0 + 1.0) {
            return Ok(Some(child));
        }
        self.frontier.push(child);
        Ok(None)
    }
}

/// The tour made of the leg from each stop that has the largest share, with its cost, if those
/// legs make one.
fn round(instance: &Instance, support: &Support) -> Option<(Vec<EdgeId>, i64)> {
    let mut largest = vec![(None, 0.0); instance.stops];
    for &(leg, share) in support {
        if share > largest[leg.from].1 {
            largest[leg.from] = (Some(leg), share);
        }
    }
    let mut visited = FixedBitSet::with_capacity(instance.vertices);
    let (mut edges, mut cost, mut at) = (Vec::new(), 0, HOME);
    for _ in 0..instance.stops {
        let leg: &Leg = largest[at].0?;
        at = leg.to;
        let is_in_order = instance.order.earlier[at].is_subset(&visited);
        if !is_in_order || leg.via.iter().chain([&at]).any(|&vertex| visited.put(vertex)) {
            return None;
        }
        edges.extend(&leg.edges);
        cost += leg.cost;
    }
    (at == HOME).then_some((edges, cost))
}
