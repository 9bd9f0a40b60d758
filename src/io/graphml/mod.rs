//! GraphML. Nodes are named by their `id`, since labels repeat. Nested graphs are flattened.

mod keys;
mod xml;
mod yed;

use std::collections::BTreeMap;

use super::doubts::Doubt;
use super::draft::{Draft, Field, Owner, Tally, Ways, overlay, put};
use super::error::{Parsed, quoted};
use super::positions::{Places, coordinate};
use super::source::Lines;
use super::{Axes, Point, ReadError};
use crate::{EdgeId, NodeId};
use keys::{Key, Keys, Role, Use};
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
    Node(OpenNode),
    Edge(OpenEdge),
    Data(Use, String),
    /// The text that yEd draws on a node or an edge.
    Label(String),
    Other,
}

impl Element {
    /// The attributes so far, if it is a node or an edge.
    fn fields(&mut self) -> Option<(Owner, &mut Vec<Field<'static>>)> {
        match self {
            Self::Node(node) => Some((Owner::Node, &mut node.fields)),
            Self::Edge(edge) => Some((Owner::Edge, &mut edge.fields)),
            _ => None,
        }
    }
}

struct OpenNode {
    id: NodeId,
    place: [Option<f64>; 2],
    fields: Vec<Field<'static>>,
}

struct OpenEdge {
    line: usize,
    ends: [NodeId; 2],
    ways: Ways,
    fields: Vec<Field<'static>>,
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
    /// The count of edges that the graph's `parse.edges` gives, and how many it has had.
    declared_edges: Option<usize>,
    top_edges: usize,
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
                Element::Key(Key::new(tag, line)?)
            }
            (Some(Element::Key(_)), "default") => Element::Default(String::new()),
            (Some(Element::Root), "graph") => self.top_graph(tag)?,
            (Some(Element::Node(..) | Element::Edge(_)), "graph") => graph(tag, self.ways())?,
            (Some(Element::Graph(_)), "node") => self.node(tag)?,
            (Some(&Element::Graph(ways)), "edge") => self.edge(tag, ways)?,
            (Some(Element::Data(..) | Element::Label(_) | Element::Other), _) => {
                self.extension(tag)?
            }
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
            Some(Element::Data(Use { role: Role::None, slot: None }, _)) => {}
            Some(Element::Data(_, value) | Element::Default(value) | Element::Label(value)) => {
                value.push_str(text)
            }
            _ => {}
        }
    }

    fn close(&mut self) -> Parsed<()> {
        match (self.open.pop(), self.open.last_mut()) {
            (Some(Element::Key(key)), _) => self.found.declared_keys.push(key),
            (Some(Element::Default(value)), Some(Element::Key(key))) => key.default = Some(value),
            (Some(Element::Node(node)), _) => self.add_node(node)?,
            (Some(Element::Edge(edge)), _) => self.add_edge(edge)?,
            (Some(Element::Data(key, value)), _) => self.apply(key, value.trim()),
            (Some(Element::Label(text)), _) => self.give_informal("label", &text),
            _ => {}
        }
        Ok(())
    }
}

/// A graph that does not say which way its edges go is like the one `around` it.
fn graph(tag: &Tag, around: Ways) -> Parsed<Element> {
    match tag.get("edgedefault")?.map(|value| value.trim().to_ascii_lowercase()).as_deref() {
        None => Ok(Element::Graph(around)),
        Some("directed") => Ok(Element::Graph(Ways::One)),
        Some("undirected") => Ok(Element::Graph(Ways::Both)),
        Some(other) => Err(format!("edgedefault {} is not directed or undirected", quoted(other))),
    }
}

impl Reader<'_, '_> {
    fn top_graph(&mut self, tag: &Tag) -> Parsed<Element> {
        if self.found.keys.is_some() {
            return Err("a second graph; put each in a file of its own".into());
        }
        self.found.keys = Some(Keys::new(&self.found.declared_keys, self.draft));
        self.found.declared_edges = tag.get("parse.edges")?.and_then(|it| it.trim().parse().ok());
        if tag.get("edgedefault")?.is_none() && !self.draft.knows_unstated_ways() {
            self.draft.warn_at(self.found.line, Doubt::NoDirection);
        }
        graph(tag, self.draft.unstated_ways())
    }

    /// The ways of the innermost open graph.
    fn ways(&self) -> Ways {
        let ways =
            |element: &Element| if let Element::Graph(ways) = element { Some(*ways) } else { None };
        self.open.iter().rev().find_map(ways).unwrap_or(Ways::One)
    }

    /// The XML attributes that GraphML does not know, such as `weight="4"`.
    fn other_fields(&mut self, tag: &Tag, owner: Owner) -> Vec<Field<'static>> {
        let known = ["id", "source", "target", "directed", "sourceport", "targetport"];
        let names = tag.others(&known).into_iter();
        let names =
            names.filter(|name| !name.starts_with("parse.") && !name.starts_with("yfiles."));
        let field = |name: String| {
            let value = tag.get(&name).ok()??;
            Some(Field::kept(self.draft.informal_slot(owner, &name)?, &value, self.found.line))
        };
        names.filter_map(field).collect()
    }

    fn node(&mut self, tag: &Tag) -> Parsed<Element> {
        let node = self.draft.node(tag.require("id")?.trim())?;
        self.found.declared_nodes.resize(self.draft.node_count(), false);
        if std::mem::replace(&mut self.found.declared_nodes[node.index()], true) {
            self.found.repeated_nodes.add(self.found.line);
        }
        let fields = self.other_fields(tag, Owner::Node);
        Ok(Element::Node(OpenNode { id: node, place: [None; 2], fields }))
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
            fields: self.other_fields(tag, Owner::Edge),
            course: None,
        }))
    }

    fn data(&mut self, tag: &Tag) -> Parsed<Element> {
        let id = tag.require("key")?;
        let owner = match self.open.last() {
            Some(Element::Node(_)) => Some(Owner::Node),
            Some(Element::Edge(_)) => Some(Owner::Edge),
            _ => None,
        };
        let key =
            self.found.keys.as_ref().map_or(Some(Use::default()), |keys| keys.get(&id, owner));
        if key.is_none() {
            self.found.undeclared_keys.add(self.found.line);
        }
        Ok(Element::Data(key.unwrap_or_default(), String::new()))
    }

    /// Gives the value of a `<data>` to the element that holds it.
    fn apply(&mut self, key: Use, value: &str) {
        if value.is_empty() {
            return;
        }
        match (key.role, self.open.last_mut()) {
            (Role::Geometry, Some(Element::Edge(edge))) => edge.course = line_string(value),
            (Role::X | Role::Y, Some(Element::Node(node))) => match coordinate(value) {
                Ok(value) => node.place[usize::from(key.role == Role::Y)] = Some(value),
                Err(_) => self.found.bad_coordinates.add(self.found.line),
            },
            (Role::Crs, _) if value.contains("4326") || value.contains("longlat") => {
                self.found.axes = Some(Axes::Geographic);
            }
            _ => {}
        }
        if let (Some(slot), Some((_, fields))) =
            (key.slot, self.open.last_mut().and_then(Element::fields))
        {
            put(fields, Field::kept(slot, value, self.found.line));
        }
    }

    fn add_node(&mut self, node: OpenNode) -> Parsed<()> {
        if let [Some(x), Some(y)] = node.place {
            self.found.places.set(node.id, [x, y]);
        }
        let defaults = self.found.keys.as_ref().map_or(&[][..], |keys| keys.defaults(Owner::Node));
        self.draft.count_defaults(defaults.len())?;
        self.draft.describe_node(node.id, &overlay(defaults, &node.fields).collect::<Vec<_>>())
    }

    fn add_edge(&mut self, edge: OpenEdge) -> Parsed<()> {
        let defaults = self.found.keys.as_ref().map_or(&[][..], |keys| keys.defaults(Owner::Edge));
        self.draft.count_defaults(defaults.len())?;
        let fields: Vec<_> = overlay(defaults, &edge.fields).collect();
        let edges = self.draft.link_unweighed(edge.ends, edge.ways, &fields, edge.line)?;
        self.found.top_edges += usize::from(matches!(self.open[..], [Element::Root, _]));
        if let Some(course) = edge.course {
            let reversed = |edge| (edge, course.iter().rev().copied().collect());
            self.found.courses.extend(edges.backward.map(reversed));
            self.found.courses.extend(edges.forward.map(|edge| (edge, course)));
        }
        Ok(())
    }

    fn finish(self) -> Result<(), ReadError> {
        let Self { draft, found, .. } = self;
        let keys = found.keys.ok_or_else(|| ReadError::new("there is no <graph>"))?;
        draft.weigh()?;
        if let Some(declared) = found.declared_edges {
            draft.doubt_count(declared, found.top_edges);
        }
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
