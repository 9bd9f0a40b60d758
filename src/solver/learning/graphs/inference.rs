//! What the graph constraints have inferred, and the reasons, which are made on demand.

use std::sync::Arc;

use super::Graphs;
use super::pass::Separation;
use crate::solver::Lit;
use crate::solver::learning::rows::Rows;
use crate::solver::learning::trail::{Conflict, Reason, Trail};

#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    Separation(Separation),
    /// The target is too far for the network's budget.
    Distance(Separation),
    /// Without the gate, the root has too little room for the network's quota.
    Room {
        root: u32,
        gate: u32,
    },
    /// This edge would close a cycle too soon.
    Subtour(u32),
    /// The reason was made at once.
    Given,
}

#[derive(Clone, Debug)]
pub(super) struct Inference {
    pub(super) graph: u32,
    /// It follows from this many literals of the trail.
    pub(super) end: usize,
    pub(super) cause: Cause,
    /// The false literals that imply it, but for the guard.
    pub(super) reason: Option<Arc<[Lit]>>,
}

impl Inference {
    pub(super) fn new(graph: u32, end: usize, cause: Cause) -> Self {
        Self { graph, end, cause, reason: None }
    }
}

/// The inferences behind the literals of the trail, oldest first.
#[derive(Clone, Debug, Default)]
pub(super) struct Inferences(Vec<Inference>);

impl Inferences {
    pub(super) fn imply(
        &mut self,
        lit: Lit,
        why: Inference,
        trail: &mut Trail,
    ) -> Result<(), Conflict> {
        if trail.is_true(lit) {
            return Ok(());
        }
        self.0.push(why);
        trail.imply(lit, Reason::Graph(self.0.len() as u32 - 1))
    }

    /// The graph whose pass gave this reason.
    pub(super) fn pass_behind(&self, reason: Reason) -> Option<u32> {
        let Reason::Graph(place) = reason else { return None };
        let inference = self.0.get(place as usize)?;
        matches!(inference.cause, Cause::Separation(_)).then_some(inference.graph)
    }

    pub(super) fn backtrack(&mut self, trail_len: usize) {
        while self.0.pop_if(|inference| inference.end >= trail_len).is_some() {}
    }
}

impl Graphs {
    pub(in crate::solver::learning) fn is_explained(&self, place: u32) -> bool {
        self.inferences.0[place as usize].reason.is_some()
    }

    /// Explains why a row asks for `lit`, if the row is a quota with a root. Says whether it did.
    pub(in crate::solver::learning) fn explain_quota(
        &self,
        row: u32,
        lit: Lit,
        rows: &Rows,
        trail: &mut Trail,
        out: &mut Vec<Lit>,
    ) -> bool {
        let Some(&graph) = self.quota_graphs.get(&row) else { return false };
        // The reason also serves for the rest of the row's run of literals, so it has none of them.
        let is_older = |older: &Lit| trail.reason(older.var()) != Reason::Row(row);
        let before = &trail.lits()[..trail.position(lit.var())];
        let end = before.iter().rposition(is_older).map_or(0, |place| place + 1);
        let propagator = &self.propagators[graph as usize];
        let network = &propagator.network;
        let root =
            network.root(trail).filter(|&root| trail.was_true(network.vertex(root).needed, end));
        let (Some(quota), Some(root)) = (&propagator.quota, root) else { return false };
        if !trail.was_true(propagator.guard, end) {
            return false;
        }
        quota.explain((root, None), end, (network, rows), trail, out);
        out.push(!propagator.guard);
        true
    }

    /// Adds to `out` the false literals from which an inference follows.
    pub(in crate::solver::learning) fn explain(
        &mut self,
        place: u32,
        rows: &Rows,
        trail: &mut Trail,
        out: &mut Vec<Lit>,
    ) {
        let (earlier, later) = self.inferences.0.split_at_mut(place as usize);
        let Inference { graph, end, cause, ref mut reason } = later[0];
        let propagator = &mut self.propagators[graph as usize];
        let network = &propagator.network;
        if !matches!(cause, Cause::Subtour(_)) {
            (propagator.idle_passes, propagator.due) = (propagator.idle_passes / 2, 0);
        }
        let reason =
            reason.get_or_insert_with(|| match (cause, &propagator.paths, &propagator.budget) {
                (Cause::Subtour(edge), Some(paths), _) => paths.explain(edge).into(),
                (Cause::Distance(too_far), _, Some(budget)) => {
                    budget.explain(too_far, end, (network, rows), &mut self.distances, trail).into()
                }
                (Cause::Room { root, gate }, ..) => {
                    let mut walls = Vec::new();
                    propagator.quota.iter().for_each(|it| {
                        it.explain((root, Some(gate)), end, (network, rows), trail, &mut walls)
                    });
                    walls.into()
                }
                (Cause::Separation(separation), ..) => {
                    let cut: Arc<[Lit]> = self.cut.explain(separation, end, network, trail).into();
                    // The same cut serves for all that the pass found behind it.
                    let same_pass =
                        |other: &&mut Inference| other.end == end && other.graph == graph;
                    for other in earlier.iter_mut().rev().take_while(same_pass) {
                        if let Cause::Separation(Separation { target, gate: None, .. }) =
                            other.cause
                            && separation.gate.is_none()
                            && self.cut.cuts_off(target)
                        {
                            other.reason = Some(Arc::clone(&cut));
                        }
                    }
                    cut
                }
                _ => unreachable!("what made an inference lasts until level 0"),
            });
        out.extend(reason.iter().chain(&[!propagator.guard]));
    }
}
