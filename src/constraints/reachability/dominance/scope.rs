//! What follows from the dominator tree of one root.

use super::claim::holds_both_ways;
use crate::dominators::{Forest, Root, View};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::kernel::{Conflict, Context, Domains, Fact, Presence, SetVar};

/// What the nodes that a root reaches stand for.
#[derive(Clone, Copy)]
pub(in crate::constraints) enum Role {
    /// Each root has to reach what [`Fact::Demand`] says. The roots are the nodes with demands.
    Demands,
    /// The root has to reach the members of this set. Its upper bound is left alone.
    Members(SetVar),
    /// This set is RN(root).
    Reached(SetVar),
    /// G is a simple path. The roots are its start and its goal, and each reaches all of G.
    Path,
    /// G is a simple cycle through the root.
    Cycle,
    /// Every node of G reaches every other. The root is any node that is in, so each fact also
    /// rests on that. With no such node, nothing follows.
    Connected(Ways),
}

/// How the edges of a connected graph may be followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::constraints) enum Ways {
    Either,
    /// Only as they lead, so G is strongly connected. One root has a tree in each direction.
    Forward,
}

impl Role {
    /// The graph that the trees are of.
    pub(super) fn graph(self, domains: &Domains) -> &Graph {
        match self {
            Self::Connected(Ways::Either) => domains.graph().undirected(),
            _ => domains.graph(),
        }
    }

    pub(super) fn is_connected(self) -> bool {
        matches!(self, Self::Connected(_))
    }

    pub(super) fn is_route(self) -> bool {
        matches!(self, Self::Path | Self::Cycle)
    }

    pub(super) fn excludes_unreached(self) -> bool {
        !matches!(self, Self::Demands | Self::Members(_))
    }
}

/// Something to look at again.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Task {
    /// Is the node unreachable; or, if it must be reached, what lies just above it?
    Node(NodeId),
    /// Does the edge lead back into a dominator of its start?
    Edge(EdgeId),
    /// Every node that must be reached.
    Targets,
    /// Every node and edge.
    Everything,
}

/// One root, with its tree and what that is about.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub(super) root: Root,
    pub(super) role: Role,
    pub(super) tree: View<'a>,
    /// The forest that the tree is of.
    pub(super) forest: &'a Forest,
}

impl Scope<'_> {
    /// The fact that the root must reach `node`.
    pub(super) fn must(self, node: NodeId) -> Fact {
        match self.role {
            Role::Demands => Fact::Demand(self.root.node, node),
            Role::Members(set) | Role::Reached(set) => Fact::Contains(set, node.0),
            Role::Path | Role::Cycle | Role::Connected(_) => Fact::NodeIn(node),
        }
    }

    /// The fact that it cannot, or one that a demand for it contradicts.
    pub(super) fn cannot(self, node: NodeId) -> Fact {
        match self.role {
            Role::Members(set) | Role::Reached(set) => Fact::Lacks(set, node.0),
            Role::Demands | Role::Path | Role::Cycle | Role::Connected(_) => Fact::NodeOut(node),
        }
    }

    pub(super) fn link(self, above: NodeId, below: NodeId) -> Fact {
        let (from, to) = self.root.direction.orient(above, below);
        Fact::Link(from, to)
    }

    /// The nodes that the root must reach.
    pub(super) fn targets(self, domains: &Domains) -> Vec<NodeId> {
        match self.role {
            Role::Demands => domains.demands.beyond(self.root.node, Direction::Forward).collect(),
            Role::Members(set) | Role::Reached(set) => {
                domains.set(set).iter().flat_map(|set| set.must()).map(NodeId).collect()
            }
            Role::Path | Role::Cycle | Role::Connected(_) => domains.nodes(Presence::In).collect(),
        }
    }

    /// Whether the task can conclude anything, as the tree and the domains stand.
    pub(super) fn matters(self, domains: &Domains, task: Task) -> bool {
        match task {
            Task::Node(node) => domains.holds(self.must(node)) || self.is_cut_off(domains, node),
            Task::Edge(edge) => self.leads_back(domains, edge).is_some(),
            Task::Targets | Task::Everything => true,
        }
    }

    pub(super) fn run(self, cx: &mut Context<'_>, task: Task) -> Result<(), Conflict> {
        match task {
            Task::Edge(edge) => self
                .leads_back(cx, edge)
                .map_or(Ok(()), |direction| cx.tell_along(direction, Fact::EdgeOut(edge), &[])),
            _ if !self.matters(cx, task) => Ok(()),
            Task::Node(node) if self.tree.reaches(node) => self.climb(cx, node),
            Task::Node(node) if matches!(self.role, Role::Demands) => {
                let must = [self.must(node)];
                cx.tell_because(Fact::NodeIn(node), &must)?;
                self.tell(cx, self.cannot(node), &must)
            }
            Task::Node(node) => self.tell(cx, self.cannot(node), &[]),
            Task::Targets => self.run_all(cx, self.targets(cx).into_iter().map(Task::Node)),
            Task::Everything => {
                // A target that is cut off ends this before the whole graph is excluded.
                self.run(cx, Task::Targets)?;
                self.run_all(cx, self.exclusions(cx))
            }
        }
    }

    fn run_all(
        self,
        cx: &mut Context<'_>,
        tasks: impl IntoIterator<Item = Task>,
    ) -> Result<(), Conflict> {
        tasks.into_iter().try_for_each(|task| self.run(cx, task))
    }

    /// The tasks that exclude something, in the whole graph.
    fn exclusions(self, domains: &Domains) -> Vec<Task> {
        let (graph, mut tasks) = (domains.graph(), Vec::new());
        match self.role {
            Role::Demands | Role::Members(_) => {}
            Role::Reached(_) | Role::Connected(_) => {
                tasks.extend(
                    graph.nodes().filter(|&it| self.is_cut_off(domains, it)).map(Task::Node),
                );
            }
            Role::Path | Role::Cycle => {
                for node in
                    domains.bounds.nodes.excluded.absent(graph.node_count()).map(NodeId::new)
                {
                    if self.tree.reaches(node) {
                        let edges = graph.row(node, self.root.direction).iter().map(|step| step.0);
                        tasks.extend(
                            edges
                                .filter(|&it| self.leads_back(domains, it).is_some())
                                .map(Task::Edge),
                        );
                    } else {
                        tasks.push(Task::Node(node));
                    }
                }
            }
        }
        tasks
    }

    /// Forces what lies just above a node that must be reached. Its dominator comes back as news.
    fn climb(self, cx: &mut Context<'_>, node: NodeId) -> Result<(), Conflict> {
        let (must, (idom, bridge)) = ([self.must(node)], self.tree.idom_and_bridge(node));
        if let Some(bridge) = bridge {
            self.tell(cx, Fact::EdgeIn(bridge), &must)?;
        }
        if let Some(above) = idom {
            self.tell(cx, self.must(above), &must)?;
            // Whatever connects two nodes, directions aside, need not lead from one to the other.
            if !self.role.is_connected() {
                self.tell(cx, self.link(above, node), &must)?;
            }
        }
        if cx.holds(Fact::NodeIn(node)) {
            Ok(())
        } else {
            cx.tell_because(Fact::NodeIn(node), &must)
        }
    }

    fn tell(self, cx: &mut Context<'_>, fact: Fact, premises: &[Fact]) -> Result<(), Conflict> {
        cx.tell_along(self.root.direction, fact, premises)
    }

    /// Whether the node is unreachable, and has yet to be excluded for that.
    fn is_cut_off(self, domains: &Domains, node: NodeId) -> bool {
        self.role.excludes_unreached()
            && !self.tree.reaches(node)
            && !domains.holds(self.cannot(node))
    }

    /// If a simple route that took this edge would meet one of its ends twice, the direction in
    /// which that is the far end. A two-way edge has to lead back in the trees of both directions.
    fn leads_back(self, domains: &Domains, edge: EdgeId) -> Option<Direction> {
        let (graph, direction) = (domains.graph(), self.root.direction);
        let returns = |tree: View<'_>, direction| {
            let (near, far) = graph.ends_along(edge, direction);
            let closes_the_cycle = matches!(self.role, Role::Cycle) && far == self.root.node;
            !closes_the_cycle && tree.dominates(far, near)
        };
        if domains.holds(Fact::EdgeOut(edge)) {
            return None;
        }
        if !holds_both_ways(graph, Fact::EdgeOut(edge)) {
            return returns(self.tree, direction).then_some(direction);
        }
        // The ends of a two-way edge are siblings, or else parent and child.
        let (tail, head) = graph.ends(edge);
        let way = match [tail, head].map(|end| self.tree.idom(end)) {
            [above, _] if above == Some(head) => Direction::Forward,
            [_, above] if above == Some(tail) => Direction::Backward,
            _ => return None,
        };
        let opposite = self.forest.roots().find(|root| root.direction != direction)?;
        returns(self.forest.view(opposite)?, way).then_some(way)
    }

    /// The task that forces a node again if one of its children is in. It looks only nearby, and
    /// otherwise leaves that to a look at every target.
    pub(super) fn support_for(self, domains: &Domains, node: NodeId) -> Option<Task> {
        const NEARBY: usize = 64;
        let (graph, mut below, mut done) = (self.role.graph(domains), vec![node], 0);
        while let Some(&next) = below.get(done) {
            done += 1;
            for &(_, far) in graph.row(next, self.root.direction) {
                // A search from a node meets each of its subtree after that one's idom.
                let Some(above) = self.tree.idom(far).filter(|above| below.contains(above)) else {
                    continue;
                };
                if above == node && domains.holds(self.must(far)) {
                    return Some(Task::Node(far));
                }
                if !below.contains(&far) {
                    below.push(far);
                }
                if below.len() > NEARBY {
                    return Some(Task::Targets);
                }
            }
        }
        None
    }
}
