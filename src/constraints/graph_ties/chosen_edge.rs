//! An integer variable that names an edge of G, with two that name its ends.

use crate::constraints::int::confine;
use crate::graph::{Edge, EdgeId, NodeId};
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
    /// The value that each variable takes if `edge` is the one.
    fn values(&self, edge: Edge) -> [(IntVar, i64); 3] {
        [(self.edge, edge.id.0), (self.tail, edge.tail.0), (self.head, edge.head.0)]
            .map(|(variable, index)| (variable, index.into()))
    }

    fn is_possible(&self, cx: &Context<'_>, edge: Edge) -> bool {
        let values = self.values(edge);
        let fits = |&(variable, value): &(IntVar, i64)| {
            cx.int(variable).contains(value)
                && values.iter().all(|other| other.0 != variable || other.1 == value)
        };
        cx.edge(edge.id) != Presence::Out && values.iter().all(fits)
    }
}

impl Propagator for ChosenEdge {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let runs = cx.int(self.edge).within(0, cx.graph().edge_count() as i64 - 1);
        let named =
            runs.flat_map(|(low, high)| low..=high).map(|index| EdgeId::new(index as usize));
        let edges = named.flat_map(|id| cx.graph().edge(id));
        let edges: Vec<_> = edges.filter(|&edge| self.is_possible(cx, edge)).collect();
        for (place, variable) in [self.edge, self.tail, self.head].into_iter().enumerate() {
            confine(cx, variable, edges.iter().map(|&edge| self.values(edge)[place].1).collect())?;
        }
        for end in [self.tail, self.head] {
            if let Some(index) = cx.int(end).value() {
                cx.tell(Fact::NodeIn(NodeId::new(index as usize)))?;
            }
        }
        match edges[..] {
            [only] => cx.tell(Fact::EdgeIn(only.id)).map(|()| Status::Entailed),
            _ => Ok(Status::Sleep),
        }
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
