"""A graph made ready for search: everything that fixes what a subproblem means."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.certificate import Certificate, Ints
from nfsclique.graph.graph import Graph
from nfsclique.question import Algorithm as Algorithm
from nfsclique.question import Method as Method
from nfsclique.subproblem import Subproblem, bits, members

Ordering = Literal["degree", "classes"]


@dataclass(frozen=True, eq=False)
class Problem:
    """Subproblems name vertices by position in `order`. Found cliques use the graph's numbers."""

    graph: Graph
    order: NDArray[np.int32]
    """The graph's vertex at each position. Vertices that reductions removed are left out."""
    ceilings: NDArray[np.int32]
    """For each position, a bound on the cliques under that child of the root. It is 0 for a child
    whose cliques all have a symmetric image under another."""
    start: tuple[int, ...] = ()
    """A clique of the graph. Reductions rely on it, so no answer is smaller."""
    algorithm: Algorithm = "fast"
    ordering: Ordering = "degree"
    """How `order` was made. It steers the kernel, and does not change what a subproblem covers."""
    k: int | None = None
    """Set when the question is only whether a clique of k vertices exists."""
    method: Method = "search"
    disturbing: NDArray[np.int32] = field(default_factory=lambda: np.zeros((0, 2), np.int32))
    """Under quasi-colouring, the two positions of the edge that each job refutes."""
    certificate: Certificate | None = field(default_factory=Certificate)
    """None in a run of format 1, which has none."""

    def __post_init__(self) -> None:
        n, order, edges = self.graph.vertices, self.order, self.disturbing
        if order.ndim != 1 or order.shape != self.ceilings.shape or edges.shape[1:] != (2,):
            raise ValueError("the problem's arrays do not fit together")
        if ((order < 0) | (order >= n)).any() or np.bincount(order).max(initial=0) > 1:
            raise ValueError("the order names an unknown vertex, or one twice")
        if ((edges < 0) | (edges >= len(order))).any():
            raise ValueError("a disturbing edge names an unknown position")
        if not self.graph.is_clique(self.start):
            raise ValueError("the starting clique is no clique of the graph")

    @property
    def floor(self) -> int:
        """Cliques of this size or less are of no interest, whatever has been found."""
        return len(self.start) if self.k is None else self.k - 1

    def certified(self, **arrays: Ints) -> Self:
        """The same problem, with these added to its certificate."""
        return replace(self, certificate=replace(self.certificate or Certificate(), **arrays))

    def root(self, bound: int = -1) -> Subproblem:
        """The whole tree, or the children of its root that could beat `bound`."""
        everything = (1 << len(self.order)) - 1
        return Subproblem((), everything, everything, bits(np.flatnonzero(self.ceilings > bound)))

    def ceiling(self, subproblems: Iterable[Subproblem]) -> int:
        """No clique that these subproblems cover is larger than this."""
        return max(map(self._ceiling, subproblems), default=0)

    def _ceiling(self, subproblem: Subproblem) -> int:
        if not subproblem.clique:
            return int(self.ceilings[members(subproblem.todo)].max(initial=0))
        by_count = len(subproblem.clique) + subproblem.candidates.bit_count()
        if self.method != "search":  # an edge's job lies under no one child of the root
            return min(by_count, int(self.ceilings.max()))
        return min(by_count, int(self.ceilings[subproblem.clique[0]]))
