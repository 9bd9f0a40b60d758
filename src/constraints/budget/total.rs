//! Pruning by the bounds of a sum: what costs more than is left cannot be paid.

use std::sync::Arc;

use super::account::{Account, payment, saving};
use super::ranking::Ranking;
use super::{Ceiling, Measure};
use crate::graph::{Column, Item, Sum};
use crate::kernel::{
    Blame, Conflict, Context, Delta, Domains, Fact, IntChange, IntVar, On, PartKey, Presence,
    Propagator, Stamp, Status, Subscriptions, Tracker, Withdrawal,
};

/// Holds a measure of G to its lowest ceiling, or to a variable.
#[derive(Clone)]
pub(in crate::constraints) struct Total {
    measure: Measure,
    /// The variable that the column sums to. What rests on its bounds has coarse reasons.
    variable: Option<IntVar>,
    ceiling: Option<Ceiling>,
    /// `None` until the first run.
    books: Option<(Arc<Account>, Ranking)>,
    /// After the last run that did not fail, nothing open cost more than this.
    swept_above: Sum,
}

impl Total {
    pub(in crate::constraints) fn new(measure: Measure, variable: Option<IntVar>) -> Self {
        Self { measure, variable, ceiling: None, books: None, swept_above: Sum::MAX }
    }

    fn find_ceiling(&mut self, keys: impl Iterator<Item = [u64; 3]>) {
        self.ceiling = Ceiling::lowest(keys).into_iter().find(|it| it.measure == self.measure);
    }

    /// Opens the account, and gives what may have been paid already.
    fn start(&mut self, cx: &Context<'_>) -> Vec<Item> {
        let (graph, account) = (cx.graph(), Account::new(cx.graph(), self.measure));
        let sides = [Some(Presence::In), (account.least() < 0).then_some(Presence::Out)];
        self.find_ceiling(cx.part_keys(Ceiling::KIND));
        self.books = Some((Arc::new(account), Ranking::new(graph, self.measure.column)));
        let items = |side| cx.nodes(side).map(Item::Node).chain(cx.edges(side).map(Item::Edge));
        sides.into_iter().flatten().flat_map(items).collect()
    }

    /// Narrows the variable, if there is one, and gives what can still be paid.
    fn left(&self, cx: &mut Context<'_>, least: Sum) -> Result<Sum, Conflict> {
        let most = match self.variable {
            None => self.ceiling.map_or(Sum::MAX, |ceiling| ceiling.most),
            Some(total) if self.measure.is_negated => {
                cx.tell(Fact::at_most(total, (-least).try_into().unwrap_or(i64::MAX)))?;
                -Sum::from(cx.int(total).min())
            }
            Some(total) => {
                cx.tell(Fact::at_least(total, least.try_into().map_err(|_| Conflict)?))?;
                cx.int(total).max().into()
            }
        };
        Some(most.saturating_sub(least)).filter(|&left| left >= 0).ok_or(Conflict)
    }

    /// Brings the account up to date with the graph, and gives the items whose costs changed.
    fn revalue(&mut self, withdrawal: &Withdrawal<'_>) -> Vec<Item> {
        let Some((account, ranking)) = &mut self.books else { return Vec::new() };
        let (measure, graph, account) = (self.measure, withdrawal.graph(), Arc::make_mut(account));
        let before = std::mem::replace(&mut account.graph, graph.clone());
        let edited = graph.known_values(measure.column).differences(&before).unwrap_or_default();
        for &item in &edited {
            let [old, new] = [&before, graph].map(|graph| measure.cost(graph, item));
            ranking.edit(item, old, new);
            account.given += new.min(0) - old.min(0);
            if let Some(stamp) = payment(item, old).and_then(|fact| withdrawal.stamp(fact)) {
                account.refund(item, old, stamp);
            }
            if let Some(standing) = payment(item, new).and_then(|fact| withdrawal.standing(fact)) {
                account.pay(item, new, Some(standing));
            }
        }
        edited
    }

    /// Dooms the savings that their statements no longer bear out.
    fn doom_affordable(&mut self, mut suspects: Vec<Item>, withdrawal: &mut Withdrawal<'_>) {
        let Some((account, ranking)) = &mut self.books else { return };
        let most = self.ceiling.map_or(Sum::MAX, |ceiling| ceiling.most);
        let room = most.saturating_sub(account.given);
        let left = |inferred: Sum| room.saturating_sub(inferred).max(0);
        for statement in &account.statements {
            suspects.extend(ranking.between(statement.threshold, left(statement.inferred)));
        }
        if suspects.is_empty() {
            return;
        }
        suspects.sort_unstable();
        suspects.dedup();
        let account = Arc::make_mut(account);
        for item in suspects {
            let cost = self.measure.cost(withdrawal.graph(), item);
            for fact in [true, false].map(|is_in| Fact::about(item, is_in)) {
                let stamp = withdrawal.tracked(fact).map(|tracked| tracked.stamp);
                let Some(at) = stamp.and_then(|stamp| account.statement_behind(stamp)) else {
                    continue;
                };
                let statement = &mut account.statements[at];
                if saving(item, cost) != Some(fact) || cost.abs() <= left(statement.inferred) {
                    statement.savings -= 1;
                    withdrawal.doom(fact);
                }
            }
        }
        account.statements.retain(|statement| statement.savings > 0);
        account.statements.iter_mut().for_each(|it| it.threshold = left(it.inferred));
    }
}

impl Propagator for Total {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut items: Vec<_> =
            std::iter::from_fn(|| cx.next_delta()).filter_map(item_of).collect();
        cx.consume_delta();
        if self.books.is_none() {
            items = self.start(cx);
        }
        let Some((account, _)) = &mut self.books else { return Ok(Status::Sleep) };
        for &item in &items {
            let cost = self.measure.cost(cx.graph(), item);
            if let Some(fact) = payment(item, cost).filter(|&fact| cx.holds(fact)) {
                Arc::make_mut(account).pay(item, cost, cx.standing(fact));
            }
        }
        let (least, swept_above) = (account.least(), self.swept_above);
        self.swept_above = Sum::MAX;
        let left = self.left(cx, least)?;
        let Some((account, ranking)) = self.books.as_mut().filter(|_| !cx.is_graph_determined())
        else {
            return Ok(Status::Sleep);
        };
        // The payments that these savings imply are not in the account yet, so they must be younger.
        let now = cx.now();
        for item in ranking.between(left, swept_above).into_iter().chain(items) {
            let cost = self.measure.cost(cx.graph(), item);
            let is_open = |&fact: &Fact| !cx.holds(fact) && !cx.contradicts(fact);
            let Some(fact) = saving(item, cost).filter(|_| cost.abs() > left).filter(is_open)
            else {
                continue;
            };
            if let (None, Some(now)) = (self.variable, now) {
                cx.tell_tracked(fact, &[])?;
                Arc::make_mut(account).note_saving(now, left);
            } else {
                cx.tell(fact)?;
            }
        }
        self.swept_above = left;
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        let paying = if self.measure.is_negated { On::Out } else { On::In };
        match self.measure.column {
            Column::Weight => to.edges(paying).weights(),
            Column::Nodes => to.nodes(paying),
            Column::Edges => to.edges(paying),
            Column::Attribute(_) => to.nodes(On::Decided).edges(On::Decided).attributes(),
        };
        match self.variable {
            Some(total) => to.int(total, IntChange::Bounds),
            None => to.parts(),
        };
        to.deltas().withdrawals();
    }
}

/// The node or edge that some news is about.
pub(super) fn item_of(delta: Delta) -> Option<Item> {
    match delta {
        Delta::Told(fact) | Delta::Withdrawn(fact) => fact.item(),
        Delta::Reweighted(edge) => Some(edge.into()),
        Delta::Revalued(item) => Some(item),
        Delta::Start | Delta::PartsChanged => None,
    }
}

impl Tracker for Total {
    fn withdraw(&mut self, withdrawal: &mut Withdrawal<'_>) {
        let Some((account, _)) = &mut self.books else { return };
        for &(delta, stamp) in withdrawal.gone() {
            if let (Delta::Withdrawn(fact), Some(item)) = (delta, item_of(delta)) {
                let cost = self.measure.cost(&account.graph, item);
                if payment(item, cost) == Some(fact) {
                    Arc::make_mut(account).refund(item, cost, stamp);
                }
            }
        }
        let mut edited = Vec::new();
        if withdrawal.gone().iter().any(|&(_, stamp)| stamp == Stamp::ORIGIN) {
            self.find_ceiling(withdrawal.part_keys(Ceiling::KIND));
            edited = self.revalue(withdrawal);
        }
        self.doom_affordable(edited, withdrawal);
    }

    fn parts_behind(&self, _: &Domains, _: Option<Fact>) -> Vec<PartKey> {
        self.ceiling.map(Ceiling::key).into_iter().collect()
    }

    fn blame(&self) -> Blame {
        Blame::Coarse
    }
}
