"""Time the planning cases here and with other solvers, and print the comparison as Markdown.

    python benches/peers.py CASES SOLVE_PY --limit cpsat=60 --limit scip=60 --limit choco=30

SOLVE_PY is run as `python SOLVE_PY PEER SECONDS CASE` and prints one line of JSON with "name",
"peer", "result", "cost" and "seconds". Only one solver runs at a time.
"""

import argparse
import json
import statistics
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
OURS = "unprune"
OUR_LIMIT = 20.0
NOT_MODELLED = "not modelled"

# Peers round to milliseconds, so a zero stands for anything below this.
RESOLUTION = 0.0005


@dataclass(frozen=True)
class Case:
    name: str
    minimise: bool
    cost: float | None


@dataclass(frozen=True)
class Row:
    """One solver's run on one case."""

    name: str
    peer: str
    result: str
    cost: float | None
    seconds: float
    limit: float

    def finished(self, case: Case) -> bool:
        found_enough = self.result == "feasible" and not case.minimise
        return found_enough or self.result in ("optimal", "infeasible")

    def charged(self, case: Case) -> float:
        """Its time, or its limit if it did not finish."""
        return self.seconds if self.finished(case) else self.limit

    def is_wrong(self, case: Case) -> bool:
        if not self.finished(case):
            return False
        return (
            self.cost != case.cost
            if case.minimise
            else (self.cost is None) != (case.cost is None)
        )

    def cell(self, case: Case) -> str:
        if self.result == NOT_MODELLED:
            return self.result
        if self.finished(case):
            return f"{self.seconds:.3g} s"
        return "no solution" if self.cost is None else f"stopped at {self.cost:.12g}"


def run(command: list[str], peer: str, limit: float) -> list[Row]:
    output = subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True
    ).stdout
    rows = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    return [
        Row(r["name"], peer, r["result"], r["cost"], r["seconds"], limit) for r in rows
    ]


def run_ours(cases: list[Case], args: argparse.Namespace) -> list[Row]:
    cargo = [
        "cargo",
        "bench",
        "-q",
        "--manifest-path",
        str(PROJECT / "Cargo.toml"),
        "--bench",
        "planning",
        "--",
    ]
    program = [str(args.binary.resolve())] if args.binary else cargo
    return run(
        [*program, "cases", str(args.cases.resolve()), *(case.name for case in cases)],
        OURS,
        OUR_LIMIT,
    )


def run_peers(cases: list[Case], args: argparse.Namespace) -> list[Row]:
    """Runs what the file of rows lacks, and adds each new row to it at once."""
    saved = (
        args.rows.read_text().splitlines() if args.rows and args.rows.exists() else []
    )
    known = {
        (row.name, row.peer, row.limit): row
        for row in (Row(**json.loads(line)) for line in saved)
    }
    rows = []
    for case in cases:
        for peer, limit in args.limit:
            row = known.get((case.name, peer, limit))
            if row is None:
                print(f"{peer} on {case.name}", file=sys.stderr)
                [row] = run(
                    [sys.executable, str(args.solve), peer, f"{limit:g}", case.name],
                    peer,
                    limit,
                )
                if args.rows:
                    with args.rows.open("a") as file:
                        print(json.dumps(asdict(row)), file=file)
            rows.append(row)
    return rows


def table(
    cases: list[Case], limits: list[tuple[str, float]], rows: list[Row]
) -> list[str]:
    by_solver = {(row.name, row.peer): row for row in rows}
    header = [
        "case",
        "cost",
        OURS,
        *(f"{peer}, {limit:g} s" for peer, limit in limits),
        "best peer / ours",
    ]
    lines, ratios, slower = [header, ["---"] * len(header)], [], []
    for case in cases:
        ours, peers = (
            by_solver[case.name, OURS],
            [by_solver[case.name, peer] for peer, _ in limits],
        )
        times = [
            max(row.charged(case), RESOLUTION)
            for row in peers
            if row.result != NOT_MODELLED
        ]
        finishes = [max(row.seconds, RESOLUTION) for row in peers if row.finished(case)]
        ratio = ""
        if times:
            best = min(finishes or times)
            ratios.append(best / ours.charged(case))
            ratio = f"{'' if finishes else '> '}{ratios[-1]:,.1f}"
            if ratios[-1] < 1 and best > 0.1:
                slower.append(case.name)
        cost = "none" if case.cost is None else f"{case.cost:.12g}"
        lines.append(
            [case.name, cost, *(row.cell(case) for row in [ours, *peers]), ratio]
        )
    text = ["| " + " | ".join(line) + " |" for line in lines]
    finished = sum(by_solver[case.name, OURS].finished(case) for case in cases)
    text += ["", f"Finished: {finished} of {len(cases)}."]
    if ratios:
        text.append(
            f"Geometric mean of the last column: {statistics.geometric_mean(ratios):,.1f}."
        )
        text.append(
            f"Slower than a peer that takes over 0.1 s: {', '.join(slower) or 'none'}."
        )
    return text


def peer_limit(text: str) -> tuple[str, float]:
    peer, seconds = text.split("=")
    return peer, float(seconds)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", type=Path, help="the cases, one JSON object a line")
    parser.add_argument("solve", type=Path, help="the script that runs a peer")
    parser.add_argument(
        "--limit",
        type=peer_limit,
        action="append",
        default=[],
        metavar="PEER=SECONDS",
        help="a peer to run",
    )
    parser.add_argument(
        "--only", nargs="+", metavar="CASE", help="run just these cases"
    )
    parser.add_argument(
        "--rows",
        type=Path,
        help="keep the peers' rows in this file, and reuse those it has",
    )
    parser.add_argument(
        "--binary", type=Path, help="the built benchmark, in place of `cargo bench`"
    )
    args = parser.parse_args()

    listed = [
        json.loads(line) for line in args.cases.read_text().splitlines() if line.strip()
    ]
    cases = {
        case["name"]: Case(case["name"], case["minimise"], case["cost"])
        for case in listed
    }
    if unknown := [name for name in args.only or [] if name not in cases]:
        parser.error(f"no such case: {', '.join(unknown)}")
    chosen = [cases[name] for name in args.only or cases]
    rows = run_ours(chosen, args) + run_peers(chosen, args)
    print(*table(chosen, args.limit, rows), sep="\n")
    wrong = [row for row in rows if row.is_wrong(cases[row.name])]
    for row in wrong:
        print(
            f"{row.peer} gives {row.cost} for {row.name}, which is not the listed cost",
            file=sys.stderr,
        )
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main())
