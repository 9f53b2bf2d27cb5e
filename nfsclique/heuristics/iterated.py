"""Iterated local search: force a vertex in, fill up, and go back if the clique has shrunk.

The walks drift towards the cliques that are most common. Where a larger one needs a few awkward
vertices, as in covering problems, only a search that holds on to its gains keeps them.
"""

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, first_stranger, flip, has, nth, tally
from nfsclique.heuristics.counts import (
    ALLOWED,
    BEFORE,
    BEST,
    MEMBERS,
    MISS_NONE,
    NOBODY,
    SETS,
    count_of,
    recount,
)
from nfsclique.heuristics.state import ARRAYS, BEST_SIZE, IN_USE, SCALARS, SIZE, VERTICES, State
from nfsclique.jit import entry

_KEPT = SETS
_KEPT_SIZE, _FORCED, _CAN_ADD, _GOING_BACK = range(SCALARS, SCALARS + 4)
_SAMPLES = 24  # of this many random vertices, the one that fits worst is forced in
_LENIENCY = 100  # one time in this many, a clique just below the best is kept


class Iterated(State):
    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        super().__init__(rows, vertices, seed, _GOING_BACK + 1, _KEPT + 1)
        self.scalars[_FORCED] = NOBODY

    def run(self, steps: int) -> None:
        if self.vertices:
            iterate(*self.arrays, steps)


@entry(f"void({ARRAYS}, i8)", allocates=False)
def iterate(rows: Words, counts: Words, sets: Words, state: Words, steps: int) -> None:
    outside, members, kept, free = sets[ALLOWED], sets[MEMBERS], sets[_KEPT], sets[MISS_NONE]
    for _ in range(steps):
        planes, size = state[IN_USE], state[SIZE]
        if state[_FORCED] == NOBODY and not state[_CAN_ADD] and not state[_GOING_BACK]:
            if size >= state[_KEPT_SIZE] or (
                size + 1 == state[BEST_SIZE] and below(state, _LENIENCY) == 0
            ):
                copy(members, kept)
                state[_KEPT_SIZE], most = size, -1
                for _ in range(_SAMPLES):
                    v = below(state, state[VERTICES])
                    misses = count_of(counts, planes, v)
                    if has(outside, v) and misses > most:
                        state[_FORCED], most = v, misses
            else:
                state[_GOING_BACK] = 1

        joins = leaves = NOBODY
        if state[_GOING_BACK]:
            # On the way the members need not be a clique, but they never outnumber those kept.
            joins, leaves = first_stranger(kept, members), first_stranger(members, kept)
            state[_GOING_BACK] = joins != NOBODY
        elif state[_FORCED] != NOBODY:
            leaves = first_stranger(members, rows[state[_FORCED]])
            if count_of(counts, planes, state[_FORCED]) <= 1:
                joins, state[_FORCED] = state[_FORCED], NOBODY
        elif state[_CAN_ADD]:
            joins = nth(free, sets[BEFORE], below(state, tally(free, sets[BEFORE])))

        for v in (joins, leaves):
            if v != NOBODY:
                flip(members, v)
                flip(outside, v)
                state[SIZE] += 1 if v == joins else -1
        state[IN_USE], state[_CAN_ADD] = recount(rows, counts, planes, sets, joins, leaves)
        if state[SIZE] > state[BEST_SIZE]:
            state[BEST_SIZE] = state[SIZE]
            copy(members, sets[BEST])
