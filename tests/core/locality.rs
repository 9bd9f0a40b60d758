//! A step costs what it changes, as the work counters show.

use unprune::{Constraint, Presence, Store};

use crate::shapes::{chain, grid, two_way};
use crate::support::*;

/// The work of closing, then reopening, one of the two ways into the last corner of a grid.
fn corner_work(side: usize, on_a_path: bool) -> u64 {
    let (mut store, corner) = (store(&grid(side, side)), side * side);
    store.post(Constraint::reach(n(1), n(corner))).unwrap();
    if on_a_path {
        store.post(Constraint::path(n(1), n(side + 3))).unwrap();
    }
    work(&mut store, |store| {
        let closure =
            store.post(Constraint::forbid_edges_between(n(corner - 1), n(corner))).unwrap();
        assert_eq!(store.node(n(corner - side)), Ok(Presence::In));
        store.retract(closure).unwrap();
        assert_eq!(store.node(n(corner - side)), Ok(Presence::Open));
    })
}

#[test]
fn a_local_change_costs_no_more_in_a_larger_graph() {
    for on_a_path in [false, true] {
        let (small, large) = (corner_work(20, on_a_path), corner_work(100, on_a_path));
        assert!(large <= 2 * small, "{small} and {large}");
    }
}

#[test]
fn retracting_the_oldest_constraint_costs_what_the_newest_does() {
    let mut store = store(&two_way(chain(3000)));
    store.post(Constraint::reach(n(1), n(3000))).unwrap();
    let closures: Vec<_> =
        (1..3000).map(|link| store.post(Constraint::forbid_edge(e(2 * link))).unwrap()).collect();
    for closure in [closures[0], closures[2998]] {
        assert!(work(&mut store, |store| store.retract(closure)) < 20);
    }
}

#[test]
fn a_second_way_at_the_end_of_a_chain_frees_only_the_last_bridge() {
    let mut store = store(&chain(3000));
    store.post(Constraint::reach(n(1), n(3000))).unwrap();
    assert!(work(&mut store, |store| store.add_edge(n(2999), n(3000), 1)) < 20);
    assert_eq!(edges_that_are(&store, Presence::Open), [2999, 3000]);
}

#[test]
fn a_batch_runs_the_dominator_propagator_once() {
    let mut store: Store = store(&grid(30, 30));
    store.post(Constraint::reach(n(1), n(900))).unwrap();
    let (before, mut batch) = (store.stats().propagator_runs, store.begin());
    (1..=50).for_each(|step| _ = batch.post(Constraint::forbid_edge(e(step * 31))).unwrap());
    store.commit(batch).unwrap();
    assert_eq!(store.stats().propagator_runs - before, 51);
}

#[test]
fn a_long_chain_needs_no_deep_stack() {
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let forced = small_stack.spawn(|| {
        let mut store = store(&two_way(chain(20_000)));
        let path = store.post(Constraint::path(n(1), n(20_000))).unwrap();
        let forced = edges_that_are(&store, Presence::In).len();
        store.retract(path).unwrap();
        (forced, edges_that_are(&store, Presence::In).len())
    });
    assert_eq!(forced.unwrap().join().unwrap(), (19_999, 0));
}

#[test]
fn a_forbidden_node_does_not_make_retraction_cautious() {
    // A chain with a spur at its start, and three parallel edges at its end.
    let mut store = store(&[chain(1000), vec![(999, 1000), (999, 1000), (1, 1001)]].concat());
    store.post(Constraint::forbid_node(n(1001))).unwrap();
    let closure = store.post(Constraint::forbid_edge(e(999))).unwrap();
    store.post(Constraint::reach(n(1), n(1000))).unwrap();
    assert!(work(&mut store, |store| store.retract(closure)) < 20);
}

#[test]
fn healing_a_long_conflict_leaves_few_repairs_to_make() {
    let mut store = store(&grid(40, 40));
    store.post(Constraint::reach(n(1), n(1600))).unwrap();
    let clash = store.post(Constraint::forbid_node(n(1600))).unwrap();
    let closures = (0..600).map(|step| Constraint::forbid_edge(e(100 + 10 * step)));
    let dearest = closures.map(|it| work(&mut store, |store| store.post(it))).max().unwrap();
    assert!(!store.is_consistent());
    let before = store.stats().propagator_runs;
    assert!(work(&mut store, |store| store.retract(clash)) <= dearest);
    assert!(store.stats().propagator_runs - before < 50);
    unprune::oracle::check(&store).unwrap();
}

#[test]
fn the_counters_count_each_fact() {
    let mut store = diamond();
    let closures = [2, 4].map(|node| store.post(Constraint::forbid_node(n(node))).unwrap());
    store.retract(closures[0]).unwrap();
    let stats = store.stats();
    // Each node takes two edges with it. The edge between them stays out, for its other end.
    assert_eq!((stats.facts_told, stats.facts_withdrawn, stats.facts_rederived), (6, 3, 1));
}
