"""Simulated annealing with a penalty function, after Homer and Peinado.

The state is any set of vertices, worth its size less a penalty for each edge that it lacks. A move
puts one random vertex in or takes it out.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.bits import Words, below, copy, flip, has
from nfsclique.heuristics.counts import BEST, MEMBERS, MISS_ONE, NOBODY, count_of, recount
from nfsclique.heuristics.greedy import Greedy
from nfsclique.heuristics.ramsey import Ramsey
from nfsclique.heuristics.state import (
    ARRAYS,
    BEST_SIZE,
    CLOCK,
    IN_USE,
    SCALARS,
    SIZE,
    VERTICES,
    Search,
    State,
    Turns,
    spawn,
)
from nfsclique.jit import entry, inline
from nfsclique.jit.words import popcount, trailing_zeros

_CREDIT, _MISSING, _WAITING = range(SCALARS, SCALARS + 3)
_MOVE_COST = 12  # nanoseconds, if it is refused
_FIRST_MOVES = 50  # for each vertex
_CERTAIN = 1 << 31


class Schedule(NamedTuple):
    """The temperature is linear from `hot` to `warm` in the first quarter, and from there to 0."""

    hot: float
    warm: float
    first_penalty: float
    last_penalty: float


FULL = Schedule(1.0, 0.5, 0.7, 1.2)
COOL = Schedule(0.35, 0.35 * 0.75, 0.75, 1.0)
"""The paper's schedule for its largest graphs. `FULL` would melt any start at once."""


class Annealer(State):
    def __init__(self, rows: Rows, vertices: int, seed: int, schedule: Schedule) -> None:
        super().__init__(rows, vertices, seed, _WAITING + 1)
        self._schedule = schedule
        self._start, self._moves = np.zeros(0, np.int64), 0

    def turns(self, moves: int, start: Sequence[int] = ()) -> Iterator[Search]:
        """The turns of one annealing."""
        self._start, self._moves = np.array(start, np.int64), moves
        self.counts[:] = self.sets[MEMBERS] = 0
        self.scalars[[SIZE, CLOCK, _CREDIT, _MISSING, _WAITING]] = 0, 0, 0, 0, len(start)
        yield self
        while self.scalars[CLOCK] < moves:
            yield self

    def run(self, steps: int) -> None:
        cost = int(self.step_cost)
        self.scalars[_CREDIT] += steps * cost
        cool(*self.arrays, self._start, self._moves, cost, *self._schedule)


def _lengths(vertices: int) -> Iterator[int]:
    """The time to be had is not known, so each annealing is half as long again as the last."""
    moves = _FIRST_MOVES * vertices
    while True:
        yield moves
        moves += moves // 2


class Anneal(Turns):
    """Annealing from the empty set."""

    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        self._annealer = Annealer(rows, vertices, seed, FULL)
        super().__init__([self._annealer])

    def schedule(self) -> Iterator[Search]:
        for moves in _lengths(self._annealer.vertices):
            yield from self._annealer.turns(moves)


class Combined(Turns):
    """Annealing from the best greedy clique and from the best Ramsey clique, by turns."""

    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        seeds = spawn(seed, 3)
        self._annealer = Annealer(rows, vertices, seeds[0], COOL)
        self._greedy = Greedy(rows, vertices, seeds[1])
        self._ramsey = Ramsey(rows, vertices, seeds[2])
        super().__init__([self._annealer, self._greedy, self._ramsey])

    def schedule(self) -> Iterator[Search]:
        for moves in _lengths(self._annealer.vertices):
            built, spent = self._greedy.built, 0
            while self._greedy.built == built:
                yield self._greedy
            for turn in self._annealer.turns(moves, self._greedy.best):
                yield turn
                spent += 1
            yield from itertools.repeat(self._ramsey, 1 + spent // 2)
            yield from self._annealer.turns(moves, self._ramsey.best)


@inline
def _repair(rows: Words, sets: Words) -> int:
    """Make BEST a clique of the members, at the loss of one for each missing edge at most."""
    best, size = sets[BEST], 0
    copy(sets[MEMBERS], best)
    for word in range(rows.shape[1]):
        suspects = best[word] & ~sets[MISS_ONE, word]  # a sound member misses only itself
        while suspects:
            v = 64 * word + trailing_zeros(suspects)
            suspects &= suspects - 1
            flip(best, v)
            strangers = 0
            for other in range(rows.shape[1]):
                strangers |= best[other] & ~rows[v, other]
            if not strangers:
                flip(best, v)
        size += popcount(best[word])
    return size


@entry(f"void({ARRAYS}, i8[::1], i8, i8, f8, f8, f8, f8)", allocates=False)
def cool(
    rows: Words,
    counts: Words,
    sets: Words,
    state: Words,
    start: Words,
    moves: int,
    recount_cost: int,
    hot: float,
    warm: float,
    first_penalty: float,
    last_penalty: float,
) -> None:
    members = sets[MEMBERS]
    while state[_CREDIT] > 0 and state[CLOCK] < moves:
        state[_CREDIT] -= _MOVE_COST
        starting = state[_WAITING] > 0
        v = start[state[_WAITING] - 1] if starting else below(state, state[VERTICES])
        inside = has(members, v)
        sign, misses = 1 - 2 * inside, count_of(counts, state[IN_USE], v) - inside
        if starting:
            state[_WAITING] -= 1
        else:
            done = state[CLOCK] / moves
            state[CLOCK] += 1
            gain = sign * (1 - misses * (first_penalty + (last_penalty - first_penalty) * done))
            heat = hot + (warm - hot) * 4 * done if done < 0.25 else warm * (1 - done) / 0.75
            if gain < -21 * heat:  # less likely than 1 in _CERTAIN
                continue
            if gain < 0 and below(state, _CERTAIN) >= _CERTAIN * math.exp(gain / heat):
                continue

        flip(members, v)
        joins, leaves = (NOBODY, v) if inside else (v, NOBODY)
        state[IN_USE] = recount(rows, counts, state[IN_USE], sets, joins, leaves)[0]
        state[SIZE] += sign
        state[_MISSING] += sign * misses
        state[_CREDIT] -= recount_cost
        if state[SIZE] - state[_MISSING] > state[BEST_SIZE]:
            state[BEST_SIZE] = _repair(rows, sets)
            state[_CREDIT] -= recount_cost * state[_MISSING] // 4
