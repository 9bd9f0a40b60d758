//! What the tests of regions and disjoint paths have in common.

use fastrand::Rng;
use unprune::{Constraint, Error, Graph, GraphBuilder, Handle, Stats, Store, oracle};

use crate::support::node;

/// A graph of one-way and two-way edges, with self-loops and parallel edges. An edge joins nodes
/// whose numbers differ by at most `span`, so a small one gives many cuts.
pub fn mixed(rng: &mut Rng, nodes: usize, edges: usize, span: usize) -> Graph {
    let mut builder = GraphBuilder::numbered(nodes).unwrap();
    for _ in 0..edges {
        let tail = rng.usize(..nodes);
        let head = rng.usize(tail.saturating_sub(span)..nodes.min(tail + span + 1));
        let add = if rng.bool() { GraphBuilder::add_link } else { GraphBuilder::add_edge };
        add(&mut builder, node(tail), node(head), rng.u64(..4)).unwrap();
    }
    builder.build()
}

/// A rectangle of two-way edges, whose nodes are numbered row by row.
pub fn lattice(width: usize, height: usize) -> Graph {
    let (size, mut builder) = (width * height, GraphBuilder::numbered(width * height).unwrap());
    let across = (0..size).filter(|it| it % width > 0).map(|it| (it - 1, it));
    for (one, other) in across.chain((width..size).map(|it| (it - width, it))) {
        builder.add_link(node(one), node(other), 1).unwrap();
    }
    builder.build()
}

/// Posts what `draw` gives, retracts, adds edges and undoes, and holds each step to the oracle.
/// Gives the number of steps that left the store consistent.
pub fn check_history(
    store: &mut Store,
    rng: &mut Rng,
    draw: impl Fn(&Store, &mut Rng) -> Constraint,
) -> Result<usize, Error> {
    let (fixed, mut consistent) = (store.constraints().count(), 0);
    store.set_history_limit(0);
    store.set_history_limit(10);
    for _ in 0..60 {
        let mut live: Vec<Handle> = store.constraints().skip(fixed).map(|it| it.0).collect();
        let (mut batch, nodes) = (store.begin(), store.graph().node_count());
        for _ in 0..rng.choice([1, 1, 1, 2, 4]).unwrap() {
            match rng.u8(..20) {
                0 => _ = batch.add_link(node(rng.usize(..nodes)), node(rng.usize(..nodes)), 1)?,
                1..=6 if !live.is_empty() => batch.retract(live.remove(rng.usize(..live.len())))?,
                7..=16 if !store.is_consistent() && !live.is_empty() => {
                    batch.retract(live.pop().unwrap())?;
                }
                _ => _ = batch.post(draw(store, rng))?,
            }
        }
        if rng.u8(..15) > 0 || store.undo().is_err() {
            store.commit(batch)?;
        }
        assert_eq!(oracle::check(store), Ok(()), "{store:?}");
        consistent += usize::from(store.is_consistent());
    }
    Ok(consistent)
}

/// What a step gives, and the work that it takes.
pub fn measured<T>(
    store: &mut Store,
    step: impl FnOnce(&mut Store) -> Result<T, Error>,
) -> (T, u64) {
    let work =
        |it: Stats| it.propagator_runs + it.nodes_visited + it.facts_told + it.facts_withdrawn;
    let before = work(store.stats());
    (step(store).unwrap(), work(store.stats()) - before)
}

pub fn refusal(store: &mut Store, constraint: Constraint) -> String {
    let before = store.constraints().count();
    let error = store.post(constraint).unwrap_err();
    assert_eq!(store.constraints().count(), before);
    error.to_string()
}
