//! Reliability branching (Achterberg, Koch and Martin, 2005), for any kind of yes-or-no question.
//!
//! A good question raises the bound whichever way it is answered. A new one is *probed*, with a few
//! pivots each way. After that its past gains, its *pseudocosts*, stand in for the probe.

use std::cmp::Reverse;
use std::hash::Hash;

use rustc_hash::FxHashMap;

/// What a no and a yes have gained for each whole share moved, in total, and how often.
#[derive(Clone, Copy, Default)]
struct Record([(f64, u32); 2]);

#[derive(Clone)]
pub(crate) struct Pseudocosts<Q> {
    records: FxHashMap<Q, Record>,
    overall: Record,
    /// After this many gains each way, a record is believed.
    reliable_after: u32,
    /// The most questions that one choice probes.
    most_probes: usize,
}

fn score(gains: [f64; 2]) -> f64 {
    (gains[0] + 1e-3) * (gains[1] + 1e-3)
}

impl<Q: Copy + Eq + Hash> Pseudocosts<Q> {
    pub(crate) fn new(reliable_after: u32, most_probes: usize) -> Self {
        Self {
            records: FxHashMap::default(),
            overall: Record::default(),
            reliable_after,
            most_probes,
        }
    }

    /// Notes the gain of an answer, where `share` of the solution had said yes.
    pub(crate) fn record(&mut self, question: Q, answer: bool, share: f64, gain: f64) {
        let moved = if answer { 1.0 - share } else { share };
        for record in [self.records.entry(question).or_default(), &mut self.overall] {
            let (total, count) = &mut record.0[usize::from(answer)];
            (*total, *count) = (*total + gain.max(0.0) / moved.max(1e-3), count.saturating_add(1));
        }
    }

    fn expected(&self, question: Q, share: f64) -> [f64; 2] {
        let mean = |record: &Record, side: usize| {
            let (total, count) = record.0[side];
            (count > 0).then(|| total / f64::from(count))
        };
        let own = self.records.get(&question).unwrap_or(&self.overall);
        let rate = |side| mean(own, side).or(mean(&self.overall, side)).unwrap_or(1.0);
        [rate(0) * share, rate(1) * (1.0 - share)]
    }

    /// The best of the `open` questions, each given with its share, and what a no and a yes should
    /// gain. `probe` estimates the gain of an answer.
    pub(crate) fn choose(
        &mut self,
        mut open: Vec<(Q, f64)>,
        mut probe: impl FnMut(Q, bool) -> f64,
    ) -> Option<(Q, [f64; 2])> {
        // The bits of positive floats sort as the floats do.
        open.sort_by_cached_key(|&(question, share)| {
            Reverse(score(self.expected(question, share)).to_bits())
        });
        let mut best: Option<(Q, [f64; 2])> = None;
        for (question, share) in open.into_iter().take(self.most_probes) {
            let mut gains = self.expected(question, share);
            let record = self.records.get(&question).copied().unwrap_or_default();
            if record.0.iter().any(|&(_, count)| count < self.reliable_after) {
                gains = [false, true].map(|answer| probe(question, answer).max(0.0));
                self.record(question, false, share, gains[0]);
                self.record(question, true, share, gains[1]);
            }
            if best.is_none_or(|(_, best)| score(gains) > score(best)) {
                best = Some((question, gains));
            }
        }
        best
    }
}
