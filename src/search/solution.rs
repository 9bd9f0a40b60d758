//! One solution of a store.

use std::fmt;
use std::sync::OnceLock;

use super::check::Subgraph;
use super::total_weight;
use crate::error::Error;
use crate::graph::{Cost, EdgeId, NodeId};
use crate::kernel::{BoolVar, Domains, IntVar, SetVar};

/// A graph, and a value for every variable, that meet all the constraints.
#[derive(Clone)]
pub struct Solution {
    /// Every variable is decided in these, but perhaps not the graph.
    domains: Domains,
    /// The same with the graph decided, if that is asked for.
    decided: OnceLock<Box<Domains>>,
    nodes: Vec<NodeId>,
    edges: Vec<EdgeId>,
    cost: Cost,
}

impl Solution {
    /// The solution with these nodes and edges, in `domains` that have no open variable.
    pub(super) fn within(domains: &Domains, nodes: Vec<NodeId>, edges: Vec<EdgeId>) -> Self {
        let cost = total_weight(domains.graph(), edges.iter().copied());
        Self { domains: domains.clone(), decided: OnceLock::new(), nodes, edges, cost }
    }

    /// What its edges weigh together.
    pub fn cost(&self) -> Cost {
        self.cost
    }

    /// Its nodes, each once: in travel order for a path or cycle, and otherwise by index.
    pub fn nodes(&self) -> &[NodeId] {
        &self.nodes
    }

    /// Its edges: in travel order for a path or cycle, and otherwise by index.
    pub fn edges(&self) -> &[EdgeId] {
        &self.edges
    }

    /// The value of an integer variable.
    pub fn int(&self, variable: impl Into<IntVar>) -> Result<i64, Error> {
        Ok(self.domains.int(variable)?.min())
    }

    /// The value of a Boolean variable.
    pub fn is_true(&self, variable: BoolVar) -> Result<bool, Error> {
        Ok(self.int(variable)? == 1)
    }

    /// The elements of a set variable, in order.
    pub fn set(&self, variable: SetVar) -> Result<Vec<u32>, Error> {
        Ok(self.domains.set(variable)?.must().collect())
    }

    /// The solution as domains in which everything is decided.
    pub fn domains(&self) -> &Domains {
        if self.domains.is_graph_determined() {
            return &self.domains;
        }
        self.decided.get_or_init(|| {
            let mut decided = Box::new(self.domains.clone());
            decided.bounds = Subgraph::new(decided.graph(), &self.nodes, &self.edges).bounds();
            decided
        })
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solution")
            .field("cost", &self.cost)
            .field("nodes", &self.nodes)
            .field("edges", &self.edges)
            .finish_non_exhaustive()
    }
}
