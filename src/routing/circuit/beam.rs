//! Dynamic programming over the beginnings of tours, for ordered instances with no optional
//! vertex.
//!
//! Of two beginnings that visit the same stops and end at the same one, only the cheaper matters.
//! Each beginning also has a bound on the tours that start with it, from a [`Proof`] at the root. A
//! *pass* extends the beginnings one stop at a time, and keeps only so many of each length, those
//! of lowest bound. So a narrow pass finds a good tour quickly, and a pass that drops nothing below
//! the cutoff is a proof. That happens early when the order leaves few sets of stops to begin
//! with, which is just when the linear program is weakest.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::instance::{HOME, Instance, Link, Stop, Stops};
use super::proof::Proof;
use super::rows::{Block, Counted, Row};
use crate::graph::EdgeId;

/// A set of stops, or of cuts.
type Mask = u128;

/// The most beginnings of one length that a pass may keep. This bounds its memory.
pub(super) const MAX_WIDTH: usize = 1 << 16;

fn mask(stops: &Stops) -> Mask {
    stops.ones().map(|stop| 1 << stop).sum()
}

/// Legs of which every tour has at least one. Each further one raises the tour's bound.
struct Cut {
    from: Mask,
    to: Mask,
    /// A further one is certain while any of these stops is unvisited. If there are none, the
    /// first leg is the free one; otherwise the last is.
    pending: Mask,
    price: i64,
}

/// A leg, which here is a single link.
struct Step {
    link: Link,
    regret: i64,
    cuts: Mask,
}

#[derive(Clone, Copy, Default)]
struct Beginning {
    /// The stops entered. [`HOME`] comes last.
    visited: Mask,
    /// The cuts whose free leg is spent.
    spent: Mask,
    last: Stop,
    cost: i64,
    /// How far the bound of its tours is above the proof's, on the proof's scale.
    excess: i64,
    /// Its last edge, and the place of the rest among the beginnings one shorter.
    trail: Option<(EdgeId, u32)>,
}

/// What a pass found.
pub(super) struct Pass {
    /// The best tour that it met, with its cost in units.
    pub(super) tour: Option<(Vec<EdgeId>, i64)>,
    /// No other tour below the cutoff costs fewer units than both this and that tour.
    pub(super) bound: i64,
    /// How many steps it tried.
    pub(super) work: u64,
}

/// The best beginnings of one length.
struct Layer {
    width: usize,
    beginnings: Vec<Beginning>,
    places: FxHashMap<(Mask, Stop), u32>,
    /// Beginnings with this much excess are turned away.
    threshold: i64,
}

impl Layer {
    fn new(width: usize, threshold: i64) -> Self {
        Self { width, threshold, beginnings: Vec::new(), places: FxHashMap::default() }
    }

    fn insert(&mut self, new: Beginning) {
        match self.places.entry((new.visited, new.last)) {
            Entry::Occupied(place) => {
                let old = &mut self.beginnings[*place.get() as usize];
                if (new.cost, old.excess) < (old.cost, new.excess) {
                    *old = new;
                }
            }
            Entry::Vacant(place) => {
                place.insert(self.beginnings.len() as u32);
                self.beginnings.push(new);
            }
        }
        if self.beginnings.len() >= 2 * self.width {
            self.trim();
            self.places.clear();
            self.places
                .extend(self.beginnings.iter().map(|kept| (kept.visited, kept.last)).zip(0..));
        }
    }

    /// Cuts the layer down to its width, which leaves `places` out of date.
    fn trim(&mut self) {
        if self.beginnings.len() > self.width {
            let (_, best_dropped, _) =
                self.beginnings.select_nth_unstable_by_key(self.width, |b| b.excess);
            self.threshold = self.threshold.min(best_dropped.excess);
            self.beginnings.truncate(self.width);
        }
    }
}

/// The tables for passes under one proof.
pub(super) struct Beam<'a> {
    proof: &'a Proof,
    /// The steps from each stop, least regret first.
    steps: Vec<Vec<Step>>,
    cuts: Vec<Cut>,
    /// The stops that have to be entered before each stop.
    earlier: Vec<Mask>,
}

impl<'a> Beam<'a> {
    pub(super) fn applies_to(instance: &Instance) -> bool {
        let fits = instance.stops <= Mask::BITS as usize;
        fits && !instance.order.pairs.is_empty() && instance.is_direct()
    }

    /// `rows` are those that the proof was made with.
    pub(super) fn new(instance: &Instance, proof: &'a Proof, rows: &[Row]) -> Self {
        let cuts = dearest_cuts(instance, proof, rows);
        let cuts_where = |has: &dyn Fn(&Cut) -> Mask, stop: Stop| -> Mask {
            cuts.iter().enumerate().map(|(index, cut)| (has(cut) >> stop & 1) << index).sum()
        };
        let entering: Vec<Mask> =
            (0..instance.stops).map(|to| cuts_where(&|cut| cut.to, to)).collect();
        let steps_from = |from: Stop| {
            let leaving = cuts_where(&|cut| cut.from, from);
            let links = instance.outgoing.at(from).iter();
            let step = |&link: &Link| Step {
                link,
                regret: proof.regrets[from * instance.stops + link.far()],
                cuts: leaving & entering[link.far()],
            };
            let mut steps: Vec<Step> =
                links.filter(|link| instance.order.allows(from, link.far())).map(step).collect();
            steps.sort_unstable_by_key(|step| (step.regret, step.link.edge));
            steps
        };
        let mut earlier: Vec<Mask> = instance.order.earlier.iter().map(mask).collect();
        earlier[HOME] = mask(&instance.set(1..instance.stops));
        Self { proof, steps: (0..instance.stops).map(steps_from).collect(), cuts, earlier }
    }

    /// Looks for tours below `cutoff` units. `None` if stopped.
    pub(super) fn pass(
        &self,
        width: usize,
        cutoff: i64,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<Pass> {
        let hopeless = self.proof.spare(cutoff).saturating_add(1);
        let (mut least_dropped, mut work) = (hopeless, 0);
        let mut beginnings = vec![Beginning::default()];
        let mut trails: Vec<Vec<_>> = Vec::new();
        for _ in &self.steps {
            let mut layer = Layer::new(width, hopeless);
            for (place, beginning) in (0..).zip(&beginnings) {
                if place % 256 == 0 && stop() {
                    return None;
                }
                work += self.extend(beginning, place, &mut layer);
            }
            layer.trim();
            least_dropped = least_dropped.min(layer.threshold);
            beginnings = layer.beginnings;
            trails.push(beginnings.iter().filter_map(|beginning| beginning.trail).collect());
        }
        let tour = beginnings.first().map(|whole| (retrace(&trails), whole.cost));
        Some(Pass { tour, bound: self.proof.bound_with(least_dropped), work })
    }

    /// Adds the beginnings that are one step longer to `layer`. Returns how much work that was.
    fn extend(&self, beginning: &Beginning, place: u32, layer: &mut Layer) -> u64 {
        let mut work = 0;
        for step in &self.steps[beginning.last] {
            let mut excess = beginning.excess.saturating_add(step.regret);
            if excess >= layer.threshold {
                break;
            }
            let (last, unvisited) = (step.link.far(), !beginning.visited);
            work += 1;
            if unvisited >> last & 1 == 0 || self.earlier[last] & unvisited != 0 {
                continue;
            }
            let (mut crossed, mut spent) = (step.cuts, beginning.spent);
            while crossed != 0 {
                let index = crossed.trailing_zeros();
                let cut = &self.cuts[index as usize];
                if spent >> index & 1 == 1 || cut.pending & unvisited != 0 {
                    excess = excess.saturating_add(cut.price);
                } else {
                    spent |= 1 << index;
                }
                crossed &= crossed - 1;
            }
            if excess < layer.threshold {
                let (visited, cost) =
                    (beginning.visited | 1 << last, beginning.cost + step.link.cost);
                let trail = Some((step.link.edge, place));
                layer.insert(Beginning { visited, spent, last, cost, excess, trail });
                work += 16;
            }
        }
        work
    }
}

/// The subtour and order rows as cuts, as many as a mask has room for.
fn dearest_cuts(instance: &Instance, proof: &Proof, rows: &[Row]) -> Vec<Cut> {
    let all = mask(&instance.set(0..instance.stops));
    let mut cuts = Vec::new();
    for (row, toll) in rows.iter().zip(&proof.row_tolls) {
        match &row.counted {
            // With one leg from each stop, a leg fewer within a set is a leg more that leaves it,
            // and also one more that leaves the other stops.
            Counted::Within(set) if *toll > 0 => {
                let side = if set.contains(HOME) { all & !mask(set) } else { mask(set) };
                cuts.push(Cut { from: side, to: all & !side, pending: side, price: *toll });
            }
            Counted::Across(Block { from, to }) if *toll < 0 => {
                cuts.push(Cut { from: mask(from), to: mask(to), pending: 0, price: -toll });
            }
            _ => {}
        }
    }
    cuts.sort_by_key(|cut| -cut.price);
    cuts.truncate(Mask::BITS as usize);
    cuts
}

/// The edges of the first beginning in the last layer.
fn retrace(trails: &[Vec<(EdgeId, u32)>]) -> Vec<EdgeId> {
    let mut edges = Vec::with_capacity(trails.len());
    let mut place = 0;
    for layer in trails.iter().rev() {
        let (edge, previous) = layer[place];
        edges.push(edge);
        place = previous as usize;
    }
    edges.reverse();
    edges
}
