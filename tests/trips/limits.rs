//! Stopping early, and progress reports.

use std::time::Duration;

use fastrand::Rng;
use unprune::{Cancellation, Comparison, Constraint, NodeId, Planner, Store, TripOutcome, Verdict};

use crate::support::grid;

const HOME: NodeId = NodeId::new(0);

fn round(stops: usize, fuel_limit: Option<i128>) -> Store {
    let mut rng = Rng::with_seed(3);
    let (graph, fuel) = grid(&mut rng, 30, 1);
    let mut store = Store::new(graph);
    store
        .post(Constraint::require_nodes(rng.choose_multiple(store.graph().nodes(), stops)))
        .unwrap();
    if let Some(limit) = fuel_limit {
        store.post(Constraint::total(fuel, Comparison::AtMost, limit)).unwrap();
    }
    store
}

fn cost(outcome: &TripOutcome) -> Option<i128> {
    outcome.trip().map(|trip| trip.cost() as i128)
}

#[test]
fn a_search_that_may_not_begin_knows_nothing() {
    let (store, token) = (round(5, None), Cancellation::new());
    token.cancel();
    for search in [store.search().cancellation(token), store.search().time_limit(Duration::ZERO)] {
        let outcome = search.trip(HOME, &[], HOME).unwrap();
        assert_eq!((outcome.verdict(), outcome.bound()), (Verdict::Unknown, Some(0)));
    }
}

#[test]
fn what_is_known_at_a_limit_is_true_and_the_planner_goes_on_from_it() {
    for store in [round(8, None), round(60, None), round(8, Some(3000))] {
        let least = cost(&store.search().trip(HOME, &[], HOME).unwrap());
        let (mut planner, mut unproved) = (Planner::new(), 0);
        for limit in 0..12 {
            let search = store.search().node_limit(limit);
            let outcome = search.trip_with(&mut planner, HOME, &[], HOME).unwrap();
            assert!(outcome.search_nodes() <= limit && outcome.bound().is_some());
            assert!(outcome.bound() <= least && cost(&outcome).or(least) >= least);
            assert_eq!(outcome.verdict() == Verdict::Optimal, outcome.bound() == cost(&outcome));
            unproved += usize::from(outcome.verdict() != Verdict::Optimal);
        }
        assert!(unproved > 0);
        assert_eq!(cost(&planner.trip(&store, HOME, &[], HOME).unwrap()), least);
    }
}

#[test]
fn progress_tells_of_the_best_trip_and_can_cancel() {
    let (store, token, mut reports) = (round(600, None), Cancellation::new(), Vec::new());
    let search = store.search().cancellation(token.clone()).on_progress(|progress| {
        reports.push(*progress);
        if progress.best.is_some() {
            token.cancel();
        }
    });
    let outcome = search.trip(HOME, &[], HOME).unwrap();
    let (first, last) = (reports[0], reports[reports.len() - 1]);
    assert_eq!((first.best, first.solutions, outcome.verdict()), (None, 0, Verdict::Feasible));
    assert!(
        last.solutions > 0 && last.best >= cost(&outcome) && Some(last.bound) <= outcome.bound()
    );
}
