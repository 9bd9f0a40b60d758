//! Search and replanning, held against enumeration.

mod enumeration;
mod history;
mod limits;
mod model;
mod pitfalls;
mod planner;
mod roads;
mod variables;
