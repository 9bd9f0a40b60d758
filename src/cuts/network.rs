//! The graph as a network in which everything that paths may not share carries one unit.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::graph::{Direction, EdgeId, Graph, Item, NodeId};
use crate::persistent::Bits;

/// A vertex of the network: the entry of a node, or its exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Vertex(pub(super) u32);

/// An arc of the network: an edge taken in one direction, or the way through a node.
///
/// The two arcs of a two-way edge are independent. A flow that takes both can drop both, so that
/// allows no more paths and changes no minimum cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct ArcId(pub(super) u32);

impl ArcId {
    fn along(edge: EdgeId, tail: NodeId, head: NodeId) -> Self {
        Self(3 * edge.0 + u32::from(tail > head))
    }

    fn through(node: NodeId) -> Self {
        Self(3 * node.0 + 2)
    }

    pub(super) fn item(self) -> Item {
        if self.0 % 3 == 2 { NodeId(self.0 / 3).into() } else { EdgeId(self.0 / 3).into() }
    }

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where paths may run, and what they may not share.
#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    pub(crate) graph: &'a Graph,
    pub(crate) closed: &'a Bits,
    pub(crate) source: NodeId,
    pub(crate) sink: NodeId,
    /// Whether an inner node is an arc from its entry to its exit, rather than one vertex.
    pub(crate) splits_nodes: bool,
}

/// A path, or else the vertices that its start reaches (`Forward`), or that reach its end.
pub(super) type Found = Result<Vec<ArcId>, (Direction, Vec<Vertex>)>;

/// One of the two breadth-first searches that look for each other.
struct Half {
    direction: Direction,
    found: Vec<Vertex>,
    expanded: usize,
}

impl Network<'_> {
    fn is_split(&self, node: NodeId) -> bool {
        self.splits_nodes && node != self.source && node != self.sink
    }

    /// The vertex from which the edges of a node lead on in `direction`.
    fn vertex(&self, node: NodeId, direction: Direction) -> Vertex {
        Vertex(2 * node.0 + u32::from(direction == Direction::Forward && self.is_split(node)))
    }

    /// The exit of one node and the entry of another.
    pub(super) fn between(&self, tail: NodeId, head: NodeId) -> (Vertex, Vertex) {
        (self.vertex(tail, Direction::Forward), self.vertex(head, Direction::Backward))
    }

    pub(super) fn ends(&self, arc: ArcId) -> (Vertex, Vertex) {
        match arc.item() {
            Item::Node(node) => {
                let (exit, entry) = self.between(node, node);
                (entry, exit)
            }
            Item::Edge(edge) => {
                let (one, other) = self.graph.ends(edge);
                let is_as_added = arc == ArcId::along(edge, one, other);
                if is_as_added { self.between(one, other) } else { self.between(other, one) }
            }
        }
    }

    /// The arcs that stand for a node or an edge. A self-loop has none.
    pub(super) fn arcs_of(&self, item: Item) -> impl Iterator<Item = ArcId> + use<> {
        let (through, along) = match item {
            Item::Node(node) => (self.is_split(node).then(|| ArcId::through(node)), None),
            Item::Edge(edge) => {
                let arcs = self.graph.arcs(edge).filter(|(tail, head)| tail != head);
                (None, Some(arcs.map(move |(tail, head)| ArcId::along(edge, tail, head))))
            }
        };
        through.into_iter().chain(along.into_iter().flatten())
    }

    pub(super) fn is_closed(&self, arc: ArcId) -> bool {
        matches!(arc.item(), Item::Edge(edge) if self.closed.contains(edge.index()))
    }

    /// Calls `visit` for the arcs that lead on from `vertex` in `direction`, with their far ends.
    #[inline]
    pub(super) fn arcs_from(
        &self,
        vertex: Vertex,
        direction: Direction,
        mut visit: impl FnMut(ArcId, Vertex),
    ) {
        let node = NodeId(vertex.0 / 2);
        if vertex != self.vertex(node, direction) {
            return visit(ArcId::through(node), self.vertex(node, direction));
        }
        for &(edge, far) in self.graph.row(node, direction).iter().filter(|it| it.1 != node) {
            let (tail, head) = direction.orient(node, far);
            visit(ArcId::along(edge, tail, head), self.vertex(far, direction.reversed()));
        }
    }

    /// Searches the residual network of `flow` from both ends, among the vertices that are
    /// `allowed`. If there is no path, it visits about twice the smaller side. Also gives the visits.
    pub(super) fn search(
        &self,
        flow: &Bits,
        (from, to): (Vertex, Vertex),
        allowed: impl Fn(Vertex) -> bool,
    ) -> (Found, usize) {
        let mut halves = [(Direction::Forward, from), (Direction::Backward, to)]
            .map(|(direction, start)| Half { direction, found: vec![start], expanded: 0 });
        // For each vertex, the half that found it, and the arc and vertex that it came from.
        let mut parents =
            FxHashMap::from_iter(halves.iter().map(|it| (it.found[0], (it.direction, None))));
        for turn in 0.. {
            let Half { direction, found, expanded } = &mut halves[turn % 2];
            let Some(&near) = found.get(*expanded) else {
                return (Err((*direction, std::mem::take(found))), turn);
            };
            *expanded += 1;
            let mut meeting = None;
            let mut step = |arc, far| match parents.entry(far) {
                Entry::Occupied(seen) if seen.get().0 != *direction => {
                    meeting.get_or_insert((arc, far));
                }
                Entry::Vacant(new) if allowed(far) => {
                    new.insert((*direction, Some((arc, near))));
                    found.push(far);
                }
                _ => {}
            };
            // Taking flow back comes first, which keeps it from going to and fro on one street.
            self.arcs_from(near, direction.reversed(), |arc, far| {
                if flow.contains(arc.index()) {
                    step(arc, far);
                }
            });
            self.arcs_from(near, *direction, |arc, far| {
                if !flow.contains(arc.index()) && !self.is_closed(arc) {
                    step(arc, far);
                }
            });
            if let Some((arc, far)) = meeting {
                let back_from = |end| std::iter::successors(parents[&end].1, |it| parents[&it.1].1);
                let steps = back_from(near).chain(back_from(far));
                return (Ok(steps.map(|(arc, _)| arc).chain([arc]).collect()), turn + 1);
            }
        }
        unreachable!("one half runs out of vertices")
    }
}
