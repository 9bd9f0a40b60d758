//! The formats, and telling them apart.

use std::fmt;
use std::str::FromStr;

use super::number::all_digits;
use super::{ParseError, ReadError};

/// A format of graph files. It displays as its name for `--format`, and parses from that name or
/// from a usual file extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `edgelist`: an edge a row, as CSV, TSV or SNAP has it.
    EdgeList,
    /// `dimacs`: the shortest-path and colouring formats of the DIMACS challenges.
    Dimacs,
}

/// Each format with its name, then its other names and extensions.
const NAMES: &[(Format, &[&str])] = &[
    (Format::EdgeList, &["edgelist", "edge-list", "edges", "csv", "tsv", "snap", "txt"]),
    (Format::Dimacs, &["dimacs", "gr", "col"]),
];

impl Format {
    /// The format of a file called `name` that starts with `opening`. Content counts for more
    /// than the name, which may be wrong or missing.
    pub(super) fn detect(opening: &str, name: &str) -> Result<Self, ReadError> {
        if opening.trim().is_empty() {
            return Ok(Self::EdgeList);
        }
        let lower = name.to_ascii_lowercase();
        let extension = lower.trim_end_matches(".gz").rsplit_once('.').map(|(_, last)| last);
        let by_name = || extension?.parse().ok();
        Ok(Self::by_content(opening).or_else(by_name).unwrap_or(Self::EdgeList))
    }

    fn by_content(opening: &str) -> Option<Self> {
        let mut lines = opening.lines().map(str::trim).filter(|line| !line.is_empty());
        let problem = lines.find(|line| !line.starts_with(['c', 'C']))?;
        match problem.split_whitespace().collect::<Vec<_>>()[..] {
            ["p", kind, nodes, _] if !all_digits(kind) && all_digits(nodes) => Some(Self::Dimacs),
            _ => None,
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entry = NAMES.iter().find(|(format, _)| format == self);
        f.pad(entry.map_or("", |(_, names)| names[0]))
    }
}

impl FromStr for Format {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let lower = text.to_ascii_lowercase();
        let entry = NAMES.iter().find(|(_, names)| names.contains(&lower.as_str()));
        entry.map(|&(format, _)| format).ok_or_else(|| {
            let names: Vec<_> = NAMES.iter().map(|(_, names)| names[0]).collect();
            ParseError::new(text, format!("is not a format; the formats are {}", names.join(", ")))
        })
    }
}
