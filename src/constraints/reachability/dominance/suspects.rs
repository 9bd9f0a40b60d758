//! Which claims about a dominator tree have to go when edges return.
//!
//! Asking the repaired tree is exact, but only safe while every closed edge is *given*: forbidden,
//! or at a forbidden node. An edge closed by inference may be closed because of the very claim in
//! question, and the two would hold each other up. Then time decides instead: a claim rests only
//! on the edges that were closed when it was made.

use rustc_hash::FxHashSet;

use super::Scope;
use super::claim::Claim;
use crate::dominators::{Change, DominatorTree};
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{Fact, Stamp, Withdrawal};

/// Dooms the facts whose claims the repaired `tree` no longer bears out.
pub(super) fn doom_refuted(
    scope: Scope,
    tree: &DominatorTree,
    changes: &[Change],
    withdrawal: &mut Withdrawal<'_>,
) {
    let mut suspects = Vec::new();
    for change in changes {
        claims_about(scope, change.node, withdrawal, &mut suspects);
    }
    for node in tree.shifted(changes) {
        claims_of_dominance(scope, node, withdrawal, &mut suspects);
    }
    for fact in suspects {
        let claim = withdrawal
            .tracked(fact)
            .and_then(|it| Claim::behind(scope, withdrawal.graph(), fact, it.premises));
        if claim.is_some_and(|claim| !claim.holds_in(tree)) {
            withdrawal.doom(fact);
        }
    }
}

/// Dooms every fact whose claim may rest on a returning edge. `tree` has not reopened them yet,
/// and `returning` is sorted by when they were closed.
///
/// Say x dominated t when the claim was made, and now a path to t avoids x. Take the last
/// returning edge on it. From there the path uses only edges that were open at the claim. Follow
/// it through the nodes that `tree` does not reach. If it ends among them, t is one of them.
/// Otherwise it meets a reached node, and x dominates that node, or the claim would have been
/// false. A bridge is a dominator that is an edge, and an unreachable t has no reached node
/// before it.
pub(super) fn doom_endangered(
    scope: Scope,
    tree: &DominatorTree,
    returning: &[(Stamp, EdgeId)],
    confirmed: Stamp,
    withdrawal: &mut Withdrawal<'_>,
) {
    let graph = withdrawal.domains().graph();
    // An older edge endangers all that a younger one does, so nothing is looked at twice.
    let (mut seen, mut seen_above) = (FxHashSet::default(), FxHashSet::default());
    let (mut frontier, mut suspects) = (Vec::new(), Vec::new());
    for &(closed_at, edge) in returning {
        frontier.push(graph.ends_along(edge, scope.direction).1);
        while let Some(node) = frontier.pop() {
            if !seen.insert(node) {
                continue;
            }
            if !tree.reaches(node) {
                claims_about(scope, node, withdrawal, &mut suspects);
                let was_open = |edge| {
                    withdrawal.stamp(Fact::EdgeOut(edge)).is_none_or(|stamp| stamp > closed_at)
                };
                let onward =
                    graph.row(node, scope.direction).iter().filter(|&&(edge, _)| was_open(edge));
                frontier.extend(onward.map(|&(_, next)| next));
            } else if let Some(above) = tree.idom(node) {
                suspects.extend(tree.bridge(node).map(Fact::EdgeIn));
                if above != scope.root && seen_above.insert(above) {
                    claims_of_dominance(scope, above, withdrawal, &mut suspects);
                    frontier.push(above);
                }
            }
        }
        for fact in suspects.drain(..) {
            if withdrawal.tracked(fact).is_some_and(|it| it.stamp.max(confirmed) >= closed_at) {
                withdrawal.doom(fact);
            }
        }
    }
    withdrawal.stats().nodes_visited += seen.len() as u64;
}

/// Adds the facts that can rest on what lies above `node`, or on its being unreachable.
fn claims_about(scope: Scope, node: NodeId, withdrawal: &Withdrawal<'_>, facts: &mut Vec<Fact>) {
    if scope.role.excludes_unreached() {
        facts.push(scope.role.cannot(node));
    }
    if withdrawal.holds(scope.role.must(node)) {
        facts.extend(withdrawal.dependents(scope.role.must(node)));
    }
    if scope.role.is_route() {
        facts.extend(
            withdrawal
                .graph()
                .row(node, scope.direction)
                .iter()
                .map(|&(edge, _)| Fact::EdgeOut(edge)),
        );
    }
}

/// Adds the facts that can rest on `node` dominating another.
fn claims_of_dominance(
    scope: Scope,
    node: NodeId,
    withdrawal: &Withdrawal<'_>,
    facts: &mut Vec<Fact>,
) {
    facts.push(scope.role.must(node));
    facts.extend(withdrawal.linked(node, scope.direction).map(|below| scope.link(node, below)));
    if scope.role.is_route() {
        let entering = withdrawal.graph().row(node, scope.direction.reversed());
        facts.extend(entering.iter().map(|&(edge, _)| Fact::EdgeOut(edge)));
    }
}
