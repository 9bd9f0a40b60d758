//! Propagators for the graph constraints.
//!
//! A change first gets a look at its neighbours, which often shows that nothing can follow from
//! it. Otherwise the constraint is queued for a [pass](pass), which runs once clauses and rows are
//! quiet. An inference is noted in a few words, and [explained](cut) only if a conflict needs it.
//!
//! A large constraint that has had no part in recent conflicts is passed over more and more
//! often. That delays inferences and loses none: a full assignment is checked against them all.

mod budget;
mod cut;
mod growth;
mod inference;
mod network;
mod pairing;
mod pass;
mod paths;
mod quota;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use self::budget::{Budget, Distances};
use self::cut::Cut;
pub(super) use self::growth::Growth;
use self::inference::{Cause, Inference, Inferences};
pub(super) use self::network::Network;
use self::pass::Pass;
use self::paths::Paths;
use self::quota::Quota;
use super::rows::Rows;
use super::trail::{Conflict, Trail};
use crate::solver::{GraphConstraint, Lit, Shape};

/// For each so much work on passes that led to no conflict, the next one waits one more decision.
const IDLE_WORK_PER_DELAY: u64 = 2000;

#[derive(Clone, Debug)]
struct Propagator {
    guard: Lit,
    network: Network,
    is_acyclic: bool,
    /// For a cycle.
    paths: Option<Paths>,
    budget: Option<Budget>,
    quota: Option<Quota>,
    is_queued: bool,
    /// How many passes there have been since it last had a part in a conflict, more or less.
    idle_passes: u64,
    /// The number of the decision from which a pass is due.
    due: u64,
}

/// What it means to a propagator that a literal has become true.
#[derive(Clone, Copy, Debug)]
enum Event {
    Guard,
    Closed(u32),
    Needed(u32),
    /// For an acyclic network.
    Opened,
    /// A place in [`Paths::lits`].
    Path(u32),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Graphs {
    propagators: Vec<Propagator>,
    /// For each literal, the propagators to tell.
    events: Vec<Vec<(u32, Event)>>,
    /// How much of the trail they have been told.
    head: usize,
    /// How many propagators have been shown what was assigned before they came.
    started: usize,
    cycles: Vec<u32>,
    queue: VecDeque<u32>,
    inferences: Inferences,
    pass: Pass,
    cut: Cut,
    distances: Distances,
    is_paired: bool,
    /// For each row that is a quota, of which graph.
    quota_graphs: FxHashMap<u32, u32>,
    /// The work of all passes since the networks were last contracted.
    pass_work: u64,
    /// How many facts there were then.
    known_facts: usize,
    size: u64,
}

/// For each node of a cycle, the literals of its edges.
pub(super) fn edges_at_nodes(graph: &GraphConstraint) -> impl Iterator<Item = Vec<Lit>> {
    let incident = paths::incident_edges(graph);
    (0..graph.nodes.len() as u32).map(move |node| {
        incident.of(node).iter().map(|&edge| graph.edges[edge as usize].lit).collect()
    })
}

impl Graphs {
    pub(super) fn grow(&mut self, var_count: usize) {
        self.events.resize_with(2 * var_count, Vec::new);
    }

    pub(super) fn size(&self) -> u64 {
        self.size
    }

    /// The networks that bind and only have to be connected.
    pub(super) fn regions(&self, trail: &Trail) -> impl Iterator<Item = &Network> {
        let binding = self.propagators.iter().filter(|it| trail.is_true(it.guard));
        binding.filter(|it| it.paths.is_none() && !it.network.is_directed()).map(|it| &it.network)
    }

    /// Whether a directed constraint binds. A walk knows nothing of those.
    pub(super) fn has_directed(&self, trail: &Trail) -> bool {
        self.propagators.iter().any(|it| trail.is_true(it.guard) && it.network.is_directed())
    }

    /// Takes a constraint, at level 0. Its degrees and terminals are for clauses to look after.
    pub(super) fn add(&mut self, graph: &GraphConstraint, trail: &mut Trail) {
        self.unpair();
        let propagator = Propagator {
            guard: graph.guard,
            network: Network::new(graph),
            is_acyclic: graph.shape == Shape::Acyclic,
            paths: (graph.shape == Shape::Cycle).then(|| Paths::new(graph)),
            budget: None,
            quota: None,
            is_queued: false,
            idle_passes: 0,
            due: 0,
        };
        self.install(propagator, trail);
    }

    fn install(&mut self, propagator: Propagator, trail: &mut Trail) {
        let index = self.propagators.len() as u32;
        let mut subscribe = |lit: Lit, event| {
            if trail.is_unassigned(lit) {
                self.events[lit.index()].push((index, event));
            }
        };
        subscribe(propagator.guard, Event::Guard);
        for (place, vertex) in propagator.network.vertices() {
            if propagator.is_acyclic {
                subscribe(vertex.open, Event::Opened);
            } else {
                subscribe(!vertex.open, Event::Closed(place));
                subscribe(vertex.needed, Event::Needed(place));
            }
        }
        if let Some(paths) = &propagator.paths {
            (0..).zip(paths.lits()).for_each(|(place, lit)| subscribe(lit, Event::Path(place)));
            self.cycles.push(index);
        }
        self.size += propagator.network.size();
        trail.work += 4 * propagator.network.size();
        self.propagators.push(Propagator { is_queued: false, ..propagator });
    }

    /// Whether there are new facts, and the passes have cost enough to pay for a contraction.
    pub(super) fn is_worth_contracting(&self, trail: &Trail) -> bool {
        trail.end_of(0) > self.known_facts && self.pass_work > 30 * self.size
    }

    /// Drops what the facts have settled. Level 0 must be fully propagated.
    pub(super) fn contract(&mut self, trail: &mut Trail) {
        self.events.iter_mut().for_each(Vec::clear);
        self.cycles.clear();
        self.queue.clear();
        self.inferences = Inferences::default();
        self.unpair();
        (self.size, self.pass_work, self.known_facts) = (0, 0, trail.len());
        for mut propagator in std::mem::take(&mut self.propagators) {
            if !trail.is_false(propagator.guard) {
                // Only under a true guard have the clauses seen to it that no closed vertex is needed.
                if trail.is_true(propagator.guard) || !propagator.network.is_directed() {
                    propagator.network = propagator.network.contracted(trail);
                }
                self.install(propagator, trail);
            }
        }
        self.started = self.propagators.len();
    }

    /// Tells the propagators of new literals, until one implies something.
    pub(super) fn notify(&mut self, trail: &mut Trail) -> Result<(), Conflict> {
        let end = trail.len();
        while self.started < self.propagators.len() {
            self.started += 1;
            self.handle(self.started as u32 - 1, Event::Guard, false, trail)?;
        }
        while self.head < end && trail.len() == end {
            let lit = trail.lits()[self.head];
            self.head += 1;
            let passed = self.inferences.pass_behind(trail.reason(lit.var()));
            for place in 0..self.events[lit.index()].len() {
                let (graph, event) = self.events[lit.index()][place];
                self.handle(graph, event, passed == Some(graph), trail)?;
            }
        }
        Ok(())
    }

    /// `is_own` says that the event comes of this graph's own pass, which left nothing to find
    /// but for a budget.
    fn handle(
        &mut self,
        graph: u32,
        event: Event,
        is_own: bool,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        let propagator = &mut self.propagators[graph as usize];
        trail.work += 1;
        if !trail.is_true(propagator.guard) {
            return Ok(());
        }
        if !propagator.is_queued
            && (!is_own || propagator.budget.is_some())
            && may_matter(event, &propagator.network, trail, self.head)
        {
            propagator.is_queued = true;
            self.queue.push_back(graph);
        }
        match (event, &propagator.paths) {
            (Event::Path(place), _) => self.extend_paths(graph, place, trail),
            (Event::Guard, Some(paths)) => {
                let true_places = (0..).zip(paths.lits()).filter(|&(_, lit)| trail.is_true(lit));
                let places: Vec<u32> = true_places.map(|(place, _)| place).collect();
                trail.work += propagator.network.size();
                places.into_iter().try_for_each(|place| self.extend_paths(graph, place, trail))
            }
            _ => Ok(()),
        }
    }

    fn extend_paths(&mut self, graph: u32, place: u32, trail: &mut Trail) -> Result<(), Conflict> {
        let Some(paths) = &mut self.propagators[graph as usize].paths else { return Ok(()) };
        let Some(edge) = paths.notify(place, trail) else { return Ok(()) };
        let inference = Inference::new(graph, trail.len(), Cause::Subtour(edge));
        self.inferences.imply(!paths.edge_lit(edge), inference, trail)
    }

    /// Has every constraint that binds checked at the next chance.
    pub(super) fn queue_all(&mut self, trail: &Trail) {
        for (graph, propagator) in (0..).zip(&mut self.propagators) {
            propagator.due = 0;
            if trail.is_true(propagator.guard)
                && !std::mem::replace(&mut propagator.is_queued, true)
            {
                self.queue.push_back(graph);
            }
        }
    }

    /// Runs one pass that is due by decision number `now`. Says whether there was one.
    pub(super) fn run_pass(
        &mut self,
        now: u64,
        rows: &Rows,
        trail: &mut Trail,
    ) -> Result<bool, Conflict> {
        let is_due =
            |&graph: &u32| trail.level() <= 1 || self.propagators[graph as usize].due <= now;
        let place = self.queue.iter().position(is_due);
        trail.work += place.unwrap_or(self.queue.len()) as u64;
        let Some(graph) = place.and_then(|place| self.queue.remove(place)) else {
            return Ok(false);
        };
        let propagator = &mut self.propagators[graph as usize];
        propagator.is_queued = false;
        if !trail.is_true(propagator.guard) {
            return Ok(true);
        }
        let (network, end) = (&propagator.network, trail.len());
        trail.work += network.size();
        self.pass_work += network.size();
        propagator.idle_passes += 1;
        propagator.due = now + propagator.idle_passes * network.size() / IDLE_WORK_PER_DELAY;
        if propagator.is_acyclic {
            if let Some(cycle) = pass::find_cycle(network, trail) {
                let reason = Some(cycle.into_iter().map(|lit| !lit).collect());
                let inference = Inference { reason, ..Inference::new(graph, end, Cause::Given) };
                self.inferences.imply(Lit::FALSE, inference, trail)?;
            }
            return Ok(true);
        }
        let Some(root) = network.root(trail) else { return Ok(true) };
        let quota = propagator.quota.as_ref().map(|it| (&it.weights[..], rows.slack(it.row)));
        self.pass.run(root, network, quota, trail);
        let too_far = match &mut propagator.budget {
            Some(budget) => budget.run(root, (network, rows), &mut self.distances, trail),
            None => Vec::new(),
        };
        let cut_off = self.pass.found.iter().map(|&it| (it, Cause::Separation(it)));
        for (found, cause) in cut_off.chain(too_far.iter().map(|&it| (it, Cause::Distance(it)))) {
            let inference = Inference::new(graph, end, cause);
            self.inferences.imply(found.consequence(network), inference, trail)?;
        }
        for &gate in &self.pass.mouths {
            let inference = Inference::new(graph, end, Cause::Room { root, gate });
            self.inferences.imply(network.vertex(gate).open, inference, trail)?;
        }
        Ok(true)
    }

    /// Call this once the trail has been cut back.
    pub(super) fn backtrack(&mut self, trail: &Trail) {
        self.head = self.head.min(trail.len());
        self.inferences.backtrack(trail.len());
        for &graph in &self.cycles {
            if let Some(paths) = &mut self.propagators[graph as usize].paths {
                paths.backtrack(trail.level());
            }
        }
    }
}

/// Whether anything can follow from an event, which is that of the last of `end` literals.
fn may_matter(event: Event, network: &Network, trail: &Trail, end: usize) -> bool {
    let neighbours = |vertex| network.successors(vertex).iter().map(|&next| network.vertex(next));
    match event {
        Event::Path(_) => false,
        // No path between two other vertices leads through a dead end.
        Event::Closed(vertex) if !network.is_directed() => {
            neighbours(vertex).filter(|next| !trail.was_true(!next.open, end - 1)).nth(1).is_some()
        }
        // Whatever parts it from the root also parts its needed neighbour.
        Event::Needed(vertex) if !network.is_directed() => {
            !neighbours(vertex).any(|next| trail.was_true(next.needed, end - 1))
        }
        _ => true,
    }
}
