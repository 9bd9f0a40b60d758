//! Sparse vectors that share one allocation, so that copying all of them is one `memcpy`.

/// An index and the number there.
pub(crate) type Entry = (u32, f64);

#[derive(Clone, Copy, Default)]
struct Span {
    start: u32,
    len: u32,
    capacity: u32,
}

/// Lists of entries in no order. One that outgrows its place moves to the end.
#[derive(Clone, Default)]
pub(super) struct Lists {
    spans: Vec<Span>,
    entries: Vec<Entry>,
}

impl Lists {
    /// Becomes empty lists with room for so many entries each.
    pub(super) fn reset(&mut self, capacities: impl Iterator<Item = u32>) {
        let mut end = 0;
        self.spans.clear();
        self.spans.extend(capacities.map(|capacity| {
            end += capacity;
            Span { start: end - capacity, len: 0, capacity }
        }));
        self.entries.resize(end as usize, (0, 0.0));
    }

    #[inline]
    pub(super) fn get(&self, list: usize) -> &[Entry] {
        let Span { start, len, .. } = self.spans[list];
        &self.entries[start as usize..(start + len) as usize]
    }

    #[inline]
    pub(super) fn get_mut(&mut self, list: usize) -> &mut [Entry] {
        let Span { start, len, .. } = self.spans[list];
        &mut self.entries[start as usize..(start + len) as usize]
    }

    #[inline]
    pub(super) fn push(&mut self, list: usize, entry: Entry) {
        let span = &mut self.spans[list];
        if span.len == span.capacity {
            let start = self.entries.len();
            self.entries.extend_from_within(span.start as usize..(span.start + span.len) as usize);
            (span.start, span.capacity) = (start as u32, 2 * span.len + 4);
            self.entries.resize(start + span.capacity as usize, (0, 0.0));
        }
        self.entries[(span.start + span.len) as usize] = entry;
        span.len += 1;
    }

    /// Takes the entry at `index` out of a list, and returns its number. Zero if there is none.
    #[inline]
    pub(super) fn remove(&mut self, list: usize, index: usize) -> f64 {
        let entries = self.get_mut(list);
        let Some(at) = entries.iter().position(|entry| entry.0 as usize == index) else {
            return 0.0;
        };
        let number = entries[at].1;
        entries[at] = entries[entries.len() - 1];
        self.spans[list].len -= 1;
        number
    }

    pub(super) fn clear(&mut self, list: usize) {
        self.spans[list].len = 0;
    }
}

/// Takes `factor` times a sparse vector from a dense one.
#[inline]
pub(super) fn subtract(dense: &mut [f64], factor: f64, sparse: &[Entry]) {
    sparse.iter().for_each(|&(index, number)| dense[index as usize] -= factor * number);
}

#[inline]
pub(super) fn dot(dense: &[f64], sparse: &[Entry]) -> f64 {
    sparse.iter().map(|&(index, number)| dense[index as usize] * number).sum()
}

/// Anything smaller is what rounding left of a zero.
pub(super) const NOISE: f64 = 1e-12;

/// Lists the entries of a dense vector.
pub(super) fn gather(dense: &[f64], sparse: &mut Vec<Entry>) {
    sparse.clear();
    // Testing a chunk at once skips long runs of zeros, and within one there is no branch to miss.
    for (start, chunk) in (0..).step_by(16).zip(dense.chunks(16)) {
        if chunk.iter().fold(0, |bits, number| bits | number.to_bits()) << 1 != 0 {
            let (mut found, mut count) = ([(0, 0.0); 16], 0);
            for (index, &number) in (start..).zip(chunk) {
                found[count % 16] = (index, number);
                count += usize::from(number.abs() > NOISE);
            }
            sparse.extend_from_slice(&found[..count]);
        }
    }
}
