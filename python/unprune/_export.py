"""Subgraphs as NetworkX graphs and as pictures."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, TypeAlias, TypedDict

from . import _native
from ._errors import WrongTypeError
from ._graph import COUNTS, Graph, Node
from ._numbers import MILLION, unscaled

Positions: TypeAlias = Mapping[Node, Iterable[float]]

#: A notebook draws no larger graph unasked, since the picture would stall it.
NOTEBOOK_EDGES = 20_000


class Marks(TypedDict, total=False):
    title: str | None
    nodes_in: list[int]
    nodes_out: list[int]
    edges_in: list[int]
    edges_out: list[int]
    waypoints: list[int]
    route: list[int]
    route_start: int | None


def to_networkx(graph: Graph, nodes: Iterable[int], edges: Iterable[int]) -> Any:
    """Copy some nodes and edges with all their attributes, and the store's edits to those."""
    import networkx

    catalog, core = graph._catalog, graph._core
    kind = f"{'Multi' * catalog.is_multigraph}{'Di' * catalog.is_directed}Graph"
    result = getattr(networkx, kind)()
    result.graph.update(catalog.graph_data)
    attributes = {
        name: column for name, column in graph._columns.items() if column not in ("weight", *COUNTS)
    }
    weight_name = catalog.weight_name or ("weight" if "weight" not in attributes else None)

    for node in nodes:
        data = _copy_of(catalog.node_data, node)
        for name, column in attributes.items():
            key = weight_name if name == f"node {weight_name}" else name
            _update(data, key, core.total(column, [node], []), 0)
        result.add_nodes_from([(graph._node(node), data)])
    for edge in edges:
        data = _copy_of(catalog.edge_data, edge)
        _, head, weight, is_two_way = core.edge(edge)
        for name, column in attributes.items():
            _update(data, name, core.total(column, [], [edge]), 0)
        if weight_name is not None:
            # Only the name "weight" has NetworkX's default of 1.
            _update(data, weight_name, weight, MILLION if weight_name == "weight" else None)
        starts = (None, head) if is_two_way and catalog.is_directed else (None,)
        result.add_edges_from([(*graph._edge(edge, start), data) for start in starts])
    return result


def _copy_of(dictionaries: Sequence[Mapping[Any, Any]], index: int) -> dict[Any, Any]:
    return dict(dictionaries[index]) if index < len(dictionaries) else {}


def _update(data: dict[Any, Any], key: object, units: int, default: int | None) -> None:
    """Set an attribute, unless the user's own number already rounds to it."""
    try:
        known = default if data.get(key) is None else _native.millionths(data[key], "sum")
    except ValueError:
        known = None
    if known != units:
        data[key] = unscaled(units)


def draw(graph: Graph, marks: Marks, positions: Positions | None, as_dot: bool = False) -> str:
    blank = Marks(title=None, route_start=None, route=[], waypoints=[])
    blank |= Marks(nodes_in=[], nodes_out=[], edges_in=[], edges_out=[])
    return _native.draw(graph._core, _places(graph, positions), blank | marks, as_dot)


def fits_a_notebook(graph: Graph) -> bool:
    return max(len(graph), graph._core.edge_count()) <= NOTEBOOK_EDGES


def _places(graph: Graph, positions: Positions | None) -> _native.Positions | None:
    catalog = graph._catalog
    if positions is not None:
        if not isinstance(positions, Mapping):
            raise WrongTypeError(f"positions map nodes to (x, y), unlike a {type(positions)}")
        return _native.Positions([_point(positions.get(node)) for node in graph.nodes], False)
    if catalog.positions is not None:
        return catalog.positions
    points = [
        _point((data.get("x"), data.get("y"))) or _point(data.get("pos"))
        for data in catalog.node_data
    ]
    if not any(points):
        # The nodes of a grid are their own places.
        points = [_point(node) if isinstance(node, tuple) else None for node in catalog.nodes]
    if not any(points):
        return None
    crs = str(catalog.graph_data.get("crs")).lower()
    return _native.Positions(points, "epsg:4326" in crs or "longlat" in crs)


def _point(pair: object) -> tuple[float, float] | None:
    match tuple(pair) if isinstance(pair, Iterable) else ():
        case (x, y) if isinstance(x, Real) and isinstance(y, Real):
            return float(x), float(y)
        case _:
            return None
