"""Johnson's greedy heuristic: take the candidate of highest degree among the candidates.

Degrees are kept up to date as candidates drop out, so a whole clique costs two passes over the
matrix. Ties fall at random, and each clique after the first begins with a random vertex.
"""

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, first_stranger, flip, nth, tally
from nfsclique.heuristics.counts import (
    ALLOWED,
    BEFORE,
    BEST,
    EVERYONE,
    MEMBERS,
    NOBODY,
    SETS,
    plane_word,
    recount,
)
from nfsclique.heuristics.state import ARRAYS, BEST_SIZE, IN_USE, SCALARS, SIZE, VERTICES, State
from nfsclique.jit import entry, inline

_COUNTED, _TIED = SETS, SETS + 1
_BUILT = SCALARS


class Greedy(State):
    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        super().__init__(rows, vertices, seed, _BUILT + 1, _TIED + 1)

    @property
    def built(self) -> int:
        """How many cliques it has finished."""
        return int(self.scalars[_BUILT])

    def run(self, steps: int) -> None:
        if self.vertices:
            grow(*self.arrays, steps)


@inline
def _keep_lowest(tied: Words, counts: Words, planes: int) -> None:
    """Keep the vertices of lowest count, by comparing from the highest bit down."""
    for plane in range(planes - 1, -1, -1):
        lower = 0
        for word in range(len(tied)):
            lower |= tied[word] & ~plane_word(counts, plane, word)
        if lower:
            for word in range(len(tied)):
                tied[word] &= ~plane_word(counts, plane, word)


@entry(f"void({ARRAYS}, i8)", allocates=False)
def grow(rows: Words, counts: Words, sets: Words, state: Words, steps: int) -> None:
    candidates, counted, members, tied = sets[ALLOWED], sets[_COUNTED], sets[MEMBERS], sets[_TIED]
    for _ in range(steps):
        joins, leaves = first_stranger(candidates, counted), first_stranger(counted, candidates)
        if joins != NOBODY or leaves != NOBODY:
            for v in (joins, leaves):
                if v != NOBODY:
                    flip(counted, v)
            state[IN_USE] = recount(rows, counts, state[IN_USE], sets, joins, leaves)[0]
            continue

        copy(candidates, tied)
        _keep_lowest(tied, counts, state[IN_USE])
        ties = tally(tied, sets[BEFORE])
        if ties:
            pivot = nth(tied, sets[BEFORE], below(state, ties))
        else:
            state[_BUILT] += 1
            state[SIZE] = 0
            copy(tied, members)
            copy(sets[EVERYONE], candidates)
            pivot = below(state, state[VERTICES])
        flip(members, pivot)
        for word in range(rows.shape[1]):
            candidates[word] &= rows[pivot, word]
        state[SIZE] += 1
        if state[SIZE] > state[BEST_SIZE]:
            state[BEST_SIZE] = state[SIZE]
            copy(members, sets[BEST])
