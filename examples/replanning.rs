//! Closing a road forces a detour, and reopening it releases the detour.

use unprune::{Constraint, Error, Event, Graph, Item, Store};

fn main() -> Result<(), Error> {
    let roads = [
        ("depot", "market", 2),
        ("market", "hospital", 2),
        ("depot", "mill", 3),
        ("mill", "orchard", 1),
        ("orchard", "hospital", 3),
    ];
    let graph = Graph::from_edges(roads)?;
    let (depot, market, hospital) =
        (graph.node("depot")?, graph.node("market")?, graph.node("hospital")?);
    let mut store = Store::new(graph);

    store.post(Constraint::reach(depot, hospital))?;
    report("The depot has to reach the hospital", &store)?;
    let flood = store.post(Constraint::forbid_link(market, hospital))?;
    report("The road from the market floods", &store)?;
    store.retract(flood)?;
    report("The water goes down", &store)?;
    store.undo()?;
    report("Undo: it had not gone down after all", &store)
}

/// Prints what the last step did.
fn report(title: &str, store: &Store) -> Result<(), Error> {
    println!("{title}");
    let graph = store.graph();
    for event in store.changes() {
        let (verb, item) = match event {
            Event::Included(item) => ("forced", item),
            Event::Excluded(item) => ("excluded", item),
            Event::Reopened(item) => ("released", item),
            _ => continue,
        };
        match item {
            Item::Node(node) => println!("  {verb} {}", graph.name(node)),
            Item::Edge(edge) => {
                let edge = graph.edge(edge)?;
                println!("  {verb} {} → {}", graph.name(edge.tail), graph.name(edge.head));
            }
        }
    }
    Ok(())
}
