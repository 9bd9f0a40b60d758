//! What the set constraints, the graph's variables and Reachability's sets prune.

use unprune::{Constraint, Error, Graph, Presence, Store};

use crate::support::{bounds, edge, graph, node, shown, values};

#[test]
fn sizes_flow_through_subset_and_union() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (a, b, both) = (store.set_var(0..6)?, store.set_var(0..6)?, store.set_var(0..6)?);
    store.post(Constraint::union(a, b, both))?;
    store.post(Constraint::cardinality(a, 2..=2))?;
    store.post(Constraint::cardinality(b, 0..=1))?;
    let size = store.size_var(both)?;
    assert_eq!(bounds(&store, [size]), [(2, 3)]);
    store.post(Constraint::contains(a, 0))?;
    store.post(Constraint::contains(a, 4))?;
    assert_eq!(shown(&store, a), "{0, 4}..{0, 4}");
    Ok(())
}

#[test]
fn select_decides_its_boolean_and_keeps_what_both_sets_share() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (a, b, chosen) = (store.set_var([0, 1])?, store.set_var([1, 2])?, store.set_var(0..4)?);
    let choice = store.bool_var()?;
    store.post(Constraint::select(choice, a, b, chosen))?;
    store.post(Constraint::contains(a, 1))?;
    store.post(Constraint::contains(b, 1))?;
    assert_eq!(shown(&store, chosen), "{1}..{0, 1, 2}");
    store.post(Constraint::contains(chosen, 2))?;
    assert_eq!((values(&store, choice), shown(&store, b)), (vec![0], "{1, 2}..{1, 2}".into()));
    Ok(())
}

#[test]
fn an_element_that_the_graph_gains_becomes_possible() -> Result<(), Error> {
    let mut store = Store::new(graph(2, &[(0, 1)]));
    let (chosen, next) = (store.set_var(0..4)?, store.successors_var(node(0))?);
    store.post(Constraint::subset(chosen, next))?;
    assert_eq!(shown(&store, chosen), "{}..{1}");
    let added = store.add_node("added")?;
    store.add_edge(node(0), added, 1)?;
    assert_eq!(shown(&store, chosen), "{}..{1, 2}");
    Ok(())
}

#[test]
fn asking_again_gives_the_same_variable_and_is_no_step() -> Result<(), Error> {
    let mut store = Store::new(graph(2, &[(0, 1)]));
    let unreach = store.post(Constraint::unreach(node(0), node(1)))?;
    let reached = store.reached_var(node(0))?;
    store.retract(unreach)?;
    assert_eq!(
        (store.reached_var(node(0))?, shown(&store, reached)),
        (reached, "{}..{0, 1}".into())
    );
    store.undo()?;
    assert_eq!(shown(&store, reached), "{}..{0}");
    assert_eq!(store.node_var(node(2)), Err(Error::UnknownNode(node(2))));
    assert_eq!(store.in_degree_var(node(2)), Err(Error::UnknownNode(node(2))));
    assert_eq!(store.bridges_var(node(0), node(2)), Err(Error::UnknownNode(node(2))));
    assert_eq!(store.edge_var(edge(1)), Err(Error::UnknownEdge(edge(1))));
    Ok(())
}

#[test]
fn total_weight_prunes_both_ways_and_follows_edits() -> Result<(), Error> {
    let mut store = Store::new(graph(4, &[(0, 1), (1, 2), (2, 3)]));
    let total = store.total_weight_var()?;
    store.post(Constraint::within(total, 4..=100))?;
    assert_eq!((store.edge(edge(2))?, bounds(&store, [total])), (Presence::In, [(4, 6)]));
    store.set_weight(edge(0), 50)?;
    let heavy = store.add_edge(node(0), node(3), u64::MAX)?;
    assert_eq!((store.edge(edge(2))?, store.edge(heavy)?), (Presence::Open, Presence::Out));
    assert_eq!(bounds(&store, [total]), [(4, 55)]);
    Ok(())
}

#[test]
fn no_cycle_excludes_exactly_the_edges_that_would_close_one() -> Result<(), Error> {
    let mut store = Store::new(graph(4, &[(0, 1), (1, 2), (2, 3), (3, 0), (0, 3), (2, 2)]));
    store.post(Constraint::acyclic())?;
    store.post(Constraint::require_edge(edge(0)))?;
    store.post(Constraint::require_edge(edge(2)))?;
    let middle = store.post(Constraint::require_edge(edge(1)))?;
    assert!(store.domains()?.edges(Presence::Out).eq([edge(3), edge(5)]));
    store.retract(middle)?;
    assert!(store.domains()?.edges(Presence::Out).eq([edge(5)]));
    Ok(())
}

#[test]
fn what_must_be_reached_cannot_lead_to_what_must_not() -> Result<(), Error> {
    // 0 reaches 1 but not 4, and 5 reaches 4. Both pairs are joined in two ways.
    let edges = [(0, 1), (0, 1), (1, 4), (1, 2), (2, 4), (0, 5), (5, 4), (5, 4)];
    let mut store = Store::new(graph(6, &edges));
    let (first, second) = (store.reached_var(node(0))?, store.reached_var(node(1))?);
    let demand = store.post(Constraint::contains(first, 1))?;
    store.post(Constraint::lacks(first, 4))?;
    store.post(Constraint::reach(node(5), node(4)))?;
    assert!(store.domains()?.edges(Presence::Out).eq([edge(2), edge(5)]));
    assert_eq!([shown(&store, first), shown(&store, second)], ["{0, 1}..{0, 1, 2}", "{1}..{1, 2}"]);
    store.retract(demand)?;
    assert_eq!(shown(&store, second), "{}..{1, 2, 4}");
    Ok(())
}

#[test]
fn cut_nodes_and_bridges_lie_between_those_of_max_and_min() -> Result<(), Error> {
    // One edge, then a diamond; 5 is a dead end.
    let mut store = Store::new(graph(6, &[(0, 1), (1, 2), (1, 3), (2, 4), (3, 4), (1, 5)]));
    let (from, to) = (node(0), node(4));
    let (cuts, bridges) = (store.cut_nodes_var(from, to)?, store.bridges_var(from, to)?);
    let both = |store: &Store| {
        let domains = store.domains().unwrap();
        let (nodes, edges) = (store.cut_nodes(from, to).unwrap(), store.bridges(from, to).unwrap());
        assert!(domains.set(cuts).unwrap().may().eq(nodes.may.into_iter().map(u32::from)));
        assert!(domains.set(bridges).unwrap().must().eq(edges.must.into_iter().map(u32::from)));
        [shown(store, cuts), shown(store, bridges)]
    };
    let nothing_known = ["{}..{0, 1, 2, 3, 4}", "{}..{0, 1, 2, 3, 4}"];
    assert_eq!(both(&store), nothing_known);

    let member = store.post(Constraint::contains(cuts, 1))?;
    assert_eq!(both(&store), ["{0, 1, 4}..{0, 1, 2, 3, 4}", "{0}..{0, 1, 2, 3, 4}"]);
    assert!(store.reached(node(1))?.must.contains(&to) && store.reached(from)?.must.contains(&to));
    store.post(Constraint::require_edge(edge(1)))?;
    store.post(Constraint::require_edge(edge(3)))?;
    assert_eq!(both(&store), ["{0, 1, 4}..{0, 1, 2, 4}", "{0}..{0, 1, 3}"]);
    store.post(Constraint::require_edge(edge(2)))?;
    store.post(Constraint::require_edge(edge(4)))?;
    assert_eq!(both(&store), ["{0, 1, 4}..{0, 1, 4}", "{0}..{0}"]);

    store.retract(member)?;
    assert_eq!(both(&store), nothing_known);
    store.post(Constraint::forbid_edge(edge(0)))?;
    assert_eq!(both(&store), ["{}..{}", "{}..{}"]);
    Ok(())
}

#[test]
fn via_shows_in_the_cut_nodes_whichever_comes_first() -> Result<(), Error> {
    let mut store = Store::new(graph(3, &[(0, 1), (1, 2), (0, 2), (0, 2)]));
    let via = Constraint::via(node(0), node(1), node(2));
    let older = store.post(via.clone())?;
    let cuts = store.cut_nodes_var(node(0), node(2))?;
    assert_eq!(shown(&store, cuts), "{0, 1, 2}..{0, 1, 2}");
    store.retract(older)?;
    assert_eq!(shown(&store, cuts), "{}..{0, 1, 2}");
    store.post(via)?;
    assert_eq!(shown(&store, cuts), "{0, 1, 2}..{0, 1, 2}");
    Ok(())
}

#[test]
fn search_counts_each_subgraph_once_whatever_the_graph_defines() -> Result<(), Error> {
    let mut store = Store::new(graph(3, &[(0, 1), (1, 2), (0, 2), (2, 0)]));
    let subgraphs = store.search().solutions()?.count();
    let ints = [store.total_weight_var()?, store.out_degree_var(node(0))?];
    let sets = [store.bridges_var(node(0), node(2))?, store.cut_nodes_var(node(0), node(2))?];
    let mut found = 0;
    for solution in store.search().solutions()? {
        let solution = solution?;
        assert!(ints.iter().all(|&it| solution.domains().int(it).unwrap().value().is_some()));
        assert!(sets.iter().all(|&it| solution.domains().set(it).unwrap().is_determined()));
        found += 1;
    }
    assert_eq!(found, subgraphs);
    Ok(())
}
