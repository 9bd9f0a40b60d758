//! Many stops, and long drives.

use fastrand::Rng;
use unprune::{
    Comparison, Constraint, EdgeId, Graph, GraphBuilder, NodeId, Planner, Store, Sum, Verdict,
};

use crate::model::{Question, Rule};
use crate::support::grid;

fn store_with(graph: &Graph, rules: &[Rule]) -> Store {
    let mut store = Store::new(graph.clone());
    rules.iter().for_each(|rule| _ = store.post(rule.constraint()).unwrap());
    store
}

/// On so small a graph, many errands leave few states for brute force.
#[test]
fn a_ring_of_reach_constraints_is_ordered_as_by_brute_force() {
    for seed in 0..8 {
        let mut rng = Rng::with_seed(seed);
        let graph = grid(&mut rng, 3, 1).0;
        let mut node = || NodeId::new(rng.usize(..9));
        let stops = [node(), node()];
        let mut rules: Vec<_> =
            graph.nodes().map(|it| Rule::Reach(it, NodeId::new((it.index() + 1) % 9))).collect();
        let mut edge = || EdgeId::new(rng.usize(..graph.edge_count())).into();
        rules.push(Rule::Require(edge()));
        let mut planner = Planner::new();
        for _ in 0..3 {
            rules.push(Rule::Forbid(edge()));
            let outcome = planner.trip(&store_with(&graph, &rules), stops[0], &[], stops[1]);
            Question::new(&graph, &stops, &rules).check(&outcome.unwrap());
        }
    }
}

#[test]
fn a_kept_planner_agrees_with_a_new_one_as_roads_close_and_fuel_runs_down() {
    for (seed, count, has_tank) in [(0, 20, false), (1, 40, false), (2, 6, true), (3, 9, true)] {
        let mut rng = Rng::with_seed(seed);
        let (graph, fuel) = grid(&mut rng, 16, 1);
        let stops = rng.choose_multiple(graph.nodes(), count);
        let rules: Vec<_> = stops.iter().map(|&stop| Rule::Require(stop.into())).collect();
        let (mut store, mut planner) = (store_with(&graph, &rules), Planner::new());
        let (home, values) = (NodeId::new(0), graph.values(fuel).unwrap());
        let mut trip = planner.trip(&store, home, &[], home).unwrap().into_trip().unwrap();
        let mut tank = values.sum([], trip.edges().to_vec()) * if has_tank { 9 } else { 90 } / 10;
        let (mut at, mut closures) = (home, Vec::new());
        for _ in 0..40 {
            let edge = *rng.choice(trip.edges()).unwrap();
            match rng.u8(..6) {
                0 | 1 => closures.push(store.post(Constraint::forbid_edge(edge)).unwrap()),
                2 if !closures.is_empty() => store.retract(closures.remove(0)).unwrap(),
                3 => store.set_weight(edge, rng.u64(..40)).unwrap(),
                4 => _ = store.set_value("fuel", edge, rng.i64(0..60)).unwrap(),
                _ => (at, tank) = (trip.nodes()[1], tank - values.edge(trip.edges()[0])),
            }
            let search =
                || store.search().assuming(Constraint::total(fuel, Comparison::AtMost, tank));
            let kept = search().trip_with(&mut planner, at, &[], home).unwrap();
            let new = search().trip(at, &[], home).unwrap();
            assert_eq!((kept.verdict(), kept.bound()), (new.verdict(), new.bound()));
            assert_ne!(kept.verdict(), Verdict::Feasible);
            trip = kept.into_trip().unwrap_or(trip);
        }
    }
}

/// The same question with its stops listed is one that a table can answer.
#[test]
fn where_no_proof_is_in_reach_there_is_a_close_plan_and_a_true_bound() {
    for (unit, tightness) in [(1, Some(9)), (1 << 57, None)] {
        let mut rng = Rng::with_seed(5);
        let (graph, fuel) = grid(&mut rng, 16, unit);
        let (home, stops) = (NodeId::new(0), rng.choose_multiple(graph.nodes(), 20));
        let mut rules: Vec<_> = stops.iter().map(|&stop| Rule::Require(stop.into())).collect();
        let free = store_with(&graph, &rules).search().trip(home, &[], home).unwrap();
        let used = graph.values(fuel).unwrap().sum([], free.trip().unwrap().edges().to_vec());
        rules.extend(tightness.map(|tenths| Rule::AtMost(fuel, used * tenths / 10)));

        let outcome = store_with(&graph, &rules).search().trip(home, &[], home).unwrap();
        let (trip, bound) = (outcome.trip().unwrap(), outcome.bound().unwrap());
        Question::new(&graph, &[home, home], &rules).check_trip(trip);
        let order: Vec<_> = trip.nodes().iter().copied().filter(|it| stops.contains(it)).collect();
        let listed = store_with(&graph, &rules[20..]).search().trip(home, &order, home).unwrap();
        assert_eq!(listed.verdict(), Verdict::Optimal);
        assert!(Some(bound) <= listed.bound() && trip.cost() as Sum <= bound + bound / 50);
    }
}

#[test]
fn every_node_of_a_large_graph_gets_a_walk_and_a_bound() {
    let graph = grid(&mut Rng::with_seed(6), 60, 1).0;
    let home = NodeId::new(0);
    let outcome = store_with(&graph, &[Rule::RequireAll]).search().trip(home, &[], home).unwrap();
    let (trip, bound) = (outcome.trip().unwrap(), outcome.bound().unwrap());
    Question::new(&graph, &[home, home], &[Rule::RequireAll]).check_trip(trip);
    assert!(outcome.verdict() == Verdict::Feasible && bound * 4 > trip.cost() as Sum);
}

#[test]
fn thousands_of_listed_stops_are_a_sum_of_shortest_paths() {
    let mut rng = Rng::with_seed(7);
    let graph = grid(&mut rng, 6, 1).0;
    let stops: Vec<_> = (0..3000).map(|_| NodeId::new(rng.usize(..36))).collect();
    let outcome = Store::new(graph.clone()).search().trip(stops[0], &stops[1..2999], stops[2999]);
    let legs = stops.windows(2).map(|leg| Question::new(&graph, leg, &[]).least_cost());
    assert_eq!(outcome.unwrap().trip().map(|trip| trip.cost()), legs.sum());
}

/// On a ring, a round that misses any edge passes all the others twice.
#[test]
fn required_two_way_edges_are_each_taken_in_the_direction_of_travel() {
    for (count, every) in [(24, 2), (60, 2), (40, 1)] {
        let mut builder = GraphBuilder::numbered(count).unwrap();
        for place in 0..count {
            let [one, other] = [place, (place + 1) % count].map(NodeId::new);
            let (tail, head) = if place % 3 == 0 { (other, one) } else { (one, other) };
            builder.add_link(tail, head, 5).unwrap();
        }
        let (graph, home) = (builder.build(), NodeId::new(0));
        let rules: Vec<_> =
            graph.edges().step_by(every).map(|edge| Rule::Require(edge.id.into())).collect();
        let outcome = store_with(&graph, &rules).search().trip(home, &[], home).unwrap();
        Question::new(&graph, &[home, home], &rules).check_trip(outcome.trip().unwrap());
        assert_eq!(
            (outcome.verdict(), outcome.bound()),
            (Verdict::Optimal, Some(5 * count as Sum))
        );
    }
}
