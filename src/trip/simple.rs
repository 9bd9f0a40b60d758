//! Why no simple path or cycle joins some stops.

use std::time::Instant;

use rustc_hash::FxHashSet;

use super::Obstacle;
use super::demands::Demand;
use super::itinerary::{Itinerary, Visit};
use super::planner::{Request, TripPlanner};
use crate::constraints::{AnyCycle, Rule};
use crate::distances::Snapshot;
use crate::dominators::{DominatorTree, Work};
use crate::error::Error;
use crate::graph::{Direction, Graph, NodeId};
use crate::kernel::{Constraint, Version};
use crate::search::control::{Control, Hooks, Limits};
use crate::search::{Search, Verdict};
use crate::store::Store;

/// What keeps the first `path` or `cycle` among `constraints` from joining the stops that they name.
pub(super) fn obstacle<'a>(
    graph: &Graph,
    constraints: impl Iterator<Item = &'a Constraint>,
    limits: Limits,
) -> Result<Option<Obstacle>, Error> {
    let began = Instant::now();
    // The constraints about the route and its stops, and what they would mean for a trip.
    let (mut ends, mut kept, mut assumed) = (None, Vec::new(), Vec::new());
    let mut is_any_cycle = false;
    for constraint in constraints {
        let is_limit = |demand: &Demand| matches!(demand, Demand::Limit(..));
        match constraint.definition() {
            Some(&Rule::Path(start, goal)) if ends.is_none() => ends = Some((start, goal)),
            Some(&Rule::Cycle(home)) if ends.is_none() => ends = Some((home, home)),
            Some(&Rule::Before(first, second)) => assumed.push(Constraint::reach(first, second)),
            Some(&Rule::Via(from, through, to)) => {
                assumed.extend([Constraint::reach(from, through), Constraint::reach(through, to)]);
            }
            _ if constraint.definition::<AnyCycle>().is_some() => is_any_cycle = true,
            _ if Demand::of(constraint).is_some_and(|all| !all.iter().any(is_limit)) => {
                assumed.push(constraint.clone());
            }
            _ => continue,
        }
        kept.push(constraint.clone());
    }
    // A cycle through no node in particular starts at any that it has to pass.
    let mut demands = assumed.iter().filter(|_| is_any_cycle).filter_map(Demand::of).flatten();
    let home = demands.find_map(|demand| match demand {
        Demand::Pass(item) => Some(Visit::new(graph, item).entry),
        Demand::Order(first, _) => Some(first),
        Demand::PassAll => graph.nodes().next(),
        Demand::Limit(..) | Demand::Avoid(_) => None,
    });
    let Some((start, goal)) = ends.or(home.zip(home)) else { return Ok(None) };

    let (version, mut planner) = (&Version::new(graph.clone()), TripPlanner::default());
    let request =
        Request { version, assumed: &assumed, stops: (start, &[], goal), wants_any: true };
    let (roads, itinerary, _) = planner.read(request)?;
    let control = Control::new(limits.clone(), Hooks::default());
    let Ok(separation) = planner.separation(&roads, &itinerary, &control) else { return Ok(None) };
    if separation.is_some() || itinerary.free == 0 {
        return Ok(separation);
    }
    if let Some(obstacle) = dead_end(&roads, &itinerary, &control) {
        return Ok(Some(obstacle));
    }
    let mut search = kept.into_iter().fold(Store::new(graph.clone()).search(), Search::assuming);
    search.limits =
        Limits { time: limits.time.map(|it| it.saturating_sub(began.elapsed())), ..limits };
    Ok((search.first()?.verdict() == Verdict::Infeasible).then_some(Obstacle::NoSimplePath))
}

/// A stop for which some node is on every way from the start to it, and from it to the goal.
fn dead_end(roads: &Snapshot, itinerary: &Itinerary, control: &Control) -> Option<Obstacle> {
    let tree = |root, direction| {
        let Snapshot { graph, closed } = roads;
        (!control.is_over())
            .then(|| DominatorTree::new(graph, root, direction, closed, &mut Work::default()))
    };
    let (start, goal) = (itinerary.start_node(), itinerary.goal_node());
    let (inward, outward) = (tree(start, Direction::Forward)?, tree(goal, Direction::Backward)?);
    fn chain(tree: &DominatorTree, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(node), |&node| tree.idom(node))
    }
    let gate = |visit: Visit| {
        let on_the_way_on: FxHashSet<_> = chain(&outward, visit.exit).collect();
        let gates = chain(&inward, visit.entry).filter(|node| on_the_way_on.contains(node));
        let is_passed_twice =
            |&node: &NodeId| visit.item != node.into() && (node, node) != (start, goal);
        gates.filter(is_passed_twice).last()
    };
    (0..itinerary.free).take_while(|_| !control.is_over()).find_map(|visit| {
        let gates = itinerary.alternatives(visit).map(|way| gate(itinerary.visits[way]));
        let gate = gates.reduce(Option::and).flatten()?;
        Some(Obstacle::DeadEnd { stop: itinerary.visits[visit].item, gate })
    })
}
