//! How the graph variable differs between two versions.

use crate::graph::{EdgeId, Item, NodeId};
use crate::kernel::{Presence, Version};

/// One difference between two versions of a store.
///
/// An inconsistent version counts as having the bounds of the last consistent one before it, and a
/// node or edge that a version lacks counts as open there. So applying each step's events in turn
/// gives the bounds of every consistent version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Event {
    /// It is in now, and was not.
    Included(Item),
    /// It is out now, and was not.
    Excluded(Item),
    /// It is open now, and was not.
    Reopened(Item),
    /// Every node and edge is decided now, and not all were, or not in this way.
    Determined,
    /// The store is inconsistent now, and was not.
    Failed,
    /// The store is consistent now, and was not.
    Healed,
}

/// Failure or healing comes first, then nodes and edges in order, then determination.
pub(super) fn between(old: &Version, new: &Version) -> Vec<Event> {
    let mut events = match (old.is_consistent(), new.is_consistent()) {
        (true, false) => vec![Event::Failed],
        (false, true) => vec![Event::Healed],
        _ => Vec::new(),
    };
    let (before, after) = (old.last_bounds(), new.last_bounds());
    let nodes = before.nodes.differences(&after.nodes).into_iter();
    let edges = before.edges.differences(&after.edges).into_iter();
    let nodes = nodes.map(|index| (Item::Node(NodeId::new(index)), after.nodes.get(index)));
    let edges = edges.map(|index| (Item::Edge(EdgeId::new(index)), after.edges.get(index)));
    events.extend(nodes.chain(edges).map(|(item, presence)| match presence {
        Presence::In => Event::Included(item),
        Presence::Out => Event::Excluded(item),
        Presence::Open => Event::Reopened(item),
    }));
    let determined =
        |version: &Version| version.is_consistent() && version.domains().is_graph_determined();
    if determined(new) && !(determined(old) && events.is_empty()) {
        events.push(Event::Determined);
    }
    events
}
