//! Propagators that are written in Python.
//!
//! A [`Context`] is borrowed, so Python cannot be given one. Instead a run is a generator: it yields
//! each fact to tell, and is sent the domains that result. `_propagators.Runner` is the other side.

use std::ops::Bound::{Included, Unbounded};
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use unprune::{
    Conflict, Context, Formulation, Graph, IntChange, NodeId, On, Priority, Propagator, Status,
    Subscriptions, Sum, Term,
};

use crate::domains::Domains;
use crate::errors::{OrRaise, call_back};
use crate::facts::{PyFact, facts, py_delta};
use crate::variables::{Arguments, unknown_name};

type Subscription = Box<dyn Fn(&mut Subscriptions) + Send + Sync>;

#[derive(Clone)]
pub struct PythonPropagator {
    runner: Arc<Py<PyAny>>,
    subscriptions: Arc<[Subscription]>,
    priority: Priority,
    wants_deltas: bool,
}

/// What a run yields: a fact with its premises if it gives any, or the word that ends it.
#[derive(FromPyObject)]
enum Yielded<'py> {
    Tell(PyFact<'py>, Option<Vec<PyFact<'py>>>),
    End(PyBackedStr),
}

impl PythonPropagator {
    /// The arguments are the runner, its subscriptions and its priority.
    pub fn new(it: &Arguments<'_>) -> PyResult<Self> {
        let wishes: Vec<(PyBackedStr, Arguments<'_>)> = it.get(1)?;
        let subscriptions = wishes.iter().map(|(name, arguments)| subscription(name, arguments));
        Ok(Self {
            runner: Arc::new(it.get(0)?),
            subscriptions: subscriptions.collect::<PyResult<_>>()?,
            priority: match &*it.get::<PyBackedStr>(2)? {
                "cheap" => Priority::Cheap,
                "expensive" => Priority::Expensive,
                _ => Priority::Normal,
            },
            wants_deltas: wishes.iter().any(|(name, _)| name == "deltas"),
        })
    }

    fn run(
        &self,
        py: Python<'_>,
        cx: &mut Context<'_>,
        delta: Option<Py<PyAny>>,
    ) -> PyResult<Result<Status, Conflict>> {
        let run = self.runner.bind(py).call_method1("run", (Domains((**cx).clone()), delta))?;
        let mut yielded = run.call_method0("__next__")?;
        loop {
            let told = match yielded.extract()? {
                Yielded::Tell(fact, None) => cx.tell(fact.fact()?),
                Yielded::Tell(fact, Some(premises)) => {
                    cx.tell_because(fact.fact()?, &facts(&premises)?)
                }
                Yielded::End(word) if word == "sleep" => return Ok(Ok(Status::Sleep)),
                Yielded::End(word) if word == "entailed" => return Ok(Ok(Status::Entailed)),
                Yielded::End(_) => Err(Conflict),
            };
            if told.is_err() {
                return run.call_method0("close").map(|_| Err(Conflict));
            }
            yielded = run.call_method1("send", (Domains((**cx).clone()),))?;
        }
    }
}

impl Propagator for PythonPropagator {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        call_back(|py| {
            // Older versions share the runner, so one with a state of its own runs as a copy.
            self.runner = Arc::new(self.runner.call_method0(py, "successor")?);
            if !self.wants_deltas {
                return self.run(py, cx, None);
            }
            let mut status = Ok(Status::Sleep);
            while status == Ok(Status::Sleep)
                && let Some(delta) = cx.next_delta()
            {
                if let Some(delta) = py_delta(py, delta)? {
                    status = self.run(py, cx, Some(delta))?;
                }
            }
            Ok(status)
        })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.subscriptions.iter().for_each(|subscribe| subscribe(to));
    }

    fn priority(&self) -> Priority {
        self.priority
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        call_back(|py| {
            let runner = self.runner.bind(py);
            if !runner.getattr("formulates")?.is_truthy()? {
                return Ok(());
            }
            let graph = formulation.graph();
            let said = runner.call_method1("formulate", (crate::graph::Graph(graph.clone()),))?;
            let statements: Vec<(PyBackedStr, Arguments<'_>)> = said.extract()?;
            statements.iter().try_for_each(|(name, it)| state(formulation, graph, name, it))
        });
    }
}

fn subscription(name: &str, it: &Arguments<'_>) -> PyResult<Subscription> {
    fn with<T: Copy + Send + Sync + 'static, U: Copy + Send + Sync + 'static>(
        method: fn(&mut Subscriptions, T, U) -> &mut Subscriptions,
        subject: T,
        event: U,
    ) -> Subscription {
        Box::new(move |to| _ = method(to, subject, event))
    }
    let on = |place| {
        it.get::<PyBackedStr>(place).map(|word| match &*word {
            "in" => On::In,
            "out" => On::Out,
            _ => On::Decided,
        })
    };
    Ok(match name {
        "everything" => Box::new(|to| _ = to.everything()),
        "weights" => Box::new(|to| _ = to.weights()),
        "attributes" => Box::new(|to| _ = to.attributes()),
        "deltas" => Box::new(|to| _ = to.deltas()),
        "idempotent" => Box::new(|to| _ = to.idempotent()),
        "nodes" => with(|to, (), on| to.nodes(on), (), on(0)?),
        "edges" => with(|to, (), on| to.edges(on), (), on(0)?),
        "node" => with(Subscriptions::node, it.node(0)?, on(1)?),
        "edge" => with(Subscriptions::edge, it.edge(0)?, on(1)?),
        "out_edges" => with(Subscriptions::out_edges, it.node(0)?, on(1)?),
        "in_edges" => with(Subscriptions::in_edges, it.node(0)?, on(1)?),
        "set" => with(Subscriptions::set, it.set(0)?, on(1)?),
        "int" => {
            let change = match &*it.get::<PyBackedStr>(1)? {
                "bounds" => IntChange::Bounds,
                "fixed" => IntChange::Fixed,
                _ => IntChange::Any,
            };
            with(Subscriptions::int, it.int(0)?, change)
        }
        _ => return Err(unknown_name(name)),
    })
}

fn state(to: &mut Formulation<'_>, graph: &Graph, name: &str, it: &Arguments<'_>) -> PyResult<()> {
    match name {
        "clause" => _ = to.clause(facts(&it.get::<Vec<_>>(0)?)?),
        "reach" => _ = to.reach(it.node(0)?, it.node(1)?),
        "complete" => to.complete(),
        "connected" => {
            let members = it.get::<Vec<(usize, PyFact<'_>)>>(0)?.into_iter();
            let members = members.map(|(node, fact)| Ok((NodeId::new(node), fact.fact()?)));
            to.connected(members.collect::<PyResult<Vec<_>>>()?);
        }
        "linear" => {
            let terms = it.get::<Vec<(i64, PyBackedStr, Arguments<'_>)>>(0)?.into_iter();
            let terms = terms.map(|(factor, kind, it)| Ok((factor, term(graph, &kind, &it)?)));
            let end = |place| it.get::<Option<Sum>>(place).map(|it| it.map_or(Unbounded, Included));
            to.linear(terms.collect::<PyResult<Vec<_>>>()?, (end(1)?, end(2)?));
        }
        _ => return Err(unknown_name(name)),
    }
    Ok(())
}

fn term(graph: &Graph, kind: &str, it: &Arguments<'_>) -> PyResult<Term> {
    match kind {
        "fact" => it.get::<PyFact<'_>>(0)?.fact().map(Term::Fact),
        "int" => it.int(0).map(Term::Int),
        "size" => it.set(0).map(Term::Size),
        "total" => graph.column(&it.get::<PyBackedStr>(0)?).map(Term::Total).or_raise(),
        _ => Err(unknown_name(kind)),
    }
}
