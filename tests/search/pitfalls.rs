//! Cases that solvers tend to get wrong.

use std::collections::BTreeSet;

use fastrand::Rng;
use unprune::Comparison::{AtLeast, NotEqual};
use unprune::{
    Constraint, Cost, Edge, EdgeId, Error, Graph, GraphBuilder, NodeId, Planner, Presence, Store,
    Verdict, Weight,
};

use crate::model::{Problem, Spec};
use crate::roads::{cost, mission};

fn store(nodes: usize, edges: &[(usize, usize, Weight)], specs: &[Spec]) -> Store {
    Problem {
        two_way: 0,
        nodes,
        edges: edges.to_vec(),
        specs: specs.to_vec(),
        tolls: Default::default(),
    }
    .store()
}

#[test]
fn a_line_has_no_hamiltonian_cycle() {
    let line = [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1)];
    let outcome = store(3, &line, &[Spec::Cycle(0), Spec::RequireAll]).search().first();
    assert_eq!(outcome.unwrap().verdict(), Verdict::Infeasible);
}

#[test]
fn the_path_from_a_node_to_itself_leaves_its_loop_out() {
    let outcome = store(1, &[(0, 0, 0)], &[Spec::Path(0, 0)]).search().best().unwrap();
    let solution = outcome.solution().unwrap();
    assert_eq!((solution.nodes().len(), solution.edges().len(), solution.cost()), (1, 0, 0));
}

#[test]
fn a_loop_beside_a_lone_node_is_no_path_from_a_node_to_itself() {
    let (edges, mut planner) = ([(0, 0, 5)], Planner::new());
    planner.plan(&store(2, &edges, &[Spec::RequireEdge(0), Spec::RequireNode(1)])).unwrap();
    let search = store(2, &edges, &[Spec::WeighsAtLeast(2)]).search();
    let outcome = search.assuming(Spec::Path(0, 0).constraint()).best_with(&mut planner);
    assert_eq!(outcome.unwrap().verdict(), Verdict::Infeasible);
}

#[test]
fn a_path_cannot_go_against_an_edge() {
    let outcome = store(2, &[(1, 0, 1)], &[Spec::Path(0, 1)]).search().first();
    assert_eq!(outcome.unwrap().verdict(), Verdict::Infeasible);
}

#[test]
fn there_is_one_path_from_a_node_to_itself() {
    let complete = [(0, 1, 1), (1, 0, 1), (0, 2, 1), (2, 0, 1), (1, 2, 1), (2, 1, 1)];
    assert_eq!(store(3, &complete, &[Spec::Path(0, 0)]).search().count(9).unwrap().graphs, 1);
}

#[test]
fn a_dead_end_is_refuted_without_search() {
    let star = [(0, 1, 1), (1, 0, 1), (1, 2, 1), (2, 1, 1), (1, 3, 1), (3, 1, 1)];
    let outcome =
        store(4, &star, &[Spec::Path(0, 2), Spec::RequireNode(3)]).search().best().unwrap();
    assert_eq!((outcome.verdict(), outcome.search_nodes()), (Verdict::Infeasible, 0));
}

#[test]
fn the_empty_graph_is_the_one_solution_of_itself() {
    assert_eq!(store(0, &[], &[]).search().count(9).unwrap().graphs, 1);
    assert_eq!(cost(&store(0, &[], &[]).search().best().unwrap()), Some(0));
}

#[test]
fn the_heaviest_weights_add_up_exactly() {
    let pairs = (0..5).flat_map(|tail| (0..5).map(move |head| (tail, head)));
    let edges: Vec<_> =
        pairs.map(|(a, b)| (a, b, Weight::MAX - Weight::from(b == a + 1))).collect();
    let cheap = Cost::from(Weight::MAX - 1);
    let cases: [(&[Spec], Cost); 3] = [
        (&[Spec::Path(0, 4), Spec::RequireAll, Spec::Budget(Cost::MAX)], 4 * cheap),
        (&[Spec::Cycle(0), Spec::RequireNode(1), Spec::RequireNode(2)], 3 * cheap + 1),
        (&[Spec::Reach(0, 1), Spec::Reach(0, 2)], 2 * cheap),
    ];
    for (specs, least) in cases {
        let outcome = store(5, &edges, specs).search().best().unwrap();
        assert_eq!((outcome.verdict(), cost(&outcome)), (Verdict::Optimal, Some(least)));
    }
}

#[test]
fn a_clash_among_variables_is_not_found_again_under_every_subgraph() -> Result<(), Error> {
    let mut store = Store::new(Graph::from_edges((0..20).map(|node| (node, node + 1, 1)))?);
    let [x, y, z] = [store.int_var(0..=1)?, store.int_var(0..=1)?, store.int_var(0..=1)?];
    for (one, other) in [(x, y), (y, z), (z, x)] {
        store.post(Constraint::linear([(1, one), (-1, other)], NotEqual, 0))?;
    }
    let search = || store.search().node_limit(50);
    for outcome in [search().first()?, search().best()?, search().sample(1)?] {
        assert_eq!(outcome.verdict(), Verdict::Infeasible);
    }
    assert_eq!(search().always()?.verdict, Verdict::Infeasible);
    assert!(search().count(9)?.complete && search().top(9)?.complete);
    Ok(())
}

/// A look at every variable for each decision would be over a billion looks.
#[test]
fn free_booleans_take_at_most_a_decision_each() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let mut model = store.begin();
    let booleans = (0..50_000).map(|_| model.bool_var()).collect::<Result<Vec<_>, _>>()?;
    store.commit(model)?;
    let search = || store.search().node_limit(50_010);
    assert_eq!(search().first()?.verdict(), Verdict::Feasible);
    let sample = search().sample(1)?.into_solution().unwrap();
    let truths = booleans.iter().filter(|&&it| sample.is_true(it) == Ok(true)).count();
    assert!((20_000..30_000).contains(&truths));
    Ok(())
}

#[test]
fn a_sum_over_every_edge_of_a_town_is_met_in_search() -> Result<(), Error> {
    let mut store = mission(48, 0);
    let (mut model, mut terms) = (store.begin(), Vec::new());
    let factor = |edge: EdgeId| (edge.index() as i64).pow(2) % 97;
    for edge in store.graph().edges() {
        terms.push((factor(edge.id), model.edge_var(edge.id)?.into()));
    }
    model.post(Constraint::linear(terms, AtLeast, 6000))?;
    store.commit(model)?;
    let solution = store.search().node_limit(200_000).first()?.into_solution().unwrap();
    assert!(solution.edges().iter().copied().map(factor).sum::<i64>() >= 6000);
    Ok(())
}

#[test]
fn many_queens_are_placed() -> Result<(), Error> {
    const SIZE: i64 = 60;
    let mut store = Store::new(Graph::new());
    let mut model = store.begin();
    let queens = (0..SIZE).map(|_| model.int_var(0..=SIZE - 1)).collect::<Result<Vec<_>, _>>()?;
    model.post(Constraint::all_different(queens.clone()))?;
    for (row, &one) in queens.iter().enumerate() {
        for (distance, &other) in (1..).zip(&queens[row + 1..]) {
            for gap in [distance, -distance] {
                model.post(Constraint::linear([(1, one), (-1, other)], NotEqual, gap))?;
            }
        }
    }
    store.commit(model)?;
    let solution = store.search().node_limit(50_000).first()?.into_solution().unwrap();
    for slope in [-1, 0, 1] {
        let lines = (0..).zip(&queens).map(|(row, &it)| Ok(solution.int(it)? + slope * row));
        assert_eq!(lines.collect::<Result<BTreeSet<_>, Error>>()?.len(), queens.len());
    }
    Ok(())
}

/// The nodes come in groups that cost nothing to move within, so very many tours tie.
#[test]
fn one_huge_weight_and_one_fine_one_do_not_hold_up_an_ordered_tour() -> Result<(), Error> {
    const UNIT: Weight = 1_000_000;
    for seed in 0..3 {
        let (mut rng, mut builder) = (Rng::with_seed(seed), GraphBuilder::numbered(18)?);
        let apart = [(); 36].map(|()| [3, 3, 5, 8, 24, 48][rng.usize(..6)] * UNIT);
        for (tail, head) in (0..17).flat_map(|tail| (1..18).map(move |head| (tail, head))) {
            let weight = if tail % 6 == head % 6 { 0 } else { apart[tail % 6 * 6 + head % 6] };
            builder.add_edge(NodeId::new(tail), NodeId::new(head), weight)?;
        }
        let mut store = Store::new(builder.build());
        store.post(Spec::Path(0, 17).constraint())?;
        store.post(Constraint::require_all())?;
        for first in (0..10).map(|_| rng.usize(1..16)).collect::<Vec<_>>() {
            store.post(Spec::Before(first, rng.usize(first + 1..17)).constraint())?;
        }
        let plain = store.search().best()?;
        let is_spare = |edge: &Edge| {
            store.edge(edge.id) == Ok(Presence::Open)
                && !plain.solution().unwrap().edges().contains(&edge.id)
        };
        let spare = Vec::from_iter(store.graph().edges().filter(is_spare));
        store.set_weight(spare[0].id, 100_000_000 * UNIT)?;
        store.set_weight(spare[1].id, spare[1].weight + 1)?;
        let edited = store.search().node_limit(10 * plain.search_nodes() + 100).best()?;
        assert_eq!((edited.verdict(), cost(&edited)), (Verdict::Optimal, cost(&plain)));
    }
    Ok(())
}
