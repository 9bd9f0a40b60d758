//! The versions that undo and redo move between.

use std::sync::Arc;

use crate::error::Error;
use crate::kernel::Version;
use crate::persistent::Vector;

const DEFAULT_LIMIT: usize = 1000;

#[derive(Clone)]
pub(super) struct History {
    pub(super) present: Arc<Version>,
    /// The present before the last step, undo or redo.
    pub(super) previous: Arc<Version>,
    /// In both, the version nearest the present is at the back.
    past: Vector<Arc<Version>>,
    future: Vector<Arc<Version>>,
    limit: usize,
}

impl History {
    pub(super) fn new(present: Arc<Version>) -> Self {
        Self {
            previous: present.clone(),
            present,
            past: Vector::new(),
            future: Vector::new(),
            limit: DEFAULT_LIMIT,
        }
    }

    pub(super) fn set_limit(&mut self, limit: usize) {
        self.limit = limit;
        self.trim();
    }

    pub(super) fn advance(&mut self, next: Arc<Version>) {
        self.future.clear();
        self.move_forward(next);
    }

    pub(super) fn undo(&mut self) -> Result<(), Error> {
        let earlier = self.past.pop_back().ok_or(Error::NothingToUndo)?;
        self.previous = std::mem::replace(&mut self.present, earlier);
        self.future.push_back(self.previous.clone());
        Ok(())
    }

    pub(super) fn redo(&mut self) -> Result<(), Error> {
        let later = self.future.pop_back().ok_or(Error::NothingToRedo)?;
        self.move_forward(later);
        Ok(())
    }

    fn move_forward(&mut self, next: Arc<Version>) {
        self.previous = std::mem::replace(&mut self.present, next);
        self.past.push_back(self.previous.clone());
        self.trim();
    }

    fn trim(&mut self) {
        while self.past.len() > self.limit {
            self.past.pop_front();
        }
    }
}
