//! Why each fact holds.
//!
//! Every fact has one reason and one stamp, and a reason rests only on older facts or on axioms.
//! So no two facts can hold each other up after their cause is gone.

use std::sync::Arc;

use super::subscriptions::Topic;
use super::tracker::Tracked;
use super::unit::UnitId;
use crate::graph::{Direction, EdgeId, NodeId};
use crate::ids::{Fact, SetVar};
use crate::persistent::{Bits, Map, Table};

/// When a fact was told. Stamps grow along each line of versions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp(u64);

impl Stamp {
    /// Older than every fact: the stamp of the graph as it was before an edit.
    pub(crate) const ORIGIN: Self = Self(0);
    pub(crate) const NEVER: Self = Self(u64::MAX);
}

impl From<Stamp> for u64 {
    fn from(stamp: Stamp) -> Self {
        stamp.0
    }
}

/// What a fact may rest on, and so what may rest on it. What the graph's structure adds to a fact
/// stands as that fact does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// It is an axiom. Anything may rest on it.
    Stated,
    /// It rests on stated facts alone. Any inferred fact may rest on it, even an older one.
    Grounded,
    /// It may rest on any older fact, so only younger ones may rest on it.
    Inferred(Stamp),
}

#[derive(Clone, Debug)]
pub(super) enum Reason {
    /// It follows from the unit's constraint alone.
    Axiom(UnitId),
    /// It rests on every older fact that the unit subscribes to.
    Coarse(UnitId),
    /// It rests on these facts.
    Premises(UnitId, Arc<[Fact]>),
    /// It rests on these facts, and on more that the unit keeps track of in this direction.
    Tracked(UnitId, Direction, Arc<[Fact]>),
    /// It rests on axioms alone, which the unit keeps track of.
    Grounded(UnitId),
    /// A node is in because this edge is.
    EndOf(EdgeId),
    /// An edge is out because this node is.
    EdgeAt(NodeId),
}

impl Reason {
    pub(super) fn owner(&self) -> Option<UnitId> {
        match *self {
            Self::Axiom(unit)
            | Self::Coarse(unit)
            | Self::Grounded(unit)
            | Self::Premises(unit, _)
            | Self::Tracked(unit, ..) => Some(unit),
            Self::EndOf(_) | Self::EdgeAt(_) => None,
        }
    }

    /// What its owner is told of a fact with this reason.
    pub(super) fn tracking(&self, fact: Fact, stamp: Stamp) -> Tracked<'_> {
        let direction = match *self {
            Self::Tracked(_, direction, _) => direction,
            _ => Direction::Forward,
        };
        Tracked { fact, stamp, direction, premises: self.premises() }
    }

    pub(super) fn premises(&self) -> &[Fact] {
        match self {
            Self::Premises(_, premises) | Self::Tracked(.., premises) => premises,
            _ => &[],
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub(super) stamp: Stamp,
    pub(super) reason: Reason,
}

#[derive(Clone, Default)]
pub(super) struct Ledger {
    clock: Stamp,
    /// A node, edge or element is never both in and out, so one record each is enough.
    nodes: Table<Record, 2>,
    edges: Table<Record, 2>,
    elements: Map<SetVar, Table<Record, 2>>,
    /// The runs that each integer has lost, which do not overlap: by their ends, with their starts.
    runs: Table<Map<i64, (i64, Record)>, 4>,
    others: Map<Fact, Record>,
    /// For each premise, the facts that name it: keyed by its stamp and theirs.
    dependents: Map<(Stamp, Stamp), Fact>,
    /// Axioms that held already when they were told, and take over if the first reason goes.
    pub(super) spares: Map<(Fact, UnitId), ()>,
    /// The edges that are out by inference: by more than [`Ledger::is_given`] allows.
    inferred_closures: Bits,
}

impl Ledger {
    pub(super) fn now(&self) -> Stamp {
        self.clock
    }

    pub(super) fn has_inferred_closures(&self) -> bool {
        self.inferred_closures.len() > 0
    }

    /// The record of a fact that holds, unless it has held since its variable was declared.
    pub(super) fn get(&self, fact: Fact) -> Option<&Record> {
        match fact {
            Fact::NodeIn(node) | Fact::NodeOut(node) => self.nodes.get(node.0),
            Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => self.edges.get(edge.0),
            Fact::Contains(set, element) | Fact::Lacks(set, element) => {
                self.elements.get(&set)?.get(element)
            }
            Fact::Excludes(int, low, high) => {
                self.runs.get(int.0)?.get(&high).filter(|run| run.0 == low).map(|run| &run.1)
            }
            _ => self.others.get(&fact),
        }
    }

    /// The recorded facts that together make `fact` hold. Each removal of a run of integers has
    /// its own record, so there can be several.
    pub(super) fn recorded(&self, fact: Fact) -> impl Iterator<Item = Fact> {
        let (whole, runs) = match fact {
            Fact::Excludes(int, low, high) => {
                let later = self.runs.get(int.0).filter(|_| low <= high).into_iter();
                let later = later.flat_map(move |runs| runs.range(low..=i64::MAX));
                let overlapping = later.take_while(move |(_, run)| run.0 <= high);
                (None, Some(overlapping.map(move |(&end, run)| Fact::Excludes(int, run.0, end))))
            }
            _ => (self.get(fact).map(|_| fact), None),
        };
        whole.into_iter().chain(runs.into_iter().flatten())
    }

    /// The recorded facts about an integer or set variable. For an element it gives both sides, of
    /// which one holds.
    pub(super) fn facts_about(&self, topic: Topic) -> Vec<Fact> {
        match topic {
            Topic::Int(int) => self.recorded(Fact::Excludes(int, i64::MIN, i64::MAX)).collect(),
            Topic::Set(set) => {
                let elements = self.elements.get(&set).into_iter().flat_map(Table::iter);
                let sides = |element| [Fact::Contains(set, element), Fact::Lacks(set, element)];
                elements.flat_map(|(element, _)| sides(element as u32)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Records a new fact.
    pub(super) fn add(&mut self, fact: Fact, reason: Reason) -> Stamp {
        self.clock.0 += 1;
        self.insert(fact, Record { stamp: self.clock, reason });
        self.clock
    }

    pub(super) fn insert(&mut self, fact: Fact, record: Record) {
        for &premise in record.reason.premises() {
            if let Some(older) = self.get(premise) {
                self.dependents.insert((older.stamp, record.stamp), fact);
            }
        }
        if let Fact::EdgeOut(edge) = fact {
            self.inferred_closures.set(edge.index(), !self.is_given(&record.reason));
        }
        match fact {
            Fact::NodeIn(node) | Fact::NodeOut(node) => self.nodes.insert(node.0, record),
            Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => self.edges.insert(edge.0, record),
            Fact::Contains(set, element) | Fact::Lacks(set, element) => {
                if let Some(table) = self.elements.get_mut(&set) {
                    table.insert(element, record);
                } else {
                    let mut table = Table::default();
                    table.insert(element, record);
                    self.elements.insert(set, table);
                }
            }
            Fact::Excludes(int, low, high) => {
                self.runs.get_or_default(int.0).insert(high, (low, record));
            }
            _ => self.others.insert(fact, record),
        }
    }

    /// Whether the reason is an axiom or grounded, or follows from such a one by structure.
    pub(super) fn is_given(&self, reason: &Reason) -> bool {
        matches!(self.root(reason), Some(Reason::Axiom(_) | Reason::Grounded(_)))
    }

    pub(super) fn standing(&self, record: &Record) -> Standing {
        match self.root(&record.reason) {
            Some(Reason::Axiom(_)) => Standing::Stated,
            Some(Reason::Grounded(_)) => Standing::Grounded,
            _ => Standing::Inferred(record.stamp),
        }
    }

    /// The reason itself, or that of the fact which implies this one by structure.
    fn root<'a>(&'a self, reason: &'a Reason) -> Option<&'a Reason> {
        match *reason {
            Reason::EdgeAt(node) => self.get(Fact::NodeOut(node)).map(|record| &record.reason),
            Reason::EndOf(edge) => self.get(Fact::EdgeIn(edge)).map(|record| &record.reason),
            _ => Some(reason),
        }
    }

    /// Forgets why `fact` holds. What rests on it is left for [`Self::dependents`] to find.
    pub(super) fn remove(&mut self, fact: Fact) -> Option<Record> {
        let record = match fact {
            Fact::NodeIn(node) | Fact::NodeOut(node) => self.nodes.remove(node.0),
            Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => self.edges.remove(edge.0),
            Fact::Contains(set, element) | Fact::Lacks(set, element) => {
                let table = self.elements.get_mut(&set)?;
                let record = table.remove(element);
                if table.is_empty() {
                    self.elements.remove(&set);
                }
                record
            }
            Fact::Excludes(int, _, high) => {
                self.get(fact)?;
                let runs = self.runs.get_mut(int.0)?;
                let run = runs.remove(&high);
                if runs.is_empty() {
                    self.runs.remove(int.0);
                }
                run.map(|(_, record)| record)
            }
            _ => self.others.remove(&fact),
        }?;
        for &premise in record.reason.premises() {
            if let Some(older) = self.get(premise) {
                self.dependents.remove(&(older.stamp, record.stamp));
            }
        }
        if let Fact::EdgeOut(edge) = fact {
            self.inferred_closures.set(edge.index(), false);
        }
        Some(record)
    }

    /// The facts that name the one with this stamp as a premise, with their stamps.
    pub(super) fn dependents(&self, premise: Stamp) -> impl Iterator<Item = (Stamp, Fact)> {
        let entries = self.dependents.range((premise, Stamp::ORIGIN)..=(premise, Stamp::NEVER));
        entries.map(|(&(_, stamp), &fact)| (stamp, fact))
    }

    /// The same for a premise that is gone, whose entries go too.
    pub(super) fn take_dependents(&mut self, premise: Stamp) -> impl Iterator<Item = Fact> + use<> {
        let dependents: Vec<_> = self.dependents(premise).collect();
        for &(stamp, _) in &dependents {
            self.dependents.remove(&(premise, stamp));
        }
        dependents.into_iter().map(|(_, fact)| fact)
    }

    /// The units that would take over `fact` as their axiom, oldest first.
    pub(super) fn spares(&self, fact: Fact) -> impl Iterator<Item = UnitId> {
        self.spares.range((fact, UnitId::FIRST)..=(fact, UnitId::LAST)).map(|(&(_, unit), ())| unit)
    }

    #[cfg(test)]
    pub(super) fn is_empty(&self) -> bool {
        self.nodes.is_empty()
            && self.edges.is_empty()
            && self.elements.is_empty()
            && self.runs.is_empty()
            && self.others.is_empty()
            && self.dependents.is_empty()
            && self.spares.is_empty()
    }
}
