//! Boolean models with connectivity, posted through the public API and given to the default search.
//!
//! ```text
//! cargo bench --bench models -- FILE SECONDS            solves the model
//! cargo bench --bench models -- FILE SECONDS retract    retracts its sums one by one
//! ```
//!
//! docs/solver.md describes the file. The last line that is printed is JSON.

mod model;
mod retract;

use std::error::Error;
use std::time::{Duration, Instant};

use serde_json::json;
use unprune::Store;

use model::Model;

type Fallible<T> = Result<T, Box<dyn Error>>;

const USAGE: &str = "usage: cargo bench --bench models -- FILE SECONDS [retract]";

fn main() -> Fallible<()> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let (file, seconds, run): (_, _, fn(&Model, Duration) -> Fallible<()>) = match &arguments[..] {
        [file, seconds] => (file, seconds, solve),
        [file, seconds, mode] if mode == "retract" => (file, seconds, retract::run),
        [] => {
            println!("{USAGE}");
            return Ok(());
        }
        _ => return Err(USAGE.into()),
    };
    let model = Model::read(file).map_err(|error| format!("{file}: {error}"))?;
    run(&model, Duration::try_from_secs_f64(seconds.parse()?)?)
}

/// `seconds` runs from the commit to the answer. Filling the batch, which is like building a
/// model for another solver, is given beside it as `posting_seconds`.
fn solve(model: &Model, limit: Duration) -> Fallible<()> {
    let mut store = Store::new(model.graph()?);
    let start = Instant::now();
    let mut batch = store.begin();
    let posted = model.post(&mut batch)?;
    let posting = start.elapsed();

    let start = Instant::now();
    store.commit(batch)?;
    let commit = start.elapsed();
    let search = store.search().time_limit(limit.saturating_sub(commit));
    let outcome = match posted.objective {
        Some(objective) => search.minimize(objective)?,
        None => search.first()?,
    };
    let seconds = start.elapsed().as_secs_f64();

    let mut true_variables = Vec::new();
    if let Some(solution) = outcome.solution() {
        for (number, &variable) in (1..).zip(&posted.variables) {
            true_variables.extend(solution.is_true(variable)?.then_some(number));
        }
    }
    let reply = json!({
        "result": outcome.verdict().to_string(),
        "true": true_variables,
        "seconds": seconds,
        "commit_seconds": commit.as_secs_f64(),
        "posting_seconds": posting.as_secs_f64(),
        "search_nodes": outcome.search_nodes(),
        "bound": outcome.bound().map(|bound| bound.to_string()),
    });
    println!("{reply}");
    Ok(())
}
