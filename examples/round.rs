//! A van drives a round of stops on one tank, and plans again at every junction as roads close and
//! reopen.
//!
//! Run it with `cargo run --example round`.

use unprune::{Comparison, Constraint, Error, GraphBuilder, Handle, Planner, Store, Sum};

/// Two-way roads, with the minutes and the decilitres that they take.
const ROADS: [(&str, &str, u64, i64); 12] = [
    ("depot", "market", 4, 3),
    ("depot", "mill", 6, 3),
    ("market", "pharmacy", 3, 2),
    ("market", "bridge", 4, 9),
    ("mill", "pharmacy", 4, 2),
    ("mill", "ford", 7, 3),
    ("pharmacy", "bridge", 2, 3),
    ("bridge", "clinic", 3, 4),
    ("bridge", "school", 4, 4),
    ("ford", "clinic", 5, 3),
    ("clinic", "school", 2, 1),
    ("school", "farm", 3, 2),
];

/// Roads that close in one turn and reopen in a later one.
const CLOSURES: [(&str, &str, usize, usize); 2] =
    [("bridge", "school", 1, 6), ("school", "farm", 5, 7)];

/// Too little for the quickest round, which takes the steep road from the bridge to the market.
const TANK: Sum = 30;

/// In each turn the van follows one road, or waits.
const TURNS: usize = 30;

fn main() -> Result<(), Error> {
    let mut builder = GraphBuilder::new();
    let fuel = builder.add_attribute("fuel");
    for (one, other, minutes, decilitres) in ROADS {
        let (one, other) = (builder.node(one)?, builder.node(other)?);
        for (tail, head) in [(one, other), (other, one)] {
            let road = builder.add_edge(tail, head, minutes)?;
            builder.set_value(fuel, road, decilitres)?;
        }
    }
    let graph = builder.build();
    let (mut store, mut planner) = (Store::new(graph.clone()), Planner::new());

    // The farm is at the end of a lane, so no simple path could pass it.
    for stop in ["pharmacy", "clinic", "farm"] {
        store.post(Constraint::require_node(graph.node(stop)?).with_label(stop))?;
    }
    let within = |left| Constraint::total(fuel, Comparison::AtMost, left);
    let (depot, mut left) = (graph.node("depot")?, TANK);
    let (mut at, mut tank) = (depot, store.post(within(left))?);
    let mut closed: [Option<Handle>; CLOSURES.len()] = Default::default();

    for turn in 0..TURNS {
        for ((one, other, closes, reopens), handle) in CLOSURES.into_iter().zip(&mut closed) {
            if turn == closes {
                println!("the road between {one} and {other} closes");
                let road = Constraint::forbid_link(graph.node(one)?, graph.node(other)?);
                *handle = Some(store.post(road)?);
            } else if let Some(handle) = handle.take_if(|_| turn == reopens) {
                println!("the road between {one} and {other} reopens");
                store.retract(handle)?;
            }
        }
        if let Ok(stop) = store.find(&graph.name(at)) {
            println!("delivered to the {}", graph.name(at));
            store.retract(stop)?;
        }

        let outcome = planner.trip(&store, at, &[], depot)?;
        let Some(trip) = outcome.trip() else {
            let reason = outcome.obstacle().map(|obstacle| obstacle.describe(&graph));
            println!("    waiting, because {}", reason.unwrap_or_default());
            continue;
        };
        let Some(&road) = trip.edges().first() else { break };
        let ahead: Vec<_> = trip.nodes().iter().map(|&node| graph.name(node)).collect();
        println!("    {left:2} dl: {}", ahead.join(" > "));

        (at, left) = (graph.edge(road)?.head, left - graph.values(fuel)?.edge(road));
        tank = store.replace(tank, within(left))?;
    }
    println!("at the {} with {left} dl left", graph.name(at));
    Ok(())
}
