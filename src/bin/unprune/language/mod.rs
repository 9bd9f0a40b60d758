//! The command language: from a line of text to a [`Command`] on a graph.
//!
//! Parsing resolves every node and edge and changes nothing, so a line with a mistake in it has
//! no effect. This module uses nothing else of the binary, so that a fuzz target can include it.

mod arguments;
pub mod columns;
pub mod constraints;
pub mod forms;
pub mod names;
mod parse;
pub mod statement;
pub mod suggest;
pub mod words;

use std::path::PathBuf;
use std::time::Duration;

pub use parse::{parse, parse_seconds};
use unprune::{Column, Constraint, EdgeId, Item, NodeId, Value, Weight};

#[derive(Debug)]
pub enum Command {
    Change(Change),
    Ask(Question),
    Undo,
    Redo,
    Begin,
    Commit,
    Rollback,
    /// About these forms, or about the whole language if there are none.
    Help(Vec<&'static forms::Form>),
    Quit,
}

/// A command that can be part of a batch.
#[derive(Debug)]
pub enum Change {
    /// The constraint's description is a command that means the same after any graph edit.
    Post(Constraint, constraints::Role),
    Retract(Vec<String>),
    AddNode(String),
    AddEdge {
        ends: [NodeId; 2],
        weight: Weight,
        is_two_way: bool,
    },
    SetWeight(EdgeId, Weight),
    /// The attribute is named, because it may be new.
    SetValue(String, Item, Value),
}

/// A command that leaves the store as it is.
#[derive(Debug)]
pub enum Question {
    List,
    Bounds,
    Changes,
    Reached(NodeId),
    Cuts(NodeId, NodeId),
    Bridges(NodeId, NodeId),
    Solve(Option<Duration>),
    Best(Option<Duration>),
    Optimise(Aim, Option<Duration>),
    Trip(Itinerary, Option<Duration>),
    Count(u64),
    Top(usize, Option<Duration>),
    Always(Option<Duration>),
    Sample(u64, Option<Duration>),
    Why(Item),
    Conflict(Option<Duration>),
    Relax(Option<Duration>),
    Check,
    Draw(PathBuf),
    Stats,
    Save(PathBuf),
}

/// What `minimize` or `maximize` is after.
#[derive(Clone, Copy, Debug)]
pub struct Aim {
    pub column: Column,
    pub is_greatest: bool,
}

/// The nodes that a trip names.
#[derive(Debug)]
pub struct Itinerary {
    pub start: NodeId,
    pub stops: Vec<NodeId>,
    pub goal: NodeId,
}
