//! The graph under test.

use fastrand::Rng;
use unprune::io::{self, ReadOptions};
use unprune::{Constraint, Graph, GraphBuilder, NodeId, Store};

use crate::Outcome;
use crate::baseline::Baseline;
use crate::measure::{Times, timed};

pub struct Subject {
    /// The file that holds exactly this graph, if there is one.
    pub file: Option<String>,
    pub graph: Graph,
    /// Of ten random nodes, the one that reaches most.
    pub source: NodeId,
    /// What it reaches, shuffled.
    pub reached: Vec<NodeId>,
    /// The median time of one Semi-NCA pass from the source, in microseconds.
    pub baseline: f64,
}

impl Subject {
    pub fn new(file: Option<String>, is_two_way: bool) -> Outcome<Self> {
        let graph = match &file {
            Some(file) => io::read(file, &ReadOptions::default())?.graph,
            None => grid(500, 500, 28)?,
        };
        let (graph, file) = if is_two_way { (merge_pairs(&graph)?, None) } else { (graph, file) };
        if graph.edge_count() == 0 {
            return Err("the graph has no edge to close".into());
        }
        let (mut rng, mut baseline) = (Rng::with_seed(1), Baseline::new(&graph));
        let candidates =
            (0..10).map(|_| NodeId::new(rng.usize(..graph.node_count()))).map(|source| {
                let dominators = baseline.dominators(source);
                (
                    source,
                    graph
                        .nodes()
                        .filter(|node| dominators[node.index()] != u32::MAX)
                        .collect::<Vec<_>>(),
                )
            });
        let (source, mut reached) =
            candidates.max_by_key(|(_, reached)| reached.len()).ok_or("no nodes")?;
        rng.shuffle(&mut reached);
        let baseline = (0..21)
            .map(|_| timed(|| baseline.dominators(source).len()).1)
            .collect::<Times>()
            .median();
        println!(
            "{graph:?}; the source reaches {}; one Semi-NCA pass takes {baseline:.0} µs",
            reached.len()
        );
        Ok(Self { file, graph, source, reached, baseline })
    }

    pub fn targets(&self) -> impl Iterator<Item = NodeId> {
        self.reached.iter().copied().take(20)
    }

    /// A store that keeps every version, in which the source has to reach the targets.
    pub fn store(&self) -> Outcome<Store> {
        let mut store = Store::new(self.graph.clone());
        store.set_history_limit(usize::MAX);
        store.post(Constraint::source(self.source))?;
        for target in self.targets() {
            store.post(Constraint::reach(self.source, target))?;
        }
        Ok(store)
    }
}

/// An edge and its way back become one two-way edge.
fn merge_pairs(graph: &Graph) -> Outcome<Graph> {
    let mut builder = GraphBuilder::numbered(graph.node_count())?;
    for edge in graph.edges() {
        if edge.tail <= edge.head || graph.edges_between(edge.head, edge.tail).next().is_none() {
            builder.add_link(edge.tail, edge.head, edge.weight)?;
        }
    }
    Ok(builder.build())
}

/// An edge each way between neighbours, with a percentage of those pairs missing.
pub fn grid(width: usize, height: usize, missing: u8) -> Outcome<Graph> {
    let (size, mut rng) = (width * height, Rng::with_seed(2));
    let mut builder = GraphBuilder::numbered(size)?;
    for node in 0..size {
        let neighbours = [
            ((node + 1) % width != 0).then_some(node + 1),
            (node + width < size).then_some(node + width),
        ];
        for next in neighbours.into_iter().flatten().filter(|_| rng.u8(..100) >= missing) {
            builder.add_edge(NodeId::new(node), NodeId::new(next), 1)?;
            builder.add_edge(NodeId::new(next), NodeId::new(node), 1)?;
        }
    }
    Ok(builder.build())
}
