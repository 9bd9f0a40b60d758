//! Variables that the graph defines, and constraints that tie other variables to it.

mod acyclic;
mod chosen_edge;
mod neighbourhood;

use acyclic::Acyclic;
pub(super) use acyclic::certain_path;
use chosen_edge::ChosenEdge;
use neighbourhood::{Degree, Neighbours};

use super::boolean;
use super::budget::{Measure, Total};
use super::set::{Family, Pointwise};
use super::variables::{new_int, recipe};
use crate::error::Error;
use crate::graph::{Column, Cost, Direction, EdgeId, NodeId};
use crate::kernel::{
    BoolVar, Constraint, Domains, Fact, Installer, IntVar, PartKey, Presence, SetVar, Statement,
    Term, Universe,
};
use crate::store::{Batch, Store};

/// The part whose variable is the weight of G.
const TOTAL_WEIGHT: PartKey = PartKey("total weight", [0; 3]);

/// Variables that the graph variable, G, defines.
///
/// Pruning flows both ways, and follows the graph as it grows or its weights change. The first
/// request for a variable is one step; later ones give the same variable and change nothing.
impl Store {
    /// Whether the node is in G.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Presence, Store};
    ///
    /// let graph = Graph::from_edges([("mine", "smelter", 1)])?;
    /// let (mine, smelter) = (graph.node("mine")?, graph.node("smelter")?);
    /// let mut store = Store::new(graph);
    /// let rule = Constraint::implies(store.node_var(mine)?, store.node_var(smelter)?);
    /// store.post(rule)?;
    /// store.post(Constraint::forbid_node(smelter))?;
    /// assert_eq!(store.node(mine)?, Presence::Out);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn node_var(&mut self, node: NodeId) -> Result<BoolVar, Error> {
        self.define(|batch| batch.node_var(node))
    }

    /// Whether the edge is in G.
    pub fn edge_var(&mut self, edge: EdgeId) -> Result<BoolVar, Error> {
        self.define(|batch| batch.edge_var(edge))
    }

    /// The nodes of G.
    pub fn node_set_var(&mut self) -> Result<SetVar, Error> {
        self.define(|batch| batch.node_set_var())
    }

    /// The edges of G.
    pub fn edge_set_var(&mut self) -> Result<SetVar, Error> {
        self.define(|batch| batch.edge_set_var())
    }

    /// The nodes that an edge of G leads to from `node`. A two-way edge leads both ways.
    pub fn successors_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.define(|batch| batch.successors_var(node))
    }

    /// The nodes from which an edge of G leads to `node`. A two-way edge leads both ways.
    pub fn predecessors_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.define(|batch| batch.predecessors_var(node))
    }

    /// How many edges of G leave `node`. Parallel edges count one each, and a two-way edge both
    /// leaves and enters each of its ends.
    pub fn out_degree_var(&mut self, node: NodeId) -> Result<IntVar, Error> {
        self.define(|batch| batch.out_degree_var(node))
    }

    /// How many edges of G enter `node`, counted as for [`out_degree_var`](Self::out_degree_var).
    pub fn in_degree_var(&mut self, node: NodeId) -> Result<IntVar, Error> {
        self.define(|batch| batch.in_degree_var(node))
    }

    /// The weight of the edges of G together.
    ///
    /// The variable needs a value, so once it exists a G that weighs more than `i64::MAX` is a
    /// conflict. The call gives [`Error::TooHeavy`] if that would at once be a conflict, or exclude
    /// an edge. [`Constraint::budget`] has no such limit.
    pub fn total_weight_var(&mut self) -> Result<IntVar, Error> {
        self.define(|batch| batch.total_weight_var())
    }
}

/// Variables that the graph variable defines. They can be used at once in this batch.
impl Batch {
    /// As [`Store::node_var`].
    pub fn node_var(&mut self, node: NodeId) -> Result<BoolVar, Error> {
        self.truth_var(PartKey("node", [node.0.into(), 0, 0]), Fact::NodeIn(node))
    }

    /// As [`Store::edge_var`].
    pub fn edge_var(&mut self, edge: EdgeId) -> Result<BoolVar, Error> {
        self.truth_var(PartKey("edge", [edge.0.into(), 0, 0]), Fact::EdgeIn(edge))
    }

    /// As [`Store::node_set_var`].
    pub fn node_set_var(&mut self) -> Result<SetVar, Error> {
        self.mirror_var("node set", Universe::Nodes, Family::Nodes)
    }

    /// As [`Store::edge_set_var`].
    pub fn edge_set_var(&mut self) -> Result<SetVar, Error> {
        self.mirror_var("edge set", Universe::Edges, Family::Edges)
    }

    /// As [`Store::successors_var`].
    pub fn successors_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.neighbours_var(node, Direction::Forward)
    }

    /// As [`Store::predecessors_var`].
    pub fn predecessors_var(&mut self, node: NodeId) -> Result<SetVar, Error> {
        self.neighbours_var(node, Direction::Backward)
    }

    /// As [`Store::out_degree_var`].
    pub fn out_degree_var(&mut self, node: NodeId) -> Result<IntVar, Error> {
        self.degree_var(node, Direction::Forward)
    }

    /// As [`Store::in_degree_var`].
    pub fn in_degree_var(&mut self, node: NodeId) -> Result<IntVar, Error> {
        self.degree_var(node, Direction::Backward)
    }

    /// As [`Store::total_weight_var`].
    pub fn total_weight_var(&mut self) -> Result<IntVar, Error> {
        self.shared_int(TOTAL_WEIGHT, |installer| {
            check_weights(installer.domains())?;
            let total = new_int(installer, 0..=i64::MAX)?;
            installer.formulate_as(move |formulation| {
                let weight = [(1, Term::Total(Column::Weight))];
                formulation.state(Statement::Defines(total, weight.into())).complete();
            });
            [false, true].into_iter().try_for_each(|is_negated| {
                let measure = Measure { column: Column::Weight, is_negated };
                installer.add_tracker(Total::new(measure, Some(total)))
            })
        })
    }

    fn truth_var(&mut self, key: PartKey, literal: Fact) -> Result<BoolVar, Error> {
        let build = |installer: &mut Installer<'_>| {
            let truth = BoolVar(new_int(installer, 0..=1)?);
            boolean::reify(installer, truth, literal)
        };
        self.shared_int(key, build).map(BoolVar)
    }

    fn mirror_var(
        &mut self,
        kind: &'static str,
        universe: Universe,
        family: Family,
    ) -> Result<SetVar, Error> {
        self.shared_set(PartKey(kind, [0; 3]), |installer| {
            let set = installer.set(universe);
            installer.add(Pointwise::new([set], [family]))?;
            installer.add(Pointwise::new([family], [set]))
        })
    }

    fn neighbours_var(&mut self, node: NodeId, direction: Direction) -> Result<SetVar, Error> {
        self.graph().check_node(node)?;
        self.shared_set(PartKey("neighbours", [node.0.into(), direction as u64, 0]), |installer| {
            let set = installer.set(Universe::Neighbours(node, direction));
            installer.add(Neighbours { node, direction, set })
        })
    }

    fn degree_var(&mut self, node: NodeId, direction: Direction) -> Result<IntVar, Error> {
        self.shared_int(PartKey("degree", [node.0.into(), direction as u64, 0]), |installer| {
            let degree = new_int(installer, 0..=i64::MAX)?;
            installer.add(Degree { node, direction, degree })
        })
    }

    fn shared_int(
        &mut self,
        key: PartKey,
        build: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
    ) -> Result<IntVar, Error> {
        self.defined_int(|installer| installer.share(key, build)?.int())
    }

    fn shared_set(
        &mut self,
        key: PartKey,
        build: impl FnOnce(&mut Installer<'_>) -> Result<(), Error>,
    ) -> Result<SetVar, Error> {
        self.defined_set(|installer| installer.share(key, build)?.set())
    }
}

/// Refuses to give the total weight a variable if its range alone would prune G.
fn check_weights(domains: &Domains) -> Result<(), Error> {
    let weights = |side| domains.edges(side).map(|edge| Cost::from(domains.graph().weight(edge)));
    let needed = weights(Presence::In).sum::<Cost>() + weights(Presence::Open).max().unwrap_or(0);
    i64::try_from(needed).map(drop).map_err(|_| Error::TooHeavy)
}

/// More constraints on the graph variable, G.
impl Constraint {
    /// `edge` is the index of an edge of G, and `tail` and `head` are the indices of its ends.
    /// Those of a two-way edge can be either way round.
    pub fn edge_ends(edge: IntVar, tail: IntVar, head: IntVar) -> Self {
        recipe(format!("edge {edge} leads from {tail} to {head}"), move |installer| {
            installer.add(ChosenEdge { edge, tail, head })
        })
    }

    /// G has no cycle that follows the directions of its edges and takes none of them twice. A
    /// self-loop is one. On two-way edges alone, G is thus a forest.
    pub fn acyclic() -> Self {
        recipe("acyclic", |installer| {
            let build = |installer: &mut Installer<'_>| installer.add(Acyclic::default());
            installer.share(PartKey("acyclic", [0; 3]), build).map(drop)
        })
    }
}
