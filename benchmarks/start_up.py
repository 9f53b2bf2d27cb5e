"""What `solve` of a tiny graph costs with a cold cache and a warm one, and what `--help` does.

python -m benchmarks.start_up
"""

import os
import statistics
import tempfile
from pathlib import Path

from benchmarks.runs import COMMAND, Usage, header, row, usage


def measure(folder: str, *args: object) -> Usage:
    # With bytecode, as after `pip install`.
    env = {name: to for name, to in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    env |= {"NFSCLIQUE_CACHE": f"{folder}/cache", "PYTHONPYCACHEPREFIX": f"{folder}/bytecode"}
    used = usage([*COMMAND, *map(str, args)], env)
    if used.code:
        raise SystemExit(f"{args} exited with {used.code}:\n{used.errors}")
    return used


def main() -> None:
    header("Command", "Wall (s)", "MB")
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "g.clq")
        measure(folder, "generate", "gnp", "--vertices", 30, "--p", 0.5, "-o", graph)
        measure(folder, "solve", graph)  # which writes the bytecode
        Path(folder, "cache").rename(Path(folder, "first"))
        # The children that compile are not waited for, so their memory is not known.
        row("`solve`, compiling", f"{measure(folder, 'solve', graph).wall:.1f}", "")
        for title, args in (("`solve`", ("solve", graph)), ("`--help`", ("--help",))):
            runs = [measure(folder, *args) for _ in range(9)]
            wall = statistics.median(run.wall for run in runs)
            row(title, f"{wall:.2f}", max(run.megabytes for run in runs))


if __name__ == "__main__":
    main()
