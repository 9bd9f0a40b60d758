//! Search and replanning, held against enumeration.

mod enumeration;
mod model;
