"""Boppana and Halldórsson's subgraph exclusion, with the random pivots of Homer and Peinado.

A pivot splits a set of vertices into its neighbours and the rest, and both are split in turn, as in
quicksort. On the way down to a pivot, those that were left by their neighbours' side make a clique
with it, and the others an independent set. The largest independent set is then excluded, which
costs any clique one vertex at most, and what is left is split afresh. When nothing is left it all
starts again.
"""

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, flip, has
from nfsclique.heuristics.counts import ALLOWED, BEST, EVERYONE, NOBODY
from nfsclique.heuristics.state import ARRAYS, BEST_SIZE, SCALARS, VERTICES, State
from nfsclique.jit import entry, inline

_CREDIT, _DEPTH, _APART, _APART_SIZE = range(SCALARS, SCALARS + 4)
# A frame is a stretch of `order`, and the last pivot and size of the clique and of the
# independent set that any of its vertices extends.
_LOW, _HIGH, _CLIQUE, _CLIQUE_SIZE, _INDEPENDENT, _INDEPENDENT_SIZE = range(6)
_TEST_COST, _PIVOT_COST = 2, 20  # nanoseconds


class Ramsey(State):
    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        super().__init__(rows, vertices, seed, _APART_SIZE + 1)
        self.scalars[_APART] = NOBODY
        self._order = np.zeros(vertices, np.int64)
        self._frames = np.zeros((vertices + 2, 6), np.int64)
        self._links = np.zeros((2, vertices), np.int64)

    def run(self, steps: int) -> None:
        if self.vertices:
            self.scalars[_CREDIT] += steps * int(self.step_cost)
            exclude(*self.arrays, self._order, self._frames, self._links)


@inline
def _flip_chain(row: Words, links: Words, v: int) -> None:
    while v != NOBODY:
        flip(row, v)
        v = links[v]


@inline
def _gather(sets: Words, state: Words, order: Words) -> int:
    """List the vertices that are not excluded."""
    count = 0
    for v in range(state[VERTICES]):
        order[count] = v
        count += has(sets[ALLOWED], v)
    return count


@inline
def _partition(neighbours: Words, order: Words, low: int, high: int) -> int:
    """Move the neighbours to the front of a stretch, and return where they end."""
    for at in range(low, high):
        v = order[at]
        order[at], order[low] = order[low], v
        low += has(neighbours, v)
    return low


@entry(f"void({ARRAYS}, i8[::1], i8[:, ::1], i8[:, ::1])", allocates=False)
def exclude(
    rows: Words, _: Words, sets: Words, state: Words, order: Words, frames: Words, links: Words
) -> None:
    """`links` has the pivot before each pivot, in its clique and in its independent set."""
    while state[_CREDIT] > 0:
        if state[_DEPTH] == 0:
            _flip_chain(sets[ALLOWED], links[1], state[_APART])
            state[_APART], state[_APART_SIZE] = NOBODY, 0
            state[_CREDIT] -= _PIVOT_COST + state[VERTICES]
            root = frames[0]
            root[_LOW], root[_HIGH] = 0, _gather(sets, state, order)
            root[_CLIQUE] = root[_INDEPENDENT] = NOBODY
            root[_CLIQUE_SIZE] = root[_INDEPENDENT_SIZE] = 0
            if root[_HIGH] == 0:
                copy(sets[EVERYONE], sets[ALLOWED])
            state[_DEPTH] = 1

        far, near = frames[state[_DEPTH] - 1], frames[state[_DEPTH]]
        low, high = far[_LOW], far[_HIGH]
        if low == high:
            state[_DEPTH] -= 1
            continue
        at = low + below(state, high - low)
        pivot, order[at] = order[at], order[low]
        middle = _partition(rows[pivot], order, low + 1, high)
        state[_CREDIT] -= _PIVOT_COST + _TEST_COST * (high - low)

        links[0, pivot], links[1, pivot] = far[_CLIQUE], far[_INDEPENDENT]
        copy(far, near)
        near[_LOW], near[_HIGH], near[_CLIQUE] = low + 1, middle, pivot
        far[_LOW], far[_INDEPENDENT] = middle, pivot
        near[_CLIQUE_SIZE] += 1
        far[_INDEPENDENT_SIZE] += 1
        state[_DEPTH] += 1

        if far[_INDEPENDENT_SIZE] > state[_APART_SIZE]:
            state[_APART], state[_APART_SIZE] = pivot, far[_INDEPENDENT_SIZE]
        if near[_CLIQUE_SIZE] > state[BEST_SIZE]:
            state[BEST_SIZE] = near[_CLIQUE_SIZE]
            state[_CREDIT] -= _TEST_COST * near[_CLIQUE_SIZE]
            for word in range(sets.shape[1]):
                sets[BEST, word] = 0
            _flip_chain(sets[BEST], links[0], pivot)
