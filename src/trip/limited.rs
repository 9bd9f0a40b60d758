//! Trips within limits on resources.
//!
//! The labelling solver needs shortest walks by lengths that mix weight and resources. Each is a
//! trip of its own, in a copy of the graph that has those lengths as its weights. The first is by
//! weight alone and uses the planner's own trees, so a limit that does not bind costs nothing.

use rustc_hash::FxHashMap;

use super::demands::Limits;
use super::findings::Incumbent;
use super::itinerary::{Checklist, VisitId};
use super::navigator::{Navigator, Task};
use super::relaxed::Relaxed;
use super::reweighted::Reweighted;
use super::table::Table;
use super::{steps_of, weight_of};
use crate::distances::{FAR, Length};
use crate::graph::{Column, Cost, EdgeId, Graph, NodeId};
use crate::routing::labelling::{
    self, LABEL_BYTES, Lengths, Resource, Shortest, Solver, Stage, Walks,
};
use crate::routing::meter::Meter;
use crate::routing::{Ending, Monitor};

/// The solver holds the trees of about this many copies at once.
const COPIES: usize = 8;

/// Without a table the labels have little guidance. They finish soon or never.
const UNGUIDED_LABEL_BYTES: usize = LABEL_BYTES / 64;

/// How many of the orders that the multipliers led to are solved alone, if the labels give up.
const ORDERS: usize = 3;

/// A label costs about as much as settling this many nodes of a tree.
const NODES_PER_LABEL: usize = 4;

pub(super) fn resources<'a>(graph: &'a Graph, limits: &Limits) -> Vec<Resource<'a>> {
    let resource = |&(column, limit)| Resource { values: graph.known_values(column), limit };
    limits.iter().map(resource).collect()
}

/// Whether the walk from `start` is within every limit.
pub(super) fn fits(graph: &Graph, resources: &[Resource], start: NodeId, walk: &[EdgeId]) -> bool {
    let nodes = || steps_of(graph, start, walk).map(|(_, head)| head).chain([start]);
    resources.iter().all(|it| it.values.sum(nodes(), walk.iter().copied()) <= it.limit)
}

/// Finds cheapest walks within limits, and keeps its copies of the graph for the next question.
#[derive(Clone, Default)]
pub(super) struct Limited {
    /// What the completion bounds are about.
    columns: Vec<Column>,
    solver: Solver<Option<Reweighted>>,
}

impl Limited {
    /// Offers ever cheaper walks within `limits`, of which none is on weight. Also says whether its
    /// bounds rest on them.
    pub(super) fn solve(
        &mut self,
        navigator: &mut Navigator,
        task: Task,
        limits: &Limits,
        monitor: &mut dyn Monitor,
    ) -> (Ending, bool) {
        let columns: Vec<_> = limits.iter().map(|&(column, _)| column).collect();
        if self.columns != columns {
            *self = Self { columns, solver: Solver::default() };
        }
        if limits.is_empty() {
            return (navigator.solve(task, monitor), false);
        }
        let resources = &resources(&task.roads.graph, limits);
        let mut walks = LimitedTrip::new(navigator, task, resources);
        let memory = if Table::suits(task.itinerary, task.memory) {
            LABEL_BYTES
        } else {
            UNGUIDED_LABEL_BYTES
        };
        let ending = self.solver.solve(&mut walks, resources, monitor, memory);
        if ending == Ending::Declined && task.itinerary.free > 0 {
            walks
                .orders
                .iter()
                .rev()
                .take(ORDERS)
                .for_each(|it| polish(task, it, resources, monitor));
        }
        (ending, walks.is_bound)
    }
}

/// Offers the cheapest walk within the limits that does the visits in this order.
fn polish(task: Task, order: &[VisitId], resources: &[Resource], monitor: &mut dyn Monitor) {
    let (itinerary, navigator) = (&task.itinerary.in_order(order), &mut Navigator::default());
    let task = Task { itinerary, hint: None, memory: task.memory / COPIES, ..task };
    let incumbent = Incumbent::below(monitor.cutoff());
    let judge = &|walk: &[EdgeId]| Some(weight_of(&task.roads.graph, walk));
    let aside = &mut Relaxed { incumbent, judge, patience: usize::MAX, ..Relaxed::aside(monitor) };
    let walks = &mut LimitedTrip::new(navigator, task, resources);
    labelling::Solver::default().solve(walks, resources, aside, LABEL_BYTES / ORDERS);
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
    /// The orders of the shortest walks so far, each once, the last one last.
    orders: Vec<Vec<VisitId>>,
    stages: Stages,
    /// Whether the search by weight alone has not been enough.
    is_bound: bool,
}

impl<'a> LimitedTrip<'a> {
    fn new(navigator: &'a mut Navigator, task: Task<'a>, resources: &'a [Resource<'a>]) -> Self {
        let mut stages = Stages::default();
        stages.number(task, task.itinerary.set_out(drop));
        Self { navigator, task, resources, orders: Vec::new(), stages, is_bound: false }
    }
}

impl Walks for LimitedTrip<'_> {
    /// `None` stands for the planner's own navigator and roads.
    type Completion = Option<Reweighted>;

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
        if !itinerary.is_progress(list, (edge, head)) {
            return stage;
        }
        let mut list = list.clone();
        itinerary.step(&mut list, (edge, head));
        self.stages.number(self.task, list)
    }

    fn is_end(&self, node: NodeId, stage: Stage) -> bool {
        let itinerary = self.task.itinerary;
        node == itinerary.goal_node() && self.stages.get(stage).1 == [itinerary.goal()]
    }

    fn shortest(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending> {
        self.shortest_again(None, lengths, meter)
    }

    fn shortest_again(
        &mut self,
        old: Self::Completion,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending> {
        let task =
            Task { hint: self.orders.last().map(Vec::as_slice).or(self.task.hint), ..self.task };
        let (graph, start) = (&self.task.roads.graph, task.itinerary.start_node());
        let judge = &|walk: &[EdgeId]| {
            fits(graph, self.resources, start, walk).then(|| weight_of(graph, walk))
        };
        let incumbent = Incumbent::below(meter.monitor.cutoff());
        let (aside, mut completion) = (Relaxed { judge, ..Relaxed::aside(meter.monitor) }, None);
        let (walk, least) = if lengths.are_weights() {
            Relaxed { incumbent, bounds_all: true, ..aside }.run(self.navigator, task)?
        } else {
            let copy = old.and_then(|copy| copy.follow(task.roads, lengths, self.resources));
            let copy =
                completion.insert(copy.unwrap_or_else(|| Reweighted::new(task.roads, lengths)));
            let within = Task { roads: &copy.roads, memory: task.memory / COPIES, ..task };
            let (walk, least) = aside.run(&mut copy.navigator, within)?;
            (walk, copy.length(least, start, task.itinerary.goal_node()))
        };
        self.is_bound |= completion.is_some() || least < meter.monitor.cutoff();
        if let Some(order) = self.task.itinerary.order_along(steps_of(graph, start, &walk)) {
            self.orders.retain(|other| *other != order);
            self.orders.push(order);
        }
        Ok(Shortest { walk, least: as_length(least), completion })
    }

    fn labels_worth_a_search(&self) -> usize {
        self.graph().node_count().saturating_mul(self.task.itinerary.visits.len()) / NODES_PER_LABEL
    }

    fn estimate(
        &self,
        completion: &Self::Completion,
        node: NodeId,
        stage: Stage,
    ) -> Option<Length> {
        let (task, stage) = (self.task, self.stages.get(stage));
        let Some(copy) = completion else {
            return self.navigator.estimate(task, node, stage).map(as_length);
        };
        let weight = copy.navigator.estimate(Task { roads: &copy.roads, ..task }, node, stage)?;
        Some(as_length(copy.length(weight, node, task.itinerary.goal_node())))
    }
}

fn as_length(cost: Cost) -> Length {
    cost.min((FAR - 1).into()) as Length
}
