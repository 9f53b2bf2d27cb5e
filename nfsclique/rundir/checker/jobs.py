"""Checks that the original jobs cover the root of the tree."""

from collections import defaultdict
from typing import Any

import numpy as np

from nfsclique.problem import Part, Problem
from nfsclique.rundir.checker.basics import Ordered, as_set, require
from nfsclique.rundir.checker.tree import checked_leaves
from nfsclique.rundir.stored import Originals
from nfsclique.subproblem import Subproblem, decode_set

Jobs = list[list[dict[str, Any]]]
Frame = tuple[tuple[int, ...], str, str | None]
"""A subproblem less its `todo`, as it is written: many jobs hold shares of the same one."""


def jobs_by_part(problem: Problem, originals: Originals) -> list[Jobs]:
    """On the way it checks each job's ceiling, which gives the upper bound of an unfinished run."""
    by_part: list[Jobs] = [[] for _ in problem.parts]
    known: dict[tuple[Any, ...], int] = {}
    listed = originals.all_subproblems(), originals.parts, originals.ceilings
    for job, part, ceiling in zip(*listed, strict=True):
        by_part[part].append(job)
        for data in job:
            # Below the root, all shares of a frame have the same ceiling.
            key = (part, data["candidates"], *(data["clique"] or [data.get("todo")]))
            if key not in known:
                positions = len(problem.parts[part].order)
                known[key] = problem.ceiling([Subproblem.from_json(data, positions)])
            require(data.get("part", 0) == part, "a job is listed under another part")
            require(ceiling >= known[key], "a job's ceiling is too low")
    return by_part


def check_jobs(problem: Problem, number: int, ordered: Ordered, jobs: Jobs) -> None:
    part = problem.parts[number]
    if problem.method != "search" and (len(problem.disturbing) or not jobs):
        _check_edge_jobs(problem, ordered, jobs)
    elif part.certificate and len(part.certificate.branchings):
        require(part.strategy != "kernel", "the ceilings do not hold in the tree of the jobs")
        frames = _wholly_covered(jobs, ordered.size)
        whole = {(f.clique, f.candidates) for f in frames if f.todo == f.candidates}
        missed = checked_leaves(ordered, part.certificate) - whole
        require(not missed, f"the jobs miss {len(missed)} leaves of the tree")
    else:
        _check_root(problem, part, ordered, _wholly_covered(jobs, ordered.size))


def _wholly_covered(jobs: Jobs, positions: int) -> list[Subproblem]:
    """Put the shares of each frame together again. Only frames that branch on all will do."""
    shares: dict[Frame, int] = defaultdict(int)
    for job in jobs:
        for data in job:
            if not data.get("deleted"):
                branching = data.get("branching")
                todo = decode_set(data.get("todo") or branching or data["candidates"], positions)
                shares[tuple(data["clique"]), data["candidates"], branching] |= todo
    frames = []
    for (clique, text, branching), todo in shares.items():
        candidates = decode_set(text, positions)
        if branching is None and (todo == candidates or not clique):
            frames.append(Subproblem(clique, candidates, candidates, todo))
    return frames


def _check_root(problem: Problem, part: Part, ordered: Ordered, frames: list[Subproblem]) -> None:
    """Each child of the root must be in a share of the root, or be covered as a frame itself."""
    n = ordered.size
    everything = missing = (1 << n) - 1
    # The reference algorithm branches by colours, and the fast one by positions.
    by_colour = problem.algorithm == "reference"
    turn = part.ceilings.astype(np.int64) * n * by_colour + np.arange(n)
    for frame in frames:
        if not frame.clique and frame.candidates == everything:
            missing &= ~frame.todo
        elif len(frame.clique) == 1 and frame.todo:
            [v] = frame.clique
            if not as_set(ordered.near(v) & (turn < turn[v])) & ~frame.candidates:
                missing &= ~(1 << v)
    require(not missing, f"the jobs miss cliques at position {missing.bit_length() - 1}")


def _check_edge_jobs(problem: Problem, ordered: Ordered, jobs: Jobs) -> None:
    """A clique of k vertices has two in one of k - 1 classes, and each such edge has its job."""
    edges, n = problem.disturbing, ordered.size
    if certificate := problem.parts[0].certificate:
        classes, others = certificate.quasi_colours, ordered.table.copy()
        fits = len(classes) == n and len(np.unique(classes)) < (problem.k or 0)
        require(fits, "the quasi-colouring has too many classes")
        others[edges[:, 0], edges[:, 1]] = others[edges[:, 1], edges[:, 0]] = False
        require(not (others & (classes[:, None] == classes)).any(), "a disturbing edge is left out")
    require(len(jobs) == len(edges), "there is not one job for each disturbing edge")
    near = [as_set(row) for row in ordered.table]
    for number, ((u, v), job) in enumerate(zip(edges.tolist(), jobs, strict=True)):
        [found] = (Subproblem.from_json(data, n) for data in job)
        whole = Subproblem.whole((u, v), near[u] & near[v], min(found.deleted, number))
        require(found == whole, f"job {number} does not cover its edge")
