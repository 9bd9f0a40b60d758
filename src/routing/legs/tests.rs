use std::sync::Arc;

use fastrand::Rng;

use super::beam::{Beam, WIDTHS};
use super::metric::GRAIN;
use super::node::{Restrictions, SearchNode};
use super::relaxation::Relaxation;
use super::rows::{Duals, rounded};
use super::stops::{MAX_STOPS, Stops};
use super::{FRONTIER_BYTES, LegSolver, Memory};
use crate::graph::testing::{change_an_edge, random_graph};
use crate::graph::{Cost, EdgeId, Graph, NodeId, Weight};
use crate::routing::testing::{Case, Recorder, both_ways, follow_versions, graph_of, grid};
use crate::routing::{Ending, Router};

fn solve(case: &Case, recorder: &mut Recorder) -> Ending {
    LegSolver::default().solve(&case.problem(), recorder)
}

fn prove(case: &Case) -> Recorder {
    case.prove(&mut |recorder| solve(case, recorder))
}

/// A square of streets with weights up to `heaviest`, some of them one-way.
fn town(rng: &mut Rng, side: usize, heaviest: Weight) -> Graph {
    let ways = grid(rng, side, 1..=heaviest).into_iter().flat_map(both_ways);
    graph_of(side * side, ways.filter(|_| rng.u8(..16) > 0))
}

/// A route through all the nodes of a complete graph, with distances in the plane plus `noise`.
fn scattered(rng: &mut Rng, nodes: usize, side: u64, noise: u64) -> Case {
    let points: Vec<_> = (0..nodes).map(|_| (rng.u64(..side), rng.u64(..side))).collect();
    let distance = |a: (u64, u64), b: (u64, u64)| a.0.abs_diff(b.0) + a.1.abs_diff(b.1);
    let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
    let edges = pairs.map(|(a, b)| (a, b, distance(points[a], points[b]) + rng.u64(..=noise)));
    let (graph, goal) = (graph_of(nodes, edges), rng.usize(..2));
    Case::new(graph, 0, goal, &(goal + 1..nodes).collect::<Vec<_>>())
}

fn ordered(mut case: Case, pairs: usize, rng: &mut Rng) -> Case {
    for _ in 0..pairs {
        let first = rng.usize(..case.visit.len() - 1);
        case.order.push((case.visit[first], case.visit[rng.usize(first + 1..case.visit.len())]));
    }
    case
}

/// A problem small enough to enumerate: on any graph, or on streets, where legs clash more.
fn small_case(rng: &mut Rng) -> Case {
    let heaviest = [1, 4, 1000][rng.usize(..3)];
    let graph = if rng.u8(..4) == 0 { town(rng, 4, heaviest) } else { random_graph(rng, 2..=9) };
    let mut case = Case::random(graph, rng);
    redraw(&mut case, rng);
    case
}

/// Any demands but a cycle with no waypoint, which the solver leaves to a shortest path search.
fn redraw(case: &mut Case, rng: &mut Rng) {
    case.redraw_demands(rng);
    while case.start == case.goal && case.visit.is_empty() {
        case.redraw_demands(rng);
    }
}

/// A problem that is too large to enumerate, and that often needs branching.
fn mid_size(rng: &mut Rng) -> Case {
    let (nodes, side) = (rng.usize(10..=13), [3, 100, 1 << 30][rng.usize(..3)]);
    let noise = [0, side / 4, 8 * side][rng.usize(..3)];
    let mut case = scattered(rng, nodes, side, noise);
    if rng.bool() {
        let open = rng.u8(3..7);
        case.closed = (0..case.graph.edge_count()).filter(|_| rng.u8(..10) >= open).collect();
        case.visit.truncate(rng.usize(4..=case.visit.len()));
    }
    ordered(case, [0, 2, 4, 8][rng.usize(..4)], rng)
}

/// The optimum by dynamic programming over the set of nodes entered and the last of them.
fn held_karp(case: &Case) -> Option<Cost> {
    let (nodes, bit) = (case.graph.node_count(), |node: NodeId| 1usize << node.index());
    let wanted: usize = case.visit.iter().map(|&node| bit(node)).sum();
    let (mut earlier, mut costs, mut routes) = (vec![0; nodes], vec![None; nodes << nodes], vec![]);
    case.order.iter().for_each(|&(first, second)| earlier[second.index()] |= bit(first));
    costs[bit(case.start) * nodes + case.start.index()] = Some(0);
    for state in 0..costs.len() {
        let (Some(cost), set) = (costs[state], state / nodes) else { continue };
        let edges = case.graph.out_edges(NodeId::new(state % nodes));
        for (edge, head) in edges.filter(|(edge, _)| !case.closed.contains(edge.index())) {
            let cost: Cost = cost + Cost::from(case.graph.weight(edge));
            if head == case.goal {
                routes.extend((wanted & !set == 0).then_some(cost));
            } else if set & bit(head) == 0 && earlier[head.index()] & !set == 0 {
                let next = &mut costs[(set | bit(head)) * nodes + head.index()];
                *next = Some(next.map_or(cost, |known| cost.min(known)));
            }
        }
    }
    routes.into_iter().min()
}

#[test]
fn the_optimum_is_that_of_enumeration_or_held_karp_however_little_memory_there_is() {
    let (mut rng, mut solvable, mut branched) = (Rng::with_seed(1), 0, [0; 3]);
    for round in 0..4000 {
        let (kind, room) = ((round % 30).min(2), [0, 1000, FRONTIER_BYTES][rng.usize(..3)]);
        let case = match kind {
            0 => mid_size(&mut rng),
            1 => {
                let case = Case::errand(town(&mut rng, 5, 30), rng.usize(3..8), &mut rng);
                ordered(case, rng.usize(..4), &mut rng)
            }
            _ => small_case(&mut rng),
        };
        let optimum = if kind == 0 { held_karp(&case) } else { case.optimum() };
        let solver =
            &mut |it: &mut Recorder| LegSolver::default().solve_within(&case.problem(), it, room);
        let (ending, recorder) = case.check((&|edges| case.cost_of(edges), optimum), solver);
        assert_eq!(ending, Ending::Exhausted, "{case:?}");
        solvable += usize::from(optimum.is_some());
        branched[kind] += usize::from(recorder.nodes > 1);
    }
    assert!(solvable > 1000 && branched.iter().all(|&it| it > 5), "{solvable}, {branched:?}");
}

#[test]
fn one_solver_stays_right_through_changes_cutoffs_and_stops() {
    let (mut rng, mut solver, mut stopped) = (Rng::with_seed(3), LegSolver::default(), 0);
    for _ in 0..400 {
        let solve = |case: &Case, it: &mut Recorder| solver.solve(&case.problem(), it);
        stopped += follow_versions(small_case(&mut rng), &mut rng, redraw, solve).0;
    }
    assert!(stopped > 100, "{stopped} stopped");
}

#[test]
fn no_duals_however_wild_give_a_false_bound_and_a_wide_pass_of_the_beam_is_a_proof() {
    let (mut rng, go_on) = (Rng::with_seed(7), &mut || false);
    for _ in 0..40 {
        let case = ordered(scattered(&mut rng, 11, 100, 30), 4, &mut rng);
        let (problem, optimum) = (case.problem(), held_karp(&case).unwrap() as u64 * GRAIN);
        let memory = LegSolver::default().prepare(
            &problem.network,
            Stops::of(&problem).ok().unwrap(),
            go_on,
        );
        let (Memory { pricer, master, .. }, mut recorder) =
            (&mut memory.unwrap(), Recorder::new(usize::MAX));
        let (all, stops) = (Restrictions::new(&pricer.stops, &[]), pricer.stops.clone());
        let relaxation = &mut Relaxation::new(pricer, master, &mut recorder);
        // Each round has more rows and other duals than the last, and any of them has to do.
        for noise in [0.0, 0.0, 0.0, 0.0, 1e4, 1e6, 1e14, 1e300, f64::INFINITY, f64::NAN] {
            relaxation.master.solve(&stops, (f64::INFINITY, &mut 10), go_on).unwrap();
            let mut upset = |row, dual| rounded(row, dual as f64 + noise * (rng.f64() - 0.3));
            let rows: Vec<_> =
                relaxation.master.duals().map(|(it, dual)| (it, upset(it, dual))).collect();
            let duals = Arc::new(Duals::new(stops.len(), rows.iter().copied()));
            let beam = Beam::new(relaxation.pricer, &duals, rows.into_iter()).unwrap();
            for width in [1, 20, WIDTHS[5]] {
                let pass = beam.pass(width, optimum + GRAIN, go_on).unwrap();
                assert!(pass.bound <= optimum || !pass.tour.is_empty(), "{case:?}");
                assert!(pass.bound > optimum || width < WIDTHS[5] || noise > 1e14, "{case:?}");
            }
            let mut node = SearchNode::default();
            relaxation.price(&mut node, &duals, &all).unwrap();
            assert!(node.bound <= optimum, "{case:?}");
        }
    }
}

#[test]
fn larger_problems_are_proved_in_few_nodes_and_the_same_with_one_more_node() {
    let mut rng = Rng::with_seed(9);
    let tours = [0, 300, 8000].map(|noise| scattered(&mut rng, 45, 1000, noise));
    let streets = graph_of(400, grid(&mut rng, 20, 1..=30).into_iter().flat_map(both_ways));
    for mut case in tours.into_iter().chain([Case::errand(streets, 25, &mut rng)]) {
        let first = prove(&case);
        assert!(first.nodes < 300, "{}", first.nodes);
        // Legs are then no longer single edges, so they are priced by searches.
        let nowhere = case.graph.add_node("nowhere").unwrap();
        case.graph.add_edge(case.start, nowhere, 1).unwrap();
        assert_eq!(prove(&case).best(), Some(first.cutoff));
    }
}

#[test]
fn a_problem_out_of_reach_still_gets_a_good_route_and_a_bound() {
    let case = scattered(&mut Rng::with_seed(10), 200, 1000, 100);
    let (ending, it) =
        case.run(&|it| case.cost_of(it), Recorder::new(6000), &mut |it| solve(&case, it));
    assert!(ending == Ending::Stopped && it.cutoff < it.bound * 5 / 4, "{}", it.cutoff);
}

#[test]
fn huge_weights_are_solved_exactly_or_declined() {
    let (mut rng, mut solved) = (Rng::with_seed(4), 0);
    for _ in 0..900 {
        let (mut case, share) = (small_case(&mut rng), rng.u8(1..5));
        let huge = Weight::MAX >> [0, 1, 12, 17, 20, 22, 24, 30][rng.usize(..8)];
        for edge in case.graph.edge_ids().filter(|_| rng.u8(..4) < share).collect::<Vec<_>>() {
            case.graph.set_weight(edge, huge - rng.u64(..3)).unwrap();
        }
        let (ending, recorder) = case.check_route(&mut |recorder| solve(&case, recorder));
        assert!(ending == Ending::Exhausted || huge > Weight::MAX >> 22, "{case:?}");
        solved += usize::from(ending == Ending::Exhausted && recorder.best() > Some(1 << 32));
    }
    assert!(solved > 100, "{solved} solved");
    // A common factor does not count as size.
    let graph = graph_of(3, [(0, 1, Weight::MAX), (1, 2, Weight::MAX), (0, 2, 0)]);
    assert_eq!(prove(&Case::new(graph, 0, 2, &[1])).best(), Some(2 * Cost::from(Weight::MAX)));
    // A cycle alternates between the sides, which differ in size. It takes every row to show that.
    let pairs = (0..30).flat_map(|a| (30..61).flat_map(move |b| [(a, b, 1), (a, b, 1 << 30)]));
    let case = Case::new(graph_of(61, pairs.flat_map(both_ways)), 0, 0, &Vec::from_iter(1..61));
    assert_eq!(prove(&case).best(), None);
}

/// Like TSPLIB's br17.10, it has an order and many ties. Weights are in millionths.
#[test]
fn one_huge_edge_and_one_weight_with_six_decimals_are_no_cliff() {
    let mut rng = Rng::with_seed(11);
    for _ in 0..5 {
        let mut case = ordered(scattered(&mut rng, 18, 3, 0), 10, &mut rng);
        case.graph = case.graph.with_weights(|edge| case.graph.weight(edge) * 10_000_000);
        let plain = prove(&case);
        case.graph.set_weight(EdgeId::new(5), 100_000_000_000_000).unwrap();
        case.graph.set_weight(EdgeId::new(40), 3_123_457).unwrap();
        let polls = 10 * (usize::MAX - plain.patience).max(1000);
        assert_eq!(solve(&case, &mut Recorder::new(polls)), Ending::Exhausted);
    }
}

#[test]
fn a_dead_end_is_refuted_without_branching() {
    let mut graph = town(&mut Rng::with_seed(5), 20, 100);
    let (corner, end) = (NodeId::new(210), graph.add_node("end").unwrap());
    graph.add_edge(corner, end, 5).unwrap();
    graph.add_edge(end, corner, 5).unwrap();
    let recorder = prove(&Case::new(graph, 21, 378, &[45, 130, end.index(), 300]));
    assert_eq!((recorder.best(), recorder.nodes), (None, 1));
}

#[test]
fn too_many_stops_are_declined_unless_required_edges_chain_them() {
    let nodes = MAX_STOPS + 1;
    let ring = graph_of(nodes, (0..nodes).map(|node| (node, (node + 1) % nodes, 1)));
    let mut case = Case::new(ring, 0, 0, &Vec::from_iter(1..nodes));
    assert_eq!(solve(&case, &mut Recorder::new(usize::MAX)), Ending::Declined);
    case.required = (1..99).map(EdgeId::new).collect();
    assert_eq!(prove(&case).best(), Some(nodes as Cost));
}

#[test]
fn crossing_legs_take_few_nodes_and_kept_leaves_give_the_same_costs_from_fewer() {
    let below_root = |recorder: Recorder| recorder.nodes.saturating_sub(1);
    let (mut rng, mut warm_nodes, mut cold_nodes) = (Rng::with_seed(7), 0, 0);
    for _ in 0..30 {
        let mut case = Case::errand(town(&mut rng, 6, 30), 3, &mut rng);
        case.order = case.visit.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let mut warm = LegSolver::default();
        for _ in 0..20 {
            change_an_edge(&mut rng, &mut case.graph, &mut case.closed);
            let (kept, new) = (case.prove(&mut |it| warm.solve(&case.problem(), it)), prove(&case));
            assert_eq!(kept.best(), new.best(), "{case:?}");
            (warm_nodes, cold_nodes) =
                (warm_nodes + below_root(kept), cold_nodes + below_root(new));
        }
    }
    assert!(warm_nodes * 2 < cold_nodes && cold_nodes < 1500, "{warm_nodes} against {cold_nodes}");
}

#[test]
fn replanning_costs_the_same_and_searches_a_fraction_of_the_nodes() {
    let work = |it: &Router| it.work() + it.legs.kept.as_ref().map_or(0, |kept| kept.pricer.work());
    let mut rng = Rng::with_seed(6);
    for waypoints in [0, 3, 6] {
        let mut case = Case::errand(town(&mut rng, 40, 100), waypoints, &mut rng);
        let (mut warm, mut cold_work, mut closures) = (Router::default(), 0, Vec::new());
        let mut plan = case.prove(&mut |it| warm.solve(&case.problem(), it));
        let first_work = work(&warm);
        for _ in 0..30 {
            match plan.offers.last().filter(|_| closures.is_empty() || rng.u8(..3) > 0) {
                Some((route, _)) => closures.push(route[rng.usize(..route.len())].index()),
                None => _ = closures.swap_remove(rng.usize(..closures.len())),
            }
            case.closed = closures.iter().copied().collect();
            let mut cold = Router::default();
            plan = case.prove(&mut |it| warm.solve(&case.problem(), it));
            assert_eq!(plan.best(), case.prove(&mut |it| cold.solve(&case.problem(), it)).best());
            cold_work += work(&cold);
        }
        let warm_work = work(&warm) - first_work;
        assert!(warm_work * 3 < cold_work, "{warm_work} against {cold_work} for {waypoints}");
    }
}
