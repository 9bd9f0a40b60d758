//! Collects shapes by layer, so that each layer's style is written once.

use std::collections::BTreeMap;

use crate::draw::geometry::{Frame, Vector};
use crate::draw::marks::colour;
use crate::draw::text;

/// XML parsers refuse very long attributes, so a layer is written as paths of about this size.
const PATH_BYTES: usize = 64 << 10;

/// The layers, from the bottom up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Layer {
    OpenEdge,
    OutEdge,
    Arrow,
    Route,
    Bridge,
    BridgeCore,
    /// The line of an edge that is open or out, where a band would hide it.
    BandedEdge,
    InEdge,
    BoldArrow,
    EdgeCross,
    OpenNode,
    OutNode,
    NodeCross,
    CutNode,
    Waypoint,
    InNode,
}

/// How the shapes of a layer are painted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pen {
    pub(super) layer: Layer,
    pub(super) stroke: &'static str,
    pub(super) width: f64,
    pub(super) fill: &'static str,
    pub(super) is_dashed: bool,
}

impl Pen {
    pub(super) fn line(layer: Layer, stroke: &'static str, width: f64) -> Self {
        Self { layer, stroke, width, fill: "none", is_dashed: false }
    }

    pub(super) fn filled(self, fill: &'static str) -> Self {
        Self { fill, ..self }
    }

    pub(super) fn dashed(self) -> Self {
        Self { is_dashed: true, ..self }
    }

    fn attributes(self) -> String {
        let Self { layer, stroke, width, fill, is_dashed } = self;
        let ends = if is_dashed {
            format!("stroke-dasharray=\"{:.1} {:.1}\"", 3.0 * width, 2.2 * width)
        } else {
            "stroke-linecap=\"round\"".into()
        };
        format!(
            "class=\"{layer:?}\" fill=\"{fill}\" stroke=\"{stroke}\" \
             stroke-width=\"{width:.2}\" {ends}"
        )
    }
}

#[derive(Default)]
pub(super) struct Canvas {
    /// The path data for each layer and colour. Within those, the first pen holds for all.
    paths: BTreeMap<(Layer, &'static str), (Pen, Vec<String>)>,
    texts: String,
    frame: Option<Frame>,
}

impl Canvas {
    /// The box around everything drawn.
    pub(super) fn frame(&self) -> Frame {
        self.frame.unwrap_or_default()
    }

    pub(super) fn line(&mut self, pen: Pen, points: &[Vector]) {
        self.cover(Frame::around(points.iter().copied()));
        let path = self.path(pen);
        for (place, point) in points.iter().enumerate() {
            path.push(if place == 0 { 'M' } else { 'L' });
            path.push_str(&format!("{} {}", tenths(point.x), tenths(point.y)));
        }
    }

    pub(super) fn polygon(&mut self, pen: Pen, corners: &[Vector]) {
        self.line(pen, corners);
        if let Some(path) = self.paths_of(pen).last_mut() {
            path.push('Z');
        }
    }

    pub(super) fn circle(&mut self, pen: Pen, centre: Vector, radius: f64) {
        self.cover(Frame::centred(centre, Vector::new(radius, radius)));
        let [left, y, r] = [centre.x - radius, centre.y, radius].map(tenths);
        let across = 2.0 * r;
        let arcs = format!("M{left} {y}a{r} {r} 0 1 0 {across} 0a{r} {r} 0 1 0 -{across} 0Z");
        self.path(pen).push_str(&arcs);
    }

    /// Text centred on a point. Dark text gets a pale rim, to be legible over lines.
    pub(super) fn text(&mut self, centre: Vector, content: &str, size: f64, fill: &str) {
        let rim =
            format!(" stroke=\"{}\" stroke-width=\"3\" paint-order=\"stroke\"", colour::PAPER);
        let rim = if fill == colour::PAPER { "" } else { &rim };
        self.cover(text_frame(centre, content, size));
        self.write_text(
            centre,
            content,
            size,
            &format!("text-anchor=\"middle\" fill=\"{fill}\"{rim}"),
        );
    }

    /// Text that starts at a point.
    pub(super) fn text_from(&mut self, start: Vector, content: &str, size: f64) {
        let half_width = Vector::new(text::width(content, size) / 2.0, 0.0);
        self.cover(text_frame(start + half_width, content, size));
        self.write_text(start, content, size, &format!("fill=\"{}\"", colour::INK));
    }

    pub(super) fn write(&self, svg: &mut String) {
        for (pen, paths) in self.paths.values() {
            svg.extend(["<g ", &pen.attributes(), ">\n"]);
            svg.extend(paths.iter().flat_map(|path| ["<path d=\"", path, "\"/>\n"]));
            svg.push_str("</g>\n");
        }
        svg.push_str(&self.texts);
    }

    fn write_text(&mut self, at: Vector, content: &str, size: f64, attributes: &str) {
        // Renderers differ over `dominant-baseline`, so the baseline is lowered here.
        let [x, y] = [at.x, at.y + 0.35 * size].map(tenths);
        let content = text::xml(content);
        self.texts += &format!(
            "<text x=\"{x}\" y=\"{y}\" font-size=\"{size}\" {attributes}>{content}</text>\n"
        );
    }

    fn cover(&mut self, frame: Frame) {
        self.frame = Some(self.frame.map_or(frame, |so_far| so_far.union(frame)));
    }

    fn paths_of(&mut self, pen: Pen) -> &mut Vec<String> {
        &mut self.paths.entry((pen.layer, pen.stroke)).or_insert((pen, Vec::new())).1
    }

    /// The path to add the next shape to.
    fn path(&mut self, pen: Pen) -> &mut String {
        let paths = self.paths_of(pen);
        if paths.last().is_none_or(|path| path.len() > PATH_BYTES) {
            paths.push(String::new());
        }
        let last = paths.len() - 1;
        &mut paths[last]
    }
}

/// About the box that centred text fills.
pub(super) fn text_frame(centre: Vector, content: &str, size: f64) -> Frame {
    Frame::centred(centre, Vector::new(text::width(content, size), 1.1 * size) * 0.5)
}

fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}
