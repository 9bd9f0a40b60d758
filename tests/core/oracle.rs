//! The oracle can tell a faulty store from a sound one.

use unprune::{
    Conflict, Constraint, Context, Fact, Presence, Propagator, Status, Subscriptions, oracle,
};

use crate::support::*;

/// Puts node 2 out when node 1 is in, but forgets to subscribe to that.
#[derive(Clone)]
struct Deaf;

impl Propagator for Deaf {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.node(n(1)) == Presence::In {
            cx.tell(Fact::NodeOut(n(2)))?;
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, _: &mut Subscriptions) {}
}

#[test]
fn a_missed_subscription_is_found_and_named() {
    let mut store = diamond();
    store.post(Constraint::custom(Deaf)).unwrap();
    assert_eq!(oracle::check(&store), Ok(()));
    store.post(Constraint::require_node(n(1))).unwrap();
    assert_eq!(
        oracle::check(&store).unwrap_err().to_string(),
        r#"node "2" is Open, but Out when propagated from nothing"#
    );
}

#[test]
fn the_definitions_give_dominators_bridges_and_conflicts() {
    let mut store = store(&[(1, 2), (1, 2), (2, 3), (3, 4), (3, 5), (5, 4)]);
    store.post(Constraint::reach(n(1), n(4))).unwrap();
    let pruning = oracle::recompute(&store).unwrap();
    assert_eq!(
        (1..=5).filter(|&node| pruning.node(n(node)) == Presence::In).collect::<Vec<_>>(),
        [1, 2, 3, 4]
    );
    assert_eq!(
        (1..=6).filter(|&edge| pruning.edge(e(edge)) == Presence::In).collect::<Vec<_>>(),
        [3]
    );
    store.post(Constraint::forbid_edge(e(3))).unwrap();
    assert_eq!(oracle::recompute(&store), None);
}

/// Fails on any run but its first, so its conflict does not follow from the constraints.
#[derive(Clone)]
struct Weary {
    has_run: bool,
}

impl Propagator for Weary {
    fn propagate(&mut self, _: &mut Context<'_>) -> Result<Status, Conflict> {
        if std::mem::replace(&mut self.has_run, true) { Err(Conflict) } else { Ok(Status::Sleep) }
    }
}

#[test]
fn a_conflict_that_only_the_history_caused_is_found() {
    let mut store = diamond();
    store.post(Constraint::custom(Weary { has_run: false })).unwrap();
    store.post(Constraint::require_node(n(1))).unwrap();
    assert_eq!(
        oracle::check(&store).unwrap_err().to_string(),
        "the store is inconsistent, but consistent when propagated from nothing"
    );
}
