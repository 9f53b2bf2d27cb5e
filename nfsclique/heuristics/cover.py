"""An upper bound from lists of conflicts: a colouring, whose classes are cliques of conflicts.

Colouring again class by class never needs more colours, and often fewer (Culberson, 1992).
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.bits import Words
from nfsclique.jit import entry

Ints = NDArray[np.int32]


def colour_by_conflicts(conflicts: SparseGraph, passes: int) -> Ints:
    """A colour for each vertex of the complement."""
    n, rng = conflicts.vertices, np.random.default_rng(0)
    order = np.argsort(conflicts.degrees, kind="stable")
    colours, sizes, met = np.zeros((3, n), np.int32)
    for turn in range(passes):
        count = colour_in_order(conflicts.starts, conflicts.targets, order, colours, sizes, met)
        if turn + 1 < passes:
            # Small classes that come first can draw the vertices out of others.
            keys = rng.random(count) + sizes[:count] * (turn % 3 - 1)
            order = np.argsort(keys[colours], kind="stable")
    return np.asarray(colours)


def colour_by_weight(conflicts: SparseGraph, weights: Words) -> tuple[Ints, Words]:
    """The same, heaviest first so that like weights share a colour; and each colour's heaviest."""
    order = np.argsort(-weights, kind="stable")
    colours, sizes, met = np.zeros((3, conflicts.vertices), np.int32)
    count = colour_in_order(conflicts.starts, conflicts.targets, order, colours, sizes, met)
    heaviest = np.zeros(count, np.int64)
    np.maximum.at(heaviest, colours, weights)
    return colours, heaviest


@entry("i8(i8[::1], i4[::1], i8[::1], i4[::1], i4[::1], i4[::1])", allocates=False)
def colour_in_order(
    starts: Words, targets: Ints, order: Words, colours: Ints, sizes: Ints, met: Ints
) -> int:
    """Put each vertex in the first class that it conflicts with entirely. Returns their number."""
    count = 0
    for v in range(len(order)):
        colours[v], sizes[v] = -1, 0
    for v in order:
        best = count
        for at in range(starts[v], starts[v + 1]):
            colour = colours[targets[at]]
            if colour >= 0:
                met[colour] += 1
                if met[colour] == sizes[colour]:
                    best = min(best, colour)
        for at in range(starts[v], starts[v + 1]):
            met[max(0, colours[targets[at]])] = 0
        colours[v] = best
        sizes[best] += 1
        count += best == count
    return count
