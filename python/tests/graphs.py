"""Seeded graphs for the tests."""

import random
from typing import Any

import networkx as nx

KINDS: list[Any] = [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]


def random_graph(kind: Any, seed: int, nodes: int = 12, edges: int = 26) -> Any:
    """A graph with loops, lone nodes and, if it can, parallel edges. Its nodes do not sort."""
    rng = random.Random(seed)
    names = [rng.choice([i, str(i), (i, "x"), frozenset([i])]) for i in range(nodes)]
    graph = kind()
    graph.add_nodes_from(names)
    for _ in range(edges):
        length = round(rng.uniform(0, 100), 3)
        graph.add_edge(*rng.choices(names, k=2), length=length, toll=rng.randrange(5))
    return graph


def edges_of(graph: Any) -> list[tuple[Any, ...]]:
    return list(graph.edges(keys=True) if graph.is_multigraph() else graph.edges)


def streets() -> Any:
    """A few streets with the attributes that OSMnx gives them."""
    graph: Any = nx.MultiDiGraph(crs="epsg:4326", simplified=True)
    for node, (x, y) in {101: (0, 0), 102: (1, 0), 103: (1, 1), 104: (2, 1)}.items():
        graph.add_node(node, x=-74 + x / 1000, y=40.7 + y / 1000, street_count=3)
    graph.nodes[102]["highway"] = "traffic_signals"
    graph.add_edge(101, 102, osmid=[1, 2], length=84.25, lanes=["2", "3"], travel_time=30.0)
    graph.add_edge(101, 102, osmid=3, length=120.5, oneway=True, travel_time=9.5)
    graph.add_edge(102, 103, osmid=4, length=111.125, geometry=object(), travel_time=10.0)
    graph.add_edge(103, 102, osmid=4, length=111.125, name=None, travel_time=10.0)
    graph.add_edge(103, 104, "ferry", osmid=5, length=80.000001, fare=2.5, travel_time=60)
    return graph
