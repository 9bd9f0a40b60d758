//! What the integer and Boolean constraints prune.

use unprune::{Comparison, Constraint, Error, Graph, IntVar, Store};

fn bounds<const N: usize>(store: &Store, variables: [IntVar; N]) -> [(i64, i64); N] {
    let domains = store.domains().unwrap();
    variables.map(|variable| domains.int(variable).map(|it| (it.min(), it.max())).unwrap())
}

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
