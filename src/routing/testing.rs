//! What the tests of the solvers share: a monitor that records, random problems, and their optima
//! by enumeration.

use std::ops::RangeInclusive;

use fastrand::Rng;

use super::labelling::Resource;
use super::problem::{Ending, Monitor, Network, RouteProblem, weigh};
use crate::graph::testing::change_an_edge;
use crate::graph::{Column, Cost, EdgeId, Graph, GraphBuilder, NodeId, Sum, Weight};
use crate::persistent::Bits;

/// A tail, a head and a weight.
pub(super) type Triple = (usize, usize, Weight);

pub(super) fn graph_of(nodes: usize, edges: impl IntoIterator<Item = Triple>) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for (tail, head, weight) in edges {
        builder.add_edge(NodeId::new(tail), NodeId::new(head), weight).unwrap();
    }
    builder.build()
}

pub(super) fn both_ways((a, b, weight): Triple) -> [Triple; 2] {
    [(a, b, weight), (b, a, weight)]
}

/// The streets of a square grid, each once.
pub(super) fn grid(rng: &mut Rng, side: usize, weights: RangeInclusive<Weight>) -> Vec<Triple> {
    let across = (0..side * side).filter(|node| node % side > 0).map(|node| (node - 1, node));
    let streets = across.chain((side..side * side).map(|node| (node - side, node)));
    streets.map(|(a, b)| (a, b, rng.u64(weights.clone()))).collect()
}

/// The nodes that `from` reaches along `edges`.
pub(super) fn reached(graph: &Graph, from: NodeId, edges: &[EdgeId]) -> Vec<NodeId> {
    let (mut reached, mut arcs) =
        (vec![from], Vec::from_iter(edges.iter().flat_map(|&it| graph.arcs(it))));
    for done in 0.. {
        let Some(&node) = reached.get(done) else { break };
        for (_, head) in arcs.extract_if(.., |arc| arc.0 == node) {
            reached.extend(Some(head).filter(|head| !reached.contains(head)));
        }
    }
    reached
}

/// A monitor that keeps all that it is told.
#[derive(Default)]
pub(super) struct Recorder {
    pub(super) cutoff: Cost,
    pub(super) offers: Vec<(Vec<EdgeId>, Cost)>,
    /// The highest bound so far.
    pub(super) bound: Cost,
    pub(super) nodes: usize,
    /// How many more times `should_stop` says no.
    pub(super) patience: usize,
    /// Whether to stop at the first solution.
    pub(super) wants_any: bool,
}

impl Recorder {
    /// One that wants every solution, and says no to `should_stop` so many times.
    pub(super) fn new(patience: usize) -> Self {
        Self { cutoff: Cost::MAX, patience, ..Self::default() }
    }

    /// The cost of the best solution offered.
    pub(super) fn best(&self) -> Option<Cost> {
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

/// Runs a solver.
pub(super) type Solver<'a> = &'a mut dyn FnMut(&mut Recorder) -> Ending;

/// What some edges cost, if they are a solution.
pub(super) type Judge<'a> = &'a dyn Fn(&[EdgeId]) -> Option<Cost>;

/// A problem that owns its parts. For a tree, `start` is the root and `visit` the terminals.
#[derive(Clone)]
pub(super) struct Case {
    pub(super) graph: Graph,
    pub(super) closed: Bits,
    pub(super) required: Vec<EdgeId>,
    pub(super) start: NodeId,
    pub(super) goal: NodeId,
    pub(super) visit: Vec<NodeId>,
    pub(super) order: Vec<(NodeId, NodeId)>,
    pub(super) limits: Vec<(Column, Sum)>,
}

impl Case {
    /// A route through the nodes with these indices, with nothing else asked.
    pub(super) fn new(graph: Graph, start: usize, goal: usize, visit: &[usize]) -> Self {
        let (start, goal) = (NodeId::new(start), NodeId::new(goal));
        let visit = visit.iter().copied().map(NodeId::new).collect();
        let (closed, required, order, limits) = Default::default();
        Self { graph, closed, required, start, goal, visit, order, limits }
    }

    /// A route between random nodes through so many others.
    pub(super) fn errand(graph: Graph, waypoints: usize, rng: &mut Rng) -> Self {
        let mut nodes: Vec<_> = (0..graph.node_count()).collect();
        rng.shuffle(&mut nodes);
        Self::new(graph, nodes[0], nodes[1], &nodes[2..2 + waypoints])
    }

    /// A problem that may use every feature but limits.
    pub(super) fn random(graph: Graph, rng: &mut Rng) -> Self {
        let mut case = Self::new(graph, 0, 0, &[]);
        let share = rng.u8(..3);
        case.closed = (0..case.graph.edge_count()).filter(|_| rng.u8(..12) < share).collect();
        case.redraw_demands(rng);
        case
    }

    /// Draws new ends, waypoints, required edges and order.
    pub(super) fn redraw_demands(&mut self, rng: &mut Rng) {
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

    pub(super) fn problem(&self) -> RouteProblem<'_> {
        let Self { graph, closed, required, start, goal, visit, order, .. } = self;
        let network = Network { graph, closed, required };
        RouteProblem { network, start: *start, goal: *goal, visit, order }
    }

    pub(super) fn resources(&self) -> Vec<Resource<'_>> {
        let values = |column| self.graph.known_values(column);
        self.limits
            .iter()
            .map(|&(column, limit)| Resource { values: values(column), limit })
            .collect()
    }

    /// What `edges` cost, if they are open, all different, and hold the required ones.
    pub(super) fn weight_of(&self, edges: &[EdgeId]) -> Option<Cost> {
        let chosen: Bits = edges.iter().map(|edge| edge.index()).collect();
        let fits = chosen.len() == edges.len()
            && chosen.iter().all(|edge| !self.closed.contains(edge))
            && self.required.iter().all(|edge| chosen.contains(edge.index()));
        fits.then(|| weigh(&self.graph, edges))
    }

    /// What `edges` cost, if they are a route in travel order that solves the problem.
    pub(super) fn cost_of(&self, edges: &[EdgeId]) -> Option<Cost> {
        let mut nodes = vec![self.start];
        for &edge in edges {
            nodes.push(self.graph.arcs(edge).find(|arc| nodes.last() == Some(&arc.0))?.1);
        }
        let nodes = &nodes[usize::from(self.start == self.goal)..];
        let held: Bits = nodes.iter().map(|node| node.index()).collect();
        let place = |node| nodes.iter().position(|&other| other == node);
        let fits = |it: &Resource| it.values.sum(nodes.to_vec(), edges.to_vec()) <= it.limit;
        let solves = nodes.last() == Some(&self.goal)
            && held.len() == nodes.len()
            && self.visit.iter().all(|node| held.contains(node.index()))
            && self.order.iter().all(|&(first, second)| place(first) < place(second))
            && self.resources().iter().all(fits);
        self.weight_of(edges).filter(|_| solves)
    }

    /// The least cost of a solution.
    pub(super) fn optimum(&self) -> Option<Cost> {
        self.solutions().into_iter().map(|(_, cost)| cost).min()
    }

    /// Every solution and its cost, found by trying every simple path.
    pub(super) fn solutions(&self) -> Vec<(Vec<EdgeId>, Cost)> {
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

    /// Runs `solver`, and asserts that what it offers are solutions.
    #[track_caller]
    pub(super) fn run(
        &self,
        judge: Judge,
        mut recorder: Recorder,
        solver: Solver,
    ) -> (Ending, Recorder) {
        let ending = solver(&mut recorder);
        for (edges, cost) in &recorder.offers {
            assert_eq!(judge(edges), Some(*cost), "offered {edges:?} for {self:?}");
        }
        (ending, recorder)
    }

    /// Runs `solver` with `recorder`, and asserts that all that it says agrees with `optimum`.
    #[track_caller]
    pub(super) fn hold(
        &self,
        (judge, optimum): (Judge, Option<Cost>),
        recorder: Recorder,
        solver: Solver,
    ) -> (Ending, Recorder) {
        let wanted = optimum.filter(|&cost| cost < recorder.cutoff);
        let (ending, recorder) = self.run(judge, recorder, solver);
        assert!(wanted.is_none_or(|cost| recorder.bound.min(recorder.cutoff) <= cost), "{self:?}");
        assert!(ending != Ending::Exhausted || recorder.best() == wanted, "{self:?}");
        (ending, recorder)
    }

    /// The same with cutoffs on both sides of the optimum, with an early stop, and last with
    /// neither. A solver that decides that last run has to decide those with a cutoff.
    #[track_caller]
    pub(super) fn check(&self, truth: (Judge, Option<Cost>), solver: Solver) -> (Ending, Recorder) {
        let (cost, seed) = (truth.1.unwrap_or(5), self.graph.edge_count());
        let below = |cutoff| Recorder { cutoff, ..Recorder::new(usize::MAX) };
        let endings = [cost, cost + 1].map(|cutoff| self.hold(truth, below(cutoff), solver).0);
        self.hold(truth, Recorder { wants_any: seed % 2 == 0, ..Recorder::new(seed % 17) }, solver);
        let (ending, recorder) = self.hold(truth, below(Cost::MAX), solver);
        assert!(ending != Ending::Exhausted || endings == [ending; 2], "{self:?}");
        (ending, recorder)
    }

    /// [`Self::check`] for a route, against enumeration.
    #[track_caller]
    pub(super) fn check_route(&self, solver: Solver) -> (Ending, Recorder) {
        self.check((&|edges| self.cost_of(edges), self.optimum()), solver)
    }

    /// Runs a route solver to the end.
    #[track_caller]
    pub(super) fn prove(&self, solver: Solver) -> Recorder {
        let (ending, recorder) =
            self.run(&|it| self.cost_of(it), Recorder::new(usize::MAX), solver);
        assert_eq!(ending, Ending::Exhausted, "{self:?}");
        recorder
    }
}

/// Has one `solver` answer twenty versions of `case` in turn, with going back, cutoffs and early
/// stops. `redraw` draws new demands. Returns how many were stopped, and how many had a solution.
pub(super) fn follow_versions(
    case: Case,
    rng: &mut Rng,
    redraw: impl Fn(&mut Case, &mut Rng),
    mut solver: impl FnMut(&Case, &mut Recorder) -> Ending,
) -> (usize, usize) {
    let (mut versions, mut stopped, mut solved) = (vec![case], 0, 0);
    for _ in 0..20 {
        let back = if rng.u8(..8) == 0 { rng.usize(..versions.len()) } else { 0 };
        let mut case = versions[versions.len() - 1 - back].clone();
        (0..rng.u8(..4)).for_each(|_| _ = change_an_edge(rng, &mut case.graph, &mut case.closed));
        case.required.retain(|edge| !case.closed.contains(edge.index()));
        if rng.u8(..4) == 0 {
            redraw(&mut case, rng);
        }
        let (optimum, is_patient) = (case.optimum(), rng.u8(..4) > 0);
        let mut recorder = Recorder::new(if is_patient { usize::MAX } else { rng.usize(..12) });
        let near = optimum.filter(|_| rng.u8(..3) == 0);
        recorder.cutoff = near.map_or(Cost::MAX, |cost| cost + rng.u128(..3));
        recorder.wants_any = !is_patient && rng.bool();
        let truth = (&(|it: &_| case.cost_of(it)) as Judge, optimum);
        let (ending, recorder) = case.hold(truth, recorder, &mut |it| solver(&case, it));
        assert!(ending == Ending::Exhausted || (ending == Ending::Stopped && !is_patient));
        stopped += usize::from(ending == Ending::Stopped);
        solved += usize::from(recorder.best().is_some());
        versions.push(case);
    }
    (stopped, solved)
}

impl std::fmt::Debug for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { graph, closed, required, start, goal, visit, order, limits } = self;
        let edges = graph
            .edges()
            .map(|edge| (edge.tail.index(), edge.head.index(), edge.weight, edge.is_two_way));
        let (edges, closed): (Vec<_>, Vec<_>) = (edges.collect(), closed.iter().collect());
        write!(f, "{start:?} to {goal:?} via {visit:?}, order {order:?}, {limits:?}, ")?;
        write!(f, "required {required:?}, closed {closed:?}, edges {edges:?}")
    }
}
