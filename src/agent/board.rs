//! Where the agent publishes its latest version.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::AgentError;
use crate::Store;

/// The lock is held only to swap or copy a pointer, so readers never hold the agent up.
#[derive(Debug)]
pub(super) struct Board {
    notice: Mutex<Notice>,
    changed: Condvar,
}

#[derive(Debug)]
struct Notice {
    latest: Arc<Store>,
    is_running: bool,
}

impl Board {
    pub(super) fn new(store: Store) -> Self {
        Self {
            notice: Mutex::new(Notice { latest: Arc::new(store), is_running: true }),
            changed: Condvar::new(),
        }
    }

    fn notice(&self) -> MutexGuard<'_, Notice> {
        self.notice.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn publish(&self, store: &Store) {
        let newer = Arc::new(store.clone());
        // Freeing a version can take a while, so it happens after the lock is released.
        let _older = std::mem::replace(&mut self.notice().latest, newer);
        self.changed.notify_all();
    }

    pub(super) fn close(&self) {
        self.notice().is_running = false;
        self.changed.notify_all();
    }

    pub(super) fn latest(&self) -> Result<Arc<Store>, AgentError> {
        let notice = self.notice();
        if notice.is_running { Ok(notice.latest.clone()) } else { Err(AgentError::Stopped) }
    }

    /// Waits for a version other than `seen`. The last one can be had after the agent has stopped.
    pub(super) fn after(
        &self,
        seen: &Arc<Store>,
        timeout: Duration,
    ) -> Result<Arc<Store>, AgentError> {
        let is_stale = |notice: &Notice| Arc::ptr_eq(&notice.latest, seen);
        let waited = self.changed.wait_timeout_while(self.notice(), timeout, |notice| {
            notice.is_running && is_stale(notice)
        });
        let (notice, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match (is_stale(&notice), notice.is_running) {
            (false, _) => Ok(notice.latest.clone()),
            (true, true) => Err(AgentError::TimedOut),
            (true, false) => Err(AgentError::Stopped),
        }
    }
}
