//! The cheapest few solutions, what all solutions share, and random ones.

use std::collections::BTreeSet;

use fastrand::Rng;
use unprune::Comparison::{AtLeast, AtMost};
use unprune::{Column, Constraint, Cost, EdgeId, Error, Item, NodeId, Solution, Store};

use crate::answers::{ENGINES, Truth};
use crate::boards::{Slitherlink, board, crossing, reserve};
use crate::model::{Problem, Spec, check};
use crate::trial::Choices;

#[test]
fn every_answer_is_that_of_enumeration() {
    fn property(problem: Problem, seed: u64) {
        let (truth, store) = (Truth::of(&problem), problem.store());
        let rng = &mut Rng::with_seed(seed);
        assert!(ENGINES.iter().all(|engine| truth.asks_all(|| engine(&store), rng)));
    }
    check(100, property as fn(Problem, u64));
}

#[test]
fn seeded_cases_of_the_fuzz_target_pass() {
    fn property(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        Choices(std::iter::repeat_with(|| rng.u8(..))).run();
    }
    check(400, property as fn(u64));
}

/// Constraints that each rule out the shortest way across a board, and most that are near it.
fn side_constraints(store: &Store, side: usize) -> Result<Vec<Constraint>, Error> {
    let fuel = store.graph().column("fuel")?;
    let least = store.search().minimizing(fuel).best()?.value().unwrap();
    let shortest = store.search().best()?.into_solution().unwrap();
    let [one, other] = [side / 2, side].map(|place| shortest.nodes()[place].index());
    Ok(vec![
        Constraint::total(fuel, AtMost, least * 5 / 4),
        Constraint::require_node(NodeId::new(side - 1)),
        Constraint::require_nodes([side - 2, side * (side - 2)].map(NodeId::new)),
        Spec::NotBoth(one, other).constraint(),
    ])
}

/// The costs of all the paths across a board that cost at most `most` and meet the constraints.
fn costs_up_to(
    store: &Store,
    most: Cost,
    holds: impl Fn(&[NodeId], &[EdgeId]) -> bool,
) -> Vec<Cost> {
    let (graph, mut costs) = (store.graph(), Vec::new());
    let mut left = vec![most; graph.node_count()];
    left[graph.node_count() - 1] = 0;
    for edge in (0..20).flat_map(|_| graph.edges()) {
        for (a, b) in [(edge.tail, edge.head), (edge.head, edge.tail)] {
            left[a.index()] = left[a.index()].min(left[b.index()] + Cost::from(edge.weight));
        }
    }
    let mut open = vec![(vec![NodeId::new(0)], Vec::new(), 0)];
    while let Some((nodes, edges, cost)) = open.pop() {
        let at = nodes[edges.len()];
        costs.extend((at.index() + 1 == left.len() && holds(&nodes, &edges)).then_some(cost));
        for (edge, next) in graph.out_edges(at).filter(|(_, next)| !nodes.contains(next)) {
            let cost = cost + Cost::from(graph.edge(edge).unwrap().weight);
            if cost + left[next.index()] <= most {
                open.push(([&nodes[..], &[next]].concat(), [&edges[..], &[edge]].concat(), cost));
            }
        }
    }
    costs.sort_unstable();
    costs
}

/// The constraints reject so many of the shortest paths that Yen's algorithm is given up.
#[test]
fn the_cheapest_paths_by_a_far_stop_and_within_a_limit_are_those_of_enumeration()
-> Result<(), Error> {
    for seed in 1..3 {
        let (mut store, stop) = (crossing(7, seed)?, NodeId::new(6));
        let (graph, fuel) = (store.graph().clone(), store.graph().column("fuel")?);
        store.post(Constraint::require_node(stop))?;
        let limit =
            store.search().minimizing(fuel).best()?.value().unwrap() + 30 * i128::from(seed);
        store.post(Constraint::total(fuel, AtMost, limit))?;
        let fuel = graph.values(fuel)?;
        for engine in &ENGINES[..3] {
            let ranking = engine(&store).top(8)?;
            let found = Vec::from_iter(ranking.solutions.iter().map(Solution::cost));
            let all = costs_up_to(&store, found[found.len() - 1], |nodes, edges| {
                nodes.contains(&stop) && fuel.sum([], edges.iter().copied()) <= limit
            });
            assert!(ranking.complete && all.starts_with(&found), "{found:?} {all:?}");
            assert!(found.len() == 8 || ranking.bound.is_none());
        }
    }
    Ok(())
}

#[test]
fn a_side_constraint_is_no_cliff_for_the_cheapest_paths() -> Result<(), Error> {
    let store = crossing(20, 1)?;
    for constraint in side_constraints(&store, 20)? {
        let search = || store.search().assuming(constraint.clone()).node_limit(20_000);
        let ranking = search().top(10)?;
        assert!(ranking.complete && ranking.solutions.len() == 10);
        assert_eq!(Some(ranking.solutions[0].cost() as i128), search().best()?.value());
    }
    Ok(())
}

#[test]
fn each_of_the_cheapest_is_told_to_the_hook_once() -> Result<(), Error> {
    for store in [crossing(6, 1)?, reserve(4, 1)?] {
        let mut heard = Vec::new();
        let ranking = store.search().on_solution(|it| heard.push(format!("{it:?}"))).top(7)?;
        assert_eq!(heard, Vec::from_iter(ranking.solutions.iter().map(|it| format!("{it:?}"))));
        assert_eq!(heard.len(), 7);
    }
    Ok(())
}

#[test]
fn all_of_a_puzzle_with_one_solution_is_always_so() -> Result<(), Error> {
    let puzzle = Slitherlink::new(10, 1)?;
    let store = puzzle.with_clues(|square| square % 3 != 0)?;
    let backbone = store.search().node_limit(20_000).always()?;
    let edges = Vec::from_iter(puzzle.answer.iter().map(|&edge| Item::Edge(edge)));
    assert!(backbone.complete && backbone.included.ends_with(&edges));
    assert_eq!(backbone.included.len() + backbone.excluded.len(), 121 + 220);
    Ok(())
}

#[test]
fn on_an_open_board_only_the_ends_are_always_in() -> Result<(), Error> {
    let ends = [0, 399].map(NodeId::new);
    for constraint in [Constraint::path(ends[0], ends[1]), Constraint::reach(ends[0], ends[1])] {
        let search = Store::new(board(20, 1)?).search().assuming(constraint);
        let backbone = search.node_limit(20_000).always()?;
        assert!(backbone.complete && backbone.excluded.is_empty());
        assert_eq!(backbone.included, ends.map(Item::Node));
    }
    Ok(())
}

#[test]
fn samples_of_different_seeds_have_little_in_common() -> Result<(), Error> {
    let (store, graph) = (crossing(20, 1)?, board(20, 1)?);
    let mut stores = vec![store.clone(), reserve(20, 1)?];
    let shapes = [Constraint::cycle(NodeId::new(0)), Constraint::any_cycle(), Constraint::tree()];
    let more = side_constraints(&store, 20)?.into_iter().map(|it| (store.clone(), it));
    for (mut store, constraint) in more.chain(shapes.map(|it| (Store::new(graph.clone()), it))) {
        store.post(constraint)?;
        stores.push(store);
    }
    for (place, store) in stores.iter().enumerate() {
        let edges = |seed| -> Result<BTreeSet<EdgeId>, Error> {
            let solution = store.search().node_limit(50_000).sample(seed)?.into_solution().unwrap();
            Ok(solution.edges().iter().copied().collect())
        };
        let samples = (0..6).map(edges).collect::<Result<Vec<_>, _>>()?;
        let pairs = || samples.iter().zip(&samples[1..]);
        let shared: usize = pairs().map(|(one, other)| (one & other).len()).sum();
        let all: usize = pairs().map(|(one, other)| (one | other).len()).sum();
        assert!(2 * shared < all, "store {place}: {shared} of {all}");
        assert_eq!(edges(2)?, samples[2]);
    }
    Ok(())
}

#[test]
fn a_long_path_is_sampled_though_the_short_ones_are_all_rejected() -> Result<(), Error> {
    let long = Constraint::total(Column::Edges, AtLeast, 80);
    let outcome = crossing(30, 1)?.search().assuming(long).node_limit(5000).sample(1)?;
    assert!(outcome.solution().unwrap().edges().len() >= 80);
    Ok(())
}

#[test]
fn every_path_of_a_small_board_is_the_sample_of_some_seed() -> Result<(), Error> {
    let store = crossing(3, 1)?;
    let sample = |seed| Ok(store.search().sample(seed)?.solution().unwrap().edges().to_vec());
    assert_eq!((0..300).map(sample).collect::<Result<BTreeSet<_>, Error>>()?.len(), 12);
    Ok(())
}
