//! What the tests of the solvers share: a monitor that records, random problems, and their optima
//! by enumeration.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::problem::{Ending, Monitor, Network, RouteProblem};
use crate::graph::testing::{random_graph, random_mixed_graph};
use crate::graph::{Cost, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// A monitor that keeps all that it is told.
#[derive(Clone, Debug)]
pub(crate) struct Recorder {
    pub(crate) cutoff: Cost,
    pub(crate) offers: Vec<(Vec<EdgeId>, Cost)>,
    /// The highest bound so far.
    pub(crate) bound: Cost,
    pub(crate) nodes: usize,
    /// How many more times `should_stop` says no.
    pub(crate) patience: usize,
    /// Whether to stop at the first solution.
    pub(crate) wants_any: bool,
}

impl Default for Recorder {
    fn default() -> Self {
        Self::below(Cost::MAX)
    }
}

impl Recorder {
    /// One that wants only solutions below `cutoff`.
    pub(crate) fn below(cutoff: Cost) -> Self {
        let patience = usize::MAX;
        Self { cutoff, offers: Vec::new(), bound: 0, nodes: 0, patience, wants_any: false }
    }

    /// The cost of the best solution offered.
    pub(crate) fn best(&self) -> Option<Cost> {
        self.offers.last().map(|&(_, cost)| cost)
    }
}

impl Monitor for Recorder {
    fn cutoff(&self) -> Cost {
        self.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], cost: Cost) {
        assert!(cost < self.cutoff, "offered {cost} at a cutoff of {}", self.cutoff);
        self.cutoff = cost;
        self.offers.push((edges.to_vec(), cost));
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound);
    }

    fn count_node(&mut self) {
        self.nodes += 1;
    }

    fn should_stop(&mut self) -> bool {
        let out_of_patience = self.patience == 0;
        self.patience = self.patience.saturating_sub(1);
        out_of_patience || (self.wants_any && !self.offers.is_empty())
    }

    fn wants_any(&self) -> bool {
        self.wants_any
    }
}

/// A [`RouteProblem`] that owns its parts.
#[derive(Clone)]
pub(crate) struct RouteCase {
    pub(crate) graph: Graph,
    pub(crate) closed: Bits,
    pub(crate) required: Vec<EdgeId>,
    pub(crate) start: NodeId,
    pub(crate) goal: NodeId,
    pub(crate) visit: Vec<NodeId>,
    pub(crate) order: Vec<(NodeId, NodeId)>,
}

impl RouteCase {
    /// A route through the nodes with these indices, with nothing else asked.
    pub(crate) fn new(graph: Graph, start: usize, goal: usize, visit: &[usize]) -> Self {
        let (start, goal) = (NodeId::new(start), NodeId::new(goal));
        let visit = visit.iter().copied().map(NodeId::new).collect();
        Self { graph, closed: Bits::default(), required: vec![], start, goal, visit, order: vec![] }
    }

    /// A problem on a [`random_graph`] that may use every feature.
    pub(crate) fn random(rng: &mut Rng, nodes: RangeInclusive<usize>) -> Self {
        Self::random_on(random_graph(rng, nodes), rng)
    }

    /// The same on a [`random_mixed_graph`].
    pub(crate) fn mixed(rng: &mut Rng, nodes: RangeInclusive<usize>) -> Self {
        Self::random_on(random_mixed_graph(rng, nodes), rng)
    }

    fn random_on(graph: Graph, rng: &mut Rng) -> Self {
        let mut case = Self::new(graph, 0, 0, &[]);
        let share = rng.u8(..3);
        case.closed = (0..case.graph.edge_count()).filter(|_| rng.u8(..12) < share).collect();
        case.redraw_demands(rng);
        case
    }

    /// Draws new ends, waypoints, required edges and order.
    pub(crate) fn redraw_demands(&mut self, rng: &mut Rng) {
        let mut nodes: Vec<_> = self.graph.nodes().collect();
        rng.shuffle(&mut nodes);
        self.start = nodes[0];
        self.goal = if rng.u8(..4) == 0 { nodes[0] } else { nodes[nodes.len() - 1] };
        let most = if rng.bool() { nodes.len() } else { nodes.len() / 2 };
        nodes.truncate(rng.usize(1..=most.max(1)));
        self.required.clear();
        for _ in 0..[0, 0, 0, 1, 1, 2][rng.usize(..6)] {
            let edge = EdgeId::new(rng.usize(..self.graph.edge_count()));
            if !self.closed.contains(edge.index()) && !self.required.contains(&edge) {
                self.required.push(edge);
                nodes.extend(<[NodeId; 2]>::from(self.graph.ends(edge)));
            }
        }
        nodes.retain(|&node| node != self.start && node != self.goal);
        nodes.sort_unstable();
        nodes.dedup();
        rng.shuffle(&mut nodes);
        let pairs = if nodes.len() < 2 { 0 } else { [0, 0, 0, 1, 2, 3][rng.usize(..6)] };
        let pair = |_| [(); 2].map(|()| nodes[rng.usize(..nodes.len())]).into();
        self.order = (0..pairs).map(pair).filter(|(first, second)| first != second).collect();
        self.visit = nodes;
    }

    pub(crate) fn problem(&self) -> RouteProblem<'_> {
        let Self { graph, closed, required, start, goal, visit, order } = self;
        let network = Network { graph, closed, required };
        RouteProblem { network, start: *start, goal: *goal, visit, order }
    }

    /// The nodes that `edges` enter, if they are a simple route from the start along open edges.
    pub(crate) fn entered(&self, edges: &[EdgeId]) -> Option<Vec<NodeId>> {
        let (mut at, mut entered) = (self.start, Vec::new());
        for (place, &edge) in edges.iter().enumerate() {
            let (_, head) = self.graph.arcs(edge).find(|&(tail, _)| tail == at)?;
            let repeats = entered.contains(&head) || (head == self.start && head != self.goal);
            if repeats || edges[..place].contains(&edge) || self.closed.contains(edge.index()) {
                return None;
            }
            entered.push(head);
            at = head;
        }
        Some(entered)
    }

    /// What `edges` cost, if they are a solution in travel order.
    pub(crate) fn cost_of(&self, edges: &[EdgeId]) -> Option<Cost> {
        let entered = self.entered(edges)?;
        let place = |node| entered.iter().position(|&other| other == node);
        let solves = entered.last() == Some(&self.goal)
            && self.visit.iter().all(|node| entered.contains(node))
            && self.required.iter().all(|edge| edges.contains(edge))
            && self.order.iter().all(|&(first, second)| place(first) < place(second));
        solves.then(|| edges.iter().map(|&edge| Cost::from(self.graph.weight(edge))).sum())
    }

    /// The least cost of a solution.
    pub(crate) fn optimum(&self) -> Option<Cost> {
        self.solutions().into_iter().map(|(_, cost)| cost).min()
    }

    /// Every solution and its cost, found by trying every simple path.
    pub(crate) fn solutions(&self) -> Vec<(Vec<EdgeId>, Cost)> {
        let mut found = Vec::new();
        self.extend(self.start, &mut Vec::new(), &mut found);
        found
    }

    fn extend(&self, at: NodeId, path: &mut Vec<EdgeId>, found: &mut Vec<(Vec<EdgeId>, Cost)>) {
        for (edge, head) in self.graph.out_edges(at) {
            let touches = |&used| <[_; 2]>::from(self.graph.ends(used)).contains(&head);
            let fresh = head != at && !path.iter().any(touches);
            path.push(edge);
            if head == self.goal {
                found.extend(self.cost_of(path).map(|cost| (path.clone(), cost)));
            } else if fresh {
                self.extend(head, path, found);
            }
            path.pop();
        }
    }

    /// Asserts that all that a solver said is true, given the `cutoff` that it started from.
    #[track_caller]
    pub(crate) fn check(&self, cutoff: Cost, recorder: &Recorder, ending: Ending) {
        for (edges, cost) in &recorder.offers {
            assert_eq!(self.cost_of(edges), Some(*cost), "offered {edges:?} for {self:?}");
        }
        let wanted = self.optimum().filter(|&cost| cost < cutoff);
        let bound = recorder.bound.min(recorder.cutoff);
        assert!(wanted.is_none_or(|cost| bound <= cost), "bound {bound} for {self:?}");
        if ending == Ending::Exhausted {
            assert_eq!(recorder.best(), wanted, "{self:?}");
        }
    }
}

impl std::fmt::Debug for RouteCase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { graph, closed, required, start, goal, visit, order } = self;
        let edges = graph
            .edges()
            .map(|edge| (edge.tail.index(), edge.head.index(), edge.weight, edge.is_two_way));
        let (edges, closed): (Vec<_>, Vec<_>) = (edges.collect(), closed.iter().collect());
        write!(f, "{start:?} to {goal:?} via {visit:?}, order {order:?}, ")?;
        write!(f, "required {required:?}, closed {closed:?}, edges {edges:?}")
    }
}
