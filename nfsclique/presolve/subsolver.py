"""Small searches on the side, for the orderings and bounds that need a largest clique."""

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.kernel.layout import Tuning
from nfsclique.search.fast import FastStack
from nfsclique.search.source import Source
from nfsclique.subproblem import Subproblem

_APEX = -1  # stands for a vertex joined to all: only the root may have an empty clique


class Subsolver:
    def __init__(self, rows: Rows) -> None:
        self._stack = FastStack(Source.dense(rows), np.zeros(len(rows), np.int32), Tuning())

    def largest(self, candidates: int, budget: int, most: int) -> tuple[tuple[int, ...], bool]:
        """The best clique that the budget finds, and whether it is proved or reaches `most`."""
        stack = self._stack
        best: tuple[int, ...] = (_APEX, candidates.bit_length() - 1)
        stack.load(Subproblem.whole((_APEX,), candidates))
        stop, step, finished = stack.work + budget, 100, False
        while not finished and stack.work < stop:
            finished = stack.run(len(best), step)
            best = stack.take_clique() or best
            finished |= len(best) > most
            step += step // 2
        return best[1:], finished
