//! Variables that take one of the listed rows.

use fastrand::Rng;
use unprune::harness::{Assignment, Failure};
use unprune::{Constraint, Error, Graph, IntVar, Store};

use crate::shapes::{measured, refusal};
use crate::support::{harness, values};

/// The harness asks the oracle after each step, which checks domain consistency.
#[test]
fn a_table_obeys_the_laws() -> Result<(), Failure> {
    let mut rng = Rng::with_seed(3);
    for (places, count) in [([0, 1, 2], 25), ([0, 1, 2], 6), ([0, 1, 0], 30), ([2, 1, 0], 0)] {
        let rows: Vec<_> = (0..count).map(|_| [(); 3].map(|()| rng.i64(-1..=3))).collect();
        harness(Graph::new()).check(|store| {
            let ints = [store.int_var(-1..=2)?, store.int_var(0..=4)?, store.int_var(0..=2)?];
            let (ints, rows) = (places.map(|place| ints[place]), &rows);
            let holds = move |it: &Assignment| rows.contains(&ints.map(|int| it.int(int)));
            Ok((Constraint::table(ints, rows.clone()), holds))
        })?;
    }
    Ok(())
}

#[test]
fn tables_may_be_empty_or_hold_extreme_values() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    store.try_post(Constraint::table([] as [IntVar; 0], [[]]))?;
    let no_rows = Constraint::table([] as [IntVar; 0], [[]; 0]);
    assert_eq!(store.try_post(no_rows), Err(Error::Inconsistent));
    let wide = store.int_var(i64::MIN..=i64::MAX)?;
    store.post(Constraint::table([wide], [[i64::MAX], [i64::MIN], [0], [0]]))?;
    assert_eq!(values(&store, wide), [i64::MIN, 0, i64::MAX]);
    Ok(())
}

#[test]
fn a_row_of_the_wrong_length_is_named() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let table = Constraint::table([store.bool_var()?, store.bool_var()?], [vec![0, 1], vec![1]]);
    let message = "cannot post `table`: row 2 has length 1, for 2 variables";
    assert_eq!(refusal(&mut store, table), message);
    Ok(())
}

#[test]
fn a_retraction_brings_back_only_the_values_of_its_rows() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let (x, y) = (store.int_var(0..=99)?, store.int_var(0..=99)?);
    store.post(Constraint::table([x, y], (0..100).map(|it| [it, 99 - it])))?;
    let oldest = store.post(Constraint::within(x, 1..=99))?;
    store.post(Constraint::within(x, 0..=10))?;
    assert!(measured(&mut store, |store| store.retract(oldest)).1 < 10);
    assert_eq!(values(&store, y), Vec::from_iter(89..=99));
    Ok(())
}
