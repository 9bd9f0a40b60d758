//! Search against trying every subgraph.

#![no_main]
#![allow(dead_code, reason = "only part of the included module is used")]

#[path = "../../tests/search/history.rs"]
mod history;
#[path = "../../tests/search/model.rs"]
mod model;

use arbitrary::{Result, Unstructured};
use fastrand::Rng;
use history::History;
use model::{Aim, Problem, Spec};
use unprune::Verdict;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = run(&mut Unstructured::new(bytes));
});

fn run(input: &mut Unstructured<'_>) -> Result<()> {
    let problem = problem(input)?;
    let (store, solutions) = (problem.store(), problem.solutions());
    let aim = Aim::random(&mut seeded(input)?);
    for search in [store.search(), store.search().without_solvers()] {
        let outcome = aim.set(search).best().unwrap();
        problem.assert_true(&solutions, aim, &outcome);
        assert!(matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible), "{problem:?}");
    }
    let count = store.search().count(50).unwrap().graphs;
    assert_eq!(count, solutions.len().min(50) as u64, "{problem:?}");

    let mut history = History::new(problem, &mut seeded(input)?);
    for _ in 0..input.int_in_range(1..=8)? {
        history.step(&mut seeded(input)?);
    }
    Ok(())
}

fn seeded(input: &mut Unstructured<'_>) -> Result<Rng> {
    Ok(Rng::with_seed(input.arbitrary::<u16>()?.into()))
}

fn problem(input: &mut Unstructured<'_>) -> Result<Problem> {
    let (nodes, mut edges, mut specs) = (input.int_in_range(1..=6)?, Vec::new(), Vec::new());
    for _ in 0..input.int_in_range(1..=10)? {
        let weight = *input.choose(&[0, 1, 2, 3, 5, 8, 1 << 45, 1 << 62, u64::MAX])?;
        edges.push((input.choose_index(nodes)?, input.choose_index(nodes)?, weight));
    }
    for _ in 0..input.int_in_range(1..=6)? {
        specs.push(Spec::random(&mut seeded(input)?, nodes, edges.len()));
    }
    let mut tolls = [[0; 12]; 2];
    for (row, count) in tolls.iter_mut().zip([nodes, edges.len()]) {
        for toll in &mut row[..count] {
            *toll = *input.choose(&[0, 0, 1, 2, 3, 5, i64::MAX, -1, -4, i64::MIN])?;
        }
    }
    Ok(Problem { nodes, edges, two_way: 0, specs, tolls })
}
