"""Incremental bounds: for each position, how large a clique can be whose last vertex it is."""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import Rows, unpack

_MOST_COLOURED = 8192  # beyond this many vertices, only their earlier neighbours are counted


def ceilings_of(rows: Rows) -> NDArray[np.int32]:
    """One more than the colours among v's earlier neighbours, or than their highest ceiling."""
    n = len(rows)
    colours, ceilings = np.zeros(n, np.intp), np.zeros(n, np.int32)
    for v in range(n):
        earlier = unpack(rows[v], v)
        if n > _MOST_COLOURED:
            ceilings[v] = 1 + np.count_nonzero(earlier)
            continue
        near = np.flatnonzero(earlier)
        used = np.zeros(v + 1, np.bool_)
        used[colours[near]] = True
        colours[v] = used.argmin()
        ceilings[v] = 1 + min(np.count_nonzero(used), ceilings[near].max(initial=0))
    return ceilings
