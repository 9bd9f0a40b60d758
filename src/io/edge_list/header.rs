//! Which row of an edge list, if any, names the columns.

use super::layout::{arrow, has_dictionary};
use crate::io::doubts::{Doubt, FirstRow, either};
use crate::io::draft::Draft;
use crate::io::fields::{Record, Row};
use crate::io::number::looks_numeric;
use crate::io::{Delimiter, ReadError, columns};

/// How far down a header is looked for.
pub(super) const MAX_TITLE_ROWS: usize = 30;

/// What the columns of tails and heads are called, best first.
const END_NAMES: [[&str; 2]; 12] = [
    ["source", "target"],
    ["from", "to"],
    ["source", "destination"],
    ["origin", "destination"],
    ["source", "dest"],
    ["origin", "dest"],
    ["src", "dst"],
    ["src", "dest"],
    ["tail", "head"],
    ["init", "term"],
    ["u", "v"],
    ["start", "end"],
];

/// What may follow such a name, as in `from_node` and `FromNodeId`.
const END_SUFFIXES: [&str; 5] = ["", "id", "node", "nodeid", "name"];

/// The columns of tails and heads, if `record` names them.
pub(super) fn end_columns(record: &Record) -> Option<[usize; 2]> {
    end_pairs(record).first().copied()
}

/// Each pair of columns that `record` names as tails and heads, best first.
pub(super) fn end_pairs(record: &Record) -> Vec<[usize; 2]> {
    if record.has_number() {
        return Vec::new();
    }
    let keys: Vec<_> = record.fields.iter().map(|field| columns::key(field)).collect();
    let find = |name: &str, suffix| keys.iter().position(|k| k.strip_prefix(name) == Some(suffix));
    let mut pairs = Vec::new();
    for [tail, head] in END_NAMES {
        // Beside other ends, `start` and `end` are times.
        if tail != "start" || pairs.is_empty() {
            let pair = |&suffix| Some([find(tail, suffix)?, find(head, suffix)?]);
            pairs.extend(END_SUFFIXES.iter().find_map(pair));
        }
    }
    pairs
}

/// The header of the table, if it has one.
pub(super) fn find(
    sample: &[Row],
    records: &[Record],
    delimiter: Delimiter,
    draft: &mut Draft,
) -> Result<Option<Record>, ReadError> {
    let wanted = draft.options.header;
    let starts_with_edge = records.first().is_some_and(|first| {
        has_dictionary(first) || (first.filled() > 2 && arrow(&first.fields[1]).is_some())
    });
    if wanted == Some(false) || (wanted.is_none() && starts_with_edge) {
        return Ok(None);
    }
    if let Some(header) = with_known_names(records, wanted)? {
        return Ok(Some(header.clone()));
    }
    let titles = records.iter().take_while(|record| record.filled() < 2).count();
    let Some((first, rest)) = records[titles..].split_first() else { return Ok(None) };
    if let Some(header) = in_comment(sample, first, delimiter) {
        return Ok(Some(header));
    }
    let is_pandas = counts_from_zero(&first.fields);
    // No edge starts with an empty field.
    if wanted == Some(true) || (is_pandas && first.field(0).is_none()) {
        return Ok(Some(first.clone()));
    }
    let recurs = recurs(first, rest);
    let tops_numbers = || (0..first.fields.len()).any(|column| is_numeric_column(column, rest));
    let names_weight = first.fields.iter().position(|it| columns::is_usual_weight(it)) >= Some(2);
    let other = if is_pandas && !rest.is_empty() {
        // Many a graph starts with `0 1`, but pandas writes commas unless it is told otherwise.
        let is_usual = matches!(delimiter, Delimiter::Comma | Delimiter::Semicolon);
        (is_usual || first.fields.len() > 2 || !recurs).then_some(FirstRow::Header)
    } else if recurs {
        None
    } else if first.has_number() {
        (!looks_numeric(&first.fields[0]) && is_numeric_column(0, rest)).then_some(FirstRow::Title)
    } else if tops_numbers() || names_weight {
        draft.warn_at(first.line, Doubt::Header(&first.fields));
        return Ok(Some(first.clone()));
    } else {
        (rest.len() > 1).then_some(FirstRow::Header)
    };
    if let Some(other) = other {
        draft.warn_at(first.line, Doubt::FirstEdge(&first.fields, other));
    }
    Ok(None)
}

/// Whether a row is `0,1,2` or `,0,1,2`, as pandas heads a table whose columns have no names.
pub(super) fn counts_from_zero(fields: &[String]) -> bool {
    let names = &fields[usize::from(fields.first().is_some_and(String::is_empty))..];
    names.len() >= 2 && names.iter().enumerate().all(|(place, name)| *name == place.to_string())
}

/// The first row that names the tails and heads, unless those are the names of nodes.
fn with_known_names(
    records: &[Record],
    wanted: Option<bool>,
) -> Result<Option<&Record>, ReadError> {
    for (place, record) in records.iter().enumerate().take(MAX_TITLE_ROWS) {
        let Some(ends) = end_columns(record) else { continue };
        let (above, below) = (&records[..place], &records[place + 1..]);
        // A title such as "Roads from A to B", split at spaces, is wider than the table.
        let is_wider = |next: &Record| next.fields.len() < record.fields.len();
        if below.first().is_some_and(|next| is_wider(next) && end_columns(next).is_some()) {
            continue;
        }
        if wanted == Some(true) {
            return Ok(Some(record));
        }
        // `u,v` and `start,end` are likely names of nodes too.
        let could_be_edge = record.fields.len() == 2;
        let is_edge = |row: &Record| {
            row.filled() == record.filled() && (could_be_edge || has_number_at_end(row))
        };
        if above.iter().any(is_edge) && ends.iter().any(|&end| is_short(&record.fields[end])) {
            return Ok(None);
        }
        let follows_edges = above.last().is_some_and(|row| is_edge(row) && row.has_number());
        if follows_edges || (could_be_edge && recurs(record, below)) {
            let names = columns::listed(&record.fields);
            let cause = either(names, ["a header", "an edge"], "--header yes or no");
            return Err(ReadError::at(record.line, cause));
        }
        return Ok(Some(record));
    }
    Ok(None)
}

fn is_short(name: &str) -> bool {
    ["u", "v", "start", "end"].contains(&columns::key(name).as_str())
}

fn has_number_at_end(record: &Record) -> bool {
    record.fields.last().is_some_and(|field| looks_numeric(field))
}

/// A header in the comment just above the first row, as in SNAP's `# FromNodeId ToNodeId`.
fn in_comment(sample: &[Row], first: &Record, delimiter: Delimiter) -> Option<Record> {
    let row = sample.iter().take_while(|row| row.line < first.line).last()?;
    let record = Record::new(row.line, row.comment()?, delimiter)?;
    // Prose such as "# edges from A to B" has its ends anywhere.
    let ends = end_columns(&record)?;
    let is_prose = delimiter == Delimiter::Space && ends[0].abs_diff(ends[1]) != 1;
    (record.fields.len() == first.fields.len() && !is_prose).then_some(record)
}

/// Whether one of the first two fields of `record` is a node of another row.
fn recurs(record: &Record, others: &[Record]) -> bool {
    let others = others.iter().filter(|other| other.fields != record.fields);
    let mut nodes = others.flat_map(|other| other.fields.iter().take(2));
    nodes.any(|node| record.fields.iter().take(2).any(|name| name == node))
}

fn is_numeric_column(column: usize, records: &[Record]) -> bool {
    let mut values = records.iter().filter_map(|record| record.field(column)).peekable();
    values.peek().is_some() && values.all(looks_numeric)
}

/// A first row that may be `NODES EDGES` for the numbered edges below it, as in textbooks, or
/// `NODES NODES EDGES`, as in Matrix Market. Only the end of the file can tell.
pub(super) struct Counts {
    row: Record,
    nodes: usize,
    edges: usize,
}

impl Counts {
    pub(super) fn new(row: &Record) -> Option<Self> {
        let numbers = row.fields.iter().map(|field| field.parse().ok());
        let (nodes, edges) = match numbers.collect::<Option<Vec<usize>>>()?[..] {
            [nodes, edges] => (nodes, edges),
            [rows, columns, edges] if rows == columns => (rows, edges),
            _ => return None,
        };
        Some(Self { row: row.clone(), nodes, edges })
    }

    /// Whether an edge with these ends fits the count of nodes.
    pub(super) fn allow(&self, ends: [&str; 2]) -> bool {
        ends.iter().all(|end| end.parse().is_ok_and(|number: usize| number <= self.nodes))
    }

    /// Warns if the number of edges `below` fits too, with each counted once or twice.
    pub(super) fn doubt(&self, below: usize, draft: &mut Draft) {
        if self.edges > 1 && (below == self.edges || Some(below) == self.edges.checked_mul(2)) {
            draft.warn_at(self.row.line, Doubt::FirstEdge(&self.row.fields, FirstRow::Counts));
        }
    }
}
