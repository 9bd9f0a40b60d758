//! Distances from one root, repaired when edges change.
//!
//! Every reached node but the root keeps its *parent*, the last edge of a shortest path to it. A
//! repair follows Ramalingam and Reps (1996) in two phases:
//!
//! 1. Nodes whose parent got worse are examined, nearest first. One that has another equally good
//!    edge from a strictly nearer node takes that as its parent. Any other loses its label, and
//!    its children are examined in turn. Asking for a strictly nearer node keeps the nodes of a
//!    zero-weight cycle from holding one another up.
//! 2. Every label left is the length of some path. Dijkstra's algorithm starts from the only edges
//!    that can improve one: those that changed, and those into a node that lost its label.
//!
//! The cost follows the edges at the nodes whose distance changes, and at the nodes that hang from
//! a worsened edge by zero weights.

use super::dijkstra::{Dijkstra, Labels};
use super::metric::{Interrupt, POLL_INTERVAL};
use super::queue::Queue;
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Paged};

#[derive(Clone, Copy)]
struct Label {
    distance: Cost,
    parent: EdgeId,
}

const UNREACHED: Label = Label { distance: Cost::MAX, parent: EdgeId::LAST };

/// What it costs to follow an edge.
pub(crate) trait Steps {
    fn graph(&self) -> &Graph;

    /// The distance at the `far` end of `edge`, given that at its near end, or [`Cost::MAX`] if the
    /// step is not to be taken. A step that is refused has to be refused from any greater distance.
    fn beyond(&self, distance: Cost, edge: EdgeId, far: NodeId) -> Cost;
}

/// The weights of the edges that are not closed.
pub(super) struct OpenEdges<'a> {
    pub(super) graph: &'a Graph,
    pub(super) closed: &'a Bits,
}

impl Steps for OpenEdges<'_> {
    fn graph(&self) -> &Graph {
        self.graph
    }

    fn beyond(&self, distance: Cost, edge: EdgeId, _: NodeId) -> Cost {
        if self.closed.contains(edge.index()) {
            return Cost::MAX;
        }
        distance.saturating_add(self.graph.weight(edge).into())
    }
}

/// The shortest distances from a root, or to it. Cloning is O(1), and the nodes that it does not
/// reach take neither time nor memory.
#[derive(Clone)]
pub(crate) struct DistanceTree {
    direction: Direction,
    labels: Paged<Label, 16>,
}

impl DistanceTree {
    /// The weights of the ways from `root` (or to it, going backward) along edges that are not
    /// `closed`.
    pub(crate) fn new(graph: &Graph, root: NodeId, direction: Direction, closed: &Bits) -> Self {
        Self::grow(&OpenEdges { graph, closed }, root, direction, &mut || false)
    }

    /// The distances from `root`, or to it, as far as `steps` lead. If it is interrupted, the tree
    /// is of no use.
    pub(crate) fn grow(
        steps: &impl Steps,
        root: NodeId,
        direction: Direction,
        interrupt: Interrupt,
    ) -> Self {
        let mut tree = Self { direction, labels: Paged::new(UNREACHED) };
        let mut search = Dijkstra::resume(Repair { tree: &mut tree, touched: Vec::new() });
        search.start(root.index(), 0);
        finish(&mut search, steps, interrupt);
        tree
    }

    pub(crate) fn direction(&self) -> Direction {
        self.direction
    }

    /// The length of a shortest path between the root and `node`, if there is a path.
    #[inline]
    pub(crate) fn distance(&self, node: NodeId) -> Option<Cost> {
        Some(self.label(node).distance).filter(|&distance| distance != Cost::MAX)
    }

    /// The edges of a shortest path between `node` and the root, starting at `node`.
    pub(crate) fn path(&self, graph: &Graph, node: NodeId) -> impl Iterator<Item = EdgeId> {
        let mut at = node;
        std::iter::from_fn(move || {
            let edge = Some(self.label(at).parent).filter(|&edge| edge != EdgeId::LAST)?;
            at = graph.other_end(edge, at);
            Some(edge)
        })
    }

    /// The nodes that have a distance, in order.
    pub(crate) fn reached(&self) -> impl Iterator<Item = NodeId> {
        let reached = self.labels.written().filter(|(_, label)| label.distance != Cost::MAX);
        reached.map(|(index, _)| NodeId::new(index))
    }

    /// Catches up with the edges whose steps have changed, and returns the nodes whose distance
    /// changed, in order. `changed` may hold other edges too, and repeats. If it is interrupted,
    /// the tree is of no use.
    pub(crate) fn update(
        &mut self,
        steps: &impl Steps,
        changed: &[EdgeId],
        interrupt: Interrupt,
    ) -> Vec<NodeId> {
        let (before, graph, direction) = (self.clone(), steps.graph(), self.direction);
        let mut repair = Repair { tree: self, touched: Vec::new() };
        repair.withdraw(steps, changed);
        let inward = |&far: &NodeId| {
            graph.row(far, direction.reversed()).iter().map(move |&(edge, near)| (near, edge, far))
        };
        let mut seeds: Vec<_> = repair.touched.iter().flat_map(inward).collect();
        seeds.extend(arcs_along(graph, changed, direction));
        let mut search = Dijkstra::resume(repair);
        for (near, edge, far) in seeds {
            let distance = search.distance(near.index());
            step(&mut search, steps, distance, edge, far);
        }
        finish(&mut search, steps, interrupt);

        let mut moved = search.labels.touched;
        moved.sort_unstable();
        moved.dedup();
        moved.retain(|&node| self.distance(node) != before.distance(node));
        moved
    }

    #[inline]
    fn label(&self, node: NodeId) -> Label {
        *self.labels.get(node.index())
    }
}

/// Each way to follow one of `edges` in `direction`, as its near end, the edge and its far end.
fn arcs_along(
    graph: &Graph,
    edges: &[EdgeId],
    direction: Direction,
) -> impl Iterator<Item = (NodeId, EdgeId, NodeId)> {
    edges.iter().flat_map(move |&edge| {
        let arcs = graph.arcs(edge).map(move |(tail, head)| direction.orient(tail, head));
        arcs.map(move |(near, far)| (near, edge, far))
    })
}

/// A tree under repair, and the nodes whose distance was written.
struct Repair<'a> {
    tree: &'a mut DistanceTree,
    touched: Vec<NodeId>,
}

impl Labels<Cost> for Repair<'_> {
    #[inline]
    fn distance(&self, node: usize) -> Cost {
        self.tree.labels.get(node).distance
    }

    #[inline]
    fn set(&mut self, node: usize, distance: Cost, parent: u32) {
        *self.tree.labels.get_mut(node) = Label { distance, parent: EdgeId(parent) };
        self.touched.push(NodeId::new(node));
    }
}

impl Repair<'_> {
    /// Takes away the labels that no path may support any more.
    fn withdraw(&mut self, steps: &impl Steps, changed: &[EdgeId]) {
        let (graph, direction) = (steps.graph(), self.tree.direction);
        let mut suspects = Queue::default();
        for (near, edge, far) in arcs_along(graph, changed, direction) {
            let Label { distance, parent } = self.tree.label(far);
            if parent == edge && steps.beyond(self.tree.label(near).distance, edge, far) > distance
            {
                suspects.push(distance, far.index());
            }
        }
        while let Some((distance, node)) = suspects.pop() {
            let node = NodeId::new(node);
            if self.tree.label(node).distance != distance {
                continue;
            }
            let supports = |&&(edge, near): &&(EdgeId, NodeId)| {
                let nearer = self.tree.label(near).distance;
                nearer < distance && steps.beyond(nearer, edge, node) == distance
            };
            if let Some(&(edge, _)) = graph.row(node, direction.reversed()).iter().find(supports) {
                self.tree.labels.get_mut(node.index()).parent = edge;
                continue;
            }
            self.set(node.index(), UNREACHED.distance, UNREACHED.parent.0);
            for &(edge, child) in graph.row(node, direction) {
                let label = self.tree.label(child);
                if label.parent == edge {
                    suspects.push(label.distance, child.index());
                }
            }
        }
    }
}

/// Follows `edge` from a node at `distance`.
#[inline]
fn step(
    search: &mut Dijkstra<Cost, Repair>,
    steps: &impl Steps,
    distance: Cost,
    edge: EdgeId,
    far: NodeId,
) {
    if distance < search.distance(far.index()) {
        search.relax(far.index(), steps.beyond(distance, edge, far), edge.index());
    }
}

/// Settles all that is queued.
fn finish(search: &mut Dijkstra<Cost, Repair>, steps: &impl Steps, interrupt: Interrupt) {
    let direction = search.labels.tree.direction;
    for settled in 1usize.. {
        let Some((node, distance)) = search.settle() else { return };
        if settled.is_multiple_of(POLL_INTERVAL) && interrupt() {
            return;
        }
        for &(edge, far) in steps.graph().row(NodeId::new(node), direction) {
            step(search, steps, distance, edge, far);
        }
    }
}
