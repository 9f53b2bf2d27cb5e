"""What each worker is started with, and for how long workers are wanted."""

import time
from dataclasses import dataclass

from launcher.cluster import Cluster
from nfsclique.rundir.janitor import is_finished
from nfsclique.rundir.run import Run

_LONGEST_PAUSE = 1800.0


@dataclass(frozen=True)
class Orders:
    run: Run
    cluster: Cluster
    deadline: float | None
    """By this machine's clock. Workers are told the time left, since their clocks differ."""

    @property
    def folder(self) -> str:
        return self.cluster.run_path or str(self.run.path)

    @property
    def pause(self) -> float:
        """The least time between two tries at one host."""
        return min(30.0, self.run.lease / 4)

    def left(self) -> float | None:
        return None if self.deadline is None else self.deadline - time.time()

    def ending(self) -> str | None:
        """Why no worker is wanted any more."""
        if is_finished(self.run):
            return "finished"
        if self.run.stopped():
            return "stopped"
        return "out of time" if self.deadline and time.time() >= self.deadline else None

    def longer(self, pause: float) -> float:
        return min(_LONGEST_PAUSE, max(self.pause, 2 * pause))
