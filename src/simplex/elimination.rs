//! Sparse Gaussian elimination, which makes the [`Factors`] of a basis.
//!
//! Most of a basis is triangular already, and is peeled off by *singletons*: rows and columns
//! with one entry left. The *nucleus* that remains is eliminated by Markowitz's rule, as in Suhl
//! and Suhl (1990).

use super::factors::Factors;
use super::lists::{Entry, Lists, NOISE};

const SMALLEST_PIVOT: f64 = 1e-9;
/// A pivot of the nucleus is at least this part of the largest entry in its column.
const THRESHOLD: f64 = 0.1;
/// How many of the shortest columns are searched for a pivot.
const CANDIDATES: usize = 3;
/// Longer columns count as equally long.
const LONGEST: usize = 63;

/// The scratch space of a factorisation.
#[derive(Clone, Default)]
pub(super) struct Elimination {
    /// The place of each column, once it has one.
    pub(super) places: Vec<Option<u32>>,
    is_pivoted: Vec<bool>,
    /// What is left of the matrix. The rows only say where entries are, and may list too many.
    rows: Lists,
    columns: Lists,
    row_counts: Vec<u32>,
    column_counts: Vec<u32>,
    /// The entries of U, as row, column and number.
    upper: Vec<(u32, u32, f64)>,
    /// The columns of the nucleus by length. One whose length has changed is listed again.
    by_length: Vec<Vec<u32>>,
    /// By row: the multiple of the pivot row to take from it.
    multiples: Vec<f64>,
}

impl Elimination {
    /// Factorises the basis of these `columns` and the slacks of the marked rows. A column that
    /// depends on the others gets no place, and a row that is left over keeps its slack.
    /// `None` if stopped.
    pub(super) fn run(
        &mut self,
        columns: &[&[Entry]],
        has_slack: impl Iterator<Item = bool>,
        factors: &mut Factors,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        self.is_pivoted.clear();
        self.is_pivoted.extend(has_slack);
        let height = self.is_pivoted.len();
        self.places.clear();
        self.places.resize(columns.len(), None);
        self.upper.clear();
        factors.lower.clear();
        factors.updates.clear();
        factors.upper.reset(height);
        factors.upper.order.extend((0..height as u32).filter(|&row| self.is_pivoted[row as usize]));
        (factors.update_count, factors.size, factors.growth) = (0, 0, 0);
        self.index(columns);
        self.peel_singletons(columns, factors);
        self.eliminate_nucleus(columns, factors, stop)?;
        factors
            .upper
            .order
            .extend((0..height as u32).filter(|&row| !self.is_pivoted[row as usize]));
        self.upper.retain_mut(|(_, column, _)| {
            self.places[*column as usize].map(|place| *column = place).is_some()
        });
        factors.finish(&self.upper);
        Some(())
    }

    fn index(&mut self, columns: &[&[Entry]]) {
        self.row_counts.clear();
        self.row_counts.resize(self.is_pivoted.len(), 0);
        self.column_counts.clear();
        let is_open = |entry: &&Entry| !self.is_pivoted[entry.0 as usize];
        for column in columns {
            let open = column.iter().filter(is_open);
            let count = open.map(|&(row, _)| self.row_counts[row as usize] += 1).count();
            self.column_counts.push(count as u32);
        }
        self.rows.reset(self.row_counts.iter().copied());
        for (index, column) in (0..).zip(columns) {
            for &(row, number) in column.iter().filter(is_open) {
                self.rows.push(row as usize, (index, number));
            }
        }
    }

    fn record(&mut self, row: usize, column: usize, pivot: f64, factors: &mut Factors) {
        (self.is_pivoted[row], self.places[column]) = (true, Some(row as u32));
        factors.upper.order.push(row as u32);
        factors.upper.reciprocals[row] = 1.0 / pivot;
    }

    fn peel_singletons(&mut self, columns: &[&[Entry]], factors: &mut Factors) {
        let singletons = |counts: &[u32]| (0..counts.len()).filter(|&at| counts[at] == 1).collect();
        let mut lone_columns: Vec<usize> = singletons(&self.column_counts);
        let mut lone_rows: Vec<usize> = singletons(&self.row_counts);
        loop {
            let found = if let Some(column) = lone_columns.pop() {
                let entry = columns[column].iter().find(|entry| !self.is_pivoted[entry.0 as usize]);
                entry.map(|&(row, pivot)| (row as usize, column, pivot))
            } else if let Some(row) = lone_rows.pop() {
                let entry = self.rows.get(row).iter().find(|e| self.places[e.0 as usize].is_none());
                entry.map(|&(column, pivot)| (row, column as usize, pivot))
            } else {
                return;
            };
            let Some((row, column, pivot)) = found else { continue };
            if self.is_pivoted[row] || self.places[column].is_some() || pivot.abs() < SMALLEST_PIVOT
            {
                continue;
            }
            let below = columns[column].iter().filter_map(|&(other, number)| {
                if self.is_pivoted[other as usize] {
                    self.upper.push((other, column as u32, number));
                    return None;
                }
                self.row_counts[other as usize] -= 1;
                lone_rows.extend((self.row_counts[other as usize] == 1).then_some(other as usize));
                (other as usize != row).then_some((other, number / pivot))
            });
            factors.lower.push(row, below);
            factors.size += self.column_counts[column] as usize;
            self.record(row, column, pivot, factors);
            for other in self.rows.get(row).iter().map(|entry| entry.0 as usize) {
                self.column_counts[other] -= 1;
                if self.column_counts[other] == 1 && self.places[other].is_none() {
                    lone_columns.push(other);
                }
            }
        }
    }

    fn eliminate_nucleus(
        &mut self,
        columns: &[&[Entry]],
        factors: &mut Factors,
        stop: &mut dyn FnMut() -> bool,
    ) -> Option<()> {
        let counts = self.column_counts.iter().zip(&self.places);
        self.columns
            .reset(counts.map(|(count, place)| if place.is_none() { 2 * count } else { 0 }));
        self.by_length.resize(LONGEST + 1, Vec::new());
        self.by_length.iter_mut().for_each(Vec::clear);
        self.multiples.resize(self.is_pivoted.len(), 0.0);
        for (index, column) in columns.iter().enumerate() {
            if self.places[index].is_none() {
                for &(row, number) in *column {
                    if self.is_pivoted[row as usize] {
                        self.upper.push((row, index as u32, number));
                    } else {
                        self.columns.push(index, (row, number));
                    }
                }
                let length = self.length(index);
                self.by_length[length].push(index as u32);
            }
        }
        let mut below = Vec::new();
        while let Some((row, column)) = self.choose_pivot() {
            let pivot = self.columns.remove(column, row);
            below.clear();
            for &(other, number) in self.columns.get(column) {
                self.row_counts[other as usize] -= 1;
                below.extend((number.abs() > NOISE).then_some((other, number / pivot)));
            }
            if below.len() > LONGEST && stop() {
                return None;
            }
            factors.lower.push(row, below.iter().copied());
            factors.size += below.len();
            self.record(row, column, pivot, factors);
            self.eliminate(row, &below);
        }
        Some(())
    }

    fn length(&self, column: usize) -> usize {
        self.columns.get(column).len().min(LONGEST)
    }

    /// A large enough entry of a short column, whose elimination fills in little.
    fn choose_pivot(&mut self) -> Option<(usize, usize)> {
        let (mut best, mut least_fill, mut searched) = (None, usize::MAX, 0);
        for length in 1..=LONGEST {
            for at in (0..self.by_length[length].len()).rev() {
                let column = self.by_length[length][at] as usize;
                let entries = self.columns.get(column);
                let is_current = self.places[column].is_none() && self.length(column) == length;
                let sizes = entries.iter().take_while(|_| is_current).map(|entry| entry.1.abs());
                let largest = sizes.fold(0.0, f64::max);
                if largest < SMALLEST_PIVOT {
                    self.by_length[length].swap_remove(at);
                    continue;
                }
                for &(row, number) in entries {
                    let fill = (self.row_counts[row as usize] as usize - 1) * (entries.len() - 1);
                    if fill < least_fill && number.abs() >= THRESHOLD * largest {
                        (best, least_fill) = (Some((row as usize, column)), fill);
                    }
                }
                searched += 1;
                if searched == CANDIDATES || least_fill < length {
                    return best;
                }
            }
        }
        best
    }

    /// Moves the pivot row to U, and takes its multiples from the rows `below`.
    fn eliminate(&mut self, row: usize, below: &[Entry]) {
        for at in 0..self.rows.get(row).len() {
            let column = self.rows.get(row)[at].0 as usize;
            if self.places[column].is_some() {
                continue;
            }
            let length = self.length(column);
            let number = self.columns.remove(column, row);
            if number.abs() > NOISE {
                self.upper.push((row as u32, column as u32, number));
                below.iter().for_each(|&(other, factor)| self.multiples[other as usize] = factor);
                for (other, entry) in self.columns.get_mut(column) {
                    *entry -= number * std::mem::take(&mut self.multiples[*other as usize]);
                }
                for &(other, factor) in below {
                    if std::mem::take(&mut self.multiples[other as usize]) != 0.0 {
                        self.columns.push(column, (other, -number * factor));
                        self.rows.push(other as usize, (column as u32, 0.0));
                        self.row_counts[other as usize] += 1;
                    }
                }
            }
            let new_length = self.length(column);
            if new_length != length {
                self.by_length[new_length].push(column as u32);
            }
        }
    }
}
