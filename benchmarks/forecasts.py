"""The time left that a search shows, against the time that it then takes, on one thread.

    python -m benchmarks.forecasts [NAME ...]

A forecast is read at each twentieth of the way, from a tenth on. "Unknown" counts as a miss.
"""

import json
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import nfsclique
from benchmarks import designs, families
from benchmarks.published import normalised
from benchmarks.runs import COMMAND, header, row, timed
from nfsclique.graph.generators import gnp
from nfsclique.graph.graph import Graph
from nfsclique.io.write import write_ascii


class Shown(NamedTuple):
    at: float
    share_done: float | None
    seconds_left: float | None


def public(name: str) -> Graph:
    with tempfile.TemporaryDirectory() as folder:
        return normalised(name, folder).graph


GRAPHS = {
    "G(290, 0.9)": partial(gnp, 290, 0.9, 2),
    "G(600, 0.7)": partial(gnp, 600, 0.7, 1),
    "G(1400, 0.5)": partial(gnp, 1400, 0.5, 1),
    "G(4600, 0.3)": partial(gnp, 4600, 0.3, 1),
    "p_hat1500-2": partial(public, "p_hat1500-2"),
    "brock800_4": partial(public, "brock800_4"),
    "1dc.1024": partial(public, "1dc.1024"),
    "C5^4": partial(families.cycle_power, 5, 4),
    "C7^3": partial(families.cycle_power, 7, 3),
    "cubic-420": lambda: families.of_conflicts(families.cubic(420, 1)),
    "paley6421": lambda: families.from_matrix(designs.paley(6421)),
}
_IN_A_RUN = ", a run"
ALL = [*GRAPHS, "C7^3" + _IN_A_RUN]


def watch_solve(graph: Graph) -> tuple[list[Shown], float]:
    shown, began = list[Shown](), time.monotonic()

    def note(now: nfsclique.Progress) -> None:
        shown.append(Shown(time.monotonic() - began, now.share_done, now.seconds_left))

    if not nfsclique.max_clique(graph, threads=1, progress=note).optimal:
        raise SystemExit("it was not proved")
    return shown, time.monotonic() - began


def watch_run(graph: Graph) -> tuple[list[Shown], float]:
    with tempfile.TemporaryDirectory() as folder:
        path, run = Path(folder, "graph.clq"), f"--dir={folder}/run"
        with path.open("wb") as file:
            write_ascii(file, graph)
        timed("split", path, run)
        shown, began = list[Shown](), time.monotonic()
        command, quiet = [*COMMAND, "worker", run, "--threads=1"], subprocess.DEVNULL
        with subprocess.Popen(command, stdout=quiet, stderr=quiet) as worker:
            while worker.poll() is None:
                at, now = (
                    time.monotonic() - began,
                    json.loads(timed("status", run, "--json").output),
                )
                shown.append(Shown(at, now["share_done"], now["seconds_left"]))
                time.sleep(2)
        if not json.loads(timed("collect", run, "--json").output)["optimal"]:
            raise SystemExit("it was not proved")
        return shown, time.monotonic() - began


def main() -> None:
    header("Search", "Took (s)", "Within a factor of 3", "Unknown", "Most shown before half-way")
    for name in sys.argv[1:] or ALL:
        graph = GRAPHS[name.removesuffix(_IN_A_RUN)]()
        shown, took = (watch_run if name.endswith(_IN_A_RUN) else watch_solve)(graph)
        read = [min(shown, key=lambda now: abs(now.at - took * k / 20)) for k in range(2, 20)]
        ratios = [now.seconds_left / (took - now.at) for now in read if now.seconds_left]
        early = max(now.share_done or 0 for now in shown if now.at < took / 2)
        near = sum(1 / 3 <= ratio <= 3 for ratio in ratios)
        row(name, f"{took:.0f}", f"{near} of {len(read)}", len(read) - len(ratios), f"{early:.0%}")


if __name__ == "__main__":
    main()
