//! A dense vector that knows where its entries are, so that work on it follows their number.

use super::lists::{Entry, NOISE};

/// Stands for an entry that has cancelled out, so that it is not listed a second time.
const CANCELLED: f64 = 1e-100;

#[derive(Clone, Default)]
pub(super) struct Vector {
    pub(super) values: Vec<f64>,
    /// The first `count` are the indices of the values that are not zero. One more has room.
    pub(super) indices: Vec<u32>,
    pub(super) count: usize,
}

impl Vector {
    /// Becomes `len` zeros.
    pub(super) fn reset(&mut self, len: usize) {
        if 8 * self.count > len {
            self.values.clear();
        } else {
            self.indices[..self.count].iter().for_each(|&at| self.values[at as usize] = 0.0);
        }
        self.values.resize(len, 0.0);
        self.indices.resize(len + 1, 0);
        self.count = 0;
    }

    pub(super) fn support(&self) -> impl Iterator<Item = usize> {
        self.indices[..self.count].iter().map(|&index| index as usize)
    }

    /// Takes away `factor` times a sparse vector.
    #[inline]
    pub(super) fn subtract(&mut self, factor: f64, sparse: &[Entry]) {
        let (values, indices, mut count) =
            (&mut self.values[..], &mut self.indices[..], self.count);
        for &(index, number) in sparse {
            // Writing first and counting later leaves no branch to miss.
            let value = &mut values[index as usize];
            indices[count] = index;
            count += usize::from(value.to_bits() == 0);
            let rest = *value - factor * number;
            *value = if rest == 0.0 { CANCELLED } else { rest };
        }
        self.count = count;
    }

    /// Lists the entries that are more than noise.
    pub(super) fn gather(&self, sparse: &mut Vec<Entry>) {
        sparse.resize(self.count, (0, 0.0));
        let mut len = 0;
        for index in self.support() {
            sparse[len] = (index as u32, self.values[index]);
            len += usize::from(self.values[index].abs() > NOISE);
        }
        sparse.truncate(len);
    }
}
