"""Seeded comparisons with NetworkX, on each of its four kinds of graph."""

import itertools
import random
from typing import Any

import networkx as nx
import pytest
from graphs import KINDS, edges_of, random_graph

import unprune
from unprune import Store

pytestmark = [pytest.mark.parametrize("seed", range(6)), pytest.mark.parametrize("kind", KINDS)]


def dominators(graph: Any, start: Any, goal: Any) -> set[Any]:
    parents = nx.immediate_dominators(graph.to_directed(), start)
    chain = [goal]
    while chain[-1] != start:
        chain.append(parents[chain[-1]])
    return set(chain)


def without(graph: Any, edges: Any) -> Any:
    rest = graph.copy()
    rest.remove_edges_from(edges)
    return rest


def far_pair(graph: Any) -> tuple[Any, Any]:
    lengths = nx.all_pairs_shortest_path_length(graph)
    pairs = [(start, goal, hops) for start, row in lengths for goal, hops in row.items()]
    start, goal, _ = max(pairs, key=lambda it: it[2])
    return start, goal


def test_what_is_forced_and_the_trip_follow_closures(kind: Any, seed: int) -> None:
    graph, rng = random_graph(kind, seed), random.Random(seed)
    start, goal = far_pair(graph)
    store = Store(graph, weight="length")
    store.post(unprune.reach(start, goal))
    closed: dict[Any, unprune.Handle] = {}
    for _ in range(40):
        edge = rng.choice(edges_of(graph) if store.is_consistent else list(closed))
        if edge in closed:
            store.retract(closed.pop(edge))
        else:
            closed[edge] = store.post(unprune.forbid_edge(edge))
        rest = without(graph, closed)
        trip = store.trip([start, goal])
        assert store.is_consistent == bool(trip) == nx.has_path(rest, start, goal)
        if trip:
            assert store.forced_nodes == dominators(rest, start, goal)
            assert store.excluded_edges == set(closed)
            distance = nx.shortest_path_length(rest, start, goal, "length")
            assert trip.cost == store.best().cost == pytest.approx(distance, abs=1e-9)
            assert [edge[:2] for edge in trip.edges] == list(itertools.pairwise(trip.nodes))
            assert sum(rest.edges[it]["length"] for it in trip.edges) == pytest.approx(trip.cost)


def test_forced_edges_are_those_that_cut(kind: Any, seed: int) -> None:
    graph = random_graph(kind, seed, edges=16)
    start, goal = far_pair(graph)
    store = Store(graph)
    store.post(unprune.reach(start, goal))
    cuts = {it for it in edges_of(graph) if not nx.has_path(without(graph, [it]), start, goal)}
    assert store.forced_edges == store.bridges(start, goal).must == cuts
    assert store.cut_nodes(start, goal).must == dominators(graph, start, goal)
    assert store.reached(start).may == nx.descendants(graph, start) | {start}


def test_paths_are_counted_listed_and_optimised(kind: Any, seed: int) -> None:
    graph = random_graph(kind, seed, nodes=8, edges=18)
    start, goal = far_pair(graph)
    paths = list(nx.all_simple_edge_paths(graph, start, goal))
    store = Store(graph, weight="length")
    store.post(unprune.path(start, goal))

    def total(path: Any, column: str) -> float:
        return float(round(sum(graph.edges[edge][column] for edge in path), 6))

    assert store.count().count == len(paths)
    assert {tuple(it.edges) for it in store.solutions()} == set(map(tuple, paths))
    assert store.maximize("length").value == max(total(it, "length") for it in paths)
    lengths = sorted(total(it, "length") for it in paths)
    assert [it.cost for it in store.top(3)] == lengths[:3]
    assert [it.cost for it in store.top(2, maximize="length")] == lengths[::-1][:2]
    assert store.sample(seed).edges in paths
    visits = [{start, *(edge[1] for edge in it)} for it in paths]
    always = store.always()
    assert always.forced_nodes == set.intersection(*visits)
    assert always.excluded_nodes == set(graph).difference(*visits)
    tolls = sorted(total(it, "toll") for it in paths)
    assert store.minimize("toll").value == tolls[0]
    limit = tolls[len(tolls) // 3]
    within = [total(it, "length") for it in paths if total(it, "toll") <= limit]
    assert store.best(assuming=unprune.total("toll", "<=", limit)).cost == min(within)


def test_a_spanning_tree(kind: Any, seed: int) -> None:
    graph = random_graph(kind, seed, nodes=7, edges=14)
    lines: Any = nx.MultiGraph(list(graph.edges(data=True)))
    lines.add_nodes_from(graph)
    outcome = Store(graph, weight="length").best(assuming=[unprune.tree(), unprune.require_all()])
    assert bool(outcome) == nx.is_connected(lines)
    if outcome:
        lightest = nx.minimum_spanning_tree(lines, "length").size("length")
        assert outcome.cost == pytest.approx(lightest)
        assert nx.is_tree(outcome.to_networkx())
