use fastrand::Rng;

use super::{solve, subtrees};
use crate::graph::testing::random_mixed_graph;
use crate::graph::{Cost, EdgeId, Graph, Weight};
use crate::routing::problem::{Ending, TreeProblem, weigh};
use crate::routing::testing::{Case, Recorder, both_ways, graph_of, grid, reached};

/// The first node is the root, and the next `terminals` are to be reached.
fn tree(graph: Graph, terminals: usize) -> Case {
    Case::new(graph, 0, 0, &Vec::from_iter(1..=terminals))
}

/// Leaves the optimum as it is, but makes the terminals too many for dynamic programming.
fn add_free_terminals(case: &mut Case) {
    for number in 0..subtrees::MAX_TERMINALS {
        let node = case.graph.add_node(&format!("free {number}")).unwrap();
        case.graph.add_edge(case.start, node, 0).unwrap();
        case.visit.push(node);
    }
}

fn cost_of(case: &Case, edges: &[EdgeId]) -> Option<Cost> {
    let reached = reached(&case.graph, case.start, edges);
    case.weight_of(edges).filter(|_| case.visit.iter().all(|node| reached.contains(node)))
}

fn solver(case: &Case) -> impl FnMut(&mut Recorder) -> Ending {
    let (network, root) = (case.problem().network, case.start);
    move |recorder| solve(&TreeProblem { network, root, terminals: &case.visit }, recorder)
}

fn run(case: &Case, patience: usize) -> (Ending, Recorder) {
    case.run(&|edges| cost_of(case, edges), Recorder::new(patience), &mut solver(case))
}

/// Returns the search nodes of a full run.
fn check(case: &Case, optimum: Option<Cost>) -> usize {
    let (ending, recorder) = case.check((&|it| cost_of(case, it), optimum), &mut solver(case));
    assert_eq!(ending, Ending::Exhausted);
    recorder.nodes
}

/// `best[set][node]` is the cheapest tree from `node` to a set of terminals.
fn dreyfus_wagner(Case { graph, closed, required, start, visit, .. }: &Case) -> Option<Cost> {
    const NONE: Cost = Cost::MAX / 4;
    let mut best = vec![vec![0; graph.node_count()]];
    for set in 1usize..1 << visit.len() {
        let (mut costs, mut last) = (vec![NONE; graph.node_count()], Vec::new());
        if set.is_power_of_two() {
            costs[visit[set.ilog2() as usize].index()] = 0;
        }
        for part in (1..set).filter(|part| part & set == *part) {
            for (node, cost) in costs.iter_mut().enumerate() {
                *cost = (*cost).min(best[part][node] + best[set ^ part][node]);
            }
        }
        while std::mem::replace(&mut last, costs.clone()) != costs {
            for edge in graph.edge_ids().filter(|edge| !closed.contains(edge.index())) {
                let weight = if required.contains(&edge) { 0 } else { graph.weight(edge).into() };
                for (tail, head) in graph.arcs(edge) {
                    costs[tail.index()] = costs[tail.index()].min(costs[head.index()] + weight);
                }
            }
        }
        best.push(costs);
    }
    let tree = best[best.len() - 1][start.index()];
    (tree < NONE).then(|| tree + weigh(graph, required))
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
    tree(graph_of(1 + terminals + hubs, edges), terminals)
}

#[test]
fn larger_multigraphs_agree_with_dreyfus_wagner() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let graph = random_mixed_graph(&mut rng, 4..=30);
        let mut case = Case::random(graph, &mut rng);
        case.visit.truncate(rng.usize(..7));
        check(&case, dreyfus_wagner(&case));
    }
    for _ in 0..40 {
        let case = tree(sparse_graph(&mut rng, 150, 400), 7);
        check(&case, dreyfus_wagner(&case));
    }
}

#[test]
fn problems_with_weak_bounds_agree_with_dreyfus_wagner_by_both_methods() {
    let mut rng = Rng::with_seed(3);
    let branches = |_: &usize| {
        let mut case = covering_case(&mut rng);
        let optimum = dreyfus_wagner(&case);
        assert_eq!(check(&case, optimum), 1);
        add_free_terminals(&mut case);
        check(&case, optimum) > 1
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
        let case = tree(graph, terminals);
        assert_eq!(check(&case, dreyfus_wagner(&case)), 1);
    }
}

#[test]
fn sparse_random_graphs_take_few_search_nodes() {
    let mut rng = Rng::with_seed(5);
    for (extra, terminals) in [(125, 10), (500, 80), (2000, 5), (2000, 125)] {
        let case = tree(sparse_graph(&mut rng, 500, extra), terminals);
        let (ending, recorder) = run(&case, usize::MAX);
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
        let streets = grid(&mut rng, 12, 5..=9).into_iter();
        let edges = streets.flat_map(|(a, b, weight)| both_ways((names[a], names[b], weight)));
        let mut case = tree(graph_of(144, edges), 12);
        let few = run(&case, usize::MAX).1;
        add_free_terminals(&mut case);
        assert_eq!((few.nodes, few.best()), (1, run(&case, usize::MAX).1.best()));
    }
}

#[test]
fn a_stopped_search_leaves_a_tree_and_a_bound() {
    let case = tree(sparse_graph(&mut Rng::with_seed(6), 1000, 5000), 150);
    let full = run(&case, usize::MAX).1;
    let patience = (usize::MAX - full.patience) / 2;
    let (ending, half) = run(&case, patience);
    assert_eq!(ending, Ending::Stopped);
    assert!(half.bound > 0 && half.bound <= full.cutoff && half.best().is_some());
}

#[test]
fn huge_weights_are_summed_exactly_or_declined() {
    let chain = |second| graph_of(3, [(0, 1, Weight::MAX), (1, 2, second)]);
    let most = Cost::from(Weight::MAX);
    let (ending, recorder) = run(&tree(chain(Weight::MAX), 2), usize::MAX);
    assert_eq!((ending, recorder.best()), (Ending::Exhausted, Some(2 * most)));

    let mut case = tree(chain(Weight::MAX - 1), 2);
    assert_eq!(run(&case, usize::MAX).0, Ending::Declined);
    case.visit.remove(0);
    assert_eq!(run(&case, usize::MAX).1.best(), Some(2 * most - 1));
}
