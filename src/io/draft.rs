//! A graph file while it is being read: what every reader has in common.

use std::fmt::Display;

use super::error::Parsed;
use super::limits::{MAX_EDGES, MAX_NODES};
use super::{Format, GraphFile, Positions, ReadError, ReadOptions};
use super::{Moves, WEIGHT_SCALE, columns, number};
use crate::{EdgeId, GraphBuilder, NodeId, Weight};

/// Whether an edge of the file goes one way or both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ways {
    One,
    Both,
}

/// A kind of oddity: the line where it was first met, and how often it was.
#[derive(Default)]
pub(super) struct Tally {
    first_line: usize,
    count: usize,
}

impl Tally {
    pub(super) fn add(&mut self, line: usize) {
        if self.count == 0 {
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
    name: &'a str,
    builder: GraphBuilder,
    node_count: usize,
    edge_count: usize,
    weightless: Tally,
    warnings: Vec<String>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(name: &'a str, options: &'a ReadOptions) -> Self {
        Self {
            options,
            weight_column: None,
            positions: None,
            zones: Vec::new(),
            name,
            builder: GraphBuilder::new(),
            node_count: 0,
            edge_count: 0,
            weightless: Tally::default(),
            warnings: Vec::new(),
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

    /// Starts the graph with nodes named 1 to `count`. It allocates nothing.
    pub(super) fn number_nodes(&mut self, count: usize) -> Parsed<()> {
        self.check_size(count, 0)?;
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
        self.node_count = self.node_count.max(node.index() + 1);
        self.check_size(self.node_count, 0).map(|()| node)
    }

    /// Adds an edge of the file, then its reverse if it goes both ways. Gives the ids that it took.
    pub(super) fn edge(
        &mut self,
        [tail, head]: [NodeId; 2],
        weight: Weight,
        ways: Ways,
    ) -> Parsed<(EdgeId, Option<EdgeId>)> {
        let both = ways == Ways::Both || self.options.undirected;
        self.edge_count += 1 + usize::from(both);
        self.check_size(0, self.edge_count)?;
        let mut add = |from, to| self.builder.add_edge(from, to, weight).map_err(|e| e.to_string());
        Ok((add(tail, head)?, both.then(|| add(head, tail)).transpose()?))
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
        let mismatch = format!("the header declares {declared} edges, but the file has {found}");
        if found < declared {
            return Err(ReadError::new(format!("{mismatch}; if none is lost, correct the header")));
        }
        if found > declared {
            self.warn(format!("{mismatch}; all were read"));
        }
        Ok(())
    }

    /// An option that does nothing may mean that the file is not what the user takes it for.
    fn warn_of_idle_options(&mut self, format: Format) {
        let options = self.options;
        let is_table = format == Format::EdgeList;
        for (flag, is_idle) in [
            ("--moves", options.moves != Moves::default() && format != Format::Grid),
            ("--delimiter", options.delimiter.is_some() && !is_table),
            ("--decimal", options.decimal.is_some() && !is_table),
            ("--header", options.header.is_some() && !is_table),
            ("--columns", options.columns.is_some() && !is_table),
        ] {
            if is_idle {
                self.warn(format!("{flag} has no effect on the {format} format"));
            }
        }
    }

    pub(super) fn finish(mut self, format: Format) -> GraphFile {
        self.warn_of_idle_options(format);
        if self.weight_column.is_some() {
            let weightless = std::mem::take(&mut self.weightless);
            self.warn_of(&weightless, "an edge has no weight, so it weighs 1");
        }
        let Self { weight_column, positions, zones, builder, warnings, .. } = self;
        GraphFile { graph: builder.build(), format, weight_column, warnings, positions, zones }
    }
}
