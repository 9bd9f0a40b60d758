//! Keeping up with the news while a conflict lasts.
//!
//! Propagation stops at a conflict, so the step that heals one would have to make every repair
//! that was put off. Instead, whenever enough news has piled up, the propagators that asked for
//! it get a turn. They only state axioms or update their own data, so nothing is inferred from a
//! store that has no solution.

use super::Draft;
use super::agenda::{PRIORITIES, Turn};
use super::context::run_turn;
use crate::error::Error;

impl Draft {
    /// The version is inconsistent, and all its news is in the backlog. Both stay so.
    pub(super) fn catch_up_in_conflict(&mut self) -> Result<(), Error> {
        if !self.version.backlog.has_piled_up() {
            return Ok(());
        }
        let failure = self.version.failure.clone();
        for priority in PRIORITIES {
            let keeps_up = |&unit: &_| {
                let pristine = self.version.unit(unit).setup.pristine.as_ref();
                pristine.is_some_and(|(_, listener)| listener.manner.in_conflict)
            };
            let units: Vec<_> = self.version.backlog.waiting(priority).filter(keeps_up).collect();
            for unit in units {
                let inbox = self.version.backlog.take(priority, unit);
                run_turn(self, Turn { unit, priority, inbox, woken: false })?;
            }
            self.agenda.postpone(&mut self.version.backlog);
        }
        self.version.backlog.note_what_is_left();
        self.version.failure = failure;
        Ok(())
    }
}
