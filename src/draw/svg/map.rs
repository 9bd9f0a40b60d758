//! A large graph: lines as on a street map, with symbols only for what is marked.

use rustc_hash::FxHashSet;

use super::canvas::{Canvas, Layer};
use super::labels::Labels;
use super::symbols::{Style, arrowhead};
use crate::draw::Picture;
use crate::draw::geometry::{self, Vector};
use crate::draw::layout::Layout;
use crate::draw::marks::{EdgeMarks, State, colour};
use crate::{Edge, EdgeId};

/// Up to this many nodes, the open ones are drawn too; and up to this many that are out.
const MAX_DOTTED_NODES: usize = 1200;
/// Up to this many edges that are out, each gets a cross.
const MAX_CROSSES: usize = 300;
const MAX_NAMES: usize = 60;
/// The distance between the arrowheads along the route.
const ARROW_SPACING: f64 = 90.0;

pub(super) fn draw(picture: &Picture, mut layout: Layout) -> (Canvas, Style) {
    let nodes = picture.graph.node_count() as f64;
    layout.fit((nodes.sqrt() * 6.0).clamp(1300.0, 2000.0));
    let mut map =
        Map { picture, style: style(picture, &layout), layout, canvas: Canvas::default() };
    map.draw_edges();
    map.draw_route_arrows();
    map.draw_nodes();
    map.write_names();
    (map.canvas, map.style)
}

/// Symbols shrink with the edges, so that a dense map does not turn solid.
fn style(picture: &Picture, layout: &Layout) -> Style {
    let sample = picture.graph.edges().step_by(picture.edges.len() / 10_000 + 1);
    let lengths = sample.map(|edge| (layout.at(edge.head) - layout.at(edge.tail)).length());
    let typical = geometry::median(lengths.collect()).unwrap_or(20.0);
    let ink = typical * picture.edges.len() as f64;
    let closed = picture.edges.iter().filter(|marks| marks.state == State::Out).count();
    let out_nodes = picture.nodes.iter().filter(|marks| marks.state == State::Out).count();
    Style {
        radius: (typical / 5.0).clamp(2.5, 4.5),
        open_radius: (typical / 10.0).clamp(1.2, 2.5),
        thin: (400_000.0 / ink).clamp(0.4, 1.2),
        thick: (typical / 6.0).clamp(2.0, 2.8),
        crosses_edges: closed <= MAX_CROSSES,
        shows_out_nodes: out_nodes <= MAX_DOTTED_NODES,
    }
}

struct Map<'a> {
    picture: &'a Picture<'a>,
    layout: Layout<'a>,
    style: Style,
    canvas: Canvas,
}

impl Map<'_> {
    fn line(&self, edge: Edge) -> Vec<Vector> {
        let (start, end) = (self.layout.at(edge.tail), self.layout.at(edge.head));
        let mut line = vec![start];
        line.extend(self.layout.course(edge.id));
        if edge.tail == edge.head && line.len() == 1 {
            let corners = [(-1.0, -2.0), (0.0, -2.7), (1.0, -2.0)];
            line.extend(corners.map(|(x, y)| start + Vector::new(x, y) * self.style.radius));
        }
        line.push(end);
        line.dedup();
        line
    }

    /// Lines that would cover each other are drawn once: the two directions of a street, whose
    /// dashes would otherwise fill each other's gaps, and edges too close to tell apart.
    fn draw_edges(&mut self) {
        let cell = |point: Vector| [point.x, point.y].map(|value| (2.0 * value).round() as i32);
        let mut drawn = FxHashSet::<([[i32; 2]; 3], EdgeMarks)>::default();
        for (edge, &marks) in self.picture.graph.edges().zip(&self.picture.edges) {
            let line = self.line(edge);
            let middle = geometry::along(&line, geometry::length(&line) / 2.0).0;
            let [start, end] = [edge.tail, edge.head].map(|node| cell(self.layout.at(node)));
            if drawn.insert(([start.min(end), cell(middle), start.max(end)], marks)) {
                let line =
                    if self.is_half_closed(edge) { geometry::beside(&line, 2.0) } else { line };
                self.style.edge(&mut self.canvas, &line, marks);
            }
        }
    }

    /// Whether an edge is out while a reverse is not, whose line would fill the gaps in its dashes.
    fn is_half_closed(&self, edge: Edge) -> bool {
        const MAX_DEGREE: usize = 16;
        let is_out = |id: EdgeId| self.picture.edges[id.index()].state == State::Out;
        // Looking through all the edges of a hub would be quadratic, and nothing shows there anyway.
        let mut onward = self.picture.graph.out_edges(edge.head).take(MAX_DEGREE);
        is_out(edge.id) && onward.any(|(id, head)| head == edge.tail && !is_out(id))
    }

    fn draw_route_arrows(&mut self) {
        let mut until_next = ARROW_SPACING / 2.0;
        for (id, is_back) in self.picture.route_arcs() {
            let Ok(edge) = self.picture.graph.edge(id) else { continue };
            let line = self.line(edge);
            until_next -= geometry::length(&line);
            if until_next <= 0.0 {
                let (middle, heading) = geometry::along(&line, geometry::length(&line) / 2.0);
                let half = heading * if is_back { -5.5 } else { 5.5 };
                let ends = [middle + half, middle - half];
                arrowhead(&mut self.canvas, Layer::BoldArrow, ends, colour::INK);
                until_next = ARROW_SPACING;
            }
        }
    }

    fn draw_nodes(&mut self) {
        let graph = self.picture.graph;
        for (node, &marks) in graph.nodes().zip(&self.picture.nodes) {
            let is_alone = graph.out_edges(node).len() + graph.in_edges(node).len() == 0;
            let is_shown = match marks.state {
                State::In => true,
                State::Out => self.style.shows_out_nodes,
                State::Open => graph.node_count() <= MAX_DOTTED_NODES,
            };
            if is_shown || is_alone || marks.is_waypoint || marks.is_cut {
                self.style.node(&mut self.canvas, self.layout.at(node), marks);
            }
        }
    }

    /// Names the ends of the route, and the waypoints if they are few.
    fn write_names(&mut self) {
        let Picture { graph, nodes, route, .. } = self.picture;
        let mut named = match self.picture.route_nodes().as_deref() {
            Some(&[start, .., end]) if start == end => vec![(start, "start and end: ")],
            Some(&[start, .., end]) => vec![(start, "start: "), (end, "end: ")],
            _ => Vec::new(),
        };
        let is_new = |node| named.iter().all(|&(other, _)| other != node);
        let waypoints =
            graph.nodes().filter(|&node| nodes[node.index()].is_waypoint && is_new(node));
        let waypoints: Vec<_> = waypoints.map(|node| (node, "")).collect();
        if waypoints.len() <= MAX_NAMES {
            named.extend(waypoints);
        }
        let mut labels = Labels::default();
        named
            .iter()
            .for_each(|&(node, _)| labels.avoid_node(self.layout.at(node), self.style.radius));
        for edge in route.iter().filter_map(|&id| graph.edge(id).ok()) {
            labels.avoid_line(&self.line(edge));
        }
        for (node, role) in named {
            let reach = |towards| self.style.reach(nodes[node.index()], towards) + 2.0;
            let text = format!("{role}{}", graph.name(node));
            labels.beside(&mut self.canvas, self.layout.at(node), reach, &text);
        }
    }
}
