"""Constraints that are written in Python."""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias

from . import _native
from ._domains import Domains, Word
from ._errors import Conflict, WrongTypeError
from ._graph import Catalog, Edge, Graph, Node
from ._numbers import unscaled
from ._statements import Constraint, Fact, exclusion, resolved
from ._subscriptions import Formulation, Subscriptions, one_of_words
from ._variables import IntVar, SetVar, elements


class Status(Word):
    """What a propagator can return."""

    #: Run it again when there is news. Returning nothing says the same.
    SLEEP = "sleep"
    #: The constraint holds however the domains narrow. Only a retraction or an edit wakes it.
    ENTAILED = "entailed"


Run: TypeAlias = Iterable[Fact] | Status | None


@dataclass(frozen=True)
class Delta:
    """One piece of news. It says where to look, and later news may have overtaken it."""

    #: A new node or edge arrives as the withdrawal of its being out.
    kind: Literal["told", "withdrawn", "reweighted", "revalued"]
    #: What was told or withdrawn.
    fact: Fact | None
    #: The node or the edge that the news is about, if it is about one.
    node: Node | None = None
    edge: Edge | None = None


class Propagator(ABC):
    """The code that enforces a constraint of your own. `custom` wraps it for posting.

    Only `propagate` is required. Retraction and undo then work, provided that it removes no
    solution, fails on whatever is decided and wrong, and concludes no less from more facts.

    Every version of the store shares the object. If it changes its own fields, give it a
    `__copy__` method: each run is then made on a new copy, so undo restores the fields.
    """

    #: An expensive propagator waits until the cheaper ones have nothing left to do.
    priority: Literal["cheap", "normal", "expensive"] = "normal"

    @abstractmethod
    def propagate(self, domains: Domains) -> Run:
        """Yield the facts that follow, or raise `Conflict`. `domains` shows each one at once."""

    def subscribe(self, to: Subscriptions) -> None:
        """Name every kind of change that can lead to a new conclusion."""
        to.everything()

    def update(self, domains: Domains, delta: Delta) -> Run:
        """Answer one piece of news, after `to.deltas()`. `propagate` then runs only to start.

        It has to yield a withdrawn fact again if that still follows.
        """
        return self.propagate(domains)

    def formulate(self, formulation: Formulation) -> None:  # noqa: B027
        """Tell search what the constraint is, so that it can learn and take bounds from it."""

    def __repr__(self) -> str:
        return type(self).__name__


class Function(Propagator):
    def __init__(self, function: Callable[[Domains], Run]) -> None:
        self.function = function

    def propagate(self, domains: Domains) -> Run:
        return self.function(domains)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Function) and self.function == other.function

    def __hash__(self) -> int:
        return hash(self.function)

    def __repr__(self) -> str:
        return str(getattr(self.function, "__name__", self.function))


def custom(propagator: Propagator | Callable[[Domains], Run]) -> Constraint:
    """The constraint that a `Propagator` enforces, or a function that acts as its `propagate`."""
    if isinstance(propagator, type) or not (
        isinstance(propagator, Propagator) or callable(propagator)
    ):
        raise WrongTypeError(f"expected a Propagator object or a function, not {propagator!r}")
    code = propagator if isinstance(propagator, Propagator) else Function(propagator)

    def resolve(graph: Graph) -> tuple[Any, ...]:
        subscriptions = Subscriptions(graph)
        code.subscribe(subscriptions)
        priority = one_of_words(code.priority, "cheap", "normal", "expensive")
        return Runner(code, graph._catalog), subscriptions._wishes, priority

    return Constraint("custom", (code,), resolve)


class Runner:
    """What `propagator.rs` calls."""

    def __init__(self, propagator: Propagator, catalog: Catalog) -> None:
        self.propagator = propagator
        self.catalog = catalog
        self.formulates = type(propagator).formulate is not Propagator.formulate

    def successor(self) -> Runner:
        has_state = hasattr(self.propagator, "__copy__")
        return Runner(copy.copy(self.propagator), self.catalog) if has_state else self

    def run(
        self, core: _native.Domains, news: tuple[str, str, tuple[Any, ...]] | None
    ) -> Iterator[Any]:
        graph = Graph(self.catalog, core.graph())
        domains = Domains(graph, core)
        try:
            if news is None or news[0] == "start":
                return self._relay(self.propagator.propagate(domains), domains)
            return self._relay(self.propagator.update(domains, _delta(graph, *news)), domains)
        except Conflict:
            return (word for word in ["conflict"])

    def _relay(self, result: Run, domains: Domains) -> Generator[Any, _native.Domains, None]:
        """Yield each fact with its premises, take the domains after it, and end with a word."""
        if isinstance(result, Iterable) and not isinstance(result, str):
            facts = iter(result)
            while True:
                try:
                    fact = next(facts)
                except StopIteration as end:
                    result = end.value
                    break
                except Conflict:
                    yield "conflict"
                    return
                told = resolved(fact, domains.graph)
                premises = fact.premises and [resolved(it, domains.graph) for it in fact.premises]
                domains._core = yield told, premises
        if result is not None and result not in tuple(Status):
            raise WrongTypeError(
                f"{self.propagator!r} returned {result!r}; a propagator yields facts, returns a"
                " Status or None, or raises Conflict"
            )
        yield result or Status.SLEEP

    def formulate(self, core: _native.Graph) -> list[tuple[str, tuple[Any, ...]]]:
        formulation = Formulation(Graph(self.catalog, core))
        self.propagator.formulate(formulation)
        return formulation._statements


def _delta(graph: Graph, kind: Any, name: str, arguments: tuple[Any, ...]) -> Delta:
    is_fact = kind in ("told", "withdrawn")
    if name.startswith("node"):
        node = graph._node(arguments[0])
        return Delta(kind, getattr(Fact, name)(node) if is_fact else None, node=node)
    if name.startswith("edge"):
        edge = graph._edge(arguments[0])
        return Delta(kind, getattr(Fact, name)(edge) if is_fact else None, edge=edge)
    match graph._catalog.variables.get(arguments[0]), arguments[1:]:
        case SetVar() as variable, (index,):
            [element] = elements(graph, variable.kind, [index])
            return Delta(kind, getattr(Fact, name)(variable, element))
        case IntVar() as variable, (low, high):
            run = unscaled(low, variable._scale), unscaled(high, variable._scale)
            return Delta(kind, exclusion(name, (variable, *run), low, high))
        case _:
            # The variable is one that a built-in constraint made for itself.
            return Delta(kind, None)
