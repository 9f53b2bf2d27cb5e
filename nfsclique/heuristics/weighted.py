"""A tabu search for heavy cliques, after Wu, Hao and Glover's (2012).

Each step adds a vertex, swaps one in or drops one, whichever gains the most. Now and then a vertex
is forced in, since a heavy one may be worth several members. A walk that has stalled starts afresh.
"""

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, first_stranger, flip, has
from nfsclique.heuristics.counts import ALLOWED, BEST, MEMBERS, MISS_NONE, MISS_ONE, NOBODY, recount
from nfsclique.heuristics.state import (
    ARRAYS,
    BEST_SIZE,
    CLOCK,
    IN_USE,
    SCALARS,
    SIZE,
    VERTICES,
    State,
)
from nfsclique.jit import entry, inline
from nfsclique.jit.words import trailing_zeros

_FORCED, _PEAK, _GIVE_UP_AT, _PATIENCE = range(SCALARS, SCALARS + 4)
_NO_GAIN = -(1 << 63) + 1
_BAR = 7  # steps, at least, before a vertex that left may return
_FORCE_ONE_IN = 100  # steps
_PATIENCES = 8  # a walk waits 32 steps for a gain, or twice as long, and so on this many times


class WeightedWalk(State):
    """Its `size` is a weight."""

    def __init__(self, rows: Rows, weights: Words, seed: int) -> None:
        super().__init__(rows, len(rows), seed, _PATIENCE + 1)
        self.scalars[[_FORCED, _GIVE_UP_AT]] = NOBODY, -1
        self._weights, self._barred = weights, np.zeros(len(rows), np.int64)
        self.step_cost *= 3

    def run(self, steps: int) -> None:
        if self.vertices:
            weighted_walk(*self.arrays, self._weights, self._barred, steps)


@inline
def _best_of(
    kind: int, rows: Words, sets: Words, state: Words, weights: Words, barred: Words, now: int
) -> tuple[int, int]:
    """The vertex of one of the sets whose move gains the most, and that gain."""
    best, most, ties = NOBODY, _NO_GAIN, 0
    for word in range(rows.shape[1]):
        bits = sets[kind, word]
        while bits:
            v = 64 * word + trailing_zeros(bits)
            bits &= bits - 1
            gain = -weights[v] if kind == MEMBERS else weights[v]
            if gain < most or (kind != MEMBERS and barred[v] > now):
                continue
            if kind == MISS_ONE:
                gain -= weights[first_stranger(sets[MEMBERS], rows[v])]
            ties = 1 if gain > most else ties + (gain == most)
            if gain > most or (gain == most and not below(state, ties)):
                best, most = v, gain
    return best, most


@entry(f"void({ARRAYS}, i8[::1], i8[::1], i8)", allocates=False)
def weighted_walk(
    rows: Words, counts: Words, sets: Words, state: Words, weights: Words, barred: Words, steps: int
) -> None:
    members = sets[MEMBERS]
    for now in range(state[CLOCK], state[CLOCK] + steps):
        joins = leaves = NOBODY
        if now > state[_GIVE_UP_AT]:
            leaves = first_stranger(members, sets[ALLOWED])
            if leaves == NOBODY:
                joins, state[_PEAK] = below(state, state[VERTICES]), -1
                state[_PATIENCE], state[_FORCED] = 32 << below(state, _PATIENCES), NOBODY
        elif state[_FORCED] != NOBODY:
            leaves = first_stranger(members, rows[state[_FORCED]])
            if leaves == NOBODY:
                joins, state[_FORCED] = state[_FORCED], NOBODY
        else:
            joins, gain = _best_of(MISS_NONE, rows, sets, state, weights, barred, now)
            v, more = _best_of(MISS_ONE, rows, sets, state, weights, barred, now)
            if more > gain:
                joins, leaves, gain = v, first_stranger(members, rows[v]), more
            if gain <= 0:
                v, more = _best_of(MEMBERS, rows, sets, state, weights, barred, now)
                if more > gain:
                    joins, leaves = NOBODY, v
                v = below(state, state[VERTICES])
                if not below(state, _FORCE_ONE_IN) and not has(members, v) and v != joins:
                    state[_FORCED] = v

        for v in (joins, leaves):
            if v != NOBODY:
                flip(members, v)
                flip(sets[ALLOWED], v)
                state[SIZE] += weights[v] if v == joins else -weights[v]
                barred[v] = now + _BAR + below(state, _BAR)
        state[IN_USE], _ = recount(rows, counts, state[IN_USE], sets, joins, leaves)
        if state[SIZE] > state[_PEAK]:
            state[_PEAK], state[_GIVE_UP_AT] = state[SIZE], now + state[_PATIENCE]
            if state[SIZE] > state[BEST_SIZE]:
                state[BEST_SIZE] = state[SIZE]
                copy(members, sets[BEST])
    state[CLOCK] += steps
