//! The graph as the page draws it: places, bends, names and attributes.

use std::collections::HashMap;

use unprune::draw::{DrawError, Picture};
use unprune::io::{Axes, Format, GraphFile, Point, Positions, format_sum};
use unprune::{Graph, Item};

use super::snapshot::Snapshot;
use crate::language::words::quoted;
use crate::output::json::{Object, array};

/// The attributes that say what people call a node or an edge, the best first.
const CAPTIONS: [&str; 3] = ["name", "street", "label"];

pub struct Atlas {
    title: String,
    pub file: GraphFile,
    /// Of the file's graph, so that adding a node moves no other.
    layout: Positions,
}

impl Atlas {
    pub fn new(title: &str, file: &GraphFile) -> Result<Self, DrawError> {
        let layout = Picture::new(&file.graph).positions(file.positions.as_ref()).layout()?;
        Ok(Self { title: title.into(), file: file.clone(), layout })
    }

    /// The positions, if they are longitudes and latitudes.
    pub fn degrees(&self) -> Option<&Positions> {
        self.file.positions.as_ref().filter(|positions| positions.axes() == Axes::Geographic)
    }

    pub fn caption(&self, item: Item) -> Option<&str> {
        let ranked = self.file.texts.of(item).filter_map(|(name, text)| {
            Some((CAPTIONS.iter().position(|it| it.eq_ignore_ascii_case(name))?, text))
        });
        ranked.min().map(|(_, text)| text)
    }

    /// The length of a header, that header in JSON, and then arrays of little-endian 32-bit
    /// values, which the page uses in place. `page/atlas.js` lists them.
    pub fn encode(&self, snapshot: &Snapshot) -> Result<Vec<u8>, DrawError> {
        let graph = snapshot.store.graph();
        let grown = (graph.node_count() > self.file.graph.node_count())
            .then(|| Picture::new(graph).positions(Some(&self.layout)).layout())
            .transpose()?;
        let layout = grown.as_ref().unwrap_or(&self.layout);
        let point = |point: Point| point.map(|value| (value as f32).to_bits());
        let courses = || graph.edges().map(|edge| layout.course(edge.id));

        let mut words: Vec<u32> = Vec::new();
        words.extend(graph.nodes().flat_map(|node| point(layout.get(node).unwrap_or_default())));
        words.extend(graph.edges().flat_map(|it| [it.tail, it.head].map(|end| end.index() as u32)));
        words.extend(graph.edges().map(|edge| u32::from(edge.is_two_way)));
        // Many edges are one street, so each caption is sent once.
        let (mut captions, mut numbers) = (vec![""], HashMap::from([("", 0)]));
        let items = graph.nodes().map(Item::Node).chain(graph.edges().map(|it| it.id.into()));
        for caption in items.map(|item| self.caption(item).unwrap_or_default()) {
            words.push(*numbers.entry(caption).or_insert_with(|| {
                captions.push(caption);
                captions.len() as u32 - 1
            }));
        }
        words.extend(courses().map(|course| course.len() as u32));
        words.extend(courses().flatten().flat_map(|&bend| point(bend)));

        let header = Object::new()
            .with_text("title", &self.title)
            .with("revision", snapshot.graph_revision)
            .with("edges", graph.edge_count())
            .with("grid", self.file.format == Format::Grid)
            .with("placed", self.file.positions.is_some())
            .with("geographic", self.degrees().is_some())
            .with("weight", self.file.weight_column.as_deref().map_or("null".into(), quoted))
            .with("warnings", array(self.file.warnings.iter().map(|warning| quoted(warning))))
            .with("names", array(graph.nodes().map(|node| quoted(&graph.name(node)))))
            .with("captions", array(captions.into_iter().map(quoted)));
        let mut header = header.end().into_bytes();
        header.resize(header.len().next_multiple_of(4), b' ');
        let mut bytes = [&(header.len() as u32).to_le_bytes()[..], &header].concat();
        bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
        Ok(bytes)
    }

    /// The weight and the attributes of a node or an edge, as pairs of texts. Zeros are left out.
    pub fn about(&self, graph: &Graph, item: Item) -> String {
        let pair = |name: &str, value: &str| array([name, value].into_iter().map(quoted));
        let numbers = graph.columns().filter(|column| !column.is_count()).filter_map(|column| {
            let values = graph.values(column).ok()?;
            let value = match item {
                Item::Node(node) => values.node(node),
                Item::Edge(edge) => values.edge(edge),
            };
            (value != 0).then(|| pair(&graph.column_name(column), &format_sum(value)))
        });
        array(numbers.chain(self.file.texts.of(item).map(|(name, text)| pair(name, text))))
    }
}
