//! What the columns of an edge list hold.

use rustc_hash::FxHashSet;

use super::header::{counts_from_zero, end_pairs};
use crate::io::doubts::Doubt;
use crate::io::draft::{Draft, Ways};
use crate::io::error::Parsed;
use crate::io::fields::Record;
use crate::io::number::{all_digits, looks_numeric};
use crate::io::{ReadError, columns};

pub(super) const ARROW_ROWS: &str = "a row with an arrow is `A -> B` or `A -> B WEIGHT`, with \
    spaces around the arrow and quotes around a name that has spaces; DOT needs `digraph {`";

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
    /// Whether the second column is an arrow between the nodes.
    pub(super) has_arrows: bool,
    /// Whether the nodes are followed by a Python dictionary, as NetworkX writes them.
    pub(super) has_dictionaries: bool,
}

/// The ways of an arrow, and whether it points to the left.
pub(super) fn arrow(text: &str) -> Option<(Ways, bool)> {
    match text {
        "->" | "-->" | "=>" | "→" | ">" => Some((Ways::One, false)),
        "<-" | "<--" | "←" => Some((Ways::One, true)),
        "-" | "--" | "---" | "<->" | "<-->" | "<=>" | "↔" => Some((Ways::Both, false)),
        _ => None,
    }
}

pub(super) fn has_dictionary(record: &Record) -> bool {
    record.field(2).is_some_and(|third| third.starts_with('{'))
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
        let first_line = line + usize::from(header.is_some());
        let data = &records[records.partition_point(|record| record.line < first_line)..];
        let first = data.first().filter(|_| !has_names(header.as_ref()));
        // A node can be called `>`, but hardly the head of every edge with a name for a weight.
        let has_arrows = draft.options.columns.is_none()
            && first.is_some_and(|first| first.fields.len() > 2)
            && data.iter().all(|record| record.field(1).is_none_or(|it| arrow(it).is_some()));
        let mut layout = Self {
            first_line,
            width: top.map_or(0, |record| record.fields.len()),
            ends: [0, 1 + usize::from(has_arrows)],
            weight: None,
            kind: header.as_ref().and_then(|header| columns::find(&header.fields, &["type"])),
            has_arrows,
            has_dictionaries: first.is_some_and(has_dictionary),
            header,
        };
        if !has_names(layout.header.as_ref()) {
            let widths = [layout.width, first.map_or(0, |it| it.fields.len()), layout.ends[1] + 2];
            layout.width = widths.into_iter().max().unwrap_or_default();
        }
        if !layout.has_dictionaries {
            layout.assign(data, line, draft).map_err(|cause| ReadError::at(line, cause))?;
        }
        Ok(layout)
    }

    /// What a column is called in messages and options.
    pub(super) fn name(&self, column: usize) -> String {
        self.header.as_ref().map_or_else(|| columns::unnamed(column), |header| header.name(column))
    }

    /// The columns that hold neither the nodes, nor an arrow, nor the numbers of the rows.
    pub(super) fn spare(&self) -> impl Iterator<Item = usize> {
        let has_index = self.header.as_ref().is_some_and(|header| header.field(0).is_none());
        (usize::from(has_index)..self.width)
            .filter(|column| !(self.ends.contains(column) || (self.has_arrows && *column == 1)))
    }

    fn assign(&mut self, data: &[Record], line: usize, draft: &mut Draft) -> Parsed<()> {
        let names: Vec<_> = (0..self.width).map(|column| self.name(column)).collect();
        self.weight = columns::choose_weight(&names, draft.options)?;
        match &draft.options.columns {
            Some(asked) => self.ends = asked_ends(&names, asked)?,
            None => {
                let others = self.choose_ends(&names, data)?;
                if let Some(others) = others {
                    let [taken, others] = [self.ends, others].map(|it| it.map(|at| &*names[at]));
                    draft.warn_at(line, Doubt::OtherEnds { taken, others });
                }
            }
        }
        if draft.options.weight.is_none() && !has_names(self.header.as_ref()) {
            let spare: Vec<_> = self.spare().collect();
            self.weight = spare.first().copied();
            if let [weight, _, ..] = spare[..] {
                let (width, ends) = (self.width, self.ends.map(|end| end + 1));
                draft.warn_at(line, Doubt::UnnamedColumns { width, ends, weight: weight + 1 });
            }
        }
        Ok(())
    }

    /// Settles the columns of the nodes, and gives another pair that they may be in.
    fn choose_ends(&mut self, names: &[String], data: &[Record]) -> Parsed<Option<[usize; 2]>> {
        let header = match &self.header {
            Some(header) if has_names(Some(header)) => header,
            Some(header) => {
                if header.field(0).is_none() {
                    self.ends = [1, 2];
                }
                return Ok(None);
            }
            None => return Ok(likelier_ends(data).filter(|_| !self.has_arrows)),
        };
        if let [ends, others @ ..] = &end_pairs(header)[..] {
            self.ends = *ends;
            return Ok(others.first().copied());
        }
        let unnamed: Vec<_> = (0..self.width).filter(|&c| Some(c) != self.weight).collect();
        self.ends = match unnamed[..] {
            [tail, head] => [tail, head],
            [0, 1, 2] if self.width == 3 && !is_row_number(&header.fields[0]) => [0, 1],
            _ => {
                let names = columns::listed(names);
                return Err(format!("which of {names} hold the nodes? Give --columns FROM,TO"));
            }
        };
        Ok(None)
    }
}

/// Whether there is a header, and it is more than counts or the column numbers that pandas gives.
pub(super) fn has_names(header: Option<&Record>) -> bool {
    header.is_some_and(|header| {
        let is_counts = header.fields.len() <= 3 && header.fields.iter().all(|it| all_digits(it));
        !is_counts && !counts_from_zero(&header.fields)
    })
}

fn asked_ends(names: &[String], asked: &str) -> Parsed<[usize; 2]> {
    let (tail, head) = asked.split_once(',').ok_or("--columns takes FROM,TO")?;
    let place = |name: &str| columns::named(names, name.trim(), "--columns");
    Ok([place(tail)?, place(head)?])
}

/// Of three unnamed columns, a pair that fits the nodes at least as well as the first two do.
fn likelier_ends(data: &[Record]) -> Option<[usize; 2]> {
    const FEWEST_ROWS: usize = 5;
    if data.len() < 2 || data.iter().any(|record| record.fields.len() != 3) {
        return None;
    }
    let column = |place: usize| data.iter().map(move |record| record.fields[place].as_str());
    let counts = |place, from: usize| column(place).zip(from..).all(|(it, n)| it.parse() == Ok(n));
    // pandas numbers the rows from 0, and so does a path.
    let is_path = column(1).zip(1usize..).take(data.len() - 1).all(|(it, n)| it.parse() == Ok(n));
    if data.len() >= FEWEST_ROWS
        && counts(0, 0)
        && !is_path
        && !column(2).any(|it| it.contains('.'))
    {
        return Some([1, 2]);
    }
    // `a knows b`
    let tails: FxHashSet<_> = column(0).collect();
    let recurs = |place| column(place).any(|name| tails.contains(name));
    (!column(2).any(looks_numeric) && recurs(2) && !recurs(1)).then_some([0, 2])
}

fn is_row_number(name: &str) -> bool {
    ["", "id", "index", "no", "edge", "edgeid"].contains(&columns::key(name).as_str())
}
