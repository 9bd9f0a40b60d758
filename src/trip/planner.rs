//! Answering one question after another.

use super::atlas::TREE_BYTES;
use super::demands::{Demands, Limits};
use super::findings::{Findings, Incumbent, Watch};
use super::itinerary::Itinerary;
use super::limited::Limited;
use super::memory::{Memory, Proof, Recollection};
use super::navigator::{Navigator, Task};
use super::{Obstacle, Trip, TripOutcome, connections, diagnosis, limited, weight_of};
use crate::distances::{Interrupted, Snapshot};
use crate::error::Error;
use crate::graph::{Column, Cost, NodeId};
use crate::kernel::{Constraint, Version};
use crate::routing::Monitor;
use crate::search::control::Control;
use crate::search::{Verdict, as_objective};

/// A question for a trip.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub(super) version: &'a Version,
    /// They name only what the graph has.
    pub(super) assumed: &'a [Constraint],
    /// The start, the listed stops and the goal.
    pub(super) stops: (NodeId, &'a [NodeId], NodeId),
    /// Whether all that matters is whether there is a trip.
    pub(super) wants_any: bool,
}

/// What a [`Planner`](crate::Planner) keeps for trips.
#[derive(Clone)]
pub(crate) struct TripPlanner {
    demands: Demands,
    pub(super) navigator: Navigator,
    pub(super) limited: Limited,
    /// Of the last question that had a trip.
    memory: Option<Memory>,
    pub(super) tree_bytes: usize,
}

impl Default for TripPlanner {
    fn default() -> Self {
        let (demands, navigator, limited) = Default::default();
        Self { demands, navigator, limited, memory: None, tree_bytes: TREE_BYTES }
    }
}

impl TripPlanner {
    /// What a request asks for.
    pub(super) fn read(
        &mut self,
        request: Request,
    ) -> Result<(Snapshot, Itinerary, Limits), Error> {
        let (graph, (start, stops, goal)) = (request.version.domains().graph(), request.stops);
        [start, goal].iter().chain(stops).try_for_each(|&node| graph.check_node(node))?;
        self.demands.follow(request.version, request.assumed);
        let limits = self.demands.limits(graph)?;
        let itinerary = Itinerary::new(graph, request.stops, self.demands.errands(graph));
        Ok((self.demands.roads(graph), itinerary, limits))
    }

    /// What keeps any walk, within the limits or not, from doing the itinerary that was last read.
    pub(super) fn separation(
        &self,
        roads: &Snapshot,
        itinerary: &Itinerary,
        control: &Control,
    ) -> Result<Option<Obstacle>, Interrupted> {
        match diagnosis::forbidden(&self.demands, roads, itinerary) {
            None => Ok(connections::groups(roads, itinerary, &mut || control.is_over())?.err()),
            forbidden => Ok(forbidden),
        }
    }

    pub(super) fn plan(&mut self, request: Request, watch: &Watch) -> Result<TripOutcome, Error> {
        let (roads, itinerary, limits) = self.read(request)?;
        let (graph, start) = (&roads.graph, itinerary.start_node());
        let outcome = |verdict, trip, bound: Option<Cost>, obstacle| TripOutcome {
            verdict,
            trip,
            bound: bound.map(as_objective),
            obstacle,
            search_nodes: watch.control.nodes(),
        };
        if watch.control.should_stop(0) {
            return Ok(outcome(Verdict::Unknown, None, Some(0), None));
        }
        let recall = self.memory.as_ref().map(|it| it.recall(&roads, &itinerary, &limits));
        let Recollection { walk, order, proof, gaps } = recall.unwrap_or_default();
        let pocket = || gaps.iter().find_map(|&gap| diagnosis::pocket(&roads, &itinerary, gap));
        if let Some(obstacle) =
            diagnosis::forbidden(&self.demands, &roads, &itinerary).or_else(pocket)
        {
            return Ok(outcome(Verdict::Infeasible, None, None, Some(obstacle)));
        }

        let (budget, others): (Limits, Limits) =
            limits.iter().partition(|&&(column, _)| column == Column::Weight);
        let above = |&(_, most): &(_, _)| Cost::try_from(most).map_or(0, |most| most + 1);
        let incumbent = Incumbent::below(budget.first().map_or(Cost::MAX, above));
        let mut findings = Findings { watch, incumbent, wants_any: request.wants_any };
        let resources = limited::resources(graph, &others);
        if let Some(walk) = walk.filter(|walk| limited::fits(graph, &resources, start, walk))
            && let cost = weight_of(graph, walk)
            && cost < findings.cutoff()
        {
            findings.offer(walk, cost);
        }
        findings.raise_bound(proof.as_ref().map_or(0, |proof| proof.bound));

        let (hint, memory) = (order.as_deref(), self.tree_bytes);
        let task = Task { roads: &roads, itinerary: &itinerary, hint, memory };
        let mut rests_on_limits = false;
        if !findings.should_stop() {
            let ending;
            (ending, rests_on_limits) =
                self.limited.solve(&mut self.navigator, task, &others, &mut findings);
            findings.incumbent.end(ending);
        }

        let is_proved = findings.incumbent.is_proved();
        let Incumbent { walk, cutoff: cost, bound } = findings.incumbent;
        let Some(edges) = walk else {
            if !is_proved {
                return Ok(outcome(Verdict::Unknown, None, Some(bound), None));
            }
            let aside = &mut Findings { incumbent: Incumbent::below(Cost::MAX), ..findings };
            let why = || diagnosis::obstacle(&mut self.navigator, task, &limits, aside);
            let obstacle = (!request.wants_any).then(why).flatten();
            return Ok(outcome(Verdict::Infeasible, None, None, obstacle));
        };
        let (trip, bound) = (Trip::new(graph, start, edges, cost), bound.min(cost));
        let proof = proof.filter(|proof| proof.bound >= bound).unwrap_or_else(|| {
            let limits = if rests_on_limits { others } else { Limits::new() };
            Proof { bound, roads: roads.clone(), limits }
        });
        self.memory = Some(Memory { roads, itinerary, trip: trip.clone(), proof });
        let verdict = if is_proved { Verdict::Optimal } else { Verdict::Feasible };
        Ok(outcome(verdict, Some(trip), Some(bound), None))
    }
}
