//! What the user can say about a file.

use std::path::PathBuf;
use std::str::FromStr;

use super::{Encoding, Format, ParseError};

/// How to read a file. The default detects everything. Messages refer to each field by its
/// command-line flag, which is `--` and the field's name, with `-` for `_`.
///
/// ```
/// let mut options = unprune::io::ReadOptions::default();
/// options.weight = Some("travel_time".into());
/// options.encoding = Some("shift_jis".parse()?);
/// # Ok::<(), unprune::io::ParseError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The format of the file.
    pub format: Option<Format>,
    /// The column or attribute that holds the weights: its name in any case, a column's number
    /// counting from 1, or `none` for every edge to weigh 1.
    pub weight: Option<String>,
    /// Whether every edge of the file goes both ways.
    pub undirected: bool,
    /// Whether an undirected edge becomes one [two-way edge](crate::Graph::add_link) rather than
    /// a pair. An edge whose file does not say which way it goes, such as a row of an edge list,
    /// is then undirected.
    pub two_way: bool,
    /// As `two_way`, and an edge and its way back become one two-way edge if they weigh the same.
    /// It is for files that list each direction of a street, as DIMACS and OSMnx do.
    pub merge_pairs: bool,
    /// The column or attribute that says which way each edge goes, such as `oneway`.
    pub direction: Option<String>,
    /// The column or attribute with the weight of each edge's way back, such as pgRouting's
    /// `reverse_cost`, or `none`. If it is given, a negative weight means that there is no edge.
    pub reverse_weight: Option<String>,
    /// The attribute of GraphML or DOT that names the nodes, in place of their ids.
    pub names: Option<String>,
    /// A table of node attributes: a header, then a node's name and its values on each row.
    pub nodes: Option<PathBuf>,
    /// A file of node positions: DIMACS `.co`, a TNTP node file, or rows of node, x and y.
    pub coords: Option<PathBuf>,
    /// The moves allowed on a grid.
    pub moves: Moves,
    /// The encoding of a file that has no byte-order mark.
    pub encoding: Option<Encoding>,
    /// What separates the fields of an edge list.
    pub delimiter: Option<Delimiter>,
    /// The decimal mark of an edge list and of a table of nodes.
    pub decimal: Option<DecimalMark>,
    /// Whether an edge list has a header row: `--header yes` or `--header no`.
    pub header: Option<bool>,
    /// The columns of an edge list that hold the tails and the heads, as `FROM,TO`: each a name,
    /// or a number counting from 1.
    pub columns: Option<String>,
    /// A lower limit than the built-in ones on the nodes and on the edges, for programs that read
    /// files from strangers. It has no flag.
    pub size_limit: Option<usize>,
    /// Whether to fill [`GraphFile::texts`](super::GraphFile::texts). It has no flag.
    pub keep_texts: bool,
}

impl ReadOptions {
    pub(super) fn wants_two_way(&self) -> bool {
        self.two_way || self.merge_pairs
    }
}

/// The moves from a cell of a grid. It parses from `4` or `8`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Moves {
    /// Up, down, left and right, each weighing 1.
    #[default]
    Four,
    /// Also the diagonals that cut no corner, each weighing √2.
    Eight,
}

impl FromStr for Moves {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "4" => Ok(Self::Four),
            "8" => Ok(Self::Eight),
            _ => Err(ParseError::new(text, "is neither 4 nor 8")),
        }
    }
}

/// What separates fields. It parses from its name in lower case, or from the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Delimiter {
    /// `,`
    Comma,
    /// `;`
    Semicolon,
    /// One tab.
    Tab,
    /// `|`
    Pipe,
    /// Any run of spaces and tabs.
    Space,
}

impl FromStr for Delimiter {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "comma" | "," => Ok(Self::Comma),
            "semicolon" | ";" => Ok(Self::Semicolon),
            "tab" | "\t" | "\\t" => Ok(Self::Tab),
            "pipe" | "|" => Ok(Self::Pipe),
            "space" | " " => Ok(Self::Space),
            _ => Err(ParseError::new(text, "is none of comma, semicolon, tab, pipe and space")),
        }
    }
}

/// What stands before the decimals; the other mark may then group thousands. It parses from its
/// name in lower case, or from the character itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum DecimalMark {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

impl FromStr for DecimalMark {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        match text {
            "point" | "." => Ok(Self::Point),
            "comma" | "," => Ok(Self::Comma),
            _ => Err(ParseError::new(text, "is neither point nor comma")),
        }
    }
}
