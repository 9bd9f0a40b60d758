//! The decisions that split a problem, and the parts that wait to be solved.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::proof::Proof;
use super::scout::Leg;
use super::stops::{GOAL, StopId, StopSet, Stops, holds, only};
use crate::distances::{FAR, Length};
use crate::graph::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Decision {
    /// The second stop comes straight after the first.
    Hop(StopId, StopId),
    NoHop(StopId, StopId),
    /// The legs that leave these stops keep off the node.
    Bar(NodeId, StopSet),
}

/// Two decisions of which every route obeys at least one.
pub(super) type Split = [Decision; 2];

impl Decision {
    pub(super) fn on_hop(from: StopId, to: StopId) -> Split {
        [Self::Hop(from, to), Self::NoHop(from, to)]
    }

    /// A route has `node` on one leg at most, so it obeys one of the two.
    pub(super) fn on_node(node: NodeId, from: StopId) -> Split {
        [Self::Bar(node, !only(from)), Self::Bar(node, only(from))]
    }
}

/// The legs that some decisions leave.
pub(super) struct Rules {
    /// For each stop, those that may come straight after it.
    pub(super) followers: Vec<StopSet>,
    bars: Vec<(NodeId, StopSet)>,
}

impl Rules {
    pub(super) fn new(stops: &Stops, decisions: &[Decision]) -> Self {
        let mut followers: Vec<_> = (0..stops.len()).map(|from| stops.followers(from)).collect();
        followers[GOAL] = 0;
        let mut bars = Vec::new();
        for &decision in decisions {
            match decision {
                Decision::Hop(from, to) => {
                    for (stop, set) in followers.iter_mut().enumerate() {
                        *set &= if stop == from { only(to) } else { !only(to) };
                    }
                }
                Decision::NoHop(from, to) => followers[from] &= !only(to),
                Decision::Bar(node, sources) => bars.push((node, sources)),
            }
        }
        Self { followers, bars }
    }

    /// The nodes that a leg out of `from` keeps off.
    pub(super) fn barred(&self, from: StopId) -> impl Iterator<Item = NodeId> {
        self.bars.iter().filter(move |&&(_, sources)| holds(sources, from)).map(|&(node, _)| node)
    }

    pub(super) fn allow(&self, leg: &Leg) -> bool {
        leg.length != FAR
            && holds(self.followers[leg.from], leg.to)
            && !self.barred(leg.from).any(|node| leg.passes(node))
    }
}

/// The routes that obey some decisions. None is shorter than `bound`.
#[derive(Clone, Default)]
pub(super) struct Part {
    pub(super) bound: Length,
    pub(super) decisions: Vec<Decision>,
    /// Whether the bound is its own rather than its parent's.
    pub(super) tried: bool,
    pub(super) proof: Option<Arc<Proof>>,
}

impl Part {
    /// The routes of this part that obey `decision` too.
    pub(super) fn with(&self, decision: Decision) -> Self {
        Self {
            bound: self.bound,
            decisions: [&self.decisions[..], &[decision]].concat(),
            tried: false,
            proof: self.proof.clone(),
        }
    }
}

/// The unsolved parts. The one with the least bound comes first while there is room; after that
/// the search goes depth first, which adds only one part for each level.
pub(super) struct Frontier {
    /// Among equal bounds the newest comes first, as the nearest to a route.
    queue: BTreeMap<(Length, Reverse<usize>), Part>,
    pushed: usize,
    /// How many more decisions the queue may hold.
    room: usize,
    stack: Vec<Part>,
}

impl Frontier {
    pub(super) fn new(room: usize) -> Self {
        Self { queue: BTreeMap::new(), pushed: 0, room, stack: Vec::new() }
    }

    pub(super) fn push(&mut self, part: Part) {
        let depth = part.decisions.len();
        if depth > self.room || !self.stack.is_empty() {
            self.stack.push(part);
        } else {
            self.room -= depth;
            self.pushed += 1;
            self.queue.insert((part.bound, Reverse(self.pushed)), part);
        }
    }

    pub(super) fn pop(&mut self) -> Option<Part> {
        self.stack.pop().or_else(|| {
            let (_, part) = self.queue.pop_first()?;
            self.room += part.decisions.len();
            Some(part)
        })
    }

    /// The least bound of any part.
    pub(super) fn bound(&self) -> Length {
        let queued = self.queue.values().next();
        self.stack.iter().chain(queued).map(|part| part.bound).min().unwrap_or(FAR)
    }
}
