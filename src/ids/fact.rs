//! Variables, and the statements that narrow them.

use std::sync::atomic::{AtomicU64, Ordering};

use super::{EdgeId, Item, NodeId};

/// Ids are unique in the process, so a variable of one store is never taken for another's.
pub(crate) fn new_id() -> u64 {
    static NEXT: AtomicU64 = AtomicU64::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

/// An integer variable of a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct IntVar(pub(crate) u64);

/// A Boolean variable of a store: an integer variable that is 0 or 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct BoolVar(pub(crate) IntVar);

impl From<BoolVar> for IntVar {
    fn from(variable: BoolVar) -> Self {
        variable.0
    }
}

/// A variable of a store whose value is a finite set of `u32`s. In a set of nodes or edges, those
/// are their indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SetVar(pub(crate) u64);

/// What is known of a node or edge of the graph, or of an element of a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Presence {
    /// It is in every solution.
    In,
    /// It is in no solution.
    Out,
    /// It is not decided.
    Open,
}

/// One statement that narrows one variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Fact {
    /// The node is in the graph.
    NodeIn(NodeId),
    /// The node is out of the graph, and so are its edges.
    NodeOut(NodeId),
    /// The edge is in the graph, and so are its ends.
    EdgeIn(EdgeId),
    /// The edge is out of the graph.
    EdgeOut(EdgeId),
    /// The set holds the element.
    Contains(SetVar, u32),
    /// The set does not hold the element.
    Lacks(SetVar, u32),
    /// The variable is none of the values from the first to the second, inclusive.
    Excludes(IntVar, i64, i64),
    /// The first node reaches the second. Built-in propagators pass this to one another; the
    /// kernel only stores it, and other crates can neither make nor read it.
    #[doc(hidden)]
    #[non_exhaustive]
    Link(NodeId, NodeId),
    /// The first node has to reach the second, which is a target of `reach` from it or lies on
    /// every path to one. It is as private as a link.
    #[doc(hidden)]
    #[non_exhaustive]
    Demand(NodeId, NodeId),
}

impl Fact {
    /// `variable ≥ value`.
    pub fn at_least(variable: IntVar, value: i64) -> Self {
        value
            .checked_sub(1)
            .map_or(Self::vacuous(variable), |below| Self::Excludes(variable, i64::MIN, below))
    }

    /// `variable ≤ value`.
    pub fn at_most(variable: IntVar, value: i64) -> Self {
        value
            .checked_add(1)
            .map_or(Self::vacuous(variable), |above| Self::Excludes(variable, above, i64::MAX))
    }

    /// `variable ≠ value`.
    pub fn differs(variable: IntVar, value: i64) -> Self {
        Self::Excludes(variable, value, value)
    }

    /// `variable = value`.
    pub fn is(variable: BoolVar, value: bool) -> Self {
        Self::differs(variable.0, i64::from(!value))
    }

    /// The fact that a node or edge is in the graph, or out of it.
    pub(crate) fn about(item: Item, is_in: bool) -> Self {
        match (item, is_in) {
            (Item::Node(node), true) => Self::NodeIn(node),
            (Item::Node(node), false) => Self::NodeOut(node),
            (Item::Edge(edge), true) => Self::EdgeIn(edge),
            (Item::Edge(edge), false) => Self::EdgeOut(edge),
        }
    }

    /// The node or edge that it decides, if it does.
    pub(crate) fn item(self) -> Option<Item> {
        match self {
            Self::NodeIn(node) | Self::NodeOut(node) => Some(node.into()),
            Self::EdgeIn(edge) | Self::EdgeOut(edge) => Some(edge.into()),
            _ => None,
        }
    }

    fn vacuous(variable: IntVar) -> Self {
        Self::Excludes(variable, 1, 0)
    }

    /// The fact about the same node, edge or element that contradicts this one.
    pub(crate) fn opposite(self) -> Option<Self> {
        Some(match self {
            Self::NodeIn(node) => Self::NodeOut(node),
            Self::NodeOut(node) => Self::NodeIn(node),
            Self::EdgeIn(edge) => Self::EdgeOut(edge),
            Self::EdgeOut(edge) => Self::EdgeIn(edge),
            Self::Contains(set, element) => Self::Lacks(set, element),
            Self::Lacks(set, element) => Self::Contains(set, element),
            Self::Excludes(..) | Self::Link(..) | Self::Demand(..) => return None,
        })
    }
}

/// One piece of news for a propagator that asked for [deltas](crate::Subscriptions::deltas).
///
/// A delta says where to look, not what is there now: later ones may have overtaken it, and after
/// a failure one can arrive twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Delta {
    /// Look at everything: this is the first run, or the first since the propagator was entailed.
    Start,
    /// The fact was added.
    Told(Fact),
    /// The fact was taken back. A node or edge added to the graph arrives as the withdrawal of
    /// its being out.
    Withdrawn(Fact),
    /// The edge has a new weight.
    Reweighted(EdgeId),
    /// An attribute gives the node or edge a new value.
    Revalued(Item),
    /// A shared part was installed or removed. Only built-in propagators can hear of that.
    #[doc(hidden)]
    #[non_exhaustive]
    PartsChanged,
}
