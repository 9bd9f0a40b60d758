"""Reading what is known of the nodes, the edges and the variables."""

from __future__ import annotations

import reprlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from collections.abc import Set as AbstractSet
from enum import Enum
from typing import Any, TypeVar, overload

from . import _native
from ._errors import UnknownError
from ._graph import Edge, Graph, Node, as_edge
from ._statements import Fact, resolved
from ._unchanging import Unchanging
from ._variables import Bounds, IntDomain, IntVar, SetVar, bounds, checked

T = TypeVar("T")


class Word(str, Enum):
    """An enum whose members equal, and print as, their words."""

    __str__ = str.__str__

    def __repr__(self) -> str:
        return f"{type(self).__name__}.{self.name}"


class Presence(Word):
    """Whether a node or an edge is in every solution, in none, or undecided."""

    IN = "in"
    OUT = "out"
    OPEN = "open"


#: The native module has a presence as its place here.
PRESENCES = tuple(Presence)
IN, OUT, OPEN = range(3)


class Selection(AbstractSet[T], Unchanging):
    """The nodes or edges with one presence in one version: a set that is listed only on demand."""

    __slots__ = ("_domains", "_graph", "_listed", "_of_edges", "_presence")

    def __init__(
        self, graph: Graph, domains: _native.Domains, of_edges: bool, presence: int
    ) -> None:
        self._graph = graph
        self._domains = domains
        self._of_edges = of_edges
        self._presence = presence
        self._listed: list[int] | None = None

    def __repr__(self) -> str:
        shown = ", ".join(map(reprlib.repr, self._named(self._indices()[:50])))
        more = f", ... {len(self) - 50:,} more" if len(self) > 50 else ""
        return f"{{{shown}{more}}}" if shown else "set()"

    def __contains__(self, item: Any) -> bool:
        try:
            if self._of_edges:
                return self._domains.edge(self._graph.edge_index(item)) == self._presence
            return self._domains.node(self._graph.node_index(item)) == self._presence
        except UnknownError:
            return False

    def __iter__(self) -> Iterator[T]:
        return iter(self._named(self._indices()))

    def __len__(self) -> int:
        return len(self._indices())

    @classmethod
    def _from_iterable(cls, items: Iterable[Any]) -> frozenset[Any]:
        return frozenset(items)

    def _indices(self) -> list[int]:
        if self._listed is None:
            list_them = self._domains.edges if self._of_edges else self._domains.nodes
            self._listed = list_them(self._presence)
        return self._listed

    def _named(self, indices: list[int]) -> list[Any]:
        return self._graph._edges(indices) if self._of_edges else self._graph._nodes(indices)


class Knowledge(ABC):
    """What both a store and the domains of a propagator can be asked."""

    @abstractmethod
    def _known(self) -> tuple[Graph, _native.Domains]: ...

    def node(self, node: Node) -> Presence:
        """Say whether a node is forced, excluded or open."""
        graph, domains = self._known()
        return PRESENCES[domains.node(graph.node_index(node))]

    def edge(self, *edge: Any) -> Presence:
        """Say whether an edge is forced, excluded or open."""
        graph, domains = self._known()
        return PRESENCES[domains.edge(graph.edge_index(as_edge(edge)))]

    @property
    def forced_nodes(self) -> AbstractSet[Node]:
        """The nodes that are known to be in every solution. Later changes do not show in it."""
        return Selection(*self._known(), False, IN)

    @property
    def excluded_nodes(self) -> AbstractSet[Node]:
        """The nodes that are known to be in no solution."""
        return Selection(*self._known(), False, OUT)

    @property
    def open_nodes(self) -> AbstractSet[Node]:
        """The nodes that are not decided."""
        return Selection(*self._known(), False, OPEN)

    @property
    def forced_edges(self) -> AbstractSet[Edge]:
        """The edges that are known to be in every solution."""
        return Selection(*self._known(), True, IN)

    @property
    def excluded_edges(self) -> AbstractSet[Edge]:
        """The edges that are known to be in no solution."""
        return Selection(*self._known(), True, OUT)

    @property
    def open_edges(self) -> AbstractSet[Edge]:
        """The edges that are not decided."""
        return Selection(*self._known(), True, OPEN)

    @property
    def is_graph_determined(self) -> bool:
        """Whether every node and edge is decided."""
        return self._known()[1].is_graph_determined()

    @overload
    def domain(self, variable: IntVar) -> IntDomain: ...
    @overload
    def domain(self, variable: SetVar) -> Bounds[Any]: ...
    def domain(self, variable: IntVar | SetVar) -> IntDomain | Bounds[Any]:
        """Give the values that an integer variable may take, or the bounds of a set variable."""
        graph, domains = self._known()
        if isinstance(variable, SetVar):
            return bounds(graph, variable.kind, domains.elements(variable._core))
        return IntDomain(domains.runs(checked(variable, IntVar)._core), variable._scale)

    def holds(self, fact: Fact) -> bool:
        """Say whether a fact is known."""
        graph, domains = self._known()
        return domains.holds(resolved(fact, graph))

    def contradicts(self, fact: Fact) -> bool:
        """Say whether a fact is known to be false."""
        graph, domains = self._known()
        return domains.contradicts(resolved(fact, graph))


class Domains(Knowledge):
    """What a propagator, a branching rule or a bound reads. It answers as a store does."""

    def __init__(self, graph: Graph, core: _native.Domains) -> None:
        #: The graph that G is a subgraph of.
        self.graph = graph
        self._core = core

    def __repr__(self) -> str:
        forced, excluded = len(self.forced_nodes), len(self.excluded_nodes)
        return f"<Domains: {self.graph._size()}; {forced:,} nodes forced, {excluded:,} excluded>"

    def _known(self) -> tuple[Graph, _native.Domains]:
        return self.graph, self._core
