//! Declaring variables.
//!
//! A variable is *free* if the user chooses its domain, and *defined* if its value follows from
//! the graph or from other variables. A defined variable belongs to a shared part, together with
//! the propagators that define it.

use std::fmt;
use std::ops::RangeInclusive;

use super::axioms;
use crate::error::Error;
use crate::graph::{EdgeId, Graph, NodeId};
use crate::kernel::{
    BoolVar, Constraint, Definition, Fact, Installer, IntDomain, IntVar, SetVar, Universe,
};
use crate::store::{Batch, Store};

/// Declaring free variables. Each declaration is one step, and the variable exists in every
/// version that descends from it.
impl Store {
    /// A new integer variable. An empty range gives [`Error::Inconsistent`].
    ///
    /// ```
    /// use unprune::{Comparison, Constraint, Graph, Store};
    ///
    /// let mut store = Store::new(Graph::new());
    /// let (x, y) = (store.int_var(1..=10)?, store.int_var(1..=10)?);
    /// let sum = store.post(Constraint::linear([(2, x), (1, y)], Comparison::AtMost, 7))?;
    /// assert_eq!(store.domains()?.int(x)?.max(), 3);
    /// store.retract(sum)?;
    /// assert_eq!(store.domains()?.int(x)?.max(), 10);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn int_var(&mut self, range: RangeInclusive<i64>) -> Result<IntVar, Error> {
        self.step(|batch| batch.int_var(range))
    }

    /// A new Boolean variable.
    pub fn bool_var(&mut self) -> Result<BoolVar, Error> {
        self.int_var(0..=1).map(BoolVar)
    }

    /// A new variable whose value is any subset of `elements`.
    pub fn set_var(&mut self, elements: impl IntoIterator<Item = u32>) -> Result<SetVar, Error> {
        self.step(|batch| batch.set_var(elements))
    }

    /// Only the first request for a defined variable is a step, so asking in a loop takes no memory.
    pub(super) fn define<V: Variable>(
        &mut self,
        request: impl FnOnce(&mut Batch) -> Result<V, Error>,
    ) -> Result<V, Error> {
        let mut batch = self.begin();
        let variable = request(&mut batch)?;
        if !self.version().is_handed_out(variable.id()) {
            self.commit(batch)?;
        }
        Ok(variable)
    }
}

/// Declaring free variables, as the [`Store`] does. They can be used at once in this batch, and in
/// the store after the commit.
impl Batch {
    /// A new integer variable. An empty range gives [`Error::Inconsistent`].
    ///
    /// ```
    /// use unprune::{Comparison, Constraint, Graph, Store};
    ///
    /// let mut store = Store::new(Graph::new());
    /// let mut model = store.begin();
    /// let (x, y) = (model.int_var(1..=10)?, model.int_var(1..=10)?);
    /// model.post(Constraint::linear([(2, x), (1, y)], Comparison::AtMost, 7))?;
    /// store.commit(model)?;
    /// assert_eq!(store.domains()?.int(x)?.max(), 3);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn int_var(&mut self, range: RangeInclusive<i64>) -> Result<IntVar, Error> {
        self.declare(|installer| new_int(installer, range))
    }

    /// A new Boolean variable.
    pub fn bool_var(&mut self) -> Result<BoolVar, Error> {
        self.int_var(0..=1).map(BoolVar)
    }

    /// A new variable whose value is any subset of `elements`.
    pub fn set_var(&mut self, elements: impl IntoIterator<Item = u32>) -> Result<SetVar, Error> {
        let elements = elements.into_iter().map(|element| element as usize).collect();
        self.declare(|installer| Ok(installer.set(Universe::Fixed(elements))))
    }

    /// Keeps the defined integer that `share` gives for good.
    pub(super) fn defined_int(
        &mut self,
        share: impl FnOnce(&mut Installer<'_>) -> Result<IntVar, Error>,
    ) -> Result<IntVar, Error> {
        self.hand_out(|installer| share(installer).map(Variable::id)).map(IntVar)
    }

    /// Keeps the defined set that `share` gives for good.
    pub(super) fn defined_set(
        &mut self,
        share: impl FnOnce(&mut Installer<'_>) -> Result<SetVar, Error>,
    ) -> Result<SetVar, Error> {
        self.hand_out(|installer| share(installer).map(Variable::id)).map(SetVar)
    }
}

/// A variable of any kind.
pub(super) trait Variable: Copy {
    fn id(self) -> u64;
}

impl Variable for IntVar {
    fn id(self) -> u64 {
        self.0
    }
}

impl Variable for BoolVar {
    fn id(self) -> u64 {
        self.0.0
    }
}

impl Variable for SetVar {
    fn id(self) -> u64 {
        self.0
    }
}

pub(super) fn new_int(
    installer: &mut Installer<'_>,
    range: RangeInclusive<i64>,
) -> Result<IntVar, Error> {
    Ok(installer.int(IntDomain::new(range).ok_or(Error::Inconsistent)?))
}

/// A constraint on variables, given by its text and the way to install it.
struct Recipe<F> {
    text: String,
    install: F,
}

impl<F> Definition for Recipe<F>
where
    F: Fn(&mut Installer<'_>) -> Result<(), Error> + Send + Sync + 'static,
{
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        (self.install)(installer)
    }

    fn describe(&self, _: &Graph) -> String {
        self.text.clone()
    }
}

pub(super) fn recipe(
    text: impl Into<String>,
    install: impl Fn(&mut Installer<'_>) -> Result<(), Error> + Send + Sync + 'static,
) -> Constraint {
    Constraint::new(Recipe { text: text.into(), install })
}

/// The constraint that all these facts hold.
pub(crate) fn stating(text: &str, facts: Vec<Fact>) -> Constraint {
    recipe(text, move |installer| axioms::state(installer, facts.iter().copied()))
}

/// The items as they display, with `separator` between them.
pub(crate) fn joined(items: impl IntoIterator<Item: fmt::Display>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// `x` and a number, as in the descriptions of constraints.
impl fmt::Display for IntVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "x{}", self.0)
    }
}

/// The same text as for the integer that it is.
impl fmt::Display for BoolVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// `s` and a number, as in the descriptions of constraints.
impl fmt::Display for SetVar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "s{}", self.0)
    }
}

/// The element that stands for the node in a set of nodes.
impl From<NodeId> for u32 {
    fn from(node: NodeId) -> Self {
        node.0
    }
}

/// The element that stands for the edge in a set of edges.
impl From<EdgeId> for u32 {
    fn from(edge: EdgeId) -> Self {
        edge.0
    }
}
