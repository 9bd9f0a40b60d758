//! The parts of the graph that a step cut off.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::{Event, Store};
use crate::graph::{Item, NodeId};
use crate::kernel::{Fact, Standing};

impl Store {
    /// The groups of nodes that the last step cut off, the largest first, each in order.
    ///
    /// Beside [`connected`](crate::Constraint::connected) and a node that is in, these are the
    /// islands that an outage makes. The step excluded their nodes, though no constraint forbids
    /// them. Each is joined within itself, directions aside, and to no other node but by edges that
    /// are forbidden or were out already. The cost follows what the step excluded.
    ///
    /// ```
    /// use unprune::{Constraint, Graph, Store};
    ///
    /// let graph = Graph::from_edges([("plant", "hub", 1), ("hub", "a", 1), ("hub", "b", 1), ("b", "c", 1)])?;
    /// let [plant, hub, a, b, c] = ["plant", "hub", "a", "b", "c"].map(|it| graph.node(it).unwrap());
    /// let mut store = Store::new(graph);
    /// store.post(Constraint::connected())?;
    /// store.post(Constraint::require_node(plant))?;
    /// store.post(Constraint::forbid_node(hub))?;
    /// assert_eq!(store.islands(), [vec![b, c], vec![a]]);
    /// # Ok::<(), unprune::Error>(())
    /// ```
    pub fn islands(&self) -> Vec<Vec<NodeId>> {
        let is_stated =
            |item| self.version().standing(Fact::about(item, false)) == Some(Standing::Stated);
        let pruned = self.changes().into_iter().filter_map(|event| match event {
            Event::Excluded(item) if !is_stated(item) => Some(item),
            _ => None,
        });
        let pruned: FxHashSet<Item> = pruned.collect();
        let (mut islands, mut seen) = (Vec::new(), FxHashSet::default());
        for &item in &pruned {
            let Item::Node(first) = item else { continue };
            let (mut nodes, mut followed, mut is_cut_off) = (Vec::new(), 0, true);
            nodes.extend(seen.insert(first).then_some(first));
            while let Some(&node) = nodes.get(followed) {
                followed += 1;
                for (edge, next) in self.graph().incident(node) {
                    if !pruned.contains(&edge.into()) || is_stated(next.into()) {
                        continue;
                    }
                    if !pruned.contains(&next.into()) {
                        is_cut_off = false;
                    } else if seen.insert(next) {
                        nodes.push(next);
                    }
                }
            }
            if is_cut_off && !nodes.is_empty() {
                nodes.sort_unstable();
                islands.push(nodes);
            }
        }
        islands.sort_unstable_by_key(|nodes| (Reverse(nodes.len()), nodes[0]));
        islands
    }
}
