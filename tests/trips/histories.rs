//! One planner through random histories.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::model::History;

#[test]
fn every_answer_is_that_of_brute_force() {
    let mut kinds = BTreeMap::new();
    for seed in 0..1200 {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let dice = &mut |count| rng.usize(..count);
        let mut history = History::new(dice);
        for _ in 0..40 {
            (0..1 + dice(4) / 3).for_each(|_| history.step(dice));
            let outcome = history.check(dice);
            let kind = match (outcome.obstacle(), outcome.search_nodes()) {
                (Some(obstacle), _) => format!("{obstacle:?}").split(' ').take(1).collect(),
                (None, 0) => "remembered".to_owned(),
                (None, 1..=3) => "searched".to_owned(),
                (None, _) => "searched long".to_owned(),
            };
            *kinds.entry(kind).or_insert(0) += 1;
        }
    }
    assert!(kinds.len() == 9 && kinds.values().all(|&count| count >= 5), "{kinds:?}");
}

#[test]
fn the_constraints_to_blame_are_a_minimal_conflict() {
    for seed in 0..300 {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let dice = &mut |count| rng.usize(..count);
        let mut history = History::new(dice);
        for _ in 0..20 {
            history.step(dice);
            history.check(dice);
            history.check_conflict();
        }
    }
}
