//! Constraints on set variables.
//!
//! Most are clauses that hold for each element alike (`pointwise`). Each also relates the sizes of
//! its sets (`size`), which prunes where no single element is decided.

mod membership;
mod pointwise;
mod size;
mod witness;

use std::ops::RangeInclusive;

use membership::Membership;
pub(super) use pointwise::{Family, Pointwise};
use size::{compare_sizes, size_of_set};
use witness::Witness;

use super::int::{Comparison, outside};
use super::variables::{recipe, stating};
use super::{axioms, boolean};
use crate::error::Error;
use crate::kernel::{BoolVar, Constraint, Fact, Installer, IntVar, SetVar};
use crate::store::{Batch, Store};

/// Constraints on set variables. Nodes and edges turn into elements with `into()`.
impl Constraint {
    /// The set holds `element`.
    pub fn contains(set: SetVar, element: u32) -> Self {
        stating(&format!("{element} in {set}"), vec![Fact::Contains(set, element)])
    }

    /// The set does not hold `element`.
    pub fn lacks(set: SetVar, element: u32) -> Self {
        stating(&format!("{element} not in {set}"), vec![Fact::Lacks(set, element)])
    }

    /// `truth` is true exactly when the set holds `element`.
    pub fn contains_iff(truth: BoolVar, set: SetVar, element: u32) -> Self {
        recipe(format!("{truth} iff {element} in {set}"), move |installer| {
            boolean::reify(installer, truth, Fact::Contains(set, element))
        })
    }

    /// The set holds the value of `element`.
    pub fn member(element: IntVar, set: SetVar) -> Self {
        recipe(format!("{element} in {set}"), move |installer| {
            installer.add(Membership { element, set, is_inside: true, condition: None })
        })
    }

    /// `truth` is true exactly when the set holds the value of `element`.
    pub fn member_iff(truth: BoolVar, element: IntVar, set: SetVar) -> Self {
        recipe(format!("{truth} iff {element} in {set}"), move |installer| {
            [true, false].into_iter().try_for_each(|is_inside| {
                let condition = Some(Fact::is(truth, is_inside));
                installer.add(Membership { element, set, is_inside, condition })
            })
        })
    }

    /// `part ⊆ whole`.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("depot", "a", 1), ("depot", "b", 1)])?;
    /// let (depot, a, b) = (graph.node("depot")?, graph.node("a")?, graph.node("b")?);
    /// let mut store = Store::new(graph);
    /// let (served, reached) = (store.set_var([a.into(), b.into()])?, store.reached_var(depot)?);
    /// store.post(Constraint::subset(served, reached))?;
    /// store.post(Constraint::cardinality(served, 1..=2))?;
    /// store.post(Constraint::forbid_node(a))?;
    /// assert_eq!(store.node(b)?, Presence::In);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn subset(part: SetVar, whole: SetVar) -> Self {
        recipe(format!("{part} subset of {whole}"), move |installer| {
            subset(installer, part, whole, None)
        })
    }

    /// `truth` is true exactly when `part ⊆ whole`.
    pub fn subset_iff(truth: BoolVar, part: SetVar, whole: SetVar) -> Self {
        recipe(format!("{truth} iff {part} subset of {whole}"), move |installer| {
            subset(installer, part, whole, Some(Fact::is(truth, true)))?;
            installer.add(Witness::new(truth, part, whole))
        })
    }

    /// The two sets are equal.
    pub fn same_set(one: SetVar, other: SetVar) -> Self {
        recipe(format!("{one} = {other}"), move |installer| equal(installer, one, other, None))
    }

    /// `one ∪ other = union`.
    pub fn union(one: SetVar, other: SetVar, union: SetVar) -> Self {
        recipe(format!("{union} = {one} union {other}"), move |installer| {
            subset(installer, one, union, None)?;
            subset(installer, other, union, None)?;
            installer.add(Pointwise::new([union], [one, other]))?;
            compare_sizes(
                installer,
                &[(1, union), (-1, one), (-1, other)],
                Comparison::AtMost,
                None,
            )
        })
    }

    /// `one ∩ other = common`.
    pub fn intersection(one: SetVar, other: SetVar, common: SetVar) -> Self {
        recipe(format!("{common} = {one} intersect {other}"), move |installer| {
            subset(installer, common, one, None)?;
            subset(installer, common, other, None)?;
            installer.add(Pointwise::new([one, other], [common]))
        })
    }

    /// The two sets share no element.
    pub fn disjoint(one: SetVar, other: SetVar) -> Self {
        recipe(format!("{one} disjoint from {other}"), move |installer| {
            installer.add(Pointwise::never([one, other]))
        })
    }

    /// The number of elements of the set lies in `range`. [`Store::size_var`] gives that number as
    /// a variable.
    pub fn cardinality(set: SetVar, range: RangeInclusive<usize>) -> Self {
        let signed = |&bound: &usize| i64::try_from(bound).unwrap_or(i64::MAX);
        recipe(format!("size of {set} in {range:?}"), move |installer| {
            let size = size_of_set(installer, set)?;
            axioms::state(installer, outside(size, [signed(range.start())..=signed(range.end())]))
        })
    }

    /// `chosen` is `if_true` or `if_false`, as `choice` says.
    pub fn select(choice: BoolVar, if_true: SetVar, if_false: SetVar, chosen: SetVar) -> Self {
        recipe(format!("{chosen} = if {choice} then {if_true} else {if_false}"), move |installer| {
            equal(installer, chosen, if_true, Some(Fact::is(choice, true)))?;
            equal(installer, chosen, if_false, Some(Fact::is(choice, false)))?;
            // What the two agree on holds before the choice is made.
            installer.add(Pointwise::new([if_true, if_false], [chosen]))?;
            installer.add(Pointwise::new([chosen], [if_true, if_false]))
        })
    }
}

impl Store {
    /// The number of elements of a set, as a variable. Its bounds are the set's cardinality bounds.
    pub fn size_var(&mut self, set: SetVar) -> Result<IntVar, Error> {
        self.define(|batch| batch.size_var(set))
    }
}

impl Batch {
    /// As [`Store::size_var`].
    pub fn size_var(&mut self, set: SetVar) -> Result<IntVar, Error> {
        self.defined_int(|installer| size_of_set(installer, set))
    }
}

fn subset(
    installer: &mut Installer<'_>,
    part: SetVar,
    whole: SetVar,
    condition: Option<Fact>,
) -> Result<(), Error> {
    installer.add(Pointwise::new([part], [whole]).only_if(condition))?;
    compare_sizes(installer, &[(1, part), (-1, whole)], Comparison::AtMost, condition)
}

fn equal(
    installer: &mut Installer<'_>,
    one: SetVar,
    other: SetVar,
    condition: Option<Fact>,
) -> Result<(), Error> {
    installer.add(Pointwise::new([one], [other]).only_if(condition))?;
    installer.add(Pointwise::new([other], [one]).only_if(condition))?;
    compare_sizes(installer, &[(1, one), (-1, other)], Comparison::Equal, condition)
}
