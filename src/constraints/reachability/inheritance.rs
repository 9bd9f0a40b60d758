//! What a node cannot reach, nothing that it reaches can.

use super::transitive_closure::infer;
use crate::graph::NodeId;
use crate::kernel::{
    Conflict, Context, Delta, Fact, On, Priority, Propagator, SetVar, Status, Subscriptions,
};

/// If `ancestor` holds `heir_root`, then `heir`, which is RN(`heir_root`), lacks all that
/// `ancestor` lacks. The lower bounds flow the other way along links.
#[derive(Clone)]
pub(super) struct Inheritance {
    pub(super) ancestor: SetVar,
    pub(super) heir: SetVar,
    pub(super) heir_root: NodeId,
}

impl Propagator for Inheritance {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let descends = Fact::Contains(self.ancestor, self.heir_root.0);
        while let Some(delta) = cx.next_delta() {
            let nodes = match delta {
                _ if !cx.holds(descends) => continue,
                Delta::Told(Fact::Lacks(_, node)) | Delta::Withdrawn(Fact::Lacks(_, node)) => {
                    vec![node as usize]
                }
                _ if delta == Delta::Start || delta == Delta::Told(descends) => {
                    cx.set(self.heir).may.differences(&cx.set(self.ancestor).may)
                }
                _ => continue,
            };
            for node in nodes.into_iter().map(|node| node as u32) {
                infer(
                    cx,
                    Fact::Lacks(self.heir, node),
                    &[descends, Fact::Lacks(self.ancestor, node)],
                )?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.set(self.ancestor, On::Decided).lost_elements(self.heir).deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Normal
    }
}
