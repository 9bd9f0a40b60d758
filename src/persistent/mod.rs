//! Collections whose clone is O(1) and shares memory with the original.
//!
//! This is the only module that names `im`, so that a fork of it can take its place.

mod bits;
mod map;
mod paged;
mod table;

pub(crate) use bits::Bits;
pub(crate) use map::Map;
pub(crate) use paged::Paged;
pub(crate) use table::Table;

/// A double-ended queue.
pub(crate) type Vector<T> = im::Vector<T>;
