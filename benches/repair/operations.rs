//! Single operations, each against the one that it should cost about as much as.

use fastrand::Rng;
use petgraph::graph::{DiGraph, NodeIndex};
use unprune::{Constraint, EdgeId, Graph, Handle, NodeId, Store};

use crate::Outcome;
use crate::measure::{Times, timed};
use crate::subject::{Subject, grid};

/// Shows that the baseline is a fast one, and that it is right.
pub fn petgraph(subject: &Subject) -> Outcome {
    let ends =
        subject.graph.edges().map(|edge| (edge.tail.index() as u32, edge.head.index() as u32));
    let graph = DiGraph::<(), ()>::from_edges(ends);
    let run = || {
        timed(|| {
            petgraph::algo::dominators::simple_fast(&graph, NodeIndex::new(subject.source.index()))
        })
    };
    let time = (0..3).map(|_| run().1).collect::<Times>().median();
    println!("simple_fast takes {time:.0} µs: {:.1} baseline passes", time / subject.baseline);
    let (theirs, mut baseline) = (run().0, crate::baseline::Baseline::new(&subject.graph));
    let ours = baseline.dominators(subject.source);
    let agrees = |node: NodeIndex| {
        theirs.immediate_dominator(node).map_or(u32::MAX, |idom| idom.index() as u32)
            == ours[node.index()]
    };
    if graph.node_indices().all(agrees) {
        Ok(())
    } else {
        Err("the baseline and petgraph disagree".into())
    }
}

fn random_edges(graph: &Graph, count: usize) -> Vec<EdgeId> {
    let (mut edges, mut rng): (Vec<_>, _) =
        (graph.edges().map(|edge| edge.id).collect(), Rng::with_seed(5));
    rng.shuffle(&mut edges);
    edges.truncate(count);
    edges
}

/// The time of `change` on a clone of `store`.
fn on_a_clone<T>(
    store: &Store,
    change: impl FnOnce(&mut Store) -> Result<T, unprune::Error>,
) -> Outcome<f64> {
    let mut clone = store.clone();
    let (result, time) = timed(|| change(&mut clone));
    Ok(result.map(|_| time)?)
}

/// Retracts each of the oldest and of the newest 500 among 100,000 closures.
pub fn age(subject: &Subject) -> Outcome {
    let mut store = subject.store()?;
    store.set_history_limit(1);
    let closures =
        random_edges(&subject.graph, usize::MAX).into_iter().map(Constraint::forbid_edge);
    let handles: Vec<Handle> =
        closures.filter_map(|closure| store.try_post(closure).ok()).take(100_000).collect();
    let (mut oldest, mut newest) = (Times::default(), Times::default());
    for (&old, &new) in handles.iter().zip(handles.iter().rev()).take(500) {
        oldest.0.push(on_a_clone(&store, |store| store.retract(old))?);
        newest.0.push(on_a_clone(&store, |store| store.retract(new))?);
    }
    oldest.print("oldest");
    newest.print("newest");
    println!(
        "among {} constraints, the medians are as {:.2} to 1",
        handles.len(),
        oldest.median() / newest.median()
    );
    Ok(())
}

pub fn versions(_: &Subject) -> Outcome {
    for side in [316, 1000] {
        let mut store = Store::new(grid(side, side, 0)?);
        store.post(Constraint::reach(NodeId::new(0), NodeId::new(side * side - 1)))?;
        for edge in random_edges(store.graph(), 1000) {
            store.post(Constraint::forbid_edge(edge))?;
        }
        let (mut clones, mut undos) = (Times::default(), Times::default());
        for _ in 0..200 {
            clones.0.push(
                timed(|| (0..1000).for_each(|_| drop(std::hint::black_box(store.clone())))).1,
            );
            let (undone, time) = timed(|| (0..1000).try_for_each(|_| store.undo()));
            undone.and_then(|()| (0..1000).try_for_each(|_| store.redo()))?;
            undos.0.push(time);
        }
        println!(
            "{:?}: clone {:.0} ns, undo {:.0} ns",
            store.graph(),
            clones.median(),
            undos.median()
        );
    }
    Ok(())
}

pub fn batch(subject: &Subject) -> Outcome {
    let store = subject.store()?;
    let closures: Vec<_> =
        random_edges(&subject.graph, 1000).into_iter().map(Constraint::forbid_edge).collect();
    for size in [1, closures.len()] {
        let (mut times, mut runs) = (Times::default(), 0);
        for _ in 0..9 {
            times.0.push(on_a_clone(&store, |clone| {
                for chunk in closures.chunks(size) {
                    let mut batch = clone.begin();
                    chunk.iter().try_for_each(|closure| batch.post(closure.clone()).map(drop))?;
                    clone.commit(batch)?;
                }
                runs = clone.stats().propagator_runs - store.stats().propagator_runs;
                Ok(())
            })?);
        }
        println!(
            "{} closures, {size} at a time: {:.0} µs, {runs} propagator runs",
            closures.len(),
            times.median()
        );
    }
    Ok(())
}

/// Closes an edge, then either reopens it or adds a twin of it.
pub fn growth(subject: &Subject) -> Outcome {
    let (mut store, mut reopened, mut added) =
        (subject.store()?, Times::default(), Times::default());
    for (turn, edge) in random_edges(&subject.graph, 4000).into_iter().enumerate() {
        let (closure, edge) =
            (store.post(Constraint::forbid_edge(edge))?, subject.graph.edge(edge)?);
        let (result, time) = timed(|| match turn % 2 {
            0 => store.retract(closure),
            _ => store.add_edge(edge.tail, edge.head, edge.weight).map(drop),
        });
        result?;
        if turn % 2 == 0 { &mut reopened } else { &mut added }.0.push(time);
    }
    reopened.print("reopen");
    added.print("add");
    Ok(())
}

/// A conflict between a `reach` and the five closures that cut off its target, or its source,
/// among 2,000 other closures. The yardstick is a new store given the same constraints.
pub fn explain(subject: &Subject) -> Outcome {
    let graph = &subject.graph;
    let has_five =
        |node: &NodeId| graph.in_edges(*node).len() == 5 && graph.out_edges(*node).len() == 5;
    let crossing =
        subject.reached.iter().copied().find(has_five).ok_or("no node has five roads")?;
    let (entering, leaving): (Vec<_>, Vec<_>) =
        (graph.in_edges(crossing).collect(), graph.out_edges(crossing).collect());
    for (end, from, to, cut) in [
        ("target", subject.source, crossing, entering),
        ("source", crossing, subject.source, leaving),
    ] {
        let mut store = Store::new(graph.clone());
        store.post(Constraint::reach(from, to))?;
        let others = random_edges(graph, 3000).into_iter().map(Constraint::forbid_edge);
        let live =
            others.filter(|closure| store.try_post(closure.clone()).is_ok()).take(2000).count();
        let recompute = || {
            on_a_clone(&Store::new(graph.clone()), |fresh| {
                let mut batch = fresh.begin();
                store
                    .constraints()
                    .try_for_each(|(_, constraint)| batch.post(constraint.clone()).map(drop))?;
                fresh.commit(batch)
            })
        };
        let recomputation = (0..5).map(|_| recompute()).collect::<Outcome<Times>>()?.median();
        cut.into_iter()
            .try_for_each(|(edge, _)| store.post(Constraint::forbid_edge(edge)).map(drop))?;
        let time =
            (0..5).map(|_| timed(|| store.explain().conflict()).1).collect::<Times>().median();
        let size = store.explain().conflict()?.constraints.len();
        let each = time / recomputation / size as f64;
        println!(
            "{end} cut off, among {live} closures: {size} constraints in {time:.0} µs, {each:.2} recomputations each"
        );
    }
    Ok(())
}
