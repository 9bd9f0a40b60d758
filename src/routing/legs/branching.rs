//! Choosing the question that splits a search node.
//!
//! A good question raises the bound whichever way it is answered. The likeliest are tried out on
//! the master as it is, with no pricing and a few pivots. That is strong branching.

use rustc_hash::{FxHashMap, FxHashSet};

use super::master::Master;
use super::metric::GRAIN;
use super::node::{Question, Restrictions};
use super::rows::Row;
use super::separation::{Support, TRACE, joins};
use crate::distances::Length;

/// How many questions are tried out.
const CANDIDATES: usize = 6;

/// A question to which either answer rules out the master's solution, if there is one, with what a
/// no and a yes should gain. A gain of more than `gap` is worth no more than that.
///
/// Hops go first: a question about a node names a leg by its source, which says little while its
/// target is open.
pub(super) fn choose(
    master: &mut Master,
    restrictions: &Restrictions,
    gap: Length,
) -> Option<(Question, [f64; 2])> {
    let mut open = fractional_hops(&master.support(), restrictions);
    if open.is_empty() {
        open = shared_nodes(master, restrictions);
    }
    open.sort_by(|a, b| b.0.total_cmp(&a.0));
    let most = gap.min(master.scale()) as f64;
    let mut best = (0.0, open.first()?.1, [0.0; 2]);
    // An answer that gains nothing should not hide what the other gains.
    let least = most / 100.0 + 1.0;
    for (_, question) in open.into_iter().take(CANDIDATES) {
        let yes = master.probe((question, true), most);
        if (yes + least) * (most + least) > best.0 {
            let no = master.probe((question, false), most);
            let score = (yes + least) * (no + least);
            best = if score > best.0 { (score, question, [no, yes]) } else { best };
        }
    }
    Some((best.1, best.2))
}

/// The hops and joins that the solution makes in part, weighted by that part and their length.
fn fractional_hops(support: &Support, restrictions: &Restrictions) -> Vec<(f64, Question)> {
    let (joins, mut seen, mut open) = (joins(support), FxHashSet::default(), Vec::new());
    for legs in support.chunk_by(|a, b| a.0.from == b.0.from) {
        for (leg, _) in
            legs.iter().filter(|it| restrictions.followers[it.0.from].count_ones(..) > 1)
        {
            let mut add = |amount: f64, question| {
                let (doubt, length) = (amount.min(1.0 - amount), leg.length as f64 + GRAIN as f64);
                open.extend(
                    (doubt > TRACE && seen.insert(question)).then_some((doubt * length, question)),
                );
            };
            let pair @ (a, b) = (leg.from.min(leg.to), leg.from.max(leg.to));
            let amount = legs.iter().filter(|it| it.0.to == leg.to).map(|it| it.1).sum();
            if joins[&pair] > amount + TRACE && !restrictions.joined.contains(&pair) {
                add(joins[&pair], Question::Join(a, b));
            }
            add(amount, Question::Hop(leg.from, leg.to));
        }
    }
    open
}

/// The nodes that the legs of several stops share, weighted by the lesser share and their penalty.
fn shared_nodes(master: &Master, restrictions: &Restrictions) -> Vec<(f64, Question)> {
    let mut passes = Vec::new();
    for (leg, amount) in master.support() {
        passes.extend(leg.inner.iter().map(|&node| (node, leg.from, amount)));
    }
    passes.sort_by_key(|&(node, ..)| node);
    let penalties = master.duals().filter_map(|(row, dual)| match *row {
        Row::Passing(node) if dual < 0 => Some((node, -dual as f64)),
        _ => None,
    });
    let (penalties, mut seen) = (FxHashMap::from_iter(penalties), FxHashSet::default());
    let open = passes.chunk_by(|a, b| a.0 == b.0).filter_map(|here| {
        let (node, from, _) = *here.iter().min_by_key(|it| restrictions.via[it.1].len())?;
        let share = |own| here.iter().filter(|it| (it.1 == from) == own).map(|it| it.2).sum();
        let (doubt, penalty) = (f64::min(share(true), share(false)), penalties.get(&node));
        let weight = doubt * (penalty.unwrap_or(&0.0) + GRAIN as f64);
        // The nodes of a shared stretch are all alike.
        let legs = || here.iter().map(|pass| (pass.1, pass.2.to_bits())).collect::<Vec<_>>();
        let is_open = doubt > 0.0 && (penalty.is_some() || seen.insert(legs()));
        is_open.then_some((weight, Question::Passes(from, node)))
    });
    open.collect()
}
