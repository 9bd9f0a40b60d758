//! Facts and deltas, which cross to and from Python as a name and its arguments.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use unprune::{Delta, Fact, Item};

use crate::variables::{Arguments, unknown_name};

#[derive(FromPyObject)]
pub struct PyFact<'py>(PyBackedStr, Arguments<'py>);

impl PyFact<'_> {
    pub fn fact(&self) -> PyResult<Fact> {
        let Self(name, it) = self;
        Ok(match &**name {
            "node_in" => Fact::NodeIn(it.node(0)?),
            "node_out" => Fact::NodeOut(it.node(0)?),
            "edge_in" => Fact::EdgeIn(it.edge(0)?),
            "edge_out" => Fact::EdgeOut(it.edge(0)?),
            "contains" => Fact::Contains(it.set(0)?, it.get(1)?),
            "lacks" => Fact::Lacks(it.set(0)?, it.get(1)?),
            "excludes" => Fact::Excludes(it.int(0)?, it.get(1)?, it.get(2)?),
            name => return Err(unknown_name(name)),
        })
    }
}

pub fn facts(facts: &[PyFact<'_>]) -> PyResult<Vec<Fact>> {
    facts.iter().map(PyFact::fact).collect()
}

/// A delta as its kind, and then a name and arguments; `None` for one that only the library knows.
pub fn py_delta(py: Python<'_>, delta: Delta) -> PyResult<Option<Py<PyAny>>> {
    let (kind, fact) = match delta {
        Delta::Start => return ("start", "", ()).into_py_any(py).map(Some),
        Delta::Told(fact) => ("told", fact),
        Delta::Withdrawn(fact) => ("withdrawn", fact),
        Delta::Reweighted(edge) => ("reweighted", Fact::EdgeIn(edge)),
        Delta::Revalued(Item::Node(node)) => ("revalued", Fact::NodeIn(node)),
        Delta::Revalued(Item::Edge(edge)) => ("revalued", Fact::EdgeIn(edge)),
        _ => return Ok(None),
    };
    let (name, arguments) = match fact {
        Fact::NodeIn(node) => ("node_in", (node.index(),).into_py_any(py)),
        Fact::NodeOut(node) => ("node_out", (node.index(),).into_py_any(py)),
        Fact::EdgeIn(edge) => ("edge_in", (edge.index(),).into_py_any(py)),
        Fact::EdgeOut(edge) => ("edge_out", (edge.index(),).into_py_any(py)),
        Fact::Contains(set, element) => ("contains", (set.to_string(), element).into_py_any(py)),
        Fact::Lacks(set, element) => ("lacks", (set.to_string(), element).into_py_any(py)),
        Fact::Excludes(int, low, high) => {
            ("excludes", (int.to_string(), low, high).into_py_any(py))
        }
        _ => return Ok(None),
    };
    (kind, name, arguments?).into_py_any(py).map(Some)
}
