//! Tables of node attributes: a header, then the name of a node and its values on each row.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::decimal_mark::Numbers;
use super::draft::{Draft, Field, Owner, Tally, column_name};
use super::error::{Parsed, quoted};
use super::fields::{Record, Row, Rows, records};
use super::number::looks_numeric;
use super::source::Lines;
use super::table::Slots;
use super::{Delimiter, ReadError, columns};
use crate::NodeId;

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut rows = Rows::new(lines)?;
    let declared = rows.take_declared_delimiter();
    let sample = rows.sample();
    let splits = |delimiter: &Delimiter| {
        let records = records(sample, *delimiter);
        records.iter().filter(|record| record.fields.len() >= 2).count() * 2 > records.len()
    };
    let delimiter = declared.or_else(|| Delimiter::ALL.into_iter().find(splits));
    let delimiter = delimiter.unwrap_or(Delimiter::Comma);
    let mut reader = Reader::new(&records(sample, delimiter), delimiter, draft)?;
    let mut row = Row::default();
    while rows.next(&mut row, delimiter)? {
        if row.comment().is_some() {
            reader.comment(&row, delimiter, draft);
        } else if row.line < reader.header.line && row.text.contains(char::is_alphanumeric) {
            reader.titles.add(row.line);
        } else if row.line > reader.header.line {
            let outcome = reader.row(&row.fields(delimiter)?, row.line, draft);
            outcome.map_err(|cause| ReadError::at(row.line, cause))?;
        }
    }
    reader.finish(draft)
}

struct Reader {
    header: Record,
    /// The column with the names of the nodes.
    names: usize,
    slots: Slots,
    /// The line of each node that has had its row.
    lines: FxHashMap<NodeId, usize>,
    titles: Tally,
    comments_like_rows: Tally,
    strangers: Tally,
    first_stranger: Option<String>,
}

impl Reader {
    fn new(records: &[Record], delimiter: Delimiter, draft: &mut Draft) -> Result<Self, ReadError> {
        let is_node = |record: &Record, column| {
            record.field(column).is_some_and(|name| draft.find_node(name).is_some())
        };
        // A title is narrower than the rows below it.
        let width = records.iter().find(|it| is_node(it, 0)).map_or(2, |it| it.fields.len().max(2));
        let place = records.iter().position(|record| record.fields.len() >= width);
        let place = place.ok_or_else(|| ReadError::new(NEEDS_HEADER))?;
        let (header, data) = (&records[place], &records[place + 1..]);
        if is_node(header, 0) && header.fields[1..].iter().any(|field| looks_numeric(field)) {
            return Err(ReadError::at(header.line, NEEDS_HEADER));
        }
        // pandas puts the numbers of the rows first, under no name.
        let has_index = header.fields[0].is_empty();
        let names = columns::find(&header.fields, &columns::NODE_NAMES)
            .filter(|&column| data.iter().any(|record| is_node(record, column)))
            .filter(|_| has_index || !data.iter().any(|record| is_node(record, 0)))
            .unwrap_or(0);
        let marks = Numbers::new(draft.options.decimal, delimiter, std::iter::empty());
        let wanted =
            (usize::from(has_index)..header.fields.len()).filter(|&column| column != names);
        let wanted: Vec<_> = wanted.map(|column| (column, header.name(column))).collect();
        let slots = Slots::new(Owner::Node, &wanted, header.line, data, &marks, draft);
        slots.iter().for_each(|slot| draft.clear_nodes(slot));
        for (_, name) in &wanted {
            if let Cow::Owned(other) = column_name(Owner::Node, name) {
                let note = format!("every graph has a column `{name}`, so this one is `{other}`");
                draft.warn_at(header.line, note);
            }
        }
        Ok(Self {
            header: header.clone(),
            names,
            slots,
            lines: FxHashMap::default(),
            titles: Tally::default(),
            comments_like_rows: Tally::default(),
            strangers: Tally::default(),
            first_stranger: None,
        })
    }

    /// A name may start with the comment mark.
    fn comment(&mut self, row: &Row, delimiter: Delimiter, draft: &Draft) {
        let record = Record::new(row.line, &row.text, delimiter);
        if record.is_some_and(|record| draft.find_node(&record.fields[0]).is_some()) {
            self.comments_like_rows.add(row.line);
        }
    }

    fn row(&mut self, cells: &[Cow<str>], line: usize, draft: &mut Draft) -> Parsed<()> {
        if cells.is_empty() {
            return Ok(());
        }
        let width = self.header.fields.len();
        if cells.len() > width {
            return Err(format!("{} fields, where the header has {width}", cells.len()));
        }
        let name = cells.get(self.names).map_or("", |name| name);
        let Some(node) = draft.find_node(name) else {
            self.strangers.add(line);
            self.first_stranger.get_or_insert_with(|| quoted(name));
            return Ok(());
        };
        if let Some(earlier) = self.lines.insert(node, line) {
            return Err(format!("the node {} has a row already, on line {earlier}", quoted(name)));
        }
        let fields: Vec<Field> = self.slots.fields(cells, line);
        draft.describe_node(node, &fields)
    }

    fn finish(self, draft: &mut Draft) -> Result<(), ReadError> {
        draft.warn_of(&self.titles, "a row above the table was skipped as a title");
        draft.warn_of(
            &self.comments_like_rows,
            "a row was skipped as a comment; if it is a node's, put the name in quotes",
        );
        let Some(name) = self.first_stranger else { return Ok(()) };
        if self.lines.is_empty() {
            return Err(ReadError::new(format!(
                "no row gives a node of the graph; it has no {name}"
            )));
        }
        let note = format!("the graph has no node {name}, so its row was left out");
        draft.warn_of(&self.strangers, note);
        Ok(())
    }
}

const NEEDS_HEADER: &str = "a table of nodes starts with a header, such as `node,price`";
