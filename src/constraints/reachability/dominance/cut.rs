//! The closed edges that make a claim true, found when an explanation asks for them.

use rustc_hash::FxHashSet;

use super::Scope;
use super::claim::Claim;
use crate::graph::{Direction, EdgeId, Graph, NodeId};

/// Closed edges without which there would be a way round what `claim` names.
///
/// Both the root's side and the target's side of the cut give an answer. They are searched in
/// turns and the first to run out wins, so the cost is that of the smaller.
pub(super) fn behind(
    scope: Scope,
    graph: &Graph,
    claim: Claim,
    is_closed: &dyn Fn(EdgeId) -> bool,
) -> Vec<EdgeId> {
    let (target, barred_node, barred_edge) = match claim {
        Claim::Unreachable(node) => (node, None, None),
        Claim::Dominates(above, below) => (below, Some(above), None),
        Claim::Bridge(edge, below) => (below, None, Some(edge)),
    };
    if barred_node == Some(scope.root) || barred_node == Some(target) {
        return Vec::new();
    }
    let mut sides =
        [Side::new(target, scope.direction.reversed()), Side::new(scope.root, scope.direction)];
    loop {
        for side in &mut sides {
            let Some(node) = side.frontier.pop() else {
                return side
                    .boundary
                    .iter()
                    .filter(|(_, far)| !side.seen.contains(far))
                    .map(|&(edge, _)| edge)
                    .collect();
            };
            let steps = graph.row(node, side.direction).iter();
            for &(edge, far) in
                steps.filter(|&&(edge, far)| barred_edge != Some(edge) && barred_node != Some(far))
            {
                if is_closed(edge) {
                    side.boundary.push((edge, far));
                } else if side.seen.insert(far) {
                    side.frontier.push(far);
                }
            }
        }
    }
}

struct Side {
    direction: Direction,
    seen: FxHashSet<NodeId>,
    frontier: Vec<NodeId>,
    /// The closed edges met so far, with their far ends.
    boundary: Vec<(EdgeId, NodeId)>,
}

impl Side {
    fn new(start: NodeId, direction: Direction) -> Self {
        Self {
            direction,
            seen: [start].into_iter().collect(),
            frontier: vec![start],
            boundary: Vec::new(),
        }
    }
}
