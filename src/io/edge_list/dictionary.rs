//! Attributes as NetworkX writes them after an edge: `{'colour': 'red', 'weight': 2.5}`.

use crate::io::Delimiter;
use crate::io::error::{Parsed, quoted};
use crate::io::fields::{self, Row};

/// The delimiter of a row that is two nodes and a dictionary. It stands just before the brace.
pub(super) fn delimiter(row: &Row) -> Option<Delimiter> {
    let text = row.text.trim_end();
    let before = text.strip_suffix('}')?.split_once('{')?.0;
    // A space after the delimiter is only padding.
    let last = [before.trim_end_matches(' '), before].map(|text| text.chars().next_back());
    let mut delimiters = last.into_iter().filter_map(|last| last?.to_string().parse().ok());
    delimiters.find(|&delimiter| {
        let fields = fields::split(text, delimiter).unwrap_or_default();
        fields.get(2).is_some_and(|third| third.starts_with('{'))
    })
}

/// Refuses a row of words with a dictionary that is not its third and last field. It would
/// otherwise be split at the commas in the dictionary.
pub(super) fn check_place(row: &Row) -> Parsed<()> {
    let start = [" {'", " {\""].iter().filter_map(|opening| row.text.find(opening)).min();
    let Some((before, dictionary)) = start.map(|place| row.text.split_at(place)) else {
        return Ok(());
    };
    if dictionary.contains(',') && !before.contains([',', ';', '|', '\t']) {
        return Err("expected two nodes and then only a dictionary; \
                    names with spaces need quotes, or tabs between the fields"
            .into());
    }
    Ok(())
}

/// The keys and values of a dictionary. Strings lose their quotes, and numbers a wrapping such as
/// NumPy's. `None` is the empty text, and any other value is left as it was written.
pub(super) fn entries(text: &str) -> Parsed<Vec<(&str, &str)>> {
    let malformed = || format!("expected {{'name': value, …}}, not {}", quoted(text));
    let inside = text.strip_prefix('{').and_then(|rest| rest.strip_suffix('}'));
    let mut rest = inside.ok_or_else(malformed)?.trim();
    let mut entries = Vec::new();
    while !rest.is_empty() {
        let (key, after) = split_outside(rest, ':').ok_or_else(malformed)?;
        let (value, after) = split_outside(after, ',').unwrap_or((after, ""));
        entries.push((bare(key), if value.trim() == "None" { "" } else { bare(value) }));
        rest = after.trim_start();
    }
    Ok(entries)
}

/// Splits at the first `separator` that is in no string and no brackets.
fn split_outside(text: &str, separator: char) -> Option<(&str, &str)> {
    let (mut depth, mut quote, mut is_escaped) = (0usize, None, false);
    for (place, character) in text.char_indices() {
        match (quote, character) {
            _ if is_escaped => is_escaped = false,
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = (character != open).then_some(open),
            (None, '\'' | '"') => quote = Some(character),
            (None, '(' | '[' | '{' | '<') => depth += 1,
            (None, ')' | ']' | '}' | '>') => depth = depth.saturating_sub(1),
            _ if character == separator && depth == 0 => {
                return Some((&text[..place], &text[place + 1..]));
            }
            _ => {}
        }
    }
    None
}

/// `1.5` from `np.float64(1.5)`, `Decimal('1.5')` or `'1.5'`.
fn bare(text: &str) -> &str {
    let text = text.trim();
    let is_wrapper = |name: &str| name.starts_with("np.") || ["Decimal", "array"].contains(&name);
    let text = match text.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some((name, argument)) if is_wrapper(name) => argument,
        _ => text.strip_prefix("np.").and_then(|flag| flag.strip_suffix('_')).unwrap_or(text),
    };
    let unquoted = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    unquoted('\'').or_else(|| unquoted('"')).unwrap_or(text).trim()
}
