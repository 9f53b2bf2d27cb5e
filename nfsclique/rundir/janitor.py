"""The chores that a coordinator would do. Anyone may do them, at any time, even twice at once."""

import bisect
import contextlib
import itertools
import logging
import secrets

from nfsclique.rundir import leases, requests, signals
from nfsclique.rundir.audit import Audit, Ledger, audit
from nfsclique.rundir.best import Best, Incumbent
from nfsclique.rundir.leases import WorkerRecord
from nfsclique.rundir.names import FRONT, SHARDS, Entry, root_name, root_of
from nfsclique.rundir.queue import give_back, has_result
from nfsclique.rundir.run import Run

_NAMES_A_SECOND = 2
_CLERK_FROM = 20  # workers
_LONGEST_AUDIT = 20.0  # seconds after which an auditor that shows no progress is not waited for

log = logging.getLogger(__name__)


def is_finished(run: Run) -> bool:
    """Whether workers have nothing left to do. A run that was damaged since is reopened."""
    if signals.DONE not in signals.read(run.files):
        return False
    if audit(run).is_final:
        return True
    with contextlib.suppress(OSError):
        signals.withdraw(run.files, signals.DONE)
    return False


def repair(run: Run) -> None:
    """Requeue what dead workers held and, if nothing is under way, whatever else is missing.

    A worker on another machine is known to be dead only after this `run` has watched it a while.
    """
    Janitor(run).repair()


class Janitor:
    def __init__(self, run: Run) -> None:
        self.crowd = 1
        """How many workers there were at the last look."""
        self.clerk: str | None = None
        """In a crowd, the worker that reads results as they come, and so audits in no time."""
        self._run = run
        self._ledger: Ledger | None = None
        self._shards = itertools.cycle(range(SHARDS))
        self._busy_shard = 0
        self._ring: list[str] = []
        self._listed = 0.0

    def take_roll(self, worker: str, now: float) -> None:
        """List the workers. That costs more as the crowd grows, so it is done the less often."""
        if abs(now - self._listed) >= len(self._ring) / _NAMES_A_SECOND:
            others = sorted(set(self._run.files.list("workers")) - {worker})
            place = bisect.bisect(others, worker)
            self._ring = others[place:] + others[:place]
            self._listed, self.crowd = now, len(others) + 1
            self.clerk = min([worker, *others[:1]]) if self.crowd >= _CLERK_FROM else None

    def read_ahead(self) -> None:
        """The new results of the next shard, for an audit to come."""
        self._ledger, shard = self._ledger or Ledger(self._run), next(self._shards)
        self._ledger.read((shard, entry) for entry in self._run.entries("results", shard))

    def watch(self, worker: str, now: float) -> bool:
        """Expire the dead that follow `worker` in a ring of all workers. True if there were any.

        The walk ends at the first one alive, who watches on from there. So everyone is watched,
        and each worker reads one heartbeat however many there are.
        """
        self.take_roll(worker, now)
        dead = []
        for other in self._ring:
            if record := leases.read_worker(self._run, other, now):
                if record.alive:
                    break
                if not record.in_doubt:
                    dead.append(record)
        if dead:
            self._expire(dead)
        return bool(dead)

    def repair(self) -> None:
        run = self._run
        now = run.files.now()
        records = (leases.read_worker(run, name, now) for name in run.files.list("workers"))
        self._expire([r for r in records if r and not (r.alive or r.in_doubt)])
        if not is_finished(run) and self.nothing_running() and not self.anything_pending():
            self.close_or_mend()

    def requeue_orphans(self, lost: frozenset[str] = frozenset(), idle: str = "") -> None:
        """Give back the claims of the `lost`, of those with no record, and of an `idle` caller."""
        run = self._run
        claims = run.all_entries("running")
        # Listed second, since a worker's record comes before its claims.
        present = set(run.files.list("workers")) - lost - {idle}
        for shard, entry in claims:
            if shard != root_of(entry.job) % SHARDS:
                run.set_aside(entry.at("running", shard), "it is in the wrong shard")
            elif not entry.attempt:
                run.files.rename(entry.at("running"), entry.at("pending"))
            elif entry.worker in present:
                continue
            elif has_result(run, entry):
                run.files.remove(entry.at("running"))
            elif not give_back(run, entry, strike=entry.worker in lost):
                log.warning("job %s keeps killing workers: set aside in killers/", entry.job)

    def nothing_running(self) -> bool:
        """Mostly one listing, since it starts where it last found a claim."""
        for _ in range(SHARDS):
            if self._run.entries("running", self._busy_shard):
                return False
            self._busy_shard = (self._busy_shard + 1) % SHARDS
        return True

    def anything_pending(self) -> bool:
        return any(self._run.entries("pending", shard) for shard in range(SHARDS))

    def close_or_mend(self, known: Incumbent | None = None) -> bool:
        """Audit, and then end the run or queue what it lacks. False if someone else is at it."""
        files = self._run.files
        if not signals.send(files, signals.AUDITING):
            other = files.read_stamped(signals.path(signals.AUDITING), replaced=True)
            if other and abs(files.now() - other[1]) < min(self._run.lease, _LONGEST_AUDIT):
                return False
            files.write(signals.path(signals.AUDITING), b"")
        try:
            if signals.DONE not in signals.read(files):
                self._close_or_mend(known)
        finally:
            signals.withdraw(files, signals.AUDITING)
        return True

    def _close_or_mend(self, known: Incumbent | None) -> None:
        run, cliques = self._run, Best(self._run)
        run.check_same()
        if known and (best := cliques.largest()).merged(known, run.problem) is not best:
            cliques.store(known)
        # What was read ahead serves once: if the run goes on, a file may be damaged meanwhile.
        ledger, self._ledger = self._ledger, None
        report = audit(run, ledger, self._still_auditing)
        for name, why in report.damaged.items():
            run.set_aside(name, why)
        if report.is_final:
            signals.send(run.files, signals.DONE)
        elif not self.anything_pending() and self.nothing_running():
            self._mend(report)

    def _still_auditing(self) -> None:
        """Or else others would join in, and a long audit would grow longer with each."""
        self._run.files.write(signals.path(signals.AUDITING), b"")

    def _mend(self, report: Audit) -> None:
        run = self._run
        # What was finished while we read is not missing.
        read = {(result.job, result.attempt) for result in report.results}
        late = {e.job for _, e in run.all_entries("results") if (e.job, e.attempt) not in read}
        if report.circular:
            signals.send(run.files, signals.WARY)
        missing = {*report.open, *map(root_name, report.circular)} - {*report.killers} - late
        for name in sorted(missing):
            job = report.children.get(name) or run.originals.job(root_of(name))
            entry = Entry(name, f"{secrets.token_hex(4)}_0")
            run.write(entry.at("pending", FRONT), job.to_json())
        if missing:
            log.warning("queued %d missing or damaged jobs again", len(missing))

    def _expire(self, dead: list[WorkerRecord]) -> None:
        lost = [record for record in dead if record.state == "lost"]
        self._run.check_same()
        self.requeue_orphans(frozenset(record.worker for record in lost))
        for record in lost:
            log.warning(
                "worker %s on %r is lost: its jobs are requeued", record.worker, record.host
            )
            requests.withdraw(self._run.files, record.worker)
        for record in dead:  # last, so that if we die here someone else starts again
            leases.depart(self._run, record)
