"""Constraints on G, the subgraph that is sought."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias, get_args

from ._errors import ArgumentError
from ._graph import Graph, Node, as_edge
from ._numbers import integer, millionths
from ._statements import Constraint, listed

Comparison: TypeAlias = Literal["==", "!=", "<", "<=", ">", ">="]


def checked_comparison(comparison: Comparison) -> Comparison:
    signs = get_args(Comparison)
    if comparison not in signs:
        raise ArgumentError(f"the comparison {comparison!r} is none of {', '.join(signs)}")
    return comparison


def _on_list(name: str, nodes: Iterable[Node]) -> Constraint:
    copied = listed(nodes, "nodes")
    return Constraint(name, (copied,), lambda graph: (list(map(graph.node_index, copied)),))


def _on_paths(name: str, count: int, start: Node, goal: Node) -> Constraint:
    paths = integer(count, "the number of paths", 1)
    return Constraint(
        name,
        (count, start, goal),
        lambda graph: (paths, graph.node_index(start), graph.node_index(goal)),
    )


def require_node(node: Node) -> Constraint:
    """The node is in G."""
    return Constraint("require_node", (node,))


def require_nodes(nodes: Iterable[Node]) -> Constraint:
    """All these nodes are in G."""
    return _on_list("require_nodes", nodes)


def require_all() -> Constraint:
    """Every node is in G, later ones too."""
    return Constraint("require_all", ())


def require_edge(*edge: Any) -> Constraint:
    """The edge is in G. Give it whole, or as `tail, head` and perhaps `key`."""
    return Constraint("require_edge", (as_edge(edge),))


def forbid_node(node: Node) -> Constraint:
    """The node is out of G."""
    return Constraint("forbid_node", (node,))


def forbid_nodes(nodes: Iterable[Node]) -> Constraint:
    """All these nodes are out of G."""
    return _on_list("forbid_nodes", nodes)


def forbid_edge(*edge: Any) -> Constraint:
    """The edge is out of G. Give it whole, or as `tail, head` and perhaps `key`."""
    return Constraint("forbid_edge", (as_edge(edge),))


def forbid_edges_between(tail: Node, head: Node) -> Constraint:
    """Every edge from `tail` to `head` is out of G, later ones too."""
    return Constraint("forbid_edges_between", (tail, head))


def forbid_link(one: Node, other: Node) -> Constraint:
    """Every edge between two nodes is out of G, both ways, later ones too."""
    return Constraint("forbid_link", (one, other))


def source(node: Node) -> Constraint:
    """The node is in G, and the store keeps its dominator tree, so `reach` from it is cheap."""
    return Constraint("source", (node,))


def reach(start: Node, goal: Node) -> Constraint:
    """G has a path from `start` to `goal`. The nodes and edges on every possible one are forced."""
    return Constraint("reach", (start, goal))


def unreach(start: Node, goal: Node) -> Constraint:
    """G has no path from `start` to `goal`. A node in G reaches itself."""
    return Constraint("unreach", (start, goal))


def via(start: Node, through: Node, goal: Node) -> Constraint:
    """G has a path from `start` to `goal`, and `through` is on every one."""
    return Constraint("via", (start, through, goal))


def before(first: Node, second: Node) -> Constraint:
    """`first` reaches `second` and not the reverse. Beside `path`, that orders them on it."""
    return Constraint("before", (first, second))


def path(start: Node, goal: Node) -> Constraint:
    """G is exactly one simple path from `start` to `goal`."""
    return Constraint("path", (start, goal))


def cycle(through: Node = None) -> Constraint:
    """G is exactly one simple cycle: through this node, or with none, anywhere.

    A self-loop is a cycle. Out and back on one two-way edge is not.
    """
    return Constraint("cycle", ()) if through is None else Constraint("cycle", (through,))


def any_cycle() -> Constraint:
    """G is exactly one simple cycle, anywhere. It is `cycle()`."""
    return cycle()


def connected() -> Constraint:
    """G is connected, directions aside, or it is empty."""
    return Constraint("connected", ())


def tree() -> Constraint:
    """G is connected and has no cycle, directions aside, or it is empty."""
    return Constraint("tree", ())


def acyclic() -> Constraint:
    """G has no cycle that follows the directions of its edges and takes none of them twice."""
    return Constraint("acyclic", ())


def disjoint_edges(count: int, start: Node, goal: Node) -> Constraint:
    """G has `count` paths from `start` to `goal` that share no edge."""
    return _on_paths("disjoint_edges", count, start, goal)


def disjoint_nodes(count: int, start: Node, goal: Node) -> Constraint:
    """G has `count` paths from `start` to `goal` that share no edge and no inner node."""
    return _on_paths("disjoint_nodes", count, start, goal)


def budget(limit: float) -> Constraint:
    """The edges of G weigh at most `limit` together."""
    units = millionths(limit, "the budget")
    if units < 0:
        raise ArgumentError(f"the budget is {limit!r}, which is negative")
    return Constraint("budget", (limit,), lambda _: (units,))


def total(column: str, comparison: Comparison, value: float) -> Constraint:
    """The sum of a column over the nodes and edges of G compares so with `value`.

    The column is a numeric attribute, the weight, or "nodes" or "edges" to count those.
    """
    checked_comparison(comparison)

    def resolve(graph: Graph) -> tuple[Any, ...]:
        name, scale = graph._column(column)
        what = f"the limit on {column}"
        return name, comparison, integer(value, what) if scale == 1 else millionths(value, what)

    return Constraint("total", (column, comparison, value), resolve)
