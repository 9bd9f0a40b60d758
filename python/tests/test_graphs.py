"""Users' graphs go in, and their own objects come out."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import networkx as nx
import numpy as np
import pytest
from graphs import KINDS, edges_of, random_graph, streets

import unprune
from unprune import Store


@pytest.mark.parametrize("kind", KINDS)
def test_a_graph_comes_back_as_it_went_in(kind: Any) -> None:
    graph = random_graph(kind, 1)
    store = Store(graph, weight="length")
    assert list(store.graph.nodes) == list(graph)
    assert list(store.graph.edges) == edges_of(graph)
    assert all(store.graph.is_two_way(edge) != graph.is_directed() for edge in edges_of(graph))
    back = store.to_networkx()
    assert type(back) is kind
    assert nx.utils.graphs_equal(back, graph)


def test_nodes_are_the_same_objects_even_if_they_print_alike() -> None:
    nodes = [1, "1", "1 #1", object(), (0, 1), "\ud800", "", frozenset()]
    store = Store(nx.path_graph(nodes))
    found = store.trip([nodes[0], nodes[-1]]).nodes
    assert all(given is back for given, back in zip(nodes, found, strict=True))


def test_streets_as_osmnx_has_them() -> None:
    roads = streets()
    store = Store(roads, weight="length")
    trip = store.trip([101, 104])
    assert trip.cost == 275.375001
    assert trip.edges == [(101, 102, 0), (102, 103, 0), (103, 104, "ferry")]
    assert (trip.total("fare"), trip.total("length"), trip.total("edges")) == (2.5, trip.cost, 3)

    store.post(unprune.path(101, 104))
    fastest = store.minimize("travel_time")
    assert (fastest.value, fastest.edges[0]) == (79.5, (101, 102, 1))
    store.post(unprune.total("travel_time", "<=", 90))
    assert (101, 102, 0) in store.excluded_edges

    route = store.best().to_networkx()
    assert route.graph == roads.graph
    assert route.edges[102, 103, 0] == roads.edges[102, 103, 0]
    assert route.nodes[102] == roads.nodes[102]


def test_the_store_has_its_own_copy() -> None:
    roads = streets()
    store = Store(roads, weight="length")
    roads.edges[101, 102, 0]["length"] = 1
    roads.remove_node(104)
    assert store.trip([101, 104]).cost == 275.375001
    assert store.to_networkx().edges[101, 102, 0]["length"] == 84.25


@pytest.mark.parametrize(
    ("number", "kept"),
    [
        (np.float32(0.5), 0.5),
        (np.float64(0.1), 0.1),
        (np.int64(10**13), 10**13),
        (np.uint8(3), 3),
        (Decimal("1.000001"), 1.000001),
        (Fraction(1, 3), 0.333333),
        (2 / 3, 0.666667),
        (123456789012.25, 123456789012.25),
        (1e-9, 0),
        (-0.0, 0),
    ],
)
def test_any_real_number_is_kept_to_six_places(number: Any, kept: float) -> None:
    assert Store([("a", "b", number)]).trip(["a", "b"]).cost == kept


def test_sums_are_exact() -> None:
    assert Store([(i, i + 1, 0.1) for i in range(30)]).trip([0, 30]).cost == 3


def test_every_form_of_a_list_of_edges() -> None:
    graph = streets()
    assert Store(iter([(1, 2), (2, 3)])).trip([1, 3]).cost == 2
    assert Store(np.array([[1, 2, 5], [2, 3, 6]])).trip([1, 3]).cost == 11
    assert Store([(1, 2, {"km": 4})], weight="km").trip([1, 2]).cost == 4
    assert Store([(1, 2, 4)], weight=None).trip([1, 2]).cost == 1
    assert Store([(1, 2)], directed=False).trip([2, 1]).edges == [(2, 1)]
    assert Store([(1, 2, 5), (1, 2, 3)]).trip([1, 2]).edges == [(1, 2, 1)]
    many = [(1, 2), (2, 1), (1, 2), (2, 3), (2, 1)]
    assert [edge[2] for edge in Store(many).graph.edges] == [0, 0, 1, 0, 1]
    assert [edge[2] for edge in Store(many, directed=False).graph.edges] == [0, 1, 2, 0, 3]
    for edges in (graph.edges, graph.edges(keys=True, data=True)):
        assert list(Store(edges, weight="length").graph.edges) == edges_of(graph)
    assert Store().best().nodes == []


def test_a_view_of_a_graph() -> None:
    assert Store(streets().reverse(copy=False), weight="length").trip([104, 101]).cost == 275.375001
    assert len(Store(streets().subgraph([101, 102])).graph.edges) == 2


def test_the_users_names_win_over_the_built_in_columns() -> None:
    graph: Any = nx.DiGraph([(1, 2, {"length": 5, "weight": 7, "nodes": [1, 2]})])
    graph.nodes[1]["length"] = 9
    store = Store(graph, weight="length")
    trip = store.trip([1, 2])
    assert [trip.total(it) for it in ("length", "weight", "node length", "nodes")] == [5, 7, 9, 2]
    store.set_node_value("length", 1, 10)
    store.set_edge_value("length", (1, 2), 6)
    store.set_edge_value("weight", (1, 2), 8)
    back = store.to_networkx()
    assert back.nodes[1] == {"length": 10}
    assert back.edges[1, 2] == {"length": 6, "weight": 8, "nodes": [1, 2]}


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_new_edges_get_the_keys_that_networkx_gives(kind: Any) -> None:
    graph = kind([(1, 2, 1, {}), (2, 1, "back", {})])
    store = Store(graph)
    for ends in [(1, 2), (2, 1), (1, 2), (1, 1), (1, 1)]:
        assert store.add_edge(*ends) == (*ends, graph.add_edge(*ends))
    assert nx.utils.graphs_equal(store.to_networkx(), graph)


def test_a_two_way_edge_in_a_directed_graph() -> None:
    store = Store([(1, 2, 1)])
    store.add_node(3)
    store.add_link(3, 2, 4)
    assert store.trip([1, 3, 2]).edges == [(1, 2), (2, 3), (3, 2)]
    assert store.graph.in_edges(2) == [(1, 2), (3, 2)]
    assert store.graph.out_edges(2) == [(2, 3)]
    assert set(store.to_networkx().edges) == {(1, 2), (2, 3), (3, 2)}


def test_networkx_is_not_needed() -> None:
    code = """
import sys
sys.modules["networkx"] = sys.modules["typing_extensions"] = None
import unprune
store = unprune.Store([(1, 2, 3)])
assert store.trip([1, 2]).cost == 3 and store.to_svg()
"""
    subprocess.run([sys.executable, "-c", code], check=True)
