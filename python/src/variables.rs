//! Variables, and declaring them by the name of the library's method.

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyTuple;
use unprune::{Batch, BoolVar, EdgeId, IntVar, NodeId, SetVar, Store};

use crate::errors::OrRaise;

#[derive(Clone, Copy)]
enum Kind {
    Int(IntVar),
    Bool(BoolVar),
    Set(SetVar),
}

#[pyclass(frozen, from_py_object, module = "unprune._native")]
#[derive(Clone, Copy)]
pub struct Variable(Kind);

#[pymethods]
impl Variable {
    /// A text that no other variable has, and by which facts name it.
    fn id(&self) -> String {
        match self.0 {
            Kind::Int(variable) => variable.to_string(),
            Kind::Bool(variable) => variable.to_string(),
            Kind::Set(variable) => variable.to_string(),
        }
    }
}

impl Variable {
    pub fn int(self) -> PyResult<IntVar> {
        match self.0 {
            Kind::Int(variable) => Ok(variable),
            Kind::Bool(variable) => Ok(variable.into()),
            Kind::Set(_) => Err(PyTypeError::new_err("expected an IntVar")),
        }
    }

    pub fn bool(self) -> PyResult<BoolVar> {
        let Kind::Bool(variable) = self.0 else {
            return Err(PyTypeError::new_err("expected a BoolVar"));
        };
        Ok(variable)
    }

    pub fn set(self) -> PyResult<SetVar> {
        let Kind::Set(variable) = self.0 else {
            return Err(PyTypeError::new_err("expected a SetVar"));
        };
        Ok(variable)
    }
}

/// The arguments of a constraint, a fact or a declaration, read by their place.
#[derive(FromPyObject)]
pub struct Arguments<'py>(Bound<'py, PyTuple>);

impl<'py> Arguments<'py> {
    pub fn get<T: FromPyObjectOwned<'py>>(&self, place: usize) -> PyResult<T> {
        self.0.get_item(place)?.extract().map_err(Into::into)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn node(&self, place: usize) -> PyResult<NodeId> {
        self.get(place).map(NodeId::new)
    }

    pub fn edge(&self, place: usize) -> PyResult<EdgeId> {
        self.get(place).map(EdgeId::new)
    }

    pub fn int(&self, place: usize) -> PyResult<IntVar> {
        self.get::<Variable>(place)?.int()
    }

    pub fn bool(&self, place: usize) -> PyResult<BoolVar> {
        self.get::<Variable>(place)?.bool()
    }

    pub fn set(&self, place: usize) -> PyResult<SetVar> {
        self.get::<Variable>(place)?.set()
    }
}

/// The package sends only names that are known here, so this is for a mismatch between the two.
pub fn unknown_name(name: &str) -> PyErr {
    PyTypeError::new_err(format!("the native module does not know {name:?}"))
}

/// A store and a batch have the same methods for this, and no trait in common.
macro_rules! declaring {
    ($function:ident, $target:ty) => {
        pub fn $function(on: &mut $target, name: &str, it: &Arguments<'_>) -> PyResult<Variable> {
            let declared = match name {
                "int_var" => on.int_var(it.get(0)?..=it.get(1)?).map(Kind::Int),
                "bool_var" => on.bool_var().map(Kind::Bool),
                "set_var" => on.set_var(it.get::<Vec<u32>>(0)?).map(Kind::Set),
                "size_var" => on.size_var(it.set(0)?).map(Kind::Int),
                "node_var" => on.node_var(it.node(0)?).map(Kind::Bool),
                "edge_var" => on.edge_var(it.edge(0)?).map(Kind::Bool),
                "node_set_var" => on.node_set_var().map(Kind::Set),
                "edge_set_var" => on.edge_set_var().map(Kind::Set),
                "successors_var" => on.successors_var(it.node(0)?).map(Kind::Set),
                "predecessors_var" => on.predecessors_var(it.node(0)?).map(Kind::Set),
                "out_degree_var" => on.out_degree_var(it.node(0)?).map(Kind::Int),
                "in_degree_var" => on.in_degree_var(it.node(0)?).map(Kind::Int),
                "total_weight_var" => on.total_weight_var().map(Kind::Int),
                "reached_var" => on.reached_var(it.node(0)?).map(Kind::Set),
                "cut_nodes_var" => on.cut_nodes_var(it.node(0)?, it.node(1)?).map(Kind::Set),
                "bridges_var" => on.bridges_var(it.node(0)?, it.node(1)?).map(Kind::Set),
                _ => return Err(unknown_name(name)),
            };
            declared.map(Variable).or_raise()
        }
    };
}

declaring!(declare_in_store, Store);
declaring!(declare_in_batch, Batch);
