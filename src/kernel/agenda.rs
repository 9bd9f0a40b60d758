//! Which propagator runs next, and with what news.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::backlog::Backlog;
use super::subscriptions::Listener;
use super::unit::UnitId;
use super::{Delta, Priority};

pub(super) const PRIORITIES: [Priority; 3] =
    [Priority::Cheap, Priority::Normal, Priority::Expensive];

/// The news for one propagator.
#[derive(Default)]
pub(super) struct Inbox {
    /// Empty unless it asked for deltas.
    pub(super) deltas: VecDeque<Delta>,
    /// Whether any of the news widens a domain, and so wakes even an entailed propagator.
    pub(super) widened: bool,
}

impl Inbox {
    fn add(&mut self, listener: Listener, delta: Delta) {
        self.widened |= !matches!(delta, Delta::Told(_));
        // A propagator on two lists of one fact hears of it twice in a row.
        if listener.manner.deltas && self.deltas.back() != Some(&delta) {
            self.deltas.push_back(delta);
        }
    }
}

/// The propagator that is running, and the news that it has not read.
pub(super) struct Turn {
    pub(super) unit: UnitId,
    pub(super) priority: Priority,
    pub(super) inbox: Inbox,
    /// Whether its own facts have woken it.
    pub(super) woken: bool,
}

/// The propagators that have news: first come, first served within each priority.
#[derive(Default)]
pub(super) struct Agenda {
    queues: [VecDeque<UnitId>; PRIORITIES.len()],
    inboxes: FxHashMap<UnitId, Inbox>,
    pub(super) turn: Option<Turn>,
}

impl Agenda {
    pub(super) fn holds(&self, unit: UnitId) -> bool {
        self.inboxes.contains_key(&unit)
    }

    pub(super) fn wake(&mut self, listener: Listener, delta: Delta) {
        match &mut self.turn {
            Some(turn) if turn.unit == listener.unit => {
                if !listener.manner.idempotent {
                    turn.woken = true;
                    turn.inbox.add(listener, delta);
                }
            }
            _ => self.inbox(listener.priority, listener.unit).add(listener, delta),
        }
    }

    /// The inbox of a unit, which joins the queue if it had none.
    pub(super) fn inbox(&mut self, priority: Priority, unit: UnitId) -> &mut Inbox {
        self.inboxes.entry(unit).or_insert_with(|| {
            self.queues[priority as usize].push_back(unit);
            Inbox::default()
        })
    }

    /// Takes the unit off the agenda; its place in the queue is skipped later.
    pub(super) fn cancel(&mut self, unit: UnitId) {
        self.inboxes.remove(&unit);
    }

    /// The next turn, with the unit's old news before its new. No priority after `last` gets one.
    pub(super) fn next(&mut self, backlog: &mut Backlog, last: Priority) -> Option<Turn> {
        for priority in PRIORITIES.into_iter().filter(|&priority| priority <= last) {
            let Some(unit) = backlog.waiting(priority).next().or_else(|| self.pop(priority)) else {
                continue;
            };
            let (mut inbox, mut recent) =
                (backlog.take(priority, unit), self.inboxes.remove(&unit).unwrap_or_default());
            inbox.widened |= recent.widened;
            if inbox.deltas.is_empty() {
                inbox.deltas = recent.deltas;
            } else {
                inbox.deltas.append(&mut recent.deltas);
            }
            return Some(Turn { unit, priority, inbox, woken: false });
        }
        None
    }

    fn pop(&mut self, priority: Priority) -> Option<UnitId> {
        let queue = &mut self.queues[priority as usize];
        std::iter::from_fn(|| queue.pop_front()).find(|unit| self.inboxes.contains_key(unit))
    }

    /// Moves everything to the backlog.
    pub(super) fn postpone(&mut self, backlog: &mut Backlog) {
        for priority in PRIORITIES {
            while let Some(unit) = self.pop(priority) {
                backlog.add(priority, unit, self.inboxes.remove(&unit).unwrap_or_default());
            }
        }
    }
}
