//! Retractable constraints on graphs.
//!
//! State what a subgraph has to reach, avoid or keep within, and a [`Store`] works out which nodes
//! and edges are forced or impossible. Retract any constraint at any time, and it repairs that at
//! a cost that follows the change.
//!
//! ```
//! use unprune::{Constraint, Graph, Presence, Store};
//!
//! let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1), ("a", "c", 1)])?;
//! let (a, b, c) = (graph.node("a")?, graph.node("b")?, graph.node("c")?);
//! let mut store = Store::new(graph);
//! store.post(Constraint::reach(a, c))?;
//! let flood = store.post(Constraint::forbid_link(a, c))?;
//! assert_eq!(store.node(b)?, Presence::In);
//! store.retract(flood)?;
//! assert_eq!(store.node(b)?, Presence::Open);
//! # Ok::<(), unprune::Error>(())
//! ```
//!
//! | to | see |
//! |---|---|
//! | build a graph | [`Graph`], [`GraphBuilder`], and the module `io` for files |
//! | post, retract, undo and read | [`Store`], [`Constraint`], [`Batch`], [`Event`] |
//! | find a plan, and find it again | [`Search`], [`Planner`] |
//! | plan a walk by way of stops | [`Search::trip`], [`Trip`], [`Obstacle`] |
//! | ask why | [`Explain`] |
//! | write a constraint of your own | [`Propagator`], [`harness`], [`oracle`] |
//! | share a store among threads | [`agent`] |

pub mod agent;
mod constraints;
mod cuts;
mod disjoint_sets;
mod distances;
mod dominators;
#[cfg(feature = "io")]
pub mod draw;
mod error;
mod explain;
mod flow;
mod frontier;
mod graph;
pub mod harness;
mod ids;
#[cfg(feature = "io")]
pub mod io;
mod kernel;
pub mod oracle;
mod persistent;
mod pseudocosts;
mod routing;
mod search;
mod simplex;
mod solver;
mod store;
mod trip;

pub use constraints::{Bounds, Comparison};
pub use error::Error;
pub use explain::{Explain, Explanation};
pub use graph::{
    AttributeId, Column, Cost, Edge, EdgeId, Graph, GraphBuilder, Item, NodeId, Sum, Value, Values,
    Weight,
};
pub use kernel::{
    BoolVar, Conflict, Constraint, Context, Delta, Domains, Fact, Formulation, Handle, IntChange,
    IntDomain, IntVar, On, Presence, Priority, Propagator, PropagatorState, SetDomain, SetVar,
    Stats, Status, Subscriptions, Term,
};
pub use search::{
    Backbone, Cancellation, Count, Objective, Outcome, Planner, Progress, Ranking, Search,
    Solution, Solutions, Verdict,
};
pub use store::{Batch, Event, Store};

pub use trip::{Obstacle, Trip, TripOutcome};

/// Has the tests compile and run the code in the manual.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../README.md")]
    struct Readme;
    #[doc = include_str!("../docs/concepts.md")]
    struct Concepts;
    #[cfg(feature = "io")]
    #[doc = include_str!("../docs/formats.md")]
    struct Formats;
    #[doc = include_str!("../docs/constraints.md")]
    struct Constraints;
    #[doc = include_str!("../docs/planning.md")]
    struct Planning;
    #[doc = include_str!("../docs/trips.md")]
    struct Trips;
    #[doc = include_str!("../docs/propagators.md")]
    struct Propagators;
}
