"""Changing a store: constraints, edits, batches and history."""

from __future__ import annotations

import reprlib
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from threading import RLock

from . import _native
from ._domains import Knowledge
from ._errors import ArgumentError, InconsistentError, StateError, WeightError, WrongTypeError
from ._graph import BUILT_IN, Edge, Graph, Node
from ._native import Handle
from ._numbers import integer, millionths
from ._statements import Constraint, request


class Steps(Knowledge):
    def _start(self, graph: Graph, core: _native.Store) -> None:
        self._catalog = graph._catalog
        self._core = core
        self._planner = _native.Planner()
        # Every use of `_core` is under the lock, and a batch holds it from start to end.
        self._lock = RLock()
        # None after whatever may have edited the graph.
        self._graph: Graph | None = graph
        self._steps_tried = 0
        self._open_batches = 0
        self._batch_has_failed = False

    def _known(self) -> tuple[Graph, _native.Domains]:
        with self._lock:
            return self.graph, self._core.domains()

    @property
    def graph(self) -> Graph:
        """The graph as it is now, with its edits."""
        with self._lock:
            if self._graph is None:
                self._graph = Graph(self._catalog, self._core.graph())
            return self._graph

    def post(self, constraint: Constraint, label: str | None = None) -> Handle:
        """Add a constraint and propagate. If it conflicts, it is kept, and the store says so.

        A label can stand for the handle wherever one is asked for.
        """
        with self._lock:
            self._steps_tried += 1
            if label is None and type(constraint) is Constraint:
                catalog = self._catalog
                if handle := self._core.post_by_shortcut(constraint, catalog.index, catalog.keys):
                    return handle
            return self._core.post(request(constraint, self.graph), _label(label), None)

    def try_post(self, constraint: Constraint, label: str | None = None) -> Handle:
        """Add a constraint, unless it conflicts. Then raise `InconsistentError`."""
        with self._lock:
            trial = self._core.copy()
            handle = trial.post(request(constraint, self.graph), _label(label), None)
            if not trial.is_consistent():
                raise InconsistentError(f"with `{constraint}` the constraints conflict")
            self._steps_tried += 1
            self._core = trial
            return handle

    def retract(self, handle: Handle | str) -> None:
        """Withdraw a constraint, however old, and all that rested on it."""
        with self._lock:
            self._steps_tried += 1
            self._core.retract(handle if isinstance(handle, Handle) else self._handle(handle))

    def replace(
        self, handle: Handle | str, constraint: Constraint, label: str | None = None
    ) -> Handle:
        """Retract one constraint and post another, as one step. That is how to move a start.

        The new one takes the label of the old, unless it is given its own.
        """
        with self._lock:
            self._steps_tried += 1
            return self._core.post(
                request(constraint, self.graph), _label(label), self._handle(handle)
            )

    def find(self, label: str) -> Handle:
        """Give the handle of the live constraint with this label."""
        with self._lock:
            return self._core.find(_label(label) or "")

    def add_node(self, node: Node) -> None:
        """Add a node to the graph, under the live constraints."""
        if node is None or not _is_hashable(node):
            raise WrongTypeError(f"a node is hashable and not None, unlike {node!r}")
        with self._editing() as graph:
            if node in graph:
                raise ArgumentError(f"node {node!r} exists already")
            self._core.add_node(graph._name_for(node))

    def add_edge(self, tail: Node, head: Node, weight: float = 1) -> Edge:
        """Add an edge between two nodes that exist. It is two-way if the graph is undirected."""
        return self._add(tail, head, weight, not self._catalog.is_directed)

    def add_link(self, one: Node, other: Node, weight: float = 1) -> Edge:
        """Add a two-way edge between two nodes that exist, even to a directed graph."""
        return self._add(one, other, weight, True)

    def set_weight(self, edge: Edge, weight: float) -> None:
        """Change the weight of an edge, under the live constraints."""
        with self._editing() as graph:
            self._core.set_weight(graph.edge_index(edge), _weight(edge, weight))

    def set_node_value(self, attribute: str, node: Node, value: float) -> None:
        """Change a node's value of an attribute, which is added if it is new."""
        with self._editing() as graph:
            if attribute == self._catalog.weight_name:
                attribute = f"node {attribute}"
            units = millionths(value, f"the {attribute} of node {node!r}", "value")
            self._core.set_value(
                _settable(graph, attribute), (False, graph.node_index(node)), units
            )

    def set_edge_value(self, attribute: str, edge: Edge, value: float) -> None:
        """Change an edge's value of an attribute, which is added if it is new."""
        with self._editing() as graph:
            column = _settable(graph, attribute)
            if column == "weight":
                self.set_weight(edge, value)
            else:
                units = millionths(value, f"the {attribute} of edge {edge!r}", "value")
                self._core.set_value(column, (True, graph.edge_index(edge)), units)

    def undo(self) -> None:
        """Take back the last step, in O(1)."""
        with self._editing():
            self._core.undo()

    def redo(self) -> None:
        """Make the last undone step again, in O(1). Any other change ends the chance to."""
        with self._editing():
            self._core.redo()

    def set_history_limit(self, steps: int) -> None:
        """Set how many steps can be undone. The default is 1,000."""
        with self._editing():
            self._core.set_history_limit(integer(steps, "the history limit", 0))

    @contextmanager
    def batch(self) -> Iterator[None]:
        """Make the block's changes as one step with one propagation, or none on an exception.

        Nothing is propagated before the block ends, so reading or searching in it raises
        `StateError`. Other threads wait for it. A batch within a batch is part of the outer one.
        """
        with self._editing():
            outer_batches = self._open_batches
            try:
                self._open_batches += 1
                if not outer_batches:
                    self._batch_has_failed = False
                    self._core.begin()
                yield
                if self._batch_has_failed:
                    raise StateError("the batch is dropped, because a batch within it failed")
            except BaseException:
                self._batch_has_failed = True
                raise
            finally:
                self._open_batches = outer_batches
                if not outer_batches:
                    self._core.end(not self._batch_has_failed)

    @contextmanager
    def assuming(self, *constraints: Constraint) -> Iterator[list[Handle]]:
        """Have these constraints posted for the length of a block.

        They leave no trace, not even in the history. If the block makes changes of its own, those
        stay, and the assumptions are retracted as one more step.
        """
        with self._lock:
            before = self._core.copy(), self._steps_tried
            with self.batch():
                handles = [self.post(constraint) for constraint in constraints]
            steps_on_entry = self._steps_tried
        try:
            yield handles
        finally:
            with self._lock:
                if self._steps_tried == steps_on_entry:
                    self._core, self._steps_tried = before
                elif live := list(filter(self._core.is_live, handles)):
                    with self.batch():
                        for handle in live:
                            self.retract(handle)

    @contextmanager
    def _editing(self) -> Iterator[Graph]:
        with self._lock:
            self._steps_tried += 1
            try:
                yield self.graph
            finally:
                self._graph = None

    def _handle(self, handle: Handle | str) -> Handle:
        if isinstance(handle, Handle):
            return handle
        if isinstance(handle, str):
            return self._core.find(handle)
        raise WrongTypeError(f"expected the handle that `post` gave, or a label, not {handle!r}")

    def _add(self, tail: Node, head: Node, weight: float, is_two_way: bool) -> Edge:
        with self._lock:
            with self._editing() as graph:
                twins = graph.edges_between(tail, head)
                twins += graph.edges_between(head, tail) if is_two_way else []
                if twins and not self._catalog.is_multigraph:
                    raise ArgumentError(f"edge {twins[0]!r} exists, and this is not a multigraph")
                ends = graph.node_index(tail), graph.node_index(head)
                index = self._core.add_edge(*ends, _weight((tail, head), weight), is_two_way)
            return self.graph._edge(index)


def _label(label: str | None) -> str | None:
    if label is not None and not isinstance(label, str):
        raise WrongTypeError(f"a label is a string, not {label!r}")
    return label


def _is_hashable(node: Hashable) -> bool:
    try:
        hash(node)
    except TypeError:
        return False
    return True


def _weight(edge: Edge, weight: float) -> int:
    try:
        return _native.millionths(weight, "weight")
    except ValueError as fault:
        text = f"edge {edge!r} cannot have the weight {reprlib.repr(weight)}, which is {fault}"
        raise WeightError(text) from None


def _settable(graph: Graph, attribute: str) -> str:
    """Find the library's name for an attribute that may be new."""
    if not isinstance(attribute, str) or not attribute:
        raise WrongTypeError(f"the name of an attribute is a string, not {attribute!r}")
    if attribute not in BUILT_IN:
        graph._check_usable(attribute)
    return graph._columns.get(attribute, attribute)
