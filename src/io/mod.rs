//! Reading graph files, as people have them.
//!
//! [`read`] unpacks gzip, decodes the text, detects the [`Format`] and gives a [`GraphFile`].
//! A file is either read rightly or refused with its line and the cause. Whatever is left out or
//! assumed, and could bear on an answer, gets a warning. Messages name the command-line flag that
//! settles the matter; each flag is a field of [`ReadOptions`].
//!
//! Weights are whole millionths ([`WEIGHT_SCALE`]), so that sums are exact. Edges are numbered in
//! file order, and an undirected edge takes two numbers, forward first, unless it is read as
//! [one two-way edge](ReadOptions::two_way). The other numbers of nodes
//! and edges become [attributes](crate::Column), in millionths too.
//!
//! ```
//! use unprune::io::{self, ReadOptions};
//!
//! let text = "From;To;Cost\nhome;shop;2,5\n";
//! let file = io::read_from(text.as_bytes(), "town.csv", &ReadOptions::default())?;
//! let edge = file.graph.edges().next().unwrap();
//! assert_eq!(io::format_cost(edge.weight.into()), "2.5");
//! assert_eq!(file.weight_column.as_deref(), Some("Cost"));
//! # Ok::<(), io::ReadError>(())
//! ```

mod columns;
mod coords;
mod decimal_mark;
mod decode;
mod detect;
mod dimacs;
mod dot;
mod doubts;
mod draft;
mod edge_list;
mod error;
mod fields;
mod format;
mod graphml;
mod grid;
mod hcp;
mod limits;
mod lines;
mod lookalikes;
mod node_table;
mod number;
mod options;
mod positions;
mod source;
mod table;
mod texts;
mod tntp;

use std::io::Read;
use std::path::Path;

pub use decode::Encoding;
pub use error::{ParseError, ReadError};
pub use format::Format;
pub use lines::{Line, LineReader};
pub use number::{
    WEIGHT_SCALE, format_cost, format_sum, parse_cost, parse_sum, parse_value, parse_weight,
};
pub use options::{DecimalMark, Delimiter, Moves, ReadOptions};
pub use positions::{Axes, Point, Positions};
pub use texts::Texts;

use crate::{Graph, NodeId};
use draft::Draft;
use source::Source;

/// A graph, with what else its file had to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GraphFile {
    /// The graph. Its weights and attributes are in millionths.
    pub graph: Graph,
    /// The format that it was read as.
    pub format: Format,
    /// The column or attribute that gave the weights, or `None` if the file gave none.
    pub weight_column: Option<String>,
    /// What was left out or assumed, for showing to the user. Each starts with its file's name.
    pub warnings: Vec<String>,
    /// Where the nodes are, if the file or [`ReadOptions::coords`] says so.
    pub positions: Option<Positions>,
    /// The zones of a TNTP file, in order: a route may start or end at one but not pass through.
    pub zones: Vec<NodeId>,
    /// An attribute that seems to hold the names of the nodes, which are called by their ids all
    /// the same. [`ReadOptions::names`] would use it.
    pub unused_names: Option<String>,
    /// How many undirected edges became a pair of one-way edges, where
    /// [`ReadOptions::two_way`] would have kept them whole.
    pub split_edges: usize,
    /// The attributes that are not numbers, such as street names, if
    /// [`ReadOptions::keep_texts`] asks for them.
    pub texts: Texts,
}

/// Reads the graph file at `path`.
pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<GraphFile, ReadError> {
    let path = path.as_ref();
    read_from(source::open(path)?, &path.to_string_lossy(), options)
}

/// Reads a graph from a stream or from bytes. `name` appears in messages, and its extension
/// settles the format where the content does not.
pub fn read_from(
    input: impl Read,
    name: &str,
    options: &ReadOptions,
) -> Result<GraphFile, ReadError> {
    let mut draft = Draft::new(name, options);
    let format = read_graph(input, name, &mut draft).map_err(|error| error.in_file(name))?;
    if let Some(path) = &options.nodes {
        read_nodes(path, &mut draft).map_err(|error| error.in_file(&draft.name))?;
    }
    let mut file = draft.finish(format);
    if format == Format::EdgeList {
        file.warnings.extend(lookalikes::warning(&file.graph, name));
    }
    if let Some(path) = &options.coords {
        coords::read(path, options, &mut file)?;
    }
    Ok(file)
}

fn read_graph(input: impl Read, name: &str, draft: &mut Draft) -> Result<Format, ReadError> {
    let options = draft.options;
    let source = Source::new(input)?;
    let opening = source.opening(options.encoding);
    let format = options.format.map_or_else(|| detect::format(&opening, name), Ok)?;
    let encoding = options.encoding.or_else(|| detect::declared_encoding(&opening, format));
    let mut lines = source.into_lines(name, encoding);
    match format {
        Format::EdgeList => edge_list::read(&mut lines, draft)?,
        Format::Dimacs => dimacs::read(&mut lines, draft)?,
        Format::GraphMl => graphml::read(&mut lines, draft)?,
        Format::Dot => dot::read(&mut lines, draft)?,
        Format::Hcp => hcp::read(&mut lines, draft)?,
        Format::Tntp => tntp::read(&mut lines, draft)?,
        Format::Grid => grid::read(&mut lines, draft)?,
    }
    draft.settle(format)?;
    draft.warnings.extend(lines.warning());
    Ok(format)
}

fn read_nodes(path: &Path, draft: &mut Draft) -> Result<(), ReadError> {
    draft.name = path.to_string_lossy().into();
    let source = Source::new(source::open(path)?)?;
    let mut lines = source.into_lines(&draft.name, draft.options.encoding);
    node_table::read(&mut lines, draft)?;
    draft.warnings.extend(lines.warning());
    Ok(())
}
