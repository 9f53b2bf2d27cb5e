"""The default heuristic, and the start of the exact search: five searches that take turns.

No one tactic suits every graph. Each keeps its own clique, and the one that is ahead gets
extra turns.
"""

from collections.abc import Iterator

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.iterated import Iterated
from nfsclique.heuristics.state import Search, Turns, spawn
from nfsclique.heuristics.walk import Tactic, Walk

_EXTRA_TURNS = 4

# Crosses wide plateaus, as in graphs that encode constraint problems.
_TABU = Tactic(kick=0.01, bar_per_choice=1.0)
# Drops members ever more rarely, so that codes and tilings set like crystals.
_HOT, _COLD = Tactic(kick=0.15, kick_bar=40), 0.01
# Visits every vertex, and so leaves a large decoy that holds the other walks.
_OLDEST = Tactic(kick=0.01, force=True, samples=6)
# Evens out the pull of high degrees, as the vertex penalties of Pullan and Hoos do.
_RAREST = Tactic(bar=10, samples=3, restart_after=20)


def _cooling() -> Iterator[Tactic]:
    """From hot to cold again and again, each time more slowly."""
    turns = 4
    while True:
        for turn in range(turns):
            yield _HOT._replace(kick=_HOT.kick + (_COLD - _HOT.kick) * turn / (turns - 1))
        turns += turns // 2


class LocalSearch(Turns):
    """It only reads `rows`, so many threads can share one matrix."""

    def __init__(self, rows: Rows, vertices: int, seed: int) -> None:
        *seeds, last = spawn(seed, 5)
        tactics = zip(seeds, (_TABU, _HOT, _OLDEST, _RAREST), strict=True)
        walks = [Walk(rows, vertices, own, tactic) for own, tactic in tactics]
        self._cooled = walks[1]
        super().__init__([*walks, Iterated(rows, vertices, last)])

    def schedule(self) -> Iterator[Search]:
        cooling = _cooling()
        while True:
            for turn in range(len(self.parts) + _EXTRA_TURNS):
                part = self.parts[turn] if turn < len(self.parts) else self.leader
                if part is self._cooled:
                    self._cooled.tactic = next(cooling)
                yield part
