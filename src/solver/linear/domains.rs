//! Which columns are fixed, and what the rows conclude from that.

use std::sync::Arc;

use fixedbitset::FixedBitSet;

use super::row::{Indicator, Row};

/// The fixings contradict one another or a row.
pub(super) struct Conflict;

/// A column and its value.
pub(super) type Fixing = (usize, bool);

/// Fixings on a trail, so that the latest can be taken back.
#[derive(Clone)]
pub(super) struct Domains {
    values: Vec<Option<bool>>,
    trail: Vec<Fixing>,
    /// How much of the trail has been propagated.
    done: usize,
    rows: Vec<Arc<Row>>,
    /// By column: its rows, and its coefficients there.
    occurrences: Vec<Vec<(u32, i64)>>,
    /// By row: how far the least possible sum is below `most`, and the greatest above `least`.
    spares: Vec<[i64; 2]>,
    /// Rows with so little to spare that they may fix something.
    pending: Vec<u32>,
    is_pending: Vec<bool>,
    pub(super) work: u64,
}

impl Domains {
    pub(super) fn new(width: usize) -> Self {
        Self {
            values: vec![None; width],
            trail: Vec::new(),
            done: 0,
            rows: Vec::new(),
            occurrences: vec![Vec::new(); width],
            spares: Vec::new(),
            pending: Vec::new(),
            is_pending: Vec::new(),
            work: 0,
        }
    }

    pub(super) fn row_count(&self) -> usize {
        self.rows.len()
    }

    /// The next propagation takes it into account. The present fixings have to stay for good.
    pub(super) fn add_row(&mut self, row: Arc<Row>) {
        let (lowest, highest) = row.range();
        let mut spare = [row.most - lowest, highest - row.least];
        for &(column, factor) in &row.terms {
            match self.values[column as usize] {
                Some(value) => spare[usize::from(value != (factor > 0))] -= factor.abs(),
                None => self.occurrences[column as usize].push((self.rows.len() as u32, factor)),
            }
        }
        self.pending.push(self.rows.len() as u32);
        self.is_pending.push(true);
        self.spares.push(spare);
        self.rows.push(row);
    }

    pub(super) fn value(&self, column: usize) -> Option<bool> {
        self.values[column]
    }

    pub(super) fn is_true(&self, indicator: Indicator) -> bool {
        let values = &self.values[indicator.columns()];
        match indicator.is_negated {
            true => values.iter().all(|&value| value == Some(false)),
            false => values.contains(&Some(true)),
        }
    }

    pub(super) fn fixed_count(&self) -> usize {
        self.trail.len()
    }

    /// The fixings after the first `count`.
    pub(super) fn since(&self, count: usize) -> &[Fixing] {
        &self.trail[count..]
    }

    /// The fixings, two bits to a column.
    pub(super) fn pack(&self) -> FixedBitSet {
        let mut packed = FixedBitSet::with_capacity(2 * self.values.len());
        packed.extend(self.trail.iter().map(|&(column, value)| 2 * column + usize::from(value)));
        packed
    }

    pub(super) fn unpack(&mut self, packed: &FixedBitSet) -> Result<(), Conflict> {
        packed.ones().try_for_each(|bit| self.fix((bit / 2, bit % 2 == 1)))
    }

    pub(super) fn fix(&mut self, (column, value): Fixing) -> Result<(), Conflict> {
        if let Some(old) = self.values[column] {
            return if old == value { Ok(()) } else { Err(Conflict) };
        }
        self.values[column] = Some(value);
        self.trail.push((column, value));
        for &(row, factor) in &self.occurrences[column] {
            self.spares[row as usize][usize::from(value != (factor > 0))] -= factor.abs();
        }
        self.work += 4 + 4 * self.occurrences[column].len() as u64;
        Ok(())
    }

    /// Makes an indicator true. If there are several ways to, this guesses one.
    pub(super) fn satisfy(&mut self, indicator: Indicator) -> Result<(), Conflict> {
        if indicator.is_negated || self.is_true(indicator) {
            let mut columns = indicator.columns().filter(|_| indicator.is_negated);
            return columns.try_for_each(|column| self.fix((column, false)));
        }
        let column = indicator.columns().rfind(|&column| self.values[column].is_none());
        self.fix((column.ok_or(Conflict)?, true))
    }

    /// Keeps only the first `count` fixings, which have to have been propagated.
    pub(super) fn backtrack(&mut self, count: usize) {
        for (column, value) in self.trail.drain(count..) {
            self.values[column] = None;
            for &(row, factor) in &self.occurrences[column] {
                self.spares[row as usize][usize::from(value != (factor > 0))] += factor.abs();
            }
        }
        self.done = self.done.min(count);
        self.pending.drain(..).for_each(|row| self.is_pending[row as usize] = false);
    }

    pub(super) fn propagate(&mut self) -> Result<(), Conflict> {
        loop {
            for &(column, value) in &self.trail[self.done..] {
                for &(row, factor) in &self.occurrences[column] {
                    let spare = self.spares[row as usize][usize::from(value != (factor > 0))];
                    if spare < self.rows[row as usize].largest
                        && !std::mem::replace(&mut self.is_pending[row as usize], true)
                    {
                        self.pending.push(row);
                    }
                }
            }
            self.done = self.trail.len();
            let Some(row) = self.pending.pop() else { return Ok(()) };
            self.is_pending[row as usize] = false;
            self.tighten(row as usize)?;
        }
    }

    fn tighten(&mut self, row: usize) -> Result<(), Conflict> {
        self.work += self.rows[row].terms.len() as u64;
        for at in 0..self.rows[row].terms.len() {
            let ((column, factor), [up, down]) = (self.rows[row].terms[at], self.spares[row]);
            if self.values[column as usize].is_none() && factor.abs() > up.min(down) {
                self.fix((column as usize, (factor > 0) == (factor.abs() > down)))?;
            }
        }
        if self.spares[row].iter().any(|&spare| spare < 0) { Err(Conflict) } else { Ok(()) }
    }
}
