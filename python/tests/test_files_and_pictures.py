"""Reading files, and drawing."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import networkx as nx
import pytest
from graphs import KINDS, streets

import unprune


@pytest.mark.parametrize("kind", KINDS)
def test_graphml_as_networkx_writes_it(kind: Any, tmp_path: Path) -> None:
    graph = kind()
    graph.add_weighted_edges_from([(1, 2, 2.5), (2, 3, 1.25), (1, 2, 1.5)], "length", toll=2)
    nx.write_graphml(graph, tmp_path / "roads.graphml.gz")
    store = unprune.read(tmp_path / "roads.graphml.gz", weight="length", node_type=int)
    assert nx.utils.graphs_equal(store.to_networkx(), graph)
    assert (store.trip([1, 3]).total("length"), store.trip([1, 3]).total("toll")) == (2.75, 4)
    assert bool(store.trip([3, 1])) != graph.is_directed()


def test_an_edge_list_and_its_options(tmp_path: Path) -> None:
    file = tmp_path / "town.csv"
    file.write_text("from;to;cost;name\n7;07;2,5;High Street\n")
    assert not unprune.read(file).trip(["07", "7"])
    assert unprune.read(str(file), undirected=True).graph.edges == (("7", "07"),)
    assert len(unprune.read(file, undirected=True, two_way=False).graph.edges) == 2
    assert unprune.read(file, two_way=True).trip(["07", "7"]).cost == 2.5
    with pytest.raises(unprune.UnknownNodeError, match="there is the string '7'"):
        unprune.read(file).node(7)
    with pytest.raises(unprune.ColumnError, match="line 2"):
        unprune.read(file).minimize("name")
    with pytest.raises(unprune.ReadError, match="'7' and '07' are both 7"):
        unprune.read(file, node_type=int)


def test_a_file_that_cannot_be_read(tmp_path: Path) -> None:
    file = tmp_path / "town.csv"
    with pytest.raises(unprune.ReadError, match=r"town\.csv"):
        unprune.read(file)
    file.write_text("from,to,weight\na,b,1\nb,c,-2\n")
    with pytest.raises(unprune.ReadError, match="line 3"):
        unprune.read(file)
    with pytest.raises(unprune.ArgumentError, match="shapefile"):
        unprune.read(file, format="shapefile")


def test_what_is_assumed_gives_a_warning(tmp_path: Path) -> None:
    (tmp_path / "town.csv").write_text("from,to\na,b\n")
    (tmp_path / "nodes.csv").write_text("node,prize\na,1\nz,2\n")
    with pytest.warns(unprune.ReadWarning, match="z"):
        unprune.read(tmp_path / "town.csv", nodes=tmp_path / "nodes.csv")


def texts(svg: str | None) -> str:
    assert svg is not None
    return " ".join(ElementTree.fromstring(svg).itertext())


def test_a_notebook_draws_stores_and_solutions() -> None:
    store = unprune.Store([("<a>", "b & c", 2.5), ("b & c", (1, 2), 1)])
    store.post(unprune.reach("<a>", (1, 2)))
    assert all(it in texts(store._repr_svg_()) for it in ("<a>", "b & c", "(1, 2)", "2.5"))
    assert "cost 3.5" in texts(store.best()._repr_svg_())
    assert "digraph" in store.to_dot()
    store.post(unprune.forbid_node("b & c"))
    assert "conflict" in texts(store._repr_svg_())
    assert store.best()._repr_svg_() is None
    assert unprune.Store(nx.empty_graph(30_000))._repr_svg_() is None


def test_positions_come_from_the_graph_or_the_user() -> None:
    grid = nx.grid_2d_graph(2, 3)
    store = unprune.Store(grid)
    assert store.to_svg() == store.to_svg({node: node for node in grid})
    assert store.to_svg() != store.to_svg({(x, y): (y, x) for x, y in grid})
    roads = streets()
    in_degrees = unprune.Store(roads).to_svg()
    roads.graph["crs"] = "epsg:32618"
    assert unprune.Store(roads).to_svg() != in_degrees
