//! Two-way edges that a file gives one direction at a time.

use super::Draft;
use crate::io::doubts::Doubt;

impl Draft<'_> {
    /// Merges the pairs that the options ask for. It has to wait until the edges have their weights.
    pub(super) fn merge_pairs(&mut self) {
        let mut pairs = std::mem::take(&mut self.weighed_apart);
        pairs.retain(|&[ahead, back]| self.builder.weight(ahead) == self.builder.weight(back));
        if self.options.merge_pairs {
            pairs = self.builder.opposite_pairs();
        }
        if pairs.is_empty() {
            return;
        }
        let reason = "it differs between the two directions of an edge that --merge-pairs made one";
        let left = self.builder.merge(&pairs, &format!("{}: {reason}", self.name));
        self.edge_count = left.len();
        self.texts.keep_edges(&left);
        if let Some(positions) = &mut self.positions {
            positions.keep_courses(&left);
        }
    }

    /// Says so if two-way edges were asked for, and the file gave none, or most of them twice.
    pub(super) fn doubt_two_way(&mut self) {
        if !self.options.two_way || self.options.merge_pairs || self.edge_count == 0 {
            return;
        }
        if self.builder.two_way_count() == 0 {
            return self.warn(Doubt::AllDirected);
        }
        let pairs = self.builder.opposite_pairs().len();
        if 4 * pairs > self.edge_count {
            self.warn(Doubt::ListedTwice(pairs));
        }
    }
}
