//! An example to copy: fuzzing a propagator of your own against the oracle.
//!
//! `oracle::check` runs every propagator again from nothing, and compares. It fails if yours
//! misses a subscription, keeps stale state, gives too few premises or is not monotone. Remove the
//! `Withdrawn` pattern below to see it do so.

#![no_main]

use arbitrary::Arbitrary;
use unprune::{
    Conflict, Constraint, Context, Delta, Fact, Graph, NodeId, On, Propagator, Status, Store,
    Subscriptions, oracle,
};

/// Whoever visits the first node stays away from the second.
#[derive(Clone)]
struct Rivals(NodeId, NodeId);

impl Propagator for Rivals {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (visit, absence) = (Fact::NodeIn(self.0), Fact::NodeOut(self.1));
        while let Some(delta) = cx.next_delta() {
            if matches!(delta, Delta::Start | Delta::Told(_) | Delta::Withdrawn(_))
                && cx.holds(visit)
            {
                cx.tell_because(absence, &[visit])?;
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.node(self.0, On::In).deltas();
    }
}

#[derive(Arbitrary, Debug)]
enum Step {
    Rivals(u8, u8),
    Reach(u8, u8),
    Forbid(u8),
    Retract(u8),
    Undo,
}

libfuzzer_sys::fuzz_target!(|steps: Vec<Step>| {
    let ring = (0..5).flat_map(|node| [(node, (node + 1) % 5, 1), ((node + 1) % 5, node, 1)]);
    let mut store = Store::new(Graph::from_edges(ring).unwrap());
    let node = |pick: u8| NodeId::new(usize::from(pick % 5));
    for step in steps.into_iter().take(30) {
        match step {
            Step::Rivals(a, b) => {
                _ = store.post(Constraint::custom(Rivals(node(a), node(b)))).unwrap()
            }
            Step::Reach(a, b) => _ = store.post(Constraint::reach(node(a), node(b))).unwrap(),
            Step::Forbid(a) => _ = store.post(Constraint::forbid_node(node(a))).unwrap(),
            Step::Retract(pick) => {
                let handle = store.constraints().nth(pick.into()).map(|(handle, _)| handle);
                handle.into_iter().for_each(|handle| store.retract(handle).unwrap());
            }
            Step::Undo => _ = store.undo(),
        }
        oracle::check(&store).unwrap();
    }
});
