"""Constraints and facts: values that name nodes and variables, and belong to no store."""

from __future__ import annotations

import reprlib
import sys
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from ._errors import WrongTypeError
from ._graph import Graph, Node, as_edge
from ._numbers import GREATEST, LEAST
from ._unchanging import Unchanging
from ._variables import BoolVar, IntVar, SetVar, checked, element_index

#: Gives the arguments in the library's terms, for one version of a graph.
Resolver: TypeAlias = Callable[[Graph], tuple[Any, ...]]

_short = reprlib.Repr()
_short.maxstring = _short.maxother = 80


class Statement(Unchanging):
    __slots__ = ("_resolve", "args", "name")

    def __init__(self, name: str, args: tuple[Any, ...], resolve: Resolver | None = None) -> None:
        #: The name of the function that made it, and its arguments.
        self.name = name
        self.args = args
        self._resolve = resolve

    def _arguments(self, graph: Graph) -> tuple[Any, ...]:
        """With no resolver they are nodes, or an edge if the name says so."""
        if self._resolve:
            return self._resolve(graph)
        find = graph.edge_index if self.name.endswith("_edge") else graph.node_index
        return tuple(map(find, self.args))

    def __repr__(self) -> str:
        return f"{self.name}({', '.join(map(_short.repr, self.args))})"

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Statement) or type(other) is not type(self):
            return NotImplemented
        return (self.name, self.args) == (other.name, other.args)

    def __hash__(self) -> int:
        return hash((self.name, self.args))


class Constraint(Statement):
    """A statement about the subgraph G and the variables, ready to be posted.

    Functions such as `reach` make them. One can be posted many times, and to any store that has
    the nodes which it names.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr(sys.modules["unprune"], self.name), self.args


def request(constraint: Constraint, graph: Graph) -> tuple[Constraint, str, tuple[Any, ...]]:
    """Say what the native module has to build."""
    if not isinstance(constraint, Constraint):
        raise WrongTypeError(f"expected a constraint, not {constraint!r}")
    return constraint, constraint.name, constraint._arguments(graph)


def listed(items: Iterable[Any], what: str) -> tuple[Any, ...]:
    """Copy the items, refusing a string, whose letters are seldom what was meant."""
    if isinstance(items, (str, bytes)) or not isinstance(items, Iterable):
        raise WrongTypeError(f"expected a list of {what}, not {items!r}")
    return tuple(items)


class Fact(Statement):
    """One statement that narrows one variable, for propagators and branching rules."""

    __slots__ = ("premises",)

    def __init__(self, name: str, args: tuple[Any, ...], resolve: Resolver | None) -> None:
        super().__init__(name, args, resolve)
        self.premises: tuple[Fact, ...] | None = None

    def __repr__(self) -> str:
        return f"Fact.{super().__repr__()}"

    def because(self, *premises: Fact) -> Fact:
        """Name the facts that this follows from, so that it is withdrawn only with one of them."""
        fact = Fact(self.name, self.args, self._resolve)
        fact.premises = premises
        return fact

    @staticmethod
    def node_in(node: Node) -> Fact:
        """The node is in G."""
        return Fact("node_in", (node,), lambda graph: ("node_in", (graph.node_index(node),)))

    @staticmethod
    def node_out(node: Node) -> Fact:
        """The node is out of G, and so are its edges."""
        return Fact("node_out", (node,), lambda graph: ("node_out", (graph.node_index(node),)))

    @staticmethod
    def edge_in(*edge: Any) -> Fact:
        """The edge is in G, and so are its ends."""
        it = as_edge(edge)
        return Fact("edge_in", (it,), lambda graph: ("edge_in", (graph.edge_index(it),)))

    @staticmethod
    def edge_out(*edge: Any) -> Fact:
        """The edge is out of G."""
        it = as_edge(edge)
        return Fact("edge_out", (it,), lambda graph: ("edge_out", (graph.edge_index(it),)))

    @staticmethod
    def contains(variable: SetVar, element: Any) -> Fact:
        """The set holds the element."""
        return _membership("contains", checked(variable, SetVar), element)

    @staticmethod
    def lacks(variable: SetVar, element: Any) -> Fact:
        """The set does not hold the element."""
        return _membership("lacks", checked(variable, SetVar), element)

    @staticmethod
    def excludes(variable: IntVar, low: float, high: float) -> Fact:
        """The variable is none of the values from `low` to `high`, both included."""
        units = checked(variable, IntVar)._units
        return exclusion("excludes", (variable, low, high), units(low), units(high))

    @staticmethod
    def at_least(variable: IntVar, value: float) -> Fact:
        """The variable is `value` or more."""
        units = checked(variable, IntVar)._units(value)
        return exclusion("at_least", (variable, value), LEAST, units - 1)

    @staticmethod
    def at_most(variable: IntVar, value: float) -> Fact:
        """The variable is `value` or less."""
        units = checked(variable, IntVar)._units(value)
        return exclusion("at_most", (variable, value), units + 1, GREATEST)

    @staticmethod
    def differs(variable: IntVar, value: float) -> Fact:
        """The variable is not `value`."""
        units = checked(variable, IntVar)._units(value)
        return exclusion("differs", (variable, value), units, units)

    @staticmethod
    def is_(variable: BoolVar, value: bool) -> Fact:
        """The Boolean variable has this value."""
        other = int(not value)
        return exclusion("is_", (checked(variable, BoolVar), value), other, other)


def _membership(name: str, variable: SetVar, element: Any) -> Fact:
    def resolve(graph: Graph) -> tuple[Any, ...]:
        return name, (variable._core, element_index(graph, variable.kind, element))

    return Fact(name, (variable, element), resolve)


def exclusion(name: str, args: tuple[Any, ...], low: int, high: int) -> Fact:
    run = (low, high) if low <= high else (1, 0)  # An empty run that fits 64 bits.
    return Fact(name, args, lambda _: ("excludes", (args[0]._core, *run)))


def resolved(fact: Fact, graph: Graph) -> tuple[Any, ...]:
    """Give a fact as the native module takes it: a name, and its arguments."""
    if not isinstance(fact, Fact):
        raise WrongTypeError(f"expected a Fact, not {fact!r}")
    return fact._arguments(graph)
