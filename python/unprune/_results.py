"""The answers to questions."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any, Generic, TypeVar

from . import _native
from ._domains import Word
from ._errors import NoSolutionError
from ._graph import Edge, Graph, Node
from ._native import Handle
from ._numbers import unscaled
from ._solutions import Route, Solution
from ._variables import IntVar, SetVar

R = TypeVar("R", bound=Route)


class Verdict(Word):
    """How much a search has shown."""

    #: There is a solution, and none is better.
    OPTIMAL = "optimal"
    #: There is a solution. A better one was not asked for, or a limit came first.
    FEASIBLE = "feasible"
    #: There is no solution.
    INFEASIBLE = "infeasible"
    #: A limit came before a solution, or a proof that there is none.
    UNKNOWN = "unknown"


@dataclass(frozen=True)
class Obstacle:
    """Why there is no trip, or no path. It prints as its reason."""

    #: "forbidden", "unreachable", "no_way_out", "exclusive", "limit", "limits", "dead_end" or
    #: "no_simple_path".
    kind: str
    reason: str
    #: The stop that is to blame, if one is.
    node: Node | None
    edge: Edge | None
    #: Whether it stands in the way of a path alone, and a trip joins the same stops.
    allows_trip: bool

    def __str__(self) -> str:
        return self.reason


def obstacle_from(graph: Graph, found: dict[str, Any] | None) -> Obstacle | None:
    if found is None:
        return None
    reason, stops = found["reason"], found["stops"]
    # The library numbers edges from 1. The highest goes first, since "@1" is part of "@12".
    for index in sorted((index for is_edge, index in stops if is_edge), reverse=True):
        reason = reason.replace(f"edge @{index + 1}", f"edge {graph._edge(index)!r}")
    if found["least"] is not None:
        column, least = found["least"]
        name = [name for name, it in graph._columns.items() if it == column][-1]
        least = unscaled(least, graph._column(name)[1])
        reason = f"the limit on {name} is too tight: every trip takes at least {least}"
    node = next((graph._node(index) for is_edge, index in stops[:1] if not is_edge), None)
    edge = next((graph._edge(index) for is_edge, index in stops[:1] if is_edge), None)
    return Obstacle(found["kind"], reason, node, edge, found["allows_trip"])


@dataclass(frozen=True, repr=False)
class Outcome(Generic[R]):
    """The result of a search for one solution or trip. It is true if one was found.

    `cost`, `nodes`, `edges`, `total`, `to_networkx` and `[variable]` are the solution's. If there
    is none, they raise `NoSolutionError`.
    """

    verdict: Verdict
    solution: R | None
    #: What the solution achieves of the objective, which by default is its cost.
    value: float | None
    #: A value that no solution is better than. None if there is no solution.
    bound: float | None
    search_nodes: int
    #: Why there is no trip.
    obstacle: Obstacle | None = None

    def __bool__(self) -> bool:
        return self.solution is not None

    def __repr__(self) -> str:
        parts = [self.verdict.value]
        if self.solution is not None:
            parts.append(f"cost {self.cost}")
            parts += [f"value {self.value}"] if self.value != self.cost else []
        if self.verdict in (Verdict.FEASIBLE, Verdict.UNKNOWN):
            parts.append(f"bound {self.bound}")
        parts += [self.obstacle.reason] if self.obstacle else []
        return f"<Outcome: {', '.join(parts)}>"

    def __getitem__(self: Outcome[Solution], variable: IntVar | SetVar) -> Any:
        return self._found()[variable]

    @property
    def cost(self) -> float:
        """What the solution's edges weigh together."""
        return self._found().cost

    @property
    def nodes(self) -> list[Node]:
        """The solution's nodes."""
        return self._found().nodes

    @property
    def edges(self) -> list[Edge]:
        """The solution's edges."""
        return self._found().edges

    def total(self, column: str) -> float:
        """Add up a column over the solution."""
        return self._found().total(column)

    def to_networkx(self) -> Any:
        """Copy the solution into a NetworkX graph."""
        return self._found().to_networkx()

    def _repr_svg_(self) -> str | None:
        return None if self.solution is None else self.solution._repr_svg_()

    def _found(self) -> R:
        if self.solution is not None:
            return self.solution
        if self.verdict is Verdict.UNKNOWN:
            raise NoSolutionError("a limit came before any solution was found")
        raise NoSolutionError(f"there is no solution: {self.obstacle or 'see `Store.conflict`'}")


@dataclass(frozen=True)
class Count:
    """How many different subgraphs were found to be part of a solution."""

    count: int
    #: Whether those are all.
    complete: bool
    search_nodes: int


@dataclass(frozen=True)
class Ranking:
    """The best few solutions. It is iterated and indexed as its `solutions`."""

    #: Different subgraphs, the best first.
    solutions: list[Solution]
    #: False if a limit came first, and these are only the best that were found.
    complete: bool
    #: A value that no subgraph which is left out is better than. None if none is left out.
    bound: float | None
    search_nodes: int

    def __iter__(self) -> Iterator[Solution]:
        return iter(self.solutions)

    def __len__(self) -> int:
        return len(self.solutions)

    def __getitem__(self, place: int) -> Solution:
        return self.solutions[place]


@dataclass(frozen=True)
class Backbone:
    """What search has proved to be in every solution, or in none. It is empty if there is none."""

    verdict: Verdict
    forced_nodes: set[Node]
    excluded_nodes: set[Node]
    forced_edges: set[Edge]
    excluded_edges: set[Edge]
    #: Whether each of the other nodes and edges is in some solution and out of another.
    complete: bool
    search_nodes: int


def backbone_from(graph: Graph, found: dict[str, Any]) -> Backbone:
    groups = found["forced"], found["excluded"]
    nodes = [{graph._node(index) for is_edge, index in it if not is_edge} for it in groups]
    edges = [{graph._edge(index) for is_edge, index in it if is_edge} for it in groups]
    return Backbone(
        verdict=Verdict(found["verdict"]),
        forced_nodes=nodes[0],
        excluded_nodes=nodes[1],
        forced_edges=edges[0],
        excluded_edges=edges[1],
        complete=found["complete"],
        search_nodes=found["search_nodes"],
    )


@dataclass(frozen=True)
class Progress:
    """The state of a running search."""

    #: The seconds since it began.
    elapsed: float
    search_nodes: int
    solutions: int
    #: The value of the best solution so far.
    best: float | None
    #: A value that no solution still to be found is better than.
    bound: float


class Solutions(Iterator[Solution]):
    """Every solution once. It searches only as far as it is read, and ends early at a limit."""

    def __init__(self, graph: Graph, core: _native.Solutions) -> None:
        self._graph = graph
        self._core = core

    def __repr__(self) -> str:
        return f"<Solutions of {self._graph._size()}>"

    def __next__(self) -> Solution:
        found = self._core.next()
        if found is None:
            raise StopIteration
        return Solution(self._graph, found)

    @property
    def complete(self) -> bool:
        """Whether every solution has been given."""
        return self._core.is_complete()


@dataclass(frozen=True)
class Explanation:
    """A set of live constraints that answers a question. It iterates over their handles."""

    #: Oldest first.
    constraints: list[Handle]
    #: False if a limit came first. The set may then be larger than it need be, or even empty.
    minimal: bool

    def __iter__(self) -> Iterator[Handle]:
        return iter(self.constraints)

    def __len__(self) -> int:
        return len(self.constraints)


@dataclass(frozen=True, repr=False)
class Changes:
    """How two versions of a store differ. It is false if they do not.

    An inconsistent version counts as having the bounds of the last consistent one.
    """

    forced_nodes: set[Node] = field(default_factory=set)
    excluded_nodes: set[Node] = field(default_factory=set)
    reopened_nodes: set[Node] = field(default_factory=set)
    forced_edges: set[Edge] = field(default_factory=set)
    excluded_edges: set[Edge] = field(default_factory=set)
    reopened_edges: set[Edge] = field(default_factory=set)
    #: The store is inconsistent now, and was not.
    failed: bool = False
    healed: bool = False
    #: Every node and edge is decided now, and not all were, or not in this way.
    determined: bool = False

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __repr__(self) -> str:
        values = ((it.name, getattr(self, it.name)) for it in fields(self))
        return f"Changes({', '.join(f'{name}={value!r}' for name, value in values if value)})"


def changes_from(graph: Graph, events: list[tuple[str, tuple[bool, int] | None]]) -> Changes:
    found: dict[str, Any] = {}
    for kind, item in events:
        # An undo can reopen a node or an edge by taking it away. That one has no name any more.
        match item:
            case None:
                found[kind] = True
            case (False, node) if node < len(graph):
                found.setdefault(f"{kind}_nodes", set()).add(graph._node(node))
            case (True, edge) if edge < graph._core.edge_count():
                found.setdefault(f"{kind}_edges", set()).add(graph._edge(edge))
    return Changes(**found)
