//! A version that is being changed.

use std::any::{Any, TypeId};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::agenda::Agenda;
use super::backlog::Backlog;
use super::context::run_turn;
use super::deadline::{Deadline, Timer};
use super::domains::Variable;
use super::ledger::{Ledger, Reason, Stamp};
use super::subscriptions::{Kinds, Topic};
use super::unit::{Unit, UnitId};
use super::version::Failure;
use super::{
    Conflict, Constraint, Delta, Domains, Fact, GraphBounds, Handle, Installer, Priority, Stats,
    Universe, Version,
};
use crate::error::Error;
use crate::graph::{Column, EdgeId, Item, NodeId, Value, Weight};

/// Collects changes to a version. Nothing is withdrawn or propagated until [`Draft::settle`].
/// A call that gives an error changes nothing.
pub(crate) struct Draft {
    pub(super) version: Version,
    pub(super) agenda: Agenda,
    pub(super) stats: Stats,
    pub(super) timer: Timer,
    /// What propagators have noted for one another, by its type.
    pub(super) notes: FxHashMap<TypeId, Box<dyn Any + Send + Sync>>,
    /// Facts that have lost their reason.
    pub(super) doomed: Vec<Fact>,
    /// Edits of the graph that propagators have not heard of.
    pub(super) edits: Vec<Delta>,
    /// Variables of removed units, to forget once their facts are gone.
    orphans: Vec<Variable>,
    /// The ids of the parts' variables that the constraint being posted has come by.
    pub(super) obtained: Vec<u64>,
    /// Lasting parts that have lost their last user.
    idle: Vec<UnitId>,
    /// Whether anything happened that could heal a conflict.
    loosened: bool,
    last_bounds: GraphBounds,
}

impl Draft {
    pub(crate) fn new(version: Version) -> Self {
        let last_bounds = version.last_bounds().clone();
        let (agenda, stats, timer, notes, doomed, edits, orphans, obtained, idle, loosened) =
            Default::default();
        Self {
            version,
            agenda,
            stats,
            timer,
            notes,
            doomed,
            edits,
            orphans,
            obtained,
            idle,
            loosened,
            last_bounds,
        }
    }

    /// Makes settling give [`Error::Interrupted`] soon after `deadline` has passed.
    pub(crate) fn until(mut self, deadline: Deadline) -> Self {
        self.timer.deadline = deadline;
        self
    }

    pub(crate) fn deadline_mut(&mut self) -> &mut Deadline {
        &mut self.timer.deadline
    }

    /// The variables and constraints of `version` with nothing concluded yet, the graph within
    /// `bounds`, and no reasons kept. In `bounds`, edges agree with their ends.
    pub(crate) fn from_nothing(version: &Version, bounds: GraphBounds) -> Self {
        Self::restarted(version, version.domains.blank(), bounds)
    }

    /// Like [`from_nothing`](Self::from_nothing), but the variables keep their domains. `bounds`
    /// has to lie within those of `version`.
    pub(crate) fn narrowed(version: &Version, bounds: GraphBounds) -> Self {
        Self::restarted(version, version.domains.clone(), bounds)
    }

    fn restarted(version: &Version, mut domains: Domains, bounds: GraphBounds) -> Self {
        domains.bounds = bounds;
        let (backlog, units) = (Backlog::default(), Default::default());
        let mut draft = Self::new(Version {
            domains,
            ledger: None,
            backlog,
            units,
            failure: None,
            ..version.clone()
        });
        for (id, unit) in version.units() {
            let mut unit = Unit { entailed: false, ..unit.clone() };
            if let Some((pristine, listener)) = &unit.setup.pristine {
                unit.propagator = Some(pristine.clone());
                draft.agenda.wake(*listener, Delta::Start);
            }
            draft.version.units.insert(id, Arc::new(unit));
        }
        draft
    }

    /// The constraints and graph so far, with the domains of before.
    pub(crate) fn version(&self) -> &Version {
        &self.version
    }

    pub(crate) fn post(&mut self, constraint: Constraint) -> Result<Handle, Error> {
        let label = constraint.label.clone();
        if let Some(label) =
            label.as_deref().filter(|&label| self.version.labels.get(label).is_some())
        {
            return Err(Error::DuplicateLabel(label.into()));
        }
        let registry = self.version.registry.clone();
        self.obtained.clear();
        let (_, handle) = Installer::run(self, |installer, id| {
            constraint.install(installer)?;
            let ticket = registry.issue(id);
            let handle = ticket.handle;
            installer.setup.posted = Some((constraint, ticket));
            Ok(handle)
        })?;
        if let Some(label) = label {
            self.version.labels.insert(label, handle);
        }
        Ok(handle)
    }

    /// Installs variables, and the propagators that define them, for good.
    pub(crate) fn declare<T>(
        &mut self,
        build: impl FnOnce(&mut Installer<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        Installer::run(self, |installer, _| build(installer)).map(|(_, value)| value)
    }

    /// Keeps the defined variable that `share` gives for good. Asking again adds nothing.
    pub(crate) fn hand_out(
        &mut self,
        share: impl FnOnce(&mut Installer<'_>) -> Result<u64, Error>,
    ) -> Result<u64, Error> {
        self.obtained.clear();
        let (user, variable) = Installer::run(self, |installer, _| share(installer))?;
        if self.version.is_handed_out(variable) {
            let loosened = self.loosened;
            self.remove_unit(user);
            self.loosened = loosened;
        }
        self.version.handed_out.insert(variable, true);
        Ok(variable)
    }

    pub(crate) fn retract(&mut self, handle: Handle) -> Result<(), Error> {
        let (id, constraint) = self.version.resolve(handle)?;
        if let Some(label) = constraint.label.clone() {
            self.version.labels.remove(&label);
        }
        self.remove_unit(id);
        Ok(())
    }

    /// Posts `constraint` and retracts another, whose label it takes unless it has its own.
    pub(crate) fn replace(
        &mut self,
        handle: Handle,
        mut constraint: Constraint,
    ) -> Result<Handle, Error> {
        let (id, old) = self.version.resolve(handle)?;
        let (label, labels) = (old.label.clone(), self.version.labels.clone());
        if let Some(label) = label {
            self.version.labels.remove(&label);
            constraint.label.get_or_insert(label);
        }
        let handle = self.post(constraint).inspect_err(|_| self.version.labels = labels)?;
        self.remove_unit(id);
        Ok(handle)
    }

    /// Removes a unit, and the parts that only it used, and dooms their facts.
    pub(super) fn remove_unit(&mut self, id: UnitId) {
        self.loosened = true;
        let mut removed = vec![id];
        while let Some(id) = removed.pop() {
            let version = &mut self.version;
            let Some(unit) = version.units.remove(id) else { continue };
            self.doomed.extend(unit.trail.facts());
            self.orphans.extend(&unit.setup.variables);
            for (&topic, ()) in unit.topics.iter() {
                version.suspensions.remove(topic, id);
            }
            if let Some(ledger) = &mut version.ledger {
                unit.spares.iter().for_each(|(&fact, ())| _ = ledger.spares.remove(&(fact, id)));
            }
            if let Some((_, listener)) = unit.setup.pristine {
                version.backlog.take(listener.priority, id);
                self.agenda.cancel(id);
            }
            removed.extend(&unit.joints);
            for &part in &unit.setup.uses {
                match version.units.get(part).map(|part| (part.users, part.setup.is_lasting)) {
                    Some((2.., _)) => version.unit_mut(part).users -= 1,
                    Some((_, true)) => {
                        version.unit_mut(part).users = 0;
                        self.idle.push(part);
                    }
                    _ => removed.push(part),
                }
            }
            if let Some(key) = &unit.setup.key {
                version.parts.remove(key);
                self.note_change_of_parts();
            }
        }
    }

    fn remove_idle_parts(&mut self) {
        while let Some(id) = self.idle.pop() {
            if self.version.units.get(id).is_some_and(|part| part.users == 0) {
                self.remove_unit(id);
            }
        }
    }

    pub(super) fn note_change_of_parts(&mut self) {
        if self.edits.last() != Some(&Delta::PartsChanged) {
            self.edits.push(Delta::PartsChanged);
        }
    }

    pub(crate) fn add_node(&mut self, name: &str) -> Result<NodeId, Error> {
        let node = self.version.domains.graph.add_node(name)?;
        self.grow(Fact::NodeOut(node), |universe| {
            matches!(universe, Universe::Nodes).then_some(node.0)
        });
        Ok(node)
    }

    pub(crate) fn add_edge(
        &mut self,
        tail: NodeId,
        head: NodeId,
        weight: Weight,
        is_two_way: bool,
    ) -> Result<EdgeId, Error> {
        let graph = &mut self.version.domains.graph;
        let edge = graph.add(tail, head, weight, is_two_way)?;
        let is_first = |&(tail, head): &_| graph.edges_between(tail, head).next() == Some(edge);
        let new_arcs: Vec<_> = graph.arcs(edge).filter(is_first).collect();
        self.grow(Fact::EdgeOut(edge), |universe| match *universe {
            Universe::Edges => Some(edge.0),
            Universe::Neighbours(node, direction) => new_arcs.iter().find_map(|&(tail, head)| {
                let (near, far) = direction.orient(tail, head);
                (near == node).then_some(far.0)
            }),
            Universe::Fixed(_) | Universe::Nodes => None,
        });
        Ok(edge)
    }

    /// What did not exist was out of the graph and of every set, so adding it withdraws that.
    fn grow(&mut self, absence: Fact, gain: impl Fn(&Universe) -> Option<u32>) {
        let domains = &mut self.version.domains;
        let gains = domains.sets().filter_map(|(set, domain)| Some((set, gain(&domain.universe)?)));
        let lacks: Vec<_> = gains.map(|(set, element)| Fact::Lacks(set, element)).collect();
        lacks.iter().for_each(|&fact| domains.write(fact, false));
        self.edits.extend([absence].into_iter().chain(lacks).map(Delta::Withdrawn));
        self.loosened = true;
    }

    pub(crate) fn set_weight(&mut self, edge: EdgeId, weight: Weight) -> Result<(), Error> {
        self.version.domains.graph.set_weight(edge, weight)?;
        self.edits.push(Delta::Reweighted(edge));
        self.loosened = true;
        Ok(())
    }

    /// Sets a value of the attribute with this name, which is added if it is new.
    pub(crate) fn set_value(
        &mut self,
        name: &str,
        item: Item,
        value: Value,
    ) -> Result<Column, Error> {
        let mut graph = self.version.domains.graph.clone();
        let attribute = graph.add_attribute(name);
        graph.set_value(attribute, item, value)?;
        self.version.domains.graph = graph;
        self.edits.push(Delta::Revalued(item));
        self.loosened = true;
        Ok(attribute)
    }

    /// Tells a fact that no constraint gives: a decision of search, in a version without reasons.
    pub(crate) fn decide(&mut self, fact: Fact) -> Result<(), Error> {
        debug_assert!(self.version.ledger.is_none());
        self.version.domains.check(fact)?;
        self.timer.spend(1)?;
        if self.tell(fact, None, &mut |_, _| ()).is_err() {
            self.fail(None, None);
        }
        Ok(())
    }

    /// Withdraws and propagates. A conflict is a result; an error is a passed deadline, or a
    /// propagator's use of a node, edge or variable that does not exist.
    pub(crate) fn settle(self) -> Result<(Version, Stats), Error> {
        self.settle_up_to(Priority::Expensive)
    }

    /// The version with the decisions so far. All propagators keep their news for the next draft.
    pub(crate) fn postponed(mut self) -> Version {
        self.agenda.postpone(&mut self.version.backlog);
        self.version
    }

    /// Runs no propagator whose priority comes after `last`. They keep their news for the next draft.
    pub(crate) fn settle_up_to(mut self, last: Priority) -> Result<(Version, Stats), Error> {
        self.remove_idle_parts();
        let withdrawn = self.withdraw()?;
        for variable in self.orphans.drain(..) {
            self.version.domains.forget(variable);
            self.version.handed_out.remove(variable.id());
        }
        let was_inconsistent = self.version.failure.is_some();
        if self.loosened {
            self.version.failure = None;
        }
        while self.version.failure.is_none()
            && let Some(turn) = self.agenda.next(&mut self.version.backlog, last)
        {
            run_turn(&mut self, turn)?;
        }
        // A version that keeps no reasons never heals, and has no more use for its news.
        if self.version.failure.is_none() || self.version.ledger.is_some() {
            self.agenda.postpone(&mut self.version.backlog);
        }
        if was_inconsistent && self.version.failure.is_some() && self.version.ledger.is_some() {
            self.catch_up_in_conflict()?;
        }
        self.stats.facts_withdrawn += withdrawn.len() as u64;
        self.stats.facts_rederived +=
            withdrawn.iter().filter(|&&fact| self.version.domains.holds(fact)).count() as u64;
        Ok((self.version, self.stats))
    }

    pub(super) fn fail(&mut self, unit: Option<UnitId>, refused: Option<(Fact, Reason)>) {
        let last_bounds = self.last_bounds.clone();
        self.version.failure = Some(Arc::new(Failure { unit, refused, last_bounds }));
    }

    /// Makes `fact` hold, with what the graph's structure adds to it. `own` hears of each record
    /// made with `reason`, which is `None` when no reasons are kept.
    pub(super) fn tell(
        &mut self,
        fact: Fact,
        reason: Option<Reason>,
        own: &mut impl FnMut(Stamp, Fact),
    ) -> Result<(), Conflict> {
        let domains = &self.version.domains;
        if domains.holds(fact) {
            return Ok(());
        }
        // Edges always agree with their ends, so what the structure adds cannot conflict.
        if domains.contradicts(fact) {
            return Err(Conflict);
        }
        if let Fact::Excludes(int, low, high) = fact {
            let runs: Vec<_> =
                domains.int(int).iter().flat_map(|int| int.within(low, high)).collect();
            for (low, high) in runs {
                let run = Fact::Excludes(int, low, high);
                self.record(run, reason.clone()).inspect(|&stamp| own(stamp, run));
            }
        } else {
            self.record(fact, reason).inspect(|&stamp| own(stamp, fact));
            for (implied, reason) in implied_by(fact, &self.version) {
                self.record_if_new(implied, reason);
            }
        }
        Ok(())
    }

    pub(super) fn record_if_new(&mut self, fact: Fact, reason: Reason) {
        if !self.version.domains.holds(fact) {
            self.record(fact, Some(reason));
        }
    }

    /// Writes one new fact and wakes those who wait for it.
    fn record(&mut self, fact: Fact, reason: Option<Reason>) -> Option<Stamp> {
        let Version { domains, suspensions, ledger, .. } = &mut self.version;
        domains.write(fact, true);
        self.stats.facts_told += 1;
        let (kinds, delta) = (Kinds::of_told(fact, domains), Delta::Told(fact));
        suspensions.for_each(Topic::of(delta, &domains.graph), |listener| {
            if listener.kinds.meets(kinds) {
                self.agenda.wake(listener, delta);
            }
        });
        Some(Ledger::add(ledger.as_mut()?, fact, reason?))
    }
}

/// An edge that is in puts its ends in; a node that is out puts its edges out.
pub(super) fn implied_by(fact: Fact, version: &Version) -> Vec<(Fact, Reason)> {
    let graph = &version.domains.graph;
    match fact {
        Fact::EdgeIn(edge) => {
            let ends: [NodeId; 2] = graph.ends(edge).into();
            ends.map(|node| (Fact::NodeIn(node), Reason::EndOf(edge))).into()
        }
        Fact::NodeOut(node) => {
            let edges = graph.out_edges(node).chain(graph.in_edges(node));
            edges.map(|(edge, _)| (Fact::EdgeOut(edge), Reason::EdgeAt(node))).collect()
        }
        _ => Vec::new(),
    }
}
