//! The closed edges that make a claim true, found when an explanation or a retraction asks.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::claim::{Barrier, Claim};
use crate::graph::{Direction, EdgeId, Graph, NodeId};

/// One side of the cut behind a claim.
pub(super) struct Cut {
    /// The side that the target is on, or else the roots'.
    holds_target: bool,
    nodes: FxHashSet<NodeId>,
    /// Closed edges without which there would be a way round the barrier.
    pub(super) edges: Vec<EdgeId>,
}

impl Cut {
    /// The cut that keeps all `roots` from getting round the barrier, if there is one and `effort`
    /// pays for the nodes that finding it visits.
    ///
    /// Both sides give an answer. They are searched in turns and the first to run out wins, so the
    /// cost is that of the smaller. `is_behind` may know which side a node belongs to. A search that
    /// strays to the other side then gives up at once, instead of going on until the two meet.
    pub(super) fn behind(
        Claim { barrier, target }: Claim,
        graph: &Graph,
        (roots, direction): (&[NodeId], Direction),
        is_closed: impl Fn(EdgeId) -> bool,
        is_behind: impl Fn(NodeId) -> Option<bool>,
        effort: &mut usize,
    ) -> Option<Self> {
        let mut sides = [(&[target][..], direction.reversed()), (roots, direction)]
            .map(|(starts, direction)| Side::new(starts, direction, barrier));
        if roots.iter().any(|root| sides[0].seen.contains(root)) {
            return None;
        }
        loop {
            let [side, other] = &mut sides;
            let Some(node) = side.frontier.pop_front() else {
                let [Side { direction: searched, seen, boundary, .. }, _] = sides;
                let crossing = boundary.into_iter().filter(|(_, far)| !seen.contains(far));
                let edges = crossing.map(|(edge, _)| edge).collect();
                return Some(Self { holds_target: searched != direction, nodes: seen, edges });
            };
            *effort = effort.checked_sub(1)?;
            if is_behind(node) == Some(side.direction == direction) {
                return None;
            }
            for &(edge, far) in graph.row(node, side.direction) {
                if barrier.stops(edge, far) || side.seen.contains(&far) {
                    continue;
                }
                if is_closed(edge) {
                    side.boundary.push((edge, far));
                } else if other.seen.contains(&far) {
                    return None;
                } else {
                    side.seen.insert(far);
                    side.frontier.push_back(far);
                }
            }
            sides.swap(0, 1);
        }
    }

    /// Whether it keeps the roots from this node too.
    pub(super) fn cuts_off(&self, node: NodeId) -> bool {
        self.nodes.contains(&node) == self.holds_target
    }
}

struct Side {
    direction: Direction,
    seen: FxHashSet<NodeId>,
    frontier: VecDeque<NodeId>,
    /// The closed edges met so far, with their far ends.
    boundary: Vec<(EdgeId, NodeId)>,
}

impl Side {
    fn new(starts: &[NodeId], direction: Direction, barrier: Barrier) -> Self {
        let starts = starts.iter().copied().filter(|&node| barrier != Barrier::Node(node));
        let (seen, frontier) = (starts.clone().collect(), starts.collect());
        Self { direction, seen, frontier, boundary: Vec::new() }
    }
}
