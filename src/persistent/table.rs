//! A map from integers that is cheap to change and to keep.

use std::sync::Arc;

const DIGIT_BITS: u32 = 3;
const FANOUT: usize = 1 << DIGIT_BITS;

type Subtree<V, const PAGE: usize> = Option<Arc<Node<V, PAGE>>>;

#[derive(Clone)]
enum Node<V, const PAGE: usize> {
    /// The values from key `number * PAGE` on. It holds at least one.
    Page { number: u64, values: [Option<V>; PAGE] },
    /// The pages below differ in the digit at bit `shift` of their numbers, and agree with `number`
    /// in all higher ones. It has at least two children.
    Branch { number: u64, shift: u32, children: [Subtree<V, PAGE>; FANOUT] },
}

/// A persistent map from integers, as a radix tree with compressed paths.
///
/// It is for the maps that every step changes, or that hold an entry for each fact. A write copies
/// a few hundred bytes, where a [`Map`](super::Map) copies some thousands, and a removal frees all
/// that the entry took. Choose `PAGE` so that a page has about 64 bytes. The depth is at most 22,
/// so recursion is safe.
#[derive(Clone)]
pub(crate) struct Table<V, const PAGE: usize> {
    root: Subtree<V, PAGE>,
}

impl<V, const PAGE: usize> Default for Table<V, PAGE> {
    fn default() -> Self {
        Self { root: None }
    }
}

fn digit(number: u64, shift: u32) -> usize {
    (number >> shift) as usize % FANOUT
}

impl<V: Clone, const PAGE: usize> Table<V, PAGE> {
    /// The number of a key's page, and its place there.
    fn locate(key: u64) -> (u64, usize) {
        (key / PAGE as u64, (key % PAGE as u64) as usize)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.root.is_none()
    }

    #[inline]
    pub(crate) fn get(&self, key: impl Into<u64>) -> Option<&V> {
        let (wanted, place) = Self::locate(key.into());
        let mut node = self.root.as_deref()?;
        loop {
            match node {
                Node::Page { number, values } => {
                    return values[place].as_ref().filter(|_| *number == wanted);
                }
                Node::Branch { shift, children, .. } => {
                    node = children[digit(wanted, *shift)].as_deref()?;
                }
            }
        }
    }

    pub(crate) fn get_mut(&mut self, key: impl Into<u64>) -> Option<&mut V> {
        let key = key.into();
        self.get(key)?;
        self.slot(key).as_mut()
    }

    /// The value at `key`, which is added if it is missing.
    pub(crate) fn get_or_default(&mut self, key: impl Into<u64>) -> &mut V
    where
        V: Default,
    {
        self.slot(key.into()).get_or_insert_default()
    }

    pub(crate) fn insert(&mut self, key: impl Into<u64>, value: V) {
        *self.slot(key.into()) = Some(value);
    }

    pub(crate) fn remove(&mut self, key: impl Into<u64>) -> Option<V> {
        let key = key.into();
        self.get(key)?;
        Self::remove_below(&mut self.root, Self::locate(key))
    }

    /// The entries, in the order of their keys.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (u64, &V)> {
        self.iter_from(0)
    }

    /// The entries whose keys are at least `least`, in order.
    pub(crate) fn iter_from(&self, least: u64) -> impl Iterator<Item = (u64, &V)> {
        let (mut stack, (first_page, _)) =
            (Vec::from_iter(self.root.as_deref()), Self::locate(least));
        let pages = std::iter::from_fn(move || {
            loop {
                match stack.pop()? {
                    node if node.last_page() < first_page => {}
                    Node::Page { number, values } => return Some((number * PAGE as u64, values)),
                    Node::Branch { children, .. } => {
                        stack.extend(children.iter().rev().filter_map(Option::as_deref));
                    }
                }
            }
        });
        let slots = pages.flat_map(|(first, values)| (first..=u64::MAX).zip(values));
        slots.filter_map(move |(key, value)| Some((key, value.as_ref().filter(|_| key >= least)?)))
    }

    /// The entries that `other` lacks or has otherwise, in order. What the two share is not read.
    pub(crate) fn without(
        &self,
        other: Option<&Self>,
        is_same: impl Fn(&V, &V) -> bool,
    ) -> Vec<(u64, &V)> {
        let mut found = Vec::new();
        if let Some(root) = &self.root {
            root.collect_unlike(
                other.and_then(|other| other.root.as_deref()),
                &is_same,
                &mut found,
            );
        }
        found
    }

    /// The place of `key`, in a page that no other version shares. The caller leaves it filled.
    fn slot(&mut self, key: u64) -> &mut Option<V> {
        let (number, place) = Self::locate(key);
        let mut subtree = &mut self.root;
        loop {
            if let Some((shift, its_digit)) = subtree.as_deref().and_then(|node| node.fork(number))
            {
                let mut children: [Subtree<V, PAGE>; FANOUT] = Default::default();
                children[its_digit] = subtree.take();
                *subtree = Some(Arc::new(Node::Branch { number, shift, children }));
            }
            let new_page = || Arc::new(Node::Page { number, values: [const { None }; PAGE] });
            match Arc::make_mut(subtree.get_or_insert_with(new_page)) {
                Node::Page { values, .. } => return &mut values[place],
                Node::Branch { shift, children, .. } => {
                    subtree = &mut children[digit(number, *shift)]
                }
            }
        }
    }

    /// Takes out a value that is there, and the nodes that have no use without it.
    fn remove_below(subtree: &mut Subtree<V, PAGE>, (number, place): (u64, usize)) -> Option<V> {
        match Arc::make_mut(subtree.as_mut()?) {
            Node::Page { values, .. } => {
                let value = values[place].take();
                if values.iter().all(Option::is_none) {
                    *subtree = None;
                }
                value
            }
            Node::Branch { shift, children, .. } => {
                let child = &mut children[digit(number, *shift)];
                let value = Self::remove_below(child, (number, place));
                let mut left = children.iter_mut().filter(|child| child.is_some());
                if let (Some(only), None) = (left.next(), left.next()) {
                    *subtree = only.take();
                }
                value
            }
        }
    }
}

impl<V, const PAGE: usize> Node<V, PAGE> {
    /// Adds the entries below this node that are not alike below `other`.
    fn collect_unlike<'a>(
        &'a self,
        mut other: Option<&Self>,
        is_same: &impl Fn(&V, &V) -> bool,
        found: &mut Vec<(u64, &'a V)>,
    ) {
        // Paths are compressed, so the other table can have more branches on the way here.
        while let Some(Self::Branch { shift, children, .. }) = other
            && !matches!(self, Self::Branch { shift: own, .. } if own >= shift)
        {
            other = children[digit(self.last_page(), *shift)].as_deref();
        }
        match self {
            _ if other.is_some_and(|other| std::ptr::eq(self, other)) => {}
            Self::Branch { children, .. } => {
                for child in children.iter().flatten() {
                    child.collect_unlike(other, is_same, found);
                }
            }
            Self::Page { number, values } => {
                let theirs = |place: usize| match other {
                    Some(Self::Page { number: same, values }) if same == number => {
                        values[place].as_ref()
                    }
                    _ => None,
                };
                found.extend(values.iter().enumerate().filter_map(|(place, value)| {
                    let value = value.as_ref()?;
                    let is_alike = theirs(place).is_some_and(|theirs| is_same(value, theirs));
                    (!is_alike).then_some((number * PAGE as u64 + place as u64, value))
                }));
            }
        }
    }

    /// The highest number that a page below this node can have.
    fn last_page(&self) -> u64 {
        match *self {
            Self::Page { number, .. } => number,
            Self::Branch { number, shift, .. } => number | !(!(FANOUT as u64 - 1) << shift),
        }
    }

    /// If page `other` does not belong below this node: the shift of the highest digit that tells
    /// them apart, and this node's digit there.
    fn fork(&self, other: u64) -> Option<(u32, usize)> {
        let (number, lowest_common_bit) = match *self {
            Self::Page { number, .. } => (number, 0),
            Self::Branch { number, shift, .. } => (number, shift + DIGIT_BITS),
        };
        let bit = (number ^ other).checked_ilog2().filter(|&bit| bit >= lowest_common_bit)?;
        let shift = bit - bit % DIGIT_BITS;
        Some((shift, digit(number, shift)))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    fn node_count(subtree: &Subtree<u32, 2>) -> usize {
        match subtree.as_deref() {
            None => 0,
            Some(Node::Page { .. }) => 1,
            Some(Node::Branch { children, .. }) => {
                1 + children.iter().map(node_count).sum::<usize>()
            }
        }
    }

    #[test]
    fn a_comparison_reads_only_what_is_not_shared() {
        let mut old = Table::<u32, 2>::default();
        (0..100_000u32).for_each(|key| old.insert(key, key));
        let mut new = old.clone();
        new.insert(5000u32, 0);
        new.insert(1u64 << 40, 1);
        let compared = std::cell::Cell::new(0);
        let is_same = |one: &u32, other: &u32| (compared.set(compared.get() + 1), one == other).1;
        assert_eq!(new.without(Some(&old), is_same), [(5000, &0), (1 << 40, &1)]);
        assert_eq!(old.without(Some(&new), is_same), [(5000, &5000)]);
        assert_eq!(compared.get(), 4);
    }

    #[test]
    fn versions_agree_with_the_standard_map_and_hold_no_idle_node() {
        let mut rng = fastrand::Rng::with_seed(3);
        let mut keys: Vec<u64> = (0..60).map(|_| rng.u64(..) >> rng.u32(..64)).collect();
        keys.extend((0..40).chain([u64::MAX]));
        let mut versions = vec![(Table::<u32, 2>::default(), BTreeMap::new())];
        for step in 0..4000 {
            let recent = versions.len() - 1 - rng.usize(..versions.len().min(3));
            let (mut table, mut model) = versions[recent].clone();
            let key = keys[rng.usize(..keys.len())];
            if rng.u32(..3000) > step {
                table.insert(key, step);
                model.insert(key, step);
            } else if rng.bool() {
                assert_eq!(table.remove(key), model.remove(&key));
            } else {
                assert_eq!(
                    table.get_mut(key).map(|value| *value += 1),
                    model.get_mut(&key).map(|value| *value += 1)
                );
            }
            versions.push((table, model));
        }
        for (table, model) in &versions {
            assert!(table.iter().eq(model.iter().map(|(&key, value)| (key, value))));
            let least = keys[rng.usize(..keys.len())];
            assert!(
                table.iter_from(least).eq(model.range(least..).map(|(&key, value)| (key, value)))
            );
            assert!(keys.iter().all(|key| table.get(*key) == model.get(key)));
            let (other, other_model) = &versions[rng.usize(..versions.len())];
            let unlike = model.iter().filter(|&(key, value)| other_model.get(key) != Some(value));
            let unlike: Vec<_> = unlike.map(|(&key, value)| (key, value)).collect();
            assert_eq!(table.without(Some(other), u32::eq), unlike);
            assert!(node_count(&table.root) <= (2 * model.len()).saturating_sub(1));
        }
    }
}
