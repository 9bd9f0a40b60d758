"""One version of a graph, and the translation between users' objects and the library's indices."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import ColumnError, UnknownEdgeError, UnknownNodeError
from ._numbers import MILLION, unscaled
from ._unchanging import Unchanging

if TYPE_CHECKING:
    from ._variables import Variable

#: Any hashable object. Nodes come back as they were given, so their type is left open.
Node: TypeAlias = Any
#: `(tail, head)`, or `(tail, head, key)` in a multigraph.
Edge: TypeAlias = tuple[Any, ...]

COUNTS = ("nodes", "edges")
BUILT_IN = ("weight", *COUNTS)


@dataclass(eq=False)
class Catalog:
    """What a store and all its copies and versions share. It only ever grows."""

    #: The nodes that the graph was built with, by index, and the reverse.
    nodes: list[Node]
    index: dict[Node, int]
    is_directed: bool
    is_multigraph: bool
    weight_name: str | None
    #: The user's own keys and dictionaries of attributes, by index, if there were any.
    keys: list[Any] = field(default_factory=list)
    node_data: Sequence[Mapping[Any, Any]] = ()
    edge_data: Sequence[Mapping[Any, Any]] = ()
    graph_data: Mapping[Any, Any] = field(default_factory=dict)
    #: Why each attribute that is not numeric cannot be used.
    unusable: dict[str, str] = field(default_factory=dict)
    positions: _native.Positions | None = None
    zones: Sequence[int] = ()
    #: A node that is added later can have another index in each version, so it is known by the
    #: name that it has in the library's graph.
    added_names: dict[Node, str] = field(default_factory=dict)
    added_nodes: dict[str, Node] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)


def as_edge(parts: tuple[Any, ...]) -> Any:
    """Let a function take an edge whole, or as its ends and key."""
    return parts[0] if len(parts) == 1 else parts


class Graph(Unchanging):
    """The graph of one version of a store, with its edits. It never changes.

    An edge is `(tail, head)`, or `(tail, head, key)` in a multigraph. Where one is asked for, the
    key can be left out unless the edge has a parallel one, and a two-way edge goes by either end.
    """

    def __init__(self, catalog: Catalog, core: _native.Graph) -> None:
        self._catalog = catalog
        self._core = core

    def __repr__(self) -> str:
        return f"<Graph: {self._size()}>"

    def __len__(self) -> int:
        return self._core.node_count()

    def __contains__(self, node: object) -> bool:
        try:
            self.node_index(node)
        except UnknownNodeError:
            return False
        return True

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        """Every node, in the order of their indices."""
        return tuple(self._nodes(range(len(self))))

    @cached_property
    def edges(self) -> tuple[Edge, ...]:
        """Every edge, in the order of their indices."""
        return tuple(self._edges(range(self._core.edge_count())))

    @property
    def columns(self) -> list[str]:
        """The names that `total`, `minimize` and `maximize` take."""
        return list(self._columns)

    @property
    def zones(self) -> list[Node]:
        """The zones of a TNTP file, which a route should not pass through. Forbid the others."""
        return self._nodes(self._catalog.zones)

    def out_edges(self, node: Node) -> list[Edge]:
        """List the edges that lead away from a node, each with that node first."""
        tail = self.node_index(node)
        return [self._edge(edge, tail) for edge in self._core.out_edges(tail)]

    def in_edges(self, node: Node) -> list[Edge]:
        """List the edges that lead to a node, each with that node second."""
        head = self.node_index(node)
        edges = self._core.in_edges(head)
        return [self._edge(edge, sum(self._core.edge(edge)[:2]) - head) for edge in edges]

    def edges_between(self, tail: Node, head: Node) -> list[Edge]:
        """List the edges that lead from one node to another."""
        start = self.node_index(tail)
        edges = self._core.edges_between(start, self.node_index(head))
        return [self._edge(edge, start) for edge in edges]

    def is_two_way(self, *edge: Any) -> bool:
        """Say whether an edge can be taken in either direction."""
        return self._core.edge(self.edge_index(as_edge(edge)))[3]

    def weight(self, *edge: Any) -> float:
        """Give the weight of an edge."""
        return unscaled(self._core.edge(self.edge_index(as_edge(edge)))[2])

    def node_value(self, column: str, node: Node) -> float:
        """Give a node's value of an attribute, which is 0 if it has none."""
        return self._total(column, [self.node_index(node)], [])

    def edge_value(self, column: str, edge: Edge) -> float:
        """Give an edge's value of an attribute, which is 0 if it has none."""
        return self._total(column, [], [self.edge_index(edge)])

    def node_index(self, node: Node) -> int:
        """Give a node's place in `nodes`, by which an integer variable names it."""
        try:
            index = self._catalog.index.get(node)
            if index is None and node in self._catalog.added_names:
                index = self._core.find(self._catalog.added_names[node])
        except TypeError:
            raise UnknownNodeError(f"unknown node {node!r}, which is not hashable") from None
        if index is None:
            has_text = not isinstance(node, str) and str(node) in self._catalog.index
            hint = f"; there is the string {str(node)!r}" if has_text else ""
            raise UnknownNodeError(f"unknown node {node!r}{hint}")
        return index

    def edge_index(self, edge: Edge) -> int:
        """Give an edge's place in `edges`, by which an integer variable names it."""
        if not isinstance(edge, (tuple, list)) or not 2 <= len(edge) <= 3:
            raise UnknownEdgeError(f"{edge!r} is not (tail, head) or (tail, head, key)")
        found = self._core.edges_between(self.node_index(edge[0]), self.node_index(edge[1]))
        if len(edge) == 3 and (len(found) != 1 or self._key(found[0]) != edge[2]):
            found = [index for index in found if self._key(index) == edge[2]]
        if len(found) == 1:
            return found[0]
        if not found:
            raise UnknownEdgeError(f"unknown edge {edge!r}")
        keys = [self._key(index) for index in found]
        raise UnknownEdgeError(f"{edge!r} is {len(found)} edges; add one of the keys {keys}")

    def _size(self) -> str:
        return f"{counted(len(self), 'node')}, {counted(self._core.edge_count(), 'edge')}"

    def _node(self, index: int) -> Node:
        nodes = self._catalog.nodes
        if index < len(nodes):
            return nodes[index]
        return self._catalog.added_nodes[self._core.name(index)]

    def _nodes(self, indices: Iterable[int]) -> list[Node]:
        find = self._node if self._catalog.added_nodes else self._catalog.nodes.__getitem__
        return list(map(find, indices))

    def _edge(self, index: int, start: int | None = None) -> Edge:
        """Name an edge. A two-way edge is turned so that it leaves `start`."""
        tail, head, _, is_two_way = self._core.edge(index)
        if is_two_way and head == start:
            tail, head = head, tail
        ends = self._node(tail), self._node(head)
        return (*ends, self._key(index)) if self._catalog.is_multigraph else ends

    def _edges(self, indices: Iterable[int]) -> list[Edge]:
        return list(map(self._edge, indices))

    def _key(self, index: int) -> Any:
        keys = self._catalog.keys
        return keys[index] if index < len(keys) else self._new_key(index, len(keys))

    def _new_key(self, index: int, first_unknown: int) -> Any:
        """Work out the key that NetworkX would choose, from the older edges beside this one."""
        given = self._catalog.keys
        tail, head, _, _ = self._core.edge(index)
        ways = self._core.edges_between(tail, head), self._core.edges_between(head, tail)
        taken: tuple[set[Hashable], set[Hashable]] = set(), set()
        key: Hashable = 0
        for older in sorted({edge for way in ways for edge in way if edge <= index}):
            rivals = [keys for way, keys in zip(ways, taken, strict=True) if older in way]
            key = given[older] if older < first_unknown else _free_key(set().union(*rivals))
            for keys in rivals:
                keys.add(key)
        return key

    def _name_for(self, node: Node) -> str:
        """Choose the name that a new node has in the library's graph, in every version."""
        catalog = self._catalog
        name = str(node).encode(errors="replace").decode()
        while node not in catalog.added_names:
            if self._core.find(name) is None and catalog.added_nodes.setdefault(name, node) is node:
                catalog.added_names.setdefault(node, name)
            name += "'"
        return catalog.added_names[node]

    @cached_property
    def _columns(self) -> dict[str, str]:
        """The library's name of each column. The user's own names win over the built-in ones."""
        own = {f"attribute {name}": name for name in BUILT_IN}
        columns = {own.get(column, column): column for column in self._core.columns()}
        if self._catalog.weight_name is not None:
            columns[self._catalog.weight_name] = "weight"
        return columns

    def _column(self, name: str) -> tuple[str, int]:
        """Find the library's name of a column, and its scale."""
        if isinstance(name, str):
            if column := self._columns.get(name):
                return column, 1 if column in COUNTS else MILLION
            self._check_usable(name)
        raise ColumnError(f"unknown column {name!r}; the columns are {self.columns}")

    def _check_usable(self, name: str) -> None:
        if fault := self._catalog.unusable.get(name) or self._core.fault(name):
            raise ColumnError(f"the column {name!r} cannot be used: {fault}")

    def _total(self, name: str, nodes: list[int], edges: list[int]) -> float:
        column, scale = self._column(name)
        return unscaled(self._core.total(column, nodes, edges), scale)


def _free_key(taken: set[Hashable]) -> int:
    key = len(taken)
    while key in taken:
        key += 1
    return key


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
