//! Cheapest simple routes within upper limits on resources, by way of waypoints or not.
//!
//! # Method
//!
//! The [labelling solver](super::labelling) does the work. A plain path is its own problem, since a
//! walk that comes back to a node is never the better for it. With waypoints that is not so: a walk
//! may leave one by the street that it came by.
//!
//! 1. Each choice of multipliers is tried by the route solvers, on a copy of the graph with mixed
//!    lengths. That gives simple routes, and a bound that knows what being simple costs.
//! 2. If a gap is left, labels search the walks that pass each waypoint once ([`stages`]), guided
//!    by the distances between the waypoints ([`completion`]).
//! 3. If the cheapest such walk passes another node twice, labels from then on remember that node
//!    while they are near it, and the search is run again. That is Righini and Salani's decremental
//!    state-space relaxation (2008), with the neighbourhoods of Baldacci and others (2011).
//!
//! # Why it is right
//!
//! Every simple route is among the walks of each round, so a cheapest walk that is simple is a
//! cheapest route. A walk that is refused cannot come again, so the rounds end.

mod completion;
mod plain;
mod stages;
#[cfg(test)]
mod tests;

use completion::Completion;
use stages::{MOST_WAYPOINTS, Stages};

use super::arcs::{Arcs, Origin};
use super::labelling::{LABEL_BYTES, Lengths, Resource, Shortest, Solver, Stage, Walks};
use super::meter::Meter;
use super::problem::{Ending, Monitor, Network, RouteProblem, common_unit};
use super::router::Router;
use crate::distances::{FAR, Length, Snapshot};
use crate::graph::{Cost, Direction, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// The lengths of a copy are rounded down until they add up to no more than this many bits, which
/// all the route solvers can take.
const LENGTH_BITS: u32 = 36;

/// Once a route solver has a route in a copy, it gets this many search nodes to prove it.
const NODES_FOR_A_BOUND: usize = 50;

/// The most distances to hold in one completion bound, at one for each node and waypoint.
const MOST_DISTANCES: usize = 1 << 23;

pub(crate) fn suits(problem: &RouteProblem) -> bool {
    let Network { graph, required, .. } = problem.network;
    let two_way = required.iter().filter(|&&edge| graph.is_two_way(edge));
    let waypoints = problem.visit.len() + two_way.count();
    waypoints <= MOST_WAYPOINTS && waypoints.saturating_mul(graph.node_count()) <= MOST_DISTANCES
}

/// Offers ever cheaper routes until one is proved cheapest. It declines when its labels have
/// filled their memory.
pub(crate) fn solve(
    problem: &RouteProblem,
    resources: &[Resource],
    monitor: &mut dyn Monitor,
) -> Ending {
    solve_within(problem, resources, monitor, LABEL_BYTES)
}

fn solve_within(
    problem: &RouteProblem,
    resources: &[Resource],
    monitor: &mut dyn Monitor,
    memory: usize,
) -> Ending {
    let RouteProblem { network, start, goal, visit, .. } = *problem;
    if visit.is_empty() && network.required.is_empty() && start != goal {
        return Solver::default().solve(&mut { *problem }, resources, monitor, memory);
    }
    // A walk pays for its start, and for a cycle's again at the end.
    let refund = |it: &Resource| if start == goal { it.values.node(start) } else { 0 };
    let resources: Vec<_> = resources
        .iter()
        .map(|it| Resource { limit: it.limit.saturating_add(refund(it)), ..*it })
        .collect();
    let solve = |problem: &RouteProblem, origin: Origin, monitor: &mut dyn Monitor| {
        let (closed, stages) = (unusable(problem), Stages::new(problem));
        let mut walks = WaypointWalks { problem, origin, closed, stages };
        // The stages take memory too.
        Solver::default().solve(&mut walks, &resources, monitor, memory / 2)
    };
    match network.graph.has_two_way_edges() {
        true => Arcs::new(network).solve(problem, monitor, solve),
        false => solve(problem, &|edge| edge, monitor),
    }
}

/// The closed edges, and those that would take the place of a required one or spoil an end.
fn unusable(problem: &RouteProblem) -> Bits {
    let RouteProblem { network: Network { graph, closed, required }, start, goal, .. } = *problem;
    let mut closed = closed.clone();
    let mut close_row = |node, direction, spared| {
        let row = graph.row(node, direction).iter().filter(|&&(edge, _)| Some(edge) != spared);
        row.for_each(|(edge, _)| _ = closed.set(edge.index(), true));
    };
    for &edge in required {
        let (tail, head) = graph.ends(edge);
        close_row(tail, Direction::Forward, Some(edge));
        close_row(head, Direction::Backward, Some(edge));
    }
    if start != goal {
        close_row(start, Direction::Backward, None);
    }
    closed
}

/// The walks by way of the waypoints.
struct WaypointWalks<'a> {
    problem: &'a RouteProblem<'a>,
    origin: Origin<'a>,
    closed: Bits,
    stages: Stages,
}

impl WaypointWalks<'_> {
    /// A copy of the graph with `lengths` for weights, counted in the unit that is given too.
    fn copy(&self, lengths: &Lengths) -> (Graph, Length) {
        let graph = self.graph();
        let length = |edge: EdgeId| match !self.problem.network.closed.contains(edge.index()) {
            true => lengths.of(self.origin(edge), graph.weight(edge), graph.ends(edge).1),
            false => 0,
        };
        let lengths: Vec<Length> = graph.edge_ids().map(length).collect();
        let divisor = common_unit(lengths.iter().copied());
        let total: Cost = lengths.iter().map(|&length| Cost::from(length)).sum();
        let factor = (total / Cost::from(divisor)) >> LENGTH_BITS;
        let unit = divisor.saturating_mul((factor + 1) as Length);
        (graph.with_weights(|edge| lengths[edge.index()] / unit), unit)
    }
}

impl Walks for WaypointWalks<'_> {
    /// With the unit of its lengths.
    type Completion = (Completion, Length);

    fn graph(&self) -> &Graph {
        self.problem.network.graph
    }

    fn is_open(&self, edge: EdgeId) -> bool {
        !self.closed.contains(edge.index())
    }

    fn origin(&self, edge: EdgeId) -> EdgeId {
        (self.origin)(edge)
    }

    fn start(&self) -> (NodeId, Stage) {
        (self.problem.start, Stages::FIRST)
    }

    fn advance(&mut self, stage: Stage, _: EdgeId, head: NodeId) -> Stage {
        self.stages.enter(stage, head)
    }

    fn is_end(&self, _: NodeId, stage: Stage) -> bool {
        stage == Stages::FINISHED
    }

    fn admits(&mut self, walk: &[EdgeId]) -> bool {
        !self.stages.rule_out_loops(self.problem.network.graph, walk)
    }

    fn shortest(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending> {
        let (graph, unit) = self.copy(lengths);
        let network = Network { graph: &graph, ..self.problem.network };
        let mut trial = Trial { outer: meter.monitor, route: None, bound: 0, nodes: 0 };
        let ending =
            Router::default().solve(&RouteProblem { network, ..*self.problem }, &mut trial);
        let Trial { route, bound, .. } = trial;
        let (walk, cost) = route.ok_or(ending)?;
        let least = if ending == Ending::Exhausted { cost } else { bound.min(cost) };
        let roads = Snapshot::of(&graph, &self.closed);
        let completion = Completion::new(self.problem, &self.stages, &roads, meter)?;
        Ok(Shortest { walk, least: in_full(least as Length, unit), completion: (completion, unit) })
    }

    fn estimate(
        &self,
        (completion, unit): &Self::Completion,
        node: NodeId,
        stage: Stage,
    ) -> Option<Length> {
        match stage {
            Stages::FINISHED => Some(0),
            Stages::FAILED => None,
            _ => {
                completion.estimate(node, self.stages.progress(stage)).map(|it| in_full(it, *unit))
            }
        }
    }
}

fn in_full(length: Length, unit: Length) -> Length {
    length.saturating_mul(unit).min(FAR - 1)
}

/// The monitor of a route solver in a copy of the graph.
struct Trial<'a> {
    outer: &'a mut dyn Monitor,
    route: Option<(Vec<EdgeId>, Cost)>,
    bound: Cost,
    nodes: usize,
}

impl Monitor for Trial<'_> {
    fn cutoff(&self) -> Cost {
        self.route.as_ref().map_or(Cost::MAX, |route| route.1)
    }

    fn offer(&mut self, edges: &[EdgeId], cost: Cost) {
        self.route = Some((edges.to_vec(), cost));
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound);
    }

    fn count_node(&mut self) {
        self.nodes += 1;
        self.outer.count_node();
    }

    fn should_stop(&mut self) -> bool {
        (self.route.is_some() && self.nodes > NODES_FOR_A_BOUND) || self.outer.should_stop()
    }

    fn wants_any(&self) -> bool {
        false
    }
}
