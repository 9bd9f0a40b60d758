//! Trips from nothing.

use serde_json::json;
use unprune::{Column, Constraint, Objective, Planner, Progress, Store, Verdict};

use crate::inputs::store_with;
use crate::map::{Map, at_most, binding_limit};
use crate::measure::{Times, resident, timed};
use crate::{Result, TIME_LIMIT};

const REQUESTS: usize = 7;

/// The gap between plan and bound that counts as small.
const SMALL_GAP: f64 = 0.02;

fn gap(cost: Objective, bound: Objective) -> f64 {
    (cost - bound) as f64 / cost.max(1) as f64
}

/// Stops in any order, on a round trip, in a given order, and as pickups and deliveries.
pub fn few(map: &mut Map, count: usize) -> Result {
    for kind in ["any order", "round trip", "in order", "deliveries"] {
        let (mut times, mut ratios, mut proved) = (Times::default(), Times::default(), 0);
        for _ in 0..REQUESTS {
            let (start, stops, goal) = map.draw(count)?;
            let any_order = vec![Constraint::require_nodes(stops.clone())];
            let pairs = stops.chunks(2).map(|it| Constraint::reach(it[0], it[it.len() - 1]));
            let (constraints, listed, goal) = match kind {
                "any order" => (any_order, &[][..], goal),
                "round trip" => (any_order, &[][..], start),
                "in order" => (Vec::new(), &stops[..], goal),
                _ => (pairs.collect(), &[][..], goal),
            };
            let store = store_with(&map.graph, constraints)?;
            let (outcome, time) =
                timed(|| store.search().time_limit(TIME_LIMIT).trip(start, listed, goal));
            proved += usize::from(outcome?.verdict() == Verdict::Optimal);
            times.0.push(time);
            ratios.0.push(time / map.dijkstra_runs(&stops));
        }
        let row = json!({
            "name": format!("plan, {kind}"),
            "stops": count,
            "requests": REQUESTS,
            "proved": proved,
            "median_seconds": times.median() / 1e6,
            "median_in_runs_a_stop": ratios.median(),
            "worst_in_runs_a_stop": ratios.quantile(1.0),
        });
        println!("{row}");
    }
    Ok(())
}

/// The first plan and the small gap are seen in progress reports, so up to 0.1 s late.
pub fn many(map: &mut Map, count: usize) -> Result {
    for _ in 0..3 {
        let (start, stops, goal) = map.draw(count)?;
        let store = store_with(&map.graph, [Constraint::require_nodes(stops.clone())])?;
        let (mut planned, mut close, mut planner, before) =
            (None, None, Planner::new(), resident());
        let search = store.search().time_limit(TIME_LIMIT).on_progress(|progress: &Progress| {
            let now = Some(progress.elapsed.as_secs_f64());
            planned = planned.or(progress.best.and(now));
            close =
                close.or(progress.best.filter(|&it| gap(it, progress.bound) <= SMALL_GAP).and(now));
        });
        let (outcome, time) = timed(|| search.trip_with(&mut planner, start, &[], goal));
        let (outcome, seconds, runs) = (outcome?, time / 1e6, map.dijkstra_runs(&stops) / 1e6);
        let left =
            outcome.trip().zip(outcome.bound()).map(|(it, bound)| gap(it.cost() as _, bound));
        let close = close.or(left.filter(|&left| left <= SMALL_GAP).map(|_| seconds));
        let row = json!({
            "name": "many",
            "stops": count,
            "verdict": outcome.verdict().to_string(),
            "gap": left,
            "first_plan_seconds": planned.or(left.map(|_| seconds)),
            "small_gap_seconds": close,
            "seconds": seconds,
            "small_gap_in_runs_a_stop": close.map(|close| close / runs),
            "in_runs_a_stop": seconds / runs,
            "planner_mb": resident() - before,
        });
        println!("{row}");
    }
    Ok(())
}

/// With no stop the question is a `path`, and otherwise a trip.
pub fn fuel(map: &mut Map, count: usize) -> Result {
    for column in [map.add_fuel()?, Column::Edges] {
        let (mut times, mut ratios, mut gaps) = <(Times, Times, Times)>::default();
        for _ in 0..REQUESTS {
            let (start, stops, goal) = map.draw(count)?;
            let mut store = Store::new(map.graph.clone());
            store.post(Constraint::require_nodes(stops.clone()))?;
            let limit = at_most(column, binding_limit(&store, column, start, goal)?);
            let search = store.search().time_limit(TIME_LIMIT).assuming(limit);
            let (answer, time) = timed(|| match count {
                0 => (search.assuming(Constraint::path(start, goal)).best())
                    .map(|it| it.solution().map(|plan| plan.cost()).zip(it.bound())),
                _ => (search.trip(start, &[], goal))
                    .map(|it| it.trip().map(|trip| trip.cost()).zip(it.bound())),
            });
            gaps.0.push(answer?.map_or(1.0, |(cost, bound)| gap(cost as _, bound)));
            times.0.push(time);
            ratios.0.push(
                time / map.dijkstra_runs(if count == 0 {
                    std::slice::from_ref(&start)
                } else {
                    &stops
                }),
            );
        }
        let row = json!({
            "name": format!("limit on {}", map.graph.column_name(column)),
            "stops": count,
            "requests": REQUESTS,
            "proved": gaps.0.iter().filter(|&&gap| gap == 0.0).count(),
            "worst_gap": gaps.quantile(1.0),
            "median_seconds": times.median() / 1e6,
            "worst_seconds": times.quantile(1.0) / 1e6,
            "median_in_runs_a_stop": ratios.median(),
        });
        println!("{row}");
    }
    Ok(())
}
