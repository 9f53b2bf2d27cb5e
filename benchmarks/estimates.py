"""`estimate` against the CPU time that `solve --threads 1` then takes.

python -m benchmarks.estimates [NAME | gnp:N:P ...]
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.published import normalised
from benchmarks.runs import header, proved_size, row, timed

DEFAULT = ["brock400_2", "p_hat700-3", "gnp:270:0.9", "gnp:1200:0.5", "keller5", "monoton-8"]


def title(name: str) -> str:
    return "G({1}, {2})".format(*name.split(":")) if name.startswith("gnp:") else name


def graph_file(name: str, folder: str) -> Path:
    if not name.startswith("gnp:"):
        return normalised(name, folder).path
    _, vertices, p = name.split(":")
    path = Path(folder, f"{vertices}-{p}.clq.b")
    timed("generate", "gnp", "--vertices", vertices, "--p", p, "--seed", 1, "-o", path)
    return path


def main() -> None:
    header("Graph", "Clique held", "Estimate (s)", "Its range", "Measured (s)", "Ratio")
    for name in sys.argv[1:] or DEFAULT:
        with tempfile.TemporaryDirectory() as folder:
            path = graph_file(name, folder)
            guess = json.loads(timed("estimate", path, "--json").output)
            solve = timed("solve", path, "--threads", 1, "--json")
        held = f"{guess['size']} of {proved_size(solve)}" + ", in doubt" * guess["size_in_doubt"]
        cpu, spread = guess["cpu_seconds"], "{cpu_seconds_low:.0f}-{cpu_seconds_high:.0f}"
        row(
            title(name),
            held,
            f"{cpu:.0f}",
            spread.format(**guess),
            f"{solve.cpu:.0f}",
            f"{cpu / solve.cpu:.2f}",
        )


if __name__ == "__main__":
    main()
