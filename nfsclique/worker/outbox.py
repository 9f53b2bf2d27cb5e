"""What a worker has to write, in order. It all stays here until the share takes it."""

import logging
import threading
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial, reduce

from nfsclique.model.subproblem import share_out
from nfsclique.rundir import requests
from nfsclique.rundir.best import Best, Incumbent
from nfsclique.rundir.names import Entry, child_name
from nfsclique.rundir.queue import Claim, Queue, give_back
from nfsclique.rundir.records import Job, Result
from nfsclique.rundir.refuted import Refuted
from nfsclique.rundir.run import Run
from nfsclique.worker.heartbeat import Heartbeat
from nfsclique.worker.workload import Held, Workload

log = logging.getLogger(__name__)


class Outbox:
    """A paused job is back with the team before any file is touched, so no thread ever waits."""

    def __init__(self, run: Run, heartbeat: Heartbeat, workload: Workload, queue: Queue) -> None:
        self.incumbent = Incumbent(())
        """The best clique that this worker knows to be stored."""
        self.on_clique: Callable[[], None] = lambda: None
        self.refuted: Refuted | None = None
        self.results = 0
        self._run, self._heartbeat, self._workload, self._queue = run, heartbeat, workload, queue
        self._adopting = threading.Lock()
        self._host = heartbeat.record.host
        self._writes: deque[Callable[[], object]] = deque()

    def __len__(self) -> int:
        return len(self._writes) + len(self._workload.finished)

    def flush(self) -> None:
        workload = self._workload
        while workload.cliques or workload.chunks or self._writes or workload.finished:
            if workload.cliques:  # first: every other record may have pruned with it
                self._store(reduce(self._run.problem.merged, workload.cliques))
                workload.cliques.clear()
            elif workload.chunks:
                workload.chunks[0].store(self._run)
                workload.chunks.popleft()
            elif self._writes:
                workload.vouch()
                self._writes[0]()
                self._writes.popleft()
            else:
                held = workload.finished.popleft()
                self._writes.append(partial(self._finish, held.entry, held.job))

    def checkpoint(self, held: Held) -> None:
        if self._workload.pause(held):
            self._workload.resume(held)
            held.saved = self._heartbeat.clock()
            self._writes.append(
                partial(self._save, held, held.entry, self._workload.snapshot(held))
            )
            held.entry = held.entry._replace(strikes=0)

    def give_back(self, held: Held, taker: str | None = None) -> bool:
        """Checkpoint a job and return it, to the queue or to a worker that asked for one."""
        if not self._workload.pause(held):
            return False
        entry = held.entry
        if held.job.progress.nodes:
            self._writes.append(partial(self._save, held, entry, self._workload.snapshot(held)))
            entry = entry._replace(strikes=0)
        if taker is None:
            self._writes.append(partial(give_back, self._run, entry))
        else:
            self._writes.append(partial(self._queue.hand_over, entry, taker))
        return True

    def split(self, held: Held, takers: Sequence[str]) -> int:
        """Give the shallowest of what is left of a job away. Returns how many takers got some."""
        if not self._workload.pause(held):
            return 0
        kept, given = share_out(held.job.subproblems, len(takers))
        if not given:
            self._workload.resume(held)
            return 0
        parts = [Job(child_name(held.entry, i), part) for i, part in enumerate([*given, kept])]
        mine = Entry(parts[-1].name, self._queue.new_attempt())
        self._workload.add(Claim(mine, parts[-1]), front=True).shaky = held.shaky
        job = self._workload.snapshot(held)
        self._writes.append(
            partial(self._finish, held.entry, job, parts, takers[: len(given)], mine)
        )
        return len(given)

    def pass_on(self, taker: str) -> None:
        """Put back a request that could not be met."""
        self._writes.append(partial(requests.post, self._run.files, taker))

    def blame(self, held: Held) -> None:
        self._writes.append(partial(give_back, self._run, held.entry, strike=True))

    def drop_if_taken(self, held: Held, entry: Entry) -> bool:
        """A worker that was taken for lost leaves its jobs to whoever has claimed them since."""
        if not self._heartbeat.lapsed_since(held.claimed) or self._queue.holds(entry):
            return False
        if self._queue.take_back(entry):
            return False
        if self._workload.pause(held):
            log.warning("job %s was requeued while this worker was silent", entry.job)
        return True

    def _save(self, held: Held, entry: Entry, job: Job) -> None:
        if not self.drop_if_taken(held, entry):
            self._queue.checkpoint(entry, job)

    def _finish(
        self,
        entry: Entry,
        job: Job,
        children: Sequence[Job] = (),
        takers: Sequence[str] = (),
        kept: Entry | None = None,
    ) -> None:
        result = Result(entry.job, entry.attempt, self._host, job.progress, tuple(children))
        self._queue.finish(entry, result, takers, kept)
        if self.refuted:
            self.refuted.note(result)
        self.results += 1

    def _store(self, clique: tuple[int, ...]) -> None:
        problem, known = self._run.problem, self.incumbent
        found = known.merged(
            Incumbent(clique, self._host, round(self._heartbeat.now(), 3)), problem
        )
        if found is not known:
            Best(self._run).store(found)
            self.adopt(found)
            self.on_clique()
            weight = problem.scale.shown(problem.offset + problem.weigh(found.clique))
            unit = "weight %s" if problem.scale.weighted else "%s vertices"
            log.info(f"found a clique of {unit}", weight)

    def adopt(self, found: Incumbent) -> None:
        with self._adopting:
            self.incumbent = self.incumbent.merged(found, self._run.problem)
