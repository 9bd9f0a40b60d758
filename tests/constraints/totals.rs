//! Totals over any column: their laws, and random histories beside routes.

use fastrand::Rng;
use unprune::harness::{Assignment, Failure};
use unprune::{
    Batch, Column, Comparison, Constraint, Error, Graph, Item, Presence, Store, Sum, Value, oracle,
};

use crate::support::{edge, graph, grid, harness, is_route, node, setting, two_way_grid};

const COMPARISONS: [Comparison; 6] = [
    Comparison::AtMost,
    Comparison::Less,
    Comparison::AtLeast,
    Comparison::Greater,
    Comparison::Equal,
    Comparison::NotEqual,
];

fn items(graph: &Graph) -> Vec<Item> {
    graph.nodes().map(Item::Node).chain(graph.edges().map(|edge| edge.id.into())).collect()
}

/// The graph with a column `toll`, whose values for the nodes and then the edges are `values`.
fn with_tolls(mut graph: Graph, values: impl IntoIterator<Item = Value>) -> (Graph, Column) {
    let toll = graph.add_attribute("toll");
    for (item, value) in items(&graph).into_iter().zip(values) {
        graph.set_value(toll, item, value).unwrap();
    }
    (graph, toll)
}

fn small() -> Graph {
    graph(4, &[(0, 1), (1, 2), (0, 3), (3, 2), (1, 3), (2, 0)])
}

fn compares(it: &Assignment, column: Column, comparison: Comparison, value: Sum) -> bool {
    let sum = it.graph().values(column).unwrap().sum(it.nodes(), it.edges().map(|edge| edge.id));
    match comparison {
        Comparison::AtMost => sum <= value,
        Comparison::Less => sum < value,
        Comparison::AtLeast => sum >= value,
        Comparison::Greater => sum > value,
        Comparison::Equal => sum == value,
        Comparison::NotEqual => sum != value,
    }
}

#[test]
fn every_comparison_on_every_column_obeys_the_laws() -> Result<(), Failure> {
    let (graph, toll) = with_tolls(small(), [2, -3, 0, 1, 4, -1, 0, 2, -2, 3]);
    for column in [Column::Weight, Column::Nodes, Column::Edges, toll] {
        for comparison in COMPARISONS {
            let holds = |it: &Assignment| compares(it, column, comparison, 2);
            harness(graph.clone())
                .check(|_| Ok((Constraint::total(column, comparison, 2), holds)))?;
        }
    }
    Ok(())
}

#[test]
fn an_upper_limit_beside_a_route_obeys_the_laws_whatever_the_signs() -> Result<(), Failure> {
    let (start, goal) = (node(0), node(2));
    for values in [[2, 3, 0, 1, 1, 1, 0, 2, 2, 0], [2, -3, 0, 1, 4, -1, 5, 2, -2, 3]] {
        let (graph, toll) = with_tolls(small(), values);
        for (ends, limit) in
            [Some((start, goal)), None].into_iter().flat_map(|it| [(it, 5), (it, 7)])
        {
            harness(graph.clone()).check(|store| {
                store.post(
                    ends.map_or(Constraint::cycle(start), |_| Constraint::path(start, goal)),
                )?;
                let holds = move |it: &Assignment| {
                    is_route(it, start, ends) && compares(it, toll, Comparison::AtMost, limit)
                };
                Ok((Constraint::total(toll, Comparison::AtMost, limit), holds))
            })?;
        }
    }
    Ok(())
}

#[test]
fn a_detour_comes_back_when_a_value_turns_negative() -> Result<(), Error> {
    let (graph, toll) = with_tolls(small(), [0, 0, 0, 3, 1, 1, 2, 2, 3, 0]);
    let mut store = Store::new(graph);
    store.post(Constraint::path(node(0), node(2)))?;
    store.post(Constraint::total(toll, Comparison::AtMost, 6))?;
    assert_eq!(store.node(node(3))?, Presence::Out);
    store.set_value("toll", edge(3), -1)?;
    assert_eq!(store.node(node(3))?, Presence::Open);
    store.undo()?;
    assert_eq!(
        (store.node(node(3))?, store.graph().values(toll)?.edge(edge(3))),
        (Presence::Out, 2)
    );
    Ok(())
}

#[test]
fn sums_of_extreme_values_do_not_overflow() -> Result<(), Error> {
    for (value, comparison) in [(Value::MAX, Comparison::AtLeast), (Value::MIN, Comparison::AtMost)]
    {
        let (graph, toll) = with_tolls(small(), [value; 10]);
        let mut store = Store::new(graph);
        store.post(Constraint::total(toll, comparison, 10 * Sum::from(value)))?;
        assert_eq!(store.domains()?.edges(Presence::In).count(), 6);
        store.undo()?;
        store.post(Constraint::path(node(0), node(2)))?;
        for (comparison, limit) in
            COMPARISONS.into_iter().flat_map(|it| [(it, Sum::MIN), (it, Sum::MAX)])
        {
            let mut store = store.clone();
            store.post(Constraint::total(toll, comparison, limit))?;
            assert_eq!(oracle::check(&store), Ok(()));
        }
    }
    Ok(())
}

#[test]
fn a_refused_edit_or_total_leaves_the_store_as_it_was() {
    let (mut store, (_, foreign)) = (Store::new(small()), with_tolls(small(), []));
    assert_eq!(store.set_value("toll", edge(6), 1), Err(Error::UnknownEdge(edge(6))));
    assert_eq!(store.set_value("nodes", node(0), 1), Err(Error::NotAnAttribute("nodes")));
    let refused = store.post(Constraint::total(foreign, Comparison::AtMost, 1));
    assert!(matches!(refused, Err(Error::UnknownAttribute(_))));
    assert_eq!(store.undo(), Err(Error::NothingToUndo));
    assert_eq!(
        store.graph().column("toll").unwrap_err().to_string(),
        r#"unknown column "toll"; the columns are "weight", "nodes", "edges""#
    );
}

#[test]
fn explanations_name_the_route_the_lowest_limit_and_the_closure() -> Result<(), Error> {
    let (graph, toll) = with_tolls(small(), [0, 0, 0, 0, 1, 1, 2, 2, 1, 0]);
    let mut store = Store::new(graph);
    let path = store.post(Constraint::path(node(0), node(2)))?;
    store.post(Constraint::total(toll, Comparison::AtMost, 9))?;
    let limit = store.post(Constraint::total(toll, Comparison::AtMost, 3))?;
    assert_eq!(store.explain().why(node(3))?.constraints, [path, limit]);
    let closure = store.post(Constraint::forbid_edge(edge(1)))?;
    assert_eq!(store.explain().conflict()?.constraints, [path, limit, closure]);
    assert_eq!(store.explain().relax()?.constraints, [closure]);
    Ok(())
}

fn change(
    store: &Store,
    batch: &mut Batch,
    side: usize,
    lowest: Value,
    rng: &mut Rng,
) -> Result<(), Error> {
    let graph = batch.graph().clone();
    let live: Vec<_> = store.constraints().map(|(handle, _)| handle).collect();
    let [one, other] = [(); 2].map(|()| node(rng.usize(..graph.node_count())));
    let open =
        store.domains().ok().and_then(|it| rng.choose_multiple(it.edges(Presence::Open), 1).pop());
    let road = open.filter(|_| rng.u8(..4) > 0).unwrap_or(edge(rng.usize(..graph.edge_count())));
    let column = rng.choice(Vec::from_iter(graph.columns())).unwrap();
    let limit = rng.i128(side as Sum..5 * side as Sum);
    let constraint = match rng.u8(..if store.is_consistent() { 24 } else { 60 }) {
        0..5 => Constraint::forbid_edge(road),
        5 => Constraint::forbid_node(one),
        6 => Constraint::require_edge(road),
        7 => Constraint::require_node(graph.edge(road)?.head),
        8..11 => Constraint::total(column, Comparison::AtMost, limit),
        11 => Constraint::total(column, rng.choice(COMPARISONS).unwrap(), limit / 2),
        12 => return batch.set_weight(road, rng.u64(..6)),
        13 => return batch.set_value("toll", road, rng.i64(lowest..6)).map(drop),
        14 => return batch.set_value("toll", one, rng.i64(lowest..3)).map(drop),
        15 if rng.bool() => {
            return batch.add_node(&format!("new {}", graph.node_count())).map(drop);
        }
        15 if rng.bool() => return batch.add_link(one, other, rng.u64(..9)).map(drop),
        15 => return batch.add_edge(one, other, rng.u64(..9)).map(drop),
        16..19 => {
            _ = batch.find("route").and_then(|route| batch.retract(route));
            let routes = [
                Constraint::path(one, node(0)),
                Constraint::path(node(side * side - 1), other),
                Constraint::path(node(side * side - 1), node(0)),
                Constraint::cycle(one),
            ];
            rng.choice(routes).unwrap().with_label("route")
        }
        roll => {
            // Retracting one twice in a batch is an error that changes nothing.
            let handle = if roll < 40 { rng.choice(&live) } else { live.last() };
            _ = handle.map(|&handle| batch.retract(handle));
            return Ok(());
        }
    };
    batch.post(constraint).map(drop)
}

#[test]
fn totals_beside_moving_routes_agree_with_the_oracle() -> Result<(), Error> {
    let (mut steps, mut consistent) = (0, 0);
    for round in 0..20 * setting("UNPRUNE_ROUNDS", 20) {
        let seed = (setting("UNPRUNE_SEED", 0) << 32) + round;
        let (mut rng, side, lowest) =
            (Rng::with_seed(seed as u64), 2 + round % 5, if round % 3 == 0 { -2 } else { 0 });
        let tolls: Vec<_> = (0..5 * side * side)
            .map(|at| rng.i64(0..if at < side * side { 2 } else { 4 }))
            .collect();
        let streets = if round % 2 == 0 { grid(side) } else { two_way_grid(side) };
        let mut store = Store::new(with_tolls(streets, tolls).0);
        store.post(Constraint::path(node(side * side - 1), node(0)).with_label("route"))?;
        for step in 0..60 {
            let (before, mut batch) = (store.clone(), store.begin());
            for _ in 0..if rng.u8(..4) == 0 { 4 } else { 1 } {
                change(&store, &mut batch, side, lowest, &mut rng)?;
            }
            store.commit(batch)?;
            assert_eq!(
                oracle::check(&store),
                Ok(()),
                "seed {seed}, step {step}:\n{before:?}\n{store:?}"
            );
            (steps, consistent) = (steps + 1, consistent + usize::from(store.is_consistent()));
        }
    }
    assert!(2 * consistent > steps, "{consistent} of {steps}");
    Ok(())
}
