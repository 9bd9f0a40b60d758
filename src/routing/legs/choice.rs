//! Choosing how to split a part.
//!
//! A good split raises the bound of both halves. What each decision gained before predicts what it
//! will gain again (its *pseudocost*), since the same few hops and nodes are contested all over the
//! search tree, and again after a small change to the graph.

use rustc_hash::FxHashMap;

use super::branch::{Decision, Rules, Split};
use super::master::{Master, TRACE};
use super::stops::{StopId, Stops};
use super::terrain::GRAIN;
use crate::distances::Length;
use crate::graph::NodeId;

/// The record is wiped when it holds this many decisions.
const MOST_DECISIONS: usize = 1 << 16;

/// What decisions have added to the bound.
#[derive(Clone, Default)]
pub(super) struct Gains(FxHashMap<Decision, f64>);

impl Gains {
    pub(super) fn record(&mut self, decision: Decision, gain: Length) {
        if self.0.len() >= MOST_DECISIONS {
            self.0.clear();
        }
        let mean = self.0.entry(decision).or_insert(gain as f64);
        *mean += (gain as f64 - *mean) * 0.3;
    }

    /// How good `split` promises to be, if both its decisions were tried before.
    pub(super) fn score(&self, split: Split) -> Option<f64> {
        let gain = |decision| Some(self.0.get(&decision)? + GRAIN as f64 / 2.0);
        Some(gain(split[0])? * gain(split[1])?)
    }
}

/// The splits whose halves each rule out the program's solution, the likeliest first.
pub(super) fn candidates(master: &Master, stops: &Stops, rules: &Rules) -> Vec<Split> {
    let mut splits = Vec::new();
    for mut group in [doubtful_hops(master, stops, rules), contested_nodes(master, stops)] {
        group.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, split) in group {
            if !splits.contains(&split) {
                splits.push(split);
            }
        }
    }
    splits
}

/// The hops that the solution makes in part, weighted by that part and their length.
fn doubtful_hops(master: &Master, stops: &Stops, rules: &Rules) -> Vec<(f64, Split)> {
    let hops = master.hops(stops);
    let undecided = master.mix().filter(|(leg, _)| rules.followers[leg.from].count_ones() > 1);
    let splits = undecided.filter_map(|(leg, _)| {
        let amount = hops.amount(leg.from, leg.to);
        let (doubt, length) = (amount.min(1.0 - amount), leg.length as f64 + GRAIN as f64);
        (doubt > TRACE).then(|| (doubt * length, Decision::on_hop(leg.from, leg.to)))
    });
    splits.collect()
}

/// The nodes that the legs of several stops share, weighted by the lesser share and their toll.
fn contested_nodes(master: &Master, stops: &Stops) -> Vec<(f64, Split)> {
    let mut passes: Vec<(NodeId, StopId, f64)> = Vec::new();
    for (leg, amount) in master.mix() {
        passes.extend(leg.inner.iter().map(|&node| (node, leg.from, amount)));
    }
    passes.sort_by_key(|&(node, from, _)| (node, from));
    let tolls: FxHashMap<_, _> = master.prices(stops).tolls.into_iter().collect();
    let splits = passes.chunk_by(|a, b| a.0 == b.0).filter_map(|here| {
        let (node, from, _) = here[0];
        let share =
            |own| here.iter().filter(|pass| (pass.1 == from) == own).map(|pass| pass.2).sum();
        let doubt = f64::min(share(true), share(false));
        let toll = tolls.get(&node).map_or(0.0, |&toll| toll as f64);
        (doubt > 0.0).then(|| (doubt * (toll + GRAIN as f64), Decision::on_node(node, from)))
    });
    splits.collect()
}
