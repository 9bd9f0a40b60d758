//! Constraints on integer variables.
//!
//! Domains are handled as runs of consecutive values, so their size costs nothing.

mod all_different;
mod linear;
mod rings;
mod sums;

use std::ops::RangeInclusive;

use all_different::AllDifferent;
pub use linear::Comparison;
pub(super) use linear::Linear;
use rings::{Bound, Move};

use super::axioms;
use super::variables::{joined, recipe};
use crate::kernel::{
    BoolVar, Conflict, Constraint, Context, Fact, Formulation, IntChange, IntVar, Priority,
    Propagator, Status, Subscriptions,
};

/// Constraints on integer variables. A [`BoolVar`] counts as 0 or 1.
impl Constraint {
    /// `variable = value`.
    pub fn equals(variable: impl Into<IntVar>, value: i64) -> Self {
        let variable = variable.into();
        confined(format!("{variable} = {value}"), variable, [value..=value])
    }

    /// The variable lies in `range`. An empty range is a conflict.
    pub fn within(variable: impl Into<IntVar>, range: RangeInclusive<i64>) -> Self {
        let variable = variable.into();
        confined(format!("{variable} in {range:?}"), variable, [range])
    }

    /// The variable takes one of `values`. No values are a conflict.
    pub fn one_of(variable: impl Into<IntVar>, values: impl IntoIterator<Item = i64>) -> Self {
        let (variable, mut values) = (variable.into(), Vec::from_iter(values));
        values.sort_unstable();
        values.dedup();
        let text = format!("{variable} in {{{}}}", joined(&values, ", "));
        confined(text, variable, values.into_iter().map(|value| value..=value))
    }

    /// `one = other`. Each loses every value that the other lacks.
    pub fn same(one: impl Into<IntVar>, other: impl Into<IntVar>) -> Self {
        let (one, other) = (one.into(), other.into());
        recipe(format!("{one} = {other}"), move |installer| installer.add(Same(one, other)))
    }

    /// The sum of the `(coefficient, variable)` terms compares with `constant` as stated. The sum
    /// is exact, however far it lies beyond `i64`.
    pub fn linear(
        terms: impl IntoIterator<Item = (i64, IntVar)>,
        comparison: Comparison,
        constant: i64,
    ) -> Self {
        let terms = Vec::from_iter(terms);
        let linear = Linear::new(&terms, comparison, constant);
        recipe(linear::text(&terms, comparison, constant), move |installer| {
            installer.add(linear.clone())
        })
    }

    /// `truth` is true exactly when the [`linear`](Self::linear) comparison holds.
    pub fn linear_iff(
        truth: BoolVar,
        terms: impl IntoIterator<Item = (i64, IntVar)>,
        comparison: Comparison,
        constant: i64,
    ) -> Self {
        let terms = Vec::from_iter(terms);
        let text = format!("{truth} iff {}", linear::text(&terms, comparison, constant));
        recipe(text, move |installer| {
            for (value, comparison) in [(true, comparison), (false, comparison.negated())] {
                let linear = Linear::new(&terms, comparison, constant);
                installer.add(linear.only_if(Some(Fact::is(truth, value))))?;
            }
            Ok(())
        })
    }

    /// No two of the variables are equal. Every value that is left is in a solution of this.
    pub fn all_different(variables: impl IntoIterator<Item = IntVar>) -> Self {
        let variables = Vec::from_iter(variables);
        let text = format!("all different: {}", joined(&variables, ", "));
        let propagator = AllDifferent::new(variables);
        recipe(text, move |installer| installer.add(propagator.clone()))
    }
}

fn confined(
    text: String,
    variable: IntVar,
    runs: impl IntoIterator<Item = RangeInclusive<i64>>,
) -> Constraint {
    let facts = outside(variable, runs);
    recipe(text, move |installer| {
        installer.domains().int(variable)?;
        axioms::state(installer, facts.iter().copied())
    })
}

/// The facts that exclude every value outside `runs`, which are in order and do not overlap.
pub(crate) fn outside(
    variable: IntVar,
    runs: impl IntoIterator<Item = RangeInclusive<i64>>,
) -> Vec<Fact> {
    let (mut facts, mut gap_start) = (Vec::new(), Some(i64::MIN));
    for run in runs.into_iter().filter(|run| !run.is_empty()) {
        let gap = gap_start.filter(|start| start < run.start());
        facts.extend(gap.map(|start| Fact::Excludes(variable, start, run.start() - 1)));
        gap_start = run.end().checked_add(1);
    }
    facts.extend(gap_start.map(|start| Fact::Excludes(variable, start, i64::MAX)));
    facts
}

/// Excludes every value but these.
pub(super) fn confine(
    cx: &mut Context<'_>,
    variable: IntVar,
    mut values: Vec<i64>,
) -> Result<(), Conflict> {
    values.sort_unstable();
    values.dedup();
    let facts = outside(variable, values.into_iter().map(|value| value..=value));
    facts.into_iter().try_for_each(|fact| cx.tell(fact))
}

#[derive(Clone)]
struct Same(IntVar, IntVar);

impl Propagator for Same {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        for (model, copy) in [(self.0, self.1), (self.1, self.0)] {
            for is_negated in [false, true] {
                let [cause, bound] = [model, copy].map(|variable| Bound { variable, is_negated });
                let value = cause.value(cx.int(model));
                if value < bound.value(cx.int(copy)) {
                    let change = Move { bound, value, weight: 1, remainder: 0 };
                    rings::note(cx, change, [(1, cause)].into_iter())?;
                }
            }
            let facts = outside(copy, cx.int(model).ranges());
            facts.into_iter().try_for_each(|fact| cx.tell(fact))?;
        }
        Ok(if cx.int(self.0).value().is_some() { Status::Entailed } else { Status::Sleep })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        to.int(self.0, IntChange::Any).int(self.1, IntChange::Any).idempotent();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.linear([(1, self.0), (-1, self.1)], 0..=0).complete();
    }
}
