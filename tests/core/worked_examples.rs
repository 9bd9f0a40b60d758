//! Small graphs that show each rule of Reachability.

use unprune::Presence::{In, Open, Out};
use unprune::{Constraint, Store};

use crate::support::*;

fn reached(store: &Store, node: usize) -> (Vec<unprune::NodeId>, Vec<unprune::NodeId>) {
    let bounds = store.reached(n(node)).unwrap();
    (bounds.must, bounds.may)
}

#[test]
fn closing_one_side_of_a_diamond_forces_the_other_until_it_reopens() {
    let mut store = diamond();
    store.post(Constraint::source(n(1))).unwrap();
    store.post(Constraint::reach(n(1), n(4))).unwrap();
    assert_eq!(reached(&store, 1), (nodes(&[1, 4]), nodes(&[1, 2, 3, 4])));

    let closure = store.post(Constraint::forbid_edge(e(2))).unwrap();
    assert_eq!(reached(&store, 1), (nodes(&[1, 2, 4]), nodes(&[1, 2, 4])));
    assert_eq!(edges_that_are(&store, In), [1, 3]);
    assert_eq!((nodes_that_are(&store, Open), edges_that_are(&store, Open)), (vec![3], vec![4]));

    store.retract(closure).unwrap();
    assert_eq!(reached(&store, 1), (nodes(&[1, 4]), nodes(&[1, 2, 3, 4])));
    assert_eq!(edges_that_are(&store, Open), [1, 2, 3, 4]);
}

#[test]
fn a_cut_node_is_forced_and_reaches_the_target() {
    let fans = [2, 3, 4].into_iter().flat_map(|k| [(1, k), (k, 5), (5, k + 4), (k + 4, 9)]);
    let mut store = store(&fans.collect::<Vec<_>>());
    store.post(Constraint::reach(n(1), n(9))).unwrap();
    assert_eq!(nodes_that_are(&store, In), [1, 5, 9]);
    assert_eq!(edges_that_are(&store, In), []);
    assert_eq!((reached(&store, 1).0, reached(&store, 5).0), (nodes(&[1, 5, 9]), nodes(&[5, 9])));
    assert_eq!(store.cut_nodes(n(1), n(9)).unwrap().must, nodes(&[1, 5, 9]));
}

#[test]
fn bridges_are_forced_despite_edges_back() {
    let mut store = store(&[(1, 2), (2, 3), (3, 4), (4, 5), (3, 2), (4, 2), (1, 6)]);
    store.post(Constraint::reach(n(1), n(5))).unwrap();
    assert_eq!(
        (edges_that_are(&store, In), edges_that_are(&store, Open)),
        (vec![1, 2, 3, 4], vec![5, 6, 7])
    );
    let bridges = store.bridges(n(1), n(5)).unwrap();
    assert_eq!((bridges.must, bridges.may), (edges(&[1, 2, 3, 4]), edges(&[1, 2, 3, 4])));
}

#[test]
fn nodes_of_a_cycle_reach_exactly_one_another() {
    let mut store = store(&[(1, 2), (2, 1)]);
    store.add_node("3").unwrap();
    for constraint in
        [Constraint::source(n(1)), Constraint::require_edge(e(1)), Constraint::require_edge(e(2))]
    {
        store.post(constraint).unwrap();
    }
    let both = (nodes(&[1, 2]), nodes(&[1, 2]));
    assert_eq!((reached(&store, 1), reached(&store, 2)), (both.clone(), both));
}

#[test]
fn a_closure_shows_upstream_of_a_cycle() {
    let mut store = store(&[(1, 2), (2, 1), (2, 3), (3, 4)]);
    store.post(Constraint::forbid_edge(e(4))).unwrap();
    assert_eq!(reached(&store, 1), (vec![], nodes(&[1, 2, 3])));
}

#[test]
fn a_node_that_only_may_be_reached_has_no_certain_cuts() {
    let mut store = store(&[(1, 2), (2, 3)]);
    store.post(Constraint::source(n(1))).unwrap();
    assert_eq!(nodes_that_are(&store, Open), [2, 3]);
    let cuts = store.cut_nodes(n(1), n(3)).unwrap();
    assert_eq!((cuts.must, cuts.may), (vec![], nodes(&[1, 2, 3])));
    assert_eq!(store.cut_nodes(n(3), n(1)).unwrap().may, []);
}

#[test]
fn cuts_and_bridges_shrink_to_those_of_the_chosen_path() {
    let mut store = diamond();
    store.post(Constraint::require_edge(e(1))).unwrap();
    store.post(Constraint::require_edge(e(3))).unwrap();
    let (cuts, bridges) =
        (store.cut_nodes(n(1), n(4)).unwrap(), store.bridges(n(1), n(4)).unwrap());
    assert_eq!((cuts.must, cuts.may), (nodes(&[1, 4]), nodes(&[1, 2, 4])));
    assert_eq!((bridges.must, bridges.may), (vec![], edges(&[1, 3])));
}

#[test]
fn no_edge_leads_from_what_must_be_reached_to_what_cannot() {
    let mut store = store(&[(1, 2), (2, 3), (4, 3), (2, 4), (2, 5), (5, 3)]);
    store.post(Constraint::reach(n(1), n(2))).unwrap();
    store.post(Constraint::require_edge(e(3))).unwrap();
    store.post(Constraint::unreach(n(1), n(3))).unwrap();
    assert_eq!(edges_that_are(&store, Out), [2, 4]);
    assert_eq!(reached(&store, 2).1, nodes(&[2, 5]));
}

#[test]
fn via_closes_the_last_edge_of_a_way_round() {
    let mut store = diamond();
    store.post(Constraint::via(n(1), n(2), n(4))).unwrap();
    store.post(Constraint::require_edge(e(2))).unwrap();
    assert_eq!(edges_that_are(&store, Out), [4]);
}

#[test]
fn a_budget_excludes_what_is_too_far_out_of_the_way() {
    let mut store = Store::new(weighted(&[(1, 2, 1), (2, 4, 1), (1, 3, 2), (3, 4, 2), (1, 4, 3)]));
    let budget = store.post(Constraint::budget(3)).unwrap();
    assert_eq!(edges_that_are(&store, Out), []);
    store.post(Constraint::path(n(1), n(4))).unwrap();
    assert_eq!((nodes_that_are(&store, Out), edges_that_are(&store, Out)), (vec![3], vec![3, 4]));
    store.set_weight(e(3), 1).unwrap();
    assert_eq!(edges_that_are(&store, Out), []);
    store.set_weight(e(5), 9).unwrap();
    assert_eq!(edges_that_are(&store, Out), [5]);
    store.retract(budget).unwrap();
    assert_eq!(edges_that_are(&store, Out), []);
}
