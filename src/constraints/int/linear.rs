//! A weighted sum compared with a constant.
//!
//! The *slack* of `sum ≤ constant` is the constant less the least that the sum can be. No term can
//! exceed its own least value by more than that. An equation is two such inequalities, and `≠`
//! waits until one variable is left.
//!
//! A product of two `i64`s nearly fills an `i128`, so sums are taken in 256 bits.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use bnum::cast::As;
use bnum::types::I256;

use super::differences;
use crate::constraints::boolean::{not, watch};
use crate::error::Error;
use crate::kernel::{
    Allowed, Conflict, Context, Fact, Formulation, Installer, IntChange, IntVar, LinearRow,
    Propagator, Statement, Status, Subscriptions,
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

impl Side {
    fn signed(self, value: i128) -> I256 {
        I256::from(value * self as i128)
    }
}

#[derive(Clone)]
pub(in crate::constraints) struct Linear {
    /// Each variable once. Those whose coefficients cancel stay, so that they are checked to exist.
    terms: Arc<[(i128, IntVar)]>,
    relation: Relation,
    constant: i128,
    /// A literal that has to be false unless the comparison holds.
    condition: Option<Fact>,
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
        }
    }

    pub(in crate::constraints) fn only_if(self, condition: Option<Fact>) -> Self {
        Self { condition, ..self }
    }

    pub(in crate::constraints) fn install(
        self,
        installer: &mut Installer<'_>,
    ) -> Result<(), Error> {
        if let (&[(factor, one), (opposite, other)], None) = (&*self.terms, self.condition)
            && factor != 0
            && factor == -opposite
            && self.relation != Relation::NotEqual
        {
            let (high, low) = if factor > 0 { (one, other) } else { (other, one) };
            differences::note(installer, high, low, self.constant.div_euclid(factor.abs()))?;
            if self.relation == Relation::Equal {
                differences::note(installer, low, high, (-self.constant).div_euclid(factor.abs()))?;
            }
        }
        installer.add(self)
    }

    /// The most that the sum can grow from its least value.
    fn slack(&self, cx: &Context<'_>, side: Side) -> I256 {
        let least = self.terms.iter().map(|&(coefficient, variable)| {
            let (coefficient, domain) = (side.signed(coefficient), cx.int(variable));
            coefficient
                * I256::from(if coefficient.is_positive() { domain.min() } else { domain.max() })
        });
        side.signed(self.constant) - least.sum::<I256>()
    }

    /// Pruning moves only the bounds that the slack does not read, so one pass is enough.
    fn tighten(&self, cx: &mut Context<'_>, side: Side) -> Result<(), Conflict> {
        let slack = self.slack(cx, side);
        if slack.is_negative() {
            return Err(Conflict);
        }
        for &(coefficient, variable) in self.terms.iter() {
            let (coefficient, domain) = (side.signed(coefficient), cx.int(variable));
            let (min, max) = (I256::from(domain.min()), I256::from(domain.max()));
            if coefficient.abs() * (max - min) > slack {
                // The new bound lies between the old two, so it is an `i64`.
                let room = slack / coefficient.abs();
                cx.tell(if coefficient.is_positive() {
                    Fact::at_most(variable, (min + room).as_())
                } else {
                    Fact::at_least(variable, (max - room).as_())
                })?;
            }
        }
        Ok(())
    }

    /// The terms whose value is not known, and what they have to add up to for equality.
    fn remainder(&self, cx: &Context<'_>) -> (Vec<(i128, IntVar)>, I256) {
        let (mut unknown, mut rest) = (Vec::new(), I256::from(self.constant));
        for &(coefficient, variable) in self.terms.iter().filter(|term| term.0 != 0) {
            match cx.int(variable).value() {
                Some(value) => rest -= I256::from(coefficient) * I256::from(value),
                None => unknown.push((coefficient, variable)),
            }
        }
        (unknown, rest)
    }

    /// Whether the sum is known to equal the constant, or known not to.
    fn is_equal(&self, cx: &Context<'_>) -> Option<bool> {
        if self.slack(cx, Side::Upper).is_negative() || self.slack(cx, Side::Lower).is_negative() {
            return Some(false);
        }
        let (unknown, rest) = self.remainder(cx);
        // Without this test, the bounds of 2x - 2y = 1 would close in one value at a time.
        let divisor = unknown.iter().fold(0, |divisor, term| gcd(divisor, term.0.abs()));
        match unknown[..] {
            [] => Some(true),
            _ if divisor > 1 && !(rest % I256::from(divisor)).is_zero() => Some(false),
            [(coefficient, variable)] => {
                (!cx.int(variable).contains((rest / I256::from(coefficient)).as_()))
                    .then_some(false)
            }
            _ => None,
        }
    }

    /// Whether the comparison is known to hold, or known not to.
    fn truth(&self, cx: &Context<'_>) -> Option<bool> {
        match self.relation {
            Relation::AtMost if self.slack(cx, Side::Upper).is_negative() => Some(false),
            Relation::AtMost => (!self.slack(cx, Side::Lower).is_positive()).then_some(true),
            Relation::Equal => self.is_equal(cx),
            Relation::NotEqual => self.is_equal(cx).map(|equal| !equal),
        }
    }

    /// Prunes for a comparison whose [`truth`](Self::truth) is not known.
    fn prune(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        differences::check_if_slow(cx)?;
        match self.relation {
            Relation::AtMost => self.tighten(cx, Side::Upper),
            Relation::Equal => {
                self.tighten(cx, Side::Upper)?;
                self.tighten(cx, Side::Lower)
            }
            Relation::NotEqual => match self.remainder(cx) {
                (unknown, rest) if unknown.len() == 1 => {
                    let (coefficient, variable) = unknown[0];
                    cx.tell(Fact::differs(variable, (rest / I256::from(coefficient)).as_()))
                }
                _ => Ok(()),
            },
        }
    }
}

fn gcd(mut one: i128, mut other: i128) -> i128 {
    while other != 0 {
        (one, other) = (other, one % other);
    }
    one
}

impl Propagator for Linear {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if self.condition.is_some_and(|condition| cx.contradicts(condition)) {
            return Ok(Status::Entailed);
        }
        match (self.truth(cx), self.condition) {
            (Some(true), _) => Ok(Status::Entailed),
            (Some(false), None) => Err(Conflict),
            (Some(false), Some(condition)) => cx.tell(not(condition)).map(|()| Status::Entailed),
            (None, Some(condition)) if !cx.holds(condition) => Ok(Status::Sleep),
            (None, _) => self.prune(cx).map(|()| Status::Sleep),
        }
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        // A hole can decide an equation in its last variable.
        let change =
            if self.relation == Relation::AtMost { IntChange::Bounds } else { IntChange::Any };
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
