//! Which closed edges a claim may rest on, and whether those still bear it out.
//!
//! Asking the repaired tree is exact, but only safe while every closed edge is *given*: it rests on
//! axioms alone. An edge closed by inference may be closed because of the very claim in question,
//! and the two would hold each other up. Then a claim may rest only on given edges and on those
//! that were closed before it was made, and a search for its cut among those decides.

use rustc_hash::{FxHashMap, FxHashSet};

use super::claim::{Barrier, Claim};
use super::cut::Cut;
use super::scope::Scope;
use crate::dominators::Forest;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{Fact, Stamp, Standing, Tracked, Withdrawal};
use crate::persistent::Bits;

/// How many nodes the searches for cuts may visit for each suspect. When that is spent, the rest
/// are withdrawn on suspicion, and derived again if they still follow.
const EFFORT: usize = 1024;

/// However many suspects there are, the searches cost about as much as a pass over the graph and
/// the withdrawal of them all.
fn allowance(suspects: usize, graph: &Graph) -> usize {
    (EFFORT * suspects).min(graph.node_count().max(32 * EFFORT) + 16 * suspects)
}

#[derive(Clone, Default)]
pub(super) struct Grounds {
    /// When the claims were last held against the tree itself. They may rest on any edge that was
    /// closed by then, even one closed after they were made.
    confirmed: Stamp,
    /// Given edges that some claim older than their closure has come to rest on.
    ageless: Bits,
}

impl Grounds {
    /// Notes that the trees bear out every claim that is left, while every closed edge is given.
    pub(super) fn confirm(&mut self, withdrawal: &Withdrawal<'_>) {
        self.confirmed = withdrawal.now();
    }

    /// The time up to which closures may lie behind this fact.
    pub(super) fn time_of(&self, tracked: Tracked<'_>) -> Stamp {
        tracked.stamp.max(self.confirmed)
    }

    /// Forgets an edge that has returned, and gives the time since which claims may rest on it.
    pub(super) fn release(&mut self, edge: EdgeId, closed_at: Stamp) -> Stamp {
        if self.ageless.set(edge.index(), false) { Stamp::ORIGIN } else { closed_at }
    }

    /// Whether a claim of this time can rest on `edge`. It cannot on a closure that the trees have
    /// yet to read, since they would not hear of its withdrawal.
    pub(super) fn can_rest_on(
        edge: EdgeId,
        time: Stamp,
        forest: &Forest,
        withdrawal: &Withdrawal<'_>,
    ) -> bool {
        !forest.is_open(edge)
            && withdrawal.standing(Fact::EdgeOut(edge)).is_some_and(|standing| match standing {
                Standing::Stated | Standing::Grounded => true,
                Standing::Inferred(closed_at) => closed_at <= time,
            })
    }

    /// Notes that claims of this time now rest on `edge`.
    pub(super) fn rest_on(&mut self, edge: EdgeId, time: Stamp, withdrawal: &Withdrawal<'_>) {
        if withdrawal.stamp(Fact::EdgeOut(edge)) > Some(time) {
            self.ageless.set(edge.index(), true);
        }
    }

    /// Dooms those of a scope's `suspects` that have no cut any more, from any of `roots`. The
    /// tree has been repaired.
    pub(super) fn examine(
        &mut self,
        scope: Scope<'_>,
        roots: &[NodeId],
        mut suspects: Vec<Tracked<'_>>,
        withdrawal: &mut Withdrawal<'_>,
    ) {
        // The cut of an older claim serves a younger one, and not the other way round.
        suspects.sort_unstable_by_key(|tracked| tracked.stamp);
        suspects.dedup_by_key(|tracked| tracked.stamp);
        let graph = scope.role.graph(withdrawal.domains());
        let allowance = allowance(suspects.len(), graph);
        let (mut effort, mut cuts) = (allowance, FxHashMap::<Barrier, Cut>::default());
        let confirmed = self.confirmed;
        let mut has_cut = |claim: Claim, told_at: Stamp, withdrawal: &Withdrawal<'_>| {
            if effort == 0 {
                return None;
            }
            let (time, from) = (told_at.max(confirmed), (roots, scope.root.direction));
            let is_closed = |edge| Self::can_rest_on(edge, time, scope.forest, withdrawal);
            let is_behind = |node| scope.tree.reaches(node).then(|| claim.covers(node, scope.tree));
            let cut = Cut::behind(claim, graph, from, is_closed, is_behind, &mut effort)?;
            cut.edges.iter().for_each(|&edge| self.rest_on(edge, time, withdrawal));
            Some(cut)
        };
        let mut refuted = Vec::new();
        for tracked in suspects {
            let claim = Claim::behind(graph, tracked).filter(|claim| claim.holds_in(scope.tree));
            let is_known = |claim: Claim| {
                cuts.get(&claim.barrier).is_some_and(|cut| cut.cuts_off(claim.target))
            };
            if claim.is_some_and(is_known) {
                continue;
            }
            match claim.and_then(|claim| Some((claim, has_cut(claim, tracked.stamp, withdrawal)?)))
            {
                Some((claim, cut)) => _ = cuts.insert(claim.barrier, cut),
                None => refuted.push(tracked),
            }
        }
        let mut kept = FxHashSet::default();
        for &tracked in &refuted {
            if let Some((above, below, told_at)) = next_in_chain(scope, tracked, withdrawal)
                && !kept.contains(&scope.must(above))
                && has_cut(
                    Claim { barrier: Barrier::Node(above), target: below },
                    told_at,
                    withdrawal,
                )
                .is_some()
            {
                kept.insert(scope.must(above));
                withdrawal.rehang(scope.must(above), scope.root.direction, scope.must(below));
            }
        }
        let doomed = refuted.into_iter().map(|tracked| tracked.fact);
        doomed.filter(|fact| !kept.contains(fact)).for_each(|fact| withdrawal.doom(fact));
        withdrawal.stats().nodes_visited += (allowance - effort) as u64;
    }
}

/// Each dominator of a target is forced because the one below it is, so all would go with the first
/// that is refuted. This gives the lowest that is left above a `refuted` fact, the node that it can
/// rest on instead, and when it was forced.
fn next_in_chain(
    scope: Scope<'_>,
    refuted: Tracked<'_>,
    withdrawal: &Withdrawal<'_>,
) -> Option<(NodeId, NodeId, Stamp)> {
    let below = Claim::behind(withdrawal.graph(), refuted)?.target;
    if refuted.premises != [scope.must(below)] {
        return None;
    }
    // A root that is about to move dominates nothing for long.
    let above = scope.tree.idom(below).filter(|&above| above != scope.root.node)?;
    let Standing::Inferred(forced_at) = withdrawal.standing(scope.must(above))? else {
        return None;
    };
    (withdrawal.stamp(scope.must(below))? < forced_at).then_some((above, below, forced_at))
}
