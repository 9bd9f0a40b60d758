//! The nodes of the search tree, and the decisions that make them.

use std::sync::Arc;

use super::pricer::Leg;
use super::rows::Duals;
use super::stops::{StopId, StopSet, Stops};
use crate::distances::{FAR, Length};
use crate::frontier::Open;
use crate::graph::NodeId;

/// Every route answers yes or no.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Question {
    /// Does the second stop come straight after the first?
    Hop(StopId, StopId),
    /// Does a leg join the two stops, either way round? The smaller is first.
    Join(StopId, StopId),
    /// Does the leg from this stop pass the node?
    Passes(StopId, NodeId),
}

/// A question with its answer.
pub(super) type Decision = (Question, bool);

/// How many nodes the leg from one stop is made to pass. Pricing doubles with each, so further such
/// decisions only keep the other legs off their nodes.
const MOST_VIA: usize = 5;

/// Whether a decision bars this leg outright. A join takes a row besides.
pub(super) fn bars(decision: Decision, leg: &Leg) -> bool {
    match decision {
        (Question::Hop(from, to), true) => (leg.from == from) != (leg.to == to),
        (Question::Hop(from, to), false) => leg.hop() == (from, to),
        (Question::Join(a, b), answer) => !answer && [(a, b), (b, a)].contains(&leg.hop()),
        (Question::Passes(from, node), answer) => {
            (leg.from == from) != answer && leg.visits(node) > 0
        }
    }
}

/// What some decisions come to.
pub(super) struct Restrictions {
    /// For each stop, those that may come straight after it.
    pub(super) followers: Vec<StopSet>,
    /// For each stop, the nodes that its leg keeps off.
    pub(super) barred: Vec<Vec<NodeId>>,
    /// For each stop, some of the nodes that its leg passes.
    pub(super) via: Vec<Vec<NodeId>>,
    pub(super) joined: Vec<(StopId, StopId)>,
}

impl Restrictions {
    pub(super) fn new(stops: &Stops, decisions: &[Decision]) -> Self {
        let all = || 0..stops.len();
        let followers = |from| stops.set(all().filter(|&to| stops.allows((from, to))));
        let mut followers: Vec<_> = all().map(followers).collect();
        let (mut barred, mut joined) = (vec![Vec::new(); stops.len()], Vec::new());
        let mut via = barred.clone();
        for &decision in decisions {
            match decision {
                (Question::Hop(from, to), true) => {
                    let only = stops.set(followers[from][to].then_some(to));
                    followers.iter_mut().for_each(|set| set.remove(to));
                    followers[from] = only;
                }
                (Question::Hop(from, to), false) => followers[from].remove(to),
                (Question::Join(a, b), true) => joined.push((a, b)),
                (Question::Join(a, b), false) => {
                    followers[a].remove(b);
                    followers[b].remove(a);
                }
                (Question::Passes(owner, node), answer) => {
                    if answer && via[owner].len() < MOST_VIA {
                        via[owner].push(node);
                    }
                    let others = all().filter(|&from| (from == owner) != answer);
                    others.for_each(|from| barred[from].push(node));
                }
            }
        }
        Self { followers, barred, via, joined }
    }

    pub(super) fn allow(&self, leg: &Leg) -> bool {
        leg.length != FAR
            && self.followers[leg.from][leg.to]
            && self.via[leg.from].iter().all(|&node| leg.visits(node) > 0)
            && self.barred[leg.from].iter().all(|&node| leg.visits(node) == 0)
    }
}

/// The routes that obey some decisions. None is shorter than `bound`.
#[derive(Clone, Default)]
pub(super) struct SearchNode {
    pub(super) bound: Length,
    /// About how much solving it will add to the bound.
    pub(super) gain: f64,
    pub(super) decisions: Vec<Decision>,
    /// Those that gave the bound.
    pub(super) duals: Option<Arc<Duals>>,
    /// Whether edges have changed since then.
    pub(super) is_outdated: bool,
}

impl Open for SearchNode {
    fn bound(&self) -> i64 {
        self.bound.try_into().unwrap_or(i64::MAX)
    }

    fn estimate(&self) -> f64 {
        self.bound as f64 + self.gain
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.decisions[..])
    }
}
