//! Listed problems: the time to post and solve each, with its cost checked.

use std::path::Path;

use fastrand::Rng;
use serde_json::{Value, json};
use unprune::io::{self, ReadOptions, WEIGHT_SCALE};
use unprune::{Comparison, Constraint, Cost, Graph, Outcome, Search, Verdict};

use crate::inputs::{mission, store_with, town};
use crate::{Result, TIME_LIMIT, timed};

/// Runs the cases of a file that have these names, or all of them. docs/planning.md has the format.
pub fn listed(file: &Path, names: &[&str]) -> Result {
    let mut wrong = Vec::new();
    for line in std::fs::read_to_string(file)?.lines().filter(|line| !line.trim().is_empty()) {
        let case: Value = serde_json::from_str(line)?;
        let name = text(&case["name"])?;
        if names.is_empty() || names.contains(&name) {
            let path = file.with_file_name(text(&case["graph"])?);
            let graph = io::read(path, &ReadOptions::default())?.graph;
            let all = constraints(&case, &graph)?;
            let split = if case["assumed"] == true { [vec![], all] } else { [all, vec![]] };
            let (outcome, _) = measure_split(name, &graph, split, case["minimise"] == true)?;
            if contradicts(&outcome, &case)? {
                wrong.push(name.to_owned());
            }
        }
    }
    if wrong.is_empty() { Ok(()) } else { Err(format!("not the listed cost: {wrong:?}").into()) }
}

/// Runs a route with few waypoints, one with many, and a tree.
pub fn generated() -> Result {
    let mut rng = Rng::with_seed(2);
    for (name, side, waypoints) in [("few-waypoints", 58, 6), ("many-waypoints", 16, 20)] {
        let graph = town(side);
        measure(name, &graph, mission(&mut rng, &graph, waypoints)?, true)?;
    }
    let graph = town(16);
    let nodes = rng.choose_multiple(graph.nodes(), 12);
    let reaches = nodes.iter().map(|&terminal| Constraint::reach(nodes[0], terminal));
    measure("tree", &graph, reaches.collect(), true).map(drop)
}

/// Prints a row, and gives the outcome with the seconds that posting and searching took.
pub fn measure(
    name: &str,
    graph: &Graph,
    constraints: Vec<Constraint>,
    minimise: bool,
) -> Result<(Outcome, f64)> {
    measure_split(name, graph, [constraints, Vec::new()], minimise)
}

fn measure_split(
    name: &str,
    graph: &Graph,
    [posted, assumed]: [Vec<Constraint>; 2],
    minimise: bool,
) -> Result<(Outcome, f64)> {
    let (store, posting) = timed(|| store_with(graph, posted))?;
    let search = assumed.into_iter().fold(store.search(), Search::assuming).time_limit(TIME_LIMIT);
    let (outcome, searching) =
        timed(|| Ok(if minimise { search.best() } else { search.first() }?))?;
    let unscaled = |value: f64| value / WEIGHT_SCALE as f64;
    let row = json!({
        "name": name,
        "result": outcome.verdict().to_string(),
        "cost": outcome.solution().map(|solution| unscaled(solution.cost() as f64)),
        "bound": outcome.bound().map(|bound| unscaled(bound as f64)),
        "search_nodes": outcome.search_nodes(),
        "posting_seconds": posting,
        "seconds": posting + searching,
    });
    println!("{row}");
    Ok((outcome, posting + searching))
}

/// Whether what the search claims cannot be so, given the listed cost.
fn contradicts(outcome: &Outcome, case: &Value) -> Result<bool> {
    let found = outcome.solution().map(|solution| solution.cost());
    let listed: Cost = match case.get("cost") {
        None => return Ok(false),
        Some(Value::Null) => return Ok(found.is_some()),
        Some(cost) => io::parse_cost(&cost.to_string())?,
    };
    Ok(outcome.verdict() == Verdict::Infeasible
        || outcome.bound().is_some_and(|bound| bound.unsigned_abs() > listed)
        || found.is_some_and(|found| found < listed))
}

fn constraints(case: &Value, graph: &Graph) -> Result<Vec<Constraint>> {
    let node = |name: &Value| -> Result<_> { Ok(graph.node(text(name)?)?) };
    let list = |field: &str| case[field].as_array().into_iter().flatten();
    let (start, visit) =
        (node(&case["from"])?, list("visit").map(node).collect::<Result<Vec<_>>>()?);
    let route = match text(&case["kind"])? {
        "steiner" => return Ok(visit.into_iter().map(|to| Constraint::reach(start, to)).collect()),
        "cycle" => Constraint::cycle(start),
        "path" => Constraint::path(start, node(&case["to"])?),
        other => return Err(format!("unknown kind of case {other:?}").into()),
    };
    let all = case["visit"] == "all";
    let stops = if all { Constraint::require_all() } else { Constraint::require_nodes(visit) };
    let order = list("before").map(|pair| Ok(Constraint::before(node(&pair[0])?, node(&pair[1])?)));
    let limits = case["limits"].as_object().into_iter().flatten().map(|(name, most)| {
        let (column, most) = (graph.column(name)?, io::parse_cost(&most.to_string())?);
        let unit = if column.is_count() { WEIGHT_SCALE } else { 1 };
        Ok(Constraint::total(column, Comparison::AtMost, (most / Cost::from(unit)).try_into()?))
    });
    [Ok(route), Ok(stops)].into_iter().chain(order).chain(limits).collect()
}

fn text(value: &Value) -> Result<&str> {
    Ok(value.as_str().ok_or_else(|| format!("expected a string, not {value}"))?)
}
