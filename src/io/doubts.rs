//! The one rule for what a reader is unsure of, in every format.
//!
//! - Where a file holds something that could change an answer and was not used, a warning names it
//!   and the option that would use it. Each such thing is a [`Doubt`].
//! - Where two readings are equally likely, the file is refused and both are named: [`either`].
//! - A clean file gives no warning. So numbers that only identify or decorate raise no doubt
//!   ([`is_incidental`]), and neither does a direction that the edges already follow.

use std::fmt::{self, Display};

use super::error::quoted;
use super::{Format, columns};

/// Something in a file that was not used, or that was taken for the likelier of two things.
pub(super) enum Doubt<'a> {
    /// Attributes of edges that hold numbers, while every edge weighs 1.
    Numbers(&'a [&'a str]),
    /// An attribute which says that an edge goes another way than it was read.
    Direction(&'a str),
    /// An attribute with the weights of the way back.
    ReverseWeights(&'a str),
    /// A comment that calls the graph undirected.
    SaidUndirected,
    /// GraphML that does not say which way its edges go.
    NoDirection,
    /// Two-way edges were asked for, and the file says that each edge is one-way.
    AllDirected,
    /// So many edges are listed in both directions, where one would have made them two-way.
    ListedTwice(usize),
    /// A first row that was taken for an edge, and what else it may be.
    FirstEdge(&'a [String], FirstRow),
    /// A first row that was taken for a header, though its names are unknown.
    Header(&'a [String]),
    /// Two columns that were not taken for the ends of the edges, but might be.
    OtherEnds { taken: [&'a str; 2], others: [&'a str; 2] },
    /// More columns than an edge needs, and no names. The numbers count from 1.
    UnnamedColumns { width: usize, ends: [usize; 2], weight: usize },
    /// A header that splits at its spaces into more names than a row has fields.
    SpacedNames { named: usize, width: usize },
    /// A count of edges that is not the number read.
    Count { declared: usize, found: usize },
}

#[derive(Clone, Copy)]
pub(super) enum FirstRow {
    Header,
    Counts,
    Title,
}

impl Display for Doubt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Numbers(names) => {
                let names = columns::listed(names);
                write!(f, "every edge weighs 1; to use the numbers of {names}, give --weight")
            }
            Self::Direction(name) => write!(
                f,
                "{} says that an edge goes another way than it was read; to obey it, give \
                 --direction {}",
                quoted(name),
                argument(name)
            ),
            Self::ReverseWeights(name) => write!(
                f,
                "{} was not used; to add each way back with that weight, give --reverse-weight {}",
                quoted(name),
                argument(name)
            ),
            Self::SaidUndirected => f.write_str(
                "the graph is said to be undirected, but each row was read as one way; \
                 for both ways give --undirected or --two-way",
            ),
            Self::NoDirection => f.write_str(
                "there is no edgedefault, so edges go one way; for both give --undirected or --two-way",
            ),
            Self::AllDirected => f.write_str(
                "--two-way has no effect, as every edge is directed; to make one two-way edge of \
                 each edge and its way back give --merge-pairs, or to make all two-way add --undirected",
            ),
            Self::ListedTwice(pairs) => write!(
                f,
                "edges are listed in both directions ({pairs} such in all), and were read as two \
                 edges each; to make them one, give --merge-pairs"
            ),
            Self::FirstEdge(fields, other) => {
                let advice = match other {
                    FirstRow::Header => "if it is a header, give --header yes",
                    FirstRow::Counts => "if these are counts, give --header yes",
                    FirstRow::Title => "if it is a title, start it with #",
                };
                write!(f, "{} was taken for an edge; {advice}", columns::listed(fields))
            }
            Self::Header(fields) => {
                let names = columns::listed(fields);
                write!(f, "{names} was taken for a header; if it is an edge, give --header no")
            }
            Self::OtherEnds { taken, others } => write!(
                f,
                "the nodes were read from {}; if they are in {}, give --columns {}",
                taken.map(quoted).join(" and "),
                others.map(quoted).join(" and "),
                argument(&others.map(|name| name.trim_start_matches("column ")).join(","))
            ),
            Self::UnnamedColumns { width, ends: [tail, head], weight } => write!(
                f,
                "of {width} unnamed columns, {tail} and {head} were read as nodes and {weight} as \
                 weights; for others give --columns FROM,TO and --weight COLUMN"
            ),
            Self::SpacedNames { named, width } => write!(
                f,
                "the header seems to name {named} columns, but the row has {width}; put tabs \
                 between the names, or give --weight NUMBER"
            ),
            Self::Count { declared, found } => {
                let advice = if found < declared { "it may be cut short" } else { "all were read" };
                write!(f, "the file declares {declared} edges, but has {found}; {advice}")
            }
        }
    }
}

/// The refusal of a `subject` that has two readings, with the option that picks one.
pub(super) fn either(subject: impl Display, [one, other]: [&str; 2], option: &str) -> String {
    format!("{subject} may be {one} or {other}; say which with {option}")
}

/// Whether the numbers of an edge attribute are ids, or Graphviz's settings for drawing.
pub(super) fn is_incidental(name: &str, format: Format) -> bool {
    const IDS: [&str; 13] = [
        "id",
        "key",
        "index",
        "no",
        "edge",
        "edgeid",
        "linkid",
        "osmid",
        "fid",
        "gid",
        "objectid",
        "unnamed0",
        "networkxkey",
    ];
    const DRAWING: [&str; 18] = [
        "arrowsize",
        "color",
        "constraint",
        "decorate",
        "fillcolor",
        "fontcolor",
        "fontsize",
        "headclip",
        "headport",
        "labelangle",
        "labeldistance",
        "labelfontsize",
        "layer",
        "minlen",
        "penwidth",
        "samehead",
        "sametail",
        "tailport",
    ];
    IDS.contains(&columns::key(name).as_str())
        || name.to_ascii_lowercase().ends_with("_id")
        || (format == Format::Dot && DRAWING.contains(&name))
}

/// A name as it would be typed after a flag.
pub(super) fn argument(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_,".contains(c));
    if is_plain && name.len() < 60 { name.into() } else { quoted(name) }
}
