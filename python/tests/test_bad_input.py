"""Each mistake raises an error that names what is wrong, and changes nothing."""

import math
import pickle
import re
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
import pytest
from graphs import streets

import unprune as up

BAD_WEIGHTS = [
    (-1, "negative"),
    (-0.25, "negative"),
    (-1e-9, "negative"),
    (math.nan, "not a number"),
    (np.float32("nan"), "not a number"),
    (math.inf, "infinite"),
    ("12.5", "text"),
    (np.str_("3"), "text"),
    (None, "not a number"),
    ([1, 2], "not a number"),
    (1j, "not a number"),
    (10**14, "too large"),
    (10**400, "too large"),
    (1e300, "too large"),
]


@pytest.mark.parametrize(("weight", "fault"), BAD_WEIGHTS, ids=range(len(BAD_WEIGHTS)))
def test_a_bad_weight(weight: Any, fault: str) -> None:
    roads = streets()
    store = up.Store(roads, weight="length")
    roads.edges[101, 102, 1]["length"] = weight
    calls: list[Callable[[], object]] = [
        lambda: up.Store(roads, weight="length"),
        lambda: up.Store([(101, 102, weight)]),
        lambda: store.set_weight((101, 102, 1), weight),
        lambda: store.add_edge(101, 102, weight),
    ]
    for call in calls:
        with pytest.raises(up.WeightError, match=rf"edge \(101, 102.*{fault}$"):
            call()


def test_a_missing_weight() -> None:
    with pytest.raises(up.WeightError, match=r"edge \(101, 102, 0\) has no 'fare'"):
        up.Store(streets(), weight="fare")
    with pytest.raises(up.WeightError, match=r"edge \(2, 3\) has no 'weight'"):
        up.Store([(1, 2, 5), (2, 3)])


def test_a_stale_handle() -> None:
    store = up.Store(nx.path_graph(3))
    sibling = store.copy()
    retracted = store.post(up.forbid_link(0, 1))
    store.retract(retracted)
    for other in (store, sibling, up.Store(nx.path_graph(3))):
        other.post(up.forbid_node(2))
        with pytest.raises(up.StaleHandleError, match=re.escape("forbid_link(0, 1)")):
            other.retract(retracted)
        with pytest.raises(up.StaleHandleError, match=re.escape("forbid_link(0, 1)")):
            other.replace(retracted, up.tree())
        assert other.excluded_nodes == {2}


MISTAKES: list[tuple[Callable[[Any], object], type[Exception], str]] = [
    (lambda s: s.post(up.reach(101, (7, 7))), up.UnknownNodeError, "unknown node (7, 7)"),
    (lambda s: s.post(up.forbid_nodes([101, 9])), up.UnknownNodeError, "unknown node 9"),
    (lambda s: s.post(up.forbid_node([101])), up.UnknownNodeError, "[101], which is not hashable"),
    (lambda s: s.trip([101, "102"]), up.UnknownNodeError, "unknown node '102'"),
    (lambda s: s.add_edge(101, 9), up.UnknownNodeError, "unknown node 9"),
    (lambda s: s.why_node(9), KeyError, "unknown node 9"),
    (lambda s: s.edge(104, 103), up.UnknownEdgeError, "unknown edge (104, 103)"),
    (lambda s: s.edge(101, 102, 7), up.UnknownEdgeError, "unknown edge (101, 102, 7)"),
    (lambda s: s.post(up.forbid_edge(101, 102)), up.UnknownEdgeError, "the keys [0, 1]"),
    (lambda s: s.post(up.forbid_edge(101)), up.UnknownEdgeError, "101 is not (tail, head)"),
    (lambda s: s.minimize("lanes"), up.ColumnError, "edge (101, 102, 0) has ['2', '3']"),
    (lambda s: s.minimize(None), up.ColumnError, "unknown column None"),
    (lambda s: s.to_svg([(0, 0)]), up.WrongTypeError, "positions map nodes"),
    (lambda s: s.minimize("highway"), up.ColumnError, "node 102 has 'traffic_signals'"),
    (lambda s: s.set_node_value("lanes", 101, 2), up.ColumnError, "cannot be used"),
    (lambda s: s.post(up.total("time", "<", 1)), up.ColumnError, "'travel_time'"),
    (lambda s: s.post(up.total("fare", "<", math.nan)), up.ArgumentError, "not a number"),
    (lambda s: s.post(up.total("nodes", "<", 1.5)), up.ArgumentError, "not an integer"),
    (lambda s: s.set_node_value("fare", 101, "x"), up.ArgumentError, "fare of node 101"),
    (lambda s: s.set_node_value("nodes", 101, 1), up.ArgumentError, "not an attribute"),
    (lambda s: s.post(up.budget(-1)), ValueError, "negative"),
    (lambda s: s.post(up.disjoint_edges(2, 101, 101)), up.ArgumentError, "disjoint"),
    (lambda s: s.post(up.tree(), label="errand"), up.ArgumentError, "in use"),
    (lambda s: s.post(up.tree(), label=7), up.WrongTypeError, "label"),
    (lambda s: s.post(up.tree), up.WrongTypeError, "expected a constraint"),
    (lambda s: s.retract("flood"), up.StaleHandleError, "flood"),
    (lambda s: s.retract(up.reach(101, 104)), up.WrongTypeError, "the handle"),
    (lambda s: s.add_node(101), up.ArgumentError, "101 exists"),
    (lambda s: s.add_node([]), up.WrongTypeError, "hashable"),
    (lambda s: s.redo(), up.HistoryError, "nothing to redo"),
    (lambda s: s.trip([]), up.ArgumentError, "needs a start"),
    (lambda s: s.trip(101), up.WrongTypeError, "a list of stops"),
    (lambda s: s.best(timeout=1), up.WrongTypeError, "time_limit"),
    (lambda s: s.best(time_limit="1"), up.ArgumentError, "seconds"),
    (lambda s: s.best(on_progress=1), up.WrongTypeError, "on_progress"),
    (lambda s: s.conflict(node_limit=1), up.WrongTypeError, "node_limit"),
    (lambda s: s.count(-1), up.ArgumentError, "-1"),
    (lambda s: s.int_var(3, 1), up.ArgumentError, "from 3 to 1"),
    (lambda s: s.int_var(0, 2**63), up.ArgumentError, str(2**63)),
    (lambda s: s.set_var([-1]), up.ArgumentError, "-1"),
    (lambda s: s.domain(up.Store().bool_var()), up.UnknownVariableError, "variable"),
    (lambda s: s.post(up.equals(up.Store().bool_var(), 1)), up.UnknownVariableError, "variable"),
    (lambda s: s.changes_since(up.Store()), up.ArgumentError, "not a copy"),
    (pickle.dumps, up.WrongTypeError, "cannot be pickled"),
    (lambda _: up.Store("roads.csv"), up.WrongTypeError, "unprune.read"),
    (lambda _: up.Store([(1,)]), up.ArgumentError, "(1,)"),
    (lambda _: up.Store([(1, 2, 0, {}), (1, 2, 0, {})]), up.ArgumentError, "(1, 2, 0)"),
    (lambda _: up.Store([(1, 2)]).add_link(2, 1), up.ArgumentError, "not a multigraph"),
]


@pytest.mark.parametrize(("mistake", "error", "text"), MISTAKES, ids=[it[2] for it in MISTAKES])
def test_a_mistake(mistake: Callable[[Any], object], error: type[Exception], text: str) -> None:
    store = up.Store(streets(), weight="length")
    errand = store.post(up.reach(101, 104), label="errand")
    with pytest.raises(error, match=re.escape(text)) as caught:
        mistake(store)
    assert isinstance(caught.value, up.UnpruneError)
    assert store.constraints == [errand]
    store.undo()
    assert not store.constraints
