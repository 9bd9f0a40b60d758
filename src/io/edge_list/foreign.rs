//! Other formats that split into rows and fields too, and would be read as nonsense.

use rustc_hash::FxHashSet;

use super::header::end_columns;
use super::layout::arrow;
use crate::io::fields::{Record, Row, SAMPLE_ROWS, records};
use crate::io::number::{all_digits, looks_numeric};
use crate::io::{Delimiter, ReadError, detect};

/// Refuses a file whose shape as words gives it away. It needs no delimiter.
pub(super) fn check_rows(sample: &[Row]) -> Result<(), ReadError> {
    let words = records(sample, Delimiter::Space);
    let data = || sample.iter().filter(|row| row.comment().is_none()).map(|row| row.text.trim());
    if data().all(starts_inside_brackets) {
        return Err(ReadError::new(
            "this looks like Python tuples or lists; write each edge as `1,2`, or, if the nodes \
             are tuples, with a tab between them",
        ));
    }
    let is_stamped = |row: &Row| row.comment().is_some_and(|text| text.starts_with(" GMT "));
    if sample.get(1).is_some_and(is_stamped) || is_adjacency_list(&words, sample) {
        Err(detect::unsupported("an adjacency list"))
    } else if is_lgl(sample) {
        Err(detect::unsupported("LGL"))
    } else if is_tgf(sample, &words) {
        Err(detect::unsupported("Trivial Graph Format"))
    } else {
        Ok(())
    }
}

/// Refuses a file whose shape as a table gives it away.
pub(super) fn check_records(records: &[Record]) -> Result<(), ReadError> {
    if records.first().is_none_or(|first| end_columns(first).is_some()) {
        return Ok(());
    }
    if is_matrix(records) {
        return Err(detect::unsupported("an adjacency matrix"));
    }
    let holds_edge = |record: &Record| {
        let parts = ["->", "→", " -- "].iter().find_map(|arrow| record.fields[0].split_once(arrow));
        parts.is_some() && record.fields.get(1).is_none_or(|second| looks_numeric(second))
    };
    if records.iter().all(holds_edge) {
        return Err(ReadError::at(records[0].line, super::layout::ARROW_ROWS));
    }
    Ok(())
}

/// Whether a row opens a bracket and has a comma in it, as `(1, 2)` does. With tabs between them
/// such things are fine as names.
fn starts_inside_brackets(text: &str) -> bool {
    let inside = text.strip_prefix(['(', '[']).and_then(|rest| rest.split([')', ']']).next());
    let is_whole_row =
        |inside: &str| text.trim_end_matches([',', ']', ')']).len() <= inside.len() + 1;
    inside.is_some_and(|inside| {
        inside.contains(", ") || (inside.contains(',') && is_whole_row(inside))
    }) && !text.contains(['\t', ';', '|'])
}

/// Whether each row is another node with its neighbours, as in `a: b c`, or in rows of any length.
fn is_adjacency_list(words: &[Record], sample: &[Row]) -> bool {
    let is_delimited = |row: &Row| row.comment().is_none() && row.text.contains([',', ';', '|']);
    let firsts: FxHashSet<_> = words.iter().map(|record| record.fields[0].as_str()).collect();
    if words.len() < 2 || firsts.len() < words.len() {
        return false;
    }
    if firsts.iter().all(|first| first.len() > 1 && first.ends_with(':') && !first.ends_with("::"))
    {
        return !words.iter().any(|record| record.fields[0].contains([',', ';', '|']));
    }
    let widths: FxHashSet<_> = words.iter().map(|record| record.fields.len()).collect();
    // Edges have two fields or three, and a lone word at the top is a title.
    let is_ragged = widths.len() > 1
        && (widths.iter().any(|&width| width > 3) || words[1..].iter().any(|it| it.filled() == 1));
    let is_node = |field: &String| firsts.contains(field.as_str()) || all_digits(field);
    let has_arrows = words[0].field(1).and_then(arrow).is_some();
    is_ragged
        && !has_arrows
        && !sample.iter().any(|row| is_delimited(row) || row.text.contains('\t'))
        && words.iter().flat_map(|record| &record.fields).all(is_node)
}

/// Whether rows of `NEIGHBOUR [WEIGHT]` stand under headings of `# NODE`.
fn is_lgl(sample: &[Row]) -> bool {
    let (mut headings, mut neighbours) = (FxHashSet::default(), FxHashSet::default());
    let (mut heading, mut has_pairs, mut has_fractions) = (None, false, false);
    for row in sample {
        match (&row.text.split_whitespace().take(3).collect::<Vec<_>>()[..], heading) {
            (&["#", node], _) if headings.insert(node) => heading = Some(node),
            (&[node], Some(_)) if !node.contains([',', ';', '|']) => _ = neighbours.insert(node),
            (&[node, weight], Some(tail)) if looks_numeric(weight) => {
                // An edge list that is grouped by tail repeats the heading on each row.
                neighbours.extend((node != tail).then_some(node));
                has_pairs = true;
                has_fractions |= weight.contains('.') && !node.contains(['.', ',']);
            }
            _ => return false,
        }
    }
    !neighbours.is_empty() && (!has_pairs || has_fractions || !headings.is_disjoint(&neighbours))
}

/// Whether a lone `#` parts a row for each node from edges between those nodes, as yEd writes.
fn is_tgf(sample: &[Row], words: &[Record]) -> bool {
    let Some(mark) = sample.iter().find(|row| row.comment().is_some()) else { return false };
    let (nodes, edges) = words.split_at(words.partition_point(|record| record.line < mark.line));
    let ids: FxHashSet<_> = nodes.iter().map(|record| &record.fields[0]).collect();
    let joins_ids = |edge: &Record| {
        edge.fields.get(..2).is_some_and(|ends| ends.iter().all(|end| ids.contains(end)))
    };
    mark.text.trim() == "#"
        && ids.len() == nodes.len()
        && !edges.is_empty()
        && edges.iter().all(joins_ids)
}

/// Whether the numbers form a square, with or without names along its top and its left side.
fn is_matrix(records: &[Record]) -> bool {
    let (top, below) = (&records[0].fields, &records[1..]);
    let rows = |records: &'_ [Record], skipped: usize| -> Vec<Vec<String>> {
        records.iter().map(|record| record.fields[skipped..].to_vec()).collect()
    };
    let names_rows = below.iter().all(|row| row.fields.len() == top.len())
        && below.iter().zip(&top[1..]).all(|(row, name)| row.fields[0] == *name);
    if names_rows && !looks_numeric(&top[0]) && below.len() >= 2 && is_square(&rows(below, 1)) {
        // pandas numbers the rows and the columns of any table alike.
        return top.get(1).is_some_and(|first| first != "0") || has_matrix_values(&rows(below, 1));
    }
    let is_header =
        !top.iter().all(|name| looks_numeric(name)) || super::header::counts_from_zero(top);
    let is_one =
        |rows: Vec<Vec<String>>| rows.len() > 2 && is_square(&rows) && has_matrix_values(&rows);
    is_one(rows(records, 0)) || (is_header && top.len() == below.len() && is_one(rows(below, 0)))
}

fn is_square(rows: &[Vec<String>]) -> bool {
    let width = rows.first().map_or(0, Vec::len);
    // The sample may end before a large matrix does.
    let is_cut = rows.len() < width && (rows.len() + 1 >= SAMPLE_ROWS || width > SAMPLE_ROWS);
    (rows.len() == width || is_cut)
        && rows.iter().all(|row| row.len() == width && row.iter().all(|cell| looks_numeric(cell)))
}

/// Three edges with weights are a square too, but hardly one like these.
fn has_matrix_values(rows: &[Vec<String>]) -> bool {
    const WIDER_THAN_EDGES: usize = 8;
    let is = |cell: &String, value: f64| cell.parse() == Ok(value);
    let has_empty_diagonal = rows.iter().enumerate().all(|(place, row)| is(&row[place], 0.0));
    let is_binary = rows.iter().flatten().all(|cell| is(cell, 0.0) || is(cell, 1.0));
    has_empty_diagonal || is_binary || rows.len() >= WIDER_THAN_EDGES
}
