//! What follows from a limit on the sum of a column.

use super::Pruning;
use super::walks::Walk;
use crate::constraints::{Rule, TotalLimit};
use crate::graph::{Direction, EdgeId, Graph, Item, NodeId, Sum};
use crate::kernel::Conflict;
use crate::kernel::Presence::{In, Open, Out};

/// Rules out each decision that would put the sum beyond the limit whatever else is decided.
pub(super) fn keep_within_bounds(
    graph: &Graph,
    pruning: &mut Pruning,
    limit: TotalLimit,
) -> Result<(), Conflict> {
    let values = graph.known_values(limit.column);
    let nodes = graph.nodes().map(|node| (Item::Node(node), pruning.node(node), values.node(node)));
    let edges =
        graph.edge_ids().map(|edge| (Item::Edge(edge), pruning.edge(edge), values.edge(edge)));
    let items: Vec<_> = nodes.chain(edges).collect();
    let open = || items.iter().filter(|item| item.1 == Open);
    let certain: Sum = items.iter().filter(|item| item.1 == In).map(|item| item.2).sum();
    let least = certain + open().map(|item| item.2.min(0)).sum::<Sum>();
    let greatest = certain + open().map(|item| item.2.max(0)).sum::<Sum>();
    let is_possible = |least: Sum, greatest: Sum| {
        limit.most().is_none_or(|most| least <= most)
            && limit.least().is_none_or(|it| it <= greatest)
    };
    if !is_possible(least, greatest) || (open().next().is_none() && !limit.allows(certain)) {
        return Err(Conflict);
    }
    for &(item, _, value) in open() {
        let without = (least - value.min(0), greatest - value.max(0));
        for (added, otherwise) in [(value, Out), (0, In)] {
            match item {
                _ if is_possible(without.0 + added, without.1 + added) => {}
                Item::Node(node) => pruning.put_node(node, otherwise)?,
                Item::Edge(edge) => pruning.put_edge(edge, otherwise)?,
            }
        }
    }
    Ok(())
}

/// If `route` is a path or cycle, excludes each edge that it cannot take within an upper limit,
/// even were it to collect every negative value of the graph on the way.
pub(super) fn exclude_detours(
    graph: &Graph,
    pruning: &mut Pruning,
    limit: TotalLimit,
    route: &Rule,
) -> Result<(), Conflict> {
    let values = graph.known_values(limit.column);
    let (most, start, goal, at_start) = match (limit.most(), route) {
        (Some(most), &Rule::Path(start, goal)) => (most, start, goal, values.node(start).max(0)),
        (Some(most), &Rule::Cycle(through)) => (most, through, through, 0),
        _ => return Ok(()),
    };
    let negatives: Sum = values.nonzero().map(|(_, value)| value.min(0)).sum();
    let length = |edge: EdgeId, entered| values.edge(edge).max(0) + values.node(entered).max(0);
    let walk = |root, direction| Walk::new(graph, pruning, root, direction);
    let from_start = walk(start, Direction::Forward).distances(|edge, _, far| length(edge, far));
    let to_goal = walk(goal, Direction::Backward).distances(|edge, near, _| length(edge, near));
    for edge in graph.edge_ids() {
        let is_within = |(tail, head): (NodeId, NodeId)| {
            from_start[tail.index()].zip(to_goal[head.index()]).is_some_and(|(before, after)| {
                negatives + at_start + before + length(edge, head) + after <= most
            })
        };
        if !graph.arcs(edge).any(is_within) {
            pruning.put_edge(edge, Out)?;
        }
    }
    Ok(())
}
