//! Every way to search gives what trying all subgraphs gives.

use fastrand::Rng;
use unprune::{Domains, Fact, Presence, Search, Store, Verdict};

use crate::model::{Aim, Problem, Spec, Subgraph, check};

fn last_open_node_in(domains: &Domains) -> Option<Fact> {
    domains.nodes(Presence::Open).last().map(Fact::NodeIn)
}

/// The same question, asked under each configuration.
fn searches(problem: &Problem) -> Vec<Search<'static>> {
    let (store, specs) = (problem.store(), problem.specs.iter());
    let assume = |search: Search<'static>, spec: &Spec| search.assuming(spec.constraint());
    vec![
        store.search(),
        store.search().first_turn(0),
        store.search().first_turn(500),
        store.search().without_solvers(),
        store.search().branching(last_open_node_in),
        specs.fold(Store::new(problem.graph()).search(), assume),
        #[cfg(feature = "parallel")]
        store.search().without_solvers().parallel(),
        #[cfg(feature = "parallel")]
        store.search().first_turn(500).parallel(),
    ]
}

#[test]
fn best_proves_the_least_cost() {
    fn property(problem: Problem) {
        let solutions = problem.solutions();
        for search in searches(&problem) {
            let mut costs = Vec::new();
            let outcome = search.on_solution(|found| costs.push(found.cost())).best().unwrap();
            problem.assert_true(&solutions, Aim::LIGHTEST, &outcome);
            assert!(matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible));
            assert!(costs.is_sorted_by(|earlier, later| earlier > later));
            assert_eq!(costs.last().copied(), outcome.solution().map(|best| best.cost()));
        }
    }
    check(300, property as fn(Problem));
}

#[test]
fn any_column_is_minimized_and_maximized() {
    fn property(problem: Problem, seed: u64) {
        let (solutions, aim) = (problem.solutions(), Aim::random(&mut Rng::with_seed(seed)));
        for limit in [u64::MAX, seed % 4] {
            for search in searches(&problem) {
                let outcome = aim.set(search).node_limit(limit).best().unwrap();
                problem.assert_true(&solutions, aim, &outcome);
                let is_proved = matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible);
                assert!(is_proved || limit < u64::MAX);
            }
        }
    }
    check(250, property as fn(Problem, u64));
}

#[test]
fn first_finds_a_solution_if_there_is_one() {
    fn property(problem: Problem) {
        let solutions = problem.solutions();
        for search in searches(&problem) {
            let outcome = search.first().unwrap();
            problem.assert_true(&solutions, Aim::LIGHTEST, &outcome);
            assert!(matches!(outcome.verdict(), Verdict::Feasible | Verdict::Infeasible));
        }
    }
    check(300, property as fn(Problem));
}

#[test]
fn every_solution_is_listed_once() {
    fn property(problem: Problem) {
        let (problem, solutions) = problem.with_few_solutions();
        for search in searches(&problem) {
            let mut listed = search.solutions().unwrap();
            let mut graphs: Vec<_> = listed.by_ref().map(|g| Subgraph::of(&g.unwrap())).collect();
            graphs.sort();
            assert_eq!(graphs, solutions);
            assert!(listed.is_complete());
        }
    }
    check(100, property as fn(Problem));
}

#[test]
fn a_count_is_complete_exactly_when_it_is_within_its_limit() {
    fn property(problem: Problem, slack: u8) {
        let (problem, solutions) = problem.with_few_solutions();
        let all = solutions.len() as u64;
        let limit = (all + u64::from(slack % 4)).saturating_sub(2);
        for search in searches(&problem) {
            let count = search.count(limit).unwrap();
            assert_eq!((count.graphs, count.complete), (all.min(limit), all <= limit));
        }
    }
    check(100, property as fn(Problem, u8));
}

#[test]
fn a_node_limit_never_gives_a_wrong_proof() {
    fn property(problem: Problem) {
        let solutions = problem.solutions();
        for limit in [0, 1, 2, 3, 5, 9] {
            let limited = || searches(&problem).into_iter().map(|search| search.node_limit(limit));
            for outcome in limited().map(Search::best).chain(limited().map(Search::first)) {
                assert!(outcome.as_ref().unwrap().search_nodes() <= limit);
                problem.assert_true(&solutions, Aim::LIGHTEST, &outcome.unwrap());
            }
            for count in limited().map(|search| search.count(u64::MAX).unwrap()) {
                assert!(count.graphs <= solutions.len() as u64);
                assert!(!count.complete || count.graphs == solutions.len() as u64);
            }
        }
    }
    check(80, property as fn(Problem));
}

#[test]
fn routes_come_in_travel_order() {
    fn property(problem: Problem) {
        let Some(&(Spec::Path(start, _) | Spec::Cycle(start))) = problem.specs.first() else {
            return;
        };
        for solution in problem.store().search().solutions().unwrap().map(Result::unwrap) {
            let nodes: Vec<_> = solution.nodes().iter().map(|node| node.index()).collect();
            assert_eq!(nodes[0], start);
            for (place, edge) in solution.edges().iter().enumerate() {
                let (tail, head, _) = problem.edges[edge.index()];
                let step = (nodes[place], nodes[(place + 1) % nodes.len()]);
                assert!(
                    step == (tail, head)
                        || (step == (head, tail) && problem.is_two_way(edge.index()))
                );
            }
        }
    }
    check(200, property as fn(Problem));
}
