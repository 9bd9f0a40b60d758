//! Every kind of move keeps every shape, and the sums, on graphs of one-way and two-way edges.

use fastrand::Rng;

use super::moves::{Move, Mover};
use super::{Annealing, Stage};
use crate::graph::testing::random_mixed_graph;
use crate::graph::{Column, EdgeId, NodeId};
use crate::kernel::{Deadline, Statement};
use crate::search::candidate::Candidate;
use crate::search::job::Goal;
use crate::{Comparison, Constraint, Store};

fn random_store(rng: &mut Rng, shape: usize) -> Store {
    let mut graph = random_mixed_graph(rng, 8..=16);
    let (prize, count) = (graph.add_attribute("prize"), graph.node_count());
    graph.set_value(prize, NodeId::new(rng.usize(..count)), 1).unwrap();
    graph.set_value(prize, EdgeId::new(0), 1).ok();
    let [a, b, c, d] = [0, 1, 2, 3].map(NodeId::new);
    let mut constraints = match shape {
        0 => vec![Constraint::path(a, b)],
        1 => vec![Constraint::cycle(a), Constraint::require_node(b)],
        2 => vec![Constraint::any_cycle()],
        3 => vec![Constraint::reach(a, b), Constraint::reach(c, d)],
        4 => vec![Constraint::tree(), Constraint::require_node(a), Constraint::require_node(b)],
        5 => vec![Constraint::connected()],
        _ => vec![Constraint::disjoint_nodes(2, a, b)],
    };
    constraints.push(Constraint::total(prize, Comparison::AtLeast, 1));
    let mut store = Store::new(graph);
    constraints.into_iter().for_each(|constraint| _ = store.post(constraint).unwrap());
    store.post(Constraint::forbid_node(NodeId::new(count - 1))).unwrap();
    store
}

#[test]
fn moves_keep_the_shape_and_the_price() {
    let (mut rng, mut moved) = (Rng::with_seed(1), [0; 7]);
    for round in 0..2100 {
        let store = random_store(&mut rng, round % 7);
        let run = store.search().start(Goal::First).unwrap();
        let (job, root, graph) = (&run.job, &run.root, store.graph());
        let mut annealing = Annealing { credit: 1 << 20, ..Annealing::new(job, root.clone(), 0) };
        if root.is_consistent() {
            annealing.step(job).unwrap();
        }
        let Stage::Started(mut annealer) = annealing.stage else { continue };
        let (state, search) = (&mut annealer.state, &mut annealer.search);
        let mut kinds = Move::all(job, state);
        kinds.extend((round % 7 == 2 && state.required_nodes.is_empty()).then_some(Move::Jump));
        for &kind in kinds.iter().cycle().take(60) {
            match Mover::new(job, root, state, &mut rng, search).make(kind) {
                Some(()) => {
                    state.commit();
                    moved[round % 7] += 1;
                }
                None => state.roll_back(),
            }
            let found = Candidate::new(graph, state.edges().to_vec(), state.required_nodes.clone());
            let is_known = |statement: &Statement| matches!(statement, Statement::Total(..));
            let verdict =
                job.model.check(root, &found.subgraph(graph), is_known, Deadline::default());
            assert!(found.fits(root.domains()) && verdict != Ok(Some(false)), "{round}");
            let weight = graph.known_values(Column::Weight).sum([], found.edges);
            assert_eq!(state.rows.price(), weight as f64);
        }
    }
    assert!(moved.iter().all(|&count| count > 50), "{moved:?}");
}
