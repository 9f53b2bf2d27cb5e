"""The orders that a search can start from. Each returns the vertex for each position."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import SMALL
from nfsclique.graph.graph import DenseGraph, invert
from nfsclique.jit import entry
from nfsclique.model.subproblem import bits
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.subsolver import Subsolver

Longs = NDArray[np.int64]

_GONE = 1 << 62


def smallest_degree_last(graph: DenseGraph, seed: int = 0) -> NDArray[np.int32]:
    """Again and again, put last the vertex with the fewest neighbours among the rest.

    Ties go to the lowest vertex or, with a seed, at random.
    """
    n = graph.vertices
    if seed:
        shuffled = np.random.default_rng(seed).permutation(n).astype(np.int32)
        return shuffled[smallest_degree_last(DenseGraph(matrix_of(graph, shuffled), range(n)))]
    return peeling_order(graph)[0]


def peeling_order(graph: DenseGraph) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """That order, and for each position the number of neighbours before it."""
    n, rows = graph.vertices, np.ascontiguousarray(graph.rows).view(np.int64)
    keys, removed = np.full(64 * rows.shape[1], _GONE), np.empty(n, np.int64)
    keys[:n] = graph.degrees << 32 | np.arange(n)
    (remove_least.at_hand() if n <= SMALL else remove_least)(rows, keys, keys.min(), removed)
    return removed.astype(np.int32), (removed >> 32).astype(np.int32)


@entry("void(Array(i8, 2, 'C', readonly=True), i8[::1], i8, i8[::1])", allocates=False)
def remove_least(rows: Longs, keys: Longs, least: int, removed: Longs) -> None:
    """A key is a degree and then a vertex. `removed` is filled with keys from its end."""
    for last in range(len(removed) - 1, -1, -1):
        removed[last], v = least, least & 0xFFFFFFFF
        least = keys[v] = _GONE
        for j in range(rows.shape[1]):
            word, own = rows[v, j], keys[64 * j :]
            for bit in range(64):
                own[bit] -= (word >> bit & 1) << 32
                least = min(least, own[bit])


def independent_sets(
    graph: DenseGraph, by_degree: NDArray[np.int32], budget: int
) -> NDArray[np.int32]:
    """Again and again, take out the largest independent set that `budget` finds.

    The sets are laid out largest first, each in the order `by_degree`. Greedy colouring then finds
    them again at every node, which is decisive where a graph has a hidden partition.
    """
    complement = matrix_of(graph, by_degree)
    invert(complement)
    subsolver, left, size = Subsolver(complement), (1 << len(by_degree)) - 1, len(by_degree)
    sets = []
    while left:
        taken, _ = subsolver.largest(left, budget, size)
        sets.append(sorted(taken))
        left, size = left - bits(taken), len(taken)
    return by_degree[[v for taken in sorted(sets, key=len, reverse=True) for v in taken]]
