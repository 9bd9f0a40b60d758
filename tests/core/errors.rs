//! Bad input is named, and changes nothing.

use unprune::{Constraint, Error, NodeId};

use crate::support::*;

#[test]
fn an_unknown_node_or_edge_is_refused() {
    let mut store = diamond();
    let (known, unknown) = (n(1), n(5));
    for constraint in [
        Constraint::require_nodes([known, unknown]),
        Constraint::forbid_link(known, unknown),
        Constraint::reach(known, unknown),
        Constraint::unreach(unknown, known),
        Constraint::via(known, unknown, known),
        Constraint::path(known, unknown),
    ] {
        assert_eq!(store.post(constraint), Err(Error::UnknownNode(unknown)));
    }
    assert_eq!(store.post(Constraint::forbid_edge(e(5))), Err(Error::UnknownEdge(e(5))));
    assert_eq!(store.add_edge(known, unknown, 1), Err(Error::UnknownNode(unknown)));
    assert_eq!(store.set_weight(e(5), 1), Err(Error::UnknownEdge(e(5))));
    assert_eq!(store.add_node("4"), Err(Error::DuplicateName("4".into())));
    assert!(
        store.node(NodeId::new(usize::MAX)).is_err() && store.cut_nodes(known, unknown).is_err()
    );
    assert_eq!(store.undo(), Err(Error::NothingToUndo));
}

#[test]
fn a_handle_never_names_another_constraint() {
    let mut store = diamond();
    let (mut sibling, mut stranger) = (store.clone(), diamond());
    let closure = || Constraint::forbid_edge(e(1));
    let own = store.post(closure()).unwrap();
    for foreign in [sibling.post(closure()).unwrap(), stranger.post(closure()).unwrap()] {
        assert_eq!(store.retract(foreign), Err(Error::StaleHandle(foreign)));
    }
    store.retract(own).unwrap();
    assert_eq!(store.retract(own), Err(Error::StaleHandle(own)));
    store.undo().unwrap();
    assert_eq!(store.retract(own), Ok(()));
}

#[test]
fn a_handle_stays_stale_when_its_slot_is_used_again() {
    let mut store = diamond();
    store.set_history_limit(0);
    let first = store.post(Constraint::forbid_edge(e(1))).unwrap();
    store.retract(first).unwrap();
    (0..5).for_each(|_| _ = store.post(Constraint::forbid_edge(e(2))).unwrap());
    assert_eq!(store.retract(first), Err(Error::StaleHandle(first)));
}

#[test]
fn a_label_names_one_live_constraint() {
    let mut store = diamond();
    let flood = Constraint::forbid_edge(e(1)).with_label("flood");
    let handle = store.post(flood.clone()).unwrap();
    assert_eq!(store.post(flood), Err(Error::DuplicateLabel("flood".into())));
    assert_eq!(store.find("flood"), Ok(handle));
    store.retract(handle).unwrap();
    assert_eq!(store.find("flood"), Err(Error::UnknownLabel("flood".into())));
}

#[test]
fn a_batch_survives_a_bad_call_but_not_a_change_to_its_store() {
    let mut store = diamond();
    let (mut batch, late) = (store.begin(), store.begin());
    batch.post(Constraint::forbid_edge(e(1))).unwrap();
    assert!(batch.post(Constraint::reach(n(1), n(9))).is_err());
    store.commit(batch).unwrap();
    assert_eq!((store.commit(late), store.constraints().count()), (Err(Error::StaleBatch), 1));
}
