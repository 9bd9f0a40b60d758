//! Finding short legs, and remembering where there are none.

use super::floors::Floors;
use super::stops::{MAX_STOPS, StopId, Stops, holds};
use super::terrain::{Change, GRAIN, LONGEST, Terrain};
use crate::distances::{FAR, Found, Interrupt, Interrupted, Length, Metric, PathFinder, Potential};
use crate::graph::{Direction, EdgeId, NodeId};

/// A potential is started afresh once searches have spent this many times its own cost on it.
const PATIENCE: usize = 128;

/// A path from one stop to another that touches no stop in between.
#[derive(Clone)]
pub(super) struct Leg {
    pub(super) from: StopId,
    pub(super) to: StopId,
    pub(super) edges: Vec<EdgeId>,
    /// The nodes that it passes through, in the order of their ids.
    pub(super) inner: Vec<NodeId>,
    /// Without tolls. [`FAR`] while one of its edges is closed.
    pub(super) length: Length,
}

impl Leg {
    pub(super) fn new(terrain: &Terrain, from: StopId, to: StopId, edges: Vec<EdgeId>) -> Self {
        let mut inner: Vec<_> = edges[1..].iter().map(|&e| terrain.graph().ends(e).0).collect();
        inner.sort_unstable();
        Self { from, to, length: terrain.path_length(&edges), edges, inner }
    }

    pub(super) fn passes(&self, node: NodeId) -> bool {
        self.inner.binary_search(&node).is_ok()
    }
}

/// Searches for legs under the tolls of its terrain.
#[derive(Clone)]
pub(super) struct Scout {
    pub(super) terrain: Terrain,
    pub(super) stops: Stops,
    /// Towards each stop but the start.
    potentials: Vec<Option<Potential>>,
    /// For each potential, how often some estimate has fallen.
    editions: Vec<usize>,
    pub(super) floors: Floors,
    finder: PathFinder,
}

impl Scout {
    pub(super) fn new(mut terrain: Terrain, stops: Stops) -> Self {
        stops.nodes.iter().for_each(|&node| terrain.reserve(node, true));
        let (floors, editions) = (Floors::new(stops.len()), vec![0; stops.len()]);
        let potentials = vec![None; stops.len()];
        Self { terrain, stops, potentials, editions, floors, finder: PathFinder::default() }
    }

    /// A scout for other stops, with the potentials towards those entries that stay.
    pub(super) fn with_stops(mut self, stops: Stops) -> Self {
        self.stops.nodes.iter().for_each(|&node| self.terrain.reserve(node, false));
        let mut scout = Self { finder: self.finder, ..Self::new(self.terrain, stops) };
        let terrain = &scout.terrain;
        let freed = self.stops.nodes.iter().filter(|&&node| terrain.is_passable(node));
        let freed = freed.flat_map(|&node| terrain.graph().row(node, Direction::Backward));
        for mut potential in self.potentials.into_iter().flatten() {
            let enters = |&to: &StopId| scout.stops.list[to].entry == potential.target();
            if let Some(to) = scout.stops.targets().find(enters) {
                for &(edge, _) in freed.clone() {
                    potential.shorten(terrain, edge);
                }
                potential.mark_outdated();
                scout.potentials[to] = Some(potential);
            }
        }
        scout
    }

    /// Forgets what `changes` to the terrain have made untrue.
    pub(super) fn absorb(&mut self, changes: &[Change]) {
        let (terrain, graph) = (&self.terrain, self.terrain.graph());
        let shorter = changes.iter().filter(|change| change.shorter).map(|change| change.edge);
        let mut tails: Vec<_> = shorter.clone().map(|edge| graph.ends(edge).0).collect();
        tails.sort_unstable();
        for (potential, edition) in self.potentials.iter_mut().zip(&mut self.editions) {
            let Some(potential) = potential else { continue };
            potential.extend(graph.node_count());
            if tails.len() < changes.len() {
                potential.mark_outdated();
            }
            let mut fell = potential.renew_if_worn(terrain, PATIENCE);
            shorter.clone().for_each(|edge| fell |= potential.shorten(terrain, edge));
            *edition += usize::from(fell);
        }
        if !tails.is_empty() {
            self.floors.invalidate(&tails, &self.editions);
        }
    }

    /// The mean distance to a stop from the nearest that may come before it.
    pub(super) fn typical_length(&mut self, interrupt: Interrupt) -> Result<Length, Interrupted> {
        self.terrain.clear_tolls();
        let followers: Vec<_> =
            (0..self.stops.len()).map(|from| self.stops.followers(from)).collect();
        let (mut sum, mut count) = (0, 0);
        for to in self.stops.targets() {
            if interrupt() {
                return Err(Interrupted);
            }
            // Doubling keeps the potential from growing all the way to a distant source.
            let (mut limit, mut nearest) = (GRAIN, FAR);
            while nearest == FAR && limit < LONGEST {
                let mut beyond = FAR;
                for from in self.stops.sources().filter(|&from| holds(followers[from], to)) {
                    let found =
                        self.search_if_promising((from, to), limit.min(nearest), interrupt)?;
                    let least = if found.path.is_some() { &mut nearest } else { &mut beyond };
                    *least = found.length.min(*least);
                }
                limit = beyond.saturating_mul(2);
            }
            if nearest != FAR {
                (sum, count) = (sum + nearest / MAX_STOPS as Length, count + 1);
            }
        }
        Ok((sum / count.max(1)).saturating_mul(MAX_STOPS as Length))
    }

    /// How many nodes all searches have expanded.
    pub(super) fn work(&self) -> usize {
        self.finder.work()
    }

    /// The shortest leg with its tolls, if it is below `limit`.
    pub(super) fn search(
        &mut self,
        (from, to): (StopId, StopId),
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        let (source, target) = (self.stops.list[from].exit, self.stops.list[to].entry);
        let new = || Potential::new(&self.terrain, target);
        let potential = self.potentials[to].get_or_insert_with(new);
        self.finder.find(&self.terrain, source, potential, limit, interrupt)
    }

    /// What earlier searches prove of the shortest leg with its tolls.
    pub(super) fn lower_bound(&self, (from, to): (StopId, StopId)) -> Length {
        let source = self.stops.list[from].exit;
        let estimate = self.potentials[to].as_ref().map_or(0, |known| known.estimate(source));
        estimate.max(self.floors.length((from, to), &self.terrain))
    }

    /// As [`Self::search`], but at no cost when an earlier search shows that there is none.
    pub(super) fn search_if_promising(
        &mut self,
        (from, to): (StopId, StopId),
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        let length = self.lower_bound((from, to));
        if length >= limit {
            return Ok(Found { length, path: None });
        }
        let found = self.search((from, to), limit, interrupt)?;
        let proved = (found.length, self.editions[to]);
        self.floors.record((from, to), proved, &self.finder, &self.terrain);
        Ok(found)
    }

    /// The shortest leg with its tolls, if there is any leg.
    pub(super) fn shortest_leg(
        &mut self,
        (from, to): (StopId, StopId),
        interrupt: Interrupt,
    ) -> Result<Option<Leg>, Interrupted> {
        let path = self.search((from, to), FAR, interrupt)?.path;
        Ok(path.map(|edges| Leg::new(&self.terrain, from, to, edges)))
    }
}
