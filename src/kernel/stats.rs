//! Counters of work.

use std::ops::AddAssign;

/// How much work a store has done since it was made. Undo does not turn the counters back.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Runs of any propagator.
    pub propagator_runs: u64,
    /// Nodes visited in building and repairing dominator trees, regions and paths, and in checking reasons.
    pub nodes_visited: u64,
    /// Updates of a dominator tree that were made locally.
    pub repairs: u64,
    /// Dominator trees built from nothing.
    pub rebuilds: u64,
    /// Terms of linear constraints that were read.
    pub terms_read: u64,
    /// Facts added to the domains.
    pub facts_told: u64,
    /// Facts taken back by retractions and graph edits.
    pub facts_withdrawn: u64,
    /// Withdrawn facts that had other support, and were derived again in the same step.
    pub facts_rederived: u64,
}

impl AddAssign for Stats {
    fn add_assign(&mut self, other: Self) {
        self.propagator_runs += other.propagator_runs;
        self.nodes_visited += other.nodes_visited;
        self.repairs += other.repairs;
        self.rebuilds += other.rebuilds;
        self.terms_read += other.terms_read;
        self.facts_told += other.facts_told;
        self.facts_withdrawn += other.facts_withdrawn;
        self.facts_rederived += other.facts_rederived;
    }
}
