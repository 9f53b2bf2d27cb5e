"""The local search's share of a thread: a better incumbent, found early, saves the most work."""

import math

from nfsclique.graph.graph import Rows, SparseGraph
from nfsclique.heuristics.conflicts import ConflictSearch
from nfsclique.heuristics.local_search import LocalSearch
from nfsclique.heuristics.state import Search
from nfsclique.search.stack import WORK_PER_SECOND

NEAR = 3  # an incumbent this close to the upper bound may well be brought up to it


class PrimalHeuristic:
    """A local search that is paid in the exact search's units of work."""

    def __init__(self, graph: Rows | SparseGraph, seed: int) -> None:
        """`graph` is a matrix, or lists of conflicts."""
        self._search: Search
        if isinstance(graph, SparseGraph):
            self._search = ConflictSearch(graph, seed)
        else:
            self._search = LocalSearch(graph, len(graph), seed)
        self._steps_per_work = 1e9 / WORK_PER_SECOND / self._search.step_cost
        self.work = 0

    def run(self, work: int, bound: int) -> tuple[int, ...]:
        """A clique larger than `bound`, or ()."""
        self._search.run(math.ceil(work * self._steps_per_work))
        self.work += work
        return self._search.best if self._search.size > bound else ()


def allowance(searched: int, gap: int) -> float:
    """The work that the local search may have had, once the exact search has had `searched`.

    Its share falls with time, as a better clique grows less likely. The share is much larger
    while the incumbent is near the upper bound, since closing that gap ends the whole search.
    """
    seconds = searched / WORK_PER_SECOND
    if gap <= NEAR:
        return min(seconds, 6 * math.sqrt(seconds)) * WORK_PER_SECOND
    return min(seconds / 4, 0.1 * math.sqrt(seconds) + 0.005 * seconds) * WORK_PER_SECOND
