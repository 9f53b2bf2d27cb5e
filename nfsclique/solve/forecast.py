"""How much of a running search is left, from samples of what remains and from what it has done.

Each sample, with the work done before it, is an estimate of the whole search. So the search checks
the earlier samples as it goes, and the range is as wide as they have turned out to scatter.
"""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from nfsclique.model.left import Left
from nfsclique.model.subproblem import Subproblem
from nfsclique.search.sampling import Sampler
from nfsclique.search.settings import BUDGET
from nfsclique.strategies.engine import Engine
from nfsclique.util.clock import thread_seconds

_DUTY, _DUTY_IN_DOUBT = 0.01, 0.04  # the share of the search's CPU time that samples may take
_SHORTEST, _LONGEST = 0.03, 2.0  # seconds for one sample
_PATIENCE = 1.0
_KEPT = 48  # samples
_MOST_FROM_A_RACE = 24  # paths. The winner of a race has mostly been lucky with its samples.
_LEAST_SPREAD = 1.3  # a factor
_SCATTER = 3.0  # of the logarithm of a sample of one path, until samples can be compared


class _Look(NamedTuple):
    done: int
    left: float
    width: int


class Forecast:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._samplers = engine, dict[int, Sampler]()
        self._looks: list[_Look] = []
        self._bounds: list[int] = []
        self._width, self._seconds, self._spread = 8, 0.0, math.inf

    @property
    def _duty(self) -> float:
        return _DUTY if self._spread < 1.5 else _DUTY_IN_DOUBT

    def is_affordable(self, cpu_seconds: float) -> bool:
        return self._seconds <= self._duty * cpu_seconds

    def expect(self, work: float, paths: float, bounds: Sequence[int]) -> None:
        """Take in what presolve's samples of the whole search have shown."""
        later = [look for look in self._looks if look.done and self._bounds == list(bounds)]
        self._bounds = list(bounds)
        self._looks = [_Look(0, work, max(1, min(round(paths), _MOST_FROM_A_RACE))), *later]

    def left(self, done: int) -> Left | None:
        """Given the work done so far. None while it is unknown."""
        if not self._looks:
            return None
        dones, lefts, widths = np.array(self._looks, float).T
        # A sample's error is in proportion to what was then left, so late ones count for more.
        total = dones[-1] + lefts[-1]
        for _ in range(3):
            weights = widths / np.maximum(total - dones, done / 20 + 1) ** 2
            total = float(np.average(dones + lefts, weights=weights))
        if total <= done:  # the search has outlasted them all, so they saw too little
            self._spread = math.inf
            return None
        errors = np.log(np.maximum(lefts, 1) / (total - dones))
        variance = (_SCATTER**2 / 4 + (widths * errors**2).sum()) / len(errors)
        error = math.sqrt(variance * (weights**2 * (total - dones) ** 2 / widths).sum())
        left = total - done
        self._spread = _LEAST_SPREAD * math.exp(min(2 * error / weights.sum() / left, 9))
        forecast = Left(left, left / self._spread, left * self._spread)
        return forecast if forecast.is_known else None

    def update(
        self,
        remaining: Sequence[Subproblem],
        bounds: Sequence[int],
        done: int,
        cpu_seconds: float,
        give_up: Callable[[], bool],
    ) -> None:
        began = thread_seconds()
        allowed = min(max(_SHORTEST, self._duty * cpu_seconds / 16), _LONGEST)
        patience = max(10 * allowed, _PATIENCE)  # since one that is cut short tells nothing
        left = self._sample(
            remaining, bounds, lambda: give_up() or thread_seconds() > began + patience
        )
        if self._bounds != list(bounds):  # a better incumbent makes another tree
            self._bounds, self._looks = list(bounds), []
        if left is not None:
            self._looks = [*self._looks[1 - _KEPT :], _Look(done, left, self._width)]
        took = thread_seconds() - began
        self._seconds += took
        self._width = min(max(4, int(self._width * min(4, allowed / max(took, 1e-3)))), 4096)

    def _sample(
        self, remaining: Sequence[Subproblem], bounds: Sequence[int], late: Callable[[], bool]
    ) -> float | None:
        problem, left = self._engine.problem, 0.0
        by_part = itertools.groupby(sorted(remaining, key=lambda s: s.part), lambda s: s.part)
        for part, group in by_part:
            if problem.parts[part].branching == "none":
                return None
            if part not in self._samplers:
                self._samplers = {part: self._engine.sampler(part)}  # many parts would fill memory
            bound = bounds[part] - problem.ties
            roots = [s for s in group if problem.ceiling([s]) > bound]
            sample = self._samplers[part].sample(
                roots, bound, self._width, BUDGET // 10, lambda _: late()
            )
            if not sample.complete:
                return None
            left += sample.work
        return left
