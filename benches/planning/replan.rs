//! Replanning as roads on the route close and reopen, against planning from nothing.

use std::time::Duration;

use fastrand::Rng;
use serde_json::json;
use unprune::{Constraint, Graph, Handle, Outcome, Planner, Store, Verdict};

use crate::inputs::{mission, store_with};
use crate::{Result, median, timed};

const MISSIONS: usize = 5;
const WAYPOINTS: usize = 6;
const STEPS: usize = 200;

/// A search that ends without a proof counts as taking all of this.
const TIME_LIMIT: Duration = Duration::from_secs(2);

/// The seconds that one change took to answer in each way.
struct Step {
    is_closure: bool,
    /// The kept planner's.
    verdict: Verdict,
    /// Whether the kept planner, a new planner and a new store each gave no proof.
    unproved: [bool; 3],
    /// The store's step and the kept planner.
    replanning: f64,
    /// The store's step and a new planner.
    new_planner: f64,
    /// Posting everything in a new store, and a new planner.
    new_store: f64,
}

pub fn run(graph: &Graph) -> Result {
    let (mut rng, mut all) = (Rng::with_seed(4), Vec::new());
    for number in 1..=MISSIONS {
        let mut run = Run::start(graph, &mut rng)?;
        let steps = (0..STEPS).map(|_| run.step(&mut rng)).collect::<Result<Vec<_>>>()?;
        report(&format!("replan-mission-{number}"), steps.iter());
        all.extend(steps);
    }
    report("replan-closures", all.iter().filter(|step| step.is_closure));
    report("replan-reopenings", all.iter().filter(|step| !step.is_closure));
    report("replan", all.iter());
    Ok(())
}

fn report<'a>(name: &str, steps: impl Iterator<Item = &'a Step> + Clone) {
    let of = |measure: fn(&Step) -> f64| median(steps.clone().map(measure));
    let mean = |measure: fn(&Step) -> f64| {
        steps.clone().map(measure).sum::<f64>() / steps.clone().count() as f64
    };
    let count = |verdict| steps.clone().filter(|step| step.verdict == verdict).count();
    let unproved = |way: usize| steps.clone().filter(|step| step.unproved[way]).count();
    let row = json!({
        "name": name,
        "steps": steps.clone().count(),
        "infeasible": count(Verdict::Infeasible),
        "timed_out_with_no_plan": count(Verdict::Unknown),
        "unproved_replanning": unproved(0),
        "unproved_new_planner": unproved(1),
        "unproved_new_store": unproved(2),
        "mean_replanning_seconds": mean(|step| step.replanning),
        "mean_new_planner_seconds": mean(|step| step.new_planner),
        "mean_new_store_seconds": mean(|step| step.new_store),
        "median_replanning_seconds": of(|step| step.replanning),
        "median_new_planner_seconds": of(|step| step.new_planner),
        "median_new_store_seconds": of(|step| step.new_store),
        "median_gain_on_new_planner": of(|step| step.new_planner / step.replanning),
        "median_gain_on_new_store": of(|step| step.new_store / step.replanning),
    });
    println!("{row}");
}

struct Run {
    store: Store,
    planner: Planner,
    plan: Outcome,
    closures: Vec<Handle>,
}

fn plan(store: &Store, planner: &mut Planner) -> Result<Outcome> {
    Ok(store.search().time_limit(TIME_LIMIT).best_with(planner)?)
}

fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible)
}

impl Run {
    fn start(graph: &Graph, rng: &mut Rng) -> Result<Self> {
        for _ in 0..1000 {
            let (store, mut planner) =
                (store_with(graph, mission(rng, graph, WAYPOINTS)?)?, Planner::new());
            let plan = plan(&store, &mut planner)?;
            if plan.solution().is_some() {
                return Ok(Self { store, planner, plan, closures: Vec::new() });
            }
        }
        Err("no random mission has a solution".into())
    }

    /// Closes a random edge of the route, or reopens a random closed one, with equal chances.
    /// A closure after which no plan is found counts like any other step, and is then undone.
    fn step(&mut self, rng: &mut Rng) -> Result<Step> {
        let is_closure = self.closures.is_empty() || rng.bool();
        let ((), stepping) = if is_closure {
            let route = self.plan.solution().ok_or("there is no route")?.edges();
            let closure = Constraint::forbid_edge(route[rng.usize(..route.len())]);
            timed(|| Ok(self.store.post(closure).map(|handle| self.closures.push(handle))?))?
        } else {
            let closure = self.closures.swap_remove(rng.usize(..self.closures.len()));
            timed(|| Ok(self.store.retract(closure)?))?
        };
        let (replanned, replanning) = timed(|| plan(&self.store, &mut self.planner))?;
        let (afresh, new_planner) = timed(|| plan(&self.store, &mut Planner::new()))?;
        let live = self.store.constraints().map(|(_, constraint)| constraint.clone());
        let (rebuilt, new_store) =
            timed(|| plan(&store_with(self.store.graph(), live)?, &mut Planner::new()))?;
        let cost = |outcome: &Outcome| outcome.solution().map(|solution| solution.cost());
        let unproved = [&replanned, &afresh, &rebuilt].map(|outcome| !is_proved(outcome));
        if unproved.contains(&true) {
            let live = self.store.constraints().map(|(_, live)| live.describe(self.store.graph()));
            let results = [&replanned, &afresh, &rebuilt].map(|plan| plan.verdict().to_string());
            let live: Vec<_> = live.collect();
            println!("{}", json!({"name": "replan-unproved", "results": results, "script": live}));
        } else if cost(&replanned) != cost(&afresh) || cost(&replanned) != cost(&rebuilt) {
            return Err("replanning and planning from nothing disagree".into());
        }
        let verdict = replanned.verdict();
        if replanned.solution().is_some() {
            self.plan = replanned;
        } else if is_closure {
            self.closures.pop();
            self.store.undo()?;
        }
        let charged = |way: usize, seconds: f64| match unproved[way] {
            true => seconds.max(TIME_LIMIT.as_secs_f64()),
            false => seconds,
        };
        let replanning = stepping + charged(0, replanning);
        let (new_planner, new_store) = (stepping + charged(1, new_planner), charged(2, new_store));
        Ok(Step { is_closure, verdict, unproved, replanning, new_planner, new_store })
    }
}
