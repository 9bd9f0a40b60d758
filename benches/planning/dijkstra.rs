//! A route with no waypoint, against Dijkstra's algorithm.

use fastrand::Rng;
use serde_json::json;
use unprune::{Constraint, Cost, Graph, Store, Weight};

use crate::baseline::Rows;
use crate::inputs::store_with;
use crate::{Result, median, timed};

const PAIRS: usize = 21;

pub fn run(graph: &Graph) -> Result {
    let (rows, mut rng, mut samples) = (Rows::new(graph)?, Rng::with_seed(5), Vec::new());
    for _ in 0..PAIRS {
        let mut node = || rng.choice(graph.nodes()).ok_or("the graph is empty");
        let (start, goal) = (node()?, node()?);
        let path = Constraint::path(start, goal);
        let (distances, whole) = timed(|| Ok(rows.dijkstra(start, None)))?;
        let (_, to_goal) = timed(|| Ok(std::hint::black_box(rows.dijkstra(start, Some(goal)))))?;
        let (assumed, assuming) =
            timed(|| Ok(Store::new(graph.clone()).search().assuming(path.clone()).best()?))?;
        let (store, posting) = timed(|| store_with(graph, [path]))?;
        let (posted, searching) = timed(|| Ok(store.search().best()?))?;
        let shortest =
            Some(distances[goal.index()]).filter(|&far| far != Weight::MAX).map(Cost::from);
        for outcome in [assumed, posted] {
            if outcome.solution().map(|solution| solution.cost()) != shortest {
                return Err("the route is not the shortest".into());
            }
        }
        samples.push([whole, to_goal, assuming, posting, searching]);
    }
    let [whole, to_goal, assuming, posting, searching] =
        std::array::from_fn(|column| median(samples.iter().map(|row| row[column])).unwrap_or(0.0));
    let row = json!({
        "name": "dijkstra",
        "dijkstra_whole_graph_seconds": whole,
        "dijkstra_to_the_goal_seconds": to_goal,
        "assumed_seconds": assuming,
        "posting_seconds": posting,
        "search_after_posting_seconds": searching,
        "assumed_in_whole_runs": assuming / whole,
        "assumed_in_runs_to_the_goal": assuming / to_goal,
        "posted_in_whole_runs": (posting + searching) / whole,
    });
    println!("{row}");
    Ok(())
}
