//! Excludes the edges that would close a cycle among those that are in, directions aside.
//!
//! It keeps a spanning forest of min(G), with a label on the nodes of each tree. An edge between
//! two nodes of one tree *closes* a cycle, and rests on the one path between them. When two trees
//! are joined, or one is split, only the smaller side is visited and relabelled (Even and Shiloach).
//! The edges between the two sides are those that begin or cease to close a cycle.

use rustc_hash::FxHashMap;

use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, On, Presence, Priority, Propagator, Status,
    Subscriptions, Tracked, Tracker, Withdrawal,
};
use crate::persistent::{Bits, Paged};

/// The cycles that G may have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycles {
    None,
    /// One that passes all its nodes.
    OnlyThroughAll,
}

/// Names a tree. The default is that of a node that has never had an edge in the forest.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Label(u64);

#[derive(Clone)]
pub(super) struct SpanningForest {
    allowed: Cycles,
    edges: Bits,
    labels: Paged<Label, 16>,
    last_label: Label,
    /// Edges to look at in the next run: those that a conflict interrupted, and those that close a
    /// cycle which may yet be all of G.
    waiting: Vec<EdgeId>,
}

/// A walk over one tree, an edge at a time.
struct Walk {
    /// Each node found, with the edge that led to it.
    found: Vec<(NodeId, EdgeId)>,
    /// The place in `found`, and in that node's row, of the next edge.
    next: (usize, usize),
}

impl Walk {
    /// Looks at one more edge, or says that there is none.
    fn step(&mut self, graph: &Graph, forest: &Bits) -> bool {
        let Some(&(node, arrival)) = self.found.get(self.next.0) else { return false };
        match graph.row(node, Direction::Forward).get(self.next.1) {
            Some(&(edge, far)) => {
                self.found.extend(
                    (edge != arrival && forest.contains(edge.index())).then_some((far, edge)),
                );
                self.next.1 += 1;
            }
            None => self.next = (self.next.0 + 1, 0),
        }
        true
    }
}

impl SpanningForest {
    pub(super) fn new(allowed: Cycles) -> Self {
        let (edges, labels, last_label, waiting) = Default::default();
        Self { allowed, edges, labels, last_label, waiting }
    }

    fn label(&self, node: NodeId) -> Label {
        *self.labels.get(node.index())
    }

    fn new_label(&mut self) -> Label {
        self.last_label.0 += 1;
        self.last_label
    }

    fn share_a_tree(&self, one: NodeId, other: NodeId) -> bool {
        one == other || self.label(one) == self.label(other) && self.label(one) != Label::default()
    }

    /// The nodes on the smaller side of an edge that joins two trees, and its end on the other.
    fn smaller_side(&self, graph: &Graph, edge: EdgeId) -> (Vec<NodeId>, NodeId) {
        let ends = <[NodeId; 2]>::from(graph.ends(edge));
        let mut walks = ends.map(|end| Walk { found: vec![(end, edge)], next: (0, 0) });
        while walks[0].step(graph, &self.edges) {
            walks.swap(0, 1);
        }
        (walks[0].found.iter().map(|&(node, _)| node).collect(), walks[1].found[0].0)
    }

    /// The edges from `nodes` to the tree of `beyond`.
    fn edges_to(&self, graph: &Graph, nodes: &[NodeId], beyond: NodeId) -> Vec<EdgeId> {
        let steps = nodes.iter().flat_map(|&node| graph.row(node, Direction::Forward));
        steps.filter(|&&(_, far)| self.share_a_tree(far, beyond)).map(|&(edge, _)| edge).collect()
    }

    fn relabel(&mut self, nodes: &[NodeId], label: Label) {
        nodes.iter().for_each(|node| self.labels.set(node.index(), label));
    }

    /// Adds an edge between two trees, and gives the edges between them.
    fn join(&mut self, graph: &Graph, edge: EdgeId) -> Vec<EdgeId> {
        let (nodes, beyond) = self.smaller_side(graph, edge);
        if self.label(beyond) == Label::default() {
            let label = self.new_label();
            self.relabel(&[beyond], label);
        }
        let crossing = self.edges_to(graph, &nodes, beyond);
        self.relabel(&nodes, self.label(beyond));
        self.edges.set(edge.index(), true);
        crossing
    }

    /// Removes an edge, and gives the edges between the two trees that this leaves.
    fn split(&mut self, graph: &Graph, edge: EdgeId) -> Vec<EdgeId> {
        self.edges.set(edge.index(), false);
        let ((nodes, beyond), label) = (self.smaller_side(graph, edge), self.new_label());
        self.relabel(&nodes, label);
        self.edges_to(graph, &nodes, beyond)
    }

    /// A node of G outside the tree of `node`.
    fn node_outside(&self, domains: &Domains, node: NodeId) -> Option<NodeId> {
        let trees = domains.bounds.nodes.included.len() - self.edges.len();
        let is_worth_a_look = trees > usize::from(domains.holds(Fact::NodeIn(node)));
        let mut nodes = domains.nodes(Presence::In).take_while(|_| is_worth_a_look);
        nodes.find(|&other| !self.share_a_tree(node, other))
    }

    /// Excludes an edge that closes a cycle, unless that may be all of G. Says whether it did.
    fn exclude(&self, cx: &mut Context<'_>, edge: EdgeId) -> Result<bool, Conflict> {
        let left_out = match self.allowed {
            Cycles::None => None,
            Cycles::OnlyThroughAll => match self.node_outside(cx, cx.graph().ends(edge).0) {
                None => return Ok(false),
                node => node.map(Fact::NodeIn),
            },
        };
        cx.tell_tracked(Fact::EdgeOut(edge), left_out.as_slice()).map(|()| true)
    }
}

impl Propagator for SpanningForest {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut edges = std::mem::take(&mut self.waiting);
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => {
                    let loops = cx.graph().edges().filter(|edge| edge.tail == edge.head);
                    edges.extend(loops.map(|edge| edge.id).chain(cx.edges(Presence::In)));
                }
                Delta::Told(Fact::EdgeIn(edge)) | Delta::Withdrawn(Fact::EdgeOut(edge)) => {
                    edges.push(edge)
                }
                _ => {}
            }
        }
        cx.consume_delta();
        let (graph, mut closing) = (cx.graph().undirected(), Vec::new());
        while let Some(edge) = edges.pop() {
            let (tail, head) = graph.ends(edge);
            match cx.edge(edge) {
                Presence::Out => {}
                _ if self.edges.contains(edge.index()) => {}
                _ if self.share_a_tree(tail, head) => closing.push(edge),
                Presence::In => edges.extend(self.join(graph, edge)),
                Presence::Open => {}
            }
        }
        closing.sort_unstable();
        closing.dedup();
        for (done, &edge) in closing.iter().enumerate() {
            if !self.exclude(cx, edge).inspect_err(|_| self.waiting.extend(&closing[done..]))? {
                self.waiting.push(edge);
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::In).deltas().withdrawals();
        if self.allowed == Cycles::OnlyThroughAll {
            to.nodes(On::In);
        }
    }

    fn priority(&self) -> Priority {
        Priority::Normal
    }
}

impl Tracker for SpanningForest {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        for &(delta, _) in withdrawal.gone() {
            if let Delta::Withdrawn(Fact::EdgeIn(edge)) = delta
                && self.edges.contains(edge.index())
            {
                for fact in
                    self.split(withdrawal.graph().undirected(), edge).into_iter().map(Fact::EdgeOut)
                {
                    if withdrawal.tracked(fact).is_some() {
                        withdrawal.doom(fact);
                    }
                }
            }
        }
    }

    /// The path that the edge would make a cycle of.
    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        _: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        let Fact::EdgeOut(edge) = tracked.fact else { return Vec::new() };
        let (graph, (start, goal)) = (domains.graph().undirected(), domains.graph().ends(edge));
        let mut walk = Walk { found: vec![(start, edge)], next: (0, 0) };
        while walk.found[walk.found.len() - 1].0 != goal && walk.step(graph, &self.edges) {}
        let arrivals: FxHashMap<_, _> = walk.found.into_iter().skip(1).collect();
        let (mut node, mut path) = (goal, Vec::new());
        while let Some(&arrival) = arrivals.get(&node) {
            path.push(Fact::EdgeIn(arrival));
            node = graph.other_end(arrival, node);
        }
        path
    }
}
