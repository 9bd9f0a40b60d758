//! Variables about the edges on one side of one node. A run reads just those edges.

use crate::graph::{Direction, NodeId};
use crate::kernel::{
    Conflict, Context, Fact, Formulation, IntChange, IntVar, On, Presence, Propagator, SetVar,
    Statement, Status, Subscriptions,
};

fn subscribe_to_row(to: &mut Subscriptions, node: NodeId, direction: Direction) {
    match direction {
        Direction::Forward => to.out_edges(node, On::Decided),
        Direction::Backward => to.in_edges(node, On::Decided),
    };
}

/// `set` holds the nodes that an edge of G leads to from `node` in `direction`.
#[derive(Clone)]
pub(super) struct Neighbours {
    pub(super) node: NodeId,
    pub(super) direction: Direction,
    pub(super) set: SetVar,
}

impl Propagator for Neighbours {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let mut row = cx.graph().row(self.node, self.direction).to_vec();
        row.sort_by_key(|&(_, neighbour)| neighbour);
        for parallel in row.chunk_by(|one, other| one.1 == other.1) {
            let element = parallel[0].1.0;
            let (contains, lacks) =
                (Fact::Contains(self.set, element), Fact::Lacks(self.set, element));
            for &(edge, _) in parallel {
                if cx.edge(edge) == Presence::In {
                    cx.tell_because(contains, &[Fact::EdgeIn(edge)])?;
                } else if cx.holds(lacks) {
                    cx.tell_because(Fact::EdgeOut(edge), &[lacks])?;
                }
            }
            // A parallel edge may be added, so these two name no premises.
            let mut left = parallel.iter().filter(|&&(edge, _)| cx.edge(edge) != Presence::Out);
            match (left.next(), left.next()) {
                (None, _) => cx.tell(lacks)?,
                (Some(&(only, _)), None) if cx.holds(contains) => cx.tell(Fact::EdgeIn(only))?,
                _ => {}
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        subscribe_to_row(to, self.node, self.direction);
        to.set(self.set, On::Decided).idempotent();
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let mut row = formulation.graph().row(self.node, self.direction).to_vec();
        row.sort_by_key(|&(_, neighbour)| neighbour);
        for parallel in row.chunk_by(|one, other| one.1 == other.1) {
            let element = parallel[0].1.0;
            for &(edge, _) in parallel {
                formulation.clause([Fact::EdgeOut(edge), Fact::Contains(self.set, element)]);
            }
            let ways = parallel.iter().map(|&(edge, _)| Fact::EdgeIn(edge));
            formulation.clause(ways.chain([Fact::Lacks(self.set, element)]));
        }
        formulation.complete();
    }
}

/// `degree` edges of G lead on from `node` in `direction`.
#[derive(Clone)]
pub(super) struct Degree {
    pub(super) node: NodeId,
    pub(super) direction: Direction,
    pub(super) degree: IntVar,
}

impl Propagator for Degree {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        let edges = cx.graph().row(self.node, self.direction).iter().map(|&(edge, _)| edge);
        let least = edges.clone().filter(|&edge| cx.edge(edge) == Presence::In).count() as i64;
        let open: Vec<_> = edges.filter(|&edge| cx.edge(edge) == Presence::Open).collect();
        let most = least + open.len() as i64;
        cx.tell(Fact::at_least(self.degree, least))?;
        cx.tell(Fact::at_most(self.degree, most))?;
        let verdict = match cx.int(self.degree).value() {
            Some(degree) if degree == least => Fact::EdgeOut,
            Some(degree) if degree == most => Fact::EdgeIn,
            _ => return Ok(Status::Sleep),
        };
        open.into_iter().try_for_each(|edge| cx.tell(verdict(edge)))?;
        Ok(Status::Entailed)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        subscribe_to_row(to, self.node, self.direction);
        to.int(self.degree, IntChange::Bounds).idempotent();
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let row = formulation.graph().row(self.node, self.direction);
        let terms = row.iter().map(|&(edge, _)| (1, Fact::EdgeIn(edge).into())).collect();
        formulation.state(Statement::Defines(self.degree, terms)).complete();
    }
}
