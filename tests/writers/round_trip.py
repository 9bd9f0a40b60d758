#!/usr/bin/env python3
"""Has NetworkX, igraph and pandas write seeded random graphs, and holds unprune to each graph.

    round_trip.py BINARY [--seed N] [--rounds N]

A file in a format that is read has to give the same nodes, edges, weights and attributes, with no
warning but the one that its case expects. A file in any other format has to be refused by name.
"""

import argparse
import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import igraph
import networkx as nx
import numpy as np
import pandas as pd

Edge = tuple[str, str, float]

STREETS = ["High St", "O'Neil, north", 'the "Loop"', "a: {b}", "Allée"]


@dataclass(frozen=True)
class Case:
    """One way of writing a graph, and what has to come of it."""

    name: str
    write: Callable[[Any, Path], object]
    flags: str = ""
    # What the file keeps of the graph.
    weights: bool = True
    tolls: bool = False
    fees: bool = False
    lone_nodes: bool = False
    direction: bool = False
    # What it needs of the names: "any", "words" with no spaces, "ascii" words, or "numbers" from 0.
    names: str = "words"
    # A part of the one warning that it may give, or of the refusal that it has to get.
    warning: str | None = None
    refusal: str | None = None


def random_graph(rng: random.Random, names: str) -> Any:
    """A small graph with a lone node, parallel edges or none, and attributes of several types."""
    kind = rng.choice([nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph])
    patterns = {
        "numbers": ["{}"],
        "ascii": ["{}", "n{}"],
        "words": ["{}", "n{}", "Köln{}"],
        "any": ["{}", "Old Mill, {}"],
    }
    pattern = rng.choice(patterns[names])
    # The weights are read back from a picture, which shows them on up to 100 edges.
    nodes = [pattern.format(number) for number in range(rng.randint(8, 16))]
    graph = kind()
    for node in nodes:
        graph.add_node(node, fee=rng.randint(-9, 9))
    number = rng.choice([float, np.float64])
    for _ in range(3 * len(nodes)):
        weight = rng.choice([rng.randint(0, 99), number(round(rng.uniform(0, 999), 2)), 2e-05])
        tail, head = rng.choice(nodes[:-1]), rng.choice(nodes[:-1])
        toll = number(rng.randint(-50, 50) / 4)
        graph.add_edge(tail, head, street=rng.choice(STREETS), weight=weight, toll=toll)
    return graph


def only(graph: Any, *kept: str) -> Any:
    """A copy whose edges have just these attributes."""
    copy = graph.copy()
    for _, _, data in copy.edges(data=True):
        for key in set(data) - set(kept):
            del data[key]
    return copy


def as_igraph(graph: Any) -> Any:
    copy = igraph.Graph(directed=graph.is_directed())
    copy.add_vertices(list(graph), {"fee": [fee for _, fee in graph.nodes(data="fee")]})
    for tail, head, data in graph.edges(data=True):
        copy.add_edge(tail, head, street=data["street"], weight=float(data["weight"]))
    copy.es["toll"] = [float(toll) for _, _, toll in graph.edges(data="toll")]
    return copy


def networkx_cases() -> Iterator[Case]:
    def edgelist(**options: Any) -> Callable[[Any, Path], object]:
        return lambda graph, path: nx.write_edgelist(graph, path, **options)

    def graphml(name: str, write: Callable[[Any, Path], object]) -> Case:
        return Case(
            name, write, tolls=True, fees=True, lone_nodes=True, direction=True, names="any"
        )

    yield Case("nx.edgelist", edgelist(), tolls=True)
    yield Case("nx.edgelist.gz", edgelist(), tolls=True)
    for name, delimiter in [("comma", ","), ("semicolon", ";"), ("pipe", "|")]:
        yield Case(f"nx-{name}.edgelist", edgelist(delimiter=delimiter), tolls=True)
    yield Case("nx-tab.edgelist", edgelist(delimiter="\t"), tolls=True, names="any")
    yield Case("nx-empty.edgelist", lambda g, path: nx.write_edgelist(only(g), path), weights=False)
    yield Case("nx-bare.edgelist", edgelist(data=False), weights=False, warning="--header yes")
    yield Case("nx-columns.edgelist", edgelist(data=["weight", "toll"]), warning="unnamed columns")
    yield Case("nx-weighted.edgelist", nx.write_weighted_edgelist, warning="--header yes")
    yield graphml("nx.graphml", nx.write_graphml)
    yield graphml(
        "nx-xml.graphml", lambda g, path: nx.write_graphml_xml(g, path, prettyprint=False)
    )
    yield graphml(
        "nx-named.graphml",
        lambda g, p: nx.write_graphml(g, p, named_key_ids=True, infer_numeric_types=True),
    )
    yield Case(
        "nx.dot",
        lambda g, path: nx.nx_pydot.write_dot(only(g, "weight", "toll"), path),
        tolls=True,
        fees=True,
        lone_nodes=True,
        direction=True,
    )
    yield Case("nx-adjlist", nx.write_adjlist, refusal="adjacency list")
    yield Case("nx-multiline", nx.write_multiline_adjlist, refusal="adjacency list")
    yield Case("nx-gml", lambda g, path: nx.write_gml(only(g), path), refusal="GML")
    yield Case(
        "nx-pajek",
        lambda g, path: nx.write_pajek(nx.DiGraph(list(g.edges())), path),
        refusal="Pajek",
    )
    yield Case("nx-gexf", lambda g, path: nx.write_gexf(only(g), path), refusal="gexf")
    yield Case(
        "nx-json",
        lambda g, path: path.write_text(json.dumps(nx.node_link_data(g), indent=2)),
        refusal="JSON",
    )


def igraph_cases() -> Iterator[Case]:
    def writer(method: str, **options: Any) -> Callable[[Any, Path], object]:
        return lambda graph, path: getattr(as_igraph(graph), method)(str(path), **options)

    for name, method in [
        ("ig.graphml", "write_graphml"),
        ("ig.graphmlz", "write_graphmlz"),
        ("ig.dot", "write_dot"),
    ]:
        yield Case(
            name,
            writer(method),
            "--names name",
            tolls=True,
            fees=True,
            lone_nodes=True,
            direction=True,
            names="any",
        )
    yield Case("ig.edgelist", writer("write_edgelist"), weights=False, names="numbers")
    yield Case("ig.ncol", writer("write_ncol"), names="ascii", warning="--header yes")
    yield Case("ig-lgl", writer("write_lgl"), names="ascii", refusal="LGL")
    yield Case("ig-gml", writer("write_gml"), refusal="GML")
    yield Case("ig-leda", writer("write_leda"), refusal="LEDA")
    yield Case("ig-matrix", writer("write_adjacency"), refusal="adjacency matrix")


def pandas_cases() -> Iterator[Case]:
    def table(**options: Any) -> Callable[[Any, Path], object]:
        return lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path, **options)

    def unnamed(**options: Any) -> Callable[[Any, Path], object]:
        return lambda g, path: pd.DataFrame(list(g.edges(data="weight"))).to_csv(path, **options)

    def matrix(**options: Any) -> Callable[[Any, Path], object]:
        return lambda graph, path: nx.to_pandas_adjacency(graph).to_csv(path, **options)

    tables: dict[str, dict[str, Any]] = {
        "pd.csv": {},
        "pd.csv.gz": {"index": False},
        "pd.tsv": {"sep": "\t"},
        "pd-spaces.txt": {"sep": " ", "index": False},
        "pd-european.csv": {"sep": ";", "decimal": ",", "index": False},
        "pd-quoted.csv": {"quoting": 1, "lineterminator": "\r\n"},
        "pd-excel.csv": {"encoding": "utf-8-sig", "float_format": "%.6f"},
        "pd-utf16.csv": {"encoding": "utf-16", "index_label": "id"},
    }
    for name, options in tables.items():
        yield Case(name, table(**options), tolls=True, names="any")
    yield Case("pd-unnamed.csv", unnamed(), names="any")
    yield Case("pd-numbered.csv", unnamed(index=False), "--header yes", names="any")
    yield Case(
        "pd-bare.csv", unnamed(index=False, header=False), names="any", warning="--header yes"
    )
    yield Case("pd-matrix.csv", matrix(), names="any", refusal="adjacency matrix")
    yield Case("pd-square.csv", matrix(index=False), names="any", refusal="adjacency matrix")
    yield Case(
        "pd-json",
        lambda g, path: nx.to_pandas_edgelist(g).to_json(path, orient="records", indent=1),
        refusal="JSON",
    )


def expected(graph: Any, case: Case) -> tuple[set[str], Counter[Edge], dict[str, float]]:
    """The nodes, the edges, and the sums of the attributes that the file keeps."""
    edges: Counter[Edge] = Counter()
    tolls = 0.0
    for tail, head, data in graph.edges(data=True):
        weight = round(float(data["weight"]), 6) if case.weights else 1.0
        for ends in [(tail, head)] if graph.is_directed() else [(tail, head), (head, tail)]:
            edges[(*ends, weight)] += 1
            tolls += data["toll"]
    nodes = {node for node in graph if case.lone_nodes or graph.degree(node) > 0}
    sums = {"toll": tolls} if case.tolls else {}
    if case.fees:
        sums["fee"] = sum(fee for _, fee in graph.nodes(data="fee"))
    return nodes, edges, sums


def drawn(picture: Path) -> tuple[set[str], Counter[Edge]]:
    """The nodes and the edges in a DOT picture. An edge with no label weighs 1."""
    text = picture.read_text(encoding="utf-8")
    edges = re.findall(r'^  "([^"]*)" -> "([^"]*)"(?: \[label="([^"]*)")?', text, re.MULTILINE)
    nodes = re.findall(r'^  "([^"]*)"(?: \[|$)', text, re.MULTILINE)
    return set(nodes), Counter((tail, head, float(weight or 1)) for tail, head, weight in edges)


def fault(binary: str, case: Case, graph: Any, path: Path) -> str | None:
    """What is wrong with the reading of `graph` as `case` writes it."""
    case.write(graph, path)
    nodes, edges, sums = expected(graph, case)
    picture = path.with_name("picture.dot")
    flags = case.flags.split() + ([] if case.direction or graph.is_directed() else ["--undirected"])
    script = [f'draw "{picture}"', "require all"]
    script += [f"require edge @{number + 1}" for number in range(edges.total())]
    script += [f"minimize {column}" for column in sums]
    command = [binary, "run", str(path), "--json", *flags]
    run = subprocess.run(
        command, input="\n".join(script), capture_output=True, text=True, check=False
    )
    if case.refusal:
        is_named = run.returncode == 2 and case.refusal in run.stderr.replace(str(path), "")
        return None if is_named else f"not refused as {case.refusal}: {run.stderr}"
    remarks = [
        line for line in run.stderr.splitlines() if not case.warning or case.warning not in line
    ]
    if run.returncode != 0 or remarks:
        return f"{run.stderr}{run.stdout[-300:]}"
    found_nodes, found_edges = drawn(picture)
    if (found_nodes, found_edges) != (nodes, edges):
        return f"nodes {found_nodes ^ nodes}, lost {edges - found_edges}, new {found_edges - edges}"
    replies = [json.loads(line) for line in run.stdout.splitlines()]
    found_sums = {
        column: reply["value"] for column, reply in zip(sums, replies[len(script) - len(sums) :])
    }
    return None if found_sums == sums else f"sums {found_sums}, not {sums}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=10)
    arguments = parser.parse_args()
    cases = [*networkx_cases(), *igraph_cases(), *pandas_cases()]
    faults = 0
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(arguments.seed, arguments.seed + arguments.rounds):
            for case in cases:
                graph = random_graph(random.Random(f"{seed} {case.name}"), case.names)
                if found := fault(arguments.binary, case, graph, Path(folder, case.name)):
                    faults += 1
                    print(f"{case.name}, seed {seed}: {found.strip()}")
    print(f"{len(cases)} ways of writing, {arguments.rounds} graphs each: {faults} faults")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
