//! Histories that mix every kind of constraint with edits, batches, undo, redo and forks.

use fastrand::Rng;
use quickcheck::{Gen, QuickCheck, TestResult};
use unprune::Comparison::{AtLeast, Equal, Less, NotEqual};
use unprune::{Batch, BoolVar, Constraint, Error, Graph, IntVar, SetVar, Store, oracle};

use crate::support::{edge, mixed_graph, node, setting};

/// A store and every variable that it has had. Undo can take some away.
#[derive(Clone)]
struct World {
    store: Store,
    bools: Vec<BoolVar>,
    ints: Vec<IntVar>,
    sets: Vec<SetVar>,
}

fn pick<T: Copy>(items: &[T], rng: &mut Rng) -> T {
    items[rng.usize(..items.len())]
}

impl World {
    /// So many of its nine edges are two-way.
    fn new(links: usize) -> Result<Self, Error> {
        let edges = [(0, 1), (1, 2), (2, 3), (0, 2), (3, 1), (3, 4), (4, 0), (1, 2), (4, 4)];
        let (links, edges) = edges.split_at(links);
        let mut store = Store::new(mixed_graph(5, edges, links));
        let (bools, ints) = (vec![store.bool_var()?], vec![store.int_var(0..=6)?]);
        let sets = vec![store.set_var(0..7)?];
        Ok(Self { store, bools, ints, sets })
    }

    fn declare(&mut self, rng: &mut Rng) -> Result<(), Error> {
        let (store, [a, b]) = (&mut self.store, [(); 2].map(|()| node(rng.usize(..5))));
        match rng.u8(..14) {
            0 => self.bools.push(store.node_var(a)?),
            1 => self.bools.push(store.edge_var(edge(rng.usize(..9)))?),
            2 => self.ints.push(store.int_var(-1..=8)?),
            3 => self.ints.push(store.out_degree_var(a)?),
            4 => self.ints.push(store.total_weight_var()?),
            5 => self.ints.push(store.size_var(pick(&self.sets, rng))?),
            6 => self.sets.push(store.set_var(1..rng.u32(5..7))?),
            7 => self.sets.push(store.node_set_var()?),
            8 => self.sets.push(store.edge_set_var()?),
            9 => self.sets.push(store.successors_var(a)?),
            10 => self.sets.push(store.predecessors_var(a)?),
            11 => self.sets.push(store.reached_var(a)?),
            12 => self.sets.push(store.cut_nodes_var(a, b)?),
            _ => self.sets.push(store.bridges_var(a, b)?),
        }
        Ok(())
    }

    fn constraint(&self, graph: &Graph, rng: &mut Rng) -> Constraint {
        let [a, b, c] = [(); 3].map(|()| node(rng.usize(..graph.node_count())));
        let [x, y, z] = [(); 3].map(|()| pick(&self.ints, rng));
        let [s, t, u] = [(); 3].map(|()| pick(&self.sets, rng));
        let [p, q] = [(); 2].map(|()| pick(&self.bools, rng));
        let (e, n) = (edge(rng.usize(..graph.edge_count())), rng.u32(..6));
        let comparison = pick(&[Equal, NotEqual, Less, AtLeast], rng);
        match rng.u8(..43) {
            0..3 => Constraint::require_edge(e),
            3..6 => Constraint::forbid_edge(e),
            6 => Constraint::forbid_node(a),
            7 | 8 => Constraint::reach(a, b),
            9 => Constraint::unreach(a, b),
            10 => Constraint::via(a, b, c),
            11 => Constraint::path(a, b),
            12 => Constraint::budget((n + 2).into()),
            13 => Constraint::acyclic(),
            14 => Constraint::equals(p, (n % 2).into()),
            15 => Constraint::implies(p, q),
            16 => Constraint::same(x, y),
            17 => Constraint::linear([(1, x), (2, y), (-1, z)], comparison, n.into()),
            18 => Constraint::linear_iff(p, [(1, x), (-1, y)], comparison, 0),
            19 => Constraint::all_different([x, y, p.into()]),
            20 => Constraint::edge_ends(x, y, z),
            21 | 22 => Constraint::contains(s, n),
            23 => Constraint::lacks(s, n),
            24 => Constraint::contains_iff(p, s, n),
            25 => Constraint::member_iff(p, x, s),
            26 => Constraint::subset(s, t),
            27 => Constraint::subset_iff(p, s, t),
            28 => Constraint::union(s, t, u),
            29 => Constraint::intersection(s, t, u),
            30 => Constraint::disjoint(s, t),
            31 => Constraint::select(p, s, t, u),
            32 => Constraint::connected(),
            33 => Constraint::tree(),
            34 => Constraint::any_cycle(),
            35 => Constraint::cycle(a),
            36 if a != b => Constraint::disjoint_edges(rng.usize(1..3), a, b),
            37 if a != b => Constraint::disjoint_nodes(rng.usize(1..3), a, b),
            38 | 39 => Constraint::region(s),
            40 => Constraint::table([x, y], [(); 5].map(|()| [rng.i64(0..4), rng.i64(0..4)])),
            _ => Constraint::cardinality(s, n as usize / 2..=n as usize),
        }
    }

    fn change(&self, batch: &mut Batch, rng: &mut Rng) -> Result<(), Error> {
        let graph = batch.graph().clone();
        let [a, b] = [(); 2].map(|()| node(rng.usize(..graph.node_count())));
        let live: Vec<_> = self.store.constraints().map(|(handle, _)| handle).collect();
        match rng.u8(..if self.store.is_consistent() { 16 } else { 40 }) {
            0 => batch.add_node(&format!("n{}", graph.node_count())).map(drop),
            1 if rng.bool() => batch.add_link(a, b, rng.u64(..4)).map(drop),
            1 => batch.add_edge(a, b, rng.u64(..4)).map(drop),
            2 => batch.set_weight(edge(rng.usize(..graph.edge_count())), rng.u64(..4)),
            12.. if !live.is_empty() => batch.retract(pick(&live, rng)),
            _ => batch.post(self.constraint(&graph, rng)).map(drop),
        }
    }

    fn step(&mut self, fork: &mut Self, rng: &mut Rng) -> Result<(), Error> {
        match rng.u8(..20) {
            0 => self.store.undo(),
            1 => self.store.redo(),
            2 => {
                *fork = self.clone();
                Ok(())
            }
            3 => {
                std::mem::swap(self, fork);
                Ok(())
            }
            4..8 => self.declare(rng),
            roll => {
                let mut batch = self.store.begin();
                (0..if roll < 11 { 3 } else { 1 })
                    .try_for_each(|_| self.change(&mut batch, rng))?;
                self.store.commit(batch)
            }
        }
    }
}

/// Each step is drawn from a seed of its own, so that shrinking can drop any of them.
fn agrees_with_a_new_store(kind: u8, seeds: Vec<u64>) -> TestResult {
    use Error::{NothingToRedo, NothingToUndo, StaleHandle, UnknownVariable};
    let mut world = World::new([0, 4, 9][usize::from(kind) % 3]).unwrap();
    let (mut fork, mut log) = (world.clone(), String::new());
    for seed in seeds {
        match world.step(&mut fork, &mut Rng::with_seed(seed)) {
            Ok(()) | Err(NothingToUndo | NothingToRedo | UnknownVariable | StaleHandle(_)) => {}
            // A set that may hold anything but nodes is no region.
            Err(Error::InvalidConstraint { constraint: "region", .. }) => {}
            Err(error) => return TestResult::error(error.to_string()),
        }
        log += &format!("{:?}\n", world.store);
        if let Err(disagreement) = oracle::check(&world.store) {
            return TestResult::error(format!("{log}{disagreement}"));
        }
    }
    TestResult::passed()
}

#[test]
fn mixed_histories_agree_with_a_new_store_after_every_step() {
    let seeded = Gen::from_size_and_seed(80, setting("UNPRUNE_SEED", 0) as u64);
    let cases = 15 * setting("UNPRUNE_ROUNDS", 20) as u64;
    let mut check = QuickCheck::new().rng(seeded).tests(cases).max_tests(cases);
    check.quickcheck(agrees_with_a_new_store as fn(u8, Vec<u64>) -> TestResult);
}
