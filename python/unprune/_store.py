"""The store."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import Any, NoReturn, TypeVar

from . import _export, _native
from ._declarations import Declarations
from ._domains import IN, OUT
from ._errors import ArgumentError, StateError, WrongTypeError
from ._graph import Edge, Graph, Node, counted
from ._loading import load
from ._native import Handle
from ._questions import Questions
from ._results import Changes, changes_from
from ._variables import Bounds, bounds

S = TypeVar("S", bound="Store")

#: The constraints whose arguments a picture marks as waypoints.
VISITS = {"require_node", "source", "reach", "via", "before", "path", "cycle"}


class Store(Declarations, Questions):
    """Constraints on an unknown subgraph G of a graph, and all that follows from them.

    `graph` is a NetworkX graph, the `graph` of another store, or an iterable of `(tail, head)`,
    `(tail, head, weight)`, `(tail, head, data)` or `(tail, head, key, data)`. Those edges are
    one-way unless `directed` is false. The store has its own copy of the graph.

    `weight` names the attribute that every edge has for its weight, and with None every edge
    weighs 1. The default is "weight" if any edge has that. Numbers are kept to six places.

    Every change is one step that `undo` takes back, and a call that raises changes nothing.
    `copy.copy` is O(1). Threads can share a store.

    >>> import unprune
    >>> store = unprune.Store([("a", "b"), ("b", "c"), ("a", "c")])
    >>> errand = store.post(unprune.reach("a", "c"))
    >>> flood = store.post(unprune.forbid_edge("a", "c"))
    >>> store.forced_nodes
    {'a', 'b', 'c'}
    >>> store.retract(flood)
    >>> store.forced_nodes
    {'a', 'c'}
    """

    def __init__(
        self,
        graph: Graph | Iterable[Any] = (),
        weight: str | EllipsisType | None = ...,
        *,
        directed: bool | None = None,
    ) -> None:
        if not isinstance(graph, Graph):
            graph = load(graph, weight, directed)
        elif weight is not ... or directed is not None:
            raise ArgumentError("the graph of a store has its weights and directions already")
        self._start(graph, _native.Store(graph._core))

    def __repr__(self) -> str:
        with self._lock:
            try:
                constraints = counted(len(self._core.constraints()), "constraint")
            except StateError:
                return "<Store: in the middle of a change>"
            state = "inconsistent"
            if self.is_consistent:
                forced = counted(len(self.forced_nodes), "node")
                state = f"{forced} forced, {len(self.excluded_nodes):,} excluded"
            return f"<Store: {self.graph._size()}, {constraints}; {state}>"

    def copy(self: S) -> S:
        """Copy the store with its history, in O(1). No change to either shows in the other."""
        with self._lock:
            twin = object.__new__(type(self))
            vars(twin).update(vars(self))
            twin._start(self.graph, self._core.copy())
            return twin

    __copy__ = copy

    def __deepcopy__(self: S, memo: object) -> S:
        return self.copy()

    def __reduce__(self) -> NoReturn:
        raise WrongTypeError("a store cannot be pickled; build one in each process")

    @property
    def is_consistent(self) -> bool:
        """Whether propagation has found no conflict. While it has, reading raises an error."""
        with self._lock:
            return self._core.is_consistent()

    @property
    def constraints(self) -> list[Handle]:
        """The handles of the live constraints, oldest first."""
        with self._lock:
            return self._core.constraints()

    def state(self, handle: Handle | str) -> str:
        """Say whether a constraint is "entailed", "sleeping", "runnable" or "failed"."""
        with self._lock:
            return self._core.state(self._handle(handle))

    def stats(self) -> dict[str, int]:
        """Give the counters of the work done so far."""
        with self._lock:
            return dict(self._core.stats())

    def changes(self) -> Changes:
        """Say what the last step, undo or redo did to the nodes and edges."""
        with self._lock:
            return changes_from(self.graph, self._core.changes(None))

    def changes_since(self, earlier: Store) -> Changes:
        """Say what leads from a copy to this store, at a cost that follows the difference."""
        if not isinstance(earlier, Store) or earlier._catalog is not self._catalog:
            raise ArgumentError(f"{earlier!r} is not a copy of this store")
        # One lock at a time, or two threads that compare two stores could wait for each other.
        with earlier._lock:
            version = earlier._core.copy()
        with self._lock:
            return changes_from(self.graph, self._core.changes(version))

    def islands(self) -> list[set[Node]]:
        """List the groups of nodes that the last step cut off, the largest first."""
        with self._lock:
            return [set(self.graph._nodes(island)) for island in self._core.islands()]

    def reached(self, node: Node) -> Bounds[Node]:
        """Give the nodes that `node` must reach in G, and those that it may."""
        with self._lock:
            return bounds(self.graph, "nodes", self._core.reached(self.graph.node_index(node)))

    def cut_nodes(self, start: Node, goal: Node) -> Bounds[Node]:
        """Give the bounds of the nodes on every path from `start` to `goal` in G."""
        with self._lock:
            ends = map(self.graph.node_index, (start, goal))
            return bounds(self.graph, "nodes", self._core.cut_nodes(*ends))

    def bridges(self, start: Node, goal: Node) -> Bounds[Edge]:
        """Give the bounds of the edges on every path from `start` to `goal` in G."""
        with self._lock:
            ends = map(self.graph.node_index, (start, goal))
            return bounds(self.graph, "edges", self._core.bridges(*ends))

    def to_networkx(self) -> Any:
        """Copy the whole graph into NetworkX, with every attribute and every edit."""
        graph = self.graph
        return _export.to_networkx(graph, range(len(graph)), range(graph._core.edge_count()))

    def to_svg(self, positions: _export.Positions | None = None) -> str:
        """Draw the graph, with what is forced and what is excluded.

        `positions` maps nodes to `(x, y)`. The default is their attributes `x` and `y`, or `pos`,
        or the nodes themselves if they are pairs of numbers, or else a layout.
        """
        version = self.copy()
        return _export.draw(version.graph, version._marks(), positions)

    def to_dot(self, positions: _export.Positions | None = None) -> str:
        """Write the same picture in the language of Graphviz."""
        version = self.copy()
        return _export.draw(version.graph, version._marks(), positions, as_dot=True)

    def _repr_svg_(self) -> str | None:
        with self._lock:
            if self._open_batches or not _export.fits_a_notebook(self.graph):
                return None
        return self.to_svg()

    def _marks(self) -> _export.Marks:
        posted = [handle.constraint for handle in self.constraints]
        visited = [node for it in posted if it.name in VISITS for node in it.args]
        shown, title = self, None
        if not self.is_consistent:
            # A conflict has no bounds, but the closures beside the waypoints show what went wrong.
            shown, title = Store(self.graph), "The constraints conflict"
            with shown.batch():
                for constraint in posted:
                    if constraint.name.startswith("forbid"):
                        shown.post(constraint)
        graph, domains = shown._known()
        return _export.Marks(
            title=title,
            waypoints=[graph.node_index(node) for node in visited],
            nodes_in=domains.nodes(IN),
            nodes_out=domains.nodes(OUT),
            edges_in=domains.edges(IN),
            edges_out=domains.edges(OUT),
        )
