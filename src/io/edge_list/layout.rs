//! What the columns of an edge list hold.

use super::Record;
use super::header::end_columns;
use crate::io::draft::Draft;
use crate::io::error::{Parsed, quoted};
use crate::io::number::looks_numeric;
use crate::io::{ReadError, ReadOptions, columns};

pub(super) struct Layout {
    pub(super) header: Option<Record>,
    /// The line from which rows are edges.
    pub(super) first_line: usize,
    /// The most fields that a row may have.
    pub(super) width: usize,
    /// The columns of tails and heads.
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
    /// Gephi's `Type` column, which says `Directed` or `Undirected`.
    pub(super) kind: Option<usize>,
    /// Whether the nodes are followed by a Python dictionary, as NetworkX writes them.
    pub(super) has_dictionaries: bool,
}

impl Layout {
    pub(super) fn new(
        header: Option<Record>,
        records: &[Record],
        draft: &mut Draft,
    ) -> Result<Self, ReadError> {
        let first_row = records.iter().find(|record| record.filled() >= 2);
        let top = header.as_ref().or(first_row);
        let line = top.map_or(1, |record| record.line);
        let width = top.map_or(0, |record| record.fields.len());
        let third = top.and_then(|record| record.field(2));
        let mut layout = Self {
            first_line: line + usize::from(header.is_some()),
            width: if header.is_some() { width } else { width.max(3) },
            ends: [0, 1],
            weight: None,
            kind: header.as_ref().and_then(|header| columns::find(&header.fields, &["type"])),
            has_dictionaries: header.is_none() && third.is_some_and(|f| f.starts_with('{')),
            header,
        };
        if !layout.has_dictionaries {
            layout.assign(records, line, draft).map_err(|cause| ReadError::at(line, cause))?;
        }
        Ok(layout)
    }

    /// What a column is called in messages and options.
    pub(super) fn name(&self, column: usize) -> String {
        let named = self.header.as_ref().and_then(|header| header.field(column));
        named.map_or_else(|| format!("column {}", column + 1), String::from)
    }

    fn assign(&mut self, records: &[Record], line: usize, draft: &mut Draft) -> Parsed<()> {
        let names: Vec<_> = (0..self.width).map(|column| self.name(column)).collect();
        self.weight = columns::choose_weight(&names, draft.options)?;
        self.ends = self.choose_ends(&names, draft.options)?;
        let spare: Vec<_> = (0..self.width).filter(|column| !self.ends.contains(column)).collect();
        if draft.options.weight.is_some() {
            return Ok(());
        }
        if let Some(weight) = self.weight {
            if names.iter().filter(|name| **name == names[weight]).count() > 1 {
                let name = quoted(&names[weight]);
                return Err(format!("two columns are called {name}; give --weight NUMBER"));
            }
        } else if self.header.is_none() {
            self.weight = spare.first().copied();
            if let [weight, _, ..] = spare[..] {
                let ([tail, head], weight) = (self.ends.map(|end| end + 1), weight + 1);
                let note = format!(
                    "of {} unnamed columns, {tail} and {head} were read as nodes and {weight} as \
                     weights; for others give --columns FROM,TO and --weight COLUMN",
                    self.width
                );
                draft.warn_at(line, note);
            }
        } else {
            let numeric = spare.iter().filter(|&&column| self.holds_numbers(column, records));
            let numeric: Vec<_> = numeric.map(|&column| &names[column]).collect();
            if !numeric.is_empty() {
                draft.warn_at(line, columns::unused_weights(&numeric));
            }
        }
        Ok(())
    }

    fn choose_ends(&self, names: &[String], options: &ReadOptions) -> Parsed<[usize; 2]> {
        if let Some(asked) = &options.columns {
            let (tail, head) = asked.split_once(',').ok_or("--columns takes FROM,TO")?;
            let place = |name: &str| columns::named(names, name.trim(), "--columns");
            return Ok([place(tail)?, place(head)?]);
        }
        let Some(header) = &self.header else { return Ok([0, 1]) };
        if let Some(ends) = end_columns(header) {
            return Ok(ends);
        }
        let unnamed: Vec<_> = (0..self.width).filter(|&c| Some(c) != self.weight).collect();
        match unnamed[..] {
            [tail, head] => Ok([tail, head]),
            [0, 1, 2] if self.width == 3 && !is_row_number(&header.fields[0]) => Ok([0, 1]),
            _ => Err(format!(
                "which of {} hold the nodes? Give --columns FROM,TO",
                columns::listed(names)
            )),
        }
    }

    fn holds_numbers(&self, column: usize, records: &[Record]) -> bool {
        let first = records.iter().filter(|record| record.line >= self.first_line);
        first.filter_map(|record| record.field(column)).next().is_some_and(looks_numeric)
    }
}

fn is_row_number(name: &str) -> bool {
    ["", "id", "index", "no", "edge", "edgeid"].contains(&columns::key(name).as_str())
}
