//! Timing a script through `unprune run`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use unprune::Graph;

use crate::Outcome;
use crate::measure::{Times, timed};
use crate::subject::Subject;

/// Prints the time of each of the `steps` by which `script` goes beyond `setup`.
pub fn measure(subject: &Subject, setup: &str, script: &str, steps: usize) -> Outcome {
    let (graph, folder) = (&subject.graph, Path::new(env!("CARGO_TARGET_TMPDIR")));
    let file =
        subject.file.as_ref().map_or_else(|| write(graph, folder), |file| Ok(file.into()))?;
    let run = |script: &str| -> Outcome<(String, f64)> {
        let path = folder.join("steps.script");
        std::fs::write(&path, script)?;
        let mut command = Command::new(env!("CARGO_BIN_EXE_unprune"));
        command.arg("run").args([&file, &path]).arg("--json");
        command.args(graph.has_two_way_edges().then_some("--two-way"));
        let (output, time) = timed(|| command.output());
        let output = output?;
        if !output.status.success() {
            return Err(format!("unprune run ended with {}", output.status).into());
        }
        Ok((String::from_utf8(output.stdout)?, time))
    };
    let median = |script: &str| {
        (0..3).map(|_| Ok(run(script)?.1)).collect::<Outcome<Times>>().map(|times| times.median())
    };
    let step = (median(script)? - median(setup)?) / steps as f64;
    let ratio = subject.baseline / step;
    println!("mean step {step:.1} µs: {ratio:.1} times faster than the baseline");
    let (replies, _) = run(&format!("{script}check\nstats\n"))?;
    replies.lines().rev().take(2).for_each(|reply| println!("{reply}"));
    Ok(())
}

/// DIMACS keeps the order of the nodes, but its edges are one-way.
fn write(graph: &Graph, folder: &Path) -> Outcome<PathBuf> {
    let (name, mut text, mark) = match graph.has_two_way_edges() {
        true => ("graph.txt", String::new(), ""),
        false => {
            ("graph.gr", format!("p sp {} {}\n", graph.node_count(), graph.edge_count()), "a ")
        }
    };
    for edge in graph.edges() {
        writeln!(
            text,
            "{mark}{} {} {}",
            edge.tail.index() + 1,
            edge.head.index() + 1,
            edge.weight
        )?;
    }
    std::fs::write(folder.join(name), text)?;
    Ok(folder.join(name))
}
