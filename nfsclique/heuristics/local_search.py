"""The default heuristic, and the start of the exact search: four walks that take turns.

No one tactic suits every graph. Each keeps its own clique, and the one that is ahead gets
extra turns.
"""

import itertools
from collections.abc import Iterator

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.state import spawn
from nfsclique.heuristics.walk import Tactic, Walk

_TURN = 2000  # steps
_EXTRA_TURNS = 3

# Crosses wide plateaus, as in graphs that encode constraint problems.
_TABU = Tactic(kick=0.003, force=8, bar_per_choice=0.5)
# Visits every vertex, and so leaves a large decoy that holds the other walks.
_OLDEST = Tactic(kick=0.01, force=1, samples=6)
# Evens out the pull of high degrees, as the penalties of Pullan and Hoos do.
_RAREST = Tactic(bar=10, samples=4, patience=10)
_HOT, _COLD = 0.4, 0.05


def _cooling() -> Iterator[Tactic]:
    """Drop members ever more rarely, then again more slowly. Codes set like crystals."""
    turns = 4
    while True:
        for turn in range(turns):
            yield Tactic(kick=_HOT + (_COLD - _HOT) * turn / (turns - 1))
        turns += turns // 2


class LocalSearch:
    """A `Search`. It only reads `rows`, so many threads can share one matrix."""

    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        self._walks = [Walk(rows, vertices, own) for own in spawn(seed, 4)]
        self.step_cost = self._walks[0].step_cost
        """Roughly the nanoseconds that a step takes."""
        self._turns = self._schedule()
        self._turn = next(self._turns)
        self._left = _TURN

    @property
    def size(self) -> int:
        return self._leader().size

    @property
    def best(self) -> tuple[int, ...]:
        return self._leader().best

    def run(self, steps: int) -> None:
        while steps > 0:
            if self._left == 0:
                self._turn, self._left = next(self._turns), _TURN
            walk, tactic = self._turn
            taken = min(steps, self._left)
            walk.run(taken, tactic)
            steps, self._left = steps - taken, self._left - taken

    def _leader(self) -> Walk:
        return max(self._walks, key=lambda walk: walk.size)

    def _schedule(self) -> Iterator[tuple[Walk, Tactic]]:
        repeat = itertools.repeat
        plans = repeat(_TABU), _cooling(), repeat(_OLDEST), repeat(_RAREST)
        tactics = dict(zip(self._walks, plans, strict=True))
        while True:
            for walk in self._walks:
                yield walk, next(tactics[walk])
            for _ in range(_EXTRA_TURNS):
                walk = self._leader()
                yield walk, next(tactics[walk])
