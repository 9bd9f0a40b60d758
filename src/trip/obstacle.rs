//! What can be in the way of a trip or a path.

use crate::graph::{Column, Graph, Item, NodeId, Sum};

/// Why there is no trip, or no path. A *stop* is the start, the goal, or any node or edge that has
/// to be passed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A constraint forbids a stop.
    #[non_exhaustive]
    Forbidden {
        /// The stop.
        stop: Item,
    },
    /// A stop cannot be reached.
    #[non_exhaustive]
    Unreachable {
        /// The stop.
        stop: Item,
        /// The start, or a stop that has to come earlier.
        from: NodeId,
    },
    /// A stop cannot be left.
    #[non_exhaustive]
    NoWayOut {
        /// The stop.
        stop: Item,
        /// Where to go afterwards, and no way leads.
        to: NodeId,
    },
    /// Neither of two stops leads to the other.
    #[non_exhaustive]
    Exclusive {
        /// One of them.
        stop: Item,
        /// The other.
        other: Item,
    },
    /// One limit is too tight for any trip.
    #[non_exhaustive]
    Limit {
        /// What it limits.
        column: Column,
        /// The most that it allows.
        limit: Sum,
        /// Every trip takes at least this much. With a few stops, some trip takes no more.
        least: Sum,
    },
    /// No trip is within all the limits at once.
    #[non_exhaustive]
    Limits {
        /// What they limit.
        columns: Vec<Column>,
    },
    /// A path would have to pass a node twice: on the way to a stop, and on the way on.
    #[non_exhaustive]
    DeadEnd {
        /// The stop.
        stop: Item,
        /// The node where the dead end begins.
        gate: NodeId,
    },
    /// The stops can be joined only by passing some node, or some two-way edge, twice.
    NoSimplePath,
}

impl Obstacle {
    /// The stop that is to blame, if one is.
    pub fn stop(&self) -> Option<Item> {
        match *self {
            Self::Forbidden { stop }
            | Self::Unreachable { stop, .. }
            | Self::NoWayOut { stop, .. }
            | Self::Exclusive { stop, .. }
            | Self::DeadEnd { stop, .. } => Some(stop),
            Self::Limit { .. } | Self::Limits { .. } | Self::NoSimplePath => None,
        }
    }

    /// Whether it stands in the way of a path alone, and a trip joins the same stops.
    pub fn allows_trip(&self) -> bool {
        matches!(self, Self::DeadEnd { .. } | Self::NoSimplePath)
    }

    /// A short text for a person, with the names that `graph` gives the nodes and columns.
    pub fn describe(&self, graph: &Graph) -> String {
        let node = |node| graph.name(node);
        let name = |item| match item {
            Item::Node(id) => node(id).into_owned(),
            Item::Edge(id) => format!("edge @{}", id.index() + 1),
        };
        match *self {
            Self::Forbidden { stop } => {
                format!("{} has to be passed, but is forbidden", name(stop))
            }
            Self::Unreachable { stop, from } => {
                format!("{} cannot be reached from {}", name(stop), node(from))
            }
            Self::NoWayOut { stop, to } => {
                format!("{} cannot be left: no way leads from it to {}", name(stop), node(to))
            }
            Self::Exclusive { stop, other } => {
                format!("no way leads from {} to {}, nor the other way", name(stop), name(other))
            }
            Self::Limit { column, .. } => {
                format!("the limit on {} is too tight for any trip", graph.column_name(column))
            }
            Self::Limits { ref columns } => {
                let names: Vec<_> = columns.iter().map(|&it| graph.column_name(it)).collect();
                format!("no trip is within the limits on {} at once", names.join(" and "))
            }
            Self::DeadEnd { stop, gate } => {
                format!(
                    "{} is in a dead end, whose one way in and out is {}",
                    name(stop),
                    node(gate)
                )
            }
            Self::NoSimplePath if graph.has_two_way_edges() => {
                "the stops can be joined only by passing some node or edge twice".into()
            }
            Self::NoSimplePath => "the stops can be joined only by passing some node twice".into(),
        }
    }
}
