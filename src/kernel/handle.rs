//! Names for posted constraints that cannot be confused.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use slotmap::{DefaultKey, SlotMap};

use super::unit::UnitId;
use crate::ids::{Handle, new_id};

/// The handles of one family: a store and all its clones and versions.
///
/// A slot map of each version's own would be O(n) to clone, and siblings would hand out the same
/// key. So the family shares one, and a slot is freed when the last version with its constraint
/// is dropped.
pub(super) struct Registry {
    family: u64,
    slots: Mutex<SlotMap<DefaultKey, UnitId>>,
}

impl Registry {
    pub(super) fn new() -> Arc<Self> {
        Arc::new(Self { family: new_id(), slots: Mutex::default() })
    }

    fn slots(&self) -> MutexGuard<'_, SlotMap<DefaultKey, UnitId>> {
        // No user code runs under the lock, so a panic elsewhere leaves the map whole.
        self.slots.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn issue(self: &Arc<Self>, unit: UnitId) -> Ticket {
        let handle = Handle { family: self.family, key: self.slots().insert(unit) };
        Ticket { handle, registry: self.clone() }
    }

    /// The unit that `handle` was issued for. A sibling version can have another with that id.
    pub(super) fn find(&self, handle: Handle) -> Option<UnitId> {
        (handle.family == self.family).then(|| self.slots().get(handle.key).copied())?
    }

    #[cfg(test)]
    pub(super) fn len(&self) -> usize {
        self.slots().len()
    }
}

/// Keeps a handle's slot taken.
pub(super) struct Ticket {
    pub(super) handle: Handle,
    registry: Arc<Registry>,
}

impl Drop for Ticket {
    fn drop(&mut self) {
        self.registry.slots().remove(self.handle.key);
    }
}
