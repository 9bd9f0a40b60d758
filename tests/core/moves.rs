//! Starts and goals that move, and many sources at once.
//!
//! `HISTORIES` and `SEED` in the environment give a longer or another run.

use fastrand::Rng;
use unprune::{Batch, Constraint, EdgeId, Error, Handle, NodeId, Presence, Stats, Store, oracle};

use crate::shapes::{self, Edges, grid, two_way};
use crate::support::*;

type Kind = fn(NodeId, NodeId) -> Constraint;

/// Streets with one-way stretches, and dead ends that hold loops.
fn town(side: usize, rng: &mut Rng) -> Edges {
    let mut edges: Edges = grid(side, side).into_iter().filter(|_| rng.u8(..8) > 0).collect();
    for node in side * side + 1..side * side * 3 / 2 + 2 {
        let parent = if rng.bool() { node - 1 } else { rng.usize(1..node) };
        edges.extend(two_way(vec![(parent, node)]));
        edges.extend((rng.u8(..5) == 0).then(|| (node, rng.usize(node.max(4) - 3..=node))));
    }
    edges
}

/// A constraint whose ends move.
#[derive(Clone, Copy)]
struct Journey {
    kind: Kind,
    ends: [NodeId; 2],
    handle: Handle,
}

#[derive(Clone)]
struct World {
    store: Store,
    journeys: Vec<Journey>,
    others: Vec<Handle>,
}

impl World {
    fn any_node(&self, rng: &mut Rng) -> NodeId {
        NodeId::new(rng.usize(..self.store.graph().node_count()))
    }

    /// Mostly a neighbour.
    fn near(&self, node: NodeId, rng: &mut Rng) -> NodeId {
        let next = rng.choice(self.store.graph().out_edges(node)).filter(|_| rng.u8(..10) > 0);
        next.map_or_else(|| self.any_node(rng), |(_, next)| next)
    }

    fn change(&mut self, batch: &mut Batch, with_extras: bool, rng: &mut Rng) {
        let which = rng.usize(..self.journeys.len());
        let Journey { kind, mut ends, handle } = self.journeys[which];
        let place = self.near(self.near(ends[rng.usize(..2)], rng), rng);
        let (other, edges) = (self.any_node(rng), batch.graph().edge_count());
        let nearby = rng.choice(batch.graph().out_edges(place)).filter(|_| rng.bool());
        let edge = nearby.map_or(EdgeId::new(rng.usize(..edges)), |(edge, _)| edge);
        let crowded = !self.store.is_consistent() || rng.usize(..12) < self.others.len();
        let constraint = match rng.u8(..if with_extras { 24 } else { 18 }) {
            0..8 => {
                let end = usize::from(rng.u8(..4) == 0);
                ends[end] = self.near(ends[end], rng);
                let handle = batch.replace(handle, kind(ends[0], ends[1])).unwrap();
                return self.journeys[which] = Journey { kind, ends, handle };
            }
            _ if crowded && !self.others.is_empty() => {
                let is_newest = !self.store.is_consistent() && rng.bool();
                let at =
                    if is_newest { self.others.len() - 1 } else { rng.usize(..self.others.len()) };
                return batch.retract(self.others.remove(at)).unwrap();
            }
            8 => return batch.add_edge(place, other, 1).map(drop).unwrap(),
            9..15 => Constraint::forbid_edge(edge),
            15 => Constraint::forbid_node(place),
            16 => Constraint::require_node(other),
            17 => Constraint::require_edge(edge),
            18 => Constraint::unreach(other, place),
            19 => Constraint::before(place, other),
            20 => Constraint::via(ends[0], other, ends[1]),
            21 => Constraint::path(place, ends[1]),
            _ => Constraint::budget(rng.u128(..3 * edges.isqrt() as u128)),
        };
        self.others.push(batch.post(constraint).unwrap());
    }
}

/// Gives the work done, and in how many steps the store was consistent.
fn drive(seed: u64, side: usize) -> (Stats, u64) {
    let rng = &mut Rng::with_seed(seed);
    let side = rng.usize(2..=side);
    let edges = if rng.u8(..4) > 0 { town(side, rng) } else { shapes::any(side * side, rng) };
    let mut world = World { store: store(&edges), journeys: Vec::new(), others: Vec::new() };
    let (paths, with_extras) = (rng.usize(..2), rng.u8(..3) == 0);
    for index in 0..paths + rng.usize(1 - paths..4 - 2 * paths) {
        let kind: Kind = if index < paths { Constraint::path } else { Constraint::reach };
        let ends = [world.any_node(rng), world.any_node(rng)];
        let handle = world.store.post(kind(ends[0], ends[1])).unwrap();
        world.journeys.push(Journey { kind, ends, handle });
    }
    let (mut last_consistent, mut consistent) = (world.clone(), 0);
    for step in 0..60 {
        let (before, mut batch) = (world.store.clone(), world.store.begin());
        (0..[1, 1, 1, 2, 4][rng.usize(..5)])
            .for_each(|_| world.change(&mut batch, with_extras, rng));
        if !before.is_consistent() && rng.u8(..8) == 0 {
            // So much news makes the trees catch up although the conflict lasts.
            (0..40).for_each(|_| _ = batch.post(Constraint::require_nodes([])).unwrap());
        }
        world.store.commit(batch).unwrap();
        if let Err(fault) = oracle::check(&world.store) {
            panic!(
                "seed {seed}, step {step}: {fault}\nin {edges:?}\nfrom {before:?}\nto {:?}",
                world.store
            );
        }
        if world.store.is_consistent() {
            (last_consistent, consistent) = (world.clone(), consistent + 1);
        } else if rng.u8(..4) == 0 {
            world = last_consistent.clone();
        }
    }
    (world.store.stats(), consistent)
}

#[test]
fn moving_ends_agree_with_the_oracle() {
    let setting = |name| std::env::var(name).ok().and_then(|value| value.parse::<u64>().ok());
    let (first, count) = (setting("SEED").unwrap_or(0), setting("HISTORIES").unwrap_or(400));
    let (mut work, mut consistent) = (Stats::default(), 0);
    for seed in first..first + count {
        let (stats, steps) = drive(seed, if seed % 8 == 0 { 12 } else { 5 });
        work += stats;
        consistent += steps;
    }
    assert!(consistent > 20 * count && work.repairs > 4 * work.rebuilds, "{consistent} {work:?}");
}

/// The work of ten moves along the first street of a grid, after the first move.
fn work_of_moves(side: usize, kind: Kind, moves_the_goal: bool) -> u64 {
    let (mut store, corner) = (store(&grid(side, side)), n(side * side));
    let journey = |at| if moves_the_goal { kind(corner, n(at)) } else { kind(n(at), corner) };
    let mut handle = store.post(journey(1)).unwrap();
    handle = store.replace(handle, journey(2)).unwrap();
    let (rebuilds, mut total) = (store.stats().rebuilds, 0);
    for at in 3..13 {
        total += work(&mut store, |store| handle = store.replace(handle, journey(at)).unwrap());
    }
    assert_eq!(store.stats().rebuilds, rebuilds);
    oracle::check(&store).unwrap();
    total
}

#[test]
fn a_move_costs_no_more_in_a_larger_graph() {
    for kind in [Constraint::reach as Kind, Constraint::path] {
        for moves_the_goal in [false, true] {
            let [small, large] = [20, 100].map(|side| work_of_moves(side, kind, moves_the_goal));
            assert!(large <= 2 * small, "{small} and {large}");
        }
    }
}

#[test]
fn a_move_keeps_what_a_path_has_pruned_elsewhere() {
    // Every crossing has a dead end.
    let spurs = two_way((1..=400).map(|node| (node, node + 400)).collect());
    let mut store = store(&[grid(20, 20), spurs].concat());
    let path = store.post(Constraint::path(n(1), n(400))).unwrap();
    assert_eq!(store.node(n(402)), Ok(Presence::Out));
    let path = store.replace(path, Constraint::path(n(2), n(400))).unwrap();
    store.replace(path, Constraint::path(n(402), n(400))).unwrap();
    assert_eq!((store.node(n(2)), store.node(n(403))), (Ok(Presence::In), Ok(Presence::Out)));
    assert!(store.stats().facts_withdrawn < 40, "{:?}", store.stats());
}

#[test]
fn a_start_that_is_boxed_in_and_let_out_costs_no_more_in_a_larger_graph() {
    let [small, large] = [20, 100].map(|side| {
        let (mut store, goal) = (store(&grid(side, side)), n(side * side));
        let path = store.post(Constraint::path(n(side + 2), goal)).unwrap();
        let path = store.replace(path, Constraint::path(n(2), goal)).unwrap();
        let cost = work(&mut store, |store| {
            let walls = Constraint::forbid_nodes([n(3), n(side + 1), n(side + 2)]);
            let walls = store.post(walls).unwrap();
            assert_eq!(store.explain().conflict().unwrap().constraints, [path, walls]);
            store.retract(walls).unwrap();
        });
        oracle::check(&store).unwrap();
        cost
    });
    assert!(large <= 2 * small, "{small} and {large}");
}

#[test]
fn twenty_sources_share_two_trees() {
    let work_with = |sources| {
        let mut store = store(&grid(30, 30));
        (1..=sources).for_each(|at| _ = store.post(Constraint::reach(n(at), n(900 - at))).unwrap());
        assert!(store.stats().rebuilds <= 3);
        let closures = (0..50).map(|step| Constraint::forbid_edge(e(200 + 61 * step)));
        closures.map(|closure| work(&mut store, |store| store.post(closure))).sum::<u64>()
    };
    assert!(work_with(20) <= 3 * work_with(1));
}

#[test]
fn before_on_a_path_builds_no_tree_of_its_own() {
    let rebuilds = |kind: Kind| {
        let mut store = store(&grid(20, 20));
        store.post(Constraint::path(n(1), n(400))).unwrap();
        (1..10).for_each(|at| _ = store.post(kind(n(30 * at + 3), n(30 * at + 33))).unwrap());
        store.stats().rebuilds
    };
    assert_eq!(rebuilds(Constraint::before), rebuilds(Constraint::reach));
}

#[test]
fn a_replacement_is_one_step_and_keeps_the_label() {
    let mut store = diamond();
    let old = store.post(Constraint::reach(n(1), n(4)).with_label("drive")).unwrap();
    let new = store.replace(old, Constraint::reach(n(2), n(4))).unwrap();
    assert_eq!((store.find("drive"), store.node(n(1))), (Ok(new), Ok(Presence::Open)));
    assert_eq!(store.replace(old, Constraint::source(n(1))), Err(Error::StaleHandle(old)));
    store.undo().unwrap();
    assert_eq!(store.find("drive"), Ok(old));
    let renamed = store.replace(old, Constraint::source(n(3)).with_label("rest")).unwrap();
    assert_eq!((store.find("rest"), store.find("drive").ok()), (Ok(renamed), None));
}

#[test]
fn a_refused_replacement_leaves_the_batch_as_it_was() {
    let mut store = diamond();
    let old = store.post(Constraint::reach(n(1), n(4)).with_label("drive")).unwrap();
    store.post(Constraint::source(n(1)).with_label("taken")).unwrap();
    let mut batch = store.begin();
    assert_eq!(batch.replace(old, Constraint::reach(n(9), n(4))), Err(Error::UnknownNode(n(9))));
    let clash = batch.replace(old, Constraint::source(n(2)).with_label("taken"));
    assert_eq!(clash, Err(Error::DuplicateLabel("taken".into())));
    store.commit(batch).unwrap();
    assert_eq!((store.find("drive"), store.node(n(4))), (Ok(old), Ok(Presence::In)));
}
