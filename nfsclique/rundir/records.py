"""What job files and result files hold."""

import functools
from sys import intern
from types import MappingProxyType
from typing import Any, NamedTuple, Self

from nfsclique.model import tally
from nfsclique.model.each import GraphRange
from nfsclique.model.subproblem import Subproblem
from nfsclique.model.tally import Tally
from nfsclique.rundir.seal import Damaged

_MALFORMED = (AttributeError, KeyError, TypeError, ValueError)
_UNRECORDED = "0.1.0"  # the one release whose records do not name it
_NO_CLIQUES: Tally = MappingProxyType({})


@functools.lru_cache(64)
def _versions(text: str) -> frozenset[str]:
    return frozenset(text.split())


class Span(NamedTuple):
    """When a worker had a job, by the server's clock."""

    worker: str
    start: float
    end: float


class Progress(NamedTuple):
    """The part of a job that has been searched, over all the attempts that led to it."""

    pruned_with: int = 0
    """In that part, no clique is larger than this..."""
    assumes: int = 0
    """...provided that these original jobs, the bits of an int, are covered."""
    clique: tuple[int, ...] = ()
    nodes: int = 0
    seconds: float = 0.0
    """CPU time."""
    spans: tuple[Span, ...] = ()
    versions: frozenset[str] = frozenset()
    """Of nfsclique, that did the searching."""
    tally: Tally = _NO_CLIQUES
    """In a count, the cliques in that part."""
    lists: tuple[str, ...] = ()
    """The chunks that hold those of them that were listed."""

    def plus(self, more: "Progress") -> "Progress":
        return Progress(
            max(self.pruned_with, more.pruned_with),
            self.assumes | more.assumes,
            more.clique or self.clique,
            self.nodes + more.nodes,
            self.seconds + more.seconds,
            self.spans + more.spans,
            self.versions | more.versions,
            tally.added(self.tally, more.tally) if more.tally else self.tally,
            self.lists + more.lists,
        )

    def to_json(self) -> dict[str, Any]:
        counted = {}
        if self.tally or self.lists:
            counted = {"tally": tally.to_json(self.tally), "lists": self.lists}
        return {
            "pruned_with": self.pruned_with,
            "assumes": f"{self.assumes:x}",
            "clique": self.clique,
            "nodes": self.nodes,
            "seconds": round(self.seconds, 6),
            "spans": self.spans,
            "version": " ".join(sorted(self.versions)),
            **counted,
        }

    @classmethod
    def from_json(cls, data: Any) -> Self:
        return cls(
            int(data["pruned_with"]),
            int(data["assumes"], 16),
            tuple(map(int, data["clique"])),
            int(data["nodes"]),
            float(data["seconds"]),
            tuple(
                [Span(intern(who), float(start), float(end)) for who, start, end in data["spans"]]
            ),
            _versions(data.get("version", _UNRECORDED)),
            tally.from_json(data["tally"]) if "tally" in data else _NO_CLIQUES,
            tuple(map(str, data.get("lists", ()))),
        )


_NOT_BEGUN = Progress()


class Job(NamedTuple):
    """A checkpoint is the same job with fewer subproblems and more progress."""

    name: str
    subproblems: list[Subproblem]
    progress: Progress = _NOT_BEGUN

    def to_json(self) -> dict[str, Any]:
        data = {"job": self.name, "subproblems": [s.to_json() for s in self.subproblems]}
        return data if self.progress == _NOT_BEGUN else data | self.progress.to_json()

    @classmethod
    def from_json(cls, data: Any, positions: int) -> Self:
        try:
            subproblems = [
                GraphRange.of(*s["graphs"]) if "graphs" in s else Subproblem.from_json(s, positions)
                for s in data["subproblems"]
            ]
            progress = Progress.from_json(data) if "nodes" in data else _NOT_BEGUN
            return cls(str(data["job"]), subproblems, progress)
        except _MALFORMED as error:
            raise Damaged(f"it is no job: {error!r}") from None


class Result(NamedTuple):
    """The end of an attempt: the job is `progress` and `children` together."""

    job: str
    attempt: str
    host: str
    progress: Progress
    children: tuple[Job, ...] = ()

    def to_json(self) -> dict[str, Any]:
        return {
            "job": self.job,
            "attempt": self.attempt,
            "host": self.host,
            **self.progress.to_json(),
            "children": [child.to_json() for child in self.children],
        }

    @classmethod
    def from_json(cls, data: Any, positions: int) -> Self:
        try:
            children = tuple([Job.from_json(child, positions) for child in data["children"]])
            names = str(data["job"]), str(data["attempt"]), intern(data["host"])
            return cls(*names, Progress.from_json(data), children)
        except _MALFORMED as error:
            raise Damaged(f"it is no result: {error!r}") from None
