//! Route problems on two-way edges, restated on one-way edges for the solvers.
//!
//! Each two-way edge becomes a pair of arcs. Two things do not carry over by themselves:
//!
//! - A required edge may be taken either way. Unless its neighbours settle which, it is replaced by
//!   a waypoint that is joined to its two ends alone: `u ⇄ middle ⇄ v`.
//! - A cycle may not go out and back on one edge. That could only be a solution if there is at most
//!   one waypoint, and then each such first edge is a case of its own, with the way back closed.

use rustc_hash::FxHashSet;

use super::problem::{Ending, Monitor, Network, Relay, RouteProblem};
use crate::distances::Snapshot;
use crate::graph::{Cost, Direction, EdgeId, Graph, GraphBuilder, NodeId};
use crate::persistent::Bits;

const FITS: &str = "a graph that fits in memory has room for its arcs";

/// The edge that each arc of a restated problem stands for. The second half of a required edge
/// stands for an edge that no graph has.
pub(super) type Origin<'a> = &'a dyn Fn(EdgeId) -> EdgeId;

/// A one-way copy of a graph, which follows its versions.
#[derive(Clone)]
pub(super) struct Arcs {
    original: Snapshot,
    copy: Snapshot,
    /// For each arc, its edge.
    edges: Vec<EdgeId>,
    /// For each edge, its first arc. The way back comes next.
    firsts: Vec<EdgeId>,
}

impl Arcs {
    pub(super) fn new(Network { graph, closed, .. }: Network) -> Self {
        let mut builder = GraphBuilder::numbered(graph.node_count()).expect(FITS);
        let (mut edges, mut firsts) = (Vec::new(), Vec::new());
        for edge in graph.edge_ids() {
            firsts.push(EdgeId::new(edges.len()));
            for (tail, head) in graph.arcs(edge) {
                builder.add_edge(tail, head, graph.weight(edge)).expect(FITS);
                edges.push(edge);
            }
        }
        let is_closed = |&arc: &usize| closed.contains(edges[arc].index());
        let closed_arcs = (0..edges.len()).filter(is_closed).collect();
        let copy = Snapshot { graph: builder.build(), closed: closed_arcs };
        Self { original: Snapshot::of(graph, closed), copy, edges, firsts }
    }

    /// Catches up with `network`. If that is a later version, the cost follows the changes, and
    /// the copy becomes a later version too, so that solvers can repair what they have kept.
    pub(super) fn follow(&mut self, network: Network) {
        let (graph, later) = (network.graph, Snapshot::of(network.graph, network.closed));
        let Some(changed) = self.original.changes(&later) else {
            return *self = Self::new(network);
        };
        self.original = later;
        while self.copy.graph.node_count() < graph.node_count() {
            add_node(&mut self.copy.graph);
        }
        for edge in graph.edge_ids().skip(self.firsts.len()) {
            self.firsts.push(EdgeId::new(self.edges.len()));
            for (tail, head) in graph.arcs(edge) {
                self.copy.graph.add_edge(tail, head, graph.weight(edge)).expect(FITS);
                self.edges.push(edge);
            }
        }
        for edge in changed {
            for arc in self.arcs(edge) {
                self.copy.closed.set(arc.index(), network.closed.contains(edge.index()));
                if self.copy.graph.weight(arc) != graph.weight(edge) {
                    self.copy.graph.set_weight(arc, graph.weight(edge)).expect(FITS);
                }
            }
        }
    }

    /// Has `solver` solve `problem`, which is on the network that was last followed.
    pub(super) fn solve(
        &self,
        problem: &RouteProblem,
        monitor: &mut dyn Monitor,
        mut solver: impl FnMut(&RouteProblem, Origin, &mut dyn Monitor) -> Ending,
    ) -> Ending {
        let Snapshot { mut graph, mut closed } = self.copy.clone();
        let (required, undirected) = self.orient(problem, &mut closed);
        let (mut visit, mut halves, mut surplus) = (problem.visit.to_vec(), Vec::new(), 0);
        for edge in undirected {
            self.arcs(edge).for_each(|arc| _ = closed.set(arc.index(), true));
            // Each half has the whole weight, so that edges of equal weight stay so.
            let (middle, weight) = (add_node(&mut graph), self.original.graph.weight(edge));
            for (end, _) in self.original.graph.arcs(edge) {
                graph.add_edge(end, middle, weight).expect(FITS);
                graph.add_edge(middle, end, weight).expect(FITS);
                halves.extend([edge, EdgeId::LAST]);
            }
            visit.push(middle);
            surplus += Cost::from(weight);
        }
        let origin = |arc: EdgeId| match arc.index().checked_sub(self.edges.len()) {
            Some(half) => halves[half],
            None => self.edges[arc.index()],
        };
        let restate = |route: &[EdgeId]| {
            route.iter().map(|&arc| origin(arc)).filter(|&edge| edge != EdgeId::LAST).collect()
        };
        let mut relay = Relay { surplus, ..Relay::new(monitor, problem.network.graph, &restate) };
        let mut solve_case = |closed: &Bits, required: &[EdgeId], visit: &[NodeId], is_last| {
            relay.passes_bounds = is_last;
            let network = Network { graph: &graph, closed, required };
            solver(&RouteProblem { network, visit, ..*problem }, &origin, &mut relay)
        };
        let may_turn_back = problem.start == problem.goal && visit.len() <= 1;
        for (arc, head) in self.copy.graph.out_edges(problem.start).filter(|_| may_turn_back) {
            let back = self.arcs(origin(arc)).find(|&other| other != arc);
            let Some(back) = back.filter(|_| visit.iter().all(|&node| node == head)) else {
                continue;
            };
            if !closed.contains(arc.index()) && !closed.contains(back.index()) {
                let mut one_way = closed.clone();
                one_way.set(back.index(), true);
                let ending =
                    solve_case(&one_way, &[&required, &[arc][..]].concat(), &[head], false);
                if ending != Ending::Exhausted {
                    return ending;
                }
                closed.set(arc.index(), true);
            }
        }
        solve_case(&closed, &required, &visit, true)
    }

    fn arcs(&self, edge: EdgeId) -> impl Iterator<Item = EdgeId> + use<> {
        let first = self.firsts[edge.index()].index();
        (first..first + self.original.graph.arcs(edge).count()).map(EdgeId::new)
    }

    /// The required arcs, and the required edges that could still be taken either way. An edge has
    /// one direction if it is chained to an end of a path or to a one-way edge. The other is closed.
    fn orient(&self, problem: &RouteProblem, closed: &mut Bits) -> (Vec<EdgeId>, Vec<EdgeId>) {
        let (graph, given) = (&self.copy.graph, problem.network.required.iter().copied());
        let (mut undirected, one_way): (Vec<_>, Vec<_>) =
            given.partition(|&edge| self.arcs(edge).count() == 2);
        let mut required: Vec<_> = one_way.iter().map(|edge| self.firsts[edge.index()]).collect();
        let mut left: FxHashSet<_> = undirected.iter().copied().collect();
        // A path is a cycle that an arc from its goal to its start closes.
        let closing = (problem.start != problem.goal).then_some((problem.goal, problem.start));
        let known = required.iter().map(|&arc| graph.ends(arc)).chain(closing);
        let beyond = |(tail, head)| [(head, Direction::Forward), (tail, Direction::Backward)];
        for (mut node, direction) in known.flat_map(beyond).collect::<Vec<_>>() {
            let mut take = |&&(arc, _): &&(EdgeId, NodeId)| left.remove(&self.edges[arc.index()]);
            while let Some(&(arc, next)) = graph.row(node, direction).iter().find(&mut take) {
                let back = self.arcs(self.edges[arc.index()]).filter(|&other| other != arc);
                back.for_each(|back| _ = closed.set(back.index(), true));
                required.push(arc);
                node = next;
            }
        }
        undirected.retain(|edge| left.remove(edge));
        (required, undirected)
    }
}

fn add_node(graph: &mut Graph) -> NodeId {
    graph.add_node(&format!("+{}", graph.node_count())).expect(FITS)
}
