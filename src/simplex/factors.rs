//! A basis as a product of triangular matrices, and the solves with it.
//!
//! Each variable of the basis has a *place*, which is the row that it was pivoted on. So a solve
//! turns a vector by row into one by place, or the reverse, without moving anything. Replacing a
//! variable is the update of Forrest and Tomlin (1972).

use super::lists::{Entry, Lists, NOISE, dot, gather, subtract};

/// The most updates between two factorisations.
const MAX_UPDATES: usize = 100;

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

fn apply_columns<'a>(etas: impl Iterator<Item = (usize, &'a [Entry])>, vector: &mut [f64]) {
    for (pivot, entries) in etas {
        if vector[pivot].abs() > NOISE {
            subtract(vector, vector[pivot], entries);
        }
    }
}

fn apply_rows<'a>(etas: impl Iterator<Item = (usize, &'a [Entry])>, vector: &mut [f64]) {
    etas.for_each(|(pivot, entries)| vector[pivot] -= dot(vector, entries));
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
    /// How many of the first of them hold slacks, whose columns are those of the identity.
    pub(super) slack_count: usize,
    pub(super) update_count: usize,
    /// How many entries the factors had at first, and how many updates have added.
    pub(super) size: usize,
    pub(super) growth: usize,
}

impl Factors {
    /// Whether factorising again would pay.
    pub(super) fn is_worn(&self) -> bool {
        self.update_count >= MAX_UPDATES || self.growth > 2 * self.size + 4 * self.order.len()
    }

    /// Multiplies a column by the inverse. An update needs the `spike`, from half-way through.
    pub(super) fn solve(&self, vector: &mut [f64], spike: Option<&mut Vec<Entry>>) {
        apply_columns(self.lower.iter(), vector);
        apply_rows(self.updates.iter(), vector);
        if let Some(spike) = spike {
            gather(vector, spike);
        }
        self.substitute(self.order[self.slack_count..].iter().rev(), &self.upper_columns, vector);
    }

    /// Multiplies a row by the inverse. An update needs the `spike` here too.
    pub(super) fn solve_transposed(&self, vector: &mut [f64], spike: Option<&mut Vec<Entry>>) {
        self.substitute(self.order.iter(), &self.upper_rows, vector);
        if let Some(spike) = spike {
            gather(vector, spike);
        }
        apply_columns(self.updates.iter().rev(), vector);
        apply_rows(self.lower.iter().rev(), vector);
    }

    fn substitute<'a>(&self, order: impl Iterator<Item = &'a u32>, by: &Lists, vector: &mut [f64]) {
        for place in order.map(|&place| place as usize) {
            if vector[place].abs() > NOISE {
                vector[place] *= self.reciprocals[place];
                subtract(vector, vector[place], by.get(place));
            }
        }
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
        if let Some(at) = self.order.iter().position(|&other| other as usize == place) {
            self.order[at..].rotate_left(1);
            self.slack_count -= usize::from(at < self.slack_count);
        }
        self.update_count += 1;
        self.growth += column.len() + row.len();
    }
}
