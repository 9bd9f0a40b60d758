//! A weighted sum compared with a constant.
//!
//! The *slack* of `sum ≤ constant` is the constant less the least that the sum can be. No term can
//! exceed its own least value by more than that. An equation is two such inequalities, and `≠`
//! waits until one variable is left.
//!
//! A short sum is read whole in each run. A long one keeps a [`SumTree`], so that a run reads only the
//! terms that changed and those that it prunes.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use bnum::cast::As;
use bnum::types::I256;

use super::rings::{self, Bound, Move};
use super::sums::{BLOCK, SumTree, Summary, product};
use crate::constraints::boolean::{not, watch};
use crate::kernel::{
    Allowed, Conflict, Context, Delta, Fact, Formulation, IntChange, IntVar, LinearRow, Propagator,
    Statement, Status, Subscriptions,
};

/// How the left side of a [linear constraint](crate::Constraint::linear) compares with the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `=`
    Equal,
    /// `≠`
    NotEqual,
    /// `<`
    Less,
    /// `≤`
    AtMost,
    /// `>`
    Greater,
    /// `≥`
    AtLeast,
}

impl Comparison {
    pub(super) fn negated(self) -> Self {
        match self {
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }
}

impl fmt::Display for Comparison {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        })
    }
}

/// For instance `2*x0 - x1 <= 7`.
pub(super) fn text(terms: &[(i64, IntVar)], comparison: Comparison, constant: i64) -> String {
    let mut sum = String::from(if terms.is_empty() { "0" } else { "" });
    for &(coefficient, variable) in terms {
        sum += match (sum.is_empty(), coefficient < 0) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        sum += &match coefficient.unsigned_abs() {
            1 => variable.to_string(),
            factor => format!("{factor}*{variable}"),
        };
    }
    format!("{sum} {comparison} {constant}")
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    AtMost,
    Equal,
    NotEqual,
}

/// `sum ≤ constant` as it stands, or `-sum ≤ -constant`.
#[derive(Clone, Copy)]
enum Side {
    Upper = 1,
    Lower = -1,
}

#[derive(Clone)]
pub(in crate::constraints) struct Linear {
    /// Each variable once. Those whose coefficients cancel stay, so that they are checked to exist.
    terms: Arc<[(i128, IntVar)]>,
    relation: Relation,
    constant: i128,
    /// A literal that has to be false unless the comparison holds.
    condition: Option<Fact>,
    /// For a long sum, from its first run.
    tree: Option<Arc<SumTree>>,
}

impl Linear {
    pub(in crate::constraints) fn new(
        terms: &[(i64, IntVar)],
        comparison: Comparison,
        constant: i64,
    ) -> Self {
        let (relation, sign, strictness) = match comparison {
            Comparison::Equal => (Relation::Equal, 1, 0),
            Comparison::NotEqual => (Relation::NotEqual, 1, 0),
            Comparison::Less => (Relation::AtMost, 1, 1),
            Comparison::AtMost => (Relation::AtMost, 1, 0),
            Comparison::Greater => (Relation::AtMost, -1, 1),
            Comparison::AtLeast => (Relation::AtMost, -1, 0),
        };
        let mut merged = BTreeMap::new();
        for &(coefficient, variable) in terms {
            *merged.entry(variable).or_insert(0) += sign * i128::from(coefficient);
        }
        Self {
            terms: merged.into_iter().map(|(variable, factor)| (factor, variable)).collect(),
            relation,
            constant: sign * i128::from(constant) - strictness,
            condition: None,
            tree: None,
        }
    }

    pub(in crate::constraints) fn only_if(self, condition: Option<Fact>) -> Self {
        Self { condition, ..self }
    }

    fn is_long(&self) -> bool {
        self.terms.len() > BLOCK
    }

    /// What is known of the sum now.
    fn summary(&mut self, cx: &mut Context<'_>) -> Summary {
        if !self.is_long() {
            return Summary::of(&self.terms, cx);
        }
        let place = |delta| match delta {
            Delta::Told(Fact::Excludes(int, ..)) | Delta::Withdrawn(Fact::Excludes(int, ..)) => {
                self.terms.binary_search_by_key(&int, |&(_, variable)| variable).ok()
            }
            _ => None,
        };
        let mut changed = Vec::from_iter(std::iter::from_fn(|| cx.next_delta()).filter_map(place));
        changed.sort_unstable();
        if let Some(tree) = self.tree.as_mut().filter(|_| !changed.is_empty()) {
            Arc::make_mut(tree).update(&self.terms, &changed, cx);
        }
        let build = || Arc::new(SumTree::new(&self.terms, 0..self.terms.len(), cx));
        self.tree.get_or_insert_with(build).summary
    }

    /// Some terms, among which are all that can vary by more than `width`.
    fn candidates(&self, width: I256) -> impl Iterator<Item = &(i128, IntVar)> {
        let mut blocks: Vec<Range<usize>> = Vec::new();
        self.tree.iter().for_each(|tree| tree.find_wider(width, &mut blocks));
        let whole = self.tree.is_none().then_some(0..self.terms.len());
        blocks.into_iter().chain(whole).flat_map(|places| &self.terms[places])
    }

    /// The most that the sum, or its negation, can grow from its least value.
    fn slack(&self, sum: &Summary, side: Side) -> I256 {
        match side {
            Side::Upper => I256::from(self.constant) - sum.least,
            Side::Lower => sum.most - I256::from(self.constant),
        }
    }

    /// Pruning moves only the bounds that the slack does not read, so one pass is enough.
    fn tighten(&self, cx: &mut Context<'_>, sum: &Summary, side: Side) -> Result<(), Conflict> {
        let slack = self.slack(sum, side);
        if sum.widest <= slack {
            return Ok(());
        }
        let is_negative = |coefficient| coefficient * (side as i128) < 0;
        for &(coefficient, variable) in self.candidates(slack) {
            cx.stats().terms_read += 1;
            let (weight, domain) = (coefficient.abs(), cx.int(variable));
            let (min, max) = (i128::from(domain.min()), i128::from(domain.max()));
            if product(weight, max - min) <= slack {
                continue;
            }
            // It is less than `max - min`, so the new bound is an `i64`.
            let room: i128 = if slack.is_zero() { 0 } else { (slack / I256::from(weight)).as_() };
            let bound = Bound { variable, is_negated: is_negative(coefficient) };
            let value = if bound.is_negated { room - max } else { min + room };
            cx.tell(bound.falls_to(value))?;
            let remainder = (slack - product(weight, room)).as_();
            let read = self.terms.iter().map(|&(coefficient, variable)| {
                (coefficient.abs(), Bound { variable, is_negated: !is_negative(coefficient) })
            });
            if room > 0 {
                rings::note(cx, Move { bound, value, weight, remainder }, read)?;
            }
        }
        Ok(())
    }

    /// For a sum with one open term: its variable, and the value that would make the sum equal.
    fn last_open(&self, cx: &Context<'_>, sum: &Summary) -> Option<(IntVar, i64)> {
        let is_open = |term: &&(i128, IntVar)| term.0 != 0 && cx.int(term.1).value().is_none();
        let &(coefficient, variable) = self.candidates(I256::ZERO).find(is_open)?;
        Some((variable, ((I256::from(self.constant) - sum.known) / I256::from(coefficient)).as_()))
    }

    /// Whether the sum is known to equal the constant, or known not to.
    fn is_equal(&self, cx: &Context<'_>, sum: &Summary) -> Option<bool> {
        if self.slack(sum, Side::Upper).is_negative() || self.slack(sum, Side::Lower).is_negative()
        {
            return Some(false);
        }
        let rest = I256::from(self.constant) - sum.known;
        match sum.open {
            0 => Some(true),
            // Without this test, the bounds of 2x - 2y = 1 would close in one value at a time.
            _ if sum.divisor > 1 && !(rest % I256::from(sum.divisor)).is_zero() => Some(false),
            1 => {
                let (variable, value) = self.last_open(cx, sum)?;
                (!cx.int(variable).contains(value)).then_some(false)
            }
            _ => None,
        }
    }

    /// Whether the comparison is known to hold, or known not to.
    fn truth(&self, cx: &Context<'_>, sum: &Summary) -> Option<bool> {
        match self.relation {
            Relation::AtMost if self.slack(sum, Side::Upper).is_negative() => Some(false),
            Relation::AtMost => (!self.slack(sum, Side::Lower).is_positive()).then_some(true),
            Relation::Equal => self.is_equal(cx, sum),
            Relation::NotEqual => self.is_equal(cx, sum).map(|equal| !equal),
        }
    }

    /// Prunes for a comparison whose [`truth`](Self::truth) is not known.
    fn prune(&self, cx: &mut Context<'_>, sum: &Summary) -> Result<(), Conflict> {
        match self.relation {
            Relation::AtMost => self.tighten(cx, sum, Side::Upper),
            // What one side prunes changes the other's slack, and brings another run for that.
            Relation::Equal if sum.widest > self.slack(sum, Side::Upper) => {
                self.tighten(cx, sum, Side::Upper)
            }
            Relation::Equal => self.tighten(cx, sum, Side::Lower),
            Relation::NotEqual => match (sum.open == 1).then(|| self.last_open(cx, sum)) {
                Some(Some((variable, value))) => cx.tell(Fact::differs(variable, value)),
                _ => Ok(()),
            },
        }
    }
}

impl Propagator for Linear {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let sum = self.summary(cx);
        if self.condition.is_some_and(|condition| cx.contradicts(condition)) {
            return Ok(Status::Entailed);
        }
        match (self.truth(cx, &sum), self.condition) {
            (Some(true), _) => Ok(Status::Entailed),
            (Some(false), None) => Err(Conflict),
            (Some(false), Some(condition)) => cx.tell(not(condition)).map(|()| Status::Entailed),
            (None, Some(condition)) if !cx.holds(condition) => Ok(Status::Sleep),
            (None, _) => self.prune(cx, &sum).map(|()| Status::Sleep),
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        let change = match self.relation {
            Relation::AtMost => IntChange::Bounds,
            // A hole can decide an equation in its last variable.
            Relation::Equal => IntChange::Any,
            Relation::NotEqual => IntChange::Fixed,
        };
        if self.is_long() {
            to.deltas().while_entailed();
        }
        self.terms.iter().for_each(|&(_, variable)| _ = to.int(variable, change));
        self.condition.into_iter().for_each(|condition| watch(to, not(condition)));
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let allowed = match self.relation {
            Relation::AtMost => Allowed::Between(None, Some(self.constant)),
            Relation::Equal => Allowed::exactly(self.constant),
            Relation::NotEqual => Allowed::AllBut(self.constant),
        };
        let terms = self.terms.iter().map(|&(factor, variable)| (factor, variable.into()));
        let row = LinearRow { terms: terms.collect(), allowed, condition: self.condition };
        formulation.state(Statement::Linear(row.into())).complete();
    }
}
