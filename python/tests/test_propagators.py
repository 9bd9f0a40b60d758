"""Propagators written in Python, and exceptions in users' code."""

import random
from collections.abc import Generator, Iterator
from typing import Any

import networkx as nx
import pytest

import unprune
from unprune import Delta, Domains, Fact, Presence, Status, Store, custom


def two_nodes(domains: Domains) -> Generator[Fact, None, Status]:
    if len(domains.forced_nodes) > 2:
        raise unprune.Conflict
    if len(domains.forced_nodes) < 2:
        return Status.SLEEP
    for node in domains.open_nodes:
        yield Fact.node_out(node)
        assert domains.node(node) is Presence.OUT
    return Status.ENTAILED


class OneWay(unprune.Propagator):
    """G uses no street in both directions."""

    priority = "cheap"

    def subscribe(self, to: unprune.Subscriptions) -> None:
        to.edges("in").deltas()

    def propagate(self, domains: Domains) -> Iterator[Fact]:
        for edge in domains.forced_edges:
            yield from self.check(domains, edge)

    def update(self, domains: Domains, delta: Delta) -> Iterator[Fact]:
        if delta.edge is not None:
            yield from self.check(domains, delta.edge)

    def check(self, domains: Domains, edge: unprune.Edge) -> Iterator[Fact]:
        for back in domains.graph.edges_between(edge[1], edge[0]):
            for used, barred in ((edge, back), (back, edge)):
                if used in domains.forced_edges:
                    yield Fact.edge_out(barred).because(Fact.edge_in(used))


class FormulatedOneWay(OneWay):
    def formulate(self, formulation: unprune.Formulation) -> None:
        for tail, head in formulation.graph.edges:
            formulation.clause([Fact.edge_out(tail, head), Fact.edge_out(head, tail)])
        formulation.linear([(1, "edges"), (-1, Fact.node_in(0))], high=3).complete()


def triangle() -> Any:
    return nx.complete_graph(3, nx.DiGraph)


def test_a_function_prunes_is_retracted_and_is_searched() -> None:
    store = Store(nx.path_graph(4))
    rule = store.post(custom(two_nodes))
    assert store.count().count == 1 + 4 + 6 + 3
    wish = store.post(unprune.require_edge(0, 1))
    assert (store.excluded_nodes, store.state(rule)) == ({2, 3}, "entailed")
    assert repr(store.why_node(3).constraints[0]) == "<Handle custom(two_nodes)>"
    store.retract(wish)
    assert not store.excluded_nodes
    store.post(unprune.reach(0, 3))
    assert not store.is_consistent


@pytest.mark.parametrize("seed", range(4))
def test_an_incremental_propagator_is_history_free(seed: int) -> None:
    rng, store = random.Random(seed), Store(triangle())
    store.post(custom(OneWay()))
    wishes: dict[Any, unprune.Handle] = {}
    for _ in range(60):
        edge = rng.choice(store.graph.edges if store.is_consistent else list(wishes))
        if edge in wishes:
            store.retract(wishes.pop(edge))
        else:
            wishes[edge] = store.post(unprune.require_edge(edge))
        barred = {(head, tail) for tail, head in wishes}
        assert store.is_consistent == barred.isdisjoint(wishes)
        assert not store.is_consistent or store.excluded_edges == barred


@pytest.mark.parametrize("propagator", [OneWay(), FormulatedOneWay()], ids=repr)
def test_search_obeys_a_propagator(propagator: OneWay) -> None:
    store = Store(triangle())
    store.post(custom(propagator))
    store.post(unprune.require_all())
    assert store.count().count == 3**3
    assert store.best(assuming=[unprune.reach(0, 1), unprune.reach(1, 0)]).cost == 3


def test_a_plain_function_can_check_without_pruning() -> None:
    def not_both(domains: Domains) -> None:
        if domains.forced_nodes == {1, 2}:
            raise unprune.Conflict

    assert Store([(1, 2)]).count(assuming=custom(not_both)).count == 3


def test_every_kind_of_news() -> None:
    store = Store([(1, 2)])
    x, s = store.int_var(0, 9), store.set_var(nodes=[1, 2])
    heard: list[Delta] = []

    class Listener(unprune.Propagator):
        def subscribe(self, to: unprune.Subscriptions) -> None:
            to.node(1, "in").int(x).set(s, "out").weights().attributes().deltas()

        def propagate(self, domains: Domains) -> None:
            pass

        def update(self, domains: Domains, delta: Delta) -> None:
            heard.append(delta)

    store.post(custom(Listener()))
    store.retract(store.post(unprune.require_node(1)))
    store.post(unprune.require_node(2))
    store.post(unprune.one_of(x, set(range(10)) - {4}))
    store.post(unprune.lacks(s, 2))
    store.set_weight((1, 2), 3)
    store.set_node_value("risk", 2, 1)
    assert heard == [
        Delta("told", Fact.node_in(1), node=1),
        Delta("withdrawn", Fact.node_in(1), node=1),
        Delta("told", Fact.excludes(x, 4, 4)),
        Delta("told", Fact.lacks(s, 2)),
        Delta("reweighted", None, edge=(1, 2)),
        Delta("revalued", None, node=2),
    ]


def test_every_kind_of_fact() -> None:
    store = Store()
    x, b, s = store.int_var(0, 9), store.bool_var(), store.set_var(range(3))
    facts = [Fact.at_least(x, 2), Fact.at_most(x, 8), Fact.differs(x, 3), Fact.excludes(x, 5, 6)]
    facts += [Fact.at_least(x, -(2**63)), Fact.is_(b, True), Fact.contains(s, 0), Fact.lacks(s, 1)]
    store.post(custom(lambda _: facts))
    assert (list(store.domain(x)), store.domain(b).value) == ([2, 4, 7, 8], 1)
    assert store.domain(s) == unprune.Bounds(frozenset([0]), frozenset([0, 2]))
    assert all(map(store.holds, facts)) and store.contradicts(Fact.is_(b, False))


def test_private_state_follows_undo() -> None:
    seen: list[int] = []

    class Counter(unprune.Propagator):
        def __init__(self, runs: int = 0) -> None:
            self.runs = runs

        def __copy__(self) -> "Counter":
            return Counter(self.runs)

        def propagate(self, domains: Domains) -> None:
            self.runs += 1
            seen.append(self.runs)

    store = Store([(1, 2)])
    store.post(custom(Counter()))
    store.post(unprune.require_node(1))
    store.undo()
    store.post(unprune.require_node(2))
    assert seen == [1, 2, 2]


class Mine(BaseException):
    pass


def test_an_exception_in_a_propagator_comes_out_as_itself(
    capfd: pytest.CaptureFixture[str],
) -> None:
    error = Mine()

    def fragile(domains: Domains) -> Iterator[Fact]:
        yield Fact.node_in(0)
        if 3 in domains.forced_nodes:
            raise error

    store = Store(nx.path_graph(4))
    handle, wish = store.post(custom(fragile)), unprune.require_node(3)

    def in_a_batch() -> None:
        with store.batch():
            store.post(wish)

    calls: list[Any] = [lambda: store.post(wish), lambda: store.try_post(wish), in_a_batch]
    calls += [store.count, lambda: store.count(parallel=True), lambda: store.best(assuming=wish)]
    for call in [*calls, lambda: list(store.solutions())]:
        with pytest.raises(Mine) as caught:
            call()
        assert caught.value is error
        assert (store.constraints, store.forced_nodes) == ([handle], {0})
    assert store.best().nodes == [0]
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("hook", ["on_solution", "on_progress", "branching", "bound"])
def test_an_exception_in_a_hook_comes_out_as_itself(hook: str) -> None:
    def fail(_: object) -> None:
        raise Mine

    store = Store(nx.grid_2d_graph(3, 3))
    store.post(unprune.cycle())
    options: Any = {hook: fail, "solvers": False}
    with pytest.raises(Mine):
        store.best(**options)
    assert store.best().cost == 4


@pytest.mark.parametrize(
    ("propagator", "error"),
    [
        (lambda _: False, unprune.WrongTypeError),
        (lambda _: next(iter(())), StopIteration),
        (lambda _: [1], unprune.WrongTypeError),
        (lambda _: [Fact.node_in("nowhere")], unprune.UnknownNodeError),
        (lambda _: [Fact.is_(Store().bool_var(), True)], unprune.UnknownVariableError),
    ],
)
def test_a_faulty_propagator_is_not_posted(propagator: Any, error: type[Exception]) -> None:
    store = Store([(1, 2)])
    with pytest.raises(error):
        store.post(custom(propagator))
    assert not store.constraints


def test_a_propagator_cannot_use_its_own_store() -> None:
    store = Store([(1, 2)])
    with pytest.raises(unprune.StateError, match="reads the domains"):
        store.post(custom(lambda _: [Fact.node_in(it) for it in store.open_nodes]))
    assert store.open_nodes == {1, 2}
