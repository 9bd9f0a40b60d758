//! Whether a whole subgraph meets the statements, straight from their definitions and at a cost
//! that follows its own size.

use std::cell::{OnceCell, RefCell};

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::model::Model;
use crate::disjoint_sets::DisjointSets;
use crate::error::Error;
use crate::graph::{EdgeId, Graph, NodeId, Sum};
use crate::kernel::{Deadline, Fact, GraphBounds, Sides, Statement, Term, Version};

/// With so many edges, one statement takes long enough to check for a look at the clock.
const LARGE: usize = 10_000;

/// Nodes and edges, without repeats. The ends of the edges are among the nodes.
pub(super) struct Subgraph<'a> {
    graph: &'a Graph,
    nodes: &'a [NodeId],
    edges: &'a [EdgeId],
    index: OnceCell<Index>,
    /// The places of the nodes that some nodes reach.
    reached: RefCell<FxHashMap<NodeId, FixedBitSet>>,
}

struct Index {
    /// Where each node stands in the list.
    places: FxHashMap<NodeId, usize>,
    /// The arcs by the place of their tail, each with the place of its head.
    rows: Vec<(usize, EdgeId, usize)>,
}

impl Index {
    fn row(&self, place: usize) -> impl Iterator<Item = (EdgeId, usize)> {
        let rest = &self.rows[self.rows.partition_point(|row| row.0 < place)..];
        rest.iter().take_while(move |row| row.0 == place).map(|&(_, edge, head)| (edge, head))
    }
}

impl Model {
    /// Whether `subgraph`, which has nothing that is out in `version`, is a solution. `None` if it
    /// takes all the propagators to tell. The statements that are `known` to hold are not checked.
    pub(super) fn check(
        &self,
        version: &Version,
        subgraph: &Subgraph,
        known: impl Fn(&Statement) -> bool,
        deadline: Deadline,
    ) -> Result<Option<bool>, Error> {
        let mut is_certain = !self.has_variables && !self.is_opaque;
        let is_large = subgraph.edges.len() >= LARGE;
        for statement in self.statements().filter(|statement| !known(statement)) {
            let verdict = subgraph.meets(statement);
            if is_large {
                deadline.check()?;
            }
            match verdict {
                Some(false) => return Ok(Some(false)),
                verdict => is_certain &= verdict.is_some(),
            }
        }
        if !is_certain || self.silent.is_empty() {
            return Ok(is_certain.then_some(true));
        }
        let mut domains = version.domains().clone();
        domains.bounds = subgraph.bounds();
        Ok(Some(version.objector(&self.silent, domains, deadline)?.is_none()))
    }

    /// The nodes and edges of a solution: in travel order if it is a path or cycle.
    pub(super) fn arranged(&self, subgraph: &Subgraph) -> (Vec<NodeId>, Vec<EdgeId>) {
        let start = self.route().map(|route| route.start);
        let start = start.or(subgraph.nodes.first().copied().filter(|_| self.is_cycle));
        match start.and_then(|start| Some((start, subgraph.trail_from(start)?.0))) {
            Some((start, edges)) => (nodes_along(subgraph.graph, start, &edges), edges),
            None => (subgraph.nodes.into(), subgraph.edges.into()),
        }
    }
}

impl<'a> Subgraph<'a> {
    pub(super) fn new(graph: &'a Graph, nodes: &'a [NodeId], edges: &'a [EdgeId]) -> Self {
        let (index, reached) = Default::default();
        Self { graph, nodes, edges, index, reached }
    }

    /// It is in, and all else is out.
    pub(super) fn bounds(&self) -> GraphBounds {
        let (nodes, edges) = (self.nodes.iter(), self.edges.iter());
        GraphBounds {
            nodes: Sides::exactly(nodes.map(|node| node.index()), self.graph.node_count()),
            edges: Sides::exactly(edges.map(|edge| edge.index()), self.graph.edge_count()),
        }
    }

    /// `None` if that takes the value of a variable, or more than a look.
    fn meets(&self, statement: &Statement) -> Option<bool> {
        let (node_count, edge_count) = (self.nodes.len(), self.edges.len());
        let ends_at = |start, goal| self.trail_from(start).is_some_and(|(_, end)| end == goal);
        Some(match *statement {
            Statement::Holds(ref facts) => !self.has_one(facts, false)?,
            Statement::Clause(ref facts) => self.has_one(facts, true)?,
            Statement::Equivalent(ref pair) => self.holds(pair[0])? == self.holds(pair[1])?,
            Statement::Linear(ref row) => {
                !row.condition.map_or(Some(true), |condition| self.holds(condition))?
                    || row.allowed.contains(self.sum(&row.terms)?)
            }
            Statement::Total(column, ref allowed) => {
                allowed.contains(self.value(Term::Total(column))?)
            }
            Statement::Spanning => node_count == self.graph.node_count(),
            Statement::Reach(from, to) => self.reaches(from, to),
            Statement::Unreach { from, to, avoiding: None } => !self.reaches(from, to),
            Statement::Unreach { from, to, avoiding } => {
                !self.is_among(&self.flood(from, avoiding), to)
            }
            Statement::Path(from, to) if from == to => self.nodes == [from] && edge_count == 0,
            Statement::Path(from, to) => edge_count + 1 == node_count && ends_at(from, to),
            Statement::Cycle(through) => {
                let start = through.or(self.nodes.first().copied());
                edge_count == node_count && start.is_some_and(|start| ends_at(start, start))
            }
            Statement::Connected => self.is_connected(),
            Statement::Tree => edge_count + 1 == node_count.max(1) && self.is_connected(),
            Statement::Region(ref members) => {
                let mut inside = FxHashSet::default();
                for &(node, fact) in members.iter() {
                    inside.extend(self.holds(fact)?.then_some(node));
                }
                is_one_piece(self.graph, inside)
            }
            _ => return None,
        })
    }

    /// Whether one of the facts has this truth.
    fn has_one(&self, facts: &[Fact], truth: bool) -> Option<bool> {
        let mut is_certain = true;
        for &fact in facts {
            match self.holds(fact) {
                Some(holds) if holds == truth => return Some(true),
                holds => is_certain &= holds.is_some(),
            }
        }
        is_certain.then_some(false)
    }

    fn holds(&self, fact: Fact) -> Option<bool> {
        Some(match fact {
            Fact::NodeIn(node) => self.index().places.contains_key(&node),
            Fact::EdgeIn(edge) => self.has_edge(edge),
            Fact::NodeOut(_) | Fact::EdgeOut(_) => !self.holds(fact.opposite()?)?,
            _ => return None,
        })
    }

    fn value(&self, term: Term) -> Option<Sum> {
        let (nodes, edges) = (self.nodes.iter().copied(), self.edges.iter().copied());
        Some(match term {
            Term::Fact(fact) => self.holds(fact)?.into(),
            Term::Int(_) | Term::Size(_) => return None,
            Term::Total(column) => self.graph.known_values(column).sum(nodes, edges),
        })
    }

    fn sum(&self, terms: &[(Sum, Term)]) -> Option<Sum> {
        terms.iter().try_fold(0, |sum: Sum, &(factor, term)| {
            sum.checked_add(factor.checked_mul(self.value(term)?)?)
        })
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let places: FxHashMap<_, _> = self.nodes.iter().copied().zip(0..).collect();
            let mut rows = Vec::with_capacity(self.edges.len());
            for &edge in self.edges {
                let arcs = self.graph.arcs(edge);
                rows.extend(arcs.map(|(tail, head)| (places[&tail], edge, places[&head])));
            }
            rows.sort_unstable();
            Index { places, rows }
        })
    }

    fn has_edge(&self, edge: EdgeId) -> bool {
        let Index { places, rows } = self.index();
        places.get(&self.graph.ends(edge).0).is_some_and(|&tail| {
            rows.binary_search_by_key(&(tail, edge), |row| (row.0, row.1)).is_ok()
        })
    }

    fn is_among(&self, places: &FixedBitSet, node: NodeId) -> bool {
        self.index().places.get(&node).is_some_and(|&place| places.contains(place))
    }

    /// A way from `start` over all the edges that enters no node twice, and where it ends.
    fn trail_from(&self, start: NodeId) -> Option<(Vec<EdgeId>, NodeId)> {
        let (index, first) = (self.index(), *self.index().places.get(&start)?);
        let trail = |step: (EdgeId, usize)| {
            let mut entered = FixedBitSet::with_capacity(self.nodes.len());
            let onward = |&(edge, place): &(EdgeId, usize)| {
                index.row(place).find(|next| next.0 != edge).filter(|_| place != first)
            };
            let steps = std::iter::successors(Some(step), onward);
            let steps = Vec::from_iter(steps.take_while(|&(_, place)| !entered.put(place)));
            let end = self.nodes[steps.last()?.1];
            (steps.len() == self.edges.len()).then(|| (steps.iter().map(|it| it.0).collect(), end))
        };
        // A cycle may begin with a two-way edge and yet have only one direction.
        let lone_node = self.edges.is_empty().then(|| (Vec::new(), start));
        lone_node.or_else(|| index.row(first).take(2).find_map(trail))
    }

    fn is_connected(&self) -> bool {
        let Index { rows, .. } = self.index();
        let mut pieces = DisjointSets::new(self.nodes.len());
        let joins = rows.iter().filter(|&&(tail, _, head)| pieces.join(tail, head)).count();
        joins + 1 >= self.nodes.len()
    }

    fn reaches(&self, from: NodeId, to: NodeId) -> bool {
        let mut reached = self.reached.borrow_mut();
        self.is_among(reached.entry(from).or_insert_with(|| self.flood(from, None)), to)
    }

    /// The places of the nodes that `from` reaches without touching `avoided`.
    fn flood(&self, from: NodeId, avoided: Option<NodeId>) -> FixedBitSet {
        let (index, mut reached) = (self.index(), FixedBitSet::with_capacity(self.nodes.len()));
        let mut stack = Vec::from_iter(index.places.get(&from).copied());
        while let Some(place) = stack.pop() {
            if Some(self.nodes[place]) != avoided && !reached.put(place) {
                stack.extend(index.row(place).map(|(_, head)| head));
            }
        }
        reached
    }
}

/// Whether the graph's edges join all these nodes among themselves, directions aside.
fn is_one_piece(graph: &Graph, mut nodes: FxHashSet<NodeId>) -> bool {
    let mut stack = Vec::from_iter(nodes.iter().next().copied());
    while let Some(node) = stack.pop() {
        if nodes.remove(&node) {
            let onward = graph.incident(node).filter(|it| nodes.contains(&it.1));
            stack.extend(onward.map(|(_, next)| next));
        }
    }
    nodes.is_empty()
}

/// The nodes of a path or cycle, each once.
pub(super) fn nodes_along(graph: &Graph, start: NodeId, edges: &[EdgeId]) -> Vec<NodeId> {
    let mut nodes = Vec::with_capacity(edges.len() + 1);
    nodes.push(start);
    if graph.has_two_way_edges() {
        edges.iter().for_each(|&edge| nodes.push(graph.other_end(edge, nodes[nodes.len() - 1])));
    } else {
        // No step waits for the one before it, which makes a long route faster to write out.
        nodes.extend(edges.iter().map(|&edge| graph.ends(edge).1));
    }
    nodes.pop_if(|last| *last == start && !edges.is_empty());
    nodes
}
