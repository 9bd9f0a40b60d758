//! Lower bounds on the rest of a walk that has waypoints to pass.

use super::stages::{Progress, Stages, Waypoints};
use crate::distances::{FAR, Length, Metric, Potential, Snapshot};
use crate::graph::{EdgeId, Graph, NodeId};
use crate::routing::compact::members;
use crate::routing::meter::Meter;
use crate::routing::problem::{Ending, RouteProblem};

/// With no more waypoints than this, the best order of every subset is worked out.
const MOST_FOR_A_TABLE: usize = 14;

/// The graph for a walk that is between two waypoints, and so passes no other.
struct Between<'a> {
    roads: &'a Snapshot,
    stages: &'a Stages,
    goal: NodeId,
}

impl Metric for Between<'_> {
    fn graph(&self) -> &Graph {
        &self.roads.graph
    }

    fn length(&self, edge: EdgeId) -> Length {
        self.roads.length(edge)
    }

    fn is_passable(&self, node: NodeId) -> bool {
        node != self.goal && !self.stages.is_waypoint(node)
    }
}

pub(super) struct Completion {
    /// The distances to each waypoint, and last to the goal.
    towards: Vec<Potential>,
    /// For each of those, the distance from the nearest other waypoint.
    least_way_in: Vec<Length>,
    /// For each set of waypoints and each that is not in it, the shortest way from that one by all
    /// of the set to the goal, after Held and Karp. Empty if there are too many.
    table: Vec<Length>,
}

impl Completion {
    pub(super) fn new(
        problem: &RouteProblem,
        stages: &Stages,
        roads: &Snapshot,
        meter: &mut Meter,
    ) -> Result<Self, Ending> {
        let RouteProblem { start, goal, visit, .. } = *problem;
        let (metric, mut towards) = (Between { roads, stages, goal }, Vec::new());
        for &target in visit.iter().chain([&goal]) {
            let mut potential = Potential::new(&metric, target);
            for &source in visit.iter().chain([&start]) {
                potential.grow(&metric, source, FAR, &mut || meter.monitor.should_stop())?;
            }
            towards.push(potential);
        }
        let least_way_in = |to: &Potential| {
            let others = visit.iter().filter(|&&from| from != to.target());
            others.map(|&from| to.estimate(from)).min().unwrap_or(FAR)
        };
        let least_way_in = towards.iter().map(least_way_in).collect();
        let mut completion = Self { towards, least_way_in, table: Vec::new() };
        if visit.len() <= MOST_FOR_A_TABLE {
            for left in 0..1 << visit.len() {
                let progress = stages.progress_with(left);
                let onward = |&from| completion.estimate(from, progress).unwrap_or(FAR);
                let row: Vec<_> = visit.iter().map(onward).collect();
                completion.table.extend(row);
                meter.spend(visit.len() * visit.len())?;
            }
        }
        Ok(completion)
    }

    /// No way from `node` by the waypoints that are left to the goal is shorter. `None` if there
    /// is none.
    pub(super) fn estimate(
        &self,
        node: NodeId,
        Progress { left, due }: Progress,
    ) -> Option<Length> {
        let by_way_of = |next: usize| {
            self.towards[next].estimate(node).saturating_add(self.after(next, left & !(1 << next)))
        };
        let length = match left {
            0 => self.towards.last()?.estimate(node),
            _ => members(due).map(by_way_of).min()?,
        };
        (length < FAR).then_some(length)
    }

    /// The same from a waypoint.
    fn after(&self, waypoint: usize, left: Waypoints) -> Length {
        let count = self.towards.len() - 1;
        if count <= MOST_FOR_A_TABLE {
            return self.table[left as usize * count + waypoint];
        }
        let ways_in = members(left).chain([count]).map(|next| self.least_way_in[next]);
        ways_in.fold(0, Length::saturating_add)
    }
}
