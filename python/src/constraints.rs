//! Making the library's constraints, by the names of their constructors.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use unprune::{Comparison, Constraint, Graph, IntVar};

use crate::errors::OrRaise;
use crate::graph::node_ids;
use crate::propagator::PythonPropagator;
use crate::variables::{Arguments, Variable, unknown_name};

/// The package's constraint, the name of its constructor, and the arguments in the library's terms.
#[derive(FromPyObject)]
pub struct Request<'py>(pub Bound<'py, PyAny>, PyBackedStr, Arguments<'py>);

impl Request<'_> {
    /// The constraint keeps the package's own, so that a store can give that back.
    pub fn constraint(&self, graph: &Graph) -> PyResult<Constraint> {
        let Self(original, name, arguments) = self;
        let constraint = construct(graph, name, arguments)?.with_data(original.clone().unbind());
        // The library would describe these in millionths, or by a Rust type.
        Ok(match &**name {
            "total" | "custom" => constraint.with_description(&original.repr()?.to_string_lossy()),
            _ => constraint,
        })
    }
}

fn construct(graph: &Graph, name: &str, it: &Arguments<'_>) -> PyResult<Constraint> {
    let ints = |place| -> PyResult<Vec<IntVar>> {
        it.get::<Vec<Variable>>(place)?.into_iter().map(Variable::int).collect()
    };
    let terms = |place| -> PyResult<Vec<(i64, IntVar)>> {
        let terms = it.get::<Vec<(i64, Variable)>>(place)?.into_iter();
        terms.map(|(factor, variable)| Ok((factor, variable.int()?))).collect()
    };
    let comparison = |place| comparison(&it.get::<PyBackedStr>(place)?);
    Ok(match name {
        "require_node" => Constraint::require_node(it.node(0)?),
        "require_nodes" => Constraint::require_nodes(node_ids(it.get(0)?)),
        "require_all" => Constraint::require_all(),
        "require_edge" => Constraint::require_edge(it.edge(0)?),
        "forbid_node" => Constraint::forbid_node(it.node(0)?),
        "forbid_nodes" => Constraint::forbid_nodes(node_ids(it.get(0)?)),
        "forbid_edge" => Constraint::forbid_edge(it.edge(0)?),
        "forbid_edges_between" => Constraint::forbid_edges_between(it.node(0)?, it.node(1)?),
        "forbid_link" => Constraint::forbid_link(it.node(0)?, it.node(1)?),
        "source" => Constraint::source(it.node(0)?),
        "reach" => Constraint::reach(it.node(0)?, it.node(1)?),
        "unreach" => Constraint::unreach(it.node(0)?, it.node(1)?),
        "via" => Constraint::via(it.node(0)?, it.node(1)?, it.node(2)?),
        "before" => Constraint::before(it.node(0)?, it.node(1)?),
        "path" => Constraint::path(it.node(0)?, it.node(1)?),
        "cycle" if it.is_empty() => Constraint::any_cycle(),
        "cycle" => Constraint::cycle(it.node(0)?),
        "connected" => Constraint::connected(),
        "tree" => Constraint::tree(),
        "acyclic" => Constraint::acyclic(),
        "disjoint_edges" => Constraint::disjoint_edges(it.get(0)?, it.node(1)?, it.node(2)?),
        "disjoint_nodes" => Constraint::disjoint_nodes(it.get(0)?, it.node(1)?, it.node(2)?),
        "budget" => Constraint::budget(it.get(0)?),
        "total" => {
            let column = graph.column(&it.get::<PyBackedStr>(0)?).or_raise()?;
            Constraint::total(column, comparison(1)?, it.get(2)?)
        }
        "edge_ends" => Constraint::edge_ends(it.int(0)?, it.int(1)?, it.int(2)?),

        "equals" => Constraint::equals(it.int(0)?, it.get(1)?),
        "within" => Constraint::within(it.int(0)?, it.get(1)?..=it.get(2)?),
        "one_of" => Constraint::one_of(it.int(0)?, it.get::<Vec<i64>>(1)?),
        "same" => Constraint::same(it.int(0)?, it.int(1)?),
        "linear" => Constraint::linear(terms(0)?, comparison(1)?, it.get(2)?),
        "linear_iff" => Constraint::linear_iff(it.bool(0)?, terms(1)?, comparison(2)?, it.get(3)?),
        "all_different" => Constraint::all_different(ints(0)?),
        "table" => Constraint::table(ints(0)?, it.get::<Vec<Vec<i64>>>(1)?),
        "implies" => Constraint::implies(it.bool(0)?, it.bool(1)?),
        "clause" => {
            let literals = it.get::<Vec<(Variable, bool)>>(0)?.into_iter();
            let literals = literals.map(|(variable, value)| Ok((variable.bool()?, value)));
            Constraint::clause(literals.collect::<PyResult<Vec<_>>>()?)
        }

        "contains" => Constraint::contains(it.set(0)?, it.get(1)?),
        "lacks" => Constraint::lacks(it.set(0)?, it.get(1)?),
        "contains_iff" => Constraint::contains_iff(it.bool(0)?, it.set(1)?, it.get(2)?),
        "member" => Constraint::member(it.int(0)?, it.set(1)?),
        "member_iff" => Constraint::member_iff(it.bool(0)?, it.int(1)?, it.set(2)?),
        "subset" => Constraint::subset(it.set(0)?, it.set(1)?),
        "subset_iff" => Constraint::subset_iff(it.bool(0)?, it.set(1)?, it.set(2)?),
        "same_set" => Constraint::same_set(it.set(0)?, it.set(1)?),
        "union" => Constraint::union(it.set(0)?, it.set(1)?, it.set(2)?),
        "intersection" => Constraint::intersection(it.set(0)?, it.set(1)?, it.set(2)?),
        "disjoint" => Constraint::disjoint(it.set(0)?, it.set(1)?),
        "cardinality" => Constraint::cardinality(it.set(0)?, it.get(1)?..=it.get(2)?),
        "select" => Constraint::select(it.bool(0)?, it.set(1)?, it.set(2)?, it.set(3)?),
        "region" => Constraint::region(it.set(0)?),

        "custom" => Constraint::custom(PythonPropagator::new(it)?),
        _ => return Err(unknown_name(name)),
    })
}

fn comparison(sign: &str) -> PyResult<Comparison> {
    Ok(match sign {
        "==" => Comparison::Equal,
        "!=" => Comparison::NotEqual,
        "<" => Comparison::Less,
        "<=" => Comparison::AtMost,
        ">" => Comparison::Greater,
        ">=" => Comparison::AtLeast,
        _ => return Err(unknown_name(sign)),
    })
}
