"""Threads and Ctrl-C."""

import signal
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import networkx as nx
import pytest

import unprune
from unprune import Store

ENDLESS: dict[str, Callable[..., object]] = {
    "count": lambda store, **limits: store.count(**limits),
    "parallel": lambda store, **limits: store.count(parallel=True, **limits),
    "solutions": lambda store, **limits: sum(1 for _ in store.solutions(**limits)),
}


@pytest.mark.parametrize("search", ENDLESS)
def test_ctrl_c_stops_a_search_that_has_released_the_gil(search: str) -> None:
    store = Store(nx.grid_2d_graph(20, 20))
    store.post(unprune.connected())
    # The watchdog ends a search that did not see the signal, and the test then fails.
    token = unprune.Cancellation()
    watchdog = threading.Timer(30, token.cancel)
    watchdog.start()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
        ENDLESS[search](store, cancellation=token)
    watchdog.cancel()
    assert not token.is_cancelled
    store.post(unprune.path((0, 0), (0, 5)))
    assert store.best().cost == 5


def test_ctrl_c_in_a_step_leaves_the_store_as_it_was() -> None:
    store = Store([(1, 2)])

    def interrupted(domains: unprune.Domains) -> None:
        signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        store.post(unprune.custom(interrupted))
    assert not store.constraints


def test_threads_share_a_store() -> None:
    store = Store(nx.grid_2d_graph(8, 8))

    def yielding(domains: unprune.Domains) -> None:
        threading.Event().wait(1e-5)  # Other threads run while this one is in a step.

    store.post(unprune.custom(yielding))
    store.post(unprune.reach((0, 0), (7, 7)))
    before = store.constraints

    def work(row: int) -> Any:
        for _ in range(10):
            with store.batch():
                handles = [store.post(unprune.forbid_node((row, it))) for it in (2, 3)]
            with store.assuming(unprune.forbid_node((row, 4))):
                assert {(row, 2), (row, 3), (row, 4)} <= store.excluded_nodes
            for handle in handles:
                store.retract(handle)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(1, 5)))
    assert (store.constraints, store.excluded_nodes) == (before, set())


def test_threads_search_one_store() -> None:
    store = Store(nx.grid_2d_graph(8, 8))
    with ThreadPoolExecutor(4) as pool:
        costs = pool.map(lambda goal: store.trip([(0, 0), goal]).cost, store.graph.nodes)
        assert list(costs) == [x + y for x, y in store.graph.nodes]
