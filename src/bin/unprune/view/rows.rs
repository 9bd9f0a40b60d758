//! The page's list of constraints: the live ones, and those that are switched off.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::mem;
use std::sync::Arc;

use unprune::{Constraint, EdgeId, Graph, Handle, Store};

use crate::language::forms::Form;
use crate::language::names::numbered_edge;
use crate::language::statement::Statement;
use crate::output::json::{Object, array};

/// How many retracted constraints stay in the list. The oldest make room.
const MAX_SWITCHED_OFF: usize = 100;

/// By label.
pub type Rows = BTreeMap<Arc<str>, Row>;

#[derive(Clone)]
pub struct Row {
    /// If it is live.
    handle: Option<Handle>,
    pub json: Arc<str>,
}

type SwitchedOff = Arc<[Arc<Constraint>]>;

/// The retracted constraints that can be switched on again. It goes back and forth with the store.
#[derive(Default)]
pub struct Shelf {
    now: SwitchedOff,
    past: VecDeque<SwitchedOff>,
    future: Vec<SwitchedOff>,
    /// How many steps can be undone.
    history: usize,
    /// Those of the step that is being made.
    retracted: Vec<Constraint>,
    /// Where each label stands in the list, so that a row stays put when it is switched.
    places: HashMap<Arc<str>, usize>,
}

impl Shelf {
    pub fn new(history: usize) -> Self {
        Self { history, ..Self::default() }
    }

    pub fn note_retracted(&mut self, constraints: Vec<Constraint>) {
        self.retracted.extend(constraints);
    }

    pub fn roll_back(&mut self) {
        self.retracted.clear();
    }

    /// Follows a step that led to `store`.
    pub fn step(&mut self, store: &Store) {
        let mut off: Vec<_> =
            self.now.iter().cloned().chain(self.retracted.drain(..).map(Arc::new)).collect();
        off.retain(|it| it.label().is_some_and(|label| store.find(label).is_err()));
        off.drain(..off.len().saturating_sub(MAX_SWITCHED_OFF));
        self.past.push_back(mem::replace(&mut self.now, off.into()));
        self.past.drain(..self.past.len().saturating_sub(self.history));
        self.future.clear();
    }

    /// The store may go back further, into the opening script, when nothing was switched off.
    pub fn undo(&mut self) {
        self.future.push(mem::replace(&mut self.now, self.past.pop_back().unwrap_or_default()));
    }

    pub fn redo(&mut self) {
        self.past.push_back(mem::replace(&mut self.now, self.future.pop().unwrap_or_default()));
    }

    pub fn forget(&mut self, label: &str) {
        self.now = self.now.iter().filter(|it| it.label() != Some(label)).cloned().collect();
    }

    /// The list for `store`. The live rows of `earlier` are reused.
    pub fn rows(&mut self, store: &Store, earlier: &Rows) -> Rows {
        let off = self.now.iter().map(|constraint| (None, &**constraint));
        let live = store.constraints().map(|(handle, constraint)| (Some(handle), constraint));
        let entry = |(handle, constraint): (Option<Handle>, &Constraint)| {
            let label = constraint.label()?;
            if let Some((label, row)) = earlier.get_key_value(label)
                && handle.is_some()
                && row.handle == handle
            {
                return Some((label.clone(), row.clone()));
            }
            let next = self.places.len();
            let place = *self.places.entry(label.into()).or_insert(next);
            let row = describe(constraint, store.graph())?.with_text("label", label);
            let json = row.with("place", place).with("live", handle.is_some()).end().into();
            Some((label.into(), Row { handle, json }))
        };
        off.chain(live).filter_map(entry).collect()
    }
}

/// What a constraint says, and the nodes and edges that it names, by index.
fn describe(constraint: &Constraint, graph: &Graph) -> Option<Object> {
    let statement = Statement::of(constraint, graph)?;
    let edges = edges(&statement, graph);
    let names = statement.named_arguments().filter(|(kind, _)| Form::NODES.contains(kind));
    let nodes = names.filter(|_| edges.is_empty()).filter_map(|(_, name)| graph.node(name).ok());
    let row = Object::new()
        .with_text("text", &constraint.describe(graph))
        .with_text("form", statement.form.name)
        .with_text("role", &format!("{:?}", statement.role()).to_lowercase())
        .with("nodes", array(nodes.map(|node| node.index().to_string())))
        .with("edges", array(edges.iter().map(|edge| edge.index().to_string())));
    Some(row)
}

fn edges(statement: &Statement, graph: &Graph) -> Vec<EdgeId> {
    let between = |tail: &str, head: &str| {
        let ends = graph.node(tail).ok().zip(graph.node(head).ok());
        ends.into_iter().flat_map(|(tail, head)| graph.edges_between(tail, head))
    };
    match (statement.form.name, &statement.arguments[..]) {
        ("forbid link", [a, b]) => between(a, b).chain(between(b, a)).collect(),
        ("forbid edge", [a, b]) => between(a, b).collect(),
        ("forbid edge" | "require edge", [number]) => {
            numbered_edge(graph, number).into_iter().collect()
        }
        _ => Vec::new(),
    }
}
