//! Dominators and bridges from nothing.

use rustc_hash::FxHashMap;

use super::Entry;
use crate::graph::{Direction, EdgeId, Graph, NodeId};
use crate::persistent::{Bits, Paged};

pub(super) fn build(
    graph: &Graph,
    root: NodeId,
    direction: Direction,
    open: impl Fn(EdgeId) -> bool,
) -> Paged<Option<Entry>, 32> {
    let mut number = FxHashMap::default();
    let mut order = Vec::new();
    let mut stack = vec![(root, EdgeId::LAST, 0)];
    while let Some((node, edge, parent)) = stack.pop() {
        if number.contains_key(&node) {
            continue;
        }
        let here = order.len();
        number.insert(node, here);
        order.push((node, edge, parent));
        let row = graph.row(node, direction).iter().filter(|(edge, _)| open(*edge));
        stack.extend(row.map(|&(edge, next)| (next, edge, here)));
    }
    let mut ancestor: Vec<usize> = order.iter().map(|visit| visit.2).collect();
    let mut idom = ancestor.clone();
    let mut semi = ancestor.clone();
    let mut label = ancestor.clone();
    let mut bridged = Bits::default();
    let mut path = Vec::new();
    for here in (1..order.len()).rev() {
        let (node, tree_edge, _) = order[here];
        let mut best = here;
        for &(edge, tail) in graph.row(node, direction.reversed()) {
            let Some(&tail) = number.get(&tail).filter(|_| edge != tree_edge && open(edge)) else {
                continue;
            };
            let mut top = tail;
            while top > here && ancestor[top] > here {
                path.push(top);
                top = ancestor[top];
            }
            while let Some(below) = path.pop() {
                label[below] = label[below].min(label[top]);
                ancestor[below] = ancestor[top];
                top = below;
            }
            best = best.min(if tail > here { label[tail] } else { tail });
        }
        bridged.set(here, best == here);
        semi[here] = semi[here].min(best);
        label[here] = semi[here];
    }
    let mut entries = Paged::new(None);
    for (here, &(node, edge, _)) in order.iter().enumerate() {
        while idom[here] > semi[here] {
            idom[here] = idom[idom[here]];
        }
        let (idom, bridge) =
            ((here > 0).then(|| order[idom[here]].0), bridged.contains(here).then_some(edge));
        *entries.get_mut(node.index()) = Some(Entry { idom, bridge, rank: here });
    }
    entries
}
