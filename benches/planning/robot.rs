//! A robot that finds obstacles as it drives, and needs the whole cheapest route at every step.
//!
//! It sees two edges far. Both sides are timed for all that a mission takes, the first plan
//! included. D* Lite has the octile distance on a grid, of which unprune knows nothing.

use std::collections::VecDeque;
use std::time::Duration;

use fastrand::Rng;
use serde_json::json;
use unprune::io::{self, Moves, ReadOptions};
use unprune::{Conflict, Constraint, Context, Cost, Fact, Graph, Handle, NodeId, Outcome};
use unprune::{Planner, Presence, Propagator, Status, Store, Verdict};

use crate::dstar::{DStarLite, Map};
use crate::{Result, inputs, timed};

const MISSIONS: usize = 5;
const SEEDS: u64 = 5;

/// A mission is as long as the longest of this many draws.
const DRAWS: usize = 3;

/// The percentage of the nodes that are obstacles, on a grid and elsewhere.
const OBSTACLES: [u8; 2] = [8, 3];

/// How many obstacles a robot that forgets them keeps.
const REMEMBERED: usize = 40;

/// What a step may take before it counts as unproved.
const STEP_LIMIT: Duration = Duration::from_secs(1);

/// How the loop differs from the plainest one.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Variant {
    /// Obstacles are forbidden, and the path is assumed.
    Plain,
    /// The path is posted, and replaced at each step.
    Posted,
    /// `reach` stands in for `path`.
    Reach,
    /// Old obstacles are retracted.
    Retracted,
    /// Before each step a node of the route is forbidden, planned round, and undone.
    Undone,
    /// Obstacles make the edges into them three times as heavy.
    Reweighted,
    /// The goal takes a random step for every three of the robot's.
    MovingGoal,
    /// 100,000 more closures are live, all of one node. Posting them is not timed.
    ManyClosures,
    /// A budget is posted that does not bind.
    Budget,
    /// A user's propagator is posted that the routes meet.
    Propagator,
    /// A node off the route is required until it is reached. D* Lite plans without it.
    Waypoint,
}

const VARIANTS: [(&str, Variant); 11] = [
    ("plain", Variant::Plain),
    ("posted", Variant::Posted),
    ("reach", Variant::Reach),
    ("retracted", Variant::Retracted),
    ("undone", Variant::Undone),
    ("reweighted", Variant::Reweighted),
    ("moving-goal", Variant::MovingGoal),
    ("many-closures", Variant::ManyClosures),
    ("budget", Variant::Budget),
    ("propagator", Variant::Propagator),
    ("waypoint", Variant::Waypoint),
];

/// Runs the variants with these names, or all of them.
pub fn run(path: Option<&str>, names: &[&str]) -> Result {
    if let Some(name) = names.iter().find(|&name| VARIANTS.iter().all(|known| known.0 != *name)) {
        return Err(format!("{name:?} is none of {:?}", VARIANTS.map(|known| known.0)).into());
    }
    let (graph, cells) = path.map_or_else(|| Ok((inputs::town(100), None)), read)?;
    let share = OBSTACLES[usize::from(cells.is_none())];
    let map = Map::new(&graph, cells)?;
    for (name, variant) in
        VARIANTS.into_iter().filter(|it| names.is_empty() || names.contains(&it.0))
    {
        let (mut all, mut ratios) = (Tally::default(), Vec::new());
        for seed in 1..=SEEDS {
            let (mut rng, before) = (Rng::with_seed(seed), all);
            for _ in 0..MISSIONS {
                Mission::draw(&graph, &map, share, variant, rng.fork(), &mut all)?.drive()?;
            }
            let ratio = (all.ours - before.ours) / (all.theirs - before.theirs);
            ratios.push((ratio * 100.0).round() / 100.0);
        }
        let row = json!({
            "name": format!("robot-{name}"),
            "steps": all.steps,
            "unproved": all.unproved,
            "seconds_a_step": all.ours / all.steps as f64,
            "of_which_the_store": all.store / all.steps as f64,
            "of_which_first_plans": all.first / all.steps as f64,
            "dstar_lite_seconds_a_step": all.theirs / all.steps as f64,
            "ratio": all.ours / all.theirs,
            "ratio_by_seed": ratios,
        });
        println!("{row}");
    }
    Ok(())
}

/// A graph, and the places of its cells if it is a grid.
fn read(path: &str) -> Result<(Graph, Option<Vec<[i32; 2]>>)> {
    let (mut options, is_grid) = (ReadOptions::default(), path.ends_with(".map"));
    if is_grid {
        options.moves = Moves::Eight;
    }
    let file = io::read(path, &options)?;
    let cell = |node| Some(file.positions.as_ref()?.get(node)?.map(|at| at as i32));
    let cells = file.graph.nodes().map(cell).collect::<Option<_>>().filter(|_| is_grid);
    Ok((file.graph, cells))
}

#[derive(Clone, Copy, Default)]
struct Tally {
    steps: usize,
    unproved: usize,
    /// In seconds. The store's steps are a part of ours.
    ours: f64,
    store: f64,
    /// The first plans, which are a part of ours too.
    first: f64,
    theirs: f64,
}

/// At most one of two nodes is in.
#[derive(Clone)]
struct NotBoth(NodeId, NodeId);

impl Propagator for NotBoth {
    fn propagate(&mut self, cx: &mut Context<'_>) -> std::result::Result<Status, Conflict> {
        if cx.node(self.0) == Presence::In {
            cx.tell(Fact::NodeOut(self.1))?;
        }
        Ok(Status::Sleep)
    }
}

struct Mission<'a> {
    variant: Variant,
    rng: Rng,
    tally: &'a mut Tally,
    at: NodeId,
    goal: NodeId,
    is_obstacle: Vec<bool>,
    is_seen: Vec<bool>,
    /// Oldest first.
    closures: VecDeque<(NodeId, Handle)>,
    path: Option<Handle>,
    waypoint: Option<(NodeId, Handle)>,
    store: Store,
    planner: Planner,
    peer: DStarLite<'a>,
}

impl<'a> Mission<'a> {
    fn draw(
        graph: &Graph,
        map: &'a Map,
        share: u8,
        variant: Variant,
        mut rng: Rng,
        tally: &'a mut Tally,
    ) -> Result<Self> {
        let routes = std::iter::repeat_with(|| {
            let [start, goal] = [(); 2].map(|()| rng.choice(graph.nodes()));
            DStarLite::new(map, start?, goal?).plan().map(|(_, route)| route)
        });
        let route = routes.take(1000).flatten().take(DRAWS).max_by_key(Vec::len);
        let route = route.filter(|route| route.len() > 1).ok_or("the graph has too few routes")?;
        let (at, goal) = (NodeId::new(route[0]), NodeId::new(route[route.len() - 1]));
        let is_obstacle = |node| node != at && node != goal && rng.u8(..100) < share;
        let is_obstacle: Vec<_> = graph.nodes().map(is_obstacle).collect();
        let (peer, seconds) = timed(|| Ok(DStarLite::new(map, at, goal)))?;
        tally.theirs += seconds;
        let (store, is_seen) = (Store::new(graph.clone()), vec![false; graph.node_count()]);
        let (closures, path, waypoint, planner) = Default::default();
        let mut mission = Self {
            variant,
            rng,
            tally,
            at,
            goal,
            is_obstacle,
            is_seen,
            closures,
            path,
            waypoint,
            store,
            planner,
            peer,
        };
        mission.post_beside(NodeId::new(route[route.len() / 2]))?;
        Ok(mission)
    }

    /// Posts what the variant has beside the path, of which `middle` is the middle.
    fn post_beside(&mut self, middle: NodeId) -> Result {
        let obstacle = self.is_obstacle.iter().position(|&is| is).map(NodeId::new);
        let (obstacle, goal) = (obstacle.ok_or("the graph is too small")?, self.goal);
        match self.variant {
            Variant::Posted => {
                let path = Constraint::path(self.at, goal);
                self.path = Some(self.change(|store| store.post(path))?);
            }
            Variant::Budget => _ = self.change(|store| store.post(Constraint::budget(1 << 60)))?,
            Variant::Propagator => {
                self.change(|store| store.post(Constraint::custom(NotBoth(obstacle, goal))))?;
            }
            Variant::ManyClosures => {
                let closures = (0..100_000).map(|_| Constraint::forbid_node(obstacle));
                self.store = inputs::store_with(self.store.graph(), closures)?;
                self.peer.set_factor(obstacle, 0);
            }
            Variant::Waypoint => {
                let stop = (0..400).fold(middle, |node, _| self.wander(node));
                let handle = self.change(|store| store.post(Constraint::require_node(stop)))?;
                self.waypoint = Some((stop, handle));
            }
            _ => {}
        }
        Ok(())
    }

    /// A random neighbour that is no obstacle.
    fn wander(&mut self, node: NodeId) -> NodeId {
        let next = self.rng.choice(self.store.graph().out_edges(node)).map(|(_, head)| head);
        next.filter(|head| !self.is_obstacle[head.index()]).unwrap_or(node)
    }

    fn drive(mut self) -> Result {
        // One that forgets can go to and fro for ever.
        for step in 1..=3000 {
            self.look_around()?;
            let (before, outcome) = (self.tally.ours, self.plan()?);
            self.tally.first += if step == 1 { self.tally.ours - before } else { 0.0 };
            let Some(plan) = outcome.into_solution() else { break };
            if let Some(&ahead) = plan.nodes().get(3).filter(|_| self.variant == Variant::Undone) {
                self.try_without(ahead)?;
            }
            let edges = plan.edges().iter().filter_map(|&edge| self.store.graph().edge(edge).ok());
            self.at =
                { edges }.find(|edge| edge.tail == self.at).ok_or("a plan goes nowhere")?.head;
            self.tell_peer(|peer, at| peer.move_to(at))?;
            if self.variant == Variant::MovingGoal && step % 3 == 0 && self.at != self.goal {
                let goal = self.wander(self.goal);
                self.goal = goal;
                self.tell_peer(|peer, _| peer.aim_at(goal))?;
            }
            if self.at == self.goal {
                break;
            }
            if let Some((_, handle)) = self.waypoint.take_if(|(stop, _)| *stop == self.at) {
                self.change(|store| store.retract(handle))?;
            }
            if let Some(old) = self.path {
                let path = Constraint::path(self.at, self.goal);
                self.path = Some(self.change(|store| store.replace(old, path))?);
            }
        }
        Ok(())
    }

    fn look_around(&mut self) -> Result {
        let graph = self.store.graph().clone();
        let onward = |node| graph.out_edges(node).map(|(_, head)| head).chain([node]);
        let near = onward(self.at).flat_map(onward).filter(|node| self.is_obstacle[node.index()]);
        let seen: Vec<_> =
            near.filter(|node| !std::mem::replace(&mut self.is_seen[node.index()], true)).collect();
        let factor = if self.variant == Variant::Reweighted { 3 } else { 0 };
        self.tell_peer(|peer, _| seen.iter().for_each(|&node| peer.set_factor(node, factor)))?;
        match self.variant {
            _ if seen.is_empty() => {}
            Variant::Reweighted => self.change(|store| {
                let mut batch = store.begin();
                for (edge, _) in seen.iter().flat_map(|&node| graph.in_edges(node)) {
                    batch.set_weight(edge, graph.edge(edge)?.weight * u64::from(factor))?;
                }
                store.commit(batch)
            })?,
            Variant::Retracted => seen.into_iter().try_for_each(|node| self.remember(node))?,
            _ => _ = self.change(|store| store.post(Constraint::forbid_nodes(seen)))?,
        }
        Ok(())
    }

    /// Forbids a node, and retracts the oldest such closure if there are too many.
    fn remember(&mut self, node: NodeId) -> Result {
        let handle = self.change(|store| store.post(Constraint::forbid_node(node)))?;
        self.closures.push_back((node, handle));
        if self.closures.len() > REMEMBERED
            && let Some((node, handle)) = self.closures.pop_front()
        {
            (self.is_obstacle[node.index()], self.is_seen[node.index()]) = (false, false);
            self.change(|store| store.retract(handle))?;
            self.tell_peer(|peer, _| peer.set_factor(node, 1))?;
        }
        Ok(())
    }

    fn try_without(&mut self, node: NodeId) -> Result {
        if node != self.goal {
            self.change(|store| store.post(Constraint::forbid_node(node)))?;
            self.tell_peer(|peer, _| peer.set_factor(node, 0))?;
            self.plan()?;
            self.change(Store::undo)?;
            self.tell_peer(|peer, _| peer.set_factor(node, 1))?;
        }
        Ok(())
    }

    /// Plans on both sides, and compares the costs.
    fn plan(&mut self) -> Result<Outcome> {
        let (outcome, ours) = timed(|| {
            let search = self.store.search().time_limit(STEP_LIMIT);
            let search = match self.variant {
                Variant::Posted => search,
                Variant::Reach => search.assuming(Constraint::reach(self.at, self.goal)),
                _ => search.assuming(Constraint::path(self.at, self.goal)),
            };
            Ok(search.best_with(&mut self.planner)?)
        })?;
        let expected = self.tell_peer(|peer, _| peer.plan())?.map(|(cost, _)| Cost::from(cost));
        let is_proved = matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible);
        self.tally.ours += ours;
        self.tally.steps += 1;
        self.tally.unproved += usize::from(!is_proved);
        let cost = outcome.solution().map(|plan| plan.cost());
        // The propagator forbids an obstacle that D* Lite may not have seen yet.
        let is_same = self.waypoint.is_none() && self.variant != Variant::Propagator;
        let [cost, expected] = [cost, expected].map(|cost| cost.unwrap_or(Cost::MAX));
        if cost < expected || (is_proved && is_same && cost != expected) {
            return Err(format!("a plan costs {cost}, and D* Lite's {expected}").into());
        }
        Ok(outcome)
    }

    fn change<T>(
        &mut self,
        change: impl FnOnce(&mut Store) -> std::result::Result<T, unprune::Error>,
    ) -> Result<T> {
        let (value, seconds) = timed(|| Ok(change(&mut self.store)?))?;
        self.tally.ours += seconds;
        self.tally.store += seconds;
        Ok(value)
    }

    fn tell_peer<T>(&mut self, news: impl FnOnce(&mut DStarLite, NodeId) -> T) -> Result<T> {
        let (value, seconds) = timed(|| Ok(news(&mut self.peer, self.at)))?;
        self.tally.theirs += seconds;
        Ok(value)
    }
}
