//! What no route can take within a limit, given all the edges that are out.

use std::sync::Arc;

use super::ellipse::{Allowance, Ellipse, add_relengthened};
use crate::graph::{EdgeId, Item};
use crate::kernel::{
    Blame, Conflict, Context, Delta, Domains, Fact, On, PartKey, Priority, Propagator, Stamp,
    Standing, Status, Subscriptions, Tracker, Withdrawal,
};
use crate::persistent::Bits;

/// Every reason is repaired when an edge returns, so their number is bounded.
const MOST_REASONS: usize = 16;

/// Excludes the edges that [`Detours`](super::Detours) leaves, because only inferred closures put
/// them too far out of the way.
///
/// Such a closure may itself follow from an exclusion made here, so the present distances cannot
/// say whether that exclusion still holds: the two would hold each other up. Instead it keeps the
/// ellipse that it had at the time, which costs nothing to copy, and repairs that.
#[derive(Clone, Default)]
pub(super) struct FurtherDetours {
    /// One for each allowance, along the edges that are not out.
    ellipses: Vec<Ellipse>,
    /// Whether the ellipses are to be made afresh.
    is_outdated: bool,
    /// Whether only the edges in the news can be open and too far.
    is_checked: bool,
    reasons: Vec<Arc<Reason>>,
    /// Exclusions whose reasons were dropped. They go whenever anything older does.
    unexplained: Bits,
}

/// Edges that were excluded together, and why.
#[derive(Clone)]
struct Reason {
    excluded: Bits,
    /// Each of these is older than the exclusions, or is not inferred.
    closed: Bits,
    ellipse: Ellipse,
}

impl Reason {
    /// Catches up with edges that have returned or have a new length, and gives the exclusions that
    /// it no longer bears out.
    fn repair(&mut self, changed: &[EdgeId], withdrawal: &Withdrawal<'_>) -> Vec<EdgeId> {
        let graph = withdrawal.graph();
        let suspects = self.ellipse.update(graph, &self.closed, changed, &mut || false).into_iter();
        let mut refuted: Vec<_> = suspects.filter_map(edge_of).collect();
        refuted.retain(|&edge| {
            self.excluded.contains(edge.index()) && self.ellipse.admits(graph, edge.into())
        });
        if !refuted.is_empty() {
            // What has been forbidden since may do instead.
            let is_given = |&edge: &EdgeId| {
                !matches!(withdrawal.standing(Fact::EdgeOut(edge)), Some(Standing::Inferred(_)))
            };
            let newer: Vec<_> = withdrawal
                .closed()
                .without(&self.closed)
                .map(EdgeId::new)
                .filter(is_given)
                .collect();
            newer.iter().for_each(|edge| _ = self.closed.set(edge.index(), true));
            self.ellipse.update(graph, &self.closed, &newer, &mut || false);
            refuted.retain(|&edge| self.ellipse.admits(graph, edge.into()));
        }
        refuted.retain(|edge| self.excluded.set(edge.index(), false));
        refuted
    }
}

fn edge_of(item: Item) -> Option<EdgeId> {
    if let Item::Edge(edge) = item { Some(edge) } else { None }
}

impl FurtherDetours {
    /// Reads all the news, and gives for each ellipse the open edges that are outside it.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Result<Vec<Vec<EdgeId>>, Conflict> {
        let mut changed = Vec::new();
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => self.is_outdated = true,
                _ if self.ellipses.is_empty() => {}
                Delta::Told(Fact::EdgeOut(edge)) | Delta::Withdrawn(Fact::EdgeOut(edge)) => {
                    changed.push(edge)
                }
                _ => add_relengthened(cx.graph(), delta, &mut changed),
            }
        }
        cx.consume_delta();
        let (graph, closed) = (&cx.graph().clone(), &cx.closed().clone());
        if std::mem::take(&mut self.is_outdated) {
            let allowances = Allowance::all(graph, |kind| cx.part_keys(kind).collect());
            let ellipse =
                |it| Ellipse::new(graph, closed, it, &[], &mut || cx.deadline().has_passed());
            self.ellipses = allowances.into_iter().map(ellipse).collect();
            (changed, self.is_checked) = Default::default();
            cx.check_deadline()?;
        }
        let is_checked = std::mem::take(&mut self.is_checked);
        let outside = |ellipse: &mut Ellipse| {
            let moved = ellipse.update(graph, closed, &changed, &mut || cx.deadline().has_passed());
            let mut edges: Vec<_> = moved.into_iter().filter_map(edge_of).collect();
            cx.check_deadline()?;
            if !is_checked {
                edges = closed.absent(graph.edge_count()).map(EdgeId::new).collect();
            }
            let mut outside = Vec::new();
            for edge in edges.into_iter().filter(|edge| !closed.contains(edge.index())) {
                cx.spend(1)?;
                outside.extend((!ellipse.admits(graph, edge.into())).then_some(edge));
            }
            Ok(outside)
        };
        self.ellipses.iter_mut().map(outside).collect()
    }

    fn keep(&mut self, reason: Reason) {
        self.reasons.push(Arc::new(reason));
        let smallest = (0..self.reasons.len()).min_by_key(|&at| self.reasons[at].excluded.len());
        if let Some(at) = smallest.filter(|_| self.reasons.len() > MOST_REASONS) {
            self.reasons
                .remove(at)
                .excluded
                .iter()
                .for_each(|edge| _ = self.unexplained.set(edge, true));
        }
    }
}

impl Propagator for FurtherDetours {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let (outside, closed) = (self.catch_up(cx)?, cx.closed().clone());
        if let Some(refutation) = self.ellipses.iter().find_map(|it| it.refutation(cx.graph())) {
            cx.tell(refutation)?;
        }
        for (at, edges) in outside.into_iter().enumerate() {
            let mut excluded = Bits::default();
            let told = edges.into_iter().try_for_each(|edge| {
                let fact = Fact::EdgeOut(edge);
                if cx.holds(fact) {
                    Ok(())
                } else {
                    cx.tell_tracked(fact, &[]).map(|()| _ = excluded.set(edge.index(), true))
                }
            });
            if excluded.len() > 0 && cx.now().is_some() {
                self.keep(Reason {
                    excluded,
                    closed: closed.clone(),
                    ellipse: self.ellipses[at].clone(),
                });
            }
            told?;
        }
        self.is_checked = true;
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.edges(On::Out).weights().attributes().parts().deltas().withdrawals();
    }

    fn priority(&self) -> Priority {
        Priority::Expensive
    }
}

impl Tracker for FurtherDetours {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let (graph, mut doomed) = (withdrawal.domains().graph(), Vec::new());
        let (mut returned, mut edited, mut oldest) = (Vec::new(), Vec::new(), Stamp::NEVER);
        for &(delta, stamp) in withdrawal.gone() {
            match delta {
                Delta::Withdrawn(Fact::EdgeOut(edge)) if stamp == Stamp::ORIGIN => {
                    edited.push(edge)
                }
                Delta::Withdrawn(Fact::EdgeOut(edge)) => returned.push(edge),
                Delta::Withdrawn(_) | Delta::PartsChanged => continue,
                _ => add_relengthened(graph, delta, &mut edited),
            }
            oldest = oldest.min(stamp);
        }
        if withdrawal.gone().iter().any(|&(_, stamp)| stamp == Stamp::ORIGIN) {
            let allowances = Allowance::all(graph, |kind| withdrawal.part_keys(kind).collect());
            if !self.ellipses.iter().map(|ellipse| &ellipse.allowance).eq(&allowances) {
                (self.is_outdated, oldest) = (true, Stamp::ORIGIN);
            }
            let is_lapsed = |reason: &mut Arc<Reason>| {
                !allowances.iter().any(|it| it.implies(reason.ellipse.allowance))
            };
            for reason in self.reasons.extract_if(.., is_lapsed) {
                doomed.extend(reason.excluded.iter().map(EdgeId::new));
            }
        }
        for reason in &mut self.reasons {
            let mut changed = returned.clone();
            changed.retain(|edge| reason.closed.contains(edge.index()));
            if !changed.is_empty() || !edited.is_empty() {
                let reason = Arc::make_mut(reason);
                changed.iter().for_each(|edge| _ = reason.closed.set(edge.index(), false));
                changed.extend(&edited);
                doomed.extend(reason.repair(&changed, withdrawal));
            }
        }
        self.reasons.retain(|reason| reason.excluded.len() > 0);
        let is_younger = |&edge: &EdgeId| withdrawal.stamp(Fact::EdgeOut(edge)) > Some(oldest);
        doomed.extend(self.unexplained.iter().map(EdgeId::new).filter(is_younger));
        for edge in doomed {
            self.unexplained.set(edge.index(), false);
            withdrawal.doom(Fact::EdgeOut(edge));
        }
    }

    fn parts_behind(&self, _: &Domains, _: Option<Fact>) -> Vec<PartKey> {
        self.ellipses.iter().flat_map(|ellipse| ellipse.allowance.parts()).collect()
    }

    fn blame(&self) -> Blame {
        Blame::Coarse
    }
}
