//! Counting a solver's work, to share out effort and to notice a request to stop.

use super::problem::{Ending, Monitor};
use crate::distances::Interrupted;

/// How many steps pass between two questions to the monitor.
const STEPS_PER_POLL: usize = 4096;

impl From<Interrupted> for Ending {
    fn from(_: Interrupted) -> Self {
        Self::Stopped
    }
}

/// A monitor, and the steps taken so far. A step is about one look at an edge.
pub(crate) struct Meter<'a> {
    pub(crate) monitor: &'a mut dyn Monitor,
    steps: usize,
    next_poll: usize,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(monitor: &'a mut dyn Monitor) -> Self {
        Self { monitor, steps: 0, next_poll: 0 }
    }

    pub(crate) fn steps(&self) -> usize {
        self.steps
    }

    /// Counts `steps`, and now and then asks whether to stop.
    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Interrupted> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps < self.next_poll { Ok(()) } else { self.poll() }
    }

    /// Asks whether to stop.
    pub(crate) fn poll(&mut self) -> Result<(), Interrupted> {
        self.next_poll = self.steps.saturating_add(STEPS_PER_POLL);
        if self.monitor.should_stop() { Err(Interrupted) } else { Ok(()) }
    }
}
