"""Renewing a worker's lease, which also tells the worker what time it is on the server."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from nfsclique.rundir import leases
from nfsclique.rundir.leases import WorkerRecord
from nfsclique.rundir.run import Run

_INTERVAL = 10.0  # seconds
_BEATS_A_SECOND = 20  # by all workers together, as far as the lease allows
_EAGER_FOR = 30.0  # seconds of quick heartbeats, for a launcher that is waiting to see one


def uptime() -> float:
    """Goes on while the machine sleeps, and does not jump when its clock is set."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class Heartbeat:
    def __init__(self, run: Run, record: WorkerRecord, clock: Callable[[], float] = uptime) -> None:
        self.clock = clock
        self.crowd = 1
        self._run = run
        self._stamp, self._stamped = run.files.now(), clock()
        self._began = self._stamped
        self._back = -float("inf")  # when the last long silence ended
        self.record = replace(record, started=self._stamp)

    @property
    def interval(self) -> float:
        return min(self._run.lease / 4, max(_INTERVAL, self.crowd / _BEATS_A_SECOND))

    @property
    def age(self) -> float:
        return self.clock() - self._began

    @property
    def pause(self) -> float:
        """Seconds until the next heartbeat."""
        if self.record.token and self.age < _EAGER_FOR:
            return min(self.interval, 1.0)
        return self.interval

    def now(self) -> float:
        """The server's time: its last stamp, and what has passed here since."""
        return self._stamp + self.clock() - self._stamped

    def lapsed_since(self, moment: float) -> bool:
        """Whether others may have taken this worker for lost since then, by `clock`."""
        return self._back > moment or self.clock() - self._stamped > self._run.lease / 2

    @property
    def steady(self) -> bool:
        """After an outage all heartbeats are old, so none is judged until they could be renewed."""
        return not self.lapsed_since(self.clock() - self._run.lease / 2)

    def beat(self, **news: Any) -> None:
        self._run.check_same()
        last, now = self.record, self.now()
        rate = (news.get("nodes", last.nodes) - last.nodes) / max(now - last.time, 0.001)
        record = replace(
            last,
            **news,
            beat=last.beat + 1,
            time=round(now, 3),
            rate=round(rate),
            cpu_seconds=round(time.process_time(), 3),
            operations=dict(self._run.files.operations),
        )
        stamp = leases.beat(self._run, record)
        if self.clock() - self._stamped > self._run.lease / 2:
            self._back = self.clock()
        self.record, self._stamp, self._stamped = record, stamp, self.clock()

    def last_beat(self, **news: Any) -> None:
        self.beat(**news)
        leases.depart(self._run, self.record)
