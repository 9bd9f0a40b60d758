//! Points, boxes and polylines on the page, where y grows downward.

use std::ops::{Add, Mul, Sub};

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Vector {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Vector {
    pub(super) const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub(super) fn at_angle(angle: f64) -> Self {
        Self::new(angle.cos(), angle.sin())
    }

    /// Directions that never repeat, for spreading things that would coincide.
    pub(super) fn scattered(index: usize) -> Self {
        const GOLDEN_ANGLE: f64 = 2.399_963;
        Self::at_angle(index as f64 * GOLDEN_ANGLE)
    }

    pub(super) fn length(self) -> f64 {
        self.x.hypot(self.y)
    }

    pub(super) fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    /// The same direction with length 1; to the right if there is no direction.
    pub(super) fn unit(self) -> Self {
        let length = self.length();
        if length > 1e-12 { self * length.recip() } else { Self::new(1.0, 0.0) }
    }

    /// Turned a quarter, to the right of someone who walks along it.
    pub(super) fn turned(self) -> Self {
        Self::new(-self.y, self.x)
    }
}

impl Add for Vector {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vector {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Vector {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Frame {
    pub(super) low: Vector,
    pub(super) high: Vector,
}

impl Frame {
    pub(super) fn centred(centre: Vector, half_size: Vector) -> Self {
        Self { low: centre - half_size, high: centre + half_size }
    }

    pub(super) fn around(points: impl IntoIterator<Item = Vector>) -> Self {
        let frames = points.into_iter().map(|point| Self { low: point, high: point });
        frames.reduce(Self::union).unwrap_or_default()
    }

    pub(super) fn union(self, other: Self) -> Self {
        Self {
            low: Vector::new(self.low.x.min(other.low.x), self.low.y.min(other.low.y)),
            high: Vector::new(self.high.x.max(other.high.x), self.high.y.max(other.high.y)),
        }
    }

    pub(super) fn size(self) -> Vector {
        self.high - self.low
    }

    pub(super) fn longer_side(self) -> f64 {
        self.size().x.max(self.size().y)
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        let apart = |a: Self, b: Self| a.high.x < b.low.x || a.high.y < b.low.y;
        !apart(self, other) && !apart(other, self)
    }
}

pub(super) fn length(line: &[Vector]) -> f64 {
    line.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum()
}

/// The point at `distance` along a line, and the line's direction there.
pub(super) fn along(line: &[Vector], mut distance: f64) -> (Vector, Vector) {
    let mut found = (line.first().copied().unwrap_or_default(), Vector::new(1.0, 0.0));
    for pair in line.windows(2) {
        let step = pair[1] - pair[0];
        found = (pair[0] + step.unit() * distance.min(step.length()), step.unit());
        distance -= step.length();
        if distance < 0.0 {
            break;
        }
    }
    found
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// A line without its first `distance`. At least one point is left.
pub(super) fn skip(line: &[Vector], distance: f64) -> Vec<Vector> {
    let mut travelled = 0.0;
    let beyond = line.windows(2).filter_map(|pair| {
        travelled += (pair[1] - pair[0]).length();
        (travelled > distance).then_some(pair[1])
    });
    std::iter::once(along(line, distance).0).chain(beyond).collect()
}

/// How near a line comes to a point.
pub(super) fn distance_to(line: &[Vector], point: Vector) -> f64 {
    let distances = line.windows(2).map(|pair| {
        let (step, offset) = (pair[1] - pair[0], point - pair[0]);
        let share = (offset.dot(step) / step.dot(step).max(f64::EPSILON)).clamp(0.0, 1.0);
        (offset - step * share).length()
    });
    distances.fold(f64::INFINITY, f64::min)
}

/// The line that runs `gap` to the right of this one.
pub(super) fn beside(line: &[Vector], gap: f64) -> Vec<Vector> {
    let heading = |n: usize| line[(n + 1).min(line.len() - 1)] - line[n.saturating_sub(1)];
    (0..line.len()).map(|n| line[n] + heading(n).unit().turned() * gap).collect()
}
