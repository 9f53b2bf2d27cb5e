"""An upper bound for one pass over the matrix: a clique has a vertex of each colour at most."""

import numpy as np

from nfsclique.graph.graph import DenseGraph, pack
from nfsclique.heuristics.bits import Words, flip
from nfsclique.heuristics.state import MATRIX
from nfsclique.jit import entry
from nfsclique.jit.words import trailing_zeros


def colour_bound(graph: DenseGraph) -> int:
    everyone = pack(np.ones((2, graph.vertices), np.bool_)).view(np.int64)
    return count_colours(graph.rows.view(np.int64), everyone[0], everyone[1])


@entry(f"i8({MATRIX}, i8[::1], i8[::1])", allocates=False)
def count_colours(rows: Words, uncoloured: Words, fitting: Words) -> int:
    colours, words = 0, len(uncoloured)
    for first in range(words):
        while uncoloured[first]:
            colours += 1
            for word in range(first, words):
                fitting[word] = uncoloured[word]
            for word in range(first, words):
                while fitting[word]:
                    v = 64 * word + trailing_zeros(fitting[word])
                    flip(uncoloured, v)
                    flip(fitting, v)
                    for later in range(word, words):
                        fitting[later] &= ~rows[v, later]
    return colours
