"""Declaring a store's variables."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from ._errors import ArgumentError
from ._graph import Edge, Node, as_edge
from ._numbers import MILLION, integer
from ._statements import listed
from ._steps import Steps
from ._variables import BoolVar, ElementKind, IntVar, SetVar, V, checked, element_index


class Declarations(Steps):
    def int_var(self, low: int, high: int, name: str | None = None) -> IntVar:
        """Declare an integer variable from `low` to `high`, both included."""
        ends = integer(low, "the least value"), integer(high, "the greatest value")
        if low > high:
            raise ArgumentError(f"there is no value from {low} to {high}")
        return self._declare(IntVar, "int_var", name, *ends)

    def bool_var(self, name: str | None = None) -> BoolVar:
        """Declare a Boolean variable."""
        return self._declare(BoolVar, "bool_var", name)

    def set_var(
        self,
        integers: Iterable[int] | None = None,
        *,
        nodes: Iterable[Node] | None = None,
        edges: Iterable[Edge] | None = None,
        name: str | None = None,
    ) -> SetVar:
        """Declare a variable whose value is any subset of these integers, nodes or edges."""
        offered: dict[ElementKind, Any] = {"integers": integers, "nodes": nodes, "edges": edges}
        kinds = [kind for kind, items in offered.items() if items is not None]
        if len(kinds) != 1:
            raise ArgumentError("give a set variable either integers, or nodes, or edges")
        [kind] = kinds
        with self._lock:
            indices = [element_index(self.graph, kind, it) for it in listed(offered[kind], kind)]
            return _holding(kind, self._declare(SetVar, "set_var", name, indices))

    def size_var(self, variable: SetVar) -> IntVar:
        """Give the number of elements of a set, as a variable."""
        core = checked(variable, SetVar)._core
        return self._declare(IntVar, "size_var", f"size_var({variable})", core)

    def node_var(self, node: Node) -> BoolVar:
        """Give the variable that says whether the node is in G."""
        return self._define(BoolVar, "node_var", node)

    def edge_var(self, *edge: Any) -> BoolVar:
        """Give the variable that says whether the edge is in G."""
        with self._lock:
            name, index = f"edge_var({as_edge(edge)!r})", self.graph.edge_index(as_edge(edge))
            return self._declare(BoolVar, "edge_var", name, index)

    def node_set_var(self) -> SetVar:
        """Give the nodes of G, as a variable."""
        return _holding("nodes", self._define(SetVar, "node_set_var"))

    def edge_set_var(self) -> SetVar:
        """Give the edges of G, as a variable."""
        return _holding("edges", self._define(SetVar, "edge_set_var"))

    def successors_var(self, node: Node) -> SetVar:
        """Give the nodes that an edge of G leads to from `node`, as a variable."""
        return _holding("nodes", self._define(SetVar, "successors_var", node))

    def predecessors_var(self, node: Node) -> SetVar:
        """Give the nodes from which an edge of G leads to `node`, as a variable."""
        return _holding("nodes", self._define(SetVar, "predecessors_var", node))

    def out_degree_var(self, node: Node) -> IntVar:
        """Give the number of edges of G that leave `node`, two-way ones too, as a variable."""
        return self._define(IntVar, "out_degree_var", node)

    def in_degree_var(self, node: Node) -> IntVar:
        """Give the number of edges of G that enter `node`, two-way ones too, as a variable."""
        return self._define(IntVar, "in_degree_var", node)

    def total_weight_var(self) -> IntVar:
        """Give the weight of G, as a variable. Its values have six decimal places."""
        variable = self._define(IntVar, "total_weight_var")
        variable._scale = MILLION
        return variable

    def reached_var(self, node: Node) -> SetVar:
        """Give the nodes that `node` reaches in G, as a variable."""
        return _holding("nodes", self._define(SetVar, "reached_var", node))

    def cut_nodes_var(self, start: Node, goal: Node) -> SetVar:
        """Give the nodes on every path from `start` to `goal` in G, as a variable."""
        return _holding("nodes", self._define(SetVar, "cut_nodes_var", start, goal))

    def bridges_var(self, start: Node, goal: Node) -> SetVar:
        """Give the edges on every path from `start` to `goal` in G, as a variable."""
        return _holding("edges", self._define(SetVar, "bridges_var", start, goal))

    def _define(self, kind: type[V], method: str, *nodes: Node) -> V:
        with self._lock:
            name = f"{method}({', '.join(map(repr, nodes))})"
            return self._declare(kind, method, name, *map(self.graph.node_index, nodes))

    def _declare(self, kind: type[V], method: str, name: str | None, *arguments: Any) -> V:
        """Declare a variable. One that follows from the graph is the same object every time."""
        with self._lock:
            self._steps_tried += 1
            core = self._core.declare(method, arguments)
            return checked(self._catalog.variables.setdefault(core.id(), kind(core, name)), kind)


def _holding(kind: ElementKind, variable: SetVar) -> SetVar:
    variable.kind = kind
    return variable
