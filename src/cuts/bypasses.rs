//! Proofs that the flow could do without an arc.

use std::sync::Arc;

use super::network::ArcId;
use crate::persistent::Table;

/// Cycles of the residual network. Each is named after the arc that it was found for.
#[derive(Clone, Default)]
pub(super) struct Bypasses {
    cycles: Table<Arc<[ArcId]>, 4>,
    /// For each arc, the names of the cycles through it.
    users: Table<(), 1>,
}

fn key(arc: ArcId, name: ArcId) -> u64 {
    u64::from(arc.0) << 32 | u64::from(name.0)
}

impl Bypasses {
    /// The name of a cycle through `arc`.
    pub(super) fn through(&self, arc: ArcId) -> Option<ArcId> {
        let (first, ()) = self.users.iter_from(key(arc, ArcId(0))).next()?;
        (first >> 32 == u64::from(arc.0)).then_some(ArcId(first as u32))
    }

    /// Adds the cycle that `path` makes with `arc`, which is on no other.
    pub(super) fn add(&mut self, arc: ArcId, mut path: Vec<ArcId>) {
        path.push(arc);
        path.iter().for_each(|&member| self.users.insert(key(member, arc), ()));
        self.cycles.insert(arc.0, path.into());
    }

    /// Drops the cycles through `arc`, and adds their arcs to `exposed`.
    pub(super) fn drop_through(&mut self, arc: ArcId, exposed: &mut Vec<ArcId>) {
        while let Some(name) = self.through(arc)
            && let Some(cycle) = self.cycles.remove(name.0)
        {
            cycle.iter().for_each(|&member| _ = self.users.remove(key(member, name)));
            exposed.extend(&*cycle);
        }
    }
}
