"""A graph made ready for search: everything that fixes what a subproblem means."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from nfsclique.graph.build import subgraph
from nfsclique.graph.graph import Graph, Vertices
from nfsclique.model.certificate import Certificate, Ints
from nfsclique.model.postsolve import NOTHING_DONE, Peeling, Postsolve
from nfsclique.model.question import Count, Decide, Maximise, Question
from nfsclique.model.scale import Scale, weigh
from nfsclique.model.stats import Stats
from nfsclique.model.subproblem import Subproblem, bits, members

Clique = tuple[int, ...]
Ordering = Literal["degree", "colouring", "classes", "weight", "conflicts"]
"""An order by colouring is by degree, with large classes put first at each node that is sorted."""
"""The last is the core's own order, for a part that is searched by its lists of conflicts."""
Branching = Literal["position", "colour", "tree", "class", "edge", "none"]
"""What the children of a part's root are, which is all that the audit needs to know of a strategy.

position: each position, with its earlier neighbours. colour: the same, in the order of a greedy
colouring. tree: whatever the strategy branches on. class: each member of a class, and then the
rest. edge: each disturbing edge. none: it has no children, and is shared by copying.
"""


@dataclass(frozen=True, eq=False)
class Part:
    """Vertices that are joined to all those of the other parts, so that the answers add up."""

    order: Ints
    """The core's vertex at each position. Vertices that peeling removed are left out."""
    ceilings: Vertices
    """For each position, a bound on the cliques under that child of the root. Where the root has
    no such children, they all bound the whole part."""
    ordering: Ordering = "degree"
    """How `order` was made. It does not change what a subproblem covers."""
    strategy: str = "kernel"
    """A row of the table of strategies, which also sets the next two fields."""
    branching: Branching = "position"
    learns: bool = False
    """Whether a job may take as missing the edges that other jobs have refuted."""
    certificate: Certificate = field(default_factory=Certificate)
    trusted: bool = False
    """True in a run of format 1, which has no certificate for its peeling, ceilings or edges."""

    @cached_property
    def highest(self) -> int:
        return int(self.ceilings.max(initial=0))

    def certified(self, **arrays: NDArray[Any]) -> Self:
        """The same part, with these added to its certificate."""
        return replace(self, certificate=replace(self.certificate, **arrays))

    def capped(self, bound: int) -> Self:
        """The same part, given that no clique of it weighs more."""
        return replace(self, ceilings=np.minimum(self.ceilings, bound))


@dataclass(frozen=True, eq=False)
class Problem:
    """Subproblems name vertices by position in a part. Cliques use the core's numbers.

    If the graph has weights, then the goal, floors, ceilings and bounds are all weights.
    """

    graph: Graph
    parts: tuple[Part, ...]
    start: Clique = ()
    """Peeling may rely on it, so no answer is smaller."""
    question: Question = field(default_factory=Maximise)
    goal: int | None = None
    """The question's, in the search's units."""
    scale: Scale = field(default_factory=Scale)
    postsolve: Postsolve = NOTHING_DONE
    stats: Stats = field(default_factory=Stats)
    job_seconds: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))
    """What a sample, if one was taken, expects of each job of a run. Only sums are right."""

    def __post_init__(self) -> None:
        for part in self.parts:
            edges = part.certificate.disturbing
            if part.order.ndim != 1 or part.order.shape != part.ceilings.shape or edges.ndim != 2:
                raise ValueError("the problem's arrays do not fit together")
            if edges.shape[1] != 2 or ((edges < 0) | (edges >= len(part.order))).any():
                raise ValueError("a disturbing edge names an unknown position")
        n = self.core.vertices
        order = np.concatenate([np.zeros(0, np.int32), *(part.order for part in self.parts)])
        if ((order < 0) | (order >= n)).any() or np.bincount(order).max(initial=0) > 1:
            raise ValueError("the order names an unknown vertex, or one twice")
        if not self.core.is_clique(self.start):
            raise ValueError("the starting clique is no clique of the graph")

    @property
    def core(self) -> Graph:
        """What presolve left of the graph."""
        return self.postsolve.core or self.graph

    @cached_property
    def offset(self) -> int:
        return self.postsolve.offset

    @property
    def within(self) -> "Problem":
        """The problem of the other vertices, if some are fixed. It has the same core and parts."""
        if not (fixing := self.postsolve.fixing):
            return self
        return replace(
            self,
            graph=self.core if fixing.is_core else subgraph(self.graph, fixing.kept),
            question=self.question.beyond(len(fixing.clique), fixing.gain),
            goal=self.goal and max(1, self.goal - fixing.gain),
            postsolve=self.postsolve.within,
        )

    @property
    def counting(self) -> Count | None:
        return self.question if isinstance(self.question, Count) else None

    @property
    def ties(self) -> int:
        return self.question.ties

    def lifted(self, clique: Clique) -> Clique:
        """A clique of the core as one of the graph, which weighs `offset` more."""
        return self.postsolve.lifted(clique, self.graph.vertices)

    def best_weight(self, clique: Clique) -> int:
        """Of the better of the user's start and this clique of the core, once that is lifted."""
        return max(self.question.known, self.offset + self.weigh(clique))

    def weigh(self, clique: Sequence[int]) -> int:
        """Of a clique of the core."""
        return weigh(self.core, clique)

    def is_answered_by(self, clique: Clique) -> bool:
        """Whether this clique of the core is all that was asked for."""
        weight = self.best_weight(clique)
        if self.goal is None or weight < self.goal:
            return False
        # A hunt that meets the upper bound ends by itself, with a proof.
        return isinstance(self.question, Decide) or weight < self.upper_bound

    @property
    def may_end_early(self) -> bool:
        """Whether some parts can refute the goal while others are still open."""
        return isinstance(self.question, Decide) and len(self.parts) > 1

    def is_refuted_by(self, upper_bound: int) -> bool:
        return self.may_end_early and upper_bound < (self.goal or 0)

    @cached_property
    def floors(self) -> list[int]:
        """For each part, the weight up to which cliques are of no interest, whatever is found."""
        own, least = self.by_part(self.start), self.question.least_wanted(self.goal)
        if least is None:
            return own
        # A part must make up what is lacking even if all the others reach their bounds.
        spare = self.offset + sum(part.highest for part in self.parts) - (least - 1)
        spare = spare if len(self.parts) == 1 else max(0, spare)
        return [max(held, p.highest - spare) for held, p in zip(own, self.parts, strict=True)]

    @cached_property
    def upper_bound(self) -> int:
        """On the cliques of the graph, before any search."""
        return self.bound_given(part.highest for part in self.parts)

    def bound_given(self, bounds: Iterable[int]) -> int:
        """On the cliques of the graph, given a bound on those above the floor in each part."""
        bound = max(self.question.known, self.offset + sum(map(max, self.floors, bounds)))
        if any(isinstance(record, Peeling) for record in self.postsolve.records):
            # A peeled vertex may be in any clique that is too light to be wanted.
            return max(bound, (self.question.least_wanted(self.goal) or 1) - 1)
        return bound

    def by_part(self, clique: Sequence[int]) -> list[int]:
        """What a clique weighs in each part."""
        if len(self.parts) == 1:
            return [self.weigh(clique)]
        totals, weights, vertices = (
            np.zeros(len(self.parts), np.int64),
            self.core.weights,
            [*clique],
        )
        np.add.at(totals, self._part_of[vertices], weights.units[vertices] if weights else 1)
        return list(totals.tolist())

    def merged(self, clique: Clique, other: Clique) -> Clique:
        """Part by part, the better of two cliques. It is `clique` itself if that is no worse."""
        better = np.greater(self.by_part(other), self.by_part(clique))
        if better.all() or not better.any():
            return other if better.any() else clique
        taken = better[self._part_of]
        return (*(v for v in clique if not taken[v]), *(v for v in other if taken[v]))

    @cached_property
    def weights(self) -> list[NDArray[np.int64]]:
        """For each part, the weight of each position. Empty if the graph has no weights."""
        weights = self.core.weights
        return [weights.units[part.order] for part in self.parts] if weights else []

    @property
    def core_units(self) -> NDArray[np.int64] | None:
        """The weight of each vertex of the core."""
        return self.core.weights.units if self.core.weights else None

    @cached_property
    def _part_of(self) -> NDArray[np.intp]:
        part_of = np.zeros(self.core.vertices, np.intp)
        for number, part in enumerate(self.parts):
            part_of[part.order] = number
        return part_of

    def root(self, bound: int = -1, part: int = 0) -> Subproblem:
        """A part's whole tree, or the children of its root that could beat `bound`."""
        ceilings, branching = self.parts[part].ceilings, self.parts[part].branching
        everything, todo = (1 << len(ceilings)) - 1, bits(np.flatnonzero(ceilings > bound))
        indivisible, hunted = (
            branching in ("tree", "class") and todo == everything,
            branching == "none",
        )
        return Subproblem((), everything, everything, todo, 0, part, indivisible, hunted)

    def ceiling(self, subproblems: Iterable[Subproblem]) -> int:
        """No clique that these subproblems cover is larger than this."""
        return max(map(self._ceiling, subproblems), default=0)

    def _ceiling(self, subproblem: Subproblem) -> int:
        part = self.parts[subproblem.part]
        if not subproblem.clique:
            return int(part.ceilings[members(subproblem.todo)].max(initial=0))
        by_count = len(subproblem.clique) + subproblem.candidates.bit_count()
        if self.weights:
            listed = [*subproblem.clique, *members(subproblem.candidates).tolist()]
            by_count = int(self.weights[subproblem.part][listed].sum())
        if part.branching == "edge":  # such a job lies under no one child of the root
            return min(by_count, part.highest)
        return min(by_count, int(part.ceilings[subproblem.clique[0]]))
