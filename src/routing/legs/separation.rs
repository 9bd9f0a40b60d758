//! Finding rows that every route obeys and a fractional solution breaks.
//!
//! Node rows, subtour cuts and precedence cuts together reject every whole solution that is not a
//! route. Blossoms only raise the bound. The precedence cuts are those of Balas, Fischetti and
//! Pulleyblank (1995).

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pricer::Leg;
use super::rows::Row;
use super::stops::{DEPOT, Hop, StopId, StopSet, Stops};
use crate::distances::Interrupt;
use crate::flow::FlowNetwork;
use crate::graph::NodeId;

/// Smaller amounts count as none.
pub(super) const TRACE: f64 = 1e-3;

/// A cut has to be broken by this much to be worth a row.
const VIOLATION: f64 = 0.01;

/// The most cuts on hops to add at a time.
const MAX_CUTS: usize = 20;

/// The legs that a solution has some amount of, with those amounts.
pub(super) type Support<'a> = [(&'a Leg, f64)];

/// The rows of the nodes that the solution passes more than once: one for each set of legs that
/// meet, since the rows of a shared stretch would all be alike.
pub(super) fn crowded_nodes(support: &Support) -> Vec<Row> {
    let mut traffic: FxHashMap<NodeId, (f64, u64)> = FxHashMap::default();
    traffic.reserve(support.iter().map(|(leg, _)| leg.inner.len()).sum());
    let mut crowded = Vec::new();
    for (number, &(leg, amount)) in (1..).zip(support) {
        for &node in &leg.inner {
            let (load, fingerprint) = traffic.entry(node).or_default();
            if *load <= 1.0 + TRACE && *load + amount > 1.0 + TRACE {
                crowded.push(node);
            }
            *load += amount;
            *fingerprint = fingerprint.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(number);
        }
    }
    let mut seen = FxHashSet::default();
    crowded.into_iter().filter(|node| seen.insert(traffic[node].1)).map(Row::Passing).collect()
}

/// The most violated cuts on hops that can be found; fewer if it is interrupted.
pub(super) fn hop_cuts(stops: &Stops, support: &Support, interrupt: Interrupt) -> Vec<Row> {
    let mut flow = Flow::new(stops, support.iter().map(|&(leg, amount)| (leg.hop(), amount)));
    let mut rows = flow.subtours();
    if !stops.precedences.is_empty() {
        let reversed = support.iter().map(|&(leg, amount)| ((leg.to, leg.from), amount));
        let entries = Flow::new(stops, reversed).last_exits(&stops.later, interrupt);
        let exits = flow.last_exits(&stops.earlier, interrupt);
        let crossings = stops.precedences.iter().take_while(|_| !interrupt());
        let cuts = exits.into_iter().chain(entries.into_iter().map(|(to, from)| (from, to)));
        let cuts = cuts.chain(crossings.filter_map(|&pair| flow.crossing(pair)));
        rows.extend(cuts.map(|(from, to)| Row::Across(from, to)));
    }
    if rows.is_empty() {
        rows = blossoms(stops, support);
    }
    let scored = rows.into_iter().take_while(|_| !interrupt()).map(|row| {
        let count: f64 = support.iter().map(|&(leg, amount)| row.count(leg) * amount).sum();
        let (least, most) = row.limits();
        (most.map_or(f64::from(least.unwrap_or(0)) - count, |most| count - f64::from(most)), row)
    });
    let mut scored: Vec<_> = scored.filter(|&(violation, _)| violation > VIOLATION / 2.0).collect();
    scored.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut rows = Vec::new();
    for (_, row) in scored {
        if rows.len() < MAX_CUTS && !rows.contains(&row) {
            rows.push(row);
        }
    }
    rows
}

/// The stops, with the amounts of the hops between them as capacities.
struct Flow<'a>(&'a Stops, FlowNetwork);

impl<'a> Flow<'a> {
    fn new(stops: &'a Stops, hops: impl Iterator<Item = (Hop, f64)>) -> Self {
        let mut network = FlowNetwork::new(stops.len());
        hops.for_each(|((from, to), amount)| _ = network.add_arc(from, to, amount));
        Self(stops, network)
    }

    /// If less than one unit can flow from `source` to a sink without touching `avoided`, the stops
    /// on the source's side of a minimum cut.
    fn min_cut(
        &mut self,
        source: StopId,
        is_sink: impl Fn(StopId) -> bool,
        avoided: &StopSet,
    ) -> Option<StopSet> {
        let side = self.1.cut_below(1.0 - VIOLATION, source, is_sink, |to| !avoided[to])?;
        Some(self.0.set(side.iter().copied()))
    }

    fn subtours(&mut self) -> Vec<Row> {
        let (count, nothing) = (self.0.len(), self.0.set([]));
        // The sets that hold an earlier stop have been dealt with.
        let sets = (1..count).filter_map(|from| self.min_cut(from, |to| to < from, &nothing));
        let row = |mut set: StopSet| {
            // A set and its complement give the same cut, and the smaller has the sparser row.
            if 2 * set.count_ones(..) > count {
                set.toggle_range(..);
            }
            Row::Within(set)
        };
        sets.map(row).collect()
    }

    /// The leg that leaves a set for the last time touches no stop that comes before a member. With
    /// the flow and the order both reversed, this is about the leg that first enters it.
    fn last_exits(&mut self, earlier: &[StopSet], interrupt: Interrupt) -> Vec<(StopSet, StopSet)> {
        let exit = |source: StopId| {
            let set = self.min_cut(source, |to| to == DEPOT, &earlier[source])?;
            let avoided = self.0.set(set.ones().flat_map(|member| earlier[member].ones()));
            Some(way_out(set, &avoided))
        };
        let sources = (1..earlier.len()).filter(|&source| !earlier[source].is_clear());
        sources.take_while(|_| !interrupt()).filter_map(exit).collect()
    }

    /// The way from a stop to a later one touches nothing before the first or after the second.
    fn crossing(&mut self, (first, second): (StopId, StopId)) -> Option<(StopSet, StopSet)> {
        let mut avoided = &self.0.earlier[first] | &self.0.later[second];
        avoided.insert(DEPOT);
        Some(way_out(self.min_cut(first, |to| to == second, &avoided)?, &avoided))
    }
}

/// The sources and targets of the hops that leave `set` and touch nothing in `avoided`.
fn way_out(mut set: StopSet, avoided: &StopSet) -> (StopSet, StopSet) {
    let mut outside = &set | avoided;
    outside.toggle_range(..);
    set.difference_with(avoided);
    (set, outside)
}

/// The total amount of the legs between each two stops, either way round; the smaller stop first.
pub(super) fn joins(support: &Support) -> BTreeMap<(StopId, StopId), f64> {
    let mut joins = BTreeMap::new();
    for &(leg, amount) in support {
        *joins.entry((leg.from.min(leg.to), leg.from.max(leg.to))).or_default() += amount;
    }
    joins
}

/// The handles tried are the components of the pairs that are only partly joined.
fn blossoms(stops: &Stops, support: &Support) -> Vec<Row> {
    let (whole, partial): (Vec<_>, Vec<_>) =
        joins(support).into_iter().partition(|&(_, amount)| amount > 1.0 - TRACE);
    let mut component: Vec<StopId> = (0..stops.len()).collect();
    for ((a, b), _) in partial {
        let (kept, merged) = (component[a], component[b]);
        component.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
    }
    let mut handles = vec![Vec::new(); stops.len()];
    component.iter().enumerate().for_each(|(stop, &label)| handles[label].push(stop));
    let blossom = |members: Vec<StopId>| {
        let handle = stops.set(members);
        let teeth = whole.iter().map(|join| join.0).filter(|&(a, b)| handle[a] != handle[b]);
        let teeth: Vec<_> = teeth.collect();
        (teeth.len() % 2 == 1).then_some(Row::Blossom(handle, teeth))
    };
    handles.into_iter().filter(|members| members.len() > 2).filter_map(blossom).collect()
}
