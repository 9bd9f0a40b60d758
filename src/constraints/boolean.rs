//! Clauses.
//!
//! A *literal* is a [`Fact`] about something with two values: a node, an edge, an element of a set
//! or a Boolean variable. A *clause* says that at least one of its literals is true. When all but
//! one are false, that one is told, and its reason is the others' being false.

use std::sync::Arc;

use super::variables::{joined, recipe};
use crate::error::Error;
use crate::kernel::{
    BoolVar, Conflict, Constraint, Context, Fact, Formulation, Installer, IntChange, On, Priority,
    Propagator, Statement, Status, Subscriptions,
};

/// Constraints on Boolean variables. Those on integers take Booleans too.
impl Constraint {
    /// At least one of the variables has the value beside it. The empty clause is a conflict.
    pub fn clause(literals: impl IntoIterator<Item = (BoolVar, bool)>) -> Self {
        let literals = Vec::from_iter(literals);
        let words = literals.iter().map(|&(variable, value)| {
            if value { variable.to_string() } else { format!("not {variable}") }
        });
        let text = if literals.is_empty() { "false".into() } else { joined(words, " or ") };
        let clause =
            Clause::new(literals.iter().map(|&(variable, value)| Fact::is(variable, value)));
        recipe(text, move |installer| clause.clone().install(installer))
    }

    /// If `condition` is true, so is `consequence`.
    pub fn implies(condition: BoolVar, consequence: BoolVar) -> Self {
        Self::clause([(condition, false), (consequence, true)])
            .with_description(&format!("{condition} implies {consequence}"))
    }
}

/// The literal that is true exactly when `literal` is false.
pub(super) fn not(literal: Fact) -> Fact {
    match literal {
        Fact::Excludes(variable, excluded, _) => Fact::is(BoolVar(variable), excluded == 1),
        _ => literal.opposite().expect("a link is never a literal"),
    }
}

/// Propagates one clause, in which no literal is repeated.
pub(super) fn enforce(cx: &mut Context<'_>, clause: &[Fact]) -> Result<Status, Conflict> {
    let mut possible = clause.iter().copied().filter(|&literal| !cx.contradicts(literal));
    let last = match (possible.next(), possible.next()) {
        (Some(_), Some(_)) if clause.iter().any(|&literal| cx.holds(literal)) => {
            return Ok(Status::Entailed);
        }
        (Some(_), Some(_)) => return Ok(Status::Sleep),
        // Telling a false literal, rather than just failing, gives the conflict a reason.
        (only, _) => only.or(clause.first().copied()).ok_or(Conflict)?,
    };
    let others = clause.iter().copied().filter(|&literal| literal != last);
    cx.tell_because(last, &others.map(not).collect::<Vec<_>>())?;
    Ok(Status::Entailed)
}

/// Subscribes to `literal` becoming false.
pub(super) fn watch(to: &mut Subscriptions, literal: Fact) {
    match literal {
        Fact::NodeIn(node) => to.node(node, On::Out),
        Fact::NodeOut(node) => to.node(node, On::In),
        Fact::EdgeIn(edge) => to.edge(edge, On::Out),
        Fact::EdgeOut(edge) => to.edge(edge, On::In),
        Fact::Contains(set, element) => to.element(set, element, On::Out),
        Fact::Lacks(set, element) => to.element(set, element, On::In),
        Fact::Excludes(variable, ..) => to.int(variable, IntChange::Fixed),
        Fact::Link(..) | Fact::Demand(..) => to,
    };
}

/// Makes `variable` true exactly when `literal` is, which is all that the unit does.
pub(super) fn reify(
    installer: &mut Installer<'_>,
    variable: BoolVar,
    literal: Fact,
) -> Result<(), Error> {
    let pair = Arc::new([Fact::is(variable, true), literal]);
    installer.formulate_as(move |it| it.state(Statement::Equivalent(pair.clone())).complete());
    Clause::new([Fact::is(variable, false), literal]).install(installer)?;
    Clause::new([Fact::is(variable, true), not(literal)]).install(installer)
}

#[derive(Clone)]
pub(super) struct Clause(Arc<[Fact]>);

impl Clause {
    pub(super) fn new(literals: impl IntoIterator<Item = Fact>) -> Self {
        let mut literals = Vec::from_iter(literals);
        literals.sort_unstable();
        literals.dedup();
        Self(literals.into())
    }

    /// Most clauses of a large model have nothing to tell at first, and are spared a run.
    fn install(self, installer: &mut Installer<'_>) -> Result<(), Error> {
        let domains = installer.domains();
        let is_open = |&literal: &Fact| !domains.holds(literal) && !domains.contradicts(literal);
        let is_idle = self.0.len() > 1 && self.0.iter().all(is_open);
        if is_idle { installer.add_idle(self) } else { installer.add(self) }
    }
}

impl Propagator for Clause {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        enforce(cx, &self.0)
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.iter().for_each(|&literal| watch(to, literal));
    }

    fn priority(&self) -> Priority {
        Priority::Cheap
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        formulation.state(Statement::Clause(self.0.clone())).complete();
    }
}
