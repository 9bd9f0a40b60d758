//! The constraints of the relaxation. Each bounds how many legs of some kind a tour has.

use super::instance::{Instance, Leg, Stop, Stops, Vertex};

/// The legs from any stop of one set to any stop of another.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Block {
    pub(super) from: Stops,
    pub(super) to: Stops,
}

impl Block {
    pub(super) fn within(set: Stops) -> Self {
        Self { from: set.clone(), to: set }
    }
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
    /// Those in any of these blocks, which share no leg between different stops.
    Blocks(Vec<Block>),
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
        Self { counted: Counted::Blocks(vec![block]), lower: 1, upper: instance.stops as i32 + 1 }
    }

    pub(super) fn counts(&self, leg: &Leg) -> bool {
        match self.counted {
            Counted::Leaving(stop) => leg.from == stop,
            Counted::Entering(stop) => leg.to == stop,
            Counted::Passing(vertex) => leg.passes(vertex),
            Counted::Joining(a, b) => (leg.from, leg.to) == (a, b) || (leg.from, leg.to) == (b, a),
            Counted::Blocks(ref blocks) => {
                blocks.iter().any(|block| block.from.contains(leg.from) & block.to.contains(leg.to))
            }
        }
    }
}
