//! The vocabulary in which constraints speak to search.

use std::ops::Deref;
use std::sync::Arc;

use crate::graph::{Column, NodeId, Sum};
use crate::kernel::{BoolVar, Fact, IntVar, SetVar};

/// Something that has a number in every solution, and can be part of a
/// [sum](super::Formulation::linear).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Term {
    /// 1 if the fact holds, and otherwise 0.
    Fact(Fact),
    /// The value of the variable.
    Int(IntVar),
    /// The number of elements of the set.
    Size(SetVar),
    /// The sum of the column over the nodes and edges of G.
    Total(Column),
}

impl From<Fact> for Term {
    fn from(fact: Fact) -> Self {
        Self::Fact(fact)
    }
}

impl From<IntVar> for Term {
    fn from(variable: IntVar) -> Self {
        Self::Int(variable)
    }
}

impl From<BoolVar> for Term {
    fn from(variable: BoolVar) -> Self {
        Self::Int(variable.into())
    }
}

/// The values that a sum may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Allowed {
    /// From the least to the most, where they are given.
    Between(Option<Sum>, Option<Sum>),
    AllBut(Sum),
}

impl Allowed {
    pub(crate) fn exactly(value: Sum) -> Self {
        Self::Between(Some(value), Some(value))
    }

    pub(crate) fn least(self) -> Option<Sum> {
        if let Self::Between(least, _) = self { least } else { None }
    }

    pub(crate) fn most(self) -> Option<Sum> {
        if let Self::Between(_, most) = self { most } else { None }
    }

    /// The one value that is allowed, if there is only one.
    pub(crate) fn value(self) -> Option<Sum> {
        self.least().filter(|&least| Some(least) == self.most())
    }

    pub(crate) fn contains(self, sum: Sum) -> bool {
        self != Self::AllBut(sum)
            && self.least().is_none_or(|least| least <= sum)
            && self.most().is_none_or(|most| sum <= most)
    }
}

/// A weighted sum takes an allowed value, unless the condition is false.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LinearRow {
    pub(crate) terms: Vec<(Sum, Term)>,
    pub(crate) allowed: Allowed,
    pub(crate) condition: Option<Fact>,
}

/// What two paths may not have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Unshared {
    Edges,
    /// Inner nodes, and edges too.
    Nodes,
}

/// One thing that is true of every solution.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Statement {
    /// All the facts hold.
    Holds(Arc<[Fact]>),
    /// At least one of them holds.
    Clause(Arc<[Fact]>),
    /// Both hold, or neither does.
    Equivalent(Arc<[Fact; 2]>),
    Linear(Arc<LinearRow>),
    /// The variable is this sum, and exists only to be so.
    Defines(IntVar, Arc<[(Sum, Term)]>),
    /// A limit on the sum of a column over G.
    Total(Column, Arc<Allowed>),
    AllDifferent(Arc<[IntVar]>),
    /// The variables take one of the rows, which are laid end to end. There is at least one variable.
    Table(Arc<[IntVar]>, Arc<[i64]>),
    /// Every node is in G.
    Spanning,
    /// G has a path from the first node to the second.
    Reach(NodeId, NodeId),
    /// G has no path between these nodes, but perhaps through the one that is to be avoided.
    Unreach {
        from: NodeId,
        to: NodeId,
        avoiding: Option<NodeId>,
    },
    /// The set holds exactly the nodes that the node reaches in G.
    Reached(NodeId, SetVar),
    /// G is one simple path between these nodes.
    Path(NodeId, NodeId),
    /// G is one simple cycle, through the node if there is one.
    Cycle(Option<NodeId>),
    /// G is connected, directions aside, or empty.
    Connected,
    /// G is connected and has one edge fewer than nodes, or is empty.
    Tree,
    /// G has no cycle that follows the directions and takes no edge twice.
    Acyclic,
    /// G has so many paths between two different nodes.
    Paths {
        count: usize,
        from: NodeId,
        to: NodeId,
        unshared: Unshared,
    },
    /// The nodes whose facts hold are connected among themselves by the edges of the graph, whatever
    /// G is and directions aside, or there are none. No node is listed twice.
    Region(Arc<[(NodeId, Fact)]>),
}

/// A list that holds one statement without allocating. Most constraints make just one, and a store
/// may have very many.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Statements {
    One(Statement),
    Any(Vec<Statement>),
}

impl Statements {
    pub(super) fn push(&mut self, statement: Statement) {
        match self {
            Self::One(first) => *self = Self::Any(vec![first.clone(), statement]),
            Self::Any(all) if all.is_empty() => *self = Self::One(statement),
            Self::Any(all) => all.push(statement),
        }
    }
}

impl Default for Statements {
    fn default() -> Self {
        Self::Any(Vec::new())
    }
}

impl Deref for Statements {
    type Target = [Statement];

    fn deref(&self) -> &[Statement] {
        match self {
            Self::One(only) => std::slice::from_ref(only),
            Self::Any(all) => all,
        }
    }
}
