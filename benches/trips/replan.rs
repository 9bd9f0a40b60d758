//! A vehicle that drives its trip while roads close and reopen.

use std::collections::BTreeMap;

use serde_json::json;
use unprune::{
    Column, Constraint, EdgeId, Handle, NodeId, Planner, Store, Sum, Trip, TripOutcome, Verdict,
};

use crate::map::{Map, at_most, binding_limit};
use crate::measure::{Times, timed};
use crate::{Result, TIME_LIMIT};

/// How many trips are driven, and the most steps of each.
const TRIPS: usize = 5;
const STEPS: usize = 300;

/// How often the answer is compared with one from nothing, which is timed too.
const STEPS_PER_CHECK: usize = 30;

struct Vehicle {
    store: Store,
    at: NodeId,
    goal: NodeId,
    stops: Vec<(NodeId, Handle)>,
    /// The limit, and what is left of it.
    tank: Option<(Column, Handle, Sum)>,
    closures: Vec<Handle>,
}

impl Vehicle {
    fn new(map: &mut Map, count: usize, fuel: Option<Column>) -> Result<Self> {
        let ((at, nodes, goal), mut store) = (map.draw(count)?, Store::new(map.graph.clone()));
        let require = |node| Ok((node, store.post(Constraint::require_node(node))?));
        let stops = nodes.into_iter().map(require).collect::<Result<_>>()?;
        let mut tank = None;
        if let Some(fuel) = fuel {
            let limit = binding_limit(&store, fuel, at, goal)?;
            tank = Some((fuel, store.post(at_most(fuel, limit))?, limit));
        }
        Ok(Self { store, at, goal, stops, tank, closures: Vec::new() })
    }

    fn ask(&self, planner: &mut Planner) -> Result<(TripOutcome, f64)> {
        let search = || self.store.search().time_limit(TIME_LIMIT);
        let (outcome, time) = timed(|| search().trip_with(planner, self.at, &[], self.goal));
        Ok((outcome?, time))
    }

    /// Follows an edge, and says whether that led to a stop.
    fn follow(&mut self, edge: EdgeId) -> Result<bool> {
        self.at = self.store.graph().edge(edge)?.head;
        if let Some((fuel, handle, left)) = &mut self.tank {
            *left -= self.store.graph().values(*fuel)?.edge(edge);
            *handle = self.store.replace(*handle, at_most(*fuel, *left))?;
        }
        let reached = self.stops.extract_if(.., |&mut (node, _)| node == self.at).next();
        reached.map(|(_, handle)| self.store.retract(handle)).transpose()?;
        Ok(reached.is_some())
    }

    fn close(&mut self, edge: EdgeId) -> Result {
        self.closures.push(self.store.post(Constraint::forbid_edge(edge))?);
        Ok(())
    }

    /// Changes something at random, and gives its name.
    fn change(&mut self, map: &mut Map, trip: &Trip) -> Result<&'static str> {
        let on_route = trip.edges()[map.rng.usize(..trip.edges().len())];
        let aside = map.rng.choice(map.graph.out_edges(self.at)).ok_or("there is no edge")?.0;
        Ok(match map.rng.u8(..10) {
            0 | 1 => self.close(on_route).map(|()| "closure on the route")?,
            2 => {
                self.close(EdgeId::new(map.rng.usize(..map.graph.edge_count())))?;
                "closure anywhere"
            }
            3 | 4 if !self.closures.is_empty() => {
                self.store
                    .retract(self.closures.swap_remove(map.rng.usize(..self.closures.len())))?;
                "reopening"
            }
            5 if aside != trip.edges()[0] => self.follow(aside).map(|_| "move off the route")?,
            _ if self.follow(trip.edges()[0])? => "move to a stop, which is retracted",
            _ => "move along the route",
        })
    }
}

/// Only the planner is timed, not the store's own step. An unproved answer counts at its time.
pub fn run(map: &mut Map, count: usize, has_tank: bool) -> Result {
    let fuel = has_tank.then(|| map.add_fuel()).transpose()?;
    let (mut fresh, mut steps) = (Times::default(), BTreeMap::<_, (Times, [usize; 2])>::new());
    for _ in 0..TRIPS {
        let (mut vehicle, mut planner) = (Vehicle::new(map, count, fuel)?, Planner::new());
        let mut last = vehicle.ask(&mut planner)?.0.into_trip();
        for step in 0..STEPS {
            let Some(trip) = last.take().filter(|trip| !trip.edges().is_empty()) else { break };
            let closures = vehicle.closures.len();
            let mut change = vehicle.change(map, &trip)?;
            loop {
                let (outcome, time) = vehicle.ask(&mut planner)?;
                let (times, [infeasible, unproved]) = steps.entry(change).or_default();
                times.0.push(time);
                *infeasible += usize::from(outcome.verdict() == Verdict::Infeasible);
                *unproved += usize::from(!is_proved(&outcome));
                if step % STEPS_PER_CHECK == 0 {
                    let (other, time) = vehicle.ask(&mut Planner::new())?;
                    if is_proved(&other) && is_proved(&outcome) && other.bound() != outcome.bound()
                    {
                        return Err(format!("the planner is wrong after a {change}").into());
                    }
                    fresh.0.push(time);
                }
                last = outcome.into_trip();
                if last.is_some() || vehicle.closures.len() <= closures {
                    break;
                }
                vehicle.store.undo()?;
                vehicle.closures.pop();
                change = "undo of a closure that left no trip";
            }
        }
    }
    for (change, (times, [infeasible, unproved])) in steps {
        let row = json!({
            "name": change,
            "stops": count,
            "steps": times.0.len(),
            "infeasible": infeasible,
            "unproved": unproved,
            "from_nothing_microseconds": fresh.mean().round(),
            "mean_microseconds": times.mean().round(),
            "worst_microseconds": times.quantile(1.0).round(),
            "times_faster_in_the_mean": (fresh.mean() / times.mean()).round(),
            "times_faster_in_the_median": (fresh.median() / times.median()).round(),
        });
        println!("{row}");
    }
    Ok(())
}

fn is_proved(outcome: &TripOutcome) -> bool {
    matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible)
}
