"""A local search on lists of conflicts, for nearly complete graphs of any size.

A step picks a vertex, and takes it in place of the members that it conflicts with: always if they
are fewer than two, and otherwise by a chance that falls as the search cools. A step costs the
vertex's degree, and nothing that grows with the graph.
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.bits import RANDOM, Words, below
from nfsclique.heuristics.state import Search, spawn
from nfsclique.jit import entry, inline

Ints = NDArray[np.int32]
Flags = NDArray[np.uint8]

_SIZE, _BEST_SIZE, _CLOCK, _SWEEPS, _SAVED_AT = range(1, 6)
_FIRST_SWEEPS = 8  # over all vertices, in the first cooling; each later one is half as long again
_CERTAIN = 1 << 20
_HOT = _CERTAIN // 16  # the chance of a step that loses one vertex, as a cooling starts


class ConflictSearch(Search):
    def __init__(self, conflicts: SparseGraph, seed: int) -> None:
        n = conflicts.vertices
        self._lists = conflicts.starts, conflicts.targets
        self._inside, self._best = np.zeros((2, n), np.uint8)
        self._clashes, self._state = np.zeros(n, np.int32), np.zeros(_SAVED_AT + 1, np.int64)
        self._state[[RANDOM, _SWEEPS]] = spawn(seed, 1)[0], _FIRST_SWEEPS
        self.step_cost = 12.0 if n < 10**5 else 25.0

    @property
    def size(self) -> int:
        return int(self._state[_BEST_SIZE])

    @property
    def best(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._best).tolist())

    def run(self, steps: int) -> None:
        if len(self._inside):
            swap(*self._lists, self._inside, self._best, self._clashes, self._state, steps)


@entry("void(i8[::1], i4[::1], u1[::1], u1[::1], i4[::1], i8[::1], i8)", allocates=False)
def swap(
    starts: Words,
    targets: Ints,
    inside: Flags,
    best: Flags,
    clashes: Ints,
    state: Words,
    steps: int,
) -> None:
    n = len(inside)
    sweep, v = divmod(state[_CLOCK], n)
    chance = _chance(sweep, state[_SWEEPS])
    for _ in range(steps):
        if not inside[v]:
            lost = clashes[v] - 1
            if lost < 0 or (
                lost <= 1 and below(state, _CERTAIN) < (chance if lost else _CERTAIN // 2)
            ):
                if lost > 0 and state[_CLOCK] > state[_SAVED_AT] + n // 8:
                    _save(inside, best, state)
                for at in range(starts[v], starts[v + 1]):
                    if inside[targets[at]]:
                        _move(starts, targets, inside, clashes, targets[at], -1)
                _move(starts, targets, inside, clashes, v, 1)
                state[_SIZE] -= lost
        v += 1
        state[_CLOCK] += 1
        if v == n:
            _save(inside, best, state)
            sweep, v = sweep + 1, 0
            if sweep == state[_SWEEPS]:
                sweep = state[_CLOCK] = state[_SAVED_AT] = 0
                state[_SWEEPS] += state[_SWEEPS] // 2
            chance = _chance(sweep, state[_SWEEPS])


@inline
def _chance(sweep: int, sweeps: int) -> int:
    left = 1 - (sweep + 1) / sweeps
    return int(_HOT * left * left * left)


@inline
def _move(starts: Words, targets: Ints, inside: Flags, clashes: Ints, v: int, change: int) -> None:
    inside[v] = change > 0
    for at in range(starts[v], starts[v + 1]):
        clashes[targets[at]] += change


@inline
def _save(inside: Flags, best: Flags, state: Words) -> None:
    if state[_SIZE] > state[_BEST_SIZE]:
        state[_BEST_SIZE], state[_SAVED_AT] = state[_SIZE], state[_CLOCK]
        for v in range(len(inside)):
            best[v] = inside[v]
