"""What going through a run directory costs next to `solve`, and what very many jobs cost.

    python -m benchmarks.overhead [GRAPH ...] [--many JOBS]

All times are CPU seconds of whole commands, on one thread. Run it on an idle machine.
"""

import argparse
import json
import os
import tempfile
from pathlib import Path

from benchmarks.runs import COMMAND, Usage, header, row, usage

JOBS = 3600


def command(*args: object) -> Usage:
    used = usage([*COMMAND, *map(str, args)])
    if used.code:
        raise SystemExit(f"{args} exited with {used.code}:\n{used.errors}")
    return used


def generated(folder: str, vertices: int, p: float) -> Path:
    path = Path(folder, f"G({vertices}, {p})")
    command("generate", "gnp", "--vertices", vertices, "--p", p, "--seed", 1, "-o", path)
    return path


def through_a_run(graph: Path, jobs: int) -> tuple[Usage, Usage, Usage]:
    """`split`, one worker and `collect`, which exits with 0 only if the answer is proved."""
    with tempfile.TemporaryDirectory() as folder:
        where = "--dir", Path(folder, "run")
        return (
            command("split", graph, "--jobs", jobs, *where),
            command("worker", "--threads", 1, "--nice", 0, *where),
            command("collect", "--json", *where),
        )


def beside_solve(graph: Path) -> None:
    solve = command("solve", graph, "--threads", 1, "--json")
    split, worker, collect = through_a_run(graph, JOBS)
    alone, run = json.loads(solve.output), json.loads(collect.output)
    assert alone["size"] == run["size"]
    row(
        *(graph.name, f"{run['jobs']:,}"),
        *(f"{used.cpu:.1f}" for used in (solve, split, worker, collect)),
        f"{(split.cpu + worker.cpu + collect.cpu) / solve.cpu:.2f}",
        f"{run['nodes'] / max(1, alone['nodes']):.2f}",
    )


def many_jobs(graph: Path, jobs: int) -> None:
    split, worker, collect = through_a_run(graph, jobs)
    made = json.loads(collect.output)["jobs"]
    costs = (f"{used.cpu:.1f} s, {used.megabytes} MB" for used in (split, worker, collect))
    row(graph.name, f"{made:,}", *costs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path)
    parser.add_argument("--many", type=int, default=100_000, help="0 leaves the second table out")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        # An installed package has its bytecode, even where a checkout is told to keep none.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        os.environ["PYTHONPYCACHEPREFIX"] = f"{folder}/bytecode"
        small = generated(folder, 260, 0.7)  # to warm the caches
        command("solve", small)
        through_a_run(small, 600)
        header(
            *("Graph", "Jobs", "`solve` (s)", "`split` (s)", "One worker (s)", "`collect` (s)"),
            *("Time over `solve`'s", "Nodes over `solve`'s"),
        )
        for graph in args.graphs or [generated(folder, 500, 0.7)]:
            beside_solve(graph)
        if args.many:
            print()
            header("Graph", "Jobs", "`split`", "One worker", "`collect`")
            many_jobs(generated(folder, 2000, 0.2), args.many)


if __name__ == "__main__":
    main()
