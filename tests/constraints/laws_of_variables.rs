//! The harness on every constraint that ignores the graph.

use std::collections::BTreeSet;

use unprune::Comparison::{self, AtLeast, AtMost, Equal, Greater, Less, NotEqual};
use unprune::harness::{Assignment, Failure};
use unprune::{BoolVar, Constraint, Graph, IntVar, SetVar};

use crate::support::harness;

type Outcome = Result<(), Failure>;

const COMPARISONS: [Comparison; 6] = [Equal, NotEqual, Less, AtMost, Greater, AtLeast];

fn compares(left: i128, comparison: Comparison, right: i128) -> bool {
    match comparison {
        Equal => left == right,
        NotEqual => left != right,
        Less => left < right,
        AtMost => left <= right,
        Greater => left > right,
        AtLeast => left >= right,
    }
}

/// Tests a constraint on a Boolean and three small integers.
fn on_ints(
    constraint: impl Fn(BoolVar, [IntVar; 3]) -> Constraint,
    definition: impl Fn(bool, [i64; 3]) -> bool,
) -> Outcome {
    harness(Graph::new()).check(|store| {
        let truth = store.bool_var()?;
        let ints = [store.int_var(-2..=2)?, store.int_var(0..=3)?, store.int_var(-1..=2)?];
        let holds = move |it: &Assignment| definition(it.is_true(truth), ints.map(|x| it.int(x)));
        Ok((constraint(truth, ints), holds))
    })
}

/// Tests a constraint on a Boolean and three sets with different universes, and again with each
/// way to repeat a set.
fn on_sets(
    constraint: impl Fn(BoolVar, [SetVar; 3]) -> Constraint,
    definition: impl Fn(bool, [BTreeSet<u32>; 3]) -> bool,
) -> Outcome {
    [[0, 1, 2], [0, 0, 1], [0, 1, 0], [0, 1, 1], [0, 0, 0]].into_iter().try_for_each(|places| {
        harness(Graph::new()).check(|store| {
            let truth = store.bool_var()?;
            let sets = [store.set_var(0..3)?, store.set_var(1..4)?, store.set_var([0, 1, 2, 9])?];
            let sets = places.map(|place| sets[place]);
            let definition = &definition;
            let holds =
                move |it: &Assignment| definition(it.is_true(truth), sets.map(|s| it.set(s)));
            Ok((constraint(truth, sets), holds))
        })
    })
}

#[test]
fn the_basic_integer_constraints_obey_the_laws() -> Outcome {
    on_ints(|_, [x, ..]| Constraint::equals(x, 1), |_, [x, ..]| x == 1)?;
    on_ints(|_, [x, ..]| Constraint::within(x, -1..=7), |_, [x, ..]| x >= -1)?;
    on_ints(|_, [x, ..]| Constraint::one_of(x, [2, -2, 9, 2]), |_, [x, ..]| x.abs() == 2)?;
    on_ints(|_, [x, y, _]| Constraint::same(x, y), |_, [x, y, _]| x == y)?;
    on_ints(|b, [x, ..]| Constraint::same(x, b), |b, [x, ..]| x == i64::from(b))?;
    on_ints(|_, [x, ..]| Constraint::same(x, x), |_, _| true)
}

#[test]
fn linear_comparisons_obey_the_laws() -> Outcome {
    let factors = [[1, 1, -1, 0], [2, -3, 4, 0], [2, 2, 1, -1], [1, 0, -1, 0], [3, 0, 0, -3]];
    for (comparison, [a, b, c, d]) in
        COMPARISONS.into_iter().flat_map(|it| factors.map(|f| (it, f)))
    {
        let terms = move |[x, y, z]: [IntVar; 3]| [(a, x), (b, y), (c, z), (d, x)];
        let holds = move |[x, y, z]: [i64; 3]| {
            compares((a * x + b * y + c * z + d * x).into(), comparison, 1)
        };
        on_ints(|_, it| Constraint::linear(terms(it), comparison, 1), |_, it| holds(it))?;
        on_ints(
            |truth, it| Constraint::linear_iff(truth, terms(it), comparison, 1),
            |truth, it| truth == holds(it),
        )?;
    }
    Ok(())
}

#[test]
fn a_comparison_that_counts_its_own_truth_obeys_the_laws() -> Outcome {
    COMPARISONS.into_iter().try_for_each(|comparison| {
        on_ints(
            |b, [x, ..]| Constraint::linear_iff(b, [(2, b.into()), (1, x)], comparison, 1),
            |b, [x, ..]| b == compares((2 * i64::from(b) + x).into(), comparison, 1),
        )
    })
}

#[test]
fn linear_comparisons_obey_the_laws_at_the_ends_of_i64() -> Outcome {
    const MIN: i64 = i64::MIN;
    const MAX: i64 = i64::MAX;
    for (comparison, constant) in COMPARISONS.into_iter().flat_map(|it| [(it, MIN), (it, MAX)]) {
        harness(Graph::new()).check(|store| {
            let (x, y) = (store.int_var(MAX - 2..=MAX)?, store.int_var(MIN..=MIN + 2)?);
            let z = store.int_var(-2..=2)?;
            let terms = [[(MAX, x); 5], [(MAX, y); 5], [(MIN, z); 5]].concat();
            let holds = move |it: &Assignment| {
                let small = i128::from(it.int(x) + it.int(y));
                let sum = 5 * i128::from(MAX) * small + 5 * i128::from(MIN) * i128::from(it.int(z));
                compares(sum, comparison, constant.into())
            };
            Ok((Constraint::linear(terms, comparison, constant), holds))
        })?;
    }
    Ok(())
}

#[test]
fn all_different_obeys_the_laws() -> Outcome {
    on_ints(
        |b, [x, y, z]| Constraint::all_different([b.into(), x, y, z]),
        |b, [x, y, z]| BTreeSet::from([b.into(), x, y, z]).len() == 4,
    )?;
    on_ints(|_, [x, y, _]| Constraint::all_different([x, y, x]), |_, _| false)?;
    on_ints(|_, _| Constraint::all_different([]), |_, _| true)
}

#[test]
fn clauses_and_implication_obey_the_laws() -> Outcome {
    let clauses: [&[(usize, bool)]; 5] = [
        &[],
        &[(0, false)],
        &[(0, true), (1, false), (2, true)],
        &[(0, true), (0, true), (1, true)],
        &[(0, true), (0, false), (1, true)],
    ];
    for clause in clauses {
        harness(Graph::new()).check(|store| {
            let all = [store.bool_var()?, store.bool_var()?, store.bool_var()?];
            let literals = clause.iter().map(move |&(place, value)| (all[place], value));
            Ok((Constraint::clause(literals.clone()), move |it: &Assignment| {
                literals.clone().any(|(variable, value)| it.is_true(variable) == value)
            }))
        })?;
    }
    harness(Graph::new()).check(|store| {
        let (p, q) = (store.bool_var()?, store.bool_var()?);
        Ok((Constraint::implies(p, q), move |it: &Assignment| !it.is_true(p) || it.is_true(q)))
    })
}

#[test]
fn membership_of_a_constant_obeys_the_laws() -> Outcome {
    [1, 7].into_iter().try_for_each(|n| {
        on_sets(|_, [s, ..]| Constraint::contains(s, n), |_, [s, ..]| s.contains(&n))?;
        on_sets(|_, [s, ..]| Constraint::lacks(s, n), |_, [s, ..]| !s.contains(&n))?;
        on_sets(|b, [s, ..]| Constraint::contains_iff(b, s, n), |b, [s, ..]| b == s.contains(&n))
    })
}

#[test]
fn membership_of_a_variable_obeys_the_laws() -> Outcome {
    for shape in ["plain", "reified", "its own truth"] {
        harness(Graph::new()).check(|store| {
            let (b, x, set) =
                (store.bool_var()?, store.int_var(-1..=3)?, store.set_var([0, 1, 3, 5])?);
            let x = if shape == "its own truth" { b.into() } else { x };
            let is_plain = shape == "plain";
            let constraint = if is_plain {
                Constraint::member(x, set)
            } else {
                Constraint::member_iff(b, x, set)
            };
            Ok((constraint, move |it: &Assignment| {
                let is_member = it.set(set).into_iter().any(|element| it.int(x) == element.into());
                is_member == (is_plain || it.is_true(b))
            }))
        })?;
    }
    Ok(())
}

#[test]
fn subset_equality_and_disjointness_obey_the_laws() -> Outcome {
    on_sets(|_, [s, t, _]| Constraint::subset(s, t), |_, [s, t, _]| s.is_subset(&t))?;
    on_sets(|b, [s, t, _]| Constraint::subset_iff(b, s, t), |b, [s, t, _]| b == s.is_subset(&t))?;
    on_sets(|_, [s, t, _]| Constraint::same_set(s, t), |_, [s, t, _]| s == t)?;
    on_sets(|_, [s, t, _]| Constraint::disjoint(s, t), |_, [s, t, _]| s.is_disjoint(&t))
}

#[test]
fn union_intersection_and_select_obey_the_laws() -> Outcome {
    on_sets(|_, [s, t, u]| Constraint::union(s, t, u), |_, [s, t, u]| &s | &t == u)?;
    on_sets(|_, [s, t, u]| Constraint::intersection(s, t, u), |_, [s, t, u]| &s & &t == u)?;
    on_sets(
        |b, [s, t, u]| Constraint::select(b, s, t, u),
        |b, [s, t, u]| u == if b { s } else { t },
    )
}

#[test]
fn cardinality_obeys_the_laws() -> Outcome {
    on_sets(|_, [s, ..]| Constraint::cardinality(s, 1..=2), |_, [s, ..]| matches!(s.len(), 1 | 2))?;
    on_sets(|_, [s, ..]| Constraint::cardinality(s, 2..=usize::MAX), |_, [s, ..]| s.len() >= 2)?;
    harness(Graph::new()).check(|store| {
        let (set, size) = (store.set_var(0..4)?, store.int_var(-1..=5)?);
        let tie = Constraint::same(store.size_var(set)?, size);
        Ok((tie, move |it: &Assignment| it.set(set).len() as i64 == it.int(size)))
    })
}
