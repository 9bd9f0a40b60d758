//! The Rust side of `speed.py`'s comparison of single steps.
//!
//! Each line of input is a round: the indices of a start and a goal, and then of edges. It posts
//! `reach`, forbids and frees each edge, and answers with the mean seconds of making a closure,
//! posting it and retracting it.

use std::error::Error;
use std::time::{Duration, Instant};

use unprune::io::{self, ReadOptions};
use unprune::{Constraint, EdgeId, NodeId, Store};

fn main() -> Result<(), Box<dyn Error>> {
    let path = std::env::args().nth(1).ok_or("give a graph file")?;
    let graph = io::read(path, &ReadOptions::default())?.graph;
    for line in std::io::stdin().lines() {
        let indices =
            line?.split_whitespace().map(str::parse).collect::<Result<Vec<usize>, _>>()?;
        let [start, goal, edges @ ..] = &indices[..] else { return Err("a short line".into()) };
        let mut store = Store::new(graph.clone());
        store.post(Constraint::reach(NodeId::new(*start), NodeId::new(*goal)))?;
        let [mut making, mut posting, mut retracting] = [Duration::ZERO; 3];
        for &edge in edges {
            let began = Instant::now();
            let constraint = Constraint::forbid_edge(EdgeId::new(edge));
            let made = Instant::now();
            let closure = store.post(constraint)?;
            let posted = Instant::now();
            store.retract(closure)?;
            retracting += posted.elapsed();
            posting += posted - made;
            making += made - began;
        }
        let mean = |total: Duration| total.as_secs_f64() / edges.len() as f64;
        println!("{} {} {}", mean(making), mean(posting), mean(retracting));
    }
    Ok(())
}
