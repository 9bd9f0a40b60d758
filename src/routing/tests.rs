//! The solvers against enumeration, on graphs that mix two-way and one-way edges.

use fastrand::Rng;

use super::testing::{Case, Recorder, both_ways, follow_versions, graph_of, grid, reached};
use super::{ConnectedProblem, DisjointProblem, Ending, Network, Router, TreeProblem};
use super::{connected, disjoint, forest, girth, round_trip, steiner};
use crate::graph::testing::{change_an_edge, random_mixed_graph};
use crate::graph::{EdgeId, Graph, GraphBuilder, NodeId};

#[test]
fn one_router_stays_right_through_changes_and_their_undoing() {
    let (mut rng, mut router, mut solved) = (Rng::with_seed(1), Router::default(), 0);
    for _ in 0..500 {
        let case = Case::random(random_mixed_graph(&mut rng, 1..=8), &mut rng);
        let (is_mixed, solve) =
            (case.graph.has_two_way_edges(), |case: &Case, it: &mut Recorder| {
                router.solve(&case.problem(), it)
            });
        solved +=
            usize::from(is_mixed) * follow_versions(case, &mut rng, Case::redraw_demands, solve).1;
    }
    assert!(solved > 1000, "{solved}");
}

/// A grid of two-way edges, and the same of pairs of one-way edges.
fn streets(rng: &mut Rng, side: usize) -> [Graph; 2] {
    let (streets, mut links) =
        (grid(rng, side, 1..=99), GraphBuilder::numbered(side * side).unwrap());
    for &(a, b, weight) in &streets {
        links.add_link(NodeId::new(a), NodeId::new(b), weight).unwrap();
    }
    [links.build(), graph_of(side * side, streets.into_iter().flat_map(both_ways))]
}

#[test]
fn two_way_edges_take_no_more_search_than_pairs() {
    let mut rng = Rng::with_seed(2);
    for (side, visit) in [(6, (1..36).collect()), (20, vec![45, 130, 250, 333])] {
        let [ours, pairs] = streets(&mut rng, side).map(|graph| {
            let case = Case::new(graph, 0, 0, &visit);
            let recorder = case.prove(&mut |it| Router::default().solve(&case.problem(), it));
            (recorder.best().unwrap(), recorder.nodes)
        });
        assert_eq!(ours, pairs);
    }
}

#[test]
fn a_lone_waypoint_on_symmetric_streets_takes_few_search_nodes() {
    let mut rng = Rng::with_seed(3);
    for round in 0..40 {
        let case = Case::errand(streets(&mut rng, 12)[round % 2].clone(), 1, &mut rng);
        assert!(case.prove(&mut |it| Router::default().solve(&case.problem(), it)).nodes <= 3);
    }
}

/// Few enough open edges to try every set of them.
fn tiny(rng: &mut Rng) -> Case {
    let mut case = Case::new(random_mixed_graph(rng, 2..=6), 0, 1, &[]);
    let Case { graph, closed, required, .. } = &mut case;
    (0..rng.u8(..4)).for_each(|_| _ = change_an_edge(rng, graph, closed));
    (11..graph.edge_count()).for_each(|edge| _ = closed.set(edge, true));
    let (open, share) = (graph.edge_ids().filter(|it| !closed.contains(it.index())), rng.u8(..3));
    required.extend(open.filter(|_| rng.u8(..10) < share));
    case
}

/// Holds a solver against the cheapest set of edges that `solves`. Returns how it ended, if there
/// is such a set.
fn check(
    case: &Case,
    solves: impl Fn(&[EdgeId]) -> bool,
    solver: impl Fn(Network, &mut Recorder) -> Ending,
) -> Option<Ending> {
    let cost_of = |edges: &[EdgeId]| case.weight_of(edges).filter(|_| solves(edges));
    let count = case.graph.edge_count().min(11);
    let set = |mask| Vec::from_iter((0..count).filter(|e| mask >> e & 1 == 1).map(EdgeId::new));
    let optimum = (0..1 << count).filter_map(|mask: usize| cost_of(&set(mask))).min();
    let (ending, _) = case.check((&cost_of, optimum), &mut |it| solver(case.problem().network, it));
    optimum.map(|_| ending)
}

#[test]
fn disjoint_paths_cost_what_the_cheapest_set_with_no_small_cut_does() {
    let (mut rng, mut solved) = (Rng::with_seed(4), 0);
    for _ in 0..800 {
        let (case, paths, shares_nodes) = (tiny(&mut rng), rng.usize(1..=3), rng.bool());
        let (graph, [source, sink]) = (&case.graph, [0, 1].map(NodeId::new));
        // By Menger's theorem. Each other node is with the source, with the sink, or in the cut.
        let sides = if shares_nodes { 2usize } else { 3 };
        let cut_size = |edges: &[EdgeId], cut: usize| {
            let side = |node: NodeId| match node.index() {
                end @ (0 | 1) => end,
                other => cut / sides.pow(other as u32 - 2) % sides,
            };
            let arcs = edges.iter().flat_map(|&edge| graph.arcs(edge));
            arcs.filter(|&(tail, head)| (side(tail), side(head)) == (0, 1)).count()
                + graph.nodes().filter(|&node| side(node) == 2).count()
        };
        let cuts = sides.pow(graph.node_count() as u32 - 2);
        let ending = check(
            &case,
            |edges| (0..cuts).all(|cut| cut_size(edges, cut) >= paths),
            |network, recorder| {
                let problem = DisjointProblem { network, source, sink, paths, shares_nodes };
                disjoint::solve(&problem, recorder)
            },
        );
        assert_ne!(ending, Some(Ending::Declined));
        solved += usize::from(ending.is_some() && paths > 1);
    }
    assert!(solved > 120, "{solved}");
}

#[test]
fn a_connected_subgraph_or_tree_is_the_cheapest_of_all() {
    let (mut rng, mut solved) = (Rng::with_seed(5), 0);
    for _ in 0..500 {
        let (case, is_tree, share) = (tiny(&mut rng), rng.bool(), rng.u8(..=4));
        let graph = &case.graph;
        let nodes: Vec<_> = graph.nodes().filter(|_| rng.u8(..4) < share).collect();
        let solves = |edges: &[EdgeId]| {
            let ends = edges.iter().flat_map(|&edge| <[_; 2]>::from(graph.ends(edge)));
            let mut held = ends.chain(nodes.iter().copied());
            let Some(first) = held.next() else { return true };
            let reached = reached(graph.undirected(), first, edges);
            held.all(|node| reached.contains(&node)) && !(is_tree && edges.len() >= reached.len())
        };
        let ending = check(&case, solves, |network, recorder| {
            connected::solve(&ConnectedProblem { network, nodes: &nodes, is_tree }, recorder)
        });
        assert_ne!(ending, Some(Ending::Declined));
        solved += usize::from(ending.is_some());
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn a_steiner_tree_is_the_cheapest_set_that_reaches_the_terminals() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..500 {
        let (case, root) = (tiny(&mut rng), NodeId::FIRST);
        let terminals = &Vec::from_iter(case.graph.nodes().filter(|_| rng.bool()));
        let solves =
            |it: &_| terminals.iter().all(|to| reached(&case.graph, root, it).contains(to));
        let solver = |network: Network, it: &mut Recorder| {
            steiner::solve(&TreeProblem { network, root, terminals }, it)
        };
        assert_ne!(check(&case, solves, solver), Some(Ending::Declined));
    }
}

#[test]
fn a_forest_is_the_cheapest_set_that_joins_each_group() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..300 {
        let case = tiny(&mut rng);
        let case = Case { graph: case.graph.undirected().clone(), ..case };
        let (count, groups) = (case.graph.node_count(), rng.usize(1..=3));
        let group = |_| Vec::from([(); 2].map(|()| NodeId::new(rng.usize(..count))));
        let groups = Vec::from_iter((0..groups).map(group));
        let solves =
            |edges: &_| groups.iter().all(|it| reached(&case.graph, it[0], edges).contains(&it[1]));
        let ending = check(&case, solves, |network, it| forest::solve(network, &groups, it));
        assert_ne!(ending, Some(Ending::Declined));
    }
}

#[test]
fn the_cheapest_cycle_anywhere_is_the_cheapest_set_with_an_edge_that_leads_back() {
    let (mut rng, mut solved) = (Rng::with_seed(9), 0);
    for _ in 0..300 {
        let case = Case { required: Vec::new(), ..tiny(&mut rng) };
        let leads_back = |edges: &[EdgeId], edge| {
            let others = Vec::from_iter(edges.iter().copied().filter(|&other| other != edge));
            let mut arcs = case.graph.arcs(edge);
            arcs.any(|(tail, head)| reached(&case.graph, head, &others).contains(&tail))
        };
        let solves = |edges: &[EdgeId]| edges.iter().any(|&edge| leads_back(edges, edge));
        solved +=
            usize::from(check(&case, solves, |network, it| girth::solve(network, it)).is_some());
    }
    assert!(solved > 100, "{solved}");
}

#[test]
fn a_round_trip_has_a_true_bound_which_symmetric_graphs_meet() {
    let (mut rng, ends @ [a, b]) = (Rng::with_seed(6), [0, 1].map(NodeId::new));
    for _ in 0..300 {
        let case = tiny(&mut rng);
        let leads = |from, to, edges: &_| reached(&case.graph, from, edges).contains(&to);
        let solves = |edges: &[EdgeId]| leads(a, b, edges) && leads(b, a, edges);
        check(&case, solves, |network, recorder| round_trip::solve(network, ends, recorder));
    }
    for graph in streets(&mut rng, 12) {
        let network = Network { graph: &graph, closed: &<_>::default(), required: &[] };
        let ending = round_trip::solve(network, [a, NodeId::new(130)], &mut Recorder::new(99));
        assert_eq!(ending, Ending::Exhausted);
    }
}
