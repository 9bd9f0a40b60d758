//! Random routes with 1 to 10 waypoints.

use fastrand::Rng;
use serde_json::json;
use unprune::{Graph, Verdict};

use crate::cases::measure;
use crate::inputs::{mission, store_with};
use crate::{Result, median};

const CASES: usize = 50;

/// Draws that propagation alone refutes, such as a waypoint in a dead end, are drawn again: they
/// would only flatter the median.
pub fn run(graph: &Graph) -> Result {
    let (mut rng, mut results) = (Rng::with_seed(3), Vec::new());
    for _ in 0..CASES * 1000 {
        let waypoints = results.len() % 10 + 1;
        let constraints = mission(&mut rng, graph, waypoints)?;
        if store_with(graph, constraints.clone())?.is_consistent() {
            let name = format!("random-{}-with-{waypoints}", results.len() + 1);
            let (outcome, seconds) = measure(&name, graph, constraints, true)?;
            results.push((outcome.verdict(), seconds));
        }
        if results.len() == CASES {
            break;
        }
    }
    let count = |verdict| results.iter().filter(|result| result.0 == verdict).count();
    let seconds = || results.iter().map(|result| result.1);
    let summary = json!({
        "name": "random",
        "cases": results.len(),
        "optimal": count(Verdict::Optimal),
        "infeasible": count(Verdict::Infeasible),
        "median_seconds": median(seconds()),
        "most_seconds": seconds().max_by(f64::total_cmp),
    });
    println!("{summary}");
    Ok(())
}
