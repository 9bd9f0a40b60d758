//! A planner answers like a search from nothing, and skips the search when it can.

use fastrand::Rng;
use unprune::{Constraint, Graph, NodeId, Planner, Store, Verdict};

use crate::history::History;
use crate::model::{Problem, check};
use crate::roads::{cost, mission};

#[test]
fn a_planner_is_right_after_any_history_and_with_any_store() {
    fn property(seed: u64) {
        let rng = &mut Rng::with_seed(seed);
        let mut history = History::new(Problem::random(rng), rng);
        (0..16).for_each(|_| history.step(rng));
    }
    check(150, property as fn(u64));
}

#[test]
fn replanning_in_a_town_costs_the_same_as_planning_from_nothing() {
    let (mut store, mut planner) = (mission(14, 4), Planner::new());
    let (mut rng, mut closures, mut plans) = (Rng::with_seed(1), Vec::new(), 0);
    for _ in 0..60 {
        let outcome = planner.plan(&store).unwrap();
        assert_eq!(cost(&outcome), cost(&store.search().best().unwrap()));
        let Some(plan) = outcome.solution() else {
            store.undo().unwrap();
            closures.pop();
            continue;
        };
        plans += 1;
        let edge = plan.edges()[rng.usize(..plan.edges().len())];
        match rng.u8(..4) {
            0 => store.set_weight(edge, rng.u64(..40)).unwrap(),
            1 if !closures.is_empty() => {
                store.retract(closures.swap_remove(rng.usize(..closures.len()))).unwrap()
            }
            _ => closures.push(store.post(Constraint::forbid_edge(edge)).unwrap()),
        }
    }
    assert!(plans > 40);
}

#[test]
fn changes_that_cannot_improve_on_the_plan_cost_no_search() {
    let (mut store, mut planner) = (mission(14, 4), Planner::new());
    let first = planner.plan(&store).unwrap();
    assert!(first.search_nodes() > 0);
    let route = first.solution().unwrap().edges();
    let mut aside = store.graph().edges().map(|edge| edge.id).filter(|edge| !route.contains(edge));
    let (closed, slowed) = (aside.next().unwrap(), aside.last().unwrap());
    let changes: [&dyn Fn(&mut Store); 4] = [
        &|store| _ = store.post(Constraint::forbid_edge(closed)).unwrap(),
        &|store| store.undo().unwrap(),
        &|store| store.set_weight(slowed, 1000).unwrap(),
        &|store| store.set_weight(route[0], 0).unwrap(),
    ];
    for change in changes {
        change(&mut store);
        let outcome = planner.plan(&store).unwrap();
        assert_eq!((outcome.verdict(), outcome.search_nodes()), (Verdict::Optimal, 0));
        assert_eq!(outcome.solution().unwrap().edges(), route);
    }
}

#[test]
fn a_road_that_closes_and_reopens_brings_the_old_plan_back_without_search() {
    let (mut store, mut planner) = (mission(14, 4), Planner::new());
    let first = planner.plan(&store).unwrap();
    let closure =
        store.post(Constraint::forbid_edge(first.solution().unwrap().edges()[9])).unwrap();
    assert!(planner.plan(&store).unwrap().search_nodes() > 0);
    store.retract(closure).unwrap();
    let again = planner.plan(&store).unwrap();
    assert_eq!((cost(&again), again.search_nodes()), (cost(&first), 0));
}

#[test]
fn a_wrong_bound_of_a_user_does_not_mislead_later_plans() {
    let mut store = Store::new(Graph::from_edges([("a", "b", 1)]).unwrap());
    store.post(Constraint::path(NodeId::new(0), NodeId::new(1))).unwrap();
    let mut planner = Planner::new();
    let misled = store.search().bound(|_| i128::MAX).best_with(&mut planner).unwrap();
    assert_eq!(misled.verdict(), Verdict::Infeasible);
    assert_eq!(cost(&planner.plan(&store).unwrap()), Some(1));
}

#[test]
fn what_ties_two_paths_can_go_and_return_under_a_planner() -> Result<(), unprune::Error> {
    let graph = unprune::Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?;
    let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
    let (mut store, mut planner) = (Store::new(graph), Planner::new());
    let first = store.post(Constraint::path(a, b))?;
    let second = store.post(Constraint::path(a, c))?;
    store.retract(first)?;
    assert_eq!(planner.plan(&store)?.value(), Some(2));
    store.undo()?;
    assert_eq!(planner.plan(&store)?.value(), None);
    store.retract(second)?;
    assert_eq!(planner.plan(&store)?.value(), Some(1));
    Ok(())
}
