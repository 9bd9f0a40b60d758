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
mod route;
#[cfg(test)]
mod tests;

use super::meter::Meter;
use super::problem::{Ending, Monitor, Network};
use crate::distances::Length;
use crate::graph::{Cost, EdgeId, Graph, NodeId, Sum, Values};
use dual::Guides;
pub(crate) use multipliers::Lengths;

/// How many bytes the labels may take, about.
pub(crate) const LABEL_BYTES: usize = 256 << 20;

/// Something that a walk uses up, each time that it passes an edge or a node.
#[derive(Clone, Copy)]
pub(crate) struct Resource<'a> {
    /// None is negative.
    pub(crate) values: Values<'a>,
    pub(crate) limit: Sum,
}

impl Resource<'_> {
    /// What it takes to follow `edge` and enter `head`.
    #[inline]
    fn for_step(&self, edge: EdgeId, head: NodeId) -> Cost {
        (self.values.edge(edge) + self.values.node(head)).unsigned_abs()
    }
}

/// Find a cheapest simple path within limits. A limit on weight is the monitor's cutoff.
#[derive(Clone, Copy)]
pub(crate) struct LimitedRoute<'a> {
    /// Its required edges are ignored.
    pub(crate) network: Network<'a>,
    pub(crate) start: NodeId,
    /// If it is `start`, the path has no edge.
    pub(crate) goal: NodeId,
    pub(crate) resources: &'a [Resource<'a>],
}

/// Offers ever cheaper routes until one is proved cheapest. It declines only when its labels have
/// filled their memory.
pub(crate) fn solve(problem: &LimitedRoute, monitor: &mut dyn Monitor) -> Ending {
    solve_within(&mut { *problem }, problem.resources, monitor, LABEL_BYTES)
}

/// What a walk has still to do. [`Walks`] gives the numbers their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stage(pub(crate) u32);

/// The walks to choose from, limits aside.
pub(crate) trait Walks {
    /// Lower bounds on the length from each state to the end.
    type Guide;

    fn graph(&self) -> &Graph;

    fn is_open(&self, edge: EdgeId) -> bool;

    /// The edge whose values the resources count for `edge`.
    fn origin(&self, edge: EdgeId) -> EdgeId {
        edge
    }

    fn start(&self) -> (NodeId, Stage);

    /// The stage after following `edge` to `head`.
    fn advance(&mut self, stage: Stage, edge: EdgeId, head: NodeId) -> Stage;

    fn is_end(&self, node: NodeId, stage: Stage) -> bool;

    /// Whether a walk that has come to its end is one to offer. If not, the labels start again, and
    /// the stages have to keep them from making that walk.
    fn admits(&mut self, _walk: &[EdgeId]) -> bool {
        true
    }

    /// Looks for a shortest walk. If there is no walk at all, the error is [`Ending::Exhausted`].
    fn survey(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Survey<Self::Guide>, Ending>;

    /// The same, for the lengths of which `old` was the guide in an earlier question.
    fn survey_again(
        &mut self,
        _old: Self::Guide,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Survey<Self::Guide>, Ending> {
        self.survey(lengths, meter)
    }

    /// How many labels take about as long as a survey from nothing.
    fn labels_worth_a_survey(&self) -> usize {
        self.graph().node_count()
    }

    /// No walk from this state to the end is shorter. `None` if there is none.
    fn estimate(&self, guide: &Self::Guide, node: NodeId, stage: Stage) -> Option<Length>;
}

/// What a search for a shortest walk found.
pub(crate) struct Survey<G> {
    /// The shortest that it found.
    pub(crate) walk: Vec<EdgeId>,
    /// No walk is shorter than this.
    pub(crate) least: Length,
    pub(crate) guide: G,
}

/// Like [`solve`], for any kind of walk, with labels that take about `memory` bytes.
pub(crate) fn solve_within(
    walks: &mut impl Walks,
    resources: &[Resource],
    monitor: &mut dyn Monitor,
    memory: usize,
) -> Ending {
    Solver::default().solve(walks, resources, monitor, memory)
}

/// Keeps the guides of one question for the next, which has to be about the same resources.
#[derive(Clone)]
pub(crate) struct Solver<G> {
    guides: Guides<G>,
}

impl<G> Default for Solver<G> {
    fn default() -> Self {
        Self { guides: Vec::new() }
    }
}

impl<G> Solver<G> {
    /// Like [`solve_within`].
    ///
    /// After a small change the old multipliers are nearly as good as any, and their guides are
    /// cheap to repair. So it first tries labels with those, for as long as that is worth it.
    pub(crate) fn solve(
        &mut self,
        walks: &mut impl Walks<Guide = G>,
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
        let (limits, meter) = (&Limits { resources, room }, &mut Meter::new(monitor));
        let (most, guides) = (labels::capacity(memory, resources.len()), &mut self.guides);
        if guides.len() > 1 {
            let few = most.min(walks.labels_worth_a_survey());
            let ended = dual::repair(walks, limits, guides, meter)
                .and_then(|()| labels::search(walks, limits, guides, meter, few));
            if ended != Err(Ending::Declined) {
                return ended.err().unwrap_or(Ending::Exhausted);
            }
        }
        let ended = dual::ascend(walks, limits, guides, meter)
            .and_then(|()| labels::search(walks, limits, guides, meter, most));
        ended.err().unwrap_or(Ending::Exhausted)
    }
}

/// The resources, and how much of each is left at the start.
struct Limits<'a> {
    resources: &'a [Resource<'a>],
    room: Vec<Cost>,
}
