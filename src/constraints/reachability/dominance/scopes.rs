//! The trees of one propagator, and which of them a piece of news concerns.

use std::borrow::Cow;

use super::claim::holds_both_ways;
use super::scope::{Role, Scope, Task};
use crate::dominators::{Effect, Extent, Forest, Root, Trees};
use crate::graph::{Direction, Graph, NodeId};
use crate::kernel::{Delta, Domains, Fact, Tracked};

/// A forest, with what its roots stand for.
#[derive(Clone)]
pub(super) struct Scopes {
    pub(super) role: Role,
    pub(super) forest: Forest,
}

/// A task, with the root that it is for.
pub(super) type Job = (Root, Task);

impl Scopes {
    /// The scope of `root`; or, unless there can be many, of the root that has taken its place.
    pub(super) fn get(&self, root: Root) -> Option<Scope<'_>> {
        match self.role {
            Role::Demands => self.exactly(root),
            _ => self.along(root.direction),
        }
    }

    pub(super) fn all(&self) -> impl Iterator<Item = Scope<'_>> {
        self.forest.roots().filter_map(|root| self.exactly(root))
    }

    pub(super) fn along(&self, direction: Direction) -> Option<Scope<'_>> {
        self.exactly(self.forest.roots().find(|root| root.direction == direction)?)
    }

    /// The scopes in whose trees a fact has a claim.
    pub(super) fn behind(
        &self,
        graph: &Graph,
        tracked: Tracked<'_>,
    ) -> impl Iterator<Item = Scope<'_>> + use<'_> {
        let first = match tracked.premises {
            &[Fact::Demand(node, _)] => self.exactly(Root { direction: tracked.direction, node }),
            _ => self.along(tracked.direction),
        };
        let second =
            holds_both_ways(graph, tracked.fact).then(|| self.along(tracked.direction.reversed()));
        first.into_iter().chain(second.flatten())
    }

    /// Calls `visit` with those of `trees` in which anything can follow for `node`. Among many
    /// sources, these are the few that must reach it.
    pub(super) fn at<'a>(
        &'a self,
        domains: &Domains,
        trees: Trees,
        node: NodeId,
        visit: impl FnMut(Scope<'a>),
    ) {
        match (trees, self.role) {
            (Trees::Of(root), _) => self.exactly(root).into_iter().for_each(visit),
            (Trees::Along(Direction::Backward), Role::Demands) => {}
            (Trees::Along(direction), Role::Demands) => {
                let sources = domains.demands.beyond(node, Direction::Backward);
                sources.filter_map(|node| self.exactly(Root { direction, node })).for_each(visit);
            }
            (Trees::Along(direction), _) => self.along(direction).into_iter().for_each(visit),
        }
    }

    /// If the effects shut an end of the path in its pocket, a job that fails because of that.
    pub(super) fn boxed_in(&self, domains: &Domains, effects: &[Effect]) -> Option<Job> {
        let is_sweeping = |effect: &&Effect| {
            matches!(self.role, Role::Path) && effect.extent == Extent::Everything
        };
        effects.iter().filter(is_sweeping).find_map(|effect| {
            let scope = self.along(effect.trees.direction()).filter(|it| it.tree.is_boxed_in())?;
            let target = scope.targets(domains).into_iter().find(|&it| !scope.tree.reaches(it))?;
            Some((scope.root, Task::Node(target)))
        })
    }

    /// At least the nodes that `effect` changed and about which anything can follow. A closure next
    /// to a source changes most of the graph, and its few demands are sooner gone through.
    pub(super) fn changed<'a>(&self, domains: &Domains, effect: &'a Effect) -> Cow<'a, [NodeId]> {
        if matches!(self.role, Role::Demands) && effect.changed.len() > 16 * domains.demands.len() {
            domains.demands.pairs().map(|(_, node)| node).collect()
        } else {
            effect.changed.as_slice().into()
        }
    }

    /// Calls `add` with the jobs that an update of the forest makes.
    pub(super) fn jobs_after(&self, domains: &Domains, effect: &Effect, mut add: impl FnMut(Job)) {
        let mut offer = |scope: Scope<'_>, task| {
            if scope.matters(domains, task) {
                add((scope.root, task));
            }
        };
        for &node in self.changed(domains, effect).iter() {
            self.at(domains, effect.trees, node, |scope| offer(scope, Task::Node(node)));
        }
        let scope = match effect.trees {
            Trees::Of(root) => self.exactly(root),
            Trees::Along(direction) => self.along(direction).filter(|_| self.role.is_route()),
        };
        let Some(scope) = scope else { return };
        match effect.extent {
            Extent::Listed => {}
            Extent::Children => offer(scope, Task::Targets),
            Extent::Everything => offer(scope, Task::Everything),
        }
        if self.role.is_route() {
            let onward = scope.root.direction;
            for (nodes, direction) in
                [(&effect.found, onward), (&effect.shifted, onward.reversed())]
            {
                let steps = nodes.iter().flat_map(|&node| domains.graph().row(node, direction));
                steps.for_each(|&(edge, _)| offer(scope, Task::Edge(edge)));
            }
        }
    }

    /// Adds the jobs that a delta makes. A withdrawn fact sends the propagator to the place where
    /// that fact would be derived.
    pub(super) fn jobs_for(&self, domains: &Domains, delta: Delta, jobs: &mut Vec<Job>) {
        let (fact, is_withdrawn) = match delta {
            Delta::Told(Fact::EdgeOut(_)) => return,
            Delta::Told(fact) => (fact, false),
            Delta::Withdrawn(fact) => (fact, true),
            _ => return,
        };
        for direction in [Direction::Forward, Direction::Backward] {
            let mut trees = Trees::Along(direction);
            let node = match fact {
                Fact::NodeIn(node) | Fact::NodeOut(node) => node,
                Fact::Contains(_, node) | Fact::Lacks(_, node) => NodeId(node),
                Fact::Demand(source, node) => {
                    trees = Trees::Of(Root { direction, node: source });
                    node
                }
                Fact::EdgeIn(edge) => {
                    for (_, far) in self.role.graph(domains).arcs_along(edge, direction) {
                        self.at(domains, trees, far, |it| jobs.push((it.root, Task::Node(far))));
                    }
                    continue;
                }
                Fact::Link(from, to) => direction.orient(from, to).1,
                Fact::EdgeOut(edge) if self.role.is_route() => {
                    jobs.extend(self.along(direction).map(|scope| (scope.root, Task::Edge(edge))));
                    continue;
                }
                Fact::EdgeOut(_) | Fact::Excludes(..) => return,
            };
            self.at(domains, trees, node, |scope| {
                jobs.push((scope.root, Task::Node(node)));
                if is_withdrawn && fact == scope.must(node) && !self.role.is_connected() {
                    // Each child that must be reached has a link from it, or a task of its own.
                    let supports = |&child: &NodeId| {
                        scope.tree.idom(child) == Some(node) && domains.holds(scope.must(child))
                    };
                    let child = domains.linked(node, direction).find(supports);
                    jobs.extend(child.map(|child| (scope.root, Task::Node(child))));
                }
            });
        }
    }

    /// Adds the jobs that force the `freed` nodes of a connected graph again, where they still
    /// separate two that are in.
    pub(super) fn jobs_below(
        &self,
        domains: &Domains,
        freed: impl Iterator<Item = NodeId> + Clone,
        jobs: &mut Vec<Job>,
    ) {
        for scope in self.all() {
            for task in freed.clone().filter_map(|node| scope.support_for(domains, node)) {
                jobs.push((scope.root, task));
                if task == Task::Targets {
                    break;
                }
            }
        }
    }

    fn exactly(&self, root: Root) -> Option<Scope<'_>> {
        Some(Scope { root, role: self.role, tree: self.forest.view(root)?, forest: &self.forest })
    }
}
