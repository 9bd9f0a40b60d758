//! The rows of the master problem, and their duals as exact lengths.

use super::pricer::Leg;
use super::stops::{Hop, StopId, StopSet};
use crate::distances::{FAR, Length};
use crate::graph::NodeId;

/// Larger duals are cut down to this, so that no sum of them overflows.
const LARGEST_DUAL: f64 = 1e24;

/// A bound on how many legs of some kind a route has.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Row {
    /// One leaves the stop.
    Leaving(StopId),
    /// One enters the stop.
    Entering(StopId),
    /// At most one passes the node.
    Passing(NodeId),
    /// At least one joins two stops, either way round. This holds only by a branching decision.
    Joining(StopId, StopId),
    /// At least one goes from the first set to the second.
    Across(StopSet, StopSet),
    /// Edmonds's blossom: a set of stops, the *handle*, and an odd number of pairs that each have
    /// one stop in it, the *teeth*. The legs within the handle or a tooth number at most the
    /// handle's size plus half the teeth, rounded down.
    Blossom(StopSet, Vec<Hop>),
    /// Fewer have both ends in the set than it has members, or they would make a subtour.
    Within(StopSet),
}

impl Row {
    /// The least and the greatest count, where the row sets one.
    pub(super) fn limits(&self) -> (Option<u32>, Option<u32>) {
        let at_most = |count: usize| (None, Some(count as u32));
        match self {
            Self::Leaving(_) | Self::Entering(_) => (Some(1), Some(1)),
            Self::Joining(..) | Self::Across(..) => (Some(1), None),
            Self::Passing(_) => at_most(1),
            Self::Blossom(handle, teeth) => at_most(handle.count_ones(..) + teeth.len() / 2),
            Self::Within(set) => at_most(set.count_ones(..) - 1),
        }
    }

    /// Whether it was added only because a solution broke it.
    pub(super) fn is_cut(&self) -> bool {
        !matches!(self, Self::Leaving(_) | Self::Entering(_) | Self::Joining(..))
    }

    #[inline]
    pub(super) fn count(&self, leg: &Leg) -> f64 {
        let joins = |&pair: &Hop| pair == (leg.from, leg.to) || pair == (leg.to, leg.from);
        let goes = |from: &StopSet, to: &StopSet| from.contains(leg.from) & to.contains(leg.to);
        f64::from(match self {
            Self::Leaving(stop) => leg.from == *stop,
            Self::Entering(stop) => leg.to == *stop,
            Self::Passing(node) => return leg.visits(*node) as f64,
            Self::Joining(a, b) => joins(&(*a, *b)),
            Self::Across(from, to) => goes(from, to),
            Self::Blossom(handle, teeth) => goes(handle, handle) || teeth.iter().any(joins),
            Self::Within(set) => goes(set, set),
        })
    }
}

/// Whatever the duals are, a route is at least as long as `objective` plus the *reduced costs* of
/// its legs. That is a leg's length and the penalties of its nodes, less the dual of its hop.
///
/// They are rounded once, and from there on nothing is: bad duals give a weak bound, never a wrong
/// one.
pub(super) struct Duals {
    pub(super) objective: i128,
    /// By source and then target.
    pub(super) hops: Vec<Vec<i128>>,
    /// The negated duals of the nodes' rows.
    pub(super) penalties: Vec<(NodeId, Length)>,
}

pub(super) fn clamped(length: i128) -> Length {
    length.clamp(0, FAR.into()) as Length
}

/// The nearest whole dual that has a sign that `row` allows.
pub(super) fn rounded(row: &Row, dual: f64) -> i128 {
    let dual = dual.clamp(-LARGEST_DUAL, LARGEST_DUAL).round() as i128;
    match row.limits() {
        (None, _) => dual.clamp(-i128::from(FAR), 0),
        (_, None) => dual.max(0),
        _ => dual,
    }
}

impl Duals {
    /// From rows that are all different, with their [`rounded`] duals.
    pub(super) fn new<'a>(stops: usize, rows: impl Iterator<Item = (&'a Row, i128)>) -> Self {
        let (mut objective, mut penalties, mut joins) = (0, Vec::new(), Vec::new());
        let (mut hops, mut entering) = (vec![vec![0; stops]; stops], vec![0; stops]);
        for (row, dual) in rows.filter(|&(_, dual)| dual != 0) {
            let (least, most) = row.limits();
            objective += dual * i128::from(least.or(most).unwrap_or(0));
            let mut add = |sources: &StopSet, targets: &StopSet| {
                let targets: Vec<_> = targets.ones().collect();
                sources.ones().for_each(|at| targets.iter().for_each(|&to| hops[at][to] += dual));
            };
            match *row {
                Row::Leaving(from) => hops[from].iter_mut().for_each(|sum| *sum += dual),
                Row::Entering(to) => entering[to] = dual,
                Row::Passing(node) => penalties.push((node, -dual as Length)),
                Row::Joining(a, b) => joins.push((a, b, dual)),
                Row::Across(ref from, ref to) => add(from, to),
                Row::Within(ref set) => add(set, set),
                Row::Blossom(ref handle, ref teeth) => {
                    add(handle, handle);
                    joins.extend(teeth.iter().map(|&(a, b)| (a, b, dual)));
                }
            }
        }
        for (a, b, dual) in joins {
            (hops[a][b], hops[b][a]) = (hops[a][b] + dual, hops[b][a] + dual);
        }
        for sums in &mut hops {
            sums.iter_mut().zip(&entering).for_each(|(sum, dual)| *sum += dual);
        }
        Self { objective, hops, penalties }
    }
}
