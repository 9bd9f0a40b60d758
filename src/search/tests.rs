//! The work of a kept planner, in a town that is large beside the routes through it.

use fastrand::Rng;

use crate::graph::{Column, EdgeId, GraphBuilder, NodeId};
use crate::{Comparison, Constraint, Outcome, Planner, Search, Store, Verdict};

const SIDE: usize = 120;

fn corner(x: usize, y: usize) -> NodeId {
    NodeId::new(y * SIDE + x)
}

fn town() -> Store {
    let (mut rng, mut builder) = (Rng::with_seed(1), GraphBuilder::numbered(SIDE * SIDE).unwrap());
    let fuel = builder.add_attribute("fuel");
    let across = (1..SIDE * SIDE).filter(|node| node % SIDE != 0).map(|node| (node - 1, node));
    for (a, b) in across.chain((SIDE..SIDE * SIDE).map(|node| (node - SIDE, node))) {
        for (tail, head) in [(a, b), (b, a)] {
            let edge = builder.add_edge(NodeId::new(tail), NodeId::new(head), rng.u64(10..30));
            builder.set_value(fuel, edge.unwrap(), rng.i64(10..30)).unwrap();
        }
    }
    Store::new(builder.build())
}

/// Plans, and holds the value against that of a search from nothing.
fn plan(planner: &mut Planner, search: impl Fn() -> Search<'static>) -> Outcome {
    let outcome = search().best_with(planner).unwrap();
    assert_eq!(outcome.verdict(), Verdict::Optimal);
    assert_eq!(outcome.value(), search().best().unwrap().value());
    outcome
}

#[test]
fn a_step_of_a_robot_reads_neither_the_graph_nor_the_old_closures() {
    let goal = corner(100, 100);
    let questions: [fn(Search<'static>, NodeId, NodeId) -> Search<'static>; 4] = [
        |search, at, goal| search.assuming(Constraint::path(at, goal)),
        |search, at, goal| search.assuming(Constraint::reach(at, goal)),
        |search, at, goal| search.assuming(Constraint::path(at, goal)).minimizing(Column::Nodes),
        |search, at, goal| {
            search.assuming(Constraint::path(at, goal)).assuming(Constraint::budget(10_000))
        },
    ];
    for ask in questions {
        let (mut store, mut planner, mut at) = (town(), Planner::new(), corner(10, 10));
        let mut batch = store.begin();
        for edge in (0..store.graph().edge_count()).step_by(19) {
            batch.post(Constraint::forbid_edge(EdgeId::new(edge))).unwrap();
        }
        store.commit(batch).unwrap();
        let mut outcome = plan(&mut planner, || ask(store.search(), at, goal));
        let first = (planner.outline.work, planner.router.work());
        assert!(first.0 > 3000 && first.1 > 10_000, "{first:?}");
        for step in 0..30 {
            let edges = outcome.solution().unwrap().edges();
            let leaving = |node| *edges.iter().find(|&&e| store.graph().ends(e).0 == node).unwrap();
            at = store.graph().ends(leaving(at)).1;
            let (ahead, work) = (leaving(store.graph().ends(leaving(at)).1), planner.router.work());
            match step % 3 {
                0 => _ = store.post(Constraint::forbid_edge(ahead)).unwrap(),
                1 => store.set_weight(ahead, 50).unwrap(),
                _ => {}
            }
            outcome = plan(&mut planner, || ask(store.search(), at, goal));
            assert!(step % 3 < 2 || (planner.router.work(), outcome.search_nodes()) == (work, 0));
        }
        assert_eq!(planner.outline.work - first.0, 10);
        let work = planner.router.work() - first.1;
        assert!(work < first.1 / 8, "{work} against {first:?}");
    }
}

#[test]
fn a_goal_that_moves_costs_less_than_new_distances() {
    let (store, mut planner, mut afresh) = (town(), Planner::new(), 0);
    for step in 0..40 {
        let path = Constraint::path(corner(10 + step, 10), corner(100, 100 - step / 4));
        plan(&mut planner, || store.search().assuming(path.clone()));
        let mut new = Planner::new();
        store.search().assuming(path).best_with(&mut new).unwrap();
        afresh += new.router.work();
    }
    assert!(planner.router.work() < afresh / 4, "{} against {afresh}", planner.router.work());
}

#[test]
fn driving_along_the_plan_on_what_fuel_is_left_takes_no_search() {
    let (store, mut planner) = (town(), Planner::new());
    let (fuel, goal) = (store.graph().column("fuel").unwrap(), corner(40, 40));
    let ask = |at, left| {
        let limit = Constraint::total(fuel, Comparison::AtMost, left);
        store.search().assuming(Constraint::path(at, goal)).assuming(limit)
    };
    let thriftiest = ask(corner(0, 0), 10_000).minimizing(fuel).best().unwrap();
    let mut left = thriftiest.value().unwrap() + 50;
    let first = plan(&mut planner, || ask(corner(0, 0), left));
    assert!(first.value() > ask(corner(0, 0), 10_000).best().unwrap().value());
    for &edge in &first.solution().unwrap().edges()[..15] {
        left -= store.graph().known_values(fuel).edge(edge);
        let outcome = plan(&mut planner, || ask(store.graph().ends(edge).1, left));
        assert_eq!(outcome.search_nodes(), 0);
    }
}
