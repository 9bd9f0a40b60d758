//! Shortest paths between two nodes by A*, with tolls on nodes.
//!
//! The search is guided by a [`Potential`] that knows nothing of the tolls. Where that is exact and
//! no toll is in the way, only the nodes of the path are expanded.

use super::queue::Queue;
use super::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL, Potential};
use crate::graph::{Direction, EdgeId, NodeId};

/// The outcome of a search.
pub(crate) struct Found {
    /// No path is shorter than this, tolls included.
    pub(crate) length: Length,
    /// A simple path of just that length, if it is below the limit.
    pub(crate) path: Option<Vec<EdgeId>>,
}

/// Working space for searches, which costs nothing to reuse.
#[derive(Clone, Default)]
pub(crate) struct PathFinder {
    /// The shortest known way to each node and its last edge. Only `labelled` nodes have one.
    /// The length's bits are inverted, so that zeroed memory, which is free until used, means [`FAR`].
    labels: Vec<(Length, u32)>,
    labelled: Vec<NodeId>,
    /// By estimated total. Taking the newest of equals crosses a plateau of ties directly.
    queue: Queue,
    /// The tolled nodes met, each with the estimated total before its toll.
    tolled: Vec<(NodeId, Length)>,
    work: usize,
}

impl PathFinder {
    /// Looks for a shortest path of at least one edge from `source` to the potential's target,
    /// if there is one shorter than `limit`. From the target itself, that may be out and back on
    /// one two-way edge.
    pub(crate) fn find(
        &mut self,
        metric: &impl Metric,
        source: NodeId,
        potential: &mut Potential,
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        let target = potential.target();
        self.find_until(metric, source, potential, limit, |node, _| node == target, interrupt)
    }

    /// The same, but the path `ends` at any node for which that, given its estimate too, says so.
    /// The length includes that estimate.
    pub(super) fn find_until(
        &mut self,
        metric: &impl Metric,
        source: NodeId,
        potential: &mut Potential,
        limit: Length,
        ends: impl Fn(NodeId, Length) -> bool,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        self.work += potential.grow(metric, source, limit, interrupt)?;
        self.clear(metric.graph().node_count());
        let (target, before) = (potential.target(), self.work);
        if source != target {
            self.label(source, 0, EdgeId::LAST);
        }
        let mut beyond = self.expand(metric, potential, source, 0, limit);
        let mut path = None;
        while let Some((total, node)) = self.queue.pop() {
            let length = self.length_to(node);
            let estimate = potential.estimate(node);
            if total == length + estimate {
                if ends(node, estimate) {
                    (beyond, path) = (total, Some(self.trace(metric, source, node)));
                    break;
                }
                beyond = beyond.min(self.expand(metric, potential, node, length, limit));
                if self.work.is_multiple_of(POLL_INTERVAL) && interrupt() {
                    return Err(Interrupted);
                }
            }
        }
        potential.count_use(self.work - before);
        Ok(Found { length: beyond, path })
    }

    /// Raises the estimates to what the last search showed, which met no toll and found that no
    /// path is shorter than `length`: a node that lies `d` from the source is at least
    /// `length - d` from the target.
    pub(super) fn teach(&self, potential: &mut Potential, length: Length) {
        for &node in &self.labelled {
            let left = length.saturating_sub(self.length_to(node));
            potential.raise(node, if length == FAR { FAR } else { left });
        }
    }

    /// The nodes whose tolls the last search relied on to show that no path is shorter than
    /// `length`. There may be repeats.
    pub(crate) fn decisive_tolls(&self, length: Length) -> impl Iterator<Item = NodeId> {
        self.tolled.iter().filter(move |&&(_, total)| total < length).map(|&(node, _)| node)
    }

    /// The source and the nodes that the last search found a way to.
    pub(crate) fn labelled(&self) -> &[NodeId] {
        &self.labelled
    }

    /// How many nodes all searches have expanded, in both directions.
    pub(crate) fn work(&self) -> usize {
        self.work
    }

    fn clear(&mut self, node_count: usize) {
        for node in self.labelled.drain(..) {
            self.labels[node.index()] = (0, 0);
        }
        if self.labels.len() < node_count {
            self.labels = vec![(0, 0); node_count.max(2 * self.labels.len())];
        }
        self.queue.clear();
        self.tolled.clear();
    }

    /// Follows the edges out of `node`. Returns the least estimated total that reached `limit`.
    #[inline]
    fn expand(
        &mut self,
        metric: &impl Metric,
        potential: &Potential,
        node: NodeId,
        length: Length,
        limit: Length,
    ) -> Length {
        self.work += 1;
        let mut beyond = FAR;
        for &(edge, head) in metric.graph().row(node, Direction::Forward) {
            let known = self.length_to(head);
            let mut length = length.saturating_add(metric.length(edge));
            if length >= known || !(metric.is_passable(head) || head == potential.target()) {
                continue;
            }
            let (estimate, toll) = (potential.estimate(head), metric.toll(head));
            if toll > 0 {
                self.tolled.push((head, length.saturating_add(estimate)));
                length = length.saturating_add(toll);
            }
            let total = length.saturating_add(estimate);
            if total >= limit {
                beyond = beyond.min(total);
            } else if length < known {
                self.label(head, length, edge);
                self.queue.push(total, head);
            }
        }
        beyond
    }

    #[inline]
    fn label(&mut self, node: NodeId, length: Length, edge: EdgeId) {
        if self.length_to(node) == FAR {
            self.labelled.push(node);
        }
        self.labels[node.index()] = (!length, edge.0);
    }

    #[inline]
    fn length_to(&self, node: NodeId) -> Length {
        !self.labels[node.index()].0
    }

    fn trace(&self, metric: &impl Metric, source: NodeId, target: NodeId) -> Vec<EdgeId> {
        let (mut path, mut node) = (Vec::new(), target);
        while path.is_empty() || node != source {
            let edge = EdgeId(self.labels[node.index()].1);
            path.push(edge);
            node = metric.graph().other_end(edge, node);
        }
        path.reverse();
        path
    }
}
