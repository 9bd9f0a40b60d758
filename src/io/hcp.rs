//! TSPLIB's Hamiltonian cycle problems: `KEY : VALUE` lines, then sections of numbers.
//!
//! The format is Gerhard Reinelt's. Edges are undirected and have no weights.

use rustc_hash::FxHashSet;

use super::draft::{Draft, Ways};
use super::error::{Parsed, quoted};
use super::positions::{Places, coordinate};
use super::source::Lines;
use super::{Axes, Line, ReadError, WEIGHT_SCALE, number};
use crate::NodeId;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Section {
    #[default]
    None,
    Edges,
    Coordinates,
    LeftOut,
}

#[derive(Default)]
struct Reader {
    section: Section,
    has_dimension: bool,
    has_edges: bool,
    /// Whether edges come as `NODE NEIGHBOUR… -1` rather than in pairs.
    has_adjacency_lists: bool,
    /// The first node of the pair or list being read.
    tail: Option<NodeId>,
    /// Adjacency lists may name an edge from both ends. These have been named from one.
    listed: FxHashSet<[NodeId; 2]>,
    places: Places,
}

pub(super) fn read(lines: &mut Lines, draft: &mut Draft) -> Result<(), ReadError> {
    draft.uses_fixed_weights(&[])?;
    let mut reader = Reader::default();
    while let Some(line) = lines.next_line()? {
        reader.line(line, draft).map_err(|cause| line.error(cause))?;
    }
    if !reader.has_edges {
        return Err(ReadError::new("there is no EDGE_DATA_SECTION"));
    }
    if reader.section == Section::Edges {
        return Err(ReadError::new("the edges do not end with -1, so the file may be cut short"));
    }
    draft.positions = reader.places.finish(Axes::YUp);
    Ok(())
}

impl Reader {
    fn line(&mut self, line: Line, draft: &mut Draft) -> Parsed<()> {
        let text = line.text.trim();
        if text.starts_with(char::is_alphabetic) {
            let separates = |c: char| c == ':' || c.is_whitespace();
            let (key, value) = text.split_once(separates).unwrap_or((text, ""));
            let value = value.trim_start_matches(separates).to_ascii_uppercase();
            return self.keyword(&key.to_ascii_uppercase(), &value, line.number, draft);
        }
        let mut words = text.split_whitespace();
        match self.section {
            _ if text.is_empty() => Ok(()),
            Section::LeftOut => Ok(()),
            Section::Coordinates => {
                let [Some(node), Some(x), Some(y)] = std::array::from_fn(|_| words.next()) else {
                    return Err("expected `NODE X Y`".into());
                };
                self.places.set(draft.numbered_node(node)?, [coordinate(x)?, coordinate(y)?]);
                Ok(())
            }
            Section::Edges | Section::None => {
                words.try_for_each(|word| self.edge_word(word, draft))?;
                // Pairs that ran over lines would take a stray weight for a node.
                if self.has_adjacency_lists { Ok(()) } else { self.check_no_tail() }
            }
        }
    }

    fn keyword(&mut self, key: &str, value: &str, line: usize, draft: &mut Draft) -> Parsed<()> {
        self.check_no_tail()?;
        self.section = Section::None;
        match (key, value) {
            ("TYPE", "HCP") | ("EDGE_DATA_FORMAT", "EDGE_LIST") => {}
            ("NAME" | "COMMENT" | "EOF" | "NODE_COORD_TYPE" | "DISPLAY_DATA_TYPE", _) => {}
            ("EDGE_DATA_FORMAT", "ADJ_LIST") => self.has_adjacency_lists = true,
            ("TYPE", _) => {
                return Err(format!("of TSPLIB's types only HCP is read, not {}", quoted(value)));
            }
            ("DIMENSION", _) if !self.has_dimension => {
                draft.number_nodes(number::whole(value, "the dimension")?)?;
                self.has_dimension = true;
            }
            ("EDGE_DATA_SECTION", _) if !self.has_dimension => {
                return Err("the edges come before DIMENSION".into());
            }
            ("EDGE_DATA_SECTION", "") => (self.section, self.has_edges) = (Section::Edges, true),
            ("NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION", "") => {
                Places::check_memory(draft.node_count())?;
                self.section = Section::Coordinates;
            }
            ("FIXED_EDGES" | "FIXED_EDGES_SECTION", _) => {
                draft.warn_at(line, "FIXED_EDGES was left out: a cycle need not use those edges");
                self.section = Section::LeftOut;
            }
            _ => return Err(format!("unexpected {}", quoted(format!("{key} {value}").trim()))),
        }
        Ok(())
    }

    fn edge_word(&mut self, word: &str, draft: &mut Draft) -> Parsed<()> {
        if self.section != Section::Edges {
            return Err(format!("{} stands outside any section", quoted(word)));
        }
        if word == "-1" {
            if !self.has_adjacency_lists || self.tail.take().is_none() {
                self.section = Section::None;
            }
            return Ok(());
        }
        let node = draft.numbered_node(word)?;
        let Some(tail) = self.tail else {
            self.tail = Some(node);
            return Ok(());
        };
        if !self.has_adjacency_lists {
            self.tail = None;
        } else if self.listed.remove(&[node, tail]) {
            return Ok(());
        } else {
            self.listed.insert([tail, node]);
        }
        draft.edge([tail, node], WEIGHT_SCALE, Ways::Both)
    }

    fn check_no_tail(&self) -> Parsed<()> {
        match (self.tail, self.has_adjacency_lists) {
            (None, _) => Ok(()),
            (Some(_), true) => Err("the list of neighbours above does not end with -1".into()),
            (Some(_), false) => Err("an edge needs exactly two nodes".into()),
        }
    }
}
