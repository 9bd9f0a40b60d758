//! Reading graph files.

use std::path::PathBuf;
use std::str::FromStr;

use pyo3::prelude::*;
use unprune::io::{self, ParseError, ReadOptions};

use crate::draw::Positions;
use crate::errors::{ArgumentError, ReadError, guarded};
use crate::graph::{Graph, node_indices};

/// The fields of [`ReadOptions`], with text for those that parse.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    format: Option<String>,
    weight: Option<String>,
    undirected: bool,
    two_way: bool,
    merge_pairs: bool,
    direction: Option<String>,
    reverse_weight: Option<String>,
    names: Option<String>,
    nodes: Option<PathBuf>,
    coords: Option<PathBuf>,
    moves: Option<String>,
    encoding: Option<String>,
    delimiter: Option<String>,
    decimal: Option<String>,
    header: Option<bool>,
    columns: Option<String>,
    size_limit: Option<usize>,
}

fn parsed<T: FromStr<Err = ParseError>>(text: Option<String>) -> PyResult<Option<T>> {
    let value = text.map(|text| text.parse::<T>()).transpose();
    value.map_err(|error| ArgumentError::new_err(error.to_string()))
}

impl Options {
    fn parse(self) -> PyResult<ReadOptions> {
        let mut options = ReadOptions::default();
        options.format = parsed(self.format)?;
        options.weight = self.weight;
        options.undirected = self.undirected;
        options.two_way = self.two_way;
        options.merge_pairs = self.merge_pairs;
        options.direction = self.direction;
        options.reverse_weight = self.reverse_weight;
        options.names = self.names;
        options.nodes = self.nodes;
        options.coords = self.coords;
        options.moves = parsed(self.moves)?.unwrap_or_default();
        options.encoding = parsed(self.encoding)?;
        options.delimiter = parsed(self.delimiter)?;
        options.decimal = parsed(self.decimal)?;
        options.header = self.header;
        options.columns = self.columns;
        options.size_limit = self.size_limit;
        Ok(options)
    }
}

#[derive(IntoPyObject)]
pub struct GraphFile {
    graph: Graph,
    weight_column: Option<String>,
    warnings: Vec<String>,
    positions: Option<Positions>,
    zones: Vec<usize>,
    split_edges: usize,
}

#[pyfunction]
pub fn read_file(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<GraphFile> {
    let options = options.parse()?;
    let read = || io::read(path, &options).map_err(|error| ReadError::new_err(error.to_string()));
    let file = py.detach(|| guarded(read))?;
    Ok(GraphFile {
        graph: Graph(file.graph),
        weight_column: file.weight_column,
        warnings: file.warnings,
        positions: file.positions.map(Positions),
        zones: node_indices(&file.zones),
        split_edges: file.split_edges,
    })
}
