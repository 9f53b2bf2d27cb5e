"""A sparse graph's lists as compiled code takes them, made from its matrix if need be."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import DenseGraph, SparseGraph
from nfsclique.graph.unlisted import UnlistedGraph
from nfsclique.jit import entry
from nfsclique.jit.pointers import view
from nfsclique.jit.words import popcount, trailing_zeros

_AT_ONCE = 4


def lists_of(graph: SparseGraph) -> tuple[NDArray[np.int64], NDArray[np.int32]]:
    targets = graph.listed_by(_targets_of) if isinstance(graph, UnlistedGraph) else graph.targets
    return np.require(graph.starts, np.int64, ["C", "W"]), np.require(targets, np.int32, ["C", "W"])


def _targets_of(graph: DenseGraph) -> NDArray[np.int32]:
    targets = np.empty(2 * graph.edges + _AT_ONCE, np.int32)
    list_columns(graph.rows.view(np.int64), targets)
    return targets[:-_AT_ONCE]


@entry("void(i8[:,::1], i4[::1])", allocates=False)
def list_columns(rows: NDArray[Any], targets: NDArray[Any]) -> None:
    """A few are written for every word, used or not: a loop of unknown length costs more."""
    free = view(targets)
    for v in range(len(rows)):
        for j in range(rows.shape[1]):
            word, count = rows[v, j], popcount(rows[v, j])
            for i in range(_AT_ONCE):
                free[i] = 64 * j + trailing_zeros(word)
                word &= word - 1
            for i in range(_AT_ONCE, count):
                free[i] = 64 * j + trailing_zeros(word)
                word &= word - 1
            free = free + count
