//! Times trips, and routes within limits. Each measurement is one line of JSON.
//!
//! ```text
//! cargo bench --bench trips                              every section, in a generated town
//! cargo bench --bench trips -- plan   [GRAPH STOPS SEED] from nothing, against one Dijkstra run a stop
//! cargo bench --bench trips -- replan [GRAPH STOPS SEED] after moves, closures, reopenings and undos
//! cargo bench --bench trips -- many   [GRAPH STOPS SEED] until a plan, a gap of 2%, and the proof
//! cargo bench --bench trips -- fuel   [GRAPH STOPS SEED] within a limit that binds
//! cargo bench --bench trips -- drive  [GRAPH STOPS SEED] like `replan`, within such a limit
//! ```
//!
//! Arguments can be left out from the end.

#[path = "../support/dijkstra.rs"]
mod baseline;
#[allow(dead_code, reason = "only part of it is used here")]
#[path = "../planning/inputs.rs"]
mod inputs;
mod map;
#[allow(dead_code, reason = "only part of it is used here")]
#[path = "../repair/measure.rs"]
mod measure;
mod plan;
mod replan;

use std::time::Duration;

use map::Map;
use unprune::io::{self, ReadOptions};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How long one question may take.
const TIME_LIMIT: Duration = Duration::from_secs(20);

const SECTIONS: [&str; 5] = ["plan", "replan", "many", "fuel", "drive"];

fn main() -> Result {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let words: Vec<_> = arguments.iter().map(String::as_str).filter(|&a| a != "--bench").collect();
    match words[..] {
        // `cargo test --all-targets` runs this too, without `--bench`.
        [] if arguments.is_empty() => Ok(()),
        [] => SECTIONS.into_iter().try_for_each(|section| run(section, &[])),
        [section, ref rest @ ..] => run(section, rest),
    }
}

fn run(section: &str, arguments: &[&str]) -> Result {
    let graph = match arguments.first() {
        Some(path) => io::read(path, &ReadOptions::default())?.graph,
        None => inputs::town(100),
    };
    let number = |place: usize, default| arguments.get(place).map_or(Ok(default), |it| it.parse());
    let stops = number(1, if section == "many" { 100 } else { 10 })?;
    let map = &mut Map::new(graph, number(2, 1)? as u64)?;
    match section {
        "plan" => plan::few(map, stops),
        "replan" => replan::run(map, stops, false),
        "many" => plan::many(map, stops),
        "fuel" => plan::fuel(map, stops),
        "drive" => replan::run(map, stops, true),
        _ => Err(format!("expected one of {SECTIONS:?}").into()),
    }
}
