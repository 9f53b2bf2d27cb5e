"""Keeping everyone busy once the queue is dry: asking for work, and answering those who ask."""

import math
import random

from nfsclique.rundir import signals
from nfsclique.rundir.queue import Claim, Queue
from nfsclique.rundir.run import Run
from nfsclique.worker.heartbeat import Heartbeat
from nfsclique.worker.outbox import Outbox
from nfsclique.worker.workload import Held, Workload

_RIPE = 0.1  # seconds that a job must have lasted to be worth splitting
_TRIPS_A_SPLIT = 40  # what one costs the server, all told, in looks at an unchanged folder
_MANY_IDLE = 0.1  # of all workers; with fewer, a job must be that many times older...
_MOST_PATIENCE = 20  # ...up to this
_MOST_TAKERS = 16
_OWED_FOR = 3.0  # seconds to wait for a job, once someone has taken our request


class Balance:
    def __init__(
        self, run: Run, heartbeat: Heartbeat, workload: Workload, queue: Queue, outbox: Outbox
    ) -> None:
        self.asking = False
        self._files, self._workload, self._queue, self._outbox = run.files, workload, queue, outbox
        self._clock = heartbeat.clock
        self._request = signals.request(heartbeat.record.worker)
        self._random = random.Random(heartbeat.record.worker)
        self._owed_until: float | None = None
        self._ripe = _RIPE

    def ask(self) -> None:
        if not self.asking:
            signals.send(self._files, self._request)
            self.asking, self._owed_until = True, None

    def stop_asking(self) -> None:
        if self.asking and not signals.withdraw(self._files, self._request):
            self._owed_until = self._clock() + _OWED_FOR
        self.asking = False

    def receive(self, seen: set[str]) -> Claim | None:
        """The answer to our request, if it has come. `seen` must be newer than the request."""
        if self.asking and self._request not in seen and self._owed_until is None:
            self._owed_until = self._clock() + _OWED_FOR
        if self._owed_until is None:
            return None
        gift = self._queue.claim_gift()
        if gift or self._clock() > self._owed_until:
            # Our request is gone, unless one who could not meet it has put it back.
            if self._request in seen:
                signals.withdraw(self._files, self._request)
            self.asking, self._owed_until = False, None
        return gift

    def donate(self, seen: set[str], asking: int, crowd: int, round_trip: float) -> None:
        """Meet our share of the requests: with jobs not yet begun, or else by splitting one."""
        if self._request in seen and not self.asking:
            signals.withdraw(self._files, self._request)
        asking -= self._request in seen
        busy = max(1, crowd - asking)
        # A job's age is the best guess at what is left of it. If all split their young jobs, the
        # server would spend its time passing crumbs around while the big pieces waited. So while
        # few are idle, they wait for the oldest jobs of all.
        patience = min(max(1.0, _MANY_IDLE * crowd / max(1, asking)), _MOST_PATIENCE)
        self._ripe = max(_RIPE, busy * _TRIPS_A_SPLIT * round_trip * patience)
        if not asking or not self.has_to_give:
            return
        wanted = min(math.ceil(asking / busy), _MOST_TAKERS)
        waiting = sorted(signals.requesters(seen - {self._request}))
        candidates = self._random.sample(waiting, min(wanted + 2, len(waiting)))
        # Removing a request succeeds for one donor only.
        won = (w for w in candidates if signals.withdraw(self._files, signals.request(w)))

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

    @property
    def has_to_give(self) -> bool:
        held, team = self._workload.held, self._workload.team
        return any(self._is_ripe(own) or not team.started(task) for task, own in held.items())

    def _is_ripe(self, held: Held) -> bool:
        return not held.entry.strikes and self._clock() - held.claimed >= self._ripe
