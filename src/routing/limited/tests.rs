use fastrand::Rng;

use super::solve;
use crate::graph::{Column, Cost, EdgeId, GraphBuilder, NodeId};
use crate::routing::Ending;
use crate::routing::labelling::Resource;
use crate::routing::testing::{Recorder, RouteCase};

/// Holds the solver against trying every simple route, with one limit or two that often bind.
fn check(mut case: RouteCase, rng: &mut Rng) {
    let fuel = case.graph.add_attribute("fuel");
    for edge in case.graph.edge_ids() {
        case.graph.set_value(fuel, edge, rng.i64(0..9)).unwrap();
    }
    case.graph.set_value(fuel, NodeId::FIRST, rng.i64(0..9)).unwrap();
    let routes = case.solutions();
    let amount = |column, route: &[EdgeId]| {
        let entered = case.entered(route).unwrap().into_iter();
        let nodes = entered.chain((case.start != case.goal).then_some(case.start));
        case.graph.known_values(column).sum(nodes, route.iter().copied())
    };
    let columns = &[fuel, Column::Edges][..rng.usize(1..=2)];
    let mut limit =
        |column| rng.choice(&routes).map_or(9, |it| amount(column, &it.0) - rng.i128(0..2));
    let resource =
        |&column| Resource { values: case.graph.known_values(column), limit: limit(column) };
    let resources: Vec<_> = columns.iter().map(resource).collect();
    let fits = |route: &&(Vec<EdgeId>, Cost)| {
        columns.iter().zip(&resources).all(|(&column, it)| amount(column, &route.0) <= it.limit)
    };
    let within: Vec<_> = routes.iter().filter(fits).collect();
    let optimum = within.iter().map(|route| route.1).min();

    let mut recorder = Recorder::default();
    assert_eq!(solve(&case.problem(), &resources, &mut recorder), Ending::Exhausted, "{case:?}");
    assert!(recorder.offers.iter().all(|offer| within.contains(&offer)), "{case:?}");
    assert_eq!(recorder.best(), optimum, "{case:?}");
    assert!(optimum.is_none_or(|cost| recorder.bound.min(recorder.cutoff) <= cost), "{case:?}");
}

#[test]
fn the_cheapest_simple_route_within_the_limits_is_proved() {
    let mut rng = Rng::with_seed(1);
    (0..4000).for_each(|_| check(RouteCase::mixed(&mut rng, 1..=9), &mut rng));
}

/// On two-way streets the cheapest walk mostly turns back at a waypoint.
#[test]
fn a_route_does_not_turn_back_however_many_waypoints_it_has() {
    let mut rng = Rng::with_seed(2);
    for round in 0..120 {
        let mut builder = GraphBuilder::numbered(20).unwrap();
        let across = (1..20).filter(|node| node % 5 != 0).map(|node| (node - 1, node));
        for (a, b) in across.chain((5..20).map(|node| (node - 5, node))) {
            let (a, b, weight) =
                (NodeId::new(a), NodeId::new(b), rng.u64(1..30) << (round % 3 * 25));
            builder.add_edge(a, b, weight).unwrap();
            builder.add_edge(b, a, weight + 1).unwrap();
        }
        let visit = rng.choose_multiple(1..19, [0, 1, 2, 3, 4, 6, 15][round % 7]);
        check(RouteCase::new(builder.build(), 0, 19 * (round % 2), &visit), &mut rng);
    }
}
