//! How each kind of node and edge looks.
//!
//! A node's state is its disc: hollow, filled, or crossed out. A waypoint adds a square and a cut
//! node a diamond. An edge's state is its line: thin, thick or dashed. A bridge adds a line on each
//! side and the route a band beneath. So any combination can be read, in any colours or none.

use super::canvas::{Canvas, Layer, Pen};
use crate::draw::geometry::{self, Vector};
use crate::draw::marks::{EdgeMarks, NodeMarks, State, colour};

/// The sizes of one picture's symbols.
#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    /// The radius of a node that is in, out or framed.
    pub(super) radius: f64,
    /// The radius of any other node.
    pub(super) open_radius: f64,
    /// The width of an open edge.
    pub(super) thin: f64,
    /// The width of an edge that is in.
    pub(super) thick: f64,
    /// Whether an edge that is out gets a cross, which finds the eye among thousands.
    pub(super) crosses_edges: bool,
    /// Whether nodes that are out are drawn. Thousands of them would cover a map.
    pub(super) shows_out_nodes: bool,
}

impl Style {
    /// How far a node's symbol reaches from its centre in this direction.
    pub(super) fn reach(&self, marks: NodeMarks, direction: Vector) -> f64 {
        let (x, y) = (direction.x.abs(), direction.y.abs());
        let square = if marks.is_waypoint { self.square() / x.max(y) } else { 0.0 };
        let diamond = if marks.is_cut { self.diamond() / (x + y) } else { 0.0 };
        self.radius.max(square).max(diamond)
    }

    fn square(&self) -> f64 {
        self.radius + 4.0
    }

    fn diamond(&self) -> f64 {
        (self.radius + 2.5) * std::f64::consts::SQRT_2
    }

    pub(super) fn node(&self, canvas: &mut Canvas, at: Vector, marks: NodeMarks) {
        let outline = |layer| {
            Pen::line(layer, marks.state.colour(), self.thin.max(0.8)).filled(colour::PAPER)
        };
        match marks.state {
            State::Open => canvas.circle(outline(Layer::OpenNode), at, self.open_radius),
            State::In => canvas.circle(outline(Layer::InNode).filled(colour::IN), at, self.radius),
            State::Out => {
                canvas.circle(outline(Layer::OutNode), at, self.radius);
                cross(canvas, Layer::NodeCross, at, Vector::new(self.radius, 0.0));
            }
        }
        let corners = |first: Vector| {
            let next = first.turned();
            [at + first, at + next, at - first, at - next]
        };
        if marks.is_cut {
            let pen = Pen::line(Layer::CutNode, colour::CUT, 0.6 * self.thick);
            canvas.polygon(pen, &corners(Vector::new(self.diamond(), 0.0)));
        }
        if marks.is_waypoint {
            let pen = Pen::line(Layer::Waypoint, colour::WAYPOINT, 2.5);
            canvas.polygon(pen, &corners(Vector::new(self.square(), self.square())));
        }
    }

    pub(super) fn edge(&self, canvas: &mut Canvas, line: &[Vector], marks: EdgeMarks) {
        if marks.is_on_route {
            canvas.line(Pen::line(Layer::Route, colour::ROUTE, 3.0 * self.thick + 6.0), line);
        }
        if marks.is_bridge {
            canvas.line(Pen::line(Layer::Bridge, colour::CUT, 3.0 * self.thick), line);
            canvas.line(Pen::line(Layer::BridgeCore, colour::PAPER, 2.0 * self.thick), line);
        }
        let layer = |own| if marks.has_band() { Layer::BandedEdge } else { own };
        let pen = |layer, width| Pen::line(layer, marks.state.colour(), width);
        let pen = match marks.state {
            State::Open if marks.has_band() => pen(Layer::BandedEdge, self.thin.max(1.0)),
            State::Open => pen(Layer::OpenEdge, self.thin),
            State::In => pen(Layer::InEdge, self.thick),
            State::Out => pen(layer(Layer::OutEdge), 1.15 * self.thin).dashed(),
        };
        canvas.line(pen, line);
        if marks.state == State::Out && self.crosses_edges {
            let (middle, direction) = geometry::along(line, geometry::length(line) / 2.0);
            cross(canvas, Layer::EdgeCross, middle, direction * 6.0);
        }
    }
}

/// A cross whose arms are as long as `axis`, and slant from it.
fn cross(canvas: &mut Canvas, layer: Layer, at: Vector, axis: Vector) {
    let first = (axis + axis.turned()).unit() * axis.length();
    let width = (axis.length() / 3.0).min(1.8);
    for arm in [first, first.turned()] {
        canvas.line(Pen::line(layer, colour::OUT, width), &[at - arm, at + arm]);
    }
}

pub(super) fn arrowhead(
    canvas: &mut Canvas,
    layer: Layer,
    [tip, base]: [Vector; 2],
    fill: &'static str,
) {
    let wing = (tip - base).turned() * 0.42;
    let pen = Pen::line(layer, fill, 0.5).filled(fill);
    canvas.polygon(pen, &[tip, base + wing, base - wing]);
}
