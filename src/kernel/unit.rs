//! What the kernel keeps for a constraint, or for a part of one.

use std::sync::Arc;

use super::Fact;
use super::domains::Variable;
use super::formulation::Formulator;
use super::handle::Ticket;
use super::install::{Constraint, PartKey};
use super::subscriptions::{Listener, Topic};
use super::tracker::AnyPropagator;
use super::trail::Trail;
use crate::persistent::Map;

/// Units are numbered in the order of their installation, along each line of versions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct UnitId(pub(super) u64);

impl UnitId {
    pub(super) const FIRST: Self = Self(0);
    pub(crate) const LAST: Self = Self(u64::MAX);
}

impl From<UnitId> for u64 {
    fn from(id: UnitId) -> Self {
        id.0
    }
}

/// What is settled when a unit is installed.
#[derive(Default)]
pub(super) struct Setup {
    /// The propagator before its first run, and how to wake it.
    pub(super) pristine: Option<(Arc<dyn AnyPropagator>, Listener)>,
    /// The user's constraint, if the unit is one.
    pub(super) posted: Option<(Constraint, Ticket)>,
    /// What it tells search, if its propagators are not to be asked.
    pub(super) formulator: Option<Formulator>,
    /// The name under which constraints share it, if they do.
    pub(super) key: Option<PartKey>,
    /// Whether the part waits for a new user until the draft is settled, once it has none.
    pub(super) is_lasting: bool,
    /// Whether another unit added it for itself. A joint can go, and be undone, without that unit.
    pub(super) is_private: bool,
    /// The parts that it keeps alive.
    pub(super) uses: Vec<UnitId>,
    /// The variables that go when it goes.
    pub(super) variables: Vec<Variable>,
}

#[derive(Clone, Default)]
pub(super) struct Unit {
    pub(super) setup: Arc<Setup>,
    /// `None` also while it runs.
    pub(super) propagator: Option<Arc<dyn AnyPropagator>>,
    pub(super) entailed: bool,
    pub(super) trail: Trail,
    /// Its entries among the ledger's spares.
    pub(super) spares: Map<Fact, ()>,
    /// The suspension lists that it is on.
    pub(super) topics: Map<Topic, ()>,
    /// How many units use it.
    pub(super) users: usize,
    /// Units that tie it to a younger part, and go when either goes.
    pub(super) joints: Vec<UnitId>,
}

impl Unit {
    /// Whether it misses the news that only narrows.
    pub(super) fn is_asleep(&self) -> bool {
        self.entailed && !self.setup.pristine.as_ref().is_some_and(|it| it.1.manner.while_entailed)
    }
}
