//! Many small regions, on a graph and on one ten times the size.

use fastrand::Rng;
use unprune::{Constraint, Store};

use crate::Outcome;
use crate::measure::{Times, timed};
use crate::subject::grid;

const REGIONS: usize = 300;
const STEPS: usize = 20_000;

/// Each region may hold a block of 5×4 nodes, and has to hold two opposite corners of it. A step
/// takes a node from a region, or gives one back. The two stores take their steps in turn.
pub fn tenfold() -> Outcome {
    let (mut subjects, mut rng) = (Vec::new(), Rng::with_seed(1));
    for side in [100, 317] {
        let mut store = Store::new(grid(side, side, 0)?);
        let (mut model, mut regions) = (store.begin(), Vec::new());
        for region in 0..REGIONS {
            let corner = region / 20 * (side / 15) * side + region % 20 * (side / 20);
            let nodes: Vec<_> =
                (0..20).map(|it| (corner + it / 5 * side + it % 5) as u32).collect();
            let set = model.set_var(nodes.clone())?;
            model.post(Constraint::region(set))?;
            model.post(Constraint::contains(set, nodes[0]))?;
            model.post(Constraint::contains(set, nodes[19]))?;
            regions.push((set, nodes));
        }
        store.commit(model)?;
        subjects.push((store, regions, Vec::new(), Times::default(), 0));
    }
    for _ in 0..STEPS {
        let (region, place, choice) = (rng.usize(..REGIONS), rng.usize(1..19), rng.usize(..));
        for (store, regions, live, times, conflicts) in &mut subjects {
            let (set, nodes) = &regions[region];
            let (result, time) = timed(|| match live.len() {
                count if !store.is_consistent() => store.retract(live.swap_remove(count - 1)),
                count @ 1200.. => store.retract(live.swap_remove(choice % count)),
                _ => store.post(Constraint::lacks(*set, nodes[place])).map(|it| live.push(it)),
            });
            result?;
            times.0.push(time);
            *conflicts += usize::from(!store.is_consistent());
        }
    }
    for (store, _, _, times, conflicts) in &subjects {
        let (graph, visits) = (store.graph(), store.stats().nodes_visited);
        println!("{graph:?}: {visits} nodes visited, {conflicts} steps in conflict");
        times.print("a step");
    }
    println!("{:.2} times the time", subjects[1].3.mean() / subjects[0].3.mean());
    Ok(())
}
