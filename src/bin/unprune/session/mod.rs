//! A store that takes commands.

pub mod blame;
pub mod picture;
mod questions;
pub mod reply;
pub mod save;
mod searches;

use std::error::Error;
use std::path::Path;

use reply::{Done, Reply};
use unprune::io::GraphFile;
use unprune::{Batch, Constraint, Graph, Handle, Planner, Store};

use crate::files::Inputs;
use crate::info::with_names_hint;
use crate::language::constraints::Role;
use crate::language::suggest::{did_you_mean, excerpt};
use crate::language::{Change, Command, parse};
use crate::output;

/// Why a command was refused. The session is as it was before.
pub type Refusal = Box<dyn Error>;

/// Labels and the text of constraints live in the store, so undo and redo need nothing from here.
pub struct Session {
    /// The graph as it was read, before any edit.
    file: GraphFile,
    inputs: Inputs,
    store: Store,
    open: Option<OpenBatch>,
    /// The number in the last automatic label.
    last_label: u64,
    planner: Planner,
    /// The last solution or trip found since the last change, for pictures.
    plan: Option<searches::Plan>,
    has_warned_of_pairs: bool,
}

struct OpenBatch {
    batch: Batch,
    /// What a rollback puts back.
    last_label: u64,
}

impl Session {
    pub fn new(file: GraphFile, inputs: Inputs, history: usize) -> Self {
        let mut store = Store::new(file.graph.clone());
        store.set_history_limit(history);
        Self {
            file,
            inputs,
            store,
            open: None,
            last_label: 0,
            planner: Planner::new(),
            plan: None,
            has_warned_of_pairs: false,
        }
    }

    pub fn store(&self) -> &Store {
        &self.store
    }

    pub fn file(&self) -> &GraphFile {
        &self.file
    }

    pub fn inputs(&mut self) -> &mut Inputs {
        &mut self.inputs
    }

    /// The graph that the next command refers to, with the edits of an open batch.
    pub fn graph(&self) -> &Graph {
        self.open.as_ref().map_or_else(|| self.store.graph(), |open| open.batch.graph())
    }

    pub fn in_batch(&self) -> bool {
        self.open.is_some()
    }

    pub fn parse(&self, line: &str) -> Result<Option<Command>, Refusal> {
        parse(line, self.graph()).map_err(|cause| with_names_hint(cause, &self.file).into())
    }

    pub fn execute(&mut self, command: Command) -> Result<Reply, Refusal> {
        const NO_BATCH: &str = "no batch is open; `begin` starts one";
        let done = match command {
            Command::Help(forms) => return Ok(Reply::Help(forms)),
            Command::Quit => return Ok(Reply::Quit),
            Command::Change(change) => self.change(change)?,
            Command::Commit => {
                self.store.commit(self.open.take().ok_or(NO_BATCH)?.batch)?;
                Done::Committed
            }
            Command::Rollback => {
                self.last_label = self.open.take().ok_or(NO_BATCH)?.last_label;
                Done::RolledBack
            }
            _ if self.in_batch() => {
                return Err("a batch is open; `commit` or `rollback` first".into());
            }
            Command::Ask(question) => return self.answer(question),
            Command::Begin => {
                self.open =
                    Some(OpenBatch { batch: self.store.begin(), last_label: self.last_label });
                Done::Begun
            }
            Command::Undo => self.store.undo().map(|()| Done::Undone)?,
            Command::Redo => self.store.redo().map(|()| Done::Redone)?,
        };
        if !self.in_batch() && !matches!(done, Done::RolledBack) {
            self.plan = None;
        }
        Ok(Reply::Done(done))
    }

    /// Keeps automatic labels from taking this one, which may be posted again.
    #[cfg(feature = "view")]
    pub fn reserve_label(&mut self, label: &str) {
        let number = label.strip_prefix('c').and_then(|digits| digits.parse::<u32>().ok());
        self.last_label = self.last_label.max(number.unwrap_or(0).into());
    }

    /// Writes a script or a picture.
    fn write(&self, path: &Path, text: &str) -> Result<(), Refusal> {
        Ok(self.inputs.write(path, text)?)
    }

    /// Says, once, that the file's undirected edges were read as pairs, and what comes of that.
    pub fn warn_of_pairs(&mut self, role: Role) {
        let effect = match role {
            Role::Loop => "a loop can go out and back on one of them, and is found once each way",
            Role::Network => "each has a twin that joins the same nodes, so none is a bridge",
            _ => return,
        };
        if self.file.split_edges > 0 && !std::mem::replace(&mut self.has_warned_of_pairs, true) {
            output::warning(&format!(
                "the file's undirected edges were read as pairs of one-way edges: {effect}; \
                 to read each as one edge, give --two-way"
            ));
        }
    }

    fn change(&mut self, change: Change) -> Result<Done, Refusal> {
        if let Change::Post(_, role) = change {
            self.warn_of_pairs(role);
        }
        if let Some(open) = &mut self.open {
            return apply(change, &mut open.batch, &mut self.last_label, &self.store);
        }
        let (mut batch, mut last_label) = (self.store.begin(), self.last_label);
        let done = apply(change, &mut batch, &mut last_label, &self.store)?;
        self.store.commit(batch)?;
        self.last_label = last_label;
        Ok(done)
    }
}

/// Makes a change in `batch`, or refuses it and leaves both the batch and `last_label` alone.
fn apply(
    change: Change,
    batch: &mut Batch,
    last_label: &mut u64,
    store: &Store,
) -> Result<Done, Refusal> {
    Ok(match change {
        Change::Post(mut constraint, _) => {
            let mut number = *last_label;
            while constraint.label().is_none() {
                number += 1;
                let label = format!("c{number}");
                if batch.find(&label).is_err() {
                    constraint = constraint.with_label(&label);
                }
            }
            batch.post(constraint.clone())?;
            *last_label = number;
            Done::Posted(constraint)
        }
        Change::Retract(labels) => {
            let unknown = |label| unknown_label(label, store);
            let find = |label| batch.find(label).map_err(|_| unknown(label));
            let handles: Vec<Handle> =
                labels.iter().map(|label| find(label.as_str())).collect::<Result<_, _>>()?;
            for (handle, label) in handles.into_iter().zip(&labels) {
                // A label that is given twice is gone the second time.
                if labels.len() == 1 || batch.find(label).is_ok() {
                    batch.retract(handle)?;
                }
            }
            Done::Retracted(labels)
        }
        Change::AddNode(name) => Done::AddedNode(batch.add_node(&name)?),
        Change::AddEdge { ends: [tail, head], weight, is_two_way } => {
            let add = if is_two_way { Batch::add_link } else { Batch::add_edge };
            Done::AddedEdge(add(batch, tail, head, weight)?, weight)
        }
        Change::SetWeight(edge, weight) => {
            batch.set_weight(edge, weight)?;
            Done::Weighed(edge, weight)
        }
        Change::SetValue(name, item, value) => {
            let is_new = batch.graph().column(&name).is_err();
            Done::Set { column: batch.set_value(&name, item, value)?, item, value, is_new }
        }
    })
}

/// The store with these constraints too.
pub fn posting<'a>(
    mut store: Store,
    constraints: impl Iterator<Item = &'a Constraint>,
) -> Result<Store, unprune::Error> {
    let mut batch = store.begin();
    for constraint in constraints {
        batch.post(constraint.clone())?;
    }
    store.commit(batch).map(|()| store)
}

/// The labels of the live constraints, oldest first.
pub fn labels(store: &Store) -> impl Iterator<Item = &str> {
    store.constraints().filter_map(|(_, constraint)| constraint.label())
}

fn unknown_label(label: &str, store: &Store) -> String {
    // In a batch, the store still has the labels that the batch has retracted.
    let hint = did_you_mean(label, labels(store).filter(|&other| other != label));
    format!("no constraint is labelled {}{hint}", excerpt(label))
}
