//! Pictures of a graph and of what is known about it, as SVG or DOT.
//!
//! A [`Picture`] is told which nodes and edges are in and which are out; the rest are open. On top
//! of that it can mark waypoints, cut nodes, bridges and a route. Each of these has a shape, a dash
//! or a width of its own, so colour is never needed to tell them apart.
//!
//! ```
//! use unprune::{EdgeId, Graph, draw::Picture};
//!
//! let graph = Graph::from_edges([("home", "shop", 5), ("home", "park", 2), ("park", "shop", 4)])?;
//! let svg = Picture::new(&graph)
//!     .waypoints([graph.node("shop")?])
//!     .edges_out([EdgeId::new(0)])
//!     .route([1, 2].map(EdgeId::new))
//!     .to_svg()?;
//! assert!(svg.contains(">park</text>"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dot;
mod geometry;
mod layout;
mod marks;
mod svg;
mod text;

use crate::io::Positions;
use crate::{EdgeId, Error, Graph, NodeId, Weight};
use marks::{EdgeMarks, NodeMarks, State};

/// Beyond this many edges, weights would hide more than they tell.
const MAX_WEIGHED_EDGES: usize = 100;

/// Why a picture could not be drawn.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DrawError {
    /// A node or edge was marked that the graph does not have.
    #[error(transparent)]
    Unknown(#[from] Error),
    /// The graph has no positions, and is too large to be laid out.
    #[error("a graph of more than {limit} nodes needs positions to be drawn; give --coords")]
    NeedsPositions {
        /// The most nodes that can be laid out.
        limit: usize,
    },
}

/// What to draw. Each method adds to the picture; of in and out, the last said holds.
#[derive(Clone, Debug)]
#[must_use]
pub struct Picture<'a> {
    graph: &'a Graph,
    positions: Option<&'a Positions>,
    nodes: Vec<NodeMarks>,
    edges: Vec<EdgeMarks>,
    route: Vec<EdgeId>,
    route_start: Option<NodeId>,
    title: Option<String>,
    weight_text: Option<fn(Weight) -> String>,
    /// The first id that the graph does not have.
    fault: Option<Error>,
}

impl<'a> Picture<'a> {
    /// A picture of `graph` with everything open.
    pub fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            positions: None,
            nodes: vec![NodeMarks::default(); graph.node_count()],
            edges: vec![EdgeMarks::default(); graph.edge_count()],
            route: Vec::new(),
            route_start: None,
            title: None,
            weight_text: None,
            fault: None,
        }
    }

    /// Puts the nodes at these positions. One that has none goes near its neighbours, and with
    /// `None` the whole graph is laid out.
    pub fn positions(self, positions: Option<&'a Positions>) -> Self {
        Self { positions, ..self }
    }

    /// Writes a line of text above the picture.
    pub fn title(self, title: &str) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Labels the edges of a small graph with their weights, as `text` writes them, unless all
    /// are the same. For a graph
    /// from a file that is `|weight| unprune::io::format_cost(weight.into())`.
    pub fn weights(self, text: fn(Weight) -> String) -> Self {
        Self { weight_text: Some(text), ..self }
    }

    /// Marks nodes as in: filled.
    pub fn nodes_in(self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.mark_nodes(nodes, |marks| marks.state = State::In)
    }

    /// Marks nodes as out: crossed out.
    pub fn nodes_out(self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.mark_nodes(nodes, |marks| marks.state = State::Out)
    }

    /// Marks nodes as waypoints: framed by a square, and named even on a large map.
    pub fn waypoints(self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.mark_nodes(nodes, |marks| marks.is_waypoint = true)
    }

    /// Marks nodes as cut nodes: framed by a diamond.
    pub fn cut_nodes(self, nodes: impl IntoIterator<Item = NodeId>) -> Self {
        self.mark_nodes(nodes, |marks| marks.is_cut = true)
    }

    /// Marks edges as in: thick.
    pub fn edges_in(self, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        self.mark_edges(edges, |marks| marks.state = State::In)
    }

    /// Marks edges as out: dashed.
    pub fn edges_out(self, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        self.mark_edges(edges, |marks| marks.state = State::Out)
    }

    /// Marks edges as bridges: a double line.
    pub fn bridges(self, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        self.mark_edges(edges, |marks| marks.is_bridge = true)
    }

    /// Marks the edges of a route, or of any other solution, with a wide band. Give those of a
    /// path or a cycle in travel order.
    pub fn route(mut self, edges: impl IntoIterator<Item = EdgeId>) -> Self {
        let edges: Vec<_> = edges.into_iter().collect();
        self.route.extend(&edges);
        self.mark_edges(edges, |marks| marks.is_on_route = true)
    }

    /// Says where the route starts. Two-way edges alone may leave that open, as one taken out and
    /// back does.
    pub fn route_start(self, node: NodeId) -> Self {
        Self { route_start: Some(node), ..self }
    }

    /// The picture as a self-contained SVG document with a legend. A small graph becomes a diagram
    /// with names and arrows, and a large one a map.
    pub fn to_svg(&self) -> Result<String, DrawError> {
        self.check()?;
        svg::render(self)
    }

    /// The picture in the language of Graphviz. Positions are written for `neato -n`.
    pub fn to_dot(&self) -> Result<String, DrawError> {
        self.check()?;
        Ok(dot::render(self))
    }

    /// Where every node and bend goes, for drawing the graph by other means. The proportions are
    /// true, y grows downward, and the unit is that of the given positions' y, if there are any.
    pub fn layout(&self) -> Result<Positions, DrawError> {
        Ok(layout::Layout::new(self)?.into_positions(self.graph))
    }

    fn check(&self) -> Result<(), Error> {
        self.fault.clone().map_or(Ok(()), Err)
    }

    fn mark_nodes(
        mut self,
        ids: impl IntoIterator<Item = NodeId>,
        mark: fn(&mut NodeMarks),
    ) -> Self {
        for node in ids {
            match self.nodes.get_mut(node.index()) {
                Some(marks) => mark(marks),
                None => self.fault = self.fault.or(Some(Error::UnknownNode(node))),
            }
        }
        self
    }

    fn mark_edges(
        mut self,
        ids: impl IntoIterator<Item = EdgeId>,
        mark: fn(&mut EdgeMarks),
    ) -> Self {
        for edge in ids {
            match self.edges.get_mut(edge.index()) {
                Some(marks) => mark(marks),
                None => self.fault = self.fault.or(Some(Error::UnknownEdge(edge))),
            }
        }
        self
    }

    /// How to write weights, if they are to be shown. They tell nothing if they are all the same.
    fn shown_weights(&self) -> Option<fn(Weight) -> String> {
        let weights = || self.graph.edges().map(|edge| edge.weight);
        let tell = weights().len() <= MAX_WEIGHED_EDGES && weights().min() != weights().max();
        self.weight_text.filter(|_| tell)
    }

    /// The nodes of the route in travel order, if it is one walk.
    fn route_nodes(&self) -> Option<Vec<NodeId>> {
        let follow = |start| {
            self.route.iter().try_fold(vec![start], |mut nodes, &edge| {
                let at = nodes[nodes.len() - 1];
                nodes.push(self.graph.arcs(edge).find(|&(tail, _)| tail == at)?.1);
                Some(nodes)
            })
        };
        let ends = self.graph.arcs(*self.route.first()?).map(|(tail, _)| tail);
        self.route_start.into_iter().chain(ends).find_map(follow)
    }

    /// The edges of the route, each with whether it is taken from its head to its tail. A two-way
    /// edge has a direction only in a walk, and is otherwise left out.
    fn route_arcs(&self) -> Vec<(EdgeId, bool)> {
        let nodes = self.route_nodes();
        let arc = |(place, &edge): (usize, &EdgeId)| match &nodes {
            Some(nodes) => Some((edge, nodes[place] != self.graph.ends(edge).0)),
            None => (!self.graph.is_two_way(edge)).then_some((edge, false)),
        };
        self.route.iter().enumerate().filter_map(arc).collect()
    }
}
