"""Keeping everyone busy once the queue is dry: asking for work, and answering those who ask."""

import math
import random

from nfsclique.rundir import requests
from nfsclique.rundir.queue import Claim, Queue
from nfsclique.rundir.run import Run
from nfsclique.worker.heartbeat import Heartbeat
from nfsclique.worker.outbox import Outbox
from nfsclique.worker.workload import Held, Workload

_RIPE = 0.1  # seconds that a job must have lasted to be worth splitting
_TRIPS_A_SPLIT = 40  # what one costs the server, all told, in looks at an unchanged folder
_MANY_IDLE = 0.05  # of all workers; with fewer, a job must be that many times older...
_MOST_PATIENCE = 20  # ...up to this
_MOST_TAKERS = 16
_OWED_FOR = 3.0  # seconds to wait for a job, once someone has taken our request
# In a crowd, all workers together stay below these rates.
_REMINDERS_A_SECOND = 20
_LISTINGS_A_SECOND = 150  # of the requests
_POLLS_A_SECOND = 150  # for a gift, by those who have waited a while


class Balance:
    def __init__(
        self, run: Run, heartbeat: Heartbeat, workload: Workload, queue: Queue, outbox: Outbox
    ) -> None:
        self.others_asking = 0
        """At the last look."""
        self._files, self._workload, self._queue, self._outbox = run.files, workload, queue, outbox
        self._heartbeat, self._clock = heartbeat, heartbeat.clock
        self._name = heartbeat.record.worker
        self._random = random.Random(self._name)
        self._asked: float | None = None  # when, if it is asking
        self._remind_at = 0.0
        self._asked_twice = False  # so a gift does not show that no request is left
        self._owed_until: float | None = None
        self._ripe = _RIPE

    @property
    def least_interval(self) -> float:
        """The seconds to leave between two calls of `receive` and `donate`, to spare the server."""
        crowd = self._heartbeat.crowd
        if self._asked is not None:  # most get their job soon
            slowest = crowd / _POLLS_A_SECOND
            return min(max((self._clock() - self._asked) / 3, slowest / 6), slowest)
        length = 1 + self.others_asking / 100  # a long listing costs as much as several
        interval = max(1, crowd - self.others_asking) * length / _LISTINGS_A_SECOND
        return interval if self._has_to_give() else 3 * interval

    def ask(self) -> None:
        """And again now and then, since whoever took the request may have died."""
        if self._asked is None:
            requests.post(self._files, self._name)
            self._asked, self._asked_twice = self._clock(), self._owed_until is not None
        elif self._clock() >= self._remind_at:
            self._asked_twice |= requests.post(self._files, self._name)
        else:
            return
        self._remind_at = self._clock() + self._owed_for()

    def stop_asking(self) -> None:
        if self._asked is not None and not requests.withdraw(self._files, self._name):
            self._owed_until = self._clock() + self._owed_for()
        self._asked = None

    def receive(self) -> Claim | None:
        """The answer to our request, if it has come."""
        if self._asked is None and self._owed_until is None:
            return None
        gift = self._queue.claim_gift()
        if gift and self._asked_twice:
            self.stop_asking()
        elif gift:
            self._asked = None
        elif self._owed_until is not None and self._clock() > self._owed_until:
            self._owed_until = None
        return gift

    def donate(self, round_trip: float) -> None:
        """Meet our share of the requests: with jobs not yet begun, or else by splitting one."""
        waiting, crowd = requests.waiting(self._files), self._heartbeat.crowd
        if self._name in waiting:
            waiting.remove(self._name)
            if self._asked is None:  # one who could not meet it has put it back
                requests.withdraw(self._files, self._name)
        self.others_asking, busy = len(waiting), max(1, crowd - len(waiting))
        # A job's age is the best guess at what is left of it. If all split their young jobs, the
        # server would spend its time passing crumbs around while the big pieces waited. So while
        # few are idle, they wait for the oldest jobs of all.
        patience = min(max(1.0, _MANY_IDLE * crowd / max(1, len(waiting))), _MOST_PATIENCE)
        self._ripe = max(_RIPE, busy * _TRIPS_A_SPLIT * round_trip * patience)
        if waiting and self._has_to_give() and not self._outbox:
            wanted = min(math.ceil(len(waiting) / busy), _MOST_TAKERS)
            self._give(self._random.sample(waiting, min(wanted + 2, len(waiting))), wanted)

    def _give(self, candidates: list[str], wanted: int) -> None:
        won = (worker for worker in candidates if requests.withdraw(self._files, worker))
        oldest, *others = sorted(self._workload.held.values(), key=lambda held: held.claimed)
        for held in others:
            if wanted and not self._workload.team.started(held.task) and (taker := next(won, None)):
                wanted -= 1
                if not self._outbox.give_back(held, taker):
                    self._outbox.pass_on(taker)
        if self._is_ripe(oldest):
            takers = [taker for _, taker in zip(range(wanted), won, strict=False)]
            for taker in takers[self._outbox.split(oldest, takers) if takers else 0 :]:
                self._outbox.pass_on(taker)

    def _has_to_give(self) -> bool:
        held = self._workload.held.items()
        return any(
            self._is_ripe(own) or not self._workload.team.started(task) for task, own in held
        )

    def _is_ripe(self, held: Held) -> bool:
        return not held.entry.strikes and self._clock() - held.claimed >= self._ripe

    def _owed_for(self) -> float:
        return max(_OWED_FOR, self._heartbeat.crowd / _REMINDERS_A_SECOND)
