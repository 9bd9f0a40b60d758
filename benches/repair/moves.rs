//! A start or a goal that moves.

use std::time::Duration;

use fastrand::Rng;
use unprune::{Constraint, NodeId, Store, oracle};

use crate::Outcome;
use crate::measure::{Times, resident, take_free_memory, timed};
use crate::subject::Subject;

const MOVES: usize = 3_000;
const WALKS: u64 = 5;

/// A constraint between two nodes.
pub type Kind = fn(NodeId, NodeId) -> Constraint;

#[derive(Clone, Copy)]
pub enum Mover {
    Start,
    Goal,
    /// The start, and at every tenth move a road nearby closes or reopens in the same batch.
    StartAmongClosures,
}

/// Random walks between different pairs of nodes. Every version is kept, and the first move, which
/// builds the hub's trees, counts like any other.
pub fn walks(subject: &Subject, kind: Kind, mover: Mover) -> Outcome {
    let mut all = Times::default();
    for (seed, ends) in (0..WALKS).zip(subject.reached.chunks_exact(2)) {
        all.0.extend(walk(subject, kind, mover, [ends[0], ends[1]], Rng::with_seed(seed))?.0);
    }
    all.print("move");
    println!("the mean move is {:.0} times faster than a pass", subject.baseline / all.mean());
    Ok(())
}

fn walk(
    subject: &Subject,
    kind: Kind,
    mover: Mover,
    mut ends: [NodeId; 2],
    mut rng: Rng,
) -> Outcome<Times> {
    let (graph, mut store) = (&subject.graph, Store::new(subject.graph.clone()));
    store.set_history_limit(usize::MAX);
    let mut handle = store.post(kind(ends[0], ends[1]))?;
    let _taken = take_free_memory();
    let (at_rest, before, moving) =
        (resident(), store.stats(), matches!(mover, Mover::Goal) as usize);
    let (mut times, mut closures, mut inconsistent) = (Times::default(), Vec::new(), 0);
    for step in 0..MOVES {
        let mut onward = |node| rng.choice(graph.out_edges(node));
        // A node with no way out is left by a jump.
        let jump = subject.reached[step % subject.reached.len()];
        ends[moving] = onward(ends[moving]).map_or(jump, |(_, next)| next);
        let road = onward(ends[0]).and_then(|(_, next)| onward(next)).map(|(edge, _)| edge);
        let (result, time) = timed(|| {
            let mut batch = store.begin();
            handle = batch.replace(handle, kind(ends[0], ends[1]))?;
            if !store.is_consistent() {
                closures.drain(..).try_for_each(|closure| batch.retract(closure))?;
            } else if let (Mover::StartAmongClosures, 0, Some(road)) = (mover, step % 10, road) {
                match closures.len() {
                    20 => batch.retract(closures.remove(0))?,
                    _ => closures.push(batch.post(Constraint::forbid_edge(road))?),
                }
            }
            store.commit(batch)
        });
        result?;
        times.0.push(time);
        inconsistent += usize::from(!store.is_consistent());
    }
    let kept = (resident() - at_rest) * 1e6 / 1024.0 / MOVES as f64;
    let (now, mean) = (store.stats(), times.mean());
    println!(
        "mean {mean:6.1} µs, median {:5.1}: {:4.0} times faster than a pass; {kept:5.1} KiB a move; \
         {} trees built, {} facts withdrawn; {inconsistent} moves inconsistent",
        times.median(),
        subject.baseline / mean,
        now.rebuilds - before.rebuilds,
        now.facts_withdrawn - before.facts_withdrawn,
    );
    oracle::check(&store)?;
    Ok(times)
}

/// A path by way of 50 nodes of a shortest one, ordered by `reach` and then by `before`.
pub fn ordered(subject: &Subject) -> Outcome {
    let (empty, start) = (Store::new(subject.graph.clone()), subject.source);
    let mut route = Vec::new();
    for goal in subject.targets() {
        let outcome = empty.search().assuming(Constraint::path(start, goal)).best()?;
        let nodes = outcome.solution().map_or(&[][..], |plan| plan.nodes());
        route = std::cmp::max_by_key(route, nodes.to_vec(), Vec::len);
    }
    let goal = *route.last().ok_or("the source reaches nothing")?;
    let stops: Vec<_> = route.iter().copied().step_by(route.len().div_ceil(51)).collect();
    for (name, kind) in [("reach", Constraint::reach as Kind), ("before", Constraint::before)] {
        let _taken = take_free_memory();
        let (mut store, at_rest) = (empty.clone(), resident());
        let (outcome, time) = timed(|| {
            let mut batch = store.begin();
            batch.post(Constraint::path(start, goal))?;
            stops.windows(2).try_for_each(|pair| batch.post(kind(pair[0], pair[1])).map(drop))?;
            store.commit(batch)?;
            store.search().time_limit(Duration::from_secs(20)).best()
        });
        let (verdict, memory) = (outcome?.verdict(), resident() - at_rest);
        println!(
            "{} × {name}: {verdict:?} in {:.0} ms and {memory:.0} MB",
            stops.len() - 1,
            time / 1e3
        );
    }
    Ok(())
}
