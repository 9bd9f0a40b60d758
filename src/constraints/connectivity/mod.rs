//! G is in one piece.
//!
//! Take any node that is in as a root. G is connected exactly when that root reaches all of it,
//! directions aside. The nodes and edges that separate two nodes of G are then the dominators and
//! bridges of those nodes, so the repair of dominator trees maintains components, cut nodes and
//! bridges too. Which node is the root makes no difference to the pruning.

mod connected;
mod cycle;
mod spanning_forest;
mod tree;

pub(crate) use connected::Connected;
pub(crate) use cycle::AnyCycle;
pub(crate) use tree::Tree;
