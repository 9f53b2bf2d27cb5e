"""One way to search a part, and what samples and the search itself have shown of its cost."""

import functools
import math
from collections.abc import Callable

from nfsclique.model.stats import Trial
from nfsclique.search.loaded import LoadedPart
from nfsclique.search.sampling import Sample, Sampler
from nfsclique.strategies.contest import Contest, Rival
from nfsclique.strategies.table import STRATEGIES

_UNSEEN = 30  # times what a sample has seen, for a tree whose bottom it did not reach
_PATIENCE = 20  # times the effort of a round, for such a sample
_WIDEST = 64  # paths. More effort then goes into longer steps, which spend less time in Python.
_STEP, _LONGEST_STEP = 500, 20_000  # the work on each path at a time


class Entrant:
    def __init__(self, contest: Contest, rival: Rival) -> None:
        self.part, self.is_favourite, self._variant = rival.part, rival.is_favourite, rival.variant
        self.searched = 0
        """The work that its real search has had, without ending."""
        self.paths = 0.0
        """In all its whole samples together."""
        self._contest, self._spent = contest, 0
        self._breadth, self._last_effort = float(rival.first_width), 0
        self._sum = self._seen = 0.0
        self._loaded: LoadedPart | None = None
        self._samplers: list[Sampler] = []

    @property
    def mean(self) -> float | None:
        return self._sum / self.paths if self.paths else None

    @property
    def cost(self) -> float:
        """The best guess at the work of its whole search."""
        guess = _UNSEEN * self._seen if self.mean is None else max(self.mean, self._seen / 2)
        # A search that has outlasted its estimate is as likely as not to be under half done.
        return guess if self.searched < guess else 2 * self.searched

    @property
    def least(self) -> float:
        return self.cost if self.paths else max(self._seen, self.searched)

    def forget(self) -> None:
        """A better incumbent makes another tree. The old samples still say which ways are poor."""
        if self.paths:
            self._sum, self.paths = self._sum / self.paths / 4, 0.25
        self._seen = 0.0

    def trials(self, effort: int, copies: int, enough: float) -> list[Callable[[], Sample]]:
        """Samples that may be taken side by side. Each result is then given to `note`."""
        contest, strategy = self._contest, STRATEGIES[self.part.strategy]
        if self._loaded is None:
            self._loaded = strategy.load(contest.problem(self.part), 0, contest.settings.engine)
        while len(self._samplers) < copies:
            stack = strategy.stack(self._loaded)
            assert stack
            self._samplers.append(self._loaded.sampler(stack, len(self._samplers)))
        if self._last_effort:
            self._breadth = max(1.0, self._breadth * effort / copies / self._last_effort)
        width, bound = round(min(self._breadth, _WIDEST)), contest.bound
        step = int(min(_STEP * max(1.0, self._breadth / _WIDEST), _LONGEST_STEP))
        width = max(width, int(self._breadth * _STEP / step))
        roots = [self._loaded.problem.root(bound)]
        # A sample that is cut short tells little, and a first one cannot know what it will cost.
        patience = (6 if self.is_favourite and not self.paths else 3) * effort / copies
        if not self.paths and contest.stake < math.inf:
            patience = max(patience, min(contest.stake / 50, _PATIENCE * effort))

        def give_up(cost: int) -> bool:
            return cost > patience or contest.is_over

        given = roots, bound, width, step, give_up, enough
        return [functools.partial(sampler.sample, *given) for sampler in self._samplers[:copies]]

    def note(self, sample: Sample) -> None:
        contest = self._contest
        self._spent, contest.spent = self._spent + sample.cost, contest.spent + sample.cost
        self._last_effort = sample.cost if sample.complete else 3 * sample.cost
        contest.offer_clique(tuple(self.part.order[list(sample.clique)].tolist()))
        if sample.complete:
            self._sum += self._breadth * sample.work
            self.paths += self._breadth
        else:
            self._seen = max(self._seen, sample.work)

    def trial(self) -> Trial:
        estimate = round(self.cost) if self.paths and math.isfinite(self.cost) else None
        ordering = self.part.ordering + (f", {self._variant}" if self._variant else "")
        return Trial(self.part.strategy, ordering, estimate, self._spent)
