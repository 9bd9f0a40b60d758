//! Variables that have to take one of the listed rows.
//!
//! A row is *dead* once a variable has lost its value in that row. A value stays while a live row
//! holds it, which is domain consistency. The reason for removing it is one lost value from each
//! of its rows, so it returns only when one of those does. A run reads each cell at most twice.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::int::outside;
use super::variables::joined;
use crate::error::Error;
use crate::graph::Graph;
use crate::kernel::{
    Conflict, Constraint, Context, Definition, Fact, Formulation, Installer, IntChange, IntVar,
    Propagator, Statement, Status, Subscriptions,
};

impl Constraint {
    /// The variables take the values of one of the rows. Every value that is left is in such a row.
    ///
    /// No rows are a conflict. Posting it gives an error if a row has the wrong length.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let (sea, beach, field) = (0, 1, 2);
    /// let mut store = Store::new(Graph::new());
    /// let (west, east) = (store.int_var(sea..=field)?, store.int_var(sea..=field)?);
    /// let neighbours = [[sea, sea], [sea, beach], [beach, field], [field, field]];
    /// store.post(Constraint::table([west, east], neighbours))?;
    /// store.post(Constraint::equals(east, beach))?;
    /// assert_eq!(store.domains()?.int(west)?.value(), Some(sea));
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn table(
        variables: impl IntoIterator<Item: Into<IntVar>>,
        rows: impl IntoIterator<Item: IntoIterator<Item = i64>>,
    ) -> Self {
        Self::new(Table {
            variables: variables.into_iter().map(Into::into).collect(),
            rows: rows.into_iter().map(Vec::from_iter).collect(),
        })
    }
}

pub(crate) struct Table {
    pub(crate) variables: Vec<IntVar>,
    pub(crate) rows: Vec<Vec<i64>>,
}

impl Definition for Table {
    fn install(&self, installer: &mut Installer<'_>) -> Result<(), Error> {
        let width = self.variables.len();
        if let Some(at) = self.rows.iter().position(|row| row.len() != width) {
            let length = self.rows[at].len();
            let cause = format!("row {} has length {length}, for {width} variables", at + 1);
            return Err(Error::InvalidConstraint { constraint: "table", cause });
        }
        installer.add(Supports::new(self))
    }

    fn describe(&self, _: &Graph) -> String {
        format!("({}) in a table of {} rows", joined(&self.variables, ", "), self.rows.len())
    }

    fn formulate(&self, formulation: &mut Formulation<'_>) {
        if !self.variables.is_empty() {
            formulation
                .state(Statement::Table(self.variables[..].into(), self.rows.concat().into()));
        } else if self.rows.is_empty() {
            formulation.clause([]);
        }
        formulation.complete();
    }
}

/// The rows that hold each value of one variable.
struct Column {
    variable: IntVar,
    /// In the order of the values.
    rows_by_value: Vec<(i64, Vec<usize>)>,
}

#[derive(Clone)]
struct Supports {
    /// One for each variable, however often the table names it.
    columns: Arc<[Column]>,
    row_count: usize,
}

impl Supports {
    fn new(Table { variables, rows }: &Table) -> Self {
        let places: BTreeMap<IntVar, usize> = variables.iter().copied().zip(0..).collect();
        let agrees_with_itself = |row: &&Vec<i64>| {
            variables.iter().zip(*row).all(|(variable, &value)| row[places[variable]] == value)
        };
        let rows: Vec<_> = rows.iter().filter(agrees_with_itself).collect();
        let columns = places.iter().map(|(&variable, &place)| {
            let mut rows_by_value = BTreeMap::<i64, Vec<usize>>::new();
            for (number, row) in rows.iter().enumerate() {
                rows_by_value.entry(row[place]).or_default().push(number);
            }
            Column { variable, rows_by_value: rows_by_value.into_iter().collect() }
        });
        Self { columns: columns.collect(), row_count: rows.len() }
    }

    /// For each row that is dead, a fact that kills it.
    fn causes_of_death(&self, cx: &Context<'_>) -> Vec<Option<Fact>> {
        let mut causes = vec![None; self.row_count];
        for Column { variable, rows_by_value } in self.columns.iter() {
            let domain = cx.int(*variable);
            for (value, rows) in rows_by_value.iter().filter(|(value, _)| !domain.contains(*value))
            {
                rows.iter().for_each(|&row| causes[row] = Some(Fact::differs(*variable, *value)));
            }
        }
        causes
    }
}

impl Propagator for Supports {
    fn propagate(&mut self, cx: &mut Context<'_>) -> Result<Status, Conflict> {
        if self.row_count == 0 {
            return Err(Conflict);
        }
        cx.spend(self.row_count)?;
        let causes = self.causes_of_death(cx);
        for &Column { variable, ref rows_by_value } in self.columns.iter() {
            for unlisted in outside(variable, rows_by_value.iter().map(|&(it, _)| it..=it)) {
                cx.tell_because(unlisted, &[])?;
            }
            for (value, rows) in rows_by_value {
                if cx.int(variable).contains(*value)
                    && let Some(mut premises) =
                        rows.iter().map(|&row| causes[row]).collect::<Option<Vec<_>>>()
                {
                    premises.sort_unstable();
                    premises.dedup();
                    cx.tell_because(Fact::differs(variable, *value), &premises)?;
                }
            }
        }
        let is_decided = self.columns.iter().all(|it| cx.int(it.variable).value().is_some());
        Ok(if is_decided { Status::Entailed } else { Status::Sleep })
    }

    fn subscribe(&self, to: &mut Subscriptions) {
        self.columns.iter().for_each(|column| _ = to.int(column.variable, IntChange::Any));
        to.idempotent();
    }
}
