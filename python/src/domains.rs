//! Reading what is known in one version.

use pyo3::prelude::*;
use unprune::{EdgeId, NodeId, Presence};

use crate::errors::OrRaise;
use crate::facts::PyFact;
use crate::graph::Graph;
use crate::variables::Variable;

/// Python has a presence as its place here.
const PRESENCES: [Presence; 3] = [Presence::In, Presence::Out, Presence::Open];

fn code(presence: Presence) -> Option<usize> {
    PRESENCES.iter().position(|&it| it == presence)
}

#[pyclass(frozen, module = "unprune._native")]
pub struct Domains(pub unprune::Domains);

#[pymethods]
impl Domains {
    fn graph(&self) -> Graph {
        Graph(self.0.graph().clone())
    }

    fn node(&self, node: usize) -> Option<usize> {
        code(self.0.node(NodeId::new(node)))
    }

    fn edge(&self, edge: usize) -> Option<usize> {
        code(self.0.edge(EdgeId::new(edge)))
    }

    fn nodes(&self, presence: usize) -> Vec<usize> {
        let nodes = PRESENCES.get(presence).into_iter().flat_map(|&it| self.0.nodes(it));
        nodes.map(NodeId::index).collect()
    }

    fn edges(&self, presence: usize) -> Vec<usize> {
        let edges = PRESENCES.get(presence).into_iter().flat_map(|&it| self.0.edges(it));
        edges.map(EdgeId::index).collect()
    }

    fn is_graph_determined(&self) -> bool {
        self.0.is_graph_determined()
    }

    /// The runs of values that are left, both ends included.
    fn runs(&self, variable: Variable) -> PyResult<Vec<(i64, i64)>> {
        Ok(self.0.int(variable.int()?).or_raise()?.ranges().map(|it| it.into_inner()).collect())
    }

    /// What a set must hold, and what it may.
    fn elements(&self, variable: Variable) -> PyResult<(Vec<u32>, Vec<u32>)> {
        let domain = self.0.set(variable.set()?).or_raise()?;
        Ok((domain.must().collect(), domain.may().collect()))
    }

    fn holds(&self, fact: PyFact<'_>) -> PyResult<bool> {
        Ok(self.0.holds(fact.fact()?))
    }

    fn contradicts(&self, fact: PyFact<'_>) -> PyResult<bool> {
        Ok(self.0.contradicts(fact.fact()?))
    }
}
