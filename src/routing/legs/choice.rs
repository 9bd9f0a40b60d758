//! Choosing how to split a part.
//!
//! A good split raises the bound of both halves. The likeliest are tried out on the linear program
//! as it is, with no pricing and a few pivots. That is strong branching.

use rustc_hash::{FxHashMap, FxHashSet};

use super::branch::{Decision, Rules, Split};
use super::master::{Master, TRACE};
use super::stops::{StopId, Stops};
use super::terrain::GRAIN;
use crate::distances::Length;
use crate::graph::NodeId;

/// How many splits are tried out.
const CANDIDATES: usize = 12;

/// A split of which each half rules out the program's solution, if there is one. A gain of more
/// than `gap` is worth no more than that.
///
/// Hops go first: a decision on a node names legs by their sources, which says little while their
/// targets are open.
pub(super) fn choose(
    master: &mut Master,
    stops: &Stops,
    rules: &Rules,
    gap: Length,
) -> Option<Split> {
    let mut splits = doubtful_hops(master, stops, rules);
    if splits.is_empty() {
        splits = contested_nodes(master, stops);
    }
    splits.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut seen = FxHashSet::default();
    splits.retain(|&(_, split)| seen.insert(split));
    let most = gap.min(master.scale()) as f64;
    let mut best = (0.0, splits.first()?.1);
    // A half that gains nothing should not hide what the other gains.
    let least = most / 100.0 + 1.0;
    for (_, split @ [one, other]) in splits.into_iter().take(CANDIDATES) {
        let gain = master.probe(one, most) + least;
        if gain * (most + least) > best.0 {
            let score = gain * (master.probe(other, most) + least);
            best = if score > best.0 { (score, split) } else { best };
        }
    }
    Some(best.1)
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
    let mut seen = FxHashSet::default();
    let splits = passes.chunk_by(|a, b| a.0 == b.0).filter_map(|here| {
        let (node, from, _) = here[0];
        let share =
            |own| here.iter().filter(|pass| (pass.1 == from) == own).map(|pass| pass.2).sum();
        let doubt = f64::min(share(true), share(false));
        let toll = tolls.get(&node).map_or(0.0, |&toll| toll as f64);
        // The nodes of a shared stretch are all alike.
        let legs = || here.iter().map(|pass| (pass.1, pass.2.to_bits())).collect::<Vec<_>>();
        (doubt > 0.0 && (toll > 0.0 || seen.insert(legs())))
            .then(|| (doubt * (toll + GRAIN as f64), Decision::on_node(node, from)))
    });
    splits.collect()
}
