//! Whole histories of a store, with every kind of constraint, against the oracle.

#![no_main]

use arbitrary::{Result, Unstructured};
use unprune::{
    Batch, BoolVar, Comparison, Constraint, EdgeId, Error, Graph, GraphBuilder, IntVar, NodeId,
    Presence, SetVar, Store, oracle,
};

/// A store, and the variables that it has.
#[derive(Clone)]
struct World {
    store: Store,
    ints: Vec<IntVar>,
    bools: Vec<BoolVar>,
    sets: Vec<SetVar>,
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = play(&mut Unstructured::new(bytes));
});

fn play(input: &mut Unstructured<'_>) -> Result<()> {
    let mut world = World::new(input)?;
    let (mut fork, mut undoable) = (world.clone(), 0);
    for _ in 0..60 {
        match input.int_in_range(0..=15)? {
            _ if input.is_empty() => break,
            // Undo stops short of the latest declaration, so that every variable stays valid.
            0 if undoable > 0 => undoable -= usize::from(world.store.undo().is_ok()),
            1 => undoable += usize::from(undoable > 0 && world.store.redo().is_ok()),
            2 => (fork, undoable) = (world.clone(), 0),
            3 => (world, fork, undoable) = (fork, world, 0),
            4 => undoable = world.declare(input).map(|()| 0)?,
            roll => {
                let mut batch = world.store.begin();
                (0..if roll == 5 { 4 } else { 1 })
                    .try_for_each(|_| world.change(&mut batch, input))?;
                world.store.commit(batch).unwrap();
                undoable += 1;
            }
        }
        let is_out = |&node: &NodeId| world.store.node(node) == Ok(Presence::Out);
        assert!(!world.store.is_consistent() || world.store.islands().iter().flatten().all(is_out));
        oracle::check(&world.store).unwrap_or_else(|fault| panic!("{fault} in {:?}", world.store));
    }
    oracle::check(&fork.store).unwrap();
    Ok(())
}

fn node(graph: &Graph, input: &mut Unstructured<'_>) -> Result<NodeId> {
    input.choose_index(graph.node_count()).map(NodeId::new)
}

fn edge(graph: &Graph, input: &mut Unstructured<'_>) -> Result<EdgeId> {
    input.choose_index(graph.edge_count()).map(EdgeId::new)
}

fn comparison(input: &mut Unstructured<'_>) -> Result<Comparison> {
    use Comparison::{AtLeast, AtMost, Equal, Greater, Less, NotEqual};
    input.choose(&[Equal, NotEqual, Less, AtMost, Greater, AtLeast]).copied()
}

impl World {
    fn new(input: &mut Unstructured<'_>) -> Result<Self> {
        let size = input.int_in_range(1..=12)?;
        let mut builder = GraphBuilder::numbered(size).unwrap();
        // No edge is two-way, about half are, or all.
        let share = input.int_in_range(0..=2)?;
        for _ in 0..input.int_in_range(1..=30)? {
            let (tail, head) = (input.choose_index(size)?, input.choose_index(size)?);
            let is_two_way = input.int_in_range(0..=1)? < share;
            let add = if is_two_way { GraphBuilder::add_link } else { GraphBuilder::add_edge };
            let weight = input.int_in_range(0..=4)?;
            add(&mut builder, NodeId::new(tail), NodeId::new(head), weight).unwrap();
        }
        builder.add_attribute("toll");
        let mut store = Store::new(builder.build());
        let ints = (0..3).map(|_| store.int_var(-2..=6).unwrap()).collect();
        let bools = (0..2).map(|_| store.bool_var().unwrap()).collect();
        let sets = (0..2).map(|_| store.set_var(0..5).unwrap()).collect();
        Ok(Self { store, ints, bools, sets })
    }

    /// Adds a variable that the graph defines.
    fn declare(&mut self, input: &mut Unstructured<'_>) -> Result<()> {
        let store = &mut self.store;
        let (a, b, edge) =
            (node(store.graph(), input)?, node(store.graph(), input)?, edge(store.graph(), input)?);
        match input.int_in_range(0..=12)? {
            0 => self.bools.push(store.node_var(a).unwrap()),
            1 => self.bools.push(store.edge_var(edge).unwrap()),
            2 => self.sets.push(store.node_set_var().unwrap()),
            3 => self.sets.push(store.edge_set_var().unwrap()),
            4 => self.sets.push(store.successors_var(a).unwrap()),
            5 => self.sets.push(store.predecessors_var(a).unwrap()),
            6 => self.sets.push(store.reached_var(a).unwrap()),
            7 => self.sets.push(store.cut_nodes_var(a, b).unwrap()),
            8 => self.sets.push(store.bridges_var(a, b).unwrap()),
            9 => self.ints.push(store.out_degree_var(a).unwrap()),
            10 => self.ints.push(store.in_degree_var(a).unwrap()),
            11 => self.ints.push(store.total_weight_var().unwrap()),
            _ => self.ints.push(store.size_var(*input.choose(&self.sets)?).unwrap()),
        }
        Ok(())
    }

    fn change(&self, batch: &mut Batch, input: &mut Unstructured<'_>) -> Result<()> {
        let graph = &batch.graph().clone();
        let live: Vec<_> = self.store.constraints().map(|(handle, _)| handle).collect();
        match input.int_in_range(0..=19)? {
            // A second retraction of one constraint in a batch is refused.
            0..5 if !live.is_empty() => _ = batch.retract(*input.choose(&live)?),
            5 => _ = batch.add_node(&format!("new {}", graph.node_count())).unwrap(),
            6 => {
                let add = if input.arbitrary()? { Batch::add_link } else { Batch::add_edge };
                let (tail, head) = (node(graph, input)?, node(graph, input)?);
                add(batch, tail, head, input.int_in_range(0..=4)?).unwrap();
            }
            7 => batch.set_weight(edge(graph, input)?, input.int_in_range(0..=4)?).unwrap(),
            8 | 9 => _ = batch.post(self.on_integers(input)?).unwrap(),
            10 | 11 => _ = batch.post(self.on_sets(input)?).unwrap(),
            12 => {
                _ = batch
                    .set_value("toll", node(graph, input)?, input.int_in_range(-2..=4)?)
                    .unwrap()
            }
            13 => {
                _ = batch
                    .set_value("toll", edge(graph, input)?, input.int_in_range(-2..=4)?)
                    .unwrap()
            }
            // A set that may hold anything but nodes is refused.
            14 => match batch.post(Constraint::region(*input.choose(&self.sets)?)) {
                Ok(_) | Err(Error::InvalidConstraint { .. }) => {}
                Err(error) => panic!("{error}"),
            },
            _ => _ = batch.post(on_the_graph(graph, input)?).unwrap(),
        }
        Ok(())
    }

    fn on_integers(&self, input: &mut Unstructured<'_>) -> Result<Constraint> {
        let [x, y, z] =
            [*input.choose(&self.ints)?, *input.choose(&self.ints)?, *input.choose(&self.ints)?];
        let [p, q] = [*input.choose(&self.bools)?, *input.choose(&self.bools)?];
        let (value, other) = (input.int_in_range(-3..=8)?, input.int_in_range(-3..=3)?);
        let (terms, comparison) = ([(1, x), (other, y)], comparison(input)?);
        Ok(match input.int_in_range(0..=10)? {
            0 => Constraint::equals(x, value),
            1 => Constraint::within(x, other..=value),
            2 => Constraint::one_of(x, [value, other, 1]),
            3 => Constraint::same(x, y),
            4 => Constraint::linear(terms, comparison, value),
            5 => Constraint::linear_iff(p, terms, comparison, value),
            6 => Constraint::all_different([x, y, z]),
            7 => Constraint::clause([(p, value > 0), (q, other > 0)]),
            8 => Constraint::implies(p, q),
            9 => {
                let mut value = || input.int_in_range(-1..=4);
                let rows = (0..4).map(|_| Ok([value()?, value()?, value()?]));
                Constraint::table([x, y, z], rows.collect::<Result<Vec<_>>>()?)
            }
            _ => Constraint::edge_ends(x, y, z),
        })
    }

    fn on_sets(&self, input: &mut Unstructured<'_>) -> Result<Constraint> {
        let [a, b, c] =
            [*input.choose(&self.sets)?, *input.choose(&self.sets)?, *input.choose(&self.sets)?];
        let (x, p, element) =
            (*input.choose(&self.ints)?, *input.choose(&self.bools)?, input.int_in_range(0..=13)?);
        Ok(match input.int_in_range(0..=12)? {
            0 => Constraint::contains(a, element),
            1 => Constraint::lacks(a, element),
            2 => Constraint::contains_iff(p, a, element),
            3 => Constraint::member(x, a),
            4 => Constraint::member_iff(p, x, a),
            5 => Constraint::subset(a, b),
            6 => Constraint::subset_iff(p, a, b),
            7 => Constraint::same_set(a, b),
            8 => Constraint::union(a, b, c),
            9 => Constraint::intersection(a, b, c),
            10 => Constraint::disjoint(a, b),
            11 => Constraint::cardinality(a, input.int_in_range(0..=3)?..=element as usize),
            _ => Constraint::select(p, a, b, c),
        })
    }
}

fn on_the_graph(graph: &Graph, input: &mut Unstructured<'_>) -> Result<Constraint> {
    let (a, b) = (node(graph, input)?, node(graph, input)?);
    Ok(match input.int_in_range(0..=26)? {
        0 => Constraint::require_node(a),
        1 => Constraint::forbid_node(a),
        2 => Constraint::require_edge(edge(graph, input)?),
        3 => Constraint::forbid_edges_between(a, b),
        4 => Constraint::forbid_link(a, b),
        5 => Constraint::require_all(),
        6 => Constraint::source(a),
        7 => Constraint::reach(a, b),
        8 => Constraint::unreach(a, b),
        9 => Constraint::via(a, node(graph, input)?, b),
        10 => Constraint::before(a, b),
        11 => Constraint::path(a, b),
        12 => Constraint::cycle(a),
        13 => Constraint::budget(input.int_in_range(0..=20)?),
        14 => Constraint::acyclic(),
        15 | 16 => {
            let column = *input.choose(&Vec::from_iter(graph.columns()))?;
            Constraint::total(column, comparison(input)?, input.int_in_range(-4..=20)?)
        }
        17 | 18 => Constraint::connected(),
        19 => Constraint::tree(),
        20 => Constraint::any_cycle(),
        21 if a != b => Constraint::disjoint_edges(input.int_in_range(1..=3)?, a, b),
        22 if a != b => Constraint::disjoint_nodes(input.int_in_range(1..=3)?, a, b),
        _ => Constraint::forbid_edge(edge(graph, input)?),
    })
}
