"""Time routes within upper limits, here and with the package cspy, and print a Markdown table.

    pip install cspy networkx
    python benches/limits.py ROADS.gr --seed 0 --listed FILE

ROADS.gr is a DIMACS graph. It gets a random column of fuel, and eight routes whose limit on fuel
or on edges lies halfway between the least possible and what the shortest route takes.

FILE has one JSON object a line. Those whose "group" is "resources" are run: "graph" is a gzipped
CSV file, and "script" has a line `path A B` and lines `total COLUMN <= NUMBER`.

cspy is timed forward and from both ends, and the faster counts. Loading the graph is timed for
neither side.
"""

import argparse
import csv
import gzip
import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cspy  # type: ignore
import networkx as nx  # type: ignore
import numpy as np  # type: ignore[import-not-found, unused-ignore]

PROJECT = Path(__file__).resolve().parent.parent
TIME_LIMIT = 20.0
REPEATS = 3


@dataclass(frozen=True)
class Case:
    name: str
    # Each edge has a "weight" and the limited columns.
    graph: Any
    start: str
    goal: str
    limits: dict[str, float]


@dataclass(frozen=True)
class Run:
    # None unless it was proved.
    cost: float | None
    posting: float
    search: float


def road_cases(path: Path, seed: int) -> Iterator[Case]:
    rng, graph = random.Random(seed), nx.DiGraph()
    arcs = [line.split()[1:] for line in path.read_text().splitlines() if line[:2] == "a "]
    # cspy takes no parallel edges, so the lightest of each bundle is written last and stays.
    for tail, head, weight in sorted(arcs, key=lambda arc: -int(arc[2])):
        fuel = max(1, round(int(weight) * rng.uniform(0.2, 3)))
        graph.add_edge(tail, head, weight=int(weight), fuel=fuel, hops=1)
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))
    for column in ["fuel", "hops"] * 4:
        least = taken = 0
        while taken - least < 4:
            start, goal = rng.sample(nodes, 2)
            least = nx.dijkstra_path_length(graph, start, goal, column)
            taken = nx.path_weight(graph, nx.dijkstra_path(graph, start, goal), column)
        name = f"{path.stem} {column} {start} to {goal}"
        yield Case(name, graph, start, goal, {column: (least + taken) // 2})


def listed_cases(path: Path) -> Iterator[Case]:
    for case in map(json.loads, path.read_text().splitlines()):
        if case["group"] != "resources":
            continue
        graph = nx.DiGraph()
        with gzip.open(path.parent / case["graph"], "rt") as file:
            for row in csv.DictReader(file):
                ends = row.pop("source"), row.pop("target")
                graph.add_edge(*ends, **{key: float(text) for key, text in row.items()})
        lines = [line.split() for line in case["script"]]
        [(start, goal)] = [words[1:] for words in lines if words[0] == "path"]
        limits = {words[1]: float(words[3]) for words in lines if words[0] == "total"}
        yield Case(case["name"], graph, start, goal, limits)


def run_cspy(case: Case, direction: str) -> tuple[float, float | None]:
    """The seconds of its search, and the cost if it ended in time with a route."""
    graph = nx.DiGraph(n_res=len(case.limits))
    names = {case.start: "Source", case.goal: "Sink"}
    for tail, head, values in case.graph.edges(data=True):
        if head != case.start and tail != case.goal:
            amounts = np.array([values[column] for column in case.limits], dtype=float)
            ends = names.get(tail, tail), names.get(head, head)
            graph.add_edge(*ends, weight=values["weight"], res_cost=amounts)
    most, least = list(case.limits.values()), [0] * len(case.limits)
    solver = cspy.BiDirectional(graph, most, least, direction=direction, time_limit=TIME_LIMIT)
    began = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - began
    is_whole = seconds < TIME_LIMIT and solver.path and solver.path[-1] == "Sink"
    return seconds, solver.total_cost if is_whole else None


def run_ours(case: Case, program: list[str], assumed: bool) -> Run:
    """The fastest of a few runs."""
    with tempfile.TemporaryDirectory() as folder:
        columns = ["weight", *case.limits]
        with open(Path(folder, "graph.csv"), "w", newline="") as file:
            rows = ([*ends, *map(values.get, columns)] for *ends, values in case.graph.edges.data())
            csv.writer(file).writerows([["source", "target", *columns], *rows])
        line = {"name": case.name, "graph": "graph.csv", "kind": "path", "minimise": True}
        line |= {"from": case.start, "to": case.goal, "limits": case.limits, "assumed": assumed}
        cases = Path(folder, "cases.jsonl")
        cases.write_text((json.dumps(line) + "\n") * REPEATS)
        output = subprocess.check_output([*program, "cases", str(cases)], text=True)
    best = min(map(json.loads, output.splitlines()), key=lambda row: row["seconds"])
    cost = best["cost"] if best["result"] == "optimal" else None
    return Run(cost, best["posting_seconds"], best["seconds"] - best["posting_seconds"])


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("roads", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--listed", type=Path)
    parser.add_argument("--binary", help="the planning benchmark, if it is built already")
    args = parser.parse_args()
    cargo = ["cargo", "bench", "-q", f"--manifest-path={PROJECT / 'Cargo.toml'}"]
    program = [args.binary] if args.binary else [*cargo, "--bench", "planning", "--"]
    cases = [*road_cases(args.roads, args.seed), *(listed_cases(args.listed) if args.listed else [])]

    print("| case | cost | assumed | posting | then search | cspy | cspy / assumed |")
    print("|---|---|---|---|---|---|---|")
    faults = 0
    for case in cases:
        posted, assumed = (run_ours(case, program, it) for it in (False, True))
        runs = [run_cspy(case, way) for way in ["forward", "both"] * REPEATS]
        found = [(cost, seconds) for seconds, cost in runs if cost is not None]
        theirs, seconds = min(found, default=(None, TIME_LIMIT))
        cost = posted.cost
        faults += cost is None or cost != assumed.cost or (theirs is not None and theirs < cost)
        times = [assumed.search, posted.posting, posted.search, seconds]
        cells = [case.name, str(cost), *(f"{it * 1e3:.2f} ms" for it in times)]
        cells[-1] += "" if theirs == cost else f" (cost {theirs})"
        print("|", " | ".join(cells), f"| {seconds / assumed.search:.1f} |", flush=True)
    if faults:
        print(f"{faults} cases were not proved, or not at the least cost", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
