//! A planner answers like a search from nothing, and skips the search when it can.

use fastrand::Rng;
use unprune::{Constraint, EdgeId, Graph, Handle, NodeId, Planner, Store, Verdict};

use crate::enumeration::assert_true;
use crate::model::{Problem, Spec, check};
use crate::roads::{cost, mission};

/// A store, and what it is expected to hold.
#[derive(Clone)]
struct State {
    store: Store,
    problem: Problem,
    handles: Vec<Handle>,
}

impl State {
    fn random(rng: &mut Rng) -> Self {
        let problem = Problem::random(rng);
        let store = problem.store();
        Self { handles: store.constraints().map(|(handle, _)| handle).collect(), store, problem }
    }

    fn change(&mut self, rng: &mut Rng) {
        let Self { store, problem, handles } = self;
        let (edge, weight) = (rng.usize(..problem.edges.len()), rng.u64(..6));
        let [tail, head] = [(); 2].map(|()| rng.usize(..problem.nodes));
        match rng.u8(..10) {
            0..=2 if handles.len() > 1 => {
                let place = rng.usize(1..handles.len());
                problem.specs.remove(place);
                store.retract(handles.remove(place)).unwrap();
            }
            3..=5 => {
                problem.edges[edge].2 = weight;
                store.set_weight(EdgeId::new(edge), weight).unwrap();
            }
            6 if problem.edges.len() < 12 => {
                problem.edges.push((tail, head, weight));
                store.add_edge(NodeId::new(tail), NodeId::new(head), weight).unwrap();
            }
            7 if problem.nodes < 5 => {
                problem.nodes += 1;
                store.add_node(&problem.nodes.to_string()).unwrap();
            }
            _ => {
                let any = Spec::random(rng, problem.nodes, problem.edges.len());
                let spec = if rng.bool() { any } else { Spec::ForbidEdge(edge) };
                problem.specs.push(spec);
                handles.push(store.post(spec.constraint()).unwrap());
            }
        }
    }
}

#[test]
fn a_planner_is_right_after_any_history_and_with_any_store() {
    fn property(seed: u64) {
        let (rng, mut planner) = (&mut Rng::with_seed(seed), Planner::new());
        let mut states = vec![State::random(rng)];
        for _ in 0..16 {
            let mut state = match rng.u8(..16) {
                0 => State::random(rng),
                1..=4 => states[rng.usize(..states.len())].clone(),
                _ => states[states.len() - 1].clone(),
            };
            state.change(rng);
            let (mut search, mut problem) = (state.store.search(), state.problem.clone());
            if rng.u8(..4) == 0 {
                let spec = Spec::random(rng, problem.nodes, problem.edges.len());
                problem.specs.push(spec);
                search = search.assuming(spec.constraint());
            }
            let limit = if rng.u8(..5) == 0 { rng.u64(..3) } else { u64::MAX };
            let outcome = search.node_limit(limit).best_with(&mut planner).unwrap();
            assert_true(&problem, &problem.solutions(), &outcome);
            let is_proved = matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible);
            assert!(is_proved || limit < u64::MAX);
            states.push(state);
        }
    }
    check(40, property as fn(u64));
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
