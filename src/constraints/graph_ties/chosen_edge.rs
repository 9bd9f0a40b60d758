//! An integer variable that names an edge of G, with two that name its ends.

use crate::constraints::int::confine;
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Fact, Formulation, IntChange, IntVar, On, Presence, Propagator, Statement,
    Status, Subscriptions,
};

/// A run reads every edge that `edge` can still name.
#[derive(Clone)]
pub(super) struct ChosenEdge {
    pub(super) edge: IntVar,
    pub(super) tail: IntVar,
    pub(super) head: IntVar,
}

impl ChosenEdge {
    /// Whether the variables can take these values, in the order of the fields.
    fn is_possible(&self, cx: &Context<'_>, values: [i64; 3]) -> bool {
        let pairs = || [self.edge, self.tail, self.head].into_iter().zip(values);
        pairs().all(|(variable, value)| {
            cx.int(variable).contains(value)
                && pairs().all(|other| other.0 != variable || other.1 == value)
        })
    }
}

impl Propagator for ChosenEdge {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let runs = cx.int(self.edge).within(0, cx.graph().edge_count() as i64 - 1);
        let named =
            runs.flat_map(|(low, high)| low..=high).map(|index| EdgeId::new(index as usize));
        let arcs = named.filter(|&edge| cx.edge(edge) != Presence::Out).flat_map(|edge| {
            cx.graph().arcs(edge).map(move |(tail, head)| [edge.0, tail.0, head.0].map(i64::from))
        });
        let arcs: Vec<_> = arcs.filter(|&values| self.is_possible(cx, values)).collect();
        for (place, variable) in [self.edge, self.tail, self.head].into_iter().enumerate() {
            confine(cx, variable, arcs.iter().map(|values| values[place]).collect())?;
        }
        for end in [self.tail, self.head] {
            if let Some(index) = cx.int(end).value() {
                cx.tell(Fact::NodeIn(NodeId::new(index as usize)))?;
            }
        }
        if let Some(index) = cx.int(self.edge).value() {
            cx.tell(Fact::EdgeIn(EdgeId::new(index as usize)))?;
        }
        Ok(if arcs.len() == 1 { Status::Entailed } else { Status::Sleep })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        for variable in [self.edge, self.tail, self.head] {
            to.int(variable, IntChange::Any);
        }
        to.edges(On::Out).idempotent();
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let graph = formulation.graph();
        for edge in graph.edge_ids() {
            formulation.clause([Fact::differs(self.edge, edge.0.into()), Fact::EdgeIn(edge)]);
        }
        let row = |edge: EdgeId, (tail, head): (NodeId, NodeId)| [edge.0, tail.0, head.0];
        let rows = graph.edge_ids().flat_map(|id| graph.arcs(id).flat_map(move |arc| row(id, arc)));
        let variables = [self.edge, self.tail, self.head].into();
        formulation.state(Statement::Table(variables, rows.map(i64::from).collect())).complete();
    }
}
