"""The core decomposition of a sparse graph, by which it is peeled, and a greedy clique."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import SparseGraph, Vertices
from nfsclique.graph.listing import lists_of
from nfsclique.jit import entry, inner
from nfsclique.jit.decorators import Entry
from nfsclique.jit.pointers import view

Ints = NDArray[np.int32]
Starts = NDArray[np.int64]

_LEAST_PATIENCE = 10**6  # list entries


class Decomposition(NamedTuple):
    order: Ints
    """Smallest degree last: a vertex has at most its core number of neighbours before it."""
    cores: Ints
    """The core number of each vertex of `order`. No clique with that vertex has more others."""
    starts: Starts
    earlier: Ints
    """For each position in `order`, the positions of its neighbours before it, unsorted."""

    def above(self, floor: int) -> "Decomposition":
        """Of the vertices that could be in a clique of more than so many. They come first."""
        kept = int(np.count_nonzero(self.cores >= floor))
        starts = self.starts[: kept + 1]
        return Decomposition(
            self.order[:kept], self.cores[:kept], starts, self.earlier[: starts[-1]]
        )

    def greedy_clique(self, ceilings: Vertices) -> tuple[int, ...]:
        """It is grown from each position whose ceiling is above the best so far.

        It gives up once it has read as many list entries in vain as there are.
        """
        first = leading_clique(np.diff(self.starts))
        work = np.zeros((3, self.cores.max(initial=0) + 1), np.int32)
        work[2, :first] = np.arange(first)
        scores, patience = np.full_like(self.order, -1), len(self.earlier) + _LEAST_PATIENCE
        lists, ceilings = (self.starts, self.earlier), ceilings.astype(np.int32)
        size = _greedy_clique(*lists, ceilings, scores, work[0], work[1], work[2], first, patience)
        return tuple(sorted(self.order[work[2, :size]].tolist()))


def leading_clique(earlier: Vertices) -> int:
    """How many of an order's first vertices are a clique, given each one's earlier neighbours."""
    return int(np.append(earlier != np.arange(len(earlier)), True).argmax())


def core_decomposition(graph: SparseGraph) -> Decomposition:
    n, counts = graph.vertices, np.bincount(graph.degrees, minlength=1)
    degrees, buckets = graph.degrees.astype(np.int32), (counts.cumsum() - counts).astype(np.int32)
    order, position = np.empty(n, np.int32), np.empty(n, np.int32)
    starts, earlier = np.zeros(n + 1, np.int64), np.empty(graph.edges + 1, np.int32)
    _remove_all(*lists_of(graph), degrees, order, position, buckets, starts, earlier)
    return Decomposition(order[::-1].copy(), degrees[order[::-1]], starts, earlier[1:])


@entry("void(i8[::1], i4[::1], i4[::1], i4[::1], i4[::1], i4[::1], i8[::1], i4[::1])", False)
def _remove_all(
    starts: Starts,
    targets: Ints,
    core_numbers: Ints,
    removed: Ints,
    positions: Ints,
    buckets: Ints,
    earlier_starts: Starts,
    lists: Ints,
) -> None:
    """Batagelj and Zaversnik's algorithm, which turns degrees into core numbers.

    `removed` stays sorted by degree, and degree d begins at `buckets[d]`. The `lists` of the
    neighbours that outlast each vertex are filled from the end, and their first entry is spare.
    """
    near, degrees, order, position = (
        view(targets),
        view(core_numbers),
        view(removed),
        view(positions),
    )
    fronts, earlier, n = view(buckets), view(lists), len(removed)
    for v in range(n):
        position[v] = fronts[degrees[v]]
        order[position[v]] = v
        fronts[degrees[v]] += 1
    for bucket in range(len(buckets) - 1, 0, -1):
        fronts[bucket] = fronts[bucket - 1]
    fronts[0] = 0
    free = len(lists) - 1
    for i in range(n):
        v, end = order[i], free
        earlier_starts[n - i], core = end, degrees[v]
        for at in range(starts[v], starts[v + 1]):  # with no branch, which would be a coin's toss
            earlier[free] = near[at]
            free -= position[near[at]] > i
        for at in range(end, free, -1):
            u = earlier[at]
            if degrees[u] > core:
                front, own = fronts[degrees[u]], position[u]
                other = order[front]
                order[own], position[other] = other, own
                order[front], position[u] = u, front
                fronts[degrees[u]] += 1
                degrees[u] -= 1
    for at in range(1, len(lists)):
        earlier[at] = n - 1 - position[earlier[at]]


@entry("i8(i8[::1], i4[::1], i4[::1], i4[::1], i4[::1], i4[::1], i4[::1], i8, i8)", False)
def _greedy_clique(
    starts: Starts,
    earlier: Ints,
    ceilings: Ints,
    scores: Ints,
    candidates: Ints,
    clique: Ints,
    best: Ints,
    largest: int,
    patience: int,
) -> int:
    """Grow a clique among each vertex's earlier neighbours. A larger one goes in `best`."""
    in_vain = 0
    for v in range(len(ceilings)):
        if ceilings[v] <= largest or in_vain > patience:
            continue
        count, size = 0, 1
        clique[0] = v
        for at in range(starts[v], starts[v + 1]):
            candidates[count] = earlier[at]
            count += 1
        while count and size + count > largest:
            chosen, visited = _best_connected(starts, earlier, candidates[:count], scores)
            in_vain += visited
            count, joined = _take(
                starts, earlier, candidates[:count], scores, chosen, clique[size:]
            )
            size += joined
        if size > largest:
            largest, in_vain = size, 0
            for i in range(size):
                best[i] = clique[i]
    return largest


@inner
def _best_connected(
    starts: Starts, earlier: Ints, candidates: Ints, scores: Ints
) -> tuple[int, int]:
    """Score each candidate by its neighbours among the rest. Other vertices score -1."""
    for u in candidates:
        scores[u] = 0
    visited = 0
    for u in candidates:
        visited += 1 + starts[u + 1] - starts[u]
        for at in range(starts[u], starts[u + 1]):
            if scores[earlier[at]] >= 0:
                scores[earlier[at]] += 1
                scores[u] += 1
    chosen = candidates[0]
    for u in candidates:
        if scores[u] > scores[chosen]:
            chosen = u
    return chosen, visited


@inner
def _take(
    starts: Starts, earlier: Ints, candidates: Ints, scores: Ints, chosen: int, clique: Ints
) -> tuple[int, int]:
    """Move `chosen` to the clique, or all that neighbour every candidate, and clear the scores.

    Returns how many candidates are left and how many joined.
    """
    count = joined = 0
    universal = scores[chosen] == len(candidates) - 1
    for u in candidates:
        if u == chosen or scores[u] == len(candidates) - 1:
            clique[joined] = u
            joined += 1
        elif universal or _lists(starts, earlier, max(u, chosen), min(u, chosen)):
            candidates[count] = u
            count += 1
        scores[u] = -1
    return count, joined


@inner
def _lists(starts: Starts, earlier: Ints, u: int, v: int) -> bool:
    at = starts[u]
    while at < starts[u + 1] and earlier[at] != v:
        at += 1
    return bool(at < starts[u + 1])


KERNELS: tuple[Entry[..., Any], ...] = (_remove_all, _greedy_clique)
