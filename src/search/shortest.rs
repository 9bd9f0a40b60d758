//! Answering with the shortest route, when it happens to meet every constraint.
//!
//! No solution is cheaper than the shortest route between the ends, so then there is nothing to
//! search. Nothing is posted or propagated either: with a kept planner, the cost is that of the
//! change and of writing out the route.

use super::check::{Subgraph, nodes_along};
use super::control::Control;
use super::model::Model;
use super::prices::Prices;
use super::{Objective, Outcome, Planner, Search, Solution, as_objective};
use crate::constraints::Rule;
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::Constraint;
use crate::routing::{Network, RouteProblem};

/// What came of trying the shortest route.
#[expect(clippy::large_enum_variant, reason = "it is taken apart at once, at every step")]
pub(super) enum Attempt {
    Answer(Outcome),
    /// It takes a search. No solution is below this.
    Bound(Objective),
}

impl Planner {
    pub(super) fn try_shortest(
        &mut self,
        search: &Search,
        control: &Control,
    ) -> Result<Attempt, Error> {
        const NOTHING: Result<Attempt, Error> = Ok(Attempt::Bound(Objective::MIN));
        let (version, domains) = (&search.version, search.version.domains());
        let graph = domains.graph();
        if !version.is_consistent()
            || !search.strategy.is_default()
            || !search.assumed.iter().all(|assumed| needs_no_posting(assumed, graph))
            || !control.admits_a_node()
        {
            return NOTHING;
        }
        self.outline.follow(version);
        let model = Model::of(version, &self.outline, &search.assumed);
        let Some((start, goal)) = model.ends() else { return NOTHING };
        let prices = Prices::of(graph, search.aim, true, &mut self.prices)?;
        let offset = prices.of_start(start, goal);
        // A node that only has to be reached is not entered by just one edge, so its gain is unknown.
        let has_negative = || graph.known_values(search.aim.column).has_negative();
        let is_unbounded = model.route().is_none() && (search.aim.maximizes || has_negative());
        if prices.has_gains() || is_unbounded || control.should_stop(offset) {
            return NOTHING;
        }

        let network = Network { graph: &prices.graph, closed: domains.closed(), required: &[] };
        let problem = RouteProblem { network, start, goal, visit: &[], order: &[] };
        let (work, ceiling) = (self.router.work(), model.ceiling(domains, search.aim));
        let found = self.router.shortest(&problem, ceiling, &mut || control.should_stop(offset));
        let Ok(found) = found else { return NOTHING };
        if let Some((mut edges, cost)) = found {
            let (mut nodes, bound) =
                (nodes_along(graph, start, &edges), as_objective(cost) + offset);
            let value = search.aim.total(graph, &nodes, &edges);
            let is_known = |rule: &Rule| match *rule {
                Rule::Path(from, to) | Rule::Reach(from, to) => (from, to) == (start, goal),
                Rule::Cycle(through) => through == start,
                _ => false,
            };
            if value > bound
                || self.ties_with_last_search(graph, search.aim, start, value)
                || model.check(version, &Subgraph::new(graph, &nodes, &edges), is_known)?
                    != Some(true)
            {
                return Ok(Attempt::Bound(bound));
            }
            if model.route().is_none() {
                nodes.sort_unstable();
                edges.sort_unstable();
            }
            control.improve(value, Solution::within(domains, nodes, edges));
        }
        if self.router.work() > work {
            control.admit_node();
        }
        Ok(Attempt::Answer(Outcome::of(control, Objective::MAX, true)))
    }
}

/// Whether it is a rule that posting would accept, and that closes no edge.
fn needs_no_posting(constraint: &Constraint, graph: &Graph) -> bool {
    let exists = |node| graph.check_node(node).is_ok();
    let is_valid = |rule: &Rule| match *rule {
        Rule::Path(from, to) | Rule::Reach(from, to) => exists(from) && exists(to),
        Rule::Cycle(through) => exists(through),
        Rule::RequireNodes(ref nodes) => nodes.iter().copied().all(exists),
        _ => rule.total_limit().is_some_and(|limit| graph.values(limit.column).is_ok()),
    };
    constraint.label().is_none() && constraint.definition().is_some_and(is_valid)
}
