"""The public graphs and their known answers, from expected.tsv in NFSCLIQUE_GRAPHS."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.runs import GRAPHS
from nfsclique.graph.graph import DenseGraph, Graph
from nfsclique.graph.read import read_graph
from nfsclique.graph.write import write_ascii


class Published(NamedTuple):
    name: str
    graph: Graph
    size: int
    path: Path
    """A plain ASCII DIMACS file with a true edge count, which any solver reads."""


def normalised(name: str, folder: str, renumber: int | None = None) -> Published:
    with open(GRAPHS / "expected.tsv") as table:
        rows = [r for r in csv.DictReader(table, delimiter="\t") if r["problem"] == "clique"]
    found = [r for r in rows if Path(r["file"]).name in (name, f"{name}.clq", f"{name}.clq.b")]
    if not found:
        raise SystemExit(f"{name} is not in {GRAPHS / 'expected.tsv'}")
    graph = read_graph(GRAPHS / found[0]["file"])
    order = np.arange(graph.vertices)
    if renumber is not None:
        np.random.default_rng(renumber).shuffle(order)
    graph = DenseGraph(graph.matrix(order), range(1, graph.vertices + 1))
    path = Path(folder, f"{name}.clq")
    with open(path, "wb") as file:
        write_ascii(file, graph)
    return Published(name, graph, int(found[0]["size"]), path)
