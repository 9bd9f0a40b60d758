//! Pricing the legs that a branching decision sends through certain nodes.
//!
//! It is A* over pairs of a node and the set of those nodes passed so far. The shortest such walk
//! may come back to a node. The master then counts it twice there, so no whole solution has it.

use rustc_hash::FxHashMap;

use super::metric::LegMetric;
use crate::distances::{
    Dijkstra, FAR, Found, Interrupt, Interrupted, Length, Metric, POLL_INTERVAL, Potential,
};
use crate::graph::{EdgeId, NodeId};

/// The most distance labels to keep.
const MOST_LABELS: usize = 1 << 23;

#[derive(Clone, Default)]
pub(super) struct ViaFinder {
    /// Towards the nodes to pass.
    pub(super) potentials: FxHashMap<NodeId, Potential>,
    search: Dijkstra<Length>,
    pub(super) work: usize,
}

impl ViaFinder {
    /// The shortest walk from `source` through all of `via` to the target of `last`, if it is below
    /// `limit`.
    pub(super) fn find(
        &mut self,
        metric: &LegMetric,
        (source, via, last): (NodeId, &[NodeId], &mut Potential),
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        let (graph, nodes, all) =
            (metric.graph(), metric.graph().node_count(), (1 << via.len()) - 1);
        if self.potentials.len() * nodes > MOST_LABELS {
            self.potentials.clear();
        }
        for &node in via {
            let potential =
                self.potentials.entry(node).or_insert_with(|| Potential::new(metric, node));
            self.work += potential.grow(metric, source, limit, interrupt)?;
            self.work += last.grow(metric, node, limit, interrupt)?;
        }
        let guides: Vec<_> =
            via.iter().map(|it| (&self.potentials[it], last.estimate(*it))).collect();
        let estimate = |node, passed: usize| {
            let left = guides.iter().enumerate().filter(|(place, _)| passed >> place & 1 == 0);
            let by_way_of = left.map(|(_, (to, rest))| to.estimate(node).saturating_add(*rest));
            by_way_of.fold(last.estimate(node), Length::max)
        };
        let bit = |node| via.iter().position(|&it| it == node).map_or(0, |place| 1 << place);
        self.search.restart(nodes << via.len());
        self.search.start(source.index(), estimate(source, 0));
        while let Some((state, total)) = self.search.settle() {
            let (passed, node) = (state / nodes, NodeId::new(state % nodes));
            if total >= limit {
                return Ok(Found { length: total, path: None });
            } else if (passed, node) == (all, last.target()) {
                // An arc is twice the number of its edge, plus one if it passed a new node.
                let tail = |arc: usize, state: usize| {
                    let (tail, head) = graph.ends(EdgeId::new(arc / 2));
                    (state / nodes - arc % 2 * bit(head)) * nodes + tail.index()
                };
                let mut path: Vec<_> =
                    self.search.trace(state, tail).map(|arc| EdgeId::new(arc / 2)).collect();
                path.reverse();
                return Ok(Found { length: total, path: Some(path) });
            }
            self.work += 1;
            if self.work.is_multiple_of(POLL_INTERVAL) && interrupt() {
                return Err(Interrupted);
            }
            let so_far = total - estimate(node, passed);
            for (edge, head) in graph.out_edges(node) {
                let next = passed | bit(head);
                if metric.is_passable(head) || (next, head) == (all, last.target()) {
                    let steps = [metric.length(edge), metric.penalty(head), estimate(head, next)];
                    let arc = 2 * edge.index() + usize::from(next != passed);
                    self.search.relax(
                        next * nodes + head.index(),
                        steps.into_iter().fold(so_far, Length::saturating_add),
                        arc,
                    );
                }
            }
        }
        Ok(Found { length: FAR, path: None })
    }
}
