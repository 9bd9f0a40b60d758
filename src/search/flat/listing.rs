//! Listing the solutions of an encoding, each once and in bounded memory.
//!
//! A clause rules out each solution that has been given. So that those do not pile up, the space
//! is searched in *parts*. A part in which many have been found is split on one literal, and its
//! clauses are dropped. Each half takes its own solutions along, and a half that is done frees them.

use super::encoding::Encoding;
use crate::search::sorted;
use crate::solver::{Assignment, Lit};

/// The most solutions that one part rules out by clauses.
const MOST_PER_PART: usize = 64;

#[derive(Default)]
struct Part {
    decisions: Vec<Lit>,
    found: Vec<Assignment>,
}

pub(super) struct Listing {
    /// Solutions that agree on these are the same.
    deciding: Vec<Lit>,
    present: Part,
    /// That of the present part's clauses, once they are written.
    guard: Option<Lit>,
    waiting: Vec<Part>,
    count: u64,
}

impl Listing {
    pub(super) fn new(deciding: Vec<Lit>) -> Self {
        let deciding = sorted(deciding.into_iter().map(|lit| lit.var().lit(true)));
        Self { deciding, present: Part::default(), guard: None, waiting: Vec::new(), count: 0 }
    }

    /// How many solutions have been passed.
    pub(super) fn count(&self) -> u64 {
        self.count
    }

    /// The assumptions under which a solution is in the present part, and is new.
    pub(super) fn part(&mut self, encoding: &mut Encoding) -> Vec<Lit> {
        let guard = self.guard.unwrap_or_else(|| {
            let guard = encoding.solver.model_mut().new_lit();
            self.present.found.iter().for_each(|found| self.rule_out(found, guard, encoding));
            guard
        });
        self.guard = Some(guard);
        self.present.decisions.iter().copied().chain([guard]).collect()
    }

    /// Goes past a solution of the present part.
    pub(super) fn pass(&mut self, solution: Assignment, encoding: &mut Encoding) {
        self.count += 1;
        self.guard.into_iter().for_each(|guard| self.rule_out(&solution, guard, encoding));
        self.present.found.push(solution);
        if self.present.found.len() >= MOST_PER_PART {
            self.split(encoding);
        }
    }

    /// Leaves a part that holds no more solutions. Says whether there is another.
    pub(super) fn advance(&mut self, encoding: &mut Encoding) -> bool {
        self.guard.take().into_iter().for_each(|guard| encoding.solver.retire(guard));
        self.waiting.pop().map(|next| self.present = next).is_some()
    }

    /// Splits on the literal that parts the solutions found so far most evenly.
    fn split(&mut self, encoding: &mut Encoding) {
        let found = &self.present.found;
        let imbalance = |&lit: &Lit| {
            found.iter().filter(|found| found.holds(lit)).count().abs_diff(found.len() / 2)
        };
        let Some(lit) = self.deciding.iter().copied().min_by_key(imbalance) else { return };
        let Part { decisions, found } = std::mem::take(&mut self.present);
        let (with, without) = found.into_iter().partition(|found| found.holds(lit));
        for (lit, found) in [(lit, with), (!lit, without)] {
            self.waiting.push(Part { decisions: [&decisions[..], &[lit]].concat(), found });
        }
        self.advance(encoding);
    }

    fn rule_out(&self, solution: &Assignment, guard: Lit, encoding: &mut Encoding) {
        let differs = self.deciding.iter().map(|&lit| if solution.holds(lit) { !lit } else { lit });
        encoding.solver.model_mut().add_clause(guard, differs);
    }
}
