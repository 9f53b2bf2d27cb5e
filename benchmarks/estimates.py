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
    *("keller5", "monoton-8", "p_hat700-3", "gnp:260:0.9", "gnp:297:0.85", "gnp:345:0.8"),
    *("gnp:530:0.7", "gnp:710:0.6", "gnp:1110:0.5", "gnp:1750:0.4", "gnp:3000:0.3"),
]


def graph_file(name: str, folder: str) -> Path:
    if not name.startswith("gnp:"):
        return normalised(name, folder).path
    _, vertices, p = name.split(":")
    timed("generate", "gnp", "--vertices", vertices, "--p", p, "-o", Path(folder, "g.clq.b"))
    return Path(folder, "g.clq.b")


def main() -> None:
    header("Graph", "Estimate (s)", "Its range", "Measured (s)", "Ratio")
    for name in sys.argv[1:] or DEFAULT:
        with tempfile.TemporaryDirectory() as folder:
            path = graph_file(name, folder)
            guess = json.loads(timed("estimate", path, "--json").output)
            solve = timed("solve", path, "--threads", 1, "--json")
        assert proved_size(solve) >= guess["size"]
        cpu, spread = guess["cpu_seconds"], "{cpu_seconds_low:.0f}-{cpu_seconds_high:.0f}"
        row(
            name, f"{cpu:.0f}", spread.format(**guess), f"{solve.cpu:.0f}", f"{cpu / solve.cpu:.2f}"
        )


if __name__ == "__main__":
    main()
