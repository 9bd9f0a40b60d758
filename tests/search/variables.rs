//! Search over integer and set variables, alone and tied to the graph.

use unprune::{Comparison, Constraint, Fact, Graph, IntVar, NodeId, Objective, Store, Verdict};

use crate::model::{Problem, Subgraph, check};
use crate::roads::{cost, mission};

fn ints<const N: usize>(store: &mut Store, low: i64, high: i64) -> [IntVar; N] {
    [(); N].map(|()| store.int_var(low..=high).unwrap())
}

#[test]
fn every_assignment_is_listed_but_their_graph_counts_once() {
    let mut store = Store::new(Graph::new());
    let variables: [_; 3] = ints(&mut store, 1, 3);
    let set = store.set_var([4, 7]).unwrap();
    store.post(Constraint::all_different(variables)).unwrap();
    let solutions = store.search().solutions().unwrap().map(Result::unwrap);
    let mut values: Vec<_> = solutions
        .map(|found| (variables.map(|int| found.int(int).unwrap()), found.set(set).unwrap()))
        .collect();
    assert_eq!(values.len(), 6 * 4);
    values.sort();
    values.dedup();
    assert_eq!(values.len(), 6 * 4);
    assert_eq!(store.search().count(9).unwrap().graphs, 1);
}

#[test]
fn a_graph_is_no_solution_if_the_variables_have_none() {
    let mut store = mission(3, 0);
    let [x, y, z] = ints(&mut store, 0, 1);
    for (a, b) in [(x, y), (y, z), (x, z)] {
        store.post(Constraint::linear([(1, a), (-1, b)], Comparison::NotEqual, 0)).unwrap();
    }
    assert!(store.is_consistent());
    assert_eq!(store.search().best().unwrap().verdict(), Verdict::Infeasible);
    assert_eq!(store.search().count(9).unwrap().graphs, 0);
}

#[test]
fn the_widest_objective_is_minimised_in_few_steps() {
    let mut store = Store::new(Graph::new());
    let [gain] = ints(&mut store, 0, 1 << 60);
    let [loss] = ints(&mut store, i64::MIN, i64::MAX);
    store.post(Constraint::linear([(1, gain), (1, loss)], Comparison::Equal, 0)).unwrap();
    let outcome = store.search().node_limit(10_000).minimize(loss).unwrap();
    assert_eq!((outcome.verdict(), outcome.bound()), (Verdict::Optimal, Some(-1 << 60)));
    assert_eq!(outcome.solution().unwrap().int(gain), Ok(1 << 60));
}

/// A free variable is at least the number of nodes that are out, plus the first node's degree.
#[test]
fn variables_tied_to_the_graph_are_minimised_and_counted_rightly() {
    fn property(problem: Problem) {
        let (problem, solutions) = problem.with_few_solutions();
        let mut store = problem.store();
        let [slack] = ints(&mut store, 0, 20);
        let mut terms = vec![(1, slack), (-1, store.out_degree_var(NodeId::new(0)).unwrap())];
        terms.extend(store.graph().nodes().map(|node| (1, store.node_var(node).unwrap().into())));
        store.post(Constraint::linear(terms, Comparison::AtLeast, problem.nodes as i64)).unwrap();
        let value = |g: Subgraph| {
            let degree = problem.arcs_of(g).filter(|&(_, tail, _)| tail == 0).count();
            ((0..problem.nodes).filter(|&node| !g.has(node)).count() + degree) as Objective
        };
        let least = solutions.iter().copied().map(value).min();
        let halve = |domains: &unprune::Domains| {
            let domain = domains.int(slack).unwrap();
            domain.value().is_none().then(|| Fact::at_most(slack, domain.max() - 1))
        };
        let searches = || {
            [
                store.search(),
                store.search().first_turn(0),
                store.search().without_solvers(),
                store.search().branching(halve),
            ]
        };
        for outcome in searches().map(|search| search.minimize(slack).unwrap()) {
            assert_eq!(outcome.bound(), least);
            assert_eq!(outcome.solution().map(|best| value(Subgraph::of(best))), least);
        }
        for search in searches() {
            assert_eq!(search.count(u64::MAX).unwrap().graphs, solutions.len() as u64);
        }
        assert_eq!(cost(&store.search().best().unwrap()), problem.optimum());
    }
    check(30, property as fn(Problem));
}

#[test]
fn variables_that_only_describe_the_graph_change_no_answer() {
    fn property(problem: Problem) {
        let (problem, solutions) = problem.with_few_solutions();
        let mut store = problem.store();
        let (first, last) = (NodeId::new(0), NodeId::new(problem.nodes - 1));
        store.bridges_var(first, last).unwrap();
        store.successors_var(first).unwrap();
        let (weight, nodes) = (store.total_weight_var().unwrap(), store.node_set_var().unwrap());
        let outcome = store.search().minimize(weight).unwrap();
        assert_eq!(cost(&outcome), problem.optimum());
        if let Some(best) = outcome.solution() {
            assert_eq!(best.int(weight), Ok(best.cost() as i64));
            assert_eq!(best.set(nodes).unwrap().len(), best.nodes().len());
        }
        assert_eq!(cost(&store.search().first_turn(0).best().unwrap()), problem.optimum());
        for search in [store.search(), store.search().first_turn(0)] {
            assert_eq!(search.count(u64::MAX).unwrap().graphs, solutions.len() as u64);
        }
    }
    check(60, property as fn(Problem));
}

#[test]
fn the_solvers_understand_the_weight_as_a_variable() {
    let mut store = mission(20, 3);
    let (least, weight) =
        (cost(&store.search().best().unwrap()), store.total_weight_var().unwrap());
    let search = || store.search().node_limit(300);
    let outcome = search().minimize(weight).unwrap();
    assert_eq!((outcome.verdict(), cost(&outcome)), (Verdict::Optimal, least));
    let too_tight = Constraint::within(weight, 0..=least.unwrap() as i64 - 1);
    assert_eq!(search().assuming(too_tight).first().unwrap().verdict(), Verdict::Infeasible);
}
