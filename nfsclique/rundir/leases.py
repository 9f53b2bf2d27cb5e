"""Workers' records. Rewriting one is the heartbeat.

A worker is lost once its record is a lease old by its stamp, and has also stood still for a lease
by the watcher's own clock.
"""

import contextlib
import functools
import os
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any, NamedTuple

from nfsclique.rundir.pulses import Pulse
from nfsclique.rundir.run import Run
from nfsclique.rundir.seal import Damaged, unseal

ACTIVE = ("starting", "working", "idle")


@dataclass(frozen=True)
class WorkerRecord:
    worker: str
    host: str = "?"
    token: str | None = None
    slot: str | None = None
    state: str = "starting"
    """One of ACTIVE, or finished, stopped, failed, duplicate or lost."""
    error: str | None = None
    beat: int = 0
    pid: int = 0
    machine: str = ""
    threads: int = 0
    started: float = 0.0
    """By the server's clock, like `time`."""
    time: float = 0.0
    jobs: int = 0
    nodes: int = 0
    rate: float = 0.0
    """Nodes a second, lately."""
    search_seconds: float = 0.0
    cpu_seconds: float = 0.0
    operations: dict[str, int] = field(default_factory=dict)
    age: float = 0.0
    """Seconds since the last heartbeat. Not stored."""
    in_doubt: bool = False
    """Lost by its stamp alone: enough for a report, but not to act on. Not stored."""

    @property
    def alive(self) -> bool:
        return self.state in ACTIVE

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in _STORED}


class _Reading(NamedTuple):
    record: WorkerRecord
    stamp: float
    pulse: Pulse


_STORED = {f.name for f in fields(WorkerRecord)} - {"age", "in_doubt"}


def beat(run: Run, record: WorkerRecord) -> float:
    """Renew the lease. Returns the server's time."""
    return run.write(f"workers/{record.worker}", record.to_json())


def depart(run: Run, record: WorkerRecord) -> None:
    """Take a record out of workers/, which so lists only those who may hold jobs."""
    run.files.rename(f"workers/{record.worker}", f"departed/{record.worker}.{record.beat}")


def read_worker(run: Run, worker: str, now: float) -> WorkerRecord | None:
    found = _read(run, "workers", worker)
    if found and found.stamp > now + run.lease:  # the read may have hung for that long
        now = run.files.now()
    return None if found is None else _judge(run, found, now)


def departures(run: Run) -> list[WorkerRecord]:
    """Each time that a worker left or was given up for lost. It may have come back since."""
    return [_gone(found.record) for found in _read_all(run, "departed")]


def all_workers(run: Run) -> list[WorkerRecord]:
    """Everyone who has ever checked in, oldest first."""
    present, departed = _read_all(run, "workers"), _read_all(run, "departed")
    try:
        now = run.files.now()
    except OSError:  # a read-only view: the newest heartbeat is the best clock there is
        now = max((found.stamp for found in present + departed), default=0.0)
    records = [replace(_gone(record), age=max(0.0, now - stamp)) for record, stamp, _ in departed]
    records += [_judge(run, found, now) for found in present]
    latest = {record.worker: record for record in sorted(records, key=lambda r: r.beat)}
    return sorted(latest.values(), key=lambda record: (record.started, record.worker))


@functools.cache
def this_machine() -> str:
    """Equal for two processes only if they see the same process ids. Empty if unknown."""
    try:
        boot = Path("/proc/sys/kernel/random/boot_id").read_text().strip()
        return f"{boot} {os.readlink('/proc/self/ns/pid')} {os.getuid()}"
    except OSError:
        return ""


def _read_all(run: Run, folder: str) -> list[_Reading]:
    found = run.files.for_each(lambda name: _read(run, folder, name), run.files.list(folder))
    return [reading for reading in found if reading]


def _read(run: Run, folder: str, name: str) -> _Reading | None:
    asked = run.files.pulses.clock()
    found = run.files.read_stamped(f"{folder}/{name}", replaced=folder == "workers")
    if found is None:
        return None
    stamp, pulse = found[1], run.files.pulses.note(name, found[0], asked)
    with contextlib.suppress(Damaged, TypeError):
        data = unseal(found[0], run.id)
        record = WorkerRecord(**{key: data[key] for key in data.keys() & _STORED})
        if folder != "workers" or record.worker == name:
            return _Reading(record, stamp, pulse)
    # Its age still counts, so that the jobs of a dead worker with a damaged record come back.
    return _Reading(WorkerRecord(name), stamp, pulse) if folder == "workers" else None


def _judge(run: Run, found: _Reading, now: float) -> WorkerRecord:
    record, stamp, pulse = found
    record = replace(record, age=max(0.0, now - stamp))
    if not record.alive or _died_here(record):
        return _gone(record)
    if abs(now - stamp) <= run.lease:  # a stamp may be in the future, if a clock was set back
        return record
    if pulse.still > run.lease:
        return _gone(record)
    if pulse.moved:
        return replace(record, age=pulse.still)
    return replace(_gone(record), in_doubt=True)


def _gone(record: WorkerRecord) -> WorkerRecord:
    return replace(record, state="lost") if record.alive else record


def _died_here(record: WorkerRecord) -> bool:
    """On the worker's own machine there is no need to wait for the lease."""
    if not record.machine or record.machine != this_machine():
        return False
    try:
        status = Path(f"/proc/{record.pid}/stat").read_bytes()
    except OSError as error:
        return isinstance(error, FileNotFoundError | ProcessLookupError)
    return status.rpartition(b")")[2].split()[:1] == [b"Z"]
