//! The part of a store's constraints that the solvers understand.

use std::collections::{BTreeMap, BTreeSet};

use super::outline::{Line, Outline};
use super::prices::Aim;
use super::total_weight;
use crate::constraints::{Rule, TOTAL_WEIGHT, TotalLimit};
use crate::graph::{Column, Cost, EdgeId, Graph, NodeId, Sum, Weight};
use crate::kernel::{Constraint, Domains, IntVar, Presence, UnitId, Variable, Version};
use crate::routing::labelling::Resource;

/// What the built-in constraints say about the graph as a whole.
pub(super) struct Model {
    pub(super) shape: Shape,
    /// The nodes and edges that constraints require by name.
    pub(super) named: Demands,
    /// The constraints that are rules, but for those that only close edges.
    pub(super) rules: Vec<Constraint>,
    /// The other constraints, if each can judge a graph by itself and there are no variables.
    pub(super) propagators: Option<Vec<UnitId>>,
    /// Those that search decides, oldest first.
    pub(super) variables: Vec<Variable>,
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
}

impl Model {
    /// The model of `version`, which `outline` has followed, with the rules in `assumed`.
    pub(super) fn of(version: &Version, outline: &Outline, assumed: &[Constraint]) -> Self {
        let (mut rules, mut propagators, mut variables) =
            (Vec::new(), Some(Vec::new()), Vec::new());
        for (id, line) in outline.lines() {
            match line {
                Line::Rule(rule) => rules.push(rule.clone()),
                Line::Propagator => propagators.iter_mut().for_each(|all| all.push(id)),
                Line::Other(own) => {
                    variables.extend(own);
                    propagators = None;
                }
            }
        }
        rules.extend_from_slice(assumed);
        let mut digest = Digest::default();
        rules.iter().filter_map(Constraint::definition).for_each(|rule| digest.add(rule));
        digest.named.nodes.extend(digest.reaches.iter().flat_map(|&(from, to)| [from, to]));
        let weight = weight_variable(version);
        Self { shape: digest.shape(), named: digest.named, rules, propagators, variables, weight }
    }

    pub(super) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.rules.iter().filter_map(Constraint::definition)
    }

    pub(super) fn has_only_rules(&self) -> bool {
        self.propagators.as_ref().is_some_and(Vec::is_empty)
    }

    /// The budgets and totals.
    pub(super) fn limits(&self) -> impl Iterator<Item = TotalLimit> {
        self.rules().filter_map(Rule::total_limit)
    }

    /// The greatest sum of `column` that the limits allow.
    pub(super) fn most(&self, column: Column) -> Option<Sum> {
        self.limits().filter(|limit| limit.column == column).filter_map(|limit| limit.most()).min()
    }

    fn most_weight(&self, domains: &Domains) -> Option<Sum> {
        let declared = self.weight.and_then(|weight| domains.int(weight).ok());
        self.most(Column::Weight).into_iter().chain(declared.map(|it| it.max().into())).min()
    }

    /// Every solution within `domains` weighs less than this for the solvers.
    pub(super) fn ceiling(&self, domains: &Domains, aim: Aim) -> Cost {
        // The solvers compute with the ceiling, so one that no graph can reach is left out.
        let is_reachable = |&most: &Sum| most / Sum::from(Weight::MAX) < Graph::MAX_SIZE as Sum;
        let most = self.most_weight(domains).filter(|_| aim == Aim::LIGHTEST).filter(is_reachable);
        most.map_or(Cost::MAX, |most| Cost::try_from(most).map_or(0, |most| most + 1))
    }

    /// The upper limits on columns with no negative value, but for the [ceiling](Self::ceiling).
    pub(super) fn resources<'a>(&self, domains: &'a Domains, aim: Aim) -> Vec<Resource<'a>> {
        let columns = sorted(self.limits().map(|limit| limit.column).chain([Column::Weight]));
        let resource = |column| {
            let limit = match column {
                Column::Weight => self.most_weight(domains).filter(|_| aim != Aim::LIGHTEST)?,
                _ => self.most(column)?,
            };
            let values = domains.graph().known_values(column);
            (!values.has_negative()).then_some(Resource { values, limit })
        };
        columns.into_iter().filter_map(resource).collect()
    }

    /// The ends of a path or cycle that every solution holds, if it need hold no other.
    pub(super) fn ends(&self) -> Option<(NodeId, NodeId)> {
        match &self.shape {
            Shape::Route(route) => Some((route.start, route.goal)),
            Shape::Trees(trees) => match &trees[..] {
                [Tree { root, terminals }] if terminals.len() == 1 => Some((*root, terminals[0])),
                _ => None,
            },
            Shape::Impossible => None,
        }
    }

    pub(super) fn route(&self) -> Option<&Route> {
        if let Shape::Route(route) = &self.shape { Some(route) } else { None }
    }

    /// A weight that no solution within `domains` is below: that of the edges that are in and, on
    /// a route, of the cheapest way into each node that still needs one. `graph` gives the weights.
    pub(super) fn least_weight(&self, domains: &Domains, graph: &Graph) -> Cost {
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
            Rule::Budget(_) | Rule::Total(_) => {}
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
