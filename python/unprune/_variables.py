"""Variables, and their domains."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeAlias, TypeVar

from . import _native
from ._errors import ArgumentError, WrongTypeError
from ._graph import Graph
from ._numbers import integer, scaled, unscaled
from ._unchanging import Unchanging

ElementKind: TypeAlias = Literal["integers", "nodes", "edges"]
T = TypeVar("T")
V = TypeVar("V", bound="Variable")


class Variable(Unchanging):
    """A variable of a store. It exists in the version that declared it and in all that follow."""

    def __init__(self, core: _native.Variable, name: str | None) -> None:
        self._core = core
        #: How it prints.
        self.name = core.id() if name is None else str(name)

    def __repr__(self) -> str:
        return self.name


class IntVar(Variable):
    """A variable whose value is a 64-bit integer, or for `total_weight_var` a weight."""

    _scale = 1

    def _units(self, value: float) -> int:
        return scaled(value, self._scale, f"the value for {self}")


class BoolVar(IntVar):
    """An integer variable that is 0 or 1."""


class SetVar(Variable):
    """A variable whose value is a set of integers, of nodes or of edges."""

    #: What its elements are.
    kind: ElementKind = "integers"


def checked(variable: object, kind: type[V]) -> V:
    if not isinstance(variable, kind):
        raise WrongTypeError(f"expected a variable of the class {kind.__name__}, not {variable!r}")
    return variable


def whole(variable: IntVar) -> _native.Variable:
    """Check that a variable can stand beside others as it is, which one in millionths cannot."""
    if checked(variable, IntVar)._scale != 1:
        raise ArgumentError(f"{variable} is a weight; use `linear` to compare it with an integer")
    return variable._core


def common_scale(terms: Iterable[tuple[int, int]]) -> tuple[list[int], int]:
    """Bring `(coefficient, scale)` terms to the finest of their scales, and give that too."""
    checked_terms = [(integer(factor, "a coefficient"), scale) for factor, scale in terms]
    finest = max((scale for _, scale in checked_terms), default=1)
    what = "a coefficient beside a weight, in millionths,"
    return [integer(factor * (finest // scale), what) for factor, scale in checked_terms], finest


def element_index(graph: Graph, kind: ElementKind, element: Any) -> int:
    if kind == "integers":
        return integer(element, "an element of a set of integers", 0, 2**32 - 1)
    return graph.node_index(element) if kind == "nodes" else graph.edge_index(element)


def elements(graph: Graph, kind: ElementKind, indices: list[int]) -> list[Any]:
    if kind == "integers":
        return indices
    return graph._nodes(indices) if kind == "nodes" else graph._edges(indices)


@dataclass(frozen=True)
class Bounds(Generic[T]):
    """What a set holds in every solution, and what it can hold in any."""

    must: frozenset[T]
    may: frozenset[T]


def bounds(graph: Graph, kind: ElementKind, indices: tuple[list[int], list[int]]) -> Bounds[Any]:
    return Bounds(*(frozenset(elements(graph, kind, bound)) for bound in indices))


class IntDomain:
    """The values that an integer variable may still take. It supports `in` and iteration."""

    def __init__(self, runs: list[tuple[int, int]], scale: int) -> None:
        self._runs = runs
        self._scale = scale

    def __repr__(self) -> str:
        runs = (f"{low}" if low == high else f"{low}..{high}" for low, high in self.ranges)
        return f"<IntDomain: {', '.join(runs)}>"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, IntDomain) and self.ranges == other.ranges

    def __hash__(self) -> int:
        return hash(tuple(self.ranges))

    def __contains__(self, value: object) -> bool:
        try:
            units = scaled(value, self._scale, "the value")
        except ArgumentError:
            return False
        return any(low <= units <= high for low, high in self._runs)

    def __iter__(self) -> Iterator[Any]:
        for low, high in self._runs:
            yield from (unscaled(units, self._scale) for units in range(low, high + 1))

    @property
    def ranges(self) -> list[tuple[Any, Any]]:
        """The runs of consecutive values, each with its first and its last."""
        return [
            (unscaled(low, self._scale), unscaled(high, self._scale)) for low, high in self._runs
        ]

    @property
    def min(self) -> Any:
        """The least value."""
        return unscaled(self._runs[0][0], self._scale)

    @property
    def max(self) -> Any:
        """The greatest value."""
        return unscaled(self._runs[-1][1], self._scale)

    @property
    def size(self) -> int:
        """How many values there are."""
        return sum(high - low + 1 for low, high in self._runs)

    @property
    def value(self) -> Any:
        """The value if only one is left, and otherwise None."""
        return self.min if self.size == 1 else None
