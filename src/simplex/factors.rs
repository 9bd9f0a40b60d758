//! A basis as a product of triangular matrices, and the solves with it.
//!
//! Each variable of the basis has a *place*, which is the row that it was pivoted on. So a solve
//! turns a vector by row into one by place, or the reverse, without moving anything. Replacing a
//! variable is the update of Forrest and Tomlin (1972).

use super::lists::{Entry, NOISE, dot};
use super::triangle::Triangle;
use super::vector::Vector;

/// The most updates between two factorisations, while they add much to each solve, and in all.
const USUAL_UPDATES: usize = 100;
const MAX_UPDATES: usize = 1000;

const MOST_SCANNED_ETAS: usize = 1000;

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
    /// L once more, transposed, if it has so many etas that looking at each would be slow.
    long_lower: Triangle,
    pub(super) upper: Triangle,
    pub(super) update_count: usize,
    /// How many entries the factors had at first, and how many updates have added.
    pub(super) size: usize,
    pub(super) growth: usize,
}

impl Factors {
    /// Gets ready for solves, given the entries of U, once its order is complete.
    pub(super) fn finish(&mut self, entries: &[(u32, u32, f64)]) {
        self.upper.fill(entries);
        self.size += entries.len();
        if self.is_lower_long() {
            let mut entries = Vec::with_capacity(self.lower.entries.len());
            for (pivot, below) in self.lower.iter() {
                entries.extend(below.iter().map(|&(row, number)| (pivot as u32, row, number)));
            }
            self.long_lower.reset(self.upper.len());
            self.long_lower.order.clone_from(&self.upper.order);
            self.long_lower.fill(&entries);
        }
    }

    fn is_lower_long(&self) -> bool {
        self.lower.spans.len() > MOST_SCANNED_ETAS
    }

    /// Whether factorising again would pay.
    pub(super) fn is_worn(&self) -> bool {
        let cost = self.size + 2 * self.upper.len();
        self.update_count >= MAX_UPDATES
            || self.growth > 2 * cost
            || (self.update_count >= USUAL_UPDATES && self.update_count * self.growth > 16 * cost)
    }

    /// About what a solve has cost that gave this result.
    pub(super) fn work(&self, result: &Vector) -> usize {
        let entries = self.size + self.growth;
        let share = entries * result.count / self.upper.len().max(1);
        6 * result.count
            + share
            + (self.updates.entries.len() + self.lower.spans.len().min(MOST_SCANNED_ETAS)) / 2
    }

    /// Multiplies a column by the inverse. An update needs the `spike`, from half-way through.
    pub(super) fn solve(&mut self, vector: &mut Vector, spike: Option<&mut Vec<Entry>>) {
        match self.is_lower_long() {
            true => self.long_lower.substitute::<true>(vector),
            false => apply_columns(self.lower.iter(), vector),
        }
        apply_rows(self.updates.iter(), vector);
        spike.into_iter().for_each(|spike| vector.gather(spike));
        self.upper.substitute::<false>(vector);
    }

    /// Multiplies a row by the inverse. An update needs the `spike` here too.
    pub(super) fn solve_transposed(&mut self, vector: &mut Vector, spike: Option<&mut Vec<Entry>>) {
        self.upper.substitute::<true>(vector);
        spike.into_iter().for_each(|spike| vector.gather(spike));
        apply_columns(self.updates.iter().rev(), vector);
        match self.is_lower_long() {
            true => self.long_lower.substitute::<false>(vector),
            false => apply_rows(self.lower.iter().rev(), vector),
        }
    }

    /// Replaces the variable at `place`, given the spikes of the new column and of that place's
    /// unit row, and the entry of the solved column there.
    pub(super) fn update(&mut self, place: usize, column: &[Entry], row: &[Entry], pivot: f64) {
        let factor = -1.0 / self.upper.reciprocals[place];
        let multiples = row
            .iter()
            .filter(|entry| entry.0 as usize != place)
            .map(|&(at, entry)| (at, entry * factor));
        self.updates.push(place, multiples);
        self.upper.replace(place, column, pivot);
        self.update_count += 1;
        self.growth += column.len() + row.len();
    }
}
