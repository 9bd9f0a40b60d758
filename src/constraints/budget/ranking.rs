//! The nodes and edges in the order of the size of their values.

use std::sync::{Arc, OnceLock};

use crate::graph::{Column, EdgeId, Graph, Item, NodeId, Sum};
use crate::persistent::Map;

/// Nothing is sorted until a limit runs low, and then once for all versions.
#[derive(Clone)]
pub(super) struct Ranking {
    original: Arc<Original>,
    /// What has been edited since, by its present size.
    edited: Map<(Sum, Item), ()>,
}

struct Original {
    graph: Graph,
    column: Column,
    largest: OnceLock<Sum>,
    sorted: OnceLock<Vec<Item>>,
}

impl Original {
    fn between(&self, low: Sum, high: Sum) -> &[Item] {
        let values = self.graph.known_values(self.column);
        let largest = || values.nonzero().map(|(_, value)| value.abs()).max().unwrap_or(0);
        if low >= *self.largest.get_or_init(largest) {
            return &[];
        }
        let size = |&item: &Item| values.of(item).abs();
        let sorted = self.sorted.get_or_init(|| {
            let mut items: Vec<_> = values.nonzero().map(|(item, _)| item).collect();
            items.sort_by_cached_key(size);
            items
        });
        let up_to = |most| sorted.partition_point(|item| size(item) <= most);
        &sorted[up_to(low)..up_to(high)]
    }
}

impl Ranking {
    pub(super) fn new(graph: &Graph, column: Column) -> Self {
        let (largest, sorted) = Default::default();
        let original = Arc::new(Original { graph: graph.clone(), column, largest, sorted });
        Self { original, edited: Map::default() }
    }

    pub(super) fn edit(&mut self, item: Item, old: Sum, new: Sum) {
        self.edited.remove(&(old.abs(), item));
        self.edited.insert((new.abs(), item), ());
    }

    /// At least the items whose size is above `low` and at most `high`. Some may come twice.
    pub(super) fn between(&self, low: Sum, high: Sum) -> Vec<Item> {
        if low >= high {
            return Vec::new();
        }
        let keys = (low + 1, Item::Node(NodeId::FIRST))..=(high, Item::Edge(EdgeId::LAST));
        let edited = self.edited.range(keys).map(|(&(_, item), ())| item);
        self.original.between(low, high).iter().copied().chain(edited).collect()
    }
}
