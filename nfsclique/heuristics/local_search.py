"""The default heuristic, and the start of the exact search: five searches that take turns.

No one tactic suits every graph. Each keeps its own clique, and the one that is ahead gets
extra turns. If the graph turns out to have a nearly tight colouring, a sixth gets most of them.
"""

import itertools
from collections.abc import Iterator

from nfsclique.graph.build import conflicts_of
from nfsclique.graph.graph import DenseGraph, Rows
from nfsclique.heuristics.cover import colour_by_conflicts
from nfsclique.heuristics.iterated import Iterated
from nfsclique.heuristics.partite import PartiteSearch, is_tight
from nfsclique.heuristics.state import Search, Turns, spawn
from nfsclique.heuristics.walk import Tactic, Walk

_EXTRA_TURNS = 4
_ROUNDS_BEFORE_COLOURING = 40  # easy graphs are done by then, and never pay for it
_COLOURED_VERTICES = 8192
_LEAST_DENSITY = 0.7
_PARTITE_TURNS = 60  # in each round

# Crosses wide plateaus, and leans to high degrees, where a random graph's large cliques are.
_TABU = Tactic(
    kick=0.01, kick_bar=8, bar=3, bar_per_choice=0.5, samples=2, by_degree=True, aimed=True
)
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
        self._cooled, self._rows, self._seed = walks[1], rows, seed
        self.colours = 0
        """Set once it has found a colouring that a clique may well match."""
        super().__init__([*walks, Iterated(rows, vertices, last)])

    def schedule(self) -> Iterator[Search]:
        cooling = _cooling()
        walks, partite = self.parts, None
        for round_ in itertools.count():
            if round_ == _ROUNDS_BEFORE_COLOURING and (partite := self._partite_search()):
                self.parts = [*walks, partite]
            yield from [partite] * _PARTITE_TURNS if partite else ()
            for turn in range(len(walks) + _EXTRA_TURNS):
                part = walks[turn] if turn < len(walks) else self.leader
                if part is self._cooled:
                    self._cooled.tactic = next(cooling)
                yield part

    def _partite_search(self) -> PartiteSearch | None:
        graph = DenseGraph(self._rows, range(len(self._rows)))
        if graph.vertices > _COLOURED_VERTICES or graph.density < _LEAST_DENSITY:
            return None
        conflicts = conflicts_of(graph)
        colours = colour_by_conflicts(
            conflicts, passes=min(300, 10 + 10**7 // (len(conflicts.targets) + 1))
        )
        if not is_tight(colours, self.size):
            return None
        self.colours = int(colours.max()) + 1
        return PartiteSearch(conflicts, colours, self._seed)
