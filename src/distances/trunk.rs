//! The last route to a goal, kept so that the next can share its end.

use rustc_hash::FxHashMap;

use super::metric::{FAR, Length, Metric};
use super::snapshot::Snapshot;
use crate::graph::{EdgeId, NodeId};

/// What is left unchanged of the last route, from the goal outwards.
#[derive(Clone, Default)]
pub(super) struct Trunk {
    edges: Vec<EdgeId>,
    /// The node from which each edge is taken, and how far the trunk leads from there.
    tails: Vec<(NodeId, Length)>,
    places: FxHashMap<NodeId, usize>,
}

impl Trunk {
    pub(super) fn length_from(&self, node: NodeId) -> Option<Length> {
        self.places.get(&node).map(|&place| self.tails[place].1)
    }

    /// How many edges lead from `node`, which is on the trunk or is the goal.
    fn edge_count_from(&self, node: NodeId) -> usize {
        self.places.get(&node).map_or(0, |place| place + 1)
    }

    fn edges_from(&self, node: NodeId) -> impl Iterator<Item = EdgeId> {
        self.edges[..self.edge_count_from(node)].iter().rev().copied()
    }

    /// Takes note that `edge`, which `old` has, is otherwise in `new`. If it is gone, so is all
    /// that lies before it.
    pub(super) fn follow(&mut self, edge: EdgeId, old: &Snapshot, new: &Snapshot) {
        let mut places = old.graph.arcs(edge).filter_map(|(tail, _)| self.places.get(&tail));
        let Some(&place) = places.find(|&&at| self.edges[at] == edge) else { return };
        drop(places);
        let stays = old.shares(edge, new);
        let beyond = place.checked_sub(1).map_or(0, |next| self.tails[next].1);
        let (was, is) = (self.tails[place].1 - beyond, if stays { new.length(edge) } else { FAR });
        self.tails[place..].iter_mut().for_each(|tail| tail.1 = (tail.1 - was).saturating_add(is));
        self.truncate(self.tails.partition_point(|tail| tail.1 < FAR));
    }

    /// The whole route of this length that begins with `branch`, which ends on the trunk or at the
    /// goal. It becomes the trunk, unless that is as short already and so is given instead.
    pub(super) fn complete(
        &mut self,
        roads: &Snapshot,
        start: NodeId,
        mut branch: Vec<EdgeId>,
        length: Length,
    ) -> Vec<EdgeId> {
        if self.length_from(start) == Some(length) {
            branch.clear();
        }
        let join = branch.iter().fold(start, |at, &edge| roads.graph.other_end(edge, at));
        let fresh = branch.len();
        branch.extend(self.edges_from(join));
        self.graft(roads, join, &branch[..fresh]);
        branch
    }

    /// Replaces what lies before `join` with `branch`, which leads to it.
    fn graft(&mut self, roads: &Snapshot, join: NodeId, branch: &[EdgeId]) {
        if !branch.is_empty() {
            self.truncate(self.edge_count_from(join));
        }
        let mut tail = join;
        for &edge in branch.iter().rev() {
            tail = roads.graph.other_end(edge, tail);
            let beyond = self.tails.last().map_or(0, |tail| tail.1);
            self.places.insert(tail, self.edges.len());
            self.edges.push(edge);
            self.tails.push((tail, beyond + roads.length(edge)));
        }
    }

    fn truncate(&mut self, len: usize) {
        self.edges.truncate(len);
        self.tails.drain(len..).for_each(|(tail, _)| _ = self.places.remove(&tail));
    }
}
