//! Following recorded reasons back to the constraints behind a fact or a conflict.
//!
//! The answer is a good first guess and no more: whoever uses it has to check it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};

use super::ledger::{Reason, Stamp};
use super::subscriptions::{Kinds, Topic};
use super::unit::UnitId;
use super::{Blame, Fact, Handle, Presence, Version};
use crate::graph::EdgeId;

impl Version {
    /// The constraints that `fact` rests on.
    pub(crate) fn blame_for(&self, fact: Fact) -> Vec<Handle> {
        Inquiry::new(self, vec![fact]).finish()
    }

    /// The constraints that the version's conflict rests on.
    pub(crate) fn blame_for_conflict(&self) -> Vec<Handle> {
        let mut inquiry = Inquiry::new(self, Vec::new());
        match self.failure.as_deref().map(|failure| (&failure.refused, failure.unit)) {
            Some((Some((fact, reason)), _)) => {
                inquiry.follow(*fact, reason, Stamp::NEVER);
                match *fact {
                    Fact::Excludes(int, ..) => {
                        inquiry.add_topic(Topic::Int(int), Kinds::ALL, Stamp::NEVER)
                    }
                    _ => inquiry.pending.extend(fact.opposite()),
                }
            }
            Some((None, Some(unit))) => {
                inquiry.follow_parts(unit, None);
                inquiry.follow_coarse(unit, Stamp::NEVER);
            }
            _ => {}
        }
        inquiry.finish()
    }
}

struct Inquiry<'a> {
    version: &'a Version,
    pending: Vec<Fact>,
    units: BTreeSet<UnitId>,
    /// For each unit with coarse facts, the stamp before which its topics have been gone through.
    covered: FxHashMap<UnitId, Stamp>,
}

impl<'a> Inquiry<'a> {
    fn new(version: &'a Version, pending: Vec<Fact>) -> Self {
        Self { version, pending, units: BTreeSet::new(), covered: FxHashMap::default() }
    }

    fn finish(mut self) -> Vec<Handle> {
        let mut seen = FxHashSet::default();
        while let Some(fact) = self.pending.pop() {
            if seen.insert(fact)
                && let Some(record) = self.version.record(fact)
            {
                self.follow(fact, &record.reason, record.stamp);
            }
        }
        self.constraints()
    }

    fn follow(&mut self, fact: Fact, reason: &Reason, stamp: Stamp) {
        self.units.extend(reason.owner());
        self.pending.extend(reason.premises());
        match *reason {
            Reason::Axiom(_) | Reason::Premises(..) => {}
            Reason::EndOf(edge) => self.pending.push(Fact::EdgeIn(edge)),
            Reason::EdgeAt(node) => self.pending.push(Fact::NodeOut(node)),
            Reason::Coarse(unit) => self.follow_coarse(unit, stamp),
            Reason::Tracked(unit, ..) | Reason::Grounded(unit) => {
                self.follow_parts(unit, Some(fact));
                let (version, claim) = (self.version, reason.tracking(fact, stamp));
                let could_count = |edge| version.could_rest_on(stamp, edge);
                let Some(propagator) = &version.unit(unit).propagator else { return };
                match propagator.blame() {
                    Blame::Older => return self.follow_coarse(unit, stamp),
                    Blame::Coarse => return self.follow_coarse(unit, Stamp::NEVER),
                    Blame::AllAlike if self.covered.insert(unit, Stamp::NEVER).is_some() => return,
                    Blame::AllAlike | Blame::EachFact => {}
                }
                self.pending.extend(propagator.explain(&version.domains, claim, &could_count));
            }
        }
    }

    fn follow_parts(&mut self, unit: UnitId, fact: Option<Fact>) {
        let version = self.version;
        let propagator = version.unit(unit).propagator.iter();
        let keys = propagator.flat_map(|it| it.parts_behind(&version.domains, fact));
        self.units.extend(keys.filter_map(|key| version.part(key)).map(|part| part.unit));
    }

    fn follow_coarse(&mut self, unit: UnitId, stamp: Stamp) {
        self.units.insert(unit);
        let covered = self.covered.entry(unit).or_insert(Stamp::ORIGIN);
        if *covered < stamp {
            *covered = stamp;
            let version = self.version;
            for (&topic, ()) in version.unit(unit).topics.iter() {
                self.add_topic(topic, version.suspensions.kinds(topic, unit), stamp);
            }
        }
    }

    /// Adds the facts of one topic that are older than `stamp`.
    fn add_topic(&mut self, topic: Topic, kinds: Kinds, stamp: Stamp) {
        let (version, domains) = (self.version, &self.version.domains);
        let sides = |edge| [Fact::EdgeIn(edge), Fact::EdgeOut(edge)];
        let facts: Vec<_> = match topic {
            Topic::Weights
            | Topic::Attributes
            | Topic::Links
            | Topic::Demands
            | Topic::Parts
            | Topic::Additions
            | Topic::Adoptions => Vec::new(),
            Topic::Node(node) => vec![Fact::NodeIn(node), Fact::NodeOut(node)],
            Topic::Element(set, it) => vec![Fact::Contains(set, it), Fact::Lacks(set, it)],
            Topic::Edge(edge) => sides(edge).into(),
            Topic::OutEdges(node) => {
                domains.graph.out_edges(node).flat_map(|(edge, _)| sides(edge)).collect()
            }
            Topic::InEdges(node) => {
                domains.graph.in_edges(node).flat_map(|(edge, _)| sides(edge)).collect()
            }
            Topic::Int(_) | Topic::Set(_) => {
                version.ledger.iter().flat_map(|ledger| ledger.facts_about(topic)).collect()
            }
            Topic::Graph => {
                let nodes = domains
                    .nodes(Presence::In)
                    .map(Fact::NodeIn)
                    .chain(domains.nodes(Presence::Out).map(Fact::NodeOut));
                let edges = domains
                    .edges(Presence::In)
                    .map(Fact::EdgeIn)
                    .chain(domains.edges(Presence::Out).map(Fact::EdgeOut));
                nodes.chain(edges).collect()
            }
            Topic::Everything => return self.units.extend(version.units().map(|(id, _)| id)),
        };
        let counts = |&fact: &Fact| {
            kinds.meets(Kinds::of(fact))
                && version.record(fact).is_some_and(|record| record.stamp < stamp)
        };
        self.pending.extend(facts.into_iter().filter(counts));
    }

    /// The constraints that keep the blamed units alive. A shared part needs only one of its users.
    fn constraints(self) -> Vec<Handle> {
        let version = self.version;
        let mut users = BTreeMap::<UnitId, Vec<UnitId>>::new();
        for (id, unit) in version.units() {
            unit.setup
                .uses
                .iter()
                .chain(&unit.joints)
                .for_each(|&part| users.entry(part).or_default().push(id));
        }
        let mut blamed = self.units;
        // Private parts come first, so that their constraints are known when shared ones choose.
        let mut pending: Vec<_> = blamed.iter().copied().collect();
        pending.sort_by_key(|&id| version.unit(id).setup.key.is_none());
        while let Some(id) = pending.pop() {
            let users = users.get(&id).map_or(&[][..], Vec::as_slice);
            if version.unit(id).setup.key.is_none()
                || !users.iter().any(|user| blamed.contains(user))
            {
                pending.extend(users.iter().filter(|&&user| blamed.insert(user)));
            }
        }
        let posted = blamed.into_iter().filter_map(|id| version.unit(id).setup.posted.as_ref());
        posted.map(|(_, ticket)| ticket.handle).collect()
    }
}

impl Version {
    /// Whether a tracked fact with this stamp can rest on `edge` being out.
    fn could_rest_on(&self, stamp: Stamp, edge: EdgeId) -> bool {
        let closure = self.record(Fact::EdgeOut(edge)).zip(self.ledger.as_ref());
        closure
            .is_some_and(|(record, ledger)| record.stamp < stamp || ledger.is_given(&record.reason))
    }
}
