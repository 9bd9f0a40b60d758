//! The names of the nodes that a graph was built with.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::NodeId;

/// The first `numbered` nodes are called 1, 2, … and take no memory; the rest are listed.
#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    numbered: usize,
    listed: Vec<Arc<str>>,
    by_name: HashMap<Arc<str>, NodeId>,
}

impl Names {
    pub(super) fn numbered(count: usize) -> Self {
        Self { numbered: count, ..Self::default() }
    }

    pub(super) fn len(&self) -> usize {
        self.numbered + self.listed.len()
    }

    pub(super) fn find(&self, name: &str) -> Option<NodeId> {
        // "07" and "+7" parse as 7, but are other names.
        match name.parse::<usize>() {
            Ok(number) if number <= self.numbered && !name.starts_with(['0', '+']) => {
                Some(NodeId::new(number - 1))
            }
            _ => self.by_name.get(name).copied(),
        }
    }

    pub(super) fn get(&self, node: NodeId) -> Option<Cow<'_, str>> {
        match node.index().checked_sub(self.numbered) {
            None => Some(Cow::Owned((node.index() + 1).to_string())),
            Some(place) => self.listed.get(place).map(|name| Cow::Borrowed(&**name)),
        }
    }

    /// Adds a name that is not there yet.
    pub(super) fn push(&mut self, name: &str) -> NodeId {
        let (node, name) = (NodeId::new(self.len()), Arc::<str>::from(name));
        self.listed.push(name.clone());
        self.by_name.insert(name, node);
        node
    }
}
