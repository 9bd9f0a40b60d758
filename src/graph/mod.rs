//! A multigraph of one-way and two-way edges that is cheap to clone and to edit.
//!
//! An *arc* is an edge taken in one direction. A two-way edge is two arcs with one id, so it is in
//! both rows of both its ends, and the id alone does not say which way a walk took it.

mod adjacency;
mod attributes;
mod builder;
mod columns;
mod names;
#[cfg(feature = "petgraph")]
mod petgraph;
mod reweighted;
#[cfg(test)]
pub(crate) mod testing;
mod undirected;

use std::borrow::Cow;
use std::fmt;
use std::sync::{Arc, OnceLock};

pub(crate) use adjacency::{Adjacency, Numbered};
use attributes::Attributes;
pub use builder::GraphBuilder;
pub use columns::{Column, Sum, Value, Values};
use fixedbitset::FixedBitSet;
use names::Names;

use crate::error::Error;
pub(crate) use crate::ids::Direction;
pub use crate::ids::{AttributeId, EdgeId, Item, NodeId};
use crate::persistent::{Bits, Map, Paged};

/// The weight of one edge.
pub type Weight = u64;

/// A sum of weights. It is wide enough for all the edges of any graph.
pub type Cost = u128;

/// An edge with its ends and weight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// Its index.
    pub id: EdgeId,
    /// The node that it leaves.
    pub tail: NodeId,
    /// The node that it enters.
    pub head: NodeId,
    /// What it costs to use.
    pub weight: Weight,
    /// Whether it can also be taken from `head` to `tail`.
    pub is_two_way: bool,
}

/// A multigraph with named nodes, weighted edges, and [attributes](Column) of both.
///
/// An edge is one-way, unless it was added as a [link](Self::add_link).
///
/// Cloning is O(1), and an edit copies only what it touches. Build large graphs with
/// [`GraphBuilder`] or [`Graph::from_edges`], which are more compact and faster to traverse than
/// a series of edits.
///
/// ```
/// let graph = unprune::Graph::from_edges([("home", "shop", 5), ("shop", "home", 6)])?;
/// let home = graph.node("home")?;
/// let (edge, next) = graph.out_edges(home).next().unwrap();
/// assert_eq!((&*graph.name(next), graph.edge(edge)?.weight), ("shop", 5));
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone)]
pub struct Graph {
    base: Arc<Base>,
    edits: Option<Arc<Edits>>,
    attributes: Arc<Attributes>,
}

/// The graph as it was built, in flat arrays.
struct Base {
    names: Names,
    ends: Vec<(NodeId, NodeId)>,
    weights: Vec<Weight>,
    /// The two-way edges. It ends with the last of them.
    two_way: FixedBitSet,
    outgoing: Adjacency,
    incoming: Adjacency,
    /// The weights again, in the order of `incoming`. That halves the time of a search backward.
    incoming_weights: Vec<Weight>,
    /// What [`Graph::undirected`] gives, once it has been asked.
    undirected: OnceLock<Option<Graph>>,
}

/// A node's whole row of edges, once an edit has added to it.
type Row = Option<Arc<[(EdgeId, NodeId)]>>;

/// What has changed since, in persistent collections.
#[derive(Clone, Default)]
struct Edits {
    names: Map<NodeId, Arc<str>>,
    by_name: Map<Arc<str>, NodeId>,
    edge_count: usize,
    ends: Paged<Option<(NodeId, NodeId)>, 16>,
    weights: Paged<Option<Weight>, 16>,
    two_way: Bits,
    /// The nodes with an edge into them that was added or reweighted.
    heads: Bits,
    /// Indexed by [`Direction`].
    rows: [Paged<Row, 8>; 2],
    /// The rows of [`Graph::undirected`].
    incident: Paged<Row, 8>,
    /// That graph itself, if it has been asked for since the last edit.
    undirected: OnceLock<Option<Graph>>,
}

impl Edits {
    /// Kept out of line, so that [`Graph::row`] is small enough to be inlined in searches.
    #[inline(never)]
    fn row(&self, node: NodeId, direction: Direction) -> Option<&[(EdgeId, NodeId)]> {
        self.rows[direction as usize].get(node.index()).as_deref()
    }
}

#[inline]
fn arcs_of(
    (tail, head): (NodeId, NodeId),
    is_two_way: bool,
) -> impl Iterator<Item = (NodeId, NodeId)> + Clone {
    [(tail, head), (head, tail)].into_iter().take(1 + usize::from(is_two_way && tail != head))
}

fn check_room(what: &'static str, count: usize) -> Result<(), Error> {
    let limit = Graph::MAX_SIZE;
    if count > limit { Err(Error::TooLarge { what, limit }) } else { Ok(()) }
}

impl Graph {
    /// The most nodes, and the most edges, that a graph can have.
    pub const MAX_SIZE: usize = 1 << 30;

    /// The graph with no nodes.
    pub fn new() -> Self {
        GraphBuilder::new().build()
    }

    /// The graph of these `(tail, head, weight)` edges. Nodes are named as they display.
    pub fn from_edges<N: fmt::Display>(
        edges: impl IntoIterator<Item = (N, N, Weight)>,
    ) -> Result<Self, Error> {
        let mut builder = GraphBuilder::new();
        for (tail, head, weight) in edges {
            let (tail, head) = (builder.node(&tail.to_string())?, builder.node(&head.to_string())?);
            builder.add_edge(tail, head, weight)?;
        }
        Ok(builder.build())
    }

    /// How many nodes there are.
    pub fn node_count(&self) -> usize {
        self.base.names.len() + self.edits.as_ref().map_or(0, |edits| edits.names.len())
    }

    /// How many edges there are.
    pub fn edge_count(&self) -> usize {
        self.base.ends.len() + self.edits.as_ref().map_or(0, |edits| edits.edge_count)
    }

    /// Every node, in order.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.node_count()).map(NodeId::new)
    }

    /// Every edge, in order.
    pub fn edges(&self) -> impl ExactSizeIterator<Item = Edge> {
        self.edge_ids().map(|id| self.known_edge(id))
    }

    /// The node with this name.
    pub fn node(&self, name: &str) -> Result<NodeId, Error> {
        let added = || self.edits.as_ref()?.by_name.get(name).copied();
        self.base.names.find(name).or_else(added).ok_or_else(|| Error::UnknownName(name.into()))
    }

    /// The name of a node; `#` and its index if the graph has no such node.
    pub fn name(&self, node: NodeId) -> Cow<'_, str> {
        let added = || Some(Cow::Borrowed(&**self.edits.as_ref()?.names.get(&node)?));
        let unknown = || format!("#{}", node.index()).into();
        self.base.names.get(node).or_else(added).unwrap_or_else(unknown)
    }

    /// The ends and weight of an edge.
    pub fn edge(&self, id: EdgeId) -> Result<Edge, Error> {
        self.check_edge(id).map(|()| self.known_edge(id))
    }

    /// The edges that lead away from `node`, in order, each with its other end.
    pub fn out_edges(&self, node: NodeId) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> {
        self.row(node, Direction::Forward).iter().copied()
    }

    /// The edges that lead to `node`, in order, each with its other end.
    pub fn in_edges(&self, node: NodeId) -> impl ExactSizeIterator<Item = (EdgeId, NodeId)> {
        self.row(node, Direction::Backward).iter().copied()
    }

    /// The edges that lead from `tail` to `head`, in order. A two-way edge does so from either end.
    pub fn edges_between(&self, tail: NodeId, head: NodeId) -> impl Iterator<Item = EdgeId> {
        self.out_edges(tail).filter(move |&(_, other)| other == head).map(|(edge, _)| edge)
    }

    /// Adds a node with a new name.
    pub fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        if self.node(name).is_ok() {
            return Err(Error::DuplicateName(name.into()));
        }
        check_room("nodes", self.node_count() + 1)?;
        let (node, name) = (NodeId::new(self.node_count()), Arc::<str>::from(name));
        let edits = self.edits_mut();
        edits.names.insert(node, name.clone());
        edits.by_name.insert(name, node);
        Ok(node)
    }

    /// Adds a one-way edge, at a cost that follows the degrees of its ends.
    pub fn add_edge(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.add(tail, head, weight, false)
    }

    /// Adds a two-way edge: one edge, with one id and one weight, that can be taken either way.
    pub fn add_link(
        &mut self,
        one: NodeId,
        other: NodeId,
        weight: Weight,
    ) -> Result<EdgeId, Error> {
        self.add(one, other, weight, true)
    }

    pub(crate) fn add(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
        is_two_way: bool,
    ) -> Result<EdgeId, Error> {
        self.check_node(tail.max(head))?;
        check_room("edges", self.edge_count() + 1)?;
        let edge = EdgeId::new(self.edge_count());
        for (near, far) in arcs_of((tail, head), true) {
            let mut row: Vec<_> = self.incident(near).chain([(edge, far)]).collect();
            row.sort_unstable();
            *self.edits_mut().incident.get_mut(near.index()) = Some(row.into());
        }
        for (from, to) in arcs_of((tail, head), is_two_way) {
            for direction in [Direction::Forward, Direction::Backward] {
                let (near, far) = direction.orient(from, to);
                let row = self.row(near, direction).iter().copied().chain([(edge, far)]).collect();
                *self.edits_mut().rows[direction as usize].get_mut(near.index()) = Some(row);
            }
        }
        let edits = self.edits_mut();
        edits.edge_count += 1;
        edits.two_way.set(edge.index(), is_two_way);
        *edits.ends.get_mut(edge.index()) = Some((tail, head));
        self.set_weight(edge, weight).map(|()| edge)
    }

    /// Changes the weight of an edge.
    pub fn set_weight(&mut self, edge: EdgeId, weight: Weight) -> Result<(), Error> {
        self.check_edge(edge)?;
        let (arcs, edits) = (self.arcs(edge), self.edits_mut());
        for (_, head) in arcs {
            edits.heads.set(head.index(), true);
        }
        *edits.weights.get_mut(edge.index()) = Some(weight);
        Ok(())
    }

    fn edits_mut(&mut self) -> &mut Edits {
        let edits = Arc::make_mut(self.edits.get_or_insert_default());
        edits.undirected.take();
        edits
    }

    pub(crate) fn check_node(&self, node: NodeId) -> Result<(), Error> {
        if node.index() < self.node_count() { Ok(()) } else { Err(Error::UnknownNode(node)) }
    }

    pub(crate) fn check_edge(&self, edge: EdgeId) -> Result<(), Error> {
        if edge.index() < self.edge_count() { Ok(()) } else { Err(Error::UnknownEdge(edge)) }
    }

    pub(crate) fn edge_ids(&self) -> impl ExactSizeIterator<Item = EdgeId> + use<> {
        (0..self.edge_count()).map(EdgeId::new)
    }

    fn known_edge(&self, id: EdgeId) -> Edge {
        let (tail, head) = self.ends(id);
        Edge { id, tail, head, weight: self.weight(id), is_two_way: self.is_two_way(id) }
    }

    /// The edges that lead on from `node` in `direction`, each with its other end.
    #[inline]
    pub(crate) fn row(&self, node: NodeId, direction: Direction) -> &[(EdgeId, NodeId)] {
        if let Some(edits) = &self.edits
            && let Some(row) = edits.row(node, direction)
        {
            return row;
        }
        match direction {
            Direction::Forward => self.base.outgoing.at(node),
            Direction::Backward => self.base.incoming.at(node),
        }
    }

    /// The weights of the backward [`row`](Self::row) of `node`, unless an edit has touched it.
    #[inline]
    pub(crate) fn weights_into(&self, node: NodeId) -> Option<&[Weight]> {
        let is_edited = self.edits.as_ref().is_some_and(|edits| edits.heads.contains(node.index()));
        (!is_edited).then(|| &self.base.incoming_weights[self.base.incoming.span(node)])
    }

    /// The tail and head of an edge that the graph has.
    #[inline]
    pub(crate) fn ends(&self, edge: EdgeId) -> (NodeId, NodeId) {
        let added = || *self.edits.as_ref()?.ends.get(edge.index());
        let built = self.base.ends.get(edge.index()).copied();
        built.or_else(added).expect("edge ids are checked where they enter the library")
    }

    /// Whether an edge can be taken either way.
    #[inline]
    pub(crate) fn is_two_way(&self, edge: EdgeId) -> bool {
        self.base.two_way.contains(edge.index())
            || self.edits.as_ref().is_some_and(|edits| edits.two_way.contains(edge.index()))
    }

    /// Whether any edge can be taken either way.
    pub fn has_two_way_edges(&self) -> bool {
        !self.base.two_way.is_empty()
            || self.edits.as_ref().is_some_and(|edits| edits.two_way.len() > 0)
    }

    /// The tail and head of each arc of an edge: as it was added, and then back if it is two-way.
    /// A self-loop is one arc.
    #[inline]
    pub(crate) fn arcs(
        &self,
        edge: EdgeId,
    ) -> impl Iterator<Item = (NodeId, NodeId)> + Clone + use<> {
        arcs_of(self.ends(edge), self.is_two_way(edge))
    }

    /// Where each arc of an edge starts and ends when followed in `direction`.
    #[inline]
    pub(crate) fn arcs_along(
        &self,
        edge: EdgeId,
        direction: Direction,
    ) -> impl Iterator<Item = (NodeId, NodeId)> + use<> {
        arcs_of(self.ends_along(edge, direction), self.is_two_way(edge))
    }

    /// The end of an edge that is not `near`, which has to be one of its ends.
    #[inline]
    pub(crate) fn other_end(&self, edge: EdgeId, near: NodeId) -> NodeId {
        let (tail, head) = self.ends(edge);
        if tail == near { head } else { tail }
    }

    /// Every edge at `node` once, directions aside, with its other end.
    pub(crate) fn incident(&self, node: NodeId) -> impl Iterator<Item = (EdgeId, NodeId)> {
        let only_enters = move |&(edge, tail): &_| tail != node && !self.is_two_way(edge);
        self.out_edges(node).chain(self.in_edges(node).filter(only_enters))
    }

    /// Where an edge starts and ends when followed in `direction`.
    #[inline]
    pub(crate) fn ends_along(&self, edge: EdgeId, direction: Direction) -> (NodeId, NodeId) {
        let (tail, head) = self.ends(edge);
        direction.orient(tail, head)
    }

    /// The weight of an edge that the graph has.
    #[inline]
    pub(crate) fn weight(&self, edge: EdgeId) -> Weight {
        let edited = self.edits.as_ref().and_then(|edits| *edits.weights.get(edge.index()));
        edited.unwrap_or_else(|| self.base.weights[edge.index()])
    }

    /// The edges that were added or reweighted in one of two versions of a graph and not alike in
    /// the other, or `None` if they are not versions of one graph.
    pub(crate) fn edited_edges(&self, other: &Self) -> Option<Vec<EdgeId>> {
        if !Arc::ptr_eq(&self.base, &other.base) {
            return None;
        }
        let none = Edits::default();
        let [a, b] = [self, other].map(|graph| graph.edits.as_deref().unwrap_or(&none));
        let mut edges = a.weights.differences(&b.weights);
        edges.extend(a.ends.differences(&b.ends));
        edges.extend(a.two_way.differences(&b.two_way));
        edges.sort_unstable();
        edges.dedup();
        Some(edges.into_iter().map(EdgeId::new).collect())
    }
}

impl Default for Graph {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Graph({} nodes, {} edges)", self.node_count(), self.edge_count())
    }
}
