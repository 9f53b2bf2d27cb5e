"""How much of a running search is left: when to sample what remains, and how widely."""

import itertools
from collections.abc import Callable, Sequence

from nfsclique.model.left import Left
from nfsclique.model.subproblem import Subproblem
from nfsclique.search.sampling import Sampler
from nfsclique.search.settings import BUDGET
from nfsclique.solve.outlook import Look, Outlook
from nfsclique.strategies.engine import Engine
from nfsclique.util.clock import thread_seconds

_DUTY, _DUTY_IN_DOUBT = 0.01, 0.04  # the share of the search's CPU time that samples may take
_SHORTEST, _LONGEST = 0.03, 2.0  # seconds for one sample
_PATIENCE = 1.0  # and more after each sample that it cuts short
_KEPT = 48  # samples
_MOST_FROM_A_RACE = 24  # paths. The winner of a race has mostly been lucky with its samples.
_SURE = 2.0  # times the best guess, that a range may reach without being in doubt


class Forecast:
    def __init__(self, engine: Engine) -> None:
        self._engine, self._samplers = engine, dict[int, Sampler]()
        self._looks: list[Look] = []
        self._outlook: Outlook | None = None
        self._patience = _PATIENCE
        self._bounds: list[int] = []
        self._width, self._seconds, self._is_sure = 8, 0.0, False

    @property
    def _duty(self) -> float:
        return _DUTY if self._is_sure else _DUTY_IN_DOUBT

    def is_affordable(self, cpu_seconds: float) -> bool:
        return self._seconds <= self._duty * cpu_seconds

    def expect(self, work: float, paths: float, bounds: Sequence[int]) -> None:
        """Take in what presolve's samples of the whole search have shown."""
        later = [look for look in self._looks if look.done and self._bounds == list(bounds)]
        self._bounds = list(bounds)
        self._note([Look(0, work, max(1, min(round(paths), _MOST_FROM_A_RACE))), *later])

    def left(self, done: int) -> Left | None:
        """Given the work done so far. None while it is unknown."""
        left = self._outlook.left(done) if self._outlook else None
        self._is_sure = bool(left and left.high < _SURE * left.guess)
        return left if left and left.is_known else None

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
        patience = max(10 * allowed, self._patience)  # since one that is cut short tells nothing
        left = self._sample(
            remaining, bounds, lambda: give_up() or thread_seconds() > began + patience
        )
        if self._bounds != list(bounds):  # a better incumbent makes another tree
            self._bounds = list(bounds)
            self._note([])
        if left is None:
            self._patience = 3 * patience
        else:
            self._note([*self._looks[1 - _KEPT :], Look(done, left, self._width)])
        took = thread_seconds() - began
        self._seconds += took
        self._width = min(max(4, int(self._width * min(4, allowed / max(took, 1e-3)))), 4096)

    def _note(self, looks: list[Look]) -> None:
        self._looks, self._outlook = looks, Outlook(looks) if looks else None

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
