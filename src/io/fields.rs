//! Rows of delimited fields, with quotes as in RFC 4180.
//!
//! Unlike a strict CSV parser, this one allows spaces around quoted fields, and splits at runs of
//! white space. A Python dictionary after two fields is one field, whatever is in it.

use std::borrow::Cow;
use std::collections::VecDeque;

use super::error::Parsed;
use super::limits::MAX_LINE_BYTES;
use super::number::looks_numeric;
use super::source::Lines;
use super::{Delimiter, ReadError, columns};

/// How many rows are looked at to find out how a table is laid out.
pub(super) const SAMPLE_ROWS: usize = 1000;

const UNCLOSED: &str = "a quote is opened and never closed";

/// The text of one row, which spans lines if a quoted field does.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    pub(super) line: usize,
    pub(super) text: String,
}

impl Row {
    /// What the row says after its comment mark, if it is a comment.
    pub(super) fn comment(&self) -> Option<&str> {
        self.text.trim_start().strip_prefix(['#', '%'])
    }

    pub(super) fn fields(&self, delimiter: Delimiter) -> Result<Vec<Cow<'_, str>>, ReadError> {
        split(&self.text, delimiter).map_err(|cause| ReadError::at(self.line, cause))
    }
}

/// A row of the sample that is neither blank nor a comment.
#[derive(Clone)]
pub(super) struct Record {
    pub(super) line: usize,
    pub(super) fields: Vec<String>,
}

/// The sample as records. Rows that do not split are left for the reading proper to report.
pub(super) fn records(sample: &[Row], delimiter: Delimiter) -> Vec<Record> {
    let record = |row: &Row| Record::new(row.line, &row.text, delimiter);
    sample.iter().filter(|row| row.comment().is_none()).filter_map(record).collect()
}

impl Record {
    pub(super) fn new(line: usize, text: &str, delimiter: Delimiter) -> Option<Self> {
        let fields = split(text, delimiter).ok().filter(|fields| !fields.is_empty())?;
        Some(Self { line, fields: fields.into_iter().map(Cow::into_owned).collect() })
    }

    pub(super) fn field(&self, column: usize) -> Option<&str> {
        self.fields.get(column).map(String::as_str).filter(|field| !field.is_empty())
    }

    /// What a column is called, if this is the header.
    pub(super) fn name(&self, column: usize) -> String {
        self.field(column).map_or_else(|| columns::unnamed(column), String::from)
    }

    pub(super) fn filled(&self) -> usize {
        self.fields.iter().filter(|field| !field.is_empty()).count()
    }

    pub(super) fn has_number(&self) -> bool {
        self.fields.iter().any(|field| looks_numeric(field))
    }
}

/// The rows of a table that are not blank, of which the first can be looked at beforehand.
pub(super) struct Rows<'a, 'b> {
    lines: &'a mut Lines<'b>,
    sample: VecDeque<Row>,
}

impl<'a, 'b> Rows<'a, 'b> {
    pub(super) fn new(lines: &'a mut Lines<'b>) -> Result<Self, ReadError> {
        let (mut sample, mut bytes) = (VecDeque::new(), 0);
        while sample.len() < SAMPLE_ROWS
            && bytes < MAX_LINE_BYTES
            && let Some(line) = lines.next_line()?
        {
            if !line.text.trim().is_empty() {
                bytes += line.text.len();
                sample.push_back(Row { line: line.number, text: line.text.into() });
            }
        }
        Ok(Self { lines, sample })
    }

    /// The first rows that are still to be read, one line each.
    pub(super) fn sample(&mut self) -> &[Row] {
        self.sample.make_contiguous()
    }

    /// Takes away the line `sep=;` by which a file tells Excel its delimiter, if it is there.
    pub(super) fn take_declared_delimiter(&mut self) -> Option<Delimiter> {
        let first = self.sample.front()?.text.trim_matches(['"', ' ']);
        let delimiter = first.strip_prefix("sep=")?.get(..1)?.parse().ok()?;
        self.sample.pop_front();
        Some(delimiter)
    }

    /// Reads the next row into `row`, and says whether there was one.
    pub(super) fn next(&mut self, row: &mut Row, delimiter: Delimiter) -> Result<bool, ReadError> {
        row.text.clear();
        let Some(line) = self.append_line(&mut row.text)? else { return Ok(false) };
        row.line = line;
        let mut has_new_quote = row.text.contains('"') && row.comment().is_none();
        let mut is_open = false;
        // A limit on lines keeps a stray quote from swallowing the file.
        for _ in 0..SAMPLE_ROWS {
            if has_new_quote {
                is_open = split(&row.text, delimiter).is_err_and(|cause| cause == UNCLOSED);
            }
            if !is_open || row.text.len() > MAX_LINE_BYTES {
                break;
            }
            row.text.push('\n');
            let start = row.text.len();
            if self.append_line(&mut row.text)?.is_none() {
                break;
            }
            has_new_quote = row.text[start..].contains('"');
        }
        Ok(true)
    }

    /// Appends the next line that is not blank, and gives its number.
    fn append_line(&mut self, text: &mut String) -> Result<Option<usize>, ReadError> {
        if let Some(row) = self.sample.pop_front() {
            text.push_str(&row.text);
            return Ok(Some(row.line));
        }
        while let Some(line) = self.lines.next_line()? {
            if !line.text.trim().is_empty() {
                text.push_str(line.text);
                return Ok(Some(line.number));
            }
        }
        Ok(None)
    }
}

impl Delimiter {
    /// In the order of preference: the later ones are the likelier to turn up inside a field.
    pub(super) const ALL: [Self; 5] =
        [Self::Tab, Self::Semicolon, Self::Pipe, Self::Comma, Self::Space];

    fn matches(self, character: char) -> bool {
        match self {
            Self::Comma => character == ',',
            Self::Semicolon => character == ';',
            Self::Tab => character == '\t',
            Self::Pipe => character == '|',
            Self::Space => character.is_whitespace(),
        }
    }

    /// Whether `character` is white space that does not end a field by itself.
    fn pads(self, character: char) -> bool {
        character.is_whitespace() && !(self == Self::Tab && character == '\t')
    }
}

/// The fields of a row, trimmed, without the empty ones at its end.
pub(super) fn split(text: &str, delimiter: Delimiter) -> Parsed<Vec<Cow<'_, str>>> {
    let mut fields = Vec::new();
    let mut rest = text;
    loop {
        rest = rest.trim_start_matches(|c| delimiter.pads(c));
        if fields.len() == 2 && is_dictionary(rest.trim_end()) {
            fields.push(Cow::Borrowed(rest.trim_end()));
            break;
        }
        let mut unquoted = None;
        if let Some(inside) = rest.strip_prefix('"') {
            let end = closing_quote(inside).ok_or(UNCLOSED)?;
            unquoted = Some(inside[..end].trim().replace("\"\"", "\""));
            rest = &inside[end + 1..];
        }
        let parts = rest.split_once(|c| delimiter.matches(c));
        let bare = parts.map_or(rest, |(field, _)| field).trim();
        fields.push(match unquoted {
            None => Cow::Borrowed(bare),
            Some(field) if bare.is_empty() => Cow::Owned(field),
            Some(_) => return Err("text follows a closing quote; write a quote as \"\"".into()),
        });
        let Some((_, after)) = parts else { break };
        rest = after;
    }
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    Ok(fields)
}

fn is_dictionary(text: &str) -> bool {
    (text.starts_with("{'") || text.starts_with("{\""))
        && text.ends_with('}')
        && !text.contains('\t')
}

/// The place of the first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut start = 0;
    loop {
        let quote = start + text[start..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        start = quote + 2;
    }
}
