"""What going through a run directory costs next to `solve`, and what a second worker gains.

    python -m benchmarks.overhead [GRAPH ...]

Run it on an idle machine with two cores or more. It takes about four solves of each graph.
"""

import argparse
import tempfile
from pathlib import Path

from benchmarks.runs import GRAPHS, header, proved_size, row, timed

DEFAULT = [GRAPHS / "dimacs" / name for name in ("C250.9.clq", "DSJC1000.5.clq")]


def through_a_run(graph: Path, jobs: int, workers: int, size: int) -> tuple[float, float]:
    """The workers' wall time, and the CPU time of split, the workers and collect together."""
    with tempfile.TemporaryDirectory() as folder:
        where = "--dir", Path(folder, "run")
        split = timed("split", graph, "--jobs", jobs, *where)
        work = timed("worker", "--threads", 1, "--nice", 0, *where, copies=workers)
        collect = timed("collect", "--json", *where)
    assert proved_size(collect) == size
    return work.wall, split.cpu + work.cpu + collect.cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("graphs", nargs="*", type=Path, default=DEFAULT)
    graphs = parser.parse_args().graphs
    header(
        *("Graph", "`solve` CPU", "3,600-job CPU", "Ratio"),
        *("Two workers, 3,600 jobs", "Two workers, 1 job"),
    )
    for graph in graphs:
        with tempfile.TemporaryDirectory() as folder:  # warm the cache of compiled code
            timed("generate", "gnp", "--vertices", 150, "--p", 0.8, "-o", Path(folder, "g.clq"))
            timed("solve", Path(folder, "g.clq"))
        solve = timed("solve", graph, "--threads", 1, "--json")
        size = proved_size(solve)
        one, cpu = through_a_run(graph, 3600, 1, size)
        two, _ = through_a_run(graph, 3600, 2, size)
        # One worker on one job does what `solve` does, and a little more.
        from_one_job, _ = through_a_run(graph, 1, 2, size)
        row(
            *(graph.name, f"{solve.cpu:.1f} s", f"{cpu:.1f} s", f"{cpu / solve.cpu:.2f}"),
            *(f"{one / two:.2f} times", f"{solve.wall / from_one_job:.2f} times"),
        )


if __name__ == "__main__":
    main()
