"""Annealing on lists of conflicts, for heavy cliques of nearly complete graphs of any size.

A step picks a vertex, and takes it in place of the members that it conflicts with: always if it
weighs more than they do, and otherwise by a chance that falls with the loss and with time.
"""

import math

import numpy as np

from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.bits import RANDOM, Words, below
from nfsclique.heuristics.conflicts import Flags, Ints
from nfsclique.heuristics.state import Search, spawn
from nfsclique.jit import entry, inline

_WEIGHT, _BEST_WEIGHT, _CLOCK, _SWEEPS = range(1, 5)
_FIRST_SWEEPS = 8  # over all vertices, in the first cooling; each later one is half as long again
_CERTAIN = 1 << 20
_HOT = 0.25  # the temperature as a cooling starts, as a share of a typical weight


class Exchange(Search):
    """Its `size` is a weight."""

    def __init__(self, conflicts: SparseGraph, weights: Words, seed: int) -> None:
        n = conflicts.vertices
        self._graph: tuple[Words, Ints, Words] = conflicts.starts, conflicts.targets, weights
        self._inside, self._best = np.zeros((2, n), np.uint8)
        self._clashes, self._state = np.zeros(n, np.int64), np.zeros(_SWEEPS + 1, np.int64)
        self._state[[RANDOM, _SWEEPS]] = spawn(seed, 1)[0], _FIRST_SWEEPS
        self._heat = _HOT * max(1.0, float(np.median(weights))) if n else 0.0
        self.step_cost = 20.0 if n < 10**5 else 35.0

    @property
    def size(self) -> int:
        return int(self._state[_BEST_WEIGHT])

    @property
    def best(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._best).tolist())

    def run(self, steps: int) -> None:
        if len(self._inside):
            exchange(
                *self._graph,
                self._inside,
                self._best,
                self._clashes,
                self._state,
                self._heat,
                steps,
            )


@inline
def _spread(starts: Words, targets: Ints, clashes: Words, v: int, weight: int) -> None:
    for at in range(starts[v], starts[v + 1]):
        clashes[targets[at]] += weight


@entry(
    "void(i8[::1], i4[::1], i8[::1], u1[::1], u1[::1], i8[::1], i8[::1], f8, i8)", allocates=False
)
def exchange(
    starts: Words,
    targets: Ints,
    weights: Words,
    inside: Flags,
    best: Flags,
    clashes: Words,
    state: Words,
    heat: float,
    steps: int,
) -> None:
    n = len(inside)
    sweep, v = divmod(state[_CLOCK], n)
    for _ in range(steps):
        loss, warmth = clashes[v] - weights[v], heat * (1 - (sweep + 2) / state[_SWEEPS])
        if not inside[v] and (
            loss < 0
            or (loss < 8 * warmth and below(state, _CERTAIN) < _CERTAIN * math.exp(-loss / warmth))
        ):
            for at in range(starts[v], starts[v + 1]):
                if inside[targets[at]]:
                    inside[targets[at]] = 0
                    _spread(starts, targets, clashes, targets[at], -weights[targets[at]])
            inside[v] = 1
            _spread(starts, targets, clashes, v, weights[v])
            state[_WEIGHT] -= loss
        v += 1
        if v == n:
            if state[_WEIGHT] > state[_BEST_WEIGHT]:
                state[_BEST_WEIGHT] = state[_WEIGHT]
                for u in range(n):
                    best[u] = inside[u]
            sweep, v = sweep + 1, 0
            if sweep == state[_SWEEPS]:
                sweep = 0
                state[_SWEEPS] += state[_SWEEPS] // 2
    state[_CLOCK] = sweep * n + v
