//! What the answer to one question proves about another.
//!
//! A bound stays true while constraints are only added, and while edits loosen no limit. If items
//! got cheaper, it falls by as much as they did. If the start has moved along the plan, and the
//! limits have fallen by what that took, it falls by the price of the way so far.

use std::sync::Arc;

use super::model::Model;
use super::outline::are_alike;
use super::prices::Aim;
use super::shape::Route;
use super::{Objective, Solution};
use crate::graph::{Column, EdgeId, Graph, NodeId, Sum};
use crate::kernel::{Allowed, Constraint, GraphBounds, Statement, Version};

/// What was asked of a planner.
#[derive(Clone)]
pub(super) struct Question {
    /// Without what is assumed.
    pub(super) version: Version,
    pub(super) assumed: Vec<Constraint>,
    /// With what is assumed. `None` after a conflict, which may have left closures untold.
    pub(super) bounds: Option<GraphBounds>,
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
        if !old.model.reads_only_totals() && columns.any(|column| !edits(column).is_empty()) {
            return None;
        }
        let is_loosened =
            |(column, allowed)| edits(column).into_iter().any(|rise| !only_tightens(allowed, rise));
        if self.limits_that_matter().any(is_loosened) {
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
    fn limits_that_matter(&self) -> impl Iterator<Item = (Column, Allowed)> {
        let Aim { column, maximizes } = self.question.aim;
        let gain = if maximizes { 1 } else { -1 };
        let is_idle = move |limit: &(Column, Allowed)| {
            self.plan.is_some() && limit.0 == column && only_tightens(limit.1, -gain)
        };
        self.question.model.limits.iter().copied().filter(move |limit| !is_idle(limit))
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
        let has_fallen = |(column, allowed): (Column, Allowed)| {
            let left = allowed.most()?.checked_sub(used(column)?)?;
            new.model.most(column).filter(|&most| most <= left)
        };
        let is_plain = !old.aim.maximizes
            && old.model.reads_only_totals()
            && old.model.statements().all(may_be_replaced)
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
            let constraint = constraint?;
            if new.assumed.iter().any(|other| other.is_clone_of(constraint)) {
                return Some(is_kept);
            }
            let meaning = constraint.meaning(self.version.domains()).filter(|it| it.is_complete)?;
            if meaning.statements.is_empty() {
                return self.is_no_more_closed_than(new).then_some(is_kept);
            }
            meaning.statements.iter().try_fold(is_kept, |is_kept, statement| {
                match new.model.statements().any(|other| other == statement) {
                    true => Some(is_kept),
                    false => may_be_replaced(statement).then_some(false),
                }
            })
        })
    }

    fn is_no_more_closed_than(&self, new: &Self) -> bool {
        let (Some(old), Some(new)) = (&self.bounds, &new.bounds) else { return false };
        let sides = [(&old.nodes, &new.nodes), (&old.edges, &new.edges)];
        sides.iter().all(|(old, new)| old.excluded.without(&new.excluded).next().is_none())
    }
}

/// Whether it is a path or an upper limit.
fn may_be_replaced(statement: &Statement) -> bool {
    match statement {
        Statement::Total(_, allowed) => only_tightens(**allowed, 1),
        _ => matches!(statement, Statement::Path(..)),
    }
}

/// Whether a sum that breaks the limit still does after rising by `rise`, which is not 0.
fn only_tightens(limit: Allowed, rise: Sum) -> bool {
    (limit.least().is_some(), limit.most().is_some()) == (rise < 0, rise > 0)
}

/// By how much each edited value of a column rose, between graphs that are alike.
fn edits(old: &Graph, new: &Graph, column: Column) -> Vec<Sum> {
    let (before, after) = (old.known_values(column), new.known_values(column));
    let edited = after.differences(old).unwrap_or_default();
    edited.into_iter().map(|item| after.of(item) - before.of(item)).collect()
}
