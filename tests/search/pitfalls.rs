//! Small cases that solvers tend to get wrong.

use unprune::{Cost, Store, Verdict, Weight};

use crate::model::{Problem, Spec};
use crate::roads::cost;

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
