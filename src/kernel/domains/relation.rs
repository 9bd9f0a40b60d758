//! A set of pairs of nodes that can be read from either end.

use crate::graph::{Direction, NodeId};
use crate::persistent::Map;

/// Each pair is kept twice: keyed by its near end in each [`Direction`].
#[derive(Clone, Default)]
pub(crate) struct Relation([Map<(NodeId, NodeId), ()>; 2]);

impl Relation {
    pub(super) fn contains(&self, from: NodeId, to: NodeId) -> bool {
        self.0[0].get(&(from, to)).is_some()
    }

    pub(super) fn set(&mut self, from: NodeId, to: NodeId, holds: bool) {
        for (pairs, key) in self.0.iter_mut().zip([(from, to), (to, from)]) {
            if holds { pairs.insert(key, ()) } else { _ = pairs.remove(&key) }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0[0].len()
    }

    /// Every pair, in order.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.0[0].iter().map(|(&pair, ())| pair)
    }

    /// The other ends of the pairs that lead on from `node` in `direction`, in order.
    pub(crate) fn beyond(
        &self,
        node: NodeId,
        direction: Direction,
    ) -> impl Iterator<Item = NodeId> {
        let pairs = self.0[direction as usize].range((node, NodeId::FIRST)..=(node, NodeId::LAST));
        pairs.map(|(&(_, other), ())| other)
    }
}
