"""Making a run directory, which appears whole or not at all."""

import errno
import hashlib
import os
import secrets
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from nfsclique import __version__
from nfsclique.errors import InputError
from nfsclique.graph.graph import DenseGraph
from nfsclique.model.certificate import no_ints
from nfsclique.model.each import GraphRange, Item
from nfsclique.model.problem import Part, Problem
from nfsclique.model.question import Each
from nfsclique.model.subproblem import Subproblem
from nfsclique.rundir import graphs, lists, requests, stored
from nfsclique.rundir.drafts import draft_in
from nfsclique.rundir.files import MANIFEST, Files, flush
from nfsclique.rundir.names import SHARDS, folder, root_name
from nfsclique.rundir.originals import JOBS, dump_jobs
from nfsclique.rundir.run import FORMAT, Run
from nfsclique.rundir.seal import seal

_AREAS = ("pending", "running", "results")
_FOLDERS = ("cliques", "signals", "workers", "departed", "logs", "refuted", "killers", "damaged")
_BATCH = 1 << 24  # bytes of jobs to queue at a time


def check_free(path: str | os.PathLike[str]) -> None:
    """Raises InputError unless a run can be made there: nothing, or an empty folder."""
    path = Path(path)
    if (path / MANIFEST).exists():
        raise InputError(f"{path} already holds a run: choose another --dir, or delete that one")
    if path.exists() and (not path.is_dir() or any(path.iterdir())):
        raise InputError(f"{path} exists and is not an empty folder: choose another --dir")
    if path.exists() and (path.samefile(".") or os.path.ismount(path.resolve())):
        raise InputError(f"{path} is in use as a folder: name a new one inside it with --dir")
    parent = next(parent for parent in path.resolve().parents if parent.exists())
    if not parent.is_dir() or not os.access(parent, os.W_OK | os.X_OK):
        raise InputError(f"cannot make a folder in {parent}: choose another --dir")


def create_run(
    path: str | os.PathLike[str],
    problem: Problem,
    jobs: Sequence[list[Subproblem]],
    lease: float,
    source: str,
) -> Run:
    return _create(path, lambda draft: _fill(draft, problem, jobs, lease, source))


def create_run_of_many(
    path: str | os.PathLike[str],
    each: Each,
    blocks: Iterable[list[Item]],
    jobs: int,
    lease: float,
    source: str,
) -> Run:
    """With that many jobs, or one for each graph. Its own problem has no vertices."""

    def fill(draft: Path) -> None:
        files, names, ends = Files(draft), list[str](), [0]
        (draft / graphs.FOLDER).mkdir()
        for name, count in graphs.store_blocks(files, blocks):
            names.append(name)
            ends.append(ends[-1] + count)
        if not names:
            raise InputError(f"there are no graphs in {source}: check what made it")
        flush(draft / graphs.FOLDER)
        question = replace(each, blocks=tuple(names), ends=tuple(ends[1:]))
        nothing = DenseGraph(np.zeros((0, 1), np.uint64), range(0))
        problem = Problem(nothing, (Part(no_ints(), no_ints()),), question=question)
        ranges = GraphRange.of(0, question.graphs).stripes(jobs)[::-1]
        _fill(draft, problem, [[own] for own in ranges], lease, source)

    return _create(path, fill)


def _create(path: str | os.PathLike[str], fill: Callable[[Path], None]) -> Run:
    check_free(path)
    target = Path(path).resolve()
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft_in(target.parent) as draft:
            fill(draft)
            draft.rename(target)  # refuses to replace anything but an empty folder
    except OSError as error:
        if error.errno in (errno.ENOTEMPTY, errno.EEXIST, errno.ENOTDIR):
            check_free(path)
        raise OSError(error.errno, error.strerror, str(target)) from error
    flush(target.parent)
    return Run.open(path)


def _fill(
    draft: Path, problem: Problem, jobs: Sequence[list[Subproblem]], lease: float, source: str
) -> None:
    files = Files(draft)
    data = stored.dump_problem(problem)
    problem_hash = hashlib.sha256(data).hexdigest()
    # Every record's checksum is keyed by the id, which ties it to this graph and order.
    run_id = problem_hash[:8] + secrets.token_hex(6)
    files.write(stored.PROBLEM, data)
    for name in (*_AREAS, *_FOLDERS, "spare", lists.FOLDER, requests.FOLDER):
        (draft / name).mkdir()
    files.for_each(
        os.mkdir, [f"{draft}/{folder(area, i)}" for area in _AREAS for i in range(SHARDS)]
    )
    jobs_hash = _store_jobs(files, draft, dump_jobs(problem, jobs, run_id))
    files.mark("best.lock")
    manifest = {
        "format": FORMAT,
        "id": run_id,
        "version": __version__,
        "source": source,
        "warnings": problem.graph.warnings,
        "vertices": problem.graph.vertices,
        "edges": problem.graph.edges,
        "positions": max((len(part.order) for part in problem.parts), default=0),
        "jobs": len(jobs),
        "lease": lease,
        "created": files.now(),
        "sha256": {stored.PROBLEM: problem_hash, JOBS: jobs_hash},
    }
    files.write(MANIFEST, seal(manifest, ""), flush_folder=True)


def _store_jobs(files: Files, draft: Path, lines: Iterator[bytes]) -> str:
    """Write the file of all jobs, and queue each. Returns that file's hash."""
    head, queued = next(lines), 0
    digest = hashlib.sha256(head)
    with open(draft / JOBS, "wb") as file:
        file.write(head)
        while batch := _next_batch(lines):
            data = b"".join(batch)
            digest.update(data)
            file.write(data)
            _queue(files, draft, queued, batch)
            queued += len(batch)
        file.flush()
        os.fsync(file.fileno())
    return digest.hexdigest()


def _next_batch(lines: Iterator[bytes]) -> list[bytes]:
    batch, size = list[bytes](), 0
    while size < _BATCH and (line := next(lines, None)):
        batch.append(line)
        size += len(line)
    return batch


def _queue(files: Files, draft: Path, first: int, lines: list[bytes]) -> None:
    """Shard by shard and with bare descriptors, since making files is most of a large split."""
    root = os.open(draft, os.O_RDONLY)
    folders = [folder("pending", shard) for shard in range(SHARDS)]

    def queue(number: int) -> None:
        # Not flushed one by one: a job that a power cut damages is rebuilt from the originals.
        path, rest = f"{folders[number % SHARDS]}/{root_name(number)}", lines[number - first]
        descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o666, dir_fd=root)
        try:
            while rest:
                rest = rest[os.write(descriptor, rest) :]
        finally:
            os.close(descriptor)

    numbers = range(first, first + len(lines))
    try:
        files.for_each(queue, [n for shard in range(SHARDS) for n in numbers[shard::SHARDS]])
    finally:
        os.close(root)
