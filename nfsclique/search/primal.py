"""The local search's share of a thread: a better incumbent, found early, saves the most work."""

import math
from typing import Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import conflicts_of
from nfsclique.graph.graph import DenseGraph, Rows, SparseGraph
from nfsclique.heuristics.bits import Words
from nfsclique.heuristics.conflicts import ConflictSearch
from nfsclique.heuristics.local_search import LocalSearch
from nfsclique.heuristics.sparse import Oriented, SparseSearch
from nfsclique.heuristics.state import Search
from nfsclique.heuristics.weighted import WeightedWalk
from nfsclique.search.stack import WORK_PER_SECOND

NEAR = 3  # an incumbent this close to the upper bound may well be brought up to it
_LEAST_FOR_LISTS = 400  # vertices


class PrimalHeuristic:
    """A local search that is paid in the exact search's units of work."""

    def __init__(
        self, graph: Rows | SparseGraph | Oriented, seed: int, weights: Words | None = None
    ) -> None:
        """`graph` is a matrix, lists of conflicts, or a sparse graph that has its own weights."""
        self._search: Search
        if isinstance(graph, Oriented):
            self._search = SparseSearch(graph, LocalSearch, seed)
        elif isinstance(graph, SparseGraph):
            self._search = ConflictSearch(graph, weights, seed)
        elif weights is not None and _has_few_conflicts(graph):
            conflicts = conflicts_of(DenseGraph(graph, range(len(graph))))
            self._search = ConflictSearch(conflicts, weights[: len(graph)], seed)
        elif weights is not None:
            self._search = WeightedWalk(graph, weights, seed)
        else:
            self._search = LocalSearch(graph, len(graph), seed)
        self._steps_per_work = 1e9 / WORK_PER_SECOND / self._search.step_cost
        self.work = self.steps = 0

    def go_on_from(self, clique: NDArray[np.bool_]) -> Self:
        """The search on lists of conflicts improves a known clique region by region."""
        if isinstance(self._search, ConflictSearch):
            self._search.go_on_from(clique.view(np.uint8))
        return self

    def run(self, work: int, bound: int) -> tuple[int, ...]:
        """A clique that weighs more than `bound`, or ()."""
        steps = math.ceil(work * self._steps_per_work)
        self._search.run(steps)
        self.steps += steps
        self.work += work
        return self._search.best if self._search.size > bound else ()

    def allowance(self, searched: int, gap: float) -> float:
        """The work that it may have had, once the exact search has had `searched`.

        Its share falls with time, as a better clique grows less likely. It falls more slowly while
        the incumbent is `gap` or so below the upper bound, since closing that gap ends the whole
        search; and most slowly if that bound is a colouring that the local search can aim at.
        """
        seconds = searched / WORK_PER_SECOND
        if gap > NEAR:
            return min(seconds / 4, 0.1 * math.sqrt(seconds) + 0.005 * seconds) * WORK_PER_SECOND
        aims = isinstance(self._search, LocalSearch) and self._search.colours
        return min(seconds, (25 if aims else 2) * math.sqrt(seconds)) * WORK_PER_SECOND


def _has_few_conflicts(rows: Rows) -> bool:
    """Its cliques are then so large that a walk, which mends one place at a time, falls behind."""
    n = len(rows)
    return n >= _LEAST_FOR_LISTS and int(np.bitwise_count(rows).sum()) > 0.9 * n * n
