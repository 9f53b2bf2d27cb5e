"""`solve` on graphs that only the kernel can help with, and beside any other checkouts.

    python -m benchmarks.kernel [/path/to/other/checkout ...] [--graph NAME | gnp:N:P ...]

It gives whole-process CPU time on one thread, with a warm cache.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.estimates import graph_file, title
from benchmarks.runs import header, row, usage

GRAPHS = "gnp:250:0.9", "gnp:480:0.7", "gnp:1050:0.5", "gnp:3000:0.3", "p_hat700-3"


def solve(checkout: Path, graph: Path) -> tuple[float, int]:
    command = [sys.executable, "-P", "-m", "nfsclique", "solve", str(graph), "--threads=1"]
    used = usage([*command, "--json"], os.environ | {"PYTHONPATH": str(checkout)})
    if used.code:
        raise SystemExit(f"{checkout} exited with {used.code}:\n{used.errors}")
    return used.cpu, json.loads(used.output)["size"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("others", nargs="*", type=Path)
    parser.add_argument("--graph", action="append")
    args = parser.parse_args()
    others, gains = [path.absolute() for path in args.others], []
    checkouts = [Path(__file__).parent.parent, *others]
    with tempfile.TemporaryDirectory() as folder:
        for name in "frb35-17-1", "gnp:250:0.8":
            path = graph_file(name, folder)
            for checkout in checkouts:  # to compile
                solve(checkout, path)
        header("Graph", "Optimum", "nfsclique (s)", *(f"{path.name} (s)" for path in others))
        for name in args.graph or GRAPHS:
            path = graph_file(name, folder)
            seconds, sizes = zip(*(solve(checkout, path) for checkout in checkouts), strict=True)
            if len(set(sizes)) > 1:
                raise SystemExit(f"WRONG on {name}: the sizes are {sizes}")
            gains.append([theirs / seconds[0] for theirs in seconds[1:]])
            row(title(name), sizes[0], *(f"{own:.1f}" for own in seconds))
    for path, ratios in zip(others, zip(*gains, strict=True), strict=True):
        mean = statistics.geometric_mean(ratios)
        print(f"\n{path.name} over ours, as a geometric mean: {mean:.2f}")


if __name__ == "__main__":
    main()
