//! The partial assignment, in the order in which it was made, with a reason for each literal.

use super::clauses::ClauseRef;
use crate::solver::{Lit, Var};

/// What made a literal true. All but a clause are turned into literals only on demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision or an assumption, or else a fact of level 0, which is never explained.
    Decision,
    /// A clause of two literals, of which this is the other.
    Binary(Lit),
    Clause(ClauseRef),
    Row(u32),
    /// A place in the graph constraints' stack of inferences.
    Graph(u32),
}

/// `reason` asks for `lit`, which is false.
#[derive(Clone, Copy, Debug)]
pub(super) struct Conflict {
    pub(super) lit: Lit,
    pub(super) reason: Reason,
}

#[derive(Clone, Copy, Debug)]
struct Origin {
    level: u32,
    position: u32,
    reason: Reason,
}

/// Level 0 holds facts, level 1 all the assumptions, and each later level starts with a decision.
#[derive(Clone, Debug, Default)]
pub(super) struct Trail {
    /// For each literal: 1 if it is true, -1 if it is false, and else 0.
    values: Vec<i8>,
    origins: Vec<Origin>,
    lits: Vec<Lit>,
    level_starts: Vec<usize>,
    /// Every part of the engine has the trail at hand, so they count their work here.
    pub(super) work: u64,
}

impl Trail {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.values.resize(2 * var_count, 0);
        self.origins.resize(var_count, Origin { level: 0, position: 0, reason: Reason::Decision });
    }

    pub(super) fn var_count(&self) -> usize {
        self.origins.len()
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.values[lit.index()] > 0
    }

    #[inline]
    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.values[lit.index()] < 0
    }

    #[inline]
    pub(super) fn is_unassigned(&self, lit: Lit) -> bool {
        self.values[lit.index()] == 0
    }

    /// Whether `lit` is among the first `end` literals.
    #[inline]
    pub(super) fn was_true(&self, lit: Lit, end: usize) -> bool {
        self.is_true(lit) && self.position(lit.var()) < end
    }

    #[inline]
    pub(super) fn level_of(&self, var: Var) -> usize {
        self.origins[var.index()].level as usize
    }

    #[inline]
    pub(super) fn position(&self, var: Var) -> usize {
        self.origins[var.index()].position as usize
    }

    #[inline]
    pub(super) fn reason(&self, var: Var) -> Reason {
        self.origins[var.index()].reason
    }

    pub(super) fn lits(&self) -> &[Lit] {
        &self.lits
    }

    pub(super) fn len(&self) -> usize {
        self.lits.len()
    }

    pub(super) fn level(&self) -> usize {
        self.level_starts.len()
    }

    /// How many literals there are at `level` and below.
    pub(super) fn end_of(&self, level: usize) -> usize {
        self.level_starts.get(level).copied().unwrap_or(self.len())
    }

    pub(super) fn open_level(&mut self) {
        self.level_starts.push(self.len());
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_unassigned(lit));
        self.values[lit.index()] = 1;
        self.values[(!lit).index()] = -1;
        self.origins[lit.var().index()] =
            Origin { level: self.level() as u32, position: self.len() as u32, reason };
        self.lits.push(lit);
    }

    #[inline]
    pub(super) fn imply(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        if self.is_false(lit) {
            return Err(Conflict { lit, reason });
        }
        if !self.is_true(lit) {
            self.assign(lit, reason);
        }
        Ok(())
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        for lit in self.lits.drain(self.end_of(level)..) {
            self.values[lit.index()] = 0;
            self.values[(!lit).index()] = 0;
        }
        self.level_starts.truncate(level);
    }
}
