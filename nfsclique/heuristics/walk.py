"""A walk over cliques: add a vertex if one fits, else swap one in, else get out of the rut.

A vertex that leaves is barred for some steps (tabu), so that the walk does not turn straight back.
"""

from typing import NamedTuple

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, first_stranger, flip, has, nth, tally
from nfsclique.heuristics.counts import (
    ALLOWED,
    BEFORE,
    BEST,
    MEMBERS,
    MISS_NONE,
    MISS_ONE,
    NOBODY,
    clear,
    count_of,
    find_miss_two,
    recount,
)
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
from nfsclique.jit.words import popcount, trailing_zeros

_FORCED, _CAN_ADD, _PEAK, _PEAK_AT = range(SCALARS, SCALARS + 4)
_WHEEL = 1024  # slot t % _WHEEL holds the vertex whose bar ends at step t
_LONGEST_BAR = 500
_CERTAIN = 1 << 20


class Tactic(NamedTuple):
    kick: float = 0.0
    """The chance of a kick where a swap could be made. With no swap there is always one."""
    force: bool = False
    """Whether a kick forces a random vertex in. Otherwise it drops a random member."""
    kick_bar: int = 7
    """Steps for which a vertex is barred when kicked out."""
    bar: int = 1
    """Steps for which a vertex is barred when swapped out, plus up to 2 at random."""
    bar_per_choice: float = 0.0
    """Up to this many more steps for each swap that there was to choose from."""
    samples: int = 1
    """Of this many random candidates, the one that left longest ago is taken."""
    restart_after: int = 0
    """If not 0, start afresh after this many steps without growth, and take the candidate that
    was least often in the clique at such times."""
    by_degree: bool = False
    """Whether the candidate of highest degree is taken instead."""
    aimed: bool = False
    """Whether a kick drops one of two members that keep a vertex out, which opens a swap."""


class Walk(State):
    def __init__(self, rows: Rows, vertices: int, seed: int, tactic: Tactic) -> None:
        super().__init__(rows, vertices, seed, _PEAK_AT + 1)
        self.tactic = tactic
        self.scalars[_FORCED] = NOBODY
        self._wheel = np.full(_WHEEL, NOBODY, np.int64)
        self._marks = np.zeros(vertices, np.int64)

    def run(self, steps: int) -> None:
        if self.vertices:
            arguments = (*self.arrays, self._wheel, self._marks, steps, *self.tactic)
            walk(*arguments)


@inline
def _wipe(sets: Words, marks: Words) -> None:
    """Empty the clique, and mark what was in it."""
    for word in range(sets.shape[1]):
        bits = sets[MEMBERS, word]
        sets[ALLOWED, word] |= bits
        sets[MEMBERS, word] = 0
        while bits:
            marks[64 * word + trailing_zeros(bits)] += 1
            bits &= bits - 1


@inline
def _any_allowed(allowed: Words, state: Words) -> int:
    v = below(state, state[VERTICES])
    return v if has(allowed, v) else NOBODY


@inline
def _mark_by_degree(rows: Words, marks: Words, v: int) -> None:
    """Counted when first needed, so that a short search never reads the whole matrix."""
    if not marks[v]:
        for word in range(rows.shape[1]):
            marks[v] -= popcount(rows[v, word])


@inline
def _to_drop(rows: Words, counts: Words, planes: int, sets: Words, state: Words, aim: bool) -> int:
    """A random member or, with `aim`, one of two that keep a vertex out. Overwrites MISS_ONE."""
    spare, before, among = sets[MISS_ONE], sets[BEFORE], MEMBERS
    if aim:
        find_miss_two(counts, planes, sets, MISS_ONE)
        kept_out = tally(spare, before)
        if kept_out:
            v, among = nth(spare, before, below(state, kept_out)), MISS_ONE
            for word in range(rows.shape[1]):
                spare[word] = sets[MEMBERS, word] & ~rows[v, word]
    return nth(sets[among], before, below(state, tally(sets[among], before)))


@entry(f"void({ARRAYS}, i8[::1], i8[::1], i8, f8, b1, i8, i8, f8, i8, i8, b1, b1)", allocates=False)
def walk(
    rows: Words,
    counts: Words,
    sets: Words,
    state: Words,
    wheel: Words,
    marks: Words,
    steps: int,
    kick: float,
    force: bool,
    kick_bar: int,
    bar: int,
    bar_per_choice: float,
    samples: int,
    restart_after: int,
    by_degree: bool,
    aimed: bool,
) -> None:
    allowed, members, before = sets[ALLOWED], sets[MEMBERS], sets[BEFORE]
    planes, size, forced, can_add = state[IN_USE], state[SIZE], state[_FORCED], state[_CAN_ADD] > 0
    kick_below = int(kick * _CERTAIN)
    for now in range(state[CLOCK], state[CLOCK] + steps):
        freed = wheel[now & (_WHEEL - 1)]
        if freed != NOBODY:
            wheel[now & (_WHEEL - 1)] = NOBODY
            flip(allowed, freed)

        joins, leaves, barred, chosen_from = forced, NOBODY, kick_bar, NOBODY
        if forced != NOBODY:
            pass
        elif size == 0 or 0 < restart_after < now - state[_PEAK_AT]:
            _wipe(sets, marks)
            clear(counts, planes)
            size = state[_PEAK] = 0
            joins = _any_allowed(allowed, state)
        else:
            chosen_from = MISS_NONE if can_add else MISS_ONE
            choices = 0
            if can_add or below(state, _CERTAIN) >= kick_below:
                choices = tally(sets[chosen_from], before)
            if choices:
                for _ in range(min(samples, 2 * choices - 1)):
                    v = nth(sets[chosen_from], before, below(state, choices))
                    if by_degree:
                        _mark_by_degree(rows, marks, v)
                    joins = v if joins == NOBODY or marks[v] < marks[joins] else joins
                barred = bar + below(state, 3 + min(int(bar_per_choice * choices), _LONGEST_BAR))
            elif force:
                joins, chosen_from = _any_allowed(allowed, state), NOBODY
            else:
                leaves = _to_drop(rows, counts, planes, sets, state, aimed)

        if joins != NOBODY:
            allowed[joins >> 6] &= ~(1 << (joins & 63))
            if chosen_from != MISS_NONE:
                leaves = first_stranger(members, rows[joins])
            if chosen_from == NOBODY and count_of(counts, planes, joins) > 1:
                forced, joins = joins, NOBODY  # it waits while the rest in its way leave
            else:
                forced = NOBODY
                flip(members, joins)
                size += 1
        if leaves != NOBODY:
            flip(members, leaves)
            size -= 1
            if not (restart_after or by_degree):
                marks[leaves] = now
            until = now + 1 + barred
            while wheel[until & (_WHEEL - 1)] != NOBODY:
                until += 1
            wheel[until & (_WHEEL - 1)] = leaves
        planes, can_add = recount(rows, counts, planes, sets, joins, leaves)

        if size > state[_PEAK]:
            state[_PEAK], state[_PEAK_AT] = size, now
            if size > state[BEST_SIZE]:
                state[BEST_SIZE] = size
                copy(members, sets[BEST])
    state[IN_USE], state[SIZE], state[_FORCED], state[_CAN_ADD] = planes, size, forced, can_add
    state[CLOCK] += steps
