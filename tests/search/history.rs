//! One planner, kept through random changes to tiny problems and held against enumeration.

use fastrand::Rng;
use unprune::{Comparison, EdgeId, Handle, NodeId, Planner, Search, Solution, Store, Verdict};

use crate::model::{Aim, Problem, Spec};

pub struct History {
    planner: Planner,
    aim: Aim,
    /// The work of the first turn. With none, the kept clauses and cuts answer every question.
    first_turn: Option<u64>,
    states: Vec<State>,
}

impl History {
    pub fn new(problem: Problem, rng: &mut Rng) -> Self {
        let aim = if rng.bool() { Aim::LIGHTEST } else { Aim::random(rng) };
        let first_turn = [None, Some(0), Some(0), Some(500)][rng.usize(..4)];
        Self { planner: Planner::new(), aim, first_turn, states: vec![State::new(problem)] }
    }

    /// Changes the last store, an earlier one or an unrelated one, and checks the next plan.
    pub fn step(&mut self, rng: &mut Rng) {
        let mut state = match rng.u8(..20) {
            0 => State::new(Problem::random(rng)),
            1..=4 => self.states[rng.usize(..self.states.len())].clone(),
            // An undo.
            5..=7 => self.states[self.states.len().saturating_sub(2)].clone(),
            _ => self.states[self.states.len() - 1].clone(),
        };
        if rng.u8(..4) == 0 {
            state.drive(rng);
        }
        (0..rng.u8(..3)).for_each(|_| state.change(rng));
        let aim = if rng.u8(..10) == 0 { Aim::random(rng) } else { self.aim };
        let (mut search, mut problem) = (aim.set(state.store.search()), state.problem.clone());
        if rng.u8(..4) == 0 {
            let spec = Spec::random(rng, problem.nodes, problem.edges.len());
            problem.specs.push(spec);
            search = search.assuming(spec.constraint());
        }
        let search = self.first_turn.into_iter().fold(search, Search::first_turn);
        let limit = if rng.u8(..5) == 0 { rng.u64(..3) } else { u64::MAX };
        let outcome = search.node_limit(limit).best_with(&mut self.planner).unwrap();
        problem.assert_true(&problem.solutions(), aim, &outcome);
        let is_proved = matches!(outcome.verdict(), Verdict::Optimal | Verdict::Infeasible);
        assert!(is_proved || limit < u64::MAX);
        state.plan = outcome.into_solution();
        self.states.push(state);
    }
}

/// A store, and what it is expected to hold.
#[derive(Clone)]
struct State {
    store: Store,
    problem: Problem,
    handles: Vec<Handle>,
    plan: Option<Solution>,
}

impl State {
    fn new(problem: Problem) -> Self {
        let store = problem.store();
        let handles = store.constraints().map(|(handle, _)| handle).collect();
        Self { handles, store, problem, plan: None }
    }

    /// Takes the first edge of the plan, and about what that used off the upper limits.
    fn drive(&mut self, rng: &mut Rng) {
        let Some(&edge) = self.plan.as_ref().and_then(|plan| plan.edges().first()) else { return };
        let edge = self.store.graph().edge(edge).unwrap();
        for (spec, handle) in self.problem.specs.iter_mut().zip(&mut self.handles) {
            match spec {
                Spec::Path(start, _) | Spec::Reach(start, _) => *start = edge.head.index(),
                Spec::Total(column, Comparison::AtMost, limit) => {
                    let used =
                        self.store.graph().values(*column).unwrap().sum([edge.tail], [edge.id]);
                    *limit -= used - [0, 0, 1, 3][rng.usize(..4)];
                }
                _ => continue,
            }
            *handle = self.store.replace(*handle, spec.constraint()).unwrap();
        }
    }

    fn change(&mut self, rng: &mut Rng) {
        let Self { store, problem, handles, .. } = self;
        let (edge, weight) = (rng.usize(..problem.edges.len()), rng.u64(..6));
        let [tail, head] = [(); 2].map(|()| rng.usize(..problem.nodes));
        let toll = if rng.u8(..6) == 0 { -2 } else { rng.i64(0..6) };
        match rng.u8(..15) {
            0..=2 if handles.len() > 1 => {
                // The first is mostly the shape, and is the likeliest to stay.
                let first = usize::from(rng.bool());
                let place = rng.usize(first..handles.len());
                problem.specs.remove(place);
                store.retract(handles.remove(place)).unwrap();
            }
            3..=5 => {
                problem.edges[edge].2 = weight;
                store.set_weight(EdgeId::new(edge), weight).unwrap();
            }
            6 if problem.edges.len() < 12 => {
                let add = if problem.is_two_way(problem.edges.len()) {
                    Store::add_link
                } else {
                    Store::add_edge
                };
                problem.edges.push((tail, head, weight));
                add(store, NodeId::new(tail), NodeId::new(head), weight).unwrap();
            }
            7 if problem.nodes < 5 => {
                problem.nodes += 1;
                store.add_node(&problem.nodes.to_string()).unwrap();
            }
            8 | 9 => {
                problem.tolls[1][edge] = toll;
                store.set_value("toll", EdgeId::new(edge), toll).unwrap();
            }
            10 => {
                problem.tolls[0][head] = toll;
                store.set_value("toll", NodeId::new(head), toll).unwrap();
            }
            13 | 14 if !problem.specs.is_empty() => {
                let spec = problem.specs[rng.usize(..problem.specs.len())].like(tail, head, rng);
                problem.specs.push(spec);
                handles.push(store.post(spec.constraint()).unwrap());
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
