"""The largest clique and the triangles of seeded networks, beside MC-BRB and kClist."""

import json
import os
import re
import shlex
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.runs import COMMAND, header, row, usage
from nfsclique import max_clique
from nfsclique.graph.build import from_edges
from nfsclique.graph.graph import SparseGraph
from nfsclique.io.convert import as_graph

_REPEATS = 5


def registration(n, outliers, bound=0.02, sigma=0.005):
    """Of n matches between two clouds of points, those that keep their distance are joined."""
    rng = np.random.default_rng(1)
    source = rng.random((n, 3))
    target = source + rng.normal(0, sigma, (n, 3))
    wrong = rng.permutation(n)[: int(outliers * n)]
    target[wrong] = rng.random((len(wrong), 3))
    blocks = (slice(at, at + 500) for at in range(0, n, 500))
    gaps = (cdist(source[own], source) - cdist(target[own], target) for own in blocks)
    matrix = np.concatenate([abs(gap) < bound for gap in gaps])
    np.fill_diagonal(matrix, False)
    return matrix


def chung_lu(n, m, exponent):
    """Power-law degrees. The nearer the exponent is to 2, the denser the core."""
    rng = np.random.default_rng(1)
    cumulative = np.cumsum(np.arange(10, n + 10) ** (-1 / (exponent - 1)))
    ends = np.searchsorted(cumulative, rng.random((m, 2)) * cumulative[-1])
    return from_edges(*rng.permutation(n)[ends].T, range(n))


def write_edges(graph, path: Path) -> None:
    ends = np.c_[np.arange(graph.vertices).repeat(graph.degrees), graph.targets]
    ends = ends[ends[:, 0] < ends[:, 1]]
    with path.open("w") as file:
        for block in np.array_split(ends, 1 + len(ends) // 500_000):
            file.write("%d %d\n" * len(block) % tuple(block.ravel().tolist()))


def write_lists(graph, folder: Path) -> None:
    """As MC-BRB reads them."""
    sizes = 4, graph.vertices, 2 * graph.edges
    np.append(sizes, graph.degrees).astype(np.int32).tofile(folder / "b_degree.bin")
    if isinstance(graph, SparseGraph):
        targets = graph.targets
    else:
        targets = np.concatenate([graph.neighbours(v) for v in range(graph.vertices)])
    targets.astype(np.int32).tofile(folder / "b_adj.bin")


def words_of(command: str, mark: str, path: Path) -> list[str]:
    return [word.replace(mark, str(path)) for word in shlex.split(command)]


def largest(name: str, given, peers: dict[str, str], folder: Path) -> None:
    reading, solving, cells = [], [], []
    for _ in range(_REPEATS):
        began, graph, read = time.process_time(), as_graph(given), time.process_time()
        answer = max_clique(graph, threads=1)
        solving.append(time.process_time() - read)
        reading.append(read - began)
        assert answer.optimal
    for command in peers.values():
        if "{lists}" not in command:
            cells.append("")
            continue
        write_lists(graph, folder)
        outputs = [usage(words_of(command, "{lists}", folder)).output for _ in range(_REPEATS)]
        found = [re.search(r"Size: (\d+).*Total Time: ([\d,]+)", out) for out in outputs]
        if not all(own and int(own[1]) == answer.size for own in found):
            raise SystemExit(f"{command} did not answer {answer.size} on {name}:\n{outputs[0]}")
        cells.append(f"{min(int(own[2].replace(',', '')) for own in found) / 1e6:.3f}")
    converting = "" if graph is given else f"{min(reading):.3f}"
    row(name, "largest clique", answer.size, converting, f"{min(solving):.3f}", *cells)


def triangles(name: str, graph, peers: dict[str, str], folder: Path) -> None:
    write_edges(graph, path := folder / "edges.txt")
    ours = [*COMMAND, "count", str(path), "--size=3", "--threads=1", "--json"]
    others = [words_of(own, "{}", path) if "{}" in own else None for own in peers.values()]
    # With bytecode, as after `pip install`.
    env = {name: to for name, to in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    env.setdefault("PYTHONPYCACHEPREFIX", str(folder / "bytecode"))
    turns = [[words and usage(words, env) for words in (ours, *others)] for _ in range(4)]
    count = json.loads(turns[0][0].output)["count"]
    if wrong := [used for used in turns[0] if used and str(count) not in used.output]:
        raise SystemExit(f"a peer did not count {count}:\n{wrong[0].output}{wrong[0].errors}")
    cells = [f"{min(u.cpu for u in own):.2f}" if own[0] else "" for own in zip(*turns, strict=True)]
    row(name, "triangles, whole process with reading", f"{count:,}", "", *cells)


def print_table(peers: dict[str, str], folder: Path) -> None:
    times = (f"{name} (s)" for name in ("From a matrix of bool", "nfsclique", *peers))
    header("Graph", "Question", "Answer", *times)
    largest("registration, 5,000 matches, 95% wrong", registration(5000, 0.95), peers, folder)
    matrix = registration(10_000, 0.99, 0.01, 0.0025)
    largest("registration, 10,000 matches, 99% wrong", matrix, peers, folder)
    graph = chung_lu(500_000, 5_000_000, 2.1)
    largest(name := f"Chung and Lu's, {graph.edges / 1e6:.1f} million edges", graph, peers, folder)
    triangles(name, graph, peers, folder)
