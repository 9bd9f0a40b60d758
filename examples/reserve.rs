//! A nature reserve: the cheapest connected set of parcels that protects enough habitat.
//!
//! Run it with `cargo run --release --example reserve`. Nothing here picks a solver: the default
//! search proves each plan cheapest, and the planner keeps its cuts from one plan to the next.

use unprune::{Comparison, Constraint, Error, Graph, GraphBuilder, NodeId, Planner, Store};

const SIDE: usize = 12;

/// A square of parcels, each with a price and an amount of habitat, and linked to its neighbours.
fn landscape() -> Result<(Graph, Vec<NodeId>), Error> {
    let (mut builder, mut random) = (GraphBuilder::new(), fastrand::Rng::with_seed(1));
    let (price, habitat) = (builder.add_attribute("price"), builder.add_attribute("habitat"));
    let mut parcels = Vec::new();
    for index in 0..SIDE * SIDE {
        let (row, column) = (index / SIDE, index % SIDE);
        let parcel = builder.node(&format!("{row},{column}"))?;
        builder.set_value(price, parcel, random.i64(1..10))?;
        builder.set_value(habitat, parcel, [0, 0, 1, 5, 9][random.usize(..5)])?;
        if row > 0 {
            builder.add_link(parcels[index - SIDE], parcel, 0)?;
        }
        if column > 0 {
            builder.add_link(parcels[index - 1], parcel, 0)?;
        }
        parcels.push(parcel);
    }
    Ok((builder.build(), parcels))
}

/// Draws the cheapest reserve: `#` is a parcel in it with much habitat, and `+` one with little.
fn show(title: &str, store: &Store, planner: &mut Planner) -> Result<(), Error> {
    let graph = store.graph();
    let (price, habitat) = (graph.column("price")?, graph.values(graph.column("habitat")?)?);
    let outcome = store.search().minimizing(price).best_with(planner)?;
    let (Some(reserve), Some(value)) = (outcome.solution(), outcome.value()) else {
        println!("{title}: {}", outcome.verdict());
        return Ok(());
    };
    println!("{title}: {} at a price of {value}", outcome.verdict());
    let mark = |parcel| match reserve.nodes().contains(&parcel) {
        true if habitat.node(parcel) >= 5 => " #",
        true => " +",
        false => " .",
    };
    let marks: Vec<_> = graph.nodes().map(mark).collect();
    marks.chunks(SIDE).for_each(|row| println!("{}", row.concat()));
    Ok(())
}

fn main() -> Result<(), Error> {
    let (graph, parcels) = landscape()?;
    let habitat = graph.column("habitat")?;
    let all_habitat = graph.values(habitat)?.sum(graph.nodes(), []);
    let (mut store, mut planner) = (Store::new(graph), Planner::new());

    store.post(Constraint::connected())?;
    store.post(Constraint::total(habitat, Comparison::AtLeast, all_habitat / 3))?;
    let nest = store.post(Constraint::require_node(parcels[0]))?;
    show("a third of the habitat, with the nest in the corner", &store, &mut planner)?;

    store.post(Constraint::require_node(parcels[SIDE * SIDE - 1]))?;
    show("with the spring in the far corner too", &store, &mut planner)?;

    store.retract(nest)?;
    show("with the nest retracted", &store, &mut planner)
}
