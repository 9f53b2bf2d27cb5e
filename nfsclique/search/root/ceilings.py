"""Incremental bounds: for each position, how large a clique can be whose last vertex it is."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import SMALL
from nfsclique.graph.graph import Vertices, unpack
from nfsclique.jit import entry
from nfsclique.jit.words import trailing_zeros
from nfsclique.model.certificate import Ints, no_ints
from nfsclique.search.source import Source

Array = NDArray[Any]
Longs = NDArray[np.int64]


def ceilings_of(
    source: Source, most_coloured: int, weights: Longs | None = None
) -> tuple[Vertices, Ints]:
    """v, and the heaviest of each colour among its earlier neighbours or their highest ceiling.

    Returns the ceilings and the colours. A matrix of over `most_coloured` vertices, whose colours
    would take the audit too long, only has its neighbours added up. Lists go by colours alone,
    which the audit can check for all positions at once.
    """
    n, rows = source.vertices, source.rows
    own = np.zeros(0, np.int64) if weights is None else weights.astype(np.int64)
    ceilings, colours = np.ones(n, np.int64) if weights is None else own.copy(), no_ints()
    if source.words and n > most_coloured:
        for v in range(n):
            earlier = unpack(rows[v], v)
            ceilings[v] += np.count_nonzero(earlier) if weights is None else own[:v] @ earlier
    else:
        colours, lists = np.zeros(n, np.int32), (source.starts, source.earlier)
        spare = np.empty(n, np.int32), np.empty(n, np.int32), np.full(n, -1, np.int64)
        colour = fill_ceilings.at_hand() if n <= SMALL else fill_ceilings
        colour(rows, *lists, own, *spare, colours, ceilings)
    return ceilings.astype(np.int32) if weights is None else ceilings, colours


@entry(
    "void(Array(u8, 2, 'C', readonly=True), i8[::1], i4[::1], i8[::1], i4[::1], i4[::1], i8[::1],"
    " i4[::1], i8[::1])",
    allocates=False,
)
def fill_ceilings(
    rows: Array,
    starts: Array,
    earlier: Array,
    weights: Array,
    members: Array,
    met: Array,
    heaviest: Array,
    colours: Array,
    ceilings: Array,
) -> None:
    """Greedily. `weights` may be empty. `heaviest` is for each colour, and -1 between vertices."""
    one = np.uint64(1)
    for v in range(len(colours)):
        if rows.shape[1]:
            count = 0
            for j in range((v >> 6) + 1):
                word = rows[v, j] & (one << np.uint64(v & 63)) - one if j == v >> 6 else rows[v, j]
                while word:
                    members[count] = 64 * j + trailing_zeros(word)
                    word &= word - one
                    count += 1
            near = members[:count]
        else:
            near = earlier[starts[v] : starts[v + 1]]
        highest = used = 0
        for i in range(len(near)):
            u = np.uint32(near[i])  # an index with no sign needs no test of it
            met[i], used = colours[u], max(used, colours[u] + 1)
            highest = max(highest, ceilings[u])
        for i in range(len(near)):
            c = np.uint32(met[i])
            heaviest[c] = max(heaviest[c], weights[np.uint32(near[i])]) if len(weights) else 1
        free, by_colours = used, 0
        for colour in range(used):
            free = min(free, colour if heaviest[colour] < 0 else used)
            by_colours, heaviest[colour] = by_colours + max(heaviest[colour], 0), -1
        colours[v] = free
        ceilings[v] += min(by_colours, highest) if rows.shape[1] else by_colours
