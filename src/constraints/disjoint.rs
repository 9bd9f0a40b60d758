//! G has K paths between two nodes that share no edge, or no inner node either.
//!
//! By Menger's theorem, such paths exist unless fewer than K edges, or edges and nodes, cut the two
//! apart. So whatever lies in a cut of exactly K is in. [`DisjointPaths`] keeps the paths and cuts.
//!
//! A forced node or edge rests on the closed edges of one cut, which are older than it. It is
//! withdrawn when an edge reopens across that cut.

use super::axioms;
use crate::cuts::{DisjointPaths, Network, Progress};
use crate::error::Error;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{
    Conflict, Constraint, Context, Definition, Delta, Domains, Fact, Formulation, Installer, On,
    Priority, Propagator, Statement, Status, Subscriptions, Tracked, Tracker, Unshared, Withdrawal,
};

impl Constraint {
    /// G has `count` paths from `from` to `to` that share no edge. An edge that lies in a cut of
    /// that many edges is forced.
    ///
    /// Posting it gives an error if `count` is 0, or if the two nodes are the same.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let lines = [("a", "b", 1), ("a", "x", 1), ("x", "b", 1), ("a", "y", 1), ("y", "b", 1)];
    /// let graph = Graph::from_edges(lines)?;
    /// let (a, b, x, y) = (graph.node("a")?, graph.node("b")?, graph.node("x")?, graph.node("y")?);
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::disjoint_edges(2, a, b))?;
    /// let outage = store.post(Constraint::forbid_node(x))?;
    /// assert_eq!(store.node(y)?, Presence::In);
    /// store.retract(outage)?;
    /// assert_eq!(store.node(y)?, Presence::Open);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn disjoint_edges(count: usize, from: NodeId, to: NodeId) -> Self {
        Self::new(Disjoint { count, from, to, unshared: Unshared::Edges })
    }

    /// As [`disjoint_edges`](Self::disjoint_edges), and the paths share no node but their ends. Each
    /// edge that joins the two directly is a path. A cut may hold both nodes and edges.
    pub fn disjoint_nodes(count: usize, from: NodeId, to: NodeId) -> Self {
        Self::new(Disjoint { count, from, to, unshared: Unshared::Nodes })
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Disjoint {
    pub(crate) count: usize,
    pub(crate) from: NodeId,
    pub(crate) to: NodeId,
    pub(crate) unshared: Unshared,
}

impl Disjoint {
    fn network(self, domains: &Domains) -> Network<'_> {
        let (graph, closed) = (domains.graph(), domains.closed());
        let splits_nodes = self.unshared == Unshared::Nodes;
        Network { graph, closed, source: self.from, sink: self.to, splits_nodes }
    }
}

impl Definition for Disjoint {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        let graph = installer.domains().graph();
        graph.check_node(self.from.max(self.to))?;
        let invalid = |cause| Err(Error::InvalidConstraint { constraint: "disjoint", cause });
        if self.count == 0 {
            return invalid("the number of paths is 0, and has to be at least 1".into());
        }
        if self.from == self.to {
            let name = graph.name(self.from);
            return invalid(format!("both ends are {name:?}, and they have to differ"));
        }
        installer.add_tracker(Cuts { demand: *self, paths: DisjointPaths::new(self.count) })?;
        axioms::state(installer, [self.from, self.to].map(Fact::NodeIn))
    }

    fn describe(&self, graph: &Graph) -> String {
        let what = if self.unshared == Unshared::Nodes { "nodes" } else { "edges" };
        format!("disjoint {what} {} {} {}", self.count, graph.name(self.from), graph.name(self.to))
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let Self { count, from, to, unshared } = *self;
        formulation.state(Statement::Paths { count, from, to, unshared }).complete();
    }
}

#[derive(Clone)]
struct Cuts {
    demand: Disjoint,
    paths: DisjointPaths,
}

impl Propagator for Cuts {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        while let Some(delta) = cx.next_delta() {
            let network = self.demand.network(cx);
            match delta {
                Delta::Told(Fact::EdgeOut(edge)) => self.paths.close(network, edge),
                Delta::Withdrawn(Fact::EdgeIn(edge)) => self.paths.review(network, edge.into()),
                Delta::Withdrawn(Fact::NodeIn(node)) => self.paths.review(network, node.into()),
                _ => {}
            }
            cx.spend(1)?;
        }
        while let Some((progress, visits)) = self.paths.advance(self.demand.network(cx)) {
            cx.stats().nodes_visited += visits as u64;
            cx.spend(visits)?;
            match progress {
                Progress::Advanced => {}
                Progress::Forced(item) => cx.tell_tracked(Fact::about(item, true), &[])?,
                Progress::Stuck(closures) => {
                    // The start is in, so this is refused, and the cut is the conflict's reason.
                    let closures = Vec::from_iter(closures.into_iter().map(Fact::EdgeOut));
                    let start = Fact::NodeOut(self.demand.from);
                    if cx.contradicts(start) {
                        cx.tell_tracked(start, &closures)?;
                    }
                    return Err(Conflict);
                }
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::Out).deltas().withdrawals();
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}

impl Tracker for Cuts {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let network = self.demand.network(withdrawal.domains());
        for &(delta, _) in withdrawal.gone() {
            let Delta::Withdrawn(Fact::EdgeOut(edge)) = delta else { continue };
            for fact in self.paths.reopen(network, edge).into_iter().map(|it| Fact::about(it, true))
            {
                if withdrawal.tracked(fact).is_some() {
                    withdrawal.doom(fact);
                }
            }
        }
    }

    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        let network = self.demand.network(domains);
        let cut = tracked.fact.item().map(|item| self.paths.closures_behind(network, item));
        cut.into_iter().flatten().filter(|&edge| is_closed(edge)).map(Fact::EdgeOut).collect()
    }
}
