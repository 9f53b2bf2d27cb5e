"""`estimate` against the CPU time that `solve --threads 1` then takes.

python -m benchmarks.estimates [NAME | gnp:N:P ...]
"""

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.published import normalised
from benchmarks.runs import header, proved_size, row, timed

DEFAULT = [
    "brock800_1",
    "brock800_2",
    "p_hat1500-2",
    "gnp:300:0.9",
    "gnp:630:0.7",
    "gnp:1500:0.5",
    "gnp:5000:0.3",
]


def graph_file(name: str, folder: str) -> Path:
    if not name.startswith("gnp:"):
        return normalised(name, folder).path
    _, vertices, p = name.split(":")
    timed("generate", "gnp", "--vertices", vertices, "--p", p, "-o", Path(folder, "g.clq.b"))
    return Path(folder, "g.clq.b")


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
            name,
            held,
            f"{cpu:.0f}",
            spread.format(**guess),
            f"{solve.cpu:.0f}",
            f"{cpu / solve.cpu:.2f}",
        )


if __name__ == "__main__":
    main()
