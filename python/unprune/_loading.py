"""Graphs from NetworkX and from lists of edges."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import EllipsisType
from typing import Any

from . import _native
from ._errors import ArgumentError, WrongTypeError
from ._graph import Catalog, Graph, Node

NO_DATA: dict[Any, Any] = {}


def load(source: Any, weight: str | EllipsisType | None, directed: bool | None) -> Graph:
    """Copy the nodes, edges and numbers of a NetworkX graph or of an iterable of edges."""
    if not (weight is None or weight is ... or isinstance(weight, str)):
        raise WrongTypeError(f"the weight is the name of an attribute or None, not {weight!r}")
    # Asking the object, rather than for its class, keeps NetworkX optional.
    if hasattr(source, "is_multigraph"):
        if directed not in (None, source.is_directed()):
            raise ArgumentError("a NetworkX graph says itself whether it is directed")
        directed, has_keys = source.is_directed(), source.is_multigraph()
        nodes, graph_data = dict(source.nodes(data=True)), dict(source.graph)
        rows = source.edges(keys=True, data=True) if has_keys else source.edges(data=True)
    else:
        rows = _rows(source, weight if isinstance(weight, str) else "weight")
        nodes, graph_data = _ends(rows), {}
        directed, has_keys = directed is None or bool(directed), _has_keys(rows)

    name = "weight" if weight is ... else weight
    is_weighted = any(name in row[-1] for row in rows) if weight is ... else name is not None
    index = {node: place for place, node in enumerate(nodes)}
    node_data = list(nodes.values())
    core, keys, edge_data, unusable = _native.build_graph(
        index, node_data, rows, name, is_weighted, not directed
    )
    catalog = Catalog(
        nodes=list(nodes),
        index=index,
        is_directed=directed,
        is_multigraph=has_keys,
        weight_name=name,
        keys=keys,
        node_data=node_data,
        edge_data=edge_data,
        graph_data=graph_data,
        unusable=unusable,
    )
    graph = Graph(catalog, core)
    if isinstance(rows, list):
        if has_keys:
            _check_keys(graph, rows)
        else:
            key_parallel_edges(graph)
    return graph


def key_parallel_edges(graph: Graph) -> None:
    """Make a new graph without keys a multigraph, if it has parallel edges."""
    if parallel := graph._core.parallel_edges():
        graph._catalog.is_multigraph = True
        graph._catalog.keys = keys = [0] * graph._core.edge_count()
        for edge in sorted(set(parallel)):
            keys[edge] = graph._new_key(edge, first_unknown=edge)


def _check_keys(graph: Graph, rows: list[tuple[Any, ...]]) -> None:
    for row in rows:
        if graph.edges_between(*row[:2]).count(row[:3]) > 1:
            raise ArgumentError(f"the edge {row[:3]!r} is listed twice")


def _rows(edges: Any, weight: str) -> list[tuple[Any, ...]]:
    """Give each edge as `(tail, head, data)` or `(tail, head, key, data)`."""
    if isinstance(edges, (str, bytes, Mapping)) and not hasattr(edges, "data"):
        hint = "; `unprune.read` reads a file" if isinstance(edges, str) else ""
        raise WrongTypeError(f"expected a graph or edges, not a {type(edges).__name__}{hint}")
    if not isinstance(edges, Iterable):
        raise WrongTypeError(f"expected a graph or edges, not {edges!r}")
    if isinstance(edges, Mapping):
        # NetworkX's view of edges, whose triples end in a key and not in a weight.
        return [(*edge, data) for edge, data in edges.items()]
    rows: list[tuple[Any, ...]] = []
    for edge in edges:
        is_row = isinstance(edge, Iterable) and not isinstance(edge, (str, bytes))
        match tuple(edge) if is_row else ():
            case (tail, head):
                rows.append((tail, head, NO_DATA))
            case (_, _, Mapping()) | (_, _, _, Mapping()) as row:
                rows.append(row)
            case (tail, head, number):
                rows.append((tail, head, {weight: number}))
            case _:
                forms = "(tail, head), (tail, head, weight or data) or (tail, head, key, data)"
                raise ArgumentError(f"the edge {edge!r} is not {forms}")
    return rows


def _ends(rows: list[tuple[Any, ...]]) -> dict[Node, dict[Any, Any]]:
    nodes: dict[Node, dict[Any, Any]] = {}
    for row in rows:
        try:
            nodes[row[0]] = nodes[row[1]] = NO_DATA
        except TypeError:
            raise WrongTypeError(f"an end of the edge {row[:2]!r} is not hashable") from None
    return nodes


def _has_keys(rows: list[tuple[Any, ...]]) -> bool:
    keyless = [row for row in rows if len(row) == 3]
    if 0 < len(keyless) < len(rows):
        raise ArgumentError(f"the edge {keyless[0][:2]!r} has no key, though others have")
    return len(keyless) < len(rows)
