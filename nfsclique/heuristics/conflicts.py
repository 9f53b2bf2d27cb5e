"""Annealing on lists of conflicts, for nearly complete graphs of any size, with weights or without.

A step picks a vertex, and takes it in place of the members that it conflicts with, by a chance
that falls with the loss and as the search cools. One cooling after another gets some regions right
and others wrong. So the best clique is never replaced whole: where the two differ, each connected
region goes to the better of them. This is partition crossover.
"""

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.graph import SparseGraph
from nfsclique.heuristics.bits import RANDOM, Words, below
from nfsclique.heuristics.state import Search, spawn
from nfsclique.jit import entry, inline

Ints = NDArray[np.int32]
Flags = NDArray[np.uint8]

_BEST_WEIGHT, _VERTEX, _SWEEP, _SWEEPS, _CREDIT = range(1, 6)
_FIRST_SWEEPS = 8  # over all vertices, in the first cooling; each later one is half as long again
_LATER_SWEEPS = 512
_HOT, _COLD = 0.27, 0.11  # temperatures, as shares of a typical weight
_WITHOUT_WEIGHTS = 0.7  # of those: even swaps then keep the search moving, and less heat will do
_CROSSOVER_EVERY = 16  # sweeps
_READS = 8  # list entries that a step pays for
_MEMBER = 3 << 61  # is added to a member's loss, so that it is never picked
_DRAWS = 2048
_LOGISTIC = np.log(np.arange(0.5, _DRAWS) / np.arange(0.5, _DRAWS)[::-1])
"""Quantiles. A loss below one of them, times the temperature, is accepted."""


class ConflictSearch(Search):
    """Its `size` is a weight."""

    step_cost = 12.0

    def __init__(self, conflicts: SparseGraph, weights: Words | None, seed: int) -> None:
        n, warmth = conflicts.vertices, _WITHOUT_WEIGHTS if weights is None else 1.0
        weights = np.ones(n, np.int64) if weights is None else weights
        self._graph: tuple[Words, Ints, Words] = conflicts.starts, conflicts.targets, weights
        self._losses, self._best = -weights, np.zeros(n, np.uint8)
        self._spare: tuple[Flags, Ints] = np.zeros(n, np.uint8), np.zeros(n, np.int32)
        self._state = np.zeros(_CREDIT + 1, np.int64)
        self._state[[RANDOM, _SWEEPS]] = spawn(seed, 1)[0], _FIRST_SWEEPS
        some = weights[weights > 0]
        # A few giants must not keep all the others molten.
        typical = np.minimum(some, 4 * np.median(some)).mean() if len(some) else 1.0
        self._tolerances = warmth * typical * _LOGISTIC

    def go_on_from(self, clique: Flags) -> None:
        """Before any step. Each cooling is crossed with it, and short ones would not mend it."""
        if clique.any():
            self._best[:] = clique
            self._state[[_BEST_WEIGHT, _SWEEPS]] = self._graph[2] @ clique, _LATER_SWEEPS

    @property
    def size(self) -> int:
        return int(self._state[_BEST_WEIGHT])

    @property
    def best(self) -> tuple[int, ...]:
        return tuple(np.flatnonzero(self._best).tolist())

    def run(self, steps: int) -> None:
        if len(self._best):
            swap(
                *self._graph, self._losses, self._best, *self._spare, self._tolerances,
                self._state, steps,
            )  # fmt: skip


@entry(
    "void(i8[::1], i4[::1], i8[::1], i8[::1], u1[::1], u1[::1], i4[::1], f8[::1], i8[::1], i8)",
    allocates=False,
)
def swap(
    starts: Words,
    targets: Ints,
    weights: Words,
    losses: Words,
    best: Flags,
    differs: Flags,
    region: Ints,
    tolerances: NDArray[np.float64],
    state: Words,
    steps: int,
) -> None:
    """A vertex's loss is what the members that it conflicts with weigh, less its own weight."""
    n, v, credit = len(best), state[_VERTEX], state[_CREDIT] + _READS * steps
    while credit > 0:
        sweep, sweeps = state[_SWEEP], state[_SWEEPS]
        heat = _temperature((sweep + 1) / sweeps)
        hopeless = int(min(heat * tolerances[_DRAWS - 1], _MEMBER / 4))
        while v < n and credit > 0:
            credit -= 2
            if losses[v] <= hopeless:
                credit -= 4
                if losses[v] < heat * tolerances[below(state, _DRAWS)]:
                    credit -= _take(starts, targets, weights, losses, v)
            v += 1
        if v == n:
            v, state[_SWEEP] = 0, sweep + 1
            is_due = (sweeps - 1 - sweep) % _CROSSOVER_EVERY == 0 and 3 * sweep > sweeps
            if is_due or not state[_BEST_WEIGHT]:
                gain, reads = _cross(starts, targets, weights, losses, best, differs, region)
                state[_BEST_WEIGHT] += gain
                credit -= reads
            if sweep + 1 == sweeps:
                state[_SWEEP], state[_SWEEPS] = 0, sweeps + sweeps // 2
    state[_VERTEX], state[_CREDIT] = v, credit


@inline
def _temperature(done: float) -> float:
    """The last tenth of a cooling freezes even the lightest vertices."""
    return (_HOT + (_COLD - _HOT) * done) * min(1.0, 10 * (1 - done)) ** 2


@inline
def _take(starts: Words, targets: Ints, weights: Words, losses: Words, v: int) -> int:
    """Returns the cost."""
    reads, weight = 16 + starts[v + 1] - starts[v], weights[v]
    for at in range(starts[v], starts[v + 1]):
        u = targets[at]
        if losses[u] == _MEMBER - weights[u]:
            losses[u], lost = -weights[u], weights[u]
            reads += 16 + starts[u + 1] - starts[u]
            for other in range(starts[u], starts[u + 1]):
                losses[targets[other]] -= lost
        losses[u] += weight
    losses[v] += _MEMBER
    return int(reads)


@inline
def _cross(
    starts: Words,
    targets: Ints,
    weights: Words,
    losses: Words,
    best: Flags,
    differs: Flags,
    region: Ints,
) -> tuple[int, int]:
    """Give `best` each region in which the members weigh no less. Returns the gain and the cost."""
    total, reads = 0, 2 * len(best)
    for v in range(len(best)):
        differs[v] = (losses[v] == _MEMBER - weights[v]) != best[v]
    for root in range(len(best)):
        if not differs[root]:
            continue
        region[0], differs[root], size, done, gain = root, 0, 1, 0, 0
        while done < size:
            v, done = region[done], done + 1
            gain += -weights[v] if best[v] else weights[v]
            reads += 16 + starts[v + 1] - starts[v]
            for at in range(starts[v], starts[v + 1]):
                if differs[targets[at]]:
                    region[size], differs[targets[at]], size = targets[at], 0, size + 1
        if gain >= 0:
            total += gain
            for i in range(size):
                best[region[i]] ^= 1
    return total, reads
