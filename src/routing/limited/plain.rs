//! The plainest kind of walk: from a start to a goal.

use crate::distances::{Dijkstra, FAR, Length};
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::routing::labelling::{Lengths, Shortest, Stage, Walks};
use crate::routing::meter::Meter;
use crate::routing::problem::{Ending, RouteProblem};

/// It has to be a path with no waypoint and no required edge.
impl Walks for RouteProblem<'_> {
    /// The distances to the goal, and the radius within which they are exact.
    type Completion = (Dijkstra<Length>, Length);

    fn graph(&self) -> &Graph {
        self.network.graph
    }

    fn is_open(&self, edge: EdgeId) -> bool {
        !self.network.closed.contains(edge.index())
    }

    fn start(&self) -> (NodeId, Stage) {
        (self.start, Stage(0))
    }

    fn advance(&mut self, stage: Stage, _: EdgeId, _: NodeId) -> Stage {
        stage
    }

    fn is_end(&self, node: NodeId, _: Stage) -> bool {
        node == self.goal
    }

    fn shortest(
        &mut self,
        lengths: &Lengths,
        meter: &mut Meter,
    ) -> Result<Shortest<Self::Completion>, Ending> {
        let graph = self.network.graph;
        let mut search = Dijkstra::new(graph.node_count());
        search.start(self.goal.index(), 0);
        while let Some((node, radius)) = search.settle() {
            if search.distance(self.start.index()) == radius {
                let walk = search.edges_back(graph, self.start).collect();
                return Ok(Shortest { walk, least: radius, completion: (search, radius) });
            }
            let node = NodeId::new(node);
            let row = graph.row(node, Direction::Backward);
            for &(edge, tail) in row {
                if search.distance(tail.index()) > radius && self.is_open(edge) {
                    let further = radius.saturating_add(lengths.of(edge, graph.weight(edge), node));
                    search.relax(tail.index(), further.min(FAR - 1), edge.index());
                }
            }
            meter.spend(1 + row.len())?;
        }
        Err(Ending::Exhausted)
    }

    fn estimate(
        &self,
        (search, radius): &Self::Completion,
        node: NodeId,
        _: Stage,
    ) -> Option<Length> {
        Some(search.distance(node.index()).min(*radius))
    }
}
