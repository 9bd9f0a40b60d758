//! The least that a measure of G can still come to.
//!
//! With nothing decided, that is the sum of the negative costs. It rises with each *payment*: the
//! decision that a node or edge of positive cost is in, or that one of negative cost is out.

use super::Measure;
use crate::graph::{Graph, Item, Sum};
use crate::kernel::{Fact, Stamp, Standing};
use crate::persistent::Bits;

/// The decision about an item that pays its cost, unless that is 0.
pub(super) fn payment(item: Item, cost: Sum) -> Option<Fact> {
    (cost != 0).then(|| Fact::about(item, cost > 0))
}

/// The other decision.
pub(super) fn saving(item: Item, cost: Sum) -> Option<Fact> {
    payment(item, -cost)
}

/// The state of the account when some savings were told, which is their reason.
///
/// An inferred payment may itself rest on a saving, so only those that are older count. Otherwise
/// the two could hold each other up.
#[derive(Clone)]
pub(super) struct Statement {
    /// Its savings are younger than this, and no younger than the next statement.
    pub(super) date: Stamp,
    /// The inferred payments that were made by then and still stand.
    pub(super) inferred: Sum,
    /// Each of its savings is of more than this.
    pub(super) threshold: Sum,
    pub(super) savings: usize,
}

#[derive(Clone)]
pub(super) struct Account {
    /// The graph whose values are in the sums.
    pub(super) graph: Graph,
    /// The negative costs, and the payments that are not inferred.
    pub(super) given: Sum,
    pub(super) inferred: Sum,
    /// Oldest first.
    pub(super) statements: Vec<Statement>,
    paid: Bits,
    paid_by_inference: Bits,
}

fn place(item: Item) -> usize {
    match item {
        Item::Node(node) => 2 * node.index(),
        Item::Edge(edge) => 2 * edge.index() + 1,
    }
}

impl Account {
    /// With nothing paid.
    pub(super) fn new(graph: &Graph, measure: Measure) -> Self {
        let values = graph.known_values(measure.column);
        let given = match measure.is_negated {
            false => values.least_sum(),
            true => values.nonzero().map(|(_, value)| -value.max(0)).sum(),
        };
        let (statements, paid, paid_by_inference) = Default::default();
        Self { graph: graph.clone(), given, inferred: 0, statements, paid, paid_by_inference }
    }

    pub(super) fn least(&self) -> Sum {
        self.given + self.inferred
    }

    /// Enters a payment, unless it has been entered.
    pub(super) fn pay(&mut self, item: Item, cost: Sum, standing: Option<Standing>) {
        if !self.paid.set(place(item), true) {
            return;
        }
        if let Some(Standing::Inferred(stamp)) = standing {
            self.paid_by_inference.set(place(item), true);
            self.add_inferred(cost.abs(), stamp);
        } else {
            self.given += cost.abs();
        }
    }

    /// Takes back a payment that was told at `stamp`, if it has been entered.
    pub(super) fn refund(&mut self, item: Item, cost: Sum, stamp: Stamp) {
        if !self.paid.set(place(item), false) {
            return;
        }
        if self.paid_by_inference.set(place(item), false) {
            self.add_inferred(-cost.abs(), stamp);
        } else {
            self.given -= cost.abs();
        }
    }

    fn add_inferred(&mut self, amount: Sum, stamp: Stamp) {
        self.inferred += amount;
        let later =
            self.statements.iter_mut().rev().take_while(|statement| statement.date >= stamp);
        later.for_each(|statement| statement.inferred += amount);
    }

    /// Notes a saving of more than `threshold` that was told just after `now`.
    pub(super) fn note_saving(&mut self, now: Stamp, threshold: Sum) {
        match self.statements.last_mut().filter(|last| last.inferred == self.inferred) {
            Some(last) => {
                (last.threshold, last.savings) = (last.threshold.min(threshold), last.savings + 1)
            }
            None => {
                let inferred = self.inferred;
                self.statements.push(Statement { date: now, inferred, threshold, savings: 1 });
            }
        }
    }

    /// The index of the statement behind the saving with this stamp.
    pub(super) fn statement_behind(&self, stamp: Stamp) -> Option<usize> {
        self.statements.partition_point(|statement| statement.date < stamp).checked_sub(1)
    }
}
