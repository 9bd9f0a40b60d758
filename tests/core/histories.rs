//! Random histories, held to the oracle after every step.
//!
//! `HISTORIES` and `SEED` in the environment give a longer or another run.

use std::cell::Cell;

use fastrand::Rng;
use quickcheck::{Arbitrary, Gen, QuickCheck, TestResult};
use unprune::{
    Batch, Constraint, EdgeId, Event, Graph, GraphBuilder, Handle, Item, NodeId, Presence, Stats,
    Store, oracle,
};

use crate::{shapes, support};

/// Each step draws its details from its own seed, so any part of a history is one too.
#[derive(Clone, Debug)]
struct History<const SIZE: usize, const KINDS: u8> {
    graph_seed: u64,
    steps: Vec<u64>,
}

impl<const SIZE: usize, const KINDS: u8> Arbitrary for History<SIZE, KINDS> {
    fn arbitrary(g: &mut Gen) -> Self {
        Self {
            graph_seed: u64::arbitrary(g),
            steps: (0..g.size()).map(|_| u64::arbitrary(g)).collect(),
        }
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let whole = self.clone();
        Box::new((0..self.steps.len()).rev().map(move |skipped| {
            let mut shorter = whole.clone();
            shorter.steps.remove(skipped);
            shorter
        }))
    }
}

/// How many of the kinds of change in `constraint` a history draws from.
const EXACT: u8 = 14;
const SETS: u8 = 18;
pub const ROUTES: u8 = 22;
/// These kinds are drawn on graphs with two-way edges too.
const TWO_WAY: u8 = 23;
const SHAPES: u8 = 25;
const CONNECTED: u8 = 26;

pub fn constraint(store: &Store, kinds: u8, rng: &mut Rng) -> Constraint {
    let graph = store.graph();
    // Changes next to what is forced are the ones that move dominators.
    let forced: Vec<_> =
        store.domains().iter().flat_map(|domains| domains.nodes(Presence::In)).collect();
    let node = |rng: &mut Rng| match rng.choice(&forced) {
        Some(&node) if rng.u8(..3) == 0 => node,
        _ => NodeId::new(rng.usize(..graph.node_count())),
    };
    let (a, b, c, first) = (node(rng), node(rng), node(rng), NodeId::new(0));
    let nearby: Vec<_> =
        graph.out_edges(a).chain(graph.in_edges(a)).map(|(edge, _)| edge).collect();
    let edge = graph.edge(rng.choice(nearby).unwrap_or(EdgeId::new(0))).unwrap();
    match rng.u8(..kinds) {
        roll if kinds == CONNECTED => match roll {
            0 => Constraint::connected(),
            1..7 => Constraint::require_node(a),
            7 | 8 => Constraint::forbid_node(a),
            9..12 => Constraint::require_edge(edge.id),
            12 => Constraint::unreach(edge.tail, edge.head),
            _ => Constraint::forbid_edge(edge.id),
        },
        22 => Constraint::require_edge(edge.id),
        23 | 24 => shape(rng),
        0 => Constraint::source(a),
        1 => Constraint::reach(a, b),
        2 | 3 => Constraint::reach(first, b),
        4 => Constraint::require_node(a),
        5 => Constraint::forbid_node(a),
        6 => Constraint::require_edge(edge.id),
        7 => Constraint::forbid_link(edge.tail, edge.head),
        8..EXACT => Constraint::forbid_edge(edge.id),
        14 => Constraint::unreach(a, b),
        15 => Constraint::unreach(edge.tail, edge.head),
        16 => Constraint::via(a, b, c),
        17 => Constraint::before(a, b),
        18 if kinds >= TWO_WAY && rng.u8(..4) == 0 => Constraint::path(b, first),
        18 => Constraint::path(first, b),
        19 if rng.bool() => Constraint::cycle(a),
        19 => Constraint::require_all(),
        _ => Constraint::budget(rng.u128(..=4 * graph.node_count().isqrt() as u128 + 10)),
    }
}

fn shape(rng: &mut Rng) -> Constraint {
    [Constraint::connected, Constraint::tree, Constraint::any_cycle][rng.usize(..3)]()
}

/// A graph in which a few of these edges, half or all are two-way.
fn mixed(edges: &[(usize, usize, u64)], rng: &mut Rng) -> Graph {
    let (plain, share) = (support::weighted(edges), [1, 4, 8, 8][rng.usize(..4)]);
    let mut builder = GraphBuilder::numbered(plain.node_count()).unwrap();
    for edge in plain.edges() {
        let is_pair =
            edge.tail > edge.head && plain.edges_between(edge.head, edge.tail).count() > 0;
        match rng.u8(..8) < share {
            true if is_pair && edge.id.index() > 0 => {}
            true => _ = builder.add_link(edge.tail, edge.head, edge.weight).unwrap(),
            false => _ = builder.add_edge(edge.tail, edge.head, edge.weight).unwrap(),
        }
    }
    builder.build()
}

fn change(store: &Store, batch: &mut Batch, kinds: u8, rng: &mut Rng) {
    let live: Vec<Handle> = store.constraints().map(|(handle, _)| handle).collect();
    let (node_count, edge_count) = (batch.graph().node_count(), batch.graph().edge_count());
    let node = |rng: &mut Rng| NodeId::new(rng.usize(..node_count));
    let retractions = if store.is_consistent() { live.len().min(30) } else { 70 };
    match rng.usize(..100) {
        // Retracting one twice in a batch is an error that changes nothing.
        roll if roll < retractions && !store.is_consistent() && rng.u8(..3) > 0 => {
            _ = batch.retract(live[live.len() - 1])
        }
        roll if roll < retractions => _ = batch.retract(rng.choice(live).unwrap()),
        93 => _ = batch.add_node(&format!("new {node_count}")).unwrap(),
        94 | 95 if kinds >= TWO_WAY => {
            _ = batch.add_link(node(rng), node(rng), rng.u64(..4)).unwrap()
        }
        94..97 => _ = batch.add_edge(node(rng), node(rng), rng.u64(..4)).unwrap(),
        97.. => batch.set_weight(EdgeId::new(rng.usize(..edge_count)), rng.u64(..6)).unwrap(),
        _ => _ = batch.post(constraint(store, kinds, rng)).unwrap(),
    }
}

/// Applies the last step's events to `decided`, which then has to be the store's bounds.
fn follow_events(
    events: Vec<Event>,
    store: &Store,
    decided: &mut std::collections::BTreeMap<Item, Presence>,
) {
    for event in events {
        match event {
            Event::Included(item) => {
                assert_ne!(decided.insert(item, Presence::In), Some(Presence::In))
            }
            Event::Excluded(item) => {
                assert_ne!(decided.insert(item, Presence::Out), Some(Presence::Out))
            }
            Event::Reopened(item) => assert!(decided.remove(&item).is_some()),
            _ => {}
        }
    }
    if let Ok(domains) = store.domains() {
        let nodes = store.graph().nodes().map(|node| (Item::Node(node), domains.node(node)));
        let edges = store.graph().edges().map(|edge| (Item::Edge(edge.id), domains.edge(edge.id)));
        assert!(
            nodes
                .chain(edges)
                .filter(|&(_, presence)| presence != Presence::Open)
                .eq(decided.clone())
        );
    }
}

thread_local!(static WORK: Cell<Stats> = Cell::default());

fn agrees<const SIZE: usize, const KINDS: u8>(history: History<SIZE, KINDS>) -> TestResult {
    let mut rng = Rng::with_seed(history.graph_seed);
    let edges = shapes::any(rng.usize(SIZE / 4 + 1..=SIZE), &mut rng);
    let edges: Vec<_> = edges.into_iter().map(|(tail, head)| (tail, head, rng.u64(..4))).collect();
    let graph = if KINDS >= TWO_WAY { mixed(&edges, &mut rng) } else { support::weighted(&edges) };
    let edges: Vec<_> = graph
        .edges()
        .map(|it| (it.tail.index() + 1, it.head.index() + 1, it.weight, it.is_two_way))
        .collect();
    let mut store = Store::new(graph);
    if KINDS >= SHAPES {
        store.post(shape(&mut rng)).unwrap();
    } else if KINDS >= ROUTES && rng.bool() {
        store
            .post(Constraint::path(
                NodeId::new(0),
                NodeId::new(rng.usize(..store.graph().node_count())),
            ))
            .unwrap();
    }
    let (mut forks, mut decided) = (vec![store.clone()], Default::default());
    follow_events(store.changes(), &store, &mut decided);
    for seed in history.steps {
        let (mut rng, before) = (Rng::with_seed(seed), store.clone());
        match rng.u8(..20) {
            0 => _ = store.undo(),
            1 => _ = store.undo().and_then(|()| store.undo()).and_then(|()| store.redo()),
            2 => {
                forks.push(store.clone());
                store = rng.choice(&forks).unwrap().clone();
            }
            roll => {
                let mut batch = store.begin();
                (0..if roll < 6 { rng.u8(2..7) } else { 1 })
                    .for_each(|_| change(&store, &mut batch, KINDS, &mut rng));
                store.commit(batch).unwrap();
                assert_eq!(store.changes(), store.changes_since(&before));
            }
        }
        if let Err(disagreement) = oracle::check(&store) {
            return TestResult::error(format!(
                "{disagreement}\nin {edges:?}\nfrom {before:?}\nto {store:?}"
            ));
        }
        follow_events(store.changes_since(&before), &store, &mut decided);
    }
    let mut work = WORK.get();
    work += store.stats();
    WORK.set(work);
    TestResult::from_bool(forks.iter().all(|fork| oracle::check(fork).is_ok()))
}

fn run<const SIZE: usize, const KINDS: u8>(histories: u64) -> Stats {
    let setting = |name| std::env::var(name).ok().and_then(|value| value.parse().ok());
    let histories = setting("HISTORIES").unwrap_or(histories);
    let mut check =
        QuickCheck::new().rng(Gen::from_size_and_seed(60, setting("SEED").unwrap_or(1)));
    check = check.tests(histories).max_tests(histories);
    check.quickcheck(agrees::<SIZE, KINDS> as fn(_) -> _);
    WORK.take()
}

#[test]
fn reach_agrees_with_the_oracle_on_small_graphs() {
    assert!(run::<8, EXACT>(300).facts_rederived > 0);
}

#[test]
fn reach_agrees_with_the_oracle_where_repair_is_local() {
    let work = run::<300, EXACT>(40);
    assert!(work.repairs > 4 * work.rebuilds, "{work:?}");
}

#[test]
fn reached_sets_agree_with_the_oracle() {
    run::<8, SETS>(300);
    let work = run::<60, SETS>(60);
    assert!(work.repairs > work.rebuilds, "{work:?}");
}

#[test]
fn routes_and_budgets_agree_with_the_oracle() {
    run::<8, ROUTES>(300);
    let work = run::<60, ROUTES>(100);
    assert!(work.repairs > work.rebuilds && work.facts_rederived > 0, "{work:?}");
}

#[test]
fn routes_on_two_way_edges_agree_with_the_oracle() {
    run::<8, TWO_WAY>(300);
    let work = run::<60, TWO_WAY>(60);
    assert!(work.repairs > work.rebuilds && work.facts_rederived > 0, "{work:?}");
}

#[test]
fn shapes_agree_with_the_oracle_beside_every_other_constraint() {
    run::<8, SHAPES>(300);
    run::<40, SHAPES>(60);
}

#[test]
fn shapes_agree_with_the_oracle_as_required_nodes_come_and_go() {
    run::<8, CONNECTED>(300);
    let work = run::<120, CONNECTED>(60);
    assert!(work.repairs > work.rebuilds && work.facts_rederived > 0, "{work:?}");
}
