"""Solutions and trips."""

from __future__ import annotations

import reprlib
from functools import cached_property
from typing import Any, overload

from . import _export, _native
from ._domains import Domains
from ._graph import Edge, Graph, Node
from ._numbers import unscaled
from ._unchanging import Unchanging
from ._variables import BoolVar, IntVar, SetVar


class Route(Unchanging):
    """What a solution and a trip have in common."""

    def __init__(self, graph: Graph, route: tuple[list[int], list[int], int]) -> None:
        self._graph = graph
        self._nodes, self._edges, cost = route
        #: What its edges weigh together.
        self.cost = unscaled(cost)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: cost {self.cost}, nodes {reprlib.repr(self.nodes)}>"

    @cached_property
    def nodes(self) -> list[Node]:
        """Its nodes: in travel order for a path, a cycle or a trip, and else in the graph's."""
        return self._graph._nodes(self._nodes)

    @cached_property
    def edges(self) -> list[Edge]:
        """Its edges, in the same order. A two-way edge is turned the way that it is travelled."""
        if self._is_walk():
            return list(map(self._graph._edge, self._edges, self._nodes))
        return self._graph._edges(self._edges)

    def total(self, column: str) -> float:
        """Add up a column over its nodes and edges, each as often as it is passed."""
        return self._graph._total(column, self._nodes, self._edges)

    def to_networkx(self) -> Any:
        """Copy it into a NetworkX graph of the kind that the store has, with every attribute."""
        return _export.to_networkx(self._graph, self._nodes, self._edges)

    def to_svg(self, positions: _export.Positions | None = None) -> str:
        """Draw it on the whole graph."""
        return _export.draw(self._graph, self._marks(), positions)

    def _repr_svg_(self) -> str | None:
        return self.to_svg() if _export.fits_a_notebook(self._graph) else None

    def _marks(self) -> _export.Marks:
        marks = _export.Marks(title=f"cost {self.cost}", route=self._edges)
        if self._edges and self._is_walk():
            marks["route_start"] = self._nodes[0]
            marks["waypoints"] = [self._nodes[0], self._nodes[len(self._edges) % len(self._nodes)]]
        else:
            marks["nodes_in"] = self._nodes
        return marks

    def _is_walk(self) -> bool:
        onward = self._nodes[1:] + self._nodes[:1]
        steps = zip(self._edges, self._nodes, onward, strict=False)
        return 0 <= len(self._nodes) - len(self._edges) <= 1 and all(
            {here, there} == set(self._graph._core.edge(edge)[:2]) for edge, here, there in steps
        )


class Trip(Route):
    """A walk. It may pass a node or an edge many times, and pays each time."""


class Solution(Route):
    """A subgraph, and a value for every variable, that meet all the constraints.

    `solution[variable]` is the variable's value.
    """

    def __init__(self, graph: Graph, core: _native.Solution) -> None:
        super().__init__(graph, core.route())
        self._core = core

    @overload
    def __getitem__(self, variable: BoolVar) -> bool: ...
    @overload
    def __getitem__(self, variable: IntVar) -> Any: ...
    @overload
    def __getitem__(self, variable: SetVar) -> frozenset[Any]: ...
    def __getitem__(self, variable: IntVar | SetVar) -> Any:
        if isinstance(variable, SetVar):
            return self.domains.domain(variable).must
        value = self.domains.domain(variable).min
        return bool(value) if isinstance(variable, BoolVar) else value

    @cached_property
    def domains(self) -> Domains:
        """The solution as domains in which everything is decided."""
        return Domains(self._graph, self._core.domains())
