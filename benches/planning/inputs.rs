//! Generated graphs and missions.

use fastrand::Rng;
use unprune::io::WEIGHT_SCALE;
use unprune::{Constraint, Graph, GraphBuilder, NodeId, Store};

use crate::Result;

/// A square grid of two-way streets of random lengths, an eighth of them missing.
pub fn town(side: usize) -> Graph {
    let (mut rng, mut builder) = (Rng::with_seed(1), GraphBuilder::numbered(side * side).unwrap());
    for here in 0..side * side {
        let east = Some(here + 1).filter(|next| next % side != 0);
        let south = Some(here + side).filter(|&next| next < side * side);
        for there in east.into_iter().chain(south) {
            let (here, there) = (NodeId::new(here), NodeId::new(there));
            if rng.u8(..8) != 0 {
                let length = rng.u64(20..200) * WEIGHT_SCALE;
                builder.add_edge(here, there, length).unwrap();
                builder.add_edge(there, here, length).unwrap();
            }
        }
    }
    builder.build()
}

/// A path through `waypoints` nodes. All are drawn at random, so there may be no solution.
pub fn mission(rng: &mut Rng, graph: &Graph, waypoints: usize) -> Result<Vec<Constraint>> {
    let mut nodes: Vec<_> = graph.nodes().collect();
    rng.shuffle(&mut nodes);
    let Some([start, goal, visit @ ..]) = nodes.get(..waypoints + 2) else {
        return Err("the graph has too few nodes".into());
    };
    Ok(vec![Constraint::path(*start, *goal), Constraint::require_nodes(visit.to_vec())])
}

/// A new store with `constraints` posted as one batch.
pub fn store_with(
    graph: &Graph,
    constraints: impl IntoIterator<Item = Constraint>,
) -> Result<Store> {
    let mut store = Store::new(graph.clone());
    let mut batch = store.begin();
    constraints.into_iter().try_for_each(|constraint| batch.post(constraint).map(drop))?;
    store.commit(batch)?;
    Ok(store)
}
