//! Random histories, each step of which is held to a recomputation.

use fastrand::Rng;

use super::space::describe;
use super::{Failure, Law, Space};
use crate::constraints::stating;
use crate::error::Error;
use crate::graph::{Column, Item};
use crate::kernel::{Constraint, Handle};
use crate::oracle;
use crate::store::{Batch, Store};

const STEPS: usize = 24;

struct History<'a> {
    /// The store as it was set up. Its constraints are never retracted.
    base: &'a Store,
    subject: &'a Constraint,
    /// Every handle that the subject has had.
    postings: Vec<Handle>,
    store: Store,
    rng: &'a mut Rng,
}

pub(super) fn check(base: &Store, subject: &Constraint, rng: &mut Rng) -> Result<(), Failure> {
    let mut store = base.clone();
    // Forgetting the setup's steps keeps undo from taking the variables away.
    store.set_history_limit(0);
    store.set_history_limit(STEPS);
    let mut history = History { base, subject, postings: Vec::new(), store, rng };
    let mut lines = Vec::new();
    for _ in 0..STEPS {
        lines.push(history.step()?);
        if let Err(disagreement) = oracle::check(&history.store) {
            let example = format!("after these steps:\n  {}\n{disagreement}", lines.join("\n  "));
            return Err(Failure::Broken { law: Law::HistoryFree, example });
        }
    }
    Ok(())
}

impl History<'_> {
    /// Takes one step and gives it in words.
    fn step(&mut self) -> Result<String, Error> {
        let size = match self.rng.u8(..12) {
            0 if self.store.undo().is_ok() => return Ok("undo".into()),
            1 if self.store.redo().is_ok() => return Ok("redo".into()),
            2 | 3 => 3,
            _ => 1,
        };
        let mut batch = self.store.begin();
        let changes = (0..size).map(|_| self.change(&mut batch)).collect::<Result<Vec<_>, _>>()?;
        self.store.commit(batch).map(|()| changes.join("; "))
    }

    fn change(&mut self, batch: &mut Batch) -> Result<String, Error> {
        let is_live = |&handle: &Handle| batch.version().constraint(handle).is_ok();
        if !self.postings.iter().any(is_live) && self.rng.bool() {
            self.postings.push(batch.post(self.subject.clone())?);
            return Ok("post the constraint".into());
        }
        // A conflict hides every other fault, so most are soon healed.
        let retractions = if self.store.is_consistent() { 3 } else { 7 };
        let made = match self.rng.u8(..10) {
            roll if roll < retractions => self.retract(batch)?,
            9 => Some(self.edit(batch)?),
            _ => self.narrow(batch)?,
        };
        made.map_or_else(|| self.edit(batch), Ok)
    }

    fn retract(&mut self, batch: &mut Batch) -> Result<Option<String>, Error> {
        let live = batch.version().constraints();
        let live: Vec<_> = live.filter(|&(it, _)| self.base.constraint(it).is_err()).collect();
        let Some((handle, constraint)) = self.rng.choice(live) else { return self.narrow(batch) };
        let text = if self.postings.contains(&handle) {
            "the constraint".into()
        } else {
            constraint.describe(batch.graph())
        };
        batch.retract(handle).map(|()| Some(format!("retract {text}")))
    }

    fn narrow(&mut self, batch: &mut Batch) -> Result<Option<String>, Error> {
        let Some(fact) = Space::new(batch.version())?.random_fact(self.rng) else {
            return Ok(None);
        };
        let text = describe(batch.graph(), &[fact]);
        batch.post(stating(&text, vec![fact])).map(|_| Some(format!("post {text}")))
    }

    fn edit(&mut self, batch: &mut Batch) -> Result<String, Error> {
        let (graph, rng) = (batch.graph().clone(), &mut *self.rng);
        let heaviest = graph.edges().map(|edge| edge.weight).max().unwrap_or(0);
        let weight = rng.u64(..=heaviest.saturating_add(1));
        let ends = rng.choice(graph.nodes()).zip(rng.choice(graph.nodes()));
        let attributes = graph.columns().filter(|column| matches!(column, Column::Attribute(_)));
        let items = graph.nodes().map(Item::Node).chain(graph.edge_ids().map(Item::Edge));
        if let Some(column) = rng.choice(Vec::from_iter(attributes))
            && let Some(item) = rng.choice(Vec::from_iter(items)).filter(|_| rng.bool())
        {
            let (name, value) = (graph.column_name(column), rng.i64(-4..=4));
            batch.set_value(&name, item, value)?;
            return Ok(match item {
                Item::Node(node) => format!("give node {} {name} {value}", graph.name(node)),
                Item::Edge(edge) => format!("give edge @{} {name} {value}", edge.index() + 1),
            });
        }
        match (rng.u8(..4), ends, rng.choice(graph.edge_ids())) {
            (0, _, Some(edge)) => {
                batch.set_weight(edge, weight)?;
                Ok(format!("give edge @{} weight {weight}", edge.index() + 1))
            }
            (1 | 2, Some((tail, head)), _) => {
                // A constraint that is tested on one-way edges need not know of any others.
                let is_two_way = self.base.graph().has_two_way_edges() && rng.bool();
                let add = if is_two_way { Batch::add_link } else { Batch::add_edge };
                add(batch, tail, head, weight)?;
                let (tail, head) = (graph.name(tail), graph.name(head));
                let what = if is_two_way { "a two-way edge" } else { "an edge" };
                Ok(format!("add {what} from {tail} to {head} of weight {weight}"))
            }
            _ => {
                let mut name = format!("new{}", graph.node_count());
                while graph.node(&name).is_ok() {
                    name.push('\'');
                }
                batch.add_node(&name).map(|_| format!("add node {name}"))
            }
        }
    }
}
