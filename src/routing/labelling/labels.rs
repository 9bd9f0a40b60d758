//! Label setting, in the order of the labels' bounds.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::dual::{Completions, Question};
use super::walks::{Stage, Walks};
use crate::graph::{Cost, Direction, EdgeId, NodeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;

/// What a label takes in the queue, and in a front that may be its own.
const OVERHEAD_BYTES: usize = 96;

/// The monitor hears of one search node for this many extended labels.
const LABELS_PER_NODE: usize = 1024;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LabelId(u32);

/// The label of the walk without an edge.
const ROOT: LabelId = LabelId(0);

#[derive(Clone, Copy)]
struct Label {
    cost: Cost,
    state: (NodeId, Stage),
    /// It extends `parent` by `edge`.
    parent: LabelId,
    edge: EdgeId,
}

/// Every label made so far.
struct Labels {
    labels: Vec<Label>,
    /// What each has left of each resource.
    rooms: Vec<Cost>,
    resources: usize,
}

impl Labels {
    fn add(&mut self, label: Label, room: &[Cost]) -> LabelId {
        self.labels.push(label);
        self.rooms.extend(room);
        LabelId(self.labels.len() as u32 - 1)
    }

    fn get(&self, id: LabelId) -> Label {
        self.labels[id.0 as usize]
    }

    fn room(&self, id: LabelId) -> &[Cost] {
        &self.rooms[id.0 as usize * self.resources..][..self.resources]
    }

    fn walk(&self, last: LabelId) -> Vec<EdgeId> {
        let chain = std::iter::successors(Some(last), |&id| Some(self.get(id).parent));
        let mut edges: Vec<_> =
            chain.take_while(|&id| id != ROOT).map(|id| self.get(id).edge).collect();
        edges.reverse();
        edges
    }
}

/// The extended labels at one state of which none dominates another, cheapest first.
#[derive(Default)]
struct Front(Vec<LabelId>);

impl Front {
    /// Where a label would go, unless it is dominated. It adds its comparisons to `steps`.
    fn place(&self, all: &Labels, cost: Cost, room: &[Cost], steps: &mut usize) -> Option<usize> {
        let place = self.0.partition_point(|&other| all.get(other).cost <= cost);
        // With one resource, the dearest of the cheaper labels has most of it left.
        let first = if room.len() == 1 { place.saturating_sub(1) } else { 0 };
        *steps += 1 + place - first;
        let mut cheaper = self.0[first..place].iter().rev();
        (!cheaper.any(|&other| covers(all.room(other), room))).then_some(place)
    }

    fn insert(&mut self, all: &Labels, place: usize, id: LabelId) {
        let is_dominated = |other: LabelId| covers(all.room(id), all.room(other));
        let dominated = self.0[place..].iter().take_while(|&&other| is_dominated(other)).count();
        self.0.splice(place..place + dominated, [id]);
    }
}

fn covers(more: &[Cost], less: &[Cost]) -> bool {
    more.iter().zip(less).all(|(more, less)| more >= less)
}

/// How many labels fit into `memory` bytes.
pub(super) fn capacity(memory: usize, resources: usize) -> usize {
    memory / (size_of::<Label>() + resources * size_of::<Cost>() + OVERHEAD_BYTES)
}

/// Offers a cheapest walk, if there is one below the cutoff. It declines when it would have to hold
/// more than `capacity` labels.
pub(super) fn search(
    question: &mut Question<impl Walks>,
    meter: &mut Meter,
    capacity: usize,
) -> Result<(), Ending> {
    while !search_once(question, meter, capacity)? {}
    Ok(())
}

/// Says whether it is done, which it is not if its cheapest walk was not [admitted](Walks::admits).
fn search_once(
    Question { walks, resources, room, completions, .. }: &mut Question<impl Walks>,
    meter: &mut Meter,
    capacity: usize,
) -> Result<bool, Ending> {
    let graph = walks.graph().clone();
    let mut all = Labels { labels: Vec::new(), rooms: Vec::new(), resources: resources.len() };
    let root = Label { cost: 0, state: walks.start(), parent: ROOT, edge: EdgeId::LAST };
    // Taking the newest of equal labels crosses a plateau of ties directly.
    let mut queue = BinaryHeap::from([(Reverse(0), all.add(root, room))]);
    let mut fronts: FxHashMap<_, Front> = FxHashMap::default();
    let (mut room, mut extended, cutoff) = (Vec::new(), 0, meter.monitor.cutoff());

    while let Some((Reverse(bound), id)) = queue.pop() {
        let Label { cost, state: (node, stage), .. } = all.get(id);
        if walks.is_end(node, stage) {
            if cost < meter.monitor.cutoff() {
                let walk = all.walk(id);
                if !walks.admits(&walk) {
                    meter.monitor.raise_bound(bound);
                    return Ok(false);
                }
                meter.monitor.offer(&walk, cost);
            }
            break;
        }
        let (front, mut steps) = (fronts.entry((node, stage)).or_default(), 0);
        if let Some(place) = front.place(&all, cost, all.room(id), &mut steps) {
            front.insert(&all, place, id);
            if extended % LABELS_PER_NODE == 0 {
                meter.monitor.raise_bound(bound);
                meter.monitor.count_node();
            }
            extended += 1;
            for &(edge, head) in graph.row(node, Direction::Forward) {
                room.clear();
                room.extend(resources.iter().zip(all.room(id)).map_while(|(resource, room)| {
                    room.checked_sub(resource.for_step(walks.origin(edge), head))
                }));
                if room.len() < resources.len() || !walks.is_open(edge) {
                    continue;
                }
                let cost = cost + Cost::from(graph.weight(edge));
                let state = (head, walks.advance(stage, edge, head));
                steps += 4 * completions.len();
                let least = least_to_finish(*walks, completions, state, &room)
                    .map_or(Cost::MAX, |rest| cost.saturating_add(rest).max(bound));
                let is_new = |front: &Front| front.place(&all, cost, &room, &mut steps).is_some();
                if least < cutoff && fronts.get(&state).is_none_or(is_new) {
                    if all.labels.len() >= capacity {
                        meter.monitor.raise_bound(bound);
                        return Err(Ending::Declined);
                    }
                    let label = Label { cost, state, parent: id, edge };
                    queue.push((Reverse(least), all.add(label, &room)));
                }
            }
        }
        meter.spend(steps)?;
    }
    Ok(true)
}

/// A bound on the cost from `state` to the end. `None` if that takes more than `room`.
fn least_to_finish<W: Walks>(
    walks: &W,
    completions: &Completions<W::Completion>,
    (node, stage): (NodeId, Stage),
    room: &[Cost],
) -> Option<Cost> {
    completions.iter().try_fold(0, |least: Cost, (multipliers, completion)| {
        Some(least.max(multipliers.least_weight(walks.estimate(completion, node, stage)?, room)?))
    })
}
