//! A sparse array in copy-on-write pages.

use std::sync::Arc;

const FANOUT_BITS: u32 = 4;
const FANOUT: usize = 1 << FANOUT_BITS;

type Link<T, const PAGE: usize> = Option<Arc<Node<T, PAGE>>>;

#[derive(Clone)]
enum Node<T, const PAGE: usize> {
    Page([T; PAGE]),
    Directory([Link<T, PAGE>; FANOUT]),
}

/// An unbounded array in which every entry starts as `blank`.
///
/// A write copies one page of `PAGE` entries and the directories above it, if another version
/// shares them. Pages of a few hundred bytes work best. The depth is logarithmic, so the
/// recursion in dropping and comparing is shallow.
#[derive(Clone)]
pub(crate) struct Paged<T, const PAGE: usize> {
    root: Link<T, PAGE>,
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
        Self { root: None, span: 0, blank }
    }

    /// The array that starts with `entries`.
    pub(crate) fn from_slice(entries: &[T], blank: T) -> Self {
        let mut array = Self::new(blank);
        for (number, chunk) in entries.chunks(PAGE).enumerate() {
            array.page_mut(number)[..chunk.len()].clone_from_slice(chunk);
        }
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

    #[inline]
    fn page(&self, number: usize) -> Option<&[T; PAGE]> {
        let mut shift = self.span;
        if number >> shift != 0 {
            return None;
        }
        let mut node = self.root.as_deref()?;
        loop {
            match node {
                Node::Page(page) => return Some(page),
                Node::Directory(links) => {
                    shift -= FANOUT_BITS;
                    node = links[(number >> shift) % FANOUT].as_deref()?;
                }
            }
        }
    }

    fn page_mut(&mut self, number: usize) -> &mut [T; PAGE] {
        while number >> self.span != 0 {
            self.deepen();
        }
        let (mut link, mut shift, blank) = (&mut self.root, self.span, &self.blank);
        loop {
            let node = link.get_or_insert_with(|| {
                Arc::new(match shift {
                    0 => Node::Page(std::array::from_fn(|_| blank.clone())),
                    _ => Node::Directory(Default::default()),
                })
            });
            match Arc::make_mut(node) {
                Node::Page(page) => return page,
                Node::Directory(links) => {
                    shift -= FANOUT_BITS;
                    link = &mut links[(number >> shift) % FANOUT];
                }
            }
        }
    }

    fn deepen(&mut self) {
        self.span += FANOUT_BITS;
        if self.root.is_some() {
            let mut links: [Link<T, PAGE>; FANOUT] = Default::default();
            links[0] = self.root.take();
            self.root = Some(Arc::new(Node::Directory(links)));
        }
    }

    /// The entries of every page that was ever written, with their indices, in order.
    pub(crate) fn written(&self) -> impl Iterator<Item = (usize, &T)> {
        let mut stack: Vec<_> = self.root.as_deref().map(|root| (0, root)).into_iter().collect();
        let pages = std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    (number, Node::Page(page)) => return Some((number, page)),
                    (number, Node::Directory(links)) => {
                        let children = links.iter().enumerate().rev();
                        stack.extend(children.filter_map(|(slot, link)| {
                            Some((number * FANOUT + slot, link.as_deref()?))
                        }));
                    }
                }
            }
        });
        pages.flat_map(|(number, page)| (number * PAGE..).zip(page))
    }

    /// The indices at which two arrays with the same blank differ, in order.
    /// Pages that they share are not read.
    pub(crate) fn differences(&self, other: &Self) -> Vec<usize>
    where
        T: PartialEq,
    {
        let (mut left, mut right) = (self.clone(), other.clone());
        while left.span < right.span {
            left.deepen();
        }
        while right.span < left.span {
            right.deepen();
        }
        let mut found = Vec::new();
        let mut stack = vec![(0, left.span, left.root.as_ref(), right.root.as_ref())];
        while let Some((number, span, a, b)) = stack.pop() {
            if a.map(Arc::as_ptr) == b.map(Arc::as_ptr) {
                continue;
            }
            if span == 0 {
                let differs = |&slot: &usize| self.entry(a, slot) != self.entry(b, slot);
                found.extend((0..PAGE).filter(differs).map(|slot| number * PAGE + slot));
            } else {
                stack.extend((0..FANOUT).rev().map(|slot| {
                    let number = number * FANOUT + slot;
                    (number, span - FANOUT_BITS, Self::child(a, slot), Self::child(b, slot))
                }));
            }
        }
        found
    }

    fn entry<'a>(&'a self, node: Option<&'a Arc<Node<T, PAGE>>>, slot: usize) -> &'a T {
        match node.map(Arc::as_ref) {
            Some(Node::Page(page)) => &page[slot],
            _ => &self.blank,
        }
    }

    fn child(node: Option<&Arc<Node<T, PAGE>>>, slot: usize) -> Option<&Arc<Node<T, PAGE>>> {
        match node?.as_ref() {
            Node::Directory(links) => links[slot].as_ref(),
            Node::Page(_) => None,
        }
    }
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
            *array.get_mut(index) = value;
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
}
