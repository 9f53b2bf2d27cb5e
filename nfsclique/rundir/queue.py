"""One worker's dealings with the queue: claim, checkpoint, split, finish, give back.

Each method may be called again after it raised OSError, and a crash inside any of them loses
no job for good: the audit finds what is missing.
"""

import itertools
import random
from collections.abc import Sequence
from dataclasses import dataclass

from nfsclique.rundir.names import FRONT, SHARDS, Entry, folder, home_of, root_name, root_of
from nfsclique.rundir.records import Job, Result
from nfsclique.rundir.run import Replaced, Run
from nfsclique.rundir.seal import Damaged

SUSPECT = 2
"""A job with this many strikes runs alone, so that the next death can only be its own fault."""
KILLER = 5
"""A job with this many strikes is set aside."""
_MOST_MISSES = 4
_EMPTY_SHARDS = 2000  # that all workers together list before each looks at the signals again
_LONG_LISTING = 100  # names

Waiting = tuple[Entry, int]
"""A job in pending/, and its shard."""


@dataclass(frozen=True)
class Claim:
    entry: Entry
    job: Job


class Queue:
    def __init__(self, run: Run, worker: str) -> None:
        self._run = run
        self._worker = worker
        self._random = random.Random(worker)
        self._counts = itertools.count(1)
        self._stocked = list(range(SHARDS))  # the shards not yet seen empty
        self._expected = 0  # the next job, if nobody else is claiming
        self._likely: list[Waiting] = []  # to try without a listing
        self._unread: Entry | None = None

    @property
    def dry(self) -> bool:
        return not self._stocked

    def assume_dry(self) -> None:
        """Someone else saw every shard empty, which saves looking."""
        self._stocked = []

    def look_again(self) -> None:
        self._stocked = list(range(SHARDS))

    def new_attempt(self) -> str:
        return f"{self._worker}_{next(self._counts)}"

    def claim_next(self, crowd: int = 1) -> Claim | None:
        """The next job in order, or one near it. None if none was found now: see `dry`.

        A worker that always went for the very lowest job would collide with all the others. So
        when it finds its turn taken, it takes the lower of two shards' first jobs. In a crowd it
        takes one of the first few of any shard.
        """
        if claim := self._read_claimed():
            return claim
        misses, fewest = 0, max(0, len(self._stocked) - max(2, _EMPTY_SHARDS // crowd))
        while len(self._stocked) > fewest and misses < _MOST_MISSES:
            self._likely = self._likely or self._choose(1 + 2 * crowd // SHARDS)
            if not self._likely:
                continue
            if claim := self._take(*self._likely.pop(0)):
                in_turn = claim.job.name == root_name(self._expected)
                self._expected = root_of(claim.job.name) + 1
                if crowd == 1 and in_turn and self._expected < self._run.jobs:
                    self._likely = [(Entry(root_name(self._expected)), self._expected % SHARDS)]
                return claim
            self._expected, self._likely = self._random.randrange(SHARDS), []
            misses += 1
        return None

    def claim_returned(self, alone: bool) -> Claim | None:
        """A job that came back to the queue. Suspects are only for one who would run it `alone`."""
        if claim := self._read_claimed():
            return claim
        returned = [e for e in self._run.entries("pending", FRONT) if e.attempt]
        fit = [e for e in returned if e.strikes < SUSPECT] or (returned if alone else [])
        tries = self._random.sample(sorted(fit), min(3, len(fit)))
        return next(filter(None, (self._take(entry, FRONT) for entry in tries)), None)

    def claim_gift(self) -> Claim | None:
        """A job that was left for this worker, in answer to its request."""
        if claim := self._read_claimed():
            return claim
        home = home_of(self._worker)
        gifts = [e for e in self._run.entries("pending", home) if e.worker == self._worker]
        return next(filter(None, (self._take(entry, home) for entry in gifts)), None)

    def holds(self, entry: Entry) -> bool:
        return entry in self._run.entries("running", root_of(entry.job))

    def take_back(self, entry: Entry) -> bool:
        """Claim again a job that was taken from this attempt, if nobody else has it yet."""
        for waiting in self._run.entries("pending", FRONT):
            if (waiting.job, waiting.attempt) == (entry.job, entry.attempt):
                self._run.files.rename(waiting.at("pending", FRONT), entry.at("running"))
                return self.holds(entry)
        return False

    def checkpoint(self, entry: Entry, job: Job) -> None:
        """Save progress in the job's own file, which also clears its strikes."""
        self._run.write(entry.at("running"), job.to_json())
        if entry.strikes:
            self._run.files.rename(entry.at("running"), entry._replace(strikes=0).at("running"))

    def finish(
        self, entry: Entry, result: Result, takers: Sequence[str] = (), kept: Entry | None = None
    ) -> None:
        """End an attempt. Its first children go to `takers`, and the last is `kept` as a claim."""
        self._run.write(entry._replace(strikes=0).at("results"), result.to_json())
        for child, taker in zip(result.children, takers, strict=False):
            self._run.write(_gift(child.name, taker), child.to_json())
        if kept:
            self._run.write(kept.at("running"), result.children[-1].to_json())
        self._run.files.recycle(entry.at("running"))

    def hand_over(self, entry: Entry, taker: str) -> None:
        self._run.files.rename(entry.at("running"), _gift(entry.job, taker))

    def _choose(self, depth: int) -> list[Waiting]:
        turn = self._expected % SHARDS if depth == 1 else self._random.randrange(SHARDS)
        heads = self._heads(next((s for s in self._stocked if s >= turn), self._stocked[0]), depth)
        in_turn = heads and (depth > 1 or heads[0][0].job == root_name(self._expected))
        if in_turn or not self._stocked:
            return heads
        others = self._heads(self._random.choice(self._stocked), depth)
        return min(heads or others, others or heads)

    def _heads(self, shard: int, depth: int) -> list[Waiting]:
        """One of the shard's first `depth` jobs. A long listing is dear, and so gives several."""
        names = sorted(self._run.files.list(folder("pending", shard)))
        entries = filter(None, map(Entry.parse, names))
        fit = (entry for entry in entries if shard != FRONT or entry.strikes < SUSPECT)
        wanted = 1 + len(names) // _LONG_LISTING
        if not (first := list(itertools.islice(fit, wanted * depth))):
            self._stocked.remove(shard)
        return [
            (entry, shard) for entry in sorted(self._random.sample(first, min(wanted, len(first))))
        ]

    def _take(self, entry: Entry, shard: int) -> Claim | None:
        # The new name is ours alone. Whether it exists is the only answer to trust: over NFS a
        # rename can fail after it has happened.
        self._unread = ours = entry._replace(attempt=self.new_attempt())
        self._run.files.rename(entry.at("pending", shard), ours.at("running"))
        try:
            claim = self._read_claimed()
        except Replaced:  # the job belongs to a new run in this folder
            self._run.files.rename(ours.at("running"), entry.at("pending", shard))
            raise
        if claim and entry.attempt and has_result(self._run, entry):
            # Its worker was given up for lost, and then finished after all.
            self._run.files.remove(claim.entry.at("running"))
            return None
        return claim

    def _read_claimed(self) -> Claim | None:
        if (entry := self._unread) is None:
            return None
        try:
            job = read_job(self._run, entry.at("running"), entry.job)
        except Damaged as error:
            self._run.set_aside(entry.at("running"), error)
            job = None
        self._unread = None
        return None if job is None else Claim(entry, job)


def read_job(run: Run, path: str, name: str) -> Job | None:
    if (data := run.read(path)) is None:
        return None
    job = Job.from_json(data, run.positions)
    if job.name != name:
        raise Damaged("it holds another job")
    return job


def has_result(run: Run, entry: Entry) -> bool:
    if entry.attempt.endswith("_0"):
        return False
    return run.files.read(entry._replace(strikes=0).at("results")) is not None


def give_back(run: Run, entry: Entry, strike: bool = False) -> bool:
    """Return a claimed job to the queue, as of its last checkpoint. False if it is set aside."""
    back = entry._replace(strikes=entry.strikes + strike)
    fit = back.strikes < KILLER
    run.files.rename(
        entry.at("running"), back.at("pending", FRONT) if fit else f"killers/{back.name}"
    )
    return fit


def _gift(job: str, taker: str) -> str:
    return Entry(job, f"{taker}_0").at("pending", home_of(taker))
