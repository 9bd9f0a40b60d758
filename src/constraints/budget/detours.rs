//! Edges that no route within the budget can take.

use crate::distances::DistanceTree;
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, On, Priority, Propagator, Stamp, Status,
};
use crate::kernel::{Subscriptions, Tracker, Withdrawal};
use crate::persistent::Bits;

/// Excludes an edge if the shortest way from the start over it to the goal exceeds the limit.
///
/// A route and a budget have two of these. The first ignores closures. It does most of the
/// pruning, and its facts rest on the weights alone, so no retraction of a closure touches them.
/// The second heeds closures and gives coarse reasons, for the thin shell that is left.
#[derive(Clone)]
pub(super) struct Detours {
    start: NodeId,
    goal: NodeId,
    limit: Cost,
    heeds_closures: bool,
    /// From the start, and to the goal. `None` until the first run.
    distances: Option<[DistanceTree; 2]>,
    /// Edges that a withdrawal raised or a conflict interrupted.
    unchecked: Bits,
}

impl Detours {
    pub(super) fn in_whole_graph(start: NodeId, goal: NodeId, limit: Cost) -> Self {
        Self {
            start,
            goal,
            limit,
            heeds_closures: false,
            distances: None,
            unchecked: Bits::default(),
        }
    }

    pub(super) fn along_open_edges(start: NodeId, goal: NodeId, limit: Cost) -> Self {
        Self { heeds_closures: true, ..Self::in_whole_graph(start, goal, limit) }
    }

    fn closed(&self, domains: &Domains) -> Bits {
        if self.heeds_closures { domains.closed().clone() } else { Bits::default() }
    }

    /// An edge that no way leads over is left to the route's dominator trees.
    fn is_too_far(&self, graph: &Graph, edge: EdgeId) -> bool {
        let (tail, head) = graph.ends(edge);
        let ways = self
            .distances
            .as_ref()
            .and_then(|[from, to]| from.distance(tail).zip(to.distance(head)));
        ways.is_some_and(|(before, after)| {
            before + Cost::from(graph.weight(edge)) + after > self.limit
        })
    }

    /// Repairs the distances after `changed` did, and gives all the edges whose detour may differ.
    fn repair(&mut self, domains: &Domains, mut changed: Vec<EdgeId>) -> Vec<EdgeId> {
        let (graph, closed, mut affected) = (domains.graph(), self.closed(domains), Vec::new());
        for (tree, direction) in
            self.distances.iter_mut().flatten().zip([Direction::Forward, Direction::Backward])
        {
            let moved = tree.update(graph, &closed, &changed).into_iter();
            affected
                .extend(moved.flat_map(|node| graph.row(node, direction)).map(|&(edge, _)| edge));
        }
        changed.append(&mut affected);
        changed
    }

    /// Reads all the news, and gives the edges to check.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Vec<EdgeId> {
        let changed: Vec<_> = std::iter::from_fn(|| cx.next_delta()).filter_map(edge_of).collect();
        cx.consume_delta();
        if self.distances.is_none() {
            let (graph, closed) = (cx.graph(), self.closed(cx));
            let ends = [(self.start, Direction::Forward), (self.goal, Direction::Backward)];
            self.distances = Some(
                ends.map(|(root, direction)| DistanceTree::new(graph, root, direction, &closed)),
            );
            cx.closed().absent(graph.edge_count()).map(EdgeId::new).collect()
        } else if self.heeds_closures {
            self.repair(cx, changed)
        } else {
            changed
        }
    }
}

fn edge_of(delta: Delta) -> Option<EdgeId> {
    match delta {
        Delta::Told(Fact::EdgeOut(edge))
        | Delta::Withdrawn(Fact::EdgeOut(edge))
        | Delta::Reweighted(edge) => Some(edge),
        _ => None,
    }
}

impl Propagator for Detours {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut edges = self.catch_up(cx);
        edges.extend(std::mem::take(&mut self.unchecked).iter().map(EdgeId::new));
        edges.retain(|&edge| !cx.holds(Fact::EdgeOut(edge)) && self.is_too_far(cx.graph(), edge));
        for (done, fact) in edges.iter().copied().map(Fact::EdgeOut).enumerate() {
            let told = if self.heeds_closures { cx.tell(fact) } else { cx.tell_tracked(fact, &[]) };
            told.inspect_err(|_| {
                self.unchecked = edges[done..].iter().map(|edge| edge.index()).collect()
            })?;
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.weights().deltas();
        if self.heeds_closures {
            to.edges(On::Out)
        } else {
            to.growth(None).withdrawals()
        };
    }

    fn priority(&self) -> Priority {
        if self.heeds_closures { Priority::Expensive } else { Priority::Normal }
    }
}

impl Tracker for Detours {
    /// Distances in the whole graph rest on no fact, so the repaired ones can judge exactly.
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let edits = withdrawal.gone().iter().filter(|&&(_, stamp)| stamp == Stamp::ORIGIN);
        let edited = edits.filter_map(|&(delta, _)| edge_of(delta)).collect();
        for edge in self.repair(withdrawal.domains(), edited) {
            if self.is_too_far(withdrawal.graph(), edge) {
                self.unchecked.set(edge.index(), true);
            } else if withdrawal.tracked(Fact::EdgeOut(edge)).is_some() {
                withdrawal.doom(Fact::EdgeOut(edge));
            }
        }
    }
}
