//! Domains, reasons, scheduling and retraction. The kernel knows no particular constraint.
//!
//! A [`Version`] is one immutable state of a store. A [`Draft`] is a version being changed;
//! settling it gives the next version, in two phases:
//!
//! 1. *Withdrawal* (`retraction`) takes back every [`Fact`] whose recorded reason (`ledger`) rests
//!    on something retracted, directly or through other facts.
//! 2. *Propagation* (`agenda`, `context`) runs the propagators that have news until none has. This
//!    also derives again the withdrawn facts that have other support.
//!
//! Constraints, and the parts that several of them share, are all `Unit`s, each with at most one
//! propagator.

mod agenda;
mod backlog;
mod blame;
mod catch_up;
mod context;
mod deadline;
mod differences;
mod domains;
mod draft;
mod formulation;
mod handle;
mod install;
mod ledger;
mod propagator;
mod retraction;
mod stats;
mod subscriptions;
mod tracker;
mod trail;
mod trial;
mod unit;
mod version;

pub use context::Context;
pub use deadline::Cancellation;
pub(crate) use deadline::Deadline;
pub use domains::{Domains, IntDomain, SetDomain};
pub(crate) use domains::{GraphBounds, Sides, Universe, Variable};
pub(crate) use draft::Draft;
pub(crate) use formulation::{Allowed, LinearRow, Meaning, Statement, Unshared};
pub use formulation::{Formulation, Term};
pub use install::Constraint;
pub(crate) use install::{Definition, Installer, PartKey};
pub(crate) use ledger::{Stamp, Standing};
pub use propagator::{Conflict, Priority, Propagator, PropagatorState, Status};
pub(crate) use retraction::Withdrawal;
pub use stats::Stats;
pub use subscriptions::{IntChange, On, Subscriptions};
pub(crate) use tracker::{Blame, Tracked, Tracker};
pub(crate) use unit::UnitId;
pub(crate) use version::Version;

pub use crate::ids::{BoolVar, Delta, Fact, Handle, IntVar, Presence, SetVar};
