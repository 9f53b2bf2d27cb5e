"""A SIMULATION of a lab: the real worker, queue and audit, on simulated time.

    python -m benchmarks.simulation [FINISHED_RUN] [--hosts 100 1000] [--minutes 60]

Jobs are as uneven as those of a real run, and scaled up to fill the hosts for that many minutes.
Without a run, it makes its own: of a random graph, of a structured one, and of a count.
"""

import argparse
import gc
import json
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmarks.designs import queens
from benchmarks.families import from_matrix
from benchmarks.runs import header, row, timed
from benchmarks.simulated_lab import COSTS, OVERLAP, simulate
from nfsclique.graph.generators import gnp, keller
from nfsclique.graph.graph import DenseGraph
from nfsclique.io.write import write_binary
from nfsclique.rundir.audit import audit
from nfsclique.rundir.names import root_of
from nfsclique.rundir.run import Run

JOBS = 3600


class Case(NamedTuple):
    name: str
    make: Callable[[], DenseGraph]
    options: tuple[str, ...] = ()
    labs: tuple[tuple[int, float], ...] = ((1000, 60),)
    """Hosts, and minutes of work for each of their threads."""


CASES = (
    Case("G(250, 0.9)", lambda: gnp(250, 0.9, 1), labs=((100, 10), (100, 60), (1000, 60))),
    Case("keller5", lambda: keller(5)),
    Case("13 queens, counted", lambda: from_matrix(queens(13)), ("--count",)),
)


def sizes_of(run: Run) -> list[int]:
    """Each job's nodes. The time of a tiny job is mostly fixed, so times would look too even."""
    report, sizes = audit(run), [1] * run.jobs
    if not report.closed:
        raise SystemExit(f"the run in {run.path} is not finished")
    for result in report.counted:
        sizes[root_of(result.job)] += result.progress.nodes
    return sizes


def measured(case: Case) -> list[int]:
    with tempfile.TemporaryDirectory() as folder:
        graph, run = Path(folder, "g.clq.b"), Path(folder, "run")
        with graph.open("wb") as file:
            write_binary(file, case.make())
        timed("split", graph, "--jobs", JOBS, "--dir", run, *case.options)
        timed("worker", "--threads", 1, "--nice", 0, "--dir", run)
        return sizes_of(Run.open(run))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("run", nargs="?", help="a finished run, for the sizes of its jobs")
    parser.add_argument("--hosts", type=int, nargs="+")
    parser.add_argument("--threads", type=int, default=4)
    parser.add_argument("--minutes", type=float, default=60, help="with --hosts")
    parser.add_argument("--one-job", action="store_true", help="as if split with --jobs 1")
    parser.add_argument("--costs", type=json.loads, default=COSTS, help="milliseconds, as JSON")
    parser.add_argument("--overlap", type=float, default=OVERLAP)
    args = parser.parse_args()
    gc.set_threshold(1_000_000)  # as in a worker
    if hasattr(os, "sched_setaffinity"):  # only one thread runs at a time anyway
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    if args.one_job:
        runs = [("one job", [1], CASES[0].labs)]
    elif args.run:
        runs = [(Path(args.run).name, sizes_of(Run.open(args.run)), CASES[0].labs)]
    else:
        runs = [(case.name, measured(case), case.labs) for case in CASES]
    header(
        *("Jobs of", "Simulated hosts", "Minutes", "Efficiency", "Re-splits"),
        *("Server busy", "Operations a host a minute"),
    )
    for name, sizes, labs in runs:
        for hosts, minutes in [(n, args.minutes) for n in args.hosts] if args.hosts else labs:
            scale = hosts * args.threads * minutes * 60 / sum(sizes)
            times = [size * scale for size in sizes]
            efficiency, splits, busy, load = simulate(
                times, hosts, args.threads, args.costs, args.overlap
            )
            figures = f"{efficiency:.1%}", f"{splits:,}", f"{busy:.0%}", f"{load:.0f}"
            row(name, f"{hosts:,}", f"{minutes:g}", *figures)


if __name__ == "__main__":
    main()
