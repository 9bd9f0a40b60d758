//! Dynamic programming over the beginnings of tours, where legs are edges and stops have an order.
//!
//! Of two *prefixes* that visit the same stops and end at the same one, only the shorter matters.
//! Each prefix also has a bound on the tours that start with it, from the duals at the root. A
//! *pass* extends the prefixes one stop at a time, and keeps only so many of each length, those of
//! lowest bound. So a narrow pass finds a good tour quickly, and a pass that drops nothing below
//! the cutoff is a proof. That happens early when the order leaves few sets of stops to begin
//! with, which is just when the linear program is weakest.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::metric::{GRAIN, LONGEST};
use super::pricer::Pricer;
use super::rows::{Duals, Row, clamped};
use super::stops::{DEPOT, StopId, StopSet};
use crate::distances::{FAR, Interrupt, Interrupted, Length};

/// A set of stops, or of cuts.
type Mask = u128;

/// How many prefixes of one length each pass keeps. The last bounds the memory.
pub(super) const WIDTHS: [usize; 6] = [1 << 6, 1 << 8, 1 << 10, 1 << 12, 1 << 14, 1 << 16];

fn mask(stops: &StopSet) -> Mask {
    stops.ones().map(|stop| 1 << stop).sum()
}

/// Hops of which every tour has at least one. Each further one raises its bound by the dual.
struct Cut {
    from: Mask,
    to: Mask,
    /// A further one is certain while any of these stops is unvisited. If there are none, the
    /// first hop is the free one; otherwise the last is.
    pending: Mask,
    dual: Length,
}

struct Step {
    to: StopId,
    length: Length,
    /// How much its reduced cost exceeds the least from its stop.
    excess: Length,
    cuts: Mask,
}

#[derive(Clone, Copy, Default)]
struct Prefix {
    /// The stops entered. The depot comes last.
    visited: Mask,
    /// The cuts whose free hop is spent.
    spent: Mask,
    last: StopId,
    length: Length,
    /// How far the bound of its tours is above the root's.
    excess: Length,
    /// The place of the rest among the prefixes one shorter.
    parent: u32,
}

/// What a pass found.
pub(super) struct Pass {
    /// The best tour that it met, from the depot on. Empty if it met none.
    pub(super) tour: Vec<StopId>,
    /// No tour below the cutoff is shorter than both this and that tour.
    pub(super) bound: Length,
    pub(super) work: usize,
}

/// The best prefixes of one length.
#[derive(Default)]
struct Layer {
    width: usize,
    prefixes: Vec<Prefix>,
    places: FxHashMap<(Mask, StopId), u32>,
    /// Prefixes with this much excess are turned away.
    threshold: Length,
}

impl Layer {
    fn insert(&mut self, new: Prefix) {
        match self.places.entry((new.visited, new.last)) {
            Entry::Occupied(place) => {
                let old = &mut self.prefixes[*place.get() as usize];
                if (new.length, old.excess) < (old.length, new.excess) {
                    *old = new;
                }
            }
            Entry::Vacant(place) => {
                place.insert(self.prefixes.len() as u32);
                self.prefixes.push(new);
            }
        }
        if self.prefixes.len() >= 2 * self.width {
            self.trim();
            self.places.clear();
            self.places.extend(self.prefixes.iter().map(|it| (it.visited, it.last)).zip(0..));
        }
    }

    /// Cuts the layer down to its width, which leaves `places` out of date.
    fn trim(&mut self) {
        if self.prefixes.len() > self.width {
            let best_dropped =
                self.prefixes.select_nth_unstable_by_key(self.width, |it| it.excess).1;
            self.threshold = self.threshold.min(best_dropped.excess);
            self.prefixes.truncate(self.width);
        }
    }
}

/// The tables for passes under one set of duals.
pub(super) struct Beam {
    /// What those duals prove.
    bound: i128,
    /// The steps from each stop, least excess first.
    steps: Vec<Vec<Step>>,
    cuts: Vec<Cut>,
    /// The stops that have to be entered before each stop.
    earlier: Vec<Mask>,
}

impl Beam {
    /// `None` if the problem does not suit it. `duals` are made from `rows`.
    pub(super) fn new<'a>(
        Pricer { stops, direct, .. }: &Pricer,
        duals: &Duals,
        rows: impl Iterator<Item = (&'a Row, i128)>,
    ) -> Option<Self> {
        let suits = stops.len() <= Mask::BITS as usize && !stops.precedences.is_empty();
        let (legs, earlier) = (direct.as_ref().filter(|_| suits)?, stops.earlier.iter().map(mask));
        let all = mask(&stops.earlier[DEPOT]) | 1 << DEPOT;
        let as_cut = |(row, dual): (&Row, i128)| match row {
            // With one hop from each stop, a hop fewer within a set is a hop more that leaves it,
            // and also one more that leaves the other stops.
            Row::Within(set) if dual < 0 => {
                let side = if set[DEPOT] { all & !mask(set) } else { mask(set) };
                Some(Cut { from: side, to: all & !side, pending: side, dual: clamped(-dual) })
            }
            Row::Across(from, to) if dual > 0 => {
                Some(Cut { from: mask(from), to: mask(to), pending: 0, dual: clamped(dual) })
            }
            _ => None,
        };
        let mut cuts: Vec<_> = rows.filter_map(as_cut).collect();
        cuts.sort_by_key(|cut| FAR - cut.dual);
        cuts.truncate(Mask::BITS as usize);
        let mut bound = duals.objective;
        let steps_from = |(from, legs): (StopId, &[(_, Length)])| {
            let reduced = |to: StopId| i128::from(legs[to].1) - duals.hops[from][to];
            let open = || (0..legs.len()).filter(|&to| legs[to].1 <= LONGEST);
            let least = open().map(reduced).min().unwrap_or(0);
            bound += least;
            let step = |to: StopId| {
                let crossed =
                    (0..).zip(&cuts).map(|(at, it)| (it.from >> from & it.to >> to & 1) << at);
                Step {
                    to,
                    length: legs[to].1,
                    excess: clamped(reduced(to) - least),
                    cuts: crossed.sum(),
                }
            };
            let mut steps: Vec<_> = open().map(step).collect();
            steps.sort_by_key(|step| step.excess);
            steps
        };
        let steps = legs.chunks(stops.len()).enumerate().map(steps_from).collect();
        Some(Self { bound, steps, cuts, earlier: earlier.collect() })
    }

    /// Looks for tours shorter than `cutoff`.
    pub(super) fn pass(
        &self,
        width: usize,
        cutoff: Length,
        interrupt: Interrupt,
    ) -> Result<Pass, Interrupted> {
        let threshold = clamped(i128::from(cutoff) - i128::from(GRAIN) + 1 - self.bound);
        let (mut least_dropped, mut work) = (threshold, 0);
        let (mut prefixes, mut trails) = (vec![Prefix::default()], Vec::new());
        for _ in &self.steps {
            let mut layer = Layer { width, threshold, ..Layer::default() };
            for (place, prefix) in (0..).zip(&prefixes) {
                if place % 256 == 0 && interrupt() {
                    return Err(Interrupted);
                }
                work += self.extend(prefix, place, &mut layer);
            }
            layer.trim();
            least_dropped = least_dropped.min(layer.threshold);
            trails.push(Vec::from_iter(prefixes.iter().map(|it| (it.last as u32, it.parent))));
            prefixes = layer.prefixes;
        }
        let mut tour = Vec::new();
        if let Some(&Prefix { mut parent, .. }) = prefixes.first() {
            for trail in trails.iter().rev() {
                tour.push(trail[parent as usize].0 as StopId);
                parent = trail[parent as usize].1;
            }
        }
        tour.reverse();
        let bound = clamped(self.bound + i128::from(least_dropped)).min(cutoff);
        Ok(Pass { tour, bound: bound.next_multiple_of(GRAIN), work })
    }

    /// Adds the prefixes that are one step longer to `layer`. Returns how much work that was.
    fn extend(&self, prefix: &Prefix, parent: u32, layer: &mut Layer) -> usize {
        let (mut work, unvisited) = (0, !prefix.visited);
        for step @ &Step { to: last, .. } in &self.steps[prefix.last] {
            let mut excess = prefix.excess.saturating_add(step.excess);
            if excess >= layer.threshold {
                break;
            }
            work += 1;
            if unvisited >> last & 1 == 0 || self.earlier[last] & unvisited != 0 {
                continue;
            }
            let (mut crossed, mut spent) = (step.cuts, prefix.spent);
            while crossed != 0 {
                let index = crossed.trailing_zeros();
                let cut = &self.cuts[index as usize];
                if spent >> index & 1 == 1 || cut.pending & unvisited != 0 {
                    excess = excess.saturating_add(cut.dual);
                } else {
                    spent |= 1 << index;
                }
                crossed &= crossed - 1;
            }
            if excess < layer.threshold {
                let (visited, length) =
                    (prefix.visited | 1 << last, prefix.length.saturating_add(step.length));
                layer.insert(Prefix { visited, spent, last, length, excess, parent });
                work += 16;
            }
        }
        work
    }
}
