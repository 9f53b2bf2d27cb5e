"""What the files of the queue are called: `<job>[.<attempt>[.<strikes>]]`."""

import re
import zlib
from typing import NamedTuple, Self

SHARDS = 100
FRONT = 0
"""The shard of pending/ that takes every job that comes back, so that one listing finds them."""

_SHARD_NAMES = [f"{shard:02d}" for shard in range(SHARDS)]
_ATTEMPT = r"[0-9a-f]+_[0-9]+"
_ENTRY = re.compile(rf"([0-9]+(?:-{_ATTEMPT}-[0-9]+)?)(?:\.({_ATTEMPT})(?:\.([0-9]+))?)?")


class Entry(NamedTuple):
    job: str
    attempt: str = ""
    """`<worker>_<count>`. In pending/, the last attempt, or `<worker>_0` for whom it is meant."""
    strikes: int = 0
    """How many workers in a row died with this job before it made any progress."""

    @classmethod
    def parse(cls, name: str) -> Self | None:
        match = _ENTRY.fullmatch(name)
        return cls(match[1], match[2] or "", int(match[3] or 0)) if match else None

    @property
    def name(self) -> str:
        job, attempt, strikes = self
        return f"{job}.{attempt}.{strikes}" if strikes else f"{job}.{attempt}" if attempt else job

    @property
    def worker(self) -> str:
        return self.attempt.partition("_")[0]

    def at(self, area: str, shard: int | None = None) -> str:
        """Its path in pending, running or results."""
        return f"{folder(area, root_of(self.job) if shard is None else shard)}/{self.name}"


def folder(area: str, shard: int) -> str:
    return f"{area}/{_SHARD_NAMES[shard % SHARDS]}"


def root_name(number: int) -> str:
    return f"{number:07d}"


def child_name(parent: Entry, index: int) -> str:
    """An attempt splits at most once, so the name stands for one list of subproblems for ever."""
    return f"{root_name(root_of(parent.job))}-{parent.attempt}-{index}"


def root_of(job: str) -> int:
    """The number of the original job that this one is, or is a part of."""
    return int(job.partition("-")[0])


def home_of(worker: str) -> int:
    """The shard of pending/ where work that this worker asked for is left."""
    return 1 + zlib.crc32(worker.encode()) % (SHARDS - 1)
