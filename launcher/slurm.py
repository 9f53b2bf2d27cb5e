"""The same command as the tasks of a Slurm job array.

Tasks are found again by their job name, so Slurm's own queue is the only record of them.
"""

import math
import os
import shlex
import subprocess
from dataclasses import dataclass

from launcher.cluster import Cluster
from launcher.failure import plain
from nfsclique.errors import NfscliqueError

_WAITING = ("PENDING", "REQUEUED", "REQUEUE_HOLD", "REQUEUE_FED")


@dataclass(frozen=True)
class Task:
    id: str
    state: str

    @property
    def waiting(self) -> bool:
        return self.state in _WAITING


def tasks(name: str) -> list[Task]:
    """This user's tasks of that name that are waiting or running."""
    listed = _call("squeue", *_mine(name), "--all", "--array", "--noheader", "--format=%i %T")
    found = [Task(*line.split()) for line in listed.splitlines() if line.strip()]
    return [task for task in found if task.state != "COMPLETING"]


def submit(name: str, count: int, script: str, cluster: Cluster) -> str:
    """Returns the job's id. The script must exec its command, so that signals reach it."""
    settings = cluster.slurm
    options = ["--nodes=1", "--ntasks=1", "--requeue", "--output=/dev/null", "--chdir=/"]
    if settings.partition:
        options.append(f"--partition={settings.partition}")
    if settings.time_limit:
        options.append(f"--time={math.ceil(settings.time_limit / 60)}")
    if cluster.threads:
        options.append(f"--cpus-per-task={cluster.threads}")
    fixed = ["--parsable", f"--job-name={name}", f"--array=1-{count}"]
    reply = _call("sbatch", *options, *settings.options, *fixed, script=f"#!/bin/sh\n{script}\n")
    return reply.strip().rpartition("\n")[2].partition(";")[0]


def cancel_waiting(name: str) -> int:
    """Cancel the tasks that have not started, and return how many there were."""
    count = sum(task.waiting for task in tasks(name))
    if count:
        _call("scancel", *_mine(name), "--state=PENDING")
    return count


def _mine(name: str) -> list[str]:
    return [f"--user={os.getuid()}", f"--name={name}"]


def _call(*command: str, script: str = "") -> str:
    # The user's own defaults for these two, such as SQUEUE_STATES, would hide tasks from us.
    env = {k: v for k, v in os.environ.items() if not k.startswith(("SQUEUE_", "SCANCEL_"))}
    try:
        done = subprocess.run(
            command, input=os.fsencode(script), capture_output=True, env=env, timeout=120
        )
    except FileNotFoundError:
        raise NfscliqueError(
            f"{command[0]} is not on PATH: run this on the Slurm cluster's login node"
        ) from None
    except subprocess.TimeoutExpired:
        raise NfscliqueError(f"{shlex.join(command)} did not answer: is Slurm up?") from None
    if done.returncode:
        raise NfscliqueError(
            f"{command[0]} failed ({plain(os.fsdecode(done.stderr))}): "
            "check `sinfo`, and [slurm] in the cluster file"
        )
    return os.fsdecode(done.stdout)
