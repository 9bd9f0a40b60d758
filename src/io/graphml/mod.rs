//! GraphML. Nodes are named by their `id`, since labels repeat. Nested graphs are flattened.

mod keys;
mod xml;

use std::collections::BTreeMap;

use super::draft::{Draft, Tally, Ways};
use super::error::{Parsed, quoted};
use super::positions::{Places, coordinate};
use super::source::Lines;
use super::{Axes, Point, ReadError, number};
use crate::{EdgeId, NodeId, Weight};
use keys::{Key, Keys, Role};
use xml::{Tag, Visitor};

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut reader = Reader { draft, open: Vec::new(), found: Found::default() };
    xml::visit(lines, &mut reader)?;
    reader.finish()
}

/// An element that is open, with what is known of it so far.
enum Element {
    Root,
    Key(Key),
    Default(String),
    Graph(Ways),
    Node(NodeId, [Option<f64>; 2]),
    Edge(OpenEdge),
    Data(Role, String),
    Other,
}

struct OpenEdge {
    line: usize,
    ends: [NodeId; 2],
    ways: Ways,
    weight: Option<Weight>,
    course: Option<Vec<Point>>,
}

#[derive(Default)]
struct Found {
    declared_keys: Vec<Key>,
    /// Settled when the graph opens.
    keys: Option<Keys>,
    /// For each node, whether it has had its `<node>`.
    declared_nodes: Vec<bool>,
    places: Places,
    courses: BTreeMap<EdgeId, Vec<Point>>,
    axes: Option<Axes>,
    repeated_nodes: Tally,
    undeclared_keys: Tally,
    bad_coordinates: Tally,
    line: usize,
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    open: Vec<Element>,
    found: Found,
}

impl Visitor for Reader<'_, '_> {
    fn open(&mut self, tag: &Tag, line: usize) -> Parsed<()> {
        self.found.line = line;
        let element = match (self.open.last(), tag.name()) {
            (None, "graphml") => Element::Root,
            (None, name) => return Err(format!("this XML is {}, not GraphML", quoted(name))),
            (Some(Element::Root), "key") if self.found.keys.is_none() => {
                Element::Key(Key::new(tag)?)
            }
            (Some(Element::Key(_)), "default") => Element::Default(String::new()),
            (Some(Element::Root), "graph") => self.top_graph(tag)?,
            (Some(Element::Node(..) | Element::Edge(_)), "graph") => graph(tag)?,
            (Some(Element::Graph(_)), "node") => self.node(tag)?,
            (Some(&Element::Graph(ways)), "edge") => self.edge(tag, ways)?,
            (Some(Element::Data(..) | Element::Other), _) => self.extension(tag)?,
            (_, "data") => self.data(tag)?,
            (_, "hyperedge") => return Err("hyperedges are not supported".into()),
            (_, "locator") => return Err("a graph in another file is not followed".into()),
            (_, name @ ("key" | "graph" | "node" | "edge")) => {
                return Err(format!("<{name}> is out of place"));
            }
            (_, "desc" | "port") => Element::Other,
            (_, name) => return Err(format!("{} is no element of GraphML", quoted(name))),
        };
        self.open.push(element);
        Ok(())
    }

    fn text(&mut self, text: &str) {
        match self.open.last_mut() {
            Some(Element::Data(Role::Unused, _)) => {}
            Some(Element::Data(_, value) | Element::Default(value)) => value.push_str(text),
            _ => {}
        }
    }

    fn close(&mut self) -> Parsed<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Key(key)), _) => self.found.declared_keys.push(key),
            (Some(Element::Default(value)), Some(Element::Key(key))) => key.default = Some(value),
            (Some(Element::Node(node, [Some(x), Some(y)])), _) => {
                self.found.places.set(node, [x, y]);
            }
            (Some(Element::Edge(edge)), _) => self.add_edge(edge)?,
            (Some(Element::Data(role, value)), _) => self.apply(role, value.trim())?,
            _ => {}
        }
        Ok(())
    }
}

fn graph(tag: &Tag) -> Parsed<Element> {
    match tag.get("edgedefault")?.map(|value| value.trim().to_ascii_lowercase()).as_deref() {
        Some("directed") | None => Ok(Element::Graph(Ways::One)),
        Some("undirected") => Ok(Element::Graph(Ways::Both)),
        Some(other) => Err(format!("edgedefault {} is not directed or undirected", quoted(other))),
    }
}

impl Reader<'_, '_> {
    fn top_graph(&mut self, tag: &Tag) -> Parsed<Element> {
        if self.found.keys.is_some() {
            return Err("a second graph; put each in a file of its own".into());
        }
        self.found.keys = Some(Keys::new(&self.found.declared_keys, self.draft)?);
        if tag.get("edgedefault")?.is_none() && !self.draft.options.undirected {
            let note = "there is no edgedefault, so edges go one way; for both give --undirected";
            self.draft.warn_at(self.found.line, note);
        }
        graph(tag)
    }

    fn node(&mut self, tag: &Tag) -> Parsed<Element> {
        let node = self.draft.node(tag.require("id")?.trim())?;
        self.found.declared_nodes.resize(self.draft.node_count(), false);
        if std::mem::replace(&mut self.found.declared_nodes[node.index()], true) {
            self.found.repeated_nodes.add(self.found.line);
        }
        Ok(Element::Node(node, [None; 2]))
    }

    fn edge(&mut self, tag: &Tag, default: Ways) -> Parsed<Element> {
        let mut end = |name| self.draft.node(tag.require(name)?.trim());
        let ends = [end("source")?, end("target")?];
        let ways = match tag.get("directed")?.map(|v| v.trim().to_ascii_lowercase()).as_deref() {
            None => default,
            Some("true" | "1") => Ways::One,
            Some("false" | "0") => Ways::Both,
            Some(other) => return Err(format!("directed {} is not true or false", quoted(other))),
        };
        Ok(Element::Edge(OpenEdge {
            line: self.found.line,
            ends,
            ways,
            weight: None,
            course: None,
        }))
    }

    fn data(&mut self, tag: &Tag) -> Parsed<Element> {
        let id = tag.require("key")?;
        let role = self.found.keys.as_ref().map_or(Some(Role::Unused), |keys| keys.role(&id));
        if role.is_none() {
            self.found.undeclared_keys.add(self.found.line);
        }
        Ok(Element::Data(role.unwrap_or(Role::Unused), String::new()))
    }

    /// Other programs' elements are passed over, except for the box in which yEd draws a node.
    fn extension(&mut self, tag: &Tag) -> Parsed<Element> {
        if tag.name() == "Geometry"
            && let [.., Element::Node(_, place), Element::Data(..), _] = &mut self.open[..]
        {
            let value = |name| coordinate(&tag.get(name).ok()??).ok();
            let middle = |start, size| Some(value(start)? + value(size).unwrap_or(0.0) / 2.0);
            *place = [middle("x", "width"), middle("y", "height")];
            self.found.axes = Some(Axes::YDown);
        }
        Ok(Element::Other)
    }

    /// Gives the value of a `<data>` to the element that holds it.
    fn apply(&mut self, role: Role, value: &str) -> Parsed<()> {
        match (role, self.open.last_mut()) {
            _ if value.is_empty() => {}
            (Role::Weight, Some(Element::Edge(edge))) => edge.weight = Some(number::weight(value)?),
            (Role::Geometry, Some(Element::Edge(edge))) => edge.course = line_string(value),
            (Role::X | Role::Y, Some(Element::Node(_, place))) => match coordinate(value) {
                Ok(value) => place[usize::from(role == Role::Y)] = Some(value),
                Err(_) => self.found.bad_coordinates.add(self.found.line),
            },
            (Role::Crs, _) if value.contains("4326") || value.contains("longlat") => {
                self.found.axes = Some(Axes::Geographic);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_edge(&mut self, edge: OpenEdge) -> Parsed<()> {
        let default = self.found.keys.as_ref().and_then(|keys| keys.default_weight.as_deref());
        let weight = match (edge.weight, default) {
            (Some(weight), _) => weight,
            (None, Some(default)) => number::weight(default.trim())?,
            (None, None) => self.draft.missing_weight(edge.line),
        };
        let (forward, backward) = self.draft.edge(edge.ends, weight, edge.ways)?;
        if let Some(course) = edge.course {
            let reversed = |edge| (edge, course.iter().rev().copied().collect());
            self.found.courses.extend(backward.map(reversed));
            self.found.courses.insert(forward, course);
        }
        Ok(())
    }

    fn finish(self) -> Result<(), ReadError> {
        let Self { draft, found, .. } = self;
        let keys = found.keys.ok_or_else(|| ReadError::new("there is no <graph>"))?;
        draft.warn_of(&found.repeated_nodes, "a node's id is used again, and names the same node");
        draft.warn_of(&found.undeclared_keys, "<data> with an undeclared key was left out");
        draft.warn_of(&found.bad_coordinates, "a coordinate that is no number was left out");
        let undeclared = draft.node_count() - found.declared_nodes.iter().filter(|&&is| is).count();
        if undeclared > 0 {
            draft.warn(format!("edges name nodes that have no <node>; {undeclared} were added"));
        }
        let axes = match found.axes.or(keys.say_degrees.then_some(Axes::Geographic)) {
            Some(Axes::Geographic) if !found.places.fit_the_globe() => Axes::YUp,
            Some(axes) => axes,
            None => found.places.guess_axes(),
        };
        draft.positions = found.places.finish(axes).map(|all| all.with_courses(found.courses));
        Ok(())
    }
}

/// The points of `LINESTRING (x y, x y, …)`. Any other geometry leaves the edge straight.
fn line_string(text: &str) -> Option<Vec<Point>> {
    let inside = text.strip_prefix("LINESTRING")?.trim().strip_prefix('(')?.strip_suffix(')')?;
    let point = |pair: &str| {
        let (x, y) = pair.trim().split_once(' ')?;
        Some([coordinate(x).ok()?, coordinate(y).ok()?])
    };
    inside.split(',').map(point).collect()
}
