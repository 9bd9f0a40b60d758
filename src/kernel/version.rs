//! One state of a store.

use std::sync::Arc;

use super::backlog::Backlog;
use super::handle::Registry;
use super::install::Part;
use super::ledger::{Ledger, Reason};
use super::subscriptions::SuspensionLists;
use super::unit::{Unit, UnitId};
use super::{Constraint, Domains, Fact, GraphBounds, Handle, PartKey, PropagatorState, Variable};
use crate::error::Error;
use crate::graph::Graph;
use crate::persistent::{Map, Table};

/// How a version came to be inconsistent.
#[derive(Clone)]
pub(super) struct Failure {
    /// `None` if a search decision was refused.
    pub(super) unit: Option<UnitId>,
    /// The fact that the domains refused, unless the propagator gave up by itself.
    pub(super) refused: Option<(Fact, Reason)>,
    /// The bounds of the last consistent version before it.
    pub(super) last_bounds: GraphBounds,
}

/// Domains at their fixpoint or in conflict, with all that is needed to change them. Clone is O(1).
#[derive(Clone)]
pub(crate) struct Version {
    pub(super) domains: Domains,
    /// `None` in search, which never retracts.
    pub(super) ledger: Option<Ledger>,
    pub(super) units: Table<Arc<Unit>, 8>,
    pub(super) next_unit: UnitId,
    pub(super) parts: Map<PartKey, Part>,
    /// For each variable of a shared part, by its id, whether the user has asked for it.
    pub(super) handed_out: Table<bool, 64>,
    pub(super) labels: Map<Arc<str>, Handle>,
    pub(super) registry: Arc<Registry>,
    pub(super) suspensions: SuspensionLists,
    pub(super) backlog: Backlog,
    pub(super) failure: Option<Arc<Failure>>,
}

impl Version {
    pub(crate) fn new(graph: Graph) -> Self {
        Self {
            domains: Domains::new(graph),
            ledger: Some(Ledger::default()),
            units: Table::default(),
            next_unit: UnitId::FIRST,
            parts: Map::default(),
            handed_out: Table::default(),
            labels: Map::default(),
            registry: Registry::new(),
            suspensions: SuspensionLists::default(),
            backlog: Backlog::default(),
            failure: None,
        }
    }

    /// A copy that records no reasons. It propagates faster, and must not retract or be edited.
    pub(crate) fn without_reasons(&self) -> Self {
        Self { ledger: None, ..self.clone() }
    }

    /// The domains. In an inconsistent version they are wherever propagation stopped.
    pub(crate) fn domains(&self) -> &Domains {
        &self.domains
    }

    pub(crate) fn is_consistent(&self) -> bool {
        self.failure.is_none()
    }

    /// Whether no propagator has news waiting.
    pub(crate) fn is_settled(&self) -> bool {
        self.backlog.is_empty()
    }

    /// The variables that search decides, oldest first. Those of shared parts follow from them and
    /// the graph, or are no part of a solution.
    pub(crate) fn declared_variables(&self) -> Vec<Variable> {
        let own = self.units().filter(|(_, unit)| unit.setup.key.is_none());
        own.flat_map(|(_, unit)| unit.setup.variables.iter().copied()).collect()
    }

    /// The bounds of the graph in this version, or in the last consistent one before it.
    pub(crate) fn last_bounds(&self) -> &GraphBounds {
        self.failure.as_ref().map_or(&self.domains.bounds, |failure| &failure.last_bounds)
    }

    /// The live constraints, oldest first.
    pub(crate) fn constraints(&self) -> impl Iterator<Item = (Handle, &Constraint)> {
        let posted = self.units().filter_map(|(_, unit)| unit.setup.posted.as_ref());
        posted.map(|(constraint, ticket)| (ticket.handle, constraint))
    }

    pub(crate) fn constraint(&self, handle: Handle) -> Result<&Constraint, Error> {
        self.resolve(handle).map(|(_, constraint)| constraint)
    }

    pub(crate) fn find(&self, label: &str) -> Result<Handle, Error> {
        self.labels.get(label).copied().ok_or_else(|| Error::UnknownLabel(label.into()))
    }

    pub(crate) fn part(&self, key: PartKey) -> Option<Part> {
        self.parts.get(&key).copied()
    }

    /// Whether the user has asked for the defined variable with this id.
    pub(crate) fn is_handed_out(&self, variable: u64) -> bool {
        self.handed_out.get(variable) == Some(&true)
    }

    pub(crate) fn parts_of(&self, kind: &'static str) -> impl Iterator<Item = Part> {
        self.parts
            .range(PartKey(kind, [0; 3])..=PartKey(kind, [u64::MAX; 3]))
            .map(|(_, &part)| part)
    }

    pub(crate) fn state(&self, handle: Handle) -> Result<PropagatorState, Error> {
        self.state_with(handle, |_| None)
    }

    /// The most active state among the constraint's units. `active` knows of a running agenda.
    pub(super) fn state_with(
        &self,
        handle: Handle,
        active: impl Fn(UnitId) -> Option<PropagatorState>,
    ) -> Result<PropagatorState, Error> {
        let states = self.with_parts(self.resolve(handle)?.0).into_iter().filter_map(|id| {
            let unit = self.unit(id);
            let &(_, listener) = unit.setup.pristine.as_ref()?;
            Some(active(id).unwrap_or(match &self.failure {
                Some(failure) if failure.unit == Some(id) => PropagatorState::Failed,
                _ if self.backlog.holds(listener) => PropagatorState::Runnable,
                _ if unit.entailed => PropagatorState::Entailed,
                _ => PropagatorState::Sleeping,
            }))
        });
        Ok(states.max().unwrap_or(PropagatorState::Entailed))
    }

    /// A unit, and the live ones that it uses directly or not.
    pub(super) fn with_parts(&self, id: UnitId) -> Vec<UnitId> {
        let mut found = vec![id];
        let mut next = 0;
        while let Some(&id) = found.get(next) {
            found.extend(
                self.unit(id).setup.uses.iter().filter(|part| self.units.get(**part).is_some()),
            );
            next += 1;
        }
        found
    }

    pub(super) fn resolve(&self, handle: Handle) -> Result<(UnitId, &Constraint), Error> {
        let found = self.registry.find(handle).and_then(|id| {
            let (constraint, ticket) = self.units.get(id)?.setup.posted.as_ref()?;
            (ticket.handle == handle).then_some((id, constraint))
        });
        found.ok_or(Error::StaleHandle(handle))
    }

    /// The live units, oldest first.
    pub(super) fn units(&self) -> impl Iterator<Item = (UnitId, &Unit)> {
        self.units.iter().map(|(id, unit)| (UnitId(id), &**unit))
    }

    pub(super) fn unit(&self, id: UnitId) -> &Unit {
        self.units.get(id).expect("only live units are looked up")
    }

    pub(super) fn unit_mut(&mut self, id: UnitId) -> &mut Unit {
        Arc::make_mut(self.units.get_mut(id).expect("only live units are looked up"))
    }
}

#[cfg(test)]
mod tests {
    use crate::{Constraint, EdgeId, Graph, NodeId, Store};

    #[test]
    fn retracted_constraints_leave_nothing_behind() {
        let ring = (0..6).flat_map(|node| [(node, (node + 1) % 6, 1), ((node + 1) % 6, node, 1)]);
        let mut store = Store::new(Graph::from_edges(ring).unwrap());
        store.set_history_limit(3);
        let node = |index: usize| NodeId::new(index % 6);
        for round in 0..50 {
            let constraints = [
                Constraint::forbid_edge(EdgeId::new(round % 12)).with_label(&round.to_string()),
                Constraint::forbid_edge(EdgeId::new(round % 12)),
                Constraint::path(node(round), node(round + 3)),
                Constraint::budget(4),
                Constraint::before(node(round), node(round / 2)),
                Constraint::via(node(round), node(round + 1), node(round + 3)),
            ];
            let handles = constraints.map(|constraint| store.post(constraint).unwrap());
            (0..6).for_each(|turn| store.retract(handles[(round + turn) % 6]).unwrap());

            let version = store.version();
            assert!(
                version.units.is_empty() && version.parts.is_empty() && version.labels.is_empty()
            );
            assert!(version.backlog.is_empty() && version.domains.sets().next().is_none());
            assert!(version.ledger.as_ref().unwrap().is_empty());
            // Those of the versions that undo can still reach.
            assert_eq!(version.registry.len(), 3);
        }
    }
}
