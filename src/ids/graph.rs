//! Indices of nodes, edges and attributes.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub(crate) u32);

        impl $name {
            pub(crate) const FIRST: Self = Self(0);
            pub(crate) const LAST: Self = Self(u32::MAX);

            /// The one at `index`, counting from 0. An index beyond any graph gives an id that
            /// every graph refuses.
            #[inline]
            pub const fn new(index: usize) -> Self {
                if index < u32::MAX as usize { Self(index as u32) } else { Self::LAST }
            }

            /// Its place in the graph, counting from 0.
            #[inline]
            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type! {
    /// A node of a [`Graph`](crate::Graph). Nodes are numbered in the order of their addition.
    NodeId
}

index_type! {
    /// An edge of a [`Graph`](crate::Graph). Edges are numbered in the order of their addition.
    EdgeId
}

/// An attribute of a [`Graph`](crate::Graph). Attributes are numbered in the order of their addition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AttributeId(pub(crate) u32);

/// A node or an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Item {
    /// A node.
    Node(NodeId),
    /// An edge.
    Edge(EdgeId),
}

impl From<NodeId> for Item {
    fn from(node: NodeId) -> Self {
        Self::Node(node)
    }
}

impl From<EdgeId> for Item {
    fn from(edge: EdgeId) -> Self {
        Self::Edge(edge)
    }
}

/// Which way edges are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    /// From tail to head.
    Forward,
    /// From head to tail.
    Backward,
}

impl Direction {
    /// Turns a near and a far end into a tail and a head, and back again.
    pub(crate) fn orient(self, near: NodeId, far: NodeId) -> (NodeId, NodeId) {
        if self == Self::Forward { (near, far) } else { (far, near) }
    }

    pub(crate) fn reversed(self) -> Self {
        match self {
            Self::Forward => Self::Backward,
            Self::Backward => Self::Forward,
        }
    }
}
