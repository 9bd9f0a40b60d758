//! Finds the legs that the relaxation lacks, and proves lower bounds in exact arithmetic.
//!
//! Give each row any multiplier. A leg's *reduced cost* is its cost less the multipliers of the
//! rows that count it. A tour's cost is then the sum of its legs' reduced costs, plus each
//! multiplier times its row's count. The counts are bounded and one leg leaves each stop, so
//!
//! ```text
//! cost >= sum over rows of (multiplier * the row's bound on the side that gives less)
//!       + sum over stops of (the least reduced cost of a leg from that stop)
//! ```
//!
//! That holds whatever the multipliers are. So the simplex method's duals are rounded to integers,
//! on a finer scale than the costs, and from there on nothing is rounded: bad duals give a weak
//! bound, never a wrong one.
//!
//! The least reduced costs come from one A* search for each stop. One backward search from all
//! the stops at once supplies the estimates for all of them.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::instance::{Instance, Leg, Link, Stop, Vertex};
use super::relaxation::{PERTURBATION, Relaxation};
use super::rows::{Counted, Row};
use super::scope::Scope;

/// Scaled tour costs stay below this, and so do the scaled multipliers taken together. A sum of a
/// few such numbers is far from overflowing, and from [`UNREACHED`].
const ROOM: i64 = 1 << 59;

const UNREACHED: i64 = i64::MAX;

/// What one round of pricing found.
pub(super) struct Priced {
    /// No tour in the scope costs fewer units.
    pub(super) bound: i64,
    /// Legs that would improve the relaxation.
    pub(super) legs: Vec<Leg>,
}

/// The tables and scratch space of pricing. All its costs are scaled.
pub(super) struct Pricer<'a> {
    instance: &'a Instance,
    /// Steps to a unit.
    scale: i64,
    /// What the multipliers add to every leg that leaves each stop.
    exit_tolls: Vec<i64>,
    /// What they add to that for each pair of stops, row by row.
    pair_tolls: Vec<i64>,
    /// What they add for passing each vertex. It is never negative.
    vertex_tolls: Vec<i64>,
    /// For each vertex, at most the reduced cost from arriving there to the end of any leg.
    remaining: Vec<i64>,
    /// For each pair of stops, at most what its legs' reduced costs exceed the least from the
    /// first stop by.
    regrets: Vec<i64>,
    /// The last bound, before rounding.
    bound: i128,
    /// The reduced cost of the best way found to each vertex, with its last link and that link's
    /// tail.
    reached: Vec<i64>,
    last_links: Vec<Option<(Vertex, Link)>>,
    touched: Vec<Vertex>,
    queue: BinaryHeap<Reverse<(i64, Vertex)>>,
}

impl<'a> Pricer<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let Instance { stops, vertices, ceiling, .. } = *instance;
        Self {
            instance,
            scale: (ROOM / 16 / ceiling).min(1 << 24),
            exit_tolls: vec![0; stops],
            pair_tolls: vec![0; stops * stops],
            vertex_tolls: vec![0; vertices],
            remaining: vec![UNREACHED; vertices],
            regrets: vec![0; stops * stops],
            bound: 0,
            reached: vec![UNREACHED; vertices],
            last_links: vec![None; vertices],
            touched: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    /// Prices every leg in `scope`, and returns up to `wanted` new ones from each stop whose
    /// reduced cost is below `horizon` units. `None` if stopped.
    pub(super) fn price(
        &mut self,
        relaxation: &Relaxation,
        duals: &[f64],
        scope: &Scope,
        (wanted, horizon): (usize, f64),
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<Priced> {
        let stops = self.instance.stops;
        let horizon = ((horizon - PERTURBATION / stops as f64) * self.scale as f64) as i64;
        let mut bound = self.set_tolls(relaxation.rows(), duals, stop)?;
        self.estimate_remaining(scope);
        let mut legs = Vec::new();
        for from in 0..stops {
            if from % 4 == 0 && stop() {
                return None;
            }
            let (best, unexplored) = self.explore(from, scope, wanted, horizon);
            let least = self.reached[..stops].iter().fold(unexplored, |least, &c| least.min(c));
            if least == UNREACHED {
                return Some(Priced { bound: self.instance.ceiling, legs: Vec::new() });
            }
            bound += i128::from(least);
            for (regret, &cost) in
                self.regrets[from * stops..][..stops].iter_mut().zip(&self.reached)
            {
                *regret = cost.min(unexplored).saturating_sub(least);
            }
            // Once the best leg from a stop is in the program, the others cannot raise the bound.
            let found = best.into_iter().map(|to| self.trace(from, to));
            legs.extend(found.take_while(|leg| !relaxation.has(leg)));
        }
        self.bound = bound;
        Some(Priced { bound: self.round_up(bound), legs })
    }

    /// Bars the pairs that, by the last pricing, no tour below `cutoff` units has a leg between.
    pub(super) fn bar_dear_pairs(&self, scope: &mut Scope, cutoff: i64) {
        let spare = i128::from((cutoff - 1) * self.scale) - self.bound;
        for (from, regrets) in self.regrets.chunks(self.instance.stops).enumerate() {
            for (to, _) in regrets.iter().enumerate().filter(|&(_, &r)| i128::from(r) > spare) {
                scope.bar(from, to);
            }
        }
    }

    fn round_up(&self, scaled: i128) -> i64 {
        let scaled = scaled.clamp(0, (self.instance.ceiling * self.scale).into()) as i64;
        (scaled + self.scale - 1) / self.scale
    }

    /// Turns duals into tolls, and returns the rows' part of the bound. `None` if stopped.
    fn set_tolls(
        &mut self,
        rows: &[Row],
        duals: &[f64],
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<i128> {
        let stops = self.instance.stops;
        let total: f64 = duals.iter().map(|dual| dual.abs()).sum();
        let scale =
            if total.is_finite() { (self.scale as f64).min(ROOM as f64 / total) } else { 0.0 };
        let mut entry_tolls = vec![0; stops];
        self.pair_tolls.fill(0);
        self.vertex_tolls.fill(0);
        let mut bound = 0;
        for (row, dual) in rows.iter().zip(duals) {
            let mut toll = -(dual * scale).round() as i64;
            match row.counted {
                Counted::Leaving(from) => self.exit_tolls[from] = toll,
                Counted::Entering(to) => entry_tolls[to] = toll,
                Counted::Passing(vertex) => {
                    toll = toll.max(0);
                    self.vertex_tolls[vertex] += toll;
                }
                _ if toll == 0 => {}
                Counted::Joining(a, b) => {
                    self.pair_tolls[a * stops + b] += toll;
                    self.pair_tolls[b * stops + a] += toll;
                }
                Counted::Blocks(_) if stop() => return None,
                Counted::Blocks(ref blocks) => {
                    for block in blocks {
                        let heads: Vec<Stop> = block.to.ones().collect();
                        for from in block.from.ones() {
                            let tolls = &mut self.pair_tolls[from * stops..][..stops];
                            heads.iter().for_each(|&to| tolls[to] += toll);
                        }
                    }
                }
            }
            bound -= i128::from(toll) * i128::from(if toll > 0 { row.upper } else { row.lower });
        }
        for tolls in self.pair_tolls.chunks_mut(stops) {
            tolls.iter_mut().zip(&entry_tolls).for_each(|(toll, entry)| *toll += entry);
        }
        Some(bound)
    }

    fn estimate_remaining(&mut self, scope: &Scope) {
        let Instance { stops, vertices, .. } = *self.instance;
        if stops == vertices {
            return;
        }
        self.remaining.fill(UNREACHED);
        self.queue.clear();
        for to in 0..stops {
            let tails = (0..stops).filter(|&from| scope.allows(from, to));
            if let Some(toll) = tails.map(|from| self.pair_tolls[from * stops + to]).min() {
                self.remaining[to] = toll;
                self.queue.push(Reverse((toll, to)));
            }
        }
        while let Some(Reverse((cost, vertex))) = self.queue.pop() {
            if cost > self.remaining[vertex] {
                continue;
            }
            for link in self.instance.incoming.at(vertex) {
                let tail = link.far();
                let cost = cost + link.cost * self.scale + self.vertex_tolls[tail];
                if cost < self.remaining[tail] && !self.instance.is_stop(tail) {
                    self.remaining[tail] = cost;
                    self.queue.push(Reverse((cost, tail)));
                }
            }
        }
    }

    /// Finds the `wanted` best legs from a stop below `horizon`. Returns where they end, best
    /// first, and a reduced cost that no leg beats unless `reached` has one as good to its stop.
    fn explore(
        &mut self,
        from: Stop,
        scope: &Scope,
        wanted: usize,
        horizon: i64,
    ) -> (Vec<Stop>, i64) {
        self.touched.drain(..).for_each(|vertex| self.reached[vertex] = UNREACHED);
        self.queue.clear();
        for vertex in scope.barred_vertices(from) {
            // No way to it counts as an improvement on this.
            self.reached[vertex] = i64::MIN;
            self.touched.push(vertex);
        }
        let mut best = Vec::new();
        let mut unexplored = self.expand(from, from, self.exit_tolls[from], scope, horizon);
        while let Some(Reverse((estimate, vertex))) = self.queue.pop() {
            if best.len() == wanted {
                unexplored = unexplored.min(estimate);
                break;
            }
            let cost = self.reached[vertex];
            if self.instance.is_stop(vertex) {
                best.extend((estimate == cost).then_some(vertex));
            } else if estimate == cost + self.remaining[vertex] {
                let cost = cost + self.vertex_tolls[vertex];
                unexplored = unexplored.min(self.expand(from, vertex, cost, scope, horizon));
            }
        }
        (best, unexplored)
    }

    /// Follows the links from `tail`, which the leg from `from` leaves at reduced cost `spent`.
    /// Returns the least estimate of an optional vertex that it left out as beyond the horizon.
    fn expand(&mut self, from: Stop, tail: Vertex, spent: i64, scope: &Scope, horizon: i64) -> i64 {
        let mut left_out = UNREACHED;
        for &link in self.instance.outgoing.at(tail) {
            let head = link.far();
            let mut cost = spent + link.cost * self.scale;
            let mut estimate;
            if self.instance.is_stop(head) {
                if !scope.allows(from, head) {
                    continue;
                }
                cost += self.pair_tolls[from * self.instance.stops + head];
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
                    self.queue.push(Reverse((estimate, head)));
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
