//! Limits hold: a call that is stopped, wherever that is, ends at once, claims nothing false, and
//! leaves the store as it was.

use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering::Relaxed};
use std::time::Duration;

use fastrand::Rng;
use unprune::Comparison::{AtLeast, AtMost, Less};
use unprune::{Cancellation, Conflict, Constraint, Context, Error, Graph, Presence, Propagator};
use unprune::{Search, Status, Store, Verdict, oracle};

use crate::answers::{ENGINES, Truth};
use crate::boards::crossing;
use crate::model::{Problem, check};

/// Allows everything, and cancels when its runs have used up the fuse.
#[derive(Clone, Default)]
struct Fuse(Arc<AtomicI64>, Cancellation);

impl Propagator for Fuse {
    fn propagate(&mut self, _: &mut Context<'_>) -> Result<Status, Conflict> {
        if self.0.fetch_sub(1, Relaxed) <= 0 {
            self.1.cancel();
        }
        Ok(Status::Sleep)
    }
}

/// All that can be seen of a store.
fn appearance(store: &Store) -> String {
    let sides = [Presence::In, Presence::Out].map(|side| {
        store.domains().map(|it| (Vec::from_iter(it.nodes(side)), Vec::from_iter(it.edges(side))))
    });
    let handles = Vec::from_iter(store.constraints().map(|(handle, _)| handle));
    format!("{sides:?} {handles:?} {:?} {:?}", store.changes(), store.stats())
}

#[test]
fn a_question_that_is_stopped_anywhere_is_true_and_changes_nothing() {
    fn property(problem: Problem, seed: u64) {
        let (store, truth, rng) = (problem.store(), Truth::of(&problem), &mut Rng::with_seed(seed));
        let (before, engine) = (appearance(&store), ENGINES[rng.usize(..ENGINES.len())]);
        let (way, delay) = (rng.u8(..3), rng.u8(..12));
        let stopped = || {
            let Fuse(fuse, token) = Fuse(Arc::new(i64::from(delay).into()), Cancellation::new());
            let search = engine(&store).cancellation(token.clone());
            match way {
                0 => search.node_limit(delay.into()),
                1 => search.assuming(Constraint::custom(Fuse(fuse, token))),
                _ => search.on_solution(move |_| {
                    if fuse.fetch_sub(4, Relaxed) < 4 {
                        token.cancel();
                    }
                }),
            }
        };
        truth.asks_all(stopped, rng);
        assert_eq!(appearance(&store), before);
        assert_eq!(oracle::check(&store), Ok(()));
    }
    check(400, property as fn(Problem, u64));
}

/// Says whether it came to an end by itself, and after how many search nodes.
type Call = fn(Search<'_>) -> Result<(bool, u64), Error>;

const CALLS: [Call; 7] = [
    |search| search.first().map(|it| (it.verdict() != Verdict::Unknown, it.search_nodes())),
    |search| search.best().map(|it| (it.verdict() != Verdict::Unknown, it.search_nodes())),
    |search| search.sample(1).map(|it| (it.verdict() != Verdict::Unknown, it.search_nodes())),
    |search| search.count(u64::MAX).map(|it| (it.complete, it.search_nodes)),
    |search| search.top(usize::MAX).map(|it| (it.complete, it.search_nodes)),
    |search| search.always().map(|it| (it.complete, it.search_nodes)),
    |search| {
        let mut solutions = search.solutions()?;
        solutions.try_for_each(|solution| solution.map(drop))?;
        Ok((solutions.is_complete(), solutions.search_nodes()))
    },
];

/// Adds 25 pigeons in 24 holes, as clauses. No engine refutes those in a lifetime.
fn with_pigeons(mut store: Store) -> Result<Store, Error> {
    let mut model = store.begin();
    let sits = (0..25 * 24).map(|_| model.bool_var()).collect::<Result<Vec<_>, _>>()?;
    for holes in sits.chunks(24) {
        model.post(Constraint::clause(holes.iter().map(|&it| (it, true))))?;
    }
    for (place, &one) in sits.iter().enumerate() {
        for &other in sits[place..].iter().step_by(24).skip(1) {
            model.post(Constraint::clause([(one, false), (other, false)]))?;
        }
    }
    store.commit(model).map(|()| store)
}

/// A call that overlooked its limit would never return.
#[test]
fn every_call_ends_at_a_time_limit_in_every_engine() -> Result<(), Error> {
    let limit = Duration::from_millis(20);
    for store in [with_pigeons(Store::new(Graph::new()))?, with_pigeons(crossing(6, 1)?)?] {
        let before = appearance(&store);
        for (call, engine) in CALLS.iter().flat_map(|call| ENGINES.map(|engine| (call, engine))) {
            assert!(!call(engine(&store).time_limit(limit))?.0);
        }
        assert!(!store.explain().time_limit(limit).conflict()?.minimal);
        assert!(!store.explain().time_limit(limit).relax()?.minimal);
        assert_eq!(appearance(&store), before);
    }
    assert!(!crossing(30, 1)?.search().time_limit(limit).top(usize::MAX)?.complete);
    Ok(())
}

#[test]
fn few_search_nodes_follow_a_cancellation() -> Result<(), Error> {
    let store = with_pigeons(crossing(6, 1)?)?;
    for call in CALLS {
        let (token, mut cancelled_at) = (Cancellation::new(), None);
        let search = store.search().cancellation(token.clone()).on_progress(|progress| {
            if progress.search_nodes > 0 {
                cancelled_at.get_or_insert(progress.search_nodes);
                token.cancel();
            }
        });
        let (has_ended, search_nodes) = call(search)?;
        assert!(!has_ended && search_nodes < cancelled_at.unwrap() + 5000);
    }
    Ok(())
}

/// The bounds fall by a billionth each round.
#[test]
fn every_call_stops_inside_an_endless_propagation() -> Result<(), Error> {
    const BILLION: i64 = 1_000_000_000;
    let mut store = Store::new(Graph::new());
    let (x, y) = (store.int_var(0..=BILLION)?, store.int_var(0..=BILLION)?);
    store.post(Constraint::linear([(BILLION, x), (1 - BILLION, y)], AtMost, 0))?;
    let mut stopped = 0;
    for call in CALLS {
        let Fuse(fuse, token) = Fuse(Arc::new(100.into()), Cancellation::new());
        let search = (store.search().without_solvers().cancellation(token.clone()))
            .assuming(Constraint::custom(Fuse(fuse.clone(), token)))
            .assuming(Constraint::linear([(1, y), (-1, x)], AtMost, 0));
        let (has_ended, _) = call(search)?;
        assert!(has_ended || (-500..0).contains(&fuse.load(Relaxed)));
        stopped += usize::from(!has_ended);
    }
    // A sample chooses its own engine, which may find the solution without propagating.
    assert!(stopped >= CALLS.len() - 1);
    Ok(())
}

#[test]
fn a_search_among_billions_of_values_ends_with_a_true_answer() -> Result<(), Error> {
    let mut store = Store::new(Graph::new());
    let [x, y, z] = [(); 3].map(|()| store.int_var(0..=1_000_000_000).unwrap());
    let truth = store.bool_var()?;
    store.post(Constraint::linear([(1, x), (1, y), (-1, z)], Less, 0))?;
    store.post(Constraint::linear_iff(truth, [(1, z), (-1, x)], AtLeast, 0))?;
    let solution = store.search().node_limit(2000).first()?.into_solution().unwrap();
    assert!(solution.int(x)? + solution.int(y)? < solution.int(z)? && solution.is_true(truth)?);
    assert_eq!(store.explain().conflict()?.constraints, []);
    Ok(())
}
