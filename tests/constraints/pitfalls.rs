//! Models that once made propagation slow, endless or misleading.

use std::time::Duration;

use fastrand::Rng;
use unprune::Comparison::{self, AtLeast, AtMost, Equal, Less, NotEqual};
use unprune::{Cancellation, Conflict, Constraint, Context, Error, Graph, IntVar};
use unprune::{Presence, Propagator, Status, Store, oracle};

use crate::shapes::{check_history, measured};
use crate::support::{bounds, edge, graph, grid, node, setting};

const BILLION: i64 = 1_000_000_000;

fn with_ints<const N: usize>(most: i64) -> (Store, [IntVar; N]) {
    let mut store = Store::new(graph(1, &[]));
    let ints = [(); N].map(|()| store.int_var(0..=most).unwrap());
    (store, ints)
}

fn below(terms: &[(i64, IntVar)]) -> Constraint {
    Constraint::linear(terms.iter().copied(), Less, 0)
}

/// The constraints conflict at once, in every rotation, and any one retraction heals the store.
#[track_caller]
fn is_a_ring(store: &Store, ring: &[Constraint]) {
    for first in 0..ring.len() {
        let mut store = store.clone();
        let turned = ring.iter().cycle().skip(first).take(ring.len());
        let handles: Vec<_> = turned.map(|it| store.post(it.clone()).unwrap()).collect();
        assert!(
            !store.is_consistent() && store.stats().propagator_runs < 3000,
            "{:?}",
            store.stats()
        );
        assert_eq!(store.explain().conflict().unwrap().constraints, handles);
        store.retract(handles[0]).unwrap();
        assert!(store.is_consistent());
        assert_eq!(oracle::check(&store), Ok(()));
    }
}

#[test]
fn rings_of_inequalities_conflict_at_once() -> Result<(), Error> {
    for most in [1_000_000, BILLION, i64::MAX] {
        let (mut store, [x, y, z]) = with_ints(most);
        is_a_ring(&store, &[below(&[(1, x), (1, y), (-1, z)]), below(&[(1, z), (-1, x)])]);
        is_a_ring(&store, &[below(&[(1, x), (-2, y)]), below(&[(2, y), (-1, x)])]);
        is_a_ring(&store, &[below(&[(1009, x), (-997, y)]), below(&[(997, y), (-1009, x)])]);
        let even = Constraint::linear([(1, x), (-2, y)], Equal, 0);
        is_a_ring(&store, &[even, Constraint::linear([(1, x), (-2, z)], Equal, 1)]);
        let truth = store.bool_var()?;
        let reified = Constraint::linear_iff(truth, [(1, x), (-1, y)], Less, 0);
        is_a_ring(&store, &[reified, Constraint::equals(truth, 1), below(&[(1, y), (-1, x)])]);
    }
    Ok(())
}

/// Plain propagation of `Σ terms ≤ constant` rows, with no short cut.
fn fixpoint(rows: &[([i64; 3], i64)], most: i64) -> Option<[(i64, i64); 3]> {
    let mut bounds = [(0, most); 3];
    loop {
        let before = bounds;
        for &(factors, constant) in rows {
            let least = |at: usize| (factors[at] * bounds[at].0).min(factors[at] * bounds[at].1);
            let slack = constant - (0..3).map(least).sum::<i64>();
            for (factor, (low, high)) in factors.into_iter().zip(&mut bounds) {
                match factor {
                    _ if slack < 0 => return None,
                    1.. => *high = (*high).min(*low + slack / factor),
                    ..0 => *low = (*low).max(*high + slack / factor),
                    0 => {}
                }
            }
        }
        if bounds == before {
            return Some(bounds);
        }
    }
}

#[test]
fn the_short_cut_for_rings_changes_no_outcome() -> Result<(), Error> {
    let (mut rng, mut slow) = (Rng::with_seed(setting("UNPRUNE_SEED", 0) as u64), [0; 2]);
    for _ in 0..setting("UNPRUNE_ROUNDS", 20) * 15 {
        let (mut store, ints) = with_ints::<3>(1500);
        // Rows that nearly cancel make bounds creep, to a conflict or not.
        let (scale, mut rows) = (rng.choice([1, 3, 40]).unwrap(), Vec::new());
        let factors = [(); 3].map(|()| rng.i64(scale..=2 * scale));
        let length = rng.usize(2..=3);
        for at in 0..length {
            let (mut row, next) = ([0; 3], (at + 1) % length);
            row[(at + 2) % 3] = rng.choice([0, 0, 0, 1]).unwrap();
            (row[at], row[next]) =
                (factors[at] + rng.choice([0, 0, 1, -1]).unwrap(), -factors[next]);
            let constant = rng.i64(-scale..=scale);
            store.post(Constraint::linear(row.into_iter().zip(ints), AtMost, constant))?;
            rows.push((row, constant));
        }
        let got = store.is_consistent().then(|| bounds(&store, ints));
        assert_eq!(got, fixpoint(&rows, 1500), "{rows:?}");
        slow[usize::from(got.is_some())] += usize::from(store.stats().propagator_runs > 70);
    }
    assert!(slow.iter().all(|&count| count > 10), "{slow:?}");
    Ok(())
}

/// Bounds fall by a billionth each round, towards a fixed point, so there is no short cut.
fn endless_descent([x, y]: [IntVar; 2]) -> [Constraint; 2] {
    [[(BILLION, x), (1 - BILLION, y)], [(1, y), (-1, x)]]
        .map(|it| Constraint::linear(it, AtMost, 0))
}

#[test]
fn bounds_that_creep_on_give_an_error_at_the_limit() -> Result<(), Error> {
    let (mut store, ints) = with_ints(BILLION);
    let [first, second] = endless_descent(ints);
    store.post(first)?;
    assert!(matches!(store.post(second), Err(Error::CreepingBounds { limit: 1_000_000, .. })));
    assert_eq!(bounds(&store, ints), [(0, BILLION - 1), (0, BILLION)]);
    Ok(())
}

#[test]
fn a_time_limit_stops_a_commit_and_leaves_the_store_as_it_was() -> Result<(), Error> {
    let (mut store, ints) = with_ints(BILLION);
    let mut batch = store.begin().time_limit(Duration::from_millis(5));
    endless_descent(ints).into_iter().try_for_each(|it| batch.post(it).map(drop))?;
    assert_eq!(store.commit(batch), Err(Error::Interrupted));
    assert_eq!((store.constraints().count(), bounds(&store, ints)), (0, [(0, BILLION); 2]));
    Ok(())
}

/// Cancels once its variable has fallen by more than 100.
#[derive(Clone)]
struct Tripwire(IntVar, Cancellation);

impl Propagator for Tripwire {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let fall = BILLION - cx.int(self.0).max();
        assert!(fall < 1000, "propagation went on after it was cancelled");
        if fall > 100 {
            self.1.cancel();
        }
        Ok(Status::Sleep)
    }
}

#[test]
fn a_cancellation_stops_the_propagation_of_a_question() -> Result<(), Error> {
    let ((mut store, ints), token) = (with_ints(BILLION), Cancellation::new());
    store.post(Constraint::custom(Tripwire(ints[0], token.clone())))?;
    // The conflict holds the descent back, until the question retracts it from a copy.
    let clash = store.post(Constraint::clause([]))?;
    endless_descent(ints).into_iter().try_for_each(|it| store.post(it).map(drop))?;
    let answer = store.explain().cancellation(token.clone()).relax()?;
    assert_eq!(
        (answer.constraints, answer.minimal, token.is_cancelled()),
        (vec![clash], false, true)
    );
    Ok(())
}

#[test]
fn a_run_of_a_long_sum_reads_what_changed() -> Result<(), Error> {
    for comparison in [AtMost, Equal, NotEqual, AtLeast] {
        let mut store = Store::new(grid(48));
        let (mut model, mut terms) = (store.begin(), Vec::new());
        for edge in store.graph().edges() {
            terms.push((1 + (edge.id.index() as i64).pow(2) % 97, model.edge_var(edge.id)?.into()));
        }
        model.post(Constraint::linear(terms, comparison, 500))?;
        store.commit(model)?;
        let before = store.stats().terms_read;
        for index in [1, 4000, 9000] {
            let choice = store.post(Constraint::require_edge(edge(index)))?;
            store.post(Constraint::forbid_edge(edge(index + 7)))?;
            store.retract(choice)?;
        }
        assert!(store.graph().edge_count() > 8870 && store.is_consistent());
        assert!(store.stats().terms_read - before < 200, "{:?}", store.stats());
    }
    Ok(())
}

#[test]
fn a_long_sum_prunes_as_a_short_one_does() -> Result<(), Error> {
    const COMPARISONS: [Comparison; 4] = [AtMost, Equal, NotEqual, AtLeast];
    for seed in 0..setting("UNPRUNE_ROUNDS", 20) {
        let (mut rng, (mut store, ints)) = (Rng::with_seed(seed as u64), with_ints::<150>(2));
        let (used, truth) = ([3, 40, 41, 149], store.bool_var()?);
        let mut factors = [0; 150];
        used.into_iter().for_each(|at| factors[at] = rng.i64(-4..=4));
        let (comparison, constant) = (COMPARISONS[seed % 4], rng.i64(-3..=3));
        let short = used.map(|at| (factors[at], ints[at]));
        let long =
            Constraint::linear_iff(truth, factors.into_iter().zip(ints), comparison, constant);
        store.post(long)?;
        for _ in 0..3 {
            check_history(&mut store, &mut rng, |_, rng| match rng.usize(..5) {
                4 => Constraint::equals(truth, rng.i64(0..=1)),
                at => Constraint::one_of(ints[used[at]], [rng.i64(0..=2), rng.i64(0..=2)]),
            })?;
            let mut twin = store.clone();
            let mut constraints: Vec<_> = twin.constraints().map(|it| it.0).collect();
            twin.replace(
                constraints[0],
                Constraint::linear_iff(truth, short, comparison, constant),
            )?;
            assert_eq!(twin.domains().ok(), store.domains().ok());
            constraints.drain(1..).try_for_each(|handle| store.retract(handle))?;
        }
    }
    Ok(())
}

#[test]
fn a_total_weight_that_cannot_fit_is_an_error_of_the_call() -> Result<(), Error> {
    let mut store = Store::new(Graph::from_edges([(0, 1, 1 << 63)])?);
    store.post(Constraint::path(node(0), node(1)))?;
    assert_eq!(store.total_weight_var(), Err(Error::TooHeavy));
    assert_eq!(Store::new(store.graph().clone()).total_weight_var(), Err(Error::TooHeavy));
    store.set_weight(edge(0), (1 << 63) - 1)?;
    let total = store.total_weight_var()?;
    assert_eq!(bounds(&store, [total]), [(i64::MAX, i64::MAX)]);

    let mut store = Store::new(Graph::from_edges([(0, 1, 1 << 62), (1, 2, 1 << 62)])?);
    store.post(Constraint::path(node(0), node(2)))?;
    assert_eq!((store.total_weight_var(), store.is_consistent()), (Err(Error::TooHeavy), true));
    Ok(())
}

#[test]
fn a_defined_variable_is_unknown_once_the_request_for_it_is_undone() -> Result<(), Error> {
    let (mut store, [x]) = with_ints(5);
    let set = store.set_var(0..3)?;
    // This makes the size too, but only for as long as it lives.
    let limit = store.post(Constraint::cardinality(set, 1..=2))?;
    let size = store.size_var(set)?;
    store.undo()?;
    for constraint in [Constraint::same(x, size), Constraint::equals(size, 1)] {
        assert_eq!(store.post(constraint), Err(Error::UnknownVariable));
    }
    assert_eq!(store.size_var(set), Ok(size));
    store.post(Constraint::same(x, size))?;
    store.retract(limit)?;
    assert_eq!(bounds(&store, [x]), [(0, 3)]);
    Ok(())
}

#[test]
fn placing_a_queen_costs_about_what_it_attacks() -> Result<(), Error> {
    const SIZE: i64 = 60;
    let mut store = Store::new(Graph::new());
    let mut model = store.begin();
    let queens = (0..SIZE).map(|_| model.int_var(0..=SIZE - 1)).collect::<Result<Vec<_>, _>>()?;
    model.post(Constraint::all_different(queens.clone()))?;
    for (row, &one) in (0..).zip(&queens) {
        for (distance, &other) in (1..).zip(&queens[row + 1..]) {
            for gap in [distance, -distance] {
                model.post(Constraint::linear([(1, one), (-1, other)], NotEqual, gap))?;
            }
        }
    }
    store.commit(model)?;
    // The odd columns and then the even ones are a solution for this size.
    for (&queen, column) in
        queens.iter().zip((1..SIZE).step_by(2).chain((0..SIZE).step_by(2))).take(30)
    {
        let (_, work) = measured(&mut store, |store| store.post(Constraint::equals(queen, column)));
        assert!(store.is_consistent() && work < 8 * SIZE as u64, "{work}");
    }
    Ok(())
}

#[test]
fn a_decided_element_wakes_only_its_own_boolean() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let mut model = store.begin();
    let (set, mut truths) = (model.set_var(0..2000)?, Vec::new());
    for element in 0..2000 {
        truths.push(model.bool_var()?);
        model.post(Constraint::contains_iff(truths[element as usize], set, element))?;
    }
    assert_eq!(measured(&mut store, |store| store.commit(model)).1, 0);
    assert!(measured(&mut store, |store| store.post(Constraint::equals(truths[7], 1))).1 < 12);
    assert_eq!(store.domains()?.set(set)?.element(7), Presence::In);
    Ok(())
}
