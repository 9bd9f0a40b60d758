//! Linear rows, each propagated by a counter of its slack.

use std::cmp::Reverse;

use super::trail::{Conflict, Reason, Trail};
use crate::solver::{Lit, Term};

/// `sum of terms >= degree`, with each weight between 1 and the degree, the heaviest first, and no
/// variable twice.
#[derive(Clone, Debug, Default)]
pub(super) struct AtLeast {
    pub(super) terms: Vec<Term>,
    pub(super) degree: i128,
}

impl AtLeast {
    /// Brings `sum of terms >= degree` to that form, with the facts of level 0 put in. Gives
    /// nothing for a row that always holds, and a row without terms for one that never does.
    pub(super) fn new(
        terms: impl Iterator<Item = Term>,
        mut degree: i128,
        trail: &Trail,
    ) -> Option<Self> {
        let mut merged: Vec<Term> = Vec::new();
        for (weight, lit) in terms {
            if trail.is_true(lit) {
                degree = degree.saturating_sub(weight);
            } else if trail.is_unassigned(lit) && lit.is_positive() {
                merged.push((weight, lit));
            } else if trail.is_unassigned(lit) {
                degree = degree.saturating_sub(weight);
                merged.push((-weight, !lit));
            }
        }
        merged.sort_by_key(|&(_, lit)| lit);
        merged.dedup_by(|next, first| {
            first.0 += if next.1 == first.1 { next.0 } else { 0 };
            next.1 == first.1
        });
        merged.retain(|&(weight, _)| weight != 0);
        for term in merged.iter_mut().filter(|term| term.0 < 0) {
            degree = degree.saturating_sub(term.0);
            *term = (-term.0, !term.1);
        }
        if degree <= 0 {
            return None;
        }
        merged.iter_mut().for_each(|term| term.0 = term.0.min(degree));
        merged.sort_by_key(|&(weight, _)| Reverse(weight));
        let row = Self { terms: merged, degree };
        Some(if row.slack() < 0 { Self { terms: Vec::new(), degree: 1 } } else { row })
    }

    /// How much weight may be false.
    pub(super) fn slack(&self) -> i128 {
        self.terms.iter().map(|&(weight, _)| weight).sum::<i128>() - self.degree
    }

    /// If all weights are the same, how many of the literals must be true.
    pub(super) fn cardinality(&self) -> Option<usize> {
        let (heaviest, lightest) = (self.terms.first()?.0, self.terms.last()?.0);
        (heaviest == lightest).then(|| ((self.degree - 1) / heaviest + 1) as usize)
    }
}

#[derive(Clone, Debug)]
struct Counter {
    row: AtLeast,
    /// The row's slack with nothing assigned.
    full_slack: i128,
    /// The same, less the weight of the false literals up to [`Rows::head`].
    slack: i128,
    heaviest: i128,
    /// The guard, if the row may be [removed](Rows::remove).
    guard: Lit,
}

#[derive(Clone, Copy, Debug)]
struct Occurrence {
    row: u32,
    term: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rows {
    counters: Vec<Counter>,
    /// For each literal, the terms that have it.
    occurrences: Vec<Vec<Occurrence>>,
    /// How much of the trail has been counted.
    head: usize,
    size: usize,
}

impl Rows {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.occurrences.resize_with(2 * var_count, Vec::new);
    }

    pub(super) fn size(&self) -> usize {
        self.size
    }

    /// Takes, at level 0, a row that has a solution and unassigned literals only.
    pub(super) fn add(&mut self, row: AtLeast, guard: Lit, trail: &mut Trail) {
        let (index, slack) = (self.counters.len() as u32, row.slack());
        for (term, &(weight, lit)) in (0..).zip(&row.terms) {
            self.occurrences[lit.index()].push(Occurrence { row: index, term });
            if weight > slack {
                trail.assign(lit, Reason::Decision);
            }
        }
        self.size += row.terms.len();
        let heaviest = row.terms[0].0;
        self.counters.push(Counter { row, full_slack: slack, slack, heaviest, guard });
    }

    /// Drops, at level 0, the rows that were added under `guard`.
    pub(super) fn remove(&mut self, guard: Lit) {
        for Occurrence { row, .. } in self.occurrences[(!guard).index()].clone() {
            let counter = &mut self.counters[row as usize];
            if counter.guard == guard {
                for (_, lit) in std::mem::take(&mut counter.row).terms {
                    self.occurrences[lit.index()].retain(|occurrence| occurrence.row != row);
                    self.size -= 1;
                }
            }
        }
    }

    /// Takes all rows out, each with its guard.
    pub(super) fn drain(&mut self) -> Vec<(AtLeast, Lit)> {
        self.occurrences.iter_mut().for_each(Vec::clear);
        self.size = 0;
        self.counters.drain(..).map(|counter| (counter.row, counter.guard)).collect()
    }

    pub(super) fn all(&self) -> impl Iterator<Item = &AtLeast> {
        self.counters.iter().map(|counter| &counter.row)
    }

    /// The rows that `lit` counts for, each with its weight there.
    pub(super) fn helped_by(&self, lit: Lit) -> impl Iterator<Item = (usize, i128)> {
        self.occurrences[lit.index()].iter().map(|&Occurrence { row, term }| {
            (row as usize, self.counters[row as usize].row.terms[term as usize].0)
        })
    }

    /// Counts new literals until one implies something.
    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let end = trail.len();
        while self.head < end && trail.len() == end {
            let falsified = !trail.lits()[self.head];
            self.head += 1;
            // Every counter is brought up to date, even after a conflict, as all will be undone.
            let mut result = Ok(());
            for &Occurrence { row, term } in &self.occurrences[falsified.index()] {
                let counter = &mut self.counters[row as usize];
                counter.slack -= counter.row.terms[term as usize].0;
                trail.work += 1;
                if counter.slack < 0 {
                    result = result.and(Err(Conflict { lit: falsified, reason: Reason::Row(row) }));
                } else if counter.slack < counter.heaviest && result.is_ok() {
                    for &(_, lit) in
                        counter.row.terms.iter().take_while(|term| term.0 > counter.slack)
                    {
                        trail.work += 1;
                        if trail.is_unassigned(lit) {
                            trail.assign(lit, Reason::Row(row));
                        }
                    }
                }
            }
            result?;
        }
        Ok(())
    }

    /// Call this before the trail is cut to `trail_len`.
    pub(super) fn backtrack(&mut self, trail: &Trail, trail_len: usize) {
        for &lit in trail.lits().get(trail_len..self.head).unwrap_or_default() {
            for &Occurrence { row, term } in &self.occurrences[(!lit).index()] {
                let counter = &mut self.counters[row as usize];
                counter.slack += counter.row.terms[term as usize].0;
            }
        }
        self.head = self.head.min(trail_len);
    }

    /// How much more weight may be false.
    pub(super) fn slack(&self, row: u32) -> i128 {
        self.counters[row as usize].slack
    }

    pub(super) fn full_slack(&self, row: u32) -> i128 {
        self.counters[row as usize].full_slack
    }

    /// How much weight may be false while the guard is true.
    pub(super) fn limit(&self, row: u32) -> i128 {
        let Counter { row, full_slack, guard, .. } = &self.counters[row as usize];
        let escape = row.terms.iter().find(|term| term.1 == !*guard);
        (full_slack - escape.map_or(0, |term| term.0)).max(0)
    }

    /// The terms that the first `end` literals of the trail make false, oldest first.
    pub(super) fn spending(&self, row: u32, end: usize, trail: &Trail) -> Vec<Term> {
        let terms = self.counters[row as usize].row.terms.iter().copied();
        let mut spent: Vec<Term> = terms.filter(|term| trail.was_true(!term.1, end)).collect();
        spent.sort_unstable_by_key(|term| trail.position(term.1.var()));
        spent
    }

    pub(super) fn len_of(&self, row: u32) -> usize {
        self.counters[row as usize].row.terms.len()
    }

    /// Adds to `out` enough older false literals that the row cannot do without `lit`.
    pub(super) fn explain(&self, row: u32, lit: Lit, trail: &mut Trail, out: &mut Vec<Lit>) {
        let Counter { row, full_slack, .. } = &self.counters[row as usize];
        let (end, mut slack) = (trail.position(lit.var()), *full_slack);
        let facts = trail.end_of(0);
        for &(weight, other) in &row.terms {
            if other == lit || trail.was_true(!other, facts) {
                slack -= weight;
            }
        }
        for &(weight, other) in &row.terms {
            if slack < 0 {
                break;
            }
            if trail.was_true(!other, end) && trail.position(other.var()) >= facts {
                slack -= weight;
                out.push(other);
            }
        }
        debug_assert!(slack < 0);
        trail.work += row.terms.len() as u64;
    }
}
