//! Whether a whole subgraph meets the constraints, at a cost that follows its own size.

use std::cell::{OnceCell, RefCell};

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::model::Model;
use crate::constraints::Rule;
use crate::error::Error;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{GraphBounds, Sides, Version};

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
    /// The edges by the place of their tail, each with the place of its head.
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
    /// takes all the propagators to tell. The rules that are `known` to hold are not checked.
    pub(super) fn check(
        &self,
        version: &Version,
        subgraph: &Subgraph,
        known: impl Fn(&Rule) -> bool,
    ) -> Result<Option<bool>, Error> {
        if !self.rules().all(|rule| known(rule) || subgraph.meets(rule)) {
            return Ok(Some(false));
        }
        match self.propagators.as_deref() {
            None => Ok(None),
            Some([]) => Ok(Some(true)),
            Some(propagators) => version.accepts(propagators, subgraph.bounds()),
        }
    }
}

impl<'a> Subgraph<'a> {
    pub(super) fn new(graph: &'a Graph, nodes: &'a [NodeId], edges: &'a [EdgeId]) -> Self {
        Self { graph, nodes, edges, index: OnceCell::new(), reached: RefCell::default() }
    }

    /// It is in, and all else is out.
    pub(super) fn bounds(&self) -> GraphBounds {
        let (nodes, edges) = (self.nodes.iter(), self.edges.iter());
        GraphBounds {
            nodes: Sides::exactly(nodes.map(|node| node.index()), self.graph.node_count()),
            edges: Sides::exactly(edges.map(|edge| edge.index()), self.graph.edge_count()),
        }
    }

    /// The nodes and edges of what is a path or cycle from `start`, in travel order.
    pub(super) fn in_travel_order(&self, start: NodeId) -> (Vec<NodeId>, Vec<EdgeId>) {
        let index = self.index();
        let first = index.places.get(&start).and_then(|&place| index.row(place).next());
        let steps = std::iter::successors(first, |&(_, head)| index.row(head).next());
        let edges: Vec<_> = steps.take(self.edges.len()).map(|(edge, _)| edge).collect();
        (nodes_along(self.graph, start, &edges), edges)
    }

    fn meets(&self, rule: &Rule) -> bool {
        let (node_count, edge_count) = (self.nodes.len(), self.edges.len());
        match *rule {
            Rule::RequireNodes(ref nodes) => nodes.iter().all(|&node| self.has(node)),
            Rule::RequireEdge(edge) => self.leaving(self.graph.ends(edge).0).any(|own| own == edge),
            Rule::RequireAll => node_count == self.graph.node_count(),
            Rule::Source(node) => self.has(node),
            Rule::Reach(from, to) => self.reaches(from, to),
            Rule::Unreach(from, to) => !self.reaches(from, to),
            Rule::Before(first, second) => {
                self.reaches(first, second) && !self.reaches(second, first)
            }
            Rule::Via(from, through, to) => {
                self.reaches(from, to) && !self.holds(&self.flood(from, Some(through)), to)
            }
            Rule::Path(from, to) => {
                let ends_there = self.has(to) && self.leaving(to).next().is_none();
                edge_count + 1 == node_count && ends_there && self.is_one_chain(from)
            }
            Rule::Cycle(through) => {
                let returns = self.edges.iter().any(|&edge| self.graph.ends(edge).1 == through);
                edge_count == node_count && returns && self.is_one_chain(through)
            }
            Rule::Budget(_) | Rule::Total(_) => rule.total_limit().is_some_and(|limit| {
                let (nodes, edges) = (self.nodes.iter().copied(), self.edges.iter().copied());
                limit.allows(self.graph.known_values(limit.column).sum(nodes, edges))
            }),
            // They only put things out.
            Rule::ForbidNodes(_)
            | Rule::ForbidEdge(_)
            | Rule::ForbidEdges(..)
            | Rule::ForbidLink(..) => true,
        }
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let places: FxHashMap<_, _> = self.nodes.iter().copied().zip(0..).collect();
            let row = |&edge| {
                let (tail, head) = self.graph.ends(edge);
                (places[&tail], edge, places[&head])
            };
            let mut rows: Vec<_> = self.edges.iter().map(row).collect();
            rows.sort_unstable();
            Index { places, rows }
        })
    }

    fn has(&self, node: NodeId) -> bool {
        self.index().places.contains_key(&node)
    }

    fn holds(&self, places: &FixedBitSet, node: NodeId) -> bool {
        self.index().places.get(&node).is_some_and(|&place| places.contains(place))
    }

    fn leaving(&self, node: NodeId) -> impl Iterator<Item = EdgeId> {
        let index = self.index();
        index.places.get(&node).into_iter().flat_map(|&place| index.row(place)).map(|step| step.0)
    }

    /// Whether no node has two edges out, and `start` reaches all.
    fn is_one_chain(&self, start: NodeId) -> bool {
        self.index().rows.windows(2).all(|pair| pair[0].0 != pair[1].0)
            && self.flood(start, None).count_ones(..) == self.nodes.len()
    }

    fn reaches(&self, from: NodeId, to: NodeId) -> bool {
        let mut reached = self.reached.borrow_mut();
        self.holds(reached.entry(from).or_insert_with(|| self.flood(from, None)), to)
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

/// The nodes of a path or cycle, each once.
pub(super) fn nodes_along(graph: &Graph, start: NodeId, edges: &[EdgeId]) -> Vec<NodeId> {
    let heads = edges.iter().map(|&edge| graph.ends(edge).1);
    let mut nodes: Vec<_> = std::iter::once(start).chain(heads).collect();
    nodes.pop_if(|last| *last == start && !edges.is_empty());
    nodes
}
