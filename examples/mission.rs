//! A courier's round with ordered stops, planned again as roads close and reopen.
//!
//! Run it with `cargo run --example mission`.

use unprune::{Constraint, Error, Graph, Planner, Store};

/// Two-way roads, with their lengths in minutes.
const ROADS: [(&str, &str, u64); 14] = [
    ("depot", "market", 4),
    ("depot", "mill", 6),
    ("market", "pharmacy", 3),
    ("market", "bridge", 5),
    ("mill", "pharmacy", 4),
    ("mill", "ford", 7),
    ("pharmacy", "bridge", 2),
    ("pharmacy", "ford", 6),
    ("bridge", "clinic", 3),
    ("bridge", "school", 4),
    ("ford", "clinic", 5),
    ("clinic", "school", 2),
    ("clinic", "harbour", 6),
    ("school", "harbour", 3),
];

fn main() -> Result<(), Error> {
    let graph = Graph::from_edges(ROADS.into_iter().flat_map(|(a, b, t)| [(a, b, t), (b, a, t)]))?;
    let place = |name| graph.node(name);
    let (mut store, mut planner) = (Store::new(graph.clone()), Planner::new());
    store.post(Constraint::path(place("depot")?, place("harbour")?))?;
    store.post(Constraint::before(place("pharmacy")?, place("clinic")?))?;
    report("Medicine goes from the pharmacy to the clinic", &store, &mut planner)?;

    store.post(Constraint::forbid_link(place("depot")?, place("mill")?))?;
    report("The road to the mill closes", &store, &mut planner)?;

    let flood = store.post(Constraint::forbid_node(place("bridge")?))?;
    report("The bridge is flooded", &store, &mut planner)?;

    store.post(Constraint::forbid_node(place("ford")?))?;
    report("So is the ford", &store, &mut planner)?;

    store.retract(flood)?;
    report("The bridge reopens", &store, &mut planner)
}

fn report(event: &str, store: &Store, planner: &mut Planner) -> Result<(), Error> {
    let outcome = planner.plan(store)?;
    println!("{event}: {} after {} search nodes", outcome.verdict(), outcome.search_nodes());
    if let Some(plan) = outcome.solution() {
        let stops: Vec<_> = plan.nodes().iter().map(|&node| store.graph().name(node)).collect();
        println!("    {} ({} minutes)", stops.join(" > "), plan.cost());
    }
    Ok(())
}
