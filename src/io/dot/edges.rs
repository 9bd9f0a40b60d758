//! The edges of a DOT file, held until its end shows which attribute is the weight.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::NodeId;
use crate::io::draft::{Draft, Tally, Ways};
use crate::io::error::Parsed;
use crate::io::{ReadError, ReadOptions, columns, number};

/// Those attributes of an edge that may be its weight, each with its value and line.
pub(super) type Weights = Rc<BTreeMap<String, (String, usize)>>;

pub(super) struct Edges {
    ways: Ways,
    list: Vec<([NodeId; 2], Weights, usize)>,
    /// In a `strict` graph, the place in `list` of the one edge between two nodes.
    places: Option<FxHashMap<[NodeId; 2], usize>>,
    attribute_names: BTreeSet<String>,
    has_numeric_labels: bool,
    redirected: Tally,
}

impl Edges {
    pub(super) fn new(ways: Ways, is_strict: bool) -> Self {
        Self {
            ways,
            list: Vec::new(),
            places: is_strict.then(FxHashMap::default),
            attribute_names: BTreeSet::new(),
            has_numeric_labels: false,
            redirected: Tally::default(),
        }
    }

    pub(super) fn operator(&self) -> &'static str {
        if self.ways == Ways::One { "->" } else { "--" }
    }

    /// Picks the possible weights from a list of edge attributes, and notes what else it holds.
    pub(super) fn sift(
        &mut self,
        attributes: Vec<(String, String)>,
        line: usize,
        options: &ReadOptions,
    ) -> Weights {
        let mut weights = BTreeMap::new();
        for (name, value) in attributes {
            self.has_numeric_labels |= name == "label" && number::looks_numeric(value.trim());
            let usual_arrow = if self.ways == Ways::One { "forward" } else { "none" };
            if name == "dir" && value != usual_arrow {
                self.redirected.add(line);
            }
            if columns::may_be_weight(&name, options) {
                weights.insert(name.clone(), (value, line));
            }
            self.attribute_names.insert(name);
        }
        Rc::new(weights)
    }

    /// Adds an edge from each tail to each head. Its `own` attributes overrule the `defaults`.
    pub(super) fn connect(
        &mut self,
        [tails, heads]: [&[NodeId]; 2],
        [defaults, own]: [&Weights; 2],
        line: usize,
        draft: &Draft,
    ) -> Parsed<()> {
        let added = tails.len().saturating_mul(heads.len());
        draft.check_size(0, self.list.len().saturating_add(added))?;
        let weights = overlay(defaults, own);
        for ends in tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head])) {
            let is_flipped = self.ways == Ways::Both && ends[0] > ends[1];
            let (key, next) = (if is_flipped { [ends[1], ends[0]] } else { ends }, self.list.len());
            let place = self.places.as_mut().map_or(next, |all| *all.entry(key).or_insert(next));
            match self.list.get_mut(place) {
                Some((_, earlier, _)) => *earlier = overlay(earlier, own),
                None => self.list.push((ends, weights.clone(), line)),
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, draft: &mut Draft) -> Result<(), ReadError> {
        let names: Vec<_> = self.attribute_names.into_iter().collect();
        let chosen = columns::choose_weight(&names, draft.options).map_err(ReadError::new)?;
        let chosen = chosen.map(|place| &names[place]);
        draft.weight_column = chosen.cloned();
        if chosen.is_none() && draft.options.weight.is_none() && self.has_numeric_labels {
            draft.warn(columns::unused_weights(&["label"]));
        }
        draft.warn_of(&self.redirected, "`dir` only draws arrows, and changed no edge's direction");
        for (ends, weights, line) in self.list {
            let weight = match chosen.and_then(|name| weights.get(name)) {
                Some((text, line)) if !text.is_empty() => {
                    number::weight(text.trim()).map_err(|cause| ReadError::at(*line, cause))?
                }
                _ => draft.missing_weight(line),
            };
            draft.edge(ends, weight, self.ways).map_err(|cause| ReadError::at(line, cause))?;
        }
        Ok(())
    }
}

/// The attributes of both; where they differ, those of `over`.
pub(super) fn overlay(under: &Weights, over: &Weights) -> Weights {
    if over.is_empty() {
        return under.clone();
    }
    Rc::new(under.iter().chain(over.iter()).map(|(name, v)| (name.clone(), v.clone())).collect())
}
