"""Time and peak memory on large graphs: python -m benchmarks.large [PART ...]

    --peer 'MC-BRB=/path/to/MC-BRB MC-BRB {lists}' --peer 'kClist=/path/to/kClist 3 {}'

The parts `networks`, `read` and `sparse` run unless others are named. The first gives the least CPU
time of a few runs on one thread: for a largest clique, once the graph is in memory, and by the
peer's own clock. In the others every command runs in a process of its own, and all of them together
need about 1 GB of temporary disk space.
"""

import argparse
import json
import multiprocessing
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from benchmarks.runs import COMMAND, header, row, usage

READ = "import sys; from nfsclique.io.read import read_graph as r; print(r(sys.argv[1]).edges)"
PLANTED = 100


def measure(title: str, command: list[str], describe: Callable[[str], str] = str.strip) -> None:
    used = usage(command)
    if used.code:
        raise SystemExit(f"{title}: exit code {used.code}\n{used.output}{used.errors}")
    row(title, f"{used.wall:.1f}", f"{used.cpu:.1f}", used.megabytes, describe(used.output))


def measure_read(title: str, path: Path) -> None:
    title = f"read {title} ({path.stat().st_size / 1e6:.0f} MB)"
    measure(title, [sys.executable, "-c", READ, str(path)], lambda out: f"{int(out):,} edges")


def apart(function: Callable[..., None], *args: object) -> None:
    """A child's peak memory is never less than its parent's, so this process must stay small."""
    process = multiprocessing.Process(target=function, args=args)
    process.start()
    process.join()
    if process.exitcode:
        raise SystemExit(f"{function.__name__} failed")


def scatter_comments(path: Path) -> None:
    path.write_bytes(path.read_bytes().replace(b"77\n", b"77\nc note\n").replace(b"\n", b"\r\n"))


def write_power_law(path: Path, vertices: int, planted: int) -> None:
    from benchmarks.networks import write_edges
    from nfsclique.graph.generators import power_law

    # The surplus makes up for repeated edges.
    graph, _ = power_law(vertices, int(10.5 * vertices), planted, seed=1)
    write_edges(graph, path)


def read(folder: Path) -> None:
    path = folder / "ascii.clq"
    options = ["gnp", "--vertices", "5900", "-o", str(path)]
    subprocess.run([*COMMAND, "generate", *options], check=True, capture_output=True)
    measure_read("DIMACS", path)
    apart(scatter_comments, path)
    measure_read("DIMACS with CRLF and comments throughout", path)


def sparse(folder: Path) -> None:
    def proved(out: str) -> str:
        answer = json.loads(out)
        if not answer["optimal"] or answer["size"] < PLANTED:
            raise SystemExit(f"the planted clique of {PLANTED} was missed: {out}")
        return f"clique of {answer['size']}, proved"

    path = folder / "edges.txt"
    apart(write_power_law, path, 10_000, 20)  # fills the JIT cache
    subprocess.run([*COMMAND, "solve", str(path)], check=True, capture_output=True)
    for vertices in (100_000, 1_000_000):
        apart(write_power_law, path, vertices, PLANTED)
        title, run = f"power law, {vertices:,} vertices", str(folder / f"run{vertices}")
        measure_read(title, path)
        measure(f"`solve` {title}", [*COMMAND, "solve", str(path), "--json"], proved)
        measure(f"`split` {title}", [*COMMAND, "split", str(path), "--dir", run], lambda _: "")


def write_grown(path: Path, vertices: int, edges: int) -> None:
    """Each new vertex is joined to so many others, in proportion to their degrees; renumbered."""
    import networkx as nx
    import numpy as np

    ends = np.array(nx.barabasi_albert_graph(vertices, edges, seed=1).edges)
    np.savetxt(path, np.random.default_rng(1).permutation(vertices)[ends], "%d")


def independent(folder: Path) -> None:
    def proved(out: str) -> str:
        return f"independent set of {json.loads(out)['size']:,}, proved"

    path = folder / "edges.txt"
    command = [*COMMAND, "solve", str(path), "--complement", "--threads=1", "--json"]
    apart(write_grown, path, 10_000, 2)  # fills the JIT cache
    subprocess.run(command, check=True, capture_output=True)
    for kind, edges in (("tree", 1), ("power law with two edges a vertex", 2)):
        for vertices in (100_000, 1_000_000):
            apart(write_grown, path, vertices, edges)
            measure(f"`solve --complement` {kind}, {vertices:,} vertices", command, proved)


def dense(folder: Path) -> None:
    path = folder / "dense.clq.b"
    for options in (
        "planted --vertices 70000 --clique 7518 --even",
        "keller --dimension 8 --renumber",
        "hamming --length 16 --renumber",
    ):
        command = [*COMMAND, "generate", *options.split(), "--force", "-o", str(path)]
        measure(f"`generate {options}`", command)
        measure_read("that binary DIMACS", path)


def networks(peers: dict[str, str], folder: Path) -> None:
    from benchmarks.networks import print_table

    print_table(peers, folder)


def main() -> None:
    parts = {part.__name__: part for part in (read, sparse, independent, dense)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"networks, {', '.join(parts)}")
    parser.add_argument("--peer", action="append", default=[], metavar="NAME=COMMAND")
    args = parser.parse_args()
    chosen = args.parts or ["networks", "read", "sparse"]
    if not set(chosen) <= {"networks", *parts}:
        parser.error(f"the parts are networks, {', '.join(parts)}")
    if "networks" in chosen:
        with tempfile.TemporaryDirectory() as folder:
            apart(networks, dict(peer.split("=", 1) for peer in args.peer), Path(folder))
        print()
    if chosen := [name for name in chosen if name in parts]:
        header("Task", "Wall (s)", "CPU (s)", "Peak MB", "Result")
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder:
            parts[name](Path(folder))


if __name__ == "__main__":
    main()
