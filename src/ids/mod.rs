//! The names of things: nodes, edges, attributes, variables, facts and posted constraints.
//!
//! They are plain values, and lie below everything else so that an error can name any of them.

mod fact;
mod graph;

use slotmap::DefaultKey;

pub(crate) use fact::new_id;
pub use fact::{BoolVar, Delta, Fact, IntVar, Presence, SetVar};
pub(crate) use graph::Direction;
pub use graph::{AttributeId, EdgeId, Item, NodeId};

/// Names a posted constraint, in every version of the store that holds it and in no other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Handle {
    pub(crate) family: u64,
    pub(crate) key: DefaultKey,
}
