//! A graph file while it is being read: what every reader has in common.

mod attributes;
mod directions;
mod names;
mod pairs;
mod weights;

use std::fmt::Display;

use rustc_hash::FxHashMap;

use super::doubts::Doubt;
use super::error::Parsed;
use super::limits::{self, MAX_ATTRIBUTES, MAX_EDGES, MAX_NODES, MEMORY_CHECK_INTERVAL};
use super::{Format, GraphFile, Positions, ReadError, ReadOptions, Texts};
use super::{Moves, WEIGHT_SCALE, columns, number};
use crate::{EdgeId, GraphBuilder, NodeId, Weight};
use attributes::Attribute;
pub(super) use attributes::{Field, Owner, Slot, column_name, overlay, put};
pub(super) use directions::Edges;

/// About how much more memory the rest of the reading takes for each item that there is so far:
/// its lists may double, and the graph is yet to be laid out.
const NUMBERED_NODE_BYTES: usize = 12;
const NAMED_NODE_BYTES: usize = 128;
const EDGE_BYTES: usize = 32;

/// Whether an edge of the file goes one way or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ways {
    One,
    Both,
}

/// A kind of oddity: the line where it was first met, and how often it was.
#[derive(Clone, Default)]
pub(super) struct Tally {
    first_line: usize,
    count: usize,
}

impl Tally {
    pub(super) fn add(&mut self, line: usize) {
        if self.count == 0 || line < self.first_line {
            self.first_line = line;
        }
        self.count += 1;
    }
}

/// Collects the graph within the limits, and the warnings.
pub(super) struct Draft<'a> {
    pub(super) options: &'a ReadOptions,
    pub(super) weight_column: Option<String>,
    pub(super) positions: Option<Positions>,
    pub(super) zones: Vec<NodeId>,
    /// The file that is being read, for messages.
    pub(super) name: String,
    builder: GraphBuilder,
    node_count: usize,
    edge_count: usize,
    split_edges: usize,
    /// The two ways of each edge of the file that is two-way if they turn out to weigh the same.
    weighed_apart: Vec<[EdgeId; 2]>,
    weightless: Tally,
    pub(super) warnings: Vec<String>,
    attributes: Vec<Attribute>,
    /// The attributes of nodes, and those of edges, by name.
    slots: [FxHashMap<String, Slot>; 2],
    has_surplus_attributes: bool,
    values: usize,
    default_values: usize,
    /// The line of each edge that waits for its weight.
    unweighed_lines: Vec<u32>,
    new_names: FxHashMap<NodeId, String>,
    unused_names: Option<String>,
    texts: Texts,
}

impl<'a> Draft<'a> {
    pub(super) fn new(name: &str, options: &'a ReadOptions) -> Self {
        Self {
            options,
            weight_column: None,
            positions: None,
            zones: Vec::new(),
            name: name.into(),
            builder: GraphBuilder::new(),
            node_count: 0,
            edge_count: 0,
            split_edges: 0,
            weighed_apart: Vec::new(),
            weightless: Tally::default(),
            warnings: Vec::new(),
            attributes: Vec::new(),
            slots: Default::default(),
            has_surplus_attributes: false,
            values: 0,
            default_values: 0,
            unweighed_lines: Vec::new(),
            new_names: FxHashMap::default(),
            unused_names: None,
            texts: Texts::default(),
        }
    }

    /// Refuses a graph of this size if it is beyond the limits.
    pub(super) fn check_size(&self, nodes: usize, edges: usize) -> Parsed<()> {
        for (what, count, limit) in [("nodes", nodes, MAX_NODES), ("edges", edges, MAX_EDGES)] {
            let limit = self.options.size_limit.map_or(limit, |lower| lower.min(limit));
            if count > limit {
                return Err(format!("{count} {what} are more than the limit of {limit}"));
            }
        }
        Ok(())
    }

    /// Refuses to go on if there is no memory for a graph of this many named nodes and edges.
    pub(super) fn check_memory(&self, nodes: usize, edges: usize) -> Parsed<()> {
        let bytes = nodes.saturating_mul(NAMED_NODE_BYTES);
        limits::check_memory(bytes.saturating_add(edges.saturating_mul(EDGE_BYTES)))
    }

    /// Starts the graph with nodes named 1 to `count`.
    pub(super) fn number_nodes(&mut self, count: usize) -> Parsed<()> {
        self.check_size(count, 0)?;
        limits::check_memory(count.saturating_mul(NUMBERED_NODE_BYTES))?;
        self.builder = GraphBuilder::numbered(count).map_err(|error| error.to_string())?;
        self.node_count = count;
        Ok(())
    }

    /// One of the nodes of [`Self::number_nodes`].
    pub(super) fn numbered_node(&self, text: &str) -> Parsed<NodeId> {
        match number::whole(text, "the node")? {
            number if (1..=self.node_count).contains(&number) => Ok(NodeId::new(number - 1)),
            number => Err(format!("node {number} is not among 1 to {}", self.node_count)),
        }
    }

    /// The node with this name, which is added if it is new.
    pub(super) fn node(&mut self, name: &str) -> Parsed<NodeId> {
        let node = self.builder.node(name).map_err(|error| error.to_string())?;
        if node.index() == self.node_count {
            self.node_count += 1;
            self.check_size(self.node_count, 0)?;
            if self.node_count.is_multiple_of(MEMORY_CHECK_INTERVAL) {
                self.check_memory(self.node_count, self.edge_count)?;
            }
        }
        Ok(node)
    }

    pub(super) fn find_node(&self, name: &str) -> Option<NodeId> {
        self.builder.find(name)
    }

    /// Adds an edge of the file that has no attributes.
    pub(super) fn edge(&mut self, ends: [NodeId; 2], weight: Weight, ways: Ways) -> Parsed<()> {
        self.link(ends, ways, Some(weight), &[]).map(drop)
    }

    /// The ways of an edge whose file does not say.
    pub(super) fn unstated_ways(&self) -> Ways {
        if self.options.wants_two_way() { Ways::Both } else { Ways::One }
    }

    /// Whether the options leave no doubt about such an edge.
    pub(super) fn knows_unstated_ways(&self) -> bool {
        self.options.undirected || self.unstated_ways() == Ways::Both
    }

    /// Adds one edge to the graph.
    fn arc(&mut self, [tail, head]: [NodeId; 2], weight: Weight) -> Parsed<EdgeId> {
        self.edge_count += 1;
        self.check_size(0, self.edge_count)?;
        if self.edge_count.is_multiple_of(MEMORY_CHECK_INTERVAL) {
            limits::check_memory(
                self.node_count * NUMBERED_NODE_BYTES + self.edge_count * EDGE_BYTES,
            )?;
        }
        self.builder.add_edge(tail, head, weight).map_err(|error| error.to_string())
    }

    /// The weight of an edge that has none on this line. It gets a warning if others have one.
    pub(super) fn missing_weight(&mut self, line: usize) -> Weight {
        self.weightless.add(line);
        WEIGHT_SCALE
    }

    /// For a format with no choice of weights: whether to use those that it has.
    pub(super) fn uses_fixed_weights(&self, names: &[&str]) -> Result<bool, ReadError> {
        let chosen = columns::choose_weight(names, self.options).map_err(ReadError::new)?;
        Ok(chosen.is_some())
    }

    pub(super) fn node_count(&self) -> usize {
        self.node_count
    }

    pub(super) fn warn(&mut self, message: impl Display) {
        self.warnings.push(format!("{}: {message}", self.name));
    }

    pub(super) fn warn_at(&mut self, line: usize, message: impl Display) {
        self.warn(format_args!("line {line}: {message}"));
    }

    /// Gives one warning for all the cases of a tally, if there are any.
    pub(super) fn warn_of(&mut self, tally: &Tally, message: impl Display) {
        match tally.count {
            0 => {}
            1 => self.warn_at(tally.first_line, message),
            count => self.warn_at(tally.first_line, format!("{message} ({count} such in all)")),
        }
    }

    /// Holds the number of edges read to the number declared. Too few is the sign of a file that
    /// was cut short.
    pub(super) fn check_count(&mut self, declared: usize, found: usize) -> Result<(), ReadError> {
        if found < declared {
            return Err(ReadError::new(format!(
                "the header declares {declared} edges, but the file has {found}; \
                 if none is lost, correct the header"
            )));
        }
        self.doubt_count(declared, found);
        Ok(())
    }

    /// As [`Self::check_count`], for a count that may have been meant in another way.
    pub(super) fn doubt_count(&mut self, declared: usize, found: usize) {
        if found != declared {
            self.warn(Doubt::Count { declared, found });
        }
    }

    /// An option that does nothing may mean that the file is not what the user takes it for.
    fn warn_of_idle_options(&mut self, format: Format) {
        let options = self.options;
        let is_table = format == Format::EdgeList;
        for (flag, is_idle) in [
            ("--moves", options.moves != Moves::default() && format != Format::Grid),
            ("--delimiter", options.delimiter.is_some() && !is_table),
            ("--decimal", options.decimal.is_some() && !is_table && options.nodes.is_none()),
            ("--header", options.header.is_some() && !is_table),
            ("--columns", options.columns.is_some() && !is_table),
        ] {
            if is_idle {
                self.warn(format!("{flag} has no effect on the {format} format"));
            }
        }
    }

    /// Ends the reading of the graph's own file.
    pub(super) fn settle(&mut self, format: Format) -> Result<(), ReadError> {
        self.check_direction_options().and_then(|()| self.rename()).map_err(ReadError::new)?;
        self.unused_names = self.unused_names();
        self.merge_pairs();
        self.copy_weights();
        self.doubt_unused_numbers(format);
        self.doubt_directions();
        self.doubt_two_way();
        self.warn_of_idle_options(format);
        if self.weight_column.is_some() {
            let weightless = std::mem::take(&mut self.weightless);
            self.warn_of(&weightless, "an edge has no weight, so it weighs 1");
        }
        self.warn_of_surplus();
        Ok(())
    }

    fn warn_of_surplus(&mut self) {
        if std::mem::take(&mut self.has_surplus_attributes) {
            self.warn(format!("attributes beyond the limit of {MAX_ATTRIBUTES} were left out"));
        }
    }

    pub(super) fn finish(mut self, format: Format) -> GraphFile {
        self.warn_of_surplus();
        let Self { weight_column, positions, zones, builder, warnings, unused_names, .. } = self;
        let (graph, split_edges) = (builder.build(), self.split_edges);
        GraphFile {
            texts: self.texts.without_columns_of(&graph),
            graph,
            format,
            weight_column,
            warnings,
            positions,
            zones,
            unused_names,
            split_edges,
        }
    }
}
