//! What repair costs, against computing dominators from nothing in the same run.
//!
//! ```text
//! cargo bench --bench repair -- [GRAPH] [--two-way] [SECTION...]
//! ```
//!
//! With no file, the graph is a 500×500 grid with 28% of its links missing. With no section, it
//! runs `steps`. docs/benchmarks.md describes each. `--two-way` makes every edge two-way, and
//! one of each pair.

#[path = "../support/baseline.rs"]
mod baseline;
mod bridges;
mod budget;
mod closures;
mod connected;
mod disjoint;
mod measure;
mod moves;
mod operations;
mod regions;
mod scale;
mod script;
mod subject;

use moves::Mover;
use subject::Subject;
use unprune::Constraint;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
type Section = (&'static str, fn(&Subject) -> Outcome);

const SECTIONS: &[Section] = &[
    ("steps", closures::one_source),
    ("command", closures::through_the_command_line),
    ("aimed", closures::aimed),
    ("path", closures::on_a_path),
    ("budget", budget::retractions),
    ("sources", closures::twenty_sources),
    ("outages", connected::outages),
    ("connected", connected::among_closures),
    ("depot", connected::moving_depot),
    ("disjoint", disjoint::closures),
    ("regions", |_| regions::tenfold()),
    ("start", |it| moves::walks(it, Constraint::reach, Mover::Start)),
    ("goal", |it| moves::walks(it, Constraint::reach, Mover::Goal)),
    ("drive", |it| moves::walks(it, Constraint::reach, Mover::StartAmongClosures)),
    ("path-start", |it| moves::walks(it, Constraint::path, Mover::Start)),
    ("path-goal", |it| moves::walks(it, Constraint::path, Mover::Goal)),
    ("path-drive", |it| moves::walks(it, Constraint::path, Mover::StartAmongClosures)),
    ("ordered", moves::ordered),
    ("petgraph", operations::petgraph),
    ("age", operations::age),
    ("versions", operations::versions),
    ("batch", operations::batch),
    ("growth", operations::growth),
    ("explain", operations::explain),
    ("sets", scale::sets),
    ("endurance", scale::endurance),
    ("chain", |_| scale::tenfold(|size| subject::grid(1, size, 0))),
    ("ladder", |_| scale::tenfold(|size| subject::grid(2, size / 2, 0))),
    ("grid", |_| scale::tenfold(|size| subject::grid(size.isqrt(), size.isqrt(), 0))),
];

fn main() -> Outcome {
    // Cargo adds `--bench`.
    let arguments: Vec<_> =
        std::env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let section = |word: &str| SECTIONS.iter().find(|(name, _)| *name == word);
    let mut chosen: Vec<_> = arguments.iter().filter_map(|word| section(word)).collect();
    if chosen.is_empty() {
        chosen.push(&SECTIONS[0]);
    }
    let file = arguments.iter().find(|word| section(word).is_none()).cloned();
    let subject = Subject::new(file, std::env::args().any(|word| word == "--two-way"))?;
    for (name, run) in chosen {
        println!("\n## {name}");
        run(&subject)?;
    }
    Ok(())
}
