"""Posts, retractions, edits, batches, assumptions, history and copies."""

import copy
import gc
import pickle
import weakref
from typing import Any

import networkx as nx
import pytest

import unprune
from unprune import Presence, Store, forbid_node, reach


@pytest.fixture
def store() -> Store:
    """A diamond, in which a has to reach d."""
    diamond = Store([("a", "b", 1), ("b", "d", 1), ("a", "c", 2), ("c", "d", 2)])
    diamond.post(reach("a", "d"), label="errand")
    return diamond


def posted(store: Store) -> list[unprune.Constraint]:
    return [handle.constraint for handle in store.constraints]


def test_retract_undo_and_redo(store: Store) -> None:
    flood = store.post(forbid_node("b"))
    earlier = store.forced_nodes
    assert store.changes().forced_nodes == {"c"}
    store.retract(flood)
    assert store.changes().reopened_nodes == {"b", "c"}
    assert (store.node("c"), "c" in earlier) == (Presence.OPEN, True)
    store.undo()
    assert store.edge("a", "c") is Presence.IN
    assert store.constraints == [store.find("errand"), flood]
    store.redo()
    assert store.open_nodes == {"b", "c"}
    store.set_history_limit(0)
    with pytest.raises(unprune.HistoryError):
        store.undo()


def test_replace_keeps_the_label(store: Store) -> None:
    moved = store.replace("errand", reach("c", "d"))
    assert (moved.label, store.find("errand")) == ("errand", moved)
    assert store.forced_nodes == {"c", "d"}
    assert len({moved, store.find("errand")}) == 1


def test_a_conflict_is_a_state_with_an_explanation(store: Store) -> None:
    flood, _, fair = (
        store.post(it) for it in (forbid_node("b"), reach("a", "a"), forbid_node("c"))
    )
    assert store.changes().failed
    with pytest.raises(unprune.InconsistentError):
        store.node("a")
    assert list(store.conflict()) == [store.find("errand"), flood, fair]
    assert store.relax() == unprune.Explanation([fair], minimal=True)
    store.retract(fair)
    assert store.changes().healed
    assert list(store.why_node("c")) == list(store.why_edge("a", "c")) == store.constraints[:2]
    assert not store.conflict()
    with pytest.raises(unprune.InconsistentError, match="forbid_node"):
        store.try_post(forbid_node("c"))
    assert store.is_consistent
    assert store.state(store.try_post(unprune.require_node("c"))) == "entailed"


def test_a_batch_is_one_step(store: Store) -> None:
    with store.batch():
        store.add_node("e")
        store.add_edge("d", "e")
        with store.batch():
            store.replace("errand", reach("a", "e"))
        store.post(forbid_node("b"), label="flood")
        assert store.find("flood").constraint == forbid_node("b")
        with pytest.raises(unprune.StateError, match="batch"):
            store.best()
    assert store.forced_nodes == set("acde")
    store.undo()
    assert (posted(store), "e" in store.graph) == ([reach("a", "d")], False)
    assert store.changes().reopened_nodes == {"b", "c"}


def test_an_exception_drops_the_batch(store: Store) -> None:
    with pytest.raises(unprune.UnknownNodeError), store.batch():
        store.add_node("e")
        store.post(forbid_node("f"))
    outer, inner = store.batch(), store.batch()
    refused = pytest.raises(unprune.StateError, match="within it failed")
    with refused, outer, pytest.raises(ZeroDivisionError), inner:
        store.post(forbid_node("b"))
        raise ZeroDivisionError
    assert (posted(store), "e" in store.graph) == ([reach("a", "d")], False)


def test_assumptions_leave_no_trace(store: Store) -> None:
    store.post(forbid_node("c"))
    store.undo()
    with pytest.raises(ZeroDivisionError), store.assuming(forbid_node("b")):
        with store.assuming(forbid_node("c")):
            assert not store.is_consistent
        assert store.best().cost == 4
        raise ZeroDivisionError
    assert store.best().cost == 2
    store.redo()
    assert posted(store) == [reach("a", "d"), forbid_node("c")]


def test_changes_made_under_an_assumption_stay(store: Store) -> None:
    with store.assuming(forbid_node("b"), unprune.budget(9)) as (_, budget):
        store.retract(budget)
        store.post(forbid_node("c"))
    assert posted(store) == [reach("a", "d"), forbid_node("c")]


@pytest.mark.parametrize("clone", [copy.copy, copy.deepcopy, Store.copy])
def test_copies_grow_apart(store: Store, clone: Any) -> None:
    twin = clone(store)
    for version, nodes in ((store, [1, "1"]), (twin, ["1", (2, 3)])):
        for node in nodes:
            version.add_node(node)
            version.add_edge("d", node, 0.5)
    assert store.graph.nodes[4:] == (1, "1")
    assert twin.graph.edges[4:] == (("d", "1"), ("d", (2, 3)))
    assert 1 not in twin.graph
    earlier = clone(twin)
    twin.post(reach("a", (2, 3)))
    assert twin.changes_since(earlier).forced_nodes == {(2, 3)}
    assert (twin.best().cost, store.best().cost) == (2.5, 2)


def test_a_deep_copy_of_all_that_a_program_holds(store: Store) -> None:
    held = (store, store.post(forbid_node("b")), store.bool_var(), store.best(), store.forced_nodes)
    twin, flood, variable, plan, forced = copy.deepcopy(held)
    twin.retract(flood)
    assert (twin.best().cost, store.best().cost, plan.cost) == (2, 4, 4)
    assert (twin.domain(variable).size, forced) == (2, set("acd"))


def test_constraints_go_to_other_processes() -> None:
    sent = [reach(1, 2), unprune.cycle(), unprune.forbid_edge(1, 2), unprune.total("x", "<", 2)]
    assert pickle.loads(pickle.dumps(sent)) == sent


def test_edits_change_the_answers(store: Store) -> None:
    store.set_weight(("a", "b"), 7.5)
    assert store.best().cost == 4
    store.set_node_value("risk", "c", 3)
    store.post(unprune.total("risk", "<", 3))
    assert store.best().cost == 8.5
    store.set_edge_value("risk", ("a", "c"), -0.5)
    assert store.best().total("risk") == 2.5


def test_islands() -> None:
    store = Store(nx.path_graph(5))
    store.post(unprune.connected())
    store.post(unprune.require_node(0))
    store.post(unprune.forbid_link(2, 1))
    assert store.islands() == [{2, 3, 4}]
    assert (2, 1) in store.excluded_edges


def test_a_constraint_lives_as_long_as_a_version_holds_it(store: Store) -> None:
    def nothing(domains: unprune.Domains) -> None:
        pass

    alive = weakref.ref(nothing)
    store.retract(store.post(unprune.custom(nothing)))
    del nothing
    assert alive() is not None
    store.set_history_limit(0)
    store.post(forbid_node("b"))
    gc.collect()
    assert alive() is None


def test_how_things_print(store: Store) -> None:
    assert repr(store) == "<Store: 4 nodes, 4 edges, 1 constraint; 2 nodes forced, 0 excluded>"
    assert repr(store.constraints) == "[<Handle errand: reach('a', 'd')>]"
    assert repr(store.best()) == "<Outcome: optimal, cost 2>"
    assert repr(store.best().solution) == "<Solution: cost 2, nodes ['a', 'b', 'd']>"
    assert repr(store.changes()) == f"Changes(forced_nodes={store.changes().forced_nodes})"
    assert (str(store.node("a")), repr(store.excluded_nodes)) == ("in", "set()")
    with store.batch():
        assert "middle of a change" in repr(store)


@pytest.mark.parametrize("kind", ["Graph", "DiGraph", "MultiGraph", "MultiDiGraph"])
def test_a_closure_means_the_same_with_a_label_and_without(kind: str) -> None:
    """Only one without takes the native shortcut."""
    graph = getattr(nx, kind)([("a", "b"), ("a", "b"), ("b", 3), (3, 3), (3, "b")])
    nodes = ["a", "b", 3, "nowhere", ["unhashable"]]
    pairs = [(tail, head) for tail in nodes for head in nodes]
    edges = [(*pair, *key) for pair in pairs for key in [(), (0,), (1,), ("x",), (0, 0)]]
    constraints = [
        *(make(node) for make in (unprune.forbid_node, unprune.require_node) for node in nodes),
        *(make(edge) for make in (unprune.forbid_edge, unprune.require_edge) for edge in edges),
        *(unprune.forbid_link(*pair) for pair in pairs),
    ]

    def effect(constraint: unprune.Constraint, label: str | None) -> object:
        store = unprune.Store(graph)
        try:
            assert store.post(constraint, label).constraint is constraint
        except unprune.UnpruneError as error:
            return repr(error)
        sets = store.forced_nodes, store.excluded_nodes, store.forced_edges, store.excluded_edges
        return [set(it) for it in sets]

    effects = [effect(it, None) for it in constraints]
    assert effects == [effect(it, "label") for it in constraints]
    assert {type(it) for it in effects} == {str, list}
