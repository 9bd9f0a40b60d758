//! A small graph: every node named, every one-way edge with its arrowhead.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::TAU;

use super::canvas::{Canvas, Layer};
use super::labels::Labels;
use super::symbols::{Style, arrowhead};
use crate::draw::geometry::{self, Vector};
use crate::draw::layout::Layout;
use crate::draw::marks::{EdgeMarks, State, colour};
use crate::draw::{Picture, text};
use crate::{Edge, Graph, NodeId};

const MAX_NODES: usize = 100;
const MAX_EDGES: usize = 1500;
/// Beyond this many, the edges that are open or out fade into the background.
const MAX_SPARSE_EDGES: usize = 300;
const NAME_SIZE: f64 = 12.0;
/// How far apart parallel edges are at their middles.
const LANE: f64 = 26.0;
/// How many straight steps stand for a curve.
const STEPS: usize = 24;

pub(super) fn suits(graph: &Graph) -> bool {
    graph.node_count() <= MAX_NODES && graph.edge_count() <= MAX_EDGES
}

pub(super) fn draw(picture: &Picture, mut layout: Layout) -> (Canvas, Style) {
    let graph = picture.graph;
    let widths = graph.nodes().map(|node| text::width(&graph.name(node), NAME_SIZE));
    let names_fit = widths.fold(0.0, f64::max) <= 2.0 * NAME_SIZE;
    let radius = if names_fit { 14.0 } else { 8.0 };
    let is_dense = graph.edge_count() > MAX_SPARSE_EDGES;
    let style = Style {
        radius,
        open_radius: radius,
        thin: if is_dense { 0.5 } else { 1.4 },
        thick: 3.2,
        crosses_edges: !is_dense,
        shows_out_nodes: true,
    };
    layout.space_out(if graph.node_count() <= 20 || is_dense { 130.0 } else { 90.0 }, 64.0, 1500.0);
    let mut diagram =
        Diagram { picture, layout, style, canvas: Canvas::default(), labels: Labels::default() };
    let lines = diagram.draw_edges();
    diagram.draw_route_arrows(&lines);
    diagram.draw_nodes(names_fit);
    diagram.write_weights(&lines);
    (diagram.canvas, style)
}

/// One line of the drawing: an edge, or an edge and a reverse that looks the same.
struct Stroke {
    edge: Edge,
    marks: EdgeMarks,
    has_reverse: bool,
}

struct Diagram<'a> {
    picture: &'a Picture<'a>,
    layout: Layout<'a>,
    style: Style,
    canvas: Canvas,
    labels: Labels,
}

impl Diagram<'_> {
    /// The strokes between each pair of nodes, the lower first.
    fn bundles(&self) -> BTreeMap<(NodeId, NodeId), Vec<Stroke>> {
        let mut bundles = BTreeMap::<_, Vec<Stroke>>::new();
        for (edge, &marks) in self.picture.graph.edges().zip(&self.picture.edges) {
            let bundle = bundles.entry((edge.tail.min(edge.head), edge.tail.max(edge.head)));
            let bundle = bundle.or_default();
            let is_twin = |other: &&mut Stroke| {
                let weighs_alike =
                    other.edge.weight == edge.weight || self.picture.shown_weights().is_none();
                other.edge.tail != edge.tail
                    && !(other.has_reverse || other.edge.is_two_way || edge.is_two_way)
                    && other.marks == marks
                    && weighs_alike
            };
            match bundle.iter_mut().find(is_twin) {
                Some(twin) => twin.has_reverse = true,
                None => bundle.push(Stroke { edge, marks, has_reverse: false }),
            }
        }
        bundles
    }

    fn draw_edges(&mut self) -> Vec<(Edge, Vec<Vector>)> {
        let mut lines = Vec::new();
        for ((low, high), bundle) in self.bundles() {
            let lane_width = LANE.min(8.0 * LANE / bundle.len() as f64);
            let first_lane = -lane_width * (bundle.len() - 1) as f64 / 2.0;
            let detour = self.detour(low, high);
            for (lane, stroke) in bundle.iter().enumerate() {
                let shift = lane as f64 * lane_width;
                let mut line = if low == high {
                    self.self_loop(low, self.style.radius + 44.0 + shift)
                } else {
                    self.arc(low, high, detour + first_lane + shift)
                };
                if stroke.edge.tail != low {
                    line.reverse();
                }
                lines.push((stroke.edge, self.draw_stroke(stroke, line)));
            }
        }
        lines
    }

    /// A curve whose middle is `bend` to the right of the straight line.
    fn arc(&self, from: NodeId, to: NodeId, bend: f64) -> Vec<Vector> {
        let (start, step) = (self.layout.at(from), self.layout.at(to) - self.layout.at(from));
        let aside = step.unit().turned() * (4.0 * bend);
        let steps = if bend == 0.0 { 1 } else { STEPS };
        let shares = (0..=steps).map(|n| n as f64 / steps as f64);
        shares.map(|share| start + step * share + aside * (share * (1.0 - share))).collect()
    }

    /// The least bend that takes an edge past the fewest other nodes.
    fn detour(&self, from: NodeId, to: NodeId) -> f64 {
        let others = || self.picture.graph.nodes().filter(move |&node| node != from && node != to);
        let touched = |bend: &f64| {
            let line = self.arc(from, to, *bend);
            let gap = |node| geometry::distance_to(&line, self.layout.at(node));
            others().filter(|&node| gap(node) < self.style.radius + 8.0).count()
        };
        if touched(&0.0) == 0 {
            return 0.0;
        }
        [0.0, 16.0, -16.0, 32.0, -32.0, 52.0, -52.0].into_iter().min_by_key(touched).unwrap_or(0.0)
    }

    /// A petal of this length, on the side that is farthest from its other edges.
    fn self_loop(&self, node: NodeId, length: f64) -> Vec<Vector> {
        let (graph, at) = (self.picture.graph, self.layout.at(node));
        let crowding = |side: Vector| {
            let others = graph.out_edges(node).chain(graph.in_edges(node));
            let others = others.filter(|&(_, other)| other != node);
            let ways = others.map(|(_, other)| (self.layout.at(other) - at).unit());
            ways.map(|way| way.dot(side)).fold(-1.0, f64::max)
        };
        let angles = (0..16).map(|turn| f64::from(turn + 12) * TAU / 16.0);
        let crowdings = angles.map(|angle| (angle, crowding(Vector::at_angle(angle))));
        let angle = crowdings.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0.0, |(angle, _)| angle);
        let turns = (0..=2 * STEPS).map(|n| (n as f64 / STEPS as f64 - 1.0) * TAU / 8.0);
        turns
            .map(|turn| at + Vector::at_angle(angle + turn) * (length * (2.0 * turn).cos()))
            .collect()
    }

    /// Draws a stroke along `line`, which runs from centre to centre, and gives what shows of it.
    fn draw_stroke(&mut self, stroke: &Stroke, mut line: Vec<Vector>) -> Vec<Vector> {
        let Stroke { edge, marks, has_reverse } = *stroke;
        for (node, has_arrow) in [(edge.tail, has_reverse), (edge.head, !edge.is_two_way)] {
            let heading = geometry::along(&line, self.style.radius).1;
            let reach = self.style.reach(self.picture.nodes[node.index()], heading);
            let is_bold = marks.state == State::In || marks.has_band();
            let (layer, arrow) = if is_bold {
                (Layer::BoldArrow, 14.0)
            } else {
                (Layer::Arrow, 5.0 + 3.5 * self.style.thin)
            };
            let clearance = if marks.has_band() { 4.0 } else { 0.0 };
            let tip = geometry::along(&line, reach + 2.0).0;
            line = geometry::skip(&line, reach + if has_arrow { arrow + 1.0 } else { clearance });
            if has_arrow {
                let base = tip + (line[0] - tip).unit() * arrow;
                arrowhead(&mut self.canvas, layer, [tip, base], marks.state.colour());
                self.labels.avoid_line(&[tip, base]);
            }
            line.reverse();
        }
        self.style.edge(&mut self.canvas, &line, marks);
        self.labels.avoid_line(&line);
        line
    }

    /// Shows which way the route takes each two-way edge, past its middle so that both ways fit.
    fn draw_route_arrows(&mut self, lines: &[(Edge, Vec<Vector>)]) {
        let route: BTreeSet<_> = self.picture.route_arcs().into_iter().collect();
        for (edge, line) in lines.iter().filter(|(edge, _)| edge.is_two_way) {
            for (is_back, share, half) in [(false, 0.65, 6.0), (true, 0.35, -6.0)] {
                if route.contains(&(edge.id, is_back)) {
                    let (point, heading) = geometry::along(line, share * geometry::length(line));
                    let ends = [point + heading * half, point - heading * half];
                    arrowhead(&mut self.canvas, Layer::BoldArrow, ends, colour::INK);
                }
            }
        }
    }

    fn draw_nodes(&mut self, names_fit: bool) {
        let graph = self.picture.graph;
        for (node, &marks) in graph.nodes().zip(&self.picture.nodes) {
            self.style.node(&mut self.canvas, self.layout.at(node), marks);
            self.labels.avoid_node(self.layout.at(node), self.style.radius);
        }
        for (node, &marks) in graph.nodes().zip(&self.picture.nodes) {
            let (at, name) = (self.layout.at(node), graph.name(node));
            if names_fit {
                let ink = if marks.state == State::In { colour::PAPER } else { colour::INK };
                self.canvas.text(at, &name, NAME_SIZE, ink);
            } else {
                let reach = |towards| self.style.reach(marks, towards);
                self.labels.beside(&mut self.canvas, at, reach, &name);
            }
        }
    }

    fn write_weights(&mut self, lines: &[(Edge, Vec<Vector>)]) {
        let Some(text) = self.picture.shown_weights() else { return };
        for (edge, line) in lines {
            let marks = self.picture.edges[edge.id.index()];
            let gap = if marks == EdgeMarks::default() { 3.0 } else { 8.0 };
            let anchors = [0.5, 0.35, 0.65].into_iter().flat_map(|share| {
                let (point, heading) = geometry::along(line, share * geometry::length(line));
                [-1.0, 1.0].map(|side| heading.turned() * side).map(|way| (point + way * gap, way))
            });
            self.labels.place(&mut self.canvas, anchors, &text(edge.weight), 11.0);
        }
    }
}
