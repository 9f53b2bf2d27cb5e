"""Real worker processes on this machine: one run's answer, and each worker's file operations.

    python -m benchmarks.crowd [--workers 10 100] [--keep DIR]

The workers' search is slowed by sleeping, so that a hundred of them behave on a few cores as
they would on a hundred hosts. Half get a long job each and are counted as busy; the other half
find nothing that can be split, and are counted as idle. Then all do 3,600 short jobs of a real
graph, and the answer is checked against `solve`. Each worker needs about 150 MB.
"""

import argparse
import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.runs import header, proved_size, row, timed
from nfsclique.report.collect import collect_run
from nfsclique.rundir.run import Run

WINDOW = 40.0  # seconds over which steady load is counted
SECONDS_A_JOB = 0.5


def be_a_worker(hold: bool) -> None:
    from nfsclique.cli.main import main
    from nfsclique.search.engine import Searcher
    from nfsclique.worker import balance

    search = Searcher.run

    def slowly(self, bound, seconds):
        began = time.thread_time()
        step = search(self, bound, 0.0)
        time.sleep(0.5 if hold else min(SECONDS_A_JOB, 200 * (time.thread_time() - began)))
        return step._replace(finished=False) if hold else step

    if hold:
        balance._RIPE = float("inf")
        from nfsclique.worker import desk

        desk._AHEAD = 0.0
    Searcher.run = slowly
    main()


@contextlib.contextmanager
def crowd(run: Run, count: int, mode: str):
    command = [sys.executable, "-m", "benchmarks.crowd", mode, "worker", "--dir", str(run.path)]
    started = [
        subprocess.Popen([*command, "--threads=1", f"--name=lab{i:03d}"], stderr=subprocess.DEVNULL)
        for i in range(1, count + 1)
    ]
    try:
        yield started
    finally:
        for process in started:
            process.kill()
            process.wait()


def steady_load(graph: Path, folder: Path, count: int) -> dict[str, float]:
    """Mean operations a minute of a worker in each state."""
    timed("split", graph, "--jobs", count // 2, "--dir", folder)
    with crowd(run := Run.open(folder), count, "--hold"):
        while sum(record.state in ("working", "idle") for record in run.workers()) < count:
            time.sleep(2)
        time.sleep(25)  # until the quick looks of the start have died down
        before = {record.worker: record for record in run.workers()}
        time.sleep(WINDOW)
        loads: dict[str, list[float]] = {"working": [], "idle": []}
        for now in run.workers():
            then = before[now.worker]
            operations = sum(now.operations.values()) - sum(then.operations.values())
            loads[now.state].append(60 * operations / (now.time - then.time))
    return {state: sum(rates) / len(rates) for state, rates in loads.items()}


def whole_run(graph: Path, folder: Path, count: int, size: int) -> float:
    """All the workers' operations of any kind, start to end, for each result."""
    timed("split", graph, "--jobs", 3600, "--dir", folder)
    with crowd(run := Run.open(folder), count, "--slow") as workers:
        assert all(worker.wait() == 0 for worker in workers)
    answer, records = collect_run(folder), run.workers()
    assert answer.optimal and answer.size == size and len(records) == count
    print(f"<!-- {sum(r.jobs > 0 for r in records)} of {count} stored results -->", file=sys.stderr)
    return sum(sum(r.operations.values()) for r in records) / sum(r.jobs for r in records)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workers", type=int, nargs="+", default=[10, 100])
    parser.add_argument("--keep", type=Path, help="make the runs here, and leave them")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder, graph = args.keep or Path(scratch), Path(scratch, "random-300.clq")
        timed("generate", "gnp", "--vertices", 300, "--p", 0.68, "--seed", 1, "-o", graph)
        size = proved_size(timed("solve", graph, "--json"))
        header("Workers", "Answer", "Operations a job", "Busy, a minute", "Idle, a minute")
        for count in args.workers:
            per_job = whole_run(graph, folder / f"run-{count}", count, size)
            load = steady_load(graph, folder / f"steady-{count}", count)
            rates = (f"{load[state]:.0f}" for state in ("working", "idle"))
            row(count, f"{size}, proved", f"{per_job:.1f}", *rates)


if __name__ == "__main__":
    if sys.argv[1:2] in (["--hold"], ["--slow"]):
        be_a_worker(hold=sys.argv.pop(1) == "--hold")
    else:
        main()
