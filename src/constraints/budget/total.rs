//! What is spent of a budget, and the edges that the rest cannot pay for.
//!
//! A lower limit on the weight of G is a budget too: on the weight of the edges that are out.

use std::sync::{Arc, OnceLock};

use crate::graph::{Cost, EdgeId, Graph};
use crate::kernel::{
    Conflict, Context, Delta, Fact, IntChange, IntVar, On, Presence, Propagator, Status,
    Subscriptions,
};
use crate::persistent::Bits;

/// What the weight of G is held to.
#[derive(Clone, Copy)]
pub(in crate::constraints) enum Limit {
    Budget(Cost),
    /// At most this variable, which is never negative.
    AtMost(IntVar),
    /// At least this variable, which is never negative.
    AtLeast(IntVar),
}

#[derive(Clone)]
pub(in crate::constraints) struct Total {
    limit: Limit,
    /// The edges that count against the limit, and their weight.
    paid: Bits,
    spent: Cost,
    /// The weight of all edges.
    whole: Cost,
    /// The graph whose weights are in the two sums.
    weighed: Graph,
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

impl Limit {
    /// The decision about an edge that spends its weight.
    fn spending(self, edge: EdgeId) -> Fact {
        if let Self::AtLeast(_) = self { Fact::EdgeOut(edge) } else { Fact::EdgeIn(edge) }
    }

    /// The other decision.
    fn saving(self, edge: EdgeId) -> Fact {
        if let Self::AtLeast(_) = self { Fact::EdgeIn(edge) } else { Fact::EdgeOut(edge) }
    }
}

impl Total {
    pub(in crate::constraints) fn new(limit: Limit) -> Self {
        let (paid, weighed) = Default::default();
        Self { limit, paid, spent: 0, whole: 0, weighed, swept_above: Cost::MAX, ranking: None }
    }

    /// Brings the sums up to date with all the news, and gives the edges in it.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Vec<EdgeId> {
        let (mut edges, mut reweighted) = (Vec::new(), false);
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => self.start(cx),
                Delta::Reweighted(edge) => {
                    reweighted = true;
                    edges.push(edge);
                }
                Delta::Told(Fact::EdgeIn(edge) | Fact::EdgeOut(edge))
                | Delta::Withdrawn(Fact::EdgeIn(edge) | Fact::EdgeOut(edge)) => edges.push(edge),
                _ => {}
            }
        }
        cx.consume_delta();
        if reweighted || self.weighed.edge_count() < cx.graph().edge_count() {
            self.reweigh(cx.graph());
        }
        for &edge in &edges {
            let (is_paid, weight) = (cx.holds(self.limit.spending(edge)), cost(cx.graph(), edge));
            if self.paid.set(edge.index(), is_paid) {
                self.spent = if is_paid { self.spent + weight } else { self.spent - weight };
            }
        }
        edges
    }

    fn start(&mut self, cx: &Context<'_>) {
        let (graph, edges) = (cx.graph(), &cx.bounds.edges);
        let paid =
            if let Limit::AtLeast(_) = self.limit { &edges.excluded } else { &edges.included };
        self.spent = paid.iter().map(|edge| cost(graph, EdgeId::new(edge))).sum();
        self.whole = graph.edge_ids().map(|edge| cost(graph, edge)).sum();
        (self.paid, self.weighed) = (paid.clone(), graph.clone());
    }

    fn reweigh(&mut self, graph: &Graph) {
        let before = std::mem::replace(&mut self.weighed, graph.clone());
        for edge in graph.edited_edges(&before).unwrap_or_else(|| graph.edge_ids().collect()) {
            let (old, new) = (cost(&before, edge), cost(graph, edge));
            self.whole = self.whole - old + new;
            if self.paid.contains(edge.index()) {
                self.spent = self.spent - old + new;
            }
        }
    }

    /// Narrows the limit's variable, if it has one, and gives what can still be spent.
    fn left(&self, cx: &mut Context<'_>) -> Result<Cost, Conflict> {
        let as_cost = |value: i64| Cost::try_from(value).unwrap_or(0);
        let allowance = match self.limit {
            Limit::Budget(limit) => limit,
            Limit::AtMost(total) => {
                cx.tell(Fact::at_least(total, self.spent.try_into().map_err(|_| Conflict)?))?;
                as_cost(cx.int(total).max())
            }
            Limit::AtLeast(total) => {
                let available = (self.whole - self.spent).try_into().unwrap_or(i64::MAX);
                cx.tell(Fact::at_most(total, available))?;
                self.whole - as_cost(cx.int(total).min())
            }
        };
        allowance.checked_sub(self.spent).ok_or(Conflict)
    }
}

/// An edge that the graph has yet to add weighs nothing.
fn cost(graph: &Graph, edge: EdgeId) -> Cost {
    graph.check_edge(edge).map_or(0, |()| graph.weight(edge).into())
}

impl Propagator for Total {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut edges = self.catch_up(cx);
        let swept_above = std::mem::replace(&mut self.swept_above, Cost::MAX);
        let left = self.left(cx)?;
        if left < swept_above {
            let ranking = self.ranking.get_or_insert_with(|| Arc::new(Ranking::new(cx.graph())));
            edges.extend(ranking.between(cx.graph(), left, swept_above));
        }
        for edge in edges {
            if cx.edge(edge) == Presence::Open && cost(cx.graph(), edge) > left {
                cx.tell(self.limit.saving(edge))?;
            }
        }
        self.swept_above = left;
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.weights().deltas();
        match self.limit {
            Limit::Budget(_) => to.edges(On::In),
            Limit::AtMost(total) => to.edges(On::In).int(total, IntChange::Bounds),
            Limit::AtLeast(total) => to.edges(On::Out).int(total, IntChange::Bounds),
        };
    }
}
