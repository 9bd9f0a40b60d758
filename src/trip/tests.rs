//! How much work a trip takes. Whether it is right is tested from outside.

use fastrand::Rng;

use crate::graph::testing::{random_mixed_graph, town};
use crate::{Column, Comparison, Constraint, EdgeId, NodeId, Planner, Store, Trip, Verdict};

const SIDE: usize = 80;
const NODES: usize = SIDE * SIDE;

/// A vehicle in a town, whose goal is the last node.
struct Drive {
    store: Store,
    planner: Planner,
    at: NodeId,
    stops: Vec<NodeId>,
    rng: Rng,
}

impl Drive {
    fn new(stops: usize) -> Self {
        let mut rng = Rng::with_seed(1);
        let mut store = Store::new(town(&mut rng, SIDE));
        let stops = rng.choose_multiple(store.graph().nodes(), stops);
        stops.iter().for_each(|&stop| _ = store.post(Constraint::require_node(stop)).unwrap());
        Self { store, planner: Planner::new(), at: NodeId::FIRST, stops, rng }
    }

    fn work(&self) -> (usize, usize) {
        self.planner.trips.navigator.atlas.work()
    }

    /// The best trip, and how many nodes the trees and searches went through for it.
    fn plan(&mut self) -> (Option<Trip>, usize) {
        let before = self.work().1;
        let outcome = self.planner.trip(&self.store, self.at, &[], NodeId::new(NODES - 1)).unwrap();
        assert!(matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible));
        (outcome.into_trip(), self.work().1.saturating_sub(before))
    }
}

#[test]
fn a_trip_from_nothing_settles_each_node_at_most_about_once_a_stop() {
    for stops in [3, 10, 30] {
        let work = Drive::new(stops).plan().1;
        assert!(work < (stops + 1) * NODES * 11 / 10, "{work} for {stops} stops");
    }
}

#[test]
fn driving_on_touches_no_tree_whatever_closes_and_reopens_elsewhere() {
    for stops in [10, 30] {
        let mut drive = Drive::new(stops);
        let mut trip = drive.plan().0.unwrap();
        while let Some(&next) = trip.nodes().get(1) {
            drive.at = next;
            let reached = drive.stops.iter().position(|&stop| stop == next);
            if let Some(place) = reached {
                let handle = drive.store.constraints().nth(place).unwrap().0;
                drive.stops.remove(place);
                drive.store.retract(handle).unwrap();
            }
            let edge = EdgeId::new(drive.rng.usize(..drive.store.graph().edge_count()));
            let closure = drive.store.constraints().nth(drive.stops.len()).map(|(it, _)| it);
            if let Some(closure) = closure.filter(|_| drive.rng.bool()) {
                drive.store.retract(closure).unwrap();
            } else if !trip.edges().contains(&edge) {
                drive.store.post(Constraint::forbid_edge(edge)).unwrap();
            }
            let (rest, work) = drive.plan();
            assert_eq!((rest.as_ref().map(Trip::edges), work), (Some(&trip.edges()[1..]), 0));
            trip = rest.unwrap();
        }
        assert!(drive.stops.is_empty());
    }
}

#[test]
fn closures_on_the_route_cost_a_small_share_of_a_plan() {
    let mut drive = Drive::new(10);
    let (mut trip, whole) = drive.plan();
    let mut total = 0;
    for _ in 0..40 {
        let edge = *drive.rng.choice(trip.unwrap().edges()).unwrap();
        drive.store.post(Constraint::forbid_edge(edge)).unwrap();
        let work;
        (trip, work) = drive.plan();
        total += work;
    }
    assert!(total / 40 < whole / 100, "{total} against {whole}");
}

#[test]
fn a_stop_that_is_shut_in_is_noticed_without_any_tree() {
    let mut drive = Drive::new(10);
    let trip = drive.plan().0;
    let ways: Vec<_> = drive.store.graph().in_edges(drive.stops[0]).collect();
    ways.iter().for_each(|&(edge, _)| _ = drive.store.post(Constraint::forbid_edge(edge)).unwrap());
    assert_eq!([drive.plan(), drive.plan()], [(None, 0), (None, 0)]);
    ways.iter().for_each(|_| drive.store.undo().unwrap());
    assert_eq!(drive.plan(), (trip, 0));
}

#[test]
fn trees_keep_within_their_memory_and_the_trip_is_as_cheap() {
    for stops in [10, 20] {
        let cost = Drive::new(stops).plan().0.unwrap().cost();
        for room in [0, 3] {
            let mut drive = Drive::new(stops);
            drive.planner.trips.tree_bytes = room * (8 * NODES + 20_000);
            assert_eq!((drive.plan().0.unwrap().cost(), drive.work().0), (cost, room));
        }
    }
}

/// With no memory there is no table either, so the leg solver orders even a few visits.
#[test]
fn a_tour_costs_what_the_table_says() {
    let mut feasible = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let mut store = Store::new(random_mixed_graph(rng, 3..=8));
        let (nodes, edges) = (store.graph().node_count(), store.graph().edge_count());
        let [start, stop, goal] = [(); 3].map(|()| NodeId::new(rng.usize(..nodes)));
        let (mut roomy, mut cramped) = (Planner::new(), Planner::new());
        cramped.trips.tree_bytes = 0;
        for _ in 0..6 {
            let [one, other] = [(); 2].map(|()| NodeId::new(rng.usize(..nodes)));
            let edge = EdgeId::new(rng.usize(..edges));
            let constraint = match rng.u8(..9) {
                0 | 1 => Constraint::require_node(one),
                2 | 8 => Constraint::require_edge(edge),
                3 | 4 => Constraint::reach(one, other),
                5 => Constraint::total(Column::Edges, Comparison::AtMost, rng.i128(3..12)),
                _ => Constraint::forbid_edge(edge),
            };
            store.post(constraint).unwrap();
            let [by_table, by_tour] =
                [&mut roomy, &mut cramped].map(|it| it.trip(&store, start, &[stop], goal).unwrap());
            assert_eq!(by_table.verdict(), by_tour.verdict(), "seed {seed}");
            assert_eq!(by_table.bound(), by_tour.bound(), "seed {seed}");
            feasible += usize::from(by_tour.trip().is_some());
        }
    }
    assert!(feasible > 2000, "{feasible}");
}

#[test]
fn the_trees_of_old_stops_are_dropped() {
    let mut drive = Drive::new(0);
    for stop in drive.store.graph().nodes().take(50) {
        drive.planner.trip(&drive.store, drive.at, &[stop], drive.at).unwrap();
    }
    assert!(drive.work().0 <= 6);
}
