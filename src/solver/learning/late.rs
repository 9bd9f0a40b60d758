//! Literals that were implied at a higher level than they could have been.
//!
//! A learned clause often implies its literal far down the trail. In a large model, most of what
//! lies between has nothing to do with the conflict, and would only be decided again. So the search
//! goes back one level instead (*chronological backtracking*, after Nadel and Ryvchin). The watches
//! would not imply the literal again once that level is undone, so it is remembered here.

use super::trail::{Conflict, Reason, Trail};
use crate::solver::Lit;

#[derive(Clone, Debug, Default)]
pub(super) struct Late {
    /// Each with its reason, which holds from this level on.
    implied: Vec<(Lit, Reason, usize)>,
    /// How many of them are known to be on the trail.
    head: usize,
}

impl Late {
    pub(super) fn add(&mut self, lit: Lit, reason: Reason, level: usize) {
        self.implied.push((lit, reason, level));
    }

    /// Whether one of them belongs at level 0.
    pub(super) fn has_fact(&self) -> bool {
        self.implied.iter().any(|&(.., level)| level == 0)
    }

    pub(super) fn propagate(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        if self.head < self.implied.len() {
            for &(lit, reason, _) in &self.implied[self.head..] {
                trail.work += 1;
                trail.imply(lit, reason)?;
            }
            self.implied.retain(|&(.., level)| level < trail.level());
            self.head = self.implied.len();
        }
        Ok(())
    }

    pub(super) fn backtrack(&mut self, to: usize) {
        self.implied.retain(|&(.., level)| level <= to);
        self.head = 0;
    }
}
