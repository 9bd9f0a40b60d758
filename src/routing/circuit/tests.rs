use fastrand::Rng;

use super::beam::Beam;
use super::pricing::Pricer;
use super::relaxation::Relaxation;
use super::scope::Scope;
use super::*;
use crate::graph::{Cost, Graph, GraphBuilder, NodeId, Weight};
use crate::routing::testing::{Recorder, RouteCase};

fn graph_of(nodes: usize, edges: impl IntoIterator<Item = (usize, usize, Weight)>) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for (tail, head, weight) in edges {
        builder.add_edge(NodeId::new(tail), NodeId::new(head), weight).unwrap();
    }
    builder.build()
}

/// A route through all the nodes of a complete graph, with distances in the plane plus `noise`.
fn scattered(rng: &mut Rng, nodes: usize, side: u64, noise: u64) -> RouteCase {
    let points: Vec<_> = (0..nodes).map(|_| (rng.u64(..side), rng.u64(..side))).collect();
    let distance = |a: (u64, u64), b: (u64, u64)| a.0.abs_diff(b.0) + a.1.abs_diff(b.1);
    let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
    let edges = pairs.map(|(a, b)| (a, b, distance(points[a], points[b]) + rng.u64(..=noise)));
    let (graph, goal) = (graph_of(nodes, edges), rng.usize(..2));
    RouteCase::new(graph, 0, goal, &(goal + 1..nodes).collect::<Vec<_>>())
}

fn add_order(rng: &mut Rng, case: &mut RouteCase, pairs: usize) {
    for _ in 0..pairs {
        let first = rng.usize(..case.visit.len() - 1);
        case.order.push((case.visit[first], case.visit[rng.usize(first + 1..case.visit.len())]));
    }
}

/// A problem that is too large to enumerate, and that often needs branching.
fn mid_size(rng: &mut Rng) -> RouteCase {
    let (nodes, side) = (rng.usize(10..=13), [3, 100, 1 << 30][rng.usize(..3)]);
    let noise = [0, side / 4, 8 * side][rng.usize(..3)];
    let mut case = scattered(rng, nodes, side, noise);
    if rng.bool() {
        let open = rng.u8(3..7);
        case.closed = (0..case.graph.edge_count()).filter(|_| rng.u8(..10) >= open).collect();
        case.visit.truncate(rng.usize(4..=case.visit.len()));
    }
    let pairs = [0, 2, 4, 8][rng.usize(..4)];
    add_order(rng, &mut case, pairs);
    case
}

/// The optimum by dynamic programming over the set of nodes entered and the last of them.
fn held_karp(case: &RouteCase) -> Option<Cost> {
    let nodes = case.graph.node_count();
    let bit = |node: NodeId| 1usize << node.index();
    let wanted: usize = case.visit.iter().map(|&node| bit(node)).sum();
    let mut earlier = vec![0; nodes];
    case.order.iter().for_each(|&(first, second)| earlier[second.index()] |= bit(first));
    let mut costs = vec![None; nodes << nodes];
    costs[bit(case.start) * nodes + case.start.index()] = Some(0);
    let mut routes = Vec::new();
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

/// Solves a problem to the end, and checks the routes and the bound against its best route.
#[track_caller]
fn prove(case: &RouteCase, memory: usize) -> Recorder {
    let mut recorder = Recorder::default();
    assert_eq!(solve_within(&case.problem(), &mut recorder, memory), Ending::Exhausted, "{case:?}");
    for (edges, cost) in &recorder.offers {
        assert_eq!(case.cost_of(edges), Some(*cost), "{case:?}");
    }
    assert!(recorder.bound <= recorder.cutoff, "{case:?}");
    recorder
}

#[test]
fn tiny_problems_agree_with_enumeration() {
    let mut rng = Rng::with_seed(1);
    let mut feasible = 0;
    for _ in 0..10_000 {
        let case = RouteCase::random(&mut rng, 1..=9);
        let best = prove(&case, FRONTIER_BYTES).best();
        assert_eq!(best, case.optimum(), "{case:?}");
        feasible += usize::from(best.is_some());
    }
    assert!(feasible > 2000);
}

#[test]
fn only_routes_below_the_cutoff_are_offered() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let case = RouteCase::random(&mut rng, 2..=9);
        let Some(optimum) = case.optimum() else { continue };
        for cutoff in [0, optimum, optimum + 1, 2 * optimum] {
            let mut recorder = Recorder::below(cutoff);
            assert_eq!(solve(&case.problem(), &mut recorder), Ending::Exhausted);
            case.check(cutoff, &recorder, Ending::Exhausted);
        }
    }
}

#[test]
fn a_stop_at_any_moment_leaves_only_true_claims() {
    let mut rng = Rng::with_seed(3);
    let mut stopped = 0;
    for _ in 0..4000 {
        let case = RouteCase::random(&mut rng, 5..=9);
        let (patience, wants_any) = (rng.usize(..30), rng.bool());
        let mut recorder = Recorder { patience, wants_any, ..Recorder::default() };
        let ending = solve(&case.problem(), &mut recorder);
        assert_ne!(ending, Ending::Declined);
        case.check(Cost::MAX, &recorder, ending);
        stopped += usize::from(ending == Ending::Stopped);
    }
    assert!(stopped > 100);
}

#[test]
fn mid_size_problems_agree_with_held_karp_however_little_memory_there_is() {
    let mut rng = Rng::with_seed(4);
    let mut branched = 0;
    for _ in 0..400 {
        let case = mid_size(&mut rng);
        let recorder = prove(&case, [0, 1000, FRONTIER_BYTES][rng.usize(..3)]);
        assert_eq!(recorder.best(), held_karp(&case), "{case:?}");
        branched += usize::from(recorder.nodes > 1);
    }
    assert!(branched > 20, "{branched}");
}

/// A grid of two-way streets with random waypoints, where legs get in one another's way.
fn streets(rng: &mut Rng, (width, height): (usize, usize), waypoints: usize) -> RouteCase {
    let nodes = width * height;
    let across = (0..nodes).filter(|node| node % width > 0).map(|node| (node - 1, node));
    let streets = across.chain((width..nodes).map(|node| (node - width, node)));
    let streets = streets.map(|(a, b)| (a, b, rng.u64(1..30)));
    let graph = graph_of(nodes, streets.flat_map(|(a, b, cost)| [(a, b, cost), (b, a, cost)]));
    let mut drawn: Vec<_> = (0..nodes).collect();
    rng.shuffle(&mut drawn);
    RouteCase::new(graph, drawn[0], drawn[1], &drawn[2..2 + waypoints])
}

#[test]
fn routes_on_streets_agree_with_enumeration() {
    let mut rng = Rng::with_seed(6);
    let mut branched = 0;
    for _ in 0..150 {
        let (waypoints, pairs) = (rng.usize(3..12), rng.usize(..3));
        let mut case = streets(&mut rng, (5, 5), waypoints);
        add_order(&mut rng, &mut case, pairs);
        let recorder = prove(&case, FRONTIER_BYTES);
        assert_eq!(recorder.best(), case.optimum(), "{case:?}");
        branched += usize::from(recorder.nodes > 1);
    }
    assert!(branched > 10, "{branched}");
}

#[test]
fn a_pass_of_any_width_has_a_true_bound_and_a_wide_one_is_a_proof() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..60 {
        let mut case = scattered(&mut rng, 11, 100, 30);
        add_order(&mut rng, &mut case, 4);
        let instance = Instance::new(&case.problem()).ok().unwrap();
        let (scope, mut relaxation) = (Scope::new(&instance), Relaxation::new(&instance));
        let (mut pricer, limit) = (Pricer::new(&instance), instance.ceiling as f64);
        let (optimum, go_on) = (held_karp(&case).unwrap(), &mut || false);
        // Each round has more rows and other duals than the last, and any of them has to do.
        for _ in 0..8 {
            relaxation.solve(limit, go_on);
            let duals = relaxation.duals(limit);
            let legs = pricer.price(&relaxation, &duals, &scope, (11, f64::INFINITY), go_on);
            let beam = Beam::new(&instance, pricer.proof(), relaxation.rows());
            for width in [1, 20, beam::MAX_WIDTH] {
                let pass = beam.pass(width, instance.units_below(optimum + 1), go_on).unwrap();
                let found = pass.tour.and_then(|(edges, _)| case.cost_of(&edges)) == Some(optimum);
                let is_proof = instance.cost_of(pass.bound) > optimum;
                assert!(found || !is_proof, "{case:?}");
                assert!(is_proof || width < beam::MAX_WIDTH, "{case:?}");
            }
            let cuts = cuts::separate(&instance, &relaxation.support(), go_on);
            cuts.into_iter().for_each(|row| relaxation.add_row(row));
            legs.into_iter().flatten().for_each(|leg| relaxation.add_leg(leg));
        }
    }
}

#[test]
fn no_duals_however_wild_give_a_false_bound() {
    let mut rng = Rng::with_seed(8);
    for _ in 0..200 {
        let case = mid_size(&mut rng);
        let Some(optimum) = held_karp(&case) else { continue };
        let instance = Instance::new(&case.problem()).ok().unwrap();
        let (scope, relaxation) = (Scope::new(&instance), Relaxation::new(&instance));
        let mut pricer = Pricer::new(&instance);
        for size in [1.0, 50.0, 1e9, 1e300, f64::INFINITY, f64::NAN] {
            let duals: Vec<_> =
                relaxation.rows().iter().map(|_| size * (rng.f64() - 0.3)).collect();
            pricer.price(&relaxation, &duals, &scope, (1, 0.0), &mut || false).unwrap();
            assert!(instance.cost_of(pricer.proof().bound_with(0)) <= optimum, "{case:?}");
        }
    }
}

#[test]
fn larger_problems_are_proved_in_few_nodes_and_whatever_the_numbering() {
    let mut rng = Rng::with_seed(9);
    let tours = [0, 300, 8000].map(|noise| scattered(&mut rng, 45, 1000, noise));
    for mut case in tours.into_iter().chain([streets(&mut rng, (20, 20), 25)]) {
        let first = prove(&case, FRONTIER_BYTES);
        rng.shuffle(&mut case.visit);
        assert_eq!(prove(&case, FRONTIER_BYTES).best(), Some(first.cutoff));
        assert!(first.nodes < 300, "{}", first.nodes);
    }
}

#[test]
fn a_problem_out_of_reach_still_gets_a_good_route_and_a_bound() {
    let case = scattered(&mut Rng::with_seed(10), 200, 1000, 100);
    let mut recorder = Recorder { patience: 6000, ..Recorder::default() };
    assert_eq!(solve(&case.problem(), &mut recorder), Ending::Stopped);
    let (edges, cost) = recorder.offers.last().unwrap();
    assert_eq!(case.cost_of(edges), Some(*cost));
    assert!((recorder.bound..recorder.bound * 5 / 4).contains(cost), "{cost} {}", recorder.bound);
}

#[test]
fn huge_weights_are_solved_exactly_or_declined() {
    let mut rng = Rng::with_seed(5);
    let mut solved = 0;
    for _ in 0..3000 {
        let mut case = RouteCase::random(&mut rng, 2..=8);
        let top = Weight::MAX >> [0, 1, 17, 20, 22, 30][rng.usize(..6)];
        for edge in case.graph.edge_ids() {
            case.graph
                .set_weight(edge, [top - rng.u64(..3), rng.u64(..3)][rng.usize(..2)])
                .unwrap();
        }
        let mut recorder = Recorder::default();
        let ending = solve(&case.problem(), &mut recorder);
        case.check(Cost::MAX, &recorder, ending);
        solved += usize::from(ending == Ending::Exhausted && recorder.best() > Some(1 << 32));
    }
    assert!(solved > 100);
}

#[test]
fn a_common_factor_of_the_weights_does_not_count_as_size() {
    let graph = graph_of(3, [(0, 1, Weight::MAX), (1, 2, Weight::MAX), (0, 2, 0)]);
    let best = prove(&RouteCase::new(graph, 0, 2, &[1]), FRONTIER_BYTES).best();
    assert_eq!(best, Some(2 * Cost::from(Weight::MAX)));
}

#[test]
fn too_many_stops_are_declined() {
    let nodes = instance::MAX_STOPS + 1;
    let graph = graph_of(nodes, (0..nodes).map(|node| (node, (node + 1) % nodes, 1)));
    let case = RouteCase::new(graph, 0, 0, &(1..nodes).collect::<Vec<_>>());
    assert_eq!(solve(&case.problem(), &mut Recorder::default()), Ending::Declined);
}

#[test]
fn large_weights_leave_room_for_a_proof_that_there_is_no_route() {
    // A cycle alternates between the sides, which differ in size. It takes every row to show that.
    let (small, nodes) = (30, 61);
    let pairs = (0..small).flat_map(|a| (small..nodes).flat_map(move |b| [(a, b), (b, a)]));
    let graph = graph_of(nodes, pairs.flat_map(|(a, b)| [(a, b, 1), (a, b, 1 << 30)]));
    let case = RouteCase::new(graph, 0, 0, &(1..nodes).collect::<Vec<_>>());
    assert_eq!(prove(&case, FRONTIER_BYTES).best(), None);
}
