//! Turning a constraint into units.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::domains::Variable;
use super::subscriptions::{Kinds, Listener, Topic};
use super::tracker::{Tracker, Untracked};
use super::unit::{Setup, Unit, UnitId};
use super::{
    Delta, Domains, Draft, Fact, Formulation, IntDomain, IntVar, Propagator, SetVar, Subscriptions,
    Universe,
};
use crate::error::Error;
use crate::graph::Graph;

/// A statement about a store's variables, ready to be [posted](crate::Store::post).
///
/// It is a plain value: it can be cloned, sent to another thread and posted many times.
#[derive(Clone)]
pub struct Constraint {
    definition: Arc<dyn Definition>,
    pub(super) label: Option<Arc<str>>,
    description: Option<Arc<str>>,
    data: Option<Arc<dyn Any + Send + Sync>>,
}

/// What a kind of constraint provides.
pub(crate) trait Definition: Any + Send + Sync {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error>;
    fn describe(&self, graph: &Graph) -> String;

    /// Whether a consistent store of only such constraints has a solution: max(G), or else the
    /// empty graph. Explanations then need no search.
    fn propagates_exactly(&self) -> bool {
        false
    }

    /// Tells search what it is. By default each of its propagators does.
    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.leave_to_propagators();
    }
}

struct Custom<P>(P);

impl<P: Propagator> Definition for Custom<P> {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        installer.add(self.0.clone())
    }

    fn describe(&self, _: &Graph) -> String {
        std::any::type_name::<P>().into()
    }
}

impl Constraint {
    pub(crate) fn new(definition: impl Definition) -> Self {
        Self { definition: Arc::new(definition), label: None, description: None, data: None }
    }

    /// The constraint that a propagator of your own enforces.
    pub fn custom(propagator: impl Propagator) -> Self {
        Self::new(Custom(propagator))
    }

    /// Gives it a label, by which the store can [find](crate::Store::find) it. No two live
    /// constraints have the same label.
    #[must_use]
    pub fn with_label(mut self, label: &str) -> Self {
        self.label = Some(label.into());
        self
    }

    /// Replaces the text that [`describe`](Self::describe) gives.
    #[must_use]
    pub fn with_description(mut self, description: &str) -> Self {
        self.description = Some(description.into());
        self
    }

    /// Attaches a value of your own, which lives as long as any version holds the constraint.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let mut store = Store::new(Graph::new());
    /// let order = store.post(Constraint::require_all().with_data(17_u32))?;
    /// assert_eq!(store.constraint(order)?.data(), Some(&17_u32));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    #[must_use]
    pub fn with_data(mut self, data: impl Any + Send + Sync) -> Self {
        self.data = Some(Arc::new(data));
        self
    }

    /// The value that was [attached](Self::with_data), if it has this type.
    pub fn data<T: Any>(&self) -> Option<&T> {
        self.data.as_deref()?.downcast_ref()
    }

    /// Its label, if it has one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }

    /// A short text for a person, with the names that `graph` gives the nodes.
    pub fn describe(&self, graph: &Graph) -> String {
        self.description.as_deref().map_or_else(|| self.definition.describe(graph), str::to_owned)
    }

    /// Its definition, if that is of this kind.
    pub(crate) fn definition<D: Definition>(&self) -> Option<&D> {
        (&*self.definition as &dyn Any).downcast_ref()
    }

    /// See [`Definition::propagates_exactly`].
    pub(crate) fn propagates_exactly(&self) -> bool {
        self.definition.propagates_exactly()
    }

    /// Whether both are clones of one constraint, labels aside.
    pub(crate) fn is_clone_of(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.definition, &other.definition)
    }

    pub(super) fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        self.definition.install(installer)
    }

    pub(super) fn formulate(&self, formulation: &mut Formulation<'_>) {
        self.definition.formulate(formulation);
    }
}

impl fmt::Debug for Constraint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = self.label().map(|label| format!("{label}: ")).unwrap_or_default();
        write!(f, "Constraint({label}{})", self.describe(&Graph::new()))
    }
}

/// Names a part that constraints share: its kind, and what it is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PartKey(pub(crate) &'static str, pub(crate) [u64; 3]);

/// An installed shared part.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub(super) unit: UnitId,
    pub(crate) key: PartKey,
    pub(super) variable: Option<Variable>,
}

impl Part {
    /// The first variable that the part declared, which is a set.
    pub(crate) fn set(self) -> Result<SetVar, Error> {
        if let Some(Variable::Set(set)) = self.variable {
            Ok(set)
        } else {
            Err(Error::UnknownVariable)
        }
    }

    /// The first variable that the part declared, which is an integer.
    pub(crate) fn int(self) -> Result<IntVar, Error> {
        if let Some(Variable::Int(int)) = self.variable {
            Ok(int)
        } else {
            Err(Error::UnknownVariable)
        }
    }
}

/// Puts one unit together. All that it adds is removed with the unit.
pub(crate) struct Installer<'a> {
    draft: &'a mut Draft,
    id: UnitId,
    pub(super) setup: Setup,
    unit: Unit,
}

impl<'a> Installer<'a> {
    /// Installs the unit that `build` describes, or nothing if `build` fails.
    pub(super) fn run<T>(
        draft: &'a mut Draft,
        build: impl FnOnce(&mut Installer<'_>, UnitId) -> Result<T, Error>,
    ) -> Result<(UnitId, T), Error> {
        let id = draft.version.next_unit;
        draft.version.next_unit.0 += 1;
        let mut installer =
            Self { draft, id, setup: Setup::default(), unit: Unit { users: 1, ..Unit::default() } };
        let built = build(&mut installer, id);
        let Self { draft, setup, mut unit, .. } = installer;
        unit.setup = Arc::new(setup);
        draft.version.units.insert(id, Arc::new(unit));
        built.map(|value| (id, value)).inspect_err(|_| draft.remove_unit(id))
    }

    pub(crate) fn domains(&self) -> &Domains {
        &self.draft.version.domains
    }

    /// Refuses a fact about something that does not exist, or that the constraint may not name.
    pub(crate) fn check(&self, fact: Fact) -> Result<(), Error> {
        self.domains().check(fact)?;
        let narrowest = Topic::of(Delta::Told(fact), self.domains().graph()).next();
        narrowest.map_or(Ok(()), |topic| self.check_topic(topic))
    }

    /// A user can know a part's variable from a request that was undone. It would go with the part,
    /// from under the constraint, so it counts as unknown.
    fn check_topic(&self, topic: Topic) -> Result<(), Error> {
        if let Some(id) = topic.variable()
            && self.draft.version.handed_out.get(id) == Some(&false)
            && !self.draft.obtained.contains(&id)
        {
            return Err(Error::UnknownVariable);
        }
        topic.check(self.domains())
    }

    /// Adds a propagator.
    pub(crate) fn add(&mut self, propagator: impl Propagator) -> Result<(), Error> {
        self.add_tracker(Untracked(propagator))
    }

    /// Adds a propagator that keeps track of its own reasons.
    pub(crate) fn add_tracker(&mut self, propagator: impl Tracker) -> Result<(), Error> {
        if self.setup.pristine.is_some() {
            return self.add_child(|installer| installer.add_tracker(propagator)).map(drop);
        }
        let listener = self.enlist(propagator)?;
        self.draft.agenda.wake(listener, Delta::Start);
        Ok(())
    }

    /// Adds a propagator that has nothing to tell in the present domains, and so needs no run until
    /// it has news. It must not ask for deltas.
    pub(crate) fn add_idle(&mut self, propagator: impl Propagator) -> Result<(), Error> {
        if self.setup.pristine.is_some() {
            return self.add_child(|installer| installer.add_idle(propagator)).map(drop);
        }
        self.enlist(Untracked(propagator)).map(drop)
    }

    /// Makes a propagator the unit's own, and puts it on its suspension lists.
    fn enlist(&mut self, propagator: impl Tracker) -> Result<Listener, Error> {
        let mut subscriptions = Subscriptions::new();
        propagator.subscribe(&mut subscriptions);
        let Subscriptions { topics, manner } = subscriptions;
        let listener =
            Listener { unit: self.id, kinds: Kinds::NONE, priority: propagator.priority(), manner };
        for (topic, kinds) in topics {
            self.check_topic(topic)?;
            self.draft.version.suspensions.add(topic, Listener { kinds, ..listener });
            self.unit.topics.insert(topic, ());
        }
        let propagator = Arc::new(propagator);
        self.unit.propagator = Some(propagator.clone());
        self.setup.pristine = Some((propagator, listener));
        Ok(listener)
    }

    fn add_child(
        &mut self,
        build: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
    ) -> Result<UnitId, Error> {
        let (child, ()) = Installer::run(self.draft, |installer, _| {
            installer.setup.is_private = true;
            build(installer)
        })?;
        self.setup.uses.push(child);
        Ok(child)
    }

    /// Adds a propagator that lives only while `other` does too.
    pub(crate) fn join(&mut self, other: Part, propagator: impl Propagator) -> Result<(), Error> {
        self.join_tracker(other, Untracked(propagator))
    }

    /// The same for one that keeps track of its own reasons.
    pub(crate) fn join_tracker(
        &mut self,
        other: Part,
        propagator: impl Tracker,
    ) -> Result<(), Error> {
        // A joint goes with the parts that it ties, so it may name their variables.
        let mut subscriptions = Subscriptions::new();
        propagator.subscribe(&mut subscriptions);
        self.draft.obtained.extend(subscriptions.topics.iter().filter_map(|it| it.0.variable()));
        let joint = self.add_child(|installer| installer.add_tracker(propagator))?;
        let version = &mut self.draft.version;
        let mut joints = version.unit(other.unit).joints.clone();
        joints.retain(|&joint| version.units.get(joint).is_some());
        joints.push(joint);
        version.unit_mut(other.unit).joints = joints;
        Ok(())
    }

    /// Uses the part with this key, which `build` installs if no other unit has.
    pub(crate) fn share(
        &mut self,
        key: PartKey,
        build: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
    ) -> Result<Part, Error> {
        let part = if let Some(part) = self.draft.version.part(key) {
            self.draft.version.unit_mut(part.unit).users += 1;
            part
        } else {
            let (unit, variable) = Installer::run(self.draft, |installer, _| {
                installer.setup.key = Some(key);
                build(installer).map(|()| installer.setup.variables.first().copied())
            })?;
            let part = Part { unit, key, variable };
            self.draft.version.parts.insert(key, part);
            self.draft.note_change_of_parts();
            part
        };
        self.setup.uses.push(part.unit);
        self.draft.obtained.extend(part.variable.map(Variable::id));
        Ok(part)
    }

    /// As [`share`](Self::share), for a part that keeps its state and its facts when one batch
    /// retracts its last user and posts another.
    pub(crate) fn share_lasting(
        &mut self,
        key: PartKey,
        build: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
    ) -> Result<Part, Error> {
        self.share(key, |installer| build(installer).map(|()| installer.setup.is_lasting = true))
    }

    /// Tells search what the unit is, in the place of its propagators and of all that it uses.
    pub(crate) fn formulate_as(
        &mut self,
        formulate: impl Fn(&mut Formulation<'_>) + Send + Sync + 'static,
    ) {
        self.setup.formulator = Some(Arc::new(formulate));
    }

    /// The installed parts of one kind.
    pub(crate) fn parts(&self, kind: &'static str) -> Vec<Part> {
        self.draft.version.parts_of(kind).collect()
    }

    /// Declares an integer variable that lives as long as the unit.
    pub(crate) fn int(&mut self, domain: IntDomain) -> IntVar {
        let variable = self.draft.version.domains.declare_int(domain);
        self.own(Variable::Int(variable));
        variable
    }

    /// Declares a set variable that lives as long as the unit.
    pub(crate) fn set(&mut self, universe: Universe) -> SetVar {
        let variable = self.draft.version.domains.declare_set(universe);
        self.own(Variable::Set(variable));
        variable
    }

    fn own(&mut self, variable: Variable) {
        self.setup.variables.push(variable);
        if self.setup.key.is_some() {
            self.draft.version.handed_out.insert(variable.id(), false);
            self.draft.obtained.push(variable.id());
        }
    }
}
