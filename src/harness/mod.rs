//! Tests a constraint from its definition alone.
//!
//! You give a small graph, the constraint, and its *definition*: a predicate that says whether a
//! full [`Assignment`] is a solution. The harness lists every assignment, and holds the constraint
//! to each [`Law`] under seeded random narrowings and histories. Every built-in constraint is
//! tested this way.
//!
//! ```
//! use unprune::harness::{Assignment, Harness};
//! use unprune::{Comparison, Constraint, Graph};
//!
//! Harness::new(Graph::new()).check(|store| {
//!     let (x, y) = (store.int_var(0..=4)?, store.int_var(0..=4)?);
//!     let constraint = Constraint::linear([(2, x), (-1, y)], Comparison::Less, 1);
//!     Ok((constraint, move |it: &Assignment| 2 * it.int(x) - it.int(y) < 1))
//! })?;
//! # Ok::<(), unprune::harness::Failure>(())
//! ```

mod histories;
mod laws;
mod space;

use std::fmt;

use fastrand::Rng;
use laws::Trial;
pub use space::Assignment;
use space::Space;

use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::Constraint;
use crate::store::Store;

/// What every constraint has to obey, in the order of testing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Law {
    /// Pruning removes no solution.
    Sound,
    /// Once everything is decided, what is not a solution is a conflict.
    Checking,
    /// Given more facts, it concludes no less.
    Monotone,
    /// After any posts, retractions, graph edits, batches, undos and redos, the domains are those
    /// of a new store given the live constraints.
    HistoryFree,
}

impl fmt::Display for Law {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Sound => "sound",
            Self::Checking => "checking",
            Self::Monotone => "monotone",
            Self::HistoryFree => "history-free",
        })
    }
}

/// Why a constraint did not pass.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The constraint breaks a law.
    #[error("the constraint is not {law}\n{example}")]
    Broken {
        /// The first law that it was found to break.
        law: Law,
        /// A counter-example, in lines for a person.
        example: String,
    },
    /// The graph and the variables have too many assignments to list.
    #[error("there are more than {0} assignments; use a smaller graph or smaller domains")]
    TooLarge(usize),
    /// The store refused a call, or the definition read a variable that it was not given.
    #[error(transparent)]
    Refused(#[from] Error),
}

/// The same as `Display`, so that a failing test shows the counter-example in lines.
impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Tests constraints on one small graph. See the [module](self).
#[derive(Clone, Debug)]
#[must_use = "a harness does nothing until it checks a constraint"]
pub struct Harness {
    graph: Graph,
    seed: u64,
    rounds: usize,
}

impl Harness {
    /// A harness for `graph`, of about four nodes and six edges at most. For a constraint that
    /// ignores the graph, give the empty one.
    pub fn new(graph: Graph) -> Self {
        Self { graph, seed: 0, rounds: 50 }
    }

    /// Sets the seed of every random choice. The default is 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many narrowings and histories are tried for each law. The default is 50.
    pub fn rounds(self, rounds: usize) -> Self {
        Self { rounds, ..self }
    }

    /// Tests one constraint. `setup` declares its variables, and gives it with its definition.
    ///
    /// An assignment covers the graph and the variables of [`int_var`](Store::int_var),
    /// [`bool_var`](Store::bool_var) and [`set_var`](Store::set_var). Other variables follow from
    /// those, so the definition works their values out itself. Constraints that `setup` posts stay
    /// throughout, and the definition has to include them.
    ///
    /// The histories add nodes and edges and change weights and the graph's attributes, so the
    /// constraint has to allow for that. They add two-way edges only if the graph has one.
    pub fn check<D: Fn(&Assignment) -> bool>(
        &self,
        setup: impl FnOnce(&mut Store) -> Result<(Constraint, D), Error>,
    ) -> Result<(), Failure> {
        let (mut base, mut rng) = (Store::new(self.graph.clone()), Rng::with_seed(self.seed));
        let (constraint, definition) = setup(&mut base)?;
        let mut posted = base.clone();
        posted.post(constraint.clone())?;
        let trial = Trial::new(&posted, &definition)?;
        trial.check_sound(self.rounds, &mut rng)?;
        trial.check_checking(self.rounds, &mut rng)?;
        trial.check_monotone(self.rounds, &mut rng)?;
        (0..self.rounds).try_for_each(|_| histories::check(&base, &constraint, &mut rng))
    }
}
