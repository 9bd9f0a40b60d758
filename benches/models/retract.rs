//! What a planner gains by keeping what it has learned.
//!
//! The model is a puzzle, and its sums are the clues. One is retracted, and a kept planner and a
//! new one are both asked for a second solution. If there is one, the clue is put back.

use std::time::{Duration, Instant};

use serde_json::json;
use unprune::{Constraint, Planner, Store, Verdict};

use crate::Fallible;
use crate::model::Model;

const STEPS: usize = 100;

pub fn run(model: &Model, limit: Duration) -> Fallible<()> {
    let mut store = Store::new(model.graph()?);
    let mut batch = store.begin();
    let mut posted = model.post(&mut batch)?;
    store.commit(batch)?;
    let solution =
        store.search().time_limit(limit).first()?.into_solution().ok_or("no solution")?;
    let differs =
        posted.variables.iter().map(|&variable| Ok((variable, !solution.is_true(variable)?)));
    store.post(Constraint::clause(differs.collect::<Fallible<Vec<_>>>()?))?;
    fastrand::Rng::with_seed(0).shuffle(&mut posted.sums);

    let ask = |store: &Store, planner: &mut Planner, total: &mut Duration| {
        let start = Instant::now();
        let outcome = store.search().time_limit(limit).best_with(planner);
        *total += start.elapsed();
        outcome.map(|outcome| outcome.verdict())
    };
    // The kept planner's first question counts too, as that is where it learns most.
    let (mut planner, [mut kept, mut new, mut editing]) = (Planner::new(), [Duration::ZERO; 3]);
    let (mut unique, mut unanswered) = (0, 0);
    let clues = &posted.sums[..STEPS.min(posted.sums.len())];
    for clue in clues {
        let start = Instant::now();
        let mut batch = store.begin();
        clue.iter().try_for_each(|&handle| batch.retract(handle))?;
        store.commit(batch)?;
        editing += start.elapsed();
        let verdicts =
            [ask(&store, &mut planner, &mut kept)?, ask(&store, &mut Planner::new(), &mut new)?];
        if verdicts.contains(&Verdict::Unknown) {
            unanswered += 1;
        } else if verdicts[0] != verdicts[1] {
            return Err(format!("the planners disagree: {verdicts:?}").into());
        }
        if verdicts[0] == Verdict::Infeasible {
            unique += 1;
        } else {
            store.undo()?;
        }
    }
    let report = json!({
        "steps": clues.len(),
        "still_unique": unique,
        "unanswered": unanswered,
        "retracting_seconds": editing.as_secs_f64(),
        "kept_seconds": kept.as_secs_f64(),
        "new_seconds": new.as_secs_f64(),
        "ratio": new.div_duration_f64(kept),
    });
    println!("{report}");
    Ok(())
}
