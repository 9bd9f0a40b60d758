//! Questions to one version of a store. They run without the GIL.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use unprune::{Constraint, Error, Explain, Explanation, NodeId, Objective};

use crate::constraints::Request;
use crate::domains::Domains;
use crate::errors::{OrRaise, StateError, call_back};
use crate::facts::PyFact;
use crate::graph::{PyItem, item, node_ids};
use crate::results::{Backbone, Obstacle, Outcome, Ranking, Solution, TripOutcome};
use crate::store::{Handle, Store};
use crate::variables::Variable;
use crate::watch::{Cancellation, LOOK_INTERVAL, Watch};

#[pyclass(frozen, module = "unprune._native")]
#[derive(Default)]
pub struct Planner(Mutex<unprune::Planner>);

#[pymethods]
impl Planner {
    #[new]
    fn new() -> Self {
        Self::default()
    }
}

impl Planner {
    /// A search takes the planner away. So another thread starts afresh instead of waiting, and a
    /// planner that an exception left halfway is never used again.
    fn lend<T>(&self, search: impl FnOnce(&mut unprune::Planner) -> T) -> T {
        let slot = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let mut planner = std::mem::take(&mut *slot());
        let result = search(&mut planner);
        std::mem::swap(&mut *slot(), &mut planner);
        result
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    time_limit: Option<f64>,
    node_limit: Option<u64>,
    cancellation: Option<Py<Cancellation>>,
    /// A column, and whether its sum is to be greatest.
    objective: Option<(String, bool)>,
    on_solution: Option<Py<PyAny>>,
    on_progress: Option<Py<PyAny>>,
    branching: Option<Py<PyAny>>,
    bound: Option<Py<PyAny>>,
    solvers: bool,
    parallel: bool,
}

#[pyclass(frozen, module = "unprune._native")]
pub struct Search {
    store: unprune::Store,
    assumed: Vec<Constraint>,
    options: Options,
    watch: Watch,
}

impl Search {
    fn time_limit(&self) -> Option<Duration> {
        Duration::try_from_secs_f64(self.options.time_limit?).ok()
    }

    fn set_up(&self, py: Python<'_>) -> PyResult<unprune::Search<'static>> {
        use unprune::Search;
        let options = &self.options;
        let own = |hook: &Option<Py<PyAny>>| hook.as_ref().map(|it| it.clone_ref(py));
        let mut search = self.store.search().cancellation(self.watch.token());
        search = self.assumed.iter().cloned().fold(search, Search::assuming);
        search = self.time_limit().into_iter().fold(search, Search::time_limit);
        search = options.node_limit.into_iter().fold(search, Search::node_limit);
        search = if options.solvers { search } else { search.without_solvers() };
        search = if options.parallel { search.parallel() } else { search };
        if let Some((name, is_greatest)) = &options.objective {
            let column = self.store.graph().column(name).or_raise()?;
            search =
                if *is_greatest { search.maximizing(column) } else { search.minimizing(column) };
        }
        if let Some(hook) = own(&options.on_solution) {
            search = search.on_solution(move |found| {
                call_back(|py| hook.call1(py, (Solution(found.clone()),)).map(drop));
            });
        }
        if let Some(hook) = own(&options.on_progress) {
            search = search.on_progress(move |it| {
                let report =
                    (it.elapsed.as_secs_f64(), it.search_nodes, it.solutions, it.best, it.bound);
                call_back(|py| hook.call1(py, report).map(drop));
            });
        }
        if let Some(rule) = own(&options.branching) {
            search = search.branching(move |domains| {
                call_back(|py| {
                    let chosen = rule.bind(py).call1((Domains(domains.clone()),))?;
                    chosen.extract::<Option<PyFact<'_>>>()?.map(|it| it.fact()).transpose()
                })
            });
        }
        if let Some(bound) = own(&options.bound) {
            search = search.bound(move |domains| {
                call_back(|py| {
                    bound.call1(py, (Domains(domains.clone()),))?.extract::<Objective>(py)
                })
            });
        }
        Ok(search)
    }

    fn run<T: Send>(
        &self,
        py: Python<'_>,
        question: impl FnOnce(unprune::Search<'static>) -> Result<T, Error> + Send,
    ) -> PyResult<T> {
        let search = self.set_up(py)?;
        let ask = || question(search).or_raise();
        py.detach(|| {
            self.watch.over(|| if self.options.parallel { self.aside(ask) } else { ask() })
        })
    }

    /// Makes a call on another thread. This one would otherwise sleep while a pool does the work,
    /// and it may be the only one that can see a signal.
    fn aside<T: Send>(&self, call: impl FnOnce() -> T + Send) -> T {
        std::thread::scope(|scope| {
            let (running, ended) = channel::<()>();
            let worker = scope.spawn(move || {
                let _running = running;
                call()
            });
            let token = self.watch.token();
            while ended.recv_timeout(LOOK_INTERVAL) == Err(RecvTimeoutError::Timeout)
                && !token.is_cancelled()
            {}
            worker.join().unwrap_or_else(|payload| std::panic::resume_unwind(payload))
        })
    }

    fn explain(
        &self,
        py: Python<'_>,
        question: impl FnOnce(Explain) -> Result<Explanation, Error> + Send,
    ) -> PyResult<(Vec<Handle>, bool)> {
        let explain = self.store.explain().cancellation(self.watch.token());
        let explain = self.time_limit().into_iter().fold(explain, Explain::time_limit);
        let answer = py.detach(|| self.watch.over(|| question(explain).or_raise()))?;
        let handle = |id| self.store.constraint(id).map(|posted| Handle::new(py, id, posted));
        let handles = answer.constraints.into_iter().map(handle).collect::<Result<_, _>>();
        Ok((handles.or_raise()?, answer.minimal))
    }
}

#[pymethods]
impl Search {
    #[new]
    fn new(store: &Store, assumed: Vec<Request<'_>>, options: Options) -> PyResult<Self> {
        let store = store.snapshot()?;
        let assumed = assumed.iter().map(|it| it.constraint(store.graph()));
        let assumed = assumed.collect::<PyResult<_>>()?;
        let watch = Watch::new(options.cancellation.as_ref().map(Py::get));
        Ok(Self { store, assumed, options, watch })
    }

    fn first(&self, py: Python<'_>) -> PyResult<Outcome> {
        self.run(py, unprune::Search::first).map(Outcome::from)
    }

    fn best(&self, py: Python<'_>, planner: &Planner) -> PyResult<Outcome> {
        self.run(py, |search| planner.lend(|planner| search.best_with(planner))).map(Outcome::from)
    }

    fn minimize(&self, py: Python<'_>, variable: Variable) -> PyResult<Outcome> {
        let variable = variable.int()?;
        self.run(py, |search| search.minimize(variable)).map(Outcome::from)
    }

    fn sample(&self, py: Python<'_>, seed: u64) -> PyResult<Outcome> {
        self.run(py, |search| search.sample(seed)).map(Outcome::from)
    }

    fn top(&self, py: Python<'_>, count: usize) -> PyResult<Ranking> {
        self.run(py, |search| search.top(count)).map(Ranking::from)
    }

    fn always(&self, py: Python<'_>) -> PyResult<Backbone> {
        self.run(py, unprune::Search::always).map(Backbone::from)
    }

    /// How many graphs, whether those are all, and the search nodes.
    fn count(&self, py: Python<'_>, limit: u64) -> PyResult<(u64, bool, u64)> {
        let count = self.run(py, |search| search.count(limit))?;
        Ok((count.graphs, count.complete, count.search_nodes))
    }

    fn solutions(&self, py: Python<'_>) -> PyResult<Solutions> {
        let rest = self.run(py, unprune::Search::solutions)?;
        Ok(Solutions { rest: Mutex::new(Some(rest)), watch: self.watch.clone() })
    }

    fn trip(
        &self,
        py: Python<'_>,
        planner: &Planner,
        start: usize,
        stops: Vec<usize>,
        goal: usize,
    ) -> PyResult<TripOutcome> {
        let (start, goal) = (NodeId::new(start), NodeId::new(goal));
        let stops = Vec::from_iter(node_ids(stops));
        let outcome = self.run(py, |search| {
            planner.lend(|planner| search.trip_with(planner, start, &stops, goal))
        })?;
        Ok(TripOutcome::new(&outcome, self.store.graph()))
    }

    fn obstacle(&self, py: Python<'_>) -> PyResult<Option<Obstacle>> {
        let obstacle = self.run(py, unprune::Search::obstacle)?;
        Ok(obstacle.map(|obstacle| Obstacle::new(&obstacle, self.store.graph())))
    }

    fn why(&self, py: Python<'_>, decided: PyItem) -> PyResult<(Vec<Handle>, bool)> {
        self.explain(py, |explain| explain.why(item(decided)))
    }

    fn conflict(&self, py: Python<'_>) -> PyResult<(Vec<Handle>, bool)> {
        self.explain(py, Explain::conflict)
    }

    fn relax(&self, py: Python<'_>) -> PyResult<(Vec<Handle>, bool)> {
        self.explain(py, Explain::relax)
    }

    fn trip_conflict(
        &self,
        py: Python<'_>,
        start: usize,
        stops: Vec<usize>,
        goal: usize,
    ) -> PyResult<(Vec<Handle>, bool)> {
        let stops = Vec::from_iter(node_ids(stops));
        self.explain(py, |it| it.trip_conflict(NodeId::new(start), &stops, NodeId::new(goal)))
    }
}

#[pyclass(frozen, module = "unprune._native")]
pub struct Solutions {
    /// `None` once an exception has ended the search.
    rest: Mutex<Option<unprune::Solutions<'static>>>,
    watch: Watch,
}

impl Solutions {
    fn rest(&self) -> PyResult<std::sync::MutexGuard<'_, Option<unprune::Solutions<'static>>>> {
        self.rest.try_lock().map_err(|_| StateError::new_err("the iterator is already running"))
    }
}

#[pymethods]
impl Solutions {
    fn next(&self, py: Python<'_>) -> PyResult<Option<Solution>> {
        py.detach(|| {
            let mut rest = self.rest()?;
            let next = || rest.as_mut().and_then(Iterator::next).transpose().or_raise();
            Ok(self.watch.over(next).inspect_err(|_| *rest = None)?.map(Solution))
        })
    }

    fn is_complete(&self) -> PyResult<bool> {
        Ok(self.rest()?.as_ref().is_some_and(unprune::Solutions::is_complete))
    }
}
