//! Small trips whose answers can be seen.

use unprune::{
    Column, Comparison, Constraint, EdgeId, Error, Graph, NodeId, Obstacle, Planner, Store,
};

use crate::support::{nodes, told, two_way};

fn line() -> (Store, [NodeId; 4]) {
    let store = two_way(&[("a", "b", 1), ("b", "c", 1), ("c", "d", 1)]);
    let nodes = nodes(&store, ["a", "b", "c", "d"]);
    (store, nodes)
}

fn ask(store: &Store, start: NodeId, stops: &[NodeId], goal: NodeId) -> String {
    told(store, &store.search().trip(start, stops, goal).unwrap())
}

#[test]
fn listed_stops_keep_their_order_and_required_ones_do_not() {
    let (mut store, [a, b, c, d]) = line();
    assert_eq!(ask(&store, a, &[], a), "a");
    assert_eq!(ask(&store, a, &[c, c, b], d), "abcbcd");
    store.post(Constraint::require_nodes([c, b])).unwrap();
    assert_eq!(ask(&store, a, &[], d), "abcd");
    assert_eq!(ask(&store, a, &[], a), "abcba");
}

#[test]
fn reach_orders_some_passing_of_each_node_and_so_may_go_both_ways() {
    let (mut store, [a, b, c, d]) = line();
    store.post(Constraint::reach(b, c)).unwrap();
    store.post(Constraint::reach(c, b)).unwrap();
    assert_eq!(ask(&store, a, &[], d), "abcbcd");
    store.post(Constraint::reach(d, a)).unwrap();
    assert_eq!(ask(&store, a, &[], d), "abcdcbabcd");
}

#[test]
fn a_stop_that_cannot_be_reached_or_left_is_named() {
    let (mut store, [a, b, c, d]) = line();
    store.post(Constraint::forbid_edges_between(c, d)).unwrap();
    assert_eq!(ask(&store, a, &[d], b), "d cannot be reached from a");
    store.undo().unwrap();
    store.post(Constraint::forbid_edges_between(d, c)).unwrap();
    assert_eq!(ask(&store, a, &[d], b), "d cannot be left: no way leads from it to b");
    assert_eq!(ask(&store, d, &[], a), "d cannot be left: no way leads from it to a");
    assert_eq!(ask(&store, a, &[d, b], d), "b cannot be reached from d");
    store.post(Constraint::forbid_node(b)).unwrap();
    assert_eq!(ask(&store, c, &[b], c), "b has to be passed, but is forbidden");
}

#[test]
fn two_stops_on_different_branches_exclude_each_other() {
    let graph = Graph::from_edges([("a", "b", 1), ("b", "d", 1), ("a", "c", 1), ("c", "d", 1)]);
    let mut store = Store::new(graph.unwrap());
    let [a, b, c, d] = nodes(&store, ["a", "b", "c", "d"]);
    let both = store.post(Constraint::require_nodes([b, c])).unwrap();
    assert!(store.is_consistent());
    assert_eq!(ask(&store, a, &[], d), "no way leads from c to b, nor the other way");
    assert_eq!(store.explain().trip_conflict(a, &[], d).unwrap().constraints, [both]);
}

#[test]
fn a_limit_counts_every_passing_and_is_named_when_it_is_too_tight() {
    let (mut store, [a, b, c, _]) = line();
    store.post(Constraint::forbid_edge(EdgeId::new(5))).unwrap();
    let limit = store.post(Constraint::total(Column::Nodes, Comparison::Less, 5)).unwrap();
    assert_eq!(ask(&store, a, &[c], b), "abcb");
    let outcome = store.search().trip(a, &[c], a).unwrap();
    assert_eq!(told(&store, &outcome), "the limit on nodes is too tight for any trip");
    assert!(matches!(outcome.obstacle(), Some(Obstacle::Limit { limit: 4, least: 5, .. })));
    assert_eq!(store.explain().trip_conflict(a, &[c], a).unwrap().constraints, [limit]);
}

#[test]
fn any_other_constraint_is_an_error_that_names_it_for_as_long_as_it_is_live() {
    let ((mut store, [a, b, _, d]), mut planner) = (line(), Planner::new());
    store.set_value("toll", b, -1).unwrap();
    let toll = store.graph().column("toll").unwrap();
    for (constraint, name) in [
        (Constraint::path(a, d).with_label("way"), "`way: path a d`"),
        (Constraint::before(a, b), "`before a b`"),
        (Constraint::total(Column::Edges, Comparison::AtLeast, 1), "`total edges >= 1`"),
        (Constraint::total(toll, Comparison::AtMost, 9), "whose column has a negative value"),
    ] {
        let handle = store.post(constraint).unwrap();
        let error = planner.trip(&store, a, &[], d).unwrap_err();
        assert!(
            matches!(error, Error::NotForTrips(_)) && error.to_string().contains(name),
            "{error}"
        );
        store.retract(handle).unwrap();
        assert_eq!(told(&store, &planner.trip(&store, a, &[], d).unwrap()), "abcd");
    }
    let fewest = store.search().minimizing(Column::Edges).trip(a, &[], d);
    assert!(matches!(fewest, Err(Error::NotForTrips(_))));
}

#[test]
fn what_the_graph_lacks_is_an_error() {
    let ((store, [a, ..]), stranger) = (line(), NodeId::new(9));
    let error = Some(Error::UnknownNode(stranger));
    assert_eq!(store.search().trip(a, &[stranger], a).err(), error);
    assert_eq!(store.explain().trip_conflict(stranger, &[], a).err(), error);
    let assuming = || store.search().assuming(Constraint::forbid_node(stranger));
    assert_eq!(assuming().trip(a, &[], a).err(), error);
    assert_eq!(assuming().obstacle().err(), error);
}

#[test]
fn one_planner_serves_unrelated_stores() {
    let ((mut store, [a, b, _, d]), mut planner) = (line(), Planner::new());
    let other = two_way(&[("a", "b", 1), ("b", "c", 1), ("c", "d", 9), ("a", "d", 1)]);
    store.post(Constraint::require_node(b)).unwrap();
    for _ in 0..2 {
        assert_eq!(told(&store, &planner.trip(&store, a, &[], d).unwrap()), "abcd");
        assert_eq!(told(&other, &planner.trip(&other, a, &[], d).unwrap()), "ad");
    }
}
