"""What a worker does next. `step` never sleeps, so a simulation can drive the same code."""

import random
from collections import defaultdict
from collections.abc import Callable

from nfsclique.errors import BadHost, NfscliqueError
from nfsclique.rundir import lists, signals
from nfsclique.rundir.best import Best, Incumbent
from nfsclique.rundir.janitor import Janitor
from nfsclique.rundir.queue import Claim, Queue
from nfsclique.rundir.refuted import Refuted
from nfsclique.rundir.run import Run
from nfsclique.search.team import Team
from nfsclique.worker.balance import Balance
from nfsclique.worker.heartbeat import Heartbeat
from nfsclique.worker.outbox import Outbox
from nfsclique.worker.workload import Workload

_CHECKPOINT = 30.0  # seconds between checkpoints
_LARGE_CROWD = 250  # workers, above which they checkpoint the less often
_SHAKY_CHECKPOINT = 0.5  # for a job whose last worker died, during its first minute
_LOOK = 1.0  # seconds between listings of the signals, and of the requests
_SLOWEST_LOOK = 20.0
_EXCHANGE = 3.0  # seconds between reads of the best so far
# In a crowd these intervals stretch, so that all workers together stay below these rates.
_LOOKS_A_SECOND = 50
_EXCHANGES_A_SECOND = 20
_WATCHES_A_SECOND = 10
_RETURNED_A_SECOND = 20
_NAMES_A_SECOND = 20_000  # in listings of a list's chunks
_RETURNED = 2.0  # seconds between looks for jobs that came back
_FOR_THE_CLERK = 10.0  # seconds for which the closing audit is left to the clerk
_PATROL = 10.0  # seconds between patrols, by all idle workers together


class Worker:
    def __init__(self, run: Run, heartbeat: Heartbeat) -> None:
        self.ended: str | None = None
        """Why to leave: "finished" or "stopped"."""
        self.workload = Workload(heartbeat)
        self.make_team: Callable[[], Team] | None = None
        """Set it once the kernel is loaded. Until then the worker only keeps watch."""
        self.team: Team | None = None
        self.nodes_before, self.seconds_before = 0, 0.0  # by teams that have been replaced
        self._run, self._heartbeat, self._clock = run, heartbeat, heartbeat.clock
        self._name = heartbeat.record.worker
        self._queue = Queue(run, self._name)
        self.outbox = Outbox(run, heartbeat, self.workload, self._queue)
        self._balance = Balance(run, heartbeat, self.workload, self._queue, self.outbox)
        self._janitor = Janitor(run)
        self._random = random.Random(self._name)
        self._next: dict[str, float] = defaultdict(lambda: -float("inf"))
        self._stirred = self._clock()  # when something last happened that calls for quick looks
        self._round_trip = float("inf")  # the quickest look so far
        self._was_dry = False
        self._may_be_last, self._left_to_clerk = True, False
        self._wary = False
        self._chunks = 0  # of a list, at the last look

    @property
    def state(self) -> str:
        return "starting" if self.team is None else "working" if self.workload.held else "idle"

    @property
    def exchange_interval(self) -> float:
        """Seconds between reads of the best so far. Most cliques are found early."""
        wanted = min(_EXCHANGE, max(0.25, self._heartbeat.age / 10))
        return max(wanted, self._janitor.crowd / _EXCHANGES_A_SECOND)

    def offer(self, found: Incumbent) -> None:
        """Prune with a stored clique. Any thread may call this."""
        self.outbox.adopt(found)
        if team := self.team:
            team.offer(self._run.problem.by_part(found.clique))

    def step(self) -> float:
        """Do what is due, and return how long to wait for an event. May raise OSError."""
        self.workload.collect()
        if isinstance(error := self.workload.error, BadHost):
            raise error
        if error:
            raise NfscliqueError(f"the search failed: {error!r}") from error
        if "look" not in self._next:  # first of all, since every interval depends on the crowd
            self._janitor.take_roll(self._name, self._heartbeat.now())
            self._heartbeat.crowd = self._janitor.crowd
        looks = self._janitor.crowd / _LOOKS_A_SECOND
        if self._due("look", self._interval(looks)):
            self._look()
        if self.ended:
            return 0.0
        if self.team is None and self.make_team:
            self._start_team()
        if self.team and self._clock() >= self._next["trade"]:
            self._trade()
        if not self._heartbeat.steady and self._due("claims", _SHAKY_CHECKPOINT / 2):
            self._check_claims()
        if self.team and len(self.outbox) <= 4 * self._heartbeat.record.threads + 64:
            self._claim()
        self.outbox.flush()
        if self._due("chores", _SHAKY_CHECKPOINT / 2):
            self._chores()
        if self.team and not self.workload.held:
            self._idle()
        self.outbox.flush()
        now = self._clock()
        self._next["look"] = min(self._next["look"], now + self._interval(looks))
        wait = self._next["look"] - now
        if self.team:
            soonest = now + self._interval(self._balance.least_interval)
            self._next["trade"] = min(self._next["trade"], soonest)
            wait = min(wait, self._next["trade"] - now)
        if any(held.shaky for held in self.workload.held.values()):
            return min(wait, _SHAKY_CHECKPOINT / 2)
        return min(wait, _LOOK if self._is_clerk else max(_LOOK, self._heartbeat.interval))

    def leave(self) -> None:
        """Checkpoint everything and give it back. Call it again if it raises OSError."""
        self.workload.collect()
        self._put_down()
        self.outbox.flush()
        self._balance.stop_asking()

    def abandon(self) -> None:
        """Store nothing more, and give every claim back as of its last checkpoint."""
        self._janitor.requeue_orphans(idle=self._name)
        self._balance.stop_asking()

    @property
    def _is_clerk(self) -> bool:
        return self._janitor.clerk == self._name

    def _put_down(self) -> None:
        # Those not begun go first, or a thread would take one up when its own is recalled.
        for held in sorted(
            self.workload.held.values(), key=lambda h: self.workload.team.started(h.task)
        ):
            self.outbox.give_back(held)
        while self.workload.culprits:
            self.outbox.blame(self.workload.culprits.pop())

    def _due(self, what: str, every: float) -> bool:
        if self._clock() < self._next[what]:
            return False
        self._next[what] = self._clock() + every
        return True

    def _interval(self, least: float) -> float:
        """Short just after something happened, so that waiting is a small share of the time."""
        wanted = (self._clock() - self._stirred) / 20 if self._was_dry else _LOOK
        return max(0.02, min(least, _SLOWEST_LOOK), min(_LOOK, wanted))

    def _look(self) -> None:
        began = self._clock()
        seen = signals.read(self._run.files)
        self._round_trip = min(self._round_trip, self._clock() - began)
        if signals.DONE in seen or signals.STOP in seen:
            self.ended = "finished" if signals.DONE in seen else "stopped"
            return
        self._wary |= signals.WARY in seen
        if self._wary and self.outbox.refuted:  # a team cannot take back what it has assumed
            self._put_down()
            self._start_team()

    def _trade(self) -> None:
        self._next["trade"] = self._clock() + _SLOWEST_LOOK  # the end of the step brings it forward
        if gift := self._balance.receive():
            self._begin(gift)
            self.outbox.on_clique()  # the donor may have been pruning with a better one
        elif self.workload.held or not self._was_dry:
            self._balance.donate(self._round_trip)
            if self._balance.others_asking and not self._was_dry:
                self._queue.assume_dry()
                self._was_dry, self._stirred = True, self._clock()

    def _start_team(self) -> None:
        assert self.make_team
        self.outbox.adopt(Best(self._run).durable())
        if old := self.team:
            old.__exit__()
            self.nodes_before += old.nodes
            self.seconds_before += old.cpu_seconds
        self.team = self.workload.team = self.make_team()
        self.team.offer(self._run.problem.by_part(self.outbox.incumbent.clique))
        learns = any(part.learns for part in self._run.problem.parts) and not self._wary
        self.outbox.refuted = Refuted(self._run) if learns else None

    def _check_claims(self) -> None:
        """Before claiming more, or a job that was taken from us might be begun a second time."""
        self.outbox.flush()
        for held in list(self.workload.held.values()):
            self.outbox.drop_if_taken(held, held.entry)

    def _claim(self) -> None:
        if refuted := self.outbox.refuted:
            if self._due("refuted", _LOOK):
                refuted.refresh()
            self.workload.team.delete_edges(refuted.known)
        for _ in range(self.workload.room):
            claim = None
            every = max(_RETURNED, self._janitor.crowd / _RETURNED_A_SECOND)
            if self._due("returned", every) and (
                claim := self._queue.claim_returned(alone=not self.workload.held)
            ):
                del self._next["returned"]  # there may be more
            if not (claim := claim or self._queue.claim_next(self._janitor.crowd)):
                if self._queue.dry and not self._was_dry:
                    self._was_dry, self._stirred = True, self._clock()
                break
            self._begin(claim)
            self._balance.stop_asking()
            if self.workload.room <= 0:
                break

    def _begin(self, claim: Claim) -> None:
        self.workload.add(claim)
        self._stirred = self._next["close"] = self._clock()
        self._may_be_last, self._left_to_clerk = True, False

    def _chores(self) -> None:
        run, now = self._run, self._clock()
        crowd = self._heartbeat.crowd = self._janitor.crowd
        if self.team and run.problem.is_answered_by(self.outbox.incumbent.clique):
            run.check_same()
            signals.send(run.files, signals.DONE)
            self.ended = "finished"
        if self.team and self._due("quota", max(_LOOK, crowd * self._chunks / _NAMES_A_SECOND)):
            self._share_quota(self.team)
        # One part can refute a decision while another still runs, and may never end.
        in_parts = self.outbox.results and run.problem.may_end_early
        if in_parts and self._due("parts", _PATROL * crowd):
            self._janitor.close_or_mend(self.outbox.incumbent)
        for held in list(self.workload.held.values()):
            every = min(_CHECKPOINT, max(1.0, run.lease / 2)) * max(1, crowd / _LARGE_CROWD)
            if held.shaky and now - held.claimed < 60:
                every = _SHAKY_CHECKPOINT
            if now - held.saved >= every and self.workload.team.started(held.task):
                self.outbox.checkpoint(held)
        if self._is_clerk and self._due("results", _LOOK):
            self._janitor.read_ahead()
        every = max(self._heartbeat.interval, crowd / _WATCHES_A_SECOND)
        on_watch = self._heartbeat.steady and self._due("watch", min(every, run.lease / 2))
        if on_watch and self._janitor.watch(self._name, self._heartbeat.now()):
            self._look_everywhere()

    def _share_quota(self, team: Team) -> None:
        """The cap on a list is for all workers together, so each looks at what is stored."""
        problem = self._run.problem
        if problem.counting and problem.counting.listed and team.quota > 0:
            names = self._run.files.list(lists.FOLDER)
            best = problem.weigh(self.outbox.incumbent.clique)
            stored = lists.cliques_in(names, best if problem.ties else None)
            self._chunks = len(names)
            if not problem.ties or team.bounds[0] == best:  # or else those are out of date
                team.quota = min(team.quota, problem.counting.listed - stored)

    def _idle(self) -> None:
        if not self._queue.dry or self.outbox:
            self._next["trade"] = min(self._next["trade"], self._clock() + 0.05)
            return
        if (self._may_be_last or self._is_clerk) and self._clock() >= self._next["close"]:
            self._stirred = self._clock()
            self._balance.ask()
            self._try_to_close()
        self._balance.ask()
        patrol = self._random.uniform(0.5, 1.5) * _PATROL * self._janitor.crowd
        if "patrol" not in self._next:
            self._next["patrol"] = self._clock() + patrol
        elif self._due("patrol", patrol):
            self._janitor.requeue_orphans(idle=self._name)
            self._look_everywhere()

    def _try_to_close(self) -> None:
        """Whoever finishes last finds nothing running. So only a clerk has to poll for the end."""
        if not self._janitor.nothing_running():
            self._may_be_last, self._next["close"] = False, self._clock() + _LOOK
            return
        again = _LOOK
        if self._janitor.anything_pending():
            self._queue.look_again()
        elif self._janitor.clerk and not (self._is_clerk or self._left_to_clerk):
            again, self._left_to_clerk = _FOR_THE_CLERK, True
        elif self._janitor.close_or_mend(self.outbox.incumbent):
            self._next["look"] = self._clock()
        else:  # not so soon as to slow the other's audit
            again = max(again, self._janitor.crowd / 10)
        self._next["returned"], self._next["close"] = self._clock(), self._clock() + again

    def _look_everywhere(self) -> None:
        self._next["returned"] = self._clock()
        self._may_be_last = True
        if self._was_dry:
            self._queue.look_again()
