//! The solvers against enumeration, on graphs that mix two-way and one-way edges.

use fastrand::Rng;

use super::testing::{Recorder, RouteCase};
use super::{ConnectedProblem, DisjointProblem, Ending, Network, Router};
use super::{connected, disjoint, round_trip};
use crate::graph::testing::{change_an_edge, random_mixed_graph, town};
use crate::graph::{Cost, EdgeId, Graph, GraphBuilder, NodeId};
use crate::persistent::Bits;

#[test]
fn one_router_stays_right_through_changes_and_their_undoing() {
    let (mut rng, mut router, mut solved) = (Rng::with_seed(1), Router::default(), 0);
    for _ in 0..700 {
        let mut versions = vec![RouteCase::mixed(&mut rng, 1..=8)];
        for _ in 0..10 {
            let back = if rng.u8(..6) == 0 { rng.usize(..versions.len()) } else { 0 };
            let mut case = versions[versions.len() - 1 - back].clone();
            for _ in 0..rng.usize(..3) {
                change_an_edge(&mut rng, &mut case.graph, &mut case.closed);
            }
            case.required.retain(|edge| !case.closed.contains(edge.index()));
            if rng.bool() {
                case.redraw_demands(&mut rng);
            }
            let near = case.optimum().filter(|_| rng.u8(..3) == 0);
            let cutoff = near.map_or(Cost::MAX, |cost| cost + rng.u128(..2));
            let mut recorder = Recorder::below(cutoff);
            assert_eq!(router.solve(&case.problem(), &mut recorder), Ending::Exhausted, "{case:?}");
            case.check(cutoff, &recorder, Ending::Exhausted);
            solved += usize::from(recorder.best().is_some() && case.graph.has_two_way_edges());
            versions.push(case);
        }
    }
    assert!(solved > 1000, "{solved}");
}

/// The streets of a [`town`] as two-way edges, and as pairs of one-way edges of equal weight.
fn streets(rng: &mut Rng, side: usize) -> [Graph; 2] {
    let mut builders = [(); 2].map(|()| GraphBuilder::numbered(side * side).unwrap());
    for edge in town(rng, side).edges().filter(|edge| edge.tail < edge.head) {
        builders[0].add_link(edge.tail, edge.head, edge.weight).unwrap();
        builders[1].add_edge(edge.tail, edge.head, edge.weight).unwrap();
        builders[1].add_edge(edge.head, edge.tail, edge.weight).unwrap();
    }
    builders.map(GraphBuilder::build)
}

#[test]
fn two_way_edges_take_no_more_search_than_pairs() {
    let mut rng = Rng::with_seed(2);
    for (side, visit) in [(6, (1..36).collect()), (20, vec![45, 130, 250, 333])] {
        let [ours, pairs] = streets(&mut rng, side).map(|graph| {
            let (case, mut recorder) = (RouteCase::new(graph, 0, 0, &visit), Recorder::default());
            assert_eq!(Router::default().solve(&case.problem(), &mut recorder), Ending::Exhausted);
            (recorder.best().unwrap(), recorder.nodes)
        });
        assert_eq!(ours, pairs);
    }
}

#[test]
fn a_lone_waypoint_is_solved_on_any_graph_and_without_search_on_symmetric_ones() {
    let mut rng = Rng::with_seed(3);
    for round in 0..2000 {
        let is_symmetric = round % 20 == 0;
        let graph = match is_symmetric {
            true => streets(&mut rng, 4)[round / 20 % 2].clone(),
            false => random_mixed_graph(&mut rng, 3..=9),
        };
        let mut nodes: Vec<_> = (0..graph.node_count()).collect();
        rng.shuffle(&mut nodes);
        let mut case = RouteCase::new(graph, nodes[0], nodes[1], &nodes[2..3]);
        for _ in 0..if is_symmetric { 0 } else { 4 } {
            change_an_edge(&mut rng, &mut case.graph, &mut case.closed);
        }
        let (mut router, mut recorder) = (Router::default(), Recorder::default());
        assert_eq!(router.solve_via(&case.problem(), &mut recorder), Ending::Exhausted);
        case.check(Cost::MAX, &recorder, Ending::Exhausted);
        assert!(!is_symmetric || router.work() + recorder.nodes == 0);
    }
}

/// Few enough edges to try every set of them.
struct Choice {
    graph: Graph,
    closed: Bits,
    required: Vec<EdgeId>,
}

impl Choice {
    fn random(rng: &mut Rng) -> Self {
        let (mut graph, mut closed) = (random_mixed_graph(rng, 2..=6), Bits::default());
        (0..rng.u8(..4)).for_each(|_| _ = change_an_edge(rng, &mut graph, &mut closed));
        (11..graph.edge_count()).for_each(|edge| _ = closed.set(edge, true));
        let (open, share) =
            (graph.edge_ids().filter(|it| !closed.contains(it.index())), rng.u8(..3));
        Self { required: open.filter(|_| rng.u8(..10) < share).collect(), graph, closed }
    }

    /// The nodes that `from` reaches along `edges` of `graph`.
    fn reached(graph: &Graph, from: NodeId, edges: &[EdgeId]) -> Vec<NodeId> {
        let mut reached = vec![from];
        let arcs = || edges.iter().flat_map(|&edge| graph.arcs(edge));
        while let Some(arc) = arcs().find(|it| reached.contains(&it.0) && !reached.contains(&it.1))
        {
            reached.push(arc.1);
        }
        reached
    }

    /// Holds a solver against the cheapest set of edges that `solves`. Returns how it ended, if
    /// there is such a set.
    fn check(
        &self,
        solves: impl Fn(&[EdgeId]) -> bool,
        solver: impl Fn(Network, &mut Recorder) -> Ending,
    ) -> Option<Ending> {
        let Self { graph, closed, required } = self;
        let cost_of = |edges: &[EdgeId]| {
            let fits = edges.iter().all(|edge| !closed.contains(edge.index()))
                && required.iter().all(|edge| edges.contains(edge));
            let weights = edges.iter().map(|&edge| Cost::from(graph.weight(edge)));
            (fits && solves(edges)).then(|| weights.sum::<Cost>())
        };
        let count = graph.edge_count().min(11);
        let set = |mask| Vec::from_iter((0..count).filter(|e| mask >> e & 1 == 1).map(EdgeId::new));
        let optimum = (0..1 << count).filter_map(|mask: usize| cost_of(&set(mask))).min();
        let cutoffs = [Cost::MAX, optimum.unwrap_or(5) + 1, optimum.unwrap_or(5)];
        let [ending, ..] = cutoffs.map(|cutoff| {
            let mut recorder = Recorder::below(cutoff);
            let ending = solver(Network { graph, closed, required }, &mut recorder);
            assert!(recorder.offers.iter().all(|(edges, cost)| cost_of(edges) == Some(*cost)));
            let wanted = optimum.filter(|&cost| cost < cutoff);
            assert!(wanted.is_none_or(|cost| recorder.bound.min(recorder.cutoff) <= cost));
            assert!(ending == Ending::Declined || recorder.best() == wanted);
            ending
        });
        optimum.map(|_| ending)
    }
}

#[test]
fn disjoint_paths_cost_what_the_cheapest_set_with_no_small_cut_does() {
    let (mut rng, mut solved) = (Rng::with_seed(4), 0);
    for _ in 0..800 {
        let (choice, paths, shares_nodes) =
            (Choice::random(&mut rng), rng.usize(1..=3), rng.bool());
        let (graph, [source, sink]) = (&choice.graph, [0, 1].map(NodeId::new));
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
        let ending = choice.check(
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
        let (choice, is_tree, share) = (Choice::random(&mut rng), rng.bool(), rng.u8(..=4));
        let graph = &choice.graph;
        let nodes: Vec<_> = graph.nodes().filter(|_| rng.u8(..4) < share).collect();
        let solves = |edges: &[EdgeId]| {
            let ends = edges.iter().flat_map(|&edge| <[_; 2]>::from(graph.ends(edge)));
            let mut held = ends.chain(nodes.iter().copied());
            let Some(first) = held.next() else { return true };
            let reached = Choice::reached(graph.undirected(), first, edges);
            held.all(|node| reached.contains(&node)) && !(is_tree && edges.len() >= reached.len())
        };
        let ending = choice.check(solves, |network, recorder| {
            connected::solve(&ConnectedProblem { network, nodes: &nodes, is_tree }, recorder)
        });
        assert_ne!(ending, Some(Ending::Declined));
        solved += usize::from(ending.is_some());
    }
    assert!(solved > 300, "{solved}");
}

#[test]
fn a_round_trip_has_a_true_bound_which_symmetric_graphs_meet() {
    let (mut rng, ends @ [a, b]) = (Rng::with_seed(6), [0, 1].map(NodeId::new));
    for _ in 0..300 {
        let choice = Choice::random(&mut rng);
        let leads = |from, to, edges: &_| Choice::reached(&choice.graph, from, edges).contains(&to);
        let solves = |edges: &[EdgeId]| leads(a, b, edges) && leads(b, a, edges);
        choice.check(solves, |network, recorder| round_trip::solve(network, ends, recorder));
    }
    for graph in streets(&mut rng, 12) {
        let network = Network { graph: &graph, closed: &Bits::default(), required: &[] };
        let ending = round_trip::solve(network, [a, NodeId::new(130)], &mut Recorder::default());
        assert_eq!(ending, Ending::Exhausted);
    }
}
