//! What is known of every variable.

mod graph;
mod int;
mod relation;
mod set;

use std::fmt;

pub(crate) use graph::{GraphBounds, Sides};
pub use int::IntDomain;
use relation::Relation;
pub use set::SetDomain;
pub(crate) use set::Universe;

use crate::error::Error;
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::ids::{Fact, IntVar, Presence, SetVar, new_id};
use crate::persistent::{Bits, Map, Table};

/// The graph, and what is known of it and of every other variable.
#[derive(Clone)]
pub struct Domains {
    pub(crate) graph: Graph,
    pub(crate) bounds: GraphBounds,
    /// Each variable's present domain, and the one that it was declared with.
    ints: Table<(IntDomain, IntDomain), 4>,
    sets: Map<SetVar, SetDomain>,
    /// Every [`Fact::Link`].
    links: Relation,
    /// Every [`Fact::Demand`].
    pub(crate) demands: Relation,
}

impl Domains {
    /// The graph that the graph variable is a subgraph of.
    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// Whether the node is in the graph variable. One that does not exist is out.
    #[inline]
    pub fn node(&self, node: NodeId) -> Presence {
        self.graph.check_node(node).map_or(Presence::Out, |()| self.bounds.nodes.get(node.index()))
    }

    /// Whether the edge is in the graph variable. One that does not exist is out.
    #[inline]
    pub fn edge(&self, edge: EdgeId) -> Presence {
        self.graph.check_edge(edge).map_or(Presence::Out, |()| self.bounds.edges.get(edge.index()))
    }

    /// The nodes that are in, out or open, in order. Listing the open ones reads the whole graph.
    pub fn nodes(&self, presence: Presence) -> impl Iterator<Item = NodeId> {
        select(&self.bounds.nodes, self.graph.node_count(), presence).map(NodeId::new)
    }

    /// The edges that are in, out or open, in order. Listing the open ones reads the whole graph.
    pub fn edges(&self, presence: Presence) -> impl Iterator<Item = EdgeId> {
        select(&self.bounds.edges, self.graph.edge_count(), presence).map(EdgeId::new)
    }

    /// Whether every node and edge is decided.
    pub fn is_graph_determined(&self) -> bool {
        self.bounds.nodes.decided() == self.graph.node_count()
            && self.bounds.edges.decided() == self.graph.edge_count()
    }

    /// The domain of an integer or Boolean variable.
    pub fn int(&self, variable: impl Into<IntVar>) -> Result<&IntDomain, Error> {
        self.ints.get(variable.into().0).map(|(domain, _)| domain).ok_or(Error::UnknownVariable)
    }

    /// The domain of a set variable.
    pub fn set(&self, variable: SetVar) -> Result<&SetDomain, Error> {
        self.sets.get(&variable).ok_or(Error::UnknownVariable)
    }

    /// Whether `fact` is known.
    #[inline]
    pub fn holds(&self, fact: Fact) -> bool {
        let GraphBounds { nodes, edges } = &self.bounds;
        match fact {
            Fact::NodeIn(node) => nodes.included.contains(node.index()),
            Fact::NodeOut(node) => nodes.excluded.contains(node.index()),
            Fact::EdgeIn(edge) => edges.included.contains(edge.index()),
            Fact::EdgeOut(edge) => edges.excluded.contains(edge.index()),
            Fact::Contains(set, element) => {
                self.set(set).is_ok_and(|set| set.must.contains(element as usize))
            }
            Fact::Lacks(set, element) => {
                self.set(set).is_ok_and(|set| !set.may.contains(element as usize))
            }
            Fact::Excludes(int, low, high) => {
                self.int(int).is_ok_and(|int| int.within(low, high).next().is_none())
            }
            Fact::Link(from, to) => self.links.contains(from, to),
            Fact::Demand(from, to) => self.demands.contains(from, to),
        }
    }

    /// Whether `fact` is known to be false.
    pub fn contradicts(&self, fact: Fact) -> bool {
        match fact {
            Fact::Excludes(int, low, high) => {
                self.int(int).is_ok_and(|int| low <= int.min() && int.max() <= high)
            }
            _ => fact.opposite().is_some_and(|opposite| self.holds(opposite)),
        }
    }

    pub(crate) fn new(graph: Graph) -> Self {
        let (bounds, ints, sets, links, demands) = Default::default();
        Self { graph, bounds, ints, sets, links, demands }
    }

    /// The same variables, with nothing known.
    pub(crate) fn blank(&self) -> Self {
        let mut blank = Self::new(self.graph.clone());
        for (variable, (_, declared)) in self.ints.iter() {
            blank.ints.insert(variable, (declared.clone(), declared.clone()));
        }
        for (&variable, domain) in self.sets.iter() {
            blank.sets.insert(variable, self.whole(domain.universe.clone()));
        }
        blank
    }

    /// The values that a variable was declared with.
    pub(crate) fn declared(&self, variable: IntVar) -> Option<&IntDomain> {
        self.ints.get(variable.0).map(|(_, declared)| declared)
    }

    /// The elements that a set could hold if nothing were posted.
    pub(crate) fn universe(&self, set: SetVar) -> Bits {
        self.set(set).map(|domain| self.whole(domain.universe.clone()).may).unwrap_or_default()
    }

    /// Gives a variable a value, whatever was known of it. One that is gone is passed over.
    pub(crate) fn assign_int(&mut self, variable: IntVar, value: i64) {
        if let Some(((domain, _), only)) =
            self.ints.get_mut(variable.0).zip(IntDomain::new(value..=value))
        {
            *domain = only;
        }
    }

    /// The same for one element of a set.
    pub(crate) fn assign_element(&mut self, variable: SetVar, element: u32, is_in: bool) {
        if let Some(set) = self.sets.get_mut(&variable) {
            set.must.set(element as usize, is_in);
            set.may.set(element as usize, is_in);
        }
    }

    /// The edges that are out, by index.
    pub(crate) fn closed(&self) -> &Bits {
        &self.bounds.edges.excluded
    }

    /// The integer variables, oldest first.
    pub(crate) fn ints(&self) -> impl Iterator<Item = (IntVar, &IntDomain)> {
        self.ints.iter().map(|(id, (domain, _))| (IntVar(id), domain))
    }

    /// The set variables, oldest first.
    pub(crate) fn sets(&self) -> impl Iterator<Item = (SetVar, &SetDomain)> {
        self.sets.iter().map(|(&variable, domain)| (variable, domain))
    }

    /// The ends of every [`Fact::Link`].
    pub(crate) fn links(&self) -> impl Iterator<Item = (NodeId, NodeId)> {
        self.links.pairs()
    }

    /// The other ends of the links that lead on from `node` in `direction`.
    pub(crate) fn linked(
        &self,
        node: NodeId,
        direction: Direction,
    ) -> impl Iterator<Item = NodeId> {
        self.links.beyond(node, direction)
    }

    /// Refuses a fact about something that does not exist.
    pub(crate) fn check(&self, fact: Fact) -> Result<(), Error> {
        match fact {
            Fact::NodeIn(node) | Fact::NodeOut(node) => self.graph.check_node(node),
            Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => self.graph.check_edge(edge),
            Fact::Contains(set, _) | Fact::Lacks(set, _) => self.set(set).map(drop),
            Fact::Excludes(int, ..) => self.int(int).map(drop),
            Fact::Link(from, to) | Fact::Demand(from, to) => self.graph.check_node(from.max(to)),
        }
    }

    /// Makes `fact` hold or takes it back, and nothing else. An integer fact names exactly the
    /// values that go or return.
    pub(super) fn write(&mut self, fact: Fact, holds: bool) {
        let GraphBounds { nodes, edges } = &mut self.bounds;
        match fact {
            Fact::NodeIn(node) => _ = nodes.included.set(node.index(), holds),
            Fact::NodeOut(node) => _ = nodes.excluded.set(node.index(), holds),
            Fact::EdgeIn(edge) => _ = edges.included.set(edge.index(), holds),
            Fact::EdgeOut(edge) => _ = edges.excluded.set(edge.index(), holds),
            Fact::Contains(set, element) => {
                _ = self.sets.get_mut(&set).map(|set| set.must.set(element as usize, holds))
            }
            Fact::Lacks(set, element) => {
                _ = self.sets.get_mut(&set).map(|set| set.may.set(element as usize, !holds))
            }
            Fact::Excludes(int, low, high) => match self.ints.get_mut(int.0) {
                Some((domain, _)) if holds => domain.remove(low, high),
                Some((domain, _)) => domain.restore(low, high),
                None => {}
            },
            Fact::Link(from, to) => self.links.set(from, to, holds),
            Fact::Demand(from, to) => self.demands.set(from, to, holds),
        }
    }

    pub(super) fn declare_int(&mut self, domain: IntDomain) -> IntVar {
        let variable = IntVar(new_id());
        self.ints.insert(variable.0, (domain.clone(), domain));
        variable
    }

    pub(super) fn declare_set(&mut self, universe: Universe) -> SetVar {
        let variable = SetVar(new_id());
        self.sets.insert(variable, self.whole(universe));
        variable
    }

    pub(super) fn forget(&mut self, variable: Variable) {
        match variable {
            Variable::Int(int) => _ = self.ints.remove(int.0),
            Variable::Set(set) => _ = self.sets.remove(&set),
        }
    }

    pub(super) fn whole(&self, universe: Universe) -> SetDomain {
        let may = match &universe {
            Universe::Fixed(elements) => elements.clone(),
            Universe::Nodes => Bits::full(self.graph.node_count()),
            Universe::Edges => Bits::full(self.graph.edge_count()),
            &Universe::Neighbours(node, direction) => {
                self.graph.row(node, direction).iter().map(|(_, next)| next.index()).collect()
            }
        };
        SetDomain { must: Bits::default(), may, universe }
    }
}

/// A variable of either kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variable {
    Int(IntVar),
    Set(SetVar),
}

impl Variable {
    pub(super) fn id(self) -> u64 {
        match self {
            Self::Int(IntVar(id)) | Self::Set(SetVar(id)) => id,
        }
    }
}

fn select(sides: &Sides, count: usize, presence: Presence) -> Box<dyn Iterator<Item = usize> + '_> {
    match presence {
        Presence::In => Box::new(sides.included.iter()),
        Presence::Out => Box::new(sides.excluded.iter()),
        Presence::Open if sides.decided() == count => Box::new(std::iter::empty()),
        Presence::Open => Box::new((0..count).filter(|&index| sides.get(index) == Presence::Open)),
    }
}

/// Domains are equal when they say the same of the same variables, in graphs of the same size.
impl PartialEq for Domains {
    fn eq(&self, other: &Self) -> bool {
        self.graph.node_count() == other.graph.node_count()
            && self.graph.edge_count() == other.graph.edge_count()
            && self.bounds.nodes.differences(&other.bounds.nodes).is_empty()
            && self.bounds.edges.differences(&other.bounds.edges).is_empty()
            && self.ints().eq(other.ints())
            && self.sets().eq(other.sets())
    }
}

impl fmt::Debug for Domains {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let listed = |bits: &Bits| bits.iter().collect::<Vec<_>>();
        let GraphBounds { nodes, edges } = &self.bounds;
        f.debug_struct("Domains")
            .field("nodes_in", &listed(&nodes.included))
            .field("nodes_out", &listed(&nodes.excluded))
            .field("edges_in", &listed(&edges.included))
            .field("edges_out", &listed(&edges.excluded))
            .field("ints", &self.ints().collect::<Vec<_>>())
            .field("sets", &self.sets().collect::<Vec<_>>())
            .finish()
    }
}
