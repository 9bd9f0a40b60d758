//! Routes with waypoints, within a limit on fuel that binds.

use fastrand::Rng;
use serde_json::json;
use unprune::{Comparison, Constraint, Graph, Search, Store, Value, Verdict};

use crate::inputs::mission;
use crate::{Result, TIME_LIMIT, median, timed};

const CASES: usize = 8;

/// The fuel of an edge is from a fifth to three times its weight. The limit is halfway between
/// the least fuel of any route and that of the shortest. Draws with no route are drawn again.
pub fn run(graph: &Graph) -> Result {
    let (mut rng, mut fuelled) = (Rng::with_seed(6), graph.clone());
    let fuel = fuelled.add_attribute("fuel");
    for edge in graph.edges() {
        fuelled.set_value(fuel, edge.id, Value::try_from(edge.weight)? / 10 * rng.i64(2..=30))?;
    }
    let store = Store::new(fuelled);
    for waypoints in [0, 1, 3, 6, 10] {
        let mut rows = Vec::new();
        for _ in 0..CASES * 100 {
            let constraints = mission(&mut rng, graph, waypoints)?;
            let search = || {
                let search = store.search().time_limit(TIME_LIMIT);
                constraints.iter().cloned().fold(search, Search::assuming)
            };
            let (shortest, unlimited) = timed(|| Ok(search().best()?))?;
            let Some(route) = shortest.solution() else { continue };
            let taken = store.graph().values(fuel)?.sum([], route.edges().iter().copied());
            let Some(least) = search().minimizing(fuel).best()?.value() else { continue };
            let limit = Constraint::total(fuel, Comparison::AtMost, least.midpoint(taken));
            let (outcome, seconds) = timed(|| Ok(search().assuming(limit).best()?))?;
            rows.push((outcome, seconds, unlimited));
            if rows.len() == CASES {
                break;
            }
        }
        let count = |verdict| rows.iter().filter(|row| row.0.verdict() == verdict).count();
        let gaps =
            rows.iter().filter_map(|row| Some(1.0 - row.0.bound()? as f64 / row.0.value()? as f64));
        let row = json!({
            "name": format!("limits-with-{waypoints}"),
            "cases": rows.len(),
            "optimal": count(Verdict::Optimal),
            "no_route_found": count(Verdict::Unknown),
            "widest_gap": gaps.max_by(f64::total_cmp),
            "median_seconds": median(rows.iter().map(|row| row.1)),
            "most_seconds": rows.iter().map(|row| row.1).max_by(f64::total_cmp),
            "median_seconds_without_the_limit": median(rows.iter().map(|row| row.2)),
        });
        println!("{row}");
    }
    Ok(())
}
