//! Propagators that keep track of reasons too large to record, and propagators as trait objects.

use std::sync::Arc;

use super::{
    Conflict, Context, Domains, Fact, Formulation, PartKey, Priority, Propagator, Stamp, Status,
    Subscriptions, Withdrawal,
};
use crate::graph::{Direction, EdgeId};

/// A tracked fact, with what the ledger keeps of it.
#[derive(Clone, Copy)]
pub(crate) struct Tracked<'a> {
    pub(crate) fact: Fact,
    pub(crate) stamp: Stamp,
    pub(crate) direction: Direction,
    pub(crate) premises: &'a [Fact],
}

/// How explanations find what a propagator's tracked facts rest on.
#[derive(Clone, Copy)]
pub(crate) enum Blame {
    /// [`Tracker::explain`] is asked about each.
    EachFact,
    /// It has the same answer for all of them, so it is asked once.
    AllAlike,
    /// They are taken to rest on the older facts that it subscribes to.
    Older,
    /// They are taken to rest on all that it subscribes to.
    Coarse,
}

/// A propagator that answers for the facts that it tells with [`Context::tell_tracked`].
///
/// It is private because a mistake in it makes retraction wrong. To the kernel every propagator is
/// one; most track nothing.
pub(crate) trait Tracker: Propagator {
    /// Takes back the facts that it tracks and that rested on something just withdrawn. It is
    /// called if it subscribes to [withdrawals](Subscriptions::withdrawals).
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>);

    /// What a fact which it tracks rests on beside its premises. It may name a closed edge only if
    /// `is_closed` holds of it. Explanations verify the answer, so a wrong one costs only time.
    fn explain(
        &self,
        _domains: &Domains,
        _tracked: Tracked<'_>,
        _is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        Vec::new()
    }

    fn blame(&self) -> Blame {
        Blame::EachFact
    }

    /// The shared parts, other than its own, that a fact which it tracks rests on; or with no fact,
    /// that its conflict does.
    fn parts_behind(&self, _domains: &Domains, _fact: Option<Fact>) -> Vec<PartKey> {
        Vec::new()
    }

    /// Whether it could tell `fact` with [`Context::tell_grounded`]. It is asked about each doomed
    /// fact if it subscribes to [adoptions](Subscriptions::adoptions), and a yes makes the fact its
    /// own instead of withdrawn. It may answer by what it last heard: an adopted fact is among
    /// [`Withdrawal::gone`] in a later call of `withdraw`, where it can be doomed again.
    /// So is a fact that a spare has taken over, as `Told`.
    fn grounds(&self, _domains: &Domains, _fact: Fact) -> bool {
        false
    }
}

/// A propagator whose reasons are all in the ledger.
#[derive(Clone)]
pub(super) struct Untracked<P>(pub(super) P);

impl<P: Propagator> Propagator for Untracked<P> {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.0.propagate(cx)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.subscribe(to);
        debug_assert!(!to.manner.withdrawals, "a tracker has to be installed as one");
    }

    fn priority(&self) -> Priority {
        self.0.priority()
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        self.0.formulate(formulation);
    }
}

impl<P: Propagator> Tracker for Untracked<P> {
    fn withdraw(&mut self, _: &mut Withdrawal<'_>) {}
}

/// [`Tracker`] as a trait object.
pub(super) trait AnyPropagator: Send + Sync {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict>;
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>);
    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact>;
    fn parts_behind(&self, domains: &Domains, fact: Option<Fact>) -> Vec<PartKey>;
    fn blame(&self) -> Blame;
    fn grounds(&self, domains: &Domains, fact: Fact) -> bool;
    fn formulate(&self, formulation: &mut Formulation<'_>);
    fn duplicate(&self) -> Arc<dyn AnyPropagator>;
}

impl<P: Tracker> AnyPropagator for P {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        Propagator::propagate(self, cx)
    }

    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        Tracker::withdraw(self, withdrawal);
    }

    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        Tracker::explain(self, domains, tracked, is_closed)
    }

    fn parts_behind(&self, domains: &Domains, fact: Option<Fact>) -> Vec<PartKey> {
        Tracker::parts_behind(self, domains, fact)
    }

    fn grounds(&self, domains: &Domains, fact: Fact) -> bool {
        Tracker::grounds(self, domains, fact)
    }

    fn blame(&self) -> Blame {
        Tracker::blame(self)
    }

    fn duplicate(&self) -> Arc<dyn AnyPropagator> {
        Arc::new(self.clone())
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        Propagator::formulate(self, formulation);
    }
}

/// [`Arc::make_mut`] for a trait object.
pub(super) fn make_mut(
    propagator: &mut Arc<dyn AnyPropagator>,
) -> &mut (dyn AnyPropagator + 'static) {
    if Arc::get_mut(propagator).is_none() {
        *propagator = propagator.duplicate();
    }
    Arc::get_mut(propagator).expect("a new copy has one owner")
}
