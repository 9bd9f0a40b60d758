//! Cheapest walks within upper limits on resources.
//!
//! # Terms
//!
//! A *resource* is used up along edges and at nodes, and never regained. A *state* is a node and a
//! *stage*, which stands for what is still to do; a plain route has one stage. A *label* is a walk
//! from the start to a state. It *dominates* another at that state if it costs no more and uses no
//! more of any resource.
//!
//! *Multipliers* turn weight and resources into one length. The shortest length from a state to the
//! end, less the worth of the resources that a label has left, bounds the cost of finishing it.
//! That is Lagrangian relaxation.
//!
//! # Method
//!
//! 1. [`dual`] looks for the multipliers that give the highest bound, by Kelley's cutting planes.
//!    Each trial is a shortest walk, and is offered if it happens to be within the limits. With one
//!    resource this is Handler and Zang's method.
//! 2. If a gap is left, [`labels`] extends labels in the order of their bounds, as A* does. The
//!    distances from several trials all take part in the bound, among them those by weight alone
//!    and by each resource alone. The first label to finish is a cheapest walk.
//!
//! A [`Solver`] keeps the distances of its last trials, and repairs them for the next question.
//!
//! # Why it is right
//!
//! Floating point only chooses the multipliers. Lengths are integers that are rounded down, so bad
//! multipliers give a weak bound, never a wrong one. A walk that returns to a state is dominated by
//! its own beginning, so a route is a simple path.
//!
//! # Cost
//!
//! A trial is one run of Dijkstra's algorithm for a route, and one resource takes about six. The
//! problem is NP-hard, but only labels whose bound is below the optimum are extended. When the
//! labels fill their memory, the solver declines.

mod dual;
mod labels;
mod multipliers;
mod walks;

pub(crate) use multipliers::{Lengths, Resource};
pub(crate) use walks::{Shortest, Stage, Walks};

use super::meter::Meter;
use super::problem::{Ending, Monitor};
use crate::graph::Cost;
use dual::{Completions, Question};

/// How many bytes the labels may take, about.
pub(crate) const LABEL_BYTES: usize = 256 << 20;

/// Keeps the completion bounds of one question for the next, which has to be about the same
/// resources.
#[derive(Clone)]
pub(crate) struct Solver<G> {
    completions: Completions<G>,
}

impl<G> Default for Solver<G> {
    fn default() -> Self {
        Self { completions: Vec::new() }
    }
}

impl<G> Solver<G> {
    /// Offers ever cheaper walks until one is proved cheapest. It declines only when its labels have
    /// filled about `memory` bytes.
    ///
    /// After a small change the old multipliers are nearly as good as any, and their completion
    /// bounds are cheap to repair. So it first tries labels with those, for as long as that is
    /// worth it.
    pub(crate) fn solve(
        &mut self,
        walks: &mut impl Walks<Completion = G>,
        resources: &[Resource],
        monitor: &mut dyn Monitor,
        memory: usize,
    ) -> Ending {
        let start = walks.start().0;
        let room = |resource: &Resource| {
            Cost::try_from(resource.limit.saturating_sub(resource.values.node(start))).ok()
        };
        let Some(room) = resources.iter().map(room).collect::<Option<Vec<_>>>() else {
            return Ending::Exhausted;
        };
        let (most, meter) = (labels::capacity(memory, resources.len()), &mut Meter::new(monitor));
        let (few, completions) = (most.min(walks.labels_worth_a_search()), &mut self.completions);
        let question =
            &mut Question { walks, resources, room, completions, known: vec![], bound: 0 };
        let mut ended = Err(Ending::Declined);
        if question.completions.len() > 1 {
            ended = question.repair(meter).and_then(|()| labels::search(question, meter, few));
        }
        if ended == Err(Ending::Declined) {
            ended = question.ascend(meter).and_then(|()| labels::search(question, meter, most));
        }
        ended.err().unwrap_or(Ending::Exhausted)
    }
}
