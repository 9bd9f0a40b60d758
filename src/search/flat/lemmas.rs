//! Learning from a propagator that has not said what it is.
//!
//! When it rejects a candidate, some of the candidate's facts are enough to make it fail. They are
//! found by halving, as in Junker's QuickXplain (2004), which takes no premises from the
//! propagator. That they do not all hold is a *lemma*. The propagator runs alone and from the
//! declared domains, so the lemma rests on its constraint and on nothing else.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::error::Error;
use crate::kernel::{Domains, Draft, Fact, Presence, Version};
use crate::search::job::Job;

/// The most propagations that go into shortening one lemma.
const MOST_TRIALS: u32 = 256;

pub(super) enum Ruling {
    /// The candidate is this solution.
    Accepted(Box<Domains>),
    Rejected {
        /// The place of the silent constraint that rejects it. `None` if the whole store does.
        objector: Option<usize>,
        /// They cannot all hold.
        facts: Vec<Fact>,
    },
}

#[derive(Default)]
pub(super) struct Judge {
    /// For each objector so far, the version in which its lemmas are tried.
    courts: FxHashMap<Option<usize>, Court>,
    /// The root's variables with nothing known.
    blank: Option<Domains>,
}

struct Court {
    /// `None` if it fails with no facts at all.
    version: Option<Version>,
    /// It falls while lemmas get hardly shorter, as with a propagator that only checks.
    trials: u32,
}

impl Judge {
    /// Puts a candidate, which meets all statements, to the constraints that have not said all.
    /// `values` gives the facts that decide its variables.
    pub(super) fn rule(
        &mut self,
        root: &Version,
        candidate: Domains,
        values: impl Fn() -> Vec<Fact>,
        job: &Job,
    ) -> Result<Ruling, Error> {
        let (model, deadline) = (&job.model, job.control.deadline());
        let objector = if model.is_opaque {
            match job.settle(Draft::narrowed(root, candidate.bounds.clone()), values())? {
                Some(version) => return Ok(Ruling::Accepted(version.domains().clone().into())),
                None => None,
            }
        } else {
            match root.objector(&model.silent, candidate.clone(), deadline)? {
                None => return Ok(Ruling::Accepted(candidate.into())),
                objector => objector,
            }
        };
        let court = self.court(root, objector, job)?;
        let Some(version) = &court.version else {
            return Ok(Ruling::Rejected { objector, facts: Vec::new() });
        };
        let mut all = facts_of(&candidate, &values());
        all.retain(|&fact| !version.domains().holds(fact));
        let facts = needed(version, &all, &mut { court.trials }, job)?;
        let has_helped = 4 * facts.len() < 3 * all.len();
        court.trials = if has_helped { MOST_TRIALS } else { (court.trials / 2).max(4) };
        Ok(Ruling::Rejected { objector, facts })
    }

    fn court(
        &mut self,
        root: &Version,
        objector: Option<usize>,
        job: &Job,
    ) -> Result<&mut Court, Error> {
        let vacant = match self.courts.entry(objector) {
            Entry::Occupied(court) => return Ok(court.into_mut()),
            Entry::Vacant(vacant) => vacant,
        };
        let draft = objector.map_or_else(
            || Draft::new(root.clone()),
            |place| {
                let blank = self.blank.get_or_insert_with(|| root.domains().blank());
                root.trial(&job.model.silent[place..=place], blank.clone())
            },
        );
        Ok(vacant.insert(Court { version: job.settle(draft, [])?, trials: MOST_TRIALS }))
    }
}

/// All that a solution of the encoding decides. What is in comes first, as it is mostly to blame.
fn facts_of(candidate: &Domains, values: &[Fact]) -> Vec<Fact> {
    let mut facts: Vec<_> = candidate.nodes(Presence::In).map(Fact::NodeIn).collect();
    facts.extend(candidate.edges(Presence::In).map(Fact::EdgeIn));
    facts.extend(values);
    facts.extend(candidate.nodes(Presence::Out).map(Fact::NodeOut));
    facts.extend(candidate.edges(Presence::Out).map(Fact::EdgeOut));
    facts
}

/// Some of `facts` with which `version` fails, as it does with them all. The depth of the
/// recursion is the logarithm of their number.
fn needed(
    version: &Version,
    facts: &[Fact],
    trials: &mut u32,
    job: &Job,
) -> Result<Vec<Fact>, Error> {
    if facts.len() <= 1 || *trials < 2 {
        return Ok(facts.into());
    }
    let with = |facts: &[Fact], trials: &mut u32| {
        *trials = trials.saturating_sub(1);
        job.narrow(version.clone(), facts.iter().copied())
    };
    let (earlier, later) = facts.split_at(facts.len() / 2);
    let Some(with_earlier) = with(earlier, trials)? else {
        return needed(version, earlier, trials, job);
    };
    let of_later = needed(&with_earlier, later, trials, job)?;
    let Some(with_later) = with(&of_later, trials)? else { return Ok(of_later) };
    Ok([needed(&with_later, earlier, trials, job)?, of_later].concat())
}
