"""Wall time of `--help`, and of `solve` on a tiny graph with a cold cache and a warm one.

python -m benchmarks.start_up
"""

import os
import statistics
import tempfile
from pathlib import Path

from benchmarks.runs import header, row, timed


def main() -> None:
    header("Command", "Seconds")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NFSCLIQUE_CACHE"] = str(Path(folder, "cache"))
        graph = Path(folder, "g.clq")
        timed("generate", "gnp", "--vertices", 30, "--p", 0.5, "-o", graph)
        row("`solve`, cold", f"{timed('solve', graph).wall:.1f}")
        for title, args in (("`solve`, warm", ("solve", graph)), ("`--help`", ("--help",))):
            row(title, f"{statistics.median(timed(*args).wall for _ in range(5)):.2f}")


if __name__ == "__main__":
    main()
