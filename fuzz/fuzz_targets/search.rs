//! Search against trying every subgraph.

#![no_main]
#![allow(dead_code, reason = "only part of the included module is used")]

#[path = "../../tests/search/model.rs"]
mod model;

use arbitrary::{Result, Unstructured};
use model::{Problem, Spec, Subgraph};
use unprune::{Planner, Verdict};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(mut problem) = problem(&mut Unstructured::new(bytes)) else { return };
    // The planner meets the problem a second time, with one constraint fewer.
    let (mut planner, mut store) = (Planner::new(), problem.store());
    for _ in 0..2 {
        let solutions = problem.solutions();
        let optimum = solutions.iter().map(|&graph| problem.cost(graph)).min();
        for outcome in
            [store.search().best(), store.search().without_solvers().best(), planner.plan(&store)]
        {
            let outcome = outcome.unwrap();
            assert_eq!(
                outcome.verdict(),
                if optimum.is_some() { Verdict::Optimal } else { Verdict::Infeasible },
                "{problem:?}"
            );
            assert_eq!(outcome.solution().map(|best| best.cost()), optimum, "{problem:?}");
            assert!(
                outcome.solution().is_none_or(|best| solutions.contains(&Subgraph::of(best))),
                "{problem:?}"
            );
        }
        assert_eq!(
            store.search().count(50).unwrap().graphs,
            solutions.len().min(50) as u64,
            "{problem:?}"
        );
        let Some((newest, _)) = store.constraints().last() else { return };
        store.retract(newest).unwrap();
        problem.specs.pop();
    }
});

fn problem(input: &mut Unstructured<'_>) -> Result<Problem> {
    let (nodes, mut edges, mut specs) = (input.int_in_range(1..=6)?, Vec::new(), Vec::new());
    for _ in 0..input.int_in_range(1..=10)? {
        let weight = *input.choose(&[0, 1, 2, 3, 5, 8, 1 << 45, 1 << 62, u64::MAX])?;
        edges.push((input.choose_index(nodes)?, input.choose_index(nodes)?, weight));
    }
    for _ in 0..input.int_in_range(1..=6)? {
        let mut rng = fastrand::Rng::with_seed(input.arbitrary::<u16>()?.into());
        specs.push(Spec::random(&mut rng, nodes, edges.len()));
    }
    Ok(Problem { nodes, edges, specs })
}
