//! The news that a conflict left unread. Unlike the agenda, it is part of a version.

use rustc_hash::FxHashSet;

use super::agenda::Inbox;
use super::subscriptions::Listener;
use super::unit::UnitId;
use super::{Delta, Priority};
use crate::persistent::{Map, Vector};

/// Lists this short are not worth thinning.
const SHORT: usize = 8;

/// How many more propagators may wait in a conflict before they catch up. So few keep the
/// backlog a short vector, and a step's share of repairs small.
const PILE: usize = 8;

/// The news for one propagator.
#[derive(Clone, Default)]
struct Unread {
    deltas: Vector<Delta>,
    widened: bool,
    /// How many deltas were left when they were last thinned.
    thinned_to: usize,
}

impl Unread {
    /// Keeps only the last of equal deltas, whenever their number has doubled. So a conflict that
    /// outlasts any number of steps holds no more than a few deltas for each fact.
    fn thin(&mut self) {
        if self.deltas.len() > 2 * self.thinned_to.max(SHORT) {
            let mut seen = FxHashSet::default();
            let last: Vec<_> =
                self.deltas.iter().rev().filter(|&&delta| seen.insert(delta)).collect();
            self.deltas = last.into_iter().rev().copied().collect();
            self.thinned_to = self.deltas.len();
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Backlog {
    unread: Map<(Priority, UnitId), Unread>,
    /// How many propagators were still waiting after they last had a chance to catch up.
    left: usize,
}

impl Backlog {
    pub(super) fn is_empty(&self) -> bool {
        self.unread.is_empty()
    }

    pub(super) fn holds(&self, listener: Listener) -> bool {
        self.unread.get(&(listener.priority, listener.unit)).is_some()
    }

    pub(super) fn add(&mut self, priority: Priority, unit: UnitId, inbox: Inbox) {
        let mut unread = self.unread.remove(&(priority, unit)).unwrap_or_default();
        unread.widened |= inbox.widened;
        unread.deltas.extend(inbox.deltas);
        unread.thin();
        self.unread.insert((priority, unit), unread);
    }

    pub(super) fn take(&mut self, priority: Priority, unit: UnitId) -> Inbox {
        let unread = self.unread.remove(&(priority, unit));
        unread.map_or_else(Inbox::default, |Unread { deltas, widened, .. }| Inbox {
            deltas: deltas.into_iter().collect(),
            widened,
        })
    }

    /// The units of this priority that have news, oldest first.
    pub(super) fn waiting(&self, priority: Priority) -> impl Iterator<Item = UnitId> {
        let waiting = self.unread.range((priority, UnitId::FIRST)..=(priority, UnitId::LAST));
        waiting.map(|(&(_, unit), _)| unit)
    }

    /// Those that cannot catch up are looked at each time, so their number has to double first.
    pub(super) fn has_piled_up(&mut self) -> bool {
        self.left = self.left.min(self.unread.len());
        self.unread.len() > 2 * self.left + PILE
    }

    pub(super) fn note_what_is_left(&mut self) {
        self.left = self.unread.len();
    }
}

#[cfg(test)]
mod tests {
    use crate::{Constraint, EdgeId, Graph, NodeId, Presence, Store, oracle};

    #[test]
    fn a_lasting_conflict_does_not_pile_up_news() {
        let graph = Graph::from_edges([(0, 1, 1), (1, 2, 1), (0, 2, 1)]).unwrap();
        let (mut store, shortcut) = (Store::new(graph), EdgeId::new(2));
        store.post(Constraint::reach(NodeId::new(0), NodeId::new(2))).unwrap();
        let clash = store.post(Constraint::forbid_node(NodeId::new(0))).unwrap();
        for _ in 0..500 {
            let closure = store.post(Constraint::forbid_edge(shortcut)).unwrap();
            store.retract(closure).unwrap();
        }
        store.post(Constraint::forbid_edge(shortcut)).unwrap();
        let lengths = store.version().backlog.unread.iter().map(|(_, unread)| unread.deltas.len());
        assert!(lengths.sum::<usize>() <= 2 * super::SHORT);

        store.retract(clash).unwrap();
        assert_eq!(store.node(NodeId::new(1)), Ok(Presence::In));
        oracle::check(&store).unwrap();
    }
}
