//! A propagator of your own: a van that must not run dry between filling stations.
//!
//! Run it with `cargo run --example fuel`. The propagator is written from scratch, with no thought
//! for retraction or undo. The store provides those, and the harness tests it.

use std::error::Error;

use unprune::harness::{Assignment, Harness};
use unprune::{Conflict, Constraint, Context, Edge, Fact, Graph, NodeId, On, Presence};
use unprune::{Propagator, Status, Store, Subscriptions, Weight};

/// No walk in G weighs more than `tank` unless it passes a station.
#[derive(Clone)]
struct Fuel {
    tank: Weight,
    stations: Vec<NodeId>,
}

impl Fuel {
    /// For each node, the most fuel that can have been burnt on leaving it, along `edges`.
    /// `None` if they include a walk that runs dry.
    fn burnt(&self, graph: &Graph, edges: &[Edge]) -> Option<Vec<Weight>> {
        let mut burnt = vec![0; graph.node_count()];
        // Values that still grow after this many rounds come from a cycle without a station.
        for _ in 0..=edges.len() {
            let before = burnt.clone();
            for edge in edges {
                let on_arrival = self.after(burnt[edge.tail.index()], edge)?;
                if !self.stations.contains(&edge.head) {
                    burnt[edge.head.index()] = on_arrival.max(burnt[edge.head.index()]);
                }
            }
            if burnt == before {
                return Some(burnt);
            }
        }
        None
    }

    fn after(&self, burnt: Weight, edge: &Edge) -> Option<Weight> {
        burnt.checked_add(edge.weight).filter(|&burnt| burnt <= self.tank)
    }
}

impl Propagator for Fuel {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let graph = cx.graph().clone();
        let driven: Vec<_> =
            graph.edges().filter(|edge| cx.edge(edge.id) == Presence::In).collect();
        let burnt = self.burnt(&graph, &driven).ok_or(Conflict)?;
        for edge in graph.edges() {
            if self.after(burnt[edge.tail.index()], &edge).is_none() {
                cx.tell(Fact::EdgeOut(edge.id))?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).weights();
    }
}

/// The definition, for the harness: tries every walk that goes on from `node`. A walk that has
/// taken every edge `tank + 1` times and is not dry repeats only edges that weigh nothing.
fn runs_dry(fuel: &Fuel, it: &Assignment, node: NodeId, burnt: Weight, steps: u64) -> bool {
    it.edges().filter(|edge| edge.tail == node && steps > 0).any(|edge| {
        let burnt = burnt + edge.weight;
        burnt > fuel.tank
            || !fuel.stations.contains(&edge.head)
                && runs_dry(fuel, it, edge.head, burnt, steps - 1)
    })
}

fn best_route(store: &Store) -> Result<String, unprune::Error> {
    let Some(route) = store.search().best()?.into_solution() else { return Ok("none".into()) };
    let names: Vec<_> = route.nodes().iter().map(|&node| store.graph().name(node)).collect();
    Ok(format!("{} km through {}", route.cost(), names.join(", ")))
}

fn main() -> Result<(), Box<dyn Error>> {
    let graph = Graph::from_edges([
        ("depot", "moor", 40),
        ("depot", "garage", 45),
        ("moor", "garage", 10),
        ("moor", "coast", 30),
        ("garage", "coast", 50),
    ])?;
    let (depot, coast) = (graph.node("depot")?, graph.node("coast")?);
    let fuel = Fuel { tank: 60, stations: vec![graph.node("garage")?] };

    let steps = (fuel.tank + 1) * graph.edge_count() as u64;
    let holds = |it: &Assignment| !it.nodes().any(|node| runs_dry(&fuel, it, node, 0, steps));
    Harness::new(graph.clone()).check(|_| Ok((Constraint::custom(fuel.clone()), holds)))?;
    println!("the propagator is sound, checking, monotone and history-free");

    let mut store = Store::new(graph);
    store.post(Constraint::path(depot, coast))?;
    let limit = store.post(Constraint::custom(fuel).with_description("60 km on a tank"))?;
    println!("with the limit: {}", best_route(&store)?);
    store.retract(limit)?;
    println!("retracted:      {}", best_route(&store)?);
    store.undo()?;
    println!("undone:         {}", best_route(&store)?);
    Ok(())
}
