//! Roads that close and reopen, one at a time.

use std::fmt::Write;

use fastrand::Rng;
use unprune::{Constraint, EdgeId, Graph, Handle, Presence, Store, oracle};

use crate::measure::{Times, resident, take_free_memory, timed};
use crate::subject::Subject;
use crate::{Outcome, script};

const STEPS: usize = 40_000;
const LIVE_CLOSURES: usize = 2_000;

pub enum Step {
    Close(EdgeId),
    /// Retract the closure at this place among the live ones, whose last then takes the place.
    Reopen(usize),
}

/// Closes random edges, and reopens a random one whenever enough are closed.
pub fn workload(graph: &Graph, steps: usize) -> impl Iterator<Item = Step> + use<> {
    // In a small graph, that many closures would leave nothing connected.
    let (edges, mut rng) = (graph.edge_count(), Rng::with_seed(3));
    let live = LIVE_CLOSURES.min(edges.div_ceil(20));
    (0..steps).map(move |step| match step.checked_sub(live) {
        Some(since) if since % 2 == 0 => Step::Reopen(rng.usize(..live)),
        _ => Step::Close(EdgeId::new(rng.usize(..edges))),
    })
}

pub fn take(step: &Step, store: &mut Store, live: &mut Vec<Handle>) -> Result<(), unprune::Error> {
    match *step {
        Step::Close(edge) => {
            store.post(Constraint::forbid_edge(edge)).map(|handle| live.push(handle))
        }
        Step::Reopen(place) => store.retract(live.swap_remove(place)),
    }
}

/// The times of posts and retractions, and the work done meanwhile.
struct Report {
    posts: Times,
    retractions: Times,
    /// The steps that left the store consistent. The others put off their repairs.
    consistent: Times,
    before: unprune::Stats,
}

impl Report {
    fn new(store: &Store) -> Self {
        Self {
            posts: Times::default(),
            retractions: Times::default(),
            consistent: Times::default(),
            before: store.stats(),
        }
    }

    fn take(&mut self, step: &Step, store: &mut Store, live: &mut Vec<Handle>) -> Outcome {
        let (result, time) = timed(|| take(step, store, live));
        if matches!(step, Step::Close(_)) { &mut self.posts } else { &mut self.retractions }
            .0
            .push(time);
        self.consistent.0.extend(store.is_consistent().then_some(time));
        Ok(result?)
    }

    /// Gives the mean time of a step.
    fn print(&self, subject: &Subject, store: &Store) -> Outcome<f64> {
        let all = Times([&self.posts.0[..], &self.retractions.0[..]].concat());
        self.posts.print("post");
        self.retractions.print("retract");
        all.print("step");
        let (ratio, worst) = (subject.baseline / all.mean(), all.quantile(1.0) / subject.baseline);
        println!(
            "the mean step is {ratio:.1} times faster than the baseline; the worst takes {worst:.2} passes"
        );
        let (now, then) = (store.stats(), self.before);
        println!(
            "{} repairs, {} rebuilds, {} nodes visited, {} facts withdrawn, {} derived again; {} of {} steps inconsistent",
            now.repairs - then.repairs,
            now.rebuilds - then.rebuilds,
            now.nodes_visited - then.nodes_visited,
            now.facts_withdrawn - then.facts_withdrawn,
            now.facts_rederived - then.facts_rederived,
            all.0.len() - self.consistent.0.len(),
            all.0.len(),
        );
        let ratio = subject.baseline / self.consistent.mean();
        println!("the mean consistent step is {ratio:.1} times faster than the baseline");
        oracle::check(store)?;
        Ok(all.mean())
    }
}

/// Takes the workload, and gives the mean time of a step.
pub fn run(subject: &Subject, store: &mut Store) -> Outcome<f64> {
    let (at_rest, _taken) = (resident(), take_free_memory());
    let (mut report, mut live, start) = (Report::new(store), Vec::new(), resident());
    workload(&subject.graph, STEPS).try_for_each(|step| report.take(&step, store, &mut live))?;
    let kept = (resident() - start) * 1e6 / 1024.0 / STEPS as f64;
    println!("{at_rest:.0} MB at rest; {kept:.1} KiB a kept version");
    report.print(subject, store)
}

pub fn one_source(subject: &Subject) -> Outcome {
    run(subject, &mut subject.store()?).map(drop)
}

pub fn twenty_sources(subject: &Subject) -> Outcome {
    let alone = run(subject, &mut subject.store()?)?;
    let mut store = subject.store()?;
    let pairs = subject.reached.rchunks_exact(2).take(200);
    let accepted = pairs
        .filter(|pair| store.try_post(Constraint::reach(pair[0], pair[1])).is_ok())
        .take(19)
        .count();
    println!("{} sources", accepted + 1);
    println!("{:.2} times the cost of one source", run(subject, &mut store)? / alone);
    Ok(())
}

pub fn on_a_path(subject: &Subject) -> Outcome {
    let mut store = Store::new(subject.graph.clone());
    store.set_history_limit(usize::MAX);
    let mut nodes = subject.reached.iter().copied();
    let goal = nodes.next().ok_or("the source reaches nothing")?;
    let (posted, time) = timed(|| store.post(Constraint::path(subject.source, goal)));
    posted?;
    let waypoints = nodes
        .filter(|&node| store.try_post(Constraint::require_node(node)).is_ok())
        .take(6)
        .count();
    println!("posting the path takes {:.1} passes; {waypoints} waypoints", time / subject.baseline);
    run(subject, &mut store).map(drop)
}

/// Closes open edges into forced nodes and out of the source, with at most 40 closed at a time.
pub fn aimed(subject: &Subject) -> Outcome {
    let (graph, mut store, mut rng) = (&subject.graph, subject.store()?, Rng::with_seed(4));
    let (mut report, mut live, mut moving) = (Report::new(&store), Vec::new(), 0);
    for _ in 0..2_000 {
        let step = match store.domains() {
            Err(_) => Step::Reopen(live.len() - 1),
            Ok(_) if live.len() == 40 => Step::Reopen(rng.usize(..live.len())),
            Ok(domains) => {
                let entering = domains.nodes(Presence::In).flat_map(|node| graph.in_edges(node));
                let nearby = entering.chain(graph.out_edges(subject.source));
                let open: Vec<_> =
                    nearby.filter(|&(edge, _)| domains.edge(edge) == Presence::Open).collect();
                Step::Close(rng.choice(open).ok_or("no open edge is next to a forced node")?.0)
            }
        };
        report.take(&step, &mut store, &mut live)?;
        moving += usize::from(store.changes().len() > 1);
    }
    println!("{moving} steps forced or released something");
    report.print(subject, &store).map(drop)
}

/// The workload as a script, less the time of a script that only sets it up.
pub fn through_the_command_line(subject: &Subject) -> Outcome {
    let graph = &subject.graph;
    let source = graph.name(subject.source);
    let mut setup = format!("source \"{source}\"\n");
    subject
        .targets()
        .try_for_each(|target| writeln!(setup, "reach \"{source}\" \"{}\"", graph.name(target)))?;
    let (mut script, mut live) = (setup.clone(), Vec::new());
    for (number, step) in workload(graph, STEPS).enumerate() {
        match step {
            Step::Close(edge) => writeln!(script, "k{number}: forbid edge @{}", edge.index() + 1)
                .map(|()| live.push(number))?,
            Step::Reopen(place) => writeln!(script, "retract k{}", live.swap_remove(place))?,
        }
    }
    script::measure(subject, &setup, &script, STEPS)
}
