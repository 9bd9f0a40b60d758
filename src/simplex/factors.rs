//! A basis as a product of triangular matrices, and the solves with it.
//!
//! Each variable of the basis has a *place*, which is the row that it was pivoted on. So a solve
//! turns a vector by row into one by place, or the reverse, without moving anything. Replacing a
//! variable is the update of Forrest and Tomlin (1972).

use super::lists::{Entry, Lists, NOISE, dot, subtract};
use super::vector::Vector;

/// The most updates between two factorisations, while they add much to each solve, and in all.
const USUAL_UPDATES: usize = 100;
const MAX_UPDATES: usize = 1000;

/// A solve stops tracking where its entries are once one place in so many has one.
const DENSE: usize = 10;

/// In the order, where a place was before an update moved it to the end.
const MOVED: u32 = u32::MAX;

/// Elementary matrices in order. Each differs from the identity in one row or column.
#[derive(Clone, Default)]
pub(super) struct Etas {
    /// That row or column, and where its entries start and end.
    spans: Vec<(u32, u32, u32)>,
    entries: Vec<Entry>,
}

impl Etas {
    pub(super) fn push(&mut self, pivot: usize, entries: impl Iterator<Item = Entry>) {
        let start = self.entries.len();
        self.entries.extend(entries);
        if self.entries.len() > start {
            self.spans.push((pivot as u32, start as u32, self.entries.len() as u32));
        }
    }

    pub(super) fn clear(&mut self) {
        self.spans.clear();
        self.entries.clear();
    }

    fn iter(&self) -> impl DoubleEndedIterator<Item = (usize, &[Entry])> {
        let eta = |&(pivot, start, end): &(u32, u32, u32)| {
            (pivot as usize, &self.entries[start as usize..end as usize])
        };
        self.spans.iter().map(eta)
    }
}

fn apply_columns<'a>(etas: impl Iterator<Item = (usize, &'a [Entry])>, vector: &mut Vector) {
    for (pivot, entries) in etas {
        if vector.values[pivot].abs() > NOISE {
            vector.subtract(vector.values[pivot], entries);
        }
    }
}

fn apply_rows<'a>(etas: impl Iterator<Item = (usize, &'a [Entry])>, vector: &mut Vector) {
    for (pivot, entries) in etas {
        let sum = dot(&vector.values, entries);
        if sum != 0.0 {
            vector.subtract(sum, &[(pivot as u32, 1.0)]);
        }
    }
}

/// The factors L and U, and the row operations that have kept U triangular since.
#[derive(Clone, Default)]
pub(super) struct Factors {
    pub(super) lower: Etas,
    pub(super) updates: Etas,
    /// U without its diagonal, both ways.
    pub(super) upper_columns: Lists,
    pub(super) upper_rows: Lists,
    /// The reciprocals of U's diagonal.
    pub(super) reciprocals: Vec<f64>,
    /// The places in the order that makes U triangular.
    pub(super) order: Vec<u32>,
    /// By place, where it is in the order.
    ranks: Vec<u32>,
    /// One bit for each rank, set while a solve has yet to visit it.
    pending: Vec<u64>,
    pub(super) update_count: usize,
    /// How many entries the factors had at first, and how many updates have added.
    pub(super) size: usize,
    pub(super) growth: usize,
}

impl Factors {
    /// Gets ready for solves, once the order is complete.
    pub(super) fn finish(&mut self) {
        self.ranks.resize(self.order.len(), 0);
        (0..).zip(&self.order).for_each(|(rank, &place)| self.ranks[place as usize] = rank);
    }

    /// Whether factorising again would pay.
    pub(super) fn is_worn(&self) -> bool {
        let cost = self.size + 2 * self.ranks.len();
        self.update_count >= MAX_UPDATES
            || self.growth > 2 * cost
            || (self.update_count >= USUAL_UPDATES && self.update_count * self.growth > 16 * cost)
    }

    /// About what a solve has cost that gave this result.
    pub(super) fn work(&self, result: &Vector) -> usize {
        let entries = self.size + self.growth;
        let share = entries * result.count / self.ranks.len().max(1);
        6 * result.count + share + self.updates.entries.len() / 2 + self.lower.entries.len() / 2
    }

    /// Multiplies a column by the inverse. An update needs the `spike`, from half-way through.
    pub(super) fn solve(&mut self, vector: &mut Vector, spike: Option<&mut Vec<Entry>>) {
        apply_columns(self.lower.iter(), vector);
        apply_rows(self.updates.iter(), vector);
        spike.into_iter().for_each(|spike| vector.gather(spike));
        self.substitute::<false>(vector);
    }

    /// Multiplies a row by the inverse. An update needs the `spike` here too.
    pub(super) fn solve_transposed(&mut self, vector: &mut Vector, spike: Option<&mut Vec<Entry>>) {
        self.substitute::<true>(vector);
        spike.into_iter().for_each(|spike| vector.gather(spike));
        apply_columns(self.updates.iter().rev(), vector);
        apply_rows(self.lower.iter().rev(), vector);
    }

    /// Solves with U, backwards through the order, or with its transpose, forwards.
    fn substitute<const FORWARDS: bool>(&mut self, vector: &mut Vector) {
        let Self { order, ranks, pending, reciprocals, .. } = self;
        let lists = if FORWARDS { &self.upper_rows } else { &self.upper_columns };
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
                let (value, entries) = (value * reciprocals[place as usize], lists.get(place as usize));
                (values[place as usize], indices[*count]) = (value, place);
                *count += 1;
                subtract(values, value, entries);
                entries
            })
        };
        for step in (0..words).take_while(|_| is_sparse) {
            let word = if FORWARDS { step } else { words - 1 - step };
            while pending[word] != 0 {
                let bit = if FORWARDS { pending[word].trailing_zeros() } else { pending[word].ilog2() };
                pending[word] ^= 1 << bit;
                let changed = settle(order[64 * word + bit as usize], &mut count);
                changed.into_iter().flatten().for_each(|entry| mark(pending, entry.0 as usize));
            }
            left = if FORWARDS { order.len().min(64 * word + 64)..order.len() } else { 0..64 * word };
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

    /// Replaces the variable at `place`, given the spikes of the new column and of that place's
    /// unit row, and the entry of the solved column there.
    pub(super) fn update(&mut self, place: usize, column: &[Entry], row: &[Entry], pivot: f64) {
        for &(other, _) in self.upper_rows.get(place) {
            self.upper_columns.remove(other as usize, place);
        }
        for &(other, _) in self.upper_columns.get(place) {
            self.upper_rows.remove(other as usize, place);
        }
        self.upper_rows.clear(place);
        self.upper_columns.clear(place);
        let is_off_diagonal = |entry: &&Entry| entry.0 as usize != place;
        for &(other, number) in column.iter().filter(is_off_diagonal) {
            self.upper_columns.push(place, (other, number));
            self.upper_rows.push(other as usize, (place as u32, number));
        }
        let factor = -1.0 / self.reciprocals[place];
        let multiples = row.iter().filter(is_off_diagonal).map(|&(at, entry)| (at, entry * factor));
        self.updates.push(place, multiples);
        self.reciprocals[place] /= pivot;
        self.order[self.ranks[place] as usize] = MOVED;
        self.ranks[place] = self.order.len() as u32;
        self.order.push(place as u32);
        self.update_count += 1;
        self.growth += column.len() + row.len();
    }
}
