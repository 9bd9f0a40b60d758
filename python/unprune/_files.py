"""Graphs from files."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Hashable

from . import _native
from ._errors import ReadError, ReadWarning, WrongTypeError
from ._graph import Catalog, Graph, Node
from ._loading import key_parallel_edges
from ._numbers import integer
from ._store import Store


def read(
    path: str | os.PathLike[str],
    *,
    weight: str | None = None,
    node_type: Callable[[str], Hashable] = str,
    two_way: bool | None = None,
    undirected: bool = False,
    merge_pairs: bool = False,
    direction: str | None = None,
    reverse_weight: str | None = None,
    names: str | None = None,
    nodes: str | os.PathLike[str] | None = None,
    coords: str | os.PathLike[str] | None = None,
    format: str | None = None,
    moves: int = 4,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
    columns: str | None = None,
    size_limit: int | None = None,
) -> Store:
    """Read an edge list, DIMACS, GraphML, DOT, HCP, TNTP or a Moving AI grid, plain or gzipped.

    The format and the column of weights are detected. Nodes are strings, or what `node_type`
    makes of them. The edges that the file calls undirected become two-way edges; with
    `two_way=True` the rows of an edge list do too, and with `False` each becomes a one-way pair.
    The other arguments are the command line's flags: `merge_pairs` is `--merge-pairs`.

    Whatever is left out or assumed gives a `ReadWarning`.
    """
    options = {
        "weight": weight,
        "two_way": undirected if two_way is None else two_way,
        "undirected": undirected,
        "merge_pairs": merge_pairs,
        "direction": direction,
        "reverse_weight": reverse_weight,
        "names": names,
        "nodes": nodes,
        "coords": coords,
        "format": format,
        "moves": str(moves),
        "encoding": encoding,
        "delimiter": delimiter,
        "decimal": decimal,
        "header": header,
        "columns": columns,
        "size_limit": None if size_limit is None else integer(size_limit, "the size limit", 0),
    }
    try:
        file = _native.read_file(path, options)
    except ReadError as error:
        raise ReadError(_with_flags_explained(str(error))) from None
    except TypeError as error:
        raise WrongTypeError(f"cannot read {path!r}: {error}") from error
    # Asking for two-way edges at once would also make the rows of an edge list undirected.
    if two_way is None and file["split_edges"] and os.path.isfile(path):
        file = _native.read_file(path, options | {"two_way": True})
    for warning in file["warnings"]:
        warnings.warn(_with_flags_explained(warning), ReadWarning, stacklevel=2)

    core = file["graph"]
    index: dict[Node, int] = {}
    for place in range(core.node_count()):
        node = node_type(core.name(place))
        if (first := index.setdefault(node, place)) != place:
            twins = f"{core.name(first)!r} and {core.name(place)!r}"
            raise ReadError(f"{os.fspath(path)}: the nodes {twins} are both {node!r}")
    catalog = Catalog(
        nodes=list(index),
        index=index,
        is_directed=not 0 < core.two_way_count() == core.edge_count(),
        is_multigraph=False,
        weight_name=file["weight_column"] or "weight",
        positions=file["positions"],
        zones=file["zones"],
    )
    graph = Graph(catalog, core)
    key_parallel_edges(graph)
    return Store(graph)


def _with_flags_explained(message: str) -> str:
    has_flag = " --" in message or "`--" in message
    return f"{message} (each flag is an argument of `unprune.read`)" if has_flag else message
