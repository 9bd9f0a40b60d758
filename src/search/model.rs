//! What the statements of a store come to as a whole.

use super::outline::Entry;
use super::prices::{Aim, Prices};
use super::shape::{Arborescence, Digest, Required, Route, Shape};
use super::{Objective, sorted, total_weight};
use crate::graph::{Column, Cost, Graph, NodeId, Sum, Weight};
use crate::kernel::{Allowed, Domains, IntVar, Presence, Statement, Term, UnitId, Variable};
use crate::routing::labelling::Resource;

/// The constraints of one search.
#[derive(Default)]
pub(super) struct Model {
    /// Oldest first.
    pub(super) items: Vec<Entry>,
    pub(super) shape: Shape,
    /// How many statements the solver for that shape does not understand.
    pub(super) side_statements: usize,
    /// The nodes and edges that constraints require by name.
    pub(super) named: Required,
    /// The limits on sums over the graph.
    pub(super) limits: Vec<(Column, Allowed)>,
    /// Those that search decides, oldest first.
    pub(super) variables: Vec<Variable>,
    /// Whether there is any variable, even one that follows from the graph.
    pub(super) has_variables: bool,
    /// The constraints that have not said all, and are one propagator each.
    pub(super) silent: Vec<UnitId>,
    /// Whether something else has not said all, so that it takes the whole store to judge.
    pub(super) is_opaque: bool,
    /// Whether every solution is one cycle.
    pub(super) is_cycle: bool,
    /// The variable that is the graph's weight, if the store has been asked for it.
    pub(super) weight: Option<IntVar>,
}

impl Model {
    pub(super) fn of(graph: &Graph, items: Vec<Entry>) -> Self {
        let (mut model, mut digest) = (Self::default(), Digest::default());
        for item in &items {
            model.variables.extend(&item.variables);
            model.has_variables |= item.handle.is_none() && !item.stands_alone;
            match item.meaning.is_complete {
                true => {}
                false if item.stands_alone => model.silent.push(item.id),
                false => model.is_opaque = true,
            }
            for statement in item.meaning.statements.iter() {
                match statement {
                    Statement::Defines(int, sum) if **sum == [(1, Term::Total(Column::Weight))] => {
                        model.weight = Some(*int)
                    }
                    // A definition restricts nothing.
                    _ if item.handle.is_none() && !item.stands_alone => {}
                    _ => digest.add(statement),
                }
            }
        }
        let (shape, side_statements) = digest.shape(graph);
        let Digest { named, limits, is_cycle, .. } = digest;
        model.has_variables |= !model.variables.is_empty();
        Self { items, shape, side_statements, named, limits, is_cycle, ..model }
    }

    pub(super) fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.items.iter().flat_map(|item| item.meaning.statements.iter())
    }

    /// Whether the statements say all.
    pub(super) fn is_complete(&self) -> bool {
        self.silent.is_empty() && !self.is_opaque
    }

    /// Whether the store is wholly the problem of the solver for its shape.
    pub(super) fn is_routing(&self) -> bool {
        self.is_complete() && self.side_statements == 0 && self.variables.is_empty()
    }

    /// Whether there is a shape for a routing solver to work on.
    pub(super) fn has_shape(&self) -> bool {
        !matches!(&self.shape, Shape::Trees(trees) if trees.is_empty())
    }

    /// Whether there is something to solve, and no part of it for a routing solver.
    pub(super) fn is_shapeless(&self) -> bool {
        !self.has_shape() && (self.side_statements > 0 || !self.variables.is_empty())
    }

    /// Whether nothing but the [limits](Self::limits) depends on the values in the graph.
    pub(super) fn reads_only_totals(&self) -> bool {
        self.is_complete()
            && !self.has_variables
            && self.items.iter().all(|item| !item.meaning.reads_graph)
            && self.statements().all(|statement| !matches!(statement, Statement::Linear(_)))
    }

    /// The greatest sum of `column` that the limits allow.
    pub(super) fn most(&self, column: Column) -> Option<Sum> {
        self.limits.iter().filter(|limit| limit.0 == column).filter_map(|it| it.1.most()).min()
    }

    /// The least price that the limits on the objective's own column allow.
    pub(super) fn least_price(&self, aim: Aim) -> Objective {
        let own = self.limits.iter().filter(|limit| limit.0 == aim.column);
        let ends = own.filter_map(|(_, it)| if aim.maximizes { it.most() } else { it.least() });
        // The greatest value would mean that there is no solution.
        ends.map(|end| aim.signed(end).min(Objective::MAX - 1)).max().unwrap_or(Objective::MIN)
    }

    fn most_weight(&self, domains: &Domains) -> Option<Sum> {
        let declared = self.weight.and_then(|weight| domains.int(weight).ok());
        self.most(Column::Weight).into_iter().chain(declared.map(|it| it.max().into())).min()
    }

    /// Every solution within `domains` weighs less than this for the solvers.
    pub(super) fn ceiling(&self, domains: &Domains, prices: &Prices) -> Cost {
        // The solvers compute with the ceiling, so one that no graph can reach is left out.
        let is_reachable = |&most: &Sum| most / Sum::from(Weight::MAX) < Graph::MAX_SIZE as Sum;
        let most = self.most_weight(domains).filter(|_| prices.are_weights()).filter(is_reachable);
        most.map_or(Cost::MAX, |most| Cost::try_from(most).map_or(0, |most| most + 1))
    }

    /// The upper limits on columns with no negative value, but for the [ceiling](Self::ceiling).
    pub(super) fn resources<'a>(&self, domains: &'a Domains, prices: &Prices) -> Vec<Resource<'a>> {
        let columns = sorted(self.limits.iter().map(|limit| limit.0).chain([Column::Weight]));
        let resource = |column| {
            let limit = match column {
                Column::Weight => self.most_weight(domains).filter(|_| !prices.are_weights())?,
                _ => self.most(column)?,
            };
            let values = domains.graph().known_values(column);
            (!values.has_negative()).then_some(Resource { values, limit })
        };
        columns.into_iter().filter_map(resource).collect()
    }

    /// The ends of a path or cycle that every solution holds, if it need hold no other.
    pub(super) fn ends(&self) -> Option<(NodeId, NodeId)> {
        match &self.shape {
            Shape::Route(route) => Some((route.start, route.goal)),
            Shape::Trees(trees) => match &trees[..] {
                [Arborescence { root, terminals }] if terminals.len() == 1 => {
                    Some((*root, terminals[0]))
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// Whether every solution is one path or one cycle.
    pub(super) fn is_one_route(&self) -> bool {
        self.is_cycle || self.route().is_some()
    }

    /// The nodes and edges that every solution within `domains` has. A node may be there twice.
    pub(super) fn required(&self, domains: &Domains) -> Required {
        let ends = match &self.shape {
            Shape::Route(route) => Some([route.start, route.goal]),
            &Shape::Paths { from, to, .. } => Some([from, to]),
            _ => None,
        };
        let named = self.named.nodes.iter().copied().chain(ends.into_iter().flatten());
        let nodes = domains.nodes(Presence::In).chain(named).collect();
        Required { nodes, edges: domains.edges(Presence::In).collect() }
    }

    pub(super) fn route(&self) -> Option<&Route> {
        if let Shape::Route(route) = &self.shape { Some(route) } else { None }
    }

    /// A weight that no solution within `domains` is below: that of the edges that are in and, on
    /// a route, of the cheapest way into each node that still needs one. `graph` gives the weights.
    pub(super) fn least_weight(&self, domains: &Domains, graph: &Graph) -> Cost {
        let paid = total_weight(graph, domains.edges(Presence::In));
        let Some(route) = self.route().filter(|_| !domains.is_graph_determined()) else {
            return paid;
        };
        let still_to_pay = |node| {
            let extra = graph.in_edges(node).filter_map(|(edge, _)| match domains.edge(edge) {
                Presence::In => Some(0),
                Presence::Open => Some(graph.weight(edge)),
                Presence::Out => None,
            });
            extra.min().map_or(0, Cost::from)
        };
        let entered = domains.nodes(Presence::In);
        let entered = entered.filter(|&node| node != route.start || node == route.goal);
        paid + entered.map(still_to_pay).sum::<Cost>()
    }
}
