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

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Paged};

#[derive(Clone, Copy)]
struct Label {
    distance: Cost,
    parent: EdgeId,
}

const UNREACHED: Label = Label { distance: Cost::MAX, parent: EdgeId::LAST };

type Queue = BinaryHeap<Reverse<(Cost, NodeId)>>;

/// The shortest distances from a root, or to it. Cloning is O(1).
#[derive(Clone)]
pub(crate) struct DistanceTree {
    direction: Direction,
    labels: Paged<Label, 16>,
}

impl DistanceTree {
    /// The distances from `root` (or to it, going backward) along edges that are not `closed`.
    pub(crate) fn new(graph: &Graph, root: NodeId, direction: Direction, closed: &Bits) -> Self {
        // A flat array is much faster to fill than pages are.
        let mut labels = vec![UNREACHED; graph.node_count()];
        labels[root.index()].distance = 0;
        let queue = Queue::from([Reverse((0, root))]);
        Roads { graph, closed, direction }.settle(queue, labels.as_mut_slice());
        Self { direction, labels: Paged::from_slice(&labels, UNREACHED) }
    }

    /// The length of a shortest path between the root and `node`, if there is a path.
    #[inline]
    pub(crate) fn distance(&self, node: NodeId) -> Option<Cost> {
        Some(self.label(node).distance).filter(|&distance| distance != Cost::MAX)
    }

    /// The edges of a shortest path between `node` and the root, starting at `node`.
    pub(crate) fn path(&self, graph: &Graph, node: NodeId) -> impl Iterator<Item = EdgeId> {
        let parent = |node| Some(self.label(node).parent).filter(|&edge| edge != EdgeId::LAST);
        let next = move |&edge: &EdgeId| parent(graph.ends_along(edge, self.direction).0);
        std::iter::successors(parent(node), next)
    }

    /// Catches up with the edges that were closed, reopened, added or reweighted, and returns the
    /// nodes whose distance changed, in order. `changed` may hold other edges too, and repeats.
    pub(crate) fn update(
        &mut self,
        graph: &Graph,
        closed: &Bits,
        changed: &[EdgeId],
    ) -> Vec<NodeId> {
        let (before, roads) = (self.clone(), Roads { graph, closed, direction: self.direction });
        let mut repair = Repair { tree: self, touched: Vec::new() };
        repair.withdraw(roads, changed);
        let inward = |&node: &NodeId| graph.row(node, roads.direction.reversed());
        let mut seeds: Vec<_> = repair.touched.iter().flat_map(inward).map(|arc| arc.0).collect();
        seeds.extend(changed);
        let mut queue = Queue::new();
        for edge in seeds {
            let (near, far) = graph.ends_along(edge, roads.direction);
            roads.relax(repair.label(near).distance, edge, far, &mut repair, &mut queue);
        }
        roads.settle(queue, &mut repair);

        let mut moved = repair.touched;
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

/// Where Dijkstra's algorithm keeps its labels.
trait Labels {
    fn label(&self, node: NodeId) -> Label;
    fn set(&mut self, node: NodeId, label: Label);
}

impl Labels for [Label] {
    fn label(&self, node: NodeId) -> Label {
        self[node.index()]
    }

    fn set(&mut self, node: NodeId, label: Label) {
        self[node.index()] = label;
    }
}

/// A tree under repair, and the nodes whose distance was written.
struct Repair<'a> {
    tree: &'a mut DistanceTree,
    touched: Vec<NodeId>,
}

impl Labels for Repair<'_> {
    fn label(&self, node: NodeId) -> Label {
        self.tree.label(node)
    }

    fn set(&mut self, node: NodeId, label: Label) {
        *self.tree.labels.get_mut(node.index()) = label;
        self.touched.push(node);
    }
}

impl Repair<'_> {
    /// Takes away the labels that no path may support any more.
    fn withdraw(&mut self, roads: Roads, changed: &[EdgeId]) {
        let Roads { graph, direction, .. } = roads;
        let mut suspects = Queue::new();
        for &edge in changed {
            let (near, far) = graph.ends_along(edge, direction);
            let Label { distance, parent } = self.label(far);
            if parent == edge && roads.beyond(self.label(near).distance, edge) > distance {
                suspects.push(Reverse((distance, far)));
            }
        }
        while let Some(Reverse((distance, node))) = suspects.pop() {
            if self.label(node).distance != distance {
                continue;
            }
            let supports = |&&(edge, near): &&(EdgeId, NodeId)| {
                let nearer = self.label(near).distance;
                nearer < distance && roads.beyond(nearer, edge) == distance
            };
            if let Some(&(edge, _)) = graph.row(node, direction.reversed()).iter().find(supports) {
                self.tree.labels.get_mut(node.index()).parent = edge;
                continue;
            }
            self.set(node, UNREACHED);
            for &(edge, child) in graph.row(node, direction) {
                let label = self.label(child);
                if label.parent == edge {
                    suspects.push(Reverse((label.distance, child)));
                }
            }
        }
    }
}

/// The open edges, followed in one direction.
#[derive(Clone, Copy)]
struct Roads<'a> {
    graph: &'a Graph,
    closed: &'a Bits,
    direction: Direction,
}

impl Roads<'_> {
    /// The distance at the far end of `edge`, given that at its near end.
    #[inline]
    fn beyond(self, distance: Cost, edge: EdgeId) -> Cost {
        if self.closed.contains(edge.index()) {
            return Cost::MAX;
        }
        distance.saturating_add(self.graph.weight(edge).into())
    }

    #[inline]
    fn relax<L: Labels + ?Sized>(
        self,
        near_distance: Cost,
        edge: EdgeId,
        far: NodeId,
        labels: &mut L,
        queue: &mut Queue,
    ) {
        let known = labels.label(far).distance;
        if known <= near_distance {
            return;
        }
        let distance = self.beyond(near_distance, edge);
        if distance < known {
            labels.set(far, Label { distance, parent: edge });
            queue.push(Reverse((distance, far)));
        }
    }

    /// Dijkstra's algorithm, from the nodes in `queue`.
    fn settle<L: Labels + ?Sized>(self, mut queue: Queue, labels: &mut L) {
        while let Some(Reverse((distance, node))) = queue.pop() {
            if labels.label(node).distance == distance {
                for &(edge, far) in self.graph.row(node, self.direction) {
                    self.relax(distance, edge, far, labels, &mut queue);
                }
            }
        }
    }
}
