//! Trips within limits on resources.
//!
//! The labelling solver needs shortest walks by lengths that mix weight and resources. Each is a
//! trip of its own, in a copy of the graph that has those lengths as its weights. The first is by
//! weight alone and uses the planner's own trees, so a limit that does not bind costs nothing.

use rustc_hash::FxHashMap;

use super::findings::Incumbent;
use super::itinerary::{Checklist, VisitId};
use super::navigator::{Navigator, Task};
use super::table::Table;
use super::weight_of;
use crate::distances::{FAR, Length, POLL_INTERVAL, Snapshot};
use crate::graph::{Cost, Edge, EdgeId, Graph, GraphBuilder, NodeId, Weight};
use crate::routing::labelling::{self, LABEL_BYTES, Lengths, Resource, Stage, Survey, Walks};
use crate::routing::meter::Meter;
use crate::routing::{Ending, Monitor};

/// The solver holds the trees of about this many copies at once.
const COPIES: usize = 8;

/// How many search nodes may go into an order of many visits that only serves as a bound.
const NODES_FOR_A_BOUND: usize = 30;

/// Without a table the labels have little guidance. They finish soon or never.
const UNGUIDED_LABEL_BYTES: usize = LABEL_BYTES / 16;

/// Whether the walk from `start` is within every limit.
pub(super) fn fits(graph: &Graph, resources: &[Resource], start: NodeId, walk: &[EdgeId]) -> bool {
    let nodes = || walk.iter().map(|&edge| graph.ends(edge).1).chain([start]);
    resources.iter().all(|it| it.values.sum(nodes(), walk.iter().copied()) <= it.limit)
}

/// Offers ever cheaper walks within the limits. Also says whether its bounds rest on them.
pub(super) fn solve(
    navigator: &mut Navigator,
    task: Task,
    resources: &[Resource],
    monitor: &mut dyn Monitor,
) -> (Ending, bool) {
    let (hint, stages) = (task.hint.map(<[_]>::to_vec), Stages::default());
    let mut walks = LimitedTrip { navigator, task, resources, hint, stages, is_bound: false };
    walks.stages.number(task, task.itinerary.set_out(drop));
    let memory = if Table::suits(task.itinerary) { LABEL_BYTES } else { UNGUIDED_LABEL_BYTES };
    (labelling::solve_within(&mut walks, resources, monitor, memory), walks.is_bound)
}

/// The same roads with other weights.
pub(super) fn reweighted(
    roads: &Snapshot,
    weight: impl Fn(Edge) -> Weight,
    monitor: &mut dyn Monitor,
) -> Result<Snapshot, Ending> {
    let fits = "it is a copy of a graph";
    let mut builder = GraphBuilder::numbered(roads.graph.node_count()).expect(fits);
    for edge in roads.graph.edges() {
        builder.add_edge(edge.tail, edge.head, weight(edge)).expect(fits);
        if edge.id.index().is_multiple_of(16 * POLL_INTERVAL) && monitor.should_stop() {
            return Err(Ending::Stopped);
        }
    }
    Ok(Snapshot::of(&builder.build(), &roads.closed))
}

/// The monitor of a search for a shortest walk that ignores the limits.
pub(super) struct Relaxed<'a> {
    outer: &'a mut dyn Monitor,
    incumbent: Incumbent,
    /// Whether lengths are weights, so that bounds hold for the whole question.
    is_by_weight: bool,
    /// The weight of a walk, if it is within the limits.
    judge: &'a dyn Fn(&[EdgeId]) -> Option<Cost>,
    /// Whether to go on to a proof however long it takes.
    is_thorough: bool,
    nodes: usize,
}

impl<'a> Relaxed<'a> {
    /// One that tells `outer` nothing.
    pub(super) fn aside(outer: &'a mut dyn Monitor) -> Self {
        let (incumbent, judge) = (Incumbent::below(Cost::MAX), &|_: &[EdgeId]| None);
        Self { outer, incumbent, is_by_weight: false, judge, is_thorough: false, nodes: 0 }
    }

    /// A short walk, and a bound on the length of any.
    pub(super) fn run(
        mut self,
        navigator: &mut Navigator,
        task: Task,
    ) -> Result<(Vec<EdgeId>, Cost), Ending> {
        let ending = navigator.solve(task, &mut self);
        self.incumbent.end(ending);
        let (bound, is_proved) = (self.incumbent.bound, self.incumbent.is_proved());
        self.raise_bound(bound);
        match self.incumbent.walk {
            None if is_proved => Err(Ending::Exhausted),
            _ if self.outer.should_stop() => Err(Ending::Stopped),
            None => Err(Ending::Declined),
            Some(walk) => Ok((walk, bound)),
        }
    }
}

impl Monitor for Relaxed<'_> {
    fn cutoff(&self) -> Cost {
        self.incumbent.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], length: Cost) {
        self.incumbent.improve(edges, length);
        let cost = (self.judge)(edges);
        self.is_thorough = self.is_by_weight && cost.is_some();
        if let Some(cost) = cost.filter(|&cost| cost < self.outer.cutoff()) {
            self.outer.offer(edges, cost);
        }
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.incumbent.raise(bound);
        if self.is_by_weight {
            self.outer.raise_bound(self.incumbent.bound);
        }
    }

    fn count_node(&mut self) {
        self.nodes += 1;
        self.outer.count_node();
    }

    fn should_stop(&mut self) -> bool {
        let has_walk = self.incumbent.walk.is_some();
        (has_walk && !self.is_thorough && self.nodes > NODES_FOR_A_BOUND)
            || (self.nodes > 0 && self.incumbent.is_proved())
            || self.outer.should_stop()
    }

    fn wants_any(&self) -> bool {
        false
    }
}

/// The checklists that labels have met, each with the visits that are due.
#[derive(Default)]
struct Stages {
    lists: Vec<(Checklist, Vec<VisitId>)>,
    numbers: FxHashMap<Checklist, Stage>,
}

impl Stages {
    fn number(&mut self, Task { itinerary, .. }: Task, list: Checklist) -> Stage {
        *self.numbers.entry(list).or_insert_with_key(|list| {
            let candidates = list.done.zeroes().chain([list.reached + 1]);
            let due = candidates.filter(|&visit| itinerary.is_due(list, visit)).collect();
            self.lists.push((list.clone(), due));
            Stage(self.lists.len() as u32 - 1)
        })
    }

    fn get(&self, stage: Stage) -> (&Checklist, &[VisitId]) {
        let (list, due) = &self.lists[stage.0 as usize];
        (list, due)
    }
}

struct LimitedTrip<'a> {
    navigator: &'a mut Navigator,
    task: Task<'a>,
    resources: &'a [Resource<'a>],
    /// The order of the last walk.
    hint: Option<Vec<VisitId>>,
    stages: Stages,
    /// Whether the search by weight alone has not been enough.
    is_bound: bool,
}

impl Walks for LimitedTrip<'_> {
    /// `None` stands for the planner's own navigator and roads.
    type Guide = Option<(Navigator, Snapshot)>;

    fn graph(&self) -> &Graph {
        &self.task.roads.graph
    }

    fn is_open(&self, edge: EdgeId) -> bool {
        !self.task.roads.closed.contains(edge.index())
    }

    fn start(&self) -> (NodeId, Stage) {
        (self.task.itinerary.start_node(), Stage(0))
    }

    fn advance(&mut self, stage: Stage, edge: EdgeId, head: NodeId) -> Stage {
        let (itinerary, list) = (self.task.itinerary, self.stages.get(stage).0);
        let items = [edge.into(), head.into()];
        if !items.iter().any(|&item| itinerary.ticks(list, item)) {
            return stage;
        }
        let mut list = list.clone();
        items.into_iter().for_each(|item| itinerary.tick(&mut list, item, drop));
        self.stages.number(self.task, list)
    }

    fn is_end(&self, node: NodeId, stage: Stage) -> bool {
        let itinerary = self.task.itinerary;
        node == itinerary.goal_node() && self.stages.get(stage).1 == [itinerary.goal()]
    }

    fn survey(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Survey<Self::Guide>, Ending> {
        let task = Task { hint: self.hint.as_deref(), ..self.task };
        let (graph, start) = (&task.roads.graph, task.itinerary.start_node());
        let judge = &|walk: &[EdgeId]| {
            fits(graph, self.resources, start, walk).then(|| weight_of(graph, walk))
        };
        let mut guide = None;
        let (walk, least) = if lengths.are_weights() {
            let incumbent = Incumbent::below(meter.monitor.cutoff());
            let aside = Relaxed::aside(meter.monitor);
            Relaxed { incumbent, is_by_weight: true, judge, ..aside }.run(self.navigator, task)?
        } else {
            let length = |edge: Edge| lengths.of(edge.id, edge.weight, edge.head);
            let copy = reweighted(task.roads, length, meter.monitor)?;
            let (navigator, roads) = guide.insert((Navigator::default(), copy));
            let task = Task { roads, memory: task.memory / COPIES, ..task };
            Relaxed { judge, ..Relaxed::aside(meter.monitor) }.run(navigator, task)?
        };
        self.is_bound |= guide.is_some() || least < meter.monitor.cutoff();
        let steps = walk.iter().map(|&edge| (edge, self.task.roads.graph.ends(edge).1));
        self.hint = self.task.itinerary.order_along(steps);
        Ok(Survey { walk, least: as_length(least), guide })
    }

    fn estimate(&self, guide: &Self::Guide, node: NodeId, stage: Stage) -> Option<Length> {
        let (navigator, roads) = match guide {
            Some((navigator, roads)) => (navigator, roads),
            None => (&*self.navigator, self.task.roads),
        };
        navigator.estimate(Task { roads, ..self.task }, node, self.stages.get(stage)).map(as_length)
    }
}

fn as_length(cost: Cost) -> Length {
    cost.min((FAR - 1).into()) as Length
}
