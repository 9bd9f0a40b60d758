//! The constraints of the relaxation. Each bounds how many legs of some kind a tour has.

use super::instance::{Instance, Leg, Stop, Stops, Vertex};

/// The legs from any stop of one set to any stop of another.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Block {
    pub(super) from: Stops,
    pub(super) to: Stops,
}

/// Which legs a row counts.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Counted {
    Leaving(Stop),
    Entering(Stop),
    /// Those that pass an optional vertex.
    Passing(Vertex),
    /// Those between two stops, either way round. Only branching makes this row bind.
    Joining(Stop, Stop),
    /// Those with both ends in a set. There are fewer than it has members.
    Within(Stops),
    /// Those of a block. There is at least one.
    Across(Block),
    /// Those with both ends in a set, and those that join any of some pairs that it splits.
    Blossom(Stops, Vec<(Stop, Stop)>),
}

/// A constraint `lower <= count <= upper`.
///
/// The simplex method needs two finite bounds, so a side that does not matter gets a bound that no
/// solution reaches.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Row {
    pub(super) counted: Counted,
    pub(super) lower: i32,
    pub(super) upper: i32,
}

impl Row {
    pub(super) fn exactly_one(counted: Counted) -> Self {
        Self { counted, lower: 1, upper: 1 }
    }

    pub(super) fn at_most(counted: Counted, upper: usize) -> Self {
        Self { counted, lower: -1, upper: upper as i32 }
    }

    pub(super) fn at_least_one(block: Block, instance: &Instance) -> Self {
        Self { counted: Counted::Across(block), lower: 1, upper: instance.stops as i32 + 1 }
    }

    pub(super) fn counts(&self, leg: &Leg) -> bool {
        let joins = |&pair: &(Stop, Stop)| pair == (leg.from, leg.to) || pair == (leg.to, leg.from);
        let goes = |from: &Stops, to: &Stops| from.contains(leg.from) & to.contains(leg.to);
        match &self.counted {
            Counted::Leaving(stop) => leg.from == *stop,
            Counted::Entering(stop) => leg.to == *stop,
            Counted::Passing(vertex) => leg.passes(*vertex),
            Counted::Joining(a, b) => joins(&(*a, *b)),
            Counted::Within(set) => goes(set, set),
            Counted::Across(block) => goes(&block.from, &block.to),
            Counted::Blossom(handle, teeth) => goes(handle, handle) || teeth.iter().any(joins),
        }
    }
}
