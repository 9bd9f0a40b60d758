//! The facts whose reasons a unit owns.

use super::Fact;
use super::ledger::{Reason, Stamp};
use crate::persistent::Table;

/// A unit's facts by their stamps. The coarse ones are apart, since they are withdrawn by age.
#[derive(Clone, Default)]
pub(super) struct Trail {
    coarse: Table<Fact, 4>,
    others: Table<Fact, 4>,
}

impl Trail {
    pub(super) fn insert(&mut self, is_coarse: bool, stamp: Stamp, fact: Fact) {
        if is_coarse { &mut self.coarse } else { &mut self.others }.insert(stamp, fact);
    }

    pub(super) fn remove(&mut self, reason: &Reason, stamp: Stamp) {
        let is_coarse = matches!(reason, Reason::Coarse(_));
        if is_coarse { &mut self.coarse } else { &mut self.others }.remove(stamp);
    }

    pub(super) fn facts(&self) -> impl Iterator<Item = Fact> {
        self.others.iter().chain(self.coarse.iter()).map(|(_, &fact)| fact)
    }

    /// The coarse facts with stamps from `oldest` to `youngest`.
    pub(super) fn coarse(&self, oldest: Stamp, youngest: Stamp) -> impl Iterator<Item = Fact> {
        let younger = self.coarse.iter_from(oldest.into());
        younger.take_while(move |&(stamp, _)| stamp <= youngest.into()).map(|(_, &fact)| fact)
    }
}
