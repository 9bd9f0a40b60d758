//! Nested minimum cuts, as a row of layers of vertices.

use super::network::{ArcId, Vertex};
use crate::graph::Direction;
use crate::persistent::{Map, Paged, Table};

/// The place of a layer in the row. There are gaps, so that a new layer seldom moves others.
pub(super) type Rank = u128;

/// The gap left after the last layer.
const STRIDE: Rank = 1 << 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct LayerId(u32);

impl LayerId {
    /// The layer of the vertices that were never moved. Its members are not listed.
    const REST: Self = Self(0);

    fn key(self, vertex: Vertex) -> u64 {
        u64::from(self.0) << 32 | u64::from(vertex.0)
    }
}

#[derive(Clone)]
struct Layer {
    id: LayerId,
    size: usize,
    /// The arcs that were reported for lying in the cut before it.
    reported: Vec<ArcId>,
}

/// An ordered partition of the vertices, in which no residual arc leads to a later layer.
///
/// So the *cut* before each layer is crossed by the paths, once each, and otherwise only by closed
/// arcs.
#[derive(Clone)]
pub(super) struct Layers {
    row: Map<Rank, Layer>,
    ranks: Table<Rank, 2>,
    layer_of: Paged<LayerId, 64>,
    members: Table<(), 64>,
    last_id: u32,
}

impl Default for Layers {
    fn default() -> Self {
        let (row, ranks, layer_of, members, last_id) = Default::default();
        let mut layers = Self { row, ranks, layer_of, members, last_id };
        layers.place(0, Layer { id: LayerId::REST, size: usize::MAX / 2, reported: Vec::new() });
        layers
    }
}

impl Layers {
    #[inline]
    pub(super) fn of(&self, vertex: Vertex) -> LayerId {
        *self.layer_of.get(vertex.0 as usize)
    }

    pub(super) fn rank(&self, vertex: Vertex) -> Rank {
        *self.ranks.get(self.of(vertex).0).expect("a vertex is in a live layer")
    }

    /// Notes that `arc`, which leads to `head` from an earlier layer, is reported for the cut
    /// before `head`.
    pub(super) fn report(&mut self, arc: ArcId, head: Vertex) {
        if let Some(layer) = self.row.get_mut(&self.rank(head))
            && !layer.reported.contains(&arc)
        {
            layer.reported.push(arc);
        }
    }

    /// The rank of the layer after a cut that `arc` was reported for.
    pub(super) fn cut_of(&self, arc: ArcId, (tail, head): (Vertex, Vertex)) -> Option<Rank> {
        let mut crossed = self.row.range(self.rank(tail) + 1..=self.rank(head));
        crossed.find(|(_, layer)| layer.reported.contains(&arc)).map(|(&rank, _)| rank)
    }

    /// Moves some vertices of one layer to a new one: before the others if they are all that one of
    /// them reaches (`Forward`), and after the others if they are all that reaches one.
    pub(super) fn split(&mut self, side: &[Vertex], direction: Direction) {
        let rank = self.rank(side[0]);
        let next = self.rank_after(rank);
        let Some(mut old) = self.row.remove(&rank) else { return };
        while self.ranks.get(self.last_id).is_some() {
            self.last_id = self.last_id.wrapping_add(1);
        }
        let new = Layer { id: LayerId(self.last_id), size: side.len(), reported: Vec::new() };
        side.iter().for_each(|&vertex| self.transfer(vertex, new.id));
        old.size -= side.len();
        let reported = std::mem::take(&mut old.reported);
        let (earlier, later) =
            if direction == Direction::Forward { (new, old) } else { (old, new) };
        self.place(rank, Layer { reported, ..earlier });
        self.place(next, later);
    }

    /// Gives up the cuts that an arc from `tail` to `head` crosses, by joining the layers from one
    /// to the other. Gives the arcs that were reported for them. The largest layer stays as it is.
    pub(super) fn join(&mut self, tail: Vertex, head: Vertex) -> Vec<ArcId> {
        if self.of(tail) == self.of(head) || self.rank(tail) > self.rank(head) {
            return Vec::new();
        }
        let first = self.rank(tail);
        let ranks = Vec::from_iter(self.row.range(first..=self.rank(head)).map(|(&rank, _)| rank));
        let mut layers = Vec::from_iter(ranks.iter().filter_map(|rank| self.row.remove(rank)));
        let id = layers.iter().max_by_key(|layer| layer.size).map_or(LayerId::REST, |it| it.id);
        for other in layers.iter().map(|layer| layer.id).filter(|&other| other != id) {
            let listed = self.members.iter_from(other.key(Vertex(0))).map(|(key, ())| key);
            let keys = Vec::from_iter(listed.take_while(|key| key >> 32 == u64::from(other.0)));
            keys.into_iter().for_each(|key| self.transfer(Vertex(key as u32), id));
            self.ranks.remove(other.0);
        }
        let size = layers.iter().map(|layer| layer.size).sum();
        let reported = std::mem::take(&mut layers[0].reported);
        self.place(first, Layer { id, size, reported });
        layers.into_iter().flat_map(|layer| layer.reported).collect()
    }

    fn place(&mut self, rank: Rank, layer: Layer) {
        self.ranks.insert(layer.id.0, rank);
        self.row.insert(rank, layer);
    }

    fn transfer(&mut self, vertex: Vertex, to: LayerId) {
        self.members.remove(self.of(vertex).key(vertex));
        self.layer_of.set(vertex.0 as usize, to);
        if to != LayerId::REST {
            self.members.insert(to.key(vertex), ());
        }
    }

    /// A free rank between `rank` and the next layer. Where layers are crowded, they are spread as
    /// in Dietz and Sleator's ordered lists: up to the first, the j-th, that is more than j² away.
    fn rank_after(&mut self, rank: Rank) -> Rank {
        let (mut crowd, mut room) = (Vec::new(), None);
        for (&later, _) in self.row.range(rank + 1..=Rank::MAX) {
            if later - rank > (crowd.len() as Rank + 2).pow(2) {
                room = Some(later - rank);
                break;
            }
            crowd.push(later);
        }
        let gap = room.map_or(STRIDE, |room| STRIDE.min(room / (crowd.len() as Rank + 2)));
        let crowd = Vec::from_iter(crowd.iter().filter_map(|rank| self.row.remove(rank)));
        (2..).zip(crowd).for_each(|(place, layer)| self.place(rank + place * gap, layer));
        rank + gap
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn layers_keep_their_order_however_they_are_split() {
        for direction in [Direction::Forward, Direction::Backward] {
            let mut layers = Layers::default();
            (0..3000).for_each(|vertex| layers.split(&[Vertex(vertex)], direction));
            let is_in_order = |layers: &Layers, vertex: u32| {
                let order = layers.rank(Vertex(vertex)).cmp(&layers.rank(Vertex(vertex + 1)));
                if direction == Direction::Forward { order.is_lt() } else { order.is_gt() }
            };
            assert!((0..3000).all(|vertex| is_in_order(&layers, vertex)));
            layers.join(Vertex(0), Vertex(3000));
            layers.join(Vertex(3000), Vertex(0));
            assert!(layers.row.len() == 1 && layers.members.is_empty());
        }
    }
}
