//! Finding, among the statements of a store, a problem that a routing solver knows.

use std::collections::{BTreeMap, BTreeSet};

use super::sorted;
use crate::graph::{Column, EdgeId, Graph, NodeId};
use crate::kernel::{Allowed, Domains, Fact, Presence, Statement, Unshared};
use crate::routing::forest::MOST_GROUPS;

/// A cycle anywhere with more side statements is a puzzle, to which the cheapest cycle is no guide.
const FEW_STATEMENTS: usize = 8;

/// What every solution is, or holds.
pub(super) enum Shape {
    /// The graph is one path or cycle, with at least one edge.
    Route(Route),
    /// The graph is one cycle, and no node is known to be on it.
    AnyCycle,
    /// Each root reaches its terminals. There may be no roots.
    Trees(Vec<Arborescence>),
    /// All edges are two-way, and join the nodes within each of a few groups. Those are in order.
    Forest(Vec<Vec<NodeId>>),
    /// The two nodes reach each other.
    RoundTrip([NodeId; 2]),
    /// The graph holds a simple path through these three nodes.
    Via([NodeId; 3]),
    /// The graph holds so many separate paths.
    Paths { count: usize, from: NodeId, to: NodeId, unshared: Unshared },
    /// The graph is in one piece, directions aside.
    Connected { is_tree: bool },
    /// The constraints contradict one another in any graph.
    Impossible,
}

impl Default for Shape {
    fn default() -> Self {
        Self::Trees(Vec::new())
    }
}

pub(super) struct Route {
    pub(super) start: NodeId,
    pub(super) goal: NodeId,
    /// Pairs of inner nodes of which the first comes earlier.
    order: Vec<(NodeId, NodeId)>,
    /// Likewise, but only if both are on the route.
    order_if_visited: Vec<(NodeId, NodeId)>,
}

pub(super) struct Arborescence {
    pub(super) root: NodeId,
    pub(super) terminals: Vec<NodeId>,
}

/// Some of the nodes and edges that every solution has.
#[derive(Clone, Default)]
pub(super) struct Required {
    pub(super) nodes: Vec<NodeId>,
    pub(super) edges: Vec<EdgeId>,
}

/// The statements, sorted by what they say.
#[derive(Default)]
pub(super) struct Digest<'a> {
    pub(super) named: Required,
    pub(super) limits: Vec<(Column, Allowed)>,
    paths: Vec<(NodeId, NodeId)>,
    pub(super) is_cycle: bool,
    /// The first node that a cycle was asked to pass.
    anchor: Option<NodeId>,
    is_spanning: bool,
    reaches: Vec<(NodeId, NodeId)>,
    unreaches: Vec<(NodeId, NodeId)>,
    /// The first and the last are joined only through the second.
    vias: Vec<[NodeId; 3]>,
    /// Those about separate paths, and about being in one piece.
    networks: Vec<&'a Statement>,
    /// How many there are that no routing solver understands.
    others: usize,
}

impl<'a> Digest<'a> {
    pub(super) fn add(&mut self, statement: &'a Statement) {
        match *statement {
            Statement::Holds(ref facts) => {
                for &fact in facts.iter() {
                    match fact {
                        Fact::NodeIn(node) => self.named.nodes.push(node),
                        Fact::EdgeIn(edge) => self.named.edges.push(edge),
                        _ => self.others += usize::from(fact.item().is_none()),
                    }
                }
            }
            Statement::Spanning => self.is_spanning = true,
            Statement::Total(column, ref allowed) => self.limits.push((column, **allowed)),
            Statement::Reach(from, to) => {
                self.named.nodes.extend([from, to]);
                self.reaches.extend((from != to).then_some((from, to)));
            }
            Statement::Unreach { from, to, avoiding: None } => self.unreaches.push((from, to)),
            Statement::Unreach { from, to, avoiding: Some(by) } => self.vias.push([from, by, to]),
            Statement::Path(from, to) => self.paths.push((from, to)),
            Statement::Cycle(through) => {
                self.is_cycle = true;
                self.named.nodes.extend(through);
                self.anchor = self.anchor.or(through);
            }
            Statement::Paths { .. } | Statement::Connected | Statement::Tree => {
                self.networks.push(statement)
            }
            _ => self.others += 1,
        }
    }

    /// The shape, and the number of *side* statements: those that its solver does not understand.
    pub(super) fn shape(&self, graph: &Graph) -> (Shape, usize) {
        let is_one_way = !graph.has_two_way_edges();
        let (reaches, networks) = (self.reaches.len(), self.networks.len());
        let unreaches = self.unreaches.len() + self.vias.len();
        let all = reaches + unreaches + networks;
        let anchor = self.anchor.or(self.named.nodes.first().copied());
        let anchor = anchor.or_else(|| self.named.edges.first().map(|&edge| graph.ends(edge).0));
        let anchor = anchor.or_else(|| graph.nodes().next().filter(|_| self.is_spanning));
        let (shape, side) = match (self.paths.first(), anchor) {
            (Some(&(start, goal)), _) => {
                let is_same =
                    |&ends: &_| ends == (start, goal) || (!is_one_way && ends == (goal, start));
                let reversed = self.paths.iter().filter(|&&ends| ends != (start, goal)).count();
                match () {
                    _ if self.is_cycle || !self.paths.iter().all(is_same) => (Shape::Impossible, 0),
                    _ if start == goal => (Shape::default(), 0),
                    _ if is_one_way => (self.path(start, goal, self.reaches.clone()), networks),
                    // Against two-way edges a later node reaches an earlier one.
                    _ => (self.path(start, goal, Vec::new()), all + reversed),
                }
            }
            (None, Some(through)) if self.is_cycle => (self.cycle(through), unreaches + networks),
            // Its solver can take quadratic time, as on a graph with no cycle, and so takes turns.
            (None, None) if self.is_cycle => {
                let is_puzzle = self.others > FEW_STATEMENTS;
                (if is_puzzle { Shape::default() } else { Shape::AnyCycle }, all + 1)
            }
            (None, _) => match (self.networks.first(), self.lone_via()) {
                (Some(&&Statement::Paths { count, from, to, unshared }), _) => {
                    (Shape::Paths { count, from, to, unshared }, all - 1)
                }
                (Some(_), _) => (
                    Shape::Connected { is_tree: self.networks.contains(&&Statement::Tree) },
                    all - 1,
                ),
                (None, Some(via)) => {
                    let stops = self.named.nodes.iter().filter(|node| !via.contains(node)).count();
                    (Shape::Via(via), unreaches - 1 + stops + self.named.edges.len())
                }
                (None, None) => match sorted(self.reaches.iter().copied())[..] {
                    [(one, other), back] if back == (other, one) => {
                        (Shape::RoundTrip([one, other]), unreaches)
                    }
                    _ => {
                        let is_undirected = reaches > 1 && graph.is_undirected();
                        let trees = self.trees(is_undirected);
                        let further_roots = trees.len().saturating_sub(1);
                        if is_undirected && (2..=MOST_GROUPS).contains(&trees.len()) {
                            let group = |it: Arborescence| {
                                sorted([it.root].into_iter().chain(it.terminals))
                            };
                            (Shape::Forest(trees.into_iter().map(group).collect()), unreaches)
                        } else {
                            (Shape::Trees(trees), unreaches + further_roots)
                        }
                    }
                },
            },
        };
        let is_understood = |&&(column, allowed): &&(Column, Allowed)| {
            let is_resource = || !graph.known_values(column).has_negative();
            matches!(allowed, Allowed::Between(None, _))
                && (column == Column::Weight || (matches!(shape, Shape::Route(_)) && is_resource()))
        };
        let limits = self.limits.iter().filter(|limit| !is_understood(limit)).count();
        (shape, side + limits + self.others)
    }

    /// On a path, a node reaches all that come later.
    fn path(&self, start: NodeId, goal: NodeId, mut order: Vec<(NodeId, NodeId)>) -> Shape {
        let is_named = |node: NodeId| self.named.nodes.contains(&node);
        let mut order_if_visited: Vec<_> = self.unreaches.iter().map(|&(a, b)| (b, a)).collect();
        order.extend(order_if_visited.extract_if(.., |&mut (a, b)| is_named(a) && is_named(b)));
        if order.iter().any(|&(first, second)| first == goal || second == start) {
            return Shape::Impossible;
        }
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
        Shape::Route(Route::cycle(through))
    }

    /// Three nodes, if all that has to be reached is the second from the first and the last from the
    /// second. Those two paths cannot meet, or there would be a way round the second node.
    fn lone_via(&self) -> Option<[NodeId; 3]> {
        let [[from, through, to]] = self.vias[..] else { return None };
        let legs = sorted([(from, through), (through, to)]);
        (from != to && sorted(self.reaches.iter().copied()) == legs).then_some([from, through, to])
    }

    /// A tree for each node that has to reach another. Reaching is transitive, so a root also
    /// gets the terminals of its terminals. Where it is symmetric too, one tree serves all of those.
    /// The largest tree comes first.
    fn trees(&self, is_undirected: bool) -> Vec<Arborescence> {
        let mut targets = BTreeMap::<NodeId, Vec<NodeId>>::new();
        for &(from, to) in &self.reaches {
            targets.entry(from).or_default().push(to);
        }
        let roots = Vec::from_iter(targets.keys().copied());
        for &(from, to) in self.reaches.iter().filter(|_| is_undirected) {
            targets.entry(to).or_default().push(from);
        }
        let mut served = BTreeSet::new();
        let tree = |root: NodeId| {
            (!served.contains(&root)).then_some(())?;
            let (mut reached, mut frontier) = (BTreeSet::from([root]), vec![root]);
            while let Some(node) = frontier.pop() {
                let next = targets.get(&node).into_iter().flatten();
                frontier.extend(next.filter(|&&target| reached.insert(target)));
            }
            served.extend(reached.iter().filter(|_| is_undirected).copied());
            let terminals = reached.into_iter().filter(|&node| node != root).collect();
            Some(Arborescence { root, terminals })
        };
        let mut trees: Vec<_> = roots.into_iter().filter_map(tree).collect();
        trees.sort_by_key(|tree| std::cmp::Reverse(tree.terminals.len()));
        trees
    }
}

impl Route {
    pub(super) fn cycle(through: NodeId) -> Self {
        Self { start: through, goal: through, order: Vec::new(), order_if_visited: Vec::new() }
    }

    /// The pairs of inner nodes of which the first comes earlier in every solution within `domains`.
    pub(super) fn order(&self, domains: &Domains) -> Vec<(NodeId, NodeId)> {
        let is_in = |node| domains.node(node) == Presence::In;
        let visited = self.order_if_visited.iter().filter(|&&(a, b)| is_in(a) && is_in(b));
        sorted(self.order.iter().chain(visited).copied())
    }
}
