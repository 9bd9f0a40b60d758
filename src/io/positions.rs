//! Where nodes lie, and how edges run between them.

use std::collections::BTreeMap;

use super::decimal_mark::plain_alone;
use super::error::{Parsed, quoted};
use super::limits;
use crate::{EdgeId, NodeId};

/// A place, as `[x, y]`.
pub type Point = [f64; 2];

/// What the two coordinates of a [`Point`] mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axes {
    /// x grows to the right and y upward, in the same unit.
    YUp,
    /// x grows to the right and y downward, as the columns and rows of a grid do.
    YDown,
    /// x is longitude and y is latitude, in degrees.
    Geographic,
}

/// The positions of some or all of a graph's nodes.
///
/// ```
/// use unprune::io::{Axes, Positions};
///
/// let positions = Positions::new(Axes::YUp, [Some([0.0, 1.5]), None]);
/// assert_eq!(positions.get(unprune::NodeId::new(0)), Some([0.0, 1.5]));
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Positions {
    axes: Axes,
    points: Vec<Option<Point>>,
    courses: BTreeMap<EdgeId, Vec<Point>>,
}

impl Positions {
    /// Positions from one entry a node, in the order of the nodes. A point that is not finite
    /// counts as missing.
    pub fn new(axes: Axes, points: impl IntoIterator<Item = Option<Point>>) -> Self {
        let finite = |point: &Point| point.iter().all(|value| value.is_finite());
        let points = points.into_iter().map(|point| point.filter(finite)).collect();
        Self { axes, points, courses: BTreeMap::new() }
    }

    pub(crate) fn with_courses(self, courses: BTreeMap<EdgeId, Vec<Point>>) -> Self {
        Self { courses, ..self }
    }

    /// Numbers the edges afresh. `left` has the old id of each that remains.
    pub(super) fn keep_courses(&mut self, left: &[EdgeId]) {
        let moved = |(new, old)| Some((EdgeId::new(new), self.courses.remove(old)?));
        self.courses = left.iter().enumerate().filter_map(moved).collect();
    }

    /// What the coordinates mean.
    pub fn axes(&self) -> Axes {
        self.axes
    }

    /// Where a node is, if that is known.
    pub fn get(&self, node: NodeId) -> Option<Point> {
        *self.points.get(node.index())?
    }

    /// The points that an edge runs through, from its tail to its head; none if it is straight.
    pub fn course(&self, edge: EdgeId) -> &[Point] {
        self.courses.get(&edge).map_or(&[], Vec::as_slice)
    }
}

/// The positions that a reader has met so far, in any order.
#[derive(Default)]
pub(super) struct Places(Vec<Option<Point>>);

impl Places {
    /// Refuses to place numbered nodes if there is no memory for all, as the last may come first.
    pub(super) fn check_memory(node_count: usize) -> Parsed<()> {
        limits::check_memory(node_count.saturating_mul(2 * size_of::<Option<Point>>()))
    }

    pub(super) fn set(&mut self, node: NodeId, point: Point) {
        if self.0.len() <= node.index() {
            self.0.resize(node.index() + 1, None);
        }
        self.0[node.index()] = Some(point);
    }

    pub(super) fn points(&self) -> impl Iterator<Item = Point> + Clone {
        self.0.iter().flatten().copied()
    }

    pub(super) fn divide(&mut self, divisor: f64) {
        self.0.iter_mut().flatten().flatten().for_each(|value| *value /= divisor);
    }

    /// Whether every point could be a longitude and a latitude.
    pub(super) fn fit_the_globe(&self) -> bool {
        self.points().all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0)
    }

    /// The axes of coordinates that are only called x and y. Degrees give themselves away: they
    /// have fractions, and lie in a patch that is small for its distance from the equator.
    pub(super) fn guess_axes(&self) -> Axes {
        let latitudes = self.points().map(|[_, y]| y.abs());
        let nearest = latitudes.clone().fold(f64::INFINITY, f64::min);
        let farthest = latitudes.fold(0.0, f64::max);
        let has_fractions = self.points().flatten().any(|value| (value * 10.0).fract() != 0.0);
        let is_patch = farthest < 2.0 * nearest;
        if self.fit_the_globe() && has_fractions && is_patch { Axes::Geographic } else { Axes::YUp }
    }

    /// The positions, if there are any.
    pub(super) fn finish(self, axes: Axes) -> Option<Positions> {
        (!self.0.is_empty()).then(|| Positions::new(axes, self.0))
    }
}

/// One coordinate, with either decimal mark.
pub(super) fn coordinate(text: &str) -> Parsed<f64> {
    let value = plain_alone(&text.trim().replace('−', "-")).parse::<f64>().ok();
    let complaint = || format!("the coordinate {} is not a number", quoted(text));
    value.filter(|value| value.is_finite()).ok_or_else(complaint)
}
