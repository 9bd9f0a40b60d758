"""The options of a search, and their translation for the native module."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from numbers import Real
from typing import Any, TypedDict

from . import _native
from ._domains import Domains
from ._errors import ArgumentError, WrongTypeError
from ._graph import Graph
from ._native import Cancellation
from ._numbers import MILLION, UNBOUNDED, integer, millionths, unscaled
from ._results import Progress
from ._solutions import Solution
from ._statements import Constraint, Fact, resolved


class Limits(TypedDict, total=False):
    """When a question gives up. It then answers with what it has."""

    #: In seconds.
    time_limit: float | None
    cancellation: Cancellation | None


class SearchOptions(Limits, total=False):
    """The keyword arguments that every search takes."""

    #: Stop after this many search nodes, which gives the same result every time.
    node_limit: int | None
    #: Search as if these were posted too. On a large graph that is faster than posting them.
    assuming: Constraint | Iterable[Constraint]
    #: Called with each solution that is better than the last, or is counted or listed.
    on_solution: Callable[[Solution], object] | None
    #: Called at the start, and then about ten times a second.
    on_progress: Callable[[Progress], object] | None
    #: Chooses an open fact to try, and then its opposite. None leaves that to the default rule.
    branching: Callable[[Domains], Fact | None] | None
    #: Gives a value that no solution within the domains is better than.
    bound: Callable[[Domains], float] | None
    #: False leaves only propagation and branching.
    solvers: bool
    #: Share the search nodes among all cores.
    parallel: bool


def check_names(options: Limits, allowed: Any) -> None:
    for name in options.keys() - allowed.__optional_keys__:
        known = ", ".join(sorted(allowed.__optional_keys__))
        raise WrongTypeError(f"unknown option {name!r}; the options are {known}")


def native_options(graph: Graph, scale: int, options: SearchOptions) -> dict[str, Any]:
    """Translate all but `assuming`. `scale` is that of the objective."""
    check_names(options, SearchOptions)
    seconds, nodes = options.get("time_limit"), options.get("node_limit")
    if seconds is not None and (not isinstance(seconds, Real) or math.isnan(seconds)):
        raise ArgumentError(f"the time limit is {seconds!r}, which is not a number of seconds")
    if not isinstance(options.get("cancellation"), (Cancellation, type(None))):
        raise WrongTypeError(f"expected a Cancellation, not {options['cancellation']!r}")
    native: dict[str, Any] = {
        "time_limit": None if seconds is None else max(0.0, float(seconds)),
        "node_limit": None if nodes is None else integer(nodes, "the node limit", 0),
        "cancellation": options.get("cancellation"),
        "solvers": bool(options.get("solvers", True)),
        "parallel": bool(options.get("parallel")),
    }
    for name, adapt in HOOKS.items():
        hook = options.get(name)
        if hook is not None and not callable(hook):
            raise WrongTypeError(f"{name} is {hook!r}, which cannot be called")
        native[name] = None if hook is None else adapt(hook, graph, scale)
    return native


def _on_solution(hook: Any, graph: Graph, _scale: int) -> Callable[[_native.Solution], object]:
    return lambda found: hook(Solution(graph, found))


def _on_progress(hook: Any, _graph: Graph, scale: int) -> Callable[..., None]:
    def report(elapsed: float, nodes: int, solutions: int, best: int | None, bound: int) -> None:
        value = None if best is None else unscaled(best, scale)
        hook(Progress(elapsed, nodes, solutions, value, unscaled(bound, scale)))

    return report


def _branching(hook: Any, graph: Graph, _scale: int) -> Callable[[_native.Domains], Any]:
    def choose(domains: _native.Domains) -> Any:
        fact = hook(Domains(graph, domains))
        return None if fact is None else resolved(fact, graph)

    return choose


def _bound(hook: Any, graph: Graph, scale: int) -> Callable[[_native.Domains], int]:
    def bound(domains: _native.Domains) -> int:
        value = hook(Domains(graph, domains))
        if value in (math.inf, -math.inf):
            return UNBOUNDED if value > 0 else -UNBOUNDED
        units = millionths(value, "the bound")
        # A count is whole, so rounding down leaves a true bound in either direction.
        return units * scale // MILLION

    return bound


HOOKS: dict[str, Callable[[Any, Graph, int], Callable[..., object]]] = {
    "on_solution": _on_solution,
    "on_progress": _on_progress,
    "branching": _branching,
    "bound": _bound,
}
