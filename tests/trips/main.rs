//! Trips, against a search over everything that a walk has still to do.

mod examples;
mod histories;
mod limits;
mod many;
mod model;
mod paths;
mod support;
