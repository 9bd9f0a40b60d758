//! Each shape with a side constraint that its cheapest solution is far from meeting.

use std::time::Duration;

use fastrand::Rng;
use serde_json::json;
use unprune::Comparison::{AtLeast, AtMost, Equal};
use unprune::{Column, Constraint, Graph, NodeId, Outcome, Search, Solution, Store, Sum, Verdict};

use crate::{Result, median};

const TIME_LIMIT: Duration = Duration::from_secs(2);

const SIDES: [&str; 6] =
    ["more-edges", "narrow-band", "less-fuel", "exact-fuel", "stations", "prizes"];

fn shapes([a, b, c, d]: [NodeId; 4]) -> [(&'static str, Vec<Constraint>); 7] {
    [
        ("path", vec![Constraint::path(a, b)]),
        ("stops", vec![Constraint::path(a, b), Constraint::require_nodes([c, d])]),
        ("loop", vec![Constraint::cycle(a)]),
        ("any-loop", vec![Constraint::any_cycle()]),
        ("pairs", vec![Constraint::reach(a, b), Constraint::reach(c, d)]),
        ("tree", vec![Constraint::tree(), Constraint::require_nodes([a, b, c, d])]),
        ("two-paths", vec![Constraint::disjoint_edges(2, a, b)]),
    ]
}

/// Each edge gets a random fuel, 8 nodes a station and 100 a prize. The limits are multiples of
/// what the shape's cheapest solution takes, or for a loop the path. Ends with no path are drawn again.
pub fn run(graph: &Graph) -> Result {
    let (mut rng, mut graph) = (Rng::with_seed(8), graph.clone());
    let [fuel, station, prize] = ["fuel", "station", "prize"].map(|it| graph.add_attribute(it));
    for edge in graph.clone().edges() {
        graph.set_value(fuel, edge.id, rng.i64(10..=30))?;
    }
    for (column, count, values) in [(station, 8, 1..=1), (prize, 100, 1..=9)] {
        for node in rng.choose_multiple(graph.nodes(), count) {
            graph.set_value(column, node, rng.i64(values.clone()))?;
        }
    }
    let store = Store::new(graph.clone());
    let search = |constraints: &[Constraint]| {
        constraints.iter().cloned().fold(store.search().time_limit(TIME_LIMIT), Search::assuming)
    };
    let cheapest = |shape: &[Constraint]| search(shape).best().ok()?.into_solution();
    let draw = |_| {
        let shapes = shapes([(); 4].map(|()| NodeId::new(rng.usize(..graph.node_count()))));
        let plans: Option<Vec<_>> = shapes.iter().map(|(_, shape)| cheapest(shape)).collect();
        Some((shapes, plans?))
    };
    let (shapes, plans) = (0..100).find_map(draw).ok_or("no four nodes allow every shape")?;
    for side in SIDES {
        let mut outcomes = Vec::new();
        for ((name, shape), plan) in shapes.iter().zip(&plans) {
            let plan = if name.ends_with("loop") { &plans[0] } else { plan };
            let limit = |column, comparison, percent| {
                Constraint::total(column, comparison, sum(&graph, column, plan) * percent / 100)
            };
            let search = |limits: &[Constraint]| search(&[shape, limits].concat());
            let outcome = match side {
                "more-edges" => search(&[limit(Column::Edges, AtLeast, 150)]),
                "narrow-band" => search(&[
                    limit(Column::Weight, AtLeast, 150),
                    limit(Column::Weight, AtMost, 152),
                ])
                .minimizing(fuel),
                "less-fuel" => search(&[limit(fuel, AtMost, 93)]),
                "exact-fuel" => search(&[limit(fuel, Equal, 110)]),
                "stations" => search(&[Constraint::total(station, AtLeast, 3)]),
                _ => search(&[limit(Column::Weight, AtMost, 150)]).maximizing(prize),
            }
            .best()?;
            let (verdict, gap) = (outcome.verdict().to_string(), gap(&outcome));
            println!(
                "{}",
                json!({ "name": format!("{name}-{side}"), "result": verdict, "gap": gap })
            );
            outcomes.push(outcome);
        }
        let with = |verdict| outcomes.iter().filter(move |it| it.verdict() == verdict);
        let summary = json!({
            "name": side,
            "proved": with(Verdict::Optimal).chain(with(Verdict::Infeasible)).count(),
            "plan_only": with(Verdict::Feasible).count(),
            "no_plan": with(Verdict::Unknown).count(),
            "median_gap": median(with(Verdict::Feasible).filter_map(gap)),
        });
        println!("{summary}");
    }
    Ok(())
}

fn sum(graph: &Graph, column: Column, plan: &Solution) -> Sum {
    graph.values(column).map_or(0, |it| it.sum([], plan.edges().iter().copied()))
}

/// How far the plan and the bound are apart, as a share of the greater.
fn gap(outcome: &Outcome) -> Option<f64> {
    let (value, bound) = (outcome.value()? as f64, outcome.bound()? as f64);
    Some((value - bound).abs() / value.max(bound).max(1.0))
}
