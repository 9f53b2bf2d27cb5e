"""What each of the protocol's file operations costs in a folder: the simulation's input.

python -m benchmarks.file_costs FOLDER_ON_NFS
"""

import json
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nfsclique.rundir.files import MANIFEST, Files

ROUNDS = 72
CLIENTS = 8


def exercise(files: Files, shard: str) -> dict[str, float]:
    """The life of a job, over and over. Returns the mean seconds of each operation."""
    spent = dict.fromkeys(("write", "list", "rename", "read", "remove", "poll"), 0.0)

    def timed(kind: str, action, *args) -> None:
        began = time.perf_counter()
        action(*args)
        spent[kind] += (time.perf_counter() - began) / ROUNDS

    for i in range(ROUNDS):
        timed("write", files.write, f"a{shard}/{i}", b"x" * 300)
    for i in range(ROUNDS):
        timed("list", files.list, f"a{shard}")  # a folder that has just changed
        timed("rename", files.rename, f"a{shard}/{i}", f"b{shard}/{i}")
        timed("read", files.read, f"b{shard}/{i}", True)
        timed("remove", files.remove, f"b{shard}/{i}")
    for _ in range(ROUNDS):
        timed("poll", files.list, f"a{shard}")  # one that has not
    return spent


def main() -> None:
    with tempfile.TemporaryDirectory(dir=sys.argv[1]) as folder:
        files = Files(Path(folder))
        files.write(MANIFEST, b"")
        alone = exercise(files, "")
        began = time.perf_counter()
        with ThreadPoolExecutor(CLIENTS) as pool:
            list(pool.map(lambda i: exercise(files, str(i)), range(CLIENTS)))
        overlap = CLIENTS * ROUNDS * sum(alone.values()) / (time.perf_counter() - began)
    print("| Operation | ms |\n| --- | --- |")
    for kind, seconds in alone.items():
        print(f"| {kind} | {seconds * 1000:.2f} |")
    costs = {kind: round(seconds * 1000, 2) for kind, seconds in alone.items()}
    print(f"\n{CLIENTS} threads get {overlap:.1f} times as much done as one.")
    print(f"For the simulation: --costs '{json.dumps(costs)}' --overlap {overlap:.1f}")


if __name__ == "__main__":
    main()
