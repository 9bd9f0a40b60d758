//! One clause for every element.
//!
//! "Whatever is in all of these sets is in one of those" gives subset, union, intersection,
//! disjointness and select. Each delta names the one element whose clause needs a look, and each
//! conclusion rests on that element alone, so neither posting a fact nor retracting it reads the
//! rest of the sets.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::constraints::boolean::{enforce, not, watch};
use crate::graph::{EdgeId, NodeId};
use crate::kernel::{
    Conflict, Context, Delta, Fact, Formulation, On, Priority, Propagator, SetVar, Statement,
    Status, Subscriptions,
};

/// Something that elements are in or out of. The graph's two go only with sets of their own kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::constraints) enum Family {
    Set(SetVar),
    Nodes,
    Edges,
}

impl From<SetVar> for Family {
    fn from(set: SetVar) -> Self {
        Self::Set(set)
    }
}

impl Family {
    /// The family and element that `fact` is about.
    fn of(fact: Fact) -> Option<(Self, u32)> {
        match fact {
            Fact::NodeIn(node) | Fact::NodeOut(node) => Some((Self::Nodes, node.0)),
            Fact::EdgeIn(edge) | Fact::EdgeOut(edge) => Some((Self::Edges, edge.0)),
            Fact::Contains(set, element) | Fact::Lacks(set, element) => Some((set.into(), element)),
            Fact::Excludes(..) | Fact::Link(..) | Fact::Demand(..) => None,
        }
    }

    fn holding(self, element: u32) -> Fact {
        match self {
            Self::Set(set) => Fact::Contains(set, element),
            Self::Nodes => Fact::NodeIn(NodeId(element)),
            Self::Edges => Fact::EdgeIn(EdgeId(element)),
        }
    }

    fn subscribe(self, to: &mut Subscriptions, on: On) {
        match self {
            Self::Set(set) => to.set(set, on),
            Self::Nodes => to.nodes(on),
            Self::Edges => to.edges(on),
        };
    }

    fn members(self, cx: &Context<'_>) -> Vec<usize> {
        match self {
            Self::Set(set) => cx.set(set).must.iter().collect(),
            Self::Nodes => cx.bounds.nodes.included.iter().collect(),
            Self::Edges => cx.bounds.edges.included.iter().collect(),
        }
    }

    /// At least those elements of `other` that this one is known to lack.
    fn lacked_from(self, other: Self, cx: &Context<'_>) -> Vec<usize> {
        match (self, other) {
            (Self::Nodes, _) => cx.bounds.nodes.excluded.iter().collect(),
            (Self::Edges, _) => cx.bounds.edges.excluded.iter().collect(),
            (Self::Set(set), Self::Set(other)) => {
                cx.set(other).may.without(&cx.set(set).may).collect()
            }
            (Self::Set(set), _) => cx.set(set).may.absent(other.extent(cx)).collect(),
        }
    }

    /// At least the number of elements that it may hold.
    fn extent(self, cx: &Context<'_>) -> usize {
        match self {
            Self::Set(set) => cx.set(set).may_len(),
            Self::Nodes => cx.graph().node_count(),
            Self::Edges => cx.graph().edge_count(),
        }
    }
}

/// An element of all the `sources`, of which there is at least one, is in one of the `targets`.
#[derive(Clone)]
pub(in crate::constraints) struct Pointwise {
    sources: Arc<[Family]>,
    targets: Arc<[Family]>,
    /// A literal that has to be false unless that is so.
    condition: Option<Fact>,
}

fn distinct(families: impl IntoIterator<Item: Into<Family>>) -> Arc<[Family]> {
    let families: BTreeSet<_> = families.into_iter().map(Into::into).collect();
    families.into_iter().collect()
}

impl Pointwise {
    pub(in crate::constraints) fn new(
        sources: impl IntoIterator<Item: Into<Family>>,
        targets: impl IntoIterator<Item: Into<Family>>,
    ) -> Self {
        Self { sources: distinct(sources), targets: distinct(targets), condition: None }
    }

    /// No element is in all the `sources`.
    pub(in crate::constraints) fn never(sources: impl IntoIterator<Item = SetVar>) -> Self {
        Self::new(sources, None::<Family>)
    }

    pub(in crate::constraints) fn only_if(self, condition: Option<Fact>) -> Self {
        Self { condition, ..self }
    }

    fn clause(&self, element: u32) -> Vec<Fact> {
        let sources = self.sources.iter().map(|source| not(source.holding(element)));
        let targets = self.targets.iter().map(|target| target.holding(element));
        sources.chain(targets).chain(self.condition.map(not)).collect()
    }

    fn check(&self, cx: &mut Context<'_>, element: u32) -> Result<(), Conflict> {
        enforce(cx, &self.clause(element)).map(drop)
    }

    /// At least the elements whose clauses can conclude anything.
    fn candidates(&self, cx: &Context<'_>) -> Vec<usize> {
        if self.condition.is_some_and(|condition| cx.contradicts(condition)) {
            return Vec::new();
        }
        if let ([Family::Set(only)], []) = (&*self.sources, &*self.targets)
            && self.condition.is_none_or(|condition| cx.holds(condition))
        {
            return cx.set(*only).may.iter().collect();
        }
        // Any other clause needs a false literal about its element, and is true if a source lacks it.
        let narrowest = self.sources.iter().min_by_key(|source| source.extent(cx));
        let lacked = narrowest.into_iter().flat_map(|&source| {
            self.targets.iter().flat_map(move |target| target.lacked_from(source, cx))
        });
        self.sources.iter().flat_map(|source| source.members(cx)).chain(lacked).collect()
    }

    fn check_all(&self, cx: &mut Context<'_>) -> Result<(), Conflict> {
        self.candidates(cx).into_iter().try_for_each(|element| self.check(cx, element as u32))
    }

    fn follow(&self, cx: &mut Context<'_>, fact: Fact) -> Result<(), Conflict> {
        let about = Family::of(fact);
        // The only integer that it hears of is the condition's.
        if self.condition.is_some_and(|condition| Family::of(condition) == about) {
            self.check_all(cx)?;
        }
        match about {
            Some((family, element))
                if self.sources.contains(&family) || self.targets.contains(&family) =>
            {
                self.check(cx, element)
            }
            _ => Ok(()),
        }
    }
}

impl Propagator for Pointwise {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        while let Some(delta) = cx.next_delta() {
            match delta {
                Delta::Start => self.check_all(cx)?,
                Delta::Told(fact) | Delta::Withdrawn(fact) => self.follow(cx, fact)?,
                Delta::Reweighted(_) | Delta::Revalued(_) | Delta::PartsChanged => {}
            }
        }
        Ok(Status::Sleep)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.sources.iter().for_each(|source| source.subscribe(to, On::In));
        self.targets.iter().for_each(|target| target.subscribe(to, On::Out));
        self.condition.into_iter().for_each(|condition| watch(to, not(condition)));
        to.deltas();
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        let elements = match self.sources[0] {
            Family::Set(set) => formulation.universe(set),
            Family::Nodes => formulation.graph().nodes().map(u32::from).collect(),
            Family::Edges => formulation.graph().edge_ids().map(u32::from).collect(),
        };
        for element in elements {
            formulation.state(Statement::Clause(self.clause(element).into()));
        }
        formulation.complete();
    }
}
