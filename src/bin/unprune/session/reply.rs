//! What a command comes to, before it is put in words or in JSON.

use std::path::PathBuf;

use unprune::oracle::Disagreement;
use unprune::{
    Backbone, Bounds, Column, Constraint, Cost, Count, Domains, EdgeId, Event, Item, NodeId,
    Obstacle, Outcome, Presence, Ranking, Solution, Stats, Store, Sum, TripOutcome, Value, Verdict,
    Weight,
};

use super::blame::Blame;
use crate::language::Aim;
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
    Found(Finding),
    Counted(Count),
    Ranked(Ranking),
    Always(Backbone),
    Checked(Result<(), Disagreement>),
    Why(Item, Presence, Blame),
    Conflict(Blame, Option<Obstacle>),
    Relaxation(Blame),
    Wrote(PathBuf),
    Help(Vec<&'static Form>),
    Quit,
}

/// What a search for a solution or for a trip came to.
pub struct Finding {
    pub is_trip: bool,
    pub verdict: Verdict,
    pub search_nodes: u64,
    /// Its cost, and its nodes and edges; those of a route in travel order.
    pub found: Option<(Cost, Items)>,
    /// What `value` and `bound` are about, unless that is the cost.
    pub aim: Option<Aim>,
    pub value: Option<Sum>,
    pub bound: Option<Sum>,
    /// Why nothing can be found.
    pub obstacle: Option<Obstacle>,
    pub blame: Option<Blame>,
}

impl Finding {
    fn new(verdict: Verdict, search_nodes: u64, bound: Option<Sum>) -> Self {
        let (found, aim, value, obstacle, blame) = Default::default();
        Self { is_trip: false, verdict, search_nodes, found, aim, value, bound, obstacle, blame }
    }

    pub fn of_solution(outcome: &Outcome) -> Self {
        let found = outcome.solution().map(|it| (it.cost(), Items::of_solution(it)));
        Self { found, ..Self::new(outcome.verdict(), outcome.search_nodes(), outcome.bound()) }
    }

    pub fn of_trip(outcome: &TripOutcome) -> Self {
        Self {
            is_trip: true,
            found: outcome.trip().map(|it| {
                (it.cost(), Items { nodes: it.nodes().into(), edges: it.edges().into() })
            }),
            obstacle: outcome.obstacle().cloned(),
            ..Self::new(outcome.verdict(), outcome.search_nodes(), outcome.bound())
        }
    }

    /// The column that `value` and `bound` are sums of.
    pub fn column(&self) -> Column {
        self.aim.map_or(Column::Weight, |aim| aim.column)
    }
}

/// What a command did to the store or to the open batch.
pub enum Done {
    Posted(Constraint),
    Retracted(Vec<String>),
    AddedNode(NodeId),
    AddedEdge(EdgeId, Weight),
    Weighed(EdgeId, Weight),
    Set { column: Column, item: Item, value: Value, is_new: bool },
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

impl Items {
    pub fn of_solution(solution: &Solution) -> Self {
        Self { nodes: solution.nodes().into(), edges: solution.edges().into() }
    }

    pub fn of(list: &[Item]) -> Self {
        let mut items = Self::default();
        list.iter().for_each(|&item| items.push(item));
        items
    }

    fn push(&mut self, item: Item) {
        match item {
            Item::Node(node) => self.nodes.push(node),
            Item::Edge(edge) => self.edges.push(edge),
        }
    }
}

pub fn decided(domains: &Domains) -> [Items; 2] {
    [Presence::In, Presence::Out].map(|presence| Items {
        nodes: domains.nodes(presence).collect(),
        edges: domains.edges(presence).collect(),
    })
}

/// What the last step did, under the names that both text and JSON use.
pub fn changes(events: &[Event]) -> [(&'static str, Items); 3] {
    let [mut forced, mut excluded, mut reopened] = <[Items; 3]>::default();
    for &event in events {
        match event {
            Event::Included(item) => forced.push(item),
            Event::Excluded(item) => excluded.push(item),
            Event::Reopened(item) => reopened.push(item),
            _ => {}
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
