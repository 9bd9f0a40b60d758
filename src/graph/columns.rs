//! The numbers that a graph gives its nodes and edges: weights, counts and attributes.

use std::borrow::Cow;
use std::sync::Arc;

use super::attributes::Attribute;
use super::{AttributeId, EdgeId, Graph, Item, NodeId};
use crate::error::Error;

/// What an attribute gives one node or edge.
pub type Value = i64;

/// A sum over a [`Column`]. It is wide enough for all the nodes and edges of any graph.
pub type Sum = i128;

/// A number for each node and edge, which can be summed over a subgraph.
///
/// ```
/// use unprune::{Column, Graph};
///
/// let mut graph = Graph::from_edges([("home", "shop", 5)])?;
/// let (shop, road) = (graph.node("shop")?, graph.edges().next().unwrap().id);
/// let toll = graph.add_attribute("toll");
/// graph.set_value(toll, road, 3)?;
/// graph.set_value(toll, shop, -1)?;
/// assert_eq!(graph.values(graph.column("toll")?)?.sum([shop], [road]), 2);
/// assert_eq!(graph.values(Column::Weight)?.edge(road), 5);
/// # Ok::<(), unprune::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Column {
    /// `weight`: its weight for an edge, and 0 for a node.
    Weight,
    /// `nodes`: 1 for a node, and 0 for an edge.
    Nodes,
    /// `edges`: 1 for an edge, and 0 for a node.
    Edges,
    /// A named attribute, which is 0 wherever it has not been set.
    Attribute(AttributeId),
}

impl Column {
    pub(super) const BUILT_IN: [(Self, &str); 3] =
        [(Self::Weight, "weight"), (Self::Nodes, "nodes"), (Self::Edges, "edges")];

    /// Whether it counts nodes or edges. Files and scripts keep every other column in millionths.
    pub fn is_count(self) -> bool {
        matches!(self, Self::Nodes | Self::Edges)
    }

    pub(super) fn built_in_name(self) -> Option<&'static str> {
        Self::BUILT_IN.into_iter().find(|&(column, _)| column == self).map(|(_, name)| name)
    }
}

/// One [`Column`] of one version of a graph. A node or edge that the graph lacks has 0.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    graph: &'a Graph,
    column: Column,
    attribute: Option<&'a Attribute>,
}

impl Values<'_> {
    /// The value of a node.
    #[inline]
    pub fn node(&self, node: NodeId) -> Sum {
        match self.attribute {
            Some(attribute) => (*attribute.nodes.get(node.index())).into(),
            None => (self.column == Column::Nodes && node.index() < self.graph.node_count()).into(),
        }
    }

    /// The value of an edge.
    #[inline]
    pub fn edge(&self, edge: EdgeId) -> Sum {
        match (self.attribute, self.column) {
            (Some(attribute), _) => (*attribute.edges.get(edge.index())).into(),
            _ if edge.index() >= self.graph.edge_count() => 0,
            (_, Column::Weight) => self.graph.weight(edge).into(),
            (_, column) => (column == Column::Edges).into(),
        }
    }

    /// The sum over some nodes and edges. One that is listed twice counts twice.
    pub fn sum(
        &self,
        nodes: impl IntoIterator<Item = NodeId>,
        edges: impl IntoIterator<Item = EdgeId>,
    ) -> Sum {
        let of_nodes: Sum = nodes.into_iter().map(|node| self.node(node)).sum();
        of_nodes + edges.into_iter().map(|edge| self.edge(edge)).sum::<Sum>()
    }

    /// Whether any value is below 0. It takes no time.
    pub fn has_negative(&self) -> bool {
        self.least_sum() < 0
    }

    /// The sum of the values that are below 0, and so the least that a subgraph can sum to.
    pub(crate) fn least_sum(&self) -> Sum {
        self.attribute.map_or(0, |attribute| attribute.negatives)
    }

    /// Every node and edge that has a value other than 0, with that value.
    pub(crate) fn nonzero(self) -> impl Iterator<Item = (Item, Sum)> {
        let items = self.graph.nodes().map(Item::Node).chain(self.graph.edge_ids().map(Item::Edge));
        items.map(move |item| (item, self.of(item))).filter(|&(_, value)| value != 0)
    }

    #[inline]
    pub(crate) fn of(&self, item: Item) -> Sum {
        match item {
            Item::Node(node) => self.node(node),
            Item::Edge(edge) => self.edge(edge),
        }
    }

    /// The nodes and edges whose values differ in another version of the graph, or `None` if it is
    /// no such version. The cost follows the edits between the two.
    pub(crate) fn differences(&self, other: &Graph) -> Option<Vec<Item>> {
        if !Arc::ptr_eq(&self.graph.base, &other.base) {
            return None;
        }
        let between = |one: usize, other: usize| one.min(other)..one.max(other);
        let (graph, theirs) = (self.graph, other.known_values(self.column));
        let (nodes, edges): (Vec<_>, Vec<_>) = match self.column {
            Column::Weight => {
                (Vec::new(), graph.edited_edges(other)?.into_iter().map(EdgeId::index).collect())
            }
            Column::Nodes => {
                (between(graph.node_count(), other.node_count()).collect(), Vec::new())
            }
            Column::Edges => {
                (Vec::new(), between(graph.edge_count(), other.edge_count()).collect())
            }
            Column::Attribute(_) => {
                let blank = Default::default();
                let [ours, theirs] = [self.attribute, theirs.attribute]
                    .map(|it| it.map_or((&blank, &blank), |it| (&it.nodes, &it.edges)));
                (ours.0.differences(theirs.0), ours.1.differences(theirs.1))
            }
        };
        let nodes = nodes.into_iter().map(|node| Item::Node(NodeId::new(node)));
        let all = nodes.chain(edges.into_iter().map(|edge| Item::Edge(EdgeId::new(edge))));
        Some(all.filter(|&item| self.of(item) != theirs.of(item)).collect())
    }
}

impl std::fmt::Debug for Values<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Values({:?})", self.graph.column_name(self.column))
    }
}

/// Columns and attributes.
impl Graph {
    /// The column with this name: `weight`, `nodes`, `edges` or an attribute.
    ///
    /// The error for an unknown name lists those that exist. The error for a column of a file that
    /// holds text names the line.
    pub fn column(&self, name: &str) -> Result<Column, Error> {
        let column = self.attributes.find(name).ok_or_else(|| Error::UnknownColumn {
            name: name.into(),
            known: self.columns().map(|column| self.column_name(column).into_owned()).collect(),
        })?;
        self.attributes.check(column).map(|()| column)
    }

    /// Every column that can be used: the three that each graph has, then the attributes.
    pub fn columns(&self) -> impl Iterator<Item = Column> {
        let built_in = Column::BUILT_IN.into_iter().map(|(column, _)| column);
        built_in.chain(self.attributes.usable().map(Column::Attribute))
    }

    /// The name of a column; `#` and its index if the graph has no such attribute.
    pub fn column_name(&self, column: Column) -> Cow<'_, str> {
        match (column, self.known_values(column).attribute) {
            (_, Some(attribute)) => Cow::Borrowed(&attribute.name),
            (Column::Attribute(id), None) => format!("#{}", id.0).into(),
            _ => column.built_in_name().unwrap_or_default().into(),
        }
    }

    /// The values of a column.
    pub fn values(&self, column: Column) -> Result<Values<'_>, Error> {
        self.attributes.check(column).map(|()| self.known_values(column))
    }

    /// The column with this name. If there is none, it is added as an attribute that is 0 everywhere.
    pub fn add_attribute(&mut self, name: &str) -> Column {
        let known = self.attributes.find(name);
        known.unwrap_or_else(|| Arc::make_mut(&mut self.attributes).find_or_add(name))
    }

    /// Changes what an attribute gives a node or an edge.
    pub fn set_value(
        &mut self,
        attribute: Column,
        item: impl Into<Item>,
        value: Value,
    ) -> Result<(), Error> {
        let item = item.into();
        match item {
            Item::Node(node) => self.check_node(node)?,
            Item::Edge(edge) => self.check_edge(edge)?,
        }
        self.attributes.check(attribute)?;
        Arc::make_mut(&mut self.attributes).set(attribute, item, value)
    }

    /// The values of a column that was checked where it entered the library. An attribute that
    /// this version has yet to add is 0 everywhere.
    #[inline]
    pub(crate) fn known_values(&self, column: Column) -> Values<'_> {
        let attribute = match column {
            Column::Attribute(id) => self.attributes.get(id),
            _ => None,
        };
        Values { graph: self, column, attribute }
    }
}
