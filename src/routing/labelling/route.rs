//! The plainest kind of walk: from a start to a goal.

use super::sweep::Sweep;
use super::{Lengths, LimitedRoute, Stage, Survey, Walks};
use crate::distances::Length;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::routing::meter::Meter;
use crate::routing::problem::Ending;

impl Walks for LimitedRoute<'_> {
    type Guide = Sweep;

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

    fn survey(&mut self, lengths: &Lengths, meter: &mut Meter) -> Result<Survey<Sweep>, Ending> {
        let guide = Sweep::new(self, lengths, self.goal, &[self.start], meter)?;
        let least = guide.estimate(self.start).ok_or(Ending::Exhausted)?;
        Ok(Survey { walk: guide.path(self.graph(), self.start).collect(), least, guide })
    }

    fn estimate(&self, guide: &Sweep, node: NodeId, _: Stage) -> Option<Length> {
        guide.estimate(node)
    }
}
