//! A random solution.
//!
//! The flat search makes its decisions in a random order, with random values. A routing solver
//! makes none that could be shuffled, so it gets random weights and one random edge to pass.

use fastrand::Rng;

use crate::error::Error;
use crate::kernel::{Fact, Presence};
use crate::routing::Router;
use crate::search::job::{Goal, Strategy};
use crate::search::prices::Prices;
use crate::search::run::{Query, Run};
use crate::search::turns::Engine;
use crate::search::{Outcome, Search, Solution};

/// How many random edges are tried with random weights, and then with the true ones.
const ATTEMPTS: usize = 6;

/// The search nodes that an attempt gets, beside as many as the first solution took.
const PATIENCE: u64 = 256;

impl Search<'_> {
    /// Finds a random solution. The same seed gives the same one, and different seeds give widely
    /// different ones, in their variables too. They are not all equally likely.
    ///
    /// It chooses its own way, whatever [`branching`](Self::branching) and
    /// [`without_solvers`](Self::without_solvers) say. The verdict is never
    /// [`Optimal`](crate::Verdict::Optimal).
    ///
    /// ```
    /// use unprune::{Graph, Store};
    ///
    /// let mut store = Store::new(Graph::new());
    /// let die = store.int_var(1..=6)?;
    /// let throw = |seed| store.search().sample(seed).unwrap().solution().unwrap().int(die);
    /// assert_eq!(throw(1), throw(1));
    /// assert!((2..20).any(|seed| throw(seed) != throw(1)));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn sample(mut self, seed: u64) -> Result<Outcome, Error> {
        self.strategy = Strategy { first_turn: self.strategy.first_turn, ..Strategy::default() };
        let (on_solution, mut rng) = (self.hooks.on_solution.take(), Rng::with_seed(seed));
        let mut run = self.start(Goal::First)?;
        run.job.control.report_only(0);
        let first = run.ask(&[], Query { seed: Some(rng.u64(..)), ..Query::default() })?;
        let mut solution = first.solution().cloned();
        if solution.is_some() && !run.leaves_all_to_learning() {
            match vary(&mut run, &mut rng) {
                Err(Error::Interrupted) if run.job.control.is_over() => {}
                varied => solution = varied?.or(solution),
            }
        }
        on_solution.into_iter().zip(&solution).for_each(|(mut hook, solution)| hook(solution));
        Ok(first.with_solution(solution, run.job.control.nodes()))
    }
}

/// Looks for a random solution of a store that is known to have one. Random weights hide a budget
/// from the solvers for trees, so the later attempts do without them.
fn vary(run: &mut Run, rng: &mut Rng) -> Result<Option<Solution>, Error> {
    let is_route = run.job.model.route().is_some();
    let first = Some(if is_route { run.winner() } else { Engine::Flat });
    let patience = PATIENCE + run.job.control.nodes();
    run.settle_root(None)?;
    let open = Vec::from_iter(run.root.domains().edges(Presence::Open));
    for prices in [Prices::random(run.root.domains().graph(), rng), run.job.prices.clone()] {
        (run.job.prices, run.tree.router) = (prices, Router::default());
        for _ in 0..ATTEMPTS {
            if run.job.control.has_met_a_limit() {
                return Ok(None);
            }
            // Now and then there is none, or the graphs with no open edge would never be drawn.
            let passed = open.get(rng.usize(..=open.len())).map(|&edge| Fact::EdgeIn(edge));
            let query = Query { patience, first, seed: Some(rng.u64(..)), ..Query::default() };
            if let Some(solution) = run.ask(passed.as_slice(), query)?.into_solution() {
                return Ok(Some(solution));
            }
        }
    }
    Ok(None)
}
