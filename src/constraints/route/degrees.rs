//! How many edges of a route meet at a node.

use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, On, Presence, Priority, Propagator, Status,
    Subscriptions,
};

/// No two edges of G share a tail or a head.
#[derive(Clone)]
pub(super) struct AtMostOneEdge;

/// The other edges with the same tail or the same head.
fn rivals(domains: &Domains, edge: EdgeId) -> impl Iterator<Item = EdgeId> {
    let (tail, head) = domains.graph().ends(edge);
    let neighbours = domains.graph().out_edges(tail).chain(domains.graph().in_edges(head));
    neighbours.map(|(rival, _)| rival).filter(move |&rival| rival != edge)
}

fn exclude_rivals(cx: &mut Context<'_>, edge: EdgeId) -> Result<(), Conflict> {
    let rivals: Vec<_> =
        rivals(cx, edge).filter(|&rival| cx.edge(rival) != Presence::Out).collect();
    rivals
        .into_iter()
        .try_for_each(|rival| cx.tell_because(Fact::EdgeOut(rival), &[Fact::EdgeIn(edge)]))
}

impl Propagator for AtMostOneEdge {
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

/// Some edge of G leads on from `node` in `direction`.
#[derive(Clone)]
pub(super) struct AtLeastOneEdge {
    pub(super) node: NodeId,
    pub(super) direction: Direction,
}

impl Propagator for AtLeastOneEdge {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let edges = cx.graph().row(self.node, self.direction).iter().map(|&(edge, _)| edge);
        let left: Vec<_> = edges.filter(|&edge| cx.edge(edge) != Presence::Out).take(2).collect();
        match left[..] {
            [] => Err(Conflict),
            [only] => cx.tell(Fact::EdgeIn(only)).map(|()| Status::Entailed),
            _ => Ok(Status::Sleep),
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        match self.direction {
            Direction::Forward => to.out_edges(self.node, On::Out),
            Direction::Backward => to.in_edges(self.node, On::Out),
        };
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
