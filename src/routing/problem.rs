//! What the solvers are asked, and how they answer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::graph::{Cost, EdgeId, Graph, NodeId, Weight};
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
    /// Where the route ends. If that is `start`, it is a cycle of at least one edge, which takes
    /// no edge twice.
    pub(crate) goal: NodeId,
    /// Nodes to visit, without repeats. They exclude `start` and `goal`, and include the other
    /// ends of required edges and the nodes of `order`.
    pub(crate) visit: &'a [NodeId],
    /// Pairs of nodes of `visit` of which the first comes earlier on the route. They may
    /// contradict one another.
    pub(crate) order: &'a [(NodeId, NodeId)],
}

impl RouteProblem<'_> {
    /// Whether a simple route between the ends meets the other demands.
    pub(super) fn is_met_by(&self, route: &[EdgeId]) -> bool {
        let mut at = self.start;
        let entered = route.iter().map(|&edge| {
            at = self.network.graph.other_end(edge, at);
            at
        });
        let places: FxHashMap<_, _> = entered.zip(0..).collect();
        self.visit.iter().all(|node| places.contains_key(node))
            && self.order.iter().all(|(first, second)| places.get(first) < places.get(second))
            && (self.network.required.is_empty() || {
                let taken: FxHashSet<_> = route.iter().collect();
                self.network.required.iter().all(|edge| taken.contains(edge))
            })
    }
}

/// Find a cheapest set of edges in which `root` reaches every terminal.
#[derive(Clone, Copy)]
pub(crate) struct TreeProblem<'a> {
    /// Required edges are paid for whether or not the root reaches them.
    pub(crate) network: Network<'a>,
    pub(crate) root: NodeId,
    pub(crate) terminals: &'a [NodeId],
}

/// Find a cheapest connected subgraph, directions aside, that holds given nodes.
#[derive(Clone, Copy)]
pub(crate) struct ConnectedProblem<'a> {
    pub(crate) network: Network<'a>,
    pub(crate) nodes: &'a [NodeId],
    /// Whether it may have no cycle.
    pub(crate) is_tree: bool,
}

/// Find a cheapest set of edges that holds so many paths that share no edge.
#[derive(Clone, Copy)]
pub(crate) struct DisjointProblem<'a> {
    /// Required edges are paid for whether or not a path takes them.
    pub(crate) network: Network<'a>,
    pub(crate) source: NodeId,
    /// Another node.
    pub(crate) sink: NodeId,
    pub(crate) paths: usize,
    /// Whether the paths may share an inner node.
    pub(crate) shares_nodes: bool,
}

/// What edges add to the cost of a solution that has the required ones in any case.
pub(super) struct Extras<'a> {
    pub(super) network: Network<'a>,
    /// In order, without repeats.
    pub(super) required: Vec<EdgeId>,
    /// What those cost.
    pub(super) paid: Cost,
}

impl<'a> Extras<'a> {
    pub(super) fn new(network: Network<'a>) -> Self {
        let mut required = network.required.to_vec();
        required.sort_unstable();
        required.dedup();
        Self { network, paid: weigh(network.graph, &required), required }
    }

    /// `None` if `edge` is closed.
    #[inline]
    pub(super) fn of(&self, edge: EdgeId) -> Option<Weight> {
        let Network { graph, closed, .. } = self.network;
        let weight = || self.required.binary_search(&edge).map_or(graph.weight(edge), |_| 0);
        (!closed.contains(edge.index())).then(weight)
    }

    /// Offers `edges` together with the required ones, if they cost less than the cutoff.
    pub(super) fn offer(&self, edges: impl IntoIterator<Item = EdgeId>, monitor: &mut dyn Monitor) {
        let mut edges: Vec<_> = edges.into_iter().chain(self.required.iter().copied()).collect();
        edges.sort_unstable();
        edges.dedup();
        offer_if_wanted(self.network.graph, &edges, monitor);
    }
}

pub(super) fn weigh<'a>(graph: &Graph, edges: impl IntoIterator<Item = &'a EdgeId>) -> Cost {
    edges.into_iter().map(|&edge| Cost::from(graph.weight(edge))).sum()
}

/// Offers a solution if it weighs less than the cutoff.
pub(super) fn offer_if_wanted(graph: &Graph, edges: &[EdgeId], monitor: &mut dyn Monitor) {
    let cost = weigh(graph, edges);
    if cost < monitor.cutoff() {
        monitor.offer(edges, cost);
    }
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

/// The monitor of a solver that works on a restated problem.
pub(super) struct Relay<'a> {
    pub(super) outer: &'a mut dyn Monitor,
    /// That of the original problem.
    pub(super) graph: &'a Graph,
    /// Turns a solution into one of the original problem that costs at least `surplus` less.
    pub(super) restate: &'a dyn Fn(&[EdgeId]) -> Vec<EdgeId>,
    pub(super) surplus: Cost,
    /// Whether the solver's bounds hold for all that is left of the original problem.
    pub(super) passes_bounds: bool,
}

impl<'a> Relay<'a> {
    pub(super) fn new(
        outer: &'a mut dyn Monitor,
        graph: &'a Graph,
        restate: &'a dyn Fn(&[EdgeId]) -> Vec<EdgeId>,
    ) -> Self {
        Self { outer, graph, restate, surplus: 0, passes_bounds: true }
    }
}

impl Monitor for Relay<'_> {
    fn cutoff(&self) -> Cost {
        self.outer.cutoff().saturating_add(self.surplus)
    }

    fn offer(&mut self, edges: &[EdgeId], _: Cost) {
        offer_if_wanted(self.graph, &(self.restate)(edges), self.outer);
    }

    fn raise_bound(&mut self, bound: Cost) {
        if self.passes_bounds {
            self.outer.raise_bound(bound.saturating_sub(self.surplus));
        }
    }

    fn count_node(&mut self) {
        self.outer.count_node();
    }

    fn should_stop(&mut self) -> bool {
        self.outer.should_stop()
    }

    fn wants_any(&self) -> bool {
        self.outer.wants_any()
    }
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

/// The greatest common divisor. Counting weights in it lets the solvers round their bounds up.
pub(crate) fn gcd(mut a: Weight, mut b: Weight) -> Weight {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The greatest common divisor of `weights`, or 1 if all are zero.
pub(crate) fn common_unit(mut weights: impl Iterator<Item = Weight>) -> Weight {
    let divide = |unit, weight| Some(gcd(weight, unit)).filter(|&unit| unit != 1);
    weights.try_fold(0, divide).map_or(1, |unit| unit.max(1))
}
