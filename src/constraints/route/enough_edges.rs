//! How many edges a cycle needs at a node.

use rustc_hash::FxHashSet;

use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Domains, Fact, On, Presence, Priority, Propagator, Status,
    Subscriptions, Tracked, Tracker, Withdrawal,
};

/// G has a node, and each has two edges: one that leads to it and one that leads away. A self-loop
/// is both.
///
/// Its facts rest on the closed edges at one node, and on that node gaining no edge.
#[derive(Clone)]
pub(in crate::constraints) struct EnoughEdges {
    /// The root of the cycle's dominator trees, if it is fixed. While all edges are one-way, those
    /// trees take care of every other node.
    pub(in crate::constraints) through: Option<NodeId>,
}

/// The edges that a cycle through `node` cannot do without, or `None` if there are too few.
fn needed_edges(domains: &Domains, node: NodeId) -> Option<Vec<EdgeId>> {
    let graph = domains.graph();
    let is_left = |&(edge, _): &(EdgeId, NodeId)| !domains.holds(Fact::EdgeOut(edge));
    let mut needed = Vec::new();
    for direction in [Direction::Forward, Direction::Backward] {
        let mut left = graph.row(node, direction).iter().copied().filter(is_left);
        let (first, _) = left.next()?;
        needed.extend(left.next().is_none().then_some(first));
    }
    let left: Vec<_> = graph.incident(node).filter(is_left).take(3).collect();
    match left.iter().map(|&(_, far)| 1 + usize::from(far == node)).sum() {
        0 | 1 => return None,
        2 => needed.extend(left.iter().map(|&(edge, _)| edge)),
        _ => {}
    }
    Some(needed)
}

impl EnoughEdges {
    /// `checked` holds nodes that nothing has happened to since they were looked at.
    fn check(
        &self,
        cx: &mut Context<'_>,
        node: NodeId,
        checked: &mut FxHashSet<NodeId>,
    ) -> Result<(), Conflict> {
        let is_ours =
            self.through.is_none_or(|root| root == node || cx.graph().has_two_way_edges());
        if !is_ours || cx.node(node) == Presence::Out || !checked.insert(node) {
            return Ok(());
        }
        let Some(needed) = needed_edges(cx, node) else {
            cx.graph().incident(node).for_each(|(_, far)| _ = checked.remove(&far));
            return cx.tell_tracked(Fact::NodeOut(node), &[]);
        };
        let is_in = Fact::NodeIn(node);
        for edge in if cx.holds(is_in) { needed } else { Vec::new() } {
            if !cx.holds(Fact::EdgeIn(edge)) {
                checked.remove(&cx.graph().other_end(edge, node));
                cx.tell_tracked(Fact::EdgeIn(edge), &[is_in])?;
            }
        }
        Ok(())
    }
}

impl Propagator for EnoughEdges {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut checked = FxHashSet::default();
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => {
                    for node in cx.graph().nodes() {
                        self.check(cx, node, &mut checked)?;
                        checked.clear();
                    }
                }
                Delta::Told(fact) | Delta::Withdrawn(fact) => match fact {
                    Fact::NodeIn(node) | Fact::NodeOut(node) => {
                        self.check(cx, node, &mut checked)?
                    }
                    Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => {
                        let (tail, head) = cx.graph().ends(edge);
                        self.check(cx, tail, &mut checked)?;
                        self.check(cx, head, &mut checked)?;
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        let is_empty = cx.bounds.nodes.excluded.len() == cx.graph().node_count();
        if is_empty { Err(Conflict) } else { Ok(Status::Sleep) }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.nodes(On::Decided).edges(On::Out).deltas().withdrawals();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}

impl Tracker for EnoughEdges {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let (graph, mut seen) = (withdrawal.domains().graph(), FxHashSet::default());
        for &(delta, _) in withdrawal.gone() {
            let Delta::Withdrawn(Fact::EdgeOut(edge)) = delta else { continue };
            for node in <[NodeId; 2]>::from(graph.ends(edge)) {
                if seen.insert(node) {
                    let forced = withdrawal.dependents(Fact::NodeIn(node));
                    for fact in forced.chain([Fact::NodeOut(node)]) {
                        if withdrawal.tracked(fact).is_some() {
                            withdrawal.doom(fact);
                        }
                    }
                }
            }
        }
    }

    fn explain(
        &self,
        domains: &Domains,
        tracked: Tracked<'_>,
        is_closed: &dyn Fn(EdgeId) -> bool,
    ) -> Vec<Fact> {
        let ((Fact::NodeOut(node), _) | (_, &[Fact::NodeIn(node)])) =
            (tracked.fact, tracked.premises)
        else {
            return Vec::new();
        };
        let edges = domains.graph().incident(node).map(|(edge, _)| edge);
        edges.filter(|&edge| is_closed(edge)).map(Fact::EdgeOut).collect()
    }
}
