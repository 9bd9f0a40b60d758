//! Where nodes lie, and how edges run between them.

use std::collections::BTreeMap;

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
