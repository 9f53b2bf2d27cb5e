"""A worker's log. It is kept in memory, so that logging never waits for the file server."""

import logging
import re
from collections import deque
from collections.abc import Callable
from datetime import UTC, datetime

from nfsclique.rundir.run import Run

LINES = 300
_LONGEST_LINE = 400


class Journal(logging.Handler):
    """Keeps the last lines only, so the file in logs/ is bounded."""

    def __init__(self, run: Run, host: str, worker: str, now: Callable[[], float]) -> None:
        super().__init__(logging.INFO)
        self._run, self._now = run, now
        self._name = f"logs/{re.sub(r'[^A-Za-z0-9_-]', '_', host)[:64]}.{worker}.log"
        self._lines: deque[str] = deque(maxlen=LINES)
        self._emitted = self._saved = 0

    def emit(self, record: logging.LogRecord) -> None:
        moment = datetime.fromtimestamp(self._now(), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        for line in self.format(record).splitlines():
            text = line if line.isprintable() else ascii(line)
            self._lines.append(f"{moment} {text[:_LONGEST_LINE]}\n")
        self._emitted += 1

    def save(self) -> None:
        emitted = self._emitted
        if emitted > self._saved:
            self._run.files.write(self._name, "".join(self._lines.copy()).encode())
            self._saved = emitted
