//! Taking back the facts that rest on what was retracted.
//!
//! This is the deletion half of delete-and-rederive (Gupta, Mumick and Subrahmanian). It follows
//! recorded reasons forwards, so its cost is that of the facts that it withdraws. Every propagator
//! that could tell such a fact hears of its going, and the propagation that follows derives again
//! those that have other support.

use std::collections::BTreeMap;
use std::ops::Deref;

use rustc_hash::FxHashMap;

use super::deadline::Timer;
use super::draft::implied_by;
use super::ledger::{Ledger, Reason, Record, Stamp, Standing};
use super::subscriptions::{Kinds, Topic};
use super::tracker::make_mut;
use super::unit::UnitId;
use super::{Deadline, Delta, Domains, Draft, Fact, Stats, Tracked, Version};
use crate::error::Error;
use crate::graph::Direction;

/// The bookkeeping of one withdrawal phase.
#[derive(Default)]
struct Sweep {
    withdrawn: Vec<Fact>,
    /// The units that adopt the doomed facts that they can ground.
    adopters: Vec<UnitId>,
    /// For each unit, the stamp after which all its coarse facts are doomed already.
    doomed_after: FxHashMap<UnitId, Stamp>,
    /// What the units that track their own facts have yet to hear.
    unheard: BTreeMap<UnitId, Vec<(Delta, Stamp)>>,
}

impl Sweep {
    /// Passes on that a fact still holds, but stands differently.
    fn tell_adopters(&mut self, delta: Delta, stamp: Stamp) {
        for &unit in &self.adopters {
            self.unheard.entry(unit).or_default().push((delta, stamp));
        }
    }
}

impl Draft {
    /// Withdraws the doomed facts and all that rests on them or on the graph before its edits.
    /// Gives the facts withdrawn.
    pub(super) fn withdraw(&mut self) -> Result<Vec<Fact>, Error> {
        let adopters = self.version.suspensions.units(Topic::Adoptions).collect();
        let mut sweep = Sweep { adopters, ..Sweep::default() };
        let edits = std::mem::take(&mut self.edits);
        for &edit in &edits {
            self.timer.spend(1)?;
            self.announce(edit, Stamp::ORIGIN, Kinds::ALL, &mut sweep);
        }
        loop {
            while let Some(fact) = self.doomed.pop() {
                self.timer.spend(1)?;
                self.withdraw_fact(fact, &mut sweep);
            }
            let Some((unit, gone)) = sweep.unheard.pop_first() else { break };
            self.consult(unit, &gone);
            // It may have stopped half way.
            self.timer.spend(Timer::INTERVAL)?;
        }
        let added = edits
            .iter()
            .filter_map(|edit| if let Delta::Withdrawn(fact) = edit { Some(fact) } else { None });
        for &fact in added.chain(&sweep.withdrawn) {
            if let Some(reason) = structural_reason(fact, &self.version.domains) {
                self.record_if_new(fact, reason);
            }
        }
        Ok(sweep.withdrawn)
    }

    fn withdraw_fact(&mut self, fact: Fact, sweep: &mut Sweep) {
        let version = &mut self.version;
        let Some(record) = version.record(fact) else { return };
        let owner = record.reason.owner().filter(|&owner| version.units.get(owner).is_some());
        if owner.is_some() && matches!(record.reason, Reason::Axiom(_)) {
            // It was doomed twice, and a spare has taken over since the first time.
            return;
        }
        let adopter = sweep.adopters.iter().copied().find(|&unit| {
            version
                .unit(unit)
                .propagator
                .as_ref()
                .is_some_and(|it| it.grounds(&version.domains, fact))
        });
        if matches!(record.reason, Reason::Grounded(owner) if Some(owner) == adopter) {
            return;
        }
        let Some(Record { stamp, reason }) = version.forget_reason(fact) else { return };
        if version.promote_spare(fact, stamp) {
            if !matches!(reason, Reason::Axiom(_)) {
                sweep.tell_adopters(Delta::Told(fact), stamp);
            }
            return;
        }
        if let Some(adopter) = adopter {
            version.ledger_mut().insert(fact, Record { stamp, reason: Reason::Grounded(adopter) });
            version.unit_mut(adopter).trail.insert(false, stamp, fact);
            // Each of them may have taken the fact for a stated one.
            return sweep.tell_adopters(Delta::Withdrawn(fact), stamp);
        }
        version.domains.write(fact, false);
        self.doomed.extend(version.ledger_mut().take_dependents(stamp));
        for (implied, because) in implied_by(fact, version) {
            let rests_on_it =
                version.record(implied).is_some_and(|record| match (&record.reason, because) {
                    (&Reason::EndOf(recorded), Reason::EndOf(edge)) => recorded == edge,
                    (&Reason::EdgeAt(recorded), Reason::EdgeAt(node)) => recorded == node,
                    _ => false,
                });
            self.doomed.extend(rests_on_it.then_some(implied));
        }
        sweep.withdrawn.push(fact);
        self.announce(Delta::Withdrawn(fact), stamp, Kinds::of(fact), sweep);
    }

    /// Wakes all who listen, and dooms the coarse facts that may rest on what is gone.
    fn announce(&mut self, delta: Delta, stamp: Stamp, kinds: Kinds, sweep: &mut Sweep) {
        let Version { domains, suspensions, units, .. } = &self.version;
        let is_new_edge =
            stamp == Stamp::ORIGIN && matches!(delta, Delta::Withdrawn(Fact::EdgeOut(_)));
        let topics =
            Topic::of(delta, &domains.graph).chain(is_new_edge.then_some(Topic::Additions));
        suspensions.for_each(topics, |listener| {
            self.agenda.wake(listener, delta);
            if listener.manner.withdrawals {
                sweep.unheard.entry(listener.unit).or_default().push((delta, stamp));
            }
            if (stamp == Stamp::ORIGIN || listener.kinds.meets(kinds))
                && let Some(unit) = units.get(listener.unit)
            {
                let doomed_after = sweep.doomed_after.entry(listener.unit).or_insert(Stamp::NEVER);
                if stamp < *doomed_after {
                    self.doomed.extend(unit.trail.coarse(stamp, *doomed_after));
                    *doomed_after = stamp;
                }
            }
        });
    }

    /// Lets a unit doom the facts that it tracks.
    fn consult(&mut self, unit: UnitId, gone: &[(Delta, Stamp)]) {
        let Some(mut propagator) = self.version.unit_mut(unit).propagator.take() else { return };
        let Self { version, doomed, stats, timer: Timer { deadline, .. }, .. } = self;
        let mut withdrawal =
            Withdrawal { version, unit, gone, doomed, stats, deadline, rehung: Vec::new() };
        make_mut(&mut propagator).withdraw(&mut withdrawal);
        for (fact, reason) in withdrawal.rehung {
            self.version.replace_reason(fact, reason);
        }
        self.version.unit_mut(unit).propagator = Some(propagator);
    }
}

impl Version {
    /// Why `fact` holds, if it does.
    pub(super) fn record(&self, fact: Fact) -> Option<&Record> {
        self.ledger.as_ref().filter(|_| self.domains.holds(fact))?.get(fact)
    }

    pub(crate) fn standing(&self, fact: Fact) -> Option<Standing> {
        Some(self.ledger.as_ref()?.standing(self.record(fact)?))
    }

    fn ledger_mut(&mut self) -> &mut Ledger {
        self.ledger.as_mut().expect("a version with records has a ledger")
    }

    /// Gives a fact another reason that is not coarse. It keeps its stamp, and all that rests on it.
    fn replace_reason(&mut self, fact: Fact, reason: Reason) {
        let Some(stamp) = self.forget_reason(fact).map(|record| record.stamp) else { return };
        if let Some(owner) = reason.owner() {
            self.unit_mut(owner).trail.insert(false, stamp, fact);
        }
        self.ledger_mut().insert(fact, Record { stamp, reason });
    }

    /// Takes a fact out of the ledger, and off the trail of its owner if that is live.
    fn forget_reason(&mut self, fact: Fact) -> Option<Record> {
        let record = self.ledger_mut().remove(fact)?;
        if let Some(owner) = record.reason.owner().filter(|&owner| self.units.get(owner).is_some())
        {
            self.unit_mut(owner).trail.remove(&record.reason, record.stamp);
        }
        Some(record)
    }

    /// Makes `fact` the axiom of a unit that told it too, if there is one. It keeps its stamp.
    fn promote_spare(&mut self, fact: Fact, stamp: Stamp) -> bool {
        let ledger = self.ledger_mut();
        let Some(heir) = ledger.spares(fact).next() else { return false };
        ledger.spares.remove(&(fact, heir));
        ledger.insert(fact, Record { stamp, reason: Reason::Axiom(heir) });
        let heir = self.unit_mut(heir);
        heir.spares.remove(&fact);
        heir.trail.insert(false, stamp, fact);
        true
    }
}

/// The reason, if any, that the graph's structure gives for `fact`.
fn structural_reason(fact: Fact, domains: &Domains) -> Option<Reason> {
    let graph = &domains.graph;
    match fact {
        Fact::NodeIn(node) => {
            let mut edges = graph.out_edges(node).chain(graph.in_edges(node));
            edges
                .find(|&(edge, _)| domains.holds(Fact::EdgeIn(edge)))
                .map(|(edge, _)| Reason::EndOf(edge))
        }
        Fact::EdgeOut(edge) => {
            let ends: [_; 2] = graph.ends(edge).into();
            ends.into_iter().find(|&node| domains.holds(Fact::NodeOut(node))).map(Reason::EdgeAt)
        }
        _ => None,
    }
}

/// What a propagator that tracks its own facts sees of a withdrawal phase.
pub(crate) struct Withdrawal<'a> {
    version: &'a Version,
    unit: UnitId,
    gone: &'a [(Delta, Stamp)],
    doomed: &'a mut Vec<Fact>,
    rehung: Vec<(Fact, Reason)>,
    stats: &'a mut Stats,
    deadline: &'a Deadline,
}

impl Deref for Withdrawal<'_> {
    type Target = Domains;

    fn deref(&self) -> &Domains {
        &self.version.domains
    }
}

impl<'a> Withdrawal<'a> {
    /// All that has gone from the propagator's topics since it was last called, with the stamps
    /// that it had.
    pub(crate) fn gone(&self) -> &'a [(Delta, Stamp)] {
        self.gone
    }

    /// The domains, borrowed apart from `self`.
    pub(crate) fn domains(&self) -> &'a Domains {
        &self.version.domains
    }

    /// The stamp of the youngest fact.
    pub(crate) fn now(&self) -> Stamp {
        self.version.ledger.as_ref().map_or(Stamp::ORIGIN, Ledger::now)
    }

    /// Whether any edge is out for more than an axiom about it or one of its ends.
    pub(crate) fn has_inferred_closures(&self) -> bool {
        self.version.ledger.as_ref().is_some_and(Ledger::has_inferred_closures)
    }

    /// When `fact` was told, if it holds.
    pub(crate) fn stamp(&self, fact: Fact) -> Option<Stamp> {
        self.version.record(fact).map(|record| record.stamp)
    }

    /// The record of `fact`, if it holds and this propagator tracks it.
    pub(crate) fn tracked(&self, fact: Fact) -> Option<Tracked<'a>> {
        let Record { stamp, reason } = self.version.record(fact)?;
        matches!(*reason, Reason::Tracked(owner, ..) if owner == self.unit)
            .then(|| reason.tracking(fact, *stamp))
    }

    /// How `fact` stands, if it holds.
    pub(crate) fn standing(&self, fact: Fact) -> Option<Standing> {
        self.version.standing(fact)
    }

    /// Whether `fact` holds, and this propagator has grounded it.
    pub(crate) fn is_own_grounded(&self, fact: Fact) -> bool {
        let reason = self.version.record(fact).map(|record| &record.reason);
        matches!(reason, Some(&Reason::Grounded(owner)) if owner == self.unit)
    }

    /// Every fact whose reason this propagator owns.
    pub(crate) fn own_facts(&self) -> impl Iterator<Item = Fact> + use<'a> {
        self.version.unit(self.unit).trail.facts()
    }

    /// The keys of the installed parts of one kind.
    pub(crate) fn part_keys(&self, kind: &'static str) -> impl Iterator<Item = [u64; 3]> + use<'a> {
        self.version.parts_of(kind).map(|part| part.key.1)
    }

    /// The facts that name `premise` in their reasons.
    pub(crate) fn dependents(&self, premise: Fact) -> impl Iterator<Item = Fact> + use<'a> {
        let found = self.version.ledger.as_ref().zip(self.stamp(premise));
        found.into_iter().flat_map(|(ledger, stamp)| ledger.dependents(stamp)).map(|(_, fact)| fact)
    }

    /// Whether a constraint states `fact`, and would take it over if it were doomed.
    pub(crate) fn has_spare(&self, fact: Fact) -> bool {
        self.version.ledger.as_ref().is_some_and(|ledger| ledger.spares(fact).next().is_some())
    }

    /// Makes a fact that holds one that this propagator tracks, with a `premise` that is older, as
    /// if it had been told so. It takes effect once this call is over.
    pub(crate) fn rehang(&mut self, fact: Fact, direction: Direction, premise: Fact) {
        self.rehung.push((fact, Reason::Tracked(self.unit, direction, [premise].into())));
    }

    /// Withdraws a fact once this call is over.
    pub(crate) fn doom(&mut self, fact: Fact) {
        self.doomed.push(fact);
    }

    /// When the step has to give up. The kernel looks at it once this call is over.
    pub(crate) fn deadline(&self) -> &Deadline {
        self.deadline
    }

    pub(crate) fn stats(&mut self) -> &mut Stats {
        self.stats
    }
}
