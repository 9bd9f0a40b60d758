//! What the constraints of a store say to search, kept up with its versions.

use std::collections::BTreeMap;
use std::ops::Deref;
use std::sync::Arc;

use super::control::Control;
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{Handle, Meaning, UnitId, Variable, Version};

/// How many constraints are read between two looks at the clock.
const CONSTRAINTS_PER_POLL: usize = 1024;

/// All that is in a store, but for the constraints of which the domains say all.
#[derive(Clone, Default)]
pub(super) struct Outline {
    version: Option<Version>,
    items: BTreeMap<UnitId, Entry>,
    /// How many constraints have been looked at.
    pub(super) work: usize,
}

/// One constraint, or one declaration of variables, with what it says.
pub(super) struct Formulated {
    pub(super) id: UnitId,
    /// `None` for a declaration.
    pub(super) handle: Option<Handle>,
    pub(super) meaning: Meaning,
    /// The variables that search has to decide for it.
    pub(super) variables: Box<[Variable]>,
    /// Whether it is one propagator, which can judge a candidate by itself.
    pub(super) stands_alone: bool,
}

/// A shared [`Formulated`]. Those that were read together lie side by side in memory, which makes
/// a pass over a large model several times faster.
#[derive(Clone)]
pub(super) struct Entry {
    batch: Arc<Vec<Formulated>>,
    place: usize,
}

impl Entry {
    pub(super) fn alone(formulated: Formulated) -> Self {
        Self { batch: Arc::new(vec![formulated]), place: 0 }
    }

    fn together(batch: Vec<Formulated>) -> impl Iterator<Item = Self> {
        let batch = Arc::new(batch);
        (0..batch.len()).map(move |place| Self { batch: batch.clone(), place })
    }
}

impl Deref for Entry {
    type Target = Formulated;

    fn deref(&self) -> &Formulated {
        &self.batch[self.place]
    }
}

impl Outline {
    /// Catches up with any version, at a cost that follows its differences from the last.
    pub(super) fn follow(&mut self, version: &Version, control: &Control) -> Result<(), Error> {
        let last = self.version.take();
        self.catch_up(last, version, control).inspect_err(|_| self.items.clear())?;
        self.version = Some(version.clone());
        Ok(())
    }

    fn catch_up(
        &mut self,
        last: Option<Version>,
        version: &Version,
        control: &Control,
    ) -> Result<(), Error> {
        if let Some(last) = &last {
            for gone in last.entries_not_in(Some(version)) {
                self.work += 1;
                self.items.remove(&gone.id);
            }
            let mut readers =
                self.items.values_mut().filter(|it| it.meaning.reads_graph).peekable();
            if readers.peek().is_some()
                && is_edited(last.domains().graph(), version.domains().graph())
            {
                for item in readers {
                    let (meaning, variables) = (version.meaning(item.id)?, item.variables.clone());
                    *item = Entry::alone(Formulated { meaning, variables, ..**item });
                }
            }
        }
        let mut added = Vec::new();
        for entries in version.entries_not_in(last.as_ref()).chunks(CONSTRAINTS_PER_POLL) {
            if !added.is_empty() && control.is_over() {
                return Err(Error::Interrupted);
            }
            self.work += entries.len();
            let mut batch = Vec::with_capacity(entries.len());
            for entry in entries {
                let (id, meaning) = (entry.id, version.meaning(entry.id)?);
                let is_in_domains =
                    meaning.is_complete && meaning.statements.is_empty() && !meaning.reads_graph;
                if !is_in_domains || !entry.variables.is_empty() {
                    let (handle, stands_alone) = (entry.posted.map(|it| it.0), entry.stands_alone);
                    let variables = entry.variables.into();
                    batch.push(Formulated { id, handle, meaning, variables, stands_alone });
                }
            }
            added.extend(Entry::together(batch).map(|entry| (entry.id, entry)));
        }
        if self.items.is_empty() {
            self.items = added.into_iter().collect();
        } else {
            self.items.extend(added);
        }
        Ok(())
    }

    /// Oldest first.
    pub(super) fn items(&self) -> impl Iterator<Item = Entry> {
        self.items.values().cloned()
    }
}

/// Whether the graphs differ in their values alone.
pub(super) fn are_alike(old: &Graph, new: &Graph) -> bool {
    let is_same = |edge| old.arcs(edge).eq(new.arcs(edge));
    (old.node_count(), old.edge_count()) == (new.node_count(), new.edge_count())
        && new.edited_edges(old).is_some_and(|edited| edited.into_iter().all(is_same))
}

/// Whether the graphs differ in anything.
pub(super) fn is_edited(old: &Graph, new: &Graph) -> bool {
    let is_same =
        |column| new.known_values(column).differences(old).is_some_and(|it| it.is_empty());
    !are_alike(old, new) || !old.columns().eq(new.columns()) || !new.columns().all(is_same)
}
