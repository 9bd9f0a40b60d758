//! A store behind an agent. The long timeouts are only there so that a fault cannot hang the run.

use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Barrier};
use std::time::Duration;

use unprune::agent::{Agent, AgentError, Port};
use unprune::{
    Conflict, Constraint, Context, Error, Event, Fact, Presence, Propagator, Status, Subscriptions,
};

use crate::shapes::grid;
use crate::support::*;

const LONG: Duration = Duration::from_secs(60);

/// Runs a closure once, as a propagator.
#[derive(Clone)]
struct Once<F>(F);

impl<F: Fn(&mut Context<'_>) + Clone + Send + Sync + 'static> Propagator for Once<F> {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        self.0(cx);
        Ok(Status::Entailed)
    }

    fn subscribe(&self, _: &mut Subscriptions) {}
}

/// Keeps the agent busy until the result is dropped.
fn hold(port: &Port) -> Sender<()> {
    let ((release, released), entered) = (mpsc::channel(), Arc::new(Barrier::new(2)));
    let (released, inside) = (Arc::new(std::sync::Mutex::new(released)), entered.clone());
    port.post(Constraint::custom(Once(move |_: &mut Context<'_>| {
        inside.wait();
        _ = released.lock().unwrap().recv();
    })));
    entered.wait();
    release
}

#[test]
fn what_has_queued_up_is_one_step_and_each_sender_gets_its_own_answer() {
    let agent = Agent::spawn(diamond(), 8).unwrap();
    let (port, held) = (agent.port(), hold(&agent.port()));
    let receipts = [1, 9, 2].map(|edge| port.post(Constraint::forbid_edge(e(edge))));
    assert_eq!(port.snapshot().unwrap().constraints().count(), 0);
    drop(held);
    let [first, bad, second] = receipts.map(|receipt| receipt.wait());
    assert_eq!(bad, Err(AgentError::Refused(Error::UnknownEdge(e(9)))));

    let mut store = agent.shut_down().unwrap();
    let texts = [first, second]
        .map(|handle| store.constraint(handle.unwrap()).unwrap().describe(store.graph()));
    assert_eq!(texts, ["forbid edge @1", "forbid edge @2"]);
    store.undo().unwrap();
    assert_eq!(store.constraints().count(), 1);
}

#[test]
fn a_faulty_propagator_costs_only_its_sender() {
    let agent = Agent::spawn(diamond(), 8).unwrap();
    let (port, held) = (agent.port(), hold(&agent.port()));
    let panicking = port.post(Constraint::custom(Once(|_: &mut Context<'_>| panic!("on purpose"))));
    let sound = port.post(Constraint::forbid_edge(e(1)));
    let lost =
        port.post(Constraint::custom(Once(|cx: &mut Context<'_>| _ = cx.tell(Fact::NodeIn(n(9))))));
    drop(held);
    assert_eq!(
        (panicking.wait(), lost.wait()),
        (Err(AgentError::Panicked), Err(Error::UnknownNode(n(9)).into()))
    );
    assert!(port.snapshot().unwrap().constraint(sound.wait().unwrap()).is_ok());
}

#[test]
fn many_threads_share_a_small_queue() {
    let agent = Agent::spawn(store(&grid(10, 10)), 2).unwrap();
    std::thread::scope(|scope| {
        for thread in 0..4 {
            let port = agent.port();
            scope.spawn(move || {
                let handles: Vec<_> = (1..=50)
                    .map(|edge| port.post(Constraint::forbid_edge(e(thread * 50 + edge))))
                    .collect();
                handles
                    .into_iter()
                    .skip(1)
                    .for_each(|handle| port.retract(handle.wait().unwrap()).wait().unwrap());
            });
        }
    });
    assert_eq!(edges_that_are(&agent.shut_down().unwrap(), Presence::Out), [1, 51, 101, 151]);
}

#[test]
fn a_slow_subscriber_gets_the_net_effect() {
    let agent = Agent::spawn(diamond(), 8).unwrap();
    let (port, mut subscriber) = (agent.port(), agent.port().subscribe().unwrap());
    assert_eq!(subscriber.next_events(Duration::ZERO), Err(AgentError::TimedOut));
    for _ in 0..100 {
        port.retract(port.post(Constraint::forbid_edge(e(1))).wait().unwrap());
    }
    port.post(Constraint::forbid_edge(e(2)));
    drop(agent);
    assert_eq!(subscriber.next_events(LONG), Ok(vec![Event::Excluded(e(2).into())]));
    assert_eq!(subscriber.next_events(LONG), Err(AgentError::Stopped));
}

#[test]
fn waiting_ends_with_a_decision_a_timeout_or_an_error() {
    let agent = Agent::spawn(diamond(), 8).unwrap();
    let port = agent.port();
    assert_eq!(port.wait_until_decided(n(2), Duration::from_millis(1)), Err(AgentError::TimedOut));
    assert_eq!(port.wait_until_decided(n(9), LONG), Err(Error::UnknownNode(n(9)).into()));
    port.post(Constraint::forbid_node(n(2)));
    assert_eq!(port.wait_until_decided(e(1), Duration::MAX), Ok(Presence::Out));
}

#[test]
fn a_stopped_agent_gives_errors_and_wakes_those_who_wait() {
    let agent = Agent::spawn(diamond(), 8).unwrap();
    let (port, waiter) = (agent.port(), agent.port());
    let waiting = std::thread::spawn(move || waiter.wait_until_decided(n(1), LONG));
    drop(agent);
    assert_eq!(waiting.join().unwrap(), Err(AgentError::Stopped));
    assert_eq!(port.post(Constraint::require_all()).wait(), Err(AgentError::Stopped));
    assert!(port.snapshot().is_err() && port.subscribe().is_err());
}
