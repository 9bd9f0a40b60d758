//! The lower bound of BE.

use super::follower::{Bound, Follower};
use crate::graph::NodeId;
use crate::kernel::{
    Conflict, Context, Fact, On, Priority, Propagator, SetVar, Status, Subscriptions,
};

/// The bridge of max(G) into a cut node is in BE. A run costs a repair and a pass over the cut nodes.
///
/// Its reasons are coarse, so retracting any older closure withdraws its facts. It therefore waits
/// until the bridge is in G and its tail is a cut node. Those facts have exact reasons, and nothing
/// in the graph comes to rest on these.
#[derive(Clone)]
pub(super) struct WideBridges {
    widest: Follower,
    cut_nodes: SetVar,
    bridges: SetVar,
}

impl WideBridges {
    pub(super) fn new(from: NodeId, cut_nodes: SetVar, bridges: SetVar) -> Self {
        Self { widest: Follower::new(from, Bound::Max), cut_nodes, bridges }
    }
}

impl Propagator for WideBridges {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let cut_nodes = cx.set(self.cut_nodes).clone();
        let Some(tree) = self.widest.catch_up(cx, cut_nodes.must_len() > 0) else {
            return Ok(Status::Sleep);
        };
        for head in cut_nodes.must().map(NodeId) {
            let Some((bridge, tail)) = tree.bridge(head).zip(tree.idom(head)) else { continue };
            if cx.holds(Fact::EdgeIn(bridge)) && cut_nodes.must.contains(tail.index()) {
                cx.tell(Fact::Contains(self.bridges, bridge.0))?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::Decided).set(self.cut_nodes, On::In).lost_elements(self.bridges).deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}
