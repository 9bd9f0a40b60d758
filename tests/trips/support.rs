//! Graphs for the tests.

use fastrand::Rng;
use unprune::{Column, Graph, GraphBuilder, NodeId, Store, TripOutcome};

/// A store on roads that run both ways.
pub fn two_way(roads: &[(&str, &str, u64)]) -> Store {
    Store::new(
        Graph::from_edges(roads.iter().flat_map(|&(a, b, w)| [(a, b, w), (b, a, w)])).unwrap(),
    )
}

pub fn nodes<const N: usize>(store: &Store, names: [&str; N]) -> [NodeId; N] {
    names.map(|name| store.graph().node(name).unwrap())
}

/// The trip's nodes, or what is in its way.
pub fn told(store: &Store, outcome: &TripOutcome) -> String {
    match outcome.trip() {
        Some(trip) => trip.nodes().iter().map(|&node| store.graph().name(node)).collect(),
        None => outcome.obstacle().unwrap().describe(store.graph()),
    }
}

/// A square grid on which the cheap edges tend to take more fuel.
pub fn grid(rng: &mut Rng, side: usize, unit: u64) -> (Graph, Column) {
    let mut builder = GraphBuilder::numbered(side * side).unwrap();
    let fuel = builder.add_attribute("fuel");
    for row in 0..side {
        for place in 1..side {
            let across = [row * side + place - 1, row * side + place].map(NodeId::new);
            let down = [(place - 1) * side + row, place * side + row].map(NodeId::new);
            for [tail, head] in [across, down].into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
                let weight = rng.u64(1..30);
                let edge = builder.add_edge(tail, head, weight * unit + rng.u64(..unit)).unwrap();
                builder.set_value(fuel, edge, 30 - weight as i64 + rng.i64(0..30)).unwrap();
            }
        }
    }
    (builder.build(), fuel)
}
