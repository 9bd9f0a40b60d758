//! One question, as both engines and all threads see it.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashSet;

use super::branching;
use super::candidate::Candidate;
use super::check::Subgraph;
use super::control::Control;
use super::model::Model;
use super::prices::{Aim, Prices};
use super::turns::Effort;
use super::{Objective, Solution, sorted};
use crate::error::Error;
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{Domains, Draft, Fact, IntVar, Presence, Stats, Variable, Version};

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    First,
    Cheapest(Aim),
    Least(IntVar),
    /// One solution for each graph, up to a limit.
    Count(u64),
    All,
}

impl Goal {
    /// Whether bounds and the cutoff are prices of the graph.
    pub(super) fn bounds_weight(self) -> bool {
        !matches!(self, Self::Least(_))
    }

    pub(super) fn optimises(self) -> bool {
        matches!(self, Self::Cheapest(_) | Self::Least(_))
    }

    pub(super) fn enumerates(self) -> bool {
        matches!(self, Self::Count(_) | Self::All)
    }
}

type Plugin<'a, T> = Box<dyn Fn(&Domains) -> T + Send + Sync + 'a>;

/// The parts that a user has plugged in or taken out.
#[derive(Default)]
pub(super) struct Strategy<'a> {
    pub(super) rule: Option<Plugin<'a, Option<Fact>>>,
    pub(super) bounds: Vec<Plugin<'a, Objective>>,
    pub(super) without_solvers: bool,
    /// The work of the first turn, if a test has set it.
    pub(super) first_turn: Option<u64>,
}

impl Strategy<'_> {
    pub(super) fn is_default(&self) -> bool {
        self.rule.is_none() && self.bounds.is_empty() && !self.without_solvers
    }
}

/// A candidate, with the store's answer.
pub(super) struct Offer {
    pub(super) candidate: Candidate,
    pub(super) is_accepted: bool,
    /// The node with that graph, unless there is nothing more to do with it. Variables may be open.
    pub(super) imposed: Option<Version>,
}

/// What tells a solution from the others: its graph, and its values if all solutions are listed.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Identity {
    pub(super) nodes: Vec<NodeId>,
    pub(super) edges: Vec<EdgeId>,
    values: Vec<Vec<i64>>,
}

#[derive(Default)]
struct Listing {
    /// The solutions that are not to be given again.
    barred: FxHashSet<Identity>,
    /// The one that has just been listed.
    latest: Option<Solution>,
}

/// All that is the same throughout one search.
pub(super) struct Job<'a> {
    pub(super) goal: Goal,
    pub(super) model: Arc<Model>,
    pub(super) prices: Prices,
    pub(super) strategy: Strategy<'a>,
    pub(super) control: Control<'a>,
    pub(super) effort: Effort,
    listing: Mutex<Listing>,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        goal: Goal,
        model: Arc<Model>,
        prices: Prices,
        strategy: Strategy<'a>,
        control: Control<'a>,
    ) -> Self {
        let (effort, listing) = Default::default();
        Self { goal, model, prices, strategy, control, effort, listing }
    }

    /// Whether a routing solver has to stop when the turn ends. One that sees the whole problem
    /// is better left to finish.
    pub(super) fn pauses_solvers(&self) -> bool {
        !(self.model.is_routing() && self.prices.are_exact() && self.goal.bounds_weight())
    }

    /// The number of nodes and edges.
    pub(super) fn graph_size(&self) -> u64 {
        (self.prices.graph.node_count() + self.prices.graph.edge_count()) as u64
    }

    /// About what a step of the tree search takes, beside its propagation and its solver.
    pub(super) fn work_per_step(&self) -> u64 {
        200 + self.graph_size() + 4 * self.model.variables.len() as u64
    }

    /// Takes a solution, in which everything is decided.
    pub(super) fn record(&self, domains: &Domains) -> Result<(), Error> {
        if !self.is_new(domains)? {
            return Ok(());
        }
        let solution = || {
            let Candidate { nodes, edges } = Candidate::least(domains, []);
            self.solution(domains, &Subgraph::new(domains.graph(), &nodes, &edges))
        };
        match self.goal {
            Goal::First | Goal::Cheapest(_) => self.improve(domains, solution()),
            Goal::Least(int) => self.control.improve(domains.int(int)?.min().into(), solution()),
            Goal::Count(limit) => self.control.tally(limit, solution),
            Goal::All => {
                let solution = solution();
                self.control.tally(u64::MAX, || solution.clone());
                self.listing().latest = Some(solution);
            }
        }
        Ok(())
    }

    pub(super) fn take_listed(&self) -> Option<Solution> {
        self.listing().latest.take()
    }

    /// Has no solution with this graph be taken again.
    pub(super) fn bar(&self, solution: &Solution) {
        let (nodes, edges) = (sorted(solution.nodes().to_vec()), sorted(solution.edges().to_vec()));
        self.listing().barred.insert(Identity { nodes, edges, values: Vec::new() });
    }

    /// The graphs that have been [barred](Self::bar).
    pub(super) fn excluded(&self) -> Vec<Identity> {
        self.listing().barred.iter().filter(|_| !self.goal.enumerates()).cloned().collect()
    }

    fn listing(&self) -> MutexGuard<'_, Listing> {
        // No user code runs under the lock.
        self.listing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a solution is not barred. While two engines list solutions, it is from now on.
    fn is_new(&self, domains: &Domains) -> Result<bool, Error> {
        let remembers = self.goal.enumerates() && self.effort.is_shared();
        if !remembers && self.listing().barred.is_empty() {
            return Ok(true);
        }
        let value = |&variable: &Variable| match variable {
            Variable::Int(int) => Ok(vec![domains.int(int)?.min()]),
            Variable::Set(set) => Ok(domains.set(set)?.must().map(i64::from).collect()),
        };
        let variables = self.model.variables.iter().filter(|_| matches!(self.goal, Goal::All));
        let identity = Identity {
            nodes: domains.nodes(Presence::In).collect(),
            edges: domains.edges(Presence::In).collect(),
            values: variables.map(value).collect::<Result<_, Error>>()?,
        };
        let barred = &mut self.listing().barred;
        Ok(if remembers { barred.insert(identity) } else { !barred.contains(&identity) })
    }

    fn is_barred(&self, Candidate { nodes, edges }: &Candidate) -> bool {
        let identity =
            || Identity { nodes: nodes.clone(), edges: edges.clone(), values: Vec::new() };
        let barred = &self.listing().barred;
        !self.goal.enumerates() && !barred.is_empty() && barred.contains(&identity())
    }

    fn solution(&self, domains: &Domains, subgraph: &Subgraph) -> Solution {
        let (nodes, edges) = self.model.arranged(subgraph);
        Solution::within(domains, nodes, edges)
    }

    /// Takes a solution when one is all that is wanted.
    fn improve(&self, domains: &Domains, solution: Solution) {
        let price = self.prices.aim.total(domains.graph(), solution.nodes(), solution.edges());
        self.control.improve(price, solution);
        if matches!(self.goal, Goal::First) {
            self.control.stop();
        }
    }

    /// What the solvers' weights leave out of the price of a solution within `domains`.
    pub(super) fn offset(&self, domains: &Domains) -> Objective {
        self.prices.offset(domains, self.model.route())
    }

    /// `version` with `facts` added and propagated, unless that fails.
    pub(super) fn narrow(
        &self,
        version: Version,
        facts: impl IntoIterator<Item = Fact>,
    ) -> Result<Option<Version>, Error> {
        self.settle(Draft::new(version), facts)
    }

    /// The same for a draft.
    pub(super) fn settle(
        &self,
        draft: Draft,
        facts: impl IntoIterator<Item = Fact>,
    ) -> Result<Option<Version>, Error> {
        let mut draft = draft.until(self.control.deadline());
        facts.into_iter().try_for_each(|fact| draft.decide(fact))?;
        let (version, stats) = draft.settle()?;
        self.effort.spend(work_of(&stats));
        Ok(version.is_consistent().then_some(version))
    }

    /// Puts a candidate to the store. A solver may run on for long, so unless every solution is
    /// wanted, one that is within easy reach is taken at once.
    pub(super) fn judge(&self, version: &Version, candidate: Candidate) -> Result<Offer, Error> {
        let domains = version.domains();
        let subgraph = candidate.subgraph(domains.graph());
        self.effort.spend(20 * (candidate.edges.len() + self.model.items.len()) as u64);
        let is_solution = match candidate.fits(domains) && !self.is_barred(&candidate) {
            true => self.model.check(version, &subgraph, |_| false, self.control.deadline())?,
            false => Some(false),
        };
        let is_urgent = matches!(self.goal, Goal::Cheapest(_) | Goal::First);
        if is_solution == Some(true) && is_urgent {
            self.improve(domains, self.solution(domains, &subgraph));
            return Ok(Offer { candidate, is_accepted: true, imposed: None });
        }
        // Starting the propagators afresh is far cheaper than telling them of every edge left out.
        let imposed = match is_solution {
            Some(false) => None,
            _ => self.settle(Draft::narrowed(version, subgraph.bounds()), [])?,
        };
        let mut dive = imposed.clone().filter(|_| is_urgent);
        while let Some(version) = dive.take() {
            let is_paused = self.effort.spend(4 * self.model.variables.len() as u64).is_paused();
            match branching::any_variable(version.domains(), &self.model.variables) {
                None => self.record(version.domains())?,
                Some(_) if self.strategy.rule.is_some() || is_paused || self.control.is_over() => {}
                Some(fact) => dive = self.narrow(version, [fact])?,
            }
        }
        Ok(Offer { candidate, is_accepted: imposed.is_some(), imposed })
    }

    /// A value of the objective that no solution within `domains` is below.
    pub(super) fn bound(&self, domains: &Domains) -> Result<Objective, Error> {
        let built_in = match self.goal {
            Goal::First | Goal::Cheapest(_) => {
                let weight = self.model.least_weight(domains, &self.prices.graph);
                self.prices.price(weight, self.offset(domains))
            }
            Goal::Least(int) => domains.int(int)?.min().into(),
            Goal::Count(_) | Goal::All => 0,
        };
        let users = self.strategy.bounds.iter().filter(|_| self.goal.optimises());
        Ok(users.map(|bound| self.prices.aim.signed(bound(domains))).fold(built_in, Objective::max))
    }

    /// The user's choice. Counting needs the graph decided before any variable.
    pub(super) fn ask_rule(&self, domains: &Domains) -> Result<Option<Fact>, Error> {
        let fact = self.strategy.rule.as_ref().and_then(|rule| rule(domains));
        let fact = fact.map(|fact| branching::check_open(domains, fact)).transpose()?;
        let is_early = matches!(self.goal, Goal::Count(_)) && !domains.is_graph_determined();
        Ok(fact.filter(|fact| !is_early || fact.item().is_some()))
    }

    /// Once there is a value to beat, halving the objective avoids improving it by one at a time.
    pub(super) fn choose_variable(&self, domains: &Domains) -> Option<Fact> {
        let any = || branching::any_variable(domains, &self.model.variables);
        let Goal::Least(int) = self.goal else { return any() };
        let objective = || branching::lower_half(domains, int);
        if self.control.cutoff() == Objective::MAX {
            any().or_else(objective)
        } else {
            objective().or_else(any)
        }
    }
}

/// A propagation in the units of [`Effort`].
fn work_of(stats: &Stats) -> u64 {
    100 + 50 * stats.facts_told + 100 * stats.propagator_runs + 4 * stats.nodes_visited
}
