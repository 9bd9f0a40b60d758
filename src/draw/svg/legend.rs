//! The key to the symbols, with how many of each the picture has.

use super::canvas::Canvas;
use super::symbols::Style;
use crate::draw::Picture;
use crate::draw::geometry::Vector;
use crate::draw::marks::{EdgeMarks, NodeMarks, State};
use crate::draw::text;

const FONT_SIZE: f64 = 13.0;
const ROW_HEIGHT: f64 = 32.0;
const SAMPLE_WIDTH: f64 = 34.0;
const GAP: f64 = 14.0;

const STATES: [(State, &str); 3] = [(State::In, "in"), (State::Out, "out"), (State::Open, "open")];

/// `guessed` is the number of nodes that are not at their true positions.
pub(super) fn draw(picture: &Picture, style: Style, guessed: usize) -> Canvas {
    // The symbols of a dense map are too fine to make out alone, and those of a diagram too large.
    let [radius, open_radius] = [style.radius, style.open_radius].map(|r| r.clamp(4.0, 6.0));
    let style = Style { radius, open_radius, thin: style.thin.max(1.0), ..style };
    let mut canvas = Canvas::default();
    canvas.text_from(Vector::default(), "Nodes", FONT_SIZE);
    canvas.text_from(Vector::new(0.0, ROW_HEIGHT), "Edges", FONT_SIZE);
    let mut x = text::width("Nodes", FONT_SIZE) + GAP;
    for ((node, above), (edge, below)) in node_entries(picture).zip(edge_entries(picture)) {
        style.node(&mut canvas, Vector::new(x + SAMPLE_WIDTH / 2.0, 0.0), node);
        style.edge(&mut canvas, &[x, x + SAMPLE_WIDTH].map(|x| Vector::new(x, ROW_HEIGHT)), edge);
        x += SAMPLE_WIDTH + 12.0;
        canvas.text_from(Vector::new(x, 0.0), &above, FONT_SIZE);
        canvas.text_from(Vector::new(x, ROW_HEIGHT), &below, FONT_SIZE);
        x += text::width(&above, FONT_SIZE).max(text::width(&below, FONT_SIZE)) + GAP;
    }
    let notes = [
        (guessed > 0).then(|| format!("Nodes with no known position, placed by guess: {guessed}")),
        (!style.shows_out_nodes).then(|| "Nodes that are out show only by their edges".into()),
    ];
    for (row, note) in notes.iter().flatten().enumerate() {
        canvas.text_from(Vector::new(0.0, (row + 2) as f64 * ROW_HEIGHT), note, FONT_SIZE);
    }
    canvas
}

fn caption<T>(name: &str, all: &[T], is_one: impl Fn(&T) -> bool) -> String {
    format!("{name} ({})", all.iter().filter(|marks| is_one(marks)).count())
}

fn node_entries(picture: &Picture) -> impl Iterator<Item = (NodeMarks, String)> {
    let (all, plain) = (&picture.nodes, NodeMarks::default());
    let states = STATES.map(|(state, name)| {
        (NodeMarks { state, ..plain }, caption(name, all, |marks| marks.state == state))
    });
    states.into_iter().chain([
        (NodeMarks { is_cut: true, ..plain }, caption("cut node", all, |marks| marks.is_cut)),
        (NodeMarks { is_waypoint: true, ..plain }, caption("waypoint", all, |m| m.is_waypoint)),
    ])
}

fn edge_entries(picture: &Picture) -> impl Iterator<Item = (EdgeMarks, String)> {
    let (all, plain) = (&picture.edges, EdgeMarks::default());
    let states = STATES.map(|(state, name)| {
        (EdgeMarks { state, ..plain }, caption(name, all, |marks| marks.state == state))
    });
    states.into_iter().chain([
        (EdgeMarks { is_bridge: true, ..plain }, caption("bridge", all, |marks| marks.is_bridge)),
        (EdgeMarks { is_on_route: true, ..plain }, caption("route", all, |m| m.is_on_route)),
    ])
}
