//! The facts whose claims may be false once edges return, or once a root moves.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::claim::holds_both_ways;
use super::grounds::Grounds;
use super::scope::Scope;
use super::scopes::Scopes;
use crate::dominators::{Effect, Extent, Trees};
use crate::graph::{Direction, NodeId};
use crate::kernel::{Fact, Stamp, Tracked, Withdrawal};

/// Adds the facts that the repair with this effect may have refuted.
pub(super) fn after_repair(
    scopes: &Scopes,
    effect: &Effect,
    withdrawal: &Withdrawal<'_>,
    facts: &mut Vec<Fact>,
) {
    let everything = match (effect.trees, effect.extent) {
        (Trees::Of(root), Extent::Everything) => {
            scopes.get(root).map(|scope| match scope.role.excludes_unreached() {
                true => withdrawal.graph().nodes().collect(),
                false => scope.targets(withdrawal),
            })
        }
        _ => None,
    };
    for &node in everything.map_or_else(|| scopes.changed(withdrawal, effect), Cow::Owned).iter() {
        scopes.at(withdrawal, effect.trees, node, |it| claims_about(it, node, withdrawal, facts));
    }
    for &node in &effect.shifted {
        scopes.at(withdrawal, effect.trees, node, |it| claims_for(it, node, withdrawal, facts));
        // A link can outlast the demand for its upper end, so no scope need be at that node.
        facts.extend(links_from(node, effect.trees.direction(), withdrawal));
    }
}

/// The facts of one scope whose claims may rest on a returning edge. Each of `returning` is the
/// far end of one, with the time since which claims may rest on it, oldest first. The tree has not
/// reopened them yet. A new root is the far end of an edge that was always closed.
///
/// Say x dominated t when the claim was made, and now a path to t avoids x. Take the last
/// returning edge on it. From there the path uses only edges that the claim does not rest on.
/// Follow it through the nodes that the tree does not reach. If it ends among them, t is one of
/// them. Otherwise it meets a reached node, and x dominates that node, or the claim would have been
/// false. A bridge is a dominator that is an edge, and an unreachable t has no reached node
/// before it.
pub(super) fn endangered<'a>(
    scope: Scope<'_>,
    returning: impl Iterator<Item = (Stamp, NodeId)>,
    grounds: &mut Grounds,
    withdrawal: &mut Withdrawal<'a>,
) -> Vec<Tracked<'a>> {
    let (graph, direction) = (scope.role.graph(withdrawal.domains()), scope.root.direction);
    // An older edge endangers all that a younger one does, so nothing is looked at twice.
    let (mut seen, mut seen_above) = (FxHashSet::default(), FxHashSet::default());
    let (mut frontier, mut facts, mut suspects) = (Vec::new(), Vec::new(), Vec::new());
    for (closed_at, far_end) in returning {
        frontier.push(far_end);
        while let Some(node) = frontier.pop() {
            if !seen.insert(node) {
                continue;
            }
            if !scope.tree.reaches(node) {
                claims_about(scope, node, withdrawal, &mut facts);
                for &(edge, next) in graph.row(node, direction) {
                    if Grounds::can_rest_on(edge, closed_at, scope.forest, withdrawal) {
                        grounds.rest_on(edge, closed_at, withdrawal);
                    } else {
                        frontier.push(next);
                    }
                }
            } else if let (Some(above), bridge) = scope.tree.idom_and_bridge(node) {
                facts.extend(bridge.map(Fact::EdgeIn));
                if above != scope.root.node && seen_above.insert(above) {
                    claims_of_dominance(scope, above, withdrawal, &mut facts);
                    frontier.push(above);
                }
            }
        }
        let own = facts.drain(..).filter_map(|fact| told_by(scope, fact, withdrawal));
        suspects.extend(own.filter(|&tracked| grounds.time_of(tracked) >= closed_at));
    }
    withdrawal.stats().nodes_visited += seen.len() as u64;
    suspects
}

/// The facts that rest on the root dominating other nodes, which it does only as the root.
pub(super) fn of_the_root<'a>(scope: Scope<'_>, withdrawal: &Withdrawal<'a>) -> Vec<Tracked<'a>> {
    let mut facts = Vec::new();
    claims_of_dominance(scope, scope.root.node, withdrawal, &mut facts);
    facts.into_iter().filter_map(|fact| told_by(scope, fact, withdrawal)).collect()
}

fn told_by<'a>(scope: Scope<'_>, fact: Fact, withdrawal: &Withdrawal<'a>) -> Option<Tracked<'a>> {
    withdrawal.tracked(fact).filter(|tracked| match tracked.premises {
        &[Fact::Demand(source, _)] => source == scope.root.node,
        _ => tracked.direction == scope.root.direction || holds_both_ways(withdrawal.graph(), fact),
    })
}

/// Adds the facts that can rest on what lies above `node`, or on its being unreachable.
fn claims_about(
    scope: Scope<'_>,
    node: NodeId,
    withdrawal: &Withdrawal<'_>,
    facts: &mut Vec<Fact>,
) {
    if scope.role.excludes_unreached() {
        facts.push(scope.cannot(node));
    }
    facts.extend(withdrawal.dependents(scope.must(node)));
    if scope.role.is_route() {
        let leaving = withdrawal.graph().row(node, scope.root.direction);
        facts.extend(leaving.iter().map(|&(edge, _)| Fact::EdgeOut(edge)));
    }
}

/// Adds the facts that can rest on `node` dominating another.
fn claims_of_dominance(
    scope: Scope<'_>,
    node: NodeId,
    withdrawal: &Withdrawal<'_>,
    facts: &mut Vec<Fact>,
) {
    claims_for(scope, node, withdrawal, facts);
    facts.extend(links_from(node, scope.root.direction, withdrawal));
}

/// The same, without the links.
fn claims_for(scope: Scope<'_>, node: NodeId, withdrawal: &Withdrawal<'_>, facts: &mut Vec<Fact>) {
    facts.push(scope.must(node));
    if scope.role.is_route() {
        let entering = withdrawal.graph().row(node, scope.root.direction.reversed());
        facts.extend(entering.iter().map(|&(edge, _)| Fact::EdgeOut(edge)));
    }
}

fn links_from(
    above: NodeId,
    direction: Direction,
    withdrawal: &Withdrawal<'_>,
) -> impl Iterator<Item = Fact> {
    let pairs =
        withdrawal.linked(above, direction).map(move |below| direction.orient(above, below));
    pairs.map(|(from, to)| Fact::Link(from, to))
}
