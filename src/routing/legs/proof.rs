//! The solved parts of a search, kept so that the next search can start from them.
//!
//! Together they cover every route whatever the weights are, and their bounds hold while edges only
//! close or get longer. When one gets shorter, each bound is worked out again from the prices that
//! gave it, which takes few searches and no linear program.

use std::sync::Arc;

use super::branch::Part;
use super::floors::{Damage, Floors};
use super::master::Prices;

/// The most hops that the proofs of one search may hold floors and rewards for.
const MOST_HOPS: usize = 1 << 18;

/// How many times the first search's effort later ones may spend before starting from the root.
const WEAR: usize = 6;

/// Why a part has its bound.
#[derive(Clone)]
pub(super) struct Proof {
    pub(super) prices: Arc<Prices>,
    pub(super) floors: Floors,
}

/// Parts that needed no splitting.
#[derive(Clone, Default)]
pub(super) struct Leaves {
    parts: Vec<Part>,
    /// Whether some were dropped for want of room, so that the rest cover nothing.
    overflowed: bool,
    /// How many parts were solved when the search last started from the root, and since.
    first_effort: usize,
    later_effort: usize,
}

impl Leaves {
    pub(super) fn has_room_for(parts: usize, stop_count: usize) -> bool {
        parts < MOST_HOPS / stop_count.max(16).pow(2)
    }

    pub(super) fn push(&mut self, part: Part, stop_count: usize) {
        self.overflowed |= !Self::has_room_for(self.parts.len(), stop_count);
        if self.overflowed {
            self.parts.clear();
        } else {
            self.parts.push(part);
        }
    }

    pub(super) fn count_effort(&mut self, solved: usize) {
        match self.first_effort {
            0 => self.first_effort = solved,
            _ => self.later_effort += solved,
        }
    }

    /// Voids the bounds, and those floors of their proofs that `damage` undermines.
    pub(super) fn suffer(&mut self, damage: &Damage) {
        for part in &mut self.parts {
            part.bound = 0;
            if let Some(proof) = &mut part.proof {
                Arc::make_mut(proof).floors.suffer(damage);
            }
        }
    }

    /// Hands out the parts to start from. Splits are never undone, and they go out of date, so it
    /// is the whole problem again once they have cost several times what they first did.
    pub(super) fn take(&mut self) -> Vec<Part> {
        let worn = self.later_effort > WEAR * self.first_effort;
        if worn || self.parts.len() <= 1 {
            *self = Self::default();
            return vec![Part::default()];
        }
        std::mem::take(&mut self.parts)
    }
}
