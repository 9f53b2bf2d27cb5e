"""This checkout beside another, on graphs that only the kernel can help with.

    python -m benchmarks.kernel /path/to/other/checkout

It gives whole-process CPU time on one thread, with a warm cache.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
from pathlib import Path

from benchmarks.published import normalised
from benchmarks.runs import header, row, timed, usage

RANDOM = (235, 0.95), (245, 0.9), (470, 0.7), (1000, 0.5), (2800, 0.3)


def solve(checkout: Path, graph: Path) -> tuple[float, int]:
    command = [
        sys.executable,
        "-P",
        "-m",
        "nfsclique",
        "solve",
        str(graph),
        "--threads=1",
        "--json",
    ]
    used = usage(command, os.environ | {"PYTHONPATH": str(checkout)})
    if used.code:
        raise SystemExit(f"{checkout} exited with {used.code}:\n{used.errors}")
    return used.cpu, json.loads(used.output)["size"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path)
    checkouts, ratios = (Path(__file__).parent.parent, parser.parse_args().other.absolute()), []
    with tempfile.TemporaryDirectory() as folder:
        graphs = {f"G({n}, {p})": Path(folder, f"{n}.clq.b") for n, p in RANDOM}
        for (n, p), path in zip(RANDOM, graphs.values(), strict=True):
            timed("generate", "gnp", "--vertices", n, "--p", p, "--seed", 1, "-o", path)
        graphs["p_hat700-3"] = normalised("p_hat700-3", folder).path
        for checkout in checkouts:
            solve(checkout, normalised("frb35-17-1", folder).path)
        header("Graph", "This (s)", "Other (s)", "Ratio")
        for name, path in graphs.items():
            (ours, size), (theirs, same) = (solve(checkout, path) for checkout in checkouts)
            if size != same:
                raise SystemExit(f"WRONG on {name}: {size} here and {same} there")
            ratios.append(theirs / ours)
            row(name, f"{ours:.1f}", f"{theirs:.1f}", f"{ratios[-1]:.2f}")
    print(f"\ngeometric mean {statistics.geometric_mean(ratios):.2f}")


if __name__ == "__main__":
    main()
