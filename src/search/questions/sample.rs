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
use crate::search::{Outcome, Search, Verdict};

/// How many random edges are tried with random weights, and then with the true ones.
const ATTEMPTS: usize = 6;

/// The search nodes that each of those gets in the first round.
const FIRST_PATIENCE: u64 = 256;

impl Search<'_> {
    /// Finds a random solution. The same seed gives the same one, and different seeds give widely
    /// different ones, in their variables too. They are not all equally likely.
    ///
    /// It chooses its own way, whatever [`branching`](Self::branching) and
    /// [`without_solvers`](Self::without_solvers) say. The verdict is never
    /// [`Optimal`](Verdict::Optimal).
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
        let mut outcome = Outcome::of(&run.job.control, 0, false);
        match draw(&mut run, &mut rng, &mut outcome) {
            Err(Error::Interrupted) if run.job.control.is_over() => {}
            result => result?,
        }
        on_solution.into_iter().zip(outcome.solution()).for_each(|(mut hook, it)| hook(it));
        Ok(outcome.into_sample(run.job.control.nodes()))
    }
}

/// Asks for any solution, which shows whether there is one, and then for a random one. Either may
/// be by far the easier to find, so they take turns.
fn draw(run: &mut Run, rng: &mut Rng, outcome: &mut Outcome) -> Result<(), Error> {
    let mut patience = FIRST_PATIENCE;
    while outcome.verdict() == Verdict::Unknown && !run.job.control.has_met_a_limit() {
        let seed = Some(rng.u64(..));
        *outcome =
            run.ask(&[], Query { patience: patience.saturating_mul(8), seed, ..Query::default() })?;
        if outcome.verdict() != Verdict::Infeasible && !run.leaves_all_to_learning() {
            let varied = vary(run, rng, patience)?;
            varied.into_iter().for_each(|varied| *outcome = varied);
        }
        patience = patience.saturating_mul(4);
    }
    Ok(())
}

/// Random weights hide a budget from the solvers for trees, so the later attempts do without them.
fn vary(run: &mut Run, rng: &mut Rng, patience: u64) -> Result<Option<Outcome>, Error> {
    let first = Some(if run.job.model.route().is_some() { Engine::Tree } else { Engine::Flat });
    run.settle_root(None)?;
    if run.job.control.has_met_a_limit() || !run.root.is_consistent() {
        return Ok(None);
    }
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
            let outcome = run.ask(passed.as_slice(), query)?;
            if outcome.verdict() == Verdict::Feasible {
                return Ok(Some(outcome));
            }
        }
    }
    Ok(None)
}
