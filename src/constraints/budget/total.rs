//! What is spent of a budget, and the edges that the rest cannot pay for.

use std::sync::{Arc, OnceLock};

use crate::graph::{Cost, EdgeId, Graph};
use crate::kernel::{
    Conflict, Context, Delta, Fact, On, Presence, Propagator, Status, Subscriptions,
};
use crate::persistent::Bits;

#[derive(Clone)]
pub(super) struct Total {
    limit: Cost,
    /// The edges that are in, and their weight.
    paid: Bits,
    spent: Cost,
    /// After the last run that did not fail, no open edge weighed more than this.
    swept_above: Cost,
    ranking: Option<Arc<Ranking>>,
}

/// The edges of one version of the graph, lightest first. They are sorted only when a budget runs
/// low, and then once for all versions.
struct Ranking {
    graph: Graph,
    heaviest: Cost,
    edges: OnceLock<Vec<EdgeId>>,
}

impl Ranking {
    fn new(graph: &Graph) -> Self {
        let heaviest = graph.edges().map(|edge| edge.weight).max().unwrap_or(0).into();
        Self { graph: graph.clone(), heaviest, edges: OnceLock::new() }
    }

    /// At least the edges of `graph` that weigh more than `low` and at most `high`.
    fn between(&self, graph: &Graph, low: Cost, high: Cost) -> Vec<EdgeId> {
        let mut found = graph.edited_edges(&self.graph).unwrap_or_default();
        if low < self.heaviest {
            let edges = self.edges.get_or_init(|| {
                let mut edges: Vec<_> = self.graph.edge_ids().collect();
                edges.sort_by_key(|&edge| self.graph.weight(edge));
                edges
            });
            let up_to = |weight| {
                edges.partition_point(|&edge| Cost::from(self.graph.weight(edge)) <= weight)
            };
            found.extend(&edges[up_to(low)..up_to(high)]);
        }
        found
    }
}

impl Total {
    pub(super) fn new(limit: Cost) -> Self {
        Self { limit, paid: Bits::default(), spent: 0, swept_above: Cost::MAX, ranking: None }
    }

    /// Brings `paid` and `spent` up to date with all the news, and gives the edges in it.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Vec<EdgeId> {
        let (mut edges, mut recount) = (Vec::new(), false);
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => (self.paid, recount) = (cx.bounds.edges.included.clone(), true),
                Delta::Reweighted(edge) => {
                    recount |= self.paid.contains(edge.index());
                    edges.push(edge);
                }
                Delta::Told(Fact::EdgeIn(edge))
                | Delta::Withdrawn(Fact::EdgeIn(edge) | Fact::EdgeOut(edge)) => edges.push(edge),
                _ => {}
            }
        }
        cx.consume_delta();
        let weight = |edge| Cost::from(cx.graph().weight(edge));
        if recount {
            self.spent = self.paid.iter().map(|edge| weight(EdgeId::new(edge))).sum();
        }
        for &edge in &edges {
            let is_in = cx.edge(edge) == Presence::In;
            if self.paid.set(edge.index(), is_in) {
                self.spent =
                    if is_in { self.spent + weight(edge) } else { self.spent - weight(edge) };
            }
        }
        edges
    }
}

impl Propagator for Total {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut edges = self.catch_up(cx);
        let swept_above = std::mem::replace(&mut self.swept_above, Cost::MAX);
        let left = self.limit.checked_sub(self.spent).ok_or(Conflict)?;
        if left < swept_above {
            let ranking = self.ranking.get_or_insert_with(|| Arc::new(Ranking::new(cx.graph())));
            edges.extend(ranking.between(cx.graph(), left, swept_above));
        }
        for edge in edges {
            if cx.edge(edge) == Presence::Open && Cost::from(cx.graph().weight(edge)) > left {
                cx.tell(Fact::EdgeOut(edge))?;
            }
        }
        self.swept_above = left;
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).weights().deltas();
    }
}
