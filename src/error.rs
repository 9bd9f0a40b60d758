//! What a call can be refused for.

use crate::ids::{AttributeId, EdgeId, Fact, Handle, NodeId};

/// Why a call was refused. The graph or store is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No node has this name.
    #[error("unknown node {0:?}")]
    UnknownName(String),
    /// Another node has this name already.
    #[error("node {0:?} exists already")]
    DuplicateName(String),
    /// The graph has no node with this index.
    #[error("unknown node with index {}", .0.index())]
    UnknownNode(NodeId),
    /// The graph has no edge with this index.
    #[error("unknown edge with index {}", .0.index())]
    UnknownEdge(EdgeId),
    /// No column has this name.
    #[error("unknown column {name:?}; the columns are {}", quoted_list(known))]
    UnknownColumn {
        /// The name that was asked for.
        name: String,
        /// The names of the columns that can be used.
        known: Vec<String>,
    },
    /// The attribute belongs to another graph, or to a later version of this one.
    #[error("unknown attribute with index {}", .0.0)]
    UnknownAttribute(AttributeId),
    /// The column was read from a file, where it holds something other than numbers.
    #[error("the column {name:?} cannot be used: {reason}")]
    UnusableColumn {
        /// Its name.
        name: String,
        /// The line, and what stands there.
        reason: String,
    },
    /// Only an attribute can be given values.
    #[error("the column {0:?} is not an attribute, so it cannot be set")]
    NotAnAttribute(&'static str),
    /// The variable belongs to another store, or to a version that this one does not descend from.
    #[error("the variable does not belong to this version of the store")]
    UnknownVariable,
    /// The constraint was retracted, or belongs to another store or to a sibling version.
    #[error("{0:?} names no live constraint of this store")]
    StaleHandle(Handle),
    /// No live constraint has this label.
    #[error("no constraint is labelled {0:?}")]
    UnknownLabel(String),
    /// A live constraint has this label already.
    #[error("the label {0:?} is in use")]
    DuplicateLabel(String),
    /// The constraints conflict, so there are no domains to read or to add to.
    #[error("the constraints conflict")]
    Inconsistent,
    /// The store has moved to another version since the batch began.
    #[error("the store has changed since the batch began")]
    StaleBatch,
    /// There is no earlier version within the history limit.
    #[error("nothing to undo")]
    NothingToUndo,
    /// No step has been undone since the last change.
    #[error("nothing to redo")]
    NothingToRedo,
    /// A branching rule chose a fact that is already known to be true, or to be false.
    #[error("cannot branch on {0:?}, which is not open")]
    NotOpen(Fact),
    /// A trip was asked for under a constraint that has no meaning for one. The text names it.
    #[error(
        "a trip cannot obey {0}; it obeys require, source, reach, forbid, budget and upper totals"
    )]
    NotForTrips(String),
    /// The constraint's arguments make no sense.
    #[error("cannot post `{constraint}`: {cause}")]
    #[non_exhaustive]
    InvalidConstraint {
        /// The kind of constraint.
        constraint: &'static str,
        /// What is wrong with it.
        cause: String,
    },
    /// A batch reached its time limit, or was cancelled, before it was propagated.
    #[error("propagation was stopped by a time limit or a cancellation")]
    Interrupted,
    /// Constraints on integers kept moving one another's bounds by little, and the step gave up.
    #[error(
        "integer bounds were still creeping after {limit} moves; declare narrower ranges for the variables"
    )]
    #[non_exhaustive]
    CreepingBounds {
        /// How many moves a step allows, beyond the first 10,000 of each bound.
        limit: u64,
    },
    /// The weight of G might not fit the variable that stands for it.
    #[error("G can weigh more than {}, which `total_weight_var` cannot hold", i64::MAX)]
    TooHeavy,
    /// The graph is as large as it can be.
    #[error("a graph holds at most {limit} {what}")]
    TooLarge {
        /// `"nodes"` or `"edges"`.
        what: &'static str,
        /// How many there can be.
        limit: usize,
    },
}

fn quoted_list(names: &[String]) -> String {
    names.iter().map(|name| format!("{name:?}")).collect::<Vec<_>>().join(", ")
}
