//! The decisions that split a problem, and the parts that wait to be solved.

use std::sync::Arc;

use super::scout::Leg;
use super::stops::{GOAL, StopId, StopSet, Stops, holds, only};
use crate::distances::{FAR, Length};
use crate::frontier::Open;
use crate::graph::NodeId;

/// Dual values as whole lengths. Whatever they are, a route is at least as long as `base` plus,
/// for each of its legs, the leg's length and the duals of its nodes, less the dual of its hop.
pub(super) struct Prices {
    pub(super) base: i128,
    /// By source and then target.
    pub(super) rewards: Vec<Vec<i128>>,
    pub(super) tolls: Vec<(NodeId, Length)>,
}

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

    pub(super) fn allows(self, leg: &Leg) -> bool {
        match self {
            Self::Hop(from, to) => (leg.from == from) == (leg.to == to),
            Self::NoHop(from, to) => (leg.from, leg.to) != (from, to),
            Self::Bar(node, sources) => !(holds(sources, leg.from) && leg.passes(node)),
        }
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
    /// Those that gave the bound.
    pub(super) prices: Option<Arc<Prices>>,
    /// Whether edges have changed since then.
    pub(super) is_outdated: bool,
}

impl Part {
    /// The routes of this part that obey `decision` too.
    pub(super) fn with(&self, decision: Decision) -> Self {
        let decisions = [&self.decisions[..], &[decision]].concat();
        Self { decisions, prices: self.prices.clone(), ..*self }
    }
}

impl Open for Part {
    fn bound(&self) -> i64 {
        self.bound.try_into().unwrap_or(i64::MAX)
    }

    fn estimate(&self) -> f64 {
        self.bound() as f64
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.decisions[..])
    }
}
