//! Users' own propagators.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use unprune::{Comparison, Conflict, Constraint, Context, Error, Fact, Graph, Presence, Priority};
use unprune::{Propagator, PropagatorState, Status, Store, oracle};

use crate::support::{bounds, edge, graph, node};

/// A propagator made of a closure, which hears of everything.
#[derive(Clone)]
struct Rule<F>(Priority, F);

impl<F> Propagator for Rule<F>
where
    F: Fn(&mut Context<'_>) -> Result<(), Conflict> + Clone + Send + Sync + 'static,
{
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.1(cx).map(|()| Status::Sleep)
    }

    fn priority(&self) -> Priority {
        self.0
    }
}

fn rule(
    priority: Priority,
    body: impl Fn(&mut Context<'_>) -> Result<(), Conflict> + Clone + Send + Sync + 'static,
) -> Constraint {
    Constraint::custom(Rule(priority, body))
}

#[test]
fn propagate_alone_gets_retraction_undo_and_graph_growth() -> Result<(), Error> {
    let mut store = Store::new(graph(3, &[(0, 1), (1, 2)]));
    let open = store.int_var(0..=9)?;
    let oldest = store.post(Constraint::forbid_edge(edge(0)))?;
    let counter = store.post(rule(Priority::Normal, move |cx| {
        let left = cx.graph().edge_count() - cx.edges(Presence::Out).count();
        cx.tell(Fact::at_most(open, left as i64))
    }))?;
    assert_eq!(bounds(&store, [open]), [(0, 1)]);
    store.retract(oldest)?;
    assert_eq!(bounds(&store, [open]), [(0, 2)]);
    store.undo()?;
    assert_eq!(bounds(&store, [open]), [(0, 1)]);
    store.add_edge(node(2), node(0), 1)?;
    assert_eq!(bounds(&store, [open]), [(0, 2)]);
    store.retract(counter)?;
    assert_eq!(bounds(&store, [open]), [(0, 9)]);
    Ok(())
}

#[test]
fn a_propagator_passes_through_every_state() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (x, y) = (store.int_var(0..=9)?, store.int_var(0..=9)?);
    let less = store.post(Constraint::linear([(1, x), (-1, y)], Comparison::Less, 0))?;
    assert_eq!(store.state(less)?, PropagatorState::Sleeping);
    let least = store.post(Constraint::equals(x, 0))?;
    assert_eq!(store.state(less)?, PropagatorState::Entailed);
    store.retract(least)?;
    assert_eq!(store.state(less)?, PropagatorState::Sleeping);

    let seen = Arc::new(Mutex::new((None, Vec::new())));
    let (shared, mut batch) = (seen.clone(), store.begin());
    let watcher = batch.post(rule(Priority::Expensive, move |cx| {
        let (own, states) = &mut *shared.lock().unwrap();
        states.extend(own.map(|own| cx.state(own)));
        Ok(())
    }))?;
    seen.lock().unwrap().0 = Some(watcher);
    store.commit(batch)?;
    assert_eq!(seen.lock().unwrap().1, [Ok(PropagatorState::Running)]);

    let mut batch = store.begin();
    batch.post(Constraint::equals(x, 5))?;
    batch.post(Constraint::equals(y, 5))?;
    store.commit(batch)?;
    assert_eq!(store.state(less)?, PropagatorState::Failed);
    assert_eq!(store.state(watcher)?, PropagatorState::Runnable);
    Ok(())
}

#[test]
fn an_expensive_propagator_sees_a_batch_once_and_not_after_a_cheap_failure() -> Result<(), Error> {
    let mut store = Store::new(graph(2, &[(0, 1); 10]));
    let runs = Arc::new(Mutex::new(Vec::new()));
    let log = runs.clone();
    store.post(rule(Priority::Expensive, move |cx| {
        log.lock().unwrap().push(cx.edges(Presence::Out).count());
        Ok(())
    }))?;
    let mut batch = store.begin();
    (0..9).try_for_each(|index| batch.post(Constraint::forbid_edge(edge(index))).map(drop))?;
    store.commit(batch)?;

    let mut batch = store.begin();
    batch.post(Constraint::forbid_edge(edge(9)))?;
    let culprit = batch.post(rule(Priority::Cheap, |_| Err(Conflict)))?;
    store.commit(batch)?;
    assert_eq!(*runs.lock().unwrap(), [0, 9]);
    store.retract(culprit)?;
    assert_eq!(*runs.lock().unwrap(), [0, 9, 10]);
    Ok(())
}

#[test]
fn a_propagator_that_panics_leaves_every_version_whole() -> Result<(), Error> {
    let mut store = Store::new(graph(3, &[(0, 1), (1, 2)]));
    store.post(rule(Priority::Expensive, |cx| {
        if cx.node(node(1)) == Presence::In {
            cx.tell(Fact::EdgeOut(edge(1)))?;
            panic!("a fault in a user's propagator");
        }
        Ok(())
    }))?;
    store.post(Constraint::require_node(node(0)))?;
    let earlier = store.clone();
    let step = AssertUnwindSafe(|| store.post(Constraint::require_edge(edge(0))));
    assert!(catch_unwind(step).is_err());
    assert_eq!((store.domains()?, store.constraints().count()), (earlier.domains()?, 2));
    assert_eq!(earlier.edge(edge(1))?, Presence::Open);
    store.undo()?;
    store.post(Constraint::forbid_node(node(1)))?;
    assert_eq!((oracle::check(&store), oracle::check(&earlier)), (Ok(()), Ok(())));
    Ok(())
}
