//! Solving a search node as if it had only the constraints that a routing solver understands.

use super::candidate::Candidate;
use super::job::{Goal, Job, Offer};
use super::shape::{Arborescence, Required, Route, Shape};
use super::{Objective, sorted};
use crate::error::Error;
use crate::graph::{Cost, EdgeId, NodeId};
use crate::kernel::{Domains, Presence, Unshared, Version};
use crate::routing::labelling::Resource;
use crate::routing::{
    ConnectedProblem, DisjointProblem, Ending, Monitor, Network, RouteProblem, Router, TreeProblem,
    connected, disjoint, forest, girth, limited, round_trip, steiner,
};

/// About how much a solver works between two questions whether to stop.
const WORK_PER_POLL: u64 = 4096;

/// A route is a whole candidate.
static NOTHING: Required = Required { nodes: Vec::new(), edges: Vec::new() };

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
    pub(super) lower_bound: Objective,
}

impl Relaxation<'_, '_> {
    /// `demands` grows by whatever the solver turns out to need telling.
    pub(super) fn solve(
        &self,
        router: &mut Router,
        demands: &mut Required,
    ) -> Result<Relaxed, Error> {
        match &self.job.model.shape {
            Shape::Route(route) => self.route(route, router, demands),
            Shape::AnyCycle => match self.domains().nodes(Presence::In).next() {
                Some(through) => self.route(&Route::cycle(through), router, demands),
                None => {
                    self.complete_what_is_in(|network, _, referee| girth::solve(network, referee))
                }
            },
            Shape::Trees(trees) => self.trees(trees),
            Shape::Forest(groups) => self
                .complete_what_is_in(|network, _, referee| forest::solve(network, groups, referee)),
            &Shape::RoundTrip(ends) => self.complete_what_is_in(|network, _, referee| {
                round_trip::solve(network, ends, referee)
            }),
            &Shape::Via(nodes) => self.via(nodes, router),
            &Shape::Paths { count: paths, from: source, to: sink, unshared } => {
                let shares_nodes = unshared == Unshared::Edges;
                self.complete_what_is_in(|network, _, referee| {
                    disjoint::solve(
                        &DisjointProblem { network, source, sink, paths, shares_nodes },
                        referee,
                    )
                })
            }
            &Shape::Connected { is_tree } => self.complete_what_is_in(|network, nodes, referee| {
                connected::solve(&ConnectedProblem { network, nodes, is_tree }, referee)
            }),
            Shape::Impossible => Ok(Relaxed { bound: Cost::MAX, offer: None }),
        }
    }

    /// The least price of a solution that weighs this much for the solvers.
    pub(super) fn price(&self, weight: Cost) -> Objective {
        self.job.prices.price(weight, self.offset)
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
        let ceiling = self.job.model.ceiling(self.domains(), &self.job.prices);
        if counts { ceiling.min(self.job.prices.cutoff(incumbent, self.offset)) } else { ceiling }
    }

    /// Most of what is in was forced because no route can avoid it, and each further stop slows
    /// a solver. So it hears only of what constraints name and of what its routes have missed.
    fn route(
        &self,
        route: &Route,
        router: &mut Router,
        demands: &mut Required,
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
            let mut referee = Referee::new(self, Some(&NOTHING));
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
        let resources = self.job.model.resources(self.domains(), &self.job.prices);
        let is_broken = |Resource { values, limit }: &Resource| {
            values.sum(candidate.nodes.iter().copied(), candidate.edges.iter().copied()) > *limit
        };
        if !resources.iter().any(is_broken) || !limited::suits(problem) {
            return Ok(free);
        }
        let mut referee = Referee::new(self, Some(&NOTHING));
        let ending = limited::solve(problem, &resources, &mut referee);
        if ending == Ending::Declined {
            // Its labels have filled their memory, and would again in each half of a split.
            self.job.control.stop();
        }
        let relaxed = referee.finish(ending)?;
        Ok(Relaxed { bound: relaxed.bound.max(free.bound), ..relaxed })
    }

    /// Runs a solver that pays for the edges that are in, and adds what else its problem needs.
    fn complete_what_is_in(
        &self,
        solver: impl FnOnce(Network, &[NodeId], &mut Referee) -> Ending,
    ) -> Result<Relaxed, Error> {
        let required = self.job.model.required(self.domains());
        let mut referee = Referee::new(self, Some(&required));
        let ending = solver(self.network(&required.edges), &required.nodes, &mut referee);
        referee.finish(ending)
    }

    /// The edges that are in need not lie on the path, so the solver does not hear of them.
    fn via(
        &self,
        [start, through, goal]: [NodeId; 3],
        router: &mut Router,
    ) -> Result<Relaxed, Error> {
        let (required, network) = (self.job.model.required(self.domains()), self.network(&[]));
        let problem = RouteProblem { network, start, goal, visit: &[through], order: &[] };
        let mut referee = Referee::new(self, Some(&required));
        let ending = router.solve(&problem, &mut referee);
        referee.finish(ending)
    }

    /// Each tree alone gives a bound. The first is the whole problem if it has all the terminals
    /// and the others happen to be served by it, which the store decides.
    fn trees(&self, trees: &[Arborescence]) -> Result<Relaxed, Error> {
        if let [Arborescence { root, terminals }] = trees {
            return self.complete_what_is_in(|network, _, referee| {
                steiner::solve(&TreeProblem { network, root: *root, terminals }, referee)
            });
        }
        let Required { nodes, edges: required } = self.job.model.required(self.domains());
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

    fn grow(&self, tree: &Arborescence, required: &[EdgeId], referee: &mut Referee) -> Ending {
        let Arborescence { root, ref terminals } = *tree;
        steiner::solve(&TreeProblem { network: self.network(required), root, terminals }, referee)
    }
}

/// The search's side of one call of a solver.
struct Referee<'r, 'j, 'a> {
    node: &'r Relaxation<'j, 'a>,
    /// What makes an offer's edges a candidate. `None` if the solver sees too little of
    /// the problem for its offers to be worth judging.
    rest: Option<&'r Required>,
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
    fn new(node: &'r Relaxation<'j, 'a>, rest: Option<&'r Required>) -> Self {
        Self {
            node,
            rest,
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
        let Some(rest) = self.rest else { return };
        let (edges, nodes) = (edges.iter().chain(&rest.edges).copied(), rest.nodes.iter().copied());
        let candidate = Candidate::new(version.domains().graph(), edges, nodes);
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
        let Relaxation { job, bound, lower_bound, .. } = *self.node;
        let is_relevant = job.goal.bounds_weight() && self.rest.is_some();
        let proved = is_relevant.then(|| self.node.price(self.bound.min(self.cutoff)));
        let bound = proved.map_or(bound, |proved| proved.max(bound));
        let is_paused = job.pauses_solvers() && job.effort.spend(WORK_PER_POLL).is_paused();
        self.has_heard_enough || is_paused || job.control.should_stop(bound.min(lower_bound))
    }

    fn wants_any(&self) -> bool {
        self.wants_any
    }
}
