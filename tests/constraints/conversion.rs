//! Conversion to and from petgraph.

use petgraph::graph::{DiGraph, UnGraph};
use unprune::{Error, Graph};

#[test]
fn a_round_trip_keeps_names_weights_loops_twins_and_edits() -> Result<(), Error> {
    let mut graph = Graph::from_edges([("a", "b", 1), ("a", "b", u64::MAX), ("b", "b", 0)])?;
    let added = graph.add_node("c")?;
    graph.add_node("isolated")?;
    graph.add_edge(added, graph.node("a")?, 7)?;
    let copy = Graph::from_petgraph(&graph.to_petgraph(), |_, name| name.clone(), |&it| it)?;
    assert!(copy.edges().eq(graph.edges()));
    assert!(copy.nodes().map(|it| copy.name(it)).eq(["a", "b", "c", "isolated"]));
    Ok(())
}

#[test]
fn an_undirected_edge_becomes_one_each_way() -> Result<(), Error> {
    let streets = UnGraph::<(), u64>::from_edges([(0, 1, 4)]);
    let graph = Graph::from_petgraph(&streets, |it, ()| it.index().to_string(), |&it| it)?;
    let edges = graph.edges().map(|edge| (edge.tail.index(), edge.head.index(), edge.weight));
    assert!(edges.eq([(0, 1, 4), (1, 0, 4)]));
    Ok(())
}

#[test]
fn two_nodes_with_one_name_are_refused() {
    let twins = DiGraph::<(), ()>::from_edges([(0, 1)]);
    let graph = Graph::from_petgraph(&twins, |_, ()| "same".into(), |()| 1);
    assert_eq!(graph.err(), Some(Error::DuplicateName("same".into())));
}

#[test]
fn two_way_edges_keep_their_indices_to_and_from_an_undirected_graph() -> Result<(), Error> {
    let lines = UnGraph::<(), u64>::from_edges([(0, 1, 4), (1, 1, 2), (2, 1, 3)]);
    let graph = Graph::from_undirected_petgraph(&lines, |it, ()| it.index().to_string(), |&it| it)?;
    let edges = graph.edges().map(|it| (it.tail.index(), it.head.index(), it.is_two_way));
    assert!(edges.eq([(0, 1, true), (1, 1, true), (2, 1, true)]));
    let copy = graph.to_undirected_petgraph();
    let again = Graph::from_undirected_petgraph(&copy, |_, name| name.clone(), |&it| it)?;
    assert!(again.edges().eq(graph.edges()));

    let directed = graph.to_petgraph();
    let arcs =
        directed.raw_edges().iter().map(|it| (it.source().index(), it.target().index(), it.weight));
    assert!(arcs.eq([(0, 1, 4), (1, 1, 2), (2, 1, 3), (1, 0, 4), (1, 2, 3)]));
    Ok(())
}
