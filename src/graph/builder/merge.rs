//! Making one two-way edge of two that were added as its directions.

use super::GraphBuilder;
use crate::graph::{Column, EdgeId};

impl GraphBuilder {
    /// Pairs of edges that were added in opposite directions with one weight, the earlier first.
    /// No edge is in two pairs, and no self-loop in any.
    pub(crate) fn opposite_pairs(&self) -> Vec<[EdgeId; 2]> {
        let key = |&edge: &EdgeId| {
            let (tail, head) = self.ends[edge.index()];
            (tail.min(head), tail.max(head), self.weights[edge.index()])
        };
        let is_upward = |edge: &&EdgeId| self.ends[edge.index()].0 < self.ends[edge.index()].1;
        let mut edges: Vec<_> = (0..self.ends.len()).map(EdgeId::new).collect();
        edges.sort_by_key(key);
        let mut pairs = Vec::new();
        for alike in edges.chunk_by(|one, other| key(one) == key(other)) {
            let downward = alike.iter().filter(|edge| !is_upward(edge));
            let matched = alike.iter().filter(is_upward).zip(downward);
            pairs.extend(matched.map(|(&up, &down)| [up.min(down), up.max(down)]));
        }
        pairs
    }

    pub(crate) fn two_way_count(&self) -> usize {
        self.two_way.count_ones(..)
    }

    /// Makes the first edge of each pair two-way, and removes the second. An attribute in which the
    /// two differ becomes unusable, for the `reason` given. Returns the old id of each edge left.
    pub(crate) fn merge(&mut self, pairs: &[[EdgeId; 2]], reason: &str) -> Vec<EdgeId> {
        let mut is_removed = vec![false; self.ends.len()];
        for &[first, second] in pairs {
            self.make_two_way(first);
            is_removed[second.index()] = true;
        }
        let edges = (0..self.ends.len()).map(EdgeId::new);
        let left: Vec<_> = edges.clone().filter(|edge| !is_removed[edge.index()]).collect();
        let before = self.attributes.clone();
        for (id, attribute) in before.usable().filter_map(|id| Some((id, before.get(id)?))) {
            let value = |edge: &EdgeId| *attribute.edges.get(edge.index());
            if pairs.iter().any(|[first, second]| value(first) != value(second)) {
                self.mark_unusable(Column::Attribute(id), || reason.into());
            }
            for edge in edges.clone() {
                let value = left.get(edge.index()).map_or(0, value);
                // The attribute exists.
                _ = self.attributes.set(Column::Attribute(id), edge.into(), value);
            }
        }
        self.ends = left.iter().map(|old| self.ends[old.index()]).collect();
        self.weights = left.iter().map(|old| self.weights[old.index()]).collect();
        let was_two_way = std::mem::take(&mut self.two_way);
        for (edge, _) in edges.zip(&left).filter(|(_, old)| was_two_way.contains(old.index())) {
            self.make_two_way(edge);
        }
        left
    }
}
