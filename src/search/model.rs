//! The part of a store's constraints that the solvers understand.

use std::collections::{BTreeMap, BTreeSet};

use super::total_weight;
use crate::constraints::{Rule, TOTAL_WEIGHT};
use crate::graph::{Cost, EdgeId, NodeId};
use crate::kernel::{Domains, IntVar, Presence, Version};

/// What the built-in constraints say about the graph as a whole.
pub(super) struct Model {
    pub(super) shape: Shape,
    /// The nodes and edges that constraints require by name.
    pub(super) named: Demands,
    budget: Option<Cost>,
    weight: Option<IntVar>,
}

pub(super) enum Shape {
    /// The graph is one path or cycle, with at least one edge.
    Route(Route),
    /// Each root reaches its terminals. There may be no roots.
    Trees(Vec<Tree>),
    /// The constraints contradict one another in any graph.
    Impossible,
}

pub(super) struct Route {
    pub(super) start: NodeId,
    pub(super) goal: NodeId,
    /// Pairs of inner nodes of which the first comes earlier.
    order: Vec<(NodeId, NodeId)>,
    /// Likewise, but only if both are on the route.
    order_if_visited: Vec<(NodeId, NodeId)>,
}

pub(super) struct Tree {
    pub(super) root: NodeId,
    pub(super) terminals: Vec<NodeId>,
}

/// Some of the nodes and edges that every solution has.
#[derive(Clone, Default)]
pub(super) struct Demands {
    pub(super) nodes: Vec<NodeId>,
    pub(super) edges: Vec<EdgeId>,
}

/// The rules, sorted by what they say.
#[derive(Default)]
struct Digest {
    named: Demands,
    paths: Vec<(NodeId, NodeId)>,
    cycles: Vec<NodeId>,
    reaches: Vec<(NodeId, NodeId)>,
    unreaches: Vec<(NodeId, NodeId)>,
    budget: Option<Cost>,
}

impl Model {
    pub(super) fn of(version: &Version) -> Self {
        let mut digest = Digest::default();
        let rules = version.constraints().filter_map(|(_, constraint)| constraint.definition());
        rules.for_each(|rule| digest.add(rule));
        digest.named.nodes.extend(digest.reaches.iter().flat_map(|&(from, to)| [from, to]));
        let (budget, weight) = (digest.budget, weight_variable(version));
        Self { shape: digest.shape(), named: digest.named, budget, weight }
    }

    /// Every solution within `domains` weighs less than this.
    pub(super) fn ceiling(&self, domains: &Domains) -> Cost {
        let declared = self.weight.and_then(|weight| domains.int(weight).ok());
        let declared = declared.map(|domain| Cost::from(domain.max().unsigned_abs()));
        let limit = self.budget.into_iter().chain(declared).min();
        limit.map_or(Cost::MAX, |limit| limit.saturating_add(1))
    }

    pub(super) fn route(&self) -> Option<&Route> {
        if let Shape::Route(route) = &self.shape { Some(route) } else { None }
    }

    /// A weight that no solution within `domains` is below: that of the edges that are in and, on
    /// a route, of the cheapest way into each node that still needs one.
    pub(super) fn least_weight(&self, domains: &Domains) -> Cost {
        let graph = domains.graph();
        let paid = total_weight(graph, domains.edges(Presence::In));
        let Some(route) = self.route().filter(|_| !domains.is_graph_determined()) else {
            return paid;
        };
        let still_to_pay = |node| {
            let extra = graph.in_edges(node).filter_map(|(edge, _)| match domains.edge(edge) {
                Presence::In => Some(0),
                Presence::Open => Some(graph.weight(edge)),
                Presence::Out => None,
            });
            extra.min().map_or(0, Cost::from)
        };
        let entered = domains.nodes(Presence::In);
        let entered = entered.filter(|&node| node != route.start || node == route.goal);
        paid + entered.map(still_to_pay).sum::<Cost>()
    }
}

/// The variable that is the graph's weight, if the store has been asked for it.
pub(super) fn weight_variable(version: &Version) -> Option<IntVar> {
    version.part(TOTAL_WEIGHT)?.int().ok()
}

impl Digest {
    fn add(&mut self, rule: &Rule) {
        match *rule {
            Rule::RequireNodes(ref nodes) => self.named.nodes.extend(nodes),
            Rule::RequireEdge(edge) => self.named.edges.push(edge),
            Rule::Source(node) => self.named.nodes.push(node),
            Rule::Reach(from, to) => self.reaches.push((from, to)),
            Rule::Unreach(from, to) => self.unreaches.push((from, to)),
            Rule::Via(from, through, to) => self.reaches.extend([(from, through), (through, to)]),
            Rule::Before(first, second) => {
                self.reaches.push((first, second));
                self.unreaches.push((second, first));
            }
            Rule::Path(from, to) => self.paths.push((from, to)),
            Rule::Cycle(through) => {
                self.cycles.push(through);
                self.named.nodes.push(through);
            }
            Rule::Budget(limit) => self.budget = Some(limit.min(self.budget.unwrap_or(limit))),
            // Candidates are checked against it.
            Rule::Total(_) => {}
            // The domains say all that these do.
            Rule::RequireAll
            | Rule::ForbidNodes(_)
            | Rule::ForbidEdge(_)
            | Rule::ForbidEdges(..)
            | Rule::ForbidLink(..) => {}
        }
    }

    fn shape(&self) -> Shape {
        match (self.paths.first(), self.cycles.first()) {
            (Some(_), Some(_)) => Shape::Impossible,
            (Some(ends), None) if self.paths.iter().any(|other| other != ends) => Shape::Impossible,
            (Some(&(start, goal)), None) if start == goal => Shape::Trees(Vec::new()),
            (Some(&(start, goal)), None) => self.path(start, goal),
            (None, Some(&through)) => self.cycle(through),
            (None, None) => Shape::Trees(self.trees()),
        }
    }

    /// On a path, a node reaches exactly those that come later.
    fn path(&self, start: NodeId, goal: NodeId) -> Shape {
        let mut order = self.reaches.clone();
        order.retain(|&(first, second)| first != second);
        if order.iter().any(|&(first, second)| first == goal || second == start) {
            return Shape::Impossible;
        }
        let order_if_visited = self.unreaches.iter().map(|&(from, to)| (to, from)).collect();
        let inner = |mut pairs: Vec<(NodeId, NodeId)>| {
            pairs.retain(|&(a, b)| a != b && ![a, b].iter().any(|end| [start, goal].contains(end)));
            pairs
        };
        let (order, order_if_visited) = (inner(order), inner(order_if_visited));
        Shape::Route(Route { start, goal, order, order_if_visited })
    }

    /// On a cycle, every node reaches every other.
    fn cycle(&self, through: NodeId) -> Shape {
        let named: BTreeSet<_> = self.named.nodes.iter().collect();
        if self.unreaches.iter().any(|(from, to)| named.contains(from) && named.contains(to)) {
            return Shape::Impossible;
        }
        let (order, order_if_visited) = Default::default();
        Shape::Route(Route { start: through, goal: through, order, order_if_visited })
    }

    /// A tree for each node that has to reach another. Reaching is transitive, so a root also
    /// gets the terminals of its terminals. The largest tree comes first.
    fn trees(&self) -> Vec<Tree> {
        let mut targets = BTreeMap::<NodeId, Vec<NodeId>>::new();
        for &(from, to) in self.reaches.iter().filter(|(from, to)| from != to) {
            targets.entry(from).or_default().push(to);
        }
        let tree = |&root: &NodeId| {
            let (mut reached, mut frontier) = (BTreeSet::from([root]), vec![root]);
            while let Some(node) = frontier.pop() {
                let next = targets.get(&node).into_iter().flatten();
                frontier.extend(next.filter(|&&target| reached.insert(target)));
            }
            Tree { root, terminals: reached.into_iter().filter(|&node| node != root).collect() }
        };
        let mut trees: Vec<_> = targets.keys().map(tree).collect();
        trees.sort_by_key(|tree| std::cmp::Reverse(tree.terminals.len()));
        trees
    }
}

impl Route {
    /// The pairs of inner nodes of which the first comes earlier in every solution within `domains`.
    pub(super) fn order(&self, domains: &Domains) -> Vec<(NodeId, NodeId)> {
        let is_in = |node| domains.node(node) == Presence::In;
        let visited = self.order_if_visited.iter().filter(|&&(a, b)| is_in(a) && is_in(b));
        sorted(self.order.iter().chain(visited).copied())
    }
}

/// In order, without repeats.
pub(super) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items.dedup();
    items
}
