//! What the solver needs to know of the walks that it chooses from.

use super::multipliers::Lengths;
use crate::distances::Length;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;

/// What a walk has still to do. [`Walks`] gives the numbers their meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Stage(pub(crate) u32);

/// The walks to choose from, limits aside.
pub(crate) trait Walks {
    /// Lower bounds on the length from each state to the end.
    type Completion;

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
    fn shortest(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending>;

    /// The same, for the lengths of which `old` was the completion bound in an earlier question.
    fn shortest_again(
        &mut self,
        _old: Self::Completion,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending> {
        self.shortest(lengths, meter)
    }

    /// How many labels take about as long as a search from nothing.
    fn labels_worth_a_search(&self) -> usize {
        self.graph().node_count()
    }

    /// No walk from this state to the end is shorter. `None` if there is none.
    fn estimate(&self, completion: &Self::Completion, node: NodeId, stage: Stage)
    -> Option<Length>;
}

/// What a search for a shortest walk found.
pub(crate) struct Shortest<G> {
    /// The shortest that it found.
    pub(crate) walk: Vec<EdgeId>,
    /// No walk is shorter than this.
    pub(crate) least: Length,
    pub(crate) completion: G,
}
