//! The formats and their names.

use std::fmt;
use std::str::FromStr;

use super::ParseError;

/// A format of graph files. It displays as its name for `--format`, and parses from that name or
/// from a usual file extension.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `edgelist`: an edge a row, as CSV, TSV or SNAP has it.
    EdgeList,
    /// `dimacs`: the shortest-path and colouring formats of the DIMACS challenges.
    Dimacs,
    /// `graphml`: GraphML, as OSMnx, NetworkX, Gephi, yEd and the Topology Zoo write it.
    GraphMl,
    /// `dot`: the language of Graphviz.
    Dot,
    /// `hcp`: TSPLIB's Hamiltonian cycle problems.
    Hcp,
    /// `tntp`: the network files of Transportation Networks for Research.
    Tntp,
    /// `grid`: Moving AI maps. The open cells are the nodes, named `x,y`.
    Grid,
}

/// Each format with its name, then its other names and extensions.
const NAMES: &[(Format, &[&str])] = &[
    (Format::EdgeList, &["edgelist", "edge-list", "edges", "csv", "tsv", "snap", "txt"]),
    (Format::Dimacs, &["dimacs", "gr", "col"]),
    (Format::GraphMl, &["graphml", "xml"]),
    (Format::Dot, &["dot", "gv"]),
    (Format::Hcp, &["hcp", "tsplib"]),
    (Format::Tntp, &["tntp"]),
    (Format::Grid, &["grid", "map", "movingai"]),
];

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
