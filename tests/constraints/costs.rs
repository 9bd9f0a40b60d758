//! A step on variables that range over the whole graph costs what it changes.

use unprune::{Constraint, Error, Stats, Store};

use crate::support::{edge, grid, node};

const SIDE: usize = 40;

/// What a step that changes a handful of facts may cost. The grid has 1,600 nodes and 6,240 edges.
const LOCAL: u64 = 400;

fn work(stats: Stats) -> u64 {
    stats.propagator_runs + stats.nodes_visited + stats.facts_told + stats.facts_withdrawn
}

#[track_caller]
fn local<T>(store: &mut Store, step: impl FnOnce(&mut Store) -> Result<T, Error>) -> T {
    let before = store.stats();
    let value = step(store).unwrap();
    let cost = work(store.stats()) - work(before);
    assert!(store.is_consistent() && cost < LOCAL, "{cost}: {before:?} to {:?}", store.stats());
    value
}

/// Posts a closure, then `setup`, and holds changes far from the first row to [`LOCAL`].
fn steps_are_local(setup: impl FnOnce(&mut Store) -> Result<(), Error>) -> Result<(), Error> {
    let mut store = Store::new(grid(SIDE));
    let oldest = store.post(Constraint::forbid_edge(edge(2001)))?;
    setup(&mut store)?;
    local(&mut store, |store| store.retract(oldest));
    for change in [Constraint::forbid_edge(edge(1500)), Constraint::require_edge(edge(1700))] {
        let handle = local(&mut store, |store| store.post(change));
        local(&mut store, |store| store.retract(handle));
    }
    local(&mut store, |store| store.add_edge(node(900), node(902), 1));
    local(&mut store, |store| store.set_weight(edge(1700), 9));
    Ok(())
}

#[test]
fn the_node_set_and_edge_set_follow_changes_locally() -> Result<(), Error> {
    steps_are_local(|store| {
        let (nodes, edges) = (store.node_set_var()?, store.edge_set_var()?);
        let (most, copy) = (store.set_var(0..1600)?, store.set_var(0..7000)?);
        store.post(Constraint::require_all())?;
        store.post(Constraint::same_set(nodes, most))?;
        let truth = store.bool_var()?;
        store.post(Constraint::subset_iff(truth, edges, copy)).map(drop)
    })
}

#[test]
fn total_weight_and_no_cycle_follow_changes_locally() -> Result<(), Error> {
    steps_are_local(|store| {
        let total = store.total_weight_var()?;
        store.post(Constraint::within(total, 100..=2000))?;
        store.post(Constraint::acyclic())?;
        (0..300).try_for_each(|it| store.post(Constraint::require_edge(edge(2 * it))).map(drop))
    })
}

#[test]
fn cut_nodes_and_bridges_survive_unrelated_changes() -> Result<(), Error> {
    steps_are_local(|store| {
        let bridges = store.bridges_var(node(0), node(3))?;
        (0..3).try_for_each(|it| store.post(Constraint::require_edge(edge(2 * it))).map(drop))?;
        assert_eq!(store.domains()?.set(bridges)?.may_len(), 3);
        Ok(())
    })
}

#[test]
fn a_successor_set_needs_no_fact_for_other_nodes() {
    local(&mut Store::new(grid(SIDE)), |store| store.successors_var(node(500)));
}
