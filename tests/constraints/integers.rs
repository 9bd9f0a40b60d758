//! What the integer and Boolean constraints prune.

use unprune::{Comparison, Constraint, Error, Graph, Store};

use crate::support::{bounds, values};

const ALL: std::ops::RangeInclusive<i64> = i64::MIN..=i64::MAX;

#[test]
fn a_sum_narrows_and_widens_as_values_are_given_and_retracted() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (x, y, z) = (store.int_var(1..=10)?, store.int_var(1..=10)?, store.int_var(1..=10)?);
    store.post(Constraint::linear([(1, x), (1, y), (-1, z)], Comparison::Less, 0))?;
    assert_eq!(bounds(&store, [x, y, z]), [(1, 8), (1, 8), (3, 10)]);
    let five = store.post(Constraint::equals(z, 5))?;
    assert_eq!(bounds(&store, [x, y]), [(1, 3), (1, 3)]);
    store.post(Constraint::equals(x, 3))?;
    assert_eq!(bounds(&store, [y]), [(1, 1)]);
    store.retract(five)?;
    assert_eq!(bounds(&store, [x, y, z]), [(3, 3), (1, 6), (5, 10)]);
    Ok(())
}

#[test]
fn an_empty_domain_or_a_contradiction_is_a_conflict() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let empty = std::ops::RangeInclusive::new(1, 0);
    assert_eq!(store.int_var(empty.clone()), Err(Error::Inconsistent));
    let x = store.int_var(ALL)?;
    for absurd in [
        Constraint::one_of(x, []),
        Constraint::within(x, empty),
        Constraint::clause([]),
        Constraint::linear([], Comparison::Less, 0),
        Constraint::linear([(1, x), (-1, x)], Comparison::NotEqual, 0),
        Constraint::linear([(1, x)], Comparison::Less, i64::MIN),
        Constraint::linear([(1, x)], Comparison::Greater, i64::MAX),
    ] {
        let handle = store.post(absurd)?;
        assert!(!store.is_consistent(), "{store:?}");
        store.retract(handle)?;
        assert_eq!(bounds(&store, [x]), [(i64::MIN, i64::MAX)]);
    }
    Ok(())
}

#[test]
fn sums_beyond_128_bits_do_not_wrap() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let large = (0..100).map(|_| store.int_var(i64::MIN..=0)).collect::<Result<Vec<_>, _>>()?;
    let terms = large.iter().map(|&x| (i64::MIN, x));
    store.post(Constraint::linear(terms, Comparison::AtMost, i64::MAX))?;
    assert!(large.iter().all(|&x| values(&store, x) == [0]));
    Ok(())
}

#[test]
fn domains_as_wide_as_i64_are_never_listed() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (x, y, z) = (store.int_var(ALL)?, store.int_var(ALL)?, store.int_var(ALL)?);
    store.post(Constraint::all_different([x, y, z]))?;
    store.post(Constraint::equals(x, i64::MAX))?;
    assert_eq!(bounds(&store, [y, z]), [(i64::MIN, i64::MAX - 1); 2]);
    let odd = Constraint::linear([(2, y), (-2, z)], Comparison::Equal, 1);
    assert_eq!(store.try_post(odd), Err(Error::Inconsistent));
    let set = store.set_var([3, u32::MAX])?;
    store.post(Constraint::member(y, set))?;
    assert_eq!(values(&store, y), [3, u32::MAX.into()]);
    Ok(())
}

#[test]
fn a_ring_of_strict_comparisons_conflicts_without_counting_down() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (x, y, z) = (store.int_var(ALL)?, store.int_var(ALL)?, store.int_var(ALL)?);
    let less = |x, y| Constraint::linear([(1, x), (-1, y)], Comparison::Less, 0);
    store.post(less(x, y))?;
    let middle = store.post(less(y, z))?;
    store.post(Constraint::same(z, x))?;
    assert!(!store.is_consistent() && store.stats().propagator_runs < 1000);
    store.retract(middle)?;
    assert_eq!(bounds(&store, [z, y]), [(i64::MIN, i64::MAX - 1), (i64::MIN + 1, i64::MAX)]);
    Ok(())
}

#[test]
fn a_long_ring_of_comparisons_that_can_hold_is_no_conflict() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let ring = (0..40).map(|_| store.int_var(0..=100)).collect::<Result<Vec<_>, _>>()?;
    let mut batch = store.begin();
    for pair in ring.windows(2) {
        batch.post(Constraint::linear([(2, pair[0]), (-2, pair[1])], Comparison::Less, 0))?;
    }
    batch.post(Constraint::linear([(3, ring[39]), (-3, ring[0])], Comparison::Equal, 117))?;
    store.commit(batch)?;
    assert!(store.stats().propagator_runs > 512);
    assert_eq!(bounds(&store, [ring[0], ring[39]]), [(0, 61), (39, 100)]);
    Ok(())
}

#[test]
fn all_different_leaves_exactly_the_values_that_are_in_a_solution() -> Result<(), Error> {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut store = Store::new(Graph::new());
        let (mut variables, mut solutions) = (Vec::new(), vec![Vec::new()]);
        for _ in 0..5 {
            let domain: Vec<i64> = (0..rng.usize(1..7)).map(|_| rng.i64(0..6)).collect();
            let longer = solutions.iter().flat_map(|taken: &Vec<i64>| {
                let free = domain.iter().filter(|value| !taken.contains(value));
                free.map(|&value| [&taken[..], &[value]].concat())
            });
            solutions = longer.collect();
            let variable = store.int_var(0..=5)?;
            store.post(Constraint::one_of(variable, domain))?;
            variables.push(variable);
        }
        store.post(Constraint::all_different(variables.clone()))?;
        assert_eq!(store.is_consistent(), !solutions.is_empty());
        for (place, &variable) in variables.iter().enumerate().filter(|_| store.is_consistent()) {
            let used = (0..6).filter(|&value| solutions.iter().any(|it| it[place] == value));
            assert_eq!(values(&store, variable), Vec::from_iter(used));
        }
    }
    Ok(())
}

#[test]
fn a_reified_equation_prunes_both_ways() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (is_two, x) = (store.bool_var()?, store.int_var(1..=3)?);
    let reified = Constraint::linear_iff(is_two, [(-3, x)], Comparison::Equal, -6);
    assert_eq!(reified.describe(store.graph()), format!("{is_two} iff -3*{x} = -6"));
    store.post(reified)?;
    store.post(Constraint::equals(is_two, 0))?;
    assert_eq!(values(&store, x), [1, 3]);
    store.undo()?;
    store.post(Constraint::one_of(x, [1, 3]))?;
    assert_eq!(values(&store, is_two), [0]);
    Ok(())
}

#[test]
fn a_variable_of_another_store_or_a_sibling_version_is_an_error() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (own, own_set) = (store.bool_var()?, store.set_var(0..3)?);
    for mut other in [Store::new(Graph::new()), store.clone()] {
        let (foreign, foreign_set) = (other.bool_var()?, other.set_var(0..3)?);
        store.bool_var()?;
        for constraint in [
            Constraint::equals(foreign, 1),
            Constraint::within(foreign, ALL),
            Constraint::same(own, foreign),
            Constraint::linear([(0, foreign.into())], Comparison::Equal, 0),
            Constraint::linear_iff(foreign, [], Comparison::Equal, 0),
            Constraint::all_different([foreign.into()]),
            Constraint::implies(own, foreign),
            Constraint::contains(foreign_set, 1),
            Constraint::member(foreign.into(), own_set),
            Constraint::subset_iff(own, own_set, foreign_set),
            Constraint::select(foreign, own_set, own_set, own_set),
            Constraint::cardinality(foreign_set, 0..=9),
        ] {
            assert_eq!(store.post(constraint), Err(Error::UnknownVariable));
        }
        assert_eq!(store.size_var(foreign_set), Err(Error::UnknownVariable));
        assert_eq!(store.domains()?.int(foreign), Err(Error::UnknownVariable));
    }
    assert_eq!(store.constraints().count(), 0);
    Ok(())
}
