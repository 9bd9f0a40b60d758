//! Who wants to hear of what: suspension lists.

use super::unit::UnitId;
use super::{Domains, Priority};
use crate::error::Error;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::ids::{Delta, Fact, IntVar, SetVar};
use crate::persistent::{Map, Table};

/// Which decisions about nodes, edges or elements wake a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum On {
    /// Being put in.
    In,
    /// Being put out.
    Out,
    /// Either.
    Decided,
}

/// Which changes of an integer variable wake a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum IntChange {
    /// Losing any value.
    Any,
    /// Losing its least or greatest value.
    Bounds,
    /// Being left with one value.
    Fixed,
}

/// Something that has a suspension list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Everything,
    Graph,
    Weights,
    Attributes,
    Links,
    Demands,
    Parts,
    /// Its list is never woken. It names the units that adopt facts.
    Adoptions,
    /// New edges of the graph.
    Additions,
    Node(NodeId),
    Edge(EdgeId),
    OutEdges(NodeId),
    InEdges(NodeId),
    Int(IntVar),
    Set(SetVar),
    Element(SetVar, u32),
}

impl Topic {
    /// The topics that `delta` belongs to, narrowest first.
    pub(super) fn of(delta: Delta, graph: &Graph) -> impl Iterator<Item = Self> + use<> {
        use Topic::{Edge, Everything, InEdges, Int, Links, Node, OutEdges, Set, Weights};
        let mut way_back = None;
        let (topics, count) = match delta {
            Delta::Start => ([Everything; 4], 0),
            Delta::Reweighted(_) => ([Weights; 4], 1),
            Delta::Revalued(_) => ([Self::Attributes; 4], 1),
            Delta::PartsChanged => ([Self::Parts; 4], 1),
            Delta::Told(fact) | Delta::Withdrawn(fact) => match fact {
                Fact::NodeIn(node) | Fact::NodeOut(node) => {
                    ([Node(node), Self::Graph, Everything, Everything], 2)
                }
                Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => {
                    let (tail, head) = graph.ends(edge);
                    way_back = (graph.is_two_way(edge) && tail != head)
                        .then_some([OutEdges(head), InEdges(tail)]);
                    ([Edge(edge), OutEdges(tail), InEdges(head), Self::Graph], 4)
                }
                Fact::Contains(set, element) | Fact::Lacks(set, element) => {
                    ([Self::Element(set, element), Set(set), Everything, Everything], 2)
                }
                Fact::Excludes(int, ..) => ([Int(int); 4], 1),
                Fact::Link(..) => ([Links; 4], 1),
                Fact::Demand(..) => ([Self::Demands; 4], 1),
            },
        };
        topics
            .into_iter()
            .take(count)
            .chain(way_back.into_iter().flatten())
            .chain((delta != Delta::PartsChanged).then_some(Everything))
    }

    /// The id of the variable that it is about.
    pub(super) fn variable(self) -> Option<u64> {
        match self {
            Self::Int(IntVar(id)) | Self::Set(SetVar(id)) | Self::Element(SetVar(id), _) => {
                Some(id)
            }
            _ => None,
        }
    }

    pub(super) fn check(self, domains: &Domains) -> Result<(), Error> {
        match self {
            Self::Everything | Self::Graph | Self::Weights | Self::Links | Self::Additions => {
                Ok(())
            }
            Self::Attributes | Self::Demands | Self::Parts | Self::Adoptions => Ok(()),
            Self::Node(node) | Self::OutEdges(node) | Self::InEdges(node) => {
                domains.graph.check_node(node)
            }
            Self::Edge(edge) => domains.graph.check_edge(edge),
            Self::Int(int) => domains.int(int).map(drop),
            Self::Set(set) | Self::Element(set, _) => domains.set(set).map(drop),
        }
    }
}

/// A set of kinds of fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Kinds(u16);

impl Kinds {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(u16::MAX);
    // Each "in" is followed by its "out".
    const NODE_IN: Self = Self(1);
    const EDGE_IN: Self = Self(1 << 2);
    const ELEMENT_IN: Self = Self(1 << 4);
    const INT_ANY: Self = Self(1 << 6);
    const INT_BOUNDS: Self = Self(1 << 7);
    const INT_FIXED: Self = Self(1 << 8);

    fn on(self, on: On) -> Self {
        match on {
            On::In => self,
            On::Out => Self(self.0 << 1),
            On::Decided => Self(self.0 | self.0 << 1),
        }
    }

    /// Every kind that a fact like this one can be.
    pub(super) fn of(fact: Fact) -> Self {
        match fact {
            Fact::NodeIn(_) => Self::NODE_IN,
            Fact::NodeOut(_) => Self::NODE_IN.on(On::Out),
            Fact::EdgeIn(_) => Self::EDGE_IN,
            Fact::EdgeOut(_) => Self::EDGE_IN.on(On::Out),
            Fact::Contains(..) => Self::ELEMENT_IN,
            Fact::Lacks(..) => Self::ELEMENT_IN.on(On::Out),
            Fact::Excludes(..) | Fact::Link(..) | Fact::Demand(..) => Self::ALL,
        }
    }

    /// The kinds that `fact` is, in `domains` that have just taken it in.
    pub(super) fn of_told(fact: Fact, domains: &Domains) -> Self {
        match fact {
            Fact::Excludes(int, low, high) => match domains.int(int) {
                Ok(int) if int.value().is_some() => Self::ALL,
                Ok(int) if high < int.min() || int.max() < low => {
                    Self::INT_ANY.with(Self::INT_BOUNDS)
                }
                _ => Self::INT_ANY,
            },
            _ => Self::of(fact),
        }
    }

    fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(super) fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// How a propagator is to be told its news.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Manner {
    pub(super) deltas: bool,
    pub(super) idempotent: bool,
    pub(super) withdrawals: bool,
    pub(super) in_conflict: bool,
    pub(super) while_entailed: bool,
}

/// The changes that a propagator waits for, which it names in
/// [`Propagator::subscribe`](crate::Propagator::subscribe).
///
/// Its conclusions may rest on nothing else. It also wakes when such a change is taken back, and
/// when the graph grows where it looks.
#[derive(Debug)]
pub struct Subscriptions {
    pub(super) topics: Vec<(Topic, Kinds)>,
    pub(super) manner: Manner,
}

impl Subscriptions {
    pub(super) fn new() -> Self {
        Self { topics: Vec::new(), manner: Manner::default() }
    }

    fn add(&mut self, topic: Topic, kinds: Kinds) -> &mut Self {
        self.topics.push((topic, kinds));
        self
    }

    /// Every change to the store.
    pub fn everything(&mut self) -> &mut Self {
        self.add(Topic::Everything, Kinds::ALL)
    }

    /// Decisions about any node.
    pub fn nodes(&mut self, on: On) -> &mut Self {
        self.add(Topic::Graph, Kinds::NODE_IN.on(on))
    }

    /// Decisions about any edge.
    pub fn edges(&mut self, on: On) -> &mut Self {
        self.add(Topic::Graph, Kinds::EDGE_IN.on(on))
    }

    /// Decisions about one node.
    pub fn node(&mut self, node: NodeId, on: On) -> &mut Self {
        self.add(Topic::Node(node), Kinds::NODE_IN.on(on))
    }

    /// Decisions about one edge.
    pub fn edge(&mut self, edge: EdgeId, on: On) -> &mut Self {
        self.add(Topic::Edge(edge), Kinds::EDGE_IN.on(on))
    }

    /// Decisions about the edges that leave a node, later ones too.
    pub fn out_edges(&mut self, node: NodeId, on: On) -> &mut Self {
        self.add(Topic::OutEdges(node), Kinds::EDGE_IN.on(on))
    }

    /// Decisions about the edges that enter a node, later ones too.
    pub fn in_edges(&mut self, node: NodeId, on: On) -> &mut Self {
        self.add(Topic::InEdges(node), Kinds::EDGE_IN.on(on))
    }

    /// A new weight for any edge.
    pub fn weights(&mut self) -> &mut Self {
        self.add(Topic::Weights, Kinds::ALL)
    }

    /// A new value of any attribute, for any node or edge.
    pub fn attributes(&mut self) -> &mut Self {
        self.add(Topic::Attributes, Kinds::ALL)
    }

    /// Changes of an integer or Boolean variable.
    pub fn int(&mut self, variable: impl Into<IntVar>, change: IntChange) -> &mut Self {
        let kinds = match change {
            IntChange::Any => Kinds::INT_ANY,
            IntChange::Bounds => Kinds::INT_BOUNDS,
            IntChange::Fixed => Kinds::INT_FIXED,
        };
        self.add(Topic::Int(variable.into()), kinds)
    }

    /// Decisions about the elements of a set.
    pub fn set(&mut self, variable: SetVar, on: On) -> &mut Self {
        self.add(Topic::Set(variable), Kinds::ELEMENT_IN.on(on))
    }

    /// Asks for the news itself, through [`Context::next_delta`](crate::Context::next_delta).
    ///
    /// The propagator then has to answer a withdrawn fact by telling it again if it still follows.
    pub fn deltas(&mut self) -> &mut Self {
        self.manner.deltas = true;
        self
    }

    /// Promises that one run concludes all that it can, so its own facts need not wake it.
    pub fn idempotent(&mut self) -> &mut Self {
        self.manner.idempotent = true;
        self
    }

    /// Decisions about one element of a set.
    pub(crate) fn element(&mut self, variable: SetVar, element: u32, on: On) -> &mut Self {
        self.add(Topic::Element(variable, element), Kinds::ELEMENT_IN.on(on))
    }

    /// Asks to be run even while it is entailed, so that it misses no delta and need not start over.
    pub(crate) fn while_entailed(&mut self) -> &mut Self {
        self.manner.while_entailed = true;
        self
    }

    /// Every new [`Fact::Link`].
    pub(crate) fn links(&mut self) -> &mut Self {
        self.add(Topic::Links, Kinds::ALL)
    }

    /// Every new [`Fact::Demand`].
    pub(crate) fn demands(&mut self) -> &mut Self {
        self.add(Topic::Demands, Kinds::ALL)
    }

    /// Links being withdrawn, and not their being told.
    pub(crate) fn lost_links(&mut self) -> &mut Self {
        self.add(Topic::Links, Kinds::NONE)
    }

    /// Decisions about a set's elements being withdrawn, and not their being told.
    pub(crate) fn lost_elements(&mut self, variable: SetVar) -> &mut Self {
        self.add(Topic::Set(variable), Kinds::NONE)
    }

    /// Growth and withdrawals anywhere in the graph, or at the edges that leave `node`.
    pub(crate) fn growth(&mut self, node: Option<NodeId>) -> &mut Self {
        self.add(node.map_or(Topic::Graph, Topic::OutEdges), Kinds::NONE)
    }

    /// Edges being added to the graph, and no decision about them.
    pub(crate) fn additions(&mut self) -> &mut Self {
        self.add(Topic::Additions, Kinds::NONE)
    }

    /// Shared parts being installed and removed. Like an edit of the graph, that is heard of before
    /// anything is propagated.
    pub(crate) fn parts(&mut self) -> &mut Self {
        self.add(Topic::Parts, Kinds::ALL)
    }

    /// Asks for calls of [`Tracker::grounds`](super::Tracker::grounds).
    pub(crate) fn adoptions(&mut self) -> &mut Self {
        self.add(Topic::Adoptions, Kinds::NONE)
    }

    /// Asks for a turn now and then while a conflict lasts. In such a turn the propagator infers
    /// nothing, and it fails if it has work left, so that it runs again once the store is healed.
    pub(crate) fn in_conflict(&mut self) -> &mut Self {
        self.manner.in_conflict = true;
        self
    }

    /// Asks for calls of [`Tracker::withdraw`](super::Tracker::withdraw).
    pub(crate) fn withdrawals(&mut self) -> &mut Self {
        self.manner.withdrawals = true;
        self
    }
}

/// One entry of a suspension list.
#[derive(Clone, Copy)]
pub(super) struct Listener {
    pub(super) unit: UnitId,
    pub(super) kinds: Kinds,
    pub(super) priority: Priority,
    pub(super) manner: Manner,
}

type List = Map<UnitId, Listener>;

#[derive(Clone, Default)]
pub(super) struct SuspensionLists {
    /// A model can have very many integers, and a table finds them faster.
    ints: Table<List, 4>,
    others: Map<Topic, List>,
}

impl SuspensionLists {
    fn list(&self, topic: Topic) -> Option<&List> {
        if let Topic::Int(int) = topic { self.ints.get(int.0) } else { self.others.get(&topic) }
    }

    fn list_mut(&mut self, topic: Topic) -> Option<&mut List> {
        match topic {
            Topic::Int(int) => self.ints.get_mut(int.0),
            _ => self.others.get_mut(&topic),
        }
    }

    pub(super) fn add(&mut self, topic: Topic, mut listener: Listener) {
        if let Some(list) = self.list_mut(topic) {
            if let Some(earlier) = list.get(&listener.unit) {
                listener.kinds = listener.kinds.with(earlier.kinds);
            }
            return list.insert(listener.unit, listener);
        }
        let mut list = List::default();
        list.insert(listener.unit, listener);
        match topic {
            Topic::Int(int) => self.ints.insert(int.0, list),
            _ => self.others.insert(topic, list),
        }
    }

    pub(super) fn remove(&mut self, topic: Topic, unit: UnitId) {
        let Some(list) = self.list_mut(topic) else { return };
        list.remove(&unit);
        if list.is_empty() {
            match topic {
                Topic::Int(int) => self.ints.remove(int.0),
                _ => self.others.remove(&topic),
            };
        }
    }

    /// The units on the list of one topic, oldest first.
    pub(super) fn units(&self, topic: Topic) -> impl Iterator<Item = UnitId> {
        self.list(topic).into_iter().flat_map(Map::iter).map(|(&unit, _)| unit)
    }

    /// The kinds of fact that `unit` waits for on `topic`.
    pub(super) fn kinds(&self, topic: Topic, unit: UnitId) -> Kinds {
        self.list(topic)
            .and_then(|list| list.get(&unit))
            .map_or(Kinds::NONE, |listener| listener.kinds)
    }

    /// Whether `unit` is on the list of a topic of `delta`.
    pub(super) fn hears(&self, unit: UnitId, delta: Delta, graph: &Graph) -> bool {
        Topic::of(delta, graph)
            .any(|topic| self.list(topic).is_some_and(|list| list.get(&unit).is_some()))
    }

    /// Calls `visit` for each entry on the lists of `topics`.
    pub(super) fn for_each(
        &self,
        topics: impl Iterator<Item = Topic>,
        mut visit: impl FnMut(Listener),
    ) {
        for list in topics.filter_map(|topic| self.list(topic)) {
            list.iter().for_each(|(_, &listener)| visit(listener));
        }
    }
}
