//! A sparse matrix that is upper triangular once its places are put in some order.

use super::lists::{Entry, Lists, NOISE, subtract};
use super::vector::Vector;

/// A solve stops tracking where its entries are once one place in so many has one.
const DENSE: usize = 10;

/// In the order, where a place was before an update moved it to the end.
const MOVED: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Triangle {
    /// The matrix without its diagonal, both ways.
    columns: Lists,
    rows: Lists,
    /// The reciprocals of the diagonal.
    pub(super) reciprocals: Vec<f64>,
    /// The places in order.
    pub(super) order: Vec<u32>,
    /// By place, where it is in the order.
    ranks: Vec<u32>,
    /// One bit for each rank, set while a solve has yet to visit it.
    pending: Vec<u64>,
}

impl Triangle {
    /// Starts again with a diagonal of so many ones, and no order yet.
    pub(super) fn reset(&mut self, len: usize) {
        self.order.clear();
        self.reciprocals.clear();
        self.reciprocals.resize(len, 1.0);
    }

    pub(super) fn len(&self) -> usize {
        self.reciprocals.len()
    }

    /// Takes the entries above the diagonal, as row, column and number, once the order is complete.
    pub(super) fn fill(&mut self, entries: &[(u32, u32, f64)]) {
        let mut counts = vec![[0, 0]; self.len()];
        for &(row, column, _) in entries {
            counts[row as usize][0] += 1;
            counts[column as usize][1] += 1;
        }
        self.rows.reset(counts.iter().map(|count| count[0] + 2));
        self.columns.reset(counts.iter().map(|count| count[1]));
        for &(row, column, number) in entries {
            self.rows.push(row as usize, (column, number));
            self.columns.push(column as usize, (row, number));
        }
        self.ranks.resize(self.len(), 0);
        (0..).zip(&self.order).for_each(|(rank, &place)| self.ranks[place as usize] = rank);
    }

    /// Solves with the matrix, backwards through the order, or with its transpose, forwards.
    pub(super) fn substitute<const FORWARDS: bool>(&mut self, vector: &mut Vector) {
        let Self { order, ranks, pending, reciprocals, .. } = self;
        let lists = if FORWARDS { &self.rows } else { &self.columns };
        let (most, words) = (ranks.len() / DENSE, order.len().div_ceil(64));
        let mark = |pending: &mut [u64], place: usize| {
            pending[ranks[place] as usize / 64] |= 1 << (ranks[place] % 64)
        };
        let mut left = 0..order.len();
        let is_sparse = vector.count < most;
        if is_sparse {
            pending.resize(words, 0);
            vector.support().for_each(|place| mark(pending, place));
        }
        let (values, indices, mut count) = (&mut vector.values[..], &mut vector.indices[..], 0);
        // Gives the entries that have been changed, if the place has one.
        let mut settle = |place: u32, count: &mut usize| {
            let value = std::mem::take(values.get_mut(place as usize)?);
            (value.abs() > NOISE).then(|| {
                let (value, entries) =
                    (value * reciprocals[place as usize], lists.get(place as usize));
                (values[place as usize], indices[*count]) = (value, place);
                *count += 1;
                subtract(values, value, entries);
                entries
            })
        };
        for step in (0..words).take_while(|_| is_sparse) {
            let word = if FORWARDS { step } else { words - 1 - step };
            while pending[word] != 0 {
                let bit =
                    if FORWARDS { pending[word].trailing_zeros() } else { pending[word].ilog2() };
                pending[word] ^= 1 << bit;
                let changed = settle(order[64 * word + bit as usize], &mut count);
                changed.into_iter().flatten().for_each(|entry| mark(pending, entry.0 as usize));
            }
            left =
                if FORWARDS { order.len().min(64 * word + 64)..order.len() } else { 0..64 * word };
            if count > most {
                pending.fill(0);
                break;
            }
        }
        if FORWARDS {
            order[left].iter().for_each(|&place| _ = settle(place, &mut count));
        } else {
            order[left].iter().rev().for_each(|&place| _ = settle(place, &mut count));
        }
        vector.count = count;
    }

    /// Moves a place to the end of the order, with no row, this `column`, and `pivot` times its
    /// diagonal entry.
    pub(super) fn replace(&mut self, place: usize, column: &[Entry], pivot: f64) {
        for &(other, _) in self.rows.get(place) {
            self.columns.remove(other as usize, place);
        }
        for &(other, _) in self.columns.get(place) {
            self.rows.remove(other as usize, place);
        }
        self.rows.clear(place);
        self.columns.clear(place);
        let is_off_diagonal = |entry: &&Entry| entry.0 as usize != place;
        for &(other, number) in column.iter().filter(is_off_diagonal) {
            self.columns.push(place, (other, number));
            self.rows.push(other as usize, (place as u32, number));
        }
        self.reciprocals[place] /= pivot;
        self.order[self.ranks[place] as usize] = MOVED;
        self.ranks[place] = self.order.len() as u32;
        self.order.push(place as u32);
    }
}
