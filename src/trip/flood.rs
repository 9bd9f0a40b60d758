//! Breadth-first searches along open edges that can be paused.

use fixedbitset::FixedBitSet;

use crate::distances::{Interrupt, Interrupted, POLL_INTERVAL, Snapshot};
use crate::graph::{Direction, EdgeId, NodeId};

/// The nodes that some seeds lead to, as far as they have been found.
pub(super) struct Flood<'a> {
    roads: &'a Snapshot,
    pub(super) direction: Direction,
    seen: FixedBitSet,
    /// In the order of their finding.
    pub(super) found: Vec<NodeId>,
    /// How many of those have been followed.
    followed: usize,
}

impl<'a> Flood<'a> {
    pub(super) fn new(roads: &'a Snapshot, direction: Direction, seed: NodeId) -> Self {
        let seen = FixedBitSet::with_capacity(roads.graph.node_count());
        let mut flood = Self { roads, direction, seen, found: Vec::new(), followed: 0 };
        flood.add(seed);
        flood
    }

    pub(super) fn add(&mut self, node: NodeId) {
        if !self.seen.put(node.index()) {
            self.found.push(node);
        }
    }

    pub(super) fn has(&self, node: NodeId) -> bool {
        self.seen[node.index()]
    }

    /// Follows one more node to those that are `allowed`, and gives it. `None` if there is no more.
    fn step(&mut self, allowed: impl Fn(NodeId) -> bool) -> Option<NodeId> {
        let node = *self.found.get(self.followed)?;
        self.followed += 1;
        for &(edge, next) in self.roads.graph.row(node, self.direction) {
            if !self.has(next) && !self.roads.closed.contains(edge.index()) && allowed(next) {
                self.add(next);
            }
        }
        Some(node)
    }

    /// Finds all the nodes that `allowed` ones lead to.
    pub(super) fn finish(
        &mut self,
        allowed: impl Fn(NodeId) -> bool,
        interrupt: Interrupt,
    ) -> Result<(), Interrupted> {
        while self.step(&allowed).is_some() {
            if self.followed.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
        }
        Ok(())
    }

    /// If `from` does not reach `to`, the smaller of what `from` reaches and what reaches `to`,
    /// provided that it has no more than `most` nodes. The cost follows its size.
    pub(super) fn smaller_side(
        roads: &'a Snapshot,
        (from, to): (NodeId, NodeId),
        most: usize,
        interrupt: Interrupt,
    ) -> Result<Option<Self>, Interrupted> {
        let mut side = Self::new(roads, Direction::Backward, to);
        let mut other = Self::new(roads, Direction::Forward, from);
        while side.followed <= most {
            match side.step(|_| true) {
                None => return Ok(Some(side)),
                Some(node) if other.has(node) => break,
                Some(_) if side.followed.is_multiple_of(POLL_INTERVAL) && interrupt() => {
                    return Err(Interrupted);
                }
                Some(_) => std::mem::swap(&mut side, &mut other),
            }
        }
        Ok(None)
    }

    /// The edges that lead on from what has been found to anything else.
    pub(super) fn border(&self) -> impl Iterator<Item = EdgeId> {
        let rows = self.found.iter().flat_map(|&node| self.roads.graph.row(node, self.direction));
        rows.filter(|&&(_, next)| !self.has(next)).map(|&(edge, _)| edge)
    }
}
