"""A clique by degrees, with no compiled code, for when the end comes before any search."""

import time

import numpy as np

from nfsclique.graph.graph import ComplementGraph, Graph, SparseGraph

_ALWAYS = 200  # vertices, which are taken however late it is
_BATCH = 4096  # vertices, at most


def greedy_clique(graph: Graph, seconds: float, given: tuple[int, ...] = ()) -> tuple[int, ...]:
    """It extends the given clique, and is cut short after that long if it is large."""
    end, clique = time.monotonic() + seconds, list(given)
    if isinstance(graph, ComplementGraph):
        return (*given, *_fewest_conflicts_first(graph.conflicts, end, given))
    if graph.vertices and not clique:
        clique.append(int(graph.degrees.argmax()))
    candidates = graph.common_neighbours(clique)
    while len(candidates) and (len(clique) < _ALWAYS or time.monotonic() < end):
        clique.append(int(candidates[graph.degrees[candidates].argmax()]))
        candidates = graph.neighbours_among(clique[-1], candidates)
    return tuple(clique)


def _fewest_conflicts_first(
    conflicts: SparseGraph, end: float, given: tuple[int, ...]
) -> list[int]:
    """Of each batch it takes those with no conflict earlier in it. The others wait for the next."""
    n, taken, size = conflicts.vertices, list[int](), 16
    barred, place = np.zeros(n, np.bool_), np.full(n, _BATCH, np.int16)
    barred[list(given)] = barred[conflicts.targets_of(np.array(given, np.intp))] = True
    order = np.argsort(conflicts.degrees.clip(0, 2**16 - 1).astype(np.uint16), kind="stable")
    waiting = order[:0]
    while len(order) + len(waiting) and (len(taken) < _ALWAYS or time.monotonic() < end):
        if len(waiting) < size:
            waiting, order = np.append(waiting, order[:_BATCH]), order[_BATCH:]
        waiting = waiting[~barred[waiting]]
        batch = waiting[:size]
        place[batch] = np.arange(len(batch))
        own, near = place[batch].repeat(conflicts.degrees[batch]), conflicts.targets_of(batch)
        is_free = np.ones(len(batch), np.bool_)
        is_free[own[place[near] < own]] = False
        barred[near[is_free[own]]] = barred[batch[is_free]] = True
        place[batch], size = _BATCH, min(16 + 2 * int(is_free.sum()), _BATCH)
        taken += batch[is_free].tolist()
    return taken
