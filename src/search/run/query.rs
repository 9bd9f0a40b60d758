//! Several searches in one run. They share its limits, and each starts with what the others learned.

use super::Run;
use crate::error::Error;
use crate::kernel::{Draft, Fact, Version};
use crate::search::annealing::Annealing;
use crate::search::tree::Node;
use crate::search::turns::Engine;
use crate::search::{Objective, Outcome, Solution, Verdict};

/// How one search of a run is to go.
#[derive(Clone, Copy)]
pub(in crate::search) struct Query {
    /// A solution that is no dearer than this is taken for the best.
    pub(in crate::search) bound: Objective,
    /// Only solutions below this are wanted. The verdict may be "infeasible" if there are others.
    pub(in crate::search) below: Objective,
    /// How many search nodes it may take.
    pub(in crate::search) patience: u64,
    /// The engine with the first turn, in place of the usual one.
    pub(in crate::search) first: Option<Engine>,
    /// Makes the decisions of the flat search random.
    pub(in crate::search) seed: Option<u64>,
}

impl Default for Query {
    fn default() -> Self {
        let (bound, below) = (Objective::MIN, Objective::MAX);
        Self { bound, below, patience: u64::MAX, first: None, seed: None }
    }
}

impl Run<'_> {
    /// The first or the best solution in which `facts` hold too.
    pub(in crate::search) fn ask(
        &mut self,
        facts: &[Fact],
        query: Query,
    ) -> Result<Outcome, Error> {
        let mut draft = Draft::new(self.root.clone());
        facts.iter().try_for_each(|&fact| draft.decide(fact))?;
        self.ask_within(draft.postponed(), facts, query)
    }

    /// The same, where `version` is the root with those facts.
    pub(in crate::search) fn ask_within(
        &mut self,
        version: Version,
        facts: &[Fact],
        query: Query,
    ) -> Result<Outcome, Error> {
        self.annealing = Annealing::new(&self.job, version.clone(), query.seed.unwrap_or(0));
        let Self { job, tree, .. } = self;
        job.control.resume(query.below, query.patience);
        let root = version.is_consistent().then(|| Node::root(version, job)).transpose()?;
        (tree.stack, tree.abandoned) = (Vec::from_iter(root), None);
        (self.facts, self.seed) = (facts.into(), query.seed);
        self.raise_bound(query.bound);
        self.turns.restart(&self.job);
        query.first.into_iter().for_each(|engine| self.turns.begin_with(engine));
        self.brief_flat();
        let outcome = self.outcome()?;
        let is_answered = match outcome.verdict() {
            Verdict::Feasible => !self.job.goal.optimises(),
            Verdict::Unknown => outcome.bound() >= Some(query.below),
            Verdict::Optimal | Verdict::Infeasible => true,
        };
        if !is_answered && self.job.control.has_patience() {
            // A solver may have filled its memory, and would again.
            self.job.control.give_up();
        }
        Ok(outcome)
    }

    /// Tells the flat search of the present query, if it has begun.
    pub(super) fn brief_flat(&mut self) {
        let Some(flat) = &mut self.flat else { return };
        self.seed.into_iter().for_each(|seed| flat.shuffle(seed));
        if !flat.assume(&self.facts, &self.job) {
            self.give_up_flat();
        }
    }

    /// The engine that did more to answer the last query.
    pub(in crate::search) fn winner(&self) -> Engine {
        match &self.flat {
            None => Engine::Tree,
            Some(_) if !self.job.goal.optimises() => self.turns.present,
            Some(flat) if flat.lower_bound() < self.tree.lower_bound() => Engine::Tree,
            Some(_) => Engine::Flat,
        }
    }

    /// Runs all propagators on the root, with a fact that holds in every solution.
    pub(in crate::search) fn settle_root(&mut self, fact: Option<Fact>) -> Result<(), Error> {
        let mut draft = Draft::new(self.root.clone()).until(self.job.control.deadline());
        fact.into_iter().try_for_each(|fact| draft.decide(fact))?;
        (self.root, _) = draft.settle()?;
        Ok(())
    }

    /// No later query gives the graph of `solution` again.
    pub(in crate::search) fn exclude(&mut self, solution: &Solution) {
        self.job.bar(solution);
        self.flat.iter_mut().for_each(|flat| flat.exclude(solution.nodes(), solution.edges()));
    }

    /// Has the flat search try these facts first, if it has begun.
    pub(in crate::search) fn prefer(&mut self, facts: impl IntoIterator<Item = Fact>) {
        if let Some(flat) = &mut self.flat {
            flat.prefer(facts);
        }
    }
}
