use fastrand::Rng;

use super::LegSolver;
use crate::graph::testing::change_an_edge;
use crate::graph::{Cost, EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::routing::problem::Ending;
use crate::routing::testing::{Recorder, RouteCase};
use crate::routing::{Router, circuit};

/// Solves to the end.
fn solve(solver: &mut LegSolver, case: &RouteCase) -> Recorder {
    let mut recorder = Recorder::default();
    assert_eq!(solver.solve(&case.problem(), &mut recorder), Ending::Exhausted, "{case:?}");
    for (route, cost) in &recorder.offers {
        assert_eq!(case.cost_of(route), Some(*cost), "{case:?}");
    }
    recorder
}

/// What the router does, but with this solver alone after the shortest route.
fn route(router: &mut Router, case: &RouteCase) -> (Recorder, Ending) {
    let (problem, mut recorder) = (&case.problem(), Recorder::default());
    let is_settled = !router.legs.knows_any(&case.visit)
        && router.is_settled_by_the_shortest(problem, &mut recorder).unwrap();
    let ending =
        if is_settled { Ending::Exhausted } else { router.legs.solve(problem, &mut recorder) };
    assert!(recorder.offers.iter().all(|(route, cost)| case.cost_of(route) == Some(*cost)));
    (recorder, ending)
}

/// A square of streets with weights up to `heaviest`, some of them one-way.
fn town(rng: &mut Rng, side: usize, heaviest: Weight) -> Graph {
    let mut builder = GraphBuilder::numbered(side * side).unwrap();
    for node in 0..side * side {
        let east = (node % side + 1 < side).then_some(node + 1);
        let south = (node + side < side * side).then_some(node + side);
        for next in east.into_iter().chain(south) {
            let (weight, kind) = (rng.u64(1..=heaviest), rng.u8(..12));
            for (way, (tail, head)) in (0..).zip([(node, next), (next, node)]) {
                if kind != way {
                    builder.add_edge(NodeId::new(tail), NodeId::new(head), weight).unwrap();
                }
            }
        }
    }
    builder.build()
}

/// A route between random nodes through random others.
fn errand(rng: &mut Rng, graph: Graph, waypoints: usize) -> RouteCase {
    let mut nodes: Vec<_> = (0..graph.node_count()).collect();
    rng.shuffle(&mut nodes);
    RouteCase::new(graph, nodes[0], nodes[1], &nodes[2..2 + waypoints])
}

/// A problem small enough to enumerate: on any graph, or on streets, where legs clash more.
fn small_case(rng: &mut Rng) -> RouteCase {
    let heaviest = [1, 4, 1000][rng.usize(..3)];
    let mut case = match rng.u8(..4) {
        0 => RouteCase::new(town(rng, 4, heaviest), 0, 0, &[]),
        _ => RouteCase::random(rng, 2..=9),
    };
    redraw_demands(rng, &mut case);
    case
}

/// Any but a cycle with no waypoint, which the solver leaves to a shortest path search.
fn redraw_demands(rng: &mut Rng, case: &mut RouteCase) {
    case.redraw_demands(rng);
    while case.start == case.goal && case.visit.is_empty() {
        case.redraw_demands(rng);
    }
}

#[test]
fn the_optimum_is_that_of_enumeration() {
    let (mut rng, mut solvable, mut branched) = (Rng::with_seed(1), 0, 0);
    for _ in 0..6000 {
        let case = small_case(&mut rng);
        let recorder = solve(&mut LegSolver::default(), &case);
        case.check(Cost::MAX, &recorder, Ending::Exhausted);
        solvable += usize::from(recorder.best().is_some());
        branched += usize::from(recorder.nodes > 1);
    }
    assert!(solvable > 1500 && branched > 50, "{solvable} solvable, {branched} branched");
}

#[test]
fn beyond_enumeration_the_optimum_is_that_of_the_circuit_solver() {
    let (mut rng, mut compared) = (Rng::with_seed(8), 0);
    for _ in 0..60 {
        let (graph, waypoints) = (town(&mut rng, 9, 100), rng.usize(1..=20));
        let case = errand(&mut rng, graph, waypoints);
        // One-way streets can force legs to cross, which may take either solver very long.
        let [mut ours, mut theirs] =
            [(); 2].map(|()| Recorder { patience: 2000, ..Recorder::default() });
        let endings = [
            LegSolver::default().solve(&case.problem(), &mut ours),
            circuit::solve(&case.problem(), &mut theirs),
        ];
        assert!(ours.bound.min(ours.cutoff) <= theirs.cutoff, "{case:?}");
        if endings == [Ending::Exhausted; 2] {
            assert_eq!(ours.best(), theirs.best(), "{case:?}");
            compared += 1;
        }
    }
    assert!(compared >= 45, "{compared} compared");
}

#[test]
fn depth_first_search_finds_the_same_optimum() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..2000 {
        let (case, mut recorder) = (small_case(&mut rng), Recorder::default());
        let ending = LegSolver::default().solve_within(&case.problem(), &mut recorder, 1);
        case.check(Cost::MAX, &recorder, ending.unwrap());
    }
}

#[test]
fn one_solver_stays_right_through_changes_cutoffs_and_stops() {
    let (mut rng, mut solver, mut stopped) = (Rng::with_seed(3), LegSolver::default(), 0);
    for _ in 0..400 {
        let mut versions = vec![small_case(&mut rng)];
        for _ in 0..20 {
            let back = if rng.u8(..8) == 0 { rng.usize(..versions.len()) } else { 0 };
            let mut case = versions[versions.len() - 1 - back].clone();
            for _ in 0..rng.usize(..4) {
                change_an_edge(&mut rng, &mut case.graph, &mut case.closed);
            }
            case.required.retain(|edge| !case.closed.contains(edge.index()));
            if rng.u8(..5) == 0 {
                redraw_demands(&mut rng, &mut case);
            }
            let near = case.optimum().filter(|_| rng.u8(..3) == 0);
            let cutoff = near.map_or(Cost::MAX, |cost| cost + rng.u128(..3));
            let mut recorder = Recorder::below(cutoff);
            let patient = rng.u8(..4) > 0;
            if !patient {
                (recorder.patience, recorder.wants_any) = (rng.usize(..12), rng.bool());
            }
            let ending = solver.solve(&case.problem(), &mut recorder);
            assert!(ending == Ending::Exhausted || (ending == Ending::Stopped && !patient));
            case.check(cutoff, &recorder, ending);
            stopped += usize::from(ending == Ending::Stopped);
            versions.push(case);
        }
    }
    assert!(stopped > 100, "{stopped} stopped");
}

#[test]
fn huge_weights_are_solved_exactly_or_declined_for_their_waypoints() {
    let (mut rng, mut solved) = (Rng::with_seed(4), 0);
    for _ in 0..3000 {
        let mut case = small_case(&mut rng);
        let (huge, share) =
            (Weight::MAX >> [0, 1, 12, 20, 22, 24, 30][rng.usize(..7)], rng.u8(1..5));
        for edge in case.graph.edge_ids().filter(|_| rng.u8(..4) < share).collect::<Vec<_>>() {
            case.graph.set_weight(edge, huge - rng.u64(..3)).unwrap();
        }
        let (recorder, ending) = route(&mut Router::default(), &case);
        case.check(Cost::MAX, &recorder, ending);
        let may_decline = !case.visit.is_empty() && huge > Weight::MAX >> 30;
        assert!(ending == Ending::Exhausted || may_decline, "{case:?}");
        solved += usize::from(ending == Ending::Exhausted);
    }
    assert!(solved > 2000, "{solved} solved");
}

#[test]
fn a_dead_end_is_refuted_without_branching() {
    let mut graph = town(&mut Rng::with_seed(5), 20, 100);
    let (corner, end) = (NodeId::new(210), graph.add_node("end").unwrap());
    graph.add_edge(corner, end, 5).unwrap();
    graph.add_edge(end, corner, 5).unwrap();
    let case = RouteCase::new(graph, 21, 378, &[45, 130, end.index(), 300]);
    let recorder = solve(&mut LegSolver::default(), &case);
    assert_eq!((recorder.best(), recorder.nodes), (None, 1));
}

#[test]
fn many_waypoints_are_declined_unless_the_shortest_route_has_them_all() {
    let line = (0..100).map(|node| (node, node + 1, 1));
    let visit: Vec<_> = (1..100).collect();
    let mut case = RouteCase::new(Graph::from_edges(line).unwrap(), 0, 100, &visit);
    assert_eq!(route(&mut Router::default(), &case).0.best(), Some(100));
    case.graph.add_edge(case.start, case.goal, 1).unwrap();
    let ending = LegSolver::default().solve(&case.problem(), &mut Recorder::default());
    assert_eq!(ending, Ending::Declined);
    case.required = (1..99).map(EdgeId::new).collect();
    assert_eq!(solve(&mut LegSolver::default(), &case).best(), Some(100));
}

/// Closes edges of the route and reopens them, and returns the work of one solver kept throughout
/// and of a new one at each step.
fn replan(rng: &mut Rng, mut case: RouteCase) -> (usize, usize) {
    let work = |it: &Router| it.work() + it.legs.kept.as_ref().map_or(0, |kept| kept.scout.work());
    let solve = |router: &mut Router, case: &RouteCase| {
        let (recorder, ending) = route(router, case);
        assert_eq!(ending, Ending::Exhausted);
        recorder
    };
    let (mut warm, mut cold_work, mut closures) = (Router::default(), 0, Vec::new());
    let mut plan = solve(&mut warm, &case);
    assert!(plan.best().is_some());
    let first_work = work(&warm);
    for _ in 0..30 {
        match plan.offers.last().filter(|_| closures.is_empty() || rng.u8(..3) > 0) {
            Some((route, _)) => {
                closures.push(route[rng.usize(..route.len())].index());
                case.closed.set(closures[closures.len() - 1], true)
            }
            None => case.closed.set(closures.swap_remove(rng.usize(..closures.len())), false),
        };
        let mut cold = Router::default();
        plan = solve(&mut warm, &case);
        assert_eq!(plan.best(), solve(&mut cold, &case).best());
        cold_work += work(&cold);
    }
    (work(&warm) - first_work, cold_work)
}

#[test]
fn kept_parts_give_the_same_costs_from_fewer_nodes() {
    let (mut rng, mut warm_nodes, mut cold_nodes) = (Rng::with_seed(7), 0, 0);
    for _ in 0..40 {
        let graph = town(&mut rng, 6, 30);
        let (mut case, mut warm) = (errand(&mut rng, graph, 3), LegSolver::default());
        case.order = case.visit.windows(2).map(|pair| (pair[0], pair[1])).collect();
        for _ in 0..20 {
            change_an_edge(&mut rng, &mut case.graph, &mut case.closed);
            let (kept, new) = (solve(&mut warm, &case), solve(&mut LegSolver::default(), &case));
            assert_eq!(kept.best(), new.best(), "{case:?}");
            (warm_nodes, cold_nodes) = (warm_nodes + kept.nodes, cold_nodes + new.nodes);
        }
    }
    assert!(warm_nodes * 2 < cold_nodes, "{warm_nodes} against {cold_nodes}");
}

#[test]
fn replanning_costs_the_same_and_searches_a_fraction_of_the_nodes() {
    let mut rng = Rng::with_seed(6);
    for waypoints in [0, 3, 6] {
        let graph = town(&mut rng, 40, 100);
        let case = errand(&mut rng, graph, waypoints);
        let (warm, cold) = replan(&mut rng, case);
        assert!(warm * 3 < cold, "{warm} against {cold} with {waypoints} waypoints");
    }
}
