"""What a propagator says about itself: to the store, and to search."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal, TypeAlias

from ._errors import ArgumentError
from ._graph import Edge, Graph, Node
from ._numbers import scaled
from ._statements import Fact, resolved
from ._variables import IntVar, SetVar, checked, common_scale

On: TypeAlias = Literal["in", "out", "decided"]
Term: TypeAlias = Fact | IntVar | SetVar | str


def one_of_words(word: str, *words: str) -> str:
    if word not in words:
        raise ArgumentError(f"{word!r} is none of {', '.join(map(repr, words))}")
    return word


class Subscriptions:
    """The changes that a propagator waits for. Its conclusions may rest on nothing else.

    It also wakes when such a change is taken back, and when the graph grows where it looks.
    """

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        self._wishes: list[tuple[str, tuple[Any, ...]]] = []

    def everything(self) -> Subscriptions:
        """Wait for every change to the store."""
        return self._wish("everything")

    def nodes(self, on: On = "decided") -> Subscriptions:
        """Wait for decisions about any node."""
        return self._decisions("nodes", on)

    def edges(self, on: On = "decided") -> Subscriptions:
        """Wait for decisions about any edge."""
        return self._decisions("edges", on)

    def node(self, node: Node, on: On = "decided") -> Subscriptions:
        """Wait for decisions about one node."""
        return self._decisions("node", on, self._graph.node_index(node))

    def edge(self, edge: Edge, on: On = "decided") -> Subscriptions:
        """Wait for decisions about one edge."""
        return self._decisions("edge", on, self._graph.edge_index(edge))

    def out_edges(self, node: Node, on: On = "decided") -> Subscriptions:
        """Wait for decisions about the edges that leave a node, later ones too."""
        return self._decisions("out_edges", on, self._graph.node_index(node))

    def in_edges(self, node: Node, on: On = "decided") -> Subscriptions:
        """Wait for decisions about the edges that enter a node, later ones too."""
        return self._decisions("in_edges", on, self._graph.node_index(node))

    def weights(self) -> Subscriptions:
        """Wait for a new weight of any edge."""
        return self._wish("weights")

    def attributes(self) -> Subscriptions:
        """Wait for a new value of any attribute."""
        return self._wish("attributes")

    def int(
        self, variable: IntVar, change: Literal["any", "bounds", "fixed"] = "any"
    ) -> Subscriptions:
        """Wait for changes of an integer or Boolean variable."""
        word = one_of_words(change, "any", "bounds", "fixed")
        return self._wish("int", checked(variable, IntVar)._core, word)

    def set(self, variable: SetVar, on: On = "decided") -> Subscriptions:
        """Wait for decisions about the elements of a set."""
        return self._decisions("set", on, checked(variable, SetVar)._core)

    def deltas(self) -> Subscriptions:
        """Have `update` called with each piece of news."""
        return self._wish("deltas")

    def idempotent(self) -> Subscriptions:
        """Promise that one run concludes all that it can, so its own facts need not wake it."""
        return self._wish("idempotent")

    def _decisions(self, name: str, on: On, *subject: Any) -> Subscriptions:
        return self._wish(name, *subject, one_of_words(on, "in", "out", "decided"))

    def _wish(self, name: str, *arguments: Any) -> Subscriptions:
        self._wishes.append((name, arguments))
        return self


class Formulation:
    """Takes down statements that are true of every solution of a constraint."""

    def __init__(self, graph: Graph) -> None:
        #: The graph that G is a subgraph of.
        self.graph = graph
        self._statements: list[tuple[str, tuple[Any, ...]]] = []

    def clause(self, facts: Iterable[Fact]) -> Formulation:
        """State that at least one of the facts holds."""
        return self._state("clause", [resolved(fact, self.graph) for fact in facts])

    def linear(
        self, terms: Iterable[tuple[int, Term]], low: float | None = None, high: float | None = None
    ) -> Formulation:
        """State that the sum of the `(coefficient, term)` pairs is from `low` to `high`.

        A fact counts as 1 or 0, a set as its size, and the name of a column as its sum over G.
        """
        known = [(factor, *self._term(term)) for factor, term in terms]
        factors, scale = common_scale((factor, scale) for factor, _, _, scale in known)
        rows = [(factor, it[1], (it[2],)) for factor, it in zip(factors, known, strict=True)]
        ends = (None if end is None else scaled(end, scale, "a limit") for end in (low, high))
        return self._state("linear", rows, *ends)

    def reach(self, start: Node, goal: Node) -> Formulation:
        """State that G has a path from `start` to `goal`."""
        return self._state("reach", self.graph.node_index(start), self.graph.node_index(goal))

    def connected(self, members: Iterable[tuple[Node, Fact]]) -> Formulation:
        """State that the nodes whose facts hold are connected among themselves, whatever G is."""
        graph = self.graph
        pairs = [(graph.node_index(node), resolved(fact, graph)) for node, fact in members]
        return self._state("connected", pairs)

    def complete(self) -> None:
        """Declare that whatever meets the statements meets the constraint."""
        self._state("complete")

    def _term(self, term: Term) -> tuple[str, Any, int]:
        if isinstance(term, IntVar):
            return "int", term._core, term._scale
        if isinstance(term, SetVar):
            return "size", term._core, 1
        if isinstance(term, str):
            return "total", *self.graph._column(term)
        return "fact", resolved(term, self.graph), 1

    def _state(self, name: str, *arguments: Any) -> Formulation:
        self._statements.append((name, arguments))
        return self
