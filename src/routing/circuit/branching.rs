//! Chooses the question that splits a scope.
//!
//! A good question raises the bound whichever way it is answered. A new question is tried with a
//! few pivots each way, and after that its past gains stand in for the trial. This is reliability
//! branching (Achterberg, Koch and Martin).

use std::cmp::Reverse;
use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cuts::{joins, shared_vertices};
use super::relaxation::{EPSILON, Relaxation, Support};
use super::scope::{Question, Scope};

/// How many of the most promising questions are compared.
const CANDIDATES: usize = 5;

/// After this many trials of a question, its record is believed.
const RELIABLE_AFTER: f64 = 2.0;

/// The largest gain that a trial is believed to show, as a part of the optimum.
const MAX_GAIN: f64 = 0.05;

/// A question, with the estimated optimum after a no and after a yes.
pub(super) struct Split {
    pub(super) question: Question,
    pub(super) estimates: [f64; 2],
}

/// What trials of a question gained after a no and after a yes, for each whole share moved.
#[derive(Clone, Copy, Default)]
struct Record {
    gains: [f64; 2],
    trials: f64,
}

impl Record {
    fn add(&mut self, gains: [f64; 2], share: f64) {
        self.gains[0] += gains[0] / share;
        self.gains[1] += gains[1] / (1.0 - share);
        self.trials += 1.0;
    }

    fn expected(&self, share: f64) -> [f64; 2] {
        let mean = self.gains.map(|sum| if self.trials > 0.0 { sum / self.trials } else { 1.0 });
        [mean[0] * share, mean[1] * (1.0 - share)]
    }
}

fn score(gains: [f64; 2]) -> f64 {
    (gains[0] + 1e-3) * (gains[1] + 1e-3)
}

/// Remembers how questions did.
#[derive(Default)]
pub(super) struct Brancher {
    records: FxHashMap<Question, Record>,
    overall: Record,
}

impl Brancher {
    /// The best question that the solution of the relaxation leaves open, if there is any.
    pub(super) fn choose(
        &mut self,
        relaxation: &mut Relaxation,
        scope: &Scope,
        limit: f64,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<Split> {
        let objective = relaxation.objective();
        let mut open = open_questions(&relaxation.support());
        // The bits of positive floats sort as the floats do.
        open.sort_by_cached_key(|&(question, share)| {
            Reverse(score(self.expected(question, share)).to_bits())
        });
        let mut best: Option<(Question, [f64; 2])> = None;
        for (question, share) in open.into_iter().take(CANDIDATES) {
            let mut gains = self.expected(question, share);
            let record = self.records.entry(question).or_default();
            if record.trials < RELIABLE_AFTER && !stop() {
                gains = [false, true].map(|answer| {
                    let child = scope.narrowed(question, answer);
                    (relaxation.probe(scope, &child, limit, stop) - objective).max(0.0)
                });
                // A trial lacks the legs that pricing would add, so one that finds no solution
                // says little about the gain.
                gains = gains.map(|gain| gain.min(MAX_GAIN * objective + 1.0));
                record.add(gains, share);
                self.overall.add(gains, share);
            }
            if best.is_none_or(|(_, best)| score(gains) > score(best)) {
                best = Some((question, gains));
            }
        }
        best.map(|(question, gains)| Split {
            question,
            estimates: gains.map(|gain| objective + gain),
        })
    }

    fn expected(&self, question: Question, share: f64) -> [f64; 2] {
        self.records.get(&question).unwrap_or(&self.overall).expected(share)
    }
}

/// The questions to which either answer rules out the solution, with the share that says yes.
pub(super) fn open_questions(support: &Support) -> Vec<(Question, f64)> {
    let mut shares = BTreeMap::new();
    for &(leg, share) in support {
        *shares.entry(Question::Follows(leg.from, leg.to)).or_default() += share;
    }
    shares.extend(joins(support).into_iter().map(|((a, b), share)| (Question::Joins(a, b), share)));
    shares.retain(|_, share: &mut f64| *share < 1.0 - 10.0 * EPSILON);
    for (vertex, places) in shared_vertices(support) {
        let legs = || places.iter().map(|&place| support[place]);
        if legs().any(|(leg, _)| leg.from != support[places[0]].0.from) {
            let load: f64 = legs().map(|(_, share)| share).sum();
            for (leg, share) in legs() {
                *shares.entry(Question::Owns(leg.from, vertex)).or_default() += share / load;
            }
        }
    }
    shares.into_iter().collect()
}
