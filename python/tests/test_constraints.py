"""Each constraint's solutions are those that its definition gives."""

import itertools
from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx
import pytest

import unprune as up

EDGES = [("a", "b", 1), ("b", "c", 2), ("a", "c", 4), ("c", "a", 1.5), ("c", "d", 1)]


def subsets(items: Iterable[Any]) -> list[frozenset[Any]]:
    pool = list(items)
    sizes = range(len(pool) + 1)
    return [frozenset(it) for size in sizes for it in itertools.combinations(pool, size)]


def subgraphs() -> Iterable[Any]:
    for nodes in subsets("abcd"):
        for edges in subsets(edge for edge in EDGES if nodes >= set(edge[:2])):
            graph: Any = nx.DiGraph()
            graph.add_nodes_from(nodes)
            graph.add_weighted_edges_from(edges)
            yield graph


def reaches(graph: Any, start: str, goal: str) -> bool:
    return start in graph and goal in graph and nx.has_path(graph, start, goal)


def is_cycle(graph: Any) -> bool:
    return any(len(it) == len(graph) == graph.size() for it in nx.simple_cycles(graph))


ON_THE_GRAPH: list[tuple[up.Constraint, Callable[[Any], bool]]] = [
    (up.require_node("a"), lambda g: "a" in g),
    (up.require_nodes(["a", "d"]), lambda g: "a" in g and "d" in g),
    (up.require_all(), lambda g: len(g) == 4),
    (up.require_edge("a", "c"), lambda g: g.has_edge("a", "c")),
    (up.forbid_node("a"), lambda g: "a" not in g),
    (up.forbid_nodes(iter("ad")), lambda g: "a" not in g and "d" not in g),
    (up.forbid_edge(("a", "c")), lambda g: not g.has_edge("a", "c")),
    (up.forbid_edges_between("c", "a"), lambda g: not g.has_edge("c", "a")),
    (up.forbid_link("a", "c"), lambda g: not g.has_edge("a", "c") and not g.has_edge("c", "a")),
    (up.source("b"), lambda g: "b" in g),
    (up.reach("b", "a"), lambda g: reaches(g, "b", "a")),
    (up.unreach("b", "a"), lambda g: not reaches(g, "b", "a")),
    (up.via("a", "b", "d"), lambda g: reaches(g, "a", "d") and not g.has_edge("a", "c")),
    (up.before("a", "c"), lambda g: reaches(g, "a", "c") and not reaches(g, "c", "a")),
    (up.path("b", "a"), lambda g: set(g.edges) == {("b", "c"), ("c", "a")} and len(g) == 3),
    (up.cycle("b"), lambda g: "b" in g and is_cycle(g)),
    (up.any_cycle(), is_cycle),
    (up.connected(), lambda g: not g or nx.is_weakly_connected(g)),
    (up.tree(), lambda g: not g or nx.is_tree(g)),
    (up.acyclic(), nx.is_directed_acyclic_graph),
    (up.disjoint_edges(2, "a", "c"), lambda g: set(g.edges) >= {it[:2] for it in EDGES[:3]}),
    (up.disjoint_nodes(2, "a", "c"), lambda g: set(g.edges) >= {it[:2] for it in EDGES[:3]}),
    (up.budget(2.5), lambda g: g.size("weight") <= 2.5),
    (up.total("weight", "==", 2.5), lambda g: g.size("weight") == 2.5),
    (up.total("nodes", "!=", 3), lambda g: len(g) != 3),
    (up.total("nodes", "<", 3), lambda g: len(g) < 3),
    (up.total("edges", ">", 3), lambda g: g.size() > 3),
    (up.total("edges", ">=", 3), lambda g: g.size() >= 3),
]


@pytest.mark.parametrize(
    ("constraint", "holds"), ON_THE_GRAPH, ids=[it[0].name for it in ON_THE_GRAPH]
)
def test_on_the_graph(constraint: up.Constraint, holds: Callable[[Any], bool]) -> None:
    store = up.Store(EDGES)
    store.post(constraint)
    found = {(frozenset(it.nodes), frozenset(it.edges)) for it in store.solutions()}
    assert found == {(frozenset(g), frozenset(g.edges)) for g in subgraphs() if holds(g)}


#: The variables (i for integer, b for Boolean, s for set), the constraint and its definition.
ON_VARIABLES: list[tuple[str, Callable[..., up.Constraint], Callable[..., bool]]] = [
    ("i", lambda x: up.equals(x, 1), lambda x: x == 1),
    ("i", lambda x: up.within(x, 1, 5), lambda x: x >= 1),
    ("i", lambda x: up.one_of(x, {0, 2}), lambda x: x != 1),
    ("ii", up.same, lambda x, y: x == y),
    ("ii", lambda x, y: up.linear([(2, x), (-1, y)], "<", 1), lambda x, y: 2 * x - y < 1),
    ("bi", lambda b, x: up.linear_iff(b, [(1, x)], ">=", 2), lambda b, x: b == (x >= 2)),
    ("iii", lambda *xs: up.all_different(xs), lambda *xs: len(set(xs)) == 3),
    ("ii", lambda *xs: up.table(xs, [(0, 1), (2, 0)]), lambda *xs: xs in [(0, 1), (2, 0)]),
    ("bb", lambda p, q: up.clause([(p, True), (q, False)]), lambda p, q: p or not q),
    ("bb", up.implies, lambda p, q: q or not p),
    ("s", lambda s: up.contains(s, 1), lambda s: 1 in s),
    ("s", lambda s: up.lacks(s, 1), lambda s: 1 not in s),
    ("bs", lambda b, s: up.contains_iff(b, s, 1), lambda b, s: b == (1 in s)),
    ("is", up.member, lambda x, s: x in s),
    ("bis", up.member_iff, lambda b, x, s: b == (x in s)),
    ("ss", up.subset, lambda s, t: s <= t),
    ("bss", up.subset_iff, lambda b, s, t: b == (s <= t)),
    ("ss", up.same_set, lambda s, t: s == t),
    ("sss", up.union, lambda s, t, u: s | t == u),
    ("sss", up.intersection, lambda s, t, u: s & t == u),
    ("ss", up.disjoint, lambda s, t: not s & t),
    ("s", lambda s: up.cardinality(s, 1, 5), lambda s: len(s) >= 1),
    ("bsss", up.select, lambda b, s, t, u: u == (s if b else t)),
]


@pytest.mark.parametrize(("kinds", "make", "holds"), ON_VARIABLES)
def test_on_variables(kinds: str, make: Any, holds: Any) -> None:
    store = up.Store()
    declare: dict[str, Any] = {
        "i": lambda: store.int_var(0, 2),
        "b": store.bool_var,
        "s": lambda: store.set_var([0, 1]),
    }
    values: dict[str, Any] = {"i": range(3), "b": [False, True], "s": subsets([0, 1])}
    with store.batch():
        variables = [declare[kind]() for kind in kinds]
        store.post(make(*variables))
    found = {tuple(solution[it] for it in variables) for solution in store.solutions()}
    assert found == {it for it in itertools.product(*map(values.__getitem__, kinds)) if holds(*it)}


def test_variables_that_follow_from_the_graph() -> None:
    store = up.Store(EDGES)
    expected: dict[Any, Any] = {
        store.node_var("d"): False,
        store.edge_var("a", "b"): True,
        store.node_set_var(): set("abc"),
        store.edge_set_var(): {("a", "b"), ("b", "c")},
        store.successors_var("b"): {"c"},
        store.predecessors_var("b"): {"a"},
        store.out_degree_var("a"): 1,
        store.in_degree_var("a"): 0,
        store.total_weight_var(): 3,
        store.reached_var("b"): {"b", "c"},
        store.cut_nodes_var("b", "c"): {"b", "c"},
        store.bridges_var("b", "c"): {("b", "c")},
        store.size_var(store.node_set_var()): 3,
    }
    store.post(up.path("a", "c"))
    best = store.best()
    assert {variable: best[variable] for variable in expected} == expected
    assert store.node_var("d") in expected
    store.undo()  # Asking again was not a step.
    assert not store.constraints


def test_the_total_weight_is_in_the_users_units() -> None:
    store = up.Store(EDGES)
    weight, hours = store.total_weight_var(), store.int_var(0, 9, "hours")
    assert (store.domain(weight).max, 2.5 in store.domain(weight)) == (9.5, True)
    store.post(up.path("c", "b"))
    store.post(up.linear([(1, weight), (-1, hours)], "<=", 0.25))
    assert (store.minimize(weight).value, store.minimize(hours).value) == (2.5, 3)
    assert list(store.domain(hours)) == [3, 4, 5, 6, 7, 8, 9]
    with pytest.raises(up.ArgumentError, match="is a weight"):
        up.same(weight, hours)


def test_sets_and_indices_of_nodes_and_edges() -> None:
    store = up.Store(nx.grid_2d_graph(1, 4))
    land = store.set_var(nodes=store.graph.nodes)
    for constraint in (up.region(land), up.contains(land, (0, 0)), up.contains(land, (0, 2))):
        store.post(constraint)
    assert store.domain(land).must == {(0, 0), (0, 1), (0, 2)}

    edge, tail, head = (store.int_var(0, 9) for _ in range(3))
    store.post(up.edge_ends(edge, tail, head))
    store.post(up.equals(tail, store.graph.node_index((0, 3))))
    assert store.graph.edges[store.domain(edge).value] == ((0, 2), (0, 3))
