//! The named attributes of a graph's nodes and edges.

use std::sync::Arc;

use super::{AttributeId, Column, Item, Sum, Value};
use crate::error::Error;
use crate::persistent::{Map, Paged};

/// Every attribute of one version of a graph.
#[derive(Clone, Default)]
pub(super) struct Attributes {
    by_name: Map<Arc<str>, AttributeId>,
    by_id: Map<AttributeId, Attribute>,
}

/// The values are sparse, so an attribute that few nodes or edges have takes little memory.
#[derive(Clone)]
pub(super) struct Attribute {
    pub(super) name: Arc<str>,
    pub(super) nodes: Paged<Value, 64>,
    pub(super) edges: Paged<Value, 64>,
    /// The sum of the values that are below 0.
    pub(super) negatives: Sum,
    /// Why it cannot be used, if its file held something other than numbers.
    fault: Option<Arc<str>>,
}

impl Attribute {
    fn check(&self) -> Result<(), Error> {
        self.fault.as_deref().map_or(Ok(()), |reason| {
            Err(Error::UnusableColumn { name: self.name.to_string(), reason: reason.into() })
        })
    }
}

impl Attributes {
    pub(super) fn get(&self, id: AttributeId) -> Option<&Attribute> {
        self.by_id.get(&id)
    }

    /// The attributes that can be used, oldest first.
    pub(super) fn usable(&self) -> impl Iterator<Item = AttributeId> {
        self.by_id.iter().filter(|(_, attribute)| attribute.fault.is_none()).map(|(&id, _)| id)
    }

    /// The column with this name, usable or not.
    pub(super) fn find(&self, name: &str) -> Option<Column> {
        let built_in = Column::BUILT_IN.into_iter().find(|&(_, word)| word == name);
        let attribute = || self.by_name.get(name).copied().map(Column::Attribute);
        built_in.map(|(column, _)| column).or_else(attribute)
    }

    pub(super) fn find_or_add(&mut self, name: &str) -> Column {
        self.find(name).unwrap_or_else(|| {
            let (id, name) = (AttributeId(self.by_id.len() as u32), Arc::<str>::from(name));
            self.by_name.insert(name.clone(), id);
            let (nodes, edges) = Default::default();
            self.by_id.insert(id, Attribute { name, nodes, edges, negatives: 0, fault: None });
            Column::Attribute(id)
        })
    }

    /// Refuses a column that is unknown or unusable.
    pub(super) fn check(&self, column: Column) -> Result<(), Error> {
        match column {
            Column::Attribute(id) => self.get(id).ok_or(Error::UnknownAttribute(id))?.check(),
            _ => Ok(()),
        }
    }

    fn get_mut(&mut self, column: Column) -> Result<&mut Attribute, Error> {
        match column {
            Column::Attribute(id) => self.by_id.get_mut(&id).ok_or(Error::UnknownAttribute(id)),
            _ => Err(Error::NotAnAttribute(column.built_in_name().unwrap_or_default())),
        }
    }

    /// An unusable attribute keeps no values.
    pub(super) fn set(&mut self, column: Column, item: Item, value: Value) -> Result<(), Error> {
        let attribute = self.get_mut(column)?;
        let (values, index) = match item {
            Item::Node(node) => (&mut attribute.nodes, node.index()),
            Item::Edge(edge) => (&mut attribute.edges, edge.index()),
        };
        let old = *values.get(index);
        if old != value && attribute.fault.is_none() {
            *values.get_mut(index) = value;
            attribute.negatives += Sum::from(value.min(0)) - Sum::from(old.min(0));
        }
        Ok(())
    }

    /// The first reason is the one that is kept.
    #[cfg(feature = "io")]
    pub(super) fn mark_unusable(&mut self, column: Column, reason: impl FnOnce() -> String) {
        if let Ok(attribute) = self.get_mut(column)
            && attribute.fault.is_none()
        {
            (attribute.nodes, attribute.edges, attribute.negatives) = Default::default();
            attribute.fault = Some(reason().into());
        }
    }
}

impl std::fmt::Debug for Attributes {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.by_id.iter().map(|(_, attribute)| &attribute.name)).finish()
    }
}
