//! The depth-first search.

use std::sync::Arc;

use super::branching::{self, Decision, narrow};
use super::candidate::Candidate;
use super::control::Control;
use super::model::{Demands, Model};
use super::prices::{Aim, Prices};
use super::relaxation::{Offer, Relaxation};
use super::{Objective, Solution, as_objective};
use crate::error::Error;
use crate::graph::Item;
use crate::kernel::{Domains, Fact, IntVar, Version};
use crate::routing::Router;

/// With no more open nodes and edges than this, listing solutions by branching alone is cheaper
/// than judging a candidate for each.
const FEW_OPEN_ITEMS: usize = 8;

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

    fn enumerates(self) -> bool {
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
}

impl Strategy<'_> {
    pub(super) fn is_default(&self) -> bool {
        self.rule.is_none() && self.bounds.is_empty() && !self.without_solvers
    }
}

/// All that is the same at every node of one search.
pub(super) struct Job<'a> {
    pub(super) goal: Goal,
    pub(super) model: Arc<Model>,
    pub(super) prices: Prices,
    pub(super) strategy: Strategy<'a>,
    pub(super) control: Control<'a>,
}

impl Job<'_> {
    pub(super) fn solution(&self, domains: &Domains) -> Solution {
        Solution::new(domains, self.model.route().map(|route| route.start))
    }

    /// Takes a solution.
    pub(super) fn record(&self, domains: &Domains) -> Result<(), Error> {
        let solution = || self.solution(domains);
        match self.goal {
            Goal::First | Goal::Cheapest(_) => self.improve(domains, solution()),
            Goal::Least(int) => self.control.improve(domains.int(int)?.min().into(), solution()),
            Goal::Count(limit) => self.control.tally(limit, solution),
            Goal::All => self.control.tally(u64::MAX, solution),
        }
        Ok(())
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

    /// Puts a candidate to the store. A solver may run on for long, so unless every solution is
    /// wanted, one that is within easy reach is taken at once.
    pub(super) fn judge(&self, version: &Version, candidate: Candidate) -> Result<Offer, Error> {
        let domains = version.domains();
        let subgraph = candidate.subgraph(domains.graph());
        let is_solution = match candidate.fits(domains) {
            true => self.model.check(version, &subgraph, |_| false)?,
            false => Some(false),
        };
        let is_urgent = matches!(self.goal, Goal::Cheapest(_) | Goal::First);
        if is_solution == Some(true) && is_urgent {
            let (nodes, edges) = match self.model.route() {
                Some(route) => subgraph.in_travel_order(route.start),
                None => (candidate.nodes.clone(), candidate.edges.clone()),
            };
            self.improve(domains, Solution::within(domains, nodes, edges));
            return Ok(Offer { candidate, is_accepted: true, imposed: None });
        }
        let imposed = if is_solution == Some(false) { None } else { candidate.impose(version)? };
        let mut dive = imposed.clone().filter(|_| is_urgent);
        while let Some(version) = dive.take() {
            match branching::any_variable(version.domains(), &self.model.variables) {
                None => self.record(version.domains())?,
                Some(_) if self.strategy.rule.is_some() || self.control.is_over() => {}
                Some(fact) => dive = narrow(version, [fact])?,
            }
        }
        Ok(Offer { candidate, is_accepted: imposed.is_some(), imposed })
    }

    fn bound(&self, domains: &Domains) -> Result<Objective, Error> {
        let built_in = match self.goal {
            Goal::First | Goal::Cheapest(_) => {
                as_objective(self.model.least_weight(domains, &self.prices.graph))
                    + self.offset(domains)
            }
            Goal::Least(int) => domains.int(int)?.min().into(),
            Goal::Count(_) | Goal::All => 0,
        };
        let users = self.strategy.bounds.iter().filter(|_| self.goal.optimises());
        Ok(users.map(|bound| self.prices.aim.signed(bound(domains))).fold(built_in, Objective::max))
    }

    /// The user's choice. Counting needs the graph decided before any variable.
    fn ask_rule(&self, domains: &Domains) -> Result<Option<Fact>, Error> {
        let fact = self.strategy.rule.as_ref().and_then(|rule| rule(domains));
        let fact = fact.map(|fact| branching::check_open(domains, fact)).transpose()?;
        let is_early = matches!(self.goal, Goal::Count(_)) && !domains.is_graph_determined();
        let about_variable =
            |fact: &Fact| matches!(fact, Fact::Excludes(..) | Fact::Contains(..) | Fact::Lacks(..));
        Ok(fact.filter(|fact| !(is_early && about_variable(fact))))
    }

    /// Once there is a value to beat, halving the objective avoids improving it by one at a time.
    fn choose_variable(&self, domains: &Domains) -> Option<Fact> {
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

/// A candidate that has been dealt with. The nodes below it only steer by it.
struct Guide {
    candidate: Candidate,
    was_rejected: bool,
}

/// What a node's version has still to go through.
#[derive(Clone, Copy)]
enum Stage {
    /// Only the cheap propagators have run. The others wait until branching needs them.
    Assumed,
    Deciding(Decision),
    Settled,
}

/// A part of the search space that is still to be explored.
#[derive(Clone)]
pub(super) struct Node {
    version: Version,
    stage: Stage,
    /// No solution in it is below this.
    pub(super) bound: Objective,
    guide: Option<Arc<Guide>>,
    demands: Arc<Demands>,
    is_counted: bool,
}

impl Node {
    pub(super) fn root(version: Version, job: &Job) -> Result<Self, Error> {
        let stage = if version.is_settled() { Stage::Settled } else { Stage::Assumed };
        let bound = match job.goal {
            Goal::Least(int) => version.domains().int(int)?.min().into(),
            _ => job.offset(version.domains()),
        };
        let demands = Arc::new(job.model.named.clone());
        Ok(Self { version, stage, bound, guide: None, demands, is_counted: false })
    }

    pub(super) fn has_decided_graph(&self) -> bool {
        self.version.domains().is_graph_determined()
    }
}

/// The nodes that one thread has still to explore. Bounds never fall from bottom to top.
#[derive(Default)]
pub(super) struct Tree {
    pub(super) stack: Vec<Node>,
    pub(super) router: Router,
    /// The least bound of the nodes that other threads may hold.
    pub(super) elsewhere: Option<Objective>,
}

impl Tree {
    /// The least bound of all that is left.
    pub(super) fn floor(&self) -> Objective {
        let own = self.stack.first().map_or(Objective::MAX, |node| node.bound);
        self.elsewhere.map_or(own, |other| other.min(own))
    }

    /// Drops the nodes on top that the incumbent has overtaken, and says whether to go on.
    pub(super) fn has_work(&mut self, job: &Job) -> bool {
        let cutoff = job.control.cutoff();
        while self.stack.pop_if(|node| node.bound >= cutoff).is_some() {}
        !self.stack.is_empty() && !job.control.should_stop(self.floor())
    }

    /// Takes the top node one step further, and gives its version if it is a solution.
    pub(super) fn step(&mut self, job: &Job) -> Result<Option<Version>, Error> {
        let Some(node) = self.stack.pop_if(|node| node.is_counted || job.control.admit_node())
        else {
            return Ok(None);
        };
        let Some(mut node) = propagate(node, job)? else { return Ok(None) };
        let domains = node.version.domains();
        node.bound = node.bound.max(job.bound(domains)?);
        node.guide.take_if(|guide| !guide.candidate.fits(domains));
        if node.bound >= job.control.cutoff() {
            Ok(None)
        } else if matches!(node.stage, Stage::Assumed) {
            self.try_without_propagation(node, job).map(|()| None)
        } else if node.has_decided_graph() {
            self.decide_variables(node, job)
        } else {
            self.decide_graph(node, job).map(|()| None)
        }
    }

    fn try_without_propagation(&mut self, mut node: Node, job: &Job) -> Result<(), Error> {
        let follows_rule = job.strategy.rule.is_some() && !matches!(job.goal, Goal::Cheapest(_));
        node.stage = Stage::Deciding(Decision::Nothing);
        if job.strategy.without_solvers || follows_rule {
            self.stack.push(node);
        } else if let Some(node) = self.relax(node, job)? {
            self.stack.push(node);
        }
        Ok(())
    }

    fn decide_variables(&mut self, node: Node, job: &Job) -> Result<Option<Version>, Error> {
        if node.guide.is_some() {
            return Ok(None);
        }
        let domains = node.version.domains();
        if let Some(fact) = job.ask_rule(domains)?.or_else(|| job.choose_variable(domains)) {
            self.split(node, Decision::Affirm(fact));
            return Ok(None);
        }
        job.record(domains)?;
        if matches!(job.goal, Goal::Count(_)) {
            // Other values of the variables would give the same graph again.
            while self.stack.pop_if(|node| node.has_decided_graph()).is_some() {}
        }
        Ok(Some(node.version))
    }

    fn decide_graph(&mut self, mut node: Node, job: &Job) -> Result<(), Error> {
        let chosen = job.ask_rule(node.version.domains())?;
        if chosen.is_none()
            && let Some(fact) = take_a_gain(&node, job)?
        {
            self.split(node, Decision::Affirm(fact));
            return Ok(());
        }
        let wants_candidate = node.guide.is_none()
            && (chosen.is_none() || matches!(job.goal, Goal::Cheapest(_)))
            && !(job.goal.enumerates() && open_items(node.version.domains()) <= FEW_OPEN_ITEMS);
        if wants_candidate && !job.strategy.without_solvers {
            let Some(unguided) = self.relax(node, job)? else { return Ok(()) };
            node = unguided;
        }
        let domains = node.version.domains();
        let decision = match (chosen, &node.guide) {
            (Some(fact), _) => Some(Decision::Affirm(fact)),
            (None, Some(guide)) => leave(guide, &node, self.floor(), job)?.map(Decision::Deny),
            (None, None) => match branching::toward_a_target(&job.model, domains) {
                None if wants_candidate => {
                    let offer = job.judge(&node.version, Candidate::least(domains, []))?;
                    self.follow(node, offer);
                    return Ok(());
                }
                fact => fact.or_else(|| branching::any_item(domains)).map(Decision::Affirm),
            },
        };
        self.split(node, decision.expect("a graph that is not determined has an open item"));
        Ok(())
    }

    /// Runs a solver. Gives the node back if that left it open and found no candidate.
    fn relax(&mut self, mut node: Node, job: &Job) -> Result<Option<Node>, Error> {
        let (version, offset) = (&node.version, job.offset(node.version.domains()));
        let relaxation =
            Relaxation { job, version, offset, bound: node.bound, floor: self.floor() };
        let relaxed = relaxation.solve(&mut self.router, Arc::make_mut(&mut node.demands))?;
        let bound = relaxation.price(relaxed.bound);
        if bound == Objective::MAX || job.goal.bounds_weight() {
            node.bound = node.bound.max(bound);
        }
        if node.bound >= job.control.cutoff() {
            return Ok(None);
        }
        match relaxed.offer {
            Some(offer) => self.follow(node, offer),
            None if job.control.is_over() => self.stack.push(node),
            None => return Ok(Some(node)),
        }
        Ok(None)
    }

    /// Splits a node into the solutions that have the candidate's graph, and the rest.
    fn follow(&mut self, node: Node, offer: Offer) {
        let Offer { candidate, is_accepted, imposed } = offer;
        let was_rejected = !is_accepted;
        let exact = imposed.map(|version| Node { version, stage: Stage::Settled, ..node.clone() });
        self.stack.push(Node { guide: Some(Arc::new(Guide { candidate, was_rejected })), ..node });
        self.stack.extend(exact);
    }

    fn split(&mut self, node: Node, first: Decision) {
        let node = Node { is_counted: false, ..node };
        self.stack.push(Node { stage: Stage::Deciding(first.negated()), ..node.clone() });
        self.stack.push(Node { stage: Stage::Deciding(first), ..node });
    }
}

/// Applies the node's decision and the incumbent's cutoff. `None` if they conflict.
fn propagate(mut node: Node, job: &Job) -> Result<Option<Node>, Error> {
    node.is_counted = true;
    let decision = match node.stage {
        Stage::Assumed => return Ok(Some(node)),
        Stage::Settled if job.goal.bounds_weight() => return Ok(Some(node)),
        Stage::Settled => Decision::Nothing,
        Stage::Deciding(decision) => decision,
    };
    let improves = match (job.goal, i64::try_from(job.control.cutoff())) {
        (Goal::Least(int), Ok(best)) => Some(Fact::Excludes(int, best, i64::MAX)),
        _ => None,
    };
    let version = narrow(node.version, decision.facts().chain(improves))?;
    Ok(version.map(|version| Node { version, stage: Stage::Settled, ..node }))
}

/// Away from routes the solvers are blind to gains. So once there is a solution to beat, the graph
/// with every gain is tried, and then the greatest is the one to split on.
fn take_a_gain(node: &Node, job: &Job) -> Result<Option<Fact>, Error> {
    let (domains, prices) = (node.version.domains(), &job.prices);
    if !prices.has_gains() || job.model.route().is_some() || job.control.solutions() == 0 {
        return Ok(None);
    }
    let Some(greatest) = prices.greatest_gain(domains) else { return Ok(None) };
    job.judge(&node.version, Candidate::least(domains, prices.open_gains(domains)))?;
    Ok(Some(match greatest {
        Item::Node(node) => Fact::NodeIn(node),
        Item::Edge(edge) => Fact::EdgeIn(edge),
    }))
}

/// The fact about the guide to deny first. That half gets a new candidate, and the other keeps
/// this one without another call of a solver.
fn leave(guide: &Guide, node: &Node, floor: Objective, job: &Job) -> Result<Option<Fact>, Error> {
    // A graph whose least value of the objective has been found is as good as rejected.
    let blamed = if guide.was_rejected || !job.goal.bounds_weight() {
        let should_stop = || job.control.should_stop(floor.min(node.bound));
        branching::culprit(&node.version, &guide.candidate, should_stop)?
    } else {
        None
    };
    Ok(blamed.or_else(|| guide.candidate.open_fact(node.version.domains())))
}

fn open_items(domains: &Domains) -> usize {
    let all = domains.graph().node_count() + domains.graph().edge_count();
    all - domains.bounds.nodes.decided() - domains.bounds.edges.decided()
}
