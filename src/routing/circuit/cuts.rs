//! Finds rows that every tour obeys and a solution of the relaxation breaks.
//!
//! Crowding, subtour and order cuts together reject every whole solution that is not a tour.
//! Blossoms only raise the bound. The order cuts are those of Balas, Fischetti and Pulleyblank.

use std::collections::BTreeMap;

use super::instance::{HOME, Instance, Stop, Stops, Vertex};
use super::relaxation::{EPSILON, Support};
use super::rows::{Block, Counted, Row};
use crate::flow::FlowNetwork;

/// A cut has to fall short by this much to be worth a row.
const VIOLATION: f64 = 0.01;

/// The most rows added at a time.
const MAX_CUTS: usize = 20;

/// The stops, with the shares of the legs between them as capacities.
struct Network(FlowNetwork);

impl Network {
    fn new(stops: usize, support: &Support, reversed: bool) -> Self {
        let mut network = FlowNetwork::new(stops);
        for &(leg, share) in support {
            let (tail, head) = if reversed { (leg.to, leg.from) } else { (leg.from, leg.to) };
            network.add_arc(tail, head, share);
        }
        Self(network)
    }

    /// If less than one unit can flow from `source` to `sinks` without touching `avoided`, the
    /// stops on the source's side of the bottleneck.
    fn bottleneck(&mut self, source: Stop, sinks: &Stops, avoided: &Stops) -> Option<Stops> {
        let side = self.0.cut_below(1.0 - VIOLATION, source, |to| sinks[to], |to| !avoided[to])?;
        let mut set = Stops::with_capacity(sinks.len());
        set.extend(side.iter().copied());
        Some(set)
    }
}

/// The most violated rows that can be found; fewer if stopped.
pub(super) fn separate(
    instance: &Instance,
    support: &Support,
    stop: &mut dyn FnMut() -> bool,
) -> Vec<Row> {
    let mut network = Network::new(instance.stops, support, false);
    let mut rows = crowding_cuts(support);
    rows.extend(subtour_cuts(instance, &mut network));
    if !instance.order.pairs.is_empty() {
        let mut mirror = Network::new(instance.stops, support, true);
        let exits = last_exits(instance, &mut network, &instance.order.earlier, stop);
        let entries = last_exits(instance, &mut mirror, &instance.order.later, stop);
        let entries = entries.into_iter().map(|Block { from, to }| Block { from: to, to: from });
        let blocks =
            exits.into_iter().chain(entries).chain(crossings(instance, &mut network, stop));
        rows.extend(blocks.map(|block| Row::at_least_one(block, instance)));
    }
    if rows.is_empty() {
        rows = blossoms(instance, support);
    }
    let scored =
        rows.into_iter().take_while(|_| !stop()).map(|row| (violation(&row, support), row));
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

fn violation(row: &Row, support: &Support) -> f64 {
    let count: f64 =
        support.iter().filter(|(leg, _)| row.counts(leg)).map(|(_, share)| share).sum();
    (count - f64::from(row.upper)).max(f64::from(row.lower) - count)
}

/// The vertices that several legs pass, each with those legs' places in `support`. Of the vertices
/// that the very same legs pass, as along a shared street, only one is listed.
pub(super) fn shared_vertices(support: &Support) -> Vec<(Vertex, Vec<usize>)> {
    let mut passes = Vec::new();
    for (place, (leg, _)) in support.iter().enumerate() {
        passes.extend(leg.via.iter().map(|&vertex| (vertex, place)));
    }
    passes.sort_unstable();
    let mut shared = BTreeMap::new();
    for group in passes.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1) {
        shared.insert(group.iter().map(|&(_, place)| place).collect::<Vec<_>>(), group[0].0);
    }
    shared.into_iter().map(|(places, vertex)| (vertex, places)).collect()
}

/// At most one leg passes an optional vertex.
fn crowding_cuts(support: &Support) -> Vec<Row> {
    let load = |places: &[usize]| places.iter().map(|&place| support[place].1).sum::<f64>();
    let crowded =
        shared_vertices(support).into_iter().filter(|(_, legs)| load(legs) > 1.0 + VIOLATION);
    crowded.map(|(vertex, _)| Row::at_most(Counted::Passing(vertex), 1)).collect()
}

/// Any set of stops short of all has fewer legs within it than members.
fn subtour_cuts(instance: &Instance, network: &mut Network) -> Vec<Row> {
    let (mut sinks, nothing) = (instance.set([HOME]), instance.set([]));
    let mut rows = Vec::new();
    for source in 1..instance.stops {
        if let Some(mut set) = network.bottleneck(source, &sinks, &nothing) {
            // A set and its complement give the same cut, and the smaller has the sparser row.
            if 2 * set.count_ones(..) > instance.stops {
                set.toggle_range(..);
            }
            let most = set.count_ones(..) - 1;
            rows.push(Row::at_most(Counted::Within(set), most));
        }
        // The sets that hold this stop have been dealt with.
        sinks.insert(source);
    }
    rows
}

/// The leg that leaves a set for the last time touches no stop that comes before a member. With
/// the network and the order both mirrored, this is about the leg that first enters it.
fn last_exits(
    instance: &Instance,
    network: &mut Network,
    earlier: &[Stops],
    stop: &mut dyn FnMut() -> bool,
) -> Vec<Block> {
    let home = instance.set([HOME]);
    let sources = (1..instance.stops).filter(|&source| !earlier[source].is_clear());
    let sources = sources.take_while(|_| !stop());
    let sets = sources.filter_map(|source| network.bottleneck(source, &home, &earlier[source]));
    let exit = |set: Stops| {
        let mut avoided = instance.set([]);
        set.ones().for_each(|member| avoided.union_with(&earlier[member]));
        way_out(set, &avoided)
    };
    sets.map(exit).collect()
}

/// The way from a stop to a later one touches nothing before the first or after the second.
fn crossings(
    instance: &Instance,
    network: &mut Network,
    stop: &mut dyn FnMut() -> bool,
) -> Vec<Block> {
    let order = &instance.order;
    let crossing = |&(first, second): &(Stop, Stop)| {
        let mut avoided = &order.earlier[first] | &order.later[second];
        avoided.insert(HOME);
        let set = network.bottleneck(first, &instance.set([second]), &avoided)?;
        Some(way_out(set, &avoided))
    };
    order.pairs.iter().take_while(|_| !stop()).filter_map(crossing).collect()
}

/// The legs that leave `set` and touch nothing in `avoided`.
fn way_out(mut set: Stops, avoided: &Stops) -> Block {
    let mut outside = &set | avoided;
    outside.toggle_range(..);
    set.difference_with(avoided);
    Block { from: set, to: outside }
}

/// The total share of the legs between each two stops, either way round; the smaller stop first.
pub(super) fn joins(support: &Support) -> BTreeMap<(Stop, Stop), f64> {
    let mut joins = BTreeMap::new();
    for &(leg, share) in support {
        *joins.entry((leg.from.min(leg.to), leg.from.max(leg.to))).or_default() += share;
    }
    joins
}

/// Edmonds's blossoms. Take a set of stops, the *handle*, and an odd number of pairs that each
/// have one stop in it, the *teeth*. The legs within the handle or a tooth number at most the
/// handle's size plus half the teeth, rounded down. The handles tried are the components of the
/// pairs that are only partly joined.
fn blossoms(instance: &Instance, support: &Support) -> Vec<Row> {
    let (whole, partial): (Vec<_>, Vec<_>) =
        joins(support).into_iter().partition(|&(_, share)| share > 1.0 - EPSILON);
    let mut component: Vec<Stop> = (0..instance.stops).collect();
    for ((a, b), _) in partial {
        let (kept, merged) = (component[a], component[b]);
        component.iter_mut().filter(|label| **label == merged).for_each(|label| *label = kept);
    }
    let mut handles = vec![Vec::new(); instance.stops];
    component.iter().enumerate().for_each(|(stop, &label)| handles[label].push(stop));
    let blossom = |members: Vec<Stop>| {
        let (size, handle) = (members.len(), instance.set(members));
        let teeth = whole.iter().filter(|&&((a, b), _)| handle.contains(a) != handle.contains(b));
        let teeth: Vec<_> = teeth.map(|&(pair, _)| pair).collect();
        let most = size + teeth.len() / 2;
        (teeth.len() % 2 == 1).then(|| Row::at_most(Counted::Blossom(handle, teeth), most))
    };
    handles.into_iter().filter(|members| members.len() > 2).filter_map(blossom).collect()
}
