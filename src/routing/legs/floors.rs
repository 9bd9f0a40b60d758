//! What searches proved about the lengths of legs, and how much of it survives a change.

use super::stops::StopId;
use super::terrain::Terrain;
use crate::distances::{Length, Metric, PathFinder};
use crate::graph::NodeId;

/// A search that labelled more nodes than this does not remember them.
const REMEMBERED_NODES: usize = 1 << 12;

/// Even with only these tolls, no leg that makes some hop is shorter than `length`.
#[derive(Clone)]
struct Floor {
    length: Length,
    tolls: Vec<(NodeId, Length)>,
    /// The nodes that the search labelled, unless they were too many. It never looked at the edges
    /// out of others, but trusted its potential that they lead nowhere good.
    region: Option<Vec<NodeId>>,
    /// Which potential that was.
    edition: usize,
}

/// The floor of each hop that has one.
#[derive(Clone)]
pub(super) struct Floors {
    stop_count: usize,
    /// By source and then target.
    by_hop: Vec<Option<Floor>>,
}

impl Floors {
    pub(super) fn new(stop_count: usize) -> Self {
        Self { stop_count, by_hop: vec![None; stop_count * stop_count] }
    }

    /// No leg is shorter than this under the present tolls. A leg pays each toll at most once, so
    /// it gains no more than they have fallen.
    pub(super) fn length(&self, (from, to): (StopId, StopId), terrain: &Terrain) -> Length {
        let Some(floor) = &self.by_hop[from * self.stop_count + to] else { return 0 };
        let fall = |&(node, toll): &(NodeId, Length)| toll.saturating_sub(terrain.penalty(node));
        floor.tolls.iter().map(fall).fold(floor.length, Length::saturating_sub)
    }

    /// Keeps the proof of the finder's last search, which found no leg below `length`.
    pub(super) fn record(
        &mut self,
        (from, to): (StopId, StopId),
        (length, edition): (Length, usize),
        finder: &PathFinder,
        terrain: &Terrain,
    ) {
        let decisive = finder.decisive_penalties(length);
        let mut tolls: Vec<_> = decisive.map(|node| (node, terrain.penalty(node))).collect();
        tolls.sort_unstable();
        tolls.dedup();
        let labelled = finder.labelled();
        let region = (labelled.len() <= REMEMBERED_NODES).then(|| labelled.collect());
        let floor = Floor { length, tolls, region, edition };
        self.by_hop[from * self.stop_count + to] = Some(floor);
    }

    /// Drops the floors that may no longer hold, given the sorted `tails` of the edges that got
    /// shorter, and the present edition of the potential towards each stop.
    pub(super) fn invalidate(&mut self, tails: &[NodeId], editions: &[usize]) {
        let is_spared = |node: &NodeId| tails.binary_search(node).is_err();
        for (hop, floor) in self.by_hop.iter_mut().enumerate() {
            floor.take_if(|floor| {
                floor.edition != editions[hop % self.stop_count]
                    || !floor.region.as_ref().is_some_and(|region| region.iter().all(is_spared))
            });
        }
    }
}
