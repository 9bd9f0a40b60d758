//! The inverse of a simplex basis, kept as a dense matrix.
//!
//! The programs here have a few hundred rows and inverses that are mostly zero. At that size,
//! updating only the non-zeros of a dense matrix is fast, and far simpler than a factorisation.

/// Anything smaller is what rounding left of a zero.
const NOISE: f64 = 1e-11;

/// One line for each place in the basis, with one entry for each row of the program.
#[derive(Default)]
pub(super) struct Inverse {
    lines: Vec<Vec<f64>>,
    /// The squared length of each line.
    norms: Vec<f64>,
}

fn norm(line: &[f64]) -> f64 {
    line.iter().map(|entry| entry * entry).sum()
}

/// Takes a multiple of `other` from `line`, and returns the squared length of what is left.
fn subtract(line: &mut [f64], factor: f64, other: &[f64]) -> f64 {
    // Whole chunks and separate sums let the compiler use vector instructions.
    let mut sums = [0.0; 8];
    let ((chunks, rest), (other_chunks, other_rest)) =
        (line.as_chunks_mut::<8>(), other.as_chunks::<8>());
    for (chunk, other) in chunks.iter_mut().zip(other_chunks) {
        let left: [f64; 8] = std::array::from_fn(|lane| chunk[lane] - factor * other[lane]);
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * left[lane]);
        *chunk = left;
    }
    rest.iter_mut().zip(other_rest).for_each(|(entry, other)| *entry -= factor * other);
    sums.iter().sum::<f64>() + norm(rest)
}

impl Inverse {
    /// Becomes a copy of `other` without allocating again.
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.lines.clone_from(&other.lines);
        self.norms.clone_from(&other.norms);
    }

    pub(super) fn line(&self, place: usize) -> &[f64] {
        &self.lines[place]
    }

    pub(super) fn norm(&self, place: usize) -> f64 {
        self.norms[place].max(NOISE)
    }

    /// The product with the column that has `entry` in each of `rows`, as its non-zeros by place.
    pub(super) fn times(&self, rows: &[u32], entry: f64) -> Vec<(usize, f64)> {
        let mut product = Vec::with_capacity(self.lines.len());
        for (place, line) in self.lines.iter().enumerate() {
            let sum: f64 = rows.iter().map(|&row| line[row as usize]).sum();
            if sum.abs() > NOISE {
                product.push((place, sum * entry));
            }
        }
        product
    }

    /// Puts a column in the basis at `place`, given its product with the inverse and that
    /// product's entry there.
    pub(super) fn exchange(&mut self, place: usize, product: &[(usize, f64)], pivot: f64) {
        let mut entries = Vec::with_capacity(self.lines.len());
        for (row, entry) in self.lines[place].iter_mut().enumerate() {
            if entry.abs() > NOISE {
                *entry /= pivot;
                entries.push((row, *entry));
            } else {
                *entry = 0.0;
            }
        }
        let pivot_norm: f64 = entries.iter().map(|(_, entry)| entry * entry).sum();
        self.norms[place] = pivot_norm;
        let pivot_line = std::mem::take(&mut self.lines[place]);
        let is_sparse = 4 * entries.len() < pivot_line.len();
        for &(other, factor) in product.iter().filter(|&&(other, _)| other != place) {
            let line = &mut self.lines[other][..];
            if is_sparse {
                let mut overlap = 0.0;
                for &(row, entry) in &entries {
                    overlap += line[row] * entry;
                    line[row] -= factor * entry;
                }
                self.norms[other] += factor * (factor * pivot_norm - 2.0 * overlap);
            } else {
                self.norms[other] = subtract(line, factor, &pivot_line);
            }
        }
        self.lines[place] = pivot_line;
    }

    /// Adds a row, and its slack to the basis. The row has a one for the variables at `places`.
    pub(super) fn add_row(&mut self, places: impl Iterator<Item = usize>) {
        let mut line = vec![0.0; self.lines.len()];
        for place in places {
            line.iter_mut().zip(&self.lines[place]).for_each(|(sum, entry)| *sum += entry);
        }
        line.push(-1.0);
        self.lines.iter_mut().for_each(|line| line.push(0.0));
        self.norms.push(norm(&line));
        self.lines.push(line);
    }

    /// Becomes the inverse of the basis that has the slack of each row at that row's place.
    pub(super) fn reset(&mut self) {
        for (place, line) in self.lines.iter_mut().enumerate() {
            line.fill(0.0);
            line[place] = -1.0;
        }
        self.norms.fill(1.0);
    }

    /// Drops rows along with the places of their slacks.
    pub(super) fn retain(&mut self, rows: &[bool], places: &[bool]) {
        retain_marked(&mut self.lines, places);
        retain_marked(&mut self.norms, places);
        self.lines.iter_mut().for_each(|line| retain_marked(line, rows));
    }
}

/// Keeps the items whose mark is true.
pub(super) fn retain_marked<T>(items: &mut Vec<T>, marks: &[bool]) {
    let mut marks = marks.iter();
    items.retain(|_| marks.next() == Some(&true));
}
