//! Whole subgraphs that are put to the store.

use super::check::Subgraph;
use super::shape::Required;
use super::sorted;
use crate::graph::{EdgeId, Graph, Item, NodeId};
use crate::kernel::{Domains, Fact, GraphBounds, Presence, Sides};

/// A subgraph that may be a solution. Both lists are in order of index.
pub(super) struct Candidate {
    pub(super) nodes: Vec<NodeId>,
    pub(super) edges: Vec<EdgeId>,
}

impl Candidate {
    /// These edges, their ends, and these nodes.
    pub(super) fn new(
        graph: &Graph,
        edges: impl IntoIterator<Item = EdgeId>,
        nodes: impl IntoIterator<Item = NodeId>,
    ) -> Self {
        let edges = sorted(edges);
        let ends = edges.iter().flat_map(|&edge| <[NodeId; 2]>::from(graph.ends(edge)));
        Self { nodes: sorted(ends.chain(nodes)), edges }
    }

    /// What is in and `extra`, with everything else left out.
    pub(super) fn least(domains: &Domains, extra: impl IntoIterator<Item = Item>) -> Self {
        let mut nodes: Vec<_> = domains.nodes(Presence::In).collect();
        let mut edges: Vec<_> = domains.edges(Presence::In).collect();
        for item in extra {
            match item {
                Item::Node(node) => nodes.push(node),
                Item::Edge(edge) => edges.push(edge),
            }
        }
        Self::new(domains.graph(), edges, nodes)
    }

    pub(super) fn subgraph<'a>(&'a self, graph: &'a Graph) -> Subgraph<'a> {
        Subgraph::new(graph, &self.nodes, &self.edges)
    }

    /// Whether it has all that is in, and nothing that is out.
    pub(super) fn fits(&self, domains: &Domains) -> bool {
        let GraphBounds { nodes, edges } = &domains.bounds;
        covers(nodes, self.nodes.iter().map(|&node| domains.node(node)))
            && covers(edges, self.edges.iter().map(|&edge| domains.edge(edge)))
    }

    /// Adds to `demands` what is in and not in the candidate.
    pub(super) fn add_missing(&self, domains: &Domains, demands: &mut Required) {
        let nodes = domains.nodes(Presence::In);
        demands.nodes.extend(nodes.filter(|node| self.nodes.binary_search(node).is_err()));
        let edges = domains.edges(Presence::In);
        demands.edges.extend(edges.filter(|edge| self.edges.binary_search(edge).is_err()));
    }

    /// The facts still open in `domains` that would make the graph this one.
    pub(super) fn open_facts(&self, domains: &Domains, group: Group) -> Vec<Fact> {
        self.facts(domains, group).collect()
    }

    /// One such fact, about one of its own edges if possible.
    pub(super) fn open_fact(&self, domains: &Domains) -> Option<Fact> {
        let groups = [Group::OwnEdges, Group::OwnNodes, Group::OtherEdges, Group::OtherNodes];
        groups.into_iter().find_map(|group| self.facts(domains, group).next())
    }

    fn facts<'a>(&'a self, domains: &'a Domains, group: Group) -> impl Iterator<Item = Fact> {
        let facts: Box<dyn Iterator<Item = Fact>> = match group {
            Group::OwnNodes => Box::new(self.nodes.iter().copied().map(Fact::NodeIn)),
            Group::OwnEdges => Box::new(self.edges.iter().copied().map(Fact::EdgeIn)),
            Group::OtherNodes => Box::new(domains.nodes(Presence::Open).map(Fact::NodeOut)),
            Group::OtherEdges => Box::new(domains.edges(Presence::Open).map(Fact::EdgeOut)),
        };
        facts.filter(|&fact| !domains.holds(fact) && self.agrees_with(fact))
    }

    fn agrees_with(&self, fact: Fact) -> bool {
        match fact {
            Fact::NodeOut(node) => self.nodes.binary_search(&node).is_err(),
            Fact::EdgeOut(edge) => self.edges.binary_search(&edge).is_err(),
            _ => true,
        }
    }
}

/// A kind of fact about a candidate: that its own nodes or edges are in, or the others out.
#[derive(Clone, Copy)]
pub(super) enum Group {
    OwnNodes,
    OwnEdges,
    OtherNodes,
    OtherEdges,
}

fn covers(sides: &Sides, mut members: impl Iterator<Item = Presence>) -> bool {
    let included = members.try_fold(0, |included, presence| match presence {
        Presence::In => Some(included + 1),
        Presence::Open => Some(included),
        Presence::Out => None,
    });
    included == Some(sides.included.len())
}
