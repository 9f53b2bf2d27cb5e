"""The file that holds the jobs as `split` made them. It may be too large to keep in memory."""

import bisect
import hashlib
import json
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import Any, NamedTuple, Self

from nfsclique.model.problem import Problem
from nfsclique.model.subproblem import Subproblem, encode_set
from nfsclique.rundir.files import Files
from nfsclique.rundir.names import root_name
from nfsclique.rundir.records import Job
from nfsclique.rundir.seal import as_text, seal, seal_text, unseal

JOBS = "jobs.jsonl"
_BLOCK = 1 << 20  # bytes
_frame_of = attrgetter(*(own.name for own in fields(Subproblem) if own.name != "todo"))
_BLANK = "@"


def dump_jobs(problem: Problem, jobs: Sequence[list[Subproblem]], key: str) -> Iterator[bytes]:
    """A line about all the jobs, and then each one's file as a line.

    Most of very many jobs are stripes that differ only in `todo`, so the rest is worked out once.
    """
    stripes: dict[object, _Stripe] = {}
    firsts: dict[object, int] = {}
    forms, ceilings, families = list[_Stripe | None](), list[int](), list[int]()
    for number, job in enumerate(jobs):
        form = None
        if len(job) == 1 and job[0].clique and job[0].todo != job[0].branching:
            frame = _frame_of(job[0])
            form = stripes.get(frame) or stripes.setdefault(frame, _Stripe.like(job[0], problem))
        forms.append(form)
        ceilings.append(form.ceiling if form else problem.ceiling(job))
        top = job and job[0].clique and (job[0].part, job[0].clique)
        families.append(firsts.setdefault(top, number) if top else number)
    parts = [job[0].part if job else 0 for job in jobs]
    yield seal({"ceilings": ceilings, "families": families, "parts": parts}, key)
    for number, (job, form) in enumerate(zip(jobs, forms, strict=True)):
        if form:
            start, middle, end = form.text
            yield seal_text(
                f"{start}{root_name(number)}{middle}{encode_set(job[0].todo)}{end}", key
            )
        else:
            yield seal(Job(root_name(number), job).to_json(), key)


class _Stripe(NamedTuple):
    ceiling: int
    text: list[str]
    """Its job as JSON, around the name and `todo`."""

    @classmethod
    def like(cls, stripe: Subproblem, problem: Problem) -> Self:
        record = Job(_BLANK, [stripe]).to_json()
        record["subproblems"][0]["todo"] = _BLANK
        return cls(problem.ceiling([stripe]), as_text(record).split(_BLANK))


class _Block(NamedTuple):
    line: int
    """The number of its first."""
    start: int
    size: int
    crc: int


class Originals:
    """It checks the file's hash once, and reads a block of lines again when that is needed."""

    def __init__(
        self, files: Files, manifest: dict[str, Any], ruined: Callable[[], Exception]
    ) -> None:
        self._files, self._manifest, self._ruined = files, manifest, ruined
        self._blocks: list[_Block] = []
        digest, line, head, data = hashlib.sha256(), 0, b"", b""
        for start, data in _whole_lines(files):
            digest.update(data)
            self._blocks.append(_Block(line, start, len(data), zlib.crc32(data)))
            head, line = head or data[: data.find(b"\n") + 1], line + data.count(b"\n")
        if digest.hexdigest() != manifest["sha256"][JOBS]:
            raise ruined()
        self._at_hand = self._blocks[-1], data.split(b"\n")[:-1]
        summary = unseal(head, manifest["id"])
        self.ceilings: list[int] = summary["ceilings"]
        self.families: list[int] = summary["families"]
        """For each job, the first job with the same top vertex. They cost about the same."""
        self.parts: list[int] = summary.get("parts") or [0] * len(self.ceilings)

    def __iter__(self) -> Iterator[list[dict[str, Any]]]:
        """Each job's subproblems, still as JSON. The file's hash stands in for their checksums."""
        for block in self._blocks:
            lines = self._lines(block)[0 if block.line else 1 :]
            for job in json.loads(b"[%b]" % b",".join(lines)):
                yield job["subproblems"]

    def job(self, number: int) -> Job:
        block = self._blocks[bisect.bisect(self._blocks, number + 1, key=lambda b: b.line) - 1]
        line = self._lines(block)[number + 1 - block.line] + b"\n"
        return Job.from_json(unseal(line, self._manifest["id"]), self._manifest["positions"])

    def _lines(self, block: _Block) -> list[bytes]:
        known, lines = self._at_hand
        if known is not block:
            data = self._files.read(JOBS, part=range(block.start, block.start + block.size))
            if not data or zlib.crc32(data) != block.crc:
                raise self._ruined()
            lines = data.split(b"\n")[:-1]
            self._at_hand = block, lines
        return lines


def _whole_lines(files: Files) -> Iterator[tuple[int, bytes]]:
    """The file in blocks that end where a line does, each with its offset."""
    start, size = 0, _BLOCK
    while data := files.read(JOBS, part=range(start, start + size)):
        if len(data) < size:
            yield start, data
            return
        if end := data.rfind(b"\n") + 1:
            yield start, data[:end]
            start, size = start + end, _BLOCK
        else:
            size *= 2
