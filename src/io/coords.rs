//! Files of node positions: DIMACS `.co` (`v NODE X Y`), TNTP node files, and tables of node,
//! x and y with or without a header.

use std::borrow::Cow;
use std::path::Path;

use super::columns::{self, DEGREE_NAMES};
use super::error::{Parsed, quoted};
use super::fields::{self, Row, Rows};
use super::number::looks_numeric;
use super::positions::{Places, coordinate};
use super::source::{self, Source};
use super::{Axes, Delimiter, GraphFile, Point, ReadError, ReadOptions};
use crate::Graph;

/// Gives `file` the positions in the file at `path`, in place of any that it has.
pub(super) fn read(
    path: &Path,
    options: &ReadOptions,
    file: &mut GraphFile,
) -> Result<(), ReadError> {
    let name = path.to_string_lossy();
    read_named(path, &name, options, file).map_err(|error| error.in_file(&name))
}

fn read_named(
    path: &Path,
    name: &str,
    options: &ReadOptions,
    file: &mut GraphFile,
) -> Result<(), ReadError> {
    let mut lines = Source::new(source::open(path)?)?.into_lines(name, options.encoding);
    let mut rows = Rows::new(&mut lines)?;
    let declared = rows.take_declared_delimiter();
    let mut reader = Reader::new(rows.sample(), declared);
    Places::check_memory(file.graph.node_count()).map_err(ReadError::new)?;
    let mut row = Row::default();
    while rows.next(&mut row, reader.delimiter)? {
        reader.row(&row, &file.graph).map_err(|cause| ReadError::at(row.line, cause))?;
    }
    let (placed, nodes) = (reader.places.points().count(), file.graph.node_count());
    if placed == 0 && nodes > 0 {
        return Err(ReadError::new("no row gives a node of the graph with its x and y"));
    }
    if let Some(unknown) = &reader.first_unknown {
        file.warnings.push(format!("{name}: {unknown}, so it and any others such were left out"));
    }
    if placed < nodes {
        file.warnings.push(format!("{name}: {} of {nodes} nodes have no position", nodes - placed));
    }
    file.warnings.extend(lines.warning());
    let axes = reader.settle_axes();
    file.positions = reader.places.finish(axes);
    Ok(())
}

struct Reader {
    delimiter: Delimiter,
    is_dimacs: bool,
    /// The columns of the node, x and y.
    columns: [usize; 3],
    /// How many columns the header has, or would have.
    width: usize,
    says_degrees: bool,
    /// Whether the titles and the header are behind.
    in_data: bool,
    places: Places,
    first_unknown: Option<String>,
}

impl Reader {
    fn new(sample: &[Row], declared: Option<Delimiter>) -> Self {
        let is_dimacs = sample.iter().any(|row| {
            let words: Vec<_> = row.text.split_whitespace().take(5).collect();
            matches!(words[..], ["v", _, _, _] | ["p", "aux", ..])
        });
        let splits = |delimiter: &Delimiter| {
            let rows = sample.iter().filter(|row| row.comment().is_none());
            let widths = rows.filter_map(|row| Some(row.fields(*delimiter).ok()?.len()));
            let (wide, narrow): (Vec<_>, Vec<_>) =
                widths.filter(|&width| width > 0).partition(|&width| width >= 3);
            wide.len() > narrow.len()
        };
        let detected = Delimiter::ALL.into_iter().find(splits).filter(|_| !is_dimacs);
        Self {
            delimiter: declared.or(detected).unwrap_or(Delimiter::Space),
            is_dimacs,
            columns: if is_dimacs { [1, 2, 3] } else { [0, 1, 2] },
            width: 3,
            says_degrees: false,
            in_data: is_dimacs,
            places: Places::default(),
            first_unknown: None,
        }
    }

    fn row(&mut self, row: &Row, graph: &Graph) -> Parsed<()> {
        let marks: &[char] = if self.is_dimacs { &['c', 'p'] } else { &['~'] };
        if row.comment().is_some() || row.text.trim_start().starts_with(marks) {
            return Ok(());
        }
        let mut fields = fields::split(row.text.trim_end().trim_end_matches(';'), self.delimiter)?;
        // Tabs in a row are padding, if they make the row wider than the table or it is TNTP's.
        self.in_data |= fields.iter().filter(|field| looks_numeric(field)).count() >= 2;
        let is_padded = (self.in_data && fields.len() > self.width && self.lacks_point(&fields))
            || row.text.trim_end().ends_with(';');
        if self.delimiter == Delimiter::Tab && is_padded {
            fields.retain(|field| !field.is_empty());
        }
        if !self.in_data || fields.is_empty() {
            self.header(&fields);
            return Ok(());
        }
        let [name, x, y] = self.columns.map(|column| fields.get(column).map_or("", |f| &**f));
        if x.is_empty() || y.is_empty() {
            return Ok(());
        }
        let point = [coordinate(x)?, coordinate(y)?];
        match graph.node(name) {
            Ok(node) => self.places.set(node, point),
            Err(_) => {
                let note = || format!("line {}: the graph has no node {}", row.line, quoted(name));
                self.first_unknown.get_or_insert_with(note);
            }
        }
        Ok(())
    }

    fn lacks_point(&self, fields: &[Cow<str>]) -> bool {
        self.columns.iter().any(|&column| fields.get(column).is_none_or(|field| field.is_empty()))
    }

    /// Takes the order of the columns from a row that names them.
    fn header(&mut self, fields: &[Cow<str>]) {
        let pair = |[x, y]: [&[&str]; 2]| columns::find(fields, x).zip(columns::find(fields, y));
        let plane = pair([&["x", "xcoord"], &["y", "ycoord"]]);
        let Some((x, y)) = plane.or_else(|| pair(DEGREE_NAMES)) else { return };
        let named = columns::find(fields, &columns::NODE_NAMES);
        let node = named.or_else(|| (0..3).find(|column| ![x, y].contains(column)));
        self.width = fields.len();
        (self.columns, self.says_degrees) = ([node.unwrap_or(0), x, y], plane.is_none());
    }

    fn settle_axes(&mut self) -> Axes {
        // The DIMACS road networks are in millionths of a degree.
        let is_microdegrees = |[x, y]: Point| x.abs() <= 180e6 && (1e6..=90e6).contains(&y.abs());
        if self.is_dimacs && self.places.points().all(is_microdegrees) {
            self.places.divide(1e6);
            self.says_degrees = true;
        }
        if self.says_degrees && self.places.fit_the_globe() {
            return Axes::Geographic;
        }
        self.places.guess_axes()
    }
}
