//! Numbers as spreadsheets write them: `1,234.5`, `1.234,5`, `1 234,5`.
//!
//! Most numbers fit only one decimal mark, and so tell which the file uses. `1.234` and `1,234`
//! fit both, and are read only once the mark is known.

use std::borrow::Cow;

use super::error::{Parsed, quoted};
use super::number::all_digits;
use super::{DecimalMark, Delimiter};

/// Rewrites the numbers of one table with a decimal point and no grouping.
pub(super) struct Numbers {
    mark: Option<DecimalMark>,
    /// Semicolons suggest a locale where a point groups thousands; elsewhere `1.234` is as it seems.
    doubts_points: bool,
}

impl Numbers {
    /// Takes the `given` mark, or that of the first number in `sample` which fits only one.
    pub(super) fn new<'a>(
        given: Option<DecimalMark>,
        delimiter: Delimiter,
        mut sample: impl Iterator<Item = &'a str>,
    ) -> Self {
        let mark = given.or_else(|| sample.find_map(only_mark));
        Self { mark, doubts_points: delimiter == Delimiter::Semicolon }
    }

    /// The same for another column of the table, whose own numbers count for more.
    pub(super) fn for_column<'a>(
        &self,
        given: Option<DecimalMark>,
        mut sample: impl Iterator<Item = &'a str>,
    ) -> Self {
        Self { mark: given.or_else(|| sample.find_map(only_mark)).or(self.mark), ..*self }
    }

    /// `text` in plain form. What is no number comes back as it is, for the parser to refuse.
    pub(super) fn plain<'a>(&mut self, text: &'a str) -> Parsed<Cow<'a, str>> {
        let has_point = self.mark == Some(DecimalMark::Point);
        if text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'-' || (has_point && byte == b'.'))
        {
            return Ok(text.into());
        }
        let unclear = |why: &str| {
            format!("{} {why}; say which with --decimal point or --decimal comma", quoted(text))
        };
        if let Some(mark) = self.mark {
            return match rewrite(text, mark) {
                Some(plain) => Ok(plain),
                None if only_mark(text).is_none() => Ok(text.into()),
                None => Err(unclear("does not fit the decimal mark of the other numbers")),
            };
        }
        match (rewrite(text, DecimalMark::Point), rewrite(text, DecimalMark::Comma)) {
            (None, None) => Ok(text.into()),
            (Some(point), Some(comma)) if point == comma => Ok(point),
            (Some(_), Some(_)) if self.doubts_points || text.contains(',') => {
                Err(unclear("may have decimals or thousands"))
            }
            (Some(plain), _) => {
                self.mark = Some(DecimalMark::Point);
                Ok(plain)
            }
            (None, Some(plain)) => {
                self.mark = Some(DecimalMark::Comma);
                Ok(plain)
            }
        }
    }
}

/// A number on its own in plain form. Where both marks fit, it is taken to have decimals.
pub(super) fn plain_alone(text: &str) -> Cow<'_, str> {
    let likelier = if text.contains(',') { DecimalMark::Comma } else { DecimalMark::Point };
    rewrite(text, likelier).or_else(|| rewrite(text, DecimalMark::Point)).unwrap_or(text.into())
}

fn only_mark(text: &str) -> Option<DecimalMark> {
    match (rewrite(text, DecimalMark::Point), rewrite(text, DecimalMark::Comma)) {
        (Some(_), None) => Some(DecimalMark::Point),
        (None, Some(_)) => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// `text` in plain form, if it is a number with this decimal mark.
fn rewrite(text: &str, mark: DecimalMark) -> Option<Cow<'_, str>> {
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    let is_grouping = |c: char| c == thousands || c == '\'' || c == '’' || c.is_whitespace();
    let (whole, fraction) = text.split_once(decimal).unwrap_or((text, ""));
    let grouped = whole.contains(is_grouping);
    if grouped {
        let mut groups = whole.trim_start_matches(['-', '+']).split(is_grouping);
        let leads = |group: &str| all_digits(group) && group.len() <= 3 && !group.starts_with('0');
        if !groups.next().is_some_and(leads) || !groups.all(|g| all_digits(g) && g.len() == 3) {
            return None;
        }
    }
    let plain: Cow<str> = if grouped || mark == DecimalMark::Comma {
        text.replace(is_grouping, "").replace(decimal, ".").into()
    } else {
        text.into()
    };
    (!fraction.contains(is_grouping) && plain.parse::<f64>().is_ok()).then_some(plain)
}
