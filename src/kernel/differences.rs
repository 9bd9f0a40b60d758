//! What one version was given and another was not.

use std::sync::Arc;

use super::unit::{Unit, UnitId};
use super::{Constraint, Handle, Variable, Version};

/// Something that a user put into a store: a constraint, or a declaration of variables.
pub(crate) struct Entry<'a> {
    /// Entries are in the order of their ids, along each line of versions.
    pub(crate) id: UnitId,
    /// `None` for a declaration.
    pub(crate) posted: Option<(Handle, &'a Constraint)>,
    /// The variables that search has to decide for it.
    pub(crate) variables: &'a [Variable],
    /// Whether it is no more than one propagator, and shares nothing with others.
    pub(crate) stands_alone: bool,
}

impl Version {
    /// The entries that are live here and not in `other`, oldest first. Between versions of one
    /// store the cost follows the steps that part them, however many entries there are.
    pub(crate) fn entries_not_in(&self, other: Option<&Self>) -> Vec<Entry<'_>> {
        let is_same = |one: &Arc<Unit>, other: &Arc<Unit>| Arc::ptr_eq(&one.setup, &other.setup);
        let units = self.units.without(other.map(|other| &other.units), is_same);
        let entries = units.iter().filter_map(|&(id, unit)| {
            let (id, setup) = (UnitId(id), &*unit.setup);
            let is_part = setup.key.is_some() || (setup.is_private && setup.variables.is_empty());
            (!is_part).then(|| Entry {
                id,
                posted: setup
                    .posted
                    .as_ref()
                    .map(|(constraint, ticket)| (ticket.handle, constraint)),
                variables: &setup.variables,
                stands_alone: setup.uses.is_empty() && setup.variables.is_empty(),
            })
        });
        entries.collect()
    }
}
