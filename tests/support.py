"""Graphs, the oracle and the command line, for all tests."""

import json
import os
import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from nfsclique.graph.graph import DenseGraph, pack, unpack

ROOT = Path(__file__).parent.parent
GRAPHS = Path(os.environ.get("NFSCLIQUE_GRAPHS", ROOT.parent / "shared" / "graphs"))
COMMAND = [sys.executable, "-m", "nfsclique"]

needs_graphs = pytest.mark.skipif(
    not GRAPHS.is_dir(), reason=f"no public graphs in {GRAPHS}: set NFSCLIQUE_GRAPHS"
)


def from_matrix(adjacent):
    """The graph of a boolean matrix's upper triangle, labelled from 1."""
    upper = np.triu(adjacent, 1)
    return DenseGraph(pack(upper | upper.T), range(1, len(adjacent) + 1))


def to_matrix(graph):
    return unpack(graph.matrix(np.arange(graph.vertices)), graph.vertices)


def random_graph(n, p, seed, planted=()):
    adjacent = np.random.default_rng(seed).random((n, n)) < p
    adjacent[np.ix_(planted, planted)] = True
    return from_matrix(adjacent)


def clique_number(graph):
    """By networkx, which shares nothing with our search."""
    return nx.max_weight_clique(nx.from_numpy_array(to_matrix(graph)), weight=None)[1]


def write_clq(path, graph):
    edges = (np.argwhere(np.triu(to_matrix(graph))) + 1).tolist()
    lines = [f"p edge {graph.vertices} {len(edges)}", *(f"e {u} {v}" for u, v in edges)]
    Path(path).write_text("\n".join(lines) + "\n")
    return path


def cli(*args, timeout=240, **options):
    """Run the real command in a process of its own."""
    command = [*COMMAND, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True, timeout=timeout, **options)


def cli_json(*args, code=0, **options):
    done = cli(*args, "--json", **options)
    assert done.returncode == code, done.stderr
    return json.loads(done.stdout)
