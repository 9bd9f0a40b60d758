//! Faults that users of other solvers have met, and that propagation alone has to avoid.

use unprune::Presence::{In, Open};
use unprune::{Constraint, PropagatorState};

use crate::support::*;

#[test]
fn retracting_a_closure_frees_the_detour() {
    let mut store = store(&[(1, 2), (2, 3), (1, 3)]);
    store.post(Constraint::reach(n(1), n(3))).unwrap();
    let closure = store.post(Constraint::forbid_edge(e(3))).unwrap();
    assert_eq!(store.node(n(2)), Ok(In));
    store.retract(closure).unwrap();
    assert_eq!(store.node(n(2)), Ok(Open));
}

#[test]
fn an_entailed_constraint_can_be_retracted_and_posted_again() {
    let mut store = store(&[(1, 2)]);
    let edge = store.post(Constraint::require_edge(e(1))).unwrap();
    assert_eq!(store.state(edge), Ok(PropagatorState::Entailed));
    let reach = Constraint::reach(n(1), n(2)).with_label("k");
    let first = store.post(reach.clone()).unwrap();
    store.retract(first).unwrap();
    store.post(reach).unwrap();
    store.retract(edge).unwrap();
    assert_eq!(store.edge(e(1)), Ok(In));
}

#[test]
fn a_bridge_to_an_optional_node_is_not_forced() {
    let mut store = store(&[(1, 2), (1, 3)]);
    store.post(Constraint::reach(n(1), n(2))).unwrap();
    assert_eq!((store.edge(e(2)), store.node(n(3))), (Ok(Open), Ok(Open)));
}

#[test]
fn a_parallel_edge_is_a_bridge_only_once_its_twin_is_closed() {
    let mut store = store(&[(1, 2), (1, 2), (2, 3)]);
    store.post(Constraint::reach(n(1), n(3))).unwrap();
    assert_eq!(edges_that_are(&store, In), [3]);
    store.post(Constraint::forbid_edge(e(1))).unwrap();
    assert_eq!(edges_that_are(&store, In), [2, 3]);
}

#[test]
fn an_unreachable_predecessor_is_no_second_way() {
    let mut store = store(&[(1, 2), (3, 2)]);
    store.post(Constraint::reach(n(1), n(2))).unwrap();
    assert_eq!(edges_that_are(&store, In), [1]);
}

#[test]
fn a_path_cannot_visit_a_dead_end() {
    let mut store = store(&crate::shapes::two_way(vec![(1, 2), (2, 3), (2, 4)]));
    store.post(Constraint::path(n(1), n(3))).unwrap();
    store.post(Constraint::require_node(n(4))).unwrap();
    assert!(!store.is_consistent());
}

#[test]
fn a_batch_that_closes_and_reopens_is_as_if_done_one_by_one() {
    let mut store = diamond();
    store.post(Constraint::reach(n(1), n(4))).unwrap();
    let left = store.post(Constraint::forbid_edge(e(1))).unwrap();
    let mut batch = store.begin();
    batch.post(Constraint::forbid_edge(e(2))).unwrap();
    batch.retract(left).unwrap();
    store.commit(batch).unwrap();
    assert_eq!((edges_that_are(&store, In), nodes_that_are(&store, Open)), (vec![1, 3], vec![3]));
}

#[test]
fn two_prunings_do_not_hold_each_other_up() {
    // Closing 3→4 forces 1→2, which puts 1→3 out. That alone would force 1→2.
    let mut store = store(&[(1, 2), (1, 3), (2, 4), (3, 4), (3, 2)]);
    store.post(Constraint::path(n(1), n(4))).unwrap();
    let closures = [4, 5].map(|edge| store.post(Constraint::forbid_edge(e(edge))).unwrap());
    assert_eq!(edges_that_are(&store, In), [1, 3]);
    store.retract(closures[0]).unwrap();
    assert_eq!(edges_that_are(&store, Open), [1, 2, 3, 4]);
}
