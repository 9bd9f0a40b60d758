"""Time the package against the Rust library, NetworkX and rustworkx, and print a Markdown table.

    pip install . networkx rustworkx
    python python/benches/speed.py LARGE.gr.gz CITY.graphml

The first file is any large graph that `unprune.read` takes, and the second is from OSMnx. Each row
has both its sides from one run, and checks that they give the same answers. It needs Linux.
"""

import argparse
import itertools
import math
import os
import random
import signal
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import mean, median
from typing import Any, TypeVar

import networkx as nx
import rustworkx as rx

import unprune

T = TypeVar("T")
MANIFEST = Path(__file__).parents[1] / "Cargo.toml"
ROUNDS = 41


def timed(call: Callable[..., T], *arguments: Any) -> tuple[float, T]:
    began = time.perf_counter()
    result = call(*arguments)
    return time.perf_counter() - began, result


def shown(seconds: float) -> str:
    return f"{seconds * 1e6:,.1f} µs" if abs(seconds) < 1e-2 else f"{seconds * 1e3:,.0f} ms"


def row(task: str, ours: float, peer: str, theirs: float) -> None:
    print(
        f"| {task} | {shown(ours)} | {peer} | {shown(theirs)} | {theirs / ours:,.2f} |", flush=True
    )


def steps(path: Path, rust: Sequence[str], rng: random.Random) -> None:
    """Close and reopen the same edges from both languages, in alternate rounds."""
    graph = unprune.read(path, two_way=False).graph
    process = subprocess.Popen(
        [*rust, str(path)], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    )
    assert process.stdin and process.stdout
    cores = os.sched_getaffinity(0)
    # The cores of a virtual machine differ in speed from time to time.
    for pid in (0, process.pid):
        os.sched_setaffinity(pid, [min(cores)])
    ours, theirs = [], []
    for _ in range(ROUNDS):
        ends = rng.sample(range(len(graph)), 2)
        indices = rng.choices(range(len(graph.edges)), k=4_000)
        print(*ends, *indices, file=process.stdin, flush=True)
        theirs.append([float(it) for it in process.stdout.readline().split()])
        store = unprune.Store(graph)
        store.post(unprune.reach(*(graph.nodes[end] for end in ends)))
        making = posting = retracting = 0.0
        for edge in [graph.edges[index] for index in indices]:
            began = time.perf_counter()
            constraint = unprune.forbid_edge(edge)
            made = time.perf_counter()
            closure = store.post(constraint)
            posted = time.perf_counter()
            store.retract(closure)
            retracting += time.perf_counter() - posted
            posting += posted - made
            making += made - began
        ours.append([it / len(indices) for it in (making, posting, retracting)])
    process.communicate()
    os.sched_setaffinity(0, cores)
    for place, step in enumerate(["make a closure", "post it", "retract it"]):
        pairs = [(one[place], other[place]) for one, other in zip(ours, theirs, strict=True)]
        python, native = sorted(pairs, key=lambda pair: pair[0] - pair[1])[ROUNDS // 2]
        row(f"{path.name}: {step}, {shown(python - native)} more", python, "Rust", native)


def building(path: Path) -> None:
    edges = unprune.read(path, two_way=False, node_type=int).graph
    graph: Any = nx.DiGraph()
    graph.add_weighted_edges_from((*it[:2], float(edges.weight(it))) for it in edges.edges)
    times = [(timed(unprune.Store, graph)[0], timed(graph.copy)[0]) for _ in range(3)]
    ours, theirs = map(median, zip(*times, strict=True))
    row(f"{path.name}: build a store from a `DiGraph`", ours, "`graph.copy()`", theirs)


def read_city(path: Path) -> Any:
    """Read the strongly connected part of a city, with numbers as OSMnx has them."""
    city: Any = nx.read_graphml(path, node_type=int, force_multigraph=True)
    for _, _, data in city.edges(data=True):
        data["length"] = float(data["length"])
    return city.subgraph(max(nx.strongly_connected_components(city), key=len)).copy()


def close(graph: Any, tail: int, head: int) -> list[Any]:
    """Take a street out, both ways, and give its edges."""
    ways = [(tail, head), (head, tail)]
    edges = [(*way, *it) for way in ways for it in graph.get_edge_data(*way, default={}).items()]
    graph.remove_edges_from(edges)
    return edges


def forced(city: Any, on_route: bool, rng: random.Random) -> None:
    """Close ten streets one after another, for each of thirty errands."""

    def repaired(store: unprune.Store, street: tuple[int, int]) -> set[int] | None:
        store.post(unprune.forbid_link(*street))
        return set(store.forced_nodes) if store.is_consistent else None

    def recomputed(graph: Any, street: tuple[int, int], start: int, goal: int) -> set[int] | None:
        close(graph, *street)
        parents, chain = nx.immediate_dominators(graph, start), [goal]
        while chain[-1] != start and chain[-1] in parents:
            chain.append(parents[chain[-1]])
        return set(chain) if chain[-1] == start else None

    ours, theirs = [], []
    for _ in range(30):
        start, goal = rng.sample(list(city), 2)
        graph, store = city.copy(), unprune.Store(city, weight="length")
        store.post(unprune.reach(start, goal))
        streets: list[Any] = []
        answers: list[set[int] | None] = []
        while len(streets) < 10 and None not in answers:
            route = nx.shortest_path(graph, start, goal, "length")
            streets.append(
                rng.choice(list(itertools.pairwise(route) if on_route else graph.edges()))
            )
            seconds, answer = timed(recomputed, graph, streets[-1], start, goal)
            theirs.append(seconds)
            answers.append(answer)
        for street, answer in zip(streets, answers, strict=True):
            seconds, found = timed(repaired, store, street)
            ours.append(seconds)
            assert found == answer
    task = f"close a street {'on the route' if on_route else 'anywhere'}, list the forced nodes"
    for average in (mean, median):
        row(f"{task}: {average.__name__}", average(ours), "NetworkX", average(theirs))


def replanning(city: Any, rng: random.Random) -> None:
    """Close a street of the route, and plan again; ten times for each of thirty errands."""

    def replanned(store: unprune.Store, street: tuple[int, int], ends: list[int]) -> float:
        store.post(unprune.forbid_link(*street))
        trip = store.trip(ends)
        return trip.cost if trip and trip.nodes else math.inf

    def by_networkx(graph: Any, ends: list[int]) -> tuple[float, list[int]]:
        try:
            cost, route = nx.bidirectional_dijkstra(graph, ends[0], ends[1], "length")
        except nx.NetworkXNoPath:
            return math.inf, []
        return cost, route

    first, ours, networkx, rustworkx = [], [], [], []
    index = {node: place for place, node in enumerate(city)}
    for _ in range(30):
        ends = rng.sample(list(city), 2)
        start, goal = index[ends[0]], index[ends[1]]
        graph, store = city.copy(), unprune.Store(city, weight="length")
        flat: Any = rx.PyDiGraph()
        flat.add_nodes_from(list(city))
        flat.add_edges_from([(index[u], index[v], it) for u, v, it in city.edges(data="length")])
        streets: list[Any] = []
        costs, route = [], by_networkx(graph, ends)[1]
        while len(streets) < 10 and route:
            streets.append(rng.choice(list(itertools.pairwise(route))))
            for tail, head, *_ in close(graph, *streets[-1]):
                flat.remove_edge(index[tail], index[head])
            seconds, (cost, route) = timed(by_networkx, graph, ends)
            networkx.append(seconds)
            costs.append(cost)
            seconds, paths = timed(rx.digraph_dijkstra_shortest_paths, flat, start, goal, float)
            rustworkx.append(seconds)
            assert (goal in paths) == bool(route)
        first.append(timed(store.trip, ends)[0])
        for street, cost in zip(streets, costs, strict=True):
            seconds, found = timed(replanned, store, street, ends)
            ours.append(seconds)
            assert math.isclose(found, cost, abs_tol=1e-3)
    for task, times in (("close a street on the route, replan", ours), ("a first plan", first)):
        row(task, mean(times), "NetworkX, from both ends", mean(networkx))
        row(task, mean(times), "rustworkx", mean(rustworkx))


def interrupts(path: Path, rng: random.Random) -> None:
    """Send Ctrl-C at random moments into searches that would run for long."""
    grid: Any = nx.grid_2d_graph(30, 30)
    nx.set_edge_attributes(grid, {edge: rng.randrange(1, 99) for edge in grid.edges}, "weight")
    small, large = unprune.Store(grid), unprune.read(path)
    cells, crossings = rng.sample(list(grid), 150), rng.sample(large.graph.nodes, 300)
    searches: dict[str, Callable[[], object]] = {
        "counting cycles": lambda: small.count(assuming=unprune.cycle()),
        "the longest path": lambda: small.maximize("weight", assuming=unprune.path(*cells[:2])),
        "a cycle by 150 stops": lambda: small.best(
            assuming=[unprune.cycle(), unprune.require_nodes(cells)]
        ),
        f"a trip by 300 stops in {path.name}": lambda: large.copy().trip(
            crossings[:2], assuming=unprune.require_nodes(crossings)
        ),
    }
    for name, search in searches.items():
        delays = [delay_of_interrupt(search, rng.uniform(0.05, 1.5)) for _ in range(10)]
        stopped = [delay for delay in delays if delay is not None]
        worst = shown(max(stopped)) if stopped else "none"
        print(f"Ctrl-C in {name}: worst {worst} of {len(stopped)}; the rest of 10 had ended")


def delay_of_interrupt(search: Callable[[], object], after: float) -> float | None:
    timer = threading.Timer(after, signal.raise_signal, [signal.SIGINT])
    due = time.perf_counter() + after
    try:
        timer.start()
        search()
        timer.cancel()
        timer.join()
    except KeyboardInterrupt:
        return time.perf_counter() - due
    return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("large", type=Path)
    parser.add_argument("city", type=Path)
    parser.add_argument("--steps", help="the built program of steps.rs; by default cargo builds it")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    cargo = ["cargo", "bench", "-q", "--manifest-path", str(MANIFEST), "--bench", "steps", "--"]
    rng = random.Random(arguments.seed)

    print("| task | unprune | against | time | times faster |\n|---|---|---|---|---|")
    for path in (arguments.city, arguments.large):
        steps(path.resolve(), [arguments.steps] if arguments.steps else cargo, rng)
    building(arguments.large)
    city = read_city(arguments.city)
    forced(city, False, rng)
    forced(city, True, rng)
    replanning(city, rng)
    print()
    interrupts(arguments.large, rng)


if __name__ == "__main__":
    main()
