//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983), for a shape with side constraints.
//!
//! A routing solver's candidate has the shape, but may be far from meeting a side constraint: a
//! route has to be twice as long, say. The other engines are slow to get from there to a solution
//! on a large graph. This one changes the candidate by small [`moves`] that keep its shape. It
//! pays for each of the linear [`rows`] that is violated, at a rate that rises until it is met:
//! the row's *multiplier*.
//!
//! It proves nothing, and the store judges all that it finds.

mod moves;
mod rows;
mod start;
mod state;
#[cfg(test)]
mod tests;

use fastrand::Rng;

use self::moves::{Move, Mover};
use self::rows::Rows;
use self::state::State;
use super::Objective;
use super::candidate::Candidate;
use super::job::{Goal, Job};
use super::shape::Shape;
use super::turns::first_turn;
use crate::distances::Dijkstra;
use crate::error::Error;
use crate::graph::EdgeId;
use crate::kernel::Version;

/// A candidate that violates more rows is a puzzle's, and is left to conflict learning.
const MOST_VIOLATED: usize = 32;

/// It gets half as much work as the other engines while there is no solution, or it finds better
/// ones; and otherwise one part in so many.
const IDLE_SHARE: u64 = 12;

/// It starts with so much credit for each node and edge, as the next step of another engine may well
/// be several passes over the graph.
const ADVANCE_PER_ITEM: u64 = 48;

/// The work between two offers to the store, beside what follows the size of the subgraph.
const WORK_PER_STEP: u64 = 1 << 16;

/// How many moves are tried between two changes of the multipliers.
const MOVES_PER_ADAPTATION: u64 = 32;

/// What a move that gets nowhere is charged on top.
const FAILURE_WORK: u64 = 256;

/// The temperature at the start and at the end of a cooling, in units of the objective.
const TEMPERATURES: [f64; 2] = [2.0, 0.01];

/// The work of the first cooling, for each edge. Each is half as long again as the last.
const COOLING_PER_EDGE: u64 = 1 << 13;

/// Annealing for one query. It works between the steps of the other engines, on credit from them.
pub(super) struct Annealing {
    /// It looks for solutions within this.
    version: Version,
    seed: u64,
    stage: Stage,
    /// The work that it is owed, for the search's effort up to `credited`.
    credit: i64,
    credited: u64,
}

enum Stage {
    /// It looks for a subgraph to start from once it is owed this much.
    Waiting(u64),
    Started(Box<Annealer>),
    /// There is nothing to steer by, or too much.
    Useless,
}

impl Annealing {
    pub(super) fn new(job: &Job, version: Version, seed: u64) -> Self {
        let delay = job.graph_size().max(2 * WORK_PER_STEP).min(first_turn(job));
        let suits = matches!(job.goal, Goal::First | Goal::Cheapest(_))
            && job.model.has_shape()
            && job.pauses_solvers()
            && job.strategy.is_default()
            && delay > 0;
        let stage = if suits { Stage::Waiting(delay) } else { Stage::Useless };
        Self { version, seed, stage, credit: 0, credited: job.effort.spent() }
    }

    /// Whether it is owed a step.
    pub(super) fn is_due(&mut self, job: &Job) -> bool {
        let (share, least) = match &self.stage {
            Stage::Waiting(delay) => (1, *delay),
            Stage::Started(_) if job.control.cutoff() == Objective::MAX => (2, 1),
            Stage::Started(annealer) => (if annealer.is_improving() { 2 } else { IDLE_SHARE }, 1),
            Stage::Useless => return false,
        };
        let before = std::mem::replace(&mut self.credited, job.effort.spent());
        self.credit += ((self.credited - before) / share) as i64;
        self.credit >= least as i64
    }

    pub(super) fn step(&mut self, job: &Job) -> Result<(), Error> {
        let result = match &mut self.stage {
            Stage::Started(annealer) => {
                annealer.step(job, &self.version).map(|work| self.credit -= work as i64)
            }
            _ => self.start(job),
        };
        // Judging is its own work.
        let before = std::mem::replace(&mut self.credited, job.effort.spent());
        self.credit -= (self.credited - before) as i64;
        match result {
            Err(Error::Interrupted) if job.control.is_over() => Ok(()),
            result => result,
        }
    }

    fn start(&mut self, job: &Job) -> Result<(), Error> {
        let (domains, graph) = (self.version.domains(), self.version.domains().graph());
        let rows = Rows::new(job, graph).filter(|rows| rows.len() > 0 || !job.prices.are_exact());
        let Some(rows) = rows else {
            self.stage = Stage::Useless;
            return Ok(());
        };
        let work = self.credit.unsigned_abs();
        let Some(start) = start::find(job, &self.version, work)? else {
            self.stage = Stage::Waiting(work.saturating_mul(4).min(u64::MAX / 2));
            return Ok(());
        };
        let is_undirected = matches!(job.model.shape, Shape::Connected { .. });
        let graph = if is_undirected { graph.undirected() } else { graph };
        let mut state = State::new(graph.clone(), rows, job.model.required(domains));
        state.reset(&start.edges);
        self.stage = match state.rows.violated() {
            ..=MOST_VIOLATED => Stage::Started(Annealer::new(job, state, self.seed).into()),
            _ => Stage::Useless,
        };
        self.credit += (ADVANCE_PER_ITEM * job.graph_size()) as i64;
        job.judge(&self.version, start).map(drop)
    }
}

struct Annealer {
    /// The edges that it began with.
    start: Vec<EdgeId>,
    state: State,
    /// Each with the work that it has had. The one with the least goes next.
    moves: Vec<(Move, u64)>,
    tried: u64,
    rng: Rng,
    search: Dijkstra<u64>,
    work: u64,
    /// The work by its last solution.
    improved: u64,
    /// The work at which the present cooling began, and that at which it ends.
    cooling: [u64; 2],
}

impl Annealer {
    fn new(job: &Job, state: State, seed: u64) -> Self {
        Self {
            moves: Move::all(job, &state).into_iter().map(|kind| (kind, 0)).collect(),
            search: Dijkstra::new(state.graph.node_count()),
            start: state.edges().into(),
            rng: Rng::with_seed(seed),
            cooling: [0, COOLING_PER_EDGE * (32 + state.edges().len() as u64)],
            tried: 0,
            work: 0,
            improved: 0,
            state,
        }
    }

    fn is_improving(&self) -> bool {
        self.work < 2 * self.improved
    }

    /// Tries some moves, and offers the best subgraph that met all rows, if it beats the incumbent.
    /// Gives the work.
    fn step(&mut self, job: &Job, version: &Version) -> Result<u64, Error> {
        if self.work >= self.cooling[1] {
            self.reheat(job, version);
        }
        let (before, size) = (self.work, self.state.edges().len() as u64);
        let length = (WORK_PER_STEP + 64 * size.min(1 << 13)).min(first_turn(job));
        let (mut cutoff, mut best) = (job.control.cutoff() as f64, None);
        while self.work < before + length {
            let has_moved = self.try_a_move(job, version);
            if has_moved && self.state.rows.violated() == 0 && self.state.rows.price() < cutoff {
                self.work += size / 8;
                (cutoff, best) = (self.state.rows.price(), Some(self.state.edges().to_vec()));
            }
            if has_moved && self.state.rise <= -self.temperature() * self.rng.f64().ln() {
                self.state.commit();
            } else {
                self.state.roll_back();
            }
            self.tried += 1;
            if self.tried.is_multiple_of(MOVES_PER_ADAPTATION) {
                self.work += 4 * self.state.rows.len() as u64;
                self.state.rows.adapt();
            }
        }
        if let Some(edges) = best {
            let nodes = self.state.required_nodes.iter().copied();
            if job.judge(version, Candidate::new(&self.state.graph, edges, nodes))?.is_accepted {
                self.improved = self.work;
            }
        }
        Ok(self.work - before)
    }

    fn try_a_move(&mut self, job: &Job, version: &Version) -> bool {
        let Self { state, rng, search, moves, .. } = self;
        let Some((kind, work)) = moves.iter_mut().min_by_key(|(_, work)| *work) else {
            return false;
        };
        let mut mover = Mover::new(job, version, state, rng, search);
        let has_moved = mover.make(*kind).is_some();
        // A kind that seldom gets anywhere, as most do on a spanning tree, leaves time to the others.
        *work += mover.work() + if has_moved { 0 } else { FAILURE_WORK };
        self.work += mover.work();
        has_moved
    }

    fn temperature(&self) -> f64 {
        let ([began, ends], [hot, cold]) = (self.cooling, TEMPERATURES);
        hot * (cold / hot).powf((self.work - began) as f64 / (ends - began) as f64)
    }

    /// Begins a cooling, mostly from the incumbent. With none, it mostly goes on from where it is.
    fn reheat(&mut self, job: &Job, version: &Version) {
        let length = self.cooling[1] - self.cooling[0];
        self.cooling = [self.work, self.work.saturating_add(length + length / 2)];
        let is_anywhere = matches!(job.model.shape, Shape::AnyCycle);
        if is_anywhere && self.state.required_nodes.is_empty() && self.rng.bool() {
            let Self { state, rng, search, .. } = self;
            match Mover::new(job, version, state, rng, search).make(Move::Jump) {
                Some(()) => state.commit(),
                None => state.roll_back(),
            }
        } else if self.rng.u8(..4) == 0 {
            self.state.reset(&self.start);
        } else if let Some(incumbent) = job.control.incumbent_edges() {
            self.state.reset(&incumbent);
        }
    }
}
