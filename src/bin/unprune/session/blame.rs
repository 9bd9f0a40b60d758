//! The constraints behind a decision or a conflict.

use std::time::Duration;

use unprune::{Constraint, Error, Explain, Explanation, Obstacle, Search, Store};

use crate::watch::Watch;

/// How long each part of a diagnosis may take. Nobody asked for it, so it has to be brief.
pub const DIAGNOSIS_TIME: Duration = Duration::from_secs(1);

/// An explanation with its constraints looked up.
pub struct Blame {
    pub constraints: Vec<Constraint>,
    pub is_minimal: bool,
}

/// Puts a question to the store. Ctrl-C ends it as its time limit would.
pub fn ask(
    store: &Store,
    limit: Option<Duration>,
    question: impl FnOnce(Explain) -> Result<Explanation, Error>,
) -> Result<Blame, Error> {
    let explanation = question(Watch::start().explain(store, limit))?;
    let constraints =
        explanation.constraints.iter().map(|&handle| store.constraint(handle).cloned());
    Ok(Blame {
        constraints: constraints.collect::<Result<_, _>>()?,
        is_minimal: explanation.minimal,
    })
}

/// The culprits of a conflict, and what to retract.
pub fn diagnose(store: &Store) -> Result<[Blame; 2], Error> {
    let limit = Some(DIAGNOSIS_TIME);
    Ok([ask(store, limit, Explain::conflict)?, ask(store, limit, Explain::relax)?])
}

/// Why a path or cycle cannot join its stops, if there is one and that is soon found.
pub fn obstacle(store: &Store, assumed: &[Constraint]) -> Result<Option<Obstacle>, Error> {
    let watch = Watch::start();
    let search = watch.search(store, Some(DIAGNOSIS_TIME));
    assumed.iter().cloned().fold(search, Search::assuming).obstacle()
}
