//! A store, with the batch that is open on it.

use std::sync::{Mutex, TryLockError};

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use rustc_hash::FxHashMap;
use unprune::{Batch, Constraint, EdgeId, Error, Event, NodeId, Value, Weight};

use crate::constraints::Request;
use crate::domains::Domains;
use crate::errors::{OrRaise, StaleHandleError, StateError, guarded};
use crate::graph::{Graph, PyItem, edge_indices, item, node_indices, py_item};
use crate::shortcut::Names;
use crate::variables::{Arguments, Variable, declare_in_batch, declare_in_store};
use crate::watch::Watch;

/// Names one posting of a constraint, in every version of the store that holds it.
#[pyclass(frozen, module = "unprune")]
pub struct Handle {
    id: unprune::Handle,
    /// The constraint that was posted.
    #[pyo3(get)]
    constraint: Py<PyAny>,
    /// The label that it was posted with, or None.
    #[pyo3(get)]
    label: Option<String>,
}

#[pymethods]
impl Handle {
    fn __eq__(&self, other: &Self) -> bool {
        self.id == other.id
    }

    fn __hash__(&self) -> u64 {
        std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, self.id)
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    /// A handle is valid in every copy of its store, so it is its own copy.
    fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
        this
    }

    fn __repr__(&self, py: Python<'_>) -> PyResult<String> {
        Ok(format!("<Handle {}>", self.describe(py)?))
    }
}

impl Handle {
    pub fn new(py: Python<'_>, id: unprune::Handle, posted: &Constraint) -> Self {
        let constraint =
            posted.data::<Py<PyAny>>().map_or_else(|| py.None(), |it| it.clone_ref(py));
        Self { id, constraint, label: posted.label().map(str::to_owned) }
    }

    fn describe(&self, py: Python<'_>) -> PyResult<String> {
        let label = self.label.as_ref().map(|label| format!("{label}: ")).unwrap_or_default();
        Ok(format!("{label}{}", self.constraint.bind(py).repr()?))
    }

    /// The result of a call with this handle, whose error names the constraint if it is not live.
    fn checked<T>(&self, py: Python<'_>, result: Result<T, Error>) -> PyResult<T> {
        if let Err(Error::StaleHandle(_)) = result {
            let cause = "it was retracted, or belongs to another store or version";
            let text = format!("`{}` is not live: {cause}", self.describe(py)?);
            return Err(StaleHandleError::new_err(text));
        }
        result.or_raise()
    }
}

struct State {
    store: unprune::Store,
    batch: Option<Batch>,
    /// The labelled constraints of the open batch, which the store does not have yet.
    labelled: FxHashMap<unprune::Handle, Constraint>,
    /// It serves every step until it stops one.
    watch: Watch,
}

impl State {
    /// Makes a change in the open batch, or else as a step of its own.
    fn change<T>(&mut self, change: impl FnOnce(&mut Batch) -> PyResult<T>) -> PyResult<T> {
        if let Some(batch) = &mut self.batch {
            return change(batch);
        }
        let mut batch = self.store.begin();
        let value = change(&mut batch)?;
        self.commit(batch).map(|()| value)
    }

    fn commit(&mut self, batch: Batch) -> PyResult<()> {
        let Self { store, watch, .. } = self;
        let result = watch.over(|| store.commit(batch.cancellation(watch.token())).or_raise());
        result.inspect_err(|_| *watch = Watch::new(None))
    }

    /// With the edits of the open batch.
    fn graph(&self) -> &unprune::Graph {
        self.batch.as_ref().map_or(self.store.graph(), Batch::graph)
    }

    fn settled(&mut self) -> PyResult<&mut unprune::Store> {
        if self.batch.is_some() {
            let text = "a batch is open, and nothing is propagated until its block ends";
            return Err(StateError::new_err(text));
        }
        Ok(&mut self.store)
    }

    fn post(
        &mut self,
        request: &Request<'_>,
        label: Option<&str>,
        replaced: Option<&Handle>,
    ) -> PyResult<Handle> {
        let py = request.0.py();
        let label = label.or_else(|| replaced?.label.as_deref());
        let (id, constraint) = self.change(|batch| {
            let constraint = request.constraint(batch.graph())?;
            let constraint = label.into_iter().fold(constraint, Constraint::with_label);
            let id = match replaced {
                Some(old) => old.checked(py, batch.replace(old.id, constraint.clone())),
                None => batch.post(constraint.clone()).or_raise(),
            };
            Ok((id?, constraint))
        })?;
        let handle = Handle::new(py, id, &constraint);
        if self.batch.is_some() && label.is_some() {
            self.labelled.insert(id, constraint);
        }
        Ok(handle)
    }
}

#[pyclass(frozen, module = "unprune._native")]
pub struct Store(Mutex<State>);

impl Store {
    fn holding(store: unprune::Store) -> Self {
        let (labelled, watch) = (FxHashMap::default(), Watch::new(None));
        Self(Mutex::new(State { store, batch: None, labelled, watch }))
    }

    /// The package's lock keeps other threads out, so only a call from within a step finds it busy.
    fn with<T>(&self, call: impl FnOnce(&mut State) -> PyResult<T>) -> PyResult<T> {
        let mut state = match self.0.try_lock() {
            Ok(state) => state,
            Err(TryLockError::Poisoned(state)) => state.into_inner(),
            Err(TryLockError::WouldBlock) => {
                let text =
                    "the store is in a step; a propagator reads the domains that it is given";
                return Err(StateError::new_err(text));
            }
        };
        guarded(|| call(&mut state))
    }

    fn read<T>(&self, read: impl FnOnce(&mut unprune::Store) -> Result<T, Error>) -> PyResult<T> {
        self.with(|state| read(state.settled()?).or_raise())
    }

    fn edit<T>(&self, edit: impl FnOnce(&mut Batch) -> Result<T, Error>) -> PyResult<T> {
        self.with(|state| state.change(|batch| edit(batch).or_raise()))
    }

    pub fn snapshot(&self) -> PyResult<unprune::Store> {
        self.read(|store| Ok(store.clone()))
    }
}

/// The lower and the upper bound of a set, as indices.
type Bounds = (Vec<usize>, Vec<usize>);

#[pymethods]
impl Store {
    #[new]
    fn new(graph: &Graph) -> PyResult<Self> {
        guarded(|| Ok(Self::holding(unprune::Store::new(graph.0.clone()))))
    }

    fn copy(&self) -> PyResult<Self> {
        self.snapshot().map(Self::holding)
    }

    fn begin(&self) -> PyResult<()> {
        self.with(|state| {
            state.batch = Some(state.settled()?.begin());
            Ok(())
        })
    }

    /// Commits the open batch, or drops it.
    fn end(&self, commit: bool) -> PyResult<()> {
        self.with(|state| {
            state.labelled.clear();
            state.batch.take().filter(|_| commit).map_or(Ok(()), |batch| state.commit(batch))
        })
    }

    fn post(
        &self,
        request: Request<'_>,
        label: Option<&str>,
        replaced: Option<&Handle>,
    ) -> PyResult<Handle> {
        self.with(|state| state.post(&request, label, replaced))
    }

    /// Posts a constraint if the [shortcut](crate::shortcut) can make it.
    fn post_by_shortcut(
        &self,
        original: Bound<'_, PyAny>,
        index: &Bound<'_, PyDict>,
        keys: &Bound<'_, PyList>,
    ) -> PyResult<Option<Handle>> {
        self.with(|state| {
            let constraint = Names { index, keys }.constraint(&original, state.graph());
            let Some(constraint) = constraint else { return Ok(None) };
            let id = state.change(|batch| batch.post(constraint).or_raise())?;
            Ok(Some(Handle { id, constraint: original.unbind(), label: None }))
        })
    }

    fn retract(&self, py: Python<'_>, handle: &Handle) -> PyResult<()> {
        self.with(|state| state.change(|batch| handle.checked(py, batch.retract(handle.id))))
    }

    fn add_node(&self, name: &str) -> PyResult<()> {
        self.edit(|batch| batch.add_node(name).map(drop))
    }

    fn add_edge(&self, tail: usize, head: usize, weight: Weight, two_way: bool) -> PyResult<usize> {
        let add = if two_way { Batch::add_link } else { Batch::add_edge };
        self.edit(|batch| add(batch, NodeId::new(tail), NodeId::new(head), weight))
            .map(EdgeId::index)
    }

    fn set_weight(&self, edge: usize, weight: Weight) -> PyResult<()> {
        self.edit(|batch| batch.set_weight(EdgeId::new(edge), weight))
    }

    fn set_value(&self, attribute: &str, of: PyItem, value: Value) -> PyResult<()> {
        self.edit(|batch| batch.set_value(attribute, item(of), value).map(drop))
    }

    fn declare(&self, name: &str, arguments: Arguments<'_>) -> PyResult<Variable> {
        self.with(|state| match &mut state.batch {
            Some(batch) => declare_in_batch(batch, name, &arguments),
            None => declare_in_store(&mut state.store, name, &arguments),
        })
    }

    fn undo(&self) -> PyResult<()> {
        self.read(unprune::Store::undo)
    }

    fn redo(&self) -> PyResult<()> {
        self.read(unprune::Store::redo)
    }

    fn set_history_limit(&self, steps: usize) -> PyResult<()> {
        self.read(|store| {
            store.set_history_limit(steps);
            Ok(())
        })
    }

    fn graph(&self) -> PyResult<Graph> {
        self.with(|state| Ok(Graph(state.graph().clone())))
    }

    fn find(&self, py: Python<'_>, label: &str) -> PyResult<Handle> {
        self.with(|State { store, batch, labelled, .. }| {
            let id = batch.as_ref().map_or_else(|| store.find(label), |it| it.find(label));
            let id = id.or_raise()?;
            let posted = labelled.get(&id).map_or_else(|| store.constraint(id), Ok);
            Ok(Handle::new(py, id, posted.or_raise()?))
        })
    }

    fn constraints(&self, py: Python<'_>) -> PyResult<Vec<Handle>> {
        self.read(|store| Ok(store.constraints().map(|(id, it)| Handle::new(py, id, it)).collect()))
    }

    fn is_live(&self, handle: &Handle) -> PyResult<bool> {
        self.read(|store| Ok(store.constraint(handle.id).is_ok()))
    }

    fn state(&self, py: Python<'_>, handle: &Handle) -> PyResult<String> {
        let state = handle.checked(py, self.read(|store| Ok(store.state(handle.id)))?)?;
        Ok(format!("{state:?}").to_lowercase())
    }

    fn is_consistent(&self) -> PyResult<bool> {
        self.read(|store| Ok(store.is_consistent()))
    }

    fn domains(&self) -> PyResult<Domains> {
        self.read(|store| store.domains().cloned().map(Domains))
    }

    /// The events since `earlier`, or those of the last step.
    fn changes(&self, earlier: Option<&Self>) -> PyResult<Vec<(&'static str, Option<PyItem>)>> {
        let earlier = earlier.map(Self::snapshot).transpose()?;
        let events = self.read(|store| {
            Ok(earlier.map_or_else(|| store.changes(), |earlier| store.changes_since(&earlier)))
        })?;
        let named = events.into_iter().filter_map(|event| match event {
            Event::Included(item) => Some(("forced", Some(py_item(item)))),
            Event::Excluded(item) => Some(("excluded", Some(py_item(item)))),
            Event::Reopened(item) => Some(("reopened", Some(py_item(item)))),
            Event::Determined => Some(("determined", None)),
            Event::Failed => Some(("failed", None)),
            Event::Healed => Some(("healed", None)),
            _ => None,
        });
        Ok(named.collect())
    }

    fn islands(&self) -> PyResult<Vec<Vec<usize>>> {
        self.read(|store| Ok(store.islands().iter().map(|nodes| node_indices(nodes)).collect()))
    }

    fn reached(&self, node: usize) -> PyResult<Bounds> {
        let bounds = self.read(|store| store.reached(NodeId::new(node)))?;
        Ok((node_indices(&bounds.must), node_indices(&bounds.may)))
    }

    fn cut_nodes(&self, start: usize, goal: usize) -> PyResult<Bounds> {
        let bounds = self.read(|store| store.cut_nodes(NodeId::new(start), NodeId::new(goal)))?;
        Ok((node_indices(&bounds.must), node_indices(&bounds.may)))
    }

    fn bridges(&self, start: usize, goal: usize) -> PyResult<Bounds> {
        let bounds = self.read(|store| store.bridges(NodeId::new(start), NodeId::new(goal)))?;
        Ok((edge_indices(&bounds.must), edge_indices(&bounds.may)))
    }

    fn stats(&self) -> PyResult<[(&'static str, u64); 8]> {
        let stats = self.with(|state| Ok(state.store.stats()))?;
        Ok([
            ("propagator_runs", stats.propagator_runs),
            ("nodes_visited", stats.nodes_visited),
            ("repairs", stats.repairs),
            ("rebuilds", stats.rebuilds),
            ("terms_read", stats.terms_read),
            ("facts_told", stats.facts_told),
            ("facts_withdrawn", stats.facts_withdrawn),
            ("facts_rederived", stats.facts_rederived),
        ])
    }
}
