//! Dijkstra's algorithm, for any graph whose nodes and arcs have numbers.
//!
//! It holds the labels and the queue. The caller says what the arcs are and when to stop:
//!
//! ```text
//! search.start(source, 0);
//! while let Some((node, distance)) = search.settle() {
//!     for (arc, head, length) in arcs(node) {
//!         search.relax(head, distance + length, arc);
//!     }
//! }
//! ```
//!
//! A* is the same search with labels that include an estimate of the rest of the way.

use super::metric::{Interrupt, Interrupted, POLL_INTERVAL};
use super::queue::{Distance, Queue};
use crate::graph::{Cost, EdgeId, Graph, NodeId};

/// The last arc of the way to a source.
const NO_ARC: u32 = u32::MAX;

/// For each node, the shortest known distance and the last arc of that way.
pub(crate) trait Labels<D> {
    fn distance(&self, node: usize) -> D;

    fn set(&mut self, node: usize, distance: D, arc: u32);
}

/// Labels in an array. A search of a small part of a large graph touches no more than that part.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlatLabels<D> {
    /// A distance is held as its difference in bits from [`Distance::UNREACHED`], so that zeroed
    /// memory, which is free until used, means unreached.
    labels: Vec<(D, u32)>,
    reached: Vec<u32>,
}

impl<D: Distance> Labels<D> for FlatLabels<D> {
    #[inline]
    fn distance(&self, node: usize) -> D {
        self.labels[node].0 ^ D::UNREACHED
    }

    #[inline]
    fn set(&mut self, node: usize, distance: D, arc: u32) {
        if self.distance(node) == D::UNREACHED {
            self.reached.push(node as u32);
        }
        self.labels[node] = (distance ^ D::UNREACHED, arc);
    }
}

/// A search under way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dijkstra<D, L = FlatLabels<D>> {
    pub(super) labels: L,
    queue: Queue<D>,
}

impl<D: Distance, L: Labels<D>> Dijkstra<D, L> {
    /// One that goes on from `labels`, with nothing queued.
    pub(super) fn resume(labels: L) -> Self {
        Self { labels, queue: Queue::default() }
    }

    /// The length of the shortest known way to `node`, or the largest number.
    #[inline]
    pub(crate) fn distance(&self, node: usize) -> D {
        self.labels.distance(node)
    }

    /// Makes `node` a source, unless it is as near already.
    #[inline]
    pub(crate) fn start(&mut self, node: usize, distance: D) {
        self.relax(node, distance, NO_ARC as usize);
    }

    /// Takes a way to `node` that ends with `arc` if it is the shortest so far, and says so.
    #[inline]
    pub(crate) fn relax(&mut self, node: usize, distance: D, arc: usize) -> bool {
        let improves = distance < self.distance(node);
        if improves {
            self.labels.set(node, distance, arc as u32);
            self.queue.push(distance, node);
        }
        improves
    }

    /// The nearest node whose arcs have yet to be followed, with its distance.
    #[inline]
    pub(crate) fn settle(&mut self) -> Option<(usize, D)> {
        loop {
            let (distance, node) = self.queue.pop()?;
            if distance == self.distance(node) {
                return Some((node, distance));
            }
        }
    }
}

impl<D: Distance> Dijkstra<D> {
    pub(crate) fn new(node_count: usize) -> Self {
        let mut search = Self::default();
        search.restart(node_count);
        search
    }

    /// Forgets the last search, at a cost that follows the nodes that it reached.
    pub(crate) fn restart(&mut self, node_count: usize) {
        let FlatLabels { labels, reached } = &mut self.labels;
        reached.drain(..).for_each(|node| labels[node as usize].0 = D::default());
        if labels.len() < node_count {
            *labels = vec![(D::default(), 0); node_count.max(2 * labels.len())];
        }
        self.queue.clear();
    }

    /// The nodes that have a distance.
    pub(crate) fn reached(&self) -> impl ExactSizeIterator<Item = usize> {
        self.labels.reached.iter().map(|&node| node as usize)
    }

    /// The last arc of the way to a node that was reached, unless it is a source.
    #[inline]
    pub(crate) fn last_arc(&self, node: usize) -> Option<usize> {
        Some(self.labels.labels[node].1).filter(|&arc| arc != NO_ARC).map(|arc| arc as usize)
    }

    /// The arcs of the way to `node`, last first. `tail` is given an arc and its head.
    pub(crate) fn trace(
        &self,
        mut node: usize,
        mut tail: impl FnMut(usize, usize) -> usize,
    ) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || self.last_arc(node).inspect(|&arc| node = tail(arc, node)))
    }

    /// The same where nodes and arcs are the nodes and edges of `graph`.
    pub(crate) fn edges_back(&self, graph: &Graph, node: NodeId) -> impl Iterator<Item = EdgeId> {
        let tail = |edge, head| graph.other_end(EdgeId::new(edge), NodeId::new(head)).index();
        self.trace(node.index(), tail).map(EdgeId::new)
    }
}

impl Dijkstra<Cost> {
    /// Searches `graph` afresh from `source` for the nearest node that `is_wanted`. An edge with no
    /// `length` is not taken.
    pub(crate) fn nearest(
        &mut self,
        graph: &Graph,
        source: NodeId,
        length: impl Fn(EdgeId) -> Option<Cost>,
        is_wanted: impl Fn(NodeId) -> bool,
        interrupt: Interrupt,
    ) -> Result<Option<NodeId>, Interrupted> {
        self.restart(graph.node_count());
        self.start(source.index(), 0);
        let mut settled = 0usize;
        while let Some((node, distance)) = self.settle() {
            if settled.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            } else if is_wanted(NodeId::new(node)) {
                return Ok(Some(NodeId::new(node)));
            }
            settled += 1;
            for (edge, head) in graph.out_edges(NodeId::new(node)) {
                if let Some(length) = length(edge) {
                    self.relax(head.index(), distance + length, edge.index());
                }
            }
        }
        Ok(None)
    }
}
