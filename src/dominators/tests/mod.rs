//! The tree against the definitions, and the cost of repair by its counters.

mod cost;
mod definition;
mod forests;
mod histories;
mod shapes;
