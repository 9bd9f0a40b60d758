//! Nodes that are named by an attribute, as igraph and yEd have them.

use super::Draft;
use super::attributes::{Field, Owner, Role};
use crate::NodeId;
use crate::io::error::{Parsed, quoted};
use crate::io::limits::MAX_VALUE_BYTES;

impl Draft<'_> {
    pub(super) fn note_name(&mut self, node: NodeId, field: &Field) -> Parsed<()> {
        match &*field.text {
            // To Graphviz, `\N` stands for the id.
            "" | "\\N" => _ = self.new_names.remove(&node),
            name if name.len() > MAX_VALUE_BYTES => {
                return Err(format!("the name {} is too long", quoted(name)));
            }
            name => _ = self.new_names.insert(node, name.into()),
        }
        Ok(())
    }

    /// Gives the nodes the names that `--names` asks for. One that has none keeps its id.
    pub(super) fn rename(&mut self) -> Parsed<()> {
        let Some(asked) = self.options.names.as_deref() else { return Ok(()) };
        self.check_asked(Owner::Node, Some(asked), "--names")?;
        let names = std::mem::take(&mut self.new_names);
        self.builder.rename(|node| names.get(&node).map(String::as_str)).map_err(
            |[name, one, other]| {
                let [asked, name, one, other] = [asked, &name, &one, &other].map(quoted);
                format!("{asked} gives the nodes {one} and {other} the same name, {name}")
            },
        )
    }

    /// The attribute that seems to hold names which the nodes were not given.
    pub(super) fn unused_names(&self) -> Option<String> {
        let mut attributes = self.attributes_of(Owner::Node);
        let found = attributes.find(|it| matches!(it.role, Role::Names { .. }) && it.has_values());
        found.filter(|_| self.options.names.is_none()).map(|attribute| attribute.name.clone())
    }
}
