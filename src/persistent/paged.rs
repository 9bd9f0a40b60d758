//! A sparse array in copy-on-write pages.

use std::sync::Arc;

const FANOUT_BITS: u32 = 4;
const FANOUT: usize = 1 << FANOUT_BITS;

type Children<T> = [Option<Arc<T>>; FANOUT];

/// Pages are allocated apart from directories, so that neither is padded to the other's size.
#[derive(Clone)]
enum Directory<T, const PAGE: usize> {
    Pages(Children<[T; PAGE]>),
    Directories(Children<Self>),
}

/// An unbounded array in which every entry starts as `blank`.
///
/// A write copies one page of `PAGE` entries and the directories above it, if another version
/// shares them. Pages of a few hundred bytes work best. The depth is logarithmic, so the
/// recursion in dropping and comparing is shallow.
#[derive(Clone)]
pub(crate) struct Paged<T, const PAGE: usize> {
    root: Option<Arc<Directory<T, PAGE>>>,
    /// How many low bits of a page number the directories tell apart.
    span: u32,
    blank: T,
}

impl<T: Clone + Default, const PAGE: usize> Default for Paged<T, PAGE> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Clone, const PAGE: usize> Paged<T, PAGE> {
    pub(crate) fn new(blank: T) -> Self {
        Self { root: None, span: FANOUT_BITS, blank }
    }

    /// The array whose first `count` entries are `value`. Its pages and directories are shared
    /// with one another, so the cost is logarithmic.
    pub(crate) fn repeated(value: T, count: usize, blank: T) -> Self {
        let (mut array, pages) = (Self::new(blank), count / PAGE);
        let page = Arc::new(std::array::from_fn(|_| value.clone()));
        let first = |count| std::array::from_fn(|slot| (slot < count).then(|| page.clone()));
        // At each level: a directory that is full, and the one in which the entries end.
        let mut full = Arc::new(Directory::Pages(first(FANOUT)));
        let mut last = Arc::new(Directory::Pages(first(pages % FANOUT)));
        while pages >> array.span != 0 {
            let end = (pages >> array.span) % FANOUT;
            let mut children: Children<_> =
                std::array::from_fn(|slot| (slot < end).then(|| full.clone()));
            children[end] = Some(last);
            last = Arc::new(Directory::Directories(children));
            full = Arc::new(Directory::Directories(std::array::from_fn(|_| Some(full.clone()))));
            array.span += FANOUT_BITS;
        }
        array.root = Some(last);
        array.page_mut(pages)[..count % PAGE].fill(value);
        array
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &T {
        self.page(index / PAGE).map_or(&self.blank, |page| &page[index % PAGE])
    }

    #[inline]
    pub(crate) fn get_mut(&mut self, index: usize) -> &mut T {
        &mut self.page_mut(index / PAGE)[index % PAGE]
    }

    /// The entries from `number * PAGE` on, unless they have no page and so are all blank.
    #[inline]
    pub(crate) fn page(&self, number: usize) -> Option<&[T; PAGE]> {
        let mut shift = self.span;
        if number >> shift != 0 {
            return None;
        }
        let mut directory = self.root.as_deref()?;
        loop {
            match directory {
                Directory::Pages(pages) => return pages[number % FANOUT].as_deref(),
                Directory::Directories(children) => {
                    shift -= FANOUT_BITS;
                    directory = children[(number >> shift) % FANOUT].as_deref()?;
                }
            }
        }
    }

    pub(crate) fn page_mut(&mut self, number: usize) -> &mut [T; PAGE] {
        let (child, blank) = self.child_for(number);
        Arc::make_mut(child.get_or_insert_with(|| Arc::new(std::array::from_fn(|_| blank.clone()))))
    }

    /// Writes an entry, and frees its page if that leaves the page blank.
    pub(crate) fn set(&mut self, index: usize, value: T)
    where
        T: PartialEq,
    {
        let is_blank =
            |(place, old)| self.blank == *if place == index % PAGE { &value } else { old };
        if self.page(index / PAGE).is_some_and(|page| page.iter().enumerate().all(is_blank)) {
            *self.child_for(index / PAGE).0 = None;
        } else {
            *self.get_mut(index) = value;
        }
    }

    /// Where a page hangs, in directories that no other version shares; and the blank entry.
    fn child_for(&mut self, number: usize) -> (&mut Option<Arc<[T; PAGE]>>, &T) {
        while number >> self.span != 0 {
            self.deepen();
        }
        let (mut child, mut shift, blank) = (&mut self.root, self.span, &self.blank);
        loop {
            shift -= FANOUT_BITS;
            let slot = (number >> shift) % FANOUT;
            let directory = child.get_or_insert_with(|| {
                Arc::new(match shift {
                    0 => Directory::Pages(Default::default()),
                    _ => Directory::Directories(Default::default()),
                })
            });
            match Arc::make_mut(directory) {
                Directory::Directories(children) => child = &mut children[slot],
                Directory::Pages(pages) => return (&mut pages[slot], blank),
            }
        }
    }

    fn deepen(&mut self) {
        self.span += FANOUT_BITS;
        if self.root.is_some() {
            let mut children: Children<Directory<T, PAGE>> = Default::default();
            children[0] = self.root.take();
            self.root = Some(Arc::new(Directory::Directories(children)));
        }
    }

    /// Every page that is allocated, with its number, in order.
    pub(crate) fn written_pages(&self) -> impl Iterator<Item = (usize, &[T; PAGE])> {
        let mut stack: Vec<_> = self.root.as_deref().map(|root| (0, root)).into_iter().collect();
        let lowest_directories = std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    (number, Directory::Pages(pages)) => return Some(present(number, pages)),
                    (number, Directory::Directories(children)) => {
                        stack.extend(present(number, children).rev());
                    }
                }
            }
        });
        lowest_directories.flatten()
    }

    /// The entries of every page that is allocated, with their indices, in order.
    pub(crate) fn written(&self) -> impl Iterator<Item = (usize, &T)> {
        self.written_pages().flat_map(|(number, page)| (number * PAGE..).zip(page))
    }

    /// The indices at which two arrays with the same blank differ, in order.
    /// Pages that they share are not read.
    pub(crate) fn differences(&self, other: &Self) -> Vec<usize>
    where
        T: PartialEq,
    {
        self.differences_by(other, T::eq)
    }

    /// The same with a test of equality of the caller's.
    pub(crate) fn differences_by(&self, other: &Self, same: impl Fn(&T, &T) -> bool) -> Vec<usize> {
        if self.span == other.span && is_shared([self, other].map(|array| array.root.as_deref())) {
            return Vec::new();
        }
        let (mut left, mut right) = (self.clone(), other.clone());
        while left.span < right.span {
            left.deepen();
        }
        while right.span < left.span {
            right.deepen();
        }
        let mut found = Vec::new();
        let mut stack = vec![(0, left.span, [left.root.as_deref(), right.root.as_deref()])];
        while let Some((number, span, pair)) = stack.pop() {
            if span > FANOUT_BITS {
                for slot in (0..FANOUT).rev() {
                    let children = pair.map(|directory| directory?.child(slot));
                    if !is_shared(children) {
                        stack.push((number * FANOUT + slot, span - FANOUT_BITS, children));
                    }
                }
                continue;
            }
            for slot in 0..FANOUT {
                let pages = pair.map(|directory| directory?.page(slot));
                if !is_shared(pages) {
                    let entry = |side: usize, i| pages[side].map_or(&self.blank, |page| &page[i]);
                    let differing = (0..PAGE).filter(|&i| !same(entry(0, i), entry(1, i)));
                    found.extend(differing.map(|i| (number * FANOUT + slot) * PAGE + i));
                }
            }
        }
        found
    }
}

impl<T, const PAGE: usize> Directory<T, PAGE> {
    fn child(&self, slot: usize) -> Option<&Self> {
        match self {
            Self::Directories(children) => children[slot].as_deref(),
            Self::Pages(_) => None,
        }
    }

    fn page(&self, slot: usize) -> Option<&[T; PAGE]> {
        match self {
            Self::Pages(pages) => pages[slot].as_deref(),
            Self::Directories(_) => None,
        }
    }
}

/// The children of the directory with this number, each with its number one level down.
fn present<T>(
    number: usize,
    children: &Children<T>,
) -> impl DoubleEndedIterator<Item = (usize, &T)> {
    let slots = children.iter().enumerate();
    slots.filter_map(move |(slot, child)| Some((number * FANOUT + slot, child.as_deref()?)))
}

fn is_shared<T>([left, right]: [Option<&T>; 2]) -> bool {
    left.map(std::ptr::from_ref) == right.map(std::ptr::from_ref)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn versions_keep_their_entries_and_know_their_differences() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut versions = vec![(Paged::<u8, 4>::new(7), vec![7u8; 3000])];
        for round in 1..200 {
            let (mut array, mut model) = versions[rng.usize(..round)].clone();
            let (index, value) = (rng.usize(..round * 15), rng.u8(5..9));
            array.set(index, value);
            model[index] = value;
            let (other, other_model) = &versions[rng.usize(..round)];
            let expected: Vec<_> = (0..3000).filter(|&i| model[i] != other_model[i]).collect();
            assert_eq!(array.differences(other), expected);
            versions.push((array, model));
        }
        for (array, model) in &versions {
            assert!((0..3000).all(|i| *array.get(i) == model[i]));
            let written = array.written().filter(|(_, value)| **value != 7).map(|(i, _)| i);
            assert!(written.eq((0..3000).filter(|&i| model[i] != 7)));
        }
    }

    #[test]
    fn a_page_goes_with_its_last_entry() {
        let mut array = Paged::<u8, 4>::new(7);
        [5, 6, 100].into_iter().for_each(|index| array.set(index, 1));
        [5, 100].into_iter().for_each(|index| array.set(index, 7));
        assert_eq!(Vec::from_iter(array.written_pages()), [(1, &[7, 7, 1, 7])]);
    }
}
