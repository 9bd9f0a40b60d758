use fastrand::Rng;

use super::*;
use crate::graph::testing::{random_mixed_graph, town};
use crate::graph::{Column, Value};
use crate::persistent::Bits;
use crate::routing::testing::Recorder;

#[derive(Debug)]
struct Case {
    graph: Graph,
    closed: Vec<usize>,
    goal: NodeId,
    limits: Vec<(Column, Sum)>,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let (mut graph, resources) = (random_mixed_graph(rng, 5..=9), rng.usize(..=3));
        if rng.u8(..8) == 0 {
            graph.edge_ids().for_each(|edge| graph.set_weight(edge, rng.u64(..)).unwrap());
        }
        let closed = (0..graph.edge_count()).filter(|_| rng.u8(..12) == 0).collect();
        let limit = |which: usize| {
            let most = [1, 9, 9, 5_000_000, Value::MAX][rng.usize(..5)];
            let (column, on_nodes) =
                (graph.add_attribute(&which.to_string()), rng.i64(0..2) * (most / 2));
            graph
                .edge_ids()
                .for_each(|edge| graph.set_value(column, edge, rng.i64(0..=most)).unwrap());
            graph
                .nodes()
                .for_each(|node| graph.set_value(column, node, rng.i64(0..=on_nodes)).unwrap());
            (column, rng.i128(-1..=Sum::from(most) * 3))
        };
        let limits = (0..resources).map(limit).collect();
        Self { goal: NodeId::new(rng.usize(..graph.node_count())), graph, closed, limits }
    }

    /// Across a square grid on which the cheap edges are the thirsty ones.
    fn grid(side: usize, resources: usize, rng: &mut Rng) -> Self {
        let mut graph = town(rng, side);
        let limit = |which: usize| {
            let column = graph.add_attribute(&which.to_string());
            for edge in graph.edge_ids() {
                let amount = 100 - graph.weight(edge) + rng.u64(..40);
                graph.set_value(column, edge, amount as Value).unwrap();
            }
            (column, 130 * side as Sum)
        };
        let limits = (0..resources).map(limit).collect();
        Self { graph, closed: Vec::new(), goal: NodeId::new(side * side - 1), limits }
    }

    fn resources(&self) -> Vec<Resource<'_>> {
        let resource =
            |&(column, limit)| Resource { values: self.graph.known_values(column), limit };
        self.limits.iter().map(resource).collect()
    }

    fn solve(&self, recorder: &mut Recorder, memory: usize) -> Ending {
        let resources = self.resources();
        let closed: Bits = self.closed.iter().copied().collect();
        let network = Network { graph: &self.graph, closed: &closed, required: &[] };
        let (start, goal) = (NodeId::FIRST, self.goal);
        let mut problem = LimitedRoute { network, start, goal, resources: &resources };
        let ending = solve_within(&mut problem, &resources, recorder, memory);
        for (edges, cost) in &recorder.offers {
            assert_eq!(self.cost_of(edges), Some(*cost), "{self:?}");
        }
        ending
    }

    /// What `edges` cost, if they are a simple path to the goal within the limits.
    fn cost_of(&self, edges: &[EdgeId]) -> Option<Cost> {
        let mut nodes = vec![NodeId::FIRST];
        for &edge in edges {
            let (_, head) = self.graph.arcs(edge).find(|arc| nodes.last() == Some(&arc.0))?;
            if nodes.contains(&head) || self.closed.contains(&edge.index()) {
                return None;
            }
            nodes.push(head);
        }
        let fits = |it: &Resource| it.values.sum(nodes.clone(), edges.to_vec()) <= it.limit;
        (nodes.last() == Some(&self.goal) && self.resources().iter().all(fits))
            .then(|| edges.iter().map(|&edge| Cost::from(self.graph.weight(edge))).sum())
    }

    /// The least cost, found by trying every simple path.
    fn optimum(&self) -> Option<Cost> {
        let (mut costs, mut open) = (Vec::new(), vec![(vec![NodeId::FIRST], Vec::new())]);
        while let Some((nodes, edges)) = open.pop() {
            costs.extend(self.cost_of(&edges));
            for (edge, head) in self.graph.out_edges(nodes[nodes.len() - 1]) {
                if !nodes.contains(&head) {
                    open.push(([&nodes[..], &[head]].concat(), [&edges[..], &[edge]].concat()));
                }
            }
        }
        costs.into_iter().min()
    }
}

#[test]
fn the_route_is_the_cheapest_of_all_paths_within_the_limits() {
    let mut labelled = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let case = Case::random(rng);
        let optimum = case.optimum();
        let cutoff = optimum.filter(|_| rng.bool()).map_or(Cost::MAX, |cost| cost + rng.u128(..2));
        let mut recorder = Recorder::below(cutoff);
        assert_eq!(case.solve(&mut recorder, LABEL_BYTES), Ending::Exhausted);
        assert_eq!(recorder.best(), optimum.filter(|&cost| cost < cutoff), "seed {seed}");
        assert!(optimum.is_none_or(|cost| recorder.bound <= cost), "seed {seed}");
        labelled += usize::from(recorder.nodes > 0);
    }
    assert!(labelled > 200, "only {labelled} cases needed labels");
}

#[test]
fn a_search_that_is_cut_short_has_a_plan_and_a_true_bound() {
    let case = Case::grid(30, 1, &mut Rng::with_seed(1));
    let mut whole = Recorder::default();
    assert_eq!(case.solve(&mut whole, LABEL_BYTES), Ending::Exhausted);

    let mut cramped = Recorder::default();
    assert_eq!(case.solve(&mut cramped, 2000), Ending::Declined);
    let (optimum, best) = (whole.best().unwrap(), cramped.best().unwrap());
    assert!((optimum * 99 / 100..=optimum).contains(&cramped.bound) && best >= optimum);

    for patience in 0..8 {
        let mut hurried = Recorder { patience, ..Recorder::default() };
        assert_eq!(case.solve(&mut hurried, LABEL_BYTES), Ending::Stopped);
        assert!(hurried.bound <= optimum);
    }
}

#[test]
fn the_multipliers_leave_few_labels_to_extend() {
    for (side, resources, most) in [(100, 1, 20), (30, 3, 200)] {
        let mut recorder = Recorder::default();
        let case = Case::grid(side, resources, &mut Rng::with_seed(2));
        assert_eq!(case.solve(&mut recorder, LABEL_BYTES), Ending::Exhausted);
        assert!(recorder.best().is_some() && recorder.nodes <= most, "{}", recorder.nodes);
    }
}
