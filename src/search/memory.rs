//! What the answer to one question proves about another.
//!
//! A bound stays true while constraints are only added, and while edits loosen no limit. If items
//! got cheaper, it falls by as much as they did. If the start has moved along the plan, and the
//! limits have fallen by what that took, it falls by the price of the way so far.

use std::sync::Arc;

use super::model::{Model, Route};
use super::prices::Aim;
use super::{Objective, Solution};
use crate::constraints::{Rule, TotalLimit};
use crate::graph::{Column, EdgeId, Graph, NodeId, Sum};
use crate::kernel::{Constraint, Version};

#[derive(Clone)]
pub(super) struct Question {
    /// Without what is assumed.
    pub(super) version: Version,
    pub(super) assumed: Vec<Constraint>,
    pub(super) aim: Aim,
    pub(super) model: Arc<Model>,
}

/// One question, and how far it was answered.
#[derive(Clone)]
pub(super) struct Memory {
    pub(super) question: Question,
    pub(super) plan: Option<Solution>,
    /// No solution's price is below it. `Objective::MAX` if there is none.
    pub(super) bound: Objective,
}

impl Memory {
    /// A price that no solution of `new` is below.
    pub(super) fn bound_for(&self, new: &Question) -> Option<Objective> {
        let old = &self.question;
        if old.aim != new.aim || !are_alike(old.graph(), new.graph()) {
            return None;
        }
        let edits = |column| edits(old.graph(), new.graph(), column);
        // Other constraints may read any column, and allow graphs that they did not.
        let mut columns = old.graph().columns().chain(new.graph().columns());
        if !old.model.has_only_rules() && columns.any(|column| !edits(column).is_empty()) {
            return None;
        }
        let is_loosened = |limit: &TotalLimit| {
            edits(limit.column).into_iter().any(|rise| !only_tightens(limit, rise))
        };
        if self.limits_that_matter().any(|limit| is_loosened(&limit)) {
            return None;
        }
        let travelled = if old.is_kept_in(new)? { 0 } else { self.travelled(new)? };
        let falls = edits(old.aim.column).into_iter().map(|rise| -old.aim.signed(rise));
        let saved: Objective = falls.filter(|&fall| fall > 0).sum();
        Some(match self.bound {
            Objective::MAX => Objective::MAX,
            bound => bound.saturating_sub(saved + travelled),
        })
    }

    /// The nodes and edges of the plan, from the start of `route` on if it passes that.
    pub(super) fn plan_for(&self, route: Option<&Route>) -> Option<(&[NodeId], &[EdgeId])> {
        let plan = self.plan.as_ref()?;
        let behind = route.and_then(|route| self.steps_to(route.start)).unwrap_or(0);
        Some((&plan.nodes()[behind..], &plan.edges()[behind..]))
    }

    /// How many edges of the plan lead to `node`, if it is a path that has the node.
    fn steps_to(&self, node: NodeId) -> Option<usize> {
        self.question.model.route().filter(|route| route.start != route.goal)?;
        self.plan.as_ref()?.nodes().iter().position(|&own| own == node)
    }

    /// A graph that broke an upper limit on the price was dearer than the plan, which did not. So
    /// the bound holds without such a limit.
    fn limits_that_matter(&self) -> impl Iterator<Item = TotalLimit> {
        let Aim { column, maximizes } = self.question.aim;
        let gain = if maximizes { 1 } else { -1 };
        let is_idle = move |limit: &TotalLimit| {
            self.plan.is_some() && limit.column == column && only_tightens(limit, -gain)
        };
        self.question.model.limits().filter(move |limit| !is_idle(limit))
    }

    /// The price of the plan as far as the new start, provided that this part and any new solution
    /// make a walk within the old limits. With no value below 0, the walk holds an old solution
    /// that is no dearer.
    fn travelled(&self, new: &Question) -> Option<Objective> {
        let (old, plan) = (&self.question, self.plan.as_ref()?);
        let (route, onward) = (old.model.route()?, new.model.route()?);
        let steps = self.steps_to(onward.start).filter(|_| route.goal == onward.goal)?;
        let used = |column| {
            let values = old.graph().known_values(column);
            let (nodes, edges) = (&plan.nodes()[..steps], &plan.edges()[..steps]);
            (!values.has_negative()).then(|| values.sum(nodes.to_vec(), edges.to_vec()))
        };
        let has_fallen = |limit: TotalLimit| {
            let left = limit.most()?.checked_sub(used(limit.column)?)?;
            new.model.most(limit.column).filter(|&most| most <= left)
        };
        let is_plain = !old.aim.maximizes
            && old.model.has_only_rules()
            && old.model.rules().all(may_be_replaced)
            && self.limits_that_matter().all(|limit| has_fallen(limit).is_some());
        used(old.aim.column).filter(|_| is_plain)
    }
}

impl Question {
    fn graph(&self) -> &Graph {
        self.version.domains().graph()
    }

    /// Whether `new` has all its constraints. `None` if it lacks more than a path and upper limits.
    fn is_kept_in(&self, new: &Self) -> Option<bool> {
        let gone = self.version.entries_not_in(Some(&new.version));
        let gone = gone.iter().map(|entry| entry.posted.map(|(_, constraint)| constraint));
        gone.chain(self.assumed.iter().map(Some)).try_fold(true, |is_kept, constraint| {
            let (constraint, rule) = (constraint?, constraint?.definition::<Rule>());
            let is_same = |other: &Constraint| {
                other.is_clone_of(constraint) || (rule.is_some() && other.definition() == rule)
            };
            if new.assumed.iter().chain(&new.model.rules).any(is_same) {
                return Some(is_kept);
            }
            may_be_replaced(rule?).then_some(false)
        })
    }
}

/// Whether it is a path or an upper limit.
fn may_be_replaced(rule: &Rule) -> bool {
    matches!(rule, Rule::Path(..))
        || rule.total_limit().is_some_and(|limit| only_tightens(&limit, 1))
}

/// Whether a sum that breaks the limit still does after rising by `rise`, which is not 0.
fn only_tightens(limit: &TotalLimit, rise: Sum) -> bool {
    let sides = (limit.least().is_some(), limit.most().is_some());
    sides == (rise < 0, rise > 0)
}

/// Whether the graphs differ in their values alone.
fn are_alike(old: &Graph, new: &Graph) -> bool {
    let has_same_ends = |edited: Vec<_>| edited.into_iter().all(|e| old.ends(e) == new.ends(e));
    (old.node_count(), old.edge_count()) == (new.node_count(), new.edge_count())
        && new.edited_edges(old).is_some_and(has_same_ends)
}

/// By how much each edited value of a column rose, between graphs that are alike.
fn edits(old: &Graph, new: &Graph, column: Column) -> Vec<Sum> {
    let (before, after) = (old.known_values(column), new.known_values(column));
    let edited = after.differences(old).unwrap_or_default();
    edited.into_iter().map(|item| after.of(item) - before.of(item)).collect()
}
