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

#[cfg(test)]
mod tests {
    use crate::{Constraint, EdgeId, Graph, NodeId, Store};

    #[test]
    fn a_withdrawn_fact_leaves_the_trail_of_a_unit_that_lives_on() {
        let mut store = Store::new(Graph::from_edges([(0, 1, 1), (1, 2, 1), (0, 2, 1)]).unwrap());
        store.post(Constraint::reach(NodeId::new(0), NodeId::new(2))).unwrap();
        let length = |store: &Store| {
            store.version().units().flat_map(|(_, unit)| unit.trail.facts()).count()
        };
        let before = length(&store);
        let closure = store.post(Constraint::forbid_edge(EdgeId::new(2))).unwrap();
        assert!(length(&store) > before + 1);
        store.retract(closure).unwrap();
        assert_eq!(length(&store), before);
    }
}
