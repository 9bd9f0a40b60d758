//! `connected`, `tree` and cycles: what they prune, and what a change costs.

use unprune::{Constraint, Graph, GraphBuilder, Presence, Store, oracle};

use crate::shapes::{chain, grid};
use crate::support::*;

fn links(edges: &[(usize, usize)]) -> Store {
    let count = edges.iter().map(|&(one, other)| one.max(other)).max().unwrap();
    let mut builder = GraphBuilder::numbered(count).unwrap();
    edges.iter().for_each(|&(one, other)| _ = builder.add_link(n(one), n(other), 1).unwrap());
    Store::new(builder.build())
}

/// A square of streets, with a spur of two nodes at its last corner.
fn town(side: usize) -> Store {
    let (corner, streets) = (side * side, grid(side, side).into_iter().filter(|(a, b)| a < b));
    links(&streets.chain([(corner, corner + 1), (corner + 1, corner + 2)]).collect::<Vec<_>>())
}

fn post_all(store: &mut Store, constraints: impl IntoIterator<Item = Constraint>) {
    let mut batch = store.begin();
    constraints.into_iter().for_each(|constraint| _ = batch.post(constraint).unwrap());
    store.commit(batch).unwrap();
}

/// Two triangles, joined by the edge from 3 to 4.
const DUMBBELL: [(usize, usize); 7] = [(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 6), (6, 4)];

#[test]
fn connected_forces_what_lies_between_required_nodes_whatever_the_directions() {
    for mut store in [links(&DUMBBELL), store(&DUMBBELL)] {
        post_all(&mut store, [Constraint::connected(), Constraint::require_node(n(6))]);
        assert_eq!(nodes_that_are(&store, Presence::In), [6]);
        let other = store.post(Constraint::require_node(n(1))).unwrap();
        assert_eq!(nodes_that_are(&store, Presence::In), [1, 3, 4, 6]);
        assert_eq!(edges_that_are(&store, Presence::In), [4]);

        store.post(Constraint::forbid_edge(e(4))).unwrap();
        assert!(!store.is_consistent());
        store.retract(other).unwrap();
        assert_eq!(nodes_that_are(&store, Presence::Out), [1, 2, 3]);
    }
}

#[test]
fn an_island_is_explained_by_the_closures_round_it() {
    let mut store = links(&DUMBBELL);
    let connected = store.post(Constraint::connected()).unwrap();
    let plant = store.post(Constraint::require_node(n(1))).unwrap();
    let [_, one, other] =
        [2, 5, 7].map(|edge| store.post(Constraint::forbid_edge(e(edge))).unwrap());
    assert_eq!(store.explain().why(n(5)).unwrap().constraints, [connected, plant, one, other]);
}

#[test]
fn a_tree_excludes_the_edge_that_would_close_a_cycle() {
    let mut store = links(&DUMBBELL);
    let tree = store.post(Constraint::tree()).unwrap();
    let [one, other] = [1, 2].map(|edge| store.post(Constraint::require_edge(e(edge))).unwrap());
    assert_eq!(edges_that_are(&store, Presence::Out), [3]);
    assert_eq!(store.explain().why(e(3)).unwrap().constraints, [tree, one, other]);
    store.retract(one).unwrap();
    assert_eq!(edges_that_are(&store, Presence::Out), [0; 0]);
}

#[test]
fn a_cycle_may_not_close_while_a_required_node_is_off_it() {
    let mut store = links(&[(1, 2), (2, 3), (3, 1), (3, 4), (4, 1), (3, 5), (5, 1), (4, 5)]);
    store.post(Constraint::any_cycle()).unwrap();
    post_all(&mut store, [1, 2].map(|edge| Constraint::require_edge(e(edge))));
    assert_eq!(store.edge(e(3)), Ok(Presence::Open));
    let stop = store.post(Constraint::require_node(n(4))).unwrap();
    assert_eq!(store.edge(e(3)), Ok(Presence::Out));
    store.retract(stop).unwrap();
    assert_eq!(store.edge(e(3)), Ok(Presence::Open));
}

#[test]
fn a_cycle_does_not_go_out_and_back_on_one_edge() {
    for cycle in [Constraint::any_cycle(), Constraint::cycle(n(1))] {
        let mut store = links(&[(1, 2)]);
        store.post(cycle).unwrap();
        assert!(!store.is_consistent());
        store.add_link(n(2), n(1), 1).unwrap();
        store.post(Constraint::require_node(n(2))).unwrap();
        assert_eq!(edges_that_are(&store, Presence::In), [1, 2]);
    }
}

#[test]
fn the_empty_graph_is_connected_and_a_tree_but_no_cycle() {
    let mut store = Store::new(Graph::new());
    post_all(&mut store, [Constraint::connected(), Constraint::tree()]);
    assert!(store.is_consistent());

    let mut store = Store::new(Graph::new());
    store.post(Constraint::any_cycle()).unwrap();
    assert!(!store.is_consistent());
    let node = store.add_node("only").unwrap();
    store.add_link(node, node, 1).unwrap();
    assert!(store.is_consistent());
}

#[test]
fn a_path_on_two_way_edges_avoids_dead_ends_and_can_be_read_both_ways() {
    let mut store = links(&DUMBBELL);
    store.post(Constraint::path(n(1), n(2))).unwrap();
    assert_eq!(nodes_that_are(&store, Presence::Out), [4, 5, 6]);
    let shortcut = store.add_edge(n(1), n(2), 1).unwrap();
    let back = store.post(Constraint::path(n(2), n(1))).unwrap();
    assert_eq!(store.edge(shortcut), Ok(Presence::Out));
    store.retract(back).unwrap();
    assert_eq!(store.edge(shortcut), Ok(Presence::Open));
}

#[test]
fn an_outage_costs_no_more_in_a_larger_network() {
    for shape in [Constraint::connected, Constraint::tree] {
        let [small, large] = [20, 100].map(|side| {
            let (mut store, corner) = (town(side), side * side);
            post_all(&mut store, [shape(), Constraint::require_node(n(side + 2))]);
            work(&mut store, |store| {
                let outage = store.post(Constraint::forbid_link(n(corner), n(corner + 1))).unwrap();
                assert_eq!(nodes_that_are(store, Presence::Out), [corner + 1, corner + 2]);
                store.retract(outage).unwrap();
                assert_eq!(nodes_that_are(store, Presence::Out), [0; 0]);
            })
        });
        assert!(large <= 2 * small, "{small} and {large}");
    }
}

#[test]
fn retracting_the_first_required_node_leaves_the_islands_alone() {
    let mut store = town(40);
    store.post(Constraint::connected()).unwrap();
    let required = [100, 500, 900, 1300].map(|node| store.post(Constraint::require_node(n(node))));
    store.post(Constraint::forbid_link(n(1600), n(1601))).unwrap();
    for (done, handle) in required.into_iter().take(3).enumerate() {
        let before = store.stats();
        store.retract(handle.unwrap()).unwrap();
        assert_eq!(store.stats().facts_withdrawn - before.facts_withdrawn, 1);
        // The first move builds the trees of a hub.
        assert!(done == 0 || store.stats().rebuilds == before.rebuilds);
        oracle::check(&store).unwrap();
    }
}

#[test]
fn a_long_chain_of_a_tree_grows_and_shrinks_at_a_steady_cost() {
    let mut store = links(&chain(3000));
    store.post(Constraint::tree()).unwrap();
    post_all(&mut store, (1..2999).map(|edge| Constraint::require_edge(e(edge))));
    let cost = work(&mut store, |store| {
        let last = store.post(Constraint::require_edge(e(2999))).unwrap();
        store.retract(last)
    });
    assert!(cost < 30, "{cost}");
}
