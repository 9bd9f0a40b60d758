//! The constraints that search has to read, kept up with the versions of a store.

use std::collections::BTreeMap;

use crate::constraints::Rule;
use crate::kernel::{Constraint, UnitId, Variable, Version};

/// All that is in a store but for the `forbid` constraints, of which there may be very many, and
/// of which the domains say all.
#[derive(Clone, Default)]
pub(super) struct Outline {
    version: Option<Version>,
    lines: BTreeMap<UnitId, Line>,
    /// How many constraints have been looked at.
    pub(super) work: usize,
}

#[derive(Clone)]
pub(super) enum Line {
    /// A constraint that is a [`Rule`].
    Rule(Constraint),
    /// Any other constraint that is one propagator and no more, as a user's is.
    Propagator,
    /// Anything else, with the variables that search has to decide for it.
    Other(Vec<Variable>),
}

impl Outline {
    /// Catches up with any version, at a cost that follows its differences from the last.
    pub(super) fn follow(&mut self, version: &Version) {
        let last = self.version.replace(version.clone());
        for gone in last.iter().flat_map(|last| last.entries_not_in(Some(version))) {
            self.work += 1;
            self.lines.remove(&gone.id);
        }
        for entry in version.entries_not_in(last.as_ref()) {
            self.work += 1;
            let line = match entry.posted.map(|(_, posted)| (posted, posted.definition::<Rule>())) {
                Some((_, Some(rule))) if only_closes(rule) => continue,
                Some((constraint, Some(_))) => Line::Rule(constraint.clone()),
                Some((_, None)) if entry.stands_alone => Line::Propagator,
                _ => Line::Other(entry.variables.to_vec()),
            };
            self.lines.insert(entry.id, line);
        }
    }

    /// Oldest first.
    pub(super) fn lines(&self) -> impl Iterator<Item = (UnitId, &Line)> {
        self.lines.iter().map(|(&id, line)| (id, line))
    }
}

fn only_closes(rule: &Rule) -> bool {
    use Rule::{ForbidEdge, ForbidEdges, ForbidLink, ForbidNodes};
    matches!(rule, ForbidNodes(_) | ForbidEdge(_) | ForbidEdges(..) | ForbidLink(..))
}
