//! Solving a search node as if it had only the constraints that a routing solver understands.

use super::candidate::Candidate;
use super::model::{Demands, Route, Shape, Tree, sorted};
use super::tree::{Goal, Job};
use super::{Objective, as_objective};
use crate::error::Error;
use crate::graph::{Cost, EdgeId, NodeId};
use crate::kernel::{Domains, Presence, Version};
use crate::routing::labelling::Resource;
use crate::routing::{
    Ending, Monitor, Network, RouteProblem, Router, TreeProblem, limited, steiner,
};

/// A candidate, with the store's answer.
pub(super) struct Offer {
    pub(super) candidate: Candidate,
    pub(super) is_accepted: bool,
    /// The node with that graph, unless there is nothing more to do with it. Variables may be open.
    pub(super) imposed: Option<Version>,
}

/// What a solver made of a search node.
pub(super) struct Relaxed {
    /// No solution in the node weighs less. `Cost::MAX` if the node holds nothing that is wanted.
    pub(super) bound: Cost,
    /// The last and cheapest candidate.
    pub(super) offer: Option<Offer>,
}

/// One search node as the solvers see it.
pub(super) struct Relaxation<'j, 'a> {
    pub(super) job: &'j Job<'a>,
    pub(super) version: &'j Version,
    /// What the solvers' weights leave out of a solution's price.
    pub(super) offset: Objective,
    /// What is known already of the node's objective.
    pub(super) bound: Objective,
    /// The least bound of the nodes that are waiting, for progress reports.
    pub(super) floor: Objective,
}

impl Relaxation<'_, '_> {
    /// `demands` grows by whatever the solver turns out to need telling.
    pub(super) fn solve(
        &self,
        router: &mut Router,
        demands: &mut Demands,
    ) -> Result<Relaxed, Error> {
        match &self.job.model.shape {
            Shape::Route(route) => self.route(route, router, demands),
            Shape::Trees(trees) => self.trees(trees),
            Shape::Impossible => Ok(Relaxed { bound: Cost::MAX, offer: None }),
        }
    }

    /// The least price of a solution that weighs this much for the solvers.
    pub(super) fn price(&self, weight: Cost) -> Objective {
        match as_objective(weight) {
            Objective::MAX => Objective::MAX,
            weight => weight.saturating_add(self.offset),
        }
    }

    fn domains(&self) -> &Domains {
        self.version.domains()
    }

    fn network<'n>(&'n self, required: &'n [EdgeId]) -> Network<'n> {
        Network { graph: &self.job.prices.graph, closed: self.domains().closed(), required }
    }

    /// Only graphs that weigh less are wanted.
    fn cutoff(&self) -> Cost {
        let incumbent = self.job.control.cutoff();
        let counts = self.job.goal.bounds_weight() && incumbent != Objective::MAX;
        let weight = || incumbent.saturating_sub(self.offset).try_into().unwrap_or(0);
        let ceiling = self.job.model.ceiling(self.domains(), self.job.prices.aim);
        if counts { ceiling.min(weight()) } else { ceiling }
    }

    /// Most of what is in was forced because no route can avoid it, and each further stop slows
    /// a solver. So it hears only of what constraints name and of what its routes have missed.
    fn route(
        &self,
        route: &Route,
        router: &mut Router,
        demands: &mut Demands,
    ) -> Result<Relaxed, Error> {
        let (domains, graph) = (self.domains(), self.domains().graph());
        let (start, goal, order) = (route.start, route.goal, route.order(domains));
        if domains.bounds.nodes.decided() == graph.node_count() {
            Candidate::new(graph, [], []).add_missing(domains, demands);
        }
        loop {
            demands.edges = sorted(demands.edges.drain(..));
            demands.nodes = sorted(demands.nodes.drain(..));
            let pairs = demands.edges.iter().map(|&edge| graph.ends(edge)).chain(order.clone());
            let stops = pairs.flat_map(<[NodeId; 2]>::from).chain(demands.nodes.iter().copied());
            let visit = sorted(stops.filter(|&node| node != start && node != goal));
            let network = self.network(&demands.edges);
            let problem = RouteProblem { network, start, goal, visit: &visit, order: &order };
            let mut referee = Referee::new(self, Some(&[]));
            let ending = router.solve(&problem, &mut referee);
            let relaxed = self.keep_within_limits(&problem, referee.finish(ending)?)?;
            let known = (demands.nodes.len(), demands.edges.len());
            relaxed.offer.iter().for_each(|offer| offer.candidate.add_missing(domains, demands));
            if known == (demands.nodes.len(), demands.edges.len()) {
                return Ok(relaxed);
            }
        }
    }

    /// Solves `problem` again with the upper limits, if its solution without them breaks one.
    fn keep_within_limits(&self, problem: &RouteProblem, free: Relaxed) -> Result<Relaxed, Error> {
        let Some(Offer { candidate, is_accepted: false, .. }) = &free.offer else {
            return Ok(free);
        };
        let resources = self.job.model.resources(self.domains(), self.job.prices.aim);
        let is_broken = |Resource { values, limit }: &Resource| {
            values.sum(candidate.nodes.iter().copied(), candidate.edges.iter().copied()) > *limit
        };
        if !resources.iter().any(is_broken) || !limited::suits(problem) {
            return Ok(free);
        }
        let mut referee = Referee::new(self, Some(&[]));
        let ending = limited::solve(problem, &resources, &mut referee);
        if ending == Ending::Declined {
            // Its labels have filled their memory, and would again in each half of a split.
            self.job.control.stop();
        }
        let relaxed = referee.finish(ending)?;
        Ok(Relaxed { bound: relaxed.bound.max(free.bound), ..relaxed })
    }

    /// Each tree alone gives a bound. The first is the whole problem if it has all the terminals
    /// and the others happen to be served by it, which the store decides.
    fn trees(&self, trees: &[Tree]) -> Result<Relaxed, Error> {
        let required: Vec<_> = self.domains().edges(Presence::In).collect();
        let named = self.job.model.named.nodes.iter().copied();
        let nodes: Vec<_> = self.domains().nodes(Presence::In).chain(named).collect();
        if let [tree] = trees {
            let mut referee = Referee::new(self, Some(&nodes));
            let ending = self.grow(tree, &required, &mut referee);
            return referee.finish(ending);
        }
        let mut union = required.clone();
        for tree in trees {
            let mut referee =
                Referee { cutoff: Cost::MAX, wants_any: true, ..Referee::new(self, None) };
            let ending = self.grow(tree, &union, &mut referee);
            let Some(edges) = referee.last_edges else {
                let bound = if ending == Ending::Exhausted { Cost::MAX } else { 0 };
                return Ok(Relaxed { bound, offer: None });
            };
            union = edges;
        }
        let offer =
            self.job.judge(self.version, Candidate::new(self.domains().graph(), union, nodes))?;
        let mut bound = 0;
        for tree in trees {
            if bound != Cost::MAX && matches!(self.job.goal, Goal::Cheapest(_)) {
                let mut referee = Referee::new(self, None);
                let ending = self.grow(tree, &required, &mut referee);
                bound = bound.max(referee.finish(ending)?.bound);
            }
        }
        Ok(Relaxed { bound, offer: Some(offer) })
    }

    fn grow(&self, tree: &Tree, required: &[EdgeId], referee: &mut Referee) -> Ending {
        let Tree { root, ref terminals } = *tree;
        steiner::solve(&TreeProblem { network: self.network(required), root, terminals }, referee)
    }
}

/// The search's side of one call of a solver.
struct Referee<'r, 'j, 'a> {
    node: &'r Relaxation<'j, 'a>,
    /// The nodes that make an offer's edges a candidate. `None` if the solver sees too little of
    /// the problem for its offers to be worth judging.
    nodes: Option<&'r [NodeId]>,
    /// It falls with every offer, even a rejected one, so it means nothing beyond this call.
    cutoff: Cost,
    wants_any: bool,
    bound: Cost,
    last_edges: Option<Vec<EdgeId>>,
    last_offer: Option<Offer>,
    has_heard_enough: bool,
    error: Option<Error>,
}

impl<'r, 'j, 'a> Referee<'r, 'j, 'a> {
    fn new(node: &'r Relaxation<'j, 'a>, nodes: Option<&'r [NodeId]>) -> Self {
        Self {
            node,
            nodes,
            cutoff: node.cutoff(),
            wants_any: !matches!(node.job.goal, Goal::Cheapest(_)),
            bound: 0,
            last_edges: None,
            last_offer: None,
            has_heard_enough: false,
            error: None,
        }
    }

    fn finish(self, ending: Ending) -> Result<Relaxed, Error> {
        let bound = match (ending, &self.last_edges) {
            (Ending::Exhausted, None) => Cost::MAX,
            (Ending::Exhausted, Some(_)) => self.cutoff,
            (Ending::Stopped | Ending::Declined, _) => self.bound.min(self.cutoff),
        };
        self.error.map_or(Ok(Relaxed { bound, offer: self.last_offer }), Err)
    }
}

impl Monitor for Referee<'_, '_, '_> {
    fn cutoff(&self) -> Cost {
        self.cutoff
    }

    fn offer(&mut self, edges: &[EdgeId], cost: Cost) {
        self.cutoff = self.cutoff.min(cost);
        self.last_edges = Some(edges.to_vec());
        let Relaxation { job, version, bound, .. } = *self.node;
        self.has_heard_enough |= self.wants_any || self.node.price(cost) <= bound;
        let Some(nodes) = self.nodes else { return };
        let candidate =
            Candidate::new(version.domains().graph(), edges.to_vec(), nodes.iter().copied());
        self.has_heard_enough |= !candidate.fits(version.domains());
        match job.judge(version, candidate) {
            Ok(offer) => self.last_offer = Some(offer),
            Err(error) => (self.error, self.has_heard_enough) = (Some(error), true),
        }
    }

    fn raise_bound(&mut self, bound: Cost) {
        self.bound = self.bound.max(bound);
    }

    fn count_node(&mut self) {
        self.node.job.control.admit_node();
    }

    fn should_stop(&mut self) -> bool {
        let Relaxation { job, bound, floor, .. } = *self.node;
        let is_relevant = job.goal.bounds_weight() && self.nodes.is_some();
        let proved = is_relevant.then(|| self.node.price(self.bound.min(self.cutoff)));
        let bound = proved.map_or(bound, |proved| proved.max(bound));
        self.has_heard_enough || job.control.should_stop(bound.min(floor))
    }

    fn wants_any(&self) -> bool {
        self.wants_any
    }
}
