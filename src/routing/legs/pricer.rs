//! Finding short legs, and remembering where there are none.

use rustc_hash::{FxHashMap, FxHashSet};

use super::metric::{Change, GRAIN, LONGEST, LegMetric};
use super::stops::{Hop, StopId, Stops};
use super::via::ViaFinder;
use crate::distances::{FAR, Found, Interrupt, Interrupted, Length, Metric, PathFinder, Potential};
use crate::graph::{Cost, Direction, EdgeId, NodeId};

/// A potential is started afresh once searches have spent this many times its own cost on it.
const PATIENCE: usize = 128;

/// A search that labelled more nodes than this does not remember them.
const REMEMBERED_NODES: usize = 1 << 12;

/// A path from one stop to another that touches no stop in between.
#[derive(Clone)]
pub(super) struct Leg {
    pub(super) from: StopId,
    pub(super) to: StopId,
    pub(super) edges: Vec<EdgeId>,
    /// The nodes that it passes through, in the order of their ids.
    pub(super) inner: Vec<NodeId>,
    /// A bit for each of those, by its id modulo 512, which rules out most others at once.
    sketch: [u64; 8],
    /// Without penalties. [`FAR`] while one of its edges is closed.
    pub(super) length: Length,
}

impl Leg {
    pub(super) fn new(metric: &LegMetric, (from, to): Hop, edges: Vec<EdgeId>) -> Self {
        let mut inner: Vec<_> = edges[1..].iter().map(|&e| metric.graph().ends(e).0).collect();
        inner.sort_unstable();
        let mut sketch = [0; 8];
        inner.iter().for_each(|node| sketch[node.index() / 64 % 8] |= 1 << (node.index() % 64));
        Self { from, to, length: metric.path_length(&edges), edges, inner, sketch }
    }

    pub(super) fn hop(&self) -> Hop {
        (self.from, self.to)
    }

    /// How often it passes `node`.
    #[inline]
    pub(super) fn visits(&self, node: NodeId) -> usize {
        if self.sketch[node.index() / 64 % 8] >> (node.index() % 64) & 1 == 0 {
            return 0;
        }
        let rest = &self.inner[self.inner.partition_point(|&it| it < node)..];
        rest.iter().take_while(|&&it| it == node).count()
    }
}

/// What a search proved: even with only these penalties, no leg of its hop is below `length`.
#[derive(Clone)]
struct LowerBound {
    length: Length,
    penalties: Vec<(NodeId, Length)>,
    /// The nodes that the search labelled, unless they were too many. For the edges out of others
    /// it trusted its potential, so these are dropped when that falls.
    labelled: Option<Vec<NodeId>>,
}

/// Searches for legs under the penalties of its metric.
#[derive(Clone)]
pub(super) struct Pricer {
    pub(super) metric: LegMetric,
    pub(super) stops: Stops,
    /// If no leg has more than one edge: for each hop, the shortest and its length.
    pub(super) direct: Option<Vec<(EdgeId, Length)>>,
    /// Towards each stop.
    potentials: Vec<Option<Potential>>,
    bounds: FxHashMap<Hop, LowerBound>,
    finder: PathFinder,
    /// What the next searches have to pass.
    via: Vec<NodeId>,
    via_finder: ViaFinder,
}

impl Pricer {
    pub(super) fn new(mut metric: LegMetric, stops: Stops) -> Self {
        stops.nodes.iter().for_each(|node| metric.reserved[node.index()] = true);
        let (direct, potentials) = (direct_legs(&metric, &stops), vec![None; stops.len()]);
        let (bounds, finder, via, via_finder) = Default::default();
        Self { metric, stops, direct, potentials, bounds, finder, via, via_finder }
    }

    /// A pricer for other stops, with the potentials towards those entries that stay.
    pub(super) fn with_stops(mut self, stops: Stops) -> Self {
        self.stops.nodes.iter().for_each(|node| self.metric.reserved[node.index()] = false);
        let mut new = Self { finder: self.finder, ..Self::new(self.metric, stops) };
        let metric = &new.metric;
        let freed = self.stops.nodes.iter().filter(|&&node| metric.is_passable(node));
        let freed = freed.flat_map(|&node| metric.graph().row(node, Direction::Backward));
        for mut potential in self.potentials.into_iter().flatten() {
            if let Some(to) = new.stops.list.iter().position(|it| it.entry == potential.target()) {
                freed.clone().for_each(|&(edge, _)| _ = potential.shorten(metric, edge));
                potential.mark_outdated();
                new.potentials[to] = Some(potential);
            }
        }
        new
    }

    /// Forgets what `changes` to the metric have made untrue.
    pub(super) fn absorb(&mut self, changes: &[Change]) {
        let (metric, graph) = (&self.metric, self.metric.graph());
        let shorter = changes.iter().filter(|change| change.shorter).map(|change| change.edge);
        let mut tails: Vec<_> = shorter.clone().map(|edge| graph.ends(edge).0).collect();
        tails.sort_unstable();
        let repair = |potential: &mut Potential| {
            potential.extend(graph.node_count());
            if tails.len() < changes.len() {
                potential.mark_outdated();
            }
            let is_new = potential.renew_if_worn(metric, PATIENCE);
            shorter.clone().fold(is_new, |fell, edge| fell | potential.shorten(metric, edge))
        };
        let fell: Vec<_> = self.potentials.iter_mut().map(|it| it.as_mut().map(repair)).collect();
        let is_spared = |node: &NodeId| tails.binary_search(node).is_err();
        self.bounds.retain(|&(_, to), bound| {
            bound.labelled.take_if(|_| fell[to] == Some(true));
            tails.is_empty() || bound.labelled.as_ref().is_some_and(|it| it.iter().all(is_spared))
        });
        self.via_finder.potentials.values_mut().for_each(|it| _ = repair(it));
        if !changes.is_empty() {
            self.direct = direct_legs(metric, &self.stops);
        }
    }

    /// Sets the penalties of the next searches, the nodes to keep off, and those to pass.
    pub(super) fn restrict(
        &mut self,
        penalties: &[(NodeId, Length)],
        barred: &[NodeId],
        via: &[NodeId],
    ) {
        via.clone_into(&mut self.via);
        self.metric
            .set_penalties(penalties.iter().copied().chain(barred.iter().map(|&it| (it, FAR))));
    }

    /// The mean distance to a stop from the nearest that may come before it. Where legs are single
    /// edges, far ones are no harder to find, so it is the median of all.
    pub(super) fn typical_length(&mut self, interrupt: Interrupt) -> Result<Length, Interrupted> {
        if let Some(direct) = &self.direct {
            let mut lengths: Vec<_> = direct.iter().map(|leg| leg.1).collect();
            lengths.retain(|length| (1..FAR).contains(length));
            let middle = (!lengths.is_empty()).then_some(lengths.len() / 2);
            return Ok(middle.map_or(0, |middle| *lengths.select_nth_unstable(middle).1));
        }
        self.restrict(&[], &[], &[]);
        let (mut sum, mut count) = (0, 0);
        for to in 0..self.stops.len() {
            if interrupt() {
                return Err(Interrupted);
            }
            let sources = (0..self.stops.len()).filter(|&from| self.stops.allows((from, to)));
            let sources: Vec<_> = sources.collect();
            // Doubling keeps the potential from growing all the way to a distant source.
            let (mut limit, mut nearest) = (GRAIN, FAR);
            while nearest == FAR && limit < LONGEST {
                let mut beyond = FAR;
                for &from in &sources {
                    let found = self.search_below((from, to), limit.min(nearest), interrupt)?;
                    let least = if found.path.is_some() { &mut nearest } else { &mut beyond };
                    *least = found.length.min(*least);
                }
                limit = beyond.saturating_mul(2);
            }
            if nearest != FAR {
                (sum, count) = (sum + Cost::from(nearest), count + 1);
            }
        }
        Ok((sum / count.max(1)) as Length)
    }

    /// How many nodes all searches have expanded.
    pub(super) fn work(&self) -> usize {
        self.finder.work() + self.via_finder.work
    }

    /// No leg of `hop` is shorter than this without penalties.
    #[inline]
    pub(super) fn estimate(&self, hop @ (from, to): Hop) -> Length {
        match (&self.direct, &self.potentials[to]) {
            (Some(direct), _) => direct[self.stops.index(hop)].1,
            (None, Some(potential)) => potential.estimate(self.stops.list[from].exit),
            (None, None) => 0,
        }
    }

    /// The same with the present penalties, by what earlier searches prove. A leg pays each penalty
    /// at most once, so it gains no more than they have fallen.
    pub(super) fn lower_bound(&self, hop: Hop) -> Length {
        let Some(LowerBound { length, penalties, .. }) = self.bounds.get(&hop) else {
            return self.estimate(hop);
        };
        let fall = |&(node, old): &(NodeId, Length)| old.saturating_sub(self.metric.penalty(node));
        penalties.iter().map(fall).fold(*length, Length::saturating_sub).max(self.estimate(hop))
    }

    /// The shortest leg with its penalties, if it is below `limit`.
    pub(super) fn search_below(
        &mut self,
        hop: Hop,
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        let length = self.lower_bound(hop);
        if length >= limit {
            return Ok(Found { length, path: None });
        }
        let found = self.search(hop, limit, interrupt)?;
        if self.direct.is_none() && self.via.is_empty() {
            let (length, decisive) = (found.length, self.finder.decisive_penalties(found.length));
            let mut penalties: Vec<_> = decisive.map(|it| (it, self.metric.penalty(it))).collect();
            penalties.sort_unstable();
            penalties.dedup();
            let labelled = self.finder.labelled();
            let labelled = (labelled.len() <= REMEMBERED_NODES).then(|| labelled.collect());
            self.bounds.insert(hop, LowerBound { length, penalties, labelled });
        }
        Ok(found)
    }

    /// The shortest leg with its penalties, if there is any leg.
    pub(super) fn shortest_leg(
        &mut self,
        hop: Hop,
        interrupt: Interrupt,
    ) -> Result<Option<Leg>, Interrupted> {
        Ok(self.search(hop, FAR, interrupt)?.path.map(|edges| Leg::new(&self.metric, hop, edges)))
    }

    fn search(
        &mut self,
        hop @ (from, to): Hop,
        limit: Length,
        interrupt: Interrupt,
    ) -> Result<Found, Interrupted> {
        if let Some(direct) = &self.direct {
            let (edge, length) = direct[self.stops.index(hop)];
            return Ok(Found { length, path: (length < limit).then(|| vec![edge]) });
        }
        let (source, target) = (self.stops.list[from].exit, self.stops.list[to].entry);
        let new = || Potential::new(&self.metric, target);
        let potential = self.potentials[to].get_or_insert_with(new);
        match self.via[..] {
            [] => self.finder.find(&self.metric, source, potential, limit, interrupt),
            _ => {
                self.via_finder.find(&self.metric, (source, &self.via, potential), limit, interrupt)
            }
        }
    }
}

/// A node that the legs pass twice, and the source of one that passes it.
pub(super) fn clash(legs: &[Leg]) -> Option<(NodeId, StopId)> {
    let mut seen = FxHashSet::default();
    let mut passes = legs.iter().flat_map(|leg| leg.inner.iter().map(|&node| (node, leg.from)));
    passes.find(|&(node, _)| !seen.insert(node))
}

fn direct_legs(metric: &LegMetric, stops: &Stops) -> Option<Vec<(EdgeId, Length)>> {
    let edges_from = |from: StopId| metric.graph().out_edges(stops.list[from].exit);
    let leads_off = |(edge, head)| metric.is_passable(head) && metric.is_open(edge);
    if (0..stops.len()).flat_map(edges_from).any(leads_off) {
        return None;
    }
    let entries: FxHashMap<_, _> = stops.list.iter().map(|stop| stop.entry).zip(0..).collect();
    let mut legs = vec![(EdgeId::FIRST, FAR); stops.len() * stops.len()];
    for from in 0..stops.len() {
        for (edge, head) in edges_from(from) {
            if let Some(&to) = entries.get(&head).filter(|&&to| stops.allows((from, to))) {
                let leg = &mut legs[stops.index((from, to))];
                *leg = std::cmp::min_by_key(*leg, (edge, metric.length(edge)), |leg| leg.1);
            }
        }
    }
    Some(legs)
}
