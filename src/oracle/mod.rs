//! A second opinion: pruning recomputed from the definitions.
//!
//! The oracle applies each pruning rule to the whole graph, again and again until nothing changes.
//! It keeps no state, and these rules share no algorithm with the engine, so it is slow and easy to
//! believe. Regions and tables have rules too, which must find nothing more to prune. For other
//! constraints on variables, and for your own propagators, [`check`] has only the engine's own run
//! from nothing to compare with.
//!
//! ```
//! use unprune::{Constraint, Graph, Presence, Store, oracle};
//!
//! let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?;
//! let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
//! let mut store = Store::new(graph);
//! store.post(Constraint::reach(a, c))?;
//! assert_eq!(oracle::recompute(&store).unwrap().node(b), Presence::In);
//! assert_eq!(oracle::check(&store), Ok(()));
//! # Ok::<(), unprune::Error>(())
//! ```

mod connectivity;
mod disjoint;
mod pruning;
mod rules;
mod totals;
mod variables;
mod walks;

pub use pruning::Pruning;

use crate::graph::Graph;
use crate::kernel::{Domains, Draft, GraphBounds, Presence};
use crate::store::Store;

/// How a store differs from a recomputation. It shows a fault in a propagator or in the library.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Disagreement(String);

/// What follows from the store's built-in constraints on the graph alone, or `None` if they
/// conflict. Constraints on other variables, and users' own, are left out.
pub fn recompute(store: &Store) -> Option<Pruning> {
    let constraints: Vec<_> = store.constraints().map(|(_, constraint)| constraint).collect();
    rules::fixpoint(store.graph(), &constraints).ok()
}

/// Holds a store to two recomputations.
///
/// Its domains have to equal those that all its propagators reach when run from nothing. Its graph
/// has to be pruned exactly as [`recompute`] says, or at least as far if that leaves constraints out.
pub fn check(store: &Store) -> Result<(), Disagreement> {
    check_against_definitions(store)?;
    variables::check(store)?;
    check_against_fresh_run(store)
}

fn check_against_definitions(store: &Store) -> Result<(), Disagreement> {
    let is_complete = store.constraints().all(|(_, constraint)| rules::knows(constraint));
    let source = "by the definitions";
    match (store.domains().ok(), recompute(store)) {
        (Some(domains), Some(expected)) => {
            let relax = |got, expected| {
                if !is_complete && expected == Presence::Open { got } else { expected }
            };
            let nodes =
                store.graph().nodes().map(|node| relax(domains.node(node), expected.node(node)));
            let edges =
                store.graph().edge_ids().map(|edge| relax(domains.edge(edge), expected.edge(edge)));
            compare_graphs(domains, nodes, edges, source)
        }
        (None, Some(_)) if !is_complete => Ok(()),
        (got, expected) => compare_consistency(got.is_some(), expected.is_some(), source),
    }
}

fn check_against_fresh_run(store: &Store) -> Result<(), Disagreement> {
    let source = "when propagated from nothing";
    let fresh = Draft::from_nothing(store.version(), GraphBounds::default()).settle();
    let (fresh, _) = fresh.map_err(|error| Disagreement(format!("{source}: {error}")))?;
    compare_consistency(store.is_consistent(), fresh.is_consistent(), source)?;
    let (Ok(domains), fresh) = (store.domains(), fresh.domains()) else { return Ok(()) };
    let graph = store.graph();
    compare_graphs(
        domains,
        graph.nodes().map(|node| fresh.node(node)),
        graph.edge_ids().map(|edge| fresh.edge(edge)),
        source,
    )?;
    if let Some((got, expected)) =
        domains.ints().zip(fresh.ints()).find(|(got, expected)| got != expected)
    {
        return Err(Disagreement(format!(
            "{:?} is {:?}, but {:?} {source}",
            got.0, got.1, expected.1
        )));
    }
    if let Some((got, expected)) =
        domains.sets().zip(fresh.sets()).find(|(got, expected)| got != expected)
    {
        return Err(Disagreement(format!(
            "{:?} is {:?}, but {:?} {source}",
            got.0, got.1, expected.1
        )));
    }
    Ok(())
}

fn compare_consistency(got: bool, expected: bool, source: &str) -> Result<(), Disagreement> {
    let word = |consistent| if consistent { "consistent" } else { "inconsistent" };
    if got == expected {
        Ok(())
    } else {
        Err(Disagreement(format!("the store is {}, but {} {source}", word(got), word(expected))))
    }
}

fn compare_graphs(
    domains: &Domains,
    nodes: impl Iterator<Item = Presence>,
    edges: impl Iterator<Item = Presence>,
    source: &str,
) -> Result<(), Disagreement> {
    let graph: &Graph = domains.graph();
    let differ = |what: String, got, expected| {
        Err(Disagreement(format!("{what} is {got:?}, but {expected:?} {source}")))
    };
    if let Some((node, expected)) =
        graph.nodes().zip(nodes).find(|&(node, expected)| domains.node(node) != expected)
    {
        return differ(format!("node {:?}", graph.name(node)), domains.node(node), expected);
    }
    if let Some((edge, expected)) =
        graph.edges().zip(edges).find(|&(edge, expected)| domains.edge(edge.id) != expected)
    {
        let what = format!(
            "edge @{} from {:?} to {:?}",
            edge.id.index() + 1,
            graph.name(edge.tail),
            graph.name(edge.head)
        );
        return differ(what, domains.edge(edge.id), expected);
    }
    Ok(())
}
