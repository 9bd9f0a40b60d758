//! How many edges of a route can meet at a node.

use crate::graph::{EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, On, Presence, Priority, Propagator, Status,
    Subscriptions,
};

/// No two one-way edges of G share a tail or a head, and no node has more than two edges. A
/// self-loop counts twice.
#[derive(Clone)]
pub(in crate::constraints) struct NoBranches;

/// For a one-way edge, the others with the same tail or the same head.
fn rivals(domains: &Domains, edge: EdgeId) -> impl Iterator<Item = EdgeId> {
    let graph = domains.graph();
    let ends = (!graph.is_two_way(edge)).then(|| graph.ends(edge));
    let neighbours =
        ends.into_iter().flat_map(|(tail, head)| graph.out_edges(tail).chain(graph.in_edges(head)));
    neighbours
        .map(|(rival, _)| rival)
        .filter(move |&rival| rival != edge && !graph.is_two_way(rival))
}

/// Excludes the edges at `node` that it has no room for, or `only` the one.
fn keep_within(
    cx: &mut Context<'_>,
    node: NodeId,
    room: usize,
    only: Option<EdgeId>,
) -> Result<(), Conflict> {
    // Where all edges are one-way, their rivals and the dominators exclude as much.
    if !cx.graph().has_two_way_edges() {
        return Ok(());
    }
    let size = |far: NodeId| 1 + usize::from(far == node);
    let (mut used, mut premises, mut excess) = (0, Vec::new(), Vec::new());
    for (edge, far) in cx.graph().incident(node) {
        if cx.holds(Fact::EdgeIn(edge)) && used + size(far) <= room {
            used += size(far);
            premises.push(Fact::EdgeIn(edge));
        } else if only.is_none_or(|only| only == edge) && cx.edge(edge) != Presence::Out {
            excess.push((edge, far));
        }
    }
    excess.retain(|&(_, far)| used > 0 && used + size(far) > room);
    excess.into_iter().try_for_each(|(edge, _)| cx.tell_because(Fact::EdgeOut(edge), &premises))
}

fn keep_ends_within_two(
    cx: &mut Context<'_>,
    edge: EdgeId,
    only: Option<EdgeId>,
) -> Result<(), Conflict> {
    let (tail, head) = cx.graph().ends(edge);
    keep_within(cx, tail, 2, only).and_then(|()| keep_within(cx, head, 2, only))
}

fn exclude_rivals(cx: &mut Context<'_>, edge: EdgeId) -> Result<(), Conflict> {
    let rivals: Vec<_> =
        rivals(cx, edge).filter(|&rival| cx.edge(rival) != Presence::Out).collect();
    rivals
        .into_iter()
        .try_for_each(|rival| cx.tell_because(Fact::EdgeOut(rival), &[Fact::EdgeIn(edge)]))?;
    keep_ends_within_two(cx, edge, None)
}

impl Propagator for NoBranches {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => {
                    let chosen: Vec<_> = cx.edges(Presence::In).collect();
                    chosen.into_iter().try_for_each(|edge| exclude_rivals(cx, edge))?;
                }
                Delta::Told(fact @ Fact::EdgeIn(edge)) if cx.holds(fact) => {
                    exclude_rivals(cx, edge)?
                }
                Delta::Withdrawn(fact @ Fact::EdgeOut(edge)) => {
                    let winner = rivals(cx, edge).map(Fact::EdgeIn).find(|&rival| cx.holds(rival));
                    winner.map_or(Ok(()), |winner| cx.tell_because(fact, &[winner]))?;
                    keep_ends_within_two(cx, edge, Some(edge))?;
                }
                _ => {}
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}

/// The start and the goal of a path have at most one edge each.
#[derive(Clone)]
pub(super) struct OneEdgeAtEnds(pub(super) [NodeId; 2]);

impl Propagator for OneEdgeAtEnds {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.0.into_iter().try_for_each(|end| keep_within(cx, end, 1, None))?;
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        // An edge into the start, or out of the goal, is out unless it is two-way.
        to.out_edges(self.0[0], On::In).in_edges(self.0[1], On::In).idempotent();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
