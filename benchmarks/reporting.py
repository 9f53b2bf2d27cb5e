"""How long `status` and `collect` take on a finished run, as whole commands on local disk.

python -m benchmarks.reporting
"""

import tempfile
from pathlib import Path

from benchmarks.runs import header, proved_size, row, timed


def main() -> None:
    header("Jobs", "`status`", "`collect`")
    with tempfile.TemporaryDirectory() as folder:
        graph = Path(folder, "g.clq")
        timed("generate", "gnp", "--vertices", 600, "--p", 0.35, "--seed", 1, "-o", graph)
        for jobs in (3_600, 36_000):
            where = "--dir", Path(folder, str(jobs))
            timed("split", graph, "--jobs", jobs, *where)
            timed("worker", "--nice", 0, *where)
            answer = timed("collect", "--json", *where)
            assert proved_size(answer) and f'"jobs": {jobs},' in answer.output
            best = [
                min(timed(name, *where).wall for _ in range(3)) for name in ("status", "collect")
            ]
            row(f"{jobs:,}", *(f"{seconds:.2f} s" for seconds in best))


if __name__ == "__main__":
    main()
