use fastrand::Rng;

use super::{LABEL_BYTES, solve_within};
use crate::graph::testing::{random_mixed_graph, town};
use crate::graph::{Column, NodeId, Sum, Value};
use crate::routing::Ending;
use crate::routing::testing::{Case, Recorder, graph_of, grid};

fn solver(case: &Case, memory: usize) -> impl FnMut(&mut Recorder) -> Ending {
    move |recorder| solve_within(&case.problem(), &case.resources(), recorder, memory)
}

/// Holds the solver against trying every simple route, with up to three limits that often bind.
/// Says whether it needed search.
fn check(mut case: Case, rng: &mut Rng) -> bool {
    let routes = case.solutions();
    for which in 0..rng.usize(..=3) {
        let (graph, most) = (&mut case.graph, [1, 9, 9, 5_000_000, Value::MAX][rng.usize(..5)]);
        let (own, on_nodes) = (graph.add_attribute(&which.to_string()), rng.i64(0..2) * (most / 2));
        graph.edge_ids().for_each(|it| graph.set_value(own, it, rng.i64(0..=most)).unwrap());
        graph.nodes().for_each(|it| graph.set_value(own, it, rng.i64(0..=on_nodes)).unwrap());
        let (column, route) =
            (if rng.u8(..4) == 0 { Column::Edges } else { own }, rng.choice(&routes));
        let edges = route.map_or(&[][..], |route| &route.0);
        let mut nodes =
            Vec::from_iter(edges.iter().flat_map(|&it| <[NodeId; 2]>::from(graph.ends(it))));
        nodes.sort_unstable();
        nodes.dedup();
        let amount = graph.known_values(column).sum(nodes, edges.iter().copied());
        case.limits.push((column, amount - rng.i128(0..2)));
    }
    let (ending, recorder) = case.check_route(&mut solver(&case, LABEL_BYTES));
    assert_eq!(ending, Ending::Exhausted, "{case:?}");
    recorder.nodes > 0
}

/// Across a square grid on which the cheap edges are the thirsty ones.
fn thirsty(side: usize, resources: usize, rng: &mut Rng) -> Case {
    let mut case = Case::new(town(rng, side), 0, side * side - 1, &[]);
    for which in 0..resources {
        let column = case.graph.add_attribute(&which.to_string());
        for edge in case.graph.edge_ids() {
            let amount = 100 - case.graph.weight(edge) + rng.u64(..40);
            case.graph.set_value(column, edge, amount as Value).unwrap();
        }
        case.limits.push((column, 130 * side as Sum));
    }
    case
}

#[test]
fn the_cheapest_simple_route_within_the_limits_is_proved() {
    let (mut rng, mut labelled) = (Rng::with_seed(1), 0);
    for round in 0..2500 {
        check(Case::random(random_mixed_graph(&mut rng, 1..=9), &mut rng), &mut rng);
        let mut graph = random_mixed_graph(&mut rng, 5..=9);
        for edge in graph.edge_ids().filter(|_| round % 8 == 0) {
            graph.set_weight(edge, rng.u64(..)).unwrap();
        }
        labelled += usize::from(check(Case::errand(graph, 0, &mut rng), &mut rng));
    }
    assert!(labelled > 80, "only {labelled} plain paths needed labels");
}

/// On two-way streets the cheapest walk mostly turns back at a waypoint.
#[test]
fn a_route_does_not_turn_back_however_many_waypoints_it_has() {
    let mut rng = Rng::with_seed(2);
    for round in 0..70 {
        let streets = grid(&mut rng, 5, 1..=30).into_iter().filter(|street| street.1 < 20);
        let streets = streets.map(|(a, b, weight)| (a, b, weight << (round % 3 * 25)));
        let graph = graph_of(20, streets.flat_map(|(a, b, it)| [(a, b, it), (b, a, it + 1)]));
        let visit = rng.choose_multiple(1..19, [0, 1, 2, 3, 4, 6, 15][round % 7]);
        check(Case::new(graph, 0, 19 * (round % 2), &visit), &mut rng);
    }
}

#[test]
fn a_search_that_is_cut_short_has_a_plan_and_a_true_bound() {
    let case = thirsty(30, 1, &mut Rng::with_seed(1));
    let optimum = case.prove(&mut solver(&case, LABEL_BYTES)).cutoff;
    let run = |patience, memory| {
        let recorder = Recorder::new(patience);
        case.hold((&|it| case.cost_of(it), Some(optimum)), recorder, &mut solver(&case, memory))
    };
    let (ending, cramped) = run(usize::MAX, 2000);
    assert_eq!(ending, Ending::Declined);
    assert!(cramped.best().is_some() && cramped.bound >= optimum * 99 / 100);
    assert!((0..8).all(|patience| run(patience, LABEL_BYTES).0 == Ending::Stopped));
}

#[test]
fn the_multipliers_leave_few_labels_to_extend() {
    for (side, resources, most) in [(100, 1, 20), (30, 3, 200)] {
        let case = thirsty(side, resources, &mut Rng::with_seed(2));
        let recorder = case.prove(&mut solver(&case, LABEL_BYTES));
        assert!(recorder.best().is_some() && recorder.nodes <= most, "{}", recorder.nodes);
    }
}
