//! The `unprune` binary, from outside.

mod bad_input;
mod changes;
mod examples;
mod explanations;
mod inputs;
mod outages;
mod plan;
mod process;
mod questions;
mod saved;
mod solutions;
mod support;
#[cfg(unix)]
mod terminal;
mod totals;
mod trips;
mod two_way;
#[cfg(feature = "view")]
mod view;
