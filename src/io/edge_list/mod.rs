//! Edge lists: an edge a row, with or without a header.
//!
//! The first rows settle the delimiter ([`delimiter`]), the header ([`header`]) and the meaning of
//! the columns ([`layout`]). Every row is then held to that.

mod delimiter;
mod header;
mod layout;

use std::borrow::Cow;

use super::decimal_mark::Numbers;
use super::draft::{Draft, Tally, Ways};
use super::error::{Parsed, quoted};
use super::fields::{self, Row, Rows};
use super::source::Lines;
use super::{Delimiter, ReadError, columns, number};
use crate::Weight;
use layout::Layout;

/// A row of the sample that is neither blank nor a comment.
#[derive(Clone)]
struct Record {
    line: usize,
    fields: Vec<String>,
}

/// The sample as records. Rows that do not split are left for the reading proper to report.
fn records(sample: &[Row], delimiter: Delimiter) -> Vec<Record> {
    let record = |row: &Row| Record::new(row.line, &row.text, delimiter);
    sample.iter().filter(|row| row.comment().is_none()).filter_map(record).collect()
}

impl Record {
    fn new(line: usize, text: &str, delimiter: Delimiter) -> Option<Self> {
        let fields = fields::split(text, delimiter).ok().filter(|fields| !fields.is_empty())?;
        Some(Self { line, fields: fields.into_iter().map(Cow::into_owned).collect() })
    }

    fn field(&self, column: usize) -> Option<&str> {
        self.fields.get(column).map(String::as_str).filter(|field| !field.is_empty())
    }

    fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    fn has_number(&self) -> bool {
        self.fields.iter().any(|field| number::looks_numeric(field))
    }
}

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    let mut rows = Rows::new(lines)?;
    let declared = rows.take_declared_delimiter();
    let sample = rows.sample();
    if sample.iter().all(|row| row.comment().is_some()) {
        return Err(ReadError::new("the file is empty, or holds only comments"));
    }
    let delimiter = match draft.options.delimiter.or(declared) {
        Some(delimiter) => delimiter,
        None => delimiter::detect(sample)?,
    };
    let mut reader = Reader::new(sample, delimiter, draft)?;
    let mut row = Row::default();
    while rows.next(&mut row, delimiter)? {
        reader.row(&row)?;
    }
    reader.finish();
    Ok(())
}

struct Reader<'a, 'b> {
    draft: &'a mut Draft<'b>,
    delimiter: Delimiter,
    layout: Layout,
    numbers: Numbers,
    edge_rows: usize,
    /// The count in a SNAP comment, `# Nodes: 7 Edges: 9`.
    declared_edges: Option<usize>,
    titles: Tally,
    comments_like_edges: Tally,
}

impl<'a, 'b> Reader<'a, 'b> {
    fn new(
        sample: &[Row],
        delimiter: Delimiter,
        draft: &'a mut Draft<'b>,
    ) -> Result<Self, ReadError> {
        let records = records(sample, delimiter);
        let header = header::find(sample, &records, delimiter, draft)?;
        let layout = Layout::new(header, &records, draft)?;
        let data = records.iter().filter(|record| record.line >= layout.first_line);
        let weights = data.filter_map(|record| record.field(layout.weight?));
        Ok(Self {
            numbers: Numbers::new(draft.options.decimal, delimiter, weights),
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
        if says_undirected.contains(&true) && self.edge_rows == 0 && !self.draft.options.undirected
        {
            let advice = "the graph is said to be undirected, but each row was read as one way; \
                          for both ways give --undirected";
            self.draft.warn_at(line, advice);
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
        if self.layout.header.as_ref().is_some_and(|header| header.fields == fields) {
            return Err("the header is repeated; if this row is an edge, give --header no".into());
        }
        let field = |column: usize| fields.get(column).map(|f| &**f).filter(|f| !f.is_empty());
        let [Some(tail), Some(head)] = self.layout.ends.map(field) else {
            return Err(format!("an edge needs two nodes, not {}", columns::listed(fields)));
        };
        let weight = if self.layout.has_dictionaries {
            self.dictionary_weight(&fields[2..].join(" "), line)?
        } else if fields.len() > self.layout.width {
            return Err(format!(
                "{} fields, where at most {} are expected; quote a field that holds the \
                 delimiter, or give --delimiter",
                fields.len(),
                self.layout.width
            ));
        } else {
            self.weight(self.layout.weight.and_then(field), line)?
        };
        let kind = self.layout.kind.and_then(field);
        let undirected = kind.is_some_and(|kind| kind.eq_ignore_ascii_case("undirected"));
        let ends = [self.draft.node(tail)?, self.draft.node(head)?];
        self.edge_rows += 1;
        self.draft.edge(ends, weight, if undirected { Ways::Both } else { Ways::One }).map(drop)
    }

    fn weight(&mut self, text: Option<&str>, line: usize) -> Parsed<Weight> {
        let Some(text) = text else { return Ok(self.draft.missing_weight(line)) };
        if self.draft.weight_column.is_none() {
            self.draft.weight_column = self.layout.weight.map(|column| self.layout.name(column));
        }
        number::weight(&self.numbers.plain(text)?).map_err(|cause| match self.edge_rows {
            0 => format!("{cause}; for other weights give --weight COLUMN or --weight none"),
            _ => cause,
        })
    }

    /// The weight in attributes as NetworkX writes them: `{'colour': 'red', 'weight': 2.5}`.
    fn dictionary_weight(&mut self, text: &str, line: usize) -> Parsed<Weight> {
        let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
        let inside = inside.ok_or_else(|| format!("expected {{…}}, not {}", quoted(text)))?;
        let entries = inside.split(',').filter_map(|entry| entry.split_once(':'));
        let (names, values): (Vec<_>, Vec<_>) =
            entries.map(|(name, value)| (name.trim_matches([' ', '\'']), value.trim())).unzip();
        let Some(place) = columns::choose_weight(&names, self.draft.options)? else {
            return Ok(self.draft.missing_weight(line));
        };
        self.draft.weight_column.get_or_insert_with(|| names[place].into());
        number::weight(values[place])
    }

    fn finish(self) {
        self.draft.warn_of(&self.titles, "a row above the table was skipped as a title");
        self.draft.warn_of(
            &self.comments_like_edges,
            "a row was skipped as a comment; if it is an edge, put its first name in quotes",
        );
        if let Some(declared) = self.declared_edges.filter(|&count| count != self.edge_rows) {
            let found = self.edge_rows;
            self.draft.warn(format!("a comment declares {declared} edges, but there are {found}"));
        }
    }
}
