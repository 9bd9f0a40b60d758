//! Which character separates the fields of an edge list.

use super::dictionary;
use super::header::{MAX_TITLE_ROWS, end_columns};
use crate::io::doubts::either;
use crate::io::fields::{Record, Row, records};
use crate::io::number::looks_numeric;
use crate::io::{Delimiter, ReadError};

pub(super) fn detect(sample: &[Row]) -> Result<Delimiter, ReadError> {
    let first = sample.iter().find(|row| row.comment().is_none());
    if let Some(delimiter) = first.and_then(dictionary::delimiter) {
        return Ok(delimiter);
    }
    if let Some(row) = first {
        dictionary::check_place(row).map_err(|cause| ReadError::at(row.line, cause))?;
    }
    let splits = Delimiter::ALL.map(|delimiter| (delimiter, records(sample, delimiter)));
    let names_ends = |records: &[Record]| {
        records.iter().take(MAX_TITLE_ROWS).any(|record| end_columns(record).is_some())
    };
    let mostly_splits = |records: &[Record]| {
        let split = records.iter().filter(|record| record.filled() >= 2).count();
        split * 2 > records.len()
    };
    let mut fitting = splits.iter().filter(|(_, records)| mostly_splits(records));
    if let Some((delimiter, _)) = fitting.clone().find(|(_, records)| names_ends(records)) {
        return Ok(*delimiter);
    }
    let [.., (_, by_space)] = &splits;
    match fitting.next() {
        Some((Delimiter::Tab, by_tab)) if mixes_tabs_and_spaces(by_tab) => Ok(Delimiter::Space),
        Some((Delimiter::Comma, by_comma)) => comma_or_space(by_comma, by_space),
        Some((delimiter, _)) => Ok(*delimiter),
        None => {
            let headed = splits.iter().find(|(_, records)| names_ends(records));
            headed.map(|(delimiter, _)| *delimiter).ok_or_else(|| {
                let line = first.map(|row| row.line);
                let cause = "expected two nodes a row; if this is no edge list give --format, \
                             otherwise --delimiter";
                ReadError::at(line.unwrap_or(1), cause)
            })
        }
    }
}

/// Whether a first field is several numbers, as in `1 2<tab>5`.
fn mixes_tabs_and_spaces(by_tab: &[Record]) -> bool {
    let mut firsts = by_tab.iter().filter_map(|record| record.field(0));
    firsts.any(|first| first.contains(' ') && first.split_whitespace().all(looks_numeric))
}

/// Tells `New York,Boston,5` from `a b 1,5` and `0,0 0,1 1`.
fn comma_or_space(by_comma: &[Record], by_space: &[Record]) -> Result<Delimiter, ReadError> {
    let has_inner_space = |record: &Record| record.fields.iter().any(|field| field.contains(' '));
    let all_have = |records: &[Record], width| {
        !records.is_empty() && records.iter().all(|record| record.fields.len() == width)
    };
    let is_weighted = |records: &[Record]| {
        all_have(records, 3) && records.iter().all(|record| looks_numeric(&record.fields[2]))
    };
    let spaces_fit = is_weighted(by_space) || all_have(by_space, 2);
    if !spaces_fit || !by_comma.iter().all(has_inner_space) {
        return Ok(Delimiter::Comma);
    }
    match (is_weighted(by_comma), is_weighted(by_space)) {
        (true, false) if by_comma.iter().any(|record| !starts_with_digit(record)) => {
            Ok(Delimiter::Comma)
        }
        (false, true) => Ok(Delimiter::Space),
        _ => Err(ReadError::at(
            by_comma[0].line,
            either(
                "the delimiter",
                ["a comma", "a space"],
                "--delimiter comma or --delimiter space",
            ),
        )),
    }
}

fn starts_with_digit(record: &Record) -> bool {
    record.fields[0].starts_with(|c: char| c.is_ascii_digit())
}
