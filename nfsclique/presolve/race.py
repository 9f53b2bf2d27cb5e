"""Algorithm selection for one part with a matrix, by racing in rounds that grow.

In each round, every step that has more to offer gets some effort: the local search, bounds, and
the strategies' proposals. Then the leader and the rivals that might still beat it are sampled.
The rounds go on while they cost no more than a share of the leader's search. That share is looked
at again as the search goes on, so an estimate that was far too low only delays them.
"""

import contextlib
import math
from collections.abc import Iterator
from concurrent.futures import Executor, ThreadPoolExecutor

from nfsclique.model.problem import Clique, Part
from nfsclique.model.stats import PartStats
from nfsclique.presolve.entrant import Entrant
from nfsclique.presolve.root_steps import LocalSearches, bound_by_blocks, colour_the_conflicts, dive
from nfsclique.search.gauge import Gauge
from nfsclique.search.root.ordering import smallest_degree_last
from nfsclique.search.sampling import Sampler
from nfsclique.search.settings import LARGEST_CORE
from nfsclique.search.stack import MOST_EFFORT, WORK_PER_SECOND
from nfsclique.strategies.contest import Contest, Rival
from nfsclique.strategies.table import STRATEGIES

EASY = WORK_PER_SECOND // 5  # a search that looks this short is just begun
_FIRST_EFFORT, _GROWTH = WORK_PER_SECOND // 40, 3  # for each step of a round
_SHARE, _SHARE_WITH_STRUCTURE = 0.02, 0.1  # of the leader's search
_BEFORE_THE_SEARCH = 10 * WORK_PER_SECOND  # at most, however long that will be
_BESIDE_THE_SEARCH = 0.1  # and then this share of the work so far
_OF_A_RUN, _MOST_FOR_A_RUN = 0.001, 300 * WORK_PER_SECOND  # on each core
_SCATTER, _SCATTER_WITH_STRUCTURE = 0.5, 2.0  # of the logarithm of a sample of one path
_TIE = 1.25  # rivals that are known to be this close are not worth telling apart


class Race:
    """Making one takes a glance at the graph. `run` does as much more as the search merits."""

    def __init__(self, contest: Contest) -> None:
        self.contest, settings = contest, contest.settings
        rows = [row for row in STRATEGIES.values() if row.accepts(contest.question, self._weighted)]
        self._named = settings.strategy if settings.strategy in {r.name for r in rows} else None
        if settings.strategy:
            rows = [row for row in rows if row.name in ("kernel", self._named)]
        self._samples = not contest.is_forced and settings.strategy != "hunt"
        self._local = LocalSearches(contest)
        self._local.glance()
        contest.orders.append(contest.laid_out(smallest_degree_last(contest.graph), "degree"))
        self._leader = Entrant(contest, Rival(contest.orders[0]))
        self._entrants, contest.leader = [self._leader], self._leader.part
        self._steps: list[Iterator[None]] = [colour_the_conflicts(contest)]
        self._steps += [*(row.propose(contest) for row in rows), bound_by_blocks(contest)]
        self._rounds, self._most_effort, self._sampled_with = 0, 0, contest.bound
        self._glimpse = self._glance() if self._samples else math.inf

    @property
    def start(self) -> Clique:
        return self.contest.start

    @property
    def is_easy(self) -> bool:
        return self._glimpse < EASY

    @property
    def leader(self) -> Part:
        """Without the bounds that `part` adds. It is another object only after a change."""
        return self._leader.part

    @property
    def expected(self) -> tuple[float, float] | None:
        """The work of the leader's whole search, and how many paths its samples had."""
        leader = self._leader
        is_current = leader.mean is not None and self._sampled_with == self.contest.bound
        return (leader.mean or 0.0, leader.paths) if is_current else None

    def part(self) -> Part:
        return self.contest.capped(self._leader.part)

    def stats(self) -> PartStats:
        part, tried = self.part(), [entrant.trial() for entrant in self._entrants]
        ordering = self._leader.trial().ordering
        own = tried if self._rounds and self._samples else []
        return PartStats(len(part.order), part.strategy, ordering, part.highest, own)

    def run(self, searched: int = 0) -> None:
        """Take the rounds that are due, now that the leader's search has had that much work."""
        contest, self._leader.searched = self.contest, searched
        threads = contest.settings.threads
        with ThreadPoolExecutor(threads) if threads > 1 else contextlib.nullcontext() as pool:
            try:
                while not contest.is_over and (effort := self._next_effort()):
                    contest.effort, contest.stake = effort, self._stake
                    self._round(pool)
                    self._rounds += 1
                    self._most_effort = max(self._most_effort, effort)
            except BaseException:
                contest.is_abandoned = True  # or Ctrl-C would wait for the other threads' samples
                raise

    @property
    def _weighted(self) -> bool:
        return self.contest.weights is not None

    @property
    def _stake(self) -> float:
        if not self._rounds:
            return max(self._glimpse, 2 * self._leader.searched)
        # The winner of narrow samples has mostly been lucky, and a run cannot find that out later.
        caution = self._doubt(self._leader) ** 2 if self.contest.settings.is_last_word else 1.0
        return self._leader.cost * caution

    def _glance(self) -> float:
        """A rough sample, with no code but the kernel's, which is all that most graphs need."""
        contest, n = self.contest, self.contest.graph.vertices
        if not 0 < n <= LARGEST_CORE or contest.upper_bound <= contest.bound:
            return 0.0
        loaded = STRATEGIES["kernel"].load(contest.problem(self.leader), 0, contest.settings.engine)
        sampler, root = Sampler(loaded.kernel(), Gauge(), n), loaded.problem.root(contest.bound)
        sample = sampler.sample([root], contest.bound, 6, 500, lambda cost: cost > EASY / 2, EASY)
        return sample.work if sample.complete else max(sample.work, EASY)

    def _next_effort(self) -> int:
        """For each step of the next round, or 0 if none is due."""
        contest, settings = self.contest, self.contest.settings
        if not contest.graph.vertices:
            return 0
        if not self._samples:
            return 0 if self._rounds else settings.effort or MOST_EFFORT
        if not self._rounds:
            is_small = contest.graph.vertices <= LARGEST_CORE
            is_sure = self._glimpse < EASY / 100 and is_small  # a run has no second chance
            is_due = self._stake >= EASY or (settings.is_last_word and not is_sure)
            return _FIRST_EFFORT if is_due or settings.ordering else 0
        rivals = self._rivals()
        is_known = self._leader.paths and self._sampled_with == contest.bound
        is_known = is_known and self._leader.searched < (self._leader.mean or 0)
        if not (self._steps or rivals) and (is_known or len(self._entrants) == 1):
            return 0
        takers = 2 + len(rivals) + min(2, len(self._steps))
        effort = min(_GROWTH * self._most_effort, (self._allowance() - contest.spent) / takers)
        return int(effort) if effort >= max(_FIRST_EFFORT, self._most_effort / _GROWTH) else 0

    def _allowance(self) -> float:
        settings = self.contest.settings
        if settings.allowance is not None:
            return min(settings.allowance, _SHARE_WITH_STRUCTURE * self._stake)
        most = _BEFORE_THE_SEARCH + _BESIDE_THE_SEARCH * sum(e.searched for e in self._entrants)
        if settings.is_last_word:
            most = max(most, min(_OF_A_RUN * self._stake, _MOST_FOR_A_RUN * settings.threads))
        # A rival that looks far better is worth more than the usual share to make sure of.
        gain = self._left() - min((rival.least for rival in self._rivals()), default=math.inf)
        share = _SHARE_WITH_STRUCTURE if self._has_structure else _SHARE
        return min(most, share * (self._stake + max(0.0, gain)))

    @property
    def _has_structure(self) -> bool:
        has_favourite = any(entrant.is_favourite for entrant in self._entrants)
        is_plain = self._leader.part.branching == "position"
        return self.contest.has_structure or has_favourite or not is_plain

    def _round(self, pool: Executor | None) -> None:
        contest = self.contest
        self._local.take_turn(pool)
        for step in list(self._steps):
            if contest.is_over:
                break
            if next(step, "done") == "done":
                self._steps.remove(step)
        self._admit_newcomers()
        if self._samples and not self._rounds:
            dive(contest)
        if not self._samples or contest.is_over:
            return
        if self._sampled_with != contest.bound:
            self._sampled_with = contest.bound
            for entrant in self._entrants:
                entrant.forget()
        self._sample([self._leader, *self._rivals()], pool)
        # Only now is it known whom to beat, and a short search gets no further round.
        is_short = 2 * EASY < (self._leader.mean or 0) < 25 * EASY
        if is_short and not self._rounds and self._has_structure:
            self._sample(self._rivals(), pool)
        self._choose()

    def _admit_newcomers(self) -> None:
        contest = self.contest
        for rival in contest.newcomers:
            if self._is_allowed(rival.part):
                self._entrants.append(entrant := Entrant(contest, rival))
                if not self._is_allowed(self.leader) or (rival.is_favourite and not self._samples):
                    self._entrants = [own for own in self._entrants if own is not self._leader]
                    self._leader, contest.leader = entrant, entrant.part
        contest.newcomers.clear()

    def _is_allowed(self, part: Part) -> bool:
        named = None if self._named == "hunt" else self._named
        has_own_order = part.branching != "position" and part.strategy != "orbits"
        in_order = self.contest.settings.ordering in (None, part.ordering) or has_own_order
        return named in (None, part.strategy) and in_order

    def _margin(self, rival: Entrant) -> float:
        """The factor by which the two estimates may well be out, one against the other."""
        return math.exp(2 * math.hypot(self._error(rival), self._error(self._leader)))

    def _doubt(self, entrant: Entrant) -> float:
        return math.exp(self._error(entrant)) if entrant.paths else 1.0

    def _error(self, entrant: Entrant) -> float:
        """The standard error of the logarithm of its estimate."""
        scatter = _SCATTER_WITH_STRUCTURE if self._has_structure else _SCATTER
        return scatter / math.sqrt(max(entrant.paths, 0.25))

    def _left(self) -> float:
        return max(self._leader.cost - self._leader.searched, self._leader.searched / 4)

    def _rivals(self) -> list[Entrant]:
        """Those that may yet be clearly ahead. One that has fallen behind can come back."""
        others = (entrant for entrant in self._entrants if entrant is not self._leader)
        return [entrant for entrant in others if self._may_win(entrant)]

    def _may_win(self, rival: Entrant) -> bool:
        margin = self._margin(rival)
        return margin > _TIE and rival.least * _TIE < self._left() * margin

    def _sample(self, entrants: list[Entrant], pool: Executor | None) -> None:
        contest = self.contest
        if not pool and len(entrants) > 1:
            for entrant in entrants:  # each shows how much is still at stake for the next
                self._sample([entrant], pool)
                if entrant.paths:
                    contest.stake = min(contest.stake, entrant.cost * self._doubt(entrant))
            return
        copies = math.ceil(contest.settings.threads / max(1, len(entrants)))
        copies = max(1, min(copies, contest.effort // MOST_EFFORT))
        # A rival's sample may stop as soon as it has shown that the rival is far behind.
        enough = 100 * self._leader.cost if self._leader.paths else math.inf
        trials = [
            (entrant, trial)
            for entrant in entrants
            for trial in entrant.trials(
                contest.effort, copies, math.inf if entrant is self._leader else enough
            )
        ]
        samples = list((pool.map if pool else map)(lambda pair: pair[1](), trials))
        for (entrant, _), sample in zip(trials, samples, strict=True):
            entrant.note(sample)

    def _choose(self) -> None:
        """Changing over throws the leader's search away, so then a rival must be further ahead."""
        judged = [e for e in self._entrants if e.paths or (e.is_favourite and e.least)]
        # Narrow samples are mostly too low, so each way is charged for its doubt.
        best = min(judged, key=lambda e: e.cost * self._doubt(e), default=self._leader)
        lead = self._doubt(best) / self._doubt(self._leader)
        if self._leader.searched:
            lead = 1.5 * self._doubt(best)
            # What samples missed in the leader's tree, they miss in another of its kind too.
            if self._leader.mean and best.part.strategy == self.leader.strategy:
                lead *= max(1.0, self._leader.searched / self._leader.mean)
        elif not best.is_favourite:
            lead *= 1.1
        if best.cost * lead < self._left():
            self._leader, self.contest.leader = best, best.part
