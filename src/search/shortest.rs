//! Answering with the shortest route, when it happens to meet every constraint.
//!
//! No solution is cheaper than the shortest route between the ends, so then there is nothing to
//! search. Nothing is posted or propagated either: with a kept planner, the cost is that of the
//! change and of writing out the route.

use super::check::{Subgraph, nodes_along};
use super::control::Control;
use super::model::Model;
use super::outline::{Entry, Formulated};
use super::prices::Prices;
use super::{Objective, Outcome, Planner, Search, Solution};
use crate::error::Error;
use crate::kernel::{Constraint, Domains, Fact, Statement, UnitId};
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
        if !version.is_consistent() || !search.strategy.is_default() || !control.admits_a_node() {
            return NOTHING;
        }
        let assumed = search.assumed.iter().map(|assumed| without_posting(assumed, domains));
        let Some(assumed) = assumed.collect::<Option<Vec<_>>>() else { return NOTHING };
        match self.outline.follow(version, control) {
            Err(Error::Interrupted) => return NOTHING,
            result => result?,
        }
        let model = Model::of(graph, self.outline.items().chain(assumed).collect());
        let Some((start, goal)) = model.ends() else { return NOTHING };
        let prices = Prices::of(graph, search.aim, true, &mut self.prices)?;
        let offset = prices.of_ends(start, goal);
        let lower_bound = prices.price(0, offset);
        // A node that only has to be reached is not entered by just one edge, so its gain is unknown.
        let has_negative = || graph.known_values(search.aim.column).has_negative();
        let is_unbounded = model.route().is_none() && (search.aim.maximizes || has_negative());
        if prices.has_gains() || is_unbounded || control.should_stop(lower_bound) {
            return NOTHING;
        }

        let network = Network { graph: &prices.graph, closed: domains.closed(), required: &[] };
        let problem = RouteProblem { network, start, goal, visit: &[], order: &[] };
        let (work, ceiling) = (self.router.work(), model.ceiling(domains, &prices));
        let found =
            self.router.shortest(&problem, ceiling, &mut || control.should_stop(lower_bound));
        let Ok(found) = found else { return NOTHING };
        if let Some((mut edges, cost)) = found {
            let (mut nodes, bound) =
                (nodes_along(graph, start, &edges), prices.price(cost, offset));
            let value = search.aim.total(graph, &nodes, &edges);
            let is_known = |statement: &Statement| match *statement {
                Statement::Path(from, to) | Statement::Reach(from, to) => {
                    (from, to) == (start, goal)
                }
                Statement::Cycle(through) => through == Some(start) && !graph.has_two_way_edges(),
                _ => false,
            };
            if value > bound || self.ties_with_last_search(graph, search.aim, start, value) {
                return Ok(Attempt::Bound(bound));
            }
            let route = Subgraph::new(graph, &nodes, &edges);
            match model.check(version, &route, is_known, control.deadline()) {
                Ok(Some(true)) => {}
                Ok(_) | Err(Error::Interrupted) => return Ok(Attempt::Bound(bound)),
                Err(error) => return Err(error),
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

/// What a constraint says, if posting would accept it and it closes no edge.
fn without_posting(constraint: &Constraint, domains: &Domains) -> Option<Entry> {
    let exists = |node| domains.graph().check_node(node).is_ok();
    let is_valid = |statement: &Statement| match *statement {
        Statement::Path(from, to) | Statement::Reach(from, to) => exists(from) && exists(to),
        Statement::Cycle(through) => through.is_none_or(exists),
        Statement::Holds(ref facts) => {
            facts.iter().all(|&fact| matches!(fact, Fact::NodeIn(node) if exists(node)))
        }
        Statement::Total(column, _) => domains.graph().values(column).is_ok(),
        _ => false,
    };
    let meaning = constraint.meaning(domains).filter(|_| constraint.label().is_none())?;
    let statements = &meaning.statements;
    (meaning.is_complete && !statements.is_empty() && statements.iter().all(is_valid)).then(|| {
        let (id, variables) = (UnitId::LAST, Box::default());
        Entry::alone(Formulated { id, handle: None, meaning, variables, stands_alone: true })
    })
}
