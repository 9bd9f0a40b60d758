//! Edge lists: an edge a row, with or without a header.
//!
//! The first rows settle the delimiter ([`delimiter`]), the header ([`header`]) and the meaning of
//! the columns ([`layout`]), unless they show another format ([`foreign`]). Every row is then held
//! to that.

mod delimiter;
mod dictionary;
mod foreign;
mod header;
mod layout;

use std::borrow::Cow;

use super::decimal_mark::Numbers;
use super::doubts::Doubt;
use super::draft::{Draft, Field, Owner, Tally, Ways};
use super::error::Parsed;
use super::fields::{Record, Row, Rows, records};
use super::source::Lines;
use super::table::Slots;
use super::{Delimiter, ReadError, columns, number};
use crate::{NodeId, Weight};
use header::Counts;
use layout::{ARROW_ROWS, Layout, arrow, has_names};

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut rows = Rows::new(lines)?;
    let declared = rows.take_declared_delimiter();
    let sample = rows.sample();
    if sample.iter().all(|row| row.comment().is_some()) {
        return Err(ReadError::new("the file is empty, or holds only comments"));
    }
    let options = draft.options;
    let may_be_foreign = options.format.is_none() && options.columns.is_none();
    if may_be_foreign {
        foreign::check_rows(sample)?;
    }
    let delimiter = match draft.options.delimiter.or(declared) {
        Some(delimiter) => delimiter,
        None => delimiter::detect(sample)?,
    };
    let records = records(sample, delimiter);
    if may_be_foreign {
        foreign::check_records(&records)?;
    }
    let mut reader = Reader::new(sample, &records, delimiter, draft)?;
    let mut row = Row::default();
    while rows.next(&mut row, delimiter)? {
        reader.row(&row)?;
    }
    reader.finish()
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    delimiter: Delimiter,
    layout: Layout,
    numbers: Numbers,
    slots: Slots,
    counts: Option<Counts>,
    edge_rows: usize,
    /// The count in a SNAP comment, `# Nodes: 7 Edges: 9`.
    declared_edges: Option<usize>,
    titles: Tally,
    comments_like_edges: Tally,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(
        sample: &[Row],
        records: &[Record],
        delimiter: Delimiter,
        draft: &'a mut Draft<'b>,
    ) -> Result<Self, ReadError> {
        let header = header::find(sample, records, delimiter, draft)?;
        let layout = Layout::new(header, records, draft)?;
        let data = &records[records.partition_point(|record| record.line < layout.first_line)..];
        let weights = data.iter().filter_map(|record| record.field(layout.weight?));
        let numbers = Numbers::new(draft.options.decimal, delimiter, weights);
        let is_guessed = layout.header.is_none() && draft.options.header.is_none();
        Ok(Self {
            slots: attributes(&layout, data, &numbers, draft),
            numbers,
            counts: data.first().filter(|_| is_guessed).and_then(Counts::new),
            draft,
            delimiter,
            layout,
            edge_rows: 0,
            declared_edges: None,
            titles: Tally::default(),
            comments_like_edges: Tally::default(),
        })
    }

    fn row(&mut self, row: &Row) -> Result<(), ReadError> {
        let header_line = self.layout.header.as_ref().map(|header| header.line);
        if header_line == Some(row.line) {
            return Ok(());
        }
        if let Some(comment) = row.comment() {
            self.comment(comment, row.line);
        } else if row.line < self.layout.first_line {
            if row.text.contains(char::is_alphanumeric) {
                self.titles.add(row.line);
            }
        } else {
            let fields = row.fields(self.delimiter)?;
            self.edge(&fields, row.line).map_err(|cause| ReadError::at(row.line, cause))?;
        }
        Ok(())
    }

    fn comment(&mut self, text: &str, line: usize) {
        if let Some((_, count)) = text.split_once(" Edges: ") {
            self.declared_edges = count.trim().parse().ok();
        }
        let says_undirected = ["Undirected graph", "sym "].map(|s| text.trim().starts_with(s));
        if says_undirected.contains(&true)
            && self.edge_rows == 0
            && !self.draft.knows_unstated_ways()
        {
            self.draft.warn_at(line, Doubt::SaidUndirected);
        }
        // A name may start with the comment mark.
        let width = Record::new(line, text, self.delimiter).map_or(0, |record| record.fields.len());
        if !text.starts_with(char::is_whitespace) && (2..=self.layout.width).contains(&width) {
            self.comments_like_edges.add(line);
        }
    }

    fn edge(&mut self, fields: &[Cow<str>], line: usize) -> Parsed<()> {
        if fields.is_empty() {
            return Ok(());
        }
        let header = self.layout.header.as_ref();
        if header.is_some_and(|header| header.fields == fields) && has_names(header) {
            return Err("the header is repeated; if this row is an edge, give --header no".into());
        }
        let (names, ways) = self.ends(fields)?;
        if self.layout.has_dictionaries {
            let ends = self.nodes(names)?;
            return self.edge_with_dictionary(ends, ways, &fields[2..], line);
        }
        if fields.len() > self.layout.width {
            return Err(format!(
                "{} fields, where at most {} are expected; quote a field that holds the \
                 delimiter, or give --delimiter",
                fields.len(),
                self.layout.width
            ));
        }
        let weight = self.weight(self.layout.weight.and_then(|at| filled(fields, at)), line)?;
        let ends = self.nodes(names)?;
        self.draft.link(ends, ways, weight, &self.slots.fields(fields, line)).map(drop)
    }

    /// The names of a row's tail and head, and its ways.
    fn ends<'f>(&self, fields: &'f [Cow<str>]) -> Parsed<([&'f str; 2], Ways)> {
        let [Some(tail), Some(head)] = self.layout.ends.map(|column| filled(fields, column)) else {
            return Err(format!("an edge needs two nodes, not {}", columns::listed(fields)));
        };
        if self.layout.has_arrows {
            let is_plain = !head.ends_with([';', ':', ',']) && !head.contains('[');
            let (ways, is_leftward) = arrow(&fields[1]).filter(|_| is_plain).ok_or(ARROW_ROWS)?;
            return Ok((if is_leftward { [head, tail] } else { [tail, head] }, ways));
        }
        let is_stray_arrow = |field: &Cow<str>| matches!(&**field, "->" | "<-" | "<->" | "→");
        if self.delimiter == Delimiter::Space
            && fields.len() > 2
            && self.layout.header.is_none()
            && self.draft.options.columns.is_none()
            && fields.iter().any(is_stray_arrow)
        {
            return Err(ARROW_ROWS.into());
        }
        let kind = self.layout.kind.and_then(|column| filled(fields, column));
        let ways = match kind {
            Some(kind) if kind.eq_ignore_ascii_case("undirected") => Ways::Both,
            Some(kind) if kind.eq_ignore_ascii_case("directed") => Ways::One,
            _ => self.draft.unstated_ways(),
        };
        Ok(([tail, head], ways))
    }

    fn nodes(&mut self, names: [&str; 2]) -> Parsed<[NodeId; 2]> {
        self.edge_rows += 1;
        if self.edge_rows > 1 {
            self.counts.take_if(|counts| !counts.allow(names));
        }
        Ok([self.draft.node(names[0])?, self.draft.node(names[1])?])
    }

    /// The weight in a field, or `None` if it says that there is no edge.
    fn weight(&mut self, text: Option<&str>, line: usize) -> Parsed<Option<Weight>> {
        let Some(text) = text else { return Ok(Some(self.draft.missing_weight(line))) };
        if self.draft.weight_column.is_none() {
            self.draft.weight_column = self.layout.weight.map(|column| self.layout.name(column));
        }
        let text = self.numbers.plain(text)?;
        if self.draft.means_no_edge(&text) {
            return Ok(None);
        }
        number::weight(&text).map(Some).map_err(|cause| {
            match (self.draft.advice_on_negative(&text), self.edge_rows) {
                (Some(advice), _) => format!("{cause}; {advice}"),
                (_, 0) => {
                    format!("{cause}; for other weights give --weight COLUMN or --weight none")
                }
                _ => cause,
            }
        })
    }

    fn edge_with_dictionary(
        &mut self,
        ends: [NodeId; 2],
        ways: Ways,
        parts: &[Cow<str>],
        line: usize,
    ) -> Parsed<()> {
        // Only a dictionary that starts with a string is sure to be one field.
        let text = parts.join(if self.delimiter == Delimiter::Comma { "," } else { " " });
        let entries = if parts.is_empty() { Vec::new() } else { dictionary::entries(&text)? };
        let field = |(name, text): (&str, &'_ str)| {
            Some(Field {
                slot: self.draft.slot(Owner::Edge, name)?,
                text: text.to_owned().into(),
                line,
            })
        };
        let fields: Vec<_> = entries.into_iter().filter_map(field).collect();
        self.draft.link_unweighed(ends, ways, &fields, line).map(drop)
    }

    fn finish(self) -> Result<(), ReadError> {
        if self.layout.has_dictionaries {
            self.draft.weigh()?;
        }
        if let Some(counts) = self.counts {
            counts.doubt(self.edge_rows.saturating_sub(1), self.draft);
        }
        self.draft.warn_of(&self.titles, "a row above the table was skipped as a title");
        self.draft.warn_of(
            &self.comments_like_edges,
            "a row was skipped as a comment; if it is an edge, put its first name in quotes",
        );
        if let Some(declared) = self.declared_edges {
            self.draft.doubt_count(declared, self.edge_rows);
        }
        Ok(())
    }
}

fn filled<'a>(fields: &'a [Cow<str>], column: usize) -> Option<&'a str> {
    fields.get(column).map(|field| &**field).filter(|field| !field.is_empty())
}

/// Adds the spare columns to the draft as attributes.
fn attributes(layout: &Layout, data: &[Record], numbers: &Numbers, draft: &mut Draft) -> Slots {
    if layout.has_dictionaries {
        return Slots::default();
    }
    let is_named = has_names(layout.header.as_ref());
    if let Some(weight) = layout.weight.filter(|_| is_named) {
        // The draft fills this one from the weights.
        draft.slot(Owner::Edge, &layout.name(weight));
    }
    let is_there = |&column: &usize| is_named || data.iter().any(|row| row.field(column).is_some());
    let others = layout.spare().filter(|&column| Some(column) != layout.weight).filter(is_there);
    let named: Vec<_> = others.map(|column| (column, layout.name(column))).collect();
    let line = layout.header.as_ref().map_or(1, |header| header.line);
    Slots::new(Owner::Edge, &named, line, data, numbers, draft)
}
