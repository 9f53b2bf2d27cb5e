"""Workers as the tasks of a Slurm job array."""

import logging
import math
import time

from launcher import slurm
from launcher.start import python_command, shell_word
from nfsclique.errors import NfscliqueError
from nfsclique.fleet.orders import Orders
from nfsclique.rundir.leases import all_workers
from nfsclique.rundir.run import Run

FOLDER = "slurm"

log = logging.getLogger(__name__)


def job_name(run: Run) -> str:
    return f"nfsclique-{run.id}"


def cancel_queued(run: Run) -> None:
    """Cancel the run's Slurm tasks that have not started, if it ever had any."""
    if not (run.path / FOLDER).is_dir():
        return
    try:
        if count := slurm.cancel_waiting(job_name(run)):
            log.info("cancelled %d Slurm tasks that had not started", count)
    except NfscliqueError as error:
        log.warning("any waiting Slurm tasks were not cancelled, and will leave at once: %s", error)


class Batch:
    def __init__(self, orders: Orders, count: int) -> None:
        self._orders, self._count = orders, count
        self._workers = 0
        self._last = self._pause = 0.0

    def top_up(self) -> tuple[str | None, int]:
        """Submit as many tasks as are missing. Returns their job's id, and their number."""
        run = self._orders.run
        self._last = time.monotonic()
        missing = self._count - len(slurm.tasks(job_name(run)))
        if missing <= 0:
            return None, 0
        run.folder(FOLDER)
        return slurm.submit(job_name(run), missing, self._script(), self._orders.cluster), missing

    def tend(self) -> None:
        """Replace tasks that have ended, but ever more slowly if they bring no good workers."""
        if time.monotonic() < self._last + max(self._pause, self._orders.pause):
            return
        workers = sum(record.state != "failed" for record in all_workers(self._orders.run))
        job, count = self.top_up()
        if job:
            log.info("%s submitted %d more tasks as job %s", time.strftime("%a %H:%M"), count, job)
            self._pause = 0.0 if workers > self._workers else self._orders.longer(self._pause)
            self._workers = workers

    def _script(self) -> str:
        cluster, deadline = self._orders.cluster, self._orders.deadline
        words = [
            *map(shell_word, python_command(cluster, "nfsclique")),
            *("worker", '--dir="$run"', '--token="slurm-$task"'),
            f"--threads={cluster.threads or '${SLURM_CPUS_ON_NODE:-1}'}",
        ]
        lines = [
            f"run={shell_word(self._orders.folder)}",
            'task="${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID"',
            f'exec >>"$run/{FOLDER}/$task.log" 2>&1',
        ]
        if cluster.nice is not None:
            words.append(f"--nice={cluster.nice}")
        if deadline is not None:  # a task may wait for hours, and Slurm needs its clocks in step
            lines += [
                f"left=$(({math.ceil(deadline)} - $(date +%s)))",
                '[ "$left" -gt 0 ] || exit 0',
            ]
            words.append('--until="${left}s"')
        return "\n".join([*lines, "exec " + " ".join(words)])
