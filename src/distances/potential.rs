//! Lower bounds on the distance to one target, computed only as far as they are needed.
//!
//! A *potential* gives every node an estimate that falls by at most an edge's length along that
//! edge and is zero at the target, so it never exceeds the true distance. This one is a backward
//! run of Dijkstra's algorithm that can be resumed, as in Silver's "Cooperative Pathfinding"
//! (2005). No label still queued is below the *radius*. Nearer nodes have their label as their
//! estimate, and all others have the radius.
//!
//! An edge that closes or gets longer leaves the estimates valid, so it costs nothing. One that
//! gets shorter only queues its tail again.

use super::frontier::Frontier;
use super::metric::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL};
use crate::graph::{Direction, EdgeId, NodeId};

/// Estimates of the distance to a target.
#[derive(Clone)]
pub(crate) struct Potential {
    target: NodeId,
    labels: Vec<Length>,
    queue: Frontier,
    radius: Length,
    /// How many nodes were taken from the queue and followed.
    settled: usize,
    /// How many nodes searches have expanded since an edge first got longer, if one did.
    outdated_use: Option<usize>,
}

impl Potential {
    pub(crate) fn new(metric: &impl Metric, target: NodeId) -> Self {
        let mut labels = vec![FAR; metric.graph().node_count()];
        labels[target.index()] = 0;
        let mut queue = Frontier::new(metric);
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
        let (before, mut batch) = (self.settled, Vec::new());
        let mut next_poll = before + POLL_INTERVAL;
        while self.radius < limit.min(self.labels[node.index()]) {
            self.queue.take(&mut batch);
            batch.retain(|&(label, it)| {
                label == self.labels[it.index()] && self.leads_on(metric, it)
            });
            self.settle(metric, &batch);
            self.radius = self.radius.max(self.queue.least_key());
            if self.settled >= next_poll {
                next_poll = self.settled + POLL_INTERVAL;
                if interrupt() {
                    return Err(Interrupted);
                }
            }
        }
        Ok(self.settled - before)
    }

    /// Follows the edges into a batch of nodes.
    fn settle(&mut self, metric: &impl Metric, batch: &[(Length, NodeId)]) {
        self.settled += batch.len();
        let row = |node| metric.graph().row(node, Direction::Backward);
        // On a large graph the time goes in waiting for memory. No branch of this loop hangs on
        // what it reads, so the processor fetches many rows at once.
        let mut fetched = 0;
        for &(_, node) in batch {
            fetched ^= both_ends(row(node), |(edge, _)| edge.0.into());
            fetched ^= both_ends(metric.lengths_into(node).unwrap_or_default(), |it| it);
        }
        std::hint::black_box(fetched);
        for &(label, node) in batch {
            let Some(lengths) = metric.lengths_into(node) else {
                for &(edge, tail) in row(node) {
                    if label < self.labels[tail.index()] {
                        self.lower(tail, label.saturating_add(metric.length(edge)));
                    }
                }
                continue;
            };
            for (&(edge, tail), &length) in row(node).iter().zip(lengths) {
                let through = label.saturating_add(length);
                if through < self.labels[tail.index()] && metric.is_open(edge) {
                    self.lower(tail, through);
                }
            }
        }
    }

    /// Makes room for nodes that were added to the graph.
    pub(crate) fn extend(&mut self, node_count: usize) {
        self.labels.resize(node_count.max(self.labels.len()), FAR);
    }

    /// Takes note that `edge` may be shorter than it was, or an end newly passable. Says whether
    /// that lowered a label.
    pub(crate) fn shorten(&mut self, metric: &impl Metric, edge: EdgeId) -> bool {
        let mut lowered = false;
        for (tail, head) in metric.graph().arcs(edge) {
            let label = self.labels[head.index()].saturating_add(metric.length(edge));
            if self.leads_on(metric, head) && self.lower(tail, label) {
                (lowered, self.radius) = (true, self.radius.min(label));
            }
        }
        lowered
    }

    /// Takes note that some edge got longer, or some node impassable.
    pub(crate) fn mark_outdated(&mut self) {
        self.outdated_use.get_or_insert(0);
    }

    /// Starts afresh if searches have spent `patience` times its own cost on it since it fell
    /// behind the graph, and says whether it did.
    pub(crate) fn renew_if_worn(&mut self, metric: &impl Metric, patience: usize) -> bool {
        let worn = self.outdated_use.is_some_and(|spent| spent > patience * self.settled);
        if worn {
            *self = Self::new(metric, self.target);
        }
        worn
    }

    /// Whether the label of an end of `edge` may have come by way of it.
    pub(super) fn may_rest_on(&self, metric: &impl Metric, edge: EdgeId) -> bool {
        metric.graph().arcs(edge).any(|(tail, head)| {
            let through = self.labels[head.index()].saturating_add(metric.length(edge));
            through < FAR && through <= self.labels[tail.index()]
        })
    }

    /// Takes a better estimate. The caller raises enough nodes for all to be a potential again.
    pub(super) fn raise(&mut self, node: NodeId, estimate: Length) {
        let label = &mut self.labels[node.index()];
        if estimate > *label {
            // It may be queued, under a label that it no longer has.
            if *label >= self.radius && estimate < FAR {
                self.queue.push(estimate, node);
            }
            *label = estimate;
        }
    }

    pub(super) fn settled(&self) -> usize {
        self.settled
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

/// Reads the first and the last of `items`, and so the memory in which a short row lies.
#[inline]
fn both_ends<T: Copy>(items: &[T], read: impl Fn(T) -> u64) -> u64 {
    items.first().zip(items.last()).map_or(0, |(&first, &last)| read(first) ^ read(last))
}
