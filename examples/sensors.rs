//! Sensor threads report closed roads to an agent, and a planner follows along.

use std::thread;
use std::time::Duration;

use unprune::agent::{Agent, AgentError, Port, Subscriber};
use unprune::{Constraint, Graph, NodeId, Planner, Store};

const SIDE: usize = 6;

fn main() -> Result<(), AgentError> {
    let graph = town()?;
    let (start, goal) = (graph.node("0,0")?, graph.node("5,5")?);
    let mut store = Store::new(graph.clone());
    store.post(Constraint::path(start, goal))?;

    let agent = Agent::spawn(store, 16)?;
    let subscriber = agent.port().subscribe()?;
    let planner = thread::spawn(move || follow(subscriber));

    let mut sensors = Vec::new();
    for row in [1, 3] {
        let beat = (0..SIDE)
            .map(|column| graph.node(&format!("{column},{row}")))
            .collect::<Result<_, _>>()?;
        let port = agent.port();
        sensors.push(thread::spawn(move || patrol(&port, beat)));
    }
    for sensor in sensors {
        sensor.join().expect("a sensor panicked")?;
    }
    agent.shut_down()?;
    planner.join().expect("the planner panicked")
}

/// Finds each crossing of its beat blocked for a moment.
fn patrol(port: &Port, beat: Vec<NodeId>) -> Result<(), AgentError> {
    for crossing in beat {
        let blockage = port.post(Constraint::forbid_node(crossing)).wait()?;
        thread::sleep(Duration::from_millis(10));
        port.retract(blockage).wait()?;
    }
    Ok(())
}

/// Plans again for every version that it sees, and prints the route when that changes.
fn follow(mut subscriber: Subscriber) -> Result<(), AgentError> {
    let (mut planner, mut printed) = (Planner::new(), String::new());
    loop {
        let store = subscriber.store();
        let route = planner.plan(store)?.solution().map_or("no route".into(), |route| {
            let names: Vec<_> =
                route.nodes().iter().map(|&node| store.graph().name(node)).collect();
            format!("cost {}: {}", route.cost(), names.join(" → "))
        });
        if route != printed {
            println!("{route}");
            printed = route;
        }
        match subscriber.next_events(Duration::MAX) {
            Err(AgentError::Stopped) => return Ok(()),
            events => events?,
        };
    }
}

/// A grid of two-way streets of uneven lengths.
fn town() -> Result<Graph, unprune::Error> {
    let mut streets = Vec::new();
    for (along, across) in
        (0..SIDE - 1).flat_map(|along| (0..SIDE).map(move |across| (along, across)))
    {
        let length = 1 + (along * 3 + across * 2) as u64 % 4;
        let east = (format!("{along},{across}"), format!("{},{across}", along + 1));
        let south = (format!("{across},{along}"), format!("{across},{}", along + 1));
        for (one, other) in [east, south] {
            streets.extend([(one.clone(), other.clone(), length), (other, one, length)]);
        }
    }
    Graph::from_edges(streets)
}
