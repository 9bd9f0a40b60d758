//! Minimal sets of constraints that force something, conflict, or have to go.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use fastrand::Rng;
use unprune::{
    Conflict, Constraint, Context, Error, Handle, Presence, Propagator, Status, Store, Verdict,
};

use crate::histories::{ROUTES, constraint};
use crate::shapes::{any, grid, two_way};
use crate::support::*;

/// A new store with only these constraints of `store`.
fn only(store: &Store, handles: impl Iterator<Item = Handle>) -> Store {
    let mut fresh = Store::new(store.graph().clone());
    handles.for_each(|handle| _ = fresh.post(store.constraint(handle).unwrap().clone()).unwrap());
    fresh
}

fn is_solvable(store: &Store) -> bool {
    store.search().first().unwrap().verdict() != Verdict::Infeasible
}

/// `handles` have the property, and lose it without any one of them.
fn assert_minimal(handles: &[Handle], property: impl Fn(Vec<Handle>) -> bool) {
    assert!(property(handles.to_vec()));
    assert!(
        handles
            .iter()
            .all(|gone| !property(handles.iter().copied().filter(|other| other != gone).collect()))
    );
}

#[test]
fn every_answer_is_right_and_minimal_in_a_new_store() {
    let (mut rng, mut conflicts) = (Rng::with_seed(1), 0);
    for _ in 0..150 {
        let mut store = store(&any(rng.usize(2..7), &mut rng));
        for _ in 0..rng.u8(1..8) {
            store.post(constraint(&store, ROUTES, &mut rng)).unwrap();
        }
        for edge in store
            .graph()
            .edges()
            .filter(|edge| matches!(store.edge(edge.id), Ok(Presence::In | Presence::Out)))
        {
            let why = store.explain().why(edge.id).unwrap();
            assert_minimal(&why.constraints, |kept| {
                only(&store, kept.into_iter()).edge(edge.id) == store.edge(edge.id)
            });
        }
        let (conflict, relax) =
            (store.explain().conflict().unwrap(), store.explain().relax().unwrap());
        assert!(conflict.minimal && relax.minimal);
        assert_eq!(conflict.constraints.is_empty(), is_solvable(&store));
        if !conflict.constraints.is_empty() {
            conflicts += 1;
            assert_minimal(&conflict.constraints, |kept| {
                !is_solvable(&only(&store, kept.into_iter()))
            });
        }
        assert_minimal(&relax.constraints, |dropped| {
            is_solvable(&only(
                &store,
                store
                    .constraints()
                    .map(|(handle, _)| handle)
                    .filter(|handle| !dropped.contains(handle)),
            ))
        });
    }
    assert!(conflicts > 20);
}

#[test]
fn search_finds_a_conflict_that_propagation_does_not() {
    // A cycle through all of a 3×3 grid would need an even number of nodes.
    let mut store = store(&grid(3, 3));
    let cycle = store.post(Constraint::cycle(n(1))).unwrap();
    store.post(Constraint::source(n(5))).unwrap();
    let all = store.post(Constraint::require_all()).unwrap();
    assert!(store.is_consistent());
    assert_eq!(store.explain().conflict().unwrap().constraints, [cycle, all]);
    assert_eq!(store.explain().relax().unwrap().constraints, [all]);
    assert!(!store.explain().time_limit(Duration::ZERO).conflict().unwrap().minimal);
}

#[test]
fn an_open_node_has_no_reason_and_a_conflict_has_no_bounds_to_explain() {
    let mut store = store(&two_way(vec![(1, 2)]));
    assert_eq!(store.explain().why(n(1)).unwrap().constraints, []);
    assert_eq!(store.explain().why(n(3)), Err(Error::UnknownNode(n(3))));
    store.post(Constraint::require_all()).unwrap();
    store.post(Constraint::forbid_node(n(1))).unwrap();
    assert_eq!(store.explain().why(n(1)), Err(Error::Inconsistent));
}

/// Counts its runs, and so the trials in which it is still live.
#[derive(Clone)]
struct Witness(Arc<AtomicUsize>);

impl Propagator for Witness {
    fn propagate(&mut self, _: &mut Context<'_>) -> Result<Status, Conflict> {
        self.0.fetch_add(1, Ordering::Relaxed);
        Ok(Status::Sleep)
    }
}

#[test]
fn recorded_reasons_rule_out_every_bystander_in_the_first_trial() {
    let (mut store, runs) = (store(&grid(20, 20)), Arc::new(AtomicUsize::new(0)));
    let mut culprits = vec![store.post(Constraint::reach(n(1), n(400))).unwrap()];
    culprits.push(store.post(Constraint::forbid_link(n(399), n(400))).unwrap());
    for node in 41..=140 {
        _ = store.try_post(Constraint::forbid_link(n(node), n(node + 20)));
    }
    store.post(Constraint::custom(Witness(runs.clone()))).unwrap();
    culprits.push(store.post(Constraint::forbid_node(n(380))).unwrap());
    runs.store(0, Ordering::Relaxed);
    assert_eq!(store.explain().conflict().unwrap().constraints, culprits);
    assert_eq!(runs.load(Ordering::Relaxed), 0);
}
