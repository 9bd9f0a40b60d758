//! Distances towards a node under some multipliers, by Dijkstra's algorithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Lengths, Walks};
use crate::distances::{FAR, Length};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;

/// Distances that are exact as far as some sources, and lower bounds beyond.
pub(crate) struct Sweep {
    target: NodeId,
    /// The bits of each distance, inverted. Zeroed memory then means [`FAR`], and a search of a
    /// small part of a large graph touches no more than that part.
    inverted: Vec<Length>,
    /// The index of the first edge of the way from each node.
    onward: Vec<u32>,
    /// Every node that is nearer has its distance.
    radius: Length,
}

impl Sweep {
    pub(crate) fn new(
        walks: &impl Walks,
        lengths: &Lengths,
        target: NodeId,
        sources: &[NodeId],
        meter: &mut Meter,
    ) -> Result<Self, Ending> {
        let graph = walks.graph();
        let (mut inverted, mut onward) = (vec![0; graph.node_count()], vec![0; graph.node_count()]);
        inverted[target.index()] = !0;
        // An entry is one integer (distance, node), which compares without a branch.
        let entry = |distance, node: NodeId| Reverse(u128::from(distance) << 64 | node.0 as u128);
        let mut queue = BinaryHeap::from([entry(0, target)]);
        let mut waiting = sources;
        while let Some(Reverse(least)) = queue.pop() {
            let (radius, node) = ((least >> 64) as Length, NodeId(least as u32));
            if radius != !inverted[node.index()] {
                continue;
            }
            while waiting.first().is_some_and(|source| !inverted[source.index()] <= radius) {
                waiting = &waiting[1..];
            }
            if waiting.is_empty() {
                return Ok(Self { target, inverted, onward, radius });
            }
            let row = graph.row(node, Direction::Backward);
            for &(edge, tail) in row {
                let known = !inverted[tail.index()];
                if known > radius && walks.is_open(edge) {
                    let length = lengths.of(edge, graph.weight(edge), node);
                    let distance = radius.saturating_add(length).min(FAR - 1);
                    if distance < known {
                        (inverted[tail.index()], onward[tail.index()]) = (!distance, edge.0);
                        queue.push(entry(distance, tail));
                    }
                }
            }
            meter.spend(1 + row.len())?;
        }
        Ok(Self { target, inverted, onward, radius: FAR })
    }

    /// No way from `node` is shorter. `None` if there is no way.
    #[inline]
    pub(crate) fn estimate(&self, node: NodeId) -> Option<Length> {
        Some((!self.inverted[node.index()]).min(self.radius)).filter(|&length| length != FAR)
    }

    /// A shortest path from one of the sources, which has to have an estimate.
    pub(crate) fn path(&self, graph: &Graph, mut node: NodeId) -> impl Iterator<Item = EdgeId> {
        std::iter::from_fn(move || {
            let edge = (node != self.target).then(|| EdgeId(self.onward[node.index()]))?;
            node = graph.ends(edge).1;
            Some(edge)
        })
    }
}
