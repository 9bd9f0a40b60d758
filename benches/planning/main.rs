//! Times planning and replanning. Each measurement is one line of JSON.
//!
//! ```text
//! cargo bench --bench planning                           every section, on generated inputs
//! cargo bench --bench planning -- cases [FILE [NAME...]] listed problems with known costs
//! cargo bench --bench planning -- random [GRAPH]         50 routes with 1 to 10 waypoints
//! cargo bench --bench planning -- replan [GRAPH]         200 closures and reopenings
//! cargo bench --bench planning -- dijkstra [GRAPH]       a route with no waypoint
//! cargo bench --bench planning -- robot [MAP [NAME...]]  a start that moves, against D* Lite
//! cargo bench --bench planning -- limits [GRAPH]         routes within a limit on fuel
//! cargo bench --bench planning -- sides [GRAPH]          each shape with each side constraint
//! cargo bench --bench planning -- top [GRAPH]            the cheapest few paths, against Yen
//! cargo bench --bench planning -- claim                  Reachability against degrees and no-cycle
//! ```

#[path = "../support/dijkstra.rs"]
mod baseline;
mod cases;
mod claim;
mod dijkstra;
mod dstar;
mod inputs;
mod limits;
mod random;
mod replan;
mod robot;
mod sides;
mod yen;

use std::time::{Duration, Instant};

use unprune::io::{self, ReadOptions};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

/// How long one problem may take.
const TIME_LIMIT: Duration = Duration::from_secs(20);

const SECTIONS: [&str; 9] =
    ["cases", "random", "replan", "dijkstra", "robot", "limits", "sides", "top", "claim"];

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
    let graph = |side| match arguments.first() {
        Some(path) => io::read(path, &ReadOptions::default()).map(|file| file.graph),
        None => Ok(inputs::town(side)),
    };
    match (section, arguments) {
        ("cases", []) => cases::generated(),
        ("cases", [file, names @ ..]) => cases::listed(file.as_ref(), names),
        ("random", [] | [_]) => random::run(&graph(58)?),
        ("replan", [] | [_]) => replan::run(&graph(58)?),
        ("dijkstra", [] | [_]) => dijkstra::run(&graph(500)?),
        ("robot", []) => robot::run(None, &[]),
        ("robot", [map, names @ ..]) => robot::run(Some(map), names),
        ("limits", [] | [_]) => limits::run(&graph(58)?),
        ("sides", [] | [_]) => sides::run(&graph(58)?),
        ("top", [] | [_]) => yen::run(&graph(58)?),
        ("claim", []) => claim::run(),
        _ => Err(format!("expected one of {SECTIONS:?}, and at most one graph").into()),
    }
}

/// What `work` gives, and how many seconds it took.
fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(T, f64)> {
    let began = Instant::now();
    Ok((work()?, began.elapsed().as_secs_f64()))
}

fn median(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some(upper.midpoint(values[(values.len() - 1) / 2]))
}
