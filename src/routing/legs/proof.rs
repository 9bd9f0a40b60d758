//! The leaves of a search tree, kept so that the next search can start from them.
//!
//! Together they cover every route whatever the weights are, even if the search was stopped. Their
//! bounds hold while edges only close or get longer. Each also keeps the duals that gave its bound,
//! and those give a new one after any change, with few searches and no linear program.

use super::branch::Part;

/// The most hops that the leaves of one search may hold duals for.
const MOST_HOPS: usize = 1 << 20;

/// Search nodes that were not split.
#[derive(Clone, Default)]
pub(super) struct Leaves {
    parts: Vec<Part>,
    /// Whether some were dropped for want of room, so that the rest cover nothing.
    overflowed: bool,
}

impl Leaves {
    pub(super) fn has_room_for(parts: usize, stop_count: usize) -> bool {
        parts < MOST_HOPS / stop_count.max(8).pow(2)
    }

    pub(super) fn push(&mut self, part: Part, stop_count: usize) {
        self.overflowed |= !Self::has_room_for(self.parts.len(), stop_count);
        if self.overflowed {
            self.parts.clear();
        } else {
            self.parts.push(part);
        }
    }

    /// Takes note that edges have changed, and whether any got shorter.
    pub(super) fn outdate(&mut self, any_shorter: bool) {
        for part in &mut self.parts {
            part.is_outdated = true;
            part.bound = if any_shorter { 0 } else { part.bound };
        }
    }

    /// Puts neighbours in the tree together, since their programs are alike, and last the most
    /// promising, to be taken first.
    pub(super) fn sort(&mut self) {
        self.parts.sort_unstable_by(|a, b| a.decisions.cmp(&b.decisions));
        let best = (0..self.parts.len()).min_by_key(|&place| self.parts[place].bound);
        self.parts.rotate_left(best.map_or(0, |best| best + 1));
    }

    pub(super) fn into_vec(self) -> Vec<Part> {
        self.parts
    }
}
