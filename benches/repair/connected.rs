//! A network that has to stay in one piece.

use std::fmt::Write;

use fastrand::Rng;
use unprune::{Constraint, Store, oracle};

use crate::bridges::Bridges;
use crate::measure::{Times, timed};
use crate::subject::Subject;
use crate::{Outcome, closures, script};

/// A step closes a random edge, asks what that changed, and reopens it, on the command line.
pub fn outages(subject: &Subject) -> Outcome {
    const STEPS: usize = 20_000;
    let setup = format!("connected\nrequire node \"{}\"\n", subject.graph.name(subject.source));
    let (mut script, mut rng) = (setup.clone(), Rng::with_seed(5));
    for _ in 0..STEPS {
        let edge = rng.usize(1..=subject.graph.edge_count());
        writeln!(script, "outage: forbid edge @{edge}\nchanges\nretract outage")?;
    }
    script::measure(subject, &setup, &script, STEPS)
}

/// Closures come and go, and twenty nodes are required.
pub fn among_closures(subject: &Subject) -> Outcome {
    let mut bridges = Bridges::new(&subject.graph);
    let pass =
        (0..21).map(|_| timed(|| bridges.count(subject.source)).1).collect::<Times>().median();
    println!("one pass finds {} bridges in {pass:.0} µs", bridges.count(subject.source));
    let mut store = Store::new(subject.graph.clone());
    store.set_history_limit(usize::MAX);
    store.post(Constraint::connected())?;
    for node in subject.targets() {
        store.post(Constraint::require_node(node))?;
    }
    let step = closures::run(subject, &mut store)?;
    println!("the mean step is {:.1} times faster than the pass for bridges", pass / step);
    Ok(())
}

/// The only required node is replaced by a random other, among live closures.
pub fn moving_depot(subject: &Subject) -> Outcome {
    let (mut store, mut live) = (Store::new(subject.graph.clone()), Vec::new());
    store.post(Constraint::connected())?;
    let mut depot = store.post(Constraint::require_node(subject.source))?;
    for step in closures::workload(&subject.graph, 2_000) {
        closures::take(&step, &mut store, &mut live)?;
    }
    let mut times = Times::default();
    for &node in subject.reached.iter().take(500) {
        // In an island it would cut off the whole network.
        if store.node(node)? != unprune::Presence::Out {
            let (handle, time) = timed(|| store.replace(depot, Constraint::require_node(node)));
            depot = handle?;
            times.0.push(time);
        }
    }
    times.print("move");
    println!(
        "the mean move is {:.1} times faster than the baseline",
        subject.baseline / times.mean()
    );
    Ok(oracle::check(&store)?)
}
