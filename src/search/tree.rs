//! The tree search: depth first over versions of the store, with the routing solvers for bounds.

use std::sync::Arc;

use super::Objective;
use super::branching::{self, Decision};
use super::candidate::Candidate;
use super::job::{Goal, Job, Offer};
use super::relaxation::Relaxation;
use super::shape::Required;
use crate::error::Error;
use crate::graph::Item;
use crate::kernel::{Domains, Fact, Version};
use crate::routing::Router;

/// With no more open nodes and edges than this, listing solutions by branching alone is cheaper
/// than judging a candidate for each.
const FEW_OPEN_ITEMS: usize = 8;

/// A candidate that has been dealt with. The nodes below it only steer by it.
struct Guide {
    candidate: Candidate,
    was_rejected: bool,
}

/// What a node's version has still to go through.
#[derive(Clone, Copy)]
enum Stage {
    /// Some propagators have not run. They wait until branching needs them.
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
    demands: Arc<Required>,
    is_counted: bool,
}

impl Node {
    pub(super) fn root(version: Version, job: &Job) -> Result<Self, Error> {
        let stage = if version.is_settled() { Stage::Settled } else { Stage::Assumed };
        let bound = match job.goal {
            Goal::Least(int) => version.domains().int(int)?.min().into(),
            _ => job.prices.price(0, job.offset(version.domains())),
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
    /// The bound of a node that a limit cut short in its propagation.
    pub(super) abandoned: Option<Objective>,
}

impl Tree {
    /// The least bound of all that is left.
    pub(super) fn lower_bound(&self) -> Objective {
        let own = self.stack.first().map_or(Objective::MAX, |node| node.bound);
        self.elsewhere.into_iter().chain(self.abandoned).fold(own, Objective::min)
    }

    /// Drops the nodes on top that the incumbent has overtaken.
    pub(super) fn drop_overtaken(&mut self, job: &Job) {
        let cutoff = job.control.cutoff();
        while self.stack.pop_if(|node| node.bound >= cutoff).is_some() {}
    }

    /// Takes the top node one step further.
    pub(super) fn step(&mut self, job: &Job) -> Result<(), Error> {
        let Some(node) = self.stack.pop_if(|node| node.is_counted || job.control.admit_node())
        else {
            return Ok(());
        };
        job.effort.spend(job.work_per_step());
        let bound = node.bound;
        match self.expand(node, job) {
            Err(Error::Interrupted) if job.control.is_over() => {
                job.control.stop();
                self.abandoned = Some(bound);
                Ok(())
            }
            result => result,
        }
    }

    fn expand(&mut self, node: Node, job: &Job) -> Result<(), Error> {
        let Some(mut node) = propagate(node, job)? else { return Ok(()) };
        let domains = node.version.domains();
        node.bound = node.bound.max(job.bound(domains)?);
        node.guide.take_if(|guide| !guide.candidate.fits(domains));
        if node.bound >= job.control.cutoff() {
            Ok(())
        } else if matches!(node.stage, Stage::Assumed) {
            self.try_without_propagation(node, job)
        } else if node.has_decided_graph() {
            self.decide_variables(node, job)
        } else {
            self.decide_graph(node, job)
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

    fn decide_variables(&mut self, node: Node, job: &Job) -> Result<(), Error> {
        if node.guide.is_some() {
            return Ok(());
        }
        let domains = node.version.domains();
        if let Some(fact) = job.ask_rule(domains)?.or_else(|| job.choose_variable(domains)) {
            self.split(node, Decision::Affirm(fact));
            return Ok(());
        }
        job.record(domains)?;
        if matches!(job.goal, Goal::Count(_)) {
            // Other values of the variables would give the same graph again.
            while self.stack.pop_if(|node| node.has_decided_graph()).is_some() {}
        }
        Ok(())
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
            (None, Some(guide)) => {
                leave(guide, &node, self.lower_bound(), job)?.map(Decision::Deny)
            }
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
            Relaxation { job, version, offset, bound: node.bound, lower_bound: self.lower_bound() };
        let relaxed = relaxation.solve(&mut self.router, Arc::make_mut(&mut node.demands))?;
        let bound = relaxation.price(relaxed.bound);
        if bound == Objective::MAX || job.goal.bounds_weight() {
            node.bound = node.bound.max(bound);
        }
        if node.bound >= job.control.cutoff() {
            return Ok(None);
        }
        match relaxed.offer {
            // The solver starts again in the next turn, which is longer.
            _ if job.pauses_solvers() && job.effort.is_paused() => self.stack.push(node),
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
    let version = job.narrow(node.version, decision.facts().chain(improves))?;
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
fn leave(
    guide: &Guide,
    node: &Node,
    lower_bound: Objective,
    job: &Job,
) -> Result<Option<Fact>, Error> {
    // A graph whose least value of the objective has been found is as good as rejected.
    let blamed = if guide.was_rejected || !job.goal.bounds_weight() {
        let should_stop = || job.control.should_stop(lower_bound.min(node.bound));
        branching::culprit(&node.version, &guide.candidate, job, should_stop)?
    } else {
        None
    };
    Ok(blamed.or_else(|| guide.candidate.open_fact(node.version.domains())))
}

fn open_items(domains: &Domains) -> usize {
    let all = domains.graph().node_count() + domains.graph().edge_count();
    all - domains.bounds.nodes.decided() - domains.bounds.edges.decided()
}
