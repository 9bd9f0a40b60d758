//! The `unprune` binary, from outside.

mod bad_input;
mod changes;
mod examples;
mod explanations;
mod plan;
mod process;
mod questions;
mod saved;
mod support;
mod totals;
mod trips;
