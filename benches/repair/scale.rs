//! Large graphs and long runs. Each section needs a process of its own for its memory figures.

use unprune::{Constraint, Graph, NodeId, Store};

use crate::Outcome;
use crate::closures::{Step, take, workload};
use crate::measure::{resident, timed};
use crate::subject::Subject;

/// Reaches from corner to corner, closes and reopens 100 edges, retracts the reach and drops it all.
pub fn tenfold(generate: fn(usize) -> Outcome<Graph>) -> Outcome {
    let (mut figures, mut kept) = (Vec::new(), Vec::new());
    for size in [100_000, 1_000_000] {
        let before = resident();
        let mut store = Store::new(generate(size)?);
        let (result, time) = timed(|| -> Outcome {
            let reach = store.post(Constraint::reach(
                NodeId::new(0),
                NodeId::new(store.graph().node_count() - 1),
            ))?;
            for step in workload(store.graph(), 100) {
                let mut live = Vec::new();
                take(&step, &mut store, &mut live)?;
                take(&Step::Reopen(0), &mut store, &mut live)?;
            }
            Ok(store.retract(reach)?)
        });
        result?;
        figures.push((time / 1e3, resident() - before));
        // Freed memory would be used again, and hide what the next size needs.
        kept.push(store);
    }
    let drops: Vec<_> = kept.into_iter().map(|store| timed(|| drop(store)).1 / 1e3).collect();
    let [small, large] = [0, 1].map(|size| (figures[size].0 + drops[size], figures[size].1));
    println!(
        "100,000 nodes: {:.0} ms, {:.0} MB; 1,000,000: {:.0} ms, {:.0} MB",
        small.0, small.1, large.0, large.1
    );
    println!("{:.1} times the time, {:.1} times the memory", large.0 / small.0, large.1 / small.1);
    Ok(())
}

/// A million labelled closures and retractions under the default history limit.
pub fn endurance(subject: &Subject) -> Outcome {
    let (mut store, mut live) = (subject.store()?, Vec::new());
    store.set_history_limit(1000);
    for (number, step) in workload(&subject.graph, 1_000_000).enumerate() {
        match step {
            Step::Close(edge) => live
                .push(store.post(Constraint::forbid_edge(edge).with_label(&number.to_string()))?),
            Step::Reopen(_) => take(&step, &mut store, &mut live)?,
        }
        if (number + 1) % 100_000 == 0 {
            println!("after {} steps: {:.1} MB", number + 1, resident());
        }
    }
    Ok(())
}

/// The memory of RN, CN and BE as variables. Choosing a whole path decides most of their elements.
pub fn sets(subject: &Subject) -> Outcome {
    let (mut store, source) = (subject.store()?, subject.source);
    let target = subject.targets().next().ok_or("the source reaches nothing")?;
    let plan = Store::new(subject.graph.clone())
        .search()
        .assuming(Constraint::path(source, target))
        .best()?;
    let mut before = resident();
    let mut report = |what: &str| {
        let now = resident();
        println!("{what}: {:.0} MB more", now - std::mem::replace(&mut before, now));
    };
    for (root, other) in subject.reached.iter().zip(subject.reached.iter().rev()).take(3) {
        store.post(Constraint::unreach(*root, *other))?;
    }
    report("three RN, each under `unreach`");
    store.cut_nodes_var(source, target)?;
    store.bridges_var(source, target)?;
    report("one CN and one BE");
    for &edge in plan.solution().ok_or("there is no path")?.edges() {
        store.post(Constraint::require_edge(edge))?;
    }
    report("a path to their node in min(G)");
    Ok(())
}
