//! What the solvers are asked, and how they answer.

use crate::graph::{Cost, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// The edges to choose from, and what every answer has to contain.
#[derive(Clone, Copy)]
pub(crate) struct Network<'a> {
    pub(crate) graph: &'a Graph,
    /// Edges that may not be used, by index. A closed node has all its edges here.
    pub(crate) closed: &'a Bits,
    /// Edges that have to be used. None is closed.
    pub(crate) required: &'a [EdgeId],
}

/// Find a cheapest simple path or cycle through given nodes.
#[derive(Clone, Copy)]
pub(crate) struct RouteProblem<'a> {
    pub(crate) network: Network<'a>,
    pub(crate) start: NodeId,
    /// Where the route ends. If that is `start`, it is a cycle of at least one edge.
    pub(crate) goal: NodeId,
    /// Nodes to visit, without repeats. They exclude `start` and `goal`, and include the other
    /// ends of required edges and the nodes of `order`.
    pub(crate) visit: &'a [NodeId],
    /// Pairs of nodes of `visit` of which the first comes earlier on the route. They may
    /// contradict one another.
    pub(crate) order: &'a [(NodeId, NodeId)],
}

/// Find a cheapest set of edges in which `root` reaches every terminal.
#[derive(Clone, Copy)]
pub(crate) struct TreeProblem<'a> {
    /// Required edges are paid for whether or not the root reaches them.
    pub(crate) network: Network<'a>,
    pub(crate) root: NodeId,
    pub(crate) terminals: &'a [NodeId],
}

/// The caller's side of a running solver.
pub(crate) trait Monitor {
    /// Only solutions that cost less than this are wanted. It never rises, and is `Cost::MAX`
    /// while any solution will do.
    fn cutoff(&self) -> Cost;

    /// Takes a solution below the cutoff, required edges included; a route is in travel order.
    /// The cutoff is at most `cost` afterwards.
    fn offer(&mut self, edges: &[EdgeId], cost: Cost);

    /// Takes a proof that no solution below the cutoff costs less than `bound`.
    fn raise_bound(&mut self, bound: Cost);

    /// Counts one node of the solver's own search tree.
    fn count_node(&mut self);

    /// Whether to give up. It is cheap, and solvers ask at least every few milliseconds.
    fn should_stop(&mut self) -> bool;

    /// Whether the caller will stop at the first solution, whatever it costs.
    fn wants_any(&self) -> bool;
}

/// How a solver ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Ending {
    /// No solution costs less than the final cutoff.
    Exhausted,
    /// The monitor stopped it.
    Stopped,
    /// The problem is beyond this solver. What it offered and proved so far stands.
    Declined,
}
