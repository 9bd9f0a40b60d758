//! The best order of a few visits, by Held and Karp's dynamic program.
//!
//! The table holds the cost of *finishing* from each state, so it does not depend on the start. When
//! legs get longer it is still a lower bound, and guides an A* search among the orders. It is filled
//! again only when a leg gets shorter, or when those searches have cost as much as filling it.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::itinerary::{Checklist, Itinerary, VisitId};
use super::legs::{Legs, NO_LEG};
use crate::distances::Interrupted;
use crate::graph::Cost;
use crate::routing::meter::Meter;

/// The most entries that a table may have. That allows for 15 free visits.
const MAX_ENTRIES: usize = 1 << 20;

/// The same where some visits need others, which the leg solver is slower with. That allows for
/// 10 pickups and their deliveries.
const MAX_ENTRIES_WITH_NEEDS: usize = 1 << 22;

/// A set of free visits is one word, even on 32 bits.
const MAX_FREE: usize = 31;

/// The entry of a state from which there is no way to finish. The sum of two does not overflow.
const STUCK: u64 = 1 << 62;

/// A step of the search costs about as much as filling this many entries.
const ENTRIES_PER_STEP: usize = 16;

/// What is done, and what was done last.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    /// One bit for each free visit.
    done: usize,
    reached: VisitId,
    last: VisitId,
}

#[derive(Clone)]
pub(super) struct Table {
    itinerary: Itinerary,
    legs: Legs,
    /// For each free visit, one bit for each that has to come before it.
    needs: Vec<usize>,
    /// One bit for the second of each two alternatives.
    reversals: usize,
    /// The place of each set of free visits that can be done first. It is empty if all can, and
    /// each is its own place.
    places: FxHashMap<usize, usize>,
    sets: usize,
    rest: Vec<u64>,
    /// The steps of all searches so far.
    wear: usize,
}

impl Table {
    /// Whether the table of an itinerary is small enough, and within `memory` bytes.
    pub(super) fn suits(itinerary: &Itinerary, memory: usize) -> bool {
        let (free, listed) = (itinerary.free, itinerary.goal() - itinerary.start());
        let most = if itinerary.needs.is_empty() { MAX_ENTRIES } else { MAX_ENTRIES_WITH_NEEDS };
        let room = most.min(memory / size_of::<u64>()) / (listed * (free + 1));
        let fits = || {
            let count = |sets: usize, (_, due): (_, usize)| {
                Some(sets + (1 << due.count_ones())).filter(|&sets| sets <= room)
            };
            1 << free <= room
                || beginnings(&needs(itinerary), reversals(itinerary)).try_fold(0, count).is_some()
        };
        free == 0 || (free < MAX_FREE && fits())
    }

    pub(super) fn new(
        itinerary: &Itinerary,
        legs: &Legs,
        meter: &mut Meter,
    ) -> Result<Self, Interrupted> {
        let (free, goal) = (itinerary.free, itinerary.goal());
        let (needs, reversals) = (needs(itinerary), reversals(itinerary));
        let with_any = |(needed, due)| subsets(due).map(move |others| needed | others);
        let sets = beginnings(&needs, reversals).flat_map(with_any);
        let mut sets: Vec<_> = sets.map(|set| with_alternatives(set, reversals)).collect();
        // A set then comes before those that contain it.
        sets.sort_unstable();
        let listed = if sets.len() == 1 << free { &[][..] } else { &sets };
        let mut table = Self {
            itinerary: itinerary.clone(),
            legs: legs.clone(),
            needs,
            reversals,
            places: listed.iter().copied().zip(0..).collect(),
            sets: sets.len(),
            rest: vec![STUCK; (goal - free) * sets.len() * (free + 1)],
            wear: 0,
        };
        // Shortening the longest legs keeps every sum below `STUCK`, and every entry a lower bound.
        let longest = Cost::from(STUCK / itinerary.visits.len() as u64);
        let short = |cost| if cost == NO_LEG { STUCK } else { longest.min(cost) as u64 };
        let mut onward = Vec::new();
        for reached in (free..goal).rev() {
            // Here the number `free` stands for the chain: for `reached`, and for the visit after it.
            let row =
                |from| (0..=free).map(move |to| (from, if to < free { to } else { reached + 1 }));
            let pairs = (0..free).chain([reached]).flat_map(row);
            let costs: Vec<_> = pairs.map(|(from, to)| short(legs.cost(from, to))).collect();
            for &done in sets.iter().rev() {
                let state = State { done, reached, last: reached };
                onward.clear();
                onward.extend(table.moves(state).map(|to| (to.last.min(free), table.rest(to))));
                let entries = table.place(state) - free;
                for last in ones(done | 1 << free) {
                    let costs = &costs[last * (free + 1)..][..=free];
                    let sums = onward.iter().map(|&(next, rest)| costs[next] + rest);
                    table.rest[entries + last] = sums.fold(STUCK, u64::min);
                }
                meter.spend(1 + free)?;
            }
        }
        Ok(table)
    }

    /// Whether it is a lower bound for these legs, and still worth using.
    pub(super) fn serves(&self, itinerary: &Itinerary, legs: &Legs) -> bool {
        let (old, new) = (&self.itinerary, itinerary);
        (old.free, old.visits.len(), &old.needs) == (new.free, new.visits.len(), &new.needs)
            && self.reversals == reversals(new)
            && self.wear * ENTRIES_PER_STEP < self.rest.len()
            && self.legs.beyond_start().zip(legs.beyond_start()).all(|(old, new)| old <= new)
    }

    #[inline]
    fn place(&self, State { done, reached, last }: State) -> usize {
        let free = self.itinerary.free;
        let set = if self.places.is_empty() { done } else { self.places[&done] };
        ((reached - free) * self.sets + set) * (free + 1) + last.min(free)
    }

    #[inline]
    fn rest(&self, state: State) -> u64 {
        if state.last == self.itinerary.goal() { 0 } else { self.rest[self.place(state)] }
    }

    #[inline]
    fn moves(&self, state: State) -> impl Iterator<Item = State> {
        let (left, next) = (!state.done & ((1 << self.itinerary.free) - 1), state.reached + 1);
        let due = ones(left).filter(move |&visit| self.needs[visit] & left == 0);
        let listed = (left == 0 || next != self.itinerary.goal()).then_some(next);
        due.chain(listed).map(move |visit| self.after(state, visit))
    }

    #[inline]
    fn after(&self, state: State, last: VisitId) -> State {
        if last < self.itinerary.free {
            State { done: state.done | with_alternatives(1 << last, self.reversals), last, ..state }
        } else {
            State { reached: last, last, ..state }
        }
    }

    /// A bound on the cost of finishing once `visit`, which is due, has been done next.
    #[inline]
    pub(super) fn rest_after(&self, list: &Checklist, visit: VisitId) -> Option<Cost> {
        let done = list.done.as_slice().first().copied().unwrap_or(0);
        let state = self.after(State { done, reached: list.reached, last: list.reached }, visit);
        Some(self.rest(state)).filter(|&rest| rest < STUCK).map(Cost::from)
    }

    /// A cheapest order of the visits after the start, and its cost, if that is below `cutoff`.
    pub(super) fn best_order(
        &mut self,
        legs: &Legs,
        cutoff: Cost,
        meter: &mut Meter,
    ) -> Result<Option<(Vec<VisitId>, Cost)>, Interrupted> {
        let start = self.itinerary.start();
        // Each with its cost, and the place here of the state before it.
        let mut found = vec![(State { done: 0, reached: start, last: start }, 0, 0)];
        // Taking the newest of equals crosses a plateau of ties directly.
        let mut queue = BinaryHeap::from([(Reverse(0), 0)]);
        let mut seen = FxHashSet::default();
        while let Some((_, place)) = queue.pop() {
            let (state, cost, _) = found[place];
            if state.last == self.itinerary.goal() {
                let places = std::iter::successors(Some(place), |&place| Some(found[place].2));
                let mut order: Vec<_> = places
                    .take_while(|&place| place != 0)
                    .map(|place| found[place].0.last)
                    .collect();
                order.reverse();
                self.wear += seen.len().saturating_sub(order.len());
                return Ok(Some((order, cost)));
            }
            if !seen.insert(state) {
                continue;
            }
            for next in self.moves(state) {
                let cost = legs.cost(state.last, next.last).saturating_add(cost);
                let (rest, total) = (self.rest(next), cost.saturating_add(self.rest(next).into()));
                if rest < STUCK && total < cutoff {
                    queue.push((Reverse(total), found.len()));
                    found.push((next, cost, place));
                }
            }
            meter.spend(ENTRIES_PER_STEP)?;
        }
        self.wear += seen.len().saturating_sub(self.itinerary.visits.len());
        Ok(None)
    }
}

/// For each free visit, one bit for each that has to come before it.
fn needs(itinerary: &Itinerary) -> Vec<usize> {
    let mask = |visit| itinerary.needs_of(visit).fold(0, |mask, earlier| mask | 1 << earlier);
    (0..itinerary.free).map(mask).collect()
}

fn reversals(itinerary: &Itinerary) -> usize {
    itinerary.reversals().fold(0, |mask, visit| mask | 1 << visit)
}

/// The set with the alternative of each visit in it.
#[inline]
fn with_alternatives(set: usize, reversals: usize) -> usize {
    set | (set << 1 & reversals) | (set & reversals) >> 1
}

/// Each set of the visits that others need, with those others that it makes due, the `reversals`
/// aside. A visit that is needed needs none itself.
fn beginnings(needs: &[usize], reversals: usize) -> impl Iterator<Item = (usize, usize)> {
    let needed = needs.iter().fold(0, |all, mask| all | mask);
    subsets(needed).map(move |done| {
        let others = ones(!(needed | reversals) & ((1 << needs.len()) - 1));
        (done, others.filter(|&it| needs[it] & !done == 0).fold(0, |due, it| due | 1 << it))
    })
}

fn subsets(all: usize) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(all), move |set| Some(set.checked_sub(1)? & all))
}

#[inline]
fn ones(bits: usize) -> impl Iterator<Item = usize> {
    let nonzero = |bits: usize| Some(bits).filter(|&bits| bits != 0);
    std::iter::successors(nonzero(bits), move |bits| nonzero(bits & (bits - 1)))
        .map(|bits| bits.trailing_zeros() as usize)
}
