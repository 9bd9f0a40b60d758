use fastrand::Rng;

use super::{solve, subtrees};
use crate::graph::testing::random_mixed_graph;
use crate::graph::{Cost, EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::persistent::Bits;
use crate::routing::problem::{Ending, Network, TreeProblem};
use crate::routing::testing::Recorder;

struct Case {
    graph: Graph,
    closed: Bits,
    required: Vec<EdgeId>,
    root: NodeId,
    terminals: Vec<NodeId>,
}

impl Case {
    /// The first node is the root, and the next `terminals` are to be reached.
    fn new(graph: Graph, terminals: usize) -> Self {
        let (root, terminals) = (NodeId::FIRST, (1..=terminals).map(NodeId::new).collect());
        Self { graph, closed: Bits::default(), required: Vec::new(), root, terminals }
    }

    fn random(rng: &mut Rng, graph: Graph) -> Self {
        let closed: Bits = (0..graph.edge_count()).filter(|_| rng.u8(..10) == 0).collect();
        let open = graph.edge_ids().filter(|edge| !closed.contains(edge.index()));
        let share = rng.u8(..3);
        let required = open.filter(|_| rng.u8(..12) < share).collect();
        let count = rng.usize(..7);
        let mut node = || NodeId::new(rng.usize(..graph.node_count()));
        let (root, terminals) = (node(), (0..count).map(|_| node()).collect());
        Self { graph, closed, required, root, terminals }
    }

    /// Leaves the optimum as it is, but makes the terminals too many for dynamic programming.
    fn add_free_terminals(&mut self) {
        for number in 0..subtrees::MAX_TERMINALS {
            let node = self.graph.add_node(&format!("free {number}")).unwrap();
            self.graph.add_edge(self.root, node, 0).unwrap();
            self.terminals.push(node);
        }
    }

    /// Solves it, and checks every offer.
    fn run(&self, mut recorder: Recorder) -> (Ending, Recorder) {
        let Self { graph, closed, required, root, terminals } = self;
        let network = Network { graph, closed, required };
        let ending = solve(&TreeProblem { network, root: *root, terminals }, &mut recorder);
        for (edges, cost) in &recorder.offers {
            assert_eq!(self.cost_of(edges), Some(*cost));
        }
        (ending, recorder)
    }

    fn weigh(&self, edges: &[EdgeId]) -> Cost {
        edges.iter().map(|&edge| Cost::from(self.graph.weight(edge))).sum()
    }

    fn cost_of(&self, edges: &[EdgeId]) -> Option<Cost> {
        let chosen: Bits = edges.iter().map(|edge| edge.index()).collect();
        let (mut reached, mut stack) = (Bits::default(), vec![self.root]);
        while let Some(node) = stack.pop() {
            if reached.set(node.index(), true) {
                let used = self.graph.out_edges(node).filter(|arc| chosen.contains(arc.0.index()));
                stack.extend(used.map(|(_, head)| head));
            }
        }
        let solves = chosen.len() == edges.len()
            && chosen.iter().all(|edge| !self.closed.contains(edge))
            && self.required.iter().all(|edge| chosen.contains(edge.index()))
            && self.terminals.iter().all(|node| reached.contains(node.index()));
        solves.then(|| self.weigh(edges))
    }

    fn optimum_of_all_subsets(&self) -> Option<Cost> {
        let subset = |mask: usize| -> Vec<_> {
            self.graph.edge_ids().filter(|edge| mask >> edge.index() & 1 == 1).collect()
        };
        (0..1 << self.graph.edge_count()).filter_map(|mask| self.cost_of(&subset(mask))).min()
    }

    /// `best[set][node]` is the cheapest tree from `node` to a set of terminals.
    fn optimum_by_dreyfus_wagner(&self) -> Option<Cost> {
        const NONE: Cost = Cost::MAX / 4;
        let count = self.graph.node_count();
        let mut best = vec![vec![0; count]];
        for set in 1usize..1 << self.terminals.len() {
            let mut row = vec![NONE; count];
            if set.is_power_of_two() {
                row[self.terminals[set.ilog2() as usize].index()] = 0;
            }
            for part in (1..set).filter(|part| part & set == *part) {
                for (node, cost) in row.iter_mut().enumerate() {
                    *cost = (*cost).min(best[part][node] + best[set ^ part][node]);
                }
            }
            while self.extend_by_an_edge(&mut row) {}
            best.push(row);
        }
        let tree = best[best.len() - 1][self.root.index()];
        (tree < NONE).then(|| tree + self.weigh(&self.required))
    }

    fn extend_by_an_edge(&self, costs: &mut [Cost]) -> bool {
        let mut improved = false;
        for edge in self.graph.edges().filter(|edge| !self.closed.contains(edge.id.index())) {
            let weight = if self.required.contains(&edge.id) { 0 } else { edge.weight };
            for (tail, head) in self.graph.arcs(edge.id) {
                let cost = costs[head.index()] + Cost::from(weight);
                if cost < costs[tail.index()] {
                    (costs[tail.index()], improved) = (cost, true);
                }
            }
        }
        improved
    }

    /// Checks a full run, cutoffs on both sides of the optimum, and an early stop. Returns the
    /// search nodes of the first.
    fn check(&self, optimum: Option<Cost>, rng: &mut Rng) -> usize {
        let cost = optimum.unwrap_or(5);
        let nodes = [Cost::MAX, cost + 1, cost].map(|cutoff| {
            let (ending, recorder) = self.run(Recorder::below(cutoff));
            let wanted = optimum.filter(|&cost| cost < cutoff);
            assert_eq!((ending, recorder.best()), (Ending::Exhausted, wanted));
            assert!(wanted.is_none_or(|cost| recorder.bound <= cost));
            recorder.nodes
        });
        let (patience, wants_any) = (rng.usize(..8), rng.bool());
        let (ending, recorder) = self.run(Recorder { patience, wants_any, ..Recorder::default() });
        assert!(optimum.is_none_or(|cost| recorder.bound <= cost));
        assert!(ending == Ending::Stopped || recorder.best() == optimum);
        nodes[0]
    }
}

fn graph_of(nodes: usize, edges: impl IntoIterator<Item = (usize, usize, Weight)>) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for (tail, head, weight) in edges {
        builder.add_edge(NodeId::new(tail), NodeId::new(head), weight).unwrap();
    }
    builder.build()
}

fn both_ways((a, b, weight): (usize, usize, Weight)) -> [(usize, usize, Weight); 2] {
    [(a, b, weight), (b, a, weight)]
}

/// A random spanning tree and `extra` more two-way edges, with weights from 1 to 10.
fn sparse_graph(rng: &mut Rng, nodes: usize, extra: usize) -> Graph {
    let mut names: Vec<_> = (0..nodes).collect();
    rng.shuffle(&mut names);
    let edges = (1..nodes + extra).map(|step| {
        let later = if step < nodes { step } else { rng.usize(1..nodes) };
        (names[later], names[rng.usize(..later)], rng.u64(1..=10))
    });
    graph_of(nodes, edges.flat_map(both_ways))
}

/// Terminals that can be reached only through shared hubs, as in set cover, where bounds are weak.
fn covering_case(rng: &mut Rng) -> Case {
    let (terminals, hubs) = (rng.usize(5..=8), rng.usize(6..20));
    let mut edges = Vec::new();
    for hub in terminals + 1..=terminals + hubs {
        edges.push((0, hub, rng.u64(10..13)));
        edges.extend(both_ways((hub, rng.usize(1..hub), rng.u64(..15))));
        for _ in 0..3 {
            edges.extend(both_ways((hub, rng.usize(1..=terminals), rng.u64(9..11))));
        }
    }
    Case::new(graph_of(1 + terminals + hubs, edges), terminals)
}

#[test]
fn tiny_multigraphs_agree_with_trying_every_set_of_edges() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..800 {
        let graph = random_mixed_graph(&mut rng, 1..=5);
        if graph.edge_count() <= 10 {
            let case = Case::random(&mut rng, graph);
            case.check(case.optimum_of_all_subsets(), &mut rng);
        }
    }
}

#[test]
fn larger_multigraphs_agree_with_dreyfus_wagner() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let graph = random_mixed_graph(&mut rng, 4..=30);
        let case = Case::random(&mut rng, graph);
        case.check(case.optimum_by_dreyfus_wagner(), &mut rng);
    }
    for _ in 0..40 {
        let case = Case::new(sparse_graph(&mut rng, 150, 400), 7);
        case.check(case.optimum_by_dreyfus_wagner(), &mut rng);
    }
}

#[test]
fn problems_with_weak_bounds_agree_with_dreyfus_wagner_by_both_methods() {
    let mut rng = Rng::with_seed(3);
    let branches = |_: &usize| {
        let mut case = covering_case(&mut rng);
        let optimum = case.optimum_by_dreyfus_wagner();
        assert_eq!(case.check(optimum, &mut rng), 1);
        case.add_free_terminals();
        case.check(optimum, &mut rng) > 1
    };
    let branched = (0..500).filter(branches).count();
    assert!(branched > 50, "only {branched} needed branching");
}

#[test]
fn reaching_every_node_needs_no_branching() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..1000 {
        let graph = random_mixed_graph(&mut rng, 3..=8);
        let terminals = graph.node_count() - 1;
        let case = Case::new(graph, terminals);
        assert_eq!(case.check(case.optimum_by_dreyfus_wagner(), &mut rng), 1);
    }
}

#[test]
fn sparse_random_graphs_take_few_search_nodes() {
    let mut rng = Rng::with_seed(5);
    for (extra, terminals) in [(125, 10), (500, 80), (2000, 5), (2000, 125)] {
        let case = Case::new(sparse_graph(&mut rng, 500, extra), terminals);
        let (ending, recorder) = case.run(Recorder::default());
        assert_eq!(ending, Ending::Exhausted);
        assert!(recorder.best().is_some() && recorder.nodes < 100, "{} nodes", recorder.nodes);
    }
}

#[test]
fn both_methods_agree_on_grids_with_random_weights() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..150 {
        let mut names: Vec<_> = (0..144).collect();
        rng.shuffle(&mut names);
        let pairs = (0..144).flat_map(|at| [(at, at + 12), (at, at + 1)]);
        let pairs = pairs.filter(|&(a, b)| b < 144 && (b == a + 12 || b % 12 != 0));
        let edges = pairs.flat_map(|(a, b)| both_ways((names[a], names[b], rng.u64(5..10))));
        let mut case = Case::new(graph_of(144, edges), 12);
        let few = case.run(Recorder::default()).1;
        case.add_free_terminals();
        assert_eq!((few.nodes, few.best()), (1, case.run(Recorder::default()).1.best()));
    }
}

#[test]
fn a_stopped_search_leaves_a_tree_and_a_bound() {
    let case = Case::new(sparse_graph(&mut Rng::with_seed(6), 1000, 5000), 150);
    let full = case.run(Recorder::default()).1;
    let patience = (usize::MAX - full.patience) / 2;
    let (ending, half) = case.run(Recorder { patience, ..Recorder::default() });
    assert_eq!(ending, Ending::Stopped);
    assert!(half.bound > 0 && half.bound <= full.cutoff && half.best().is_some());
}

#[test]
fn huge_weights_are_summed_exactly_or_declined() {
    let chain = |second| graph_of(3, [(0, 1, Weight::MAX), (1, 2, second)]);
    let most = Cost::from(Weight::MAX);
    let (ending, recorder) = Case::new(chain(Weight::MAX), 2).run(Recorder::default());
    assert_eq!((ending, recorder.best()), (Ending::Exhausted, Some(2 * most)));

    let mut case = Case::new(chain(Weight::MAX - 1), 2);
    assert_eq!(case.run(Recorder::default()).0, Ending::Declined);
    case.terminals.remove(0);
    assert_eq!(case.run(Recorder::default()).1.best(), Some(2 * most - 1));
}
