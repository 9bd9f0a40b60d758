//! The constraints on the graph alone.

use super::axioms::{self, AllNodes, NoEdges};
use super::{Comparison, TotalLimit, budget, reachability, route};
use crate::error::Error;
use crate::graph::{Column, Cost, EdgeId, Graph, NodeId, Sum};
use crate::kernel::{Allowed, Constraint, Definition, Fact, Formulation, Installer, Statement};

/// A constraint on the graph alone, in a form that search and the oracle can read.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Rule {
    RequireNodes(Vec<NodeId>),
    ForbidNodes(Vec<NodeId>),
    RequireEdge(EdgeId),
    ForbidEdge(EdgeId),
    ForbidEdges(NodeId, NodeId),
    ForbidLink(NodeId, NodeId),
    RequireAll,
    Source(NodeId),
    Reach(NodeId, NodeId),
    Unreach(NodeId, NodeId),
    Via(NodeId, NodeId, NodeId),
    Before(NodeId, NodeId),
    Path(NodeId, NodeId),
    Cycle(NodeId),
    Budget(Cost),
    Total(TotalLimit),
}

/// Constraints on the graph variable, G.
impl Constraint {
    /// The node is in G.
    pub fn require_node(node: NodeId) -> Self {
        Self::require_nodes([node])
    }

    /// All these nodes are in G.
    pub fn require_nodes(nodes: impl IntoIterator<Item = NodeId>) -> Self {
        Self::new(Rule::RequireNodes(nodes.into_iter().collect()))
    }

    /// Every node is in G, later ones too.
    pub fn require_all() -> Self {
        Self::new(Rule::RequireAll)
    }

    /// The edge is in G.
    pub fn require_edge(edge: EdgeId) -> Self {
        Self::new(Rule::RequireEdge(edge))
    }

    /// The node is out of G.
    pub fn forbid_node(node: NodeId) -> Self {
        Self::forbid_nodes([node])
    }

    /// All these nodes are out of G.
    pub fn forbid_nodes(nodes: impl IntoIterator<Item = NodeId>) -> Self {
        Self::new(Rule::ForbidNodes(nodes.into_iter().collect()))
    }

    /// The edge is out of G.
    pub fn forbid_edge(edge: EdgeId) -> Self {
        Self::new(Rule::ForbidEdge(edge))
    }

    /// Every edge from `tail` to `head` is out of G, later ones too.
    pub fn forbid_edges_between(tail: NodeId, head: NodeId) -> Self {
        Self::new(Rule::ForbidEdges(tail, head))
    }

    /// Every edge between two nodes is out of G, both ways, later ones too.
    pub fn forbid_link(one: NodeId, other: NodeId) -> Self {
        Self::new(Rule::ForbidLink(one, other))
    }

    /// The node is in G, and the store keeps the dominator tree rooted at it.
    ///
    /// [`reach`](Self::reach) needs no source. With one, the tree outlives the last `reach` from
    /// this node, so the next is cheap to post.
    pub fn source(node: NodeId) -> Self {
        Self::new(Rule::Source(node))
    }

    /// G has a path from `from` to `to`. The nodes and edges on every possible one are forced.
    pub fn reach(from: NodeId, to: NodeId) -> Self {
        Self::new(Rule::Reach(from, to))
    }

    /// G has no path from `from` to `to`. A node in G reaches itself.
    pub fn unreach(from: NodeId, to: NodeId) -> Self {
        Self::new(Rule::Unreach(from, to))
    }

    /// G has a path from `from` to `to`, and `through` is on every one.
    pub fn via(from: NodeId, through: NodeId, to: NodeId) -> Self {
        Self::new(Rule::Via(from, through, to))
    }

    /// `first` reaches `second`, and `second` does not reach `first`. Beside
    /// [`path`](Self::path), that orders them on the path.
    pub fn before(first: NodeId, second: NodeId) -> Self {
        Self::new(Rule::Before(first, second))
    }

    /// G is exactly one simple path from `from` to `to`; if they are the same, that node alone.
    pub fn path(from: NodeId, to: NodeId) -> Self {
        Self::new(Rule::Path(from, to))
    }

    /// G is exactly one simple cycle through the node. A self-loop is one.
    pub fn cycle(through: NodeId) -> Self {
        Self::new(Rule::Cycle(through))
    }

    /// The edges of G weigh at most `limit` together.
    pub fn budget(limit: Cost) -> Self {
        Self::new(Rule::Budget(limit))
    }

    /// The sum of a column over the nodes and edges of G compares so with `value`.
    pub fn total(column: Column, comparison: Comparison, value: Sum) -> Self {
        Self::new(Rule::Total(TotalLimit { column, comparison, value }))
    }
}

impl Rule {
    /// What it says of a sum, if it is a total or a budget.
    pub(crate) fn total_limit(&self) -> Option<TotalLimit> {
        match *self {
            Self::Total(limit) => Some(limit),
            Self::Budget(limit) => Some(TotalLimit::budget(limit)),
            _ => None,
        }
    }

    /// Its words in the command language, and the nodes that follow them.
    fn words(&self) -> (&'static str, Vec<NodeId>) {
        match *self {
            Self::RequireNodes(ref nodes) => ("require node", nodes.clone()),
            Self::ForbidNodes(ref nodes) => ("forbid node", nodes.clone()),
            Self::RequireEdge(_) => ("require edge", Vec::new()),
            Self::ForbidEdge(_) => ("forbid edge", Vec::new()),
            Self::ForbidEdges(tail, head) => ("forbid edge", vec![tail, head]),
            Self::ForbidLink(one, other) => ("forbid link", vec![one, other]),
            Self::RequireAll => ("require all", Vec::new()),
            Self::Source(node) => ("source", vec![node]),
            Self::Reach(from, to) => ("reach", vec![from, to]),
            Self::Unreach(from, to) => ("unreach", vec![from, to]),
            Self::Via(from, through, to) => ("via", vec![from, through, to]),
            Self::Before(first, second) => ("before", vec![first, second]),
            Self::Path(from, to) => ("path", vec![from, to]),
            Self::Cycle(through) => ("cycle", vec![through]),
            Self::Budget(_) => ("budget", Vec::new()),
            Self::Total(_) => ("total", Vec::new()),
        }
    }
}

impl Definition for Rule {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        self.words()
            .1
            .into_iter()
            .try_for_each(|node| installer.domains().graph().check_node(node))?;
        match *self {
            Self::RequireNodes(ref nodes) => {
                axioms::state(installer, nodes.iter().copied().map(Fact::NodeIn))
            }
            Self::ForbidNodes(ref nodes) => {
                axioms::state(installer, nodes.iter().copied().map(Fact::NodeOut))
            }
            Self::RequireEdge(edge) => axioms::state(installer, [Fact::EdgeIn(edge)]),
            Self::ForbidEdge(edge) => axioms::state(installer, [Fact::EdgeOut(edge)]),
            Self::ForbidEdges(tail, head) => installer.add(NoEdges { tail, head }),
            Self::ForbidLink(one, other) => {
                installer.add(NoEdges { tail: one, head: other })?;
                installer.add(NoEdges { tail: other, head: one })
            }
            Self::RequireAll => installer.add(AllNodes),
            Self::Source(node) => reachability::reach(installer, node, node),
            Self::Reach(from, to) => reachability::reach(installer, from, to),
            Self::Unreach(from, to) => reachability::unreach(installer, from, to),
            Self::Via(from, through, to) => reachability::via(installer, from, through, to),
            Self::Before(first, second) => {
                reachability::reach(installer, first, second)?;
                reachability::unreach(installer, second, first)
            }
            Self::Path(from, to) => route::path(installer, from, to),
            Self::Cycle(through) => route::cycle(installer, through),
            Self::Budget(limit) => budget::install(installer, TotalLimit::budget(limit)),
            Self::Total(limit) => budget::install(installer, limit),
        }
    }

    fn propagates_exactly(&self) -> bool {
        use Rule::{ForbidEdge, ForbidEdges, ForbidLink, ForbidNodes};
        use Rule::{Reach, RequireAll, RequireEdge, RequireNodes, Source};
        matches!(self, RequireNodes(_) | RequireEdge(_) | RequireAll | Source(_) | Reach(..))
            || matches!(self, ForbidNodes(_) | ForbidEdge(_) | ForbidEdges(..) | ForbidLink(..))
    }

    fn describe(&self, graph: &Graph) -> String {
        let (words, nodes) = self.words();
        let number = match *self {
            Self::RequireEdge(edge) | Self::ForbidEdge(edge) => {
                Some(format!("@{}", edge.index() + 1))
            }
            Self::Budget(limit) => Some(limit.to_string()),
            Self::Total(TotalLimit { column, comparison, value }) => {
                Some(format!("{} {comparison} {value}", graph.column_name(column)))
            }
            _ => None,
        };
        let arguments = nodes.into_iter().map(|node| graph.name(node).into_owned()).chain(number);
        [words.to_owned()].into_iter().chain(arguments).collect::<Vec<_>>().join(" ")
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        use Statement::{Cycle, Holds, Path, Reach, Spanning, Total, Unreach};
        let total = |limit: TotalLimit| {
            let allowed = match limit.comparison {
                Comparison::NotEqual => Allowed::AllBut(limit.value),
                _ => Allowed::Between(limit.least(), limit.most()),
            };
            Total(limit.column, allowed.into())
        };
        let mut state = |statement| _ = formulation.state(statement);
        match *self {
            Self::RequireNodes(ref nodes) => {
                state(Holds(nodes.iter().copied().map(Fact::NodeIn).collect()))
            }
            Self::RequireEdge(edge) => state(Holds([Fact::EdgeIn(edge)].into())),
            Self::Source(node) => state(Holds([Fact::NodeIn(node)].into())),
            Self::RequireAll => state(Spanning),
            // There may be very many of these, and the domains say all that they do.
            Self::ForbidNodes(_)
            | Self::ForbidEdge(_)
            | Self::ForbidEdges(..)
            | Self::ForbidLink(..) => {}
            Self::Reach(from, to) => state(Reach(from, to)),
            Self::Unreach(from, to) => state(Unreach { from, to, avoiding: None }),
            Self::Via(from, through, to) if through == from || through == to => {
                state(Reach(from, to))
            }
            Self::Via(from, through, to) => {
                state(Reach(from, through));
                state(Reach(through, to));
                state(Unreach { from, to, avoiding: Some(through) });
            }
            Self::Before(first, second) => {
                state(Reach(first, second));
                state(Unreach { from: second, to: first, avoiding: None });
            }
            Self::Path(from, to) => state(Path(from, to)),
            Self::Cycle(through) => state(Cycle(Some(through))),
            Self::Budget(limit) => state(total(TotalLimit::budget(limit))),
            Self::Total(limit) => state(total(limit)),
        }
        formulation.complete();
    }
}
