//! What an explanation of a trip that does not exist needs to know.

use rustc_hash::FxHashSet;

use super::Obstacle;
use super::demands::{Ban, Demand};
use super::findings::Watch;
use super::flood::Flood;
use super::itinerary::Visit;
use super::planner::{Request, TripPlanner};
use crate::distances::Snapshot;
use crate::error::Error;
use crate::graph::{Item, NodeId};
use crate::kernel::{Handle, Version};
use crate::search::Verdict;
use crate::search::control::{Control, Hooks, Limits};

/// Asks for the same trip in one version after another.
pub(crate) struct TripTrials<'a> {
    stops: (NodeId, &'a [NodeId], NodeId),
    planner: TripPlanner,
}

impl<'a> TripTrials<'a> {
    pub(crate) fn new(start: NodeId, stops: &'a [NodeId], goal: NodeId) -> Self {
        Self { stops: (start, stops, goal), planner: TripPlanner::default() }
    }

    fn request<'v>(&self, version: &'v Version) -> Request<'v>
    where
        'a: 'v,
    {
        Request { version, assumed: &[], stops: self.stops, wants_any: true }
    }

    /// Whether there is no trip, or `None` if that could not be told within the limits.
    pub(crate) fn is_hopeless(
        &mut self,
        version: &Version,
        limits: Limits,
    ) -> Result<Option<bool>, Error> {
        let request = self.request(version);
        let (roads, itinerary, sums) = self.planner.read(request)?;
        Watch::over(limits, Hooks::default(), |watch| {
            if sums.is_empty() {
                let obstacle = self.planner.separation(&roads, &itinerary, &watch.control);
                return Ok(obstacle.ok().map(|obstacle| obstacle.is_some()));
            }
            let verdict = self.planner.plan(request, watch)?.verdict();
            Ok((verdict != Verdict::Unknown).then_some(verdict == Verdict::Infeasible))
        })
    }

    /// The constraints that are likely to blame in a version that has no trip: those that name the
    /// stops that are cut off and the roads round them, or else all but the forbids.
    pub(crate) fn suspects(
        &mut self,
        version: &Version,
        limits: Limits,
    ) -> Result<Vec<Handle>, Error> {
        let (roads, itinerary, _) = self.planner.read(self.request(version))?;
        let control = Control::new(limits, Hooks::default());
        let obstacle = self.planner.separation(&roads, &itinerary, &control).ok().flatten();
        let (stops, bans) = obstacle.map(|it| culprits(&roads, &it, &control)).unzip();
        let is_stop = |item: Item| stops.is_none_or(|stops| stops.contains(&item));
        let is_suspect = |demand| match demand {
            Demand::Pass(item) => is_stop(item),
            Demand::Order(first, second) => is_stop(first.into()) || is_stop(second.into()),
            Demand::PassAll => true,
            Demand::Limit(..) => stops.is_none(),
            Demand::Avoid(ban) => bans.as_ref().is_some_and(|bans| bans.contains(&ban)),
        };
        let suspects = version
            .constraints()
            .filter(|(_, constraint)| Demand::of(constraint).into_iter().flatten().any(is_suspect));
        Ok(suspects.map(|(handle, _)| handle).collect())
    }
}

/// The stops that an obstacle keeps apart, and the bans that could do so.
fn culprits(
    roads: &Snapshot,
    obstacle: &Obstacle,
    control: &Control,
) -> ([Item; 2], FxHashSet<Ban>) {
    let graph = &roads.graph;
    let stops = match *obstacle {
        Obstacle::Unreachable { stop, from } => [from.into(), stop],
        Obstacle::NoWayOut { stop, to } => [stop, to.into()],
        Obstacle::Exclusive { stop, other } => [stop, other],
        _ => [obstacle.stop().unwrap_or(NodeId::LAST.into()); 2],
    };
    let [from, to] = stops.map(|stop| Visit::new(graph, stop));
    let side =
        Flood::smaller_side(roads, (from.exit, to.entry), usize::MAX, &mut || control.is_over());
    let edges = side.iter().flatten().flat_map(Flood::border).chain(to.edge());
    let bans = edges.flat_map(|edge| Ban::all_on(graph, edge));
    (stops, bans.chain([Ban::Node(to.entry)]).collect())
}
