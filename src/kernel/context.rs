//! A propagator's turn, and what it can do during it.

use std::any::{Any, TypeId};
use std::cell::RefCell;
use std::fmt;
use std::ops::Deref;
use std::sync::{Arc, LazyLock};

use super::agenda::Turn;
use super::deadline::Timer;
use super::ledger::{Reason, Stamp, Standing};
use super::subscriptions::{Listener, Topic};
use super::tracker::make_mut;
use super::trail::Trail;
use super::unit::UnitId;
use super::{
    Conflict, Deadline, Delta, Domains, Draft, Fact, Handle, IntDomain, IntVar, PropagatorState,
};
use super::{Priority, SetDomain, SetVar, Stats, Status, Universe};
use crate::error::Error;
use crate::graph::Direction;
use crate::persistent::Bits;

/// What a running propagator reads and writes. It dereferences to the [`Domains`].
///
/// Using a node, edge or variable that the store does not have makes the call that led to this
/// run give an error, and leaves the store as it was.
pub struct Context<'a> {
    draft: &'a mut Draft,
    listener: Listener,
    trail: Trail,
    /// The delta read last, which is delivered again if the run fails.
    current: Option<Delta>,
    /// `Some` once a fact was refused, so that a propagator cannot ignore that.
    refused: Option<(Fact, Option<Reason>)>,
    misuse: RefCell<Option<Error>>,
}

impl Deref for Context<'_> {
    type Target = Domains;

    fn deref(&self) -> &Domains {
        &self.draft.version.domains
    }
}

impl fmt::Debug for Context<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context").field("domains", &**self).finish_non_exhaustive()
    }
}

impl Context<'_> {
    /// The domain of an integer or Boolean variable.
    pub fn int(&self, variable: impl Into<IntVar>) -> &IntDomain {
        static STAND_IN: LazyLock<IntDomain> =
            LazyLock::new(|| IntDomain::new(0..=0).expect("it holds 0"));
        Domains::int(self, variable).unwrap_or_else(|error| self.misused(error, &STAND_IN))
    }

    /// The domain of a set variable.
    pub fn set(&self, variable: SetVar) -> &SetDomain {
        static STAND_IN: LazyLock<SetDomain> = LazyLock::new(|| SetDomain {
            must: Bits::default(),
            may: Bits::default(),
            universe: Universe::Nodes,
        });
        Domains::set(self, variable).unwrap_or_else(|error| self.misused(error, &STAND_IN))
    }

    /// Adds a fact, or fails if the domains contradict it.
    ///
    /// It is taken to rest on all that the propagator subscribes to, so it is withdrawn, and the
    /// propagator run again, when any older fact there is.
    pub fn tell(&mut self, fact: Fact) -> Result<(), Conflict> {
        self.check(fact)?;
        self.listen_to(fact);
        self.tell_with(fact, |cx| Reason::Coarse(cx.unit()))
    }

    /// Adds a fact that follows from the constraint and `premises` alone, in this graph and in any
    /// that it grows into. It is withdrawn only when one of them is.
    ///
    /// If a premise does not hold, or holds only until the graph grows, this is
    /// [`tell`](Self::tell).
    pub fn tell_because(&mut self, fact: Fact, premises: &[Fact]) -> Result<(), Conflict> {
        self.check(fact)?;
        if premises.is_empty() {
            return self.tell_axiom(fact);
        }
        self.listen_to(fact);
        self.tell_with(fact, |cx| {
            if premises.iter().all(|&premise| cx.holds(premise) && !cx.is_provisional(premise)) {
                Reason::Premises(cx.unit(), cx.recorded(premises))
            } else {
                Reason::Coarse(cx.unit())
            }
        })
    }

    /// The next piece of news, oldest first, for a propagator that asked for
    /// [deltas](crate::Subscriptions::deltas). The facts that it tells itself join the end.
    ///
    /// If the run fails, the delta read last and those not read come again in the next run.
    pub fn next_delta(&mut self) -> Option<Delta> {
        let next = self.draft.agenda.turn.as_mut()?.inbox.deltas.pop_front();
        self.current = next.or(self.current);
        next
    }

    /// The state of any constraint's propagator at this moment.
    pub fn state(&self, handle: Handle) -> Result<PropagatorState, Error> {
        self.draft.version.state_with(handle, |unit| match unit {
            _ if unit == self.unit() => Some(PropagatorState::Running),
            _ => self.draft.agenda.holds(unit).then_some(PropagatorState::Runnable),
        })
    }

    /// Adds a fact that rests on `premises` and on more, which the propagator answers for in
    /// [`Tracker::withdraw`](super::Tracker::withdraw). It has to subscribe to the fact's topic.
    pub(crate) fn tell_tracked(&mut self, fact: Fact, premises: &[Fact]) -> Result<(), Conflict> {
        self.tell_along(Direction::Forward, fact, premises)
    }

    /// The same for a propagator that searches the graph both ways, and will need to know which
    /// search the fact came from.
    pub(crate) fn tell_along(
        &mut self,
        direction: Direction,
        fact: Fact,
        premises: &[Fact],
    ) -> Result<(), Conflict> {
        self.tell_with(fact, |cx| Reason::Tracked(cx.unit(), direction, cx.recorded(premises)))
    }

    /// Adds a fact that rests on [stated](Standing::Stated) facts alone, of any age. The propagator
    /// answers for it as for a tracked one.
    pub(crate) fn tell_grounded(&mut self, fact: Fact) -> Result<(), Conflict> {
        self.tell_with(fact, |cx| Reason::Grounded(cx.unit()))
    }

    /// How `fact` stands, if it holds and the version keeps reasons.
    pub(crate) fn standing(&self, fact: Fact) -> Option<Standing> {
        self.draft.version.standing(fact)
    }

    /// The stamp of the youngest fact, if the version keeps reasons.
    pub(crate) fn now(&self) -> Option<Stamp> {
        self.draft.version.ledger.as_ref().map(|ledger| ledger.now())
    }

    /// Tells the propagator that it will not see the delta read last again, even if it fails.
    pub(crate) fn consume_delta(&mut self) {
        self.current = None;
    }

    /// Whether this is a turn [during a conflict](super::Subscriptions::in_conflict).
    pub(crate) fn is_in_conflict(&self) -> bool {
        !self.draft.version.is_consistent()
    }

    pub(crate) fn stats(&mut self) -> &mut Stats {
        &mut self.draft.stats
    }

    /// Counts work, in about the time that a fact takes to tell, and fails once the step's deadline
    /// has passed. The step then ends with an error, whatever the propagator answers.
    pub(crate) fn spend(&mut self, work: usize) -> Result<(), Conflict> {
        self.draft.timer.spend(work).map_err(|error| self.abandon(error))
    }

    /// Ends the step if its deadline has passed. That has to follow any work that the deadline can
    /// leave unfinished.
    pub(crate) fn check_deadline(&mut self) -> Result<(), Conflict> {
        self.spend(Timer::INTERVAL)
    }

    /// Ends the step with an error, whatever the propagator answers.
    pub(crate) fn abandon(&self, error: Error) -> Conflict {
        self.misused(error, Conflict)
    }

    /// Notes that all propagators share for this step only, and the domains, borrowed apart.
    pub(crate) fn notes<T: Any + Default + Send + Sync>(&mut self) -> (&Domains, &mut T) {
        let Draft { version, notes, .. } = &mut *self.draft;
        let notes = notes.entry(TypeId::of::<T>()).or_insert_with(|| Box::new(T::default()));
        (&version.domains, notes.downcast_mut().expect("notes are filed by their type"))
    }

    /// When the step has to give up. Work that stops for it has to [`spend`](Self::spend) next.
    pub(crate) fn deadline(&self) -> &Deadline {
        &self.draft.timer.deadline
    }

    /// The keys of the installed parts of one kind.
    pub(crate) fn part_keys(&self, kind: &'static str) -> impl Iterator<Item = [u64; 3]> {
        self.draft.version.parts_of(kind).map(|part| part.key.1)
    }

    fn unit(&self) -> UnitId {
        self.listener.unit
    }

    fn misused<T>(&self, error: Error, stand_in: T) -> T {
        self.misuse.borrow_mut().get_or_insert(error);
        stand_in
    }

    fn check(&self, fact: Fact) -> Result<(), Conflict> {
        Domains::check(self, fact).map_err(|error| self.abandon(error))
    }

    /// Whether a set lacks an element only because the graph has yet to add it. Such a fact has no
    /// record, so nothing would lead from its withdrawal to what rests on it.
    fn is_provisional(&self, fact: Fact) -> bool {
        let Fact::Lacks(set, _) = fact else { return false };
        self.draft.version.record(fact).is_none()
            && !matches!(self.set(set).universe, Universe::Fixed(_))
    }

    fn recorded(&self, premises: &[Fact]) -> Arc<[Fact]> {
        match &self.draft.version.ledger {
            Some(ledger) if !premises.is_empty() => {
                premises.iter().flat_map(|&premise| ledger.recorded(premise)).collect()
            }
            _ => Arc::default(),
        }
    }

    /// Another unit may own the fact's reason. The propagator has to hear if that goes, so that it
    /// can tell the fact again.
    fn listen_to(&mut self, fact: Fact) {
        let (unit, delta, version) = (self.unit(), Delta::Withdrawn(fact), &mut self.draft.version);
        if version.ledger.is_some()
            && !version.suspensions.hears(unit, delta, &version.domains.graph)
            && let Some(topic) = Topic::of(delta, &version.domains.graph).next()
        {
            version.suspensions.add(topic, self.listener);
            version.unit_mut(unit).topics.insert(topic, ());
        }
    }

    /// An axiom that holds already becomes a spare reason, so that retracting the first changes
    /// nothing. Integer facts overlap in too many ways for that.
    fn tell_axiom(&mut self, fact: Fact) -> Result<(), Conflict> {
        let unit = self.unit();
        if let Fact::Excludes(..) = fact {
            self.listen_to(fact);
        } else if self.holds(fact)
            && let Some(ledger) = &mut self.draft.version.ledger
            && !matches!(ledger.get(fact).map(|record| &record.reason), Some(&Reason::Axiom(owner)) if owner == unit)
        {
            ledger.spares.insert((fact, unit), ());
            self.draft.version.unit_mut(unit).spares.insert(fact, ());
            if let Fact::Lacks(..) = fact {
                // The element may be one that the graph has yet to add.
                self.listen_to(fact);
            }
        }
        self.tell_with(fact, |_| Reason::Axiom(unit))
    }

    fn tell_with(
        &mut self,
        fact: Fact,
        reason: impl FnOnce(&Self) -> Reason,
    ) -> Result<(), Conflict> {
        self.spend(1)?;
        if self.holds(fact) {
            return Ok(());
        }
        let reason = self.draft.version.ledger.is_some().then(|| reason(self));
        if self.contradicts(fact) {
            self.refused.get_or_insert((fact, reason));
            return Err(Conflict);
        }
        let coarse = matches!(reason, Some(Reason::Coarse(_)));
        self.draft.tell(fact, reason, &mut |stamp, fact| self.trail.insert(coarse, stamp, fact))
    }
}

/// Runs one propagator, unless it is entailed and its news only narrows.
pub(super) fn run_turn(draft: &mut Draft, mut turn: Turn) -> Result<(), Error> {
    let (id, priority) = (turn.unit, turn.priority);
    let is_asleep = draft.version.unit(id).is_asleep();
    if is_asleep && !turn.inbox.widened {
        return Ok(());
    }
    // A run that is not cheap can take any time, so the clock is read before each.
    draft.timer.spend(if priority == Priority::Cheap { 4 } else { Timer::INTERVAL })?;
    let unit = draft.version.unit_mut(id);
    let (Some(mut propagator), &Some((_, listener))) =
        (unit.propagator.take(), &unit.setup.pristine)
    else {
        return Ok(());
    };
    if is_asleep && listener.manner.deltas {
        // It has slept through some news.
        turn.inbox.deltas = [Delta::Start].into();
    }
    let trail = std::mem::take(&mut unit.trail);
    draft.agenda.turn = Some(turn);
    draft.stats.propagator_runs += 1;

    let mut cx = Context {
        draft,
        listener,
        trail,
        current: None,
        refused: None,
        misuse: RefCell::default(),
    };
    let answer = make_mut(&mut propagator).propagate(&mut cx);
    let Context { trail, current, refused, misuse, .. } = cx;
    misuse.into_inner().map_or(Ok(()), Err)?;
    let answer = if refused.is_some() { Err(Conflict) } else { answer };

    let unit = draft.version.unit_mut(id);
    (unit.propagator, unit.trail, unit.entailed) =
        (Some(propagator), trail, answer == Ok(Status::Entailed));
    let Some(Turn { mut inbox, woken, .. }) = draft.agenda.turn.take() else { return Ok(()) };
    match answer {
        Ok(Status::Sleep) if woken && (!listener.manner.deltas || !inbox.deltas.is_empty()) => {
            *draft.agenda.inbox(priority, id) = inbox;
        }
        Ok(_) => {}
        Err(Conflict) => {
            current.into_iter().for_each(|delta| inbox.deltas.push_front(delta));
            draft.version.backlog.add(priority, id, inbox);
            draft.fail(Some(id), refused.and_then(|(fact, reason)| Some((fact, reason?))));
        }
    }
    Ok(())
}
