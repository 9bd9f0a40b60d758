//! The bounds of the graph variable.

use crate::kernel::Presence;
use crate::persistent::Bits;

/// Which of the nodes, or of the edges, are in and which are out.
#[derive(Clone, Default)]
pub(crate) struct Sides {
    pub(crate) included: Bits,
    pub(crate) excluded: Bits,
}

impl Sides {
    /// Exactly `chosen` of `count` are in, and the rest are out.
    pub(crate) fn exactly(chosen: impl Iterator<Item = usize>, count: usize) -> Self {
        let mut sides = Self { included: Bits::default(), excluded: Bits::full(count) };
        for index in chosen {
            sides.included.set(index, true);
            sides.excluded.set(index, false);
        }
        sides
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> Presence {
        if self.excluded.contains(index) {
            Presence::Out
        } else if self.included.contains(index) {
            Presence::In
        } else {
            Presence::Open
        }
    }

    pub(crate) fn decided(&self) -> usize {
        self.included.len() + self.excluded.len()
    }

    /// The indices whose presence differs, in order.
    pub(crate) fn differences(&self, other: &Self) -> Vec<usize> {
        let mut indices = self.included.differences(&other.included);
        indices.extend(self.excluded.differences(&other.excluded));
        indices.sort_unstable();
        indices.dedup();
        indices
    }
}

#[derive(Clone, Default)]
pub(crate) struct GraphBounds {
    pub(crate) nodes: Sides,
    pub(crate) edges: Sides,
}
