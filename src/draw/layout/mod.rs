//! A place for every node, from the graph's positions or else from its shape.

mod automatic;
mod scaling;

use std::collections::VecDeque;

use fjadra::{Collide, SimulationBuilder};

use super::geometry::{Frame, Vector, median};
use super::{DrawError, Picture};
use crate::io::{Axes, Point, Positions};
use crate::{EdgeId, Graph, NodeId};

/// The most nodes that are laid out; the method takes a few hundred bytes for each.
const MAX_AUTOMATIC_NODES: usize = 2_000_000;

/// The places of the nodes, on a page with y downward.
pub(super) struct Layout<'a> {
    pub(super) places: Vec<Vector>,
    /// How many nodes had no position where others had one.
    pub(super) guessed: usize,
    given: Option<Projection<'a>>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(picture: &Picture<'a>) -> Result<Self, DrawError> {
        if let Some(layout) = Self::from_positions(picture) {
            return Ok(layout);
        }
        if picture.graph.node_count() > MAX_AUTOMATIC_NODES {
            return Err(DrawError::NeedsPositions { limit: MAX_AUTOMATIC_NODES });
        }
        Ok(Self { places: automatic::places(picture.graph), guessed: 0, given: None })
    }

    /// The layout by the picture's positions, unless those are all one point.
    pub(super) fn from_positions(picture: &Picture<'a>) -> Option<Self> {
        let (graph, positions) = (picture.graph, picture.positions?);
        let projection = Projection::new(graph, positions)?;
        let known: Vec<_> =
            graph.nodes().map(|node| Some(projection.apply(positions.get(node)?))).collect();
        let guessed = known.iter().filter(|place| place.is_none()).count();
        Some(Self { places: fill_gaps(graph, known), guessed, given: Some(projection) })
    }

    pub(super) fn at(&self, node: NodeId) -> Vector {
        self.places[node.index()]
    }

    /// The points that an edge passes between its ends.
    pub(super) fn course(&self, edge: EdgeId) -> impl Iterator<Item = Vector> {
        self.given.iter().flat_map(move |projection| {
            let points = projection.positions.course(edge).iter().map(|&p| projection.apply(p));
            // A course in other coordinates than the nodes' would wreck the picture.
            points.filter(|point| point.length() < 4.0 * projection.scale)
        })
    }

    pub(super) fn into_positions(mut self, graph: &Graph) -> Positions {
        self.scale(self.given.as_ref().map_or(1.0, |given| given.stretch.y.abs().recip()));
        let point = |at: Vector| [at.x, at.y];
        let courses = graph.edges().map(|it| (it.id, self.course(it.id).map(point).collect()));
        let courses = courses.filter(|(_, course): &(_, Vec<_>)| !course.is_empty()).collect();
        Positions::new(Axes::YDown, self.places.iter().map(|&at| Some(point(at))))
            .with_courses(courses)
    }

    /// Scales the layout so that its longer side is this long.
    pub(super) fn fit(&mut self, side: f64) {
        let now = Frame::around(self.places.iter().copied()).longer_side();
        self.scale(if now > 0.0 { side / now } else { 1.0 });
    }

    /// Scales a small layout so that a node is typically `spacing` from the nearest, but at most
    /// to `max_side`, then pushes apart any that are closer than `least`.
    pub(super) fn space_out(&mut self, spacing: f64, least: f64, max_side: f64) {
        self.fit(max_side);
        let nearest = |place: &Vector| {
            let distances = self.places.iter().map(|&other| (other - *place).length());
            distances.filter(|&distance| distance > 0.0).min_by(f64::total_cmp)
        };
        let typical = median(self.places.iter().filter_map(nearest).collect());
        self.scale(typical.map_or(1.0, |typical| (spacing / typical).min(1.0)));
        // The simulation cannot part nodes that coincide exactly.
        let nudged =
            self.places.iter().enumerate().map(|(n, &at)| at + Vector::scattered(n) * 0.01);
        let mut simulation = SimulationBuilder::new()
            .build(nudged.map(|place| [place.x, place.y]))
            .add_force("collide", Collide::new().radius(move |_| least / 2.0).strength(0.3));
        simulation.step();
        self.places = simulation.positions().map(|[x, y]| Vector::new(x, y)).collect();
    }

    fn scale(&mut self, factor: f64) {
        self.places.iter_mut().for_each(|place| *place = *place * factor);
        if let Some(projection) = &mut self.given {
            projection.scale *= factor;
        }
    }
}

/// From a file's coordinates to the page. At scale 1 the nodes span 1 and centre on the origin.
struct Projection<'a> {
    positions: &'a Positions,
    centre: Vector,
    stretch: Vector,
    scale: f64,
}

impl<'a> Projection<'a> {
    fn new(graph: &Graph, positions: &'a Positions) -> Option<Self> {
        let points = graph.nodes().filter_map(|node| positions.get(node));
        let frame = Frame::around(points.map(|[x, y]| Vector::new(x, y)));
        let centre = frame.low + frame.size() * 0.5;
        let stretch = match positions.axes() {
            Axes::YDown => Vector::new(1.0, 1.0),
            Axes::YUp => Vector::new(1.0, -1.0),
            // A degree of longitude shrinks with the cosine of the latitude.
            Axes::Geographic => Vector::new(centre.y.to_radians().cos().max(0.01), -1.0),
        };
        let span = (frame.size().x * stretch.x).max(frame.size().y);
        let stretch = stretch * span.recip();
        span.is_normal().then_some(Self { positions, centre, stretch, scale: 1.0 })
    }

    fn apply(&self, [x, y]: Point) -> Vector {
        let offset = Vector::new(x, y) - self.centre;
        Vector::new(offset.x * self.stretch.x, offset.y * self.stretch.y) * self.scale
    }
}

/// The other ends of the edges at `node`, whichever way they go.
fn neighbours(graph: &Graph, node: NodeId) -> impl Iterator<Item = NodeId> {
    graph.out_edges(node).chain(graph.in_edges(node)).map(|(_, other)| other)
}

/// Puts each node that has no place near those of its neighbours that do, working outward. Nodes
/// that this never reaches go in rows below the rest.
fn fill_gaps(graph: &Graph, mut places: Vec<Option<Vector>>) -> Vec<Vector> {
    let frame = Frame::around(places.iter().flatten().copied());
    let step = 0.3 / (graph.node_count() as f64).sqrt();
    let mut queue: VecDeque<_> = graph.nodes().filter(|n| places[n.index()].is_some()).collect();
    while let Some(placed) = queue.pop_front() {
        for node in neighbours(graph, placed) {
            if places[node.index()].is_none() {
                let near = neighbours(graph, node).filter_map(|other| places[other.index()]);
                let (sum, count) =
                    near.fold((Vector::default(), 0.0), |(s, n), p| (s + p, n + 1.0));
                let offset = Vector::scattered(node.index()) * step;
                places[node.index()] = Some(sum * f64::recip(count) + offset);
                queue.push_back(node);
            }
        }
    }
    let per_row = (0.5 / step) as usize + 1;
    let mut spare = (0..).map(|index: usize| {
        let cell = Vector::new((index % per_row) as f64, (index / per_row + 1) as f64);
        Vector::new(frame.low.x, frame.high.y) + cell * (2.0 * step)
    });
    places.into_iter().filter_map(|place| place.or_else(|| spare.next())).collect()
}
