//! Everything that an assignment decides, and every way to decide it.

use std::cell::Cell;
use std::collections::BTreeSet;

use fastrand::Rng;

use super::Failure;
use crate::constraints::joined;
use crate::error::Error;
use crate::graph::{Edge, EdgeId, Graph, NodeId};
use crate::kernel::{BoolVar, Draft, Fact, GraphBounds, IntVar, SetVar, Variable, Version};

const MOST_ASSIGNMENTS: usize = 200_000;

/// One thing to decide. All but an integer are 0 for out and 1 for in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Slot {
    Node(NodeId),
    Edge(EdgeId),
    Int(IntVar),
    Element(SetVar, u32),
}

impl Slot {
    /// The facts that give it `value`. One of them may be said twice.
    fn facts(self, value: i64) -> [Fact; 2] {
        let side = |inside, outside| [if value == 1 { inside } else { outside }; 2];
        match self {
            Self::Node(node) => side(Fact::NodeIn(node), Fact::NodeOut(node)),
            Self::Edge(edge) => side(Fact::EdgeIn(edge), Fact::EdgeOut(edge)),
            Self::Element(set, element) => {
                side(Fact::Contains(set, element), Fact::Lacks(set, element))
            }
            Self::Int(int) => [Fact::at_least(int, value), Fact::at_most(int, value)],
        }
    }
}

/// A value for each slot of a [`Space`].
pub(super) type Point = Vec<i64>;

pub(super) struct Space {
    graph: Graph,
    sets: Vec<SetVar>,
    /// In order, each with its least and greatest value.
    slots: Vec<(Slot, i64, i64)>,
}

impl Space {
    pub(super) fn new(version: &Version) -> Result<Self, Error> {
        let blank = Draft::from_nothing(version, GraphBounds::default());
        let declared = blank.version().domains();
        let (graph, mut sets) = (declared.graph().clone(), Vec::new());
        let items = graph.nodes().map(Slot::Node).chain(graph.edge_ids().map(Slot::Edge));
        let mut slots: Vec<_> = items.map(|slot| (slot, 0, 1)).collect();
        for variable in version.declared_variables() {
            match variable {
                Variable::Int(int) => {
                    let domain = declared.int(int)?;
                    slots.push((Slot::Int(int), domain.min(), domain.max()));
                }
                Variable::Set(set) => {
                    slots.extend(declared.set(set)?.may().map(|it| (Slot::Element(set, it), 0, 1)));
                    sets.push(set);
                }
            }
        }
        slots.sort_unstable();
        Ok(Self { graph, sets, slots })
    }

    /// Every assignment in which the edges that are in have their ends in.
    pub(super) fn points(&self) -> Result<Vec<Point>, Failure> {
        let mut points = vec![Point::new()];
        for &(slot, low, high) in &self.slots {
            let greatest = |point: &Point| match slot {
                Slot::Edge(edge) => {
                    let (tail, head) = self.graph.ends(edge);
                    point[tail.index()].min(point[head.index()])
                }
                _ => high,
            };
            let longer = points.iter().flat_map(|point| {
                (low..=greatest(point)).map(move |value| [&point[..], &[value]].concat())
            });
            points = longer.take(MOST_ASSIGNMENTS + 1).collect();
            if points.len() > MOST_ASSIGNMENTS {
                return Err(Failure::TooLarge(MOST_ASSIGNMENTS));
            }
        }
        Ok(points)
    }

    /// The facts that decide everything as `point` does.
    pub(super) fn facts(&self, point: &Point) -> Vec<Fact> {
        let slots = self.slots.iter().zip(point);
        let mut facts: Vec<_> = slots.flat_map(|(slot, &value)| slot.0.facts(value)).collect();
        facts.dedup();
        facts
    }

    /// Whether `fact`, which is about a slot, is true of `point`.
    pub(super) fn satisfies(&self, point: &Point, fact: Fact) -> bool {
        let value = |slot| self.place(slot).map_or(0, |place| point[place]);
        match fact {
            Fact::NodeIn(node) => value(Slot::Node(node)) == 1,
            Fact::EdgeIn(edge) => value(Slot::Edge(edge)) == 1,
            Fact::Contains(set, element) => value(Slot::Element(set, element)) == 1,
            Fact::Excludes(int, low, high) => !(low..=high).contains(&value(Slot::Int(int))),
            _ => fact.opposite().is_some_and(|opposite| !self.satisfies(point, opposite)),
        }
    }

    fn place(&self, slot: Slot) -> Option<usize> {
        self.slots.binary_search_by_key(&slot, |entry| entry.0).ok()
    }

    /// A fact about one slot, unless there are none.
    pub(super) fn random_fact(&self, rng: &mut Rng) -> Option<Fact> {
        let &(slot, low, high) = rng.choice(&self.slots)?;
        let value = rng.i64(low..=high);
        Some(match slot {
            Slot::Int(int) if rng.bool() => Fact::differs(int, value),
            _ => slot.facts(value)[rng.usize(..2)],
        })
    }

    /// Up to a few facts for each slot. They are all true of `guide`, if there is one.
    pub(super) fn narrowing(&self, guide: Option<&Point>, rng: &mut Rng) -> Vec<Fact> {
        let attempts = rng.usize(..=self.slots.len() * if guide.is_some() { 4 } else { 1 });
        let mut facts = Vec::new();
        for fact in (0..attempts).filter_map(|_| self.random_fact(rng)) {
            if !facts.contains(&fact) && guide.is_none_or(|point| self.satisfies(point, fact)) {
                facts.push(fact);
            }
        }
        facts
    }

    pub(super) fn describe(&self, point: &Point) -> String {
        let values = self.slots.iter().zip(point).map(|(&(slot, ..), &value)| match slot {
            Slot::Int(int) => format!("{int} = {value}"),
            _ => describe(&self.graph, &slot.facts(value)[..1]),
        });
        joined(values, ", ")
    }

    /// What `definition` says of each point.
    pub(super) fn judge(
        self,
        points: &[Point],
        definition: &dyn Fn(&Assignment) -> bool,
    ) -> Result<(Self, Vec<bool>), Error> {
        let mut assignment = Assignment { space: self, point: Point::new(), misread: false.into() };
        let judge = |point| {
            assignment.point.clone_from(point);
            definition(&assignment)
        };
        let verdicts = points.iter().map(judge).collect();
        if assignment.misread.get() {
            Err(Error::UnknownVariable)
        } else {
            Ok((assignment.space, verdicts))
        }
    }
}

/// The facts in words.
pub(super) fn describe(graph: &Graph, facts: &[Fact]) -> String {
    let edge = |edge: EdgeId| {
        let (tail, head) = graph.ends(edge);
        let word = if graph.is_two_way(edge) { "to and from" } else { "to" };
        format!("edge @{} ({} {word} {})", edge.index() + 1, graph.name(tail), graph.name(head))
    };
    let words = facts.iter().map(|&fact| match fact {
        Fact::NodeIn(node) => format!("node {} in", graph.name(node)),
        Fact::NodeOut(node) => format!("node {} out", graph.name(node)),
        Fact::EdgeIn(id) => format!("{} in", edge(id)),
        Fact::EdgeOut(id) => format!("{} out", edge(id)),
        Fact::Contains(set, element) => format!("{element} in {set}"),
        Fact::Lacks(set, element) => format!("{element} not in {set}"),
        Fact::Excludes(int, low, high) if low == high => format!("{int} != {low}"),
        Fact::Excludes(int, i64::MIN, high) => format!("{int} > {high}"),
        Fact::Excludes(int, low, i64::MAX) => format!("{int} < {low}"),
        Fact::Excludes(int, low, high) => format!("{int} not in {low}..={high}"),
        Fact::Link(from, to) | Fact::Demand(from, to) => {
            format!("{} reaches {}", graph.name(from), graph.name(to))
        }
    });
    if facts.is_empty() { "nothing".into() } else { joined(words, ", ") }
}

/// A subgraph G, and a value for every free variable.
///
/// Reading any other variable makes the check give [`Error::UnknownVariable`].
pub struct Assignment {
    space: Space,
    point: Point,
    misread: Cell<bool>,
}

impl Assignment {
    /// The graph that G is a subgraph of.
    pub fn graph(&self) -> &Graph {
        &self.space.graph
    }

    /// Whether the node is in G.
    pub fn has_node(&self, node: NodeId) -> bool {
        self.space.satisfies(&self.point, Fact::NodeIn(node))
    }

    /// Whether the edge is in G.
    pub fn has_edge(&self, edge: EdgeId) -> bool {
        self.space.satisfies(&self.point, Fact::EdgeIn(edge))
    }

    /// The nodes of G, in order.
    pub fn nodes(&self) -> impl Iterator<Item = NodeId> {
        self.graph().nodes().filter(|&node| self.has_node(node))
    }

    /// The edges of G, in order.
    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.graph().edges().filter(|edge| self.has_edge(edge.id))
    }

    /// The value of an integer variable.
    pub fn int(&self, variable: impl Into<IntVar>) -> i64 {
        let place = self.space.place(Slot::Int(variable.into()));
        self.misread.update(|misread| misread || place.is_none());
        place.map_or(0, |place| self.point[place])
    }

    /// The value of a Boolean variable.
    pub fn is_true(&self, variable: BoolVar) -> bool {
        self.int(variable) == 1
    }

    /// The value of a set variable.
    pub fn set(&self, variable: SetVar) -> BTreeSet<u32> {
        self.misread.update(|misread| misread || !self.space.sets.contains(&variable));
        let members = self.space.slots.iter().zip(&self.point).filter_map(|entry| match entry {
            (&(Slot::Element(set, element), ..), 1) if set == variable => Some(element),
            _ => None,
        });
        members.collect()
    }
}

impl std::fmt::Debug for Assignment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.space.describe(&self.point))
    }
}
