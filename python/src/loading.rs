//! Building a graph from Python's nodes, edges and dictionaries of attributes.

use std::collections::BTreeMap;

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use unprune::{GraphBuilder, Item, NodeId, Value};

use crate::errors::{OrRaise, WeightError, guarded};
use crate::graph::Graph;
use crate::numbers;

/// The columns that every graph has. An attribute of such a name gets the prefix `attribute `.
const BUILT_IN: [&str; 3] = ["weight", "nodes", "edges"];

/// The values of each attribute, or why it cannot be used.
struct Attributes<'a> {
    weight: Option<&'a str>,
    columns: BTreeMap<String, Result<Vec<(Item, Value)>, String>>,
}

impl Attributes<'_> {
    fn collect(
        &mut self,
        item: Item,
        data: &Bound<'_, PyDict>,
        describe: impl Fn() -> String,
    ) -> PyResult<()> {
        for (key, number) in data {
            let Some(key) = key.cast::<PyString>().ok().and_then(|it| it.to_str().ok()) else {
                continue;
            };
            let renamed = match (Some(key) == self.weight, item) {
                (true, Item::Edge(_)) => continue,
                (true, Item::Node(_)) => Some(format!("node {key}")),
                _ => BUILT_IN.contains(&key).then(|| format!("attribute {key}")),
            };
            let name = renamed.as_deref().unwrap_or(key);
            let column = match self.columns.get_mut(name) {
                Some(column) => column,
                None => self.columns.entry(name.into()).or_insert(Ok(Vec::new())),
            };
            let (Ok(values), false) = (&mut *column, number.is_none()) else { continue };
            match numbers::value(&number) {
                Ok(value) => values.push((item, value)),
                Err(fault) => {
                    let number = short_repr(&number)?;
                    *column = Err(format!("{} has {number}, which is {fault}", describe()));
                }
            }
        }
        Ok(())
    }

    /// Adds those that can be used, and gives the reasons of the rest.
    fn finish(self, builder: &mut GraphBuilder) -> PyResult<BTreeMap<String, String>> {
        let mut unusable = BTreeMap::new();
        for (name, values) in self.columns {
            match values {
                Ok(values) => {
                    let column = builder.add_attribute(&name);
                    let set = |(item, value)| builder.set_value(column, item, value);
                    values.into_iter().try_for_each(set).or_raise()?;
                }
                Err(reason) => _ = unusable.insert(name, reason),
            }
        }
        Ok(unusable)
    }
}

fn short_repr<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    object.py().import("reprlib")?.call_method1("repr", (object,))
}

/// Names a node as it prints. Different objects can print alike, as `1` and `"1"` do.
fn add_node(builder: &mut GraphBuilder, node: &Bound<'_, PyAny>, index: usize) -> PyResult<()> {
    let mut name = node.str()?.to_string_lossy().into_owned();
    while builder.node(&name).or_raise()?.index() != index {
        name += &format!(" #{index}");
    }
    Ok(())
}

/// The graph, the key and the data of each edge, and why some attributes cannot be used.
type Built<'py> = (Graph, Bound<'py, PyList>, Bound<'py, PyList>, BTreeMap<String, String>);

/// `index` numbers the nodes in order, and `edges` gives `(tail, head, data)` or
/// `(tail, head, key, data)`. If the graph `is_weighted`, every edge has the attribute `weight`.
#[pyfunction]
pub fn build_graph<'py>(
    index: &Bound<'py, PyDict>,
    node_data: &Bound<'py, PyList>,
    edges: &Bound<'py, PyAny>,
    weight: Option<&Bound<'py, PyString>>,
    is_weighted: bool,
    two_way: bool,
) -> PyResult<Built<'py>> {
    let py = index.py();
    let mut builder = GraphBuilder::new();
    let weight_name = weight.map(|name| name.to_str()).transpose()?;
    let mut attributes = Attributes { weight: weight_name, columns: BTreeMap::new() };
    let (keys, edge_data) = (PyList::empty(py), PyList::empty(py));
    guarded(|| {
        for (place, (node, data)) in index.keys().iter().zip(node_data).enumerate() {
            py.check_signals()?;
            add_node(&mut builder, &node, place)?;
            let describe = || format!("node {node:?}");
            attributes.collect(NodeId::new(place).into(), &as_dict(data)?, describe)?;
        }
        for row in edges.try_iter()? {
            py.check_signals()?;
            let row = row?.cast_into::<PyTuple>()?;
            let last = row.len().saturating_sub(1);
            let data = as_dict(row.get_item(last)?)?;
            let describe = || format!("edge {:?}", row.get_slice(0, last));
            let end = |place| index.as_any().get_item(row.get_item(place)?)?.extract();
            let (tail, head) = (NodeId::new(end(0)?), NodeId::new(end(1)?));
            let weight = match weight.filter(|_| is_weighted) {
                Some(name) => weight_of(&data, name, describe)?,
                None => unprune::io::WEIGHT_SCALE,
            };
            let add = if two_way { GraphBuilder::add_link } else { GraphBuilder::add_edge };
            let edge = add(&mut builder, tail, head, weight).or_raise()?;
            attributes.collect(edge.into(), &data, describe)?;
            if last == 3 {
                keys.append(row.get_item(2)?)?;
            }
            edge_data.append(data)?;
        }
        let unusable = attributes.finish(&mut builder)?;
        Ok((Graph(builder.build()), keys, edge_data, unusable))
    })
}

fn as_dict(mapping: Bound<'_, PyAny>) -> PyResult<Bound<'_, PyDict>> {
    match mapping.cast::<PyDict>() {
        Ok(dict) => Ok(dict.clone()),
        Err(_) => Ok(mapping.py().get_type::<PyDict>().call1((&mapping,))?.cast_into()?),
    }
}

fn weight_of(
    data: &Bound<'_, PyDict>,
    name: &Bound<'_, PyString>,
    describe: impl Fn() -> String,
) -> PyResult<unprune::Weight> {
    let Some(number) = data.get_item(name)? else {
        return Err(WeightError::new_err(format!("{} has no {name:?}", describe())));
    };
    numbers::weight(&number).or_else(|fault| {
        let (edge, number) = (describe(), short_repr(&number)?);
        Err(WeightError::new_err(format!("{edge} has the {name} {number}, which is {fault}")))
    })
}
