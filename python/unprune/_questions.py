"""Searching a store, and asking it why. Neither changes it, or holds the GIL."""

from __future__ import annotations

from collections.abc import Iterable
from types import EllipsisType
from typing import TYPE_CHECKING, Any, cast

from . import _native
from ._errors import ArgumentError
from ._graph import Graph, Node, as_edge
from ._numbers import GREATEST, MILLION, integer, unscaled
from ._options import Limits, SearchOptions, check_names, native_options
from ._results import (
    Backbone,
    Count,
    Explanation,
    Obstacle,
    Outcome,
    Ranking,
    Solutions,
    Verdict,
    backbone_from,
    obstacle_from,
)
from ._solutions import Solution, Trip
from ._statements import Constraint, listed, request
from ._steps import Steps
from ._variables import IntVar

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Question:
    """A search of the version that a store has now, which later changes do not touch.

    With no `objective`, it is the weight, whatever that is called.
    """

    def __init__(
        self,
        store: Steps,
        options: SearchOptions,
        objective: str | IntVar | EllipsisType = ...,
        greatest: bool = False,
    ) -> None:
        assumed = options.get("assuming") or ()
        assumed = [assumed] if isinstance(assumed, Constraint) else listed(assumed, "constraints")
        with store._lock:
            self.graph = graph = store.graph
            column, self.scale = None, MILLION
            if isinstance(objective, IntVar):
                self.scale = objective._scale
            elif objective is not ...:
                column, self.scale = graph._column(objective)
            native = native_options(graph, self.scale, options)
            native["objective"] = None if column is None else (column, greatest)
            requests = [request(constraint, graph) for constraint in assumed]
            self.core = _native.Search(store._core, requests, native)

    def number(self, units: int | None) -> float | None:
        return None if units is None else unscaled(units, self.scale)

    def outcome(self, found: dict[str, Any]) -> Outcome[Solution]:
        solution = found["solution"] and Solution(self.graph, found["solution"])
        value, bound = self.number(found["value"]), self.number(found["bound"])
        return Outcome(Verdict(found["verdict"]), solution, value, bound, found["search_nodes"])


class Questions(Steps):
    def first(self, **options: Unpack[SearchOptions]) -> Outcome[Solution]:
        """Find any solution. Every search takes the keyword arguments of `SearchOptions`."""
        question = Question(self, options)
        return question.outcome(question.core.first())

    def best(self, **options: Unpack[SearchOptions]) -> Outcome[Solution]:
        """Find a solution whose edges weigh least, reusing what the last search still knows."""
        question = Question(self, options)
        return question.outcome(question.core.best(self._planner))

    def minimize(
        self, objective: str | IntVar, **options: Unpack[SearchOptions]
    ) -> Outcome[Solution]:
        """Find a solution with the least sum of a column, or the least value of a variable."""
        question = Question(self, options, objective)
        if isinstance(objective, IntVar):
            return question.outcome(question.core.minimize(objective._core))
        return question.outcome(question.core.best(self._planner))

    def maximize(self, column: str, **options: Unpack[SearchOptions]) -> Outcome[Solution]:
        """Find a solution with the greatest sum of a column."""
        question = Question(self, options, _column_only(column), greatest=True)
        return question.outcome(question.core.best(self._planner))

    def sample(self, seed: int, **options: Unpack[SearchOptions]) -> Outcome[Solution]:
        """Find a solution at random. Different seeds give widely different ones."""
        question = Question(self, options)
        return question.outcome(question.core.sample(integer(seed, "the seed", 0, 2**64 - 1)))

    def top(
        self,
        count: int,
        *,
        minimize: str | None = None,
        maximize: str | None = None,
        **options: Unpack[SearchOptions],
    ) -> Ranking:
        """Find the `count` cheapest subgraphs, or the best by the sum of another column."""
        if minimize is not None and maximize is not None:
            raise ArgumentError("give a column to minimize or one to maximize, not both")
        column = minimize if maximize is None else maximize
        objective = ... if column is None else _column_only(column)
        question = Question(self, options, objective, greatest=maximize is not None)
        found = question.core.top(integer(count, "the number of solutions", 0))
        solutions = [Solution(question.graph, it) for it in found["solutions"]]
        bound = question.number(found["bound"])
        return Ranking(solutions, found["complete"], bound, found["search_nodes"])

    def always(self, **options: Unpack[SearchOptions]) -> Backbone:
        """Find what is in every solution, and what is in none, even if propagation misses it."""
        question = Question(self, options)
        return backbone_from(question.graph, question.core.always())

    def count(self, limit: int | None = None, **options: Unpack[SearchOptions]) -> Count:
        """Count the subgraphs that are part of a solution, up to `limit`."""
        most = GREATEST if limit is None else integer(limit, "the limit", 0)
        return Count(*Question(self, options).core.count(most))

    def solutions(self, **options: Unpack[SearchOptions]) -> Solutions:
        """Iterate over every solution. A time limit counts from this call."""
        question = Question(self, options)
        return Solutions(question.graph, question.core.solutions())

    def trip(self, stops: Iterable[Node], **options: Unpack[SearchOptions]) -> Outcome[Trip]:
        """Find the cheapest walk from the first stop to the last, by way of the others in order.

        It may pass a node or an edge many times, and pays each time. It avoids what is forbidden,
        passes what is required, is at X before Y for each `reach(X, Y)`, and keeps within a
        `budget` or an upper `total`. Any other live constraint raises `ArgumentError`.
        """
        question = Question(self, options)
        graph = question.graph
        found = question.core.trip(self._planner, *_itinerary(graph, stops))
        trip = Trip(graph, found["trip"]) if found["trip"] else None
        return Outcome(
            Verdict(found["verdict"]),
            trip,
            trip.cost if trip else None,
            question.number(found["bound"]),
            found["search_nodes"],
            obstacle_from(graph, found["obstacle"]),
        )

    def obstacle(self, **options: Unpack[SearchOptions]) -> Obstacle | None:
        """Say why a `path` or `cycle` cannot join its stops, if it cannot."""
        question = Question(self, options)
        return obstacle_from(question.graph, question.core.obstacle())

    def why_node(self, node: Node, **limits: Unpack[Limits]) -> Explanation:
        """Find a minimal set of constraints that decides a node. It is empty if that is open."""
        question = self._explaining(limits)
        return Explanation(*question.core.why((False, question.graph.node_index(node))))

    def why_edge(self, *edge: Any, **limits: Unpack[Limits]) -> Explanation:
        """Find a minimal set of constraints that decides an edge. It is empty if that is open."""
        question = self._explaining(limits)
        return Explanation(*question.core.why((True, question.graph.edge_index(as_edge(edge)))))

    def conflict(self, **limits: Unpack[Limits]) -> Explanation:
        """Find a minimal set of constraints with no solution. It is empty if there is one."""
        return Explanation(*self._explaining(limits).core.conflict())

    def relax(self, **limits: Unpack[Limits]) -> Explanation:
        """Find a minimal set of constraints to retract for a solution, newer before older."""
        return Explanation(*self._explaining(limits).core.relax())

    def trip_conflict(self, stops: Iterable[Node], **limits: Unpack[Limits]) -> Explanation:
        """Find a minimal set of constraints that leaves no trip by these stops."""
        question = self._explaining(limits)
        return Explanation(*question.core.trip_conflict(*_itinerary(question.graph, stops)))

    def _explaining(self, limits: Limits) -> Question:
        check_names(limits, Limits)
        return Question(self, cast(SearchOptions, limits))


def _column_only(column: str) -> str:
    if isinstance(column, IntVar):
        raise ArgumentError(f"only a column can be used here; minimize a variable tied to {column}")
    return column


def _itinerary(graph: Graph, stops: Iterable[Node]) -> tuple[int, list[int], int]:
    indices = [graph.node_index(stop) for stop in listed(stops, "stops")]
    if not indices:
        raise ArgumentError("a trip needs a start")
    return indices[0], indices[1:-1], indices[-1]
