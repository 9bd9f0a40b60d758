//! Lower bounds on the distance to one target, computed only as far as they are needed.
//!
//! A *potential* gives every node an estimate that falls by at most an edge's length along that
//! edge and is zero at the target, so it never exceeds the true distance. This one is a backward
//! run of Dijkstra's algorithm that can be resumed, as in Silver's "Cooperative Pathfinding"
//! (2005). The *radius* is the least label still queued. Nearer nodes have their label as their
//! estimate, and all others have the radius.
//!
//! An edge that closes or gets longer leaves the estimates valid, so it costs nothing. One that
//! gets shorter only queues its tail again.

use super::queue::Queue;
use super::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL};
use crate::graph::{Direction, EdgeId, NodeId};

/// A potential is started afresh once searches have spent this many times its own cost on it
/// since it fell behind the graph.
const PATIENCE: usize = 128;

/// Estimates of the distance to a target.
#[derive(Clone)]
pub(crate) struct Potential {
    target: NodeId,
    labels: Vec<Length>,
    queue: Queue,
    radius: Length,
    /// How many nodes were taken from the queue.
    settled: usize,
    /// How many nodes searches have expanded since an edge first got longer, if one did.
    outdated_use: Option<usize>,
}

impl Potential {
    pub(crate) fn new(node_count: usize, target: NodeId) -> Self {
        let mut labels = vec![FAR; node_count];
        labels[target.index()] = 0;
        let mut queue = Queue::default();
        queue.push(0, target);
        Self { target, labels, queue, radius: 0, settled: 0, outdated_use: None }
    }

    pub(crate) fn target(&self) -> NodeId {
        self.target
    }

    /// No path from `node` to the target is shorter than this.
    #[inline]
    pub(crate) fn estimate(&self, node: NodeId) -> Length {
        self.labels[node.index()].min(self.radius)
    }

    /// Raises the estimates until that of `node` is final or at least `limit`. Returns how many
    /// nodes that took.
    pub(crate) fn grow(
        &mut self,
        metric: &impl Metric,
        node: NodeId,
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<usize, Interrupted> {
        let before = self.settled;
        while self.radius < limit.min(self.labels[node.index()]) {
            let Some((label, nearest)) = self.queue.pop() else { break };
            if label == self.labels[nearest.index()] && self.leads_on(metric, nearest) {
                for &(edge, tail) in metric.graph().row(nearest, Direction::Backward) {
                    if self.labels[tail.index()] > label {
                        self.lower(tail, label.saturating_add(metric.length(edge)));
                    }
                }
            }
            self.radius = self.queue.least_key().unwrap_or(FAR);
            self.settled += 1;
            if self.settled.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
        }
        Ok(self.settled - before)
    }

    /// Makes room for nodes that were added to the graph.
    pub(crate) fn extend(&mut self, node_count: usize) {
        self.labels.resize(node_count.max(self.labels.len()), FAR);
    }

    /// Takes note that `edge` may be shorter than it was, or its head newly passable. Says whether
    /// that lowered a label.
    pub(crate) fn shorten(&mut self, metric: &impl Metric, edge: EdgeId) -> bool {
        let (tail, head) = metric.graph().ends(edge);
        let label = self.labels[head.index()].saturating_add(metric.length(edge));
        let lowered = self.leads_on(metric, head) && self.lower(tail, label);
        if lowered {
            self.radius = self.radius.min(label);
        }
        lowered
    }

    /// Takes note that some edge got longer, or some node impassable.
    pub(crate) fn mark_outdated(&mut self) {
        self.outdated_use.get_or_insert(0);
    }

    /// Starts afresh if sharper estimates are likely to pay for that, and says whether it did.
    pub(crate) fn renew_if_worn(&mut self) -> bool {
        let worn = self.outdated_use.is_some_and(|spent| spent > PATIENCE * self.settled);
        if worn {
            *self = Self::new(self.labels.len(), self.target);
        }
        worn
    }

    pub(super) fn count_use(&mut self, expanded: usize) {
        self.outdated_use = self.outdated_use.map(|spent| spent.saturating_add(expanded));
    }

    #[inline]
    fn leads_on(&self, metric: &impl Metric, node: NodeId) -> bool {
        metric.is_passable(node) || node == self.target
    }

    #[inline]
    fn lower(&mut self, node: NodeId, label: Length) -> bool {
        let improves = label < self.labels[node.index()];
        if improves {
            self.labels[node.index()] = label;
            self.queue.push(label, node);
        }
        improves
    }
}
