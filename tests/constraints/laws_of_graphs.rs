//! The harness on every constraint on the graph, and on every variable that the graph defines.

use std::collections::BTreeSet;

use unprune::harness::{Assignment, Failure};
use unprune::{Constraint, Edge, Error, Graph, IntVar, NodeId, SetVar, Store};

use crate::support::{
    arcs, count, edge, graph, harness, is_cut_node, is_route, mixed_graph, node, reached_by,
    reaches,
};

type Outcome = Result<(), Failure>;

const A: NodeId = node(0);
const B: NodeId = node(1);
const C: NodeId = node(2);

/// Between them they have cycles, a self-loop, parallel edges, cut nodes and a dead end, of
/// one-way edges and of two-way ones.
fn graphs() -> [Graph; 5] {
    [
        graph(3, &[(0, 1), (0, 1), (1, 2), (2, 0), (0, 0)]),
        graph(4, &[(0, 1), (1, 2), (0, 3), (3, 2), (1, 3), (2, 1)]),
        graph(4, &[(0, 3), (3, 1), (1, 3), (1, 2), (1, 0)]),
        mixed_graph(4, &[(0, 1), (2, 3)], &[(1, 0), (2, 1), (3, 0), (1, 1)]),
        mixed_graph(4, &[], &[(1, 0), (1, 2), (2, 0), (3, 2), (2, 3)]),
    ]
}

fn rule(constraint: Constraint, definition: impl Fn(&Assignment) -> bool) -> Outcome {
    let check = |graph| harness(graph).check(|_| Ok((constraint.clone(), &definition)));
    graphs().into_iter().try_for_each(check)
}

/// Ties a defined integer to a free one.
fn defined_int(
    variable: impl Fn(&mut Store) -> Result<IntVar, Error>,
    value: impl Fn(&Assignment) -> u64,
) -> Outcome {
    graphs().into_iter().try_for_each(|graph| {
        harness(graph).check(|store| {
            let (free, value) = (store.int_var(-1..=7)?, &value);
            let tie = Constraint::same(variable(store)?, free);
            Ok((tie, move |it: &Assignment| it.int(free) == value(it) as i64))
        })
    })
}

/// Ties a defined set to a free one, which has room for an element that the graph has yet to add.
fn defined_set(
    elements: fn(&Graph) -> usize,
    variable: impl Fn(&mut Store) -> Result<SetVar, Error>,
    value: impl Fn(&Assignment) -> BTreeSet<u32>,
) -> Outcome {
    graphs().into_iter().try_for_each(|graph| {
        harness(graph).check(|store| {
            let (free, value) = (store.set_var(0..=elements(store.graph()) as u32)?, &value);
            let tie = Constraint::same_set(variable(store)?, free);
            Ok((tie, move |it: &Assignment| it.set(free) == value(it)))
        })
    })
}

fn ids(items: impl Iterator<Item: Into<u32>>) -> BTreeSet<u32> {
    items.map(Into::into).collect()
}

fn weight(it: &Assignment) -> u64 {
    it.edges().map(|edge| edge.weight).sum()
}

#[test]
fn require_and_forbid_obey_the_laws() -> Outcome {
    let joins =
        |it: &Assignment, tail, head| count(it, |it| (it.tail, it.head) == (tail, head)) > 0;
    rule(Constraint::require_node(A), |it| it.has_node(A))?;
    rule(Constraint::require_nodes([A, C]), |it| it.has_node(A) && it.has_node(C))?;
    rule(Constraint::require_all(), |it| it.nodes().count() == it.graph().node_count())?;
    rule(Constraint::require_edge(edge(1)), |it| it.has_edge(edge(1)))?;
    rule(Constraint::forbid_node(B), |it| !it.has_node(B))?;
    rule(Constraint::forbid_nodes([A, C]), |it| !it.has_node(A) && !it.has_node(C))?;
    rule(Constraint::forbid_edge(edge(1)), |it| !it.has_edge(edge(1)))?;
    rule(Constraint::forbid_edges_between(A, B), |it| !joins(it, A, B))?;
    rule(Constraint::forbid_link(B, C), |it| !joins(it, B, C) && !joins(it, C, B))
}

#[test]
fn reachability_constraints_obey_the_laws() -> Outcome {
    rule(Constraint::source(A), |it| it.has_node(A))?;
    for (from, to) in [(A, C), (B, B)] {
        rule(Constraint::reach(from, to), |it| reaches(it, from, to))?;
        rule(Constraint::unreach(from, to), |it| !reaches(it, from, to))?;
        rule(Constraint::before(from, to), |it| reaches(it, from, to) && !reaches(it, to, from))?;
    }
    [(A, B, C), (A, A, C), (A, B, A)].into_iter().try_for_each(|(from, through, to)| {
        rule(Constraint::via(from, through, to), |it| is_cut_node(it, from, through, to))
    })
}

#[test]
fn paths_cycles_and_budgets_obey_the_laws() -> Outcome {
    rule(Constraint::path(A, C), |it| is_route(it, A, Some((A, C))))?;
    rule(Constraint::path(A, A), |it| is_route(it, A, Some((A, A))))?;
    rule(Constraint::cycle(A), |it| is_route(it, A, None))?;
    rule(Constraint::cycle(B), |it| is_route(it, B, None))?;
    rule(Constraint::budget(3), |it| weight(it) <= 3)?;
    graphs().into_iter().try_for_each(|graph| {
        harness(graph).check(|store| {
            store.post(Constraint::path(A, C))?;
            let holds = |it: &Assignment| is_route(it, A, Some((A, C))) && weight(it) <= 4;
            Ok((Constraint::budget(4), holds))
        })
    })
}

#[test]
fn connected_graphs_trees_and_cycles_obey_the_laws() -> Outcome {
    let is_connected = |it: &Assignment| {
        let mut joined = BTreeSet::from_iter(it.nodes().next());
        while let Some(edge) =
            it.edges().find(|it| joined.contains(&it.tail) != joined.contains(&it.head))
        {
            joined.extend([edge.tail, edge.head]);
        }
        joined.len() == it.nodes().count()
    };
    rule(Constraint::connected(), is_connected)?;
    rule(Constraint::tree(), |it| {
        is_connected(it) && it.edges().count() == it.nodes().count().max(1) - 1
    })?;
    rule(Constraint::any_cycle(), |it| it.nodes().any(|node| is_route(it, node, None)))
}

#[test]
fn no_cycle_obeys_the_laws() -> Outcome {
    let closes_a_cycle = |it: &Assignment, arc: Edge| {
        reached_by(it, arc.head, |other| other.id != arc.id).contains(&arc.tail.into())
    };
    rule(Constraint::acyclic(), |it| !arcs(it).any(|arc| closes_a_cycle(it, arc)))
}

#[test]
fn an_edge_variable_and_its_ends_obey_the_laws() -> Outcome {
    let [one_way, ..] = graphs();
    let mixed = mixed_graph(3, &[(0, 1)], &[(1, 0), (2, 1), (0, 0)]);
    let places = [[0, 1, 2], [0, 1, 1], [0, 0, 2]];
    for (graph, places) in
        places.into_iter().flat_map(|it| [(one_way.clone(), it), (mixed.clone(), it)])
    {
        harness(graph).check(|store| {
            let ints = [store.int_var(-1..=5)?, store.int_var(0..=3)?, store.int_var(0..=2)?];
            let [edge, tail, head] = places.map(|place| ints[place]);
            Ok((Constraint::edge_ends(edge, tail, head), move |it: &Assignment| {
                let named = [edge, tail, head].map(|variable| it.int(variable) as usize);
                count(it, |it| [it.id.index(), it.tail.index(), it.head.index()] == named) == 1
            }))
        })?;
    }
    Ok(())
}

#[test]
fn the_integers_that_the_graph_defines_obey_the_laws() -> Outcome {
    defined_int(|store| store.node_var(B).map(Into::into), |it| it.has_node(B).into())?;
    defined_int(|store| store.edge_var(edge(2)).map(Into::into), |it| it.has_edge(edge(2)).into())?;
    defined_int(|store| store.out_degree_var(A), |it| count(it, |edge| edge.tail == A))?;
    defined_int(|store| store.in_degree_var(B), |it| count(it, |edge| edge.head == B))?;
    defined_int(Store::total_weight_var, weight)
}

#[test]
fn the_sets_that_the_graph_defines_obey_the_laws() -> Outcome {
    defined_set(Graph::node_count, Store::node_set_var, |it| ids(it.nodes()))?;
    defined_set(Graph::edge_count, Store::edge_set_var, |it| ids(it.edges().map(|edge| edge.id)))?;
    defined_set(
        Graph::node_count,
        |store| store.successors_var(A),
        |it| ids(arcs(it).filter(|edge| edge.tail == A).map(|edge| edge.head)),
    )?;
    defined_set(
        Graph::node_count,
        |store| store.predecessors_var(B),
        |it| ids(arcs(it).filter(|edge| edge.head == B).map(|edge| edge.tail)),
    )
}

#[test]
fn the_sets_of_reachability_obey_the_laws() -> Outcome {
    defined_set(Graph::node_count, |store| store.reached_var(A), |it| reached_by(it, A, |_| true))?;
    for (from, to) in [(A, C), (B, A), (A, A)] {
        defined_set(
            Graph::node_count,
            |store| store.cut_nodes_var(from, to),
            |it| ids(it.nodes().filter(|&node| is_cut_node(it, from, node, to))),
        )?;
        let is_bridge = |it: &Assignment, bridge: Edge| {
            reaches(it, from, to)
                && !reached_by(it, from, |edge| edge.id != bridge.id).contains(&to.into())
        };
        defined_set(
            Graph::edge_count,
            |store| store.bridges_var(from, to),
            |it| ids(it.edges().filter(|&edge| is_bridge(it, edge)).map(|edge| edge.id)),
        )?;
    }
    Ok(())
}
