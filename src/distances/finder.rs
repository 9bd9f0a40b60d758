//! Shortest paths between two nodes by A*, with penalties on nodes.
//!
//! The search is guided by a [`Potential`] that knows nothing of the penalties. Where that is exact
//! and no penalty is in the way, only the nodes of the path are expanded.

use super::dijkstra::Dijkstra;
use super::metric::{FAR, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL};
use super::potential::Potential;
use crate::graph::{Direction, EdgeId, NodeId};

/// The outcome of a search.
pub(crate) struct Found {
    /// No path is shorter than this, penalties included.
    pub(crate) length: Length,
    /// A simple path of just that length, if it is below the limit.
    pub(crate) path: Option<Vec<EdgeId>>,
}

/// Working space for searches, which costs nothing to reuse.
#[derive(Clone, Default)]
pub(crate) struct PathFinder {
    /// A label is an estimated total: the length of the way to a node plus its estimate.
    search: Dijkstra<Length>,
    /// The nodes met that have a penalty, each with the estimated total before it.
    penalised: Vec<(NodeId, Length)>,
    work: usize,
}

impl PathFinder {
    /// Looks for a shortest path from `source` to the potential's target, if there is one shorter
    /// than `limit`.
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
        self.penalised.clear();
        self.search.restart(metric.graph().node_count());
        self.search.start(source.index(), potential.estimate(source));
        let (before, mut found) = (self.work, Found { length: FAR, path: None });
        while let Some((node, total)) = self.search.settle() {
            let node = NodeId::new(node);
            let estimate = potential.estimate(node);
            if total >= limit {
                found.length = total;
                break;
            } else if ends(node, estimate) {
                let mut path: Vec<_> = self.search.edges_back(metric.graph(), node).collect();
                path.reverse();
                found = Found { length: total, path: Some(path) };
                break;
            }
            let beyond = self.expand(metric, potential, node, total - estimate, limit);
            found.length = found.length.min(beyond);
            if self.work.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
        }
        potential.count_use(self.work - before);
        Ok(found)
    }

    /// Raises the estimates to what the last search showed, which met no penalty and found that no
    /// path is shorter than `length`: a node that lies `d` from the source is at least
    /// `length - d` from the target.
    pub(super) fn teach(&self, potential: &mut Potential, length: Length) {
        for node in self.labelled() {
            let way_there = self.search.distance(node.index()) - potential.estimate(node);
            let left = length.saturating_sub(way_there);
            potential.raise(node, if length == FAR { FAR } else { left });
        }
    }

    /// The nodes whose penalties the last search relied on to show that no path is shorter than
    /// `length`. There may be repeats.
    pub(crate) fn decisive_penalties(&self, length: Length) -> impl Iterator<Item = NodeId> {
        self.penalised.iter().filter(move |&&(_, total)| total < length).map(|&(node, _)| node)
    }

    /// The source and the nodes that the last search found a way to.
    pub(crate) fn labelled(&self) -> impl ExactSizeIterator<Item = NodeId> {
        self.search.reached().map(NodeId::new)
    }

    /// How many nodes all searches have expanded, in both directions.
    pub(crate) fn work(&self) -> usize {
        self.work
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
            let length = length.saturating_add(metric.length(edge));
            let mut total = length.saturating_add(potential.estimate(head));
            if total >= self.search.distance(head.index())
                || !(metric.is_passable(head) || head == potential.target())
            {
                continue;
            }
            let penalty = metric.penalty(head);
            if penalty > 0 {
                self.penalised.push((head, total));
                total = total.saturating_add(penalty);
            }
            if total >= limit {
                beyond = beyond.min(total);
            } else {
                self.search.relax(head.index(), total, edge.index());
            }
        }
        beyond
    }
}
