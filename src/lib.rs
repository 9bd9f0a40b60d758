//! Retractable constraints on directed graphs.

pub mod agent;
mod constraints;
mod distances;
mod dominators;
#[cfg(feature = "io")]
pub mod draw;
mod error;
mod explain;
mod graph;
pub mod harness;
#[cfg(feature = "io")]
pub mod io;
mod kernel;
pub mod oracle;
mod persistent;
mod routing;
mod search;
mod store;

pub use constraints::{Bounds, Comparison};
pub use error::Error;
pub use explain::{Explain, Explanation};
pub use graph::{Cost, Edge, EdgeId, Graph, GraphBuilder, NodeId, Weight};
pub use kernel::{
    BoolVar, Conflict, Constraint, Context, Delta, Domains, Fact, Handle, IntChange, IntDomain,
    IntVar, On, Presence, Priority, Propagator, PropagatorState, SetDomain, SetVar, Stats, Status,
    Subscriptions,
};
pub use search::{
    Cancellation, Count, Objective, Outcome, Planner, Progress, Search, Solution, Solutions,
    Verdict,
};
pub use store::{Batch, Event, Item, Store};
