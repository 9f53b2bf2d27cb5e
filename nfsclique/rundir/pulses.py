"""What one process has seen of heartbeats, timed by its own clock.

A file's stamp is not always the server's: under NFS 4.2 with delegated timestamps it comes from
the clock of the host that wrote it.
"""

import time
from collections.abc import Callable
from typing import NamedTuple


class Pulse(NamedTuple):
    still: float
    """Seconds for which the heartbeat has certainly not changed."""
    moved: bool
    """Whether it was ever seen to change."""


class Pulses:
    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self.clock = clock
        self._seen: dict[str, tuple[int, float, bool]] = {}

    def note(self, worker: str, heartbeat: bytes, asked: float) -> Pulse:
        """`asked` is when the read began, since it may have hung on its way back."""
        before = self._seen.get(worker)
        if before is None or before[0] != hash(heartbeat):
            self._seen[worker] = hash(heartbeat), self.clock(), before is not None
        _, since, moved = self._seen[worker]
        return Pulse(max(0.0, asked - since), moved)
