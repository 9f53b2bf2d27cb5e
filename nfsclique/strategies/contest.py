"""What is known of one part while its race is on. Strategies read it, add to it, and enter it."""

import time
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from nfsclique.graph.graph import DenseGraph
from nfsclique.model.certificate import Ints
from nfsclique.model.problem import Clique, Ordering, Part, Problem
from nfsclique.model.question import Question
from nfsclique.model.scale import plain_bound, weigh
from nfsclique.model.stats import Stats
from nfsclique.search.renumbering import matrix_of
from nfsclique.search.root.blocks import Blocks
from nfsclique.search.root.ceilings import ceilings_of
from nfsclique.search.root.signs import looks_random
from nfsclique.search.source import Source
from nfsclique.strategies.settings import Settings

_REPORTS = 0.05  # seconds between them, while there is no news
_FEW_CONFLICTS = 40  # for each vertex, up to which the methods that work on lists are tried


class Cap(Protocol):
    """An upper bound for the whole part, which can certify itself for any order."""

    @property
    def bound(self) -> int: ...

    def applied_to(self, part: Part) -> Part: ...


class Rival(NamedTuple):
    part: Part
    is_favourite: bool = False
    """It is likely to win, so it may take the lead before a sample has reached its bottom."""
    first_width: int = 6
    """The paths in its first sample: fewer where a node is costly."""
    variant: str = ""
    """What sets it apart from others of its strategy and ordering."""


class Contest:
    def __init__(
        self,
        graph: DenseGraph,
        question: Question,
        floor: int,
        settings: Settings,
        stats: Stats,
        report: Callable[[Clique, int], object],
    ) -> None:
        """`report` is told the best clique and the upper bound often, and may raise to end it."""
        self.graph, self.question, self.settings, self.stats = graph, question, settings, stats
        self.weights = graph.weights.units if graph.weights else None
        self.floor = floor
        """Cliques that weigh up to this are of no interest."""
        self.start: Clique = ()
        self._weight = 0
        self.upper_bound = plain_bound(graph, graph.vertices)
        self.effort = 0
        """The work that each step may take in this round."""
        self.spent = 0
        """By all steps so far. Each adds its own."""
        self.stake = 0.0
        """The work that the leader's search is expected to take."""
        self.leader: Part
        self.orders: list[Part] = []
        """The kernel's part for each order so far. The first is by degree."""
        self.newcomers: list[Rival] = []
        self._caps: dict[type, Cap] = {}
        self.report, self.is_abandoned = report, False
        self._told: object = None
        self._next_report = 0.0

    @property
    def bound(self) -> int:
        """What a search would prune with now."""
        return max(0, max(self.floor, self._weight) - self.question.ties)

    @property
    def is_forced(self) -> bool:
        """Every step is to be taken, in one round and with no samples, as tests ask."""
        return self.settings.effort is not None

    @property
    def is_over(self) -> bool:
        """Whether the bounds have met, or the time is up. A long step asks now and then."""
        now, news = time.monotonic(), (self.start, self.upper_bound)
        if news != self._told or now > self._next_report:
            self._told, self._next_report = news, now + _REPORTS
            self.report(*news)
        have_met = self.upper_bound <= self.bound and not self.is_forced
        return have_met or self.is_abandoned or now > self.settings.deadline

    @cached_property
    def has_structure(self) -> bool:
        return not looks_random(self.graph)

    @property
    def has_few_conflicts(self) -> bool:
        conflicts = (self.graph.vertices - 1) * (1 - self.graph.density)
        return conflicts <= _FEW_CONFLICTS and self.graph.density > 0.75 and self.has_structure

    def fits(self, technique: str, most: int) -> bool:
        """Whether the part has at most so many vertices. If not, the user is told."""
        if self.graph.vertices > most:
            self.stats.note_limit(technique, self.graph.vertices, most)
        return self.graph.vertices <= most

    def fits_weights(self, technique: str, most: int) -> bool:
        """The same for all the vertices' weights together."""
        total = self.graph.vertices if self.weights is None else sum(self.weights.tolist())
        if total > most:
            self.stats.note_limit(technique, total, most, "units of weight")
        return total <= most

    def problem(self, part: Part) -> Problem:
        return Problem(self.graph, (part,), question=self.question)

    def enter(self, rival: Rival) -> None:
        self.newcomers.append(rival)

    def offer_clique(self, clique: Clique) -> None:
        self.adopt(self.settings.handicapped(clique))

    def adopt(self, clique: Clique) -> None:
        if self.question.has_incumbent and (weight := weigh(self.graph, clique)) > self._weight:
            self.start, self._weight = clique, weight

    def offer_cap(self, cap: Cap) -> None:
        """The lowest of each kind goes into the certificate."""
        known = self._caps.get(type(cap))
        if known is None or cap.bound < known.bound:
            self._caps[type(cap)] = cap
        self.upper_bound = min(self.upper_bound, cap.bound)

    def capped(self, part: Part) -> Part:
        for cap in self._caps.values():
            part = cap.applied_to(part)
        return part

    def laid_out(self, order: Ints, ordering: Ordering) -> Part:
        """The kernel's part for an order, with its ceilings."""
        weights, most = (
            None if self.weights is None else self.weights[order],
            self.settings.most_coloured,
        )
        ceilings, colours = ceilings_of(Source.dense(matrix_of(self.graph, order)), most, weights)
        self.spent += len(order) * (25 + len(order) // 100)
        if self.fits("ceilings by colouring", most) and len(order) and weights is None:
            self.offer_cap(Blocks.of_colours(colours[np.argsort(order)]))
        return Part(order, ceilings, ordering).certified(colours=colours)
