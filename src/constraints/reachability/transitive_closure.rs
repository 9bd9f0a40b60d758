//! What a root reaches is closed under the edges that are in.

use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Fact, On, Presence, Priority, Propagator, SetVar, Status,
    Subscriptions,
};

/// The root is in `set` exactly when it is in G, and no edge of G leaves `set`.
///
/// For an edge k→l, that is the clause "k is not in the set, or the edge is out, or l is in the
/// set", used in all three directions. A link counts as an edge that is in.
#[derive(Clone)]
pub(super) struct TransitiveClosure {
    pub(super) root: NodeId,
    pub(super) set: SetVar,
    /// Makes it the set reached without passing this node. Links may pass it, so they are ignored.
    pub(super) avoiding: Option<NodeId>,
}

impl TransitiveClosure {
    fn contains(&self, node: NodeId) -> Fact {
        Fact::Contains(self.set, node.0)
    }

    fn lacks(&self, node: NodeId) -> Fact {
        Fact::Lacks(self.set, node.0)
    }

    fn check_root(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let root = self.root;
        infer(cx, self.contains(root), &[Fact::NodeIn(root)])?;
        infer(cx, self.lacks(root), &[Fact::NodeOut(root)])?;
        infer(cx, Fact::NodeOut(root), &[self.lacks(root)])
    }

    fn check_edge(&self, cx: &mut Context<'_>, edge: EdgeId) -> Result<(), Conflict> {
        let (tail, head) = cx.graph().ends(edge);
        if self.avoiding == Some(tail) || self.avoiding == Some(head) {
            return Ok(());
        }
        cx.graph().arcs(edge).try_for_each(|(tail, head)| match cx.edge(edge) {
            Presence::In => self.check_step(cx, tail, head, Fact::EdgeIn(edge)),
            Presence::Open => {
                infer(cx, Fact::EdgeOut(edge), &[self.contains(tail), self.lacks(head)])
            }
            Presence::Out => Ok(()),
        })
    }

    /// `step`, if it holds, says that `from` reaches `to`.
    fn check_step(
        &self,
        cx: &mut Context<'_>,
        from: NodeId,
        to: NodeId,
        step: Fact,
    ) -> Result<(), Conflict> {
        infer(cx, self.contains(to), &[step, self.contains(from)])?;
        infer(cx, self.lacks(from), &[step, self.lacks(to)])
    }

    /// Checks the edges and links that lead on from `node` in `direction`.
    fn check_around(
        &self,
        cx: &mut Context<'_>,
        node: NodeId,
        direction: Direction,
    ) -> Result<(), Conflict> {
        for (edge, _) in cx.graph().row(node, direction).to_vec() {
            self.check_edge(cx, edge)?;
        }
        if self.avoiding.is_none() {
            for other in cx.linked(node, direction).collect::<Vec<_>>() {
                let (from, to) = direction.orient(node, other);
                self.check_step(cx, from, to, Fact::Link(from, to))?;
            }
        }
        Ok(())
    }

    fn start(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        let set = cx.set(self.set).clone();
        for node in set.must() {
            self.check_around(cx, NodeId(node), Direction::Forward)?;
        }
        let mut lacked = set.may.absent(cx.graph().node_count()).map(NodeId::new);
        lacked.try_for_each(|node| self.check_around(cx, node, Direction::Backward))
    }
}

/// Tells `conclusion` if all the premises hold.
pub(super) fn infer(
    cx: &mut Context<'_>,
    conclusion: Fact,
    premises: &[Fact],
) -> Result<(), Conflict> {
    if premises.iter().all(|&premise| cx.holds(premise)) {
        cx.tell_because(conclusion, premises)
    } else {
        Ok(())
    }
}

impl Propagator for TransitiveClosure {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        use Delta::{Told, Withdrawn};
        while let Some(delta) = cx.next_delta() {
            self.check_root(cx)?;
            match delta {
                Delta::Start => self.start(cx)?,
                Told(Fact::Contains(_, node)) | Withdrawn(Fact::Lacks(_, node)) => {
                    self.check_around(cx, NodeId(node), Direction::Forward)?;
                }
                Told(Fact::Lacks(_, node)) | Withdrawn(Fact::Contains(_, node)) => {
                    self.check_around(cx, NodeId(node), Direction::Backward)?;
                }
                Told(Fact::EdgeIn(edge)) | Withdrawn(Fact::EdgeOut(edge)) => {
                    self.check_edge(cx, edge)?
                }
                Told(link @ Fact::Link(from, to)) => self.check_step(cx, from, to, link)?,
                _ => {}
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.set(self.set, On::Decided).node(self.root, On::Decided).edges(On::In).deltas();
        if self.avoiding.is_none() {
            to.links();
        }
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }
}
