"""Limits, hooks, outcomes and trips."""

import networkx as nx
import pytest
from graphs import streets

import unprune
from unprune import Fact, Store, Verdict


@pytest.fixture
def ring() -> Store:
    store = Store(nx.grid_2d_graph(4, 4))
    store.post(unprune.cycle())
    return store


def test_limits_give_what_there_is(ring: Store) -> None:
    assert (ring.count(5).count, ring.count(5).complete) == (5, False)
    assert not ring.count(node_limit=3).complete
    assert ring.count(time_limit=float("inf")).complete
    token = unprune.Cancellation()
    token.cancel()
    for outcome in (ring.best(time_limit=0), ring.first(cancellation=token)):
        assert (outcome.verdict, outcome.solution, bool(outcome)) == (Verdict.UNKNOWN, None, False)
        with pytest.raises(unprune.NoSolutionError, match="limit"):
            _ = outcome.cost


def test_the_best_few_and_random_ones(ring: Store) -> None:
    top = ring.top(10, minimize="edges")
    assert ([it.cost for it in top], top[-1].cost, top.complete) == ([4] * 9 + [6], 6, True)
    assert ring.sample(1).edges == ring.sample(1).edges
    assert len({frozenset(ring.sample(seed).edges) for seed in range(5)}) > 1
    corner = ring.always(assuming=unprune.require_node((0, 0)))
    assert (len(corner.forced_edges), corner.excluded_edges, corner.complete) == (2, set(), True)


def test_a_callback_can_cancel(ring: Store) -> None:
    token = unprune.Cancellation()
    assert not ring.count(cancellation=token, on_solution=lambda _: token.cancel()).complete


def test_hooks_are_in_the_users_units() -> None:
    store = Store(streets(), weight="length")
    store.post(unprune.path(101, 104))
    found: list[unprune.Solution] = []
    reports: list[unprune.Progress] = []
    best = store.maximize("travel_time", on_solution=found.append, on_progress=reports.append)
    assert (best.value, best.bound, found[-1].edges) == (100, 100, best.edges)
    assert reports and all(report.bound >= 100 for report in reports)


def test_solutions_are_lazy(ring: Store) -> None:
    solutions = ring.solutions()
    assert nx.cycle_basis(next(solutions).to_networkx())
    ring.post(unprune.budget(0))
    assert not solutions.complete
    assert (len(list(solutions)), solutions.complete) == (212, True)


def test_a_branching_rule_and_a_bound() -> None:
    store = Store()
    x = store.int_var(0, 3)

    def greatest_first(domains: unprune.Domains) -> Fact | None:
        domain = domains.domain(x)
        return Fact.at_least(x, domain.max) if domain.size > 1 else None

    assert [it[x] for it in store.solutions(branching=greatest_first)] == [3, 2, 1, 0]
    # A bound is trusted, so a false one shows that it is used, and in which units.
    assert store.minimize(x, branching=greatest_first, bound=lambda _: 2).value == 2


def test_other_ways_to_search_agree(ring: Store) -> None:
    assert ring.count(parallel=True).count == 213
    assert ring.best(solvers=False).cost == 4


def test_the_planner_is_kept() -> None:
    store = Store(nx.grid_2d_graph(6, 6))
    trip = store.trip([(0, 0), (5, 5)])
    again = store.trip([trip.nodes[1], (5, 5)])
    assert (trip.search_nodes > 0, again.search_nodes, again.nodes) == (True, 0, trip.nodes[1:])


def test_why_there_is_no_trip() -> None:
    store = Store(streets(), weight="length")
    outcome = store.trip([101, 104, 101])
    assert outcome.verdict == "infeasible"
    with pytest.raises(unprune.NoSolutionError, match="104 cannot be left"):
        _ = outcome.nodes

    limit = store.post(unprune.budget(100))
    assert str(store.trip([101, 103]).obstacle).endswith("every trip takes at least 195.375")
    assert list(store.trip_conflict([101, 103])) == [limit]

    store.replace(limit, unprune.require_edge(103, 104))
    obstacle = store.trip([101, 102]).obstacle
    assert obstacle is not None
    assert (obstacle.kind, obstacle.edge) == ("no_way_out", (103, 104, "ferry"))
    assert obstacle.reason.startswith("edge (103, 104, 'ferry') cannot be left")

    with pytest.raises(unprune.ArgumentError, match=r"total\('fare', '>', 1.5\)"):
        store.trip([101, 104], assuming=unprune.total("fare", ">", 1.5))


def test_why_there_is_no_path() -> None:
    store = Store(nx.star_graph(3))
    obstacle = store.obstacle(assuming=[unprune.path(1, 2), unprune.require_node(3)])
    assert obstacle is not None
    assert (obstacle.kind, obstacle.node, obstacle.allows_trip) == ("dead_end", 3, True)
    assert store.obstacle(assuming=unprune.path(1, 2)) is None
