//! Pictures, drawn through the public API and read back.
#![cfg(feature = "io")]

mod dot;
mod layout;
mod support;
mod svg;
