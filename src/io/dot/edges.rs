//! The edges that the statements of a DOT file give.

use rustc_hash::FxHashMap;

use crate::NodeId;
use crate::io::draft::{self, Draft, Field, Ways, overlay};
use crate::io::error::Parsed;
use crate::io::limits::{MAX_IMPLIED_EDGES, MEMORY_CHECK_INTERVAL, check_memory};

/// In a `strict` graph, what the one edge between two nodes has become.
type Merged = FxHashMap<[NodeId; 2], draft::Edges>;

pub(super) struct Edges {
    ways: Ways,
    merged: Option<Merged>,
    /// How much the statements have given beyond what they spell out.
    implied: usize,
}

impl Edges {
    pub(super) fn new(ways: Ways, is_strict: bool) -> Self {
        Self { ways, merged: is_strict.then(Merged::default), implied: 0 }
    }

    pub(super) fn operator(&self) -> &'static str {
        if self.ways == Ways::One { "->" } else { "--" }
    }

    /// Counts edges, or ends of edges, that cost the file nothing in size.
    pub(super) fn count_implied(&mut self, count: usize) -> Parsed<()> {
        self.implied = self.implied.saturating_add(count);
        if self.implied > MAX_IMPLIED_EDGES {
            return Err(format!(
                "edges between subgraphs expand past the limit of {MAX_IMPLIED_EDGES}; \
                 write them one by one"
            ));
        }
        Ok(())
    }

    /// Adds an edge from each tail to each head. Its `own` attributes overrule the `defaults`.
    pub(super) fn connect(
        &mut self,
        [tails, heads]: [&[NodeId]; 2],
        [defaults, own]: [&[Field]; 2],
        line: usize,
        draft: &mut Draft,
    ) -> Parsed<()> {
        let added = tails.len().saturating_mul(heads.len());
        draft.check_size(0, added)?;
        self.count_implied(added.saturating_sub(tails.len() + heads.len()))?;
        let shared = added.saturating_sub(1).saturating_mul(own.len());
        draft.count_defaults(added.saturating_mul(defaults.len()).saturating_add(shared))?;
        let fields: Vec<_> = overlay(defaults, own).collect();
        for ends in tails.iter().flat_map(|&tail| heads.iter().map(move |&head| [tail, head])) {
            let Some(merged) = &mut self.merged else {
                draft.link_unweighed(ends, self.ways, &fields, line)?;
                continue;
            };
            let is_flipped = self.ways == Ways::Both && ends[0] > ends[1];
            let key = if is_flipped { [ends[1], ends[0]] } else { ends };
            if let Some(&earlier) = merged.get(&key) {
                draft.describe_again(earlier, own)?;
                continue;
            }
            merged.insert(key, draft.link_unweighed(ends, self.ways, &fields, line)?);
            if merged.len().is_multiple_of(MEMORY_CHECK_INTERVAL) {
                // Room for the table to double.
                check_memory(3 * merged.capacity() * size_of_val(&(key, merged[&key])))?;
            }
        }
        Ok(())
    }
}
