//! A dominator tree that follows one bound of the graph.

use super::dominance::{count, give_up_if_stopped, work_until};
use crate::dominators::DominatorTree;
use crate::graph::{Direction, EdgeId, NodeId};
use crate::kernel::{Context, Delta, Fact, Presence};
use crate::persistent::Bits;

#[derive(Clone, Copy)]
pub(super) enum Bound {
    /// min(G). Its owner subscribes to edges coming in.
    Min,
    /// max(G). Its owner subscribes to edges going out.
    Max,
}

#[derive(Clone)]
pub(super) struct Follower {
    root: NodeId,
    bound: Bound,
    /// `None` until it is first needed.
    tree: Option<DominatorTree>,
}

impl Follower {
    pub(super) fn new(root: NodeId, bound: Bound) -> Self {
        Self { root, bound, tree: None }
    }

    /// Reads all the news and repairs the tree. Gives the tree if it `is_needed`.
    pub(super) fn catch_up(
        &mut self,
        cx: &mut Context<'_>,
        is_needed: bool,
    ) -> Option<&DominatorTree> {
        use Fact::{EdgeIn, EdgeOut};
        let news = std::iter::from_fn(|| cx.next_delta()).filter_map(|delta| match delta {
            Delta::Told(EdgeIn(edge) | EdgeOut(edge))
            | Delta::Withdrawn(EdgeIn(edge) | EdgeOut(edge)) => Some(edge),
            _ => None,
        });
        let (news, mut work) = (Vec::from_iter(news), work_until(cx.deadline()));
        cx.consume_delta();
        if let Some(tree) = &mut self.tree {
            let is_open = |&edge: &EdgeId| match self.bound {
                Bound::Min => cx.edge(edge) == Presence::In,
                Bound::Max => cx.edge(edge) != Presence::Out,
            };
            let changed = news.into_iter().filter(|edge| is_open(edge) != tree.is_open(*edge));
            let (opened, closed): (Vec<_>, Vec<_>) = changed.partition(is_open);
            if !opened.is_empty() {
                tree.reopen(cx.graph(), &opened, &mut work);
            }
            if !closed.is_empty() {
                tree.close(cx.graph(), &closed, &mut work);
            }
        } else if is_needed {
            let (closed, graph) = (self.closed(cx), cx.graph());
            self.tree =
                Some(DominatorTree::new(graph, self.root, Direction::Forward, &closed, &mut work));
        }
        give_up_if_stopped(cx, &work).ok()?;
        count(cx.stats(), work);
        self.tree.as_ref().filter(|_| is_needed)
    }

    fn closed(&self, cx: &Context<'_>) -> Bits {
        match self.bound {
            Bound::Min => {
                let mut closed = Bits::full(cx.graph().edge_count());
                cx.edges(Presence::In).for_each(|edge| _ = closed.set(edge.index(), false));
                closed
            }
            Bound::Max => cx.closed().clone(),
        }
    }
}
