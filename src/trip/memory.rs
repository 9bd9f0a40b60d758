//! What the last trip says about the next.
//!
//! Suppose that the new start lies on the last trip, and call the part up to there the *beginning*.
//! If the beginning followed by any new trip would have answered the last question, then no new
//! trip costs less than the last bound less the beginning. When the rest of the last trip still
//! serves, it meets that bound, and there is nothing to search for.

use super::Trip;
use super::demands::Limits;
use super::itinerary::{Itinerary, VisitId};
use super::weight_of;
use crate::distances::Snapshot;
use crate::graph::{Column, Cost, EdgeId, NodeId};

/// A question, and the trip and the bound that answered it.
#[derive(Clone)]
pub(super) struct Memory {
    pub(super) roads: Snapshot,
    pub(super) itinerary: Itinerary,
    pub(super) trip: Trip,
    pub(super) proof: Proof,
}

/// A bound, and what it rests on beside the itinerary.
#[derive(Clone)]
pub(super) struct Proof {
    pub(super) bound: Cost,
    /// It holds on these roads, and those of the question are nowhere better. So a road may close
    /// and open again without any harm to it.
    pub(super) roads: Snapshot,
    /// None is on weight: a trip that is over a budget costs more than one that is within it.
    pub(super) limits: Limits,
}

/// What still holds.
#[derive(Default)]
pub(super) struct Recollection<'a> {
    /// A walk that does the new itinerary. It may break a limit.
    pub(super) walk: Option<&'a [EdgeId]>,
    /// The order in which the last trip would do the new visits, were all its roads open.
    pub(super) order: Option<Vec<VisitId>>,
    pub(super) proof: Option<Proof>,
    /// The ends of each stretch of the last trip that is closed now.
    pub(super) gaps: Vec<(NodeId, NodeId)>,
}

impl Memory {
    pub(super) fn recall(
        &self,
        roads: &Snapshot,
        itinerary: &Itinerary,
        limits: &Limits,
    ) -> Recollection<'_> {
        let Some(changed) = self.roads.differences(roads) else { return Recollection::default() };
        let (nodes, edges) = (self.trip.nodes(), self.trip.edges());
        let resumed = self.resumption(itinerary);
        let place = resumed.or_else(|| nodes.iter().position(|&it| it == itinerary.start_node()));
        let first = place.unwrap_or(0);
        let order = itinerary.order_along(self.steps().skip(first));

        let is_gone = |&place: &usize| {
            roads.closed.contains(edges[place].index())
                || roads.graph.check_edge(edges[place]).is_err()
                || roads.graph.arcs(edges[place]).all(|arc| arc != (nodes[place], nodes[place + 1]))
        };
        let suspects = if changed.is_empty() { 0..0 } else { first..edges.len() };
        let gone: Vec<_> = suspects.filter(is_gone).collect();
        let stretches = gone.chunk_by(|&one, &next| one + 1 == next);
        let gaps = stretches.map(|gap| (nodes[gap[0]], nodes[gap[gap.len() - 1] + 1]));
        let serves = place.is_some()
            && order.is_some()
            && gone.is_empty()
            && itinerary.goal_node() == self.itinerary.goal_node();
        let is_no_better = changed.iter().all(|&edge| !self.proof.is_beaten_by(roads, edge));
        Recollection {
            walk: serves.then(|| &edges[first..]),
            order,
            proof: resumed
                .filter(|_| is_no_better)
                .and_then(|it| self.proof_from(it, roads, limits)),
            gaps: gaps.filter(|&(from, to)| roads.graph.check_node(from.max(to)).is_ok()).collect(),
        }
    }

    fn steps(&self) -> impl Iterator<Item = (EdgeId, NodeId)> {
        self.trip.edges().iter().copied().zip(self.trip.nodes()[1..].iter().copied())
    }

    /// The fewest steps that lead to the new start and leave nothing that `new` would not do.
    fn resumption(&self, new: &Itinerary) -> Option<usize> {
        let (old, start) = (&self.itinerary, new.start_node());
        let (mut list, mut steps) = (old.set_out(drop), self.steps());
        let last = self.trip.nodes().iter().rposition(|&node| node == start)?;
        for (place, &node) in self.trip.nodes()[..=last].iter().enumerate() {
            if node == start && new.covers(old, &list) {
                return Some(place);
            }
            old.step(&mut list, steps.next()?);
        }
        None
    }

    /// The proof for what follows a beginning of so many steps, if the limits allow it.
    fn proof_from(&self, steps: usize, roads: &Snapshot, limits: &Limits) -> Option<Proof> {
        let (nodes, edges) = (&self.trip.nodes()[..steps], &self.trip.edges()[..steps]);
        let still = |&(column, old): &(Column, _)| {
            let &(_, new) = limits.iter().find(|&&(other, _)| other == column)?;
            let [then, last, now] =
                [&self.proof.roads, &self.roads, roads].map(|it| it.graph.known_values(column));
            let used = last.sum(nodes.iter().copied(), edges.iter().copied());
            let changed = now.differences(&self.roads.graph)?;
            (new <= old - used && changed.into_iter().all(|item| now.of(item) >= then.of(item)))
                .then_some((column, new))
        };
        Some(Proof {
            limits: self.proof.limits.iter().map(still).collect::<Option<_>>()?,
            bound: self.proof.bound.saturating_sub(weight_of(&self.roads.graph, edges)),
            roads: self.proof.roads.clone(),
        })
    }
}

impl Proof {
    /// Whether `edge` is open in `roads`, and was closed, absent or heavier in the proof's.
    fn is_beaten_by(&self, roads: &Snapshot, edge: EdgeId) -> bool {
        let open =
            |it: &Snapshot| it.graph.edge(edge).ok().filter(|_| !it.closed.contains(edge.index()));
        open(roads).is_some_and(|new| {
            open(&self.roads).is_none_or(|old| {
                (old.tail, old.head, old.is_two_way) != (new.tail, new.head, new.is_two_way)
                    || old.weight > new.weight
            })
        })
    }
}
