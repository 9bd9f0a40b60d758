//! DOT, for Graphviz to lay out and draw.

use rustc_hash::FxHashSet;

use super::layout::Layout;
use super::marks::{EdgeMarks, NodeMarks, State, colour};
use super::{Picture, text};
use crate::{Edge, EdgeId, NodeId};

const LEGEND: &str = "\
    Nodes: in = filled, out = dashed, open = plain, cut node = diamond, waypoint = two outlines\\l\
    Edges: in = thick, out = dashed, open = thin, bridge = double, route = two arrowheads\\l";

const TWO_WAY_LEGEND: &str = "Two-way edges have arrowheads only on the route\\l";

/// About how far apart neighbours are put, in points.
const SPACING: f64 = 150.0;

pub(super) fn render(picture: &Picture) -> String {
    let graph = picture.graph;
    let mut layout = Layout::from_positions(picture);
    if let Some(layout) = &mut layout {
        layout.fit(SPACING * (graph.node_count() as f64).sqrt());
    }
    let title = picture.title.as_deref().map_or(String::new(), |title| label(title) + "\\l");
    let note = if graph.has_two_way_edges() { TWO_WAY_LEGEND } else { "" };
    let mut dot = format!(
        "digraph {{\n  graph [rankdir=LR, fontname=\"sans-serif\", fontsize=11, \
         label=\"\\l{title}{LEGEND}{note}\"]\n  node [fontname=\"sans-serif\", color=\"{open}\"]\n  \
         edge [fontname=\"sans-serif\", fontsize=11, color=\"{open}\"]\n",
        open = colour::OPEN
    );
    for (node, &marks) in graph.nodes().zip(&picture.nodes) {
        let attributes = node_attributes(picture, node, marks, layout.as_ref());
        dot += &statement(&id(&graph.name(node)), &attributes);
    }
    let route = picture.route_arcs().into_iter().collect();
    for (edge, &marks) in graph.edges().zip(&picture.edges) {
        let ends = [edge.tail, edge.head].map(|node| id(&graph.name(node)));
        let mut attributes = edge_attributes(picture, edge, marks);
        attributes.extend(arrowheads(edge, marks, &route));
        dot += &statement(&ends.join(" -> "), &attributes);
    }
    dot + "}\n"
}

fn statement(subject: &str, attributes: &[String]) -> String {
    match attributes {
        [] => format!("  {subject}\n"),
        _ => format!("  {subject} [{}]\n", attributes.join(", ")),
    }
}

fn node_attributes(
    picture: &Picture,
    node: NodeId,
    marks: NodeMarks,
    layout: Option<&Layout>,
) -> Vec<String> {
    let name = picture.graph.name(node);
    let tint = marks.state.colour();
    let look = match marks.state {
        State::Open => None,
        State::In => Some(format!("style=filled, color=\"{tint}\", fontcolor=white")),
        State::Out => Some(format!("style=dashed, color=\"{tint}\", fontcolor=\"{tint}\"")),
    };
    // By default Graphviz shows the id, with its escapes and entities interpreted. It takes
    // an id that starts with `%` for one of its own, and shows another.
    let is_plain =
        !name.contains(['\\', '&']) && !name.starts_with('%') && text::label(&name) == name;
    let place = layout.map(|layout| layout.at(node));
    let attributes = [
        (!is_plain).then(|| format!("label=\"{}\"", label(&name))),
        look,
        marks.is_cut.then(|| "shape=diamond".into()),
        marks.is_waypoint.then(|| "peripheries=2".into()),
        place.map(|place| format!("pos=\"{:.1},{:.1}\"", place.x, -place.y)),
    ];
    attributes.into_iter().flatten().collect()
}

fn edge_attributes(picture: &Picture, edge: Edge, marks: EdgeMarks) -> Vec<String> {
    let tint = if marks.is_on_route { colour::ROUTE_LINE } else { marks.state.colour() };
    let attributes = [
        picture.shown_weights().map(|text| format!("label=\"{}\"", label(&text(edge.weight)))),
        if marks.is_bridge {
            // Graphviz spaces parallel lines alike at any width, so thick ones need two between.
            Some(format!("color=\"{tint}:invis:invis:{tint}\""))
        } else {
            (marks != EdgeMarks::default()).then(|| format!("color=\"{tint}\""))
        },
        (marks.state == State::In).then(|| "penwidth=3".into()),
        (marks.state == State::Out).then(|| "style=dashed".into()),
    ];
    attributes.into_iter().flatten().collect()
}

/// A two-way edge has none, but where the `route` leaves it, or at both ends if that is unknown.
fn arrowheads(edge: Edge, marks: EdgeMarks, route: &FxHashSet<(EdgeId, bool)>) -> Option<String> {
    match (edge.is_two_way, marks.is_on_route) {
        (false, false) => None,
        (false, true) => Some("arrowhead=veevee".into()),
        (true, false) => Some("dir=none".into()),
        (true, true) => {
            let [ahead, back] = [false, true].map(|is_back| route.contains(&(edge.id, is_back)));
            let [head, tail] =
                [ahead || !back, back || !ahead].map(|has| if has { "veevee" } else { "none" });
            Some(format!("dir=both, arrowhead={head}, arrowtail={tail}"))
        }
    }
}

/// A quoted id. Different names give different ids, since only escapes have a lone backslash.
fn id(name: &str) -> String {
    let mut id = String::from('"');
    for character in name.chars() {
        if matches!(character, '"' | '\\') || text::is_unprintable(character) {
            id.extend(character.escape_default());
        } else {
            id.push(character);
        }
    }
    id + "\""
}

/// The inside of a quoted label that shows `text` as it is.
fn label(text: &str) -> String {
    text::label(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
