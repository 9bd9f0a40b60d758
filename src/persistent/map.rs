//! An ordered map that stays small while it holds little.

use std::borrow::Borrow;
use std::ops::RangeInclusive;
use std::sync::Arc;

/// The most entries kept in a plain sorted vector.
const FEW: usize = 16;

/// A persistent ordered map.
///
/// Even an empty `im::OrdMap` allocates a node of 64 entries, and a store has a map or two for
/// every constraint, so small maps are sorted vectors.
#[derive(Clone)]
pub(crate) struct Map<K, V>(Entries<K, V>);

#[derive(Clone)]
enum Entries<K, V> {
    None,
    Few(Arc<Vec<(K, V)>>),
    Many(im::OrdMap<K, V>),
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self(Entries::None)
    }
}

fn position<K: Borrow<Q>, V, Q: Ord + ?Sized>(few: &[(K, V)], key: &Q) -> Result<usize, usize> {
    few.binary_search_by(|(other, _)| other.borrow().cmp(key))
}

impl<K: Ord + Clone, V: Clone> Map<K, V> {
    pub(crate) fn len(&self) -> usize {
        match &self.0 {
            Entries::None => 0,
            Entries::Few(few) => few.len(),
            Entries::Many(many) => many.len(),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub(crate) fn get<Q: Ord + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match &self.0 {
            Entries::None => None,
            Entries::Few(few) => Some(&few[position(few, key).ok()?].1),
            Entries::Many(many) => many.get(key),
        }
    }

    pub(crate) fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        match &mut self.0 {
            Entries::None => None,
            Entries::Few(few) => position(few, key).ok().map(|at| &mut Arc::make_mut(few)[at].1),
            Entries::Many(many) => many.get_mut(key),
        }
    }

    pub(crate) fn insert(&mut self, key: K, value: V) {
        match &mut self.0 {
            Entries::None => self.0 = Entries::Few(Arc::new(vec![(key, value)])),
            Entries::Few(few) => match position(few, &key) {
                Ok(at) => Arc::make_mut(few)[at].1 = value,
                Err(at) if few.len() < FEW => Arc::make_mut(few).insert(at, (key, value)),
                Err(_) => {
                    self.0 = Entries::Many(few.iter().cloned().chain([(key, value)]).collect())
                }
            },
            Entries::Many(many) => drop(many.insert(key, value)),
        }
    }

    pub(crate) fn remove(&mut self, key: &K) -> Option<V> {
        let value = match &mut self.0 {
            Entries::None => None,
            Entries::Few(few) => position(few, key).ok().map(|at| Arc::make_mut(few).remove(at).1),
            Entries::Many(many) => many.remove(key),
        };
        if self.is_empty() {
            self.0 = Entries::None;
        }
        value
    }

    pub(crate) fn iter(&self) -> Iter<'_, K, V> {
        match &self.0 {
            Entries::None => Iter::Few([].iter()),
            Entries::Few(few) => Iter::Few(few.iter()),
            Entries::Many(many) => Iter::Many(many.iter()),
        }
    }

    /// The entries whose keys lie in `keys`, in order.
    pub(crate) fn range(&self, keys: RangeInclusive<K>) -> Iter<'_, K, V> {
        match &self.0 {
            Entries::Few(few) if !keys.is_empty() => {
                let start = few.partition_point(|(key, _)| key < keys.start());
                let end = few.partition_point(|(key, _)| key <= keys.end());
                Iter::Few(few[start..end].iter())
            }
            Entries::Many(many) if !keys.is_empty() => Iter::Many(many.range(keys)),
            _ => Iter::Few([].iter()),
        }
    }
}

/// The entries of a [`Map`], in order.
pub(crate) enum Iter<'a, K, V> {
    Few(std::slice::Iter<'a, (K, V)>),
    Many(im::ordmap::Iter<'a, K, V>),
}

impl<'a, K: Ord, V> Iterator for Iter<'a, K, V> {
    type Item = (&'a K, &'a V);

    fn next(&mut self) -> Option<Self::Item> {
        match self {
            Iter::Few(few) => few.next().map(|(key, value)| (key, value)),
            Iter::Many(many) => many.next(),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    #[test]
    fn agrees_with_the_standard_map_at_every_size() {
        let mut rng = fastrand::Rng::with_seed(2);
        for keys in [10, 40, 300, 20_000] {
            let (mut map, mut model) = (Map::default(), BTreeMap::new());
            for step in 0..keys * 6 {
                let key = rng.u32(..keys);
                let kept = map.clone();
                if rng.u32(..keys * 6) > step {
                    map.insert(key, step);
                    model.insert(key, step);
                } else {
                    assert_eq!(map.remove(&key), model.remove(&key));
                    assert_eq!(kept.len() - map.len(), usize::from(kept.get(&key).is_some()));
                }
                let from = rng.u32(..keys);
                let window = from..=from + rng.u32(..8);
                assert!(map.range(window.clone()).eq(model.range(window)));
                assert_eq!(map.get(&from), model.get(&from));
            }
            assert!(map.iter().eq(model.iter()));
        }
    }
}
