//! Updates cost about what they change, by the counters.

use fastrand::Rng;

use super::shapes::{self, Pairs};
use crate::dominators::{DominatorTree, Work};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::Bits;

/// A graph and its tree from node 0.
struct Scene {
    graph: Graph,
    tree: DominatorTree,
}

impl Scene {
    fn new(pairs: &Pairs) -> Self {
        let graph = shapes::graph(pairs);
        Self { tree: build(&graph, &Bits::default(), &mut Work::default()), graph }
    }

    fn edge(&self, (tail, head): (usize, usize)) -> EdgeId {
        self.graph.edges_between(NodeId::new(tail), NodeId::new(head)).next().unwrap()
    }

    fn close(&mut self, edges: &[EdgeId]) -> Work {
        let mut work = Work::default();
        self.tree.close(&self.graph, edges, &mut work);
        work
    }

    fn random_edges(&self, rng: &mut Rng, count: usize) -> Vec<EdgeId> {
        (0..count).map(|_| EdgeId::new(rng.usize(..self.graph.edge_count()))).collect()
    }

    /// Closes and reopens an edge, and holds both to a cost that follows their changes.
    fn assert_local(&mut self, ends: (usize, usize)) {
        let (edge, mut work) = (self.edge(ends), Work::default());
        let changes = self.tree.close(&self.graph, &[edge], &mut work).len();
        assert_eq!(self.tree.reopen(&self.graph, &[edge], &mut work).len(), changes);
        assert!(changes < 500, "{ends:?} changed {changes} nodes");
        assert!(work.nodes_visited < 150 + 16 * changes as u64, "{ends:?}, {changes}: {work:?}");
    }

    fn assert_equals_a_new_tree(&self) {
        let new = build(&self.graph, &self.tree.closed, &mut Work::default());
        let facts = |tree: &DominatorTree, node| (tree.idom(node), tree.bridge(node));
        assert!(self.graph.nodes().all(|node| facts(&self.tree, node) == facts(&new, node)));
    }
}

fn build(graph: &Graph, closed: &Bits, work: &mut Work) -> DominatorTree {
    DominatorTree::new(graph, NodeId::FIRST, Direction::Forward, closed, work)
}

#[test]
fn the_end_of_a_chain_of_a_million_nodes_is_repaired_locally() {
    let mut scene = Scene::new(&shapes::two_way(shapes::chain(1_000_000)));
    assert!(scene.tree.dominates(NodeId::new(1), NodeId::new(999_999)));
    for ends in [(999_900, 999_901), (500_001, 500_000), (1, 0)] {
        scene.assert_local(ends);
    }
}

#[test]
fn a_repair_steps_over_the_rest_of_a_ladder() {
    for pairs in [shapes::two_way(shapes::grid(2, 20_000)), shapes::ladder(20_000)] {
        let mut scene = Scene::new(&pairs);
        // Everything beyond this closure is one large subtree, with an exit if the rails are two-way.
        scene.close(&[scene.edge((100, 102))]);
        for ends in [(50, 52), (51, 53), (10_000, 10_001), (10_001, 10_000)] {
            scene.assert_local(ends);
        }
        scene.assert_equals_a_new_tree();
    }
}

#[test]
fn a_closure_far_from_the_root_of_a_grid_looks_only_round_the_block() {
    let mut scene = Scene::new(&shapes::two_way(shapes::grid(200, 40_000)));
    for ends in [(30_100, 30_101), (30_101, 30_100), (198, 199), (39_600, 39_800)] {
        scene.assert_local(ends);
    }
}

#[test]
fn building_visits_only_what_the_root_reaches() {
    let graph = shapes::graph(&shapes::chain(100_000));
    let mut work = Work::default();
    build(&graph, &[9].into_iter().collect(), &mut work);
    assert_eq!((work.nodes_visited, work.rebuilds), (10, 1));
}

#[test]
fn a_change_to_most_of_the_graph_is_left_to_a_rebuild_that_shares_the_rest() {
    let mut scene = Scene::new(&shapes::chain(20_000));
    let old = scene.tree.clone();
    let work = scene.close(&[scene.edge((5000, 5001))]);
    assert_eq!((work.repairs, work.rebuilds), (0, 1));
    assert!(work.nodes_visited < 20_000, "{work:?}");
    assert!(std::ptr::eq(old.entries.get(100), scene.tree.entries.get(100)));
}

#[test]
fn a_rebuild_keeps_the_ranks_that_were_repaired() {
    let mut scene = Scene::new(&shapes::two_way(shapes::grid(100, 10_000)));
    let old = scene.tree.clone();
    assert_eq!(scene.close(&[scene.edge((0, 1))]).rebuilds, 1);
    let moved = |&node: &NodeId| old.entry(node).rank != scene.tree.entry(node).rank;
    assert!(scene.graph.nodes().filter(moved).count() < 5);
    scene.assert_equals_a_new_tree();
}

#[test]
fn a_batch_costs_no_more_than_its_edges_one_by_one() {
    let rng = &mut Rng::with_seed(1);
    let pairs = shapes::streets(rng, 100, 10_000);
    for (count, rebuilds) in [(30, 0), (3000, 1)] {
        let (mut together, mut apart) = (Scene::new(&pairs), Scene::new(&pairs));
        let edges = together.random_edges(rng, count);
        let batch = together.close(&edges);
        let singles: u64 = edges.iter().map(|&edge| apart.close(&[edge]).nodes_visited).sum();
        assert!(batch.nodes_visited <= singles, "{batch:?} against {singles}");
        assert_eq!(batch.rebuilds, rebuilds);
        together.assert_equals_a_new_tree();
        apart.assert_equals_a_new_tree();
    }
}

#[test]
fn a_batch_is_rebuilt_for_what_is_left_and_not_for_what_is_spent() {
    let rng = &mut Rng::with_seed(1);
    let mut scene = Scene::new(&shapes::streets(rng, 100, 10_000));
    let edges = scene.random_edges(rng, 700);

    assert_eq!(scene.close(&edges).rebuilds, 0);
}

#[test]
fn a_long_history_leaves_no_trace_once_it_is_undone() {
    let rng = &mut Rng::with_seed(2);
    let Scene { graph, mut tree } = Scene::new(&shapes::streets(rng, 200, 40_000));
    let first = tree.clone();
    let (mut closed, mut work) = (Vec::new(), Work::default());
    for _ in 0..5000 {
        // The edges near the root are spared, since closing them can change everything.
        let node = NodeId::new(rng.usize(4000..40_000));
        closed.extend(graph.in_edges(node).next().map(|(edge, _)| edge));
        tree.close(&graph, &closed[closed.len().saturating_sub(1)..], &mut work);
        if closed.len() > 300 {
            tree.reopen(&graph, &[closed.swap_remove(rng.usize(..300))], &mut work);
        }
    }
    for edge in closed {
        tree.reopen(&graph, &[edge], &mut work);
    }
    assert_eq!(work.rebuilds, 0);
    // This is near what it takes, so that a search which comes to do needless work is noticed.
    assert!(work.nodes_visited < 10 * work.repairs, "{work:?}");
    assert_eq!(tree.entries.differences(&first.entries), []);
}

#[test]
fn a_batch_of_many_cheap_repairs_is_given_up_early() {
    let mut scene = Scene::new(&shapes::two_way(shapes::grid(100, 10_000)));
    let every_other_block = (1000..9000).step_by(2).filter(|node| node / 100 % 2 == 0);
    let edges: Vec<_> = every_other_block
        .flat_map(|node| [(node, node + 1), (node + 1, node), (node + 100, node)])
        .map(|ends| scene.edge(ends))
        .collect();
    let work = scene.close(&edges);
    assert!(work.rebuilds == 1 && work.nodes_visited < 14_000, "{work:?}");
    scene.assert_equals_a_new_tree();
}

#[test]
fn a_build_ends_at_the_first_look_that_finds_it_stopped() {
    let graph = shapes::graph(&(0..20_000).map(|node| (node, node + 1)).collect());
    for looks in 0.. {
        let asked = std::rc::Rc::new(std::cell::Cell::new(0));
        let counter = asked.clone();
        let stop =
            crate::dominators::Stop::when(move || counter.replace(counter.get() + 1) >= looks);
        let mut work = Work { stop, ..Work::default() };
        let tree = DominatorTree::new(
            &graph,
            NodeId::FIRST,
            Direction::Forward,
            &Default::default(),
            &mut work,
        );
        if !work.stop.has_come() {
            assert!(looks > 50 && tree.reaches(NodeId::new(20_000)), "{looks}");
            break;
        }
        assert_eq!((asked.get(), tree.reached().count()), (looks + 1, 0));
    }
}
