//! What a command comes to, before it is put in words or in JSON.

use std::path::PathBuf;

use unprune::oracle::Disagreement;
use unprune::{
    Bounds, Constraint, Cost, Count, Domains, EdgeId, Event, Item, NodeId, Outcome, Presence,
    Stats, Store, Weight,
};

use super::blame::Blame;
use crate::language::forms::Form;

/// The replies that carry no data are read from the store when they are shown.
pub enum Reply {
    Done(Done),
    Constraints,
    Changes,
    Stats,
    /// The question has no answer while the constraints conflict.
    Inconsistent,
    /// What is in, and what is out.
    Bounds([Items; 2]),
    Reached(NodeId, Bounds<NodeId>),
    Cuts(NodeId, NodeId, Bounds<NodeId>),
    Bridges(NodeId, NodeId, Bounds<EdgeId>),
    /// From `solve`, which has no bound worth showing.
    Solved(Outcome),
    Optimised(Outcome),
    Counted(Count),
    Checked(Result<(), Disagreement>),
    Why(Item, Presence, Blame),
    Conflict(Blame),
    Relaxation(Blame),
    Wrote(PathBuf),
    Help(Vec<&'static Form>),
    Quit,
}

/// What a command did to the store or to the open batch.
pub enum Done {
    Posted(Constraint),
    Retracted(Vec<String>),
    AddedNode(NodeId),
    AddedEdge(EdgeId, Weight),
    Weighed(EdgeId, Weight),
    Undone,
    Redone,
    Begun,
    Committed,
    RolledBack,
}

/// Some nodes and edges.
#[derive(Default)]
pub struct Items {
    pub nodes: Vec<NodeId>,
    pub edges: Vec<EdgeId>,
}

pub fn decided(domains: &Domains) -> [Items; 2] {
    [Presence::In, Presence::Out].map(|presence| Items {
        nodes: domains.nodes(presence).collect(),
        edges: domains.edges(presence).collect(),
    })
}

/// What no solution costs less than, unless there is none.
pub fn lower_bound(outcome: &Outcome) -> Option<Cost> {
    outcome.bound().map(|bound| bound.try_into().unwrap_or(0))
}

/// What the last step did, under the names that both text and JSON use.
pub fn changes(events: &[Event]) -> [(&'static str, Items); 3] {
    let [mut forced, mut excluded, mut reopened] = <[Items; 3]>::default();
    for &event in events {
        let (items, item) = match event {
            Event::Included(item) => (&mut forced, item),
            Event::Excluded(item) => (&mut excluded, item),
            Event::Reopened(item) => (&mut reopened, item),
            _ => continue,
        };
        match item {
            Item::Node(node) => items.nodes.push(node),
            Item::Edge(edge) => items.edges.push(edge),
        }
    }
    [("forced", forced), ("excluded", excluded), ("reopened", reopened)]
}

/// The store's counters, under their names in JSON.
pub fn counters(store: &Store) -> [(&'static str, u64); 7] {
    let stats: Stats = store.stats();
    [
        ("propagator_runs", stats.propagator_runs),
        ("nodes_visited", stats.nodes_visited),
        ("repairs", stats.repairs),
        ("rebuilds", stats.rebuilds),
        ("facts_told", stats.facts_told),
        ("facts_withdrawn", stats.facts_withdrawn),
        ("facts_rederived", stats.facts_rederived),
    ]
}
