//! A graph, with random stops and fuel.

use fastrand::Rng;
use unprune::{Column, Comparison, Constraint, Graph, NodeId, Obstacle, Store, Sum, Weight};

use crate::Result;
use crate::baseline::Rows;
use crate::measure::timed;

/// How many nodes are tried to find the largest strongly connected component.
const HUBS: usize = 5;

pub struct Map {
    pub graph: Graph,
    pub rng: Rng,
    rows: Rows,
    /// Nodes that all reach each other.
    connected: Vec<NodeId>,
}

impl Map {
    pub fn new(graph: Graph, seed: u64) -> Result<Self> {
        let (rows, mut rng) = (Rows::new(&graph)?, Rng::with_seed(seed));
        let component = |hub: NodeId| {
            let (mut distances, mut found) = (rows.dijkstra(hub, None), vec![hub]);
            distances[hub.index()] = Weight::MAX;
            for next in 0.. {
                let Some(&node) = found.get(next) else { break };
                let mut is_new = |it: &NodeId| {
                    std::mem::replace(&mut distances[it.index()], Weight::MAX) < Weight::MAX
                };
                found.extend(graph.in_edges(node).map(|(_, tail)| tail).filter(&mut is_new));
            }
            found
        };
        let hubs = rng.choose_multiple(graph.nodes(), HUBS);
        let connected = hubs.into_iter().map(component).max_by_key(Vec::len).unwrap_or_default();
        Ok(Self { graph, rng, rows, connected })
    }

    /// A start, `stops` stops and a goal, all different.
    pub fn draw(&mut self, stops: usize) -> Result<(NodeId, Vec<NodeId>, NodeId)> {
        self.rng.shuffle(&mut self.connected);
        match self.connected.get(..stops + 2) {
            Some([start, stops @ .., goal]) => Ok((*start, stops.to_vec(), *goal)),
            _ => Err("too few nodes reach each other".into()),
        }
    }

    /// The microseconds of one run of Dijkstra's algorithm from each of `stops`.
    pub fn dijkstra_runs(&self, stops: &[NodeId]) -> f64 {
        stops.iter().map(|&stop| timed(|| self.rows.dijkstra(stop, None)).1).sum()
    }

    /// Gives each edge from a fifth to three times its weight in fuel.
    pub fn add_fuel(&mut self) -> Result<Column> {
        let fuel = self.graph.add_attribute("fuel");
        for edge in self.graph.clone().edges() {
            self.graph.set_value(
                fuel,
                edge.id,
                (edge.weight * self.rng.u64(2..=30) / 10).try_into()?,
            )?;
        }
        Ok(fuel)
    }
}

pub fn at_most(column: Column, limit: Sum) -> Constraint {
    Constraint::total(column, Comparison::AtMost, limit)
}

/// Halfway between the least of `column` that any trip takes, and what the cheapest takes.
pub fn binding_limit(store: &Store, column: Column, start: NodeId, goal: NodeId) -> Result<Sum> {
    let search = || store.search().time_limit(crate::TIME_LIMIT);
    let cheapest = search().trip(start, &[], goal)?.into_trip().ok_or("there is no trip")?;
    let most = store.graph().values(column)?.sum([], cheapest.edges().iter().copied());
    match search().assuming(at_most(column, 0)).trip(start, &[], goal)?.obstacle() {
        Some(Obstacle::Limit { least, .. }) => Ok(least.midpoint(most)),
        _ => Ok(most),
    }
}
