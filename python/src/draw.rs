//! Pictures.

use pyo3::prelude::*;
use unprune::NodeId;
use unprune::draw::Picture;
use unprune::io::{self, Axes, Point, format_cost};

use crate::errors::{ArgumentError, guarded};
use crate::graph::{Graph, edge_ids, node_ids};

#[pyclass(frozen, module = "unprune._native")]
pub struct Positions(pub io::Positions);

#[pymethods]
impl Positions {
    #[new]
    fn new(points: Vec<Option<Point>>, are_degrees: bool) -> Self {
        Self(io::Positions::new(if are_degrees { Axes::Geographic } else { Axes::YUp }, points))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Marks {
    title: Option<String>,
    nodes_in: Vec<usize>,
    nodes_out: Vec<usize>,
    edges_in: Vec<usize>,
    edges_out: Vec<usize>,
    waypoints: Vec<usize>,
    route: Vec<usize>,
    route_start: Option<usize>,
}

#[pyfunction]
pub fn draw(
    py: Python<'_>,
    graph: &Graph,
    positions: Option<&Positions>,
    marks: Marks,
    as_dot: bool,
) -> PyResult<String> {
    let draw = || {
        let picture = Picture::new(&graph.0)
            .positions(positions.map(|it| &it.0))
            .weights(|weight| format_cost(weight.into()))
            .nodes_in(node_ids(marks.nodes_in))
            .nodes_out(node_ids(marks.nodes_out))
            .edges_in(edge_ids(marks.edges_in))
            .edges_out(edge_ids(marks.edges_out))
            .waypoints(node_ids(marks.waypoints))
            .route(edge_ids(marks.route));
        let picture = marks.title.as_deref().into_iter().fold(picture, Picture::title);
        let start = marks.route_start.map(NodeId::new);
        let picture = start.into_iter().fold(picture, Picture::route_start);
        let text = if as_dot { picture.to_dot() } else { picture.to_svg() };
        text.map_err(|error| ArgumentError::new_err(error.to_string()))
    };
    py.detach(|| guarded(draw))
}
