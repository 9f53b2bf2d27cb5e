"""From the top down: look only for a clique that meets the upper bound, and lower it on failure.

With no slack every class is tight, and filtering is at its strongest. The search restarts after
ever longer runs, so that the classes that have failed most of late come first.
"""

import math
from functools import partial

import numpy as np

from nfsclique.graph.graph import Rows
from nfsclique.heuristics.local_search import LocalSearch
from nfsclique.model.subproblem import Subproblem
from nfsclique.search.class_stack import ClassStack
from nfsclique.search.classes import Classes, Longs
from nfsclique.search.gauge import Gauge
from nfsclique.search.primal import NEAR, PrimalHeuristic
from nfsclique.search.sampling import Sampler
from nfsclique.search.stack import WORK_PER_SECOND

_FIRST_RUN, _GROWTH = 30_000, 3  # in work
_PATHS, _STEP, _MOST_FOR_A_SAMPLE = 4, 500, 250_000


class Descent:
    def __init__(self, rows: Rows, classes: Classes, upper_bound: int, seed: int) -> None:
        self._new_stack = partial(ClassStack, rows, classes, classes.filtering(rows, False))
        self.stack, self.sampled = self._new_stack(), 0
        self.upper_bound = min(upper_bound, classes.bound)
        """No clique is heavier."""
        self._classes, self._rng = classes, np.random.default_rng(seed)
        self._root = Subproblem.whole((), (1 << len(rows)) - 1)
        self._is_weighted = len(np.unique(classes.vertex_weights)) > 1
        self._stride = 1
        self._above = self._run = self._left = 0

    def run(self, work: int, bound: int) -> tuple[int, ...]:
        """A clique that weighs more than `bound`, or ()."""
        stack, stop, best = self.stack, self.stack.work + work, tuple[int, ...]()
        while self.upper_bound > bound and stack.work < stop:
            if self._left <= 0:
                self._restart()
            # A run's own bound must never fall, or its end would refute nothing.
            self._above = max(self._above, bound)
            before = stack.work
            is_finished = stack.run(self._above, min(self._left, stop - stack.work))
            self._left -= max(1, stack.work - before)
            if found := stack.take_clique():
                best, bound = found, int(self._classes.vertex_weights[list(found)].sum())
                self._above = bound
            if is_finished:
                self.upper_bound, self._left = min(self.upper_bound, self._above), 0
                self._run = 0
                if self._is_weighted:  # where one unit at a time would take for ever
                    self._stride *= 2
        return best

    def plan_to_finish(self, bound: int, most: float) -> int:
        """If a sample puts the rest of this run under `most` work, that run is not cut short.

        Returns the work to allow for it, or 0.
        """
        if self.upper_bound <= bound or not self._run:
            return 0
        stack, roots = self._new_stack(), self.stack.remaining()
        stack.take_on(self.stack.failures)
        sampler = Sampler(stack, Gauge(), len(self._classes.vertex_weights))
        dearest, above = min(most / 4, _MOST_FOR_A_SAMPLE), max(self._above, bound)
        sample = sampler.sample(roots, above, _PATHS, _STEP, lambda cost: cost > dearest, most)
        self.sampled += sample.cost
        if not sample.complete or sample.work > most:
            return 0
        self._left = int(min(3 * sample.work, 1.5 * most)) + _FIRST_RUN
        return self._left

    def _restart(self) -> None:
        stack = self.stack
        stack.take_on(stack.failures // 2 + self._rng.integers(2, size=len(stack.failures)))
        if self._run:
            stack.restart()
        else:
            stack.load(self._root)
            self._above = self.upper_bound - self._stride
        self._left = self._run = max(_FIRST_RUN, _GROWTH * self._run)


class BothWays(PrimalHeuristic):
    """The local search comes up while the descent goes down."""

    def __init__(self, rows: Rows, weights: Longs | None, seed: int, descent: Descent) -> None:
        super().__init__(rows, seed, weights)
        self._descent = descent

    def run(self, work: int, bound: int) -> tuple[int, ...]:
        descent, before = self._descent, self._descent.stack.work
        if descent.upper_bound <= bound:  # the exact search has only to confirm it
            self.work += work
            return ()
        # A local search that has a colouring to aim at is the likelier of the two to get there.
        aims = isinstance(self._search, LocalSearch) and self._search.colours
        if before > self.work * (1 / 8 if aims else 2 / 3):
            return super().run(work, bound)
        found = descent.run(work, bound)
        self.work += max(1, descent.stack.work - before)
        return found

    def allowance(self, searched: int, gap: float) -> float:
        """While the exact search has slack, it filters far less than the descent does."""
        usual, seconds = super().allowance(searched, gap), searched / WORK_PER_SECOND
        if not 1 < gap <= NEAR:
            return usual
        return max(usual, min(4 * seconds, 4 * math.sqrt(seconds)) * WORK_PER_SECOND)
