//! Finds the legs of least reduced cost, which are those that the relaxation lacks.
//!
//! There is one A* search for each stop. One backward search from all the stops at once supplies
//! the estimates for all of them. Costs here are on the scale of the [`Proof`].

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::instance::{Instance, Leg, Link, Stop, Vertex};
use super::proof::{Proof, Tolls, UNREACHED};
use super::relaxation::{PERTURBATION, Relaxation};
use super::scope::Scope;

/// The searches ask whether to stop once in so many vertices.
const POLL_INTERVAL: u32 = 4096;

/// A vertex in the queue. The lowest cost comes out first; breaking ties would only take time.
struct Queued(i64, Vertex);

impl Ord for Queued {
    fn cmp(&self, other: &Self) -> Ordering {
        other.0.cmp(&self.0)
    }
}

impl PartialOrd for Queued {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Queued {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl Eq for Queued {}

/// The tables and scratch space of pricing. All its costs are scaled.
pub(super) struct Pricer<'a> {
    instance: &'a Instance,
    tolls: Tolls,
    proof: Proof,
    /// For each vertex, at most the reduced cost from arriving there to the end of any leg.
    remaining: Vec<i64>,
    /// The reduced cost of the best way found to each vertex, with its last link and that link's
    /// tail.
    reached: Vec<i64>,
    last_links: Vec<Option<(Vertex, Link)>>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Queued>,
    /// How many vertices have left the queue since the last poll.
    unpolled: u32,
}

impl<'a> Pricer<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let vertices = instance.vertices;
        Self {
            instance,
            tolls: Tolls::new(instance),
            proof: Proof::new(instance),
            remaining: vec![UNREACHED; vertices],
            reached: vec![UNREACHED; vertices],
            last_links: vec![None; vertices],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
            unpolled: 0,
        }
    }

    /// What the last round of pricing proved.
    pub(super) fn proof(&self) -> &Proof {
        &self.proof
    }

    /// Prices every leg in `scope` by these duals. Returns up to `wanted` new legs from each stop
    /// whose reduced cost is below `horizon` units, or `None` if stopped.
    pub(super) fn price(
        &mut self,
        relaxation: &Relaxation,
        duals: &[f64],
        scope: &Scope,
        (wanted, horizon): (usize, f64),
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<Vec<Leg>> {
        let stops = self.instance.stops;
        let horizon = ((horizon - PERTURBATION / stops as f64) * self.proof.scale as f64) as i64;
        self.proof.begin(relaxation.rows(), duals);
        self.tolls.spread(relaxation.rows(), &self.proof.row_tolls, stop)?;
        self.estimate_remaining(scope, stop)?;
        let mut legs = Vec::new();
        for from in 0..stops {
            if from % 16 == 0 && stop() {
                return None;
            }
            let (best, unexplored) = self.explore(from, scope, (wanted, horizon), stop)?;
            let costs = self.reached[..stops].iter().map(|&cost| cost.min(unexplored));
            self.proof.add_stop(from, costs);
            // Once the best leg from a stop is in the program, the others cannot raise the bound.
            let found = best.into_iter().map(|to| self.trace(from, to));
            legs.extend(found.take_while(|leg| !relaxation.has(leg)));
        }
        Some(legs)
    }

    /// Counts one vertex of a search. `None` if stopped.
    fn poll(&mut self, stop: &mut dyn FnMut() -> bool) -> Option<()> {
        self.unpolled = (self.unpolled + 1) % POLL_INTERVAL;
        (self.unpolled != 0 || !stop()).then_some(())
    }

    fn estimate_remaining(&mut self, scope: &Scope, stop: &mut dyn FnMut() -> bool) -> Option<()> {
        let Instance { stops, vertices, .. } = *self.instance;
        if stops == vertices {
            return Some(());
        }
        self.remaining.fill(UNREACHED);
        self.queue.clear();
        for to in 0..stops {
            let tails = (0..stops).filter(|&from| scope.allows(from, to));
            if let Some(toll) = tails.map(|from| self.tolls.pair(from, to)).min() {
                self.remaining[to] = toll;
                self.queue.push(Queued(toll, to));
            }
        }
        while let Some(Queued(cost, vertex)) = self.queue.pop() {
            if cost > self.remaining[vertex] {
                continue;
            }
            self.poll(stop)?;
            for link in self.instance.incoming.at(vertex) {
                let tail = link.far();
                let cost = cost + link.cost * self.proof.scale + self.tolls.vertices[tail];
                if cost < self.remaining[tail] && !self.instance.is_stop(tail) {
                    self.remaining[tail] = cost;
                    self.queue.push(Queued(cost, tail));
                }
            }
        }
        Some(())
    }

    /// Finds the `wanted` best legs from a stop below `horizon`. Returns where they end, best
    /// first, and a reduced cost that no leg beats unless `reached` has one as good to its stop.
    fn explore(
        &mut self,
        from: Stop,
        scope: &Scope,
        (wanted, horizon): (usize, i64),
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<(Vec<Stop>, i64)> {
        self.touched.drain(..).for_each(|vertex| self.reached[vertex] = UNREACHED);
        self.queue.clear();
        for vertex in scope.barred_vertices(from) {
            // No way to it counts as an improvement on this.
            self.reached[vertex] = i64::MIN;
            self.touched.push(vertex);
        }
        let mut best = Vec::new();
        let mut unexplored = self.expand(from, from, self.tolls.exits[from], scope, horizon);
        while let Some(Queued(estimate, vertex)) = self.queue.pop() {
            if best.len() == wanted {
                unexplored = unexplored.min(estimate);
                break;
            }
            self.poll(stop)?;
            let cost = self.reached[vertex];
            if self.instance.is_stop(vertex) {
                best.extend((estimate == cost).then_some(vertex));
            } else if estimate == cost + self.remaining[vertex] {
                let cost = cost + self.tolls.vertices[vertex];
                unexplored = unexplored.min(self.expand(from, vertex, cost, scope, horizon));
            }
        }
        Some((best, unexplored))
    }

    /// Follows the links from `tail`, which the leg from `from` leaves at reduced cost `spent`.
    /// Returns the least estimate of an optional vertex that it left out as beyond the horizon.
    fn expand(&mut self, from: Stop, tail: Vertex, spent: i64, scope: &Scope, horizon: i64) -> i64 {
        let mut left_out = UNREACHED;
        for &link in self.instance.outgoing.at(tail) {
            let head = link.far();
            let mut cost = spent + link.cost * self.proof.scale;
            let mut estimate;
            if self.instance.is_stop(head) {
                if !scope.allows(from, head) {
                    continue;
                }
                cost += self.tolls.pair(from, head);
                estimate = cost;
            } else {
                estimate = self.remaining[head];
                if estimate == UNREACHED {
                    continue;
                }
                estimate += cost;
                if estimate >= horizon {
                    left_out = left_out.min(estimate);
                    continue;
                }
            }
            if cost < self.reached[head] {
                self.reached[head] = cost;
                self.touched.push(head);
                if estimate < horizon {
                    self.last_links[head] = Some((tail, link));
                    self.queue.push(Queued(estimate, head));
                }
            }
        }
        left_out
    }

    /// The leg that the last exploration found.
    fn trace(&self, from: Stop, to: Stop) -> Leg {
        let mut leg = Leg { from, to, cost: 0, edges: Vec::new(), via: Vec::new() };
        let mut head = to;
        while let Some((tail, link)) = self.last_links[head] {
            leg.cost += link.cost;
            leg.edges.push(link.edge);
            if tail == from {
                break;
            }
            leg.via.push(tail);
            head = tail;
        }
        leg.edges.reverse();
        leg.via.sort_unstable();
        leg
    }
}
