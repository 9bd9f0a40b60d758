//! Which row of an edge list, if any, names the columns.

use super::Record;
use crate::io::draft::Draft;
use crate::io::fields::Row;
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
    if record.has_number() {
        return None;
    }
    let keys: Vec<_> = record.fields.iter().map(|field| columns::key(field)).collect();
    let find = |name: &str, suffix| keys.iter().position(|k| k.strip_prefix(name) == Some(suffix));
    END_NAMES.iter().find_map(|[tail, head]| {
        END_SUFFIXES.iter().find_map(|&suffix| Some([find(tail, suffix)?, find(head, suffix)?]))
    })
}

/// The header of the table, if it has one.
pub(super) fn find(
    sample: &[Row],
    records: &[Record],
    delimiter: Delimiter,
    draft: &mut Draft,
) -> Result<Option<Record>, ReadError> {
    let wanted = draft.options.header;
    if wanted == Some(false) {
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
    if wanted == Some(true) {
        return Ok(Some(first.clone()));
    }
    let names = columns::listed(&first.fields);
    if looks_like_counts(first, rest) {
        let note =
            format!("{names} was taken for an edge; if these are counts, start the row with #");
        draft.warn_at(first.line, note);
    }
    if first.has_number() {
        if !looks_numeric(&first.fields[0]) && is_numeric_column(0, rest) && !recurs(first, rest) {
            let note = format!("{names} was taken for an edge; if it is a title, start it with #");
            draft.warn_at(first.line, note);
        }
        return Ok(None);
    }
    if recurs(first, rest) {
        return Ok(None);
    }
    let tops_numbers = (0..first.fields.len()).any(|column| is_numeric_column(column, rest));
    if tops_numbers || columns::usual_weight(&first.fields) >= Some(2) {
        let note = format!("{names} was taken for a header; if it is an edge, give --header no");
        draft.warn_at(first.line, note);
        return Ok(Some(first.clone()));
    }
    if rest.len() > 1 {
        let note = format!("{names} was taken for an edge; if it is a header, give --header yes");
        draft.warn_at(first.line, note);
    }
    Ok(None)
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
            let cause = format!("{names} may be a header or an edge; give --header yes or no");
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

/// Whether `record` could be `NODES EDGES` for the numbered edges below it, as in textbooks.
fn looks_like_counts(record: &Record, below: &[Record]) -> bool {
    let number = |field: &String| field.parse::<usize>().ok();
    let [nodes, edges] = &record.fields[..] else { return false };
    let (Some(nodes), Some(edges)) = (number(nodes), number(edges)) else { return false };
    let mut ends = below.iter().flat_map(|row| row.fields.iter().take(2));
    edges == below.len() && edges > 1 && ends.all(|end| number(end).is_some_and(|n| n <= nodes))
}
