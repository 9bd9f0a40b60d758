//! What a constraint tells search about itself.
//!
//! A propagator shows what it means only by failing. A *formulation* says it beforehand, in
//! [`Statement`]s that search can learn from and take bounds from. Each constraint gives its own,
//! or leaves that to its propagators, so search knows the vocabulary and no constraint.

mod statement;

use std::fmt;
use std::ops::{Bound, RangeBounds};
use std::sync::Arc;

pub use statement::Term;
pub(crate) use statement::{Allowed, LinearRow, Statement, Unshared};

use statement::Statements;

use super::unit::UnitId;
use super::{Constraint, Domains, Fact, SetVar, Universe, Version};
use crate::error::Error;
use crate::graph::{Graph, NodeId, Sum};

/// Takes down what a constraint says about itself, in [`formulate`](super::Propagator::formulate).
///
/// Each statement has to be true of every solution of the constraint. Together they may allow
/// more, unless they are declared [`complete`](Self::complete). One that names something which the
/// store lacks makes the search give an error.
///
/// ```
/// use unprune::{Conflict, Constraint, Context, Fact, Formulation, Graph, NodeId};
/// use unprune::{Presence, Propagator, Status, Store};
///
/// /// At most one of the nodes is in.
/// #[derive(Clone)]
/// struct Rivals(Vec<NodeId>);
///
/// impl Propagator for Rivals {
///     fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
///         let present = self.0.iter().filter(|&&node| cx.node(node) == Presence::In);
///         if present.count() > 1 { Err(Conflict) } else { Ok(Status::Sleep) }
///     }
///
///     fn formulate(&self, formulation: &mut Formulation<'_>) {
///         let terms = self.0.iter().map(|&node| (1, Fact::NodeIn(node)));
///         formulation.linear(terms, ..=1).complete();
///     }
/// }
///
/// let graph = Graph::from_edges([("a", "b", 1), ("b", "c", 1)])?;
/// let rivals = Constraint::custom(Rivals(graph.nodes().collect()));
/// assert_eq!(Store::new(graph).search().assuming(rivals).count(100)?.graphs, 4);
/// # Ok::<(), unprune::Error>(())
/// ```
pub struct Formulation<'a> {
    domains: &'a Domains,
    meaning: Meaning,
    is_left_to_propagators: bool,
    error: Option<Error>,
}

/// All that one constraint, or one declaration of variables, has said.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Meaning {
    pub(crate) statements: Statements,
    /// Whether all that meets the statements, and lies within the domains, meets the constraint.
    pub(crate) is_complete: bool,
    /// Whether an edit of the graph can change the statements.
    pub(crate) reads_graph: bool,
}

/// Speaks for a unit and for all that it uses.
pub(super) type Formulator = Arc<dyn Fn(&mut Formulation<'_>) + Send + Sync>;

impl<'a> Formulation<'a> {
    /// The graph. A constraint that has looked at it is asked again after each edit.
    pub fn graph(&mut self) -> &'a Graph {
        self.meaning.reads_graph = true;
        self.domains.graph()
    }

    /// At least one of the facts holds.
    pub fn clause(&mut self, facts: impl IntoIterator<Item = Fact>) -> &mut Self {
        let facts: Arc<[Fact]> = facts.into_iter().collect();
        facts.iter().for_each(|&fact| self.check(fact.into()));
        self.state(Statement::Clause(facts))
    }

    /// The sum of the `(coefficient, term)` pairs lies in `range`.
    pub fn linear(
        &mut self,
        terms: impl IntoIterator<Item = (i64, impl Into<Term>)>,
        range: impl RangeBounds<Sum>,
    ) -> &mut Self {
        let terms = terms.into_iter().map(|(factor, term)| (Sum::from(factor), term.into()));
        let terms = Vec::from_iter(terms);
        terms.iter().for_each(|&(_, term)| self.check(term));
        let end = |bound: Bound<&Sum>, inward: Sum| match bound {
            Bound::Included(&end) => Some(end),
            Bound::Excluded(&end) => Some(end.saturating_add(inward)),
            Bound::Unbounded => None,
        };
        let allowed = Allowed::Between(end(range.start_bound(), 1), end(range.end_bound(), -1));
        self.state(match terms[..] {
            [(1, Term::Total(column))] => Statement::Total(column, allowed.into()),
            _ => Statement::Linear(LinearRow { terms, allowed, condition: None }.into()),
        })
    }

    /// G has a path from `from` to `to`.
    pub fn reach(&mut self, from: NodeId, to: NodeId) -> &mut Self {
        self.check(Fact::NodeIn(from.max(to)).into());
        self.state(Statement::Reach(from, to))
    }

    /// The nodes whose facts hold are connected among themselves by the graph's edges, whatever G
    /// is and directions aside; or there are none. A node that is listed twice is an error.
    pub fn connected(&mut self, members: impl IntoIterator<Item = (NodeId, Fact)>) -> &mut Self {
        let mut members = Vec::from_iter(members);
        members.sort_unstable();
        for &(node, fact) in &members {
            [Fact::NodeIn(node), fact].into_iter().for_each(|fact| self.check(fact.into()));
        }
        if let Some(pair) = members.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let name = self.domains.graph().name(pair[0].0);
            self.error.get_or_insert(Error::DuplicateName(name.into()));
        }
        self.state(Statement::Region(members.into()))
    }

    /// Declares that whatever meets the statements meets the constraint. Search then need not ask
    /// the propagator about a solution, so a false claim gives wrong ones.
    pub fn complete(&mut self) {
        self.meaning.is_complete = true;
    }

    /// Takes a statement about things that are known to exist.
    pub(crate) fn state(&mut self, statement: Statement) -> &mut Self {
        self.meaning.statements.push(statement);
        self
    }

    /// Has each propagator of the constraint speak for itself.
    pub(crate) fn leave_to_propagators(&mut self) {
        self.is_left_to_propagators = true;
    }

    /// The elements that a set could hold if nothing were posted, in order.
    pub(crate) fn universe(&mut self, set: SetVar) -> Vec<u32> {
        let Ok(domain) = self.domains.set(set) else { return Vec::new() };
        self.meaning.reads_graph |= !matches!(domain.universe, Universe::Fixed(_));
        self.domains.universe(set).iter().map(|element| element as u32).collect()
    }

    fn check(&mut self, term: Term) {
        let checked = match term {
            Term::Fact(fact) => self.domains.check(fact),
            Term::Int(variable) => self.domains.int(variable).map(drop),
            Term::Size(set) => self.domains.set(set).map(drop),
            Term::Total(column) => self.domains.graph().values(column).map(drop),
        };
        self.error = self.error.take().or(checked.err());
    }

    fn new(domains: &'a Domains) -> Self {
        Self { domains, meaning: Meaning::default(), is_left_to_propagators: false, error: None }
    }

    fn finish(self) -> Result<Meaning, Error> {
        self.error.map_or(Ok(self.meaning), Err)
    }
}

impl fmt::Debug for Formulation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.meaning.fmt(f)
    }
}

impl Constraint {
    /// What it says without being posted, if it can. The nodes that it names may not exist.
    pub(crate) fn meaning(&self, domains: &Domains) -> Option<Meaning> {
        let mut formulation = Formulation::new(domains);
        self.formulate(&mut formulation);
        (!formulation.is_left_to_propagators).then(|| formulation.finish().ok())?
    }
}

impl Version {
    /// What a live constraint or declaration says.
    pub(crate) fn meaning(&self, id: UnitId) -> Result<Meaning, Error> {
        let mut formulation = Formulation::new(&self.domains);
        if let Some((constraint, _)) = &self.unit(id).setup.posted {
            constraint.formulate(&mut formulation);
            if !formulation.is_left_to_propagators {
                return formulation.finish();
            }
        }
        let (mut next, mut pending, mut is_complete) = (Some(id), Vec::new(), true);
        while let Some(id) = next.take().or_else(|| pending.pop()) {
            let Some(unit) = self.units.get(id) else { continue };
            formulation.meaning.is_complete = false;
            if let Some(formulator) = &unit.setup.formulator {
                formulator(&mut formulation);
            } else {
                pending.extend(unit.setup.uses.iter().rev());
                let Some((propagator, _)) = &unit.setup.pristine else { continue };
                propagator.formulate(&mut formulation);
            }
            is_complete &= formulation.meaning.is_complete;
        }
        formulation.meaning.is_complete = is_complete;
        formulation.finish()
    }
}
