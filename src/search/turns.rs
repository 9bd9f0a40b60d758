//! Which engines run, and how they share the time.
//!
//! | the store | engines |
//! |---|---|
//! | is searched with a user's rule or bound, or without solvers | the tree search |
//! | has no shape for a routing solver, and its constraints say all | the flat search |
//! | anything else | both, in turns |
//!
//! The tree search has the first turn if there is a shape, and a routing solver that sees the whole
//! problem runs to its end. So such a store is never encoded. Each round is twice as long as the
//! last, and the engine with the better bound gets most of it. Work is counted and never timed, so
//! a search goes the same way every time.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::job::Job;
use super::shape::Shape;

/// The work of a first turn, beside what follows the size of the graph.
const FIRST_TURN: u64 = 1 << 20;

/// About what it takes to encode one node or edge, and to propagate it a few times.
const WORK_PER_ITEM: u64 = 400;

/// The engine that is ahead works this many times as much as the other.
const LEAD: u64 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Engine {
    Tree,
    Flat,
}

/// The work done so far, and where the present turn ends. A unit is about one look at a clause or
/// an edge.
#[derive(Default)]
pub(super) struct Effort {
    spent: AtomicU64,
    turn_end: AtomicU64,
}

impl Effort {
    pub(super) fn spend(&self, work: u64) -> &Self {
        self.spent.fetch_add(work, Relaxed);
        self
    }

    pub(super) fn spent(&self) -> u64 {
        self.spent.load(Relaxed)
    }

    /// What is left of the turn.
    pub(super) fn left(&self) -> u64 {
        self.turn_end.load(Relaxed).saturating_sub(self.spent())
    }

    pub(super) fn is_paused(&self) -> bool {
        self.left() == 0
    }

    /// Whether the engines take turns.
    pub(super) fn is_shared(&self) -> bool {
        self.turn_end.load(Relaxed) != u64::MAX
    }

    pub(super) fn never_pause(&self) {
        self.turn_end.store(u64::MAX, Relaxed);
    }

    pub(super) fn begin_turn(&self, work: u64) {
        self.turn_end.store(self.spent() + work.min(u64::MAX / 2), Relaxed);
    }
}

pub(super) struct Turns {
    /// The engine that works alone, if one does.
    pub(super) only: Option<Engine>,
    /// Whether the store has turned out too large to encode.
    pub(super) is_flat_refused: bool,
    pub(super) present: Engine,
    /// How many turns have ended.
    taken: u32,
}

impl Turns {
    pub(super) fn new(job: &Job) -> Self {
        let model = &job.model;
        let only = match () {
            _ if !job.strategy.is_default() => Some(Engine::Tree),
            _ if job.strategy.first_turn == Some(0) => Some(Engine::Flat),
            _ if job.goal.enumerates() && model.is_routing() => Some(Engine::Tree),
            _ => {
                let lists_cycles = job.goal.enumerates() && matches!(model.shape, Shape::AnyCycle);
                ((model.is_shapeless() || lists_cycles) && model.is_complete())
                    .then_some(Engine::Flat)
            }
        };
        let mut turns = Self { only, is_flat_refused: false, present: Engine::Tree, taken: 0 };
        turns.restart(job);
        turns
    }

    /// Begins with the first turn.
    pub(super) fn restart(&mut self, job: &Job) {
        let first = if job.model.is_shapeless() { Engine::Flat } else { Engine::Tree };
        (self.present, self.taken) = (self.only.unwrap_or(first), 0);
        match self.only {
            Some(_) => job.effort.never_pause(),
            None => job.effort.begin_turn(first_turn(job)),
        }
    }

    /// Gives the first turn to `engine`, unless the other works alone.
    pub(super) fn begin_with(&mut self, engine: Engine) {
        self.present = self.only.unwrap_or(engine);
    }

    pub(super) fn leave_to(&mut self, engine: Engine, job: &Job) {
        self.only = Some(engine);
        self.restart(job);
    }

    /// Ends the flat search's working alone.
    pub(super) fn call_in_tree(&mut self, job: &Job) {
        if first_turn(job) > 0 && self.only.take().is_some() {
            self.restart(job);
        }
    }

    /// Whose turn it is.
    pub(super) fn next(&mut self, job: &Job, is_tree_ahead: bool) -> Engine {
        if job.effort.is_paused() {
            self.present = if self.present == Engine::Tree { Engine::Flat } else { Engine::Tree };
            self.taken += 1;
            let round = first_turn(job).saturating_mul(1 << (self.taken / 2).min(40));
            let is_ahead = is_tree_ahead == (self.present == Engine::Tree);
            job.effort.begin_turn(if is_ahead { round } else { round / LEAD });
        }
        self.present
    }
}

pub(super) fn first_turn(job: &Job) -> u64 {
    job.strategy.first_turn.unwrap_or(FIRST_TURN + WORK_PER_ITEM * job.graph_size())
}
