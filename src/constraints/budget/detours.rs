//! What no route can take within a limit, given the edges that are forbidden.

use super::ellipse::{Allowance, Ellipse, add_relengthened};
use super::total::item_of;
use crate::distances::Interrupt;
use crate::graph::{EdgeId, Graph, Item, NodeId};
use crate::kernel::{
    Blame, Conflict, Context, Delta, Domains, Fact, On, PartKey, Propagator, Stamp, Standing,
    Status, Subscriptions, Tracked, Tracker, Withdrawal,
};
use crate::persistent::{Bits, Map};

/// Excludes all that lies outside the ellipse of some route and limit.
///
/// It heeds only the closures that are stated. Nothing that it concludes can lead to one of those,
/// so the repaired distances say exactly which of its facts still hold, and it adopts any other
/// fact that they bear out. [`FurtherDetours`](super::FurtherDetours) prunes the little that is left.
#[derive(Clone, Default)]
pub(super) struct Detours {
    ellipses: Vec<Ellipse>,
    /// The edges that are stated to be out. It is kept only while there is an ellipse.
    forbidden: Bits,
    /// Open items that may be outside an ellipse; `None` if any may be.
    unchecked: Option<Map<Item, ()>>,
    /// What may be inside the ellipses again, kept from one call of `withdraw` to the next.
    suspects: Vec<Item>,
}

/// Whether a constraint states that the edge is out, or that one of its ends is.
fn is_forbidden(graph: &Graph, edge: EdgeId, standing: impl Fn(Fact) -> Option<Standing>) -> bool {
    let (tail, head) = graph.ends(edge);
    let facts = [Fact::EdgeOut(edge), Fact::NodeOut(tail), Fact::NodeOut(head)];
    facts.into_iter().any(|fact| standing(fact) == Some(Standing::Stated))
}

/// The edges that a fact closes.
fn closed_by(graph: &Graph, fact: Fact) -> Vec<EdgeId> {
    match fact {
        Fact::EdgeOut(edge) => vec![edge],
        Fact::NodeOut(node) => graph.incident(node).map(|(edge, _)| edge).collect(),
        _ => Vec::new(),
    }
}

impl Detours {
    fn admits(&self, graph: &Graph, item: Item) -> bool {
        self.ellipses.iter().all(|ellipse| ellipse.admits(graph, item))
    }

    /// Gives the items that may have entered or left an ellipse.
    fn update(&mut self, graph: &Graph, changed: &[EdgeId], interrupt: Interrupt) -> Vec<Item> {
        let ellipses = self.ellipses.iter_mut().filter(|_| !changed.is_empty());
        ellipses
            .flat_map(|ellipse| ellipse.update(graph, &self.forbidden, changed, interrupt))
            .collect()
    }

    /// Makes an ellipse for each allowance, and says whether any is new or gone.
    fn follow(
        &mut self,
        domains: &Domains,
        allowances: Vec<Allowance>,
        standing: impl Fn(Fact) -> Option<Standing>,
        interrupt: Interrupt,
    ) -> bool {
        if self.ellipses.iter().map(|ellipse| &ellipse.allowance).eq(&allowances) {
            return false;
        }
        if self.ellipses.is_empty() {
            let is_stated =
                |&edge: &usize| is_forbidden(domains.graph(), EdgeId::new(edge), &standing);
            self.forbidden = domains.closed().iter().filter(is_stated).collect();
        }
        let ellipse =
            |it| Ellipse::new(domains.graph(), &self.forbidden, it, &self.ellipses, interrupt);
        (self.ellipses, self.unchecked) = (allowances.into_iter().map(ellipse).collect(), None);
        true
    }

    /// Dooms its facts about items that are out, and that the ellipses admit.
    ///
    /// What was forbidden while it was out already has not been heeded so far. Dooming that only
    /// makes it stated, which brings another call, and the ellipses may then shrink again.
    fn doom(&mut self, admitted: Vec<Item>, withdrawal: &mut Withdrawal<'_>) {
        let facts = admitted.iter().map(|&item| Fact::about(item, false));
        let is_unheeded = |&fact: &Fact| {
            withdrawal.has_spare(fact) && withdrawal.standing(fact) != Some(Standing::Stated)
        };
        let mut doomed: Vec<_> = facts.clone().filter(is_unheeded).collect();
        if doomed.is_empty() {
            doomed.extend(facts.filter(|&fact| withdrawal.is_own_grounded(fact)));
        } else {
            self.suspects = admitted;
        }
        doomed.into_iter().for_each(|fact| withdrawal.doom(fact));
    }

    /// Reads all the news, and gives what to check.
    fn catch_up(&mut self, cx: &mut Context<'_>) -> Vec<Item> {
        let (mut items, mut closed, mut is_first_run) = (Vec::new(), Vec::new(), false);
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => is_first_run = true,
                _ if self.ellipses.is_empty() => {}
                Delta::Told(fact) if cx.standing(fact) == Some(Standing::Stated) => {
                    let edges = closed_by(cx.graph(), fact).into_iter();
                    closed.extend(edges.filter(|edge| self.forbidden.set(edge.index(), true)));
                }
                Delta::Told(_) => {}
                _ => items.extend(item_of(delta)),
            }
        }
        cx.consume_delta();
        items.extend(self.update(cx.graph(), &closed, &mut || cx.deadline().has_passed()));
        if is_first_run {
            let allowances = Allowance::all(cx.graph(), |kind| cx.part_keys(kind).collect());
            self.follow(cx, allowances, |fact| cx.standing(fact), &mut || {
                cx.deadline().has_passed()
            });
        }
        match self.unchecked.take() {
            Some(unchecked) => items.extend(unchecked.iter().map(|(&item, ())| item)),
            None if self.ellipses.is_empty() => {}
            None => {
                let nodes = cx.bounds.nodes.excluded.absent(cx.graph().node_count());
                items.extend(nodes.map(|node| Item::Node(NodeId::new(node))));
                items.extend(
                    cx.closed()
                        .absent(cx.graph().edge_count())
                        .map(|edge| Item::Edge(EdgeId::new(edge))),
                );
            }
        }
        items
    }
}

impl Propagator for Detours {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if cx.now().is_none() {
            // Where no reasons are kept it has no use: the further detours include these.
            return Ok(Status::Entailed);
        }
        let items = self.catch_up(cx);
        cx.check_deadline()?;
        if let Some(refutation) = self.ellipses.iter().find_map(|it| it.refutation(cx.graph())) {
            cx.tell_grounded(refutation)?;
        }
        // The nodes come first, since each takes its edges with it.
        let (nodes, edges): (Vec<_>, Vec<_>) =
            items.into_iter().partition(|item| matches!(item, Item::Node(_)));
        for item in nodes.into_iter().chain(edges) {
            let fact = Fact::about(item, false);
            cx.spend(1)?;
            if !cx.holds(fact) && !self.admits(cx.graph(), item) {
                cx.tell_grounded(fact)?;
            }
        }
        self.unchecked = Some(Map::default());
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.nodes(On::Out).edges(On::Out).weights().attributes().parts();
        to.deltas().idempotent().withdrawals().adoptions();
    }
}

impl Tracker for Detours {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let (domains, graph, mut changed) =
            (withdrawal.domains(), withdrawal.domains().graph(), Vec::new());
        let mut is_edited = false;
        for &(delta, stamp) in withdrawal.gone() {
            is_edited |= stamp == Stamp::ORIGIN;
            add_relengthened(graph, delta, &mut changed);
            let (Delta::Told(fact) | Delta::Withdrawn(fact)) = delta else { continue };
            for edge in closed_by(graph, fact) {
                let is_stated = is_forbidden(graph, edge, |fact| withdrawal.standing(fact));
                if self.forbidden.set(edge.index(), is_stated) || stamp == Stamp::ORIGIN {
                    changed.push(edge);
                }
            }
        }
        let mut suspects = std::mem::take(&mut self.suspects);
        suspects.extend(self.update(graph, &changed, &mut || false));
        let allowances = || Allowance::all(graph, |kind| withdrawal.part_keys(kind).collect());
        let standing = |fact| withdrawal.standing(fact);
        if is_edited && self.follow(domains, allowances(), standing, &mut || false) {
            match self.ellipses.first() {
                Some(ellipse) => suspects.extend(ellipse.items(graph)),
                None => suspects.extend(withdrawal.own_facts().filter_map(Fact::item)),
            }
        }
        let mut admitted = Vec::new();
        for item in suspects {
            match (
                domains.holds(Fact::about(item, false)),
                self.admits(graph, item),
                &mut self.unchecked,
            ) {
                (true, true, _) => admitted.push(item),
                (false, false, Some(unchecked)) => unchecked.insert(item, ()),
                _ => {}
            }
        }
        self.doom(admitted, withdrawal);
    }

    fn grounds(&self, domains: &Domains, fact: Fact) -> bool {
        let item = fact.item().filter(|&item| fact == Fact::about(item, false));
        item.is_some_and(|item| !self.admits(domains.graph(), item))
    }

    fn explain(&self, domains: &Domains, _: Tracked<'_>, _: &dyn Fn(EdgeId) -> bool) -> Vec<Fact> {
        let matters =
            |&edge: &EdgeId| self.ellipses.iter().any(|it| it.is_held_in_by(domains.graph(), edge));
        self.forbidden.iter().map(EdgeId::new).filter(matters).map(Fact::EdgeOut).collect()
    }

    fn blame(&self) -> Blame {
        Blame::AllAlike
    }

    fn parts_behind(&self, domains: &Domains, fact: Option<Fact>) -> Vec<PartKey> {
        let excludes = |ellipse: &&Ellipse| {
            fact.and_then(Fact::item).is_some_and(|item| !ellipse.admits(domains.graph(), item))
        };
        self.ellipses
            .iter()
            .find(excludes)
            .into_iter()
            .flat_map(|it| it.allowance.parts())
            .collect()
    }
}
