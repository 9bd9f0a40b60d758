//! Pruning by a dominator tree of max(G).
//!
//! Every fact told here rests on a *claim* about the tree: x dominates t, an edge is the bridge
//! into t, or t is unreachable. The true reason for a claim is a cut of closed edges, which can be
//! large, so it is not recorded. `suspects` finds the claims that a returning edge endangers.

mod claim;
mod cut;
mod suspects;

use claim::Claim;

use crate::dominators::{Change, DominatorTree, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::kernel::{Conflict, Context, Delta, Domains, Fact, On, Priority, Propagator, SetVar};
use crate::kernel::{Stamp, Stats, Status, Subscriptions, Tracked, Tracker, Withdrawal};
use crate::persistent::Map;

/// What the nodes that the root reaches stand for.
#[derive(Clone, Copy)]
pub(in crate::constraints) enum Role {
    /// The root has to reach the members of this set. Its upper bound is left alone.
    Demands(SetVar),
    /// This set is RN(root).
    Reached(SetVar),
    /// G is a simple path that the root starts or ends, so the root reaches all of G.
    Path,
    /// G is a simple cycle through the root.
    Cycle,
}

impl Role {
    /// The fact that the root must reach `node`.
    fn must(self, node: NodeId) -> Fact {
        match self {
            Self::Demands(set) | Self::Reached(set) => Fact::Contains(set, node.0),
            Self::Path | Self::Cycle => Fact::NodeIn(node),
        }
    }

    /// The fact that it cannot.
    fn cannot(self, node: NodeId) -> Fact {
        match self {
            Self::Demands(set) | Self::Reached(set) => Fact::Lacks(set, node.0),
            Self::Path | Self::Cycle => Fact::NodeOut(node),
        }
    }

    fn is_route(self) -> bool {
        matches!(self, Self::Path | Self::Cycle)
    }

    fn excludes_unreached(self) -> bool {
        !matches!(self, Self::Demands(_))
    }
}

/// Something to look at again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Task {
    /// Is the node unreachable; or, if it must be reached, what lies just above it?
    Node(NodeId),
    /// Does the edge lead back into a dominator of its start?
    Edge(EdgeId),
}

/// What one tree is about.
#[derive(Clone, Copy)]
struct Scope {
    root: NodeId,
    direction: Direction,
    role: Role,
}

/// Forces the dominators and bridges of every node that the root must reach. Depending on its
/// [`Role`], it also excludes unreachable nodes, and edges that lead back into a dominator.
#[derive(Clone)]
pub(in crate::constraints) struct Dominance {
    scope: Scope,
    /// `None` until the first run.
    tree: Option<DominatorTree>,
    /// Tasks that a withdrawal raised or a conflict interrupted.
    postponed: Map<Task, ()>,
    /// When the claims were last held against the tree itself. They may rest on any edge that was
    /// closed by then, even one closed after they were made.
    confirmed: Stamp,
}

impl Dominance {
    pub(in crate::constraints) fn new(root: NodeId, direction: Direction, role: Role) -> Self {
        Self {
            scope: Scope { root, direction, role },
            tree: None,
            postponed: Map::default(),
            confirmed: Stamp::ORIGIN,
        }
    }

    /// Reads all the news, brings the tree up to date, and gives what to look at.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Vec<Task> {
        let deltas: Vec<_> = std::iter::from_fn(|| cx.next_delta()).collect();
        cx.consume_delta();
        let (scope, mut work, mut tasks) = (self.scope, Work::default(), Vec::new());
        match &mut self.tree {
            None => {
                let tree = DominatorTree::new(
                    cx.graph(),
                    scope.root,
                    scope.direction,
                    cx.closed(),
                    &mut work,
                );
                tasks = scope.first_tasks(cx, self.tree.insert(tree));
            }
            Some(tree) => {
                let closed = deltas.iter().filter_map(|&delta| match delta {
                    Delta::Told(fact @ Fact::EdgeOut(edge)) if cx.holds(fact) => Some(edge),
                    _ => None,
                });
                let closed: Vec<_> = closed.collect();
                if !closed.is_empty() {
                    let changes = tree.close(cx.graph(), &closed, &mut work);
                    tasks.extend(scope.changed_nodes(cx, tree, &changes));
                    if scope.role.is_route() {
                        let gainers = tree.shifted(&changes).into_iter();
                        tasks.extend(gainers.flat_map(|node| {
                            edge_tasks(cx.graph(), node, scope.direction.reversed())
                        }));
                    }
                }
                tree.share_closed(cx.closed());
                deltas.into_iter().for_each(|delta| scope.tasks_for(cx, tree, delta, &mut tasks));
            }
        }
        count(cx.stats(), work);
        tasks
    }

    fn run_postponed(&mut self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let Some(tree) = &self.tree else { return Ok(()) };
        while let Some(task) = self.postponed.iter().next().map(|(&task, ())| task) {
            self.scope.run(cx, tree, task)?;
            self.postponed.remove(&task);
        }
        Ok(())
    }
}

impl Scope {
    fn first_tasks(self, domains: &Domains, tree: &DominatorTree) -> Vec<Task> {
        let graph = domains.graph();
        match self.role {
            Role::Demands(set) => domains
                .set(set)
                .iter()
                .flat_map(|set| set.must())
                .map(NodeId)
                .map(Task::Node)
                .collect(),
            Role::Reached(_) => graph
                .nodes()
                .filter(|&node| self.matters(domains, tree, node))
                .map(Task::Node)
                .collect(),
            Role::Path | Role::Cycle => {
                let nodes =
                    domains.bounds.nodes.excluded.absent(graph.node_count()).map(NodeId::new);
                let nodes = nodes.filter(|&node| self.matters(domains, tree, node)).map(Task::Node);
                let edges = tree.reached().flat_map(|node| graph.row(node, self.direction));
                let edges = edges.filter(|&&(edge, _)| self.leads_back(domains, tree, edge));
                nodes.chain(edges.map(|&(edge, _)| Task::Edge(edge))).collect()
            }
        }
    }

    /// Whether [`Task::Node`] can conclude anything.
    fn matters(self, domains: &Domains, tree: &DominatorTree, node: NodeId) -> bool {
        domains.holds(self.role.must(node)) || self.role.excludes_unreached() && !tree.reaches(node)
    }

    fn changed_nodes(
        self,
        domains: &Domains,
        tree: &DominatorTree,
        changes: &[Change],
    ) -> impl Iterator<Item = Task> {
        let nodes = changes.iter().map(|change| change.node);
        nodes.filter(move |&node| self.matters(domains, tree, node)).map(Task::Node)
    }

    /// A withdrawn fact sends it to the place where that fact would be derived.
    fn tasks_for(
        self,
        domains: &Domains,
        tree: &DominatorTree,
        delta: Delta,
        tasks: &mut Vec<Task>,
    ) {
        match delta {
            Delta::Told(Fact::Contains(_, node)) => tasks.push(Task::Node(NodeId(node))),
            Delta::Told(Fact::NodeIn(node)) => tasks.push(Task::Node(node)),
            Delta::Withdrawn(fact) => {
                let node = match fact {
                    Fact::NodeIn(node) | Fact::NodeOut(node) => node,
                    Fact::Contains(_, node) | Fact::Lacks(_, node) => NodeId(node),
                    Fact::EdgeIn(edge) => domains.graph().ends_along(edge, self.direction).1,
                    Fact::Link(from, to) => self.direction.orient(from, to).1,
                    Fact::EdgeOut(edge) if self.role.is_route() => {
                        return tasks.push(Task::Edge(edge));
                    }
                    Fact::EdgeOut(_) | Fact::Excludes(..) | Fact::Demand(..) => return,
                };
                tasks.push(Task::Node(node));
                if fact == self.role.must(node) {
                    // Each child that must be reached has a link from it, or a task of its own.
                    let supports = |&child: &NodeId| {
                        tree.idom(child) == Some(node) && domains.holds(self.role.must(child))
                    };
                    tasks.extend(
                        domains.linked(node, self.direction).find(supports).map(Task::Node),
                    );
                }
            }
            _ => {}
        }
    }

    fn run(self, cx: &mut Context<'_>, tree: &DominatorTree, task: Task) -> Result<(), Conflict> {
        match task {
            Task::Edge(edge) if self.leads_back(cx, tree, edge) => {
                cx.tell_tracked(Fact::EdgeOut(edge), &[])
            }
            Task::Node(node) if self.matters(cx, tree, node) => {
                if tree.reaches(node) {
                    self.climb(cx, tree, node)
                } else {
                    cx.tell_tracked(self.role.cannot(node), &[])
                }
            }
            _ => Ok(()),
        }
    }

    /// Forces what lies just above a node that must be reached. Its dominator comes back as news.
    fn climb(
        self,
        cx: &mut Context<'_>,
        tree: &DominatorTree,
        node: NodeId,
    ) -> Result<(), Conflict> {
        let must = [self.role.must(node)];
        if let Some(bridge) = tree.bridge(node) {
            cx.tell_tracked(Fact::EdgeIn(bridge), &must)?;
        }
        if let Some(above) = tree.idom(node) {
            cx.tell_tracked(self.role.must(above), &must)?;
            cx.tell_tracked(self.link(above, node), &must)?;
        }
        if cx.holds(Fact::NodeIn(node)) {
            Ok(())
        } else {
            cx.tell_because(Fact::NodeIn(node), &must)
        }
    }

    /// A simple route that took this edge would meet its far end twice.
    fn leads_back(self, domains: &Domains, tree: &DominatorTree, edge: EdgeId) -> bool {
        let (near, far) = domains.graph().ends_along(edge, self.direction);
        let closes_the_cycle = matches!(self.role, Role::Cycle) && far == self.root;
        !closes_the_cycle && !domains.holds(Fact::EdgeOut(edge)) && tree.dominates(far, near)
    }

    fn link(self, above: NodeId, below: NodeId) -> Fact {
        let (from, to) = self.direction.orient(above, below);
        Fact::Link(from, to)
    }
}

fn edge_tasks(graph: &Graph, node: NodeId, direction: Direction) -> impl Iterator<Item = Task> {
    graph.row(node, direction).iter().map(|&(edge, _)| Task::Edge(edge))
}

pub(super) fn count(stats: &mut Stats, work: Work) {
    stats.nodes_visited += work.nodes_visited;
    stats.repairs += work.repairs;
    stats.rebuilds += work.rebuilds;
}

impl Propagator for Dominance {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        loop {
            let mut tasks = self.catch_up(cx);
            if tasks.is_empty() && self.postponed.is_empty() {
                return Ok(Status::Sleep);
            }
            let mut outcome = self.run_postponed(cx);
            while let (Ok(()), Some(tree), Some(&task)) = (outcome, &self.tree, tasks.last()) {
                outcome = self.scope.run(cx, tree, task).inspect(|()| _ = tasks.pop());
            }
            tasks.into_iter().for_each(|task| self.postponed.insert(task, ()));
            outcome?;
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::Out).lost_links().deltas().withdrawals();
        match self.scope.role {
            Role::Demands(set) | Role::Reached(set) => to.set(set, On::In),
            Role::Path | Role::Cycle => to.nodes(On::In),
        };
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}

impl Tracker for Dominance {
    fn explain(
        &self,
        domains: &Domains,
        Tracked { fact, premises, .. }: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<EdgeId> {
        let claim = Claim::behind(self.scope, domains.graph(), fact, premises);
        claim.map_or_else(Vec::new, |claim| {
            cut::behind(self.scope, domains.graph(), claim, is_closed)
        })
    }

    /// Reopens edges in the tree at once, so that a claim never rests on an edge that is not out.
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let Some(tree) = &mut self.tree else { return };
        let returning = withdrawal.gone().iter().filter_map(|&(delta, stamp)| match delta {
            Delta::Withdrawn(Fact::EdgeOut(edge)) if !tree.is_open(edge) => Some((stamp, edge)),
            _ => None,
        });
        let mut returning: Vec<_> = returning.collect();
        if returning.is_empty() {
            return;
        }
        returning.sort_unstable();
        let (scope, domains, mut work) = (self.scope, withdrawal.domains(), Work::default());
        let tree_can_judge = !withdrawal.has_inferred_closures();
        if !tree_can_judge {
            suspects::doom_endangered(scope, tree, &returning, self.confirmed, withdrawal);
        }
        let edges: Vec<_> = returning.into_iter().map(|(_, edge)| edge).collect();
        let changes = tree.reopen(domains.graph(), &edges, &mut work);
        if tree_can_judge {
            suspects::doom_refuted(scope, tree, &changes, withdrawal);
            self.confirmed = withdrawal.now();
        }
        let found = changes.iter().filter(|change| scope.role.is_route() && !change.was_reached);
        let their_edges =
            found.flat_map(|change| edge_tasks(domains.graph(), change.node, scope.direction));
        for task in scope.changed_nodes(domains, tree, &changes).chain(their_edges) {
            self.postponed.insert(task, ());
        }
        count(withdrawal.stats(), work);
    }
}
