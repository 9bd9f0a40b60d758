//! Search and replanning, held against enumeration.

mod answers;
mod boards;
mod enumeration;
mod history;
mod laws;
mod learning;
mod limits;
mod model;
mod pitfalls;
mod planner;
mod questions;
mod reports;
mod roads;
mod side_constraints;
mod ties;
mod trial;
mod variables;
