//! How far the running search has come, for the page to ask meanwhile.

use std::sync::{Mutex, MutexGuard, PoisonError};

use unprune::{Column, EdgeId, Progress, Search};

use crate::language::columns::format_total;
use crate::language::names::edge_number;
use crate::output::json::{Object, array};

struct Latest {
    /// With the column that it is about.
    progress: Option<(Progress, Column)>,
    plan: Option<Vec<EdgeId>>,
    /// How many plans there have been, in all searches.
    plans: usize,
}

static LATEST: Mutex<Latest> = Mutex::new(Latest { progress: None, plan: None, plans: 0 });

fn latest() -> MutexGuard<'static, Latest> {
    LATEST.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Hooks into a search. If that sums a column, each solution that it finds is its best so far.
pub fn follow(search: Search<'_>, sums: Option<Column>) -> Search<'_> {
    let column = sums.unwrap_or(Column::Weight);
    let search = search.on_progress(move |&progress| latest().progress = Some((progress, column)));
    if sums.is_none() {
        return search;
    }
    search.on_solution(|solution| {
        let mut latest = latest();
        (latest.plan, latest.plans) = (Some(solution.edges().into()), latest.plans + 1);
    })
}

pub fn clear() {
    let mut latest = latest();
    (latest.progress, latest.plan) = (None, None);
}

/// The figures so far, and the edges of the best plan unless it is still number `seen`.
pub fn report(seen: Option<usize>) -> String {
    let latest = latest();
    let plan = latest.plan.as_ref().filter(|_| seen != Some(latest.plans));
    let edges = plan.map(|edges| array(edges.iter().map(|&edge| edge_number(edge).to_string())));
    let report = Object::new().with("plans", latest.plans).with_some("edges", edges);
    let Some((progress, column)) = latest.progress else { return report.end() };
    report
        .with("search_nodes", progress.search_nodes)
        .with_some("best", progress.best.map(|best| format_total(column, best)))
        .with("bound", format_total(column, progress.bound))
        .end()
}
