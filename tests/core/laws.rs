//! Failure, versions and history.

use unprune::Presence::{In, Open, Out};
use unprune::{Constraint, Error, Event, Graph, Item, PropagatorState, Store};

use crate::support::*;

#[test]
fn a_conflict_is_kept_until_a_culprit_is_retracted() {
    let mut store = diamond();
    let reach = store.post(Constraint::reach(n(1), n(4))).unwrap();
    let left = store.post(Constraint::forbid_node(n(2))).unwrap();
    let right = store.post(Constraint::forbid_node(n(3))).unwrap();
    assert_eq!(
        (store.node(n(1)), store.changes()),
        (Err(Error::Inconsistent), vec![Event::Failed])
    );

    let later = store.post(Constraint::source(n(4))).unwrap();
    assert_eq!(
        [right, later].map(|handle| store.state(handle).unwrap()),
        [PropagatorState::Failed, PropagatorState::Runnable]
    );
    store.retract(left).unwrap();
    assert_eq!((nodes_that_are(&store, In), nodes_that_are(&store, Out)), (vec![1, 2, 4], vec![3]));
    assert_eq!(
        (store.changes()[0], store.state(reach)),
        (Event::Healed, Ok(PropagatorState::Sleeping))
    );
}

#[test]
fn an_all_or_nothing_post_leaves_no_trace_of_a_conflict() {
    let mut store = diamond();
    store.try_post(Constraint::require_edge(e(1))).unwrap();
    assert_eq!(
        store.try_post(Constraint::forbid_node(n(2)).with_label("k")),
        Err(Error::Inconsistent)
    );
    assert!(store.is_consistent() && store.find("k").is_err());
    store.undo().unwrap();
    assert_eq!(store.constraints().count(), 0);
}

#[test]
fn a_fact_told_twice_outlives_either_teller() {
    for first_to_go in 0..2 {
        let mut store = diamond();
        let twins = [0, 1].map(|_| store.post(Constraint::forbid_edge(e(1))).unwrap());
        store.retract(twins[first_to_go]).unwrap();
        assert_eq!((store.edge(e(1)), store.stats().facts_withdrawn), (Ok(Out), 0));
        store.retract(twins[1 - first_to_go]).unwrap();
        assert_eq!(store.edge(e(1)), Ok(Open));
    }
}

#[test]
fn a_clone_changes_alone_even_on_another_thread() {
    let mut store = diamond();
    store.post(Constraint::reach(n(1), n(4))).unwrap();
    let close = |node| {
        let mut fork = store.clone();
        fork.post(Constraint::forbid_node(n(node))).unwrap();
        nodes_that_are(&fork, In)
    };
    std::thread::scope(|scope| {
        let forks = [2, 3].map(|node| scope.spawn(move || close(node)));
        assert_eq!(forks.map(|fork| fork.join().unwrap()), [[1, 3, 4], [1, 2, 4]]);
    });
    assert_eq!(nodes_that_are(&store, In), [1, 4]);
}

#[test]
fn undo_goes_back_as_far_as_the_limit_and_a_change_ends_redo() {
    let mut store = diamond();
    store.set_history_limit(2);
    (1..=4).for_each(|edge| _ = store.post(Constraint::forbid_edge(e(edge))).unwrap());
    assert_eq!(
        [store.undo(), store.undo(), store.undo()],
        [Ok(()), Ok(()), Err(Error::NothingToUndo)]
    );
    assert_eq!(store.changes(), [Event::Reopened(Item::Edge(e(3)))]);
    store.redo().unwrap();
    assert_eq!(edges_that_are(&store, Out), [1, 2, 3]);
    store.add_node("5").unwrap();
    assert_eq!(store.redo(), Err(Error::NothingToRedo));
}

#[test]
fn constraints_cover_nodes_and_edges_added_later() {
    let mut store = store(&[(1, 2)]);
    store.post(Constraint::require_all()).unwrap();
    store.post(Constraint::forbid_link(n(1), n(2))).unwrap();
    let (node, edge) = (store.add_node("3").unwrap(), store.add_edge(n(2), n(1), 1).unwrap());
    assert_eq!((store.node(node), store.edge(edge)), (Ok(In), Ok(Out)));
    assert_eq!(store.changes(), [Event::Excluded(edge.into()), Event::Determined]);
}

#[test]
fn a_new_edge_heals_a_conflict_and_undo_removes_it() {
    let mut store = store(&[(2, 1)]);
    store.post(Constraint::reach(n(1), n(2))).unwrap();
    let edge = store.add_edge(n(1), n(2), 1).unwrap();
    assert_eq!(store.edge(edge), Ok(In));
    store.undo().unwrap();
    assert_eq!((store.is_consistent(), store.graph().edge_count()), (false, 1));
}

#[test]
fn the_empty_graph_is_ordinary() {
    let mut store = Store::new(Graph::new());
    store.post(Constraint::require_all()).unwrap();
    store.post(Constraint::budget(0)).unwrap();
    assert!(store.domains().unwrap().is_graph_determined());
}
