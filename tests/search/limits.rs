//! Limits, hooks, and the parts that users plug in.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use unprune::{Cancellation, Constraint, Domains, EdgeId, Error, Fact, NodeId, Objective};
use unprune::{Presence, Store, Verdict};

use crate::roads::{cost, mission, town};

#[test]
fn with_no_time_nothing_is_claimed() {
    let search = || mission(6, 2).search().time_limit(Duration::ZERO);
    assert_eq!(search().best().unwrap().verdict(), Verdict::Unknown);
    assert!(!search().count(5).unwrap().complete);
    let mut solutions = search().solutions().unwrap();
    assert!(solutions.next().is_none() && !solutions.is_complete());
}

#[test]
fn the_longest_time_limit_is_no_limit() {
    let outcome = mission(6, 2).search().time_limit(Duration::MAX).best().unwrap();
    assert_eq!(outcome.verdict(), Verdict::Optimal);
}

#[test]
fn cancelling_gives_the_best_so_far_and_a_true_bound() {
    let (store, token) = (mission(8, 2), Cancellation::new());
    let optimum = cost(&store.search().best().unwrap()).unwrap();
    let (found, heard) = std::sync::mpsc::channel();
    let remote = token.clone();
    let canceller = std::thread::spawn(move || heard.recv().map(|()| remote.cancel()));
    let search = store.search().without_solvers().cancellation(token);
    let outcome = search.on_solution(move |_| _ = found.send(())).best().unwrap();
    canceller.join().unwrap().unwrap();
    assert_eq!(outcome.verdict(), Verdict::Feasible);
    assert!(outcome.bound() <= Some(optimum as Objective) && Some(optimum) <= cost(&outcome));
}

#[test]
fn progress_is_reported_from_the_start() {
    let mut reports = Vec::new();
    let outcome =
        mission(6, 2).search().on_progress(|&report| reports.push(report)).best().unwrap();
    assert_eq!((reports[0].search_nodes, reports[0].best), (0, None));
    assert!(reports.iter().all(|report| Some(report.bound) <= outcome.bound()));
}

#[test]
fn a_bound_of_a_user_saves_search() {
    let search = || mission(4, 1).search().without_solvers();
    let plain = search().best().unwrap();
    let bounded = search().bound(|_| plain.bound().unwrap()).best().unwrap();
    assert_eq!((bounded.verdict(), cost(&bounded)), (Verdict::Optimal, cost(&plain)));
    assert!(bounded.search_nodes() < plain.search_nodes());
}

#[test]
fn solutions_come_in_the_order_of_the_branching_rule() {
    let rule = |domains: &Domains| {
        let edge = domains.edges(Presence::Open).next().map(Fact::EdgeOut);
        edge.or_else(|| domains.nodes(Presence::Open).next().map(Fact::NodeOut))
    };
    let listed = town(2).search().assuming(Constraint::require_all()).branching(rule).solutions();
    let as_number = |edges: &[EdgeId]| edges.iter().map(|edge| 128 >> edge.index()).sum::<u32>();
    assert!(listed.unwrap().map(|solution| as_number(solution.unwrap().edges())).eq(0..256));
}

#[test]
fn a_rule_that_repeats_itself_is_an_error_and_not_an_endless_loop() {
    let fact = Fact::NodeIn(NodeId::new(0));
    let search = || town(2).search().branching(|_| Some(fact));
    assert_eq!(search().first().unwrap_err(), Error::NotOpen(fact));
    let mut solutions = search().solutions().unwrap();
    assert!(solutions.next().unwrap().is_err());
    assert!(solutions.next().is_none() && !solutions.is_complete());
}

#[test]
fn what_the_store_lacks_is_an_error() {
    let (store, stranger) = (town(2), NodeId::new(9));
    let assumed = store.search().assuming(Constraint::require_node(stranger));
    assert_eq!(assumed.best().unwrap_err(), Error::UnknownNode(stranger));
    let ruled = store.search().branching(|_| Some(Fact::NodeIn(stranger)));
    assert_eq!(ruled.first().unwrap_err(), Error::UnknownNode(stranger));
    let foreign = town(2).int_var(0..=1).unwrap();
    assert_eq!(store.search().minimize(foreign).unwrap_err(), Error::UnknownVariable);
}

#[test]
fn the_same_search_gives_the_same_solution() {
    let run = || format!("{:?}", mission(12, 5).search().best());
    assert_eq!(run(), run());
}

#[cfg(feature = "parallel")]
#[test]
fn threads_count_every_path_of_a_grid_once() {
    let count = mission(5, 0).search().without_solvers().parallel().count(u64::MAX).unwrap();
    assert_eq!((count.graphs, count.complete), (8512, true));
}

/// A distance tree that was cut short would exclude too much.
#[test]
fn a_limit_that_is_cancelled_at_any_look_prunes_all_or_nothing() -> Result<(), Error> {
    let store = mission(60, 0);
    let budget = Constraint::budget(2 * store.search().best()?.solution().unwrap().cost());
    let excluded = |store: &Store| Ok::<_, Error>(store.domains()?.edges(Presence::Out).count());
    let (mut whole, mut interrupted) = (store.clone(), 0);
    whole.post(budget.clone())?;
    for looks in (0..24).chain([usize::MAX]) {
        let (mut store, seen) = (store.clone(), AtomicUsize::new(0));
        let is_due = move || seen.fetch_add(1, Ordering::Relaxed) >= looks;
        let mut batch = store.begin().cancellation(Cancellation::when(is_due));
        batch.post(budget.clone())?;
        match store.commit(batch) {
            Ok(()) => assert_eq!(excluded(&store)?, excluded(&whole)?),
            Err(error) => interrupted += usize::from(error == Error::Interrupted),
        }
    }
    assert_eq!(interrupted, 24);
    Ok(())
}
